/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a packet needs to leave by one next hop. It never changes, and so needs no
 * lock; devices are looked at under RCU.
 */
#ifndef LER_NHLFE_H
#define LER_NHLFE_H

#include "kmod/core/port.h"
#include "kmod/core/via.h"

/* The depth of a stack, and an entropy label with its indicator. */
#define LER_NHLFE_LABELS_MAX (LER_STACK_DEPTH_MAX + 2)
#define LER_DSCPS 64

/* How packets enter an LSP, whichever hop they take. */
struct ler_push_options {
	u8 pipe_ttl; /* 0 for the uniform model */
	u8 tc;
	bool has_tc;
	bool has_tc_map;
	bool entropy;
	u8 tc_map[LER_DSCPS];
};

/* A next hop label forwarding entry (RFC 3031): neighbour and labels. Zero-padded. */
struct ler_nhlfe {
	struct ler_via via;
	u8 depth;
	u8 entropy_at; /* the place of the entropy label, or 0 */
	bool null_at_bottom;
	bool labelled; /* as it reaches the device */
	bool into_vrf; /* the device must be a VRF's */
	struct ler_push_options options;
	u32 lsp; /* the last four octets of the path's index, for the meter */
	struct ler_wrap *wrap; /* NULL for an LSP */
	/* Stack entries: the label alone, or with a wrap also its TC and TTL. */
	__be32 labels[LER_NHLFE_LABELS_MAX];

	/* Only with a wrap. */
	u32 vni;
	bool takes_vni; /* whether a route may give another */
	u8 embed_at; /* the place of a route's label */
	u8 payload;
};

static inline unsigned int ler_nhlfe_room(const struct ler_nhlfe *nhlfe,
					  unsigned int link_mtu)
{
	int mtu = link_mtu - nhlfe->depth * sizeof(__be32);

	return clamp(mtu, 0, (int)U16_MAX);
}

static inline unsigned int ler_nhlfe_mtu(const struct ler_nhlfe *nhlfe,
					 const struct net_device *dev)
{
	return ler_nhlfe_room(nhlfe, READ_ONCE(dev->mtu));
}

static inline bool ler_dev_needs_via(const struct net_device *dev)
{
	return dev->addr_len && !(dev->flags & (IFF_POINTOPOINT | IFF_NOARP));
}

/* Carrier is read live, since its notifier may come a second late. */
static inline bool ler_dev_usable(const struct net_device *dev,
				  const struct ler_via *via)
{
	return dev && netif_running(dev) && netif_carrier_ok(dev) &&
	       !netif_dormant(dev) && (via->family || !ler_dev_needs_via(dev));
}

static inline struct net_device *ler_usable_dev(const struct ler_port *port,
						const struct ler_nhlfe *nhlfe)
{
	struct net_device *dev = ler_port_dev(port);

	if (unlikely(READ_ONCE(port->refuses_labels)) && nhlfe->labelled)
		return NULL;
	if (!ler_dev_usable(dev, &nhlfe->via))
		return NULL;
	if (unlikely(!nhlfe->via.family) && nhlfe->into_vrf)
		return netif_is_l3_master(dev) ? dev : NULL;
	return dev;
}

#endif
