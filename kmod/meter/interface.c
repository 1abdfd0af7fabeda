// SPDX-License-Identifier: GPL-2.0
/* Metered interfaces. */
#include "kmod/meter/meter.h"

bool ler_meter_ifs_any(struct ler_meter_net *meter, bool routed_only)
{
	const struct ler_meter_if *row;

	ler_meter_for_each(row, &meter->interfaces)
		if (row->sample &&
		    (!routed_only || row->mode == LER_METER_MODE_ROUTED))
			return true;
	return false;
}

static void point_release(struct ler_version *version)
{
	kfree(container_of(version, struct ler_meter_point, version));
}

static int publish(struct ler_txn *txn, struct ler_port *port)
{
	const struct ler_meter_point *old =
		(void *)ler_slot_current(&port->meter);
	struct ler_meter_point new = { .version.release = point_release };
	const struct ler_meter_if *row;
	struct ler_meter_point *point;

	row = rb_entry_safe(ler_table_find(&txn->ln->meter->interfaces,
					   port->name),
			    struct ler_meter_if, node);
	if (row) {
		new.fates = row->fates;
		new.sample = row->sample;
		new.tap = row->mode == LER_METER_MODE_TAP;
	}
	if (old ? old->fates == new.fates && old->sample == new.sample &&
			    old->tap == new.tap :
		  !row)
		return 0;

	point = kmemdup(&new, sizeof(new), LER_GFP);
	if (!point)
		return -ENOMEM;
	return ler_txn_publish(txn, &port->meter, &point->version);
}

int ler_meter_ifs_publish(struct ler_txn *txn)
{
	struct ler_port *port;
	int err;

	ler_meter_for_each(port, &txn->ln->ports) {
		err = publish(txn, port);
		if (err)
			return err;
		cond_resched();
	}
	return 0;
}

static void row_free_rcu(struct rcu_head *rcu)
{
	struct ler_meter_if *row = container_of(rcu, struct ler_meter_if, rcu);

	free_percpu(row->fates);
	kfree(row);
}

static void row_free(struct rb_node *node)
{
	struct ler_meter_if *row = rb_entry(node, struct ler_meter_if, node);

	ler_tap_update(row, false);
	ler_port_put(row->port);
	call_rcu(&row->rcu, row_free_rcu);
}

static void parse_key(struct nlattr **tb, void *key)
{
	ler_get_string(tb[LER_A_METER_IF_NAME], key, IFNAMSIZ);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *node)
{
	const struct ler_meter_if *row =
		rb_entry(node, struct ler_meter_if, node);

	return nla_put_string(skb, LER_A_METER_IF_NAME, row->name) ||
	       nla_put_u8(skb, LER_A_METER_IF_MODE, row->mode) ||
	       nla_put_u32(skb, LER_A_METER_IF_SAMPLE, row->sample) ||
	       ler_port_put_ifindex(skb, LER_A_METER_IF_IFINDEX, row->port) ||
	       ler_fates_put(skb, LER_A_METER_IF_SEEN, row->fates);
}

const struct ler_table_type ler_meter_if_type = {
	.key_len = IFNAMSIZ,
	.max_rows = LER_METER_IF_COUNT_MAX,
	.full = "at most " __stringify(
		LER_METER_IF_COUNT_MAX) " interfaces can be metered",
	.free = row_free,
	.cmd = LER_CMD_METER_IF_GET,
	.limit_attr = LER_A_METER_IF_LIMIT,
	.origin_attr = LER_A_METER_IF_ORIGIN,
	.missing = "the meter has no row for this interface",
	.exists = "the meter has a row for this interface",
	.parse_key = parse_key,
	.fill = fill,
};

static int attach(struct ler_txn *txn, struct ler_meter_if *row)
{
	struct ler_port *port = ler_port_get(txn, row->name);

	if (IS_ERR(port))
		return PTR_ERR(port);
	row->port = port;
	row->fates = ler_alloc_percpu(struct ler_fates);
	return row->fates ? 0 : -ENOMEM;
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *table = &txn->ln->meter->interfaces;
	struct ler_meter_if *row;
	int err;

	row = ler_meter_row(txn, table, tb, verb, sizeof(*row));
	if (IS_ERR(row))
		return PTR_ERR(row);
	ler_txn_note(txn, LER_TABLE_ID_METER_IF, verb, 0, row->name);
	if (verb == LER_VERB_DEL)
		return ler_table_remove(txn, table, &row->node);

	err = verb == LER_VERB_ADD ?
		      attach(txn, row) :
		      ler_txn_save(txn, &row->conf, sizeof(row->conf));
	if (err)
		return err;
	row->mode = ler_get_u8(tb[LER_A_METER_IF_MODE], LER_METER_MODE_ROUTED);
	row->sample = ler_get_u32(tb[LER_A_METER_IF_SAMPLE], 1);
	return 0;
}

LER_NL_CHANGE_HANDLERS(meter_if)
LER_NL_GET_HANDLERS(meter_if, meter->interfaces)
