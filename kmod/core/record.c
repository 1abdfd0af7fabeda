// SPDX-License-Identifier: GPL-2.0
/* Rows that the kernel keeps for management agents and never reads. */
#include "kmod/core/netlink.h"
#include "kmod/core/origin.h"
#include "kmod/core/record.h"
#include "kmod/core/txn.h"

struct record_key {
	__be32 kind;
	u8 len;
	u8 bytes[LER_RECORD_KEY_LEN_MAX];
} __packed;

struct record {
	struct rb_node node;
	struct record_key key;
	u16 len;
	u8 value[];
};

static_assert(sizeof(struct record_key) <= LER_KEY_MAX);

static void record_free(struct rb_node *row)
{
	kfree(rb_entry(row, struct record, node));
}

static void parse_key(struct nlattr **tb, void *data)
{
	const struct nlattr *bytes = tb[LER_A_RECORD_KEY];
	struct record_key *key = data;

	key->kind = htonl(ler_get_u32(tb[LER_A_RECORD_KIND], 0));
	if (bytes)
		key->len = nla_memcpy(key->bytes, bytes, sizeof(key->bytes));
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct record *record = rb_entry(row, struct record, node);
	const struct record_key *key = &record->key;

	return nla_put_u32(skb, LER_A_RECORD_KIND, ntohl(key->kind)) ||
	       nla_put(skb, LER_A_RECORD_KEY, key->len, key->bytes) ||
	       nla_put(skb, LER_A_RECORD_VALUE, record->len, record->value);
}

static const struct ler_table_type record_type = {
	.key_len = sizeof(struct record_key),
	.max_rows = LER_SEGMENT_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_SEGMENT_COUNT_MAX) " records",
	.free = record_free,
	.cmd = LER_CMD_RECORD_GET,
	.limit_attr = LER_A_RECORD_LIMIT,
	.origin_attr = LER_A_RECORD_ORIGIN,
	.missing = "no such record",
	.exists = "this record exists",
	.parse_key = parse_key,
	.fill = fill,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	const struct nlattr *value = tb[LER_A_RECORD_VALUE];
	struct ler_table *table = &txn->ln->records;
	int len = value ? nla_len(value) : 0;
	struct record_key key = {};
	struct record *record;
	struct rb_node *old;

	parse_key(tb, &key);
	old = ler_table_subject(txn, table, &key, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	ler_txn_note(txn, LER_TABLE_ID_RECORD, verb, ntohl(key.kind), NULL);
	if (verb == LER_VERB_DEL)
		return ler_table_remove(txn, table, old);

	record = kmalloc(struct_size(record, value, len), LER_GFP);
	if (!record)
		return -ENOMEM;
	record->key = key;
	record->len = value ? nla_memcpy(record->value, value, len) : 0;
	return ler_table_replace(txn, table, old, &record->node);
}

LER_NL_CHANGE_HANDLERS(record)
LER_NL_GET_HANDLERS(record, records)

static int net_init(struct ler_net *ln)
{
	ler_table_init(&ln->records, &record_type);
	ler_origin_net_init(ln);
	return 0;
}

static void net_exit(struct ler_net *ln)
{
	ler_table_destroy(&ln->records);
	ler_origin_net_exit(ln);
}

static int rows(struct ler_net *ln, u32 table_id)
{
	return table_id == LER_TABLE_ID_RECORD ? ln->records.count : -ENOENT;
}

const struct ler_subsys ler_record_subsys = {
	.net_init = net_init,
	.net_exit = net_exit,
	.rows = rows,
};
