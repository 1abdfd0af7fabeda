/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A rule set, compiled into a graph that the engine walks.
 *
 *	1  SourcePeerAddress & /8  = 10.0.0.0:    GotoAct, 5
 *	2  SourcePeerAddress & /12 = 172.16.0.0:  GotoAct, 5
 *	3  SourcePeerAddress & /16 = 192.168.0.0: GotoAct, 5
 *	4  Null & 0 = 0:                          NoMatch
 *	5  SourceTransAddress & 255.255 = 0:      PushPktToAct, 6
 *	6  SourceInterface & 255 = 0:             CountPkt
 *
 * becomes three nodes. Rules 1 to 3 are one lookup, the jumps are gone, and the
 * two pushes are one patch, as both attributes lie in one word:
 *
 *	-1-> LOOKUP --1, 2 or 3--> COUNT --1-->
 *	        `--------3-------> END (no match)
 *
 * Each edge knows how many rules it stands for, so the budget runs out exactly
 * where it would if the rules were run one by one.
 *
 * A program never changes, so it needs no lock.
 */
#ifndef LER_METER_PROGRAM_H
#define LER_METER_PROGRAM_H

#include "kmod/meter/ranges.h"

/* What one attempt to match may use. The last only binds sets that pop. */
#define LER_BUDGET(size) (1024 + 8 * (size))
#define LER_CALL_DEPTH 32
#define LER_QUEUE_DEPTH 64

#define LER_PROGRAM_MIB_MAX 64

/* Unused octets are 0, so that rules compare as memory. */
struct ler_meter_rule {
	u16 selector;
	u16 parameter;
	u8 action;
	u8 mask_len;
	u8 value_len;
	u8 unused;
	u8 mask[LER_OPERAND_LEN_MAX];
	u8 value[LER_OPERAND_LEN_MAX];
};

enum ler_verdict {
	LER_VERDICT_FORWARD,
	LER_VERDICT_REVERSE,
	LER_VERDICT_IGNORE,
	LER_VERDICT_NO_MATCH,
	LER_VERDICT_RUNAWAY, /* beyond a limit, or a return without a call */
};

enum ler_op {
	LER_OP_TEST,
	LER_OP_COUNT, /* the last push, with a patch for every cell */
	LER_OP_PUSH,
	LER_OP_END,
	LER_OP_LOOKUP,
	LER_OP_QUEUE, /* a push that a pop can take back */
	LER_OP_POP,
	LER_OP_SET,
	LER_OP_CALL,
	LER_OP_RETURN,
	LER_OP_JUMP,
};

struct ler_edge {
	const struct ler_node *node;
	int cost;
};

/* New bits for a cell of the key, or for a word: (old & keep) | (from & take) | set. */
struct ler_patch {
	u64 keep;
	u64 take;
	u64 set;
	u64 mask;
	u32 from;
	u32 to;
};

struct ler_lookup {
	struct ler_operand mask;
	const struct ler_ranges *ranges;
	struct ler_edge edges[]; /* by answer */
};

struct ler_node {
	u8 op;
	u8 word; /* that a test or lookup reads */
	u16 number; /* patches; or the calling rule, the offset, the outcome */
	struct ler_edge next;
	union {
		struct {
			u64 mask;
			u64 value;
			struct ler_edge otherwise;
		} test;
		const struct ler_lookup *lookup;
		const struct ler_patch *patches;
	};
};

/* One word of a flow's key. */
struct ler_cell {
	u64 value;
	u64 mask;
};

/*
 * A key has cells only for the words that its rule set can save: @end_cells for
 * the source, as many for the destination, and then the shared ones.
 */
struct ler_layout {
	u8 end_cells;
	u8 cells;
	bool has_tcp_flags; /* which flows gather behind their key */
	s8 cell_of[LER_KEY_WORDS]; /* or -1 */
};

/*
 * The commonest key by far: addresses, ports and protocol, in both families. One
 * more cell may follow, as for a label.
 */
#define LER_TUPLE_END_CELLS 3
#define LER_TUPLE_CELLS 7

static const u8 ler_tuple_words[LER_TUPLE_CELLS] __maybe_unused = {
	LER_WORD_END,
	LER_WORD_PEER,
	LER_WORD_PEER + 1,
	LER_WORD_DEST + LER_WORD_END,
	LER_WORD_DEST + LER_WORD_PEER,
	LER_WORD_DEST + LER_WORD_PEER + 1,
	LER_WORD_TYPES,
};

struct ler_program {
	struct ler_edge start;
	int budget;
	struct ler_layout layout;
	bool stateful; /* it calls, pops, or uses variables, classes or kinds */
	u16 needs;
	u32 size;
	/* By peer type: the count of a five-tuple that all such packets come to. */
	const struct ler_patch *tuples[LER_PEER_TYPE_IPV6 + 1];
	struct ler_edge *returns; /* to the action of each rule */
	struct ler_chunk *chunks;
	size_t bytes;
};

/* Patches for ler_flow_count_tuple(), or NULL if the engine has to run. */
static __always_inline const struct ler_patch *
ler_program_tuple(const struct ler_program *program, u8 peer_type)
{
	return peer_type < ARRAY_SIZE(program->tuples) ?
		       program->tuples[peer_type] :
		       NULL;
}

struct ler_program_error {
	u32 rule; /* from 1, or 0 for the whole set */
	const char *why;
};

/* What is wrong with a rule in any rule set, or NULL. */
const char *ler_meter_rule_fault(const struct ler_meter_rule *rule);

/* May sleep. Returns an error pointer, and then fills @error unless -ENOMEM. */
struct ler_program *ler_program_compile(const struct ler_meter_rule *rules,
					u32 size,
					struct ler_program_error *error);
/* May sleep too. */
void ler_program_free(struct ler_program *program);

/* Write attr->len octets of each. False if the key does not have @attr. */
bool ler_key_read(const struct ler_layout *layout, const struct ler_cell *key,
		  const struct ler_attr *attr, u8 *value, u8 *mask);

#endif
