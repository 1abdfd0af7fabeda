// SPDX-License-Identifier: GPL-2.0
/* The places of rules in lists. The classifier keeps their order. */
#include "kmod/core/origin.h"
#include "kmod/ftn/ftn.h"

/* Where a dump is. */
struct position {
	char iif[IFNAMSIZ];
	u32 id;
	bool one_list;
	bool in_order;
};

static struct ler_map *to_map(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_map, node);
}

static struct ler_map *to_map_by_rule(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_map, by_rule);
}

static struct ler_map *find(const struct ler_list *list, u32 id)
{
	__be32 key = htonl(id);

	return list ? to_map(ler_table_find(&list->maps, &key)) : NULL;
}

struct ler_map *ler_map_first(struct ler_ftn_net *fn,
			      const struct ler_rule *rule)
{
	return to_map_by_rule(ler_table_first_of(&fn->maps_by_rule, &rule->id,
						 sizeof(rule->id)));
}

struct ler_map *ler_map_next(const struct ler_map *map)
{
	return to_map_by_rule(
		ler_table_next_of(&map->list->ln->ftn->maps_by_rule,
				  &map->by_rule, sizeof(map->id)));
}

static struct ler_cls_entry *first_piece(const struct ler_map *map)
{
	struct ler_cls_entry *at = &map->entry->cls;

	for (u8 piece = ler_entry_piece(map->entry); piece; piece--)
		at = ler_cls_prev(map->list->cls, at);
	return at;
}

/* The place behind or before @map in matching order. NULL stands for the ends. */
static struct ler_map *step(const struct ler_list *list,
			    const struct ler_map *map, bool next)
{
	const struct ler_order_note *note = map ? &map->committed : &list->ends;
	struct ler_cls_entry *at;

	if (note->order == list->ln->ftn->order)
		return find(list, note->id[next]);
	if (next)
		at = ler_cls_next(list->cls, map ? &map->entry->cls : NULL);
	else
		at = ler_cls_prev(list->cls, map ? first_piece(map) : NULL);
	return at ? container_of(at, struct ler_entry, cls)->map : NULL;
}

u32 ler_map_neighbour(const struct ler_list *list, const struct ler_map *map,
		      bool next)
{
	map = step(list, map, next);
	return map ? ntohl(map->id) : 0;
}

static void note_neighbours(struct ler_list *list, struct ler_map *map)
{
	struct ler_order_note *note = map ? &map->committed : &list->ends;
	u32 committed = list->ln->ftn->order - 1;

	if (note->order == committed)
		return;
	note->id[false] = ler_map_neighbour(list, map, false);
	note->id[true] = ler_map_neighbour(list, map, true);
	note->order = committed;
}

/* A rule is about to come or go right behind @after, or at the head. */
static int open_gap(struct ler_txn *txn, struct ler_list *list,
		    struct ler_map *after)
{
	struct ler_ftn_net *fn = txn->ln->ftn;

	if (!fn->reordering) {
		if (ler_txn_save(txn, &fn->order, sizeof(fn->order)))
			return -ENOMEM;
		fn->order++;
		fn->reordering = true;
	}
	ler_list_mark(list);
	note_neighbours(list, after);
	note_neighbours(list, step(list, after, true));
	return 0;
}

/* @map is about to leave its place. */
static int leave_place(struct ler_txn *txn, struct ler_map *map)
{
	return open_gap(txn, map->list, step(map->list, map, false)) ?:
		       open_gap(txn, map->list, map);
}

static void map_free_rcu(struct rcu_head *rcu)
{
	struct ler_map *map = container_of(rcu, struct ler_map, rcu);

	ler_counter_destroy(&map->matched);
	kfree(map);
}

static void map_free(struct rb_node *row)
{
	ler_map_forget_cleared(to_map(row));
	call_rcu(&to_map(row)->rcu, map_free_rcu);
}

static void restore_entry(void *map, void *entry)
{
	((struct ler_map *)map)->entry = entry;
}

static struct ler_entry *entry_alloc(const struct ler_rule *rule, u8 piece)
{
	struct ler_long_entry *entry;

	if (!rule->action.has_extras)
		return kzalloc(sizeof(struct ler_entry), LER_GFP);
	entry = kzalloc(sizeof(*entry), LER_GFP);
	if (!entry)
		return NULL;
	entry->extras = ler_rule_extras(rule);
	refcount_inc(&entry->extras->refs);
	entry->piece = piece;
	return &entry->entry;
}

void ler_entry_free(struct ler_entry *entry)
{
	if (entry->action.has_extras)
		ler_extras_put(ler_long_entry(entry)->extras);
	kfree(entry);
}

/* Gives @map the run of entries that @rule takes, behind @after or first. */
static int insert_entries(struct ler_txn *txn, struct ler_map *map,
			  const struct ler_rule *rule, struct ler_entry *after)
{
	for (int i = 0; i < ler_extras_pieces(ler_rule_extras(rule)); i++) {
		struct ler_entry *entry = entry_alloc(rule, i);

		if (!entry)
			return -ENOMEM;
		entry->rule = rule;
		entry->map = map;
		entry->action = rule->action;
		if (ler_cls_insert(map->list->cls, &entry->cls,
				   after ? &after->cls : NULL)) {
			ler_entry_free(entry);
			return ler_refuse(
				txn, NULL, -ENOSPC,
				"the rules of this interface have too many ranges in their lists");
		}
		after = entry;
	}
	map->entry = after;
	return 0;
}

static int remove_entries(struct ler_cls *cls, struct ler_entry *last)
{
	int err = 0;

	for (u8 piece = ler_entry_piece(last); piece && !err; piece--)
		err = ler_cls_remove(cls, ler_cls_prev(cls, &last->cls));
	return err ?: ler_cls_remove(cls, &last->cls);
}

/* Enter @rule behind @after, or first, and drop the map's former entries. */
static int place(struct ler_txn *txn, struct ler_map *map,
		 const struct ler_rule *rule, struct ler_map *after)
{
	struct ler_entry *old = map->entry;
	int err;

	err = open_gap(txn, map->list, after);
	if (!err && old)
		err = leave_place(txn, map) ?:
			      ler_txn_defer(txn, NULL, restore_entry, map, old);
	if (!err)
		err = insert_entries(txn, map, rule,
				     after ? after->entry : NULL);
	return old && !err ? remove_entries(map->list->cls, old) : err;
}

/* What a rule with this position goes behind: NULL for the head, or an ERR_PTR. */
static struct ler_map *find_position(struct ler_txn *txn,
				     const struct ler_list *list, u32 id,
				     const struct nlattr *after,
				     const struct nlattr *before)
{
	const struct nlattr *attr = after ?: before;
	u32 other = ler_get_u32(attr, 0);
	struct ler_map *map = other ? find(list, other) : NULL;
	int err = 0;

	if (after && before)
		err = ler_refuse(
			txn, before, -EINVAL,
			"a rule goes after one rule or before one, not both");
	else if (other && !map && after)
		err = ler_refuse(
			txn, attr, -ENOENT,
			"the rule to go after is not on this interface's list");
	else if (other && !map)
		err = ler_refuse(
			txn, attr, -ENOENT,
			"the rule to go before is not on this interface's list");
	else if (other == id && after)
		err = ler_refuse(txn, attr, -EINVAL,
				 "a rule cannot go after itself");
	else if (other == id)
		err = ler_refuse(txn, attr, -EINVAL,
				 "a rule cannot go before itself");
	if (err)
		return ERR_PTR(err);
	return after ? map : step(list, map, false);
}

static void note(struct ler_txn *txn, const struct ler_map *map,
		 enum ler_verb verb)
{
	ler_txn_note(txn, LER_TABLE_ID_MAP, verb, ntohl(map->id),
		     map->list->iif);
}

int ler_map_attach(struct ler_txn *txn, const struct ler_rule *rule,
		   const struct nlattr *iif, const struct nlattr *after,
		   const struct nlattr *before, u8 storage)
{
	char name[IFNAMSIZ] = {};
	struct ler_map *map, *prev;
	struct ler_list *list;
	int err;

	ler_get_string(iif, name, sizeof(name));
	list = ler_list_get(txn, name);
	if (IS_ERR(list))
		return PTR_ERR(list);
	err = PTR_ERR_OR_ZERO(
		ler_table_subject(txn, &list->maps, &rule->id, LER_VERB_ADD));
	if (err)
		return err;
	prev = find_position(txn, list, ntohl(rule->id), after, before);
	if (IS_ERR(prev))
		return PTR_ERR(prev);

	map = kzalloc(sizeof(*map), LER_GFP);
	if (!map)
		return -ENOMEM;
	map->id = rule->id;
	map->rule_key[0] = rule->id;
	map->rule_key[1] = htonl(list->serial);
	map->list = list;
	map->storage = storage;
	map->created = txn->now;
	note(txn, map, LER_VERB_ADD);
	return ler_table_insert(txn, &list->maps, &map->node) ?:
		       ler_table_insert(txn, &txn->ln->ftn->maps_by_rule, &map->by_rule) ?:
		       place(txn, map, rule, prev);
}

static int detach(struct ler_txn *txn, struct ler_map *map)
{
	struct ler_list *list = map->list;

	note(txn, map, LER_VERB_DEL);
	return leave_place(txn, map)			     ?:
		       remove_entries(list->cls, map->entry) ?:
		       ler_table_remove(txn, &txn->ln->ftn->maps_by_rule, &map->by_rule) ?:
		       ler_table_remove(txn, &list->maps, &map->node);
}

int ler_maps_refresh(struct ler_txn *txn, const struct ler_rule *rule)
{
	struct ler_map *map;
	int err;

	ler_for_each_map(map, txn->ln->ftn, rule) {
		err = place(txn, map, rule, map);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

int ler_maps_remove(struct ler_txn *txn, const struct ler_rule *rule)
{
	struct ler_map *map;
	int err = 0;

	while (!err && (map = ler_map_first(txn->ln->ftn, rule))) {
		err = detach(txn, map);
		cond_resched();
	}
	return err;
}

static int map_set(struct ler_txn *txn, struct nlattr **tb, struct ler_map *map,
		   const struct ler_rule *rule)
{
	const struct nlattr *before = tb[LER_A_MAP_BEFORE];
	const struct nlattr *after = tb[LER_A_MAP_AFTER];
	u8 storage = ler_get_u8(tb[LER_A_MAP_STORAGE], LER_STORAGE_VOLATILE);
	struct ler_map *prev;

	if (storage != map->storage &&
	    ler_txn_save(txn, &map->storage, sizeof(map->storage)))
		return -ENOMEM;
	map->storage = storage;
	note(txn, map, LER_VERB_SET);
	if (!after && !before)
		return 0;

	prev = find_position(txn, map->list, ntohl(map->id), after, before);
	if (IS_ERR(prev))
		return PTR_ERR(prev);
	return prev == map || prev == step(map->list, map, false) ?
		       0 :
		       place(txn, map, rule, prev);
}

static void parse_key(struct nlattr **tb, void *key)
{
	struct position *at = key;

	ler_get_string(tb[LER_A_MAP_IIF], at->iif, sizeof(at->iif));
	at->id = ler_get_u32(tb[LER_A_MAP_FTN], 0);
	at->one_list = tb[LER_A_MAP_IIF];
	at->in_order = tb[LER_A_MAP_IN_ORDER];
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_ftn_net *fn = txn->ln->ftn;
	const struct ler_rule *rule;
	struct position at = {};
	struct ler_map *map;

	parse_key(tb, &at);
	if (!tb[LER_A_MAP_IIF])
		return ler_refuse(
			txn, NULL, -EINVAL,
			"a place needs an interface name, which is empty for all");
	rule = ler_rule_find(fn, at.id);
	if (!rule)
		return ler_refuse(txn, tb[LER_A_MAP_FTN], -ENOENT,
				  "no such rule");
	if (verb == LER_VERB_ADD)
		return ler_origin_settle(txn, &ler_map_by_rule_type, NULL) ?:
			       ler_map_attach(txn, rule, tb[LER_A_MAP_IIF],
					      tb[LER_A_MAP_AFTER],
					      tb[LER_A_MAP_BEFORE],
					      ler_get_u8(tb[LER_A_MAP_STORAGE],
							 LER_STORAGE_VOLATILE));

	map = find(ler_list_find(fn, at.iif), at.id);
	if (!map)
		return ler_refuse(txn, tb[LER_A_MAP_FTN], -ENOENT,
				  "the rule is not on this interface's list");
	if (verb == LER_VERB_DEL)
		return detach(txn, map);
	return ler_origin_settle(txn, &ler_map_by_rule_type, &map->by_rule) ?:
		       map_set(txn, tb, map, rule);
}

LER_NL_CHANGE_HANDLERS(map)

int ler_map_put(struct sk_buff *skb, const struct ler_map *map)
{
	const struct ler_list *list = map->list;
	struct ler_count matched = ler_counter_now(&map->matched);
	struct ler_count cleared = ler_map_cleared(map);

	return nla_put_string(skb, LER_A_MAP_IIF, list->iif) ||
	       nla_put_u32(skb, LER_A_MAP_FTN, ntohl(map->id)) ||
	       nla_put_u32(skb, LER_A_MAP_AFTER,
			   ler_map_neighbour(list, map, false)) ||
	       nla_put_u32(skb, LER_A_MAP_BEFORE,
			   ler_map_neighbour(list, map, true)) ||
	       nla_put_u8(skb, LER_A_MAP_STORAGE, map->storage) ||
	       ler_port_put_ifindex(skb, LER_A_MAP_IFINDEX, list->port) ||
	       ler_put_u64(skb, LER_A_MAP_PACKETS, matched.packets) ||
	       ler_put_u64(skb, LER_A_MAP_OCTETS, matched.octets) ||
	       ler_put_cleared_count(skb, LER_A_MAP_CLEARED_PACKETS,
				     &cleared) ||
	       ler_put_u64(skb, LER_A_MAP_CREATED, map->created);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	return ler_map_put(skb, to_map_by_rule(row));
}

const struct ler_table_type ler_map_type = {
	.key_len = sizeof(__be32),
	.free = map_free,
	.exists = "the rule is on this interface's list already",
};

/* Netlink reads through this index, as it alone spans all lists. */
const struct ler_table_type ler_map_by_rule_type = {
	.key_len = sizeof_field(struct ler_map, rule_key),
	.max_rows = LER_MAP_COUNT_MAX,
	.full = "all lists together hold at most " __stringify(
		LER_MAP_COUNT_MAX) " rules",
	.cmd = LER_CMD_MAP_GET,
	.limit_attr = LER_A_MAP_LIMIT,
	.origin_attr = LER_A_MAP_ORIGIN,
	.origin_tag = LER_ORIGIN_TAG(struct ler_map, by_rule, origin),
	.missing = "the rule is not on this interface's list",
	.parse_key = parse_key,
	.fill = fill,
};

int ler_nl_map_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct position at = {};
	struct ler_map *map;
	int err;

	parse_key(info->attrs, &at);
	mutex_lock(&ln->lock);
	map = find(ler_list_find(ln->ftn, at.iif), at.id);
	err = ler_table_reply(&ln->ftn->maps_by_rule, info,
			      map ? &map->by_rule : NULL);
	mutex_unlock(&ln->lock);
	return err;
}

/* Returns true if the buffer is full, having noted where to go on. */
static bool dump_list(struct sk_buff *skb, struct netlink_callback *cb,
		      struct ler_cursor *cursor, const struct ler_list *list)
{
	struct position *at = (struct position *)cursor->key;
	__be32 key = htonl(at->id);
	struct ler_map *map;

	if (!at->in_order)
		map = to_map(ler_table_from(&list->maps, &key));
	else
		map = at->id ? find(list, at->id) : step(list, NULL, true);

	for (; map && cursor->left; cursor->left--) {
		if (ler_table_dump_row(&list->ln->ftn->maps_by_rule, skb, cb,
				       &map->by_rule)) {
			at->id = ntohl(map->id);
			return true;
		}
		map = at->in_order ?
			      step(list, map, true) :
			      to_map(ler_table_next(&list->maps, &map->node));
	}
	return false;
}

int ler_nl_map_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct ler_net *ln = ler_net(sock_net(cb->skb->sk));
	struct ler_cursor *cursor =
		ler_table_cursor(&ln->ftn->maps_by_rule, cb);
	struct position *at;
	struct rb_node *row;
	bool full = false;

	if (!cursor)
		return -ENOMEM;
	if (cursor->done)
		return 0;
	at = (struct position *)cursor->key;

	mutex_lock(&ln->lock);
	cb->seq = ln->generation;
	row = ler_table_from(&ln->ftn->lists, at->iif);
	for (; row && cursor->left && !full;
	     row = ler_table_next(&ln->ftn->lists, row)) {
		const struct ler_list *list =
			rb_entry(row, struct ler_list, node);

		if (strcmp(list->iif, at->iif)) {
			if (at->one_list)
				break;
			memcpy(at->iif, list->iif, sizeof(at->iif));
			at->id = 0;
		}
		full = dump_list(skb, cb, cursor, list);
	}
	mutex_unlock(&ln->lock);

	cursor->done = !full;
	return full ? skb->len : 0;
}
