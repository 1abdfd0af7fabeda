/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whether an address could be the router's own, without a route lookup.
 *
 * Each local, broadcast or anycast route sets the bit that its address hashes
 * to. A clear bit is a sure no, and nearly all that is forwarded gets one. A set
 * bit only means that routing must be asked, so none is ever taken back.
 *
 * Packets read the filter under RCU. A FIB notifier sets its bits atomically.
 */
#ifndef LER_LOCAL_H
#define LER_LOCAL_H

#include <linux/hash.h>
#include <linux/notifier.h>
#include <linux/workqueue.h>
#include <net/ipv6.h>

#define LER_LOCAL_HASH_BITS 14

struct ler_local_filter {
	DECLARE_BITMAP(seen, 1 << LER_LOCAL_HASH_BITS);
	bool prefixes[2]; /* for IPv4 and IPv6: a route covers more than a host */
	struct notifier_block notifier;
	struct rcu_head rcu;
};

struct ler_locals {
	struct ler_local_filter __rcu *filter; /* NULL until it is complete */
	struct net *net;
	bool wanted;
	struct delayed_work work;
};

static inline u32 ler_local_hash4(__be32 addr)
{
	return hash_32(ntohl(addr), LER_LOCAL_HASH_BITS);
}

static inline u32 ler_local_hash6(const struct in6_addr *addr)
{
	return ler_local_hash4((__force __be32)ipv6_addr_hash(addr));
}

/* Under RCU. */
static inline bool ler_either_maybe_local(const struct ler_locals *locals,
					  bool ipv6, u32 hash, u32 other)
{
	const struct ler_local_filter *filter = rcu_dereference(locals->filter);

	return !filter || READ_ONCE(filter->prefixes[ipv6]) ||
	       test_bit(hash, filter->seen) || test_bit(other, filter->seen);
}

static inline bool ler_maybe_local(const struct ler_locals *locals, bool ipv6,
				   u32 hash)
{
	return ler_either_maybe_local(locals, ipv6, hash, hash);
}

void ler_locals_init(struct ler_locals *locals, struct net *net);
/* Takes effect in the background. Calls must not overlap. */
void ler_locals_want(struct ler_locals *locals, bool wanted);
void ler_locals_stop(struct ler_locals *locals);

#endif
