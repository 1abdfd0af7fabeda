// SPDX-License-Identifier: GPL-2.0
/* Maintenance entity groups. */
#include "kmod/oam/oam.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

const struct ler_table_type ler_meg_name_type = {
	.key_len = LER_OAM_NAME_SIZE,
};

/* A MEG that has lost its last ME still names that one as the cause. */
struct meg_row {
	struct ler_meg meg;
	struct blamed_me {
		struct ler_me_key key;
		char name[LER_OAM_NAME_SIZE];
	} blamed;
};

static struct blamed_me *blamed_of(struct ler_meg *meg)
{
	return &container_of(meg, struct meg_row, meg)->blamed;
}

static struct ler_meg *to_meg(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_meg, node);
}

struct ler_meg *ler_meg_find(struct ler_oam_net *on, __be32 id)
{
	return to_meg(ler_table_find(&on->megs, &id));
}

/* Sets @blamed to the first ME at fault, or else to the first, if any. */
static u8 faults_of(struct ler_oam_net *on, const struct ler_meg *meg,
		    const struct ler_me **blamed)
{
	struct rb_node *row;
	u8 faults = 0;

	*blamed = NULL;
	ler_table_for_each_of(row, &on->mes, &meg->id, sizeof(meg->id)) {
		const struct ler_me *me = rb_entry(row, struct ler_me, node);
		u8 own = ler_me_faults(on, me);

		if (!*blamed || (own && !faults))
			*blamed = me;
		faults |= own;
	}
	if (!*blamed)
		faults |= LER_MEG_FAULT_ME;
	return meg->meta.disabled ? faults | LER_MEG_FAULT_MEG : faults;
}

static int put_state(struct sk_buff *skb, const struct ler_meg *meg, u8 faults)
{
	return nla_put_u32(skb, LER_A_MEG_ID, ntohl(meg->id)) ||
	       nla_put_string(skb, LER_A_MEG_NAME, meg->name) ||
	       nla_put_u8(skb, LER_A_MEG_FAULTS, faults);
}

static int put_blamed(struct sk_buff *skb, const struct blamed_me *me)
{
	return nla_put_string(skb, LER_A_MEG_ME_NAME, me->name) ||
	       nla_put_u32(skb, LER_A_MEG_ME, ntohl(me->key.id)) ||
	       nla_put_u32(skb, LER_A_MEG_MP, ntohl(me->key.mp));
}

void ler_meg_settle(struct ler_oam_net *on, struct ler_meg *meg)
{
	struct blamed_me *blamed = blamed_of(meg);
	const struct ler_me *me;
	u8 faults = faults_of(on, meg, &me);
	struct sk_buff *skb;

	if (me) {
		blamed->key = me->key;
		strscpy(blamed->name, me->name.text, sizeof(blamed->name));
	}
	if (faults == meg->faults)
		return;
	meg->faults = faults;
	if (!ler_nl_has_listeners(on->ln))
		return;
	skb = ler_nl_new(NULL, LER_CMD_MEG_STATE_NTF, LER_NL_EVENT_SIZE);
	ler_nl_notify(on->ln, skb,
		      !skb || put_state(skb, meg, faults) ||
			      (blamed->key.id && put_blamed(skb, blamed)));
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_meg *meg = to_meg(row);
	const struct ler_me *me;

	return put_state(skb, meg, faults_of(ln->oam, meg, &me)) ||
	       nla_put_u8(skb, LER_A_MEG_OPERATOR, meg->operator_type) ||
	       nla_put_string(skb, LER_A_MEG_CC, meg->cc) ||
	       nla_put_string(skb, LER_A_MEG_ICC, meg->icc) ||
	       nla_put_string(skb, LER_A_MEG_UMC, meg->umc) ||
	       nla_put_u8(skb, LER_A_MEG_SERVICE, meg->service) ||
	       nla_put_u8(skb, LER_A_MEG_LOCATION, meg->location) ||
	       nla_put_u8(skb, LER_A_MEG_FLOW, meg->flow) ||
	       ler_put_flag(skb, LER_A_MEG_DISABLED, meg->meta.disabled) ||
	       nla_put_u8(skb, LER_A_MEG_STORAGE, meg->meta.storage) ||
	       nla_put_u16(skb, LER_A_MEG_INTERVAL, meg->interval) ||
	       nla_put_u8(skb, LER_A_MEG_MULTIPLIER, meg->multiplier) ||
	       nla_put_u16(skb, LER_A_MEG_WAIT_TO_RESTORE,
			   meg->wait_to_restore) ||
	       nla_put_u32(skb, LER_A_MEG_GLOBAL_ID, meg->global_id) ||
	       nla_put_u32(skb, LER_A_MEG_PEER_GLOBAL_ID, meg->peer_global_id);
}

static void parse_key(struct nlattr **tb, void *key)
{
	*(__be32 *)key = htonl(ler_get_u32(tb[LER_A_MEG_ID], 0));
}

static void parse(struct nlattr **tb, struct ler_meg *meg)
{
	parse_key(tb, &meg->id);
	ler_get_string(tb[LER_A_MEG_NAME], meg->name, sizeof(meg->name));
	ler_get_string(tb[LER_A_MEG_CC], meg->cc, sizeof(meg->cc));
	ler_get_string(tb[LER_A_MEG_ICC], meg->icc, sizeof(meg->icc));
	ler_get_string(tb[LER_A_MEG_UMC], meg->umc, sizeof(meg->umc));
	meg->operator_type =
		ler_get_u8(tb[LER_A_MEG_OPERATOR], LER_MEG_OPERATOR_IP);
	meg->service = ler_get_u8(tb[LER_A_MEG_SERVICE], LER_MEG_SERVICE_LSP);
	meg->location =
		ler_get_u8(tb[LER_A_MEG_LOCATION], LER_MEG_LOCATION_NODE);
	meg->flow = ler_get_u8(tb[LER_A_MEG_FLOW], LER_MEG_FLOW_CO_ROUTED);
	meg->meta = ler_meta_get(tb[LER_A_MEG_DISABLED], tb[LER_A_MEG_STORAGE],
				 NULL);
	meg->interval = ler_get_u16(tb[LER_A_MEG_INTERVAL], 100);
	meg->multiplier = ler_get_u8(tb[LER_A_MEG_MULTIPLIER], 3);
	meg->wait_to_restore = ler_get_u16(tb[LER_A_MEG_WAIT_TO_RESTORE], 300);
	meg->global_id = ler_get_u32(tb[LER_A_MEG_GLOBAL_ID], 0);
	meg->peer_global_id = ler_get_u32(tb[LER_A_MEG_PEER_GLOBAL_ID], 0);
}

static bool made_of(const char *text, const char *alphabet)
{
	return text[0] && !text[strspn(text, alphabet)];
}

/* RFC 6923 sections 3 and 7.1. */
static int check_codes(struct ler_txn *txn, struct nlattr **tb,
		       const struct ler_meg *meg)
{
	if (meg->operator_type == LER_MEG_OPERATOR_IP) {
		if (!meg->cc[0] && !meg->icc[0] && !meg->umc[0])
			return 0;
		return ler_refuse(
			txn, NULL, -EINVAL,
			"only an ICC-based MEG has a CC, an ICC and a UMC");
	}
	if (!made_of(meg->cc, LETTERS) || !meg->cc[1])
		return ler_refuse(
			txn, tb[LER_A_MEG_CC], -EINVAL,
			"the country code (CC) is two capital letters");
	if (!made_of(meg->icc, LETTERS DIGITS))
		return ler_refuse(
			txn, tb[LER_A_MEG_ICC], -EINVAL,
			"the carrier code (ICC) is 1 to 6 capital letters or digits");
	if (meg->umc[0] != '/' || !made_of(meg->umc + 1, LETTERS DIGITS))
		return ler_refuse(
			txn, tb[LER_A_MEG_UMC], -EINVAL,
			"the MEG code (UMC) is a slash and 1 to 6 capital letters or digits");
	return 0;
}

static int check(struct ler_txn *txn, struct nlattr **tb,
		 const struct ler_meg *meg, const struct ler_meg *old)
{
	struct rb_node *same_name =
		ler_table_find(&txn->ln->oam->megs_by_name, meg->name);

	if (same_name && !(old && same_name == &old->by_name))
		return ler_refuse(txn, tb[LER_A_MEG_NAME], -EEXIST,
				  "a MEG of this name exists");
	/* A row out of service may be half edited. */
	return meg->meta.disabled ? 0 : check_codes(txn, tb, meg);
}

static int meg_unlink(struct ler_txn *txn, struct ler_meg *meg)
{
	struct ler_oam_net *on = txn->ln->oam;
	int err = 0;

	if (meg->name[0])
		err = ler_table_remove(txn, &on->megs_by_name, &meg->by_name);
	return err ?: ler_table_remove(txn, &on->megs, &meg->node);
}

static int meg_write(struct ler_txn *txn, struct nlattr **tb,
		     struct ler_meg *old)
{
	struct meg_row *row = kzalloc(sizeof(*row), LER_GFP);
	struct ler_oam_net *on = txn->ln->oam;
	struct ler_meg *meg;
	int err;

	if (!row)
		return -ENOMEM;
	if (old)
		row->blamed = *blamed_of(old);
	meg = &row->meg;
	parse(tb, meg);
	/* A new MEG has no ME yet, and that is not announced as a fault. */
	meg->faults = old ? old->faults : LER_MEG_FAULT_ME;
	err = check(txn, tb, meg, old);
	if (!err && old)
		err = meg_unlink(txn, old);
	if (err) {
		kfree(row);
		return err;
	}
	err = ler_table_insert(txn, &on->megs, &meg->node);
	if (err || !meg->name[0])
		return err;
	return ler_table_insert(txn, &on->megs_by_name, &meg->by_name);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_oam_net *on = txn->ln->oam;
	struct rb_node *old;
	__be32 id;

	parse_key(tb, &id);
	if (!id)
		return ler_refuse(txn, tb[LER_A_MEG_ID], -EINVAL,
				  "a MEG needs a number other than 0");
	old = ler_table_subject(txn, &on->megs, &id, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	on->changed = true;
	ler_txn_note(txn, LER_TABLE_ID_MEG, verb, ntohl(id), NULL);
	if (verb == LER_VERB_DEL)
		return meg_unlink(txn, to_meg(old));
	return meg_write(txn, tb, to_meg(old));
}

static void meg_free(struct rb_node *row)
{
	kfree(container_of(row, struct meg_row, meg.node));
}

const struct ler_table_type ler_meg_type = {
	.key_len = sizeof(__be32),
	.max_rows = LER_OAM_COUNT_MAX,
	.full = "there can be at most " __stringify(LER_OAM_COUNT_MAX) " MEGs",
	.free = meg_free,
	.cmd = LER_CMD_MEG_GET,
	.limit_attr = LER_A_MEG_LIMIT,
	.origin_attr = LER_A_MEG_ORIGIN,
	.missing = "no such MEG",
	.exists = "a MEG with this number exists",
	.parse_key = parse_key,
	.fill = fill,
};

LER_NL_CHANGE_HANDLERS(meg)
LER_NL_GET_HANDLERS(meg, oam->megs)
