// SPDX-License-Identifier: GPL-2.0
/* The subscribers' trie against a search through an array. */
#include <linux/slab.h>

#include "kmod/meter/trie.h"
#include "selftests/bench/ruleset.h"
#include "selftests/unit/ktap.h"

#define PREFIXES_MAX 400
#define PROBES 60

struct prefix {
	u128 address;
	u32 len;
	struct ler_operand name;
};

struct list {
	struct prefix prefixes[PREFIXES_MAX];
	u32 count;
};

static struct ler_trie trie;
static struct list staged, committed;

static u128 mask(u32 len)
{
	return len ? ~(u128)0 << (128 - len) : 0;
}

#define WORDS(address) ((u64[]){ (address) >> 64, (u64)(address) })

/* Differs from a known prefix in one bit, or in all from some bit on. */
static u128 address_near(const struct list *list)
{
	u128 noise = (u128)random_u64() << 64 | random_u64();
	u32 kept = random_below(129);

	if (!list->count)
		return noise;
	noise &= ~mask(kept);
	if (random_below(2))
		noise &= mask(min(kept + 1 + random_below(8), 128U));
	return list->prefixes[random_below(list->count)].address ^ noise;
}

static void compare(const struct ler_trie_node *root, const struct list *list)
{
	for (int probe = 0; probe < PROBES; probe++) {
		u128 address = address_near(probe % 2 ? &staged : &committed);
		const u64 *got = ler_trie_find(root, WORDS(address));
		const struct prefix *want = NULL;

		for (u32 i = 0; i < list->count; i++) {
			const struct prefix *p = &list->prefixes[i];

			if ((address & mask(p->len)) == p->address &&
			    (!want || p->len > want->len))
				want = p;
		}
		EXPECT(want ? got && !memcmp(got, &want->name,
					     sizeof(want->name)) :
			      !got);
	}
}

static int set_one(u32 longest)
{
	struct prefix new = { .len = random_below(longest + 1) };
	u32 at = 0;

	new.address = address_near(&staged) & mask(new.len);
	if (staged.count == PREFIXES_MAX || (staged.count && !random_below(8)))
		new = staged.prefixes[random_below(staged.count)];
	for (int i = 0; i < LER_ATTR_WORDS; i++)
		new.name.word[i] = random_u64();

	while (at < staged.count &&
	       (staged.prefixes[at].len != new.len ||
		staged.prefixes[at].address != new.address))
		at++;
	staged.count += at == staged.count;
	staged.prefixes[at] = new;
	return ler_trie_set(&trie, WORDS(new.address), new.len, &new.name);
}

static int delete_one(void)
{
	u32 at = random_below(staged.count);
	struct prefix gone = staged.prefixes[at];

	staged.prefixes[at] = staged.prefixes[--staged.count];
	return ler_trie_delete(&trie, WORDS(gone.address), gone.len);
}

static void end(bool commit)
{
	/* Packets have been reading this all along. */
	compare(trie.committed, &committed);
	if (commit) {
		ler_trie_commit(&trie);
		committed = staged;
	} else {
		ler_trie_abort(&trie);
		staged = committed;
	}
	compare(trie.root, &committed);
	EXPECT(shim_heap.blocks <= 2 * committed.count);
}

static void transaction(u32 longest)
{
	u32 changes = 1 + random_below(random_below(4) ? 3 : 100);
	bool failing = !random_below(4);
	u32 deletions = random_below(4);
	int err = 0;

	shim_heap.fail_in = failing ? 1 + random_below(4 * changes) : 0;
	while (!err && changes--)
		err = staged.count && random_below(4) < deletions ?
			      delete_one() :
			      set_one(longest);
	EXPECT_EQ(err, failing && !shim_heap.fail_in ? -ENOMEM : 0);
	shim_heap.fail_in = 0;
	end(!err && random_below(6));
}

static void start_again(void)
{
	ler_trie_destroy(&trie);
	EXPECT_EQ(shim_heap.blocks, 0);
	trie = (struct ler_trie){};
	staged.count = 0;
	committed.count = 0;
}

static void random_transactions(void)
{
	static const u32 longest[] = { 128, 32, 13, 70 };

	for (u32 seed = 0; seed < 40; seed++) {
		random_seed(seed);
		for (int i = 0; i < 150; i++)
			transaction(longest[seed % ARRAY_SIZE(longest)]);
		if (seed % 8 < 4) {
			while (staged.count)
				EXPECT_EQ(delete_one(), 0);
			end(true);
		}
		start_again();
	}
}

/* The memory that a change touches stands in for time. */
static void a_change_copies_only_its_way(void)
{
	const struct ler_operand name = {};
	size_t blocks;

	for (u64 i = 0; i < 100000; i++)
		EXPECT_EQ(ler_trie_set(&trie, (u64[]){ i << 32, 0 }, 32, &name),
			  0);
	ler_trie_commit(&trie);
	EXPECT(shim_heap.bytes < 100000 * 64);

	blocks = shim_heap.blocks;
	EXPECT_EQ(ler_trie_set(&trie, (u64[]){ 77ULL << 32, 0 }, 32, &name), 0);
	EXPECT(shim_heap.blocks - blocks <= 4);
	EXPECT_EQ(ler_trie_delete(&trie, (u64[]){ 99999ULL << 32, 0 }, 32), 0);
	EXPECT_EQ(ler_trie_set(&trie, (u64[]){ 0, 0 }, 8, &name), 0);
	EXPECT(shim_heap.blocks - blocks <= 8);
	ler_trie_commit(&trie);
	start_again();
}

int main(void)
{
	KTAP_RUN(random_transactions);
	KTAP_RUN(a_change_copies_only_its_way);
	return ktap_done();
}
