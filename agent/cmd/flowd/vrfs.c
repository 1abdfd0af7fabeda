// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/vrfs.h"

#include <stdio.h>
#include <string.h>

#include "agent/lib/rtnl.h"

struct search {
	uint32_t table;
	char *name;
};

static int note_link(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *link[IFLA_MAX + 1], *info[IFLA_INFO_MAX + 1],
		*vrf[IFLA_VRF_MAX + 1];
	struct search *search = data;

	ler_attrs_index(ler_rtnl_attrs(nlh, sizeof(struct ifinfomsg)), link,
			IFLA_MAX);
	if (!link[IFLA_LINKINFO])
		return 0;
	ler_attrs_index(ler_nest_attrs(link[IFLA_LINKINFO]), info,
			IFLA_INFO_MAX);
	if (strcmp(ler_attr_str(info[IFLA_INFO_KIND]), "vrf") != 0 ||
	    !info[IFLA_INFO_DATA])
		return 0;
	ler_attrs_index(ler_nest_attrs(info[IFLA_INFO_DATA]), vrf,
			IFLA_VRF_MAX);
	if (ler_attr_uint(vrf[IFLA_VRF_TABLE]) == search->table)
		snprintf(search->name, IF_NAMESIZE, "%s",
			 ler_attr_str(link[IFLA_IFNAME]));
	return 0;
}

bool vrf_name(uint32_t table, char name[IF_NAMESIZE])
{
	struct search search = { table, name };
	struct ler_rtnl_msg request;
	struct nlattr *info;

	/* The kernel then leaves out the other kinds, of which there may be thousands. */
	ler_rtnl_start(&request, RTM_GETLINK, NLM_F_DUMP,
		       sizeof(struct ifinfomsg));
	info = mnl_attr_nest_start(&request.nlh, IFLA_LINKINFO);
	mnl_attr_put_strz(&request.nlh, IFLA_INFO_KIND, "vrf");
	mnl_attr_nest_end(&request.nlh, info);

	*name = '\0';
	ler_rtnl_ask(NULL, &request.nlh, note_link, &search, NULL);
	return *name;
}
