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

#include "kmod/core/netlink.h"
#include "kmod/core/packet.h"
#include "kmod/path/attr.h"
#include "kmod/path/egress.h"
#include "kmod/path/follow.h"
#include "kmod/xmit/nhlfe.h"
#include "kmod/xmit/perf.h"
#include "kmod/xmit/wrap.h"

enum ler_path_kind {
	LER_PATH_LSP,
	LER_PATH_LSP_NAME,
	LER_PATH_XC,
	LER_PATH_TUNNEL,
	LER_PATH_TUNNEL_NAME,
	LER_PATH_VRF,
	LER_PATH_EGRESS, /* a router that coloured paths end at; see egress.h */
	/* Those that lead to an encapsulation. */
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
		struct ler_via address;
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
	struct list_head claims; /* of an egress */
	struct list_head watchers; /* current fwds that lead here */
	struct list_head dirty; /* its rows have changed */
	union {
		struct list_head unsettled; /* its state may have */
		struct rcu_head rcu;
	};
};

struct ler_hop {
	struct ler_port *port;
	struct ler_neighbour *neighbour; /* NULL if there is none to resolve */
	struct ler_dst __rcu *dst[2]; /* for IPv4 and IPv6, made on first use */
	struct ler_perf *perf;
	struct ler_nhlfe nhlfe;
	struct ler_service_dsts *services; /* more routes, or NULL */
	/* of a followed hop, whose @perf is its path's */
	struct ler_perf *own_perf;
	u32 weight;
	struct ler_fwd *fwd;
	struct list_head on_port;
};

/* One version of a path: a step to @next, or hops, or nothing at all. */
struct ler_fwd {
	struct ler_version version;
	struct ler_path *next;
	struct ler_path *next6; /* for IPv6, if an endpoint has a choice */
	struct ler_path *backup;
	/* of an egress or an endpoint, or NULL */
	struct ler_candidates *candidates;
	struct ler_perf *tunnel;
	struct ler_perf *perf; /* counts what no hop is there to count */
	u8 blocked; /* 0, or the enum ler_oper that keeps packets out */
	u8 reason; /* 0, or the enum ler_reason behind that */
	bool drop_on_down;
	bool needs_hash;
	bool is_weighted;
	bool fits4; /* of an endpoint: @next takes IPv4 */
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
	struct ler_hop *hop; /* this and @hash by ler_route_choose() */
	struct ler_perf *tunnel;
	struct ler_perf *down_perf; /* the counters of the path that is down */
	const u32 *service; /* labels of IP's route, which go beneath the hop's */
	u32 hash; /* of the flow, if the LSP needs one */
	u8 service_count;
	u8 oper;
	bool missing : 1; /* the pointer, or its tunnel's, dangles */
	bool drop_on_down : 1;
	bool is_silent : 1; /* it is up, but no neighbour answers */
	bool on_backup : 1;
};

/* A hop as its rows, a request or a route give it. */
struct ler_hop_spec {
	char dev[IFNAMSIZ];
	struct ler_via via;
	struct ler_labels labels;
	struct ler_perf *perf;
	u32 weight; /* 0 stands for 1 */
	bool ends_short; /* it is of a wider route, and may not reach what is followed */
};

/* The tables whose rows define paths, each for some kinds of them. */
enum ler_path_family {
	LER_PATHS_LSP,
	LER_PATHS_TUNNEL,
	LER_PATHS_ENCAP,
	LER_PATH_FAMILIES
};

/**
 * struct ler_path_ops - what a table makes of its paths; ln->lock is held
 * @prune: optional; may remove rows of a changed path, before any is built
 * @build: the path's next version, or an ERR_PTR; @hops is scratch space for
 *	LER_HOPS_MAX
 * @settle: optional; the path's state may have changed
 * @put_target: describes a pointer to the path in netlink
 * @print: a row's line in /proc/net/ler/lsp
 */
struct ler_path_ops {
	int (*prune)(struct ler_txn *txn, const struct ler_path *path);
	struct ler_fwd *(*build)(struct ler_txn *txn, struct ler_path *path,
				 struct ler_hop_spec *hops);
	void (*settle)(struct ler_path *path);
	int (*put_target)(struct sk_buff *skb, const struct ler_path *path);
	void (*print)(struct seq_file *seq, struct rb_node *row);
};

struct ler_path_net {
	/* What packets read. */
	u32 hash_seed;
	struct xarray by_encap_id;
	struct net_device *encap_dev; /* changes under ln->batch_lock */
	struct ler_egresses egresses;

	struct ler_net *ln;
	struct ler_path_table {
		const struct ler_path_ops *ops;
		struct ler_table *rows;
	} tables[LER_PATH_FAMILIES];
	struct ler_table paths;
	struct ler_table colored;
	struct list_head dirty;
	struct list_head unsettled;
	u32 round; /* of settling */
	bool shut_down;
	struct ler_follow follow;
};

extern const struct ler_path_ops ler_vrf_ops, ler_egress_ops;

static inline bool ler_path_is_lsp(const struct ler_path *path)
{
	return path->key.kind <= LER_PATH_XC;
}

static inline bool ler_path_is_encap(const struct ler_path *path)
{
	return path->key.kind >= LER_PATH_ENCAP;
}

static inline bool ler_path_is_tunnel(const struct ler_path *path)
{
	return path->key.kind == LER_PATH_TUNNEL ||
	       path->key.kind == LER_PATH_TUNNEL_NAME;
}

static inline const struct ler_path_ops *
ler_path_ops(const struct ler_path *path)
{
	const struct ler_path_table *tables = path->ln->paths->tables;

	if (ler_path_is_encap(path))
		return tables[LER_PATHS_ENCAP].ops;
	if (ler_path_is_tunnel(path))
		return tables[LER_PATHS_TUNNEL].ops;
	if (ler_path_is_lsp(path))
		return tables[LER_PATHS_LSP].ops;
	return path->key.kind == LER_PATH_VRF ? &ler_vrf_ops : &ler_egress_ops;
}

static inline bool ler_is_encap_dev(const struct ler_net *ln,
				    const struct net_device *dev)
{
	return dev == READ_ONCE(ln->paths->encap_dev);
}

static inline struct ler_fwd *ler_path_read(const struct ler_path *path,
					    u64 commit_seq)
{
	BUILD_BUG_ON(offsetof(struct ler_fwd, version));
	return (struct ler_fwd *)ler_slot_read(&path->slot, commit_seq);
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

/**
 * ler_route_resolve() - follow a pointer to an LSP that is up, or its backup
 * @path: where the pointer starts
 * @commit_seq: the version of the configuration to go by
 * @route: is filled in, but for the hop
 *
 * It changes and counts nothing.
 *
 * Context: RCU.
 */
void ler_route_resolve(const struct ler_path *path, u64 commit_seq,
		       struct ler_route *route);

/**
 * ler_route_resolve_encap() - resolve a path that leads to an encapsulation
 * @path: the path
 * @commit_seq: from ler_commit_seq()
 * @ipv6: the packet's family, which an encapsulation may refuse
 * @route: is filled in
 *
 * Context: RCU.
 */
void ler_route_resolve_encap(const struct ler_path *path, u64 commit_seq,
			     bool ipv6, struct ler_route *route);

/* For a route that is up, but will not do. What @fwd says of being down then holds. */
void ler_route_mark_down(struct ler_route *route, const struct ler_fwd *fwd);

/* As ler_route_resolve_encap(), for the encapsulation that an IP route names. */
void ler_route_resolve_id(struct ler_net *ln, struct ler_route_id id, bool ipv6,
			  struct ler_route *route);
void ler_route_choose_by_hash(struct ler_net *ln, const struct ler_packet *pkt,
			      struct ler_route *route);

/* Gives a route that is up the hop of this packet's flow. Under RCU. */
static inline void ler_route_choose(struct ler_net *ln,
				    const struct ler_packet *pkt,
				    struct ler_route *route)
{
	route->hop = route->lsp->hops;
	if (route->lsp->needs_hash)
		ler_route_choose_by_hash(ln, pkt, route);
}

/**
 * ler_route_count_loss() - count packets that are dropped as a route leads nowhere
 * @route: the route
 * @packets: how many
 *
 * Context: RCU.
 */
void ler_route_count_loss(const struct ler_route *route, u32 packets);

/**
 * ler_route_own_lsp() - find where probes go; neither a hold nor a backup counts
 * @path: the path
 * @commit_seq: from ler_commit_seq()
 *
 * Context: RCU.
 * Return: the compiled path, or NULL if it has no hop.
 */
struct ler_fwd *ler_route_own_lsp(const struct ler_path *path, u64 commit_seq);

struct ler_hop *ler_fwd_choose(struct ler_fwd *fwd, u32 hash);

/**
 * ler_hop_state() - tell whether a next hop is up
 * @port: its interface, or NULL
 * @nhlfe: the next hop
 *
 * Context: RCU or ln->lock.
 * Return: the state, and the reason for it.
 */
struct ler_state ler_hop_state(const struct ler_port *port,
			       const struct ler_nhlfe *nhlfe);

/**
 * ler_fwd_state() - tell whether a compiled path is up
 * @fwd: the compiled path
 *
 * Context: RCU or ln->lock.
 * Return: the state, and the reason for it.
 */
struct ler_state ler_fwd_state(const struct ler_fwd *fwd);

static inline enum ler_oper ler_fwd_oper(const struct ler_fwd *fwd)
{
	return ler_fwd_state(fwd).oper;
}

/**
 * ler_path_get() - find or make the path of a key, and hold it
 * @txn: the transaction
 * @kind: what the key is
 * @key: zero-padded, and as long as its kind's
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: the path, or an ERR_PTR.
 */
struct ler_path *ler_path_get(struct ler_txn *txn, enum ler_path_kind kind,
			      const void *key);

/**
 * ler_path_get_lsp() - the same by the name of an LSP
 * @txn: the transaction
 * @name: zero-padded
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: the path, or an ERR_PTR.
 */
struct ler_path *ler_path_get_lsp(struct ler_txn *txn, const char *name);

/**
 * ler_path_put() - let go of a path
 * @path: the path
 *
 * Context: Under ln->lock.
 */
void ler_path_put(struct ler_path *path);

/**
 * ler_path_touch() - mark the path of a key, if anyone refers to it
 * @ln: the namespace
 * @kind: what the key is
 * @key: the key
 *
 * Context: Under ln->lock.
 */
void ler_path_touch(struct ler_net *ln, enum ler_path_kind kind,
		    const void *key);

/**
 * ler_path_mark() - have a path compiled anew, as its rows have changed
 * @path: the path
 *
 * Context: Under ln->lock.
 */
void ler_path_mark(struct ler_path *path);

/**
 * ler_path_unsettle() - note that a path's state may have changed
 * @path: the path
 *
 * Context: Under ln->lock.
 */
void ler_path_unsettle(struct ler_path *path);

/**
 * ler_path_status() - resolve a path as it is committed
 * @path: the path
 * @route: is filled in
 *
 * Context: Under ln->lock.
 */
void ler_path_status(const struct ler_path *path, struct ler_route *route);

/**
 * ler_path_lsp_name() - name an LSP
 * @key: of kind LSP or LSP_NAME
 * @buffer: LER_NAME_SIZE bytes
 *
 * Context: Any.
 * Return: the name.
 */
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

/* For net.c, and for the worker that follows routes. */
extern const struct ler_table_type ler_path_type;
int ler_paths_compile(struct ler_txn *txn);
void ler_paths_finish(struct ler_txn *txn, bool committed);

/**
 * ler_paths_settle() - report the changes of state of unsettled paths
 * @ln: the namespace
 *
 * Context: Under ln->lock. May sleep.
 */
void ler_paths_settle(struct ler_net *ln);

int ler_fwd_compile(struct ler_txn *txn, struct ler_path *path,
		    struct ler_hop_spec *hops);

/**
 * ler_paths_shut_down() - let go of all that the versions of paths hold
 * @ln: a namespace that is ending
 *
 * Call it before destroying rows. Two paths that back each other up would else
 * stay for ever, and a long chain of them would be freed by recursion.
 *
 * Context: may sleep, and takes ln->lock.
 */
void ler_paths_shut_down(struct ler_net *ln);

/**
 * ler_fwd_alloc() - start a compiled path
 * @path: the path
 * @hops: how many it has room for
 *
 * Context: ler_path_ops.build, under ln->lock. May sleep.
 * Return: it, or an ERR_PTR.
 */
struct ler_fwd *ler_fwd_alloc(struct ler_path *path, int hops);

/**
 * ler_fwd_add_hop() - add a next hop
 * @txn: the transaction
 * @fwd: the compiled path
 * @spec: its interface and neighbour
 * @on_link: false if IP takes packets there
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: the hop, whose NHLFE the caller fills in, or an ERR_PTR.
 */
struct ler_hop *ler_fwd_add_hop(struct ler_txn *txn, struct ler_fwd *fwd,
				const struct ler_hop_spec *spec, bool on_link);

/**
 * ler_fwd_lead_to() - have a compiled path refer to another path
 * @fwd: the compiled path
 * @member: the pointer in @fwd
 * @path: may be NULL
 *
 * Context: Under ln->lock.
 */
void ler_fwd_lead_to(struct ler_fwd *fwd, struct ler_path **member,
		     struct ler_path *path);

void ler_fwd_detach(struct ler_fwd *fwd);

/**
 * ler_fwd_discard() - free a compiled path that was never published
 * @fwd: the compiled path
 *
 * Context: Under ln->lock.
 */
void ler_fwd_discard(struct ler_fwd *fwd);

/* In any context. */
void ler_hop_drop_dsts(struct ler_hop *hop);

/**
 * ler_target_get() - read a target, and hold its path
 * @txn: the transaction
 * @nest: the attribute, or NULL
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: the path, NULL if it names none, or an ERR_PTR.
 */
struct ler_path *ler_target_get(struct ler_txn *txn, const struct nlattr *nest);

/**
 * ler_target_put() - report a target
 * @skb: the message
 * @type: the attribute's type
 * @path: the path
 *
 * Context: Under ln->lock.
 * Return: 0, or -EMSGSIZE.
 */
int ler_target_put(struct sk_buff *skb, int type, const struct ler_path *path);

/**
 * ler_target_print() - print a target
 * @seq: the file
 * @path: the path
 *
 * Context: Under ln->lock.
 */
void ler_target_print(struct seq_file *seq, const struct ler_path *path);

/* net.c */
extern const struct ler_subsys ler_path_subsys;

/**
 * ler_paths_add_table() - say which rows make a family of paths
 * @ln: the namespace, which is beginning
 * @family: the family
 * @ops: how to compile and print those paths
 * @rows: their table
 *
 * Context: Process context. Takes ln->lock, as procfs may be read already.
 */
void ler_paths_add_table(struct ler_net *ln, enum ler_path_family family,
			 const struct ler_path_ops *ops,
			 struct ler_table *rows);

/**
 * ler_path_print_state() - end a line of ler_path_ops.print
 * @seq: the file
 * @oper: the state
 * @on_backup: whether the backup carries the traffic
 * @sent: the counts
 *
 * Context: Under ln->lock.
 */
void ler_path_print_state(struct seq_file *seq, enum ler_oper oper,
			  bool on_backup, const struct ler_count *sent);

#endif
