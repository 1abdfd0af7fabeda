// SPDX-License-Identifier: GPL-2.0
/* Which attribute is which member for the meter's rows, and reading flows. */
#include "agent/proto/rtfm/meter.h"

#include <string.h>

#include "agent/lib/layout.h"

#define MEMBER(...) LER_MEMBER(struct ler_meter_row, __VA_ARGS__)
static const struct ler_member meter_members[] = {
	[LER_A_METER_MAX_FLOWS] = MEMBER(max_flows, UINT, CONFIG, "max-flows",
					 .enumerated = true),
	[LER_A_METER_FLOOD_MARK] = MEMBER(flood_mark, UINT, CONFIG,
					  "flood-mark",
					  .preset = LER_FLOOD_MARK_DEFAULT),
	[LER_A_METER_INACTIVITY] = MEMBER(inactivity, UINT, CONFIG,
					  "inactivity",
					  .preset = LER_INACTIVITY_DEFAULT),
	[LER_A_METER_UNLISTED] = MEMBER(unlisted, UINT, CONFIG),
	[LER_A_METER_FLOOD_MODE] =
		MEMBER(flood_mode, UINT, CONFIG, .preset = LER_UNCHANGED),
	[LER_A_METER_UNLISTED_METERED] = MEMBER(unlisted_metered, FLAG, STATE),
	[LER_A_METER_FLOWS] = MEMBER(flows, UINT, STATE),
	[LER_A_METER_NOW] = MEMBER(now, UINT, STATE),
	[LER_A_METER_SEEN] = MEMBER(seen, UINT, STATE),
	[LER_A_METER_COUNTED] = MEMBER(counted, UINT, STATE),
	[LER_A_METER_IGNORED] = MEMBER(ignored, UINT, STATE),
	[LER_A_METER_SKIPPED] = MEMBER(skipped, UINT, STATE),
	[LER_A_METER_LOST] = MEMBER(lost, UINT, STATE),
};
#undef MEMBER

const struct ler_row_type ler_meter_type = {
	LAYOUT(struct ler_meter_row, meter_members),
	.change_cmd = { [LER_VERB_SET] = LER_CMD_METER_SET },
	.get_cmd = LER_CMD_METER_GET,
};

#define MEMBER(...) LER_MEMBER(struct ler_ruleset_row, __VA_ARGS__)
static const struct ler_member ruleset_members[] = {
	[LER_A_RULESET_ID] = MEMBER(id, UINT, KEY),
	[LER_A_RULESET_NAME] = MEMBER(name, OCTETS, CONFIG),
	[LER_A_RULESET_OWNER] = MEMBER(owner, OCTETS, CONFIG),
	[LER_A_RULESET_SIZE] = MEMBER(size, UINT, CONFIG),
	[LER_A_RULESET_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_RULESET_USERDATA] = MEMBER(userdata, OCTETS, CONFIG),
	[LER_A_RULESET_CHANGED] = MEMBER(changed, UINT, STATE),
	[LER_A_RULESET_FLOWS] = MEMBER(flows, UINT, STATE),
	[LER_A_RULESET_TASKS] = MEMBER(tasks, UINT, STATE),
	[LER_A_RULESET_RUNNING] = MEMBER(running, FLAG, STATE),
	[LER_A_RULESET_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_ruleset_type = {
	LAYOUT(struct ler_ruleset_row, ruleset_members),
	COMMANDS(RULESET),
};

/* The kernel's defaults for a rule are of no use here, so all of it is sent. */
static void put_rule(struct nlmsghdr *nlh, const void *row)
{
	const struct ler_meter_rule_row *rule = row;

	ler_put_bytes(nlh, LER_A_METER_RULE_SELECTOR, &rule->selector,
		      sizeof(rule->selector));
	ler_put_bytes(nlh, LER_A_METER_RULE_ACTION, &rule->action,
		      sizeof(rule->action));
	ler_put_bytes(nlh, LER_A_METER_RULE_PARAMETER, &rule->parameter,
		      sizeof(rule->parameter));
}

#define MEMBER(...) LER_MEMBER(struct ler_meter_rule_row, __VA_ARGS__)
static const struct ler_member rule_members[] = {
	[LER_A_METER_RULE_RULESET] = MEMBER(ruleset, UINT, KEY),
	[LER_A_METER_RULE_INDEX] = MEMBER(index, UINT, KEY),
	[LER_A_METER_RULE_SELECTOR] = MEMBER(selector, UINT, STATE),
	[LER_A_METER_RULE_MASK] = MEMBER(mask, OCTETS, CONFIG),
	[LER_A_METER_RULE_VALUE] = MEMBER(value, OCTETS, CONFIG),
	[LER_A_METER_RULE_ACTION] =
		MEMBER(action, UINT, STATE, .preset = LER_OPCODE_IGNORE),
	[LER_A_METER_RULE_PARAMETER] = MEMBER(parameter, UINT, STATE),
};
#undef MEMBER

const struct ler_row_type ler_meter_rule_type = {
	LAYOUT(struct ler_meter_rule_row, rule_members),
	.change_cmd = { [LER_VERB_SET] = LER_CMD_METER_RULE_SET },
	.get_cmd = LER_CMD_METER_RULE_GET,
	.limit_attr = LER_A_METER_RULE_LIMIT,
	.put_config = put_rule,
};

#define MEMBER(...) LER_MEMBER(struct ler_task_row, __VA_ARGS__)
static const struct ler_member task_members[] = {
	[LER_A_TASK_ID] = MEMBER(id, UINT, KEY),
	[LER_A_TASK_CURRENT] = MEMBER(current, UINT, CONFIG, "current"),
	[LER_A_TASK_STANDBY] = MEMBER(standby, UINT, CONFIG, "standby"),
	[LER_A_TASK_HIGH_WATER] =
		MEMBER(high_water, UINT, CONFIG, "high-water"),
	[LER_A_TASK_OWNER] = MEMBER(owner, OCTETS, CONFIG),
	[LER_A_TASK_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_TASK_SCALE] = MEMBER(scale, FLAG, CONFIG),
	[LER_A_TASK_ON_STANDBY] =
		MEMBER(on_standby, UINT, CONFIG, .preset = LER_UNCHANGED),
	[LER_A_TASK_CHANGED] = MEMBER(changed, UINT, STATE),
	[LER_A_TASK_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_task_type = {
	LAYOUT(struct ler_task_row, task_members),
	COMMANDS(TASK),
};

#define MEMBER(...) LER_MEMBER(struct ler_meter_if_row, __VA_ARGS__)
static const struct ler_member if_members[] = {
	[LER_A_METER_IF_NAME] = MEMBER(name, STRING, KEY),
	[LER_A_METER_IF_MODE] = MEMBER(mode, UINT, CONFIG),
	[LER_A_METER_IF_SAMPLE] = MEMBER(sample, UINT, CONFIG, .preset = 1),
	[LER_A_METER_IF_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_METER_IF_SEEN] = MEMBER(seen, UINT, STATE),
	[LER_A_METER_IF_COUNTED] = MEMBER(counted, UINT, STATE),
	[LER_A_METER_IF_IGNORED] = MEMBER(ignored, UINT, STATE),
	[LER_A_METER_IF_SKIPPED] = MEMBER(skipped, UINT, STATE),
	[LER_A_METER_IF_LOST] = MEMBER(lost, UINT, STATE),
	[LER_A_METER_IF_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_meter_if_type = {
	LAYOUT(struct ler_meter_if_row, if_members),
	COMMANDS(METER_IF),
};

#define MEMBER(...) LER_MEMBER(struct ler_reader_row, __VA_ARGS__)
static const struct ler_member reader_members[] = {
	[LER_A_READER_ID] = MEMBER(id, UINT, KEY),
	[LER_A_READER_RULESET] = MEMBER(ruleset, UINT, CONFIG),
	[LER_A_READER_OWNER] = MEMBER(owner, OCTETS, CONFIG),
	[LER_A_READER_TIMEOUT] = MEMBER(timeout, UINT, CONFIG),
	[LER_A_READER_DISABLED] = MEMBER(disabled, FLAG, CONFIG, "disabled"),
	[LER_A_READER_ACKS] = MEMBER(acks, FLAG, CONFIG),
	[LER_A_READER_USERDATA] = MEMBER(userdata, OCTETS, CONFIG),
	[LER_A_READER_LAST_TIME] = MEMBER(last_time, UINT, STATE),
	[LER_A_READER_PREVIOUS_TIME] = MEMBER(previous_time, UINT, STATE),
	[LER_A_READER_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_reader_type = {
	LAYOUT(struct ler_reader_row, reader_members),
	COMMANDS(READER),
};

#define MEMBER(...) LER_MEMBER(struct ler_subscriber_row, __VA_ARGS__)
static const struct ler_member subscriber_members[] = {
	[LER_A_SUBSCRIBER_ADDRESS] = MEMBER(address, OCTETS, KEY),
	[LER_A_SUBSCRIBER_PREFIX_LEN] = MEMBER(prefix_len, UINT, KEY),
	[LER_A_SUBSCRIBER_NAME] = MEMBER(name, OCTETS, CONFIG),
	[LER_A_SUBSCRIBER_ORIGIN] = MEMBER(origin, STRING, STATE),
};
#undef MEMBER

const struct ler_row_type ler_subscriber_type = {
	LAYOUT(struct ler_subscriber_row, subscriber_members),
	COMMANDS(SUBSCRIBER),
};

#define MEMBER(member) LER_MEMBER(struct ler_flow_counts, member, UINT, KEY)
static const struct ler_member ack_members[] = {
	[LER_A_FLOW_ACK_FIRST_TIME] = MEMBER(first_time),
	[LER_A_FLOW_ACK_LAST_TIME] = MEMBER(last_time),
	[LER_A_FLOW_ACK_TO_PACKETS] = MEMBER(to_packets),
	[LER_A_FLOW_ACK_TO_OCTETS] = MEMBER(to_octets),
	[LER_A_FLOW_ACK_FROM_PACKETS] = MEMBER(from_packets),
	[LER_A_FLOW_ACK_FROM_OCTETS] = MEMBER(from_octets),
};
#undef MEMBER

static const struct ler_row_type ack_type = {
	LAYOUT(struct ler_flow_counts, ack_members),
};

static int parse_key(const struct nlattr *nest, struct ler_flow_row *flow)
{
	struct ler_flow_key *key = &flow->keys[flow->key_count];
	const struct nlattr *tb[LER_A_FLOW_KEY_MASK + 1], *value, *mask;
	size_t len;

	ler_attrs_index(ler_nest_attrs(nest), tb, LER_A_FLOW_KEY_MASK);
	value = tb[LER_A_FLOW_KEY_VALUE];
	mask = tb[LER_A_FLOW_KEY_MASK];
	if (!value || !mask || flow->key_count == LER_FLOW_KEYS_MAX)
		return -EPROTO;
	len = mnl_attr_get_payload_len(value);
	if (len > sizeof(key->value) || len != mnl_attr_get_payload_len(mask))
		return -EPROTO;

	memset(key, 0, sizeof(*key));
	key->attribute = ler_attr_uint(tb[LER_A_FLOW_KEY_ATTRIBUTE]);
	key->len = len;
	memcpy(key->value, mnl_attr_get_payload(value), len);
	memcpy(key->mask, mnl_attr_get_payload(mask), len);
	flow->key_count++;
	return 0;
}

static int parse_flow(struct ler_attrs attrs, void *row)
{
	struct ler_flow_row *flow = row;
	const struct nlattr *attr;
	int ret = 0;

	while (!ret && (attr = ler_attrs_next(&attrs))) {
		if (mnl_attr_get_type(attr) == LER_A_FLOW_KEY)
			ret = parse_key(attr, flow);
		else if (mnl_attr_get_type(attr) == LER_A_FLOW_ACKED)
			ret = ler_row_parse(&ack_type, ler_nest_attrs(attr),
					    &flow->acked);
	}
	return ret;
}

#define MEMBER(...) LER_MEMBER(struct ler_flow_row, __VA_ARGS__)
static const struct ler_member flow_members[] = {
	[LER_A_FLOW_RULESET] = MEMBER(ruleset, UINT, KEY),
	[LER_A_FLOW_INDEX] = MEMBER(index, UINT, KEY),
	[LER_A_FLOW_FIRST_TIME] = MEMBER(total.first_time, UINT, STATE),
	[LER_A_FLOW_LAST_TIME] = MEMBER(total.last_time, UINT, STATE),
	[LER_A_FLOW_TO_PACKETS] = MEMBER(total.to_packets, UINT, STATE),
	[LER_A_FLOW_TO_OCTETS] = MEMBER(total.to_octets, UINT, STATE),
	[LER_A_FLOW_FROM_PACKETS] = MEMBER(total.from_packets, UINT, STATE),
	[LER_A_FLOW_FROM_OCTETS] = MEMBER(total.from_octets, UINT, STATE),
	[LER_A_FLOW_SAMPLE] = MEMBER(sample, UINT, STATE, .preset = 1),
	[LER_A_FLOW_PEER_TYPE] = MEMBER(peer_type, UINT, STATE),
	[LER_A_FLOW_IDLE] = MEMBER(idle, FLAG, STATE),
};
#undef MEMBER

const struct ler_row_type ler_flow_type = {
	LAYOUT(struct ler_flow_row, flow_members),
	.clear_size = offsetof(struct ler_flow_row, keys),
	.get_cmd = LER_CMD_FLOW_GET,
	.limit_attr = LER_A_FLOW_LIMIT,
	.parse = parse_flow,
};

struct dumping {
	const struct ler_flow_dump *dump;
	struct ler_error *err;
};

static int dump_flow(const struct nlmsghdr *nlh, void *data)
{
	const struct dumping *d = data;
	struct ler_flow_row flow;
	int ret;

	ret = ler_row_parse_reply(&ler_flow_type, ler_msg_attrs(nlh), &flow,
				  d->err);
	return ret ? ret : d->dump->flow(&flow, d->dump->data);
}

int ler_flow_dump(struct ler_client *client, const struct ler_flow_dump *dump,
		  struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_FLOW_GET);
	struct dumping d = { dump, err };

	if (dump->ruleset)
		mnl_attr_put_u32(nlh, LER_A_FLOW_RULESET, dump->ruleset);
	if (dump->index)
		mnl_attr_put_u32(nlh, LER_A_FLOW_INDEX, dump->index);
	if (dump->since)
		mnl_attr_put_u64(nlh, LER_A_FLOW_SINCE, dump->since);
	if (dump->reader)
		mnl_attr_put_u32(nlh, LER_A_FLOW_READER, dump->reader);
	if (dump->attribute)
		mnl_attr_put_u16(nlh, LER_A_FLOW_ATTRIBUTE, dump->attribute);
	if (dump->nonzero)
		ler_put_bytes(nlh, LER_A_FLOW_NONZERO, "", 0);
	if (dump->limit)
		mnl_attr_put_u32(nlh, LER_A_FLOW_LIMIT, dump->limit);
	return ler_dump(client, nlh, dump_flow, NULL, &d, err);
}

const struct ler_flow_key *ler_flow_key(const struct ler_flow_row *flow,
					unsigned int attribute)
{
	for (unsigned int i = 0; i < flow->key_count; i++)
		if (flow->keys[i].attribute == attribute)
			return &flow->keys[i];
	return NULL;
}

struct nlmsghdr *ler_flow_ack_msg(struct ler_client *client, uint32_t reader)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_FLOW_ACK);

	mnl_attr_put_u32(nlh, LER_A_FLOW_READER, reader);
	return nlh;
}

void ler_flow_ack_put(struct nlmsghdr *nlh, uint32_t index,
		      const struct ler_flow_counts *counts)
{
	struct nlattr *nest = mnl_attr_nest_start(nlh, LER_A_FLOW_ACKED);

	mnl_attr_put_u32(nlh, LER_A_FLOW_ACK_INDEX, index);
	ler_row_put_key(nlh, &ack_type, counts);
	mnl_attr_nest_end(nlh, nest);
}

int ler_reader_collect(struct ler_client *client, struct ler_reader_row *reader,
		       bool done, struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_READER_COLLECT);
	struct ler_attrs reply;
	int ret;

	mnl_attr_put_u32(nlh, LER_A_READER_ID, reader->id);
	if (done)
		ler_put_bytes(nlh, LER_A_READER_DONE, "", 0);
	ret = ler_query(client, nlh, &reply, err);
	if (ret)
		return ret;
	return ler_row_parse_reply(&ler_reader_type, reply, reader, err);
}

struct search {
	const char *name;
	struct ler_ruleset_row *found;
	unsigned int matches;
};

bool ler_ruleset_is(const struct ler_ruleset_row *ruleset, const char *name)
{
	size_t len = strlen(name);
	uint32_t id;

	if (ler_parse_u32(name, len, UINT32_MAX, &id))
		return ruleset->id == id;
	return len && ruleset->name.len == len &&
	       !memcmp(ruleset->name.octets, name, len);
}

int ler_ruleset_matched(const char *name, unsigned int matches,
			struct ler_error *err)
{
	if (!matches)
		return ler_fail(err, -ENOENT, "there is no rule set %s",
				LER_QUOTE(name, strlen(name)));
	if (matches > 1)
		return ler_fail(err, -ENOTUNIQ,
				"%u rule sets are called %s; give the number",
				matches, LER_QUOTE(name, strlen(name)));
	return 0;
}

static int consider_ruleset(const void *row, void *data)
{
	struct search *search = data;

	if (ler_ruleset_is(row, search->name)) {
		*search->found = *(const struct ler_ruleset_row *)row;
		search->matches++;
	}
	return 0;
}

static void restart_search(void *data)
{
	((struct search *)data)->matches = 0;
}

int ler_ruleset_find(struct ler_client *client, const char *name,
		     struct ler_ruleset_row *ruleset, struct ler_error *err)
{
	struct search search = { name, ruleset };
	struct ler_row_dump dump = {
		.row = consider_ruleset,
		.restart = restart_search,
		.data = &search,
	};
	int ret = ler_row_dump(client, &ler_ruleset_type, &dump, err);

	return ret ? ret : ler_ruleset_matched(name, search.matches, err);
}
