/* SPDX-License-Identifier: GPL-2.0 */
/* DPDK's rte_acl, as a plug-in so that the tree builds without DPDK. */
#ifndef LER_BENCH_ACL_H
#define LER_BENCH_ACL_H

#include "selftests/bench/ruleset.h"

#define ACL_BATCH 64

struct acl_peer {
	/* Replaces the set and the packets. False if rte_acl cannot hold it. */
	bool (*load)(const struct ruleset *set,
		     const struct ler_packet *packets, u32 count);
	/* Each gives every packet's rule, counting from 1, or 0. */
	void (*one_by_one)(u32 *results);
	void (*in_batches)(u32 *results);
};

extern const struct acl_peer acl_peer;

#endif
