/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rows of RFC 3813 and RFC 3812. A change replaces a row, and rows name
 * each other by key, so any of them may be missing. All under ln->lock.
 */
#ifndef LER_LSP_H
#define LER_LSP_H

#include "kmod/path/color.h"
#include "kmod/path/fib.h"

struct ler_segment {
	struct rb_node node;
	struct ler_index index;
	struct ler_row_meta meta;
	bool no_push;
	u32 label;
	struct ler_via via;
	struct ler_port *port;
	struct ler_perf *perf;
};

struct ler_label_key {
	struct ler_index stack;
	__be32 position;
} __packed;

struct ler_label {
	struct rb_node node;
	struct ler_label_key key;
	struct ler_row_meta meta;
	u32 label;
};

/* An index on cross-connects by something that they use. */
struct ler_xc_use {
	struct rb_node node;
	struct ler_index used;
	struct ler_xc_key by;
};

struct ler_xc {
	struct rb_node node;
	struct ler_xc_key key;
	struct ler_row_meta meta;
	u8 admin;
	bool up; /* as last announced */
	u8 lsp_id_len;
	u8 lsp_id[6];
	u16 weight; /* 0 if none was given */
	struct ler_xc_use segment;
	struct ler_xc_use stack;
};

/* The cross-connects of one index, or a followed route. */
struct ler_lsp {
	struct rb_node node;
	char name[LER_NAME_SIZE];
	struct rb_node by_index;
	struct ler_index index;
	struct rb_node as_follower; /* if it follows a route */
	struct ler_index follower_key; /* the index again */
	struct ler_push_options options;
	bool drop_on_down;
	u8 admin; /* of a follower; cross-connects have their own */
	bool up; /* this and on_backup as last announced */
	bool on_backup;
	struct ler_path *path;
	struct ler_path *backup;
	struct ler_perf *perf; /* what its out-segments do not count */

	struct ler_followed follow; /* unless it has no address */
	bool require_label;
	struct ler_colored *colored; /* or NULL */

	u8 descr_len;
	u8 descr[];
};

struct ler_tunnel_history {
	u64 first_up;
	u64 up_since; /* 0 while down */
	u64 up_time; /* before that */
	u64 path_changed;
	u32 transitions;
	u32 path_changes;
	u32 path_signature;
	bool on_backup;
};

struct ler_tunnel {
	struct rb_node node;
	struct ler_tunnel_key key;
	struct rb_node by_name;
	char name[LER_NAME_SIZE];
	struct ler_row_meta meta;
	u8 admin;
	u8 descr_len;
	u16 userdata_len;
	struct ler_path *path;
	struct ler_path *target;
	struct ler_perf *perf;
	struct ler_tunif *tunif;
	struct ler_tunnel_history history;
	u8 text[]; /* the description, then the userdata */
};

struct ler_lsp_net {
	struct ler_net *ln;
	struct ler_table lsps, lsps_by_index, followers;
	struct ler_table segments, labels;
	struct ler_table xcs, xcs_by_segment, xcs_by_stack;
	struct ler_table tunnels, tunnels_by_name;
	u32 tunnels_up;

	struct ler_table tunifs; /* this and the unused under ln->batch_lock */
	struct list_head unused_tunifs;
	struct list_head resized_tunifs;
	struct work_struct tunif_work;
};

static inline bool ler_lsp_follows(const struct ler_lsp *lsp)
{
	return lsp->follow.to.family;
}

static inline struct ler_xc_use *ler_xc_first_use(const struct ler_table *uses,
						  const struct ler_index *used)
{
	return rb_entry_safe(ler_table_first_of(uses, used, sizeof(*used)),
			     struct ler_xc_use, node);
}

static inline enum ler_oper ler_oper_of_admin(u8 admin)
{
	return admin == LER_ADMIN_TESTING ? LER_OPER_TESTING : LER_OPER_DOWN;
}

/* net.c */
extern const struct ler_subsys ler_lsp_subsys;

/* compile.c */
struct ler_fwd *ler_lsp_build(struct ler_txn *txn, struct ler_path *path,
			      struct ler_hop_spec *hops);
struct ler_fwd *ler_tunnel_build(struct ler_txn *txn, struct ler_path *path,
				 struct ler_hop_spec *hops);
void ler_nhlfe_init(struct ler_nhlfe *nhlfe, const struct ler_lsp *lsp,
		    const struct ler_hop_spec *spec);

/*
 * segment.c, label.c and xc.c. Writing adds a copy of @row or replaces the row
 * of that key; removing a row that is not there does nothing.
 */
extern const struct ler_table_type ler_segment_type;
struct ler_segment *ler_segment_find(struct ler_lsp_net *pn,
				     const struct ler_index *index);
int ler_segment_write(struct ler_txn *txn, const struct ler_segment *row,
		      const char *dev);
int ler_segment_remove(struct ler_txn *txn, const struct ler_index *index);

extern const struct ler_table_type ler_label_type;
int ler_label_write(struct ler_txn *txn, const struct ler_label *row);
int ler_stack_remove(struct ler_txn *txn, const struct ler_index *stack);
int ler_stack_read(struct ler_lsp_net *pn, const struct ler_index *stack,
		   struct ler_labels *labels);

extern const struct ler_table_type ler_xc_type, ler_xc_use_type;
struct ler_xc *ler_xc_find(struct ler_lsp_net *pn,
			   const struct ler_xc_key *key);
int ler_xc_write(struct ler_txn *txn, const struct ler_xc *row);
int ler_xc_remove(struct ler_txn *txn, struct ler_xc *xc);
void ler_xc_touch_users(struct ler_lsp_net *pn, const struct ler_table *uses,
			const struct ler_index *used);
int ler_xc_read_hop(struct ler_lsp_net *pn, const struct ler_xc *xc,
		    struct ler_hop_spec *hop);
struct ler_state ler_xc_state(struct ler_lsp_net *pn, const struct ler_xc *xc);
void ler_xc_settle(struct ler_lsp_net *pn, struct ler_xc *xc);

/* The cross-connects of an index that start here, having no in-segment. */
struct ler_xc *ler_xc_first_head(struct ler_lsp_net *pn,
				 const struct ler_index *index);
struct ler_xc *ler_xc_next_head(struct ler_lsp_net *pn,
				const struct ler_xc *xc);

#define ler_for_each_head_xc(xc, pn, index)         \
	for (xc = ler_xc_first_head(pn, index); xc; \
	     xc = ler_xc_next_head(pn, xc))

/* lsp.c */
extern const struct ler_table_type ler_lsp_type, ler_lsp_index_type,
	ler_follower_type;

/**
 * ler_lsp_find() - find a path's row by its name
 * @pn: the tables
 * @name: zero-padded
 *
 * Context: Under ln->lock.
 * Return: the row, or NULL.
 */
struct ler_lsp *ler_lsp_find(struct ler_lsp_net *pn, const char *name);

struct ler_lsp *ler_lsp_find_index(struct ler_lsp_net *pn,
				   const struct ler_index *index);
u8 ler_lsp_admin(struct ler_lsp_net *pn, const struct ler_lsp *lsp);
int ler_lsp_admit_xc(struct ler_txn *txn, const struct ler_index *index);
int ler_lsp_prune(struct ler_txn *txn, const struct ler_index *index);

/* show.c */
int ler_lsp_fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row);
void ler_lsp_settle(struct ler_path *path);

struct ler_hop_report {
	struct ler_hop_spec spec;
	const struct ler_xc *xc; /* NULL for a followed hop */
	struct ler_perf *own_perf; /* of a followed hop; its path counts it too */
	const struct ler_port *port;
	struct ler_state state;
};

/* Calls @report for each hop until it returns an error. */
int ler_lsp_walk_hops(struct ler_lsp_net *pn, const struct ler_lsp *lsp,
		      int (*report)(void *ctx,
				    const struct ler_hop_report *hop),
		      void *ctx);
struct ler_state ler_lsp_state(const struct ler_lsp *lsp, bool *on_backup);

/* shorthand.c */
int ler_hops_write(struct ler_txn *txn, const struct ler_index *index,
		   u8 admin);
int ler_hops_set_admin(struct ler_txn *txn, const struct ler_index *index,
		       u8 admin);
int ler_hops_remove(struct ler_txn *txn, const struct ler_index *index);

/* tunnel.c */
extern const struct ler_table_type ler_tunnel_type, ler_tunnel_name_type;

/**
 * ler_tunnel_of() - find the tunnel that a key names
 * @pn: the tables
 * @key: the key
 *
 * Context: Under ln->lock.
 * Return: the row, or NULL.
 */
struct ler_tunnel *ler_tunnel_of(struct ler_lsp_net *pn,
				 const struct ler_path_key *key);

void ler_tunnel_settle(struct ler_path *path);

/* target.c and proc.c: members of struct ler_path_ops */
int ler_lsp_put_target(struct sk_buff *skb, const struct ler_path *path);
int ler_tunnel_put_target(struct sk_buff *skb, const struct ler_path *path);
void ler_lsp_print(struct seq_file *seq, struct rb_node *row);
void ler_tunnel_print(struct seq_file *seq, struct rb_node *row);

#endif
