// SPDX-License-Identifier: GPL-2.0
/*
 * Where the counters of places stood at the last ftn-clear. That is kept beside
 * them, as it would make each of millions half as large again.
 */
#include "kmod/ftn/ftn.h"

struct cleared {
	struct rb_node node;
	const struct ler_map *map;
	struct ler_count matched;
};

const struct ler_table_type ler_cleared_type = {
	.key_len = sizeof(struct ler_map *),
};

static struct ler_table *table_of(const struct ler_map *map)
{
	return &map->list->ln->ftn->cleared;
}

static struct cleared *find(const struct ler_map *map)
{
	if (!map->was_cleared)
		return NULL;
	return rb_entry(ler_table_find(table_of(map), &map), struct cleared,
			node);
}

struct ler_count ler_map_cleared(const struct ler_map *map)
{
	const struct cleared *cleared = find(map);

	return cleared ? cleared->matched : (struct ler_count){};
}

void ler_map_forget_cleared(const struct ler_map *map)
{
	struct cleared *cleared = find(map);

	if (cleared)
		ler_table_unlink(table_of(map), &cleared->node);
	kfree(cleared);
}

static int clear_map(struct ler_map *map)
{
	struct ler_count matched = ler_counter_now(&map->matched);
	struct cleared *cleared = find(map);

	if (!matched.packets)
		return 0;
	if (!cleared) {
		cleared = kmalloc(sizeof(*cleared), LER_GFP);
		if (!cleared)
			return -ENOMEM;
		cleared->map = map;
		ler_table_link(table_of(map), &cleared->node);
		map->was_cleared = true;
	}
	cleared->matched = matched;
	return 0;
}

static int clear(struct ler_net *ln, struct rb_node *row)
{
	const struct ler_rule *rule = rb_entry(row, struct ler_rule, node);
	struct ler_extras *extras = ler_rule_extras(rule);
	struct ler_map *map;

	ler_for_each_map(map, ln->ftn, rule) {
		if (clear_map(map))
			return -ENOMEM;
		cond_resched();
	}
	if (extras)
		ler_policer_clear(&extras->policer);
	return 0;
}

int ler_nl_ftn_clear_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	u32 id = ler_get_u32(info->attrs[LER_A_FTN_ID], 0);
	struct ler_rule *rule;
	int err = -ENOENT;

	if (!id)
		return ler_table_visit(ln, &ln->ftn->rules, clear);
	mutex_lock(&ln->lock);
	rule = ler_rule_find(ln->ftn, id);
	if (rule)
		err = clear(ln, &rule->node);
	else
		info->extack->_msg = ler_rule_type.missing;
	mutex_unlock(&ln->lock);
	return err;
}
