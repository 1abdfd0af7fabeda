// SPDX-License-Identifier: GPL-2.0
#include <linux/if.h>
#include <linux/netconf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "agent/lib/dict.h"
#include "agent/lib/sorted.h"
#include "agent/mib/kernel/links.h"
#include "agent/mib/kernel/network.h"
#include "agent/snmp/agent.h"

struct entry {
	struct link link;
	bool seen; /* since the last dump began */
};

static int compare_indexes(const void *a, const void *b)
{
	const struct link *x = a, *y = b;

	return (x->ifindex > y->ifindex) - (x->ifindex < y->ifindex);
}

/* Two may share a name for a moment, while a dump replaces what was known. */
static int compare_names(const void *a, const void *b)
{
	const struct link *x = a, *y = b;

	return strcmp(x->name, y->name) ?: compare_indexes(a, b);
}

static struct sorted by_index = { .compare = compare_indexes };
static struct sorted by_name = { .compare = compare_names };
static struct link_listener *listeners;

const struct link *link_by_index(uint32_t ifindex)
{
	return sorted_find(&by_index, &(struct link){ ifindex });
}

const struct link *link_from(uint32_t ifindex)
{
	size_t at = sorted_seek(&by_index, &(struct link){ ifindex });

	return at < by_index.count ? by_index.items[at] : NULL;
}

const char *link_nth_name(const struct link *link, size_t n)
{
	if (!n)
		return link->name;
	return n <= link->altname_count ? link->altnames[n - 1] : NULL;
}

bool link_same_names(const struct link *a, const struct link *b)
{
	if (a->altname_count != b->altname_count)
		return false;
	for (size_t n = 0; n <= a->altname_count; n++)
		if (strcmp(link_nth_name(a, n), link_nth_name(b, n)) != 0)
			return false;
	return true;
}

const char *link_name_in_use(const struct link *link,
			     bool (*has_row)(const char *name))
{
	const char *name;

	for (size_t n = 0;
	     link->altname_count && (name = link_nth_name(link, n)); n++)
		if (has_row(name))
			return name;
	return link->name;
}

static const struct link *link_by_altname(const char *name)
{
	for (size_t i = 0; i < by_index.count; i++) {
		const struct link *link = by_index.items[i];

		for (size_t n = 0; n < link->altname_count; n++)
			if (!strcmp(link->altnames[n], name))
				return link;
	}
	return NULL;
}

const struct link *link_by_name(const char *name)
{
	const struct link *link;
	struct link key = {};
	size_t at;

	snprintf(key.name, sizeof(key.name), "%s", name);
	at = sorted_seek(&by_name, &key);
	link = at < by_name.count ? by_name.items[at] : NULL;
	return link && !strcmp(link->name, name) ? link : link_by_altname(name);
}

static struct link known(uint32_t ifindex)
{
	const struct link *link = link_by_index(ifindex);

	return link ? *link : (struct link){ ifindex };
}

bool link_name(uint32_t ifindex, char name[LER_IFNAME_LEN_MAX + 1])
{
	struct link link = known(ifindex);

	memcpy(name, link.name, sizeof(link.name));
	return name[0];
}

/* Takes over now->altnames. */
static void store(const struct link *now)
{
	struct entry *entry = sorted_find(&by_index, now);
	struct link before = known(now->ifindex);

	if (entry) {
		entry->seen = true;
		sorted_remove(&by_name, entry);
	}
	if (!now->name[0]) {
		free(sorted_remove(&by_index, now));
	} else if (entry) {
		entry->link = *now;
		sorted_insert(&by_name, entry);
	} else if (sorted_reserve(&by_index, 1) &&
		   sorted_reserve(&by_name, 1) &&
		   (entry = malloc(sizeof(*entry)))) {
		*entry = (struct entry){ *now, true };
		sorted_insert(&by_index, entry);
		sorted_insert(&by_name, entry);
	}

	if (before.up != now->up || before.mpls_input != now->mpls_input ||
	    !link_same_names(&before, now))
		for (struct link_listener *l = listeners; l; l = l->next)
			l->changed(&before, now);
	if (before.altnames != now->altnames)
		free(before.altnames);
	if (!link_by_index(now->ifindex))
		free(now->altnames);
}

static int compare_altnames(const void *a, const void *b)
{
	return strcmp(a, b);
}

static void read_altnames(struct link *link, const struct nlattr *list)
{
	struct ler_attrs attrs = list ? ler_nest_attrs(list) :
					(struct ler_attrs){};
	const size_t size = sizeof(*link->altnames);
	const struct nlattr *attr;
	size_t room = 0;

	link->altnames = NULL;
	link->altname_count = 0;
	while ((attr = ler_attrs_next(&attrs))) {
		const char *name = ler_attr_str(attr);

		if (mnl_attr_get_type(attr) == IFLA_ALT_IFNAME &&
		    strlen(name) < size &&
		    ler_array_reserve(&link->altnames, &room,
				      link->altname_count + 1, size))
			snprintf(link->altnames[link->altname_count++], size,
				 "%s", name);
	}
	if (link->altnames)
		qsort(link->altnames, link->altname_count, size,
		      compare_altnames);
}

static void note_link(const struct nlmsghdr *nlh)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(nlh);
	struct link link = known(header->ifi_index);
	const struct nlattr *tb[IFLA_PROP_LIST + 1];

	/* Bridges report their ports with the same messages. */
	if (header->ifi_family != AF_UNSPEC)
		return;
	ler_attrs_index(ler_rtnl_attrs(nlh, sizeof(*header)), tb,
			IFLA_PROP_LIST);
	snprintf(link.name, sizeof(link.name), "%s",
		 ler_attr_str(tb[IFLA_IFNAME]));
	link.up = header->ifi_flags & IFF_LOWER_UP;
	if (nlh->nlmsg_type == RTM_DELLINK)
		link = (struct link){ link.ifindex };
	else
		read_altnames(&link, tb[IFLA_PROP_LIST]);
	store(&link);
}

static void note_netconf(const struct nlmsghdr *nlh)
{
	const struct netconfmsg *header = mnl_nlmsg_get_payload(nlh);
	const struct nlattr *tb[NETCONFA_INPUT + 1];
	struct link link;

	ler_attrs_index(ler_rtnl_attrs(nlh, sizeof(*header)), tb,
			NETCONFA_INPUT);
	link = known(ler_attr_uint(tb[NETCONFA_IFINDEX]));
	link.mpls_input = ler_attr_uint(tb[NETCONFA_INPUT]);
	if (header->ncm_family == AF_MPLS && link.name[0])
		store(&link);
}

static void on_event(const struct nlmsghdr *nlh)
{
	if (nlh->nlmsg_type == RTM_NEWLINK || nlh->nlmsg_type == RTM_DELLINK)
		note_link(nlh);
	else if (nlh->nlmsg_type == RTM_NEWNETCONF ||
		 nlh->nlmsg_type == RTM_DELNETCONF)
		note_netconf(nlh);
}

static int on_reply(const struct nlmsghdr *nlh, void *data)
{
	on_event(nlh);
	return 0;
}

static int dump(uint16_t type, uint8_t family, struct ler_error *err)
{
	struct ler_rtnl_msg request;
	struct rtgenmsg *header =
		ler_rtnl_start(&request, type, NLM_F_DUMP, sizeof(*header));

	header->rtgen_family = family;
	return ler_rtnl_ask(&network_requests, &request.nlh, on_reply, NULL,
			    err);
}

static void read_all(void)
{
	struct ler_error err;

	for (size_t i = 0; i < by_index.count; i++)
		((struct entry *)by_index.items[i])->seen = false;
	if (dump(RTM_GETLINK, AF_UNSPEC, &err) ||
	    dump(RTM_GETNETCONF, AF_MPLS, &err)) {
		log_error("cannot read the interfaces: %s", err.text);
		return;
	}
	for (size_t i = by_index.count; i--;) {
		const struct entry *entry = by_index.items[i];

		if (!entry->seen)
			store(&(struct link){ entry->link.ifindex });
	}
}

int links_start(void)
{
	static struct network_listener listener = {
		{ RTNLGRP_LINK, RTNLGRP_MPLS_NETCONF },
		read_all,
		on_event,
	};

	return network_listen(&listener);
}

/* changed must not make routing requests, as a dump may be calling it. */
void links_listen(struct link_listener *listener)
{
	listener->next = listeners;
	listeners = listener;
}
