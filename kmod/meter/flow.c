// SPDX-License-Identifier: GPL-2.0
/* Finding, making and freeing flows. */
#include <linux/bitops.h>
#include <linux/math64.h>
#include <linux/random.h>

#include "kmod/compat/compiler.h"
#include "kmod/core/memory.h"
#include "kmod/core/resched.h"
#include "kmod/meter/flow.h"

/* Changes of CPU within one tick that earn a flow counters for each CPU. */
#define SPREAD_MOVES 32
/* Indexes, and a multiple of eight. */
#define SCANNED_AT_ONCE 4096

#define locked(pointer) rcu_dereference_protected(pointer, true)

/* With both halves of the product, every bit depends on both factors. */
static __always_inline u64 mix(u64 a, u64 b)
{
#ifdef __SIZEOF_INT128__
	unsigned __int128 product = (unsigned __int128)a * b;

	return (u64)product ^ (u64)(product >> 64);
#else
	return (a * b) ^ mul_u64_u64_shr(a, b, 64);
#endif
}

/* The same for a key and for its reverse, so that one search finds either. */
static __always_inline u32 bucket_of(const struct ler_flow_table *table,
				     const struct ler_layout *layout,
				     const struct ler_cell *key, u32 key_space)
{
	u64 hash = table->seeds[0] ^ key_space;
	size_t end = layout->end_cells;

#pragma GCC unroll 3
	for (size_t i = 0; i < end; i++)
		hash = mix(hash ^ key[i].value, hash ^ key[end + i].value);
	for (size_t i = 2 * end; i < layout->cells; i++)
		hash = mix(hash ^ key[i].value, table->seeds[1]);
	return (hash * table->seeds[2]) >> table->shift;
}

static __always_inline bool same_cells(const struct ler_cell *a,
				       const struct ler_cell *b, u32 count)
{
#pragma GCC unroll 27
	for (size_t i = 0; i < LER_KEY_WORDS; i++) {
		if (i == count)
			break;
		if (a[i].value != b[i].value || a[i].mask != b[i].mask)
			return false;
	}
	return true;
}

static noinline bool is_reverse(const struct ler_cell *a,
				const struct ler_cell *b,
				const struct ler_layout *layout)
{
	size_t end = layout->end_cells;

	return same_cells(a, b + end, end) && same_cells(a + end, b, end) &&
	       same_cells(a + 2 * end, b + 2 * end, layout->cells - 2 * end);
}

/* A packet that matched as it came may also be the reply in a known flow. */
static __always_inline struct ler_flow *
search(const struct ler_flow_table *table, u32 bucket,
       const struct ler_flow_hit *hit, bool *reverse)
{
	struct ler_flow *flow, *replied = NULL;

	for (flow = rcu_dereference(table->buckets[bucket]); flow;
	     flow = rcu_dereference(flow->next[table->link])) {
		if (flow->key_space != hit->key_space)
			continue;
		if (same_cells(flow->key, hit->key, hit->layout->cells)) {
			*reverse = hit->reverse;
			return flow;
		}
		if (!hit->reverse &&
		    is_reverse(flow->key, hit->key, hit->layout))
			replied = flow;
	}
	*reverse = true;
	return replied;
}

static noinline void moved(struct ler_flow_table *table, struct ler_flow *flow)
{
	struct ler_flow_counts __percpu *spread;
	u8 moves = READ_ONCE(flow->moves) + 1;

	WRITE_ONCE(flow->cpu, smp_processor_id());
	WRITE_ONCE(flow->moves, moves);
	if (moves != SPREAD_MOVES ||
	    !atomic_add_unless(&table->spread, 1, LER_FLOW_SPREAD_MAX))
		return;

	spread = alloc_percpu_gfp(struct ler_flow_counts,
				  GFP_NOWAIT | __GFP_NOWARN);
	if (!spread || cmpxchg(&flow->spread, NULL, spread)) {
		free_percpu(spread);
		atomic_dec(&table->spread);
	}
}

static __always_inline void add(struct ler_flow_table *table,
				struct ler_flow *flow,
				const struct ler_flow_hit *hit, bool reverse)
{
	struct ler_flow_counts __percpu *spread = READ_ONCE(flow->spread);

	if (spread) {
		struct ler_flow_counts *own = this_cpu_ptr(spread);

		WRITE_ONCE(own->octets[reverse],
			   own->octets[reverse] + hit->octets);
		WRITE_ONCE(own->packets[reverse],
			   own->packets[reverse] + hit->packets);
		WRITE_ONCE(own->last_time, hit->now);
		return;
	}

	atomic64_add(hit->octets, &flow->octets[reverse]);
	atomic64_add(hit->packets, &flow->packets[reverse]);
	if (READ_ONCE(flow->last_time) < hit->now) {
		WRITE_ONCE(flow->last_time, hit->now);
		WRITE_ONCE(flow->moves, 0);
	}
	if (READ_ONCE(flow->cpu) != (u8)smp_processor_id())
		moved(table, flow);
}

/* The source's are the low half. */
static atomic_t *tcp_flags_of(const struct ler_flow *flow,
			      const struct ler_layout *layout)
{
	return (atomic_t *)&flow->key[layout->cells];
}

u16 ler_flow_tcp_flags(const struct ler_flow *flow,
		       const struct ler_layout *layout, bool of_dest)
{
	return atomic_read(tcp_flags_of(flow, layout)) >> 16 * of_dest;
}

/* Ahead of the counts, so that a reader who has the packet has its flags too. */
static __always_inline void gather_tcp_flags(struct ler_flow *flow,
					     const struct ler_flow_hit *hit,
					     bool reverse)
{
	int flags;

	if (likely(!hit->layout->has_tcp_flags))
		return;
	flags = hit->tcp_flags << 16 * reverse;
	if (flags & ~atomic_read(tcp_flags_of(flow, hit->layout)))
		atomic_fetch_or(flags, tcp_flags_of(flow, hit->layout));
}

bool ler_flow_count(struct ler_flow_table *table,
		    const struct ler_flow_hit *hit)
{
	u32 bucket = bucket_of(table, hit->layout, hit->key, hit->key_space);
	struct ler_flow *flow;
	bool reverse;

	flow = search(table, bucket, hit, &reverse);
	if (unlikely(!flow))
		return false;
	gather_tcp_flags(flow, hit, reverse);
	add(table, flow, hit, reverse);
	return true;
}

static __always_inline bool has_tuple(const struct ler_flow *flow,
				      const struct ler_cell *key,
				      const struct ler_patch *patches,
				      const size_t cells, const bool reverse)
{
#pragma GCC unroll 8
	for (size_t i = 0; i < cells; i++) {
		const size_t end = LER_TUPLE_END_CELLS;
		size_t at = reverse && i < 2 * end ? (i + end) % (2 * end) : i;

		if (flow->key[at].value != key[i].value ||
		    flow->key[at].mask != patches[i].mask)
			return false;
	}
	return true;
}

/* With a constant layout, the loops unroll and the key stays in registers. */
static __always_inline bool count_tuple(struct ler_flow_table *table,
					const struct ler_flow_hit *hit,
					const u64 *words,
					const struct ler_patch *patches,
					const size_t cells)
{
	const struct ler_layout layout = { LER_TUPLE_END_CELLS, cells };
	struct ler_flow *flow, *replied = NULL;
	struct ler_cell key[LER_TUPLE_CELLS + 1] __uninitialized;
	u32 bucket;

#pragma GCC unroll 8
	for (size_t i = 0; i < cells; i++) {
		u32 word = i < LER_TUPLE_CELLS ? ler_tuple_words[i] :
						 patches[i].from;

		key[i].value = (words[word] & patches[i].take) | patches[i].set;
	}
	bucket = bucket_of(table, &layout, key, hit->key_space);
	for (flow = rcu_dereference(table->buckets[bucket]); flow;
	     flow = rcu_dereference(flow->next[table->link])) {
		if (flow->key_space != hit->key_space)
			continue;
		if (has_tuple(flow, key, patches, cells, false)) {
			add(table, flow, hit, false);
			return true;
		}
		if (has_tuple(flow, key, patches, cells, true))
			replied = flow;
	}
	if (replied)
		add(table, replied, hit, true);
	return replied;
}

static noinline bool count_longer_tuple(struct ler_flow_table *table,
					const struct ler_flow_hit *hit,
					const u64 *words,
					const struct ler_patch *patches)
{
	return count_tuple(table, hit, words, patches, LER_TUPLE_CELLS + 1);
}

bool ler_flow_count_tuple(struct ler_flow_table *table,
			  const struct ler_flow_hit *hit, const u64 *words,
			  const struct ler_patch *patches)
{
	if (hit->layout->cells > LER_TUPLE_CELLS)
		return count_longer_tuple(table, hit, words, patches);
	return count_tuple(table, hit, words, patches, LER_TUPLE_CELLS);
}

static struct ler_flow *flow_new(const struct ler_flow_hit *hit)
{
	size_t cells = hit->layout->cells;
	struct ler_flow *flow;

	flow = kmalloc(struct_size(flow, key, cells) +
			       hit->layout->has_tcp_flags * sizeof(atomic_t),
		       LER_GFP_PACKET);
	if (!flow)
		return NULL;
	*flow = (struct ler_flow){
		.key_space = hit->key_space,
		.peer_type = hit->peer_type,
		.cpu = smp_processor_id(),
		.first_time = hit->now,
		.last_time = hit->now,
	};
	atomic64_set(&flow->packets[hit->reverse], hit->packets);
	atomic64_set(&flow->octets[hit->reverse], hit->octets);
	memcpy(flow->key, hit->key, cells * sizeof(*flow->key));
	if (hit->layout->has_tcp_flags)
		atomic_set(tcp_flags_of(flow, hit->layout),
			   hit->tcp_flags << 16 * hit->reverse);
	return flow;
}

/*
 * Raising @used earns the right to one entry of the ring. That entry cannot be
 * overwritten before it is read: freeing any later flow takes a grace period.
 */
static bool take_index(struct ler_flow_table *table, u32 limit, u32 *index)
{
	int used = atomic_read(&table->used);
	u32 position;

	do {
		if ((u32)used >= limit)
			return false;
	} while (!atomic_try_cmpxchg(&table->used, &used, used + 1));

	div_u64_rem(atomic64_fetch_inc(&table->taken), table->capacity,
		    &position);
	*index = table->free[position];
	return true;
}

static bool is_crowded(const struct ler_flow_table *table, u32 bucket)
{
	const struct ler_flow *flow = locked(table->buckets[bucket]);
	int length = 0;

	for (; flow; flow = locked(flow->next[table->link]))
		length++;
	return length >= LER_FLOW_CHAIN_MAX;
}

static void enter(struct ler_flow_table *table, u32 bucket,
		  struct ler_flow *flow, u32 index, u8 ruleset)
{
	if (!flow->closed) {
		RCU_INIT_POINTER(flow->next[table->link],
				 locked(table->buckets[bucket]));
		rcu_assign_pointer(table->buckets[bucket], flow);
	}
	WRITE_ONCE(table->rulesets[index], ruleset);
	rcu_assign_pointer(table->flows[index], flow);
}

enum ler_fate ler_flow_create(struct ler_flow_table *table,
			      const struct ler_flow_hit *hit, u8 ruleset,
			      u32 limit, atomic_t *flows)
{
	enum ler_fate fate = LER_FATE_COUNTED;
	struct ler_flow *flow, *known;
	u32 bucket, index;
	bool reverse;

	if (READ_ONCE(table->frozen))
		return LER_FATE_RESIZE;
	/* A flood ends here, having written nothing that CPUs share. */
	limit = min(limit, table->capacity);
	if ((u32)atomic_read(&table->used) >= limit)
		return LER_FATE_FULL;
	flow = flow_new(hit);
	if (!flow)
		return LER_FATE_NO_MEMORY;

	bucket = bucket_of(table, hit->layout, hit->key, hit->key_space);
	spin_lock(&table->locks[bucket % LER_FLOW_LOCKS]);
	known = search(table, bucket, hit, &reverse);
	if (known) {
		gather_tcp_flags(known, hit, reverse);
		add(table, known, hit, reverse);
	} else if (is_crowded(table, bucket)) {
		fate = LER_FATE_COLLISION;
	} else if (!take_index(table, limit, &index)) {
		fate = LER_FATE_FULL;
	} else {
		atomic_inc(flows);
		enter(table, bucket, flow, index, ruleset);
		flow = NULL;
	}
	spin_unlock(&table->locks[bucket % LER_FLOW_LOCKS]);

	kfree(flow);
	return fate;
}

void ler_flow_read(const struct ler_flow *flow, struct ler_flow_counts *counts)
{
	struct ler_flow_counts __percpu *spread = READ_ONCE(flow->spread);
	int cpu;

	for (int way = 0; way < 2; way++) {
		counts->packets[way] = atomic64_read(&flow->packets[way]);
		counts->octets[way] = atomic64_read(&flow->octets[way]);
	}
	counts->last_time = READ_ONCE(flow->last_time);
	if (!spread)
		return;

	for_each_possible_cpu(cpu) {
		const struct ler_flow_counts *own = per_cpu_ptr(spread, cpu);
		u64 last_time = READ_ONCE(own->last_time);

		for (int way = 0; way < 2; way++) {
			counts->packets[way] += READ_ONCE(own->packets[way]);
			counts->octets[way] += READ_ONCE(own->octets[way]);
		}
		counts->last_time = max(counts->last_time, last_time);
	}
}

void ler_flow_close(struct ler_flow_table *table, struct ler_flow *flow,
		    const struct ler_layout *layout)
{
	u32 bucket = bucket_of(table, layout, flow->key, flow->key_space);
	struct ler_flow __rcu **link = &table->buckets[bucket];

	spin_lock_bh(&table->locks[bucket % LER_FLOW_LOCKS]);
	while (locked(*link) != flow)
		link = &locked(*link)->next[table->link];
	rcu_assign_pointer(*link, locked(flow->next[table->link]));
	flow->closed = true;
	spin_unlock_bh(&table->locks[bucket % LER_FLOW_LOCKS]);
}

void ler_flow_free(struct ler_flow_table *table, u32 index)
{
	struct ler_flow *flow = locked(table->flows[index]);

	RCU_INIT_POINTER(table->flows[index], NULL);
	WRITE_ONCE(table->rulesets[index], 0);
	table->free[table->free_tail] = index;
	table->free_tail = (table->free_tail + 1) % table->capacity;
	/* Whoever earns the index must find it in the ring. */
	smp_mb__before_atomic();
	atomic_dec(&table->used);

	if (flow->spread) {
		free_percpu(flow->spread);
		atomic_dec(&table->spread);
	}
	kfree(flow);
}

struct ler_flow *ler_flow_next(const struct ler_flow_table *table, u8 ruleset,
			       u32 *index, u32 end)
{
	const u64 *eights = (const u64 *)table->rulesets;
	u32 stop = min(end, table->capacity);

	for (u32 i = *index; i < stop; i++) {
		struct ler_flow *flow;

		if (!(i % SCANNED_AT_ONCE))
			cond_resched();
		if (!READ_ONCE(eights[i / 8])) {
			i |= 7;
			continue;
		}
		if (ruleset && READ_ONCE(table->rulesets[i]) != ruleset)
			continue;
		/* Only the holder of the caller's lock frees flows. */
		flow = rcu_dereference_raw(table->flows[i]);
		if (flow) {
			*index = i;
			return flow;
		}
	}
	*index = end;
	return NULL;
}

static u32 bucket_bits(u32 capacity)
{
	return max(fls(capacity - 1), 8);
}

size_t ler_flow_table_size(u32 capacity)
{
	size_t pointer = sizeof(struct ler_flow *);

	return sizeof(struct ler_flow_table) +
	       BIT(bucket_bits(capacity)) * pointer +
	       capacity * (pointer + sizeof(u8) + sizeof(u32));
}

struct ler_flow_table *ler_flow_table_new(u32 capacity)
{
	size_t pointer = sizeof(struct ler_flow *);
	u32 bits = bucket_bits(capacity);
	struct ler_flow_table *table;

	if (!ler_memory_can_spare(ler_flow_table_size(capacity)))
		return NULL;
	table = ler_alloc(sizeof(*table));
	if (!table)
		return NULL;
	table->capacity = capacity;
	table->shift = 64 - bits;
	table->buckets = ler_alloc(BIT(bits) * pointer);
	table->flows = ler_alloc(capacity * pointer);
	table->rulesets = ler_alloc(ALIGN(capacity, sizeof(u64)));
	table->free = ler_alloc(capacity * sizeof(u32));
	if (!table->buckets || !table->flows || !table->rulesets ||
	    !table->free) {
		ler_flow_table_free(table);
		return NULL;
	}

	for (size_t i = 0; i < ARRAY_SIZE(table->seeds); i++)
		table->seeds[i] = get_random_u64() | 1;
	for (int i = 0; i < LER_FLOW_LOCKS; i++)
		spin_lock_init(&table->locks[i]);
	ler_flow_table_list_free(table);
	return table;
}

void ler_flow_table_free(struct ler_flow_table *table)
{
	if (!table)
		return;
	kvfree(table->buckets);
	kvfree(table->flows);
	kvfree(table->rulesets);
	kvfree(table->free);
	kvfree(table);
}

void ler_flow_table_succeed(struct ler_flow_table *table,
			    const struct ler_flow_table *old)
{
	table->link = !old->link;
	atomic_set(&table->used, atomic_read(&old->used));
}

void ler_flow_adopt(struct ler_flow_table *table, struct ler_flow *flow,
		    u32 index, u8 ruleset, const struct ler_layout *layout)
{
	enter(table, bucket_of(table, layout, flow->key, flow->key_space), flow,
	      index, ruleset);
}

void ler_flow_table_list_free(struct ler_flow_table *table)
{
	u32 count = 0;

	for (u32 index = 0; index < table->capacity; index++) {
		if (!table->rulesets[index])
			table->free[count++] = index;
		ler_resched_at(index);
	}
	table->free_tail = count % table->capacity;
}
