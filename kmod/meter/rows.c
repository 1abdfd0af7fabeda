// SPDX-License-Identifier: GPL-2.0
/* What the netlink handlers of the meter's tables have in common. */
#include "kmod/meter/rows.h"

void *ler_meter_row(struct ler_txn *txn, struct ler_table *table,
		    struct nlattr **tb, enum ler_verb verb, size_t size)
{
	u8 key[LER_KEY_MAX] __aligned(8) = {};
	struct rb_node *row;
	int err;

	table->type->parse_key(tb, key);
	row = ler_table_subject(txn, table, key, verb);
	if (row)
		return row;

	row = kzalloc(size, LER_GFP);
	if (!row)
		return ERR_PTR(-ENOMEM);
	memcpy(ler_row_key(row), key, table->type->key_len);
	err = ler_table_insert(txn, table, row);
	return err ? ERR_PTR(err) : row;
}

static void write_flag(void *flag, void *raised)
{
	WRITE_ONCE(*(bool *)flag, !!raised);
}

int ler_meter_set_at_commit(struct ler_txn *txn, bool *flag,
			    const struct nlattr *attr)
{
	if (!attr)
		return 0;
	return ler_txn_defer(txn, write_flag, NULL, flag,
			     nla_get_u8(attr) ? flag : NULL);
}

struct ler_meter_cursor *ler_meter_cursor(struct netlink_callback *cb,
					  const struct nlattr *ruleset,
					  const struct nlattr *index,
					  const struct nlattr *limit)
{
	struct ler_meter_cursor *at = (void *)cb->ctx;

	BUILD_BUG_ON(sizeof(*at) > sizeof(cb->ctx));
	if (!at->started)
		*at = (struct ler_meter_cursor){
			.ruleset = ler_get_u32(ruleset, 0),
			.index = ler_get_u32(index, 0) ?: 1,
			.left = ler_get_u32(limit, U32_MAX),
			.started = true,
		};
	return at;
}
