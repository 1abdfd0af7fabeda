// SPDX-License-Identifier: GPL-2.0
/* Readers, and what each has collected. */
#include "kmod/meter/meter.h"

/* reader->acked holds blocks of so many entries, by flow index. */
#define BLOCK_ENTRIES (SZ_4K / sizeof(struct ler_acked))

struct ler_reader *ler_reader_find(struct ler_meter_net *meter, u32 id)
{
	__be32 key = htonl(id);

	return rb_entry_safe(ler_table_find(&meter->readers, &key),
			     struct ler_reader, node);
}

/* NULL if the reader has acknowledged nothing of this flow. */
const struct ler_acked *ler_reader_acked(struct ler_reader *reader,
					 const struct ler_flow *flow, u32 index)
{
	struct ler_acked *acked =
		xa_load(&reader->acked, index / BLOCK_ENTRIES);

	if (!acked)
		return NULL;
	acked += index % BLOCK_ENTRIES;
	return acked->first_time == flow->first_time ? acked : NULL;
}

bool ler_acked_covers(const struct ler_acked *acked,
		      const struct ler_flow_counts *counts)
{
	return acked &&
	       !memcmp(acked->counts.packets, counts->packets,
		       sizeof(counts->packets)) &&
	       !memcmp(acked->counts.octets, counts->octets,
		       sizeof(counts->octets));
}

bool ler_readers_have(struct ler_meter_net *meter, u8 ruleset,
		      const struct ler_flow *flow, u32 index,
		      const struct ler_flow_counts *counts)
{
	struct ler_reader *reader;

	ler_meter_for_each(reader, &meter->readers) {
		if (reader->disabled || reader->ruleset != ruleset)
			continue;
		if (reader->acks ?
			    !ler_acked_covers(ler_reader_acked(reader, flow,
							       index),
					      counts) :
			    counts->last_time >= reader->collected)
			return false;
	}
	return true;
}

static bool is_overdue(const struct ler_reader *reader, u64 now)
{
	return !reader->disabled && reader->timeout &&
	       now - reader->last_contact > (u64)reader->timeout * NSEC_PER_SEC;
}

bool ler_readers_overdue(struct ler_meter_net *meter)
{
	const struct ler_reader *reader;
	u64 now = ktime_get_ns();

	ler_meter_for_each(reader, &meter->readers)
		if (is_overdue(reader, now))
			return true;
	return false;
}

int ler_readers_expire(struct ler_txn *txn, void *unused)
{
	struct ler_table *table = &txn->ln->meter->readers;
	struct rb_node *row, *next;
	int err = 0;

	for (row = ler_table_first(table); row && !err; row = next) {
		struct ler_reader *reader =
			rb_entry(row, struct ler_reader, node);

		next = ler_table_next(table, row);
		if (!is_overdue(reader, txn->now))
			continue;
		ler_txn_note(txn, LER_TABLE_ID_READER, LER_VERB_DEL,
			     ntohl(reader->key), NULL);
		err = ler_table_remove(txn, table, row);
	}
	return err;
}

static void reader_free(struct rb_node *row)
{
	struct ler_reader *reader = rb_entry(row, struct ler_reader, node);
	struct ler_acked *block;
	unsigned long index;

	/* A row that never got into the table has no array yet. */
	if (!xa_empty(&reader->acked)) {
		xa_for_each(&reader->acked, index, block) {
			kfree(block);
			cond_resched();
		}
		xa_destroy(&reader->acked);
	}
	kfree(reader);
}

static void parse_key(struct nlattr **tb, void *key)
{
	*(__be32 *)key = htonl(ler_get_u32(tb[LER_A_READER_ID], 0));
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_reader *reader =
		rb_entry(row, struct ler_reader, node);

	return nla_put_u32(skb, LER_A_READER_ID, ntohl(reader->key)) ||
	       nla_put_u32(skb, LER_A_READER_RULESET, reader->ruleset) ||
	       ler_meter_put_bytes(skb, LER_A_READER_OWNER, reader->owner) ||
	       nla_put_u32(skb, LER_A_READER_TIMEOUT, reader->timeout) ||
	       ler_put_flag(skb, LER_A_READER_DISABLED, reader->disabled) ||
	       ler_put_flag(skb, LER_A_READER_ACKS, reader->acks) ||
	       ler_meter_put_bytes(skb, LER_A_READER_USERDATA,
				   reader->userdata) ||
	       ler_put_u64(skb, LER_A_READER_LAST_TIME, reader->last_time) ||
	       ler_put_u64(skb, LER_A_READER_PREVIOUS_TIME,
			   reader->previous_time);
}

const struct ler_table_type ler_reader_type = {
	.key_len = sizeof(__be32),
	.max_rows = LER_READER_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_READER_COUNT_MAX) " readers",
	.free = reader_free,
	.cmd = LER_CMD_READER_GET,
	.limit_attr = LER_A_READER_LIMIT,
	.origin_attr = LER_A_READER_ORIGIN,
	.missing = "no such reader",
	.exists = "a reader with this number exists",
	.parse_key = parse_key,
	.fill = fill,
};

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	u32 ruleset = ler_get_u32(tb[LER_A_READER_RULESET], 0);
	struct ler_table *table = &txn->ln->meter->readers;
	u32 id = ler_get_u32(tb[LER_A_READER_ID], 0);
	struct ler_reader *reader;
	int err;

	if (!id)
		return ler_refuse(txn, tb[LER_A_READER_ID], -EINVAL,
				  "a reader needs a number from 1 up");
	reader = ler_meter_row(txn, table, tb, verb, sizeof(*reader));
	if (IS_ERR(reader))
		return PTR_ERR(reader);
	ler_txn_note(txn, LER_TABLE_ID_READER, verb, id, NULL);
	if (verb == LER_VERB_DEL)
		return ler_table_remove(txn, table, &reader->node);
	if (verb == LER_VERB_ADD)
		xa_init_flags(&reader->acked, XA_FLAGS_ACCOUNT);

	err = ler_txn_save(txn, &reader->conf, sizeof(reader->conf));
	if (err)
		return err;
	if (ruleset != reader->ruleset) {
		reader->last_time = 0;
		reader->previous_time = 0;
		reader->collected = 0;
	}
	ler_meter_get_bytes(reader->owner, tb[LER_A_READER_OWNER]);
	ler_meter_get_bytes(reader->userdata, tb[LER_A_READER_USERDATA]);
	reader->ruleset = ruleset;
	reader->timeout = ler_get_u32(tb[LER_A_READER_TIMEOUT], 0);
	reader->disabled = tb[LER_A_READER_DISABLED];
	reader->acks = tb[LER_A_READER_ACKS];
	reader->last_contact = txn->now;
	return 0;
}

LER_NL_CHANGE_HANDLERS(reader)
LER_NL_GET_HANDLERS(reader, meter->readers)

static void collect(struct ler_meter_net *meter, struct ler_reader *reader,
		    bool done)
{
	reader->last_contact = ler_meter_now(meter);
	reader->collected = reader->last_time;
	if (!done) {
		reader->previous_time = reader->last_time;
		reader->last_time = reader->last_contact;
	}
	ler_sweep_schedule(meter, true);
}

int ler_nl_reader_collect_doit(struct sk_buff *skb, struct genl_info *info)
{
	u32 id = ler_get_u32(info->attrs[LER_A_READER_ID], 0);
	struct ler_net *ln = ler_net(genl_info_net(info));
	bool done = info->attrs[LER_A_READER_DONE];
	struct ler_reader *reader;
	struct sk_buff *reply;
	int err = -ENOENT;

	reply = ler_nl_new(info, LER_CMD_READER_COLLECT, GENLMSG_DEFAULT_SIZE);
	if (!reply)
		return -ENOMEM;
	mutex_lock(&ln->lock);
	reader = ler_reader_find(ln->meter, id);
	if (reader) {
		collect(ln->meter, reader, done);
		err = fill(reply, ln, &reader->node);
	} else {
		GENL_SET_ERR_MSG(info, "no such reader");
	}
	mutex_unlock(&ln->lock);

	/* Packets with an earlier stamp must be counted before the dump begins. */
	if (!err && !done)
		synchronize_net();
	return ler_nl_reply(reply, info, err);
}

static u64 get_u64(const struct nlattr *attr)
{
	return attr ? nla_get_u64(attr) : 0;
}

static struct ler_acked *entry_for(struct ler_reader *reader, u32 index)
{
	struct ler_acked *block =
		xa_load(&reader->acked, index / BLOCK_ENTRIES);

	if (!block) {
		block = kcalloc(BLOCK_ENTRIES, sizeof(*block), LER_GFP);
		if (!block ||
		    xa_err(xa_store(&reader->acked, index / BLOCK_ENTRIES,
				    block, LER_GFP))) {
			kfree(block);
			return NULL;
		}
	}
	return block + index % BLOCK_ENTRIES;
}

static int acknowledge(struct ler_meter_net *meter, struct ler_reader *reader,
		       const struct nlattr *nest, struct genl_info *info)
{
	struct ler_flow_table *table = ler_meter_table(meter);
	struct nlattr *tb[__LER_A_FLOW_ACK_COUNT];
	struct ler_acked said, *entry;
	struct ler_flow_counts counts;
	const struct ler_flow *flow;
	u32 index;

	/* The policy has been applied. */
	nla_parse_nested(tb, __LER_A_FLOW_ACK_LAST, nest, NULL, NULL);
	index = ler_get_u32(tb[LER_A_FLOW_ACK_INDEX], 0) - 1;
	said = (struct ler_acked){
		.first_time = get_u64(tb[LER_A_FLOW_ACK_FIRST_TIME]),
		.counts.last_time = get_u64(tb[LER_A_FLOW_ACK_LAST_TIME]),
		.counts.packets = { get_u64(tb[LER_A_FLOW_ACK_TO_PACKETS]),
				    get_u64(tb[LER_A_FLOW_ACK_FROM_PACKETS]) },
		.counts.octets = { get_u64(tb[LER_A_FLOW_ACK_TO_OCTETS]),
				   get_u64(tb[LER_A_FLOW_ACK_FROM_OCTETS]) },
	};
	flow = table ? ler_flow_next(table, 0, &index, index + 1) : NULL;
	if (!flow || flow->first_time != said.first_time)
		return 0;

	ler_flow_read(flow, &counts);
	for (int way = 0; way < 2; way++) {
		if (said.counts.packets[way] > counts.packets[way] ||
		    said.counts.octets[way] > counts.octets[way]) {
			NL_SET_ERR_MSG_ATTR(
				info->extack, nest,
				"the flow has not counted this much");
			return -ERANGE;
		}
	}
	entry = entry_for(reader, index);
	if (!entry)
		return -ENOMEM;
	*entry = said;
	return 0;
}

int ler_nl_flow_ack_doit(struct sk_buff *skb, struct genl_info *info)
{
	u32 id = ler_get_u32(info->attrs[LER_A_FLOW_READER], 0);
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct ler_reader *reader;
	const struct nlattr *attr;
	int left, err = 0;

	mutex_lock(&ln->lock);
	reader = ler_reader_find(ln->meter, id);
	if (!reader) {
		GENL_SET_ERR_MSG(info, "no such reader");
		err = -ENOENT;
	}
	nlmsg_for_each_attr(attr, info->nlhdr, GENL_HDRLEN, left) {
		if (!err && nla_type(attr) == LER_A_FLOW_ACKED)
			err = acknowledge(ln->meter, reader, attr, info);
		cond_resched();
	}
	mutex_unlock(&ln->lock);
	return err;
}
