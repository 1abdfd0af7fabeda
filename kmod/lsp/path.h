/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Paths: whatever a rule, a tunnel or a backup can point at.
 *
 * RFC 3814 lets a pointer dangle, and come alive when its row appears. So a
 * path is just a name with a slot. It exists while somebody refers to it, and
 * the slot holds what the rows currently make of that name:
 *
 *   rule -> TUNNEL_NAME -> TUNNEL -> LSP_NAME or XC -> LSP -> hops
 *
 * A pointer may start anywhere in this chain. Changing a row recompiles the
 * one or two paths that it defines, however many rules lead there.
 *
 * Paths change under ln->lock, and packets read their slots under RCU.
 */
#ifndef LER_PATH_H
#define LER_PATH_H

#include "kmod/lsp/key.h"
#include "kmod/lsp/perf.h"
#include "kmod/lsp/via.h"
#include "kmod/port.h"

enum ler_path_kind {
	LER_PATH_LSP,
	LER_PATH_LSP_NAME,
	LER_PATH_XC,
	LER_PATH_TUNNEL,
	LER_PATH_TUNNEL_NAME,
	/* See encap/encap.h. */
	LER_PATH_ENCAP,
	LER_PATH_ENCAP_ID,
	LER_PATH_ENDPOINT,
};

struct ler_endpoint_key {
	struct ler_via address;
	u32 has_color;
	u32 color;
};

struct ler_path_key {
	u32 kind;
	union {
		u8 bytes[76];
		struct ler_index index;
		char name[LER_NAME_SIZE];
		struct ler_xc_key xc;
		struct ler_tunnel_key tunnel;
		struct ler_endpoint_key endpoint;
		u32 id;
	};
};

struct ler_path {
	struct ler_slot slot;
	u8 hold; /* of an LSP, by OAM: see oam/status.c for this and the next three */
	u8 hold_wanted;
	u8 hold_reported;
	bool monitored;
	unsigned int users;
	struct rb_node node;
	struct ler_path_key key;
	struct ler_net *ln;
	bool lost_xc; /* in the running transaction */
	bool tunnel_up;
	u32 settled; /* in this round */
	struct list_head held;
	struct list_head watchers; /* current fwds that lead here */
	struct list_head dirty; /* its rows have changed */
	union {
		struct list_head unsettled; /* its state may have */
		struct rcu_head rcu;
	};
};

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
	struct ler_push_options options;
	u32 lsp; /* for ler_mark */
	struct ler_wrap *wrap; /* NULL for an LSP */
	/* Stack entries: the label alone, or with a wrap also its TC and TTL. */
	__be32 labels[LER_NHLFE_LABELS_MAX];

	/* Only with a wrap. */
	u32 vni;
	bool takes_vni; /* whether a route may give another */
	u8 embed_at; /* the place of a route's label */
	u8 payload;
};

struct ler_hop {
	struct ler_port *port;
	struct ler_neighbour *neighbour; /* NULL if there is none to resolve */
	struct ler_dst __rcu *dst[2]; /* for IPv4 and IPv6, made on first use */
	struct ler_perf *perf;
	struct ler_nhlfe nhlfe;
	struct ler_fwd *fwd;
	struct list_head on_port;
};

/* One version of a path: a step to @next, or hops, or nothing at all. */
struct ler_fwd {
	struct ler_version version;
	struct ler_path *next;
	struct ler_path *next6; /* for IPv6, if an endpoint has a choice */
	struct ler_path *backup;
	struct ler_perf *tunnel;
	struct ler_perf *perf; /* counts what no hop is there to count */
	u8 blocked; /* 0, or the enum ler_oper that keeps packets out */
	u8 reason; /* 0, or the enum ler_reason behind that */
	bool drop_on_down;
	bool needs_hash;
	u8 hop_count;
	bool attached;
	struct ler_path *path;

	struct ler_follower *follower;
	struct list_head watch;
	struct ler_hop hops[];
};

/* Where a pointer leads at the moment. */
struct ler_route {
	struct ler_fwd *lsp; /* NULL unless oper is up */
	struct ler_perf *tunnel;
	struct ler_perf *down_perf; /* the counters of the path that is down */
	u8 oper;
	bool missing; /* the pointer, or its tunnel's, dangles */
	bool drop_on_down;
	bool on_backup;
};

static inline struct ler_fwd *ler_path_read(const struct ler_path *path,
					    u64 commit_seq)
{
	BUILD_BUG_ON(offsetof(struct ler_fwd, version));
	return (struct ler_fwd *)ler_slot_read(&path->slot, commit_seq);
}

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
	return ler_dev_usable(dev, &nhlfe->via) ? dev : NULL;
}

static inline struct net_device *ler_hop_usable_dev(const struct ler_hop *hop)
{
	return ler_usable_dev(hop->port, &hop->nhlfe);
}

/* The state of a path or hop, as it is reported. */
struct ler_state {
	u8 oper;
	u8 reason; /* or 0 */
};

/* route.c, under RCU */
void ler_route_resolve(const struct ler_path *path, u64 commit_seq,
		       struct ler_route *route);
void ler_route_count_loss(const struct ler_route *route, u32 packets);
struct ler_fwd *ler_route_own_lsp(const struct ler_path *path, u64 commit_seq);
struct ler_hop *ler_fwd_choose(struct ler_fwd *fwd, u32 hash);
/* Also under ln->lock alone. @port may be NULL. */
struct ler_state ler_hop_state(const struct ler_port *port,
			       const struct ler_nhlfe *nhlfe);
struct ler_state ler_fwd_state(const struct ler_fwd *fwd);

static inline enum ler_oper ler_fwd_oper(const struct ler_fwd *fwd)
{
	return ler_fwd_state(fwd).oper;
}

/* path.c, under ln->lock. The key is zero-padded and as long as its kind's. */
struct ler_path *ler_path_get(struct ler_txn *txn, enum ler_path_kind kind,
			      const void *key);
struct ler_path *ler_path_get_lsp(struct ler_txn *txn, const char *name);
void ler_path_put(struct ler_path *path);
/* The rows behind a path have changed, if anyone refers to it. */
void ler_path_touch(struct ler_net *ln, enum ler_path_kind kind,
		    const void *key);
void ler_path_mark(struct ler_path *path);
/* Its state may have changed, which ler_paths_settle() will report. */
void ler_path_unsettle(struct ler_path *path);
void ler_path_status(const struct ler_path *path, struct ler_route *route);
const char *ler_path_lsp_name(const struct ler_path_key *key, char *buffer);

static inline struct ler_path *ler_path_hold(struct ler_path *path)
{
	if (path)
		path->users++;
	return path;
}

static inline struct ler_fwd *ler_path_current(const struct ler_path *path)
{
	return (struct ler_fwd *)ler_slot_current(&path->slot);
}

/* target.c: pointers in netlink and procfs. No attribute gives NULL. */
struct ler_path *ler_target_get(struct ler_txn *txn, const struct nlattr *nest);
int ler_target_put(struct sk_buff *skb, int type, const struct ler_path *path);
void ler_target_print(struct seq_file *seq, const struct ler_path *path);

static inline bool ler_path_is_encap(const struct ler_path *path)
{
	return path->key.kind >= LER_PATH_ENCAP;
}

static inline bool ler_path_is_tunnel(const struct ler_path *path)
{
	return path->key.kind == LER_PATH_TUNNEL ||
	       path->key.kind == LER_PATH_TUNNEL_NAME;
}

#endif
