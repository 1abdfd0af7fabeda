/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The neighbours of next hops. The kernel's tables resolve them; we keep the
 * packets that wait meanwhile, and remember which neighbours did not answer.
 *
 * Packets find one under RCU. The lock of its queue guards its state.
 */
#ifndef LER_NEIGHBOUR_H
#define LER_NEIGHBOUR_H

#include <linux/rhashtable-types.h>
#include <net/arp.h>
#include <net/ndisc.h>

#include "kmod/core/port.h"
#include "kmod/core/stats.h"
#include "kmod/core/via.h"

struct ler_neighbour_key {
	struct ler_port *port;
	struct ler_via via;
};

/* Shared by the hops with that key. */
struct ler_neighbour {
	bool failed; /* it was NUD_FAILED, and has not answered since */
	struct ler_neighbour_key key;
	struct rhash_head node;
	unsigned int users; /* under ln->lock */

	/* Its lock also guards changes to the next two, and to @failed. */
	struct sk_buff_head waiting;
	unsigned int waiting_bytes;
	bool dead;
	struct timer_list probe;
	struct rcu_head rcu;
};

/**
 * ler_neighbour_get() - find or make a neighbour, and hold it
 * @port: the port
 * @via: the address
 *
 * Context: Under ln->lock. May sleep.
 * Return: the neighbour, or NULL for lack of memory.
 */
struct ler_neighbour *ler_neighbour_get(struct ler_port *port,
					const struct ler_via *via);

/**
 * ler_neighbour_put() - let go of a neighbour
 * @neighbour: the neighbour
 *
 * It is freed a grace period after its last user has gone.
 *
 * Context: Under ln->lock.
 */
void ler_neighbour_put(struct ler_neighbour *neighbour);

/**
 * ler_neighbour_forget() - forget what was known, as its port has lost its device
 * @neighbour: the neighbour
 *
 * Context: Process context.
 */
void ler_neighbour_forget(struct ler_neighbour *neighbour);

/**
 * ler_neighbour_find() - find a neighbour
 * @port: the port
 * @via: the address
 *
 * Context: RCU.
 * Return: the neighbour, or NULL.
 */
struct ler_neighbour *ler_neighbour_find(const struct ler_port *port,
					 const struct ler_via *via);

static inline bool
ler_neighbour_has_failed(const struct ler_neighbour *neighbour)
{
	return neighbour && READ_ONCE(neighbour->failed);
}

/* The kernel's entry, or NULL. Under RCU, with BH disabled. */
static __always_inline struct neighbour *
ler_neigh_find(const struct ler_via *via, struct net_device *dev)
{
	if (via->family == AF_INET)
		return __ipv4_neigh_lookup_noref(dev, (__force u32)via->v4);
	return __ipv6_neigh_lookup_noref(dev, &via->v6);
}

/* The same, made if need be, or an ERR_PTR. */
static inline struct neighbour *ler_neigh_lookup(const struct ler_via *via,
						 struct net_device *dev)
{
	return ler_neigh_find(via, dev) ?:
		       __neigh_create(via->family == AF_INET ? &arp_tbl :
							       &nd_tbl,
				      &via->v6, dev, false);
}

static __always_inline enum ler_stat ler_queue_at_device(struct sk_buff *skb)
{
	int ret;

	/* Nothing beneath us is to take it for an IP route. */
	skb_dst_drop(skb);
	ret = dev_queue_xmit(skb);
	return net_xmit_eval(ret) ? LER_STAT_DROP_TRANSMIT : LER_STAT_SENT;
}

/* Like that, with a link header for this address. */
enum ler_stat ler_transmit_to(struct sk_buff *skb, const void *link_address);

/*
 * In place of neigh_output(). Consumes @skb, and returns LER_STAT_SENT if it has
 * left or is waiting. Under RCU, with BH disabled.
 */
enum ler_stat ler_neigh_output(struct neighbour *neigh,
			       const struct ler_via *via, struct sk_buff *skb);

int ler_neighbour_init(void);
void ler_neighbour_stop(void);
void ler_neighbour_exit(void);

#endif
