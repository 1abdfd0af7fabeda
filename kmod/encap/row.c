// SPDX-License-Identifier: GPL-2.0
/* Adding, changing, deleting and reporting encapsulations. */
#include "kmod/encap/encap.h"
#include "kmod/path/output.h"

static const struct ler_table_type id_type = {
	.key_len = sizeof(u32) + LER_NAME_SIZE,
};

static const struct ler_table_type listing_type = {
	.key_len = sizeof(struct ler_endpoint_key) + LER_NAME_SIZE,
};

static struct ler_encap_row *to_row(struct rb_node *node)
{
	return rb_entry_safe(node, struct ler_encap_row, node);
}

struct ler_encap_row *ler_encap_find(struct ler_net *ln, const char *name)
{
	return to_row(ler_table_find(&ln->encap->rows, name));
}

struct ler_encap_row *ler_encap_find_id(struct ler_net *ln, u32 id)
{
	return rb_entry_safe(ler_table_first_of(&ln->encap->by_id, &id,
						sizeof(id)),
			     struct ler_encap_row, by_id);
}

static void row_free(struct rb_node *node)
{
	struct ler_encap_row *row = to_row(node);

	ler_path_put(row->id_path);
	ler_path_put(row->path);
	ler_perf_put(row->perf);
	ler_wrap_put(row->wrap);
	kfree(row);
}

static int put_way(struct sk_buff *skb, const struct ler_encap_row *row)
{
	const struct ler_fwd *fwd = ler_path_current(row->path);
	const struct ler_hop *first = NULL;
	unsigned int mtu = U16_MAX;

	rcu_read_lock();
	for (int i = fwd->hop_count; i--;) {
		const struct ler_hop *hop = &fwd->hops[i];
		const struct net_device *dev = ler_hop_usable_dev(hop);

		if (!dev)
			continue;
		first = hop;
		mtu = min(mtu, ler_wrap_mtu(&hop->nhlfe, dev, false,
					    (struct ler_route_id){}));
	}
	rcu_read_unlock();

	return nla_put_u8(skb, LER_A_ENCAP_OPER, ler_fwd_oper(fwd)) ||
	       ler_put_flag(skb, LER_A_ENCAP_LOOPED,
			    fwd->blocked == LER_OPER_DOWN) ||
	       (first &&
		(nla_put_string(skb, LER_A_ENCAP_DEV, first->port->name) ||
		 nla_put_u32(skb, LER_A_ENCAP_MTU, mtu)));
}

static int put_counters(struct sk_buff *skb, const struct ler_perf *perf)
{
	struct ler_count sent = {};

	ler_counter_read(&perf->sent, &sent);
	return ler_put_u64(skb, LER_A_ENCAP_PACKETS, sent.packets) ||
	       ler_put_u64(skb, LER_A_ENCAP_OCTETS, sent.octets) ||
	       ler_put_u64(skb, LER_A_ENCAP_ERRORS,
			   atomic64_read(&perf->errors)) ||
	       ler_put_u64(skb, LER_A_ENCAP_DISCARDS,
			   atomic64_read(&perf->discards));
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *node)
{
	const struct ler_encap_row *row = to_row(node);

	return nla_put_string(skb, LER_A_ENCAP_NAME, row->name) ||
	       (row->id && nla_put_u32(skb, LER_A_ENCAP_ID, row->id)) ||
	       ler_wrap_fill(skb, row->wrap) ||
	       ler_labels_put(skb, LER_A_ENCAP_LABELS, &row->entries) ||
	       (row->vni && nla_put_u32(skb, LER_A_ENCAP_VNI, row->vni)) ||
	       nla_put_u8(skb, LER_A_ENCAP_PAYLOAD, row->payload) ||
	       ler_labels_put(skb, LER_A_ENCAP_COLORS, &row->colors) ||
	       ler_put_flag(skb, LER_A_ENCAP_ROUTES_ONLY, row->routes_only) ||
	       ler_put_flag(skb, LER_A_ENCAP_DROP_ON_DOWN, row->drop_on_down) ||
	       ler_put_flag(skb, LER_A_ENCAP_LEARNED, row->learned) ||
	       put_way(skb, row) || put_counters(skb, row->perf);
}

static void parse_key(struct nlattr **tb, void *name)
{
	ler_get_string(tb[LER_A_ENCAP_NAME], name, LER_NAME_SIZE);
}

static int get_numbers(struct ler_txn *txn, const struct nlattr *attr,
		       struct ler_labels *numbers)
{
	if (!attr)
		return 0;
	if (nla_len(attr) % sizeof(u32))
		return ler_refuse(txn, attr, -EINVAL,
				  "labels and colours are 32-bit numbers");
	numbers->count =
		nla_memcpy(numbers->label, attr, sizeof(numbers->label)) /
		sizeof(u32);
	return 0;
}

static void add_listing(struct ler_encap_row *row, bool has_color, u32 color)
{
	struct ler_listing *listing = row->listings;

	for (; listing < row->listings + row->listing_count; listing++)
		if (listing->key.color == color)
			return;
	memcpy(&listing->key.address, &row->wrap->endpoint,
	       sizeof(listing->key.address));
	listing->key.has_color = has_color;
	listing->key.color = color;
	memcpy(listing->name, row->name, sizeof(listing->name));
	row->listing_count++;
}

static int parse(struct ler_txn *txn, struct nlattr **tb,
		 struct ler_encap_row *row)
{
	struct ler_wrap *wrap = ler_wrap_new(txn, tb);
	int err;

	if (IS_ERR(wrap))
		return PTR_ERR(wrap);
	row->wrap = wrap;
	parse_key(tb, row->name);
	parse_key(tb, row->id_name);
	row->id = ler_get_u32(tb[LER_A_ENCAP_ID], 0);
	row->vni = ler_get_u32(tb[LER_A_ENCAP_VNI], 0);
	row->payload = ler_get_u8(tb[LER_A_ENCAP_PAYLOAD], LER_PAYLOAD_ANY);
	row->routes_only = tb[LER_A_ENCAP_ROUTES_ONLY];
	row->drop_on_down = tb[LER_A_ENCAP_DROP_ON_DOWN];
	row->learned = tb[LER_A_ENCAP_LEARNED];
	err = get_numbers(txn, tb[LER_A_ENCAP_LABELS], &row->entries) ?:
		      get_numbers(txn, tb[LER_A_ENCAP_COLORS], &row->colors);
	if (err || row->routes_only)
		return err;

	if (!row->colors.count)
		add_listing(row, false, 0);
	for (int i = 0; i < row->colors.count; i++)
		add_listing(row, true, row->colors.label[i]);
	return 0;
}

static int hold_paths(struct ler_txn *txn, struct ler_encap_row *row)
{
	struct ler_path *path = ler_path_get(txn, LER_PATH_ENCAP, row->name);

	if (IS_ERR(path))
		return PTR_ERR(path);
	row->path = path;
	if (!row->id)
		return 0;
	path = ler_path_get(txn, LER_PATH_ENCAP_ID, &row->id);
	if (IS_ERR(path))
		return PTR_ERR(path);
	row->id_path = path;
	return 0;
}

/* Enters the row in the indexes or takes it out, and marks what leads to it. */
static int index_row(struct ler_txn *txn, struct ler_encap_row *row,
		     ler_table_change_fn *apply)
{
	struct ler_encap_net *encaps = txn->ln->encap;
	int err = 0;

	txn->ln->paths->follow.encaps_changed = true;
	ler_path_mark(row->path);
	if (row->id) {
		ler_path_mark(row->id_path);
		err = apply(txn, &encaps->by_id, &row->by_id);
	}
	for (int i = 0; i < row->listing_count && !err; i++) {
		struct ler_listing *listing = &row->listings[i];

		ler_path_touch(txn->ln, LER_PATH_ENDPOINT, &listing->key);
		err = apply(txn, &encaps->by_endpoint, &listing->node);
	}
	return err;
}

/* @old has left the tables already. */
static int row_write(struct ler_txn *txn, struct nlattr **tb,
		     const struct ler_encap_row *old)
{
	const struct nlattr *colors = tb[LER_A_ENCAP_COLORS];
	size_t listings = colors ? nla_len(colors) / sizeof(u32) : 0;
	struct ler_encap_row *row;
	int err;

	row = kzalloc(struct_size(row, listings, listings ?: 1), LER_GFP);
	if (!row)
		return -ENOMEM;
	row->perf = ler_perf_inherit(old ? old->perf : NULL, txn->now);
	err = row->perf ? parse(txn, tb, row) ?: hold_paths(txn, row) : -ENOMEM;
	if (err) {
		row_free(&row->node);
		return err;
	}
	return ler_table_insert(txn, &txn->ln->encap->rows, &row->node) ?:
		       index_row(txn, row, ler_table_insert);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *rows = &txn->ln->encap->rows;
	char name[LER_NAME_SIZE] = {};
	struct rb_node *old;
	int err = 0;

	parse_key(tb, name);
	if (!name[0])
		return ler_refuse(txn, tb[LER_A_ENCAP_NAME], -EINVAL,
				  "an encapsulation needs a name");
	old = ler_table_subject(txn, rows, name, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	ler_txn_note(txn, LER_TABLE_ID_ENCAP, verb, 0, name);
	if (old)
		err = index_row(txn, to_row(old), ler_table_remove) ?:
			      ler_table_remove(txn, rows, old);
	if (err || verb == LER_VERB_DEL)
		return err;
	return row_write(txn, tb, to_row(old));
}

static const struct ler_table_type row_type = {
	.key_len = LER_NAME_SIZE,
	.max_rows = LER_ENCAP_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_ENCAP_COUNT_MAX) " encapsulations",
	.free = row_free,
	.cmd = LER_CMD_ENCAP_GET,
	.limit_attr = LER_A_ENCAP_LIMIT,
	.origin_attr = LER_A_ENCAP_ORIGIN,
	.missing = "no such encapsulation",
	.exists = "an encapsulation of this name exists",
	.parse_key = parse_key,
	.fill = fill,
};

LER_NL_CHANGE_HANDLERS(encap)
LER_NL_GET_HANDLERS(encap, encap->rows)

void ler_encap_tables_init(struct ler_encap_net *en)
{
	ler_table_init(&en->rows, &row_type);
	ler_table_init(&en->by_id, &id_type);
	ler_table_init(&en->by_endpoint, &listing_type);
}
