// SPDX-License-Identifier: GPL-2.0
/* The operator's names for prefixes, which rules see as subscriber IDs. */
#include <linux/unaligned.h>

#include "kmod/core/memory.h"
#include "kmod/meter/meter.h"

#define IPV4_LEN 4
#define IPV6_LEN 16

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
	const struct ler_trie_node *roots[2]; /* IPv4 and IPv6 */
};

static struct subscriber_view *to_view(struct ler_version *version)
{
	return container_of(version, struct subscriber_view, version);
}

static void name_end(const struct ler_trie_node *root, u64 *end)
{
	static const struct ler_operand nobody;

	memcpy(&end[LER_WORD_NAME],
	       ler_trie_find(root, &end[LER_WORD_PEER]) ?: nobody.word,
	       sizeof(nobody));
}

void ler_subscribers_name(struct ler_meter_net *meter, u64 commit_seq,
			  u64 *words)
{
	struct ler_version *version =
		ler_slot_read(&meter->subscriber_view, commit_seq);
	const struct ler_trie_node *root = NULL;
	u8 type = ler_words_peer_type(words);

	if (version &&
	    (type == LER_PEER_TYPE_IPV4 || type == LER_PEER_TYPE_IPV6))
		root = to_view(version)->roots[type == LER_PEER_TYPE_IPV6];
	name_end(root, words);
	name_end(root, words + LER_WORD_DEST);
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

/* Gives packets the row's name for its prefix, or takes the prefix away. */
static int tell_packets(struct ler_meter_net *meter,
			const struct subscriber *entry, bool present)
{
	const struct subscriber_key *key = &entry->key;
	struct ler_trie *trie = &meter->names[key->address_len == IPV6_LEN];
	u64 address[] = { address_word(key, 0), address_word(key, 1) };
	struct ler_operand name;

	if (!present)
		return ler_trie_delete(trie, address, key->prefix_len);
	ler_attr_place(ler_attr_find(LER_RTFM_SOURCE_SUBSCRIBER_ID),
		       entry->name.bytes, entry->name.len, &name);
	return ler_trie_set(trie, address, key->prefix_len, &name);
}

static void view_release(struct ler_version *version)
{
	kfree(to_view(version));
}

int ler_subscribers_publish(struct ler_txn *txn)
{
	struct subscriber_view *view = kzalloc(sizeof(*view), LER_GFP);
	struct ler_meter_net *meter = txn->ln->meter;

	if (!view)
		return -ENOMEM;
	view->version.release = view_release;
	for (int i = 0; i < ARRAY_SIZE(meter->names); i++)
		view->roots[i] = meter->names[i].root;
	return ler_txn_publish(txn, &meter->subscriber_view, &view->version);
}

void ler_subscribers_finish(struct ler_meter_net *meter, bool committed)
{
	for (int i = 0; i < ARRAY_SIZE(meter->names); i++) {
		if (committed)
			ler_trie_commit(&meter->names[i]);
		else
			ler_trie_abort(&meter->names[i]);
	}
}

void ler_subscribers_exit(struct ler_meter_net *meter)
{
	ler_table_destroy(&meter->subscribers);
	for (int i = 0; i < ARRAY_SIZE(meter->names); i++)
		ler_trie_destroy(&meter->names[i]);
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
	.origin_attr = LER_A_SUBSCRIBER_ORIGIN,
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
	struct ler_meter_net *meter = txn->ln->meter;
	struct ler_table *table = &meter->subscribers;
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
		return tell_packets(meter, entry, false) ?:
			       ler_table_remove(txn, table, &entry->node);

	if (verb == LER_VERB_SET)
		err = ler_txn_save(txn, &entry->name, sizeof(entry->name));
	if (err)
		return err;
	ler_meter_get_bytes(entry->name, tb[LER_A_SUBSCRIBER_NAME]);
	return tell_packets(meter, entry, true);
}

LER_NL_CHANGE_HANDLERS(subscriber)
LER_NL_GET_HANDLERS(subscriber, meter->subscribers)
