// SPDX-License-Identifier: GPL-2.0
/* Maintenance points: the rows of RFC 7697's ME table. */
#include "kmod/oam/oam.h"

/* The MEG and the name, without the numbers that make the key unique. */
#define NAME_PREFIX \
	(offsetof(struct ler_me, name.id) - offsetof(struct ler_me, name))

const struct ler_table_type ler_me_name_type = {
	.key_len = sizeof_field(struct ler_me, name),
};

static struct ler_me *to_me(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_me, node);
}

static struct ler_session *session_inherit(const struct ler_me *old)
{
	struct ler_session *session;

	if (old) {
		refcount_inc(&old->session->refs);
		return old->session;
	}
	session = kzalloc(sizeof(*session), LER_GFP);
	if (session) {
		spin_lock_init(&session->lock);
		refcount_set(&session->refs, 1);
	}
	return session;
}

void ler_session_put(struct ler_session *session)
{
	if (session && refcount_dec_and_test(&session->refs))
		kfree(session);
}

struct ler_report ler_session_read(struct ler_session *session)
{
	struct ler_report report;

	spin_lock(&session->lock);
	report = session->report;
	spin_unlock(&session->lock);
	return report;
}

static void me_free(struct rb_node *row)
{
	struct ler_me *me = to_me(row);

	ler_port_put(me->port);
	ler_path_put(me->target);
	ler_session_put(me->session);
	kfree(me);
}

void ler_me_parse_key(struct nlattr **tb, void *data)
{
	struct ler_me_key *key = data;

	key->meg = htonl(ler_get_u32(tb[LER_A_ME_MEG], 0));
	key->id = htonl(ler_get_u32(tb[LER_A_ME_ID], 0));
	key->mp = htonl(ler_get_u32(tb[LER_A_ME_MP], 0));
}

static void parse(struct nlattr **tb, struct ler_me *me)
{
	ler_me_parse_key(tb, &me->key);
	me->name.meg = me->key.meg;
	me->name.id = me->key.id;
	me->name.mp = me->key.mp;
	ler_get_string(tb[LER_A_ME_NAME], me->name.text, sizeof(me->name.text));
	me->meta =
		ler_meta_get(tb[LER_A_ME_DISABLED], tb[LER_A_ME_STORAGE], NULL);
	me->kind = ler_get_u8(tb[LER_A_ME_KIND], LER_ME_KIND_MEP);
	me->direction =
		ler_get_u8(tb[LER_A_ME_DIRECTION], LER_ME_DIRECTION_DOWN);
	me->source_mep = ler_get_u32(tb[LER_A_ME_SOURCE_MEP], 0);
	me->sink_mep = ler_get_u32(tb[LER_A_ME_SINK_MEP], 0);
	me->pw = ler_get_u32(tb[LER_A_ME_PW], 0);
	me->in_label = ler_get_u32(tb[LER_A_ME_IN_LABEL], 0);
	me->peer_tunnel = ler_get_u16(tb[LER_A_ME_PEER_TUNNEL], 0);
	me->peer_instance = ler_get_u16(tb[LER_A_ME_PEER_INSTANCE], 0);
}

static int check_name(struct ler_txn *txn, struct nlattr **tb,
		      const struct ler_me *me)
{
	struct rb_node *row;

	if (!me->name.text[0])
		return ler_refuse(txn, tb[LER_A_ME_NAME], -EINVAL,
				  "an ME needs a name");
	/* The points of one ME may share its name, so the first tells for all. */
	row = ler_table_first_of(&txn->ln->oam->mes_by_name, &me->name,
				 NAME_PREFIX);
	if (row && rb_entry(row, struct ler_me, by_name)->key.id != me->key.id)
		return ler_refuse(txn, tb[LER_A_ME_NAME], -EEXIST,
				  "another ME of this MEG has this name");
	return 0;
}

/* Take hold of all that the row refers to. */
static int connect(struct ler_txn *txn, struct nlattr **tb, struct ler_me *me,
		   const struct ler_me *old)
{
	struct ler_path *target = ler_target_get(txn, tb[LER_A_ME_TARGET]);
	char dev[IFNAMSIZ] = {};
	struct ler_port *port;

	if (IS_ERR(target))
		return PTR_ERR(target);
	me->target = target;
	if (target && (me->pw || !ler_path_is_tunnel(target)))
		return ler_refuse(
			txn, tb[LER_A_ME_TARGET], -EINVAL,
			"an ME points at either a tunnel or a pseudowire");

	ler_get_string(tb[LER_A_ME_DEV], dev, sizeof(dev));
	port = dev[0] ? ler_port_get(txn, dev) : NULL;
	if (IS_ERR(port))
		return PTR_ERR(port);
	me->port = port;

	me->session = session_inherit(old);
	return me->session ? 0 : -ENOMEM;
}

static int me_unlink(struct ler_txn *txn, struct ler_me *me)
{
	struct ler_oam_net *on = txn->ln->oam;

	return ler_table_remove(txn, &on->mes_by_name, &me->by_name) ?:
		       ler_table_remove(txn, &on->mes, &me->node);
}

static void changed(struct ler_txn *txn, const struct ler_me *me,
		    enum ler_verb verb)
{
	txn->ln->oam->changed = true;
	ler_txn_note(txn, LER_TABLE_ID_ME, verb, ntohl(me->key.meg),
		     me->name.text);
}

static int me_remove(struct ler_txn *txn, struct ler_me *me)
{
	changed(txn, me, LER_VERB_DEL);
	return me_unlink(txn, me);
}

static int me_write(struct ler_txn *txn, struct nlattr **tb, struct ler_me *old)
{
	struct ler_me *me = kzalloc(sizeof(*me), LER_GFP);
	struct ler_oam_net *on = txn->ln->oam;
	int err;

	if (!me)
		return -ENOMEM;
	parse(tb, me);
	err = check_name(txn, tb, me) ?: connect(txn, tb, me, old);
	if (!err && old)
		err = me_unlink(txn, old);
	if (err) {
		me_free(&me->node);
		return err;
	}
	changed(txn, me, old ? LER_VERB_SET : LER_VERB_ADD);
	return ler_table_insert(txn, &on->mes, &me->node) ?:
		       ler_table_insert(txn, &on->mes_by_name, &me->by_name);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_me_key key;
	struct rb_node *old;

	ler_me_parse_key(tb, &key);
	if (!key.meg || !key.id || !key.mp)
		return ler_refuse(
			txn, NULL, -EINVAL,
			"an ME needs MEG, ME and point numbers other than 0");
	old = ler_table_subject(txn, &txn->ln->oam->mes, &key, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	if (verb == LER_VERB_DEL)
		return me_remove(txn, to_me(old));
	return me_write(txn, tb, to_me(old));
}

static int put_config(struct sk_buff *skb, const struct ler_me *me)
{
	return nla_put_u32(skb, LER_A_ME_MEG, ntohl(me->key.meg)) ||
	       nla_put_u32(skb, LER_A_ME_ID, ntohl(me->key.id)) ||
	       nla_put_u32(skb, LER_A_ME_MP, ntohl(me->key.mp)) ||
	       nla_put_string(skb, LER_A_ME_NAME, me->name.text) ||
	       (me->port &&
		nla_put_string(skb, LER_A_ME_DEV, me->port->name)) ||
	       nla_put_u32(skb, LER_A_ME_SOURCE_MEP, me->source_mep) ||
	       nla_put_u32(skb, LER_A_ME_SINK_MEP, me->sink_mep) ||
	       nla_put_u8(skb, LER_A_ME_KIND, me->kind) ||
	       nla_put_u8(skb, LER_A_ME_DIRECTION, me->direction) ||
	       ler_target_put(skb, LER_A_ME_TARGET, me->target) ||
	       (me->pw && nla_put_u32(skb, LER_A_ME_PW, me->pw)) ||
	       ler_put_flag(skb, LER_A_ME_DISABLED, me->meta.disabled) ||
	       nla_put_u8(skb, LER_A_ME_STORAGE, me->meta.storage) ||
	       (me->in_label &&
		nla_put_u32(skb, LER_A_ME_IN_LABEL, me->in_label)) ||
	       nla_put_u16(skb, LER_A_ME_PEER_TUNNEL, me->peer_tunnel) ||
	       nla_put_u16(skb, LER_A_ME_PEER_INSTANCE, me->peer_instance);
}

static int put_report(struct sk_buff *skb, const struct ler_report *report)
{
	return nla_put_u8(skb, LER_A_ME_STATE, report->state) ||
	       nla_put_u8(skb, LER_A_ME_DIAG, report->diag) ||
	       nla_put_u8(skb, LER_A_ME_REMOTE_STATE, report->remote_state) ||
	       nla_put_u8(skb, LER_A_ME_REMOTE_DIAG, report->remote_diag) ||
	       nla_put_u8(skb, LER_A_ME_HOLD, report->hold) ||
	       ler_put_flag(skb, LER_A_ME_MISCONNECTED, report->misconnected) ||
	       nla_put_u32(skb, LER_A_ME_LEARNED_LABEL,
			   report->learned_label) ||
	       nla_put_u32(skb, LER_A_ME_TX_INTERVAL, report->tx_interval) ||
	       nla_put_u32(skb, LER_A_ME_DETECT_TIME, report->detect_time) ||
	       ler_put_u64(skb, LER_A_ME_CHANGED, report->changed);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_me *me = to_me(row);
	struct ler_report report = ler_session_read(me->session);
	enum ler_me_role role = ler_me_role(ln->oam, me);
	const struct ler_fwd *lsp = ler_me_lsp(me);

	return put_config(skb, me) ||
	       ler_port_put_ifindex(skb, LER_A_ME_IFINDEX, me->port) ||
	       (lsp &&
		ler_port_put_ifindex(skb, LER_A_ME_LINK, lsp->hops[0].port)) ||
	       nla_put_u8(skb, LER_A_ME_FAULTS, ler_me_faults(ln->oam, me)) ||
	       nla_put_u8(skb, LER_A_ME_ROLE, role) ||
	       (role != LER_ME_ROLE_NONE && put_report(skb, &report));
}

const struct ler_table_type ler_me_type = {
	.key_len = sizeof(struct ler_me_key),
	.max_rows = LER_OAM_COUNT_MAX,
	.full = "there can be at most " __stringify(LER_OAM_COUNT_MAX) " MEs",
	.free = me_free,
	.cmd = LER_CMD_ME_GET,
	.limit_attr = LER_A_ME_LIMIT,
	.origin_attr = LER_A_ME_ORIGIN,
	.missing = "no such ME",
	.exists = "this ME exists",
	.parse_key = ler_me_parse_key,
	.fill = fill,
};

LER_NL_CHANGE_HANDLERS(me)
LER_NL_GET_HANDLERS(me, oam->mes)
