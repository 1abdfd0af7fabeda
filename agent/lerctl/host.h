/* SPDX-License-Identifier: GPL-2.0 */
/* What the rest of the kernel has: links, neighbours, flowtables, settings. */
#ifndef LER_LERCTL_HOST_H
#define LER_LERCTL_HOST_H

#include "agent/lib/dict.h"
#include "agent/lib/rows.h"

enum host_family {
	HOST_IPV4,
	HOST_IPV6,
	HOST_FAMILIES
};

struct host_link {
	char name[LER_IFNAME_LEN_MAX + 1];
	uint32_t index, flags, master; /* The flags are IFF_*. */
	bool is_bridge;
	bool is_port; /* Of a bridge or a bond, which takes its packets. */
	bool calls_netfilter[HOST_FAMILIES]; /* A bridge's own setting. */
	bool has_address[HOST_FAMILIES]; /* Of global scope. */
};

struct host_links {
	struct ler_dict by_index; /* Of struct host_link. */
	struct ler_dict by_name; /* Of pointers to those. */
};

struct host_neighbour {
	uint32_t ifindex;
	struct ler_ip ip;
};

/* 0, or -ENOENT if there is no such interface. */
int host_has_link(const char *name, struct ler_error *err);

int host_read_links(struct host_links *links, struct ler_error *err);
const struct host_link *host_link_named(const struct host_links *links,
					const char *name);
const struct host_link *host_link_at(const struct host_links *links,
				     uint32_t index);
void host_free_links(struct host_links *links);

/* Returns the neighbour's NUD_* state, which is 0 if there is no entry. */
int host_neighbour_state(const struct host_neighbour *neighbour,
			 struct ler_error *err);

/* Has the kernel start to resolve it, as a packet would. */
int host_solicit(const struct host_neighbour *neighbour, struct ler_error *err);

struct host_flowtable {
	const char *family, *table, *name;
	const char *dev;
};

/* Calls @fn for each device of each nftables flowtable. */
int host_each_flowtable(void (*fn)(const struct host_flowtable *, void *data),
			void *data, struct ler_error *err);

/* The number in a file under /proc/sys/net, or -1. */
LER_PRINTF(1, 2) int host_sysctl(const char *fmt, ...);

/* True if a module is known to be neither loaded nor built in. */
bool host_lacks_module(const char *name);

#endif
