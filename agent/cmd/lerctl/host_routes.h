/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's routes, and the "ip rule" policies that choose among them. */
#ifndef LER_LERCTL_HOST_ROUTES_H
#define LER_LERCTL_HOST_ROUTES_H

#include "agent/cmd/lerctl/host.h"

/* The address is of the right length even if @len is 0. */
struct host_prefix {
	struct ler_ip ip;
	uint16_t len;
};

struct host_route {
	struct host_prefix dst;
	uint32_t table, metric, oif;
	uint8_t type; /* RTN_* */
};

struct host_policy {
	uint32_t priority, table;
	uint8_t action; /* FR_ACT_* */
	bool l3mdev; /* The table is that of the packet's VRF. */
	uint32_t shortest; /* Routes with a shorter prefix are suppressed. */

	struct host_prefix src, dst;
	char iif[LER_IFNAME_LEN_MAX + 1];
	uint8_t proto; /* 0 for all, as is a range that ends at 0. */
	uint16_t sport[2], dport[2];
	bool is_vague; /* It goes by more than these, such as a mark. */
};

/* Whether an MPLS route leads to this interface. */
bool host_switches_to(uint32_t ifindex);

/* Both stop with an error when @fn returns false, for want of memory. */

/* A route comes once for each next hop. */
int host_each_route(bool (*fn)(const struct host_route *route, void *data),
		    void *data, struct ler_error *err);

/* Those that can apply to a forwarded packet, in order within each family. */
int host_each_policy(bool (*fn)(const struct host_policy *policy, void *data),
		     void *data, struct ler_error *err);

#endif
