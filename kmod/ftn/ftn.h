/* SPDX-License-Identifier: GPL-2.0 */
/* The rules of RFC 3814 and the lists that order them. All under ln->lock. */
#ifndef LER_FTN_H
#define LER_FTN_H

#include "kmod/classifier/cls.h"
#include "kmod/core/counter.h"
#include "kmod/core/ingress.h"
#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"
#include "kmod/ftn/extras.h"
#include "kmod/ftn/local.h"
#include "kmod/path/path.h"

enum ler_rule_address {
	LER_SRC_MIN,
	LER_SRC_MAX,
	LER_DST_MIN,
	LER_DST_MAX,
	LER_RULE_ADDRESSES,
};

/* What becomes of a packet that matches. */
struct ler_rule_action {
	struct ler_path *target;
	u8 kind; /* enum ler_action */
	u8 verdict; /* the enum ler_stat while there is no target */
	bool drop_on_missing;
	bool if_routed;
	bool needs_route; /* for that, or for a colour */
	bool has_extras;
	bool acts_by_extras; /* it polices, remarks or goes by colour */
	bool logs;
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
	u8 origin;
	u8 descr_len;
	u8 name_size; /* with the terminator, or 0 */
	/* If it has any. Then come four addresses, the description and the name. */
	struct ler_extras *extras[];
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
	u8 origin;
	bool was_cleared;
	u16 logged; /* see log.c */
	struct rb_node by_rule;
	__be32 rule_key[2]; /* the id, and the serial of the list */
	struct ler_list *list;
	struct ler_entry *entry; /* the last, if it has several */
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

/* That of a rule with extras, which may take a run of entries: see extras.h. */
struct ler_long_entry {
	struct ler_entry entry;
	struct ler_extras *extras;
	u8 piece; /* its place in the run */
};

struct ler_list_version {
	struct ler_version version;
	struct ler_cls_view *view; /* NULL if the list is empty */
};

struct ler_ftn_net {
	struct ler_slot any;
	struct ler_slot own; /* the list of LER_IIF_LOCAL */
	struct ler_locals locals;
	struct ler_net *ln;

	struct ler_table rules;
	struct ler_table names;
	struct ler_table cleared; /* see clear.c */
	struct ler_table lists;
	struct ler_table maps_by_rule;
	u32 serial;
	u32 order; /* each transaction that changes a list makes it anew */
	bool reordering; /* the running one has */
	struct list_head dirty;
	struct list_head unfolded; /* under ln->batch_lock */
	struct delayed_work fold_work;
	struct ler_ingress ingress;
	struct ler_ingress output;
};

static inline struct ler_extras *ler_rule_extras(const struct ler_rule *rule)
{
	return rule->action.has_extras ? rule->extras[0] : NULL;
}

static inline struct ler_long_entry *
ler_long_entry(const struct ler_entry *entry)
{
	return container_of(entry, struct ler_long_entry, entry);
}

static inline u8 ler_entry_piece(const struct ler_entry *entry)
{
	return entry->action.has_extras ? ler_long_entry(entry)->piece : 0;
}

static inline bool ler_list_is_own(const struct ler_list *list)
{
	return !list->port && list->iif[0];
}

static inline u8 *ler_rule_address(const struct ler_rule *rule,
				   enum ler_rule_address which)
{
	return (u8 *)&rule->extras[rule->action.has_extras] +
	       which * rule->address_len;
}

static inline u8 *ler_rule_descr(const struct ler_rule *rule)
{
	return ler_rule_address(rule, LER_RULE_ADDRESSES);
}

static inline char *ler_rule_name(const struct ler_rule *rule)
{
	return (char *)ler_rule_descr(rule) + rule->descr_len;
}

/* rule.c */
extern const struct ler_table_type ler_rule_type;
struct ler_rule *ler_rule_find(struct ler_ftn_net *fn, u32 id);
u32 ler_rule_free_id(struct ler_net *ln);

/* name.c. Adding and removing do nothing for a rule without a name. */
extern const struct ler_table_type ler_rule_name_type;
int ler_rule_name_add(struct ler_txn *txn, const struct ler_rule *rule,
		      const struct nlattr *attr);
int ler_rule_name_remove(struct ler_txn *txn, const struct ler_rule *rule);
u32 ler_rule_id_of(struct ler_ftn_net *fn, const struct nlattr *name);

/* clear.c */
extern const struct ler_table_type ler_cleared_type;
struct ler_count ler_map_cleared(const struct ler_map *map);
void ler_map_forget_cleared(const struct ler_map *map);

/* field.c: the box, in netlink, procfs and the classifier. */
struct ler_rule *ler_fields_get(struct ler_txn *txn, struct nlattr **tb,
				bool has_extras, size_t text_len);
int ler_fields_put(struct sk_buff *skb, const struct ler_rule *rule);
void ler_fields_print(struct seq_file *seq, const struct ler_rule *rule);
void ler_fields_compile(const struct ler_rule *rule, struct ler_match *match);
bool ler_field_is_blank(const struct ler_rule *rule, u8 bit);
struct ler_addr ler_addr_from_bytes(const u8 *bytes, size_t len);

/* residual.c: the same for the residual of a rule that has extras. */
unsigned int ler_residual_count(struct nlattr **tb);
int ler_residual_get(struct ler_txn *txn, struct nlattr **tb,
		     struct ler_rule *rule);
void ler_residual_free(struct ler_extras *extras);
int ler_residual_use_sets(struct ler_txn *txn, const struct ler_extras *extras,
			  int change);
int ler_residual_put(struct sk_buff *skb, const struct ler_extras *extras);
void ler_residual_print(struct seq_file *seq, const struct ler_extras *extras);
void ler_residual_compile(const struct ler_long_entry *entry,
			  struct ler_match *match);
/* From the attributes of ftn-match, for a packet that has its flags. */
void ler_residual_describe(struct nlattr **tb, struct ler_packet *pkt);
/* Under RCU. */
bool ler_residual_test(const struct ler_cls_entry *entry,
		       struct ler_packet *pkt);

/* action.c */
bool ler_action_needs_extras(struct nlattr **tb);
int ler_action_get(struct ler_txn *txn, struct nlattr **tb,
		   struct ler_rule *rule, const struct ler_rule *old);
int ler_action_put(struct sk_buff *skb, const struct ler_rule *rule);
void ler_action_print(struct seq_file *seq, const struct ler_rule *rule);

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
void ler_entry_free(struct ler_entry *entry);
int ler_map_put(struct sk_buff *skb, const struct ler_map *map);
int ler_map_attach(struct ler_txn *txn, const struct ler_rule *rule,
		   const struct nlattr *iif, const struct nlattr *after,
		   const struct nlattr *before, u8 storage);
int ler_maps_refresh(struct ler_txn *txn, const struct ler_rule *rule);
int ler_maps_remove(struct ler_txn *txn, const struct ler_rule *rule);

#define ler_for_each_map(map, fn, rule) \
	for (map = ler_map_first(fn, rule); map; map = ler_map_next(map))

/* steer.c and own.c: for forwarded packets, and for the router's own. */
extern const struct ler_ingress_ops ler_steer_ops, ler_own_ops;

/* log.c. Under RCU. */
void ler_log_match(struct ler_net *ln, struct ler_map *map, int ifindex,
		   const struct ler_packet *pkt);

/* probe.c: the packet of ftn-match and trace, with its details. */
int ler_probe_describe(struct genl_info *info, struct ler_packet *pkt);
int ler_probe_put_rule(struct sk_buff *skb, struct ler_net *ln, u32 id);

/* proc.c */
int ler_ftn_proc_init(struct ler_net *ln);

#endif
