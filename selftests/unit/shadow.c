// SPDX-License-Identifier: GPL-2.0
/* shadow_find() against the sets of packets that rules match, in a small world. */
#include "agent/cmd/lerctl/shadow.h"

#include "selftests/unit/ktap.h"

#define RULES 150
#define ROUNDS 30

/* Rules use values below this, so it stands for all the others. */
#define SPAN 3
#define VALUES (SPAN + 1)
/* Six fields, two families, and with ports or without. */
#define PACKETS (VALUES * VALUES * VALUES * VALUES * VALUES * VALUES * 4)

struct packet_set {
	uint64_t bits[PACKETS / 64];
	bool needs_mark;
};

static void invent_range(uint16_t *min, uint16_t *max)
{
	*min = random() % SPAN;
	*max = *min + random() % (SPAN - *min);
}

static void invent_addresses(struct ler_ip *min, struct ler_ip *max, int len)
{
	uint16_t low, high;

	invent_range(&low, &high);
	min->len = max->len = len;
	min->octets[len - 1] = low;
	max->octets[len - 1] = high;
}

/* Fields that are not compared hold values too. */
static void invent(struct ler_ftn_row *rule, int round)
{
	int len = random() % 2 ? 4 : 16;

	ler_row_init(&ler_ftn_type, rule);
	rule->fields = (random() | (round % 2 ? random() : 0)) % 64;
	invent_addresses(&rule->src_min, &rule->src_max, len);
	invent_addresses(&rule->dst_min, &rule->dst_max, len);
	invent_range(&rule->sport_min, &rule->sport_max);
	invent_range(&rule->dport_min, &rule->dport_max);
	if (random() % 4 == 0)
		rule->sport_min = 0, rule->sport_max = UINT16_MAX;
	rule->proto = random() % 4 ? random() % SPAN : LER_PROTO_ANY;
	rule->dscp = random() % SPAN;
	rule->mark_mask = random() % 4 == 0;
}

static bool matches(const struct ler_ftn_row *rule, unsigned int packet)
{
	int last = rule->src_min.len - 1;
	bool all = rule->proto == LER_PROTO_ANY;
	const unsigned int range[SHADOW_FIELDS][2] = {
		{ rule->src_min.octets[last], rule->src_max.octets[last] },
		{ rule->dst_min.octets[last], rule->dst_max.octets[last] },
		{ rule->sport_min, rule->sport_max },
		{ rule->dport_min, rule->dport_max },
		{ all ? 0 : rule->proto, rule->proto },
		{ rule->dscp, rule->dscp },
	};

	if (rule->fields & (LER_FIELD_SRC | LER_FIELD_DST) &&
	    (packet & 1) != (last == 3))
		return false;
	if (rule->fields & (LER_FIELD_SPORT | LER_FIELD_DPORT) && packet & 2)
		return false;
	packet /= 4;
	for (int field = 0; field < SHADOW_FIELDS; field++, packet /= VALUES)
		if (rule->fields & 1 << field &&
		    (packet % VALUES < range[field][0] ||
		     packet % VALUES > range[field][1]))
			return false;
	return true;
}

static bool holds(const struct packet_set *outer,
		  const struct packet_set *inner)
{
	for (size_t i = 0; i < ARRAY_SIZE(outer->bits); i++)
		if (inner->bits[i] & ~outer->bits[i])
			return false;
	return true;
}

static uint32_t first_holder(const struct packet_set *sets, uint32_t rule)
{
	for (uint32_t i = 0; i < rule; i++)
		if (!sets[i].needs_mark && holds(&sets[i], &sets[rule]))
			return i;
	return SHADOW_NONE;
}

static void agrees_with_the_packets(void)
{
	static struct packet_set sets[RULES];
	const struct shadow_box *order[RULES];
	struct shadow_box boxes[RULES];
	unsigned int shadowed = 0, total = 0;
	struct ler_ftn_row rule;
	uint32_t by[RULES];

	for (int round = 0; round < ROUNDS; round++) {
		uint32_t count = RULES * round / (ROUNDS - 1);

		memset(sets, 0, sizeof(sets));
		for (uint32_t i = 0; i < count; i++) {
			invent(&rule, round);
			shadow_box_of(&boxes[i], &rule);
			order[i] = &boxes[i];
			sets[i].needs_mark = rule.mark_mask;
			for (unsigned int packet = 0; packet < PACKETS;
			     packet++)
				sets[i].bits[packet / 64] |=
					(uint64_t)matches(&rule, packet)
					<< packet % 64;
		}
		EXPECT_EQ(shadow_find(order, count, by), 0);
		for (uint32_t i = 0; i < count; i++, total++) {
			EXPECT_EQ(by[i], first_holder(sets, i));
			shadowed += by[i] != SHADOW_NONE;
		}
	}
	EXPECT(shadowed > total / 10 && shadowed < total / 10 * 9);
}

int main(void)
{
	srandom(1);
	KTAP_RUN(agrees_with_the_packets);
	return ktap_done();
}
