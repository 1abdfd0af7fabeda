// SPDX-License-Identifier: GPL-2.0
/* The event that reports a transaction. */
#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"

/* Listeners may read no more than a page at once. */
#define EVENT_SIZE 3700

/* It holds every listed row with the longest name, and the totals. */
static_assert((LER_CHANGE_ROWS_MAX + 2) * (LER_NAME_LEN_MAX + 41) <=
	      EVENT_SIZE);

static struct sk_buff *event_get(struct ler_txn *txn)
{
	if (!txn->event && ler_nl_has_listeners(txn->ln))
		txn->event = ler_nl_new(NULL, LER_CMD_CHANGE_NTF, EVENT_SIZE);
	return txn->event;
}

void ler_txn_note(struct ler_txn *txn, u32 table_id, enum ler_verb verb, u32 id,
		  const char *name)
{
	struct sk_buff *skb;
	struct nlattr *nest;

	txn->tables |= BIT(table_id);
	if (++txn->rows > LER_CHANGE_ROWS_MAX)
		return;
	skb = event_get(txn);
	nest = skb ? nla_nest_start(skb, LER_A_CHANGE_ROW) : NULL;
	if (!nest)
		return;
	if (nla_put_u32(skb, LER_A_ROW_TABLE, table_id) ||
	    nla_put_u8(skb, LER_A_ROW_VERB, verb) ||
	    (id && nla_put_u32(skb, LER_A_ROW_ID, id)) ||
	    (name && nla_put_string(skb, LER_A_ROW_NAME, name)))
		nla_nest_cancel(skb, nest);
	else
		nla_nest_end(skb, nest);
}

void ler_txn_note_request(struct ler_txn *txn, u8 cmd, u32 first_row)
{
	struct sk_buff *skb;
	struct nlattr *nest;

	if (first_row >= LER_CHANGE_ROWS_MAX || !txn->event)
		return;
	txn->requests = txn->requests ?: alloc_skb(EVENT_SIZE, LER_GFP);
	skb = txn->requests;
	nest = skb ? nla_nest_start(skb, LER_A_CHANGE_REQUEST) : NULL;
	if (!nest)
		return;
	if (nla_put_u8(skb, LER_A_REQUEST_CMD, cmd) ||
	    nla_put_u32(skb, LER_A_REQUEST_FIRST_ROW, first_row) ||
	    nla_put_u32(skb, LER_A_REQUEST_ROWS, txn->rows - first_row) ||
	    nla_put(skb, LER_A_REQUEST_ATTRS, txn->attrs_len, txn->attrs))
		nla_nest_cancel(skb, nest);
	else
		nla_nest_end(skb, nest);
}

static void put_requests(struct sk_buff *skb, const struct sk_buff *requests)
{
	const struct nlattr *request;
	int rem;

	nla_for_each_attr(request, (struct nlattr *)requests->data,
			  requests->len, rem)
		if (skb->len + request->nla_len <= EVENT_SIZE)
			nla_append(skb, request->nla_len, request);
}

static int put_author(struct sk_buff *skb, const struct ler_txn *txn)
{
	char program[TASK_COMM_LEN];

	if (!txn->from_user)
		return 0;
	get_task_comm(program, current);
	return (*txn->author &&
		nla_put_string(skb, LER_A_CHANGE_ORIGIN, txn->author)) ||
	       nla_put_string(skb, LER_A_CHANGE_PROGRAM, program) ||
	       nla_put_u32(skb, LER_A_CHANGE_UID,
			   from_kuid_munged(txn->ln->net->user_ns,
					    current_uid()));
}

void ler_txn_announce(struct ler_txn *txn)
{
	struct ler_net *ln = txn->ln;
	struct sk_buff *skb;
	int err;

	if (!ler_nl_has_listeners(ln))
		return;
	skb = event_get(txn);
	err = !skb ||
	      ler_put_u64(skb, LER_A_CHANGE_GENERATION, ln->generation) ||
	      nla_put_u32(skb, LER_A_CHANGE_TABLES, txn->tables) ||
	      nla_put_u32(skb, LER_A_CHANGE_PORTID, txn->portid) ||
	      nla_put_u32(skb, LER_A_CHANGE_COUNT, txn->rows) ||
	      put_author(skb, txn);
	if (!err && txn->requests)
		put_requests(skb, txn->requests);
	ler_nl_notify(ln, skb, err);
	txn->event = NULL;
}
