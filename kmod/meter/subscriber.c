// SPDX-License-Identifier: GPL-2.0
/* The operator's names for prefixes, which rules see as subscriber IDs. */
#include <linux/unaligned.h>

#include "kmod/meter/meter.h"

#define IPV4_LEN 4
#define IPV6_LEN 16

/* In this order, a prefix comes right before those that it holds. */
struct subscriber_key {
	u8 address_len;
	u8 address[IPV6_LEN];
	u8 prefix_len;
};

struct subscriber {
	struct rb_node node;
	struct subscriber_key key;
	struct {
		u8 len;
		u8 bytes[LER_OPERAND_LEN_MAX];
	} name;
};

struct subscriber_view {
	struct ler_version version;
	struct ler_ranges *ipv4;
	struct ler_ranges *ipv6;
	struct ler_operand names[]; /* by answer, so the first is empty */
};

static void name_end(const struct subscriber_view *view, u8 peer_type, u64 *end)
{
	static const struct ler_operand nobody;
	const struct ler_operand *name = &nobody;
	const u64 *address = &end[LER_WORD_PEER];

	if (view && peer_type == LER_PEER_TYPE_IPV4)
		name = &view->names[ler_ranges_find(view->ipv4, address, 1)];
	else if (view && peer_type == LER_PEER_TYPE_IPV6)
		name = &view->names[ler_ranges_find(view->ipv6, address, 2)];
	memcpy(&end[LER_WORD_NAME], name, sizeof(*name));
}

void ler_subscribers_name(struct ler_meter_net *meter, u64 generation,
			  u64 *words)
{
	struct ler_version *version =
		ler_slot_read(&meter->subscriber_view, generation);
	const struct subscriber_view *view;

	view = version ?
		       container_of(version, struct subscriber_view, version) :
		       NULL;
	name_end(view, ler_words_peer_type(words), words);
	name_end(view, ler_words_peer_type(words), words + LER_WORD_DEST);
}

/* The bits of word @word that lie behind a prefix. */
static u64 host_bits(const struct subscriber_key *key, int word)
{
	int fixed = key->prefix_len - 64 * word;

	return fixed >= 64 ? 0 : U64_MAX >> max(fixed, 0);
}

static u64 address_word(const struct subscriber_key *key, int word)
{
	return get_unaligned_be64(key->address + word * sizeof(u64));
}

static struct ler_ranges *build_family(struct ler_table *table, u8 address_len,
				       struct subscriber_view *view, u32 *names,
				       struct ler_prefix *prefixes)
{
	const struct ler_attr *attr =
		ler_attr_find(LER_RTFM_SOURCE_SUBSCRIBER_ID);
	u32 words = DIV_ROUND_UP(address_len, sizeof(u64)), count = 0;
	struct ler_ranges *ranges;
	struct rb_node *row;

	ler_table_for_each_of(row, table, &address_len, 1) {
		const struct subscriber *entry =
			rb_entry(row, struct subscriber, node);
		struct ler_prefix *prefix = &prefixes[count++];

		*prefix = (struct ler_prefix){ .rank = U8_MAX -
						       entry->key.prefix_len,
					       .answer = ++*names };
		for (u32 i = 0; i < words; i++) {
			prefix->first.word[i] = address_word(&entry->key, i);
			prefix->last.word[i] = prefix->first.word[i] |
					       host_bits(&entry->key, i);
		}
		ler_attr_place(attr, entry->name.bytes, entry->name.len,
			       &view->names[*names]);
		cond_resched();
	}
	ranges = kvmalloc(ler_ranges_size(count, words), GFP_KERNEL_ACCOUNT);
	if (ranges)
		ler_ranges_init(ranges, prefixes, count, words);
	return ranges;
}

static void view_release(struct ler_version *version)
{
	struct subscriber_view *view;

	view = container_of(version, struct subscriber_view, version);
	kvfree(view->ipv4);
	kvfree(view->ipv6);
	kvfree(view);
}

int ler_subscribers_publish(struct ler_txn *txn)
{
	struct ler_meter_net *meter = txn->ln->meter;
	struct ler_table *table = &meter->subscribers;
	struct subscriber_view *view;
	struct ler_prefix *prefixes;
	u32 names = 0;

	view = kvzalloc(struct_size(view, names, table->count + 1),
			GFP_KERNEL_ACCOUNT);
	if (!view)
		return -ENOMEM;
	view->version.release = view_release;

	prefixes = kvmalloc_array(table->count, sizeof(*prefixes),
				  GFP_KERNEL_ACCOUNT);
	if (prefixes) {
		view->ipv4 =
			build_family(table, IPV4_LEN, view, &names, prefixes);
		view->ipv6 =
			build_family(table, IPV6_LEN, view, &names, prefixes);
		kvfree(prefixes);
	}
	if (!view->ipv4 || !view->ipv6) {
		view_release(&view->version);
		return -ENOMEM;
	}
	return ler_txn_publish(txn, &meter->subscriber_view, &view->version);
}

static void subscriber_free(struct rb_node *row)
{
	kfree(rb_entry(row, struct subscriber, node));
}

static void parse_key(struct nlattr **tb, void *data)
{
	const struct nlattr *address = tb[LER_A_SUBSCRIBER_ADDRESS];
	struct subscriber_key *key = data;

	if (address)
		key->address_len =
			nla_memcpy(key->address, address, sizeof(key->address));
	key->prefix_len = ler_get_u8(tb[LER_A_SUBSCRIBER_PREFIX_LEN], 0);
}

static int fill(struct sk_buff *skb, struct ler_net *ln, struct rb_node *row)
{
	const struct subscriber *entry = rb_entry(row, struct subscriber, node);
	const struct subscriber_key *key = &entry->key;

	return nla_put(skb, LER_A_SUBSCRIBER_ADDRESS, key->address_len,
		       key->address) ||
	       nla_put_u8(skb, LER_A_SUBSCRIBER_PREFIX_LEN, key->prefix_len) ||
	       ler_meter_put_bytes(skb, LER_A_SUBSCRIBER_NAME, entry->name);
}

const struct ler_table_type ler_subscriber_type = {
	.key_len = sizeof(struct subscriber_key),
	.max_rows = LER_SUBSCRIBER_COUNT_MAX,
	.full = "subscribers can have at most " __stringify(
		LER_SUBSCRIBER_COUNT_MAX) " prefixes",
	.free = subscriber_free,
	.cmd = LER_CMD_SUBSCRIBER_GET,
	.limit_attr = LER_A_SUBSCRIBER_LIMIT,
	.missing = "no subscriber has this prefix",
	.exists = "a subscriber has this prefix",
	.parse_key = parse_key,
	.fill = fill,
};

static int check_prefix(struct ler_txn *txn, struct nlattr **tb)
{
	const struct nlattr *address = tb[LER_A_SUBSCRIBER_ADDRESS];
	const struct nlattr *length = tb[LER_A_SUBSCRIBER_PREFIX_LEN];
	struct subscriber_key key = {};

	parse_key(tb, &key);
	if (key.address_len != IPV4_LEN && key.address_len != IPV6_LEN)
		return ler_refuse(
			txn, address, -EINVAL,
			"a subscriber needs an address of 4 or 16 octets");
	if (!length || key.prefix_len > key.address_len * BITS_PER_BYTE)
		return ler_refuse(
			txn, length, -EINVAL,
			"a subscriber needs a prefix length that fits the address");
	if (address_word(&key, 0) & host_bits(&key, 0) ||
	    address_word(&key, 1) & host_bits(&key, 1))
		return ler_refuse(
			txn, address, -EINVAL,
			"the address has bits set beyond the prefix length");
	return 0;
}

static int change(struct ler_txn *txn, struct nlattr **tb, enum ler_verb verb)
{
	struct ler_table *table = &txn->ln->meter->subscribers;
	int err = check_prefix(txn, tb);
	struct subscriber *entry;

	if (err)
		return err;
	if (verb != LER_VERB_DEL && !tb[LER_A_SUBSCRIBER_NAME])
		return ler_refuse(txn, NULL, -EINVAL,
				  "a subscriber needs a name");
	entry = ler_meter_row(txn, table, tb, verb, sizeof(*entry));
	if (IS_ERR(entry))
		return PTR_ERR(entry);
	ler_txn_note(txn, LER_TABLE_ID_SUBSCRIBER, verb, 0, NULL);
	if (verb == LER_VERB_DEL)
		return ler_table_remove(txn, table, &entry->node);

	if (verb == LER_VERB_SET)
		err = ler_txn_save(txn, &entry->name, sizeof(entry->name));
	if (!err)
		ler_meter_get_bytes(entry->name, tb[LER_A_SUBSCRIBER_NAME]);
	return err;
}

LER_NL_CHANGE_HANDLERS(subscriber)
LER_NL_GET_HANDLERS(subscriber, meter->subscribers)
