/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The OAM tables as packets and the daemon see them, under RCU: three sorted
 * arrays, rebuilt whole whenever a row changes.
 */
#ifndef LER_OAM_VIEW_H
#define LER_OAM_VIEW_H

#include <linux/if_arp.h>
#include <linux/mpls.h>

#include "kmod/oam/oam.h"

/* In the order of their circuits' names. */
struct ler_pw_entry {
	char circuit[IFNAMSIZ];
	struct ler_port *port;
	struct ler_path *tunnel;
	struct ler_pw_state *state;
	u32 out_label;
	bool enabled;
};

/* A label that ends here, in the order of labels. */
struct ler_in_label {
	u32 label;
	bool misconnected;
	const struct ler_pw_entry *wire; /* NULL for an LSP */
	struct ler_rate_limit rate_limit;
};

/* A maintenance point, in the order of keys. */
struct ler_point {
	struct ler_me_key key;
	u32 pw_label; /* 0 unless it watches a pseudowire */
	bool section;
	struct ler_path *tunnel; /* NULL if it has nowhere to send */
	struct ler_session *session;
};

struct ler_oam_view {
	struct ler_version version;
	u32 wire_count, in_label_count, point_count;
	bool learning; /* some point has no label given */
	struct ler_pw_entry *wires;
	struct ler_in_label *in_labels;
	struct ler_point *points;
};

/* NULL if there are no rows. */
static inline const struct ler_oam_view *ler_oam_view(struct ler_oam_net *on,
						      u64 commit_seq)
{
	const struct ler_oam_view *view;

	BUILD_BUG_ON(offsetof(struct ler_oam_view, version));
	view = (struct ler_oam_view *)ler_slot_read(&on->view, commit_seq);
	return view && (view->wire_count || view->point_count) ? view : NULL;
}

static inline bool ler_circuit_usable(const struct net_device *dev)
{
	return dev && dev->type == ARPHRD_ETHER && netif_running(dev) &&
	       netif_carrier_ok(dev);
}

/* With the highest TTL, which the path's labels inherit. */
static inline __be32 ler_bottom_entry(u32 label)
{
	return htonl(label << MPLS_LS_LABEL_SHIFT | MPLS_LS_S_MASK |
		     MPLS_LS_TTL_MASK);
}

/* view.c. The searches take a NULL @view. */
int ler_view_publish(struct ler_txn *txn);
const struct ler_pw_entry *ler_view_pw(const struct ler_oam_view *view,
				       const char *circuit);
struct ler_in_label *ler_view_in_label(const struct ler_oam_view *view,
				       u32 label);
const struct ler_point *ler_view_point(const struct ler_oam_view *view,
				       const struct ler_me_key *key);

/* receive.c: a netfilter verdict on a frame that is not from a circuit. */
unsigned int ler_oam_receive(struct ler_oam_net *on, struct sk_buff *skb);

/* wire.c. Both consume the frame. In the latter it starts @offset bytes in. */
void ler_pw_enter(struct ler_oam_net *on, const struct ler_pw_entry *wire,
		  struct sk_buff *skb, u64 commit_seq);
void ler_pw_leave(struct ler_oam_net *on, const struct ler_pw_entry *wire,
		  struct sk_buff *skb, unsigned int offset);

#endif
