// SPDX-License-Identifier: GPL-2.0
/*
 * The table of prefix sets. A transaction collects its edits, and merges them into a
 * new array once, when it ends.
 */
#include "kmod/set/set.h"

#include "kmod/core/netlink.h"
#include "kmod/core/origin.h"
#include "kmod/core/resched.h"

/* Enough to take out all that a set holds, and to put in as much. */
#define EDITS_MAX (2 * LER_PREFIX_COUNT_MAX)
/* Of an attribute, whose length has 16 bits. */
#define DUMP_LEN_MAX SZ_32K
#define TOO_MANY                            \
	"a set holds at most " __stringify( \
		LER_PREFIX_COUNT_MAX) " ranges of each family"

struct ler_set_net {
	struct ler_table rows;
	struct list_head touched;
};

struct content {
	struct ler_version version;
	struct ler_spans spans;
	u32 words[];
};

static const struct ler_spans empty[2] = { { .width = 1 }, { .width = 4 } };

static const struct ler_spans *spans_of(const struct ler_version *version,
					bool ipv6)
{
	return version ?
		       &container_of(version, struct content, version)->spans :
		       &empty[ipv6];
}

static const struct ler_spans *committed(const struct ler_set *set, bool ipv6)
{
	return spans_of(ler_slot_current(&set->slots[ipv6]), ipv6);
}

bool ler_set_holds(const struct ler_set *set, const struct ler_packet *pkt,
		   const struct ler_addr *address)
{
	const u32 words[] = { address->hi >> 32, address->hi, address->lo >> 32,
			      address->lo };
	bool ipv6 = pkt->family == AF_INET6;
	const struct ler_spans *spans = spans_of(
		ler_slot_read(&set->slots[ipv6], pkt->commit_seq), ipv6);

	return ipv6 ? ler_spans_hold(spans, words, 4) :
		      ler_spans_hold(spans, &words[3], 1);
}

static struct ler_set *to_set(struct rb_node *row)
{
	return rb_entry_safe(row, struct ler_set, node);
}

static void forget_edits(struct ler_set *set)
{
	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		kvfree(set->edits[ipv6].words);
		set->edits[ipv6] = empty[ipv6];
		set->edit_room[ipv6] = 0;
	}
	set->emptied = false;
}

static void set_free_rcu(struct rcu_head *rcu)
{
	struct ler_set *set = container_of(rcu, struct ler_set, rcu);

	ler_slot_clear(&set->slots[0]);
	ler_slot_clear(&set->slots[1]);
	kfree(set);
}

static void set_free(struct rb_node *row)
{
	struct ler_set *set = to_set(row);

	forget_edits(set);
	list_del(&set->touched);
	call_rcu(&set->rcu, set_free_rcu);
}

static int touch(struct ler_txn *txn, struct ler_set *set)
{
	if (!list_empty(&set->touched))
		return 0;
	list_add_tail(&set->touched, &txn->ln->sets->touched);
	return ler_txn_save(txn, &set->uses, sizeof(set->uses));
}

int ler_set_use(struct ler_txn *txn, struct ler_set *set, int change)
{
	int err = touch(txn, set);

	if (!err)
		set->uses += change;
	return err;
}

static struct ler_set *find(struct ler_net *ln, const struct nlattr *attr)
{
	char name[LER_NAME_LEN_MAX + 1] = {};

	ler_get_string(attr, name, sizeof(name));
	return to_set(ler_table_find(&ln->sets->rows, name));
}

struct ler_set *ler_set_find(struct ler_txn *txn, const struct nlattr *name)
{
	struct ler_set *set = find(txn->ln, name);

	if (!set)
		return ERR_PTR(
			ler_refuse(txn, name, -ENOENT, "no such prefix set"));
	return set;
}

static int make_room(struct ler_txn *txn, struct ler_set *set, bool ipv6,
		     u32 more)
{
	struct ler_spans *edits = &set->edits[ipv6];
	size_t size = LER_SPAN_WORDS(edits->width) * sizeof(u32);
	u32 room = min_t(u32, 2 * edits->count + more, EDITS_MAX);
	u32 *words;

	if (edits->count + more <= set->edit_room[ipv6])
		return 0;
	if (edits->count + more > room)
		return ler_refuse(txn, NULL, -ENOSPC, TOO_MANY);
	words = ler_alloc(room * size);
	if (!words)
		return -ENOMEM;
	if (edits->count)
		ler_copy_long(words, edits->words, edits->count * size);
	kvfree(edits->words);
	edits->words = words;
	set->edit_room[ipv6] = room;
	return 0;
}

static int add_edits(struct ler_txn *txn, struct ler_set *set, bool ipv6,
		     const struct nlattr *attr, enum ler_span_edit kind)
{
	struct ler_spans *edits = &set->edits[ipv6];
	u32 width = edits->width, size = 2 * width * sizeof(u32);
	const __be32 *from = nla_data(attr);
	u32 count = nla_len(attr) / size;
	int err;

	if (nla_len(attr) % size)
		return ler_refuse(txn, attr, -EINVAL,
				  "a range is two addresses of its family");
	err = make_room(txn, set, ipv6, count);
	if (err)
		return err;
	while (count--) {
		u32 *edit =
			edits->words + edits->count++ * LER_SPAN_WORDS(width);

		for (int i = 0; i < 2 * width; i++)
			edit[i] = ntohl(*from++);
		edit[2 * width] = kind;
		if (ler_words_compare(edit, edit + width, width) > 0)
			return ler_refuse(
				txn, attr, -EINVAL,
				"the address range is reversed: its start is above its end");
	}
	return 0;
}

static int edit(struct ler_txn *txn, struct nlattr **tb, struct ler_set *set,
		enum ler_span_edit kind)
{
	struct nlattr **ranges = &tb[LER_A_PREFIX_SET_IPV4];
	int err = touch(txn, set);

	for (int ipv6 = 0; ipv6 < 2 && !err; ipv6++)
		if (ranges[ipv6])
			err = add_edits(txn, set, ipv6, ranges[ipv6], kind);
	return err;
}

static int edit_named(struct ler_txn *txn, struct nlattr **tb,
		      enum ler_span_edit kind)
{
	struct ler_set *set = ler_set_find(txn, tb[LER_A_PREFIX_SET_NAME]);

	if (IS_ERR(set))
		return PTR_ERR(set);
	/* One event for the many messages of a large change. */
	if (!set->emptied && !set->edits[0].count && !set->edits[1].count)
		ler_txn_note(txn, LER_TABLE_ID_PREFIX_SET, LER_VERB_SET, 0,
			     set->name);
	return ler_origin_settle(txn, txn->ln->sets->rows.type, &set->node) ?:
		       edit(txn, tb, set, kind);
}

int ler_nl_prefix_add(struct ler_txn *txn, struct nlattr **tb)
{
	return edit_named(txn, tb, LER_SPAN_INSERT);
}

int ler_nl_prefix_del(struct ler_txn *txn, struct nlattr **tb)
{
	return edit_named(txn, tb, LER_SPAN_REMOVE);
}

static struct ler_set *set_add(struct ler_txn *txn, const char *name)
{
	struct ler_set *set = kzalloc(sizeof(*set), LER_GFP);

	if (!set)
		return ERR_PTR(-ENOMEM);
	memcpy(set->name, name, sizeof(set->name));
	INIT_LIST_HEAD(&set->touched);
	return ERR_PTR(ler_table_insert(txn, &txn->ln->sets->rows, &set->node)) ?:
		       set;
}

static void parse_key(struct nlattr **tb, void *name)
{
	ler_get_string(tb[LER_A_PREFIX_SET_NAME], name, LER_NAME_LEN_MAX + 1);
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *rows = &txn->ln->sets->rows;
	char name[LER_NAME_LEN_MAX + 1] = {};
	struct ler_set *set;
	struct rb_node *old;

	parse_key(tb, name);
	if (!name[0])
		return ler_refuse(txn, tb[LER_A_PREFIX_SET_NAME], -EINVAL,
				  "a prefix set needs a name");
	old = ler_table_subject(txn, rows, name, verb);
	if (IS_ERR(old))
		return PTR_ERR(old);
	set = to_set(old) ?: set_add(txn, name);
	if (IS_ERR(set))
		return PTR_ERR(set);

	ler_txn_note(txn, LER_TABLE_ID_PREFIX_SET, verb, 0, name);
	forget_edits(set);
	if (verb != LER_VERB_DEL) {
		set->emptied = true;
		return edit(txn, tb, set, LER_SPAN_INSERT);
	}
	if (set->uses)
		return ler_refuse(txn, tb[LER_A_PREFIX_SET_NAME], -EBUSY,
				  "the prefix set is in use by a rule");
	return ler_table_remove(txn, rows, old);
}

LER_NL_CHANGE_HANDLERS(prefix_set)
LER_NL_GET_HANDLERS(prefix_set, sets->rows)

static void content_release(struct ler_version *version)
{
	kvfree(container_of(version, struct content, version));
}

static int publish(struct ler_txn *txn, struct ler_set *set, bool ipv6)
{
	const struct ler_spans *old = set->emptied ? &empty[ipv6] :
						     committed(set, ipv6);
	struct ler_spans *edits = &set->edits[ipv6];
	struct content *content;
	u32 count;

	if (!set->emptied && !edits->count)
		return 0;
	if (ler_spans_sort(edits))
		return -ENOMEM;
	count = ler_spans_merge(old, edits, NULL);
	if (count > LER_PREFIX_COUNT_MAX)
		return ler_refuse(txn, NULL, -ENOSPC, TOO_MANY);
	content = ler_alloc_lasting(struct_size(
		content, words, count * LER_SPAN_WORDS(old->width)));
	if (!content)
		return -ENOMEM;
	content->spans =
		(struct ler_spans){ content->words, count, old->width };
	ler_spans_merge(old, edits, content->words);
	content->version.release = content_release;
	return ler_txn_publish(txn, &set->slots[ipv6], &content->version);
}

static int prepare(struct ler_txn *txn)
{
	struct list_head *touched = &txn->ln->sets->touched;
	struct ler_set *set;
	int err = 0;

	if (list_empty(touched))
		return 0;
	ler_txn_pause(txn);
	list_for_each_entry(set, touched, touched) {
		err = publish(txn, set, false) ?: publish(txn, set, true);
		if (err)
			break;
		cond_resched();
	}
	ler_txn_resume(txn);
	return err;
}

static void finish(struct ler_txn *txn, bool is_committed)
{
	struct ler_set *set, *next;

	list_for_each_entry_safe(set, next, &txn->ln->sets->touched, touched) {
		forget_edits(set);
		list_del_init(&set->touched);
		ler_txn_yield(txn);
	}
}

/* Returns how many spans from @start on went into one message. */
static u32 dump_spans(struct sk_buff *skb, struct netlink_callback *cb,
		      const struct ler_spans *spans, u32 start, int type)
{
	u32 words = 2 * spans->width, count;
	struct nlattr *attr;
	void *header;
	__be32 *to;
	int room;

	header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid,
			     cb->nlh->nlmsg_seq, &ler_nl_family, NLM_F_MULTI,
			     LER_CMD_PREFIX_GET);
	if (!header)
		return 0;
	room = clamp(skb_tailroom(skb) - NLA_HDRLEN, 0, DUMP_LEN_MAX);
	count = min_t(u32, spans->count - start, room / (words * sizeof(*to)));
	attr = count ? nla_reserve(skb, type, count * words * sizeof(*to)) :
		       NULL;
	if (!attr) {
		genlmsg_cancel(skb, header);
		return 0;
	}
	to = nla_data(attr);
	for (u32 i = start; i < start + count; i++)
		for (u32 k = 0; k < words; k++)
			*to++ = htonl(
				spans->words[i * LER_SPAN_WORDS(spans->width) +
					     k]);
	genl_dump_check_consistent(cb, header);
	genlmsg_end(skb, header);
	return count;
}

int ler_nl_prefix_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct ler_net *ln = ler_net(sock_net(cb->skb->sk));
	long *family = &cb->args[0], *start = &cb->args[1];
	const struct ler_set *set;
	u32 count = 1;

	mutex_lock(&ln->lock);
	cb->seq = ln->generation;
	set = find(ln, genl_info_dump(cb)->attrs[LER_A_PREFIX_SET_NAME]);
	while (set && count && *family < 2) {
		const struct ler_spans *spans = committed(set, *family);

		if (*start < spans->count) {
			count = dump_spans(skb, cb, spans, *start,
					   LER_A_PREFIX_SET_IPV4 + *family);
			*start += count;
		} else {
			++*family;
			*start = 0;
		}
	}
	mutex_unlock(&ln->lock);

	if (set)
		return count ? 0 : skb->len;
	NL_SET_ERR_MSG(cb->extack, "no such prefix set");
	return -ENOENT;
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct ler_set *set = to_set(row);

	return nla_put_string(skb, LER_A_PREFIX_SET_NAME, set->name) ||
	       nla_put_u32(skb, LER_A_PREFIX_SET_IPV4_COUNT,
			   committed(set, false)->count) ||
	       nla_put_u32(skb, LER_A_PREFIX_SET_IPV6_COUNT,
			   committed(set, true)->count) ||
	       nla_put_u32(skb, LER_A_PREFIX_SET_USES, set->uses);
}

static const struct ler_table_type set_type = {
	.key_len = sizeof_field(struct ler_set, name),
	.max_rows = LER_PREFIX_SET_COUNT_MAX,
	.full = "there can be at most " __stringify(
		LER_PREFIX_SET_COUNT_MAX) " prefix sets",
	.free = set_free,
	.cmd = LER_CMD_PREFIX_SET_GET,
	.limit_attr = LER_A_PREFIX_SET_LIMIT,
	.origin_attr = LER_A_PREFIX_SET_ORIGIN,
	.missing = "no such prefix set",
	.exists = "a prefix set of this name exists",
	.parse_key = parse_key,
	.fill = fill,
};

static int rows(struct ler_net *ln, u32 table_id)
{
	return table_id == LER_TABLE_ID_PREFIX_SET ? ln->sets->rows.count :
						     -ENOENT;
}

static int net_init(struct ler_net *ln)
{
	ln->sets = kzalloc(sizeof(*ln->sets), LER_GFP);
	if (!ln->sets)
		return -ENOMEM;
	ler_table_init(&ln->sets->rows, &set_type);
	INIT_LIST_HEAD(&ln->sets->touched);
	return 0;
}

static void net_exit(struct ler_net *ln)
{
	mutex_lock(&ln->lock);
	ler_table_destroy(&ln->sets->rows);
	mutex_unlock(&ln->lock);
	kfree(ln->sets);
}

const struct ler_subsys ler_set_subsys = {
	.net_init = net_init,
	.net_exit = net_exit,
	.prepare = prepare,
	.finish = finish,
	.rows = rows,
};
