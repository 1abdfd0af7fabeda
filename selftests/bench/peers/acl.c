// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include <rte_acl.h>
#include <rte_eal.h>

/* The shim has these too. */
#undef __aligned
#undef container_of

#include "selftests/bench/peers/acl.h"

/* The protocol, two ports and up to eight words of address. */
#define MAX_FIELDS 11

RTE_ACL_RULE_DEF(acl_rule, MAX_FIELDS);

/* In network order, as rte_acl would find it in a packet. */
struct key {
	u8 proto;
	__be16 ports[2] __aligned(4);
	__be32 words[8];
};

static struct rte_acl_ctx *context;
static struct key *keys;
static const u8 **inputs;
static u32 input_count;

static bool start_dpdk(void)
{
	static char *args[] = {
		"acl",	       "--no-huge",	 "--no-pci",
		"--no-shconf", "-m2048",	 "--no-telemetry",
		"--log-level", "lib.*:critical", "--force-max-simd-bitwidth=512"
	};
	static bool started;
	cpu_set_t cpus;

	if (!started && !sched_getaffinity(0, sizeof(cpus), &cpus)) {
		started = rte_eal_init(ARRAY_SIZE(args), args) >= 0;
		/* DPDK pins its caller. */
		sched_setaffinity(0, sizeof(cpus), &cpus);
	}
	return started;
}

static u32 word_of(const struct ler_addr *addr, int word, int words)
{
	return addr_value(addr) >> 32 * (words - 1 - word);
}

/* Word by word, which is exact for any IPv4 range and for IPv6 prefixes. */
static void set_addr(struct rte_acl_field *fields, int words, bool used,
		     const struct ler_addr *lo, const struct ler_addr *hi)
{
	for (int i = 0; i < words; i++) {
		fields[i].value.u32 = used ? word_of(lo, i, words) : 0;
		fields[i].mask_range.u32 = used ? word_of(hi, i, words) : ~0U;
	}
}

static void set_rule(struct acl_rule *rule, const struct ler_match *match,
		     int words)
{
	bool sport = match->fields & LER_MATCH_SPORT;
	bool dport = match->fields & LER_MATCH_DPORT;
	struct rte_acl_field *ports = &rule->field[1 + 2 * words];

	rule->field[0].value.u8 = match->proto;
	rule->field[0].mask_range.u8 = match->fields & LER_MATCH_PROTO ? 255 :
									 0;
	set_addr(&rule->field[1], words, match->fields & LER_MATCH_SRC,
		 &match->src_min, &match->src_max);
	set_addr(&rule->field[1 + words], words, match->fields & LER_MATCH_DST,
		 &match->dst_min, &match->dst_max);
	ports[0].value.u16 = sport ? match->sport_min : 0;
	ports[0].mask_range.u16 = sport ? match->sport_max : 65535;
	ports[1].value.u16 = dport ? match->dport_min : 0;
	ports[1].mask_range.u16 = dport ? match->dport_max : 65535;
}

static void describe_fields(struct rte_acl_config *config, int words)
{
	int count = 0;

	config->defs[count++] = (struct rte_acl_field_def){
		.type = RTE_ACL_FIELD_TYPE_BITMASK,
		.size = 1,
	};
	for (int i = 0; i < 2 * words; i++, count++)
		config->defs[count] = (struct rte_acl_field_def){
			.type = RTE_ACL_FIELD_TYPE_RANGE,
			.size = 4,
			.field_index = count,
			.input_index = count,
			.offset = offsetof(struct key, words[i]),
		};
	for (int i = 0; i < 2; i++, count++)
		config->defs[count] = (struct rte_acl_field_def){
			.type = RTE_ACL_FIELD_TYPE_RANGE,
			.size = 2,
			.field_index = count,
			.input_index = 1 + 2 * words,
			.offset = offsetof(struct key, ports[i]),
		};
	config->num_fields = count;
	config->num_categories = 1;
}

static bool make_keys(const struct ler_packet *packets, u32 count, int words)
{
	free(keys);
	free(inputs);
	keys = calloc(count, sizeof(*keys));
	inputs = calloc(count, sizeof(*inputs));
	if (!keys || !inputs)
		return false;
	for (u32 i = 0; i < count; i++) {
		const struct ler_packet *pkt = &packets[i];

		keys[i].proto = pkt->proto;
		keys[i].ports[0] = cpu_to_be16(pkt->sport);
		keys[i].ports[1] = cpu_to_be16(pkt->dport);
		for (int w = 0; w < words; w++) {
			keys[i].words[w] =
				cpu_to_be32(word_of(&pkt->src, w, words));
			keys[i].words[words + w] =
				cpu_to_be32(word_of(&pkt->dst, w, words));
		}
		inputs[i] = (const u8 *)&keys[i];
	}
	input_count = count;
	return true;
}

static bool load(const struct ruleset *set, const struct ler_packet *packets,
		 u32 count)
{
	int words = set->family == AF_INET ? 1 : 4;
	struct rte_acl_config config = {};
	struct rte_acl_param param = {
		.name = "bench",
		.socket_id = SOCKET_ID_ANY,
		.rule_size = RTE_ACL_RULE_SZ(3 + 2 * words),
		.max_rule_num = set->count,
	};

	if (!start_dpdk())
		return false;
	rte_acl_free(context);
	context = rte_acl_create(&param);
	if (!context)
		return false;

	for (u32 i = 0; i < set->count; i++) {
		struct acl_rule rule = {
			.data.category_mask = 1,
			.data.priority = set->count - i,
			.data.userdata = i + 1,
		};

		set_rule(&rule, &set->rules[i], words);
		if (rte_acl_add_rules(context, (struct rte_acl_rule *)&rule, 1))
			return false;
	}
	describe_fields(&config, words);
	return !rte_acl_build(context, &config) &&
	       make_keys(packets, count, words);
}

static void one_by_one(u32 *results)
{
	for (u32 i = 0; i < input_count; i++)
		rte_acl_classify_alg(context, inputs + i, results + i, 1, 1,
				     RTE_ACL_CLASSIFY_SCALAR);
}

/* With the widest vectors that this CPU has. */
static void in_batches(u32 *results)
{
	for (u32 i = 0; i < input_count; i += ACL_BATCH)
		rte_acl_classify(context, inputs + i, results + i,
				 RTE_MIN(input_count - i, (u32)ACL_BATCH), 1);
}

const struct acl_peer acl_peer = { load, one_by_one, in_batches };
