// SPDX-License-Identifier: GPL-2.0
#include "selftests/unit/meter_model.h"

#include <linux/err.h>
#include <linux/slab.h>
#include <linux/unaligned.h>
#include <stdio.h>

#include "kmod/meter/engine.h"
#include "kmod/meter/flow.h"

/* Packets and rules draw on a few samples, or they would never meet. */
#define SAMPLES 6
#define FLOWS_MAX 32
#define RULESET 7

struct naive_flow {
	struct naive_key key;
	struct ler_flow_counts counts;
};

static struct meter_model *model;
static struct naive_packet samples[SAMPLES];
static u32 favourites[4];
static struct ler_meter_rule *rules;
static u32 size;
static struct naive_flow flows[FLOWS_MAX];
static u32 flow_count;

static struct ler_engine engine;
static struct ler_program *program;
static struct ler_flow_table *table;

#define choose(limit) model->choose(limit)

static void print_octets(const u8 *octets, int len)
{
	for (int i = 0; i < len; i++)
		printf("%02x", octets[i]);
}

static void agree(bool agreed, const char *fault)
{
	if (agreed || model->fault)
		return;
	model->fault = fault;
	for (u32 i = 0; i < min(size, 100U); i++) {
		printf("# %u: %u & ", i + 1, rules[i].selector);
		print_octets(rules[i].mask, rules[i].mask_len);
		printf(" = ");
		print_octets(rules[i].value, rules[i].value_len);
		printf(": %u, %u\n", rules[i].action, rules[i].parameter);
	}
}

static u8 any_octet(void)
{
	static const u8 common[] = { 0, 0xff, 1, 2, 0x80 };
	u32 kind = choose(8);

	return kind < ARRAY_SIZE(common) ? common[kind] : choose(256);
}

static bool comes_from_packet(u32 attribute)
{
	return naive_width(attribute) > 0 &&
	       naive_alias(attribute) == attribute &&
	       (attribute < LER_RTFM_SESSION_ID || attribute >= LER_RTFM_DSCP);
}

/* Each sample shares the leading octets of its values with the one before. */
static void make_samples(void)
{
	memset(samples, 0, sizeof(samples));
	for (int i = 0; i < SAMPLES; i++) {
		if (i)
			samples[i] = samples[i - 1];
		if (i % 2)
			naive_exchange_ends(&samples[i]);
		for (u32 a = 0; a < NAIVE_ATTRIBUTES; a++) {
			int width = naive_width(a);

			if (!comes_from_packet(a) || (i && choose(2)))
				continue;
			for (int at = i ? choose(width) : 0; at < width; at++)
				samples[i].value[a].at[at] = any_octet();
		}
	}
}

static u32 any_attribute(void)
{
	return ler_attrs[choose(LER_ATTR_COUNT)].number;
}

static u32 likely_attribute(void)
{
	return choose(4) ? favourites[choose(ARRAY_SIZE(favourites))] :
			   any_attribute();
}

static void make_operands(struct ler_meter_rule *rule, u32 attribute,
			  bool prefix)
{
	const u8 *sample =
		samples[choose(SAMPLES)].value[naive_alias(attribute)].at;
	int width = naive_width(attribute), len = width, skip = 0;
	u32 kind = prefix ? 0 : choose(8);
	int bits = kind < 2 ? choose(8 * width + 1) : kind < 5 ? 8 * width : 0;

	if (!choose(8))
		len = choose(LER_OPERAND_LEN_MAX + 1);
	if (!naive_is_string(attribute))
		skip = len - width;
	rule->mask_len = len;
	rule->value_len = len;
	for (int i = max(skip, 0); i < len; i++) {
		u8 mask = 0xff00 >> clamp_t(int, bits - 8 * (i - skip), 0, 8);

		rule->mask[i] = kind == 7 ? any_octet() : mask;
		rule->value[i] = sample[i - skip] & rule->mask[i];
	}
	if (!comes_from_packet(naive_alias(attribute)) && len)
		rule->value[len - 1] = choose(3);
	if (len && !choose(prefix ? 2 : 8)) {
		int at = choose(len);

		rule->value[at] = any_octet() &
				  (choose(8) ? rule->mask[at] : 0xff);
	}
}

static void make_assignment(struct ler_meter_rule *rule)
{
	bool variable = choose(4);

	rule->selector = variable ? LER_RTFM_V1 + choose(choose(2) ? 2 : 5) :
				    LER_RTFM_SOURCE_CLASS + choose(6);
	memset(rule->value, 0, sizeof(rule->value));
	rule->mask_len = choose(8) ? 0 : rule->mask_len;
	rule->value_len = 1 + choose(3);
	rule->value[rule->value_len - 1] = variable ? likely_attribute() :
						      choose(3);
}

/* Bit N of @opcodes allows opcode N. */
static void make_rule(u32 index, u32 opcodes, u32 selector, bool prefix)
{
	struct ler_meter_rule *rule = &rules[index];
	u32 meaning = naive_is_variable(selector) ? likely_attribute() :
						    selector;

	*rule = (struct ler_meter_rule){ .selector = selector };
	make_operands(rule, meaning, prefix);
	rule->action = 1 + choose(LER_OPCODE_POP_TO_ACT);
	if (!(opcodes & BIT(rule->action)))
		rule->action = LER_OPCODE_GOTO + choose(6);
	if (rule->action == LER_OPCODE_ASSIGN ||
	    rule->action == LER_OPCODE_ASSIGN_ACT)
		make_assignment(rule);

	if (rule->action == LER_OPCODE_RETURN)
		rule->parameter = choose(4);
	else if (!choose(16))
		rule->parameter = 1 + choose(size + 1);
	else if (prefix || !choose(3))
		rule->parameter = index + 2 + choose(size - index);
	else
		rule->parameter = index + 2;
}

static void spoil(struct ler_meter_rule *rule)
{
	switch (choose(3)) {
	case 0:
		rule->selector = choose(256);
		break;
	case 1:
		rule->action = choose(20);
		break;
	default:
		rule->parameter = choose(2) ? 0 : choose(U16_MAX + 1);
	}
}

/* Replies find their flow only if both ends are saved alike. */
static void make_symmetric_rules(void)
{
	rules[0] = (struct ler_meter_rule){ .action = LER_OPCODE_GOTO_ACT,
					    .parameter = 2 };
	for (u32 i = 1; i < size; i++) {
		if (i % 2) {
			make_rule(i, 0, any_attribute(), true);
		} else {
			rules[i] = rules[i - 1];
			rules[i].selector = naive_dest_of(rules[i].selector);
		}
		rules[i].action = LER_OPCODE_PUSH_PKT_TO_ACT;
		rules[i].parameter = i + 2;
	}
}

/* A few tests, and then the key that has a count of its own. */
static void make_tuple_rules(void)
{
	static const u32 saved[] = {
		LER_RTFM_SOURCE_PEER_ADDRESS,
		LER_RTFM_SOURCE_TRANS_ADDRESS,
		LER_RTFM_SOURCE_TRANS_TYPE,
	};
	u32 i = size - 2 * ARRAY_SIZE(saved);

	rules[i - 1] = (struct ler_meter_rule){ .action = LER_OPCODE_GOTO_ACT,
						.parameter = i + 1 };
	for (u32 test = 0; test < i - 1; test++) {
		make_rule(test, 0,
			  choose(8) ? LER_RTFM_SOURCE_PEER_TYPE :
				      any_attribute(),
			  false);
		rules[test].action = choose(2) ? LER_OPCODE_GOTO_ACT :
						 LER_OPCODE_IGNORE;
		rules[test].parameter = i + 1;
	}
	for (const u32 *each = saved; i < size; i++) {
		u32 attribute = (size - i) % 2 ? naive_dest_of(*each++) : *each;

		if (i == size - 1 && choose(2))
			attribute = LER_RTFM_TOP_LABEL;
		rules[i] = (struct ler_meter_rule){
			.selector = attribute,
			.action = LER_OPCODE_PUSH_PKT_TO_ACT,
			.parameter = i + 2,
			.mask_len = naive_width(attribute),
			.value_len = naive_width(attribute),
		};
		memset(rules[i].mask, 0xff, rules[i].mask_len);
		rules[i].mask[0] = choose(8) ? 0xff : any_octet();
	}
}

static void make_rules(void)
{
	u32 opcodes = choose(BIT(18));

	/* Each is allowed in three rule sets of four. */
	opcodes |= choose(BIT(18));
	for (size_t i = 0; i < ARRAY_SIZE(favourites); i++)
		favourites[i] = any_attribute();
	favourites[0] = choose(2) ? favourites[0] : LER_RTFM_V1;

	for (u32 i = 0; i < size;) {
		u32 run = choose(4) ? 1 : 1 + choose(size - i);
		u32 selector = likely_attribute();

		for (u32 end = i + run; i < end; i++)
			make_rule(i, run > 1 && choose(16) ? 0 : opcodes,
				  selector, run > 1);
	}
	if (size && !choose(8))
		make_symmetric_rules();
	else if (size > 6 && size < 11 && choose(4))
		make_tuple_rules();
	if (size && choose(4))
		rules[size - 1].action = LER_OPCODE_COUNT + choose(2);
	if (size && !choose(16))
		spoil(&rules[choose(size)]);
}

/* By way of the module's table of attributes, which the keys then bear out. */
static void describe(const struct naive_packet *packet)
{
	memset(engine.words, 0, sizeof(engine.words[0]) * LER_KEY_WORDS);
	for (const struct ler_attr *attr = ler_attrs;
	     attr < ler_attrs + LER_ATTR_COUNT; attr++) {
		struct ler_operand operand;

		if (!comes_from_packet(attr->number))
			continue;
		ler_attr_place(attr, packet->value[attr->number].at,
			       naive_width(attr->number), &operand);
		for (int i = 0; i < LER_ATTR_WORDS; i++)
			engine.words[attr->word + i] |= operand.word[i];
	}
	engine.words[LER_WORD_TYPES] |= LER_S_TO_D_BIT;
}

static void read_key(const struct ler_cell *cells, struct naive_key *key)
{
	memset(key, 0, sizeof(*key));
	for (const struct ler_attr *attr = ler_attrs;
	     attr < ler_attrs + LER_ATTR_COUNT; attr++) {
		u32 number = naive_alias(attr->number);

		ler_key_read(&program->layout, cells, attr,
			     key->values.value[number].at,
			     key->masks.value[number].at);
	}
}

static struct naive_flow *naive_find(const struct naive_key *key)
{
	for (u32 i = 0; i < flow_count; i++)
		if (!memcmp(&flows[i].key, key, sizeof(*key)))
			return &flows[i];
	return NULL;
}

/* The diagram in section 4.3 of RFC 2722. False if the table is full. */
static bool naive_count(const struct naive_key *key,
			const struct ler_flow_hit *hit)
{
	struct naive_flow *flow = naive_find(key);
	bool reverse = hit->reverse;

	if (!flow && !reverse) {
		struct naive_key other = *key;

		naive_exchange_ends(&other.values);
		naive_exchange_ends(&other.masks);
		flow = naive_find(&other);
		reverse = flow;
		model->replies += reverse;
	}
	if (!flow) {
		if (flow_count == table->capacity)
			return false;
		flow = &flows[flow_count++];
		*flow = (struct naive_flow){ .key = *key };
	}
	flow->counts.packets[reverse] += hit->packets;
	flow->counts.octets[reverse] += hit->octets;
	flow->counts.last_time = hit->now;
	return true;
}

static const struct ler_patch *find_tuple(void)
{
	return ler_program_tuple(program, ler_words_peer_type(engine.words));
}

static void count(const struct naive_key *key, bool reverse, u64 now)
{
	struct ler_flow_hit hit = {
		.layout = &program->layout,
		.key = engine.key,
		.key_space = ler_flow_key_space(1, 1),
		.packets = 1 + choose(3),
		.octets = choose(U16_MAX),
		.reverse = reverse,
		.now = now,
	};
	const struct ler_patch *tuple = find_tuple();
	atomic_t made = {};
	bool counted;

	shim_cpu = choose(SHIM_CPUS);
	if (tuple && choose(4)) {
		counted =
			ler_flow_count_tuple(table, &hit, engine.words, tuple);
		model->tuples += counted;
	} else {
		counted = ler_flow_count(table, &hit);
	}
	counted = counted || ler_flow_create(table, &hit, RULESET, U32_MAX,
					     &made) == LER_FATE_COUNTED;
	agree(counted == naive_count(key, &hit), "only one table is full");
	model->lost += !counted;
}

static void meter_packet(u64 now)
{
	static struct naive_key want, got;
	static struct naive_packet packet;
	enum ler_verdict verdict;

	packet = samples[choose(SAMPLES)];
	for (int changes = choose(3); changes; changes--) {
		u32 attribute = likely_attribute();

		if (comes_from_packet(attribute))
			packet.value[attribute]
				.at[choose(naive_width(attribute))] =
				any_octet();
	}
	if (choose(2))
		naive_exchange_ends(&packet);
	verdict = naive_match(rules, size, &packet, &want);
	model->verdicts[verdict]++;

	/* A second task would find the words as the first has left them. */
	describe(&packet);
	for (int task = choose(2); task < 2; task++) {
		engine.steps = INT_MAX;
		agree(ler_engine_match(&engine, program) == verdict,
		      "the verdicts differ");
	}
	agree(verdict == LER_VERDICT_FORWARD || !find_tuple(),
	      "a five-tuple would be counted in error");
	if (verdict > LER_VERDICT_REVERSE || model->fault)
		return;
	read_key(engine.key, &got);
	agree(!memcmp(&got, &want, sizeof(got)), "the keys differ");
	count(&want, verdict == LER_VERDICT_REVERSE, now);
}

/* Compare each flow that lies from @index on, and take it from both tables. */
static void recover(u32 index)
{
	static struct naive_key key;
	struct ler_flow *flow;

	while ((flow = ler_flow_next(table, RULESET, &index,
				     table->capacity))) {
		struct ler_flow_counts counts;
		struct naive_flow *twin;

		read_key(flow->key, &key);
		ler_flow_read(flow, &counts);
		twin = naive_find(&key);
		agree(twin && !memcmp(&twin->counts, &counts, sizeof(counts)),
		      "the flows differ");
		if (twin)
			*twin = flows[--flow_count];
		ler_flow_close(table, flow, &program->layout);
		ler_flow_free(table, index);
		model->recovered++;
	}
}

static void grow(void)
{
	struct ler_flow_table *old = table;
	struct ler_flow *flow;

	table = ler_flow_table_new(
		min(old->capacity + 1 + choose(8), (u32)FLOWS_MAX));
	ler_flow_table_succeed(table, old);
	for (u32 i = 0; (flow = ler_flow_next(old, 0, &i, old->capacity)); i++)
		ler_flow_adopt(table, flow, i, RULESET, &program->layout);
	ler_flow_table_list_free(table);
	ler_flow_table_free(old);
	model->grown++;
}

static void meter_packets(u32 packets)
{
	table = ler_flow_table_new(1 + choose(FLOWS_MAX / 2));
	flow_count = 0;
	for (u32 i = 0; i < packets && !model->fault; i++) {
		meter_packet(1 + i / 128);
		if (choose(64) == 1)
			recover(choose(table->capacity));
		if (choose(64) == 1)
			grow();
	}
	recover(0);
	agree(!flow_count && !atomic_read(&table->used), "flows are left over");
	ler_flow_table_free(table);
}

void meter_model_run(struct meter_model *with, u32 size_max, u32 packets)
{
	struct ler_program_error error = {};
	size_t blocks = shim_heap.blocks;

	model = with;
	size = size_max - choose(size_max + 1) / 2;
	rules = calloc(size + 1, sizeof(*rules));
	assert(rules);
	make_samples();
	make_rules();

	program = ler_program_compile(rules, size, &error);
	agree(IS_ERR(program) != naive_is_valid(rules, size),
	      "only one engine accepts the rules");
	if (IS_ERR(program)) {
		agree(error.rule && error.why, "a refusal names no rule");
		model->refused++;
	} else {
		meter_packets(packets);
		ler_program_free(program);
	}
	agree(shim_heap.blocks == blocks, "memory is lost");
	free(rules);
}
