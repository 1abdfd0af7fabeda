/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fast path: steering in XDP, before a frame has an skb.
 *
 * A row allows it on one interface. A program there calls ler_xdp_steer(), which asks
 * the same rules, paths and meter as the ordinary path does. It either deals with the
 * frame in full, or leaves it untouched and uncounted.
 *
 * Rows change under ln->lock, and packets find them by their port under RCU.
 */
#ifndef LER_FASTPATH_H
#define LER_FASTPATH_H

#include "kmod/core/port.h"

/* Elsewhere rows are kept, for the day that the router boots another kernel. */
#if defined(LER_HAVE_BTF_KFUNCS_START) && defined(CONFIG_BPF_SYSCALL) && \
	defined(CONFIG_DEBUG_INFO_BTF_MODULES)
#define LER_XDP 1
#endif

/* ler-fastpath gives its program this name. */
#define LER_XDP_PROGRAM "ler_fastpath"

/* Not a reason to pass. */
#define LER_PROCEED 0

/* In the order of their attributes. */
enum ler_fastpath_count {
	LER_FASTPATH_SENT,
	LER_FASTPATH_DROPPED,
	LER_FASTPATH_ERRORS, /* an enum ler_pass is an offset from this */
	LER_FASTPATH_COUNTS = LER_FASTPATH_ERRORS + LER_PASS_TC + 1
};

struct ler_fastpath_counts {
	u64 of[LER_FASTPATH_COUNTS];
};

struct ler_fastpath {
	struct rb_node node;
	char name[IFNAMSIZ];
	struct ler_fastpath_counts __percpu *counts;
	bool bypasses; /* what packets go by: @bypass_firewall, once committed */
	bool bypass_firewall;
	struct ler_port *port;
	struct rcu_head rcu;
};

extern const struct ler_subsys ler_fastpath_subsys;

/* If a device has rows under several of its names, the first counts. Under RCU. */
static __always_inline struct ler_fastpath *
ler_fastpath_of(struct ler_net *ln, const struct net_device *dev)
{
	struct ler_fastpath *row;
	struct ler_port *port;

	ler_for_each_port_of(port, ln, dev->ifindex) {
		row = rcu_dereference(port->fastpath);
		if (row)
			return row;
	}
	return NULL;
}

/* Under the RTNL. */
bool ler_fastpath_is_attached(const struct net_device *dev);

#ifdef LER_XDP

struct xdp_buff;

/* frame.c, for ler_xdp_steer(). */
int ler_xdp_take(struct xdp_buff *xdp);
int ler_xdp_frames_init(void);
void ler_xdp_frames_exit(void);

/*
 * Why the linear @skb would pass, or LER_PROCEED, if @dev received it for @in, which is
 * @dev or its VLAN. Under RCU, with BH disabled.
 */
enum ler_pass ler_xdp_trace(const struct ler_fastpath *row,
			    struct net_device *dev, struct net_device *in,
			    struct sk_buff *skb);

/* What makes all frames of @dev pass, or LER_PROCEED. Under RCU. */
enum ler_pass ler_xdp_obstacle(struct ler_net *ln, struct net_device *dev,
			       bool bypasses);

/* Before a namespace gets a row. May sleep. */
int ler_xdp_prepare(struct net *net);

int ler_xdp_init(void);
void ler_xdp_exit(void);

#else

static inline enum ler_pass
ler_xdp_obstacle(struct ler_net *ln, struct net_device *dev, bool bypasses)
{
	return LER_PROCEED;
}

static inline enum ler_pass ler_xdp_trace(const struct ler_fastpath *row,
					  struct net_device *dev,
					  struct net_device *in,
					  struct sk_buff *skb)
{
	return LER_PROCEED;
}

static inline int ler_xdp_prepare(struct net *net)
{
	return 0;
}

static inline int ler_xdp_init(void)
{
	return 0;
}

static inline void ler_xdp_exit(void)
{
}

#endif

#endif
