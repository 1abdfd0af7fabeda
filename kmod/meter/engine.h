/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The packet matching engine of RFC 2722. Each CPU has its own, under
 * ler_meter_bh_lock.
 */
#ifndef LER_METER_ENGINE_H
#define LER_METER_ENGINE_H

#include "kmod/meter/program.h"

/*
 * The nodes that one packet may visit, in all rule sets together. Their own
 * budgets would let the largest ones keep a CPU for seconds.
 */
#define LER_PACKET_STEPS 262144

/* A push, and the cells as it found them. */
struct ler_queued {
	const struct ler_node *node;
	struct ler_cell before[LER_ATTR_WORDS];
};

/* Too large for a stack: keep one for each CPU, zeroed at first. */
struct ler_engine {
	u64 words[LER_WORDS];
	struct ler_cell key[LER_KEY_WORDS];
	int steps; /* that the packet has left */
	u32 calls;
	u32 queued;
	u16 callers[LER_CALL_DEPTH];
	struct ler_queued queue[LER_QUEUE_DEPTH];
};

/*
 * Match the packet in engine->words, and again with its ends exchanged if that
 * finds no match. A match leaves the flow's key in engine->key. The words can
 * be given to another program afterwards.
 */
enum ler_verdict ler_engine_match(struct ler_engine *engine,
				  const struct ler_program *program);

#endif
