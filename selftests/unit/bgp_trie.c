// SPDX-License-Identifier: GPL-2.0
/* ler-bgpd's trie against a plain array, on seeded random changes. */
#include "agent/cmd/bgpd/trie.h"
#include "selftests/unit/ktap.h"

#define PREFIXES 300
#define STEPS 20000

static struct entry {
	struct bgp_prefix prefix;
	bool present;
} entries[PREFIXES];

static bool covers(const struct bgp_prefix *a, const struct bgp_prefix *b)
{
	if (a->size != b->size || a->bits > b->bits)
		return false;
	for (unsigned int bit = 0; bit < a->bits; bit++)
		if ((a->octets[bit / 8] ^ b->octets[bit / 8]) & 0x80 >> bit % 8)
			return false;
	return true;
}

/* Few bits are set, so that many prefixes lie within each other. */
static void draw_entries(void)
{
	for (size_t i = 0; i < PREFIXES;) {
		size_t size = random() % 2 ? 4 : 16, known = 0;
		uint8_t octets[16] = { 0 };

		for (int n = 0; n < 2; n++) {
			size_t bit = random() % (8 * size);

			octets[bit / 8] |= 0x80 >> bit % 8;
		}
		entries[i].prefix =
			bgp_prefix(size, octets, random() % (8 * size + 1));
		while (memcmp(&entries[known].prefix, &entries[i].prefix,
			      sizeof(entries[i].prefix)) != 0)
			known++;
		i += known == i;
	}
}

static void compare(const struct trie *trie, const struct entry *probe)
{
	void *found[TRIE_DEPTH_MAX];
	size_t count = trie_covering(trie, &probe->prefix, found), covering = 0;
	bool within = false;
	int bits = -1;

	for (const struct entry *e = entries; e < entries + PREFIXES; e++) {
		covering += e->present && covers(&e->prefix, &probe->prefix);
		within |= e->present && covers(&probe->prefix, &e->prefix);
	}
	EXPECT(trie_get(trie, &probe->prefix) ==
	       (probe->present ? probe : NULL));
	EXPECT_EQ(trie_has_within(trie, &probe->prefix), within);
	EXPECT_EQ(count, covering);
	for (size_t i = 0; i < count; i++) {
		const struct entry *e = found[i];

		EXPECT(e->present && covers(&e->prefix, &probe->prefix) &&
		       e->prefix.bits > bits);
		bits = e->prefix.bits;
	}
}

static void agrees_with_an_array(void)
{
	struct trie trie = { 0 };

	srandom(1);
	draw_entries();
	for (int step = 0; step < STEPS; step++) {
		struct entry *entry = &entries[random() % PREFIXES];

		entry->present = random() % 2;
		if (entry->present)
			*trie_obtain(&trie, &entry->prefix) = entry;
		else
			trie_remove(&trie, &entry->prefix);
		compare(&trie, &entries[random() % PREFIXES]);
	}
	for (size_t i = 0; i < PREFIXES; i++)
		trie_remove(&trie, &entries[i].prefix);
	EXPECT(!trie.root[0] && !trie.root[1]);
}

int main(void)
{
	KTAP_RUN(agrees_with_an_array);
	return ktap_done();
}
