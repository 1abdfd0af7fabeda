// SPDX-License-Identifier: GPL-2.0
/* The rows of pseudowires. wire.c carries their frames. */
#include "kmod/oam/view.h"

const struct ler_table_type ler_pw_label_type = { .key_len = sizeof(__be32) };
const struct ler_table_type ler_pw_circuit_type = { .key_len = IFNAMSIZ };
const struct ler_table_type ler_pw_name_type = { .key_len = LER_NAME_SIZE };

static struct ler_pw *to_pw(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_pw, node);
}

struct ler_pw *ler_pw_find(struct ler_oam_net *on, u32 id)
{
	__be32 key = htonl(id);

	return to_pw(ler_table_find(&on->pws, &key));
}

static struct ler_pw_state *state_inherit(const struct ler_pw *old, u64 now)
{
	struct ler_pw_state *state;

	if (old) {
		refcount_inc(&old->state->refs);
		return old->state;
	}
	state = kzalloc(sizeof(*state), LER_GFP);
	if (state) {
		state->created = now;
		state->changed = now;
		refcount_set(&state->refs, 1);
	}
	return state;
}

void ler_pw_state_put(struct ler_pw_state *state)
{
	if (state && refcount_dec_and_test(&state->refs)) {
		ler_counter_destroy(&state->in);
		ler_counter_destroy(&state->out);
		kfree(state);
	}
}

static void pw_free(struct rb_node *row)
{
	struct ler_pw *pw = to_pw(row);

	ler_port_put(pw->port);
	ler_path_put(pw->target);
	ler_pw_state_put(pw->state);
	kfree(pw);
}

static bool tunnel_up(const struct ler_pw *pw)
{
	struct ler_route route;

	ler_path_status(pw->target, &route);
	return route.lsp;
}

/* The attachment circuit's device, which may go at any moment. */
struct circuit {
	bool present;
	bool ethernet;
	bool usable;
	unsigned int mtu;
};

static struct circuit circuit_of(const struct ler_pw *pw)
{
	const struct net_device *dev;
	struct circuit circuit = {};

	rcu_read_lock();
	dev = ler_port_dev(pw->port);
	if (dev) {
		circuit.present = true;
		circuit.ethernet = dev->type == ARPHRD_ETHER;
		circuit.usable = ler_circuit_usable(dev);
		circuit.mtu = READ_ONCE(dev->mtu);
	}
	rcu_read_unlock();
	return circuit;
}

enum ler_oper ler_pw_oper(const struct ler_pw *pw)
{
	struct circuit circuit = circuit_of(pw);

	if (pw->admin != LER_ADMIN_UP)
		return ler_oper_of_admin(pw->admin);
	if (!circuit.present)
		return LER_OPER_NOT_PRESENT;
	if (!circuit.usable || !tunnel_up(pw))
		return LER_OPER_LOWER_LAYER_DOWN;
	return pw->state->failed ? LER_OPER_DOWN : LER_OPER_UP;
}

static int put_counters(struct sk_buff *skb, const struct ler_pw_state *state)
{
	struct ler_count in = {}, out = {};

	ler_counter_read(&state->in, &in);
	ler_counter_read(&state->out, &out);
	return ler_put_u64(skb, LER_A_PW_OUT_PACKETS, out.packets) ||
	       ler_put_u64(skb, LER_A_PW_OUT_OCTETS, out.octets) ||
	       ler_put_u64(skb, LER_A_PW_IN_PACKETS, in.packets) ||
	       ler_put_u64(skb, LER_A_PW_IN_OCTETS, in.octets) ||
	       ler_put_u64(skb, LER_A_PW_ERRORS,
			   atomic64_read(&state->errors)) ||
	       ler_put_u64(skb, LER_A_PW_CREATED, state->created) ||
	       ler_put_u64(skb, LER_A_PW_CHANGED, state->changed);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_pw *pw = to_pw(row);
	struct circuit circuit = circuit_of(pw);

	return nla_put_u32(skb, LER_A_PW_ID, ntohl(pw->id)) ||
	       nla_put_string(skb, LER_A_PW_NAME, pw->name) ||
	       (pw->descr_len &&
		nla_put(skb, LER_A_PW_DESCR, pw->descr_len, pw->descr)) ||
	       nla_put_string(skb, LER_A_PW_DEV, pw->circuit) ||
	       ler_target_put(skb, LER_A_PW_TARGET, pw->target) ||
	       nla_put_u32(skb, LER_A_PW_IN_LABEL, ntohl(pw->in_label)) ||
	       nla_put_u32(skb, LER_A_PW_OUT_LABEL, pw->out_label) ||
	       nla_put_u8(skb, LER_A_PW_ADMIN, pw->admin) ||
	       nla_put_u8(skb, LER_A_PW_OPER, ler_pw_oper(pw)) ||
	       ler_put_flag(skb, LER_A_PW_CIRCUIT_DOWN, !circuit.usable) ||
	       ler_put_flag(skb, LER_A_PW_TUNNEL_DOWN, !tunnel_up(pw)) ||
	       ler_put_flag(skb, LER_A_PW_FAILED, pw->state->failed) ||
	       ler_port_put_ifindex(skb, LER_A_PW_IFINDEX, pw->port) ||
	       (circuit.present &&
		nla_put_u32(skb, LER_A_PW_MTU, circuit.mtu)) ||
	       put_counters(skb, pw->state);
}

static void parse_key(struct nlattr **tb, void *key)
{
	*(__be32 *)key = htonl(ler_get_u32(tb[LER_A_PW_ID], 0));
}

static struct ler_pw *pw_alloc(struct nlattr **tb)
{
	const struct nlattr *descr = tb[LER_A_PW_DESCR];
	int len = descr ? nla_len(descr) : 0;
	struct ler_pw *pw;

	pw = kzalloc(struct_size(pw, descr, len), LER_GFP);
	if (!pw)
		return NULL;
	if (descr)
		pw->descr_len = nla_memcpy(pw->descr, descr, len);
	parse_key(tb, &pw->id);
	ler_get_string(tb[LER_A_PW_NAME], pw->name, sizeof(pw->name));
	if (!pw->name[0])
		snprintf(pw->name, sizeof(pw->name), "pw-%u", ntohl(pw->id));
	ler_get_string(tb[LER_A_PW_DEV], pw->circuit, sizeof(pw->circuit));
	pw->in_label = htonl(ler_get_u32(tb[LER_A_PW_IN_LABEL], 0));
	pw->out_label = ler_get_u32(tb[LER_A_PW_OUT_LABEL], 0);
	pw->admin = ler_get_u8(tb[LER_A_PW_ADMIN], LER_ADMIN_UP);
	return pw;
}

static int check(struct ler_txn *txn, struct nlattr **tb,
		 const struct ler_pw *pw)
{
	struct ler_oam_net *on = txn->ln->oam;

	if (!pw->circuit[0] || !pw->in_label || !pw->out_label)
		return ler_refuse(
			txn, NULL, -EINVAL,
			"a pseudowire needs an interface and a label for each direction");
	if (ler_table_find(&on->pws_by_name, pw->name))
		return ler_refuse(txn, tb[LER_A_PW_NAME], -EEXIST,
				  "a pseudowire of this name exists");
	if (ler_table_find(&on->pws_by_label, &pw->in_label))
		return ler_refuse(txn, tb[LER_A_PW_IN_LABEL], -EEXIST,
				  "another pseudowire has this incoming label");
	if (ler_table_find(&on->pws_by_circuit, pw->circuit))
		return ler_refuse(txn, tb[LER_A_PW_DEV], -EEXIST,
				  "another pseudowire has this interface");
	return 0;
}

/* Take hold of all that the row refers to. */
static int connect(struct ler_txn *txn, struct nlattr **tb, struct ler_pw *pw,
		   const struct ler_pw *old)
{
	struct ler_path *target = ler_target_get(txn, tb[LER_A_PW_TARGET]);
	struct circuit circuit;
	struct ler_port *port;

	if (IS_ERR(target))
		return PTR_ERR(target);
	pw->target = target;
	if (!target || !ler_path_is_tunnel(target))
		return ler_refuse(txn, tb[LER_A_PW_TARGET], -EINVAL,
				  "a pseudowire needs a tunnel to carry it");

	port = ler_port_get(txn, pw->circuit);
	if (IS_ERR(port))
		return PTR_ERR(port);
	pw->port = port;
	circuit = circuit_of(pw);
	if (circuit.present && !circuit.ethernet)
		return ler_refuse(txn, tb[LER_A_PW_DEV], -EINVAL,
				  "a pseudowire needs an Ethernet interface");

	pw->state = state_inherit(old, txn->now);
	return pw->state ? 0 : -ENOMEM;
}

static int index_row(struct ler_txn *txn, struct ler_pw *pw,
		     ler_table_change_fn *apply)
{
	struct ler_oam_net *on = txn->ln->oam;

	return apply(txn, &on->pws_by_label, &pw->by_label)		?:
		       apply(txn, &on->pws_by_circuit, &pw->by_circuit) ?:
		       apply(txn, &on->pws_by_name, &pw->by_name);
}

/* @old has left the tables already. */
static int pw_write(struct ler_txn *txn, struct nlattr **tb,
		    const struct ler_pw *old)
{
	struct ler_pw *pw = pw_alloc(tb);
	int err;

	if (!pw)
		return -ENOMEM;
	err = check(txn, tb, pw) ?: connect(txn, tb, pw, old);
	if (err) {
		pw_free(&pw->node);
		return err;
	}
	return ler_table_insert(txn, &txn->ln->oam->pws, &pw->node) ?:
		       index_row(txn, pw, ler_table_insert);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_oam_net *on = txn->ln->oam;
	struct rb_node *old;
	int err = 0;
	__be32 id;

	parse_key(tb, &id);
	if (!id)
		return ler_refuse(txn, tb[LER_A_PW_ID], -EINVAL,
				  "a pseudowire needs a number other than 0");
	old = ler_table_subject(txn, &on->pws, &id, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	on->changed = true;
	ler_txn_note(txn, LER_TABLE_ID_PW, verb, ntohl(id), NULL);
	if (old)
		err = index_row(txn, to_pw(old), ler_table_remove) ?:
			      ler_table_remove(txn, &on->pws, old);
	return err || verb == LER_VERB_DEL ? err :
					     pw_write(txn, tb, to_pw(old));
}

const struct ler_table_type ler_pw_type = {
	.key_len = sizeof(__be32),
	.max_rows = LER_OAM_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_OAM_COUNT_MAX) " pseudowires",
	.free = pw_free,
	.cmd = LER_CMD_PW_GET,
	.limit_attr = LER_A_PW_LIMIT,
	.origin_attr = LER_A_PW_ORIGIN,
	.missing = "no such pseudowire",
	.exists = "a pseudowire with this number exists",
	.parse_key = parse_key,
	.fill = fill,
};

LER_NL_CHANGE_HANDLERS(pw)
LER_NL_GET_HANDLERS(pw, oam->pws)
