// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/host.h"

#include <limits.h>
#include <linux/if.h>
#include <linux/if_link.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <linux/rtnetlink.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "agent/lib/rtnl.h"
#include "agent/lib/words.h"

void host_index_msg(const struct nlmsghdr *nlh, size_t header_size,
		    const struct nlattr **tb, unsigned int last)
{
	ler_attrs_index(ler_rtnl_attrs(nlh, header_size), tb, last);
}

static struct ler_attrs inside(const struct nlattr *nest)
{
	return nest ? ler_nest_attrs(nest) : (struct ler_attrs){ 0 };
}

static bool is_among(const char *kind, const char *const kinds[])
{
	while (*kinds && strcmp(*kinds, kind) != 0)
		kinds++;
	return *kinds;
}

#define IS_KIND(link, ...) \
	is_among((link)->kind, (const char *const[]){ __VA_ARGS__, NULL })

static uint32_t number_in(const struct nlattr *nest, uint16_t type)
{
	struct ler_attrs attrs = inside(nest);
	const struct nlattr *attr;

	while ((attr = ler_attrs_next(&attrs)))
		if (mnl_attr_get_type(attr) == type)
			return ler_attr_uint(attr);
	return 0;
}

static void note_kind(struct host_link *link, const struct nlattr *nest)
{
	const struct nlattr *info[IFLA_INFO_MAX + 1], *data;
	const char *port_of;

	ler_attrs_index(inside(nest), info, IFLA_INFO_MAX);
	data = info[IFLA_INFO_DATA];
	port_of = ler_attr_str(info[IFLA_INFO_SLAVE_KIND]);
	snprintf(link->kind, sizeof(link->kind), "%s",
		 ler_attr_str(info[IFLA_INFO_KIND]));
	link->is_port = *port_of && strcmp(port_of, "vrf") != 0;
	link->encrypts = IS_KIND(link, "xfrm", "vti", "vti6", "wireguard");

	if (IS_KIND(link, "bridge")) {
		link->calls_netfilter[HOST_IPV4] =
			number_in(data, IFLA_BR_NF_CALL_IPTABLES);
		link->calls_netfilter[HOST_IPV6] =
			number_in(data, IFLA_BR_NF_CALL_IP6TABLES);
	} else if (IS_KIND(link, "bond")) {
		link->bond_mode = number_in(data, IFLA_BOND_MODE);
		link->bond_policy = number_in(data, IFLA_BOND_XMIT_HASH_POLICY);
	} else if (IS_KIND(link, "vrf")) {
		link->vrf_table = number_in(data, IFLA_VRF_TABLE);
	}
}

static int parse_link(const struct nlmsghdr *nlh, void *data)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *tb[IFLA_MAX + 1];
	struct host_link *link = data;

	host_index_msg(nlh, sizeof(*header), tb, IFLA_MAX);
	*link = (struct host_link){
		.index = header->ifi_index,
		.flags = header->ifi_flags,
		.master = ler_attr_uint(tb[IFLA_MASTER]),
	};
	snprintf(link->name, sizeof(link->name), "%s",
		 ler_attr_str(tb[IFLA_IFNAME]));
	note_kind(link, tb[IFLA_LINKINFO]);
	/* For other kinds the attribute is a peer, or a tunnel's way out. */
	if (IS_KIND(link, "vlan", "macvlan", "macvtap", "ipvlan", "macsec") &&
	    !tb[IFLA_LINK_NETNSID])
		link->lower = ler_attr_uint(tb[IFLA_LINK]);
	return 0;
}

int host_find_link(const char *name, struct host_link *link,
		   struct ler_error *err)
{
	return ler_rtnl_get_link(NULL, name, parse_link, link, err);
}

static bool add_name(struct host_links *links, struct host_link *link,
		     const char *name)
{
	struct host_link **named = ler_dict_obtain(&links->by_name, name,
						   strlen(name),
						   sizeof(struct host_link *));

	if (named)
		*named = link;
	return named;
}

static int note_link(const struct nlmsghdr *nlh, void *data)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *tb[IFLA_MAX + 1], *name;
	struct host_links *links = data;
	struct host_link *link =
		ler_dict_obtain(&links->by_index, &header->ifi_index,
				sizeof(header->ifi_index), sizeof(*link));
	struct ler_attrs names;

	if (!link)
		return -ENOMEM;
	parse_link(nlh, link);
	host_index_msg(nlh, sizeof(*header), tb, IFLA_MAX);
	names = inside(tb[IFLA_PROP_LIST]);
	while ((name = ler_attrs_next(&names)))
		if (mnl_attr_get_type(name) == IFLA_ALT_IFNAME &&
		    !add_name(links, link, ler_attr_str(name)))
			return -ENOMEM;
	return add_name(links, link, link->name) ? 0 : -ENOMEM;
}

static int note_address(const struct nlmsghdr *nlh, void *data)
{
	const struct ifaddrmsg *address = mnl_nlmsg_get_payload(nlh);
	struct host_links *links = data;
	struct host_link *link = ler_dict_find(&links->by_index,
					       &address->ifa_index,
					       sizeof(address->ifa_index));

	if (!link || address->ifa_scope != RT_SCOPE_UNIVERSE)
		return 0;
	if (address->ifa_family == AF_INET)
		link->has_address[HOST_IPV4] = true;
	/* Any host gets the others, from whoever advertises a prefix. */
	if (address->ifa_family == AF_INET6 &&
	    address->ifa_flags & IFA_F_PERMANENT)
		link->has_address[HOST_IPV6] = true;
	return 0;
}

int host_read_links(struct host_links *links, struct ler_error *err)
{
	return ler_rtnl_dump(NULL, RTM_GETLINK, sizeof(struct ifinfomsg), note_link, links, err) ?:
		       ler_rtnl_dump(NULL, RTM_GETADDR,
				     sizeof(struct ifaddrmsg), note_address,
				     links, err);
}

const struct host_link *host_link_named(const struct host_links *links,
					const char *name)
{
	struct host_link **link =
		ler_dict_find(&links->by_name, name, strlen(name));

	return link ? *link : NULL;
}

const struct host_link *host_link_at(const struct host_links *links,
				     uint32_t index)
{
	return ler_dict_find(&links->by_index, &index, sizeof(index));
}

const struct host_link *host_vrf_of(const struct host_links *links,
				    const struct host_link *link)
{
	if (!link->vrf_table)
		link = host_link_at(links, link->master);
	return link && link->vrf_table ? link : NULL;
}

void host_free_links(struct host_links *links)
{
	ler_dict_free(&links->by_index);
	ler_dict_free(&links->by_name);
}

static struct ndmsg *start_neighbour(struct ler_rtnl_msg *request,
				     uint16_t type,
				     const struct host_neighbour *neighbour)
{
	struct ndmsg *header =
		ler_rtnl_start(request, type, 0, sizeof(*header));

	header->ndm_family = neighbour->ip.len == 4 ? AF_INET : AF_INET6;
	header->ndm_ifindex = (int)neighbour->ifindex;
	mnl_attr_put(&request->nlh, NDA_DST, neighbour->ip.len,
		     neighbour->ip.octets);
	return header;
}

static int note_state(const struct nlmsghdr *nlh, void *data)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(nlh);

	*(int *)data = header->ndm_state;
	return 0;
}

int host_neighbour_state(const struct host_neighbour *neighbour,
			 struct ler_error *err)
{
	struct ler_rtnl_msg request;
	int state = 0, ret;

	start_neighbour(&request, RTM_GETNEIGH, neighbour);
	ret = ler_rtnl_ask(NULL, &request.nlh, note_state, &state, err);
	return !ret || ret == -ENOENT || ret == -ENODEV ? state : ret;
}

int host_solicit(const struct host_neighbour *neighbour, struct ler_error *err)
{
	struct ler_rtnl_msg request;

	start_neighbour(&request, RTM_NEWNEIGH, neighbour)->ndm_flags = NTF_USE;
	request.nlh.nlmsg_flags |= NLM_F_CREATE;
	return ler_rtnl_ask(NULL, &request.nlh, NULL, NULL, err);
}

struct flowtable_walk {
	void (*fn)(const struct host_flowtable *flowtable, void *data);
	void *data;
};

static int note_flowtable(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *tb[NFTA_FLOWTABLE_MAX + 1], *dev;
	const struct nlattr *hook[NFTA_FLOWTABLE_HOOK_MAX + 1];
	const struct nfgenmsg *header = mnl_nlmsg_get_payload(nlh);
	struct host_flowtable flowtable = { .family = "inet" };
	const struct flowtable_walk *walk = data;
	struct ler_attrs devs;

	host_index_msg(nlh, sizeof(*header), tb, NFTA_FLOWTABLE_MAX);
	ler_attrs_index(inside(tb[NFTA_FLOWTABLE_HOOK]), hook,
			NFTA_FLOWTABLE_HOOK_MAX);
	if (header->nfgen_family == NFPROTO_IPV4)
		flowtable.family = "ip";
	if (header->nfgen_family == NFPROTO_IPV6)
		flowtable.family = "ip6";
	flowtable.table = ler_attr_str(tb[NFTA_FLOWTABLE_TABLE]);
	flowtable.name = ler_attr_str(tb[NFTA_FLOWTABLE_NAME]);

	devs = inside(hook[NFTA_FLOWTABLE_HOOK_DEVS]);
	while ((dev = ler_attrs_next(&devs))) {
		flowtable.dev = ler_attr_str(dev);
		walk->fn(&flowtable, walk->data);
	}
	return 0;
}

int host_each_flowtable(void (*fn)(const struct host_flowtable *, void *data),
			void *data, struct ler_error *err)
{
	struct ler_rtnl netfilter = { NETLINK_NETFILTER };
	struct flowtable_walk walk = { fn, data };
	struct ler_rtnl_msg request;
	int ret;

	/* There can be none then, and asking would load nf_tables. */
	if (host_lacks_module("nf_flow_table"))
		return 0;
	ler_rtnl_start(&request,
		       NFNL_SUBSYS_NFTABLES << 8 | NFT_MSG_GETFLOWTABLE,
		       NLM_F_DUMP, sizeof(struct nfgenmsg));
	ret = ler_rtnl_ask(&netfilter, &request.nlh, note_flowtable, &walk,
			   err);
	ler_rtnl_close(&netfilter);
	return ret;
}

int host_sysctl(const char *fmt, ...)
{
	char path[PATH_MAX] = "/proc/sys/net/", text[16] = "";
	size_t len = strlen(path);
	uint32_t value;
	va_list args;
	FILE *file;

	va_start(args, fmt);
	vsnprintf(path + len, sizeof(path) - len, fmt, args);
	va_end(args);
	file = fopen(path, "re");
	if (!file)
		return -1;
	len = fgets(text, sizeof(text), file) ? strcspn(text, "\n") : 0;
	fclose(file);
	return ler_parse_u32(text, len, INT_MAX, &value) ? (int)value : -1;
}

bool host_lacks_module(const char *name)
{
	char path[PATH_MAX], line[PATH_MAX];
	struct utsname system;
	bool found = false;
	FILE *file;

	snprintf(path, sizeof(path), "/sys/module/%s", name);
	if (!access(path, F_OK))
		return false;

	/* Built-in code shows there only if it has parameters. */
	uname(&system);
	snprintf(path, sizeof(path), "/lib/modules/%s/modules.builtin",
		 system.release);
	file = fopen(path, "re");
	if (!file)
		return false;
	snprintf(path, sizeof(path), "/%s.ko\n", name);
	while (!found && fgets(line, sizeof(line), file))
		found = strstr(line, path);
	fclose(file);
	return !found;
}
