/* SPDX-License-Identifier: GPL-2.0 */
/* What the rest of the kernel has: links, neighbours, flowtables, settings. */
#ifndef LER_LERCTL_HOST_H
#define LER_LERCTL_HOST_H

#include "agent/lib/dict.h"
#include "agent/lib/rows.h"
#include "agent/lib/rtnl.h"

enum host_family {
	HOST_IPV4,
	HOST_IPV6,
	HOST_FAMILIES
};

struct host_link {
	char name[LER_IFNAME_LEN_MAX + 1];
	uint32_t index, flags, master; /* The flags are IFF_*. */
	char kind[16]; /* As in "ip link add type". */
	uint32_t lower; /* What a VLAN, a macvlan or the like sends its frames by. */
	uint32_t vrf_table; /* 0 unless it is a VRF. */
	uint8_t bond_mode, bond_policy;
	bool encrypts;
	bool is_port; /* Of a bridge, a bond or the like, which takes its packets. */
	bool calls_netfilter[HOST_FAMILIES]; /* A bridge's own setting. */
	bool has_address[HOST_FAMILIES]; /* Global, and not autoconfigured. */
};

struct host_links {
	struct ler_dict by_index; /* Of struct host_link. */
	/* Of pointers to those, by each of their names. */
	struct ler_dict by_name;
};

struct host_neighbour {
	uint32_t ifindex;
	struct ler_ip ip;
};

void host_index_msg(const struct nlmsghdr *nlh, size_t header_size,
		    const struct nlattr **tb, unsigned int last);

/* By its name or an alternative one, and without addresses. Or -ENOENT. */
int host_find_link(const char *name, struct host_link *link,
		   struct ler_error *err);

int host_read_links(struct host_links *links, struct ler_error *err);
const struct host_link *host_link_named(const struct host_links *links,
					const char *name);
const struct host_link *host_link_at(const struct host_links *links,
				     uint32_t index);
/* The VRF that @link is or is a member of, or NULL. */
const struct host_link *host_vrf_of(const struct host_links *links,
				    const struct host_link *link);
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
