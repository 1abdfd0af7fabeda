/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The meter's rows as plain structs, for the ler_row_*() functions of
 * agent/lib/rows.h; uapi/ler.yaml says what the members mean.
 */
#ifndef LER_RTFM_METER_H
#define LER_RTFM_METER_H

#include "agent/lib/clock.h"
#include "agent/lib/rows.h"

/* For flood_mode and on_standby, which the kernel changes by itself. */
#define LER_UNCHANGED 0xff

/* More than there are attributes to save. */
#define LER_FLOW_KEYS_MAX 48

struct ler_meter_text LER_OCTETS(LER_METER_TEXT_LEN_MAX);
struct ler_operand LER_OCTETS(LER_OPERAND_LEN_MAX);

/* There is one, which has no key and can only be got and set. */
struct ler_meter_row {
	uint32_t max_flows; /* 0 for the default. */
	uint32_t inactivity;
	uint8_t flood_mark, unlisted;
	uint8_t flood_mode; /* 0, 1 or LER_UNCHANGED */

	bool unlisted_metered;
	uint32_t flows;
	uint64_t now, seen, counted, ignored, skipped, lost;
};

struct ler_ruleset_row {
	uint32_t id;

	struct ler_meter_text name, owner;
	uint32_t size;
	bool disabled;
	struct ler_userdata userdata;

	uint64_t changed;
	uint32_t flows, tasks;
	bool running;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

/* Only LER_VERB_SET applies: a rule set's size makes and removes its rules. */
struct ler_meter_rule_row {
	uint32_t ruleset, index;

	uint16_t selector;
	struct ler_operand mask, value;
	uint8_t action;
	uint16_t parameter;
};

struct ler_task_row {
	uint32_t id;

	uint32_t current, standby;
	uint8_t high_water;
	struct ler_meter_text owner;
	bool disabled, scale;
	uint8_t on_standby; /* 0, 1 or LER_UNCHANGED */

	uint64_t changed;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_meter_if_row {
	char name[LER_IFNAME_LEN_MAX + 1];

	uint8_t mode;
	uint32_t sample;

	uint32_t ifindex;
	uint64_t seen, counted, ignored, skipped, lost;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_reader_row {
	uint32_t id;

	uint32_t ruleset, timeout;
	struct ler_meter_text owner;
	bool disabled, acks;
	struct ler_userdata userdata;

	uint64_t last_time, previous_time;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_subscriber_row {
	struct ler_ip address;
	uint8_t prefix_len;

	struct ler_operand name;

	char origin[LER_ORIGIN_LEN_MAX + 1];
};

struct ler_flow_counts {
	uint64_t first_time, last_time;
	uint64_t to_packets, to_octets, from_packets, from_octets;
};

struct ler_flow_key {
	uint16_t attribute;
	uint8_t len; /* An IPv4 flow's peer addresses have 4. */
	uint8_t value[LER_OPERAND_LEN_MAX], mask[LER_OPERAND_LEN_MAX];
};

/* Read-only. A copy needs only the first ler_flow_size() bytes. */
struct ler_flow_row {
	uint32_t ruleset, index;

	struct ler_flow_counts total;
	struct ler_flow_counts acked; /* Zero if the reader has none of it. */
	uint32_t sample;
	uint8_t peer_type;
	bool idle;
	unsigned int key_count;
	struct ler_flow_key keys[LER_FLOW_KEYS_MAX];
};

extern const struct ler_row_type ler_meter_type, ler_ruleset_type,
	ler_meter_rule_type, ler_task_type, ler_meter_if_type, ler_reader_type,
	ler_subscriber_type, ler_flow_type;

/* Zeroed members do not narrow the dump. */
struct ler_flow_dump {
	uint32_t ruleset;
	uint32_t index; /* The first that is wanted. */
	uint64_t since;
	uint32_t reader;
	uint16_t attribute; /* That flows must have. */
	bool nonzero; /* With a value other than 0. */
	uint32_t limit;

	int (*flow)(const struct ler_flow_row *flow, void *data);
	void *data;
};

int ler_flow_dump(struct ler_client *client, const struct ler_flow_dump *dump,
		  struct ler_error *err);

/* NULL unless the rules saved @attribute. */
const struct ler_flow_key *ler_flow_key(const struct ler_flow_row *flow,
					unsigned int attribute);

static inline size_t ler_flow_size(const struct ler_flow_row *flow)
{
	return offsetof(struct ler_flow_row, keys) +
	       flow->key_count * sizeof(flow->keys[0]);
}

/* Starts a flow-ack for ler_request(), and adds a flow's counts to it. */
struct nlmsghdr *ler_flow_ack_msg(struct ler_client *client, uint32_t reader);
void ler_flow_ack_put(struct nlmsghdr *nlh, uint32_t index,
		      const struct ler_flow_counts *counts);

/* Begins or, if @done, ends a collection by @reader->id, and fills @reader. */
int ler_reader_collect(struct ler_client *client, struct ler_reader_row *reader,
		       bool done, struct ler_error *err);

/* Reads the rule set that has this number or, failing digits, this name. */
int ler_ruleset_find(struct ler_client *client, const char *name,
		     struct ler_ruleset_row *ruleset, struct ler_error *err);

/* Its parts: whether @name means @ruleset, and failing unless just one does. */
bool ler_ruleset_is(const struct ler_ruleset_row *ruleset, const char *name);
int ler_ruleset_matched(const char *name, unsigned int matches,
			struct ler_error *err);

#endif
