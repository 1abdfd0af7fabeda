/* SPDX-License-Identifier: GPL-2.0 */
/* The rules of RFC 3814 and the lists that order them. All under ln->lock. */
#ifndef LER_FTN_H
#define LER_FTN_H

#include "kmod/classifier/cls.h"
#include "kmod/core/counter.h"
#include "kmod/core/ingress.h"
#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"
#include "kmod/ftn/local.h"
#include "kmod/path/path.h"

enum ler_rule_address {
	LER_SRC_MIN,
	LER_SRC_MAX,
	LER_DST_MIN,
	LER_DST_MAX,
	LER_RULE_ADDRESSES,
};

/* One comparison of a residual. */
struct ler_test {
	u32 value;
	u32 mask;
	u8 field; /* its place in the table of field.c */
};

/* What becomes of a packet that matches. */
struct ler_rule_action {
	struct ler_path *target;
	u8 kind; /* enum ler_action */
	bool drop_on_missing;
	bool if_routed;
};

/*
 * A rule as it was given: a box, a residual and an action. The box also keeps
 * the values of fields that it does not compare.
 */
struct ler_rule {
	struct rb_node node;
	__be32 id;
	u16 sport[2], dport[2];
	u8 fields; /* those of the box that are compared */
	u8 proto;
	u8 dscp;
	u8 address_len; /* 0, 4 or 16 */
	struct ler_rule_action action;
	u8 given; /* a bit for each enum ler_rule_address */
	u8 storage;
	bool disabled;
	u8 descr_len;
	u8 test_count;
	struct ler_test tests[]; /* then four addresses, then the description */
};

/*
 * The classifier keeps only the order that a transaction has made. So before
 * that gives a rule another neighbour, the committed ones are noted here. The
 * note counts while its @order is that of the namespace.
 */
struct ler_order_note {
	u32 order;
	u32 id[2]; /* before it and behind it, or 0 */
};

struct ler_list {
	struct rb_node node;
	char iif[IFNAMSIZ]; /* empty for all interfaces */
	struct ler_net *ln;
	struct ler_port *port;
	struct ler_cls *cls;
	struct ler_table maps;
	u32 serial;
	struct ler_order_note ends;
	struct list_head dirty;
	struct list_head unfolded;
};

/* The place of a rule in a list. */
struct ler_map {
	union {
		struct rb_node node;
		struct rcu_head rcu;
	};
	__be32 id;
	u8 storage;
	struct rb_node by_rule;
	__be32 rule_key[2]; /* the id, and the serial of the list */
	struct ler_list *list;
	struct ler_entry *entry;
	u64 created;
	struct ler_counter matched;
	struct ler_order_note committed;
};

/* What the classifier finds. A changed rule gets new ones. */
struct ler_entry {
	struct ler_cls_entry cls;
	const struct ler_rule *rule; /* not for packets: it may go first */
	struct ler_map *map;
	struct ler_rule_action action;
};

/* That of a rule with a residual, which packets need a lasting copy of. */
struct ler_tested_entry {
	struct ler_entry entry;
	u8 test_count;
	struct ler_test tests[];
};

struct ler_list_version {
	struct ler_version version;
	struct ler_cls_view *view; /* NULL if the list is empty */
};

struct ler_ftn_net {
	struct ler_slot any;
	struct ler_locals locals;
	struct ler_net *ln;

	struct ler_table rules;
	struct ler_table lists;
	struct ler_table maps_by_rule;
	u32 serial;
	u32 order; /* each transaction that changes a list makes it anew */
	bool reordering; /* the running one has */
	struct list_head dirty;
	struct list_head unfolded; /* under ln->batch_lock */
	struct delayed_work fold_work;
	struct ler_ingress ingress;
};

static inline u8 *ler_rule_address(const struct ler_rule *rule,
				   enum ler_rule_address which)
{
	return (u8 *)&rule->tests[rule->test_count] + which * rule->address_len;
}

static inline u8 *ler_rule_descr(const struct ler_rule *rule)
{
	return ler_rule_address(rule, LER_RULE_ADDRESSES);
}

/* rule.c */
extern const struct ler_table_type ler_rule_type;
struct ler_rule *ler_rule_find(struct ler_ftn_net *fn, u32 id);
u32 ler_rule_free_id(struct ler_net *ln);

/* field.c: the box and the residual, in netlink, procfs and the classifier. */
struct ler_rule *ler_fields_get(struct ler_txn *txn, struct nlattr **tb,
				size_t descr_len);
int ler_fields_put(struct sk_buff *skb, const struct ler_rule *rule);
void ler_fields_print(struct seq_file *seq, const struct ler_rule *rule);
void ler_fields_compile(const struct ler_rule *rule, struct ler_match *match);
/* From the attributes of ftn-match. */
void ler_residual_describe(struct nlattr **tb, struct ler_packet *pkt);
/* Under RCU. */
bool ler_residual_test(const struct ler_cls_entry *entry,
		       const struct ler_packet *pkt);
struct ler_addr ler_addr_from_bytes(const u8 *bytes, size_t len);

/* list.c */
extern const struct ler_subsys ler_ftn_subsys;
struct ler_list *ler_list_find(struct ler_ftn_net *fn, const char *iif);
struct ler_list *ler_list_get(struct ler_txn *txn, const char *iif);
void ler_list_mark(struct ler_list *list);

/* map.c */
extern const struct ler_table_type ler_map_type, ler_map_by_rule_type;
struct ler_map *ler_map_first(struct ler_ftn_net *fn,
			      const struct ler_rule *rule);
struct ler_map *ler_map_next(const struct ler_map *map);
u32 ler_map_neighbour(const struct ler_list *list, const struct ler_map *map,
		      bool next);
int ler_map_put(struct sk_buff *skb, const struct ler_map *map);
int ler_map_attach(struct ler_txn *txn, const struct ler_rule *rule,
		   const struct nlattr *iif, const struct nlattr *after,
		   u8 storage);
int ler_maps_refresh(struct ler_txn *txn, const struct ler_rule *rule);
int ler_maps_remove(struct ler_txn *txn, const struct ler_rule *rule);

#define ler_for_each_map(map, fn, rule) \
	for (map = ler_map_first(fn, rule); map; map = ler_map_next(map))

/* steer.c */
int ler_steer_hook(struct ler_ftn_net *fn);
void ler_steer_unhook(struct ler_ftn_net *fn);

/* proc.c */
int ler_ftn_proc_init(struct ler_net *ln);

#endif
