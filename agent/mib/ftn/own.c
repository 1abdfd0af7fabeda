// SPDX-License-Identifier: GPL-2.0
/*
 * LER-FTN-MIB: what RFC 3814 cannot say of a rule. Each rule has rows here, so that
 * finding the next one never means searching a million others.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "agent/lib/police.h"
#include "agent/lib/rule.h"
#include "agent/mib/ftn/ftn.h"

#define GROUP 1
#define ACTION_COLUMN 1
#define PART_LEN 255

enum option {
	IF_ROUTED,
	DROP_ON_MISSING,
	DROP_ON_FALLBACK,
};

static const struct ler_ftn_row *ftn_of(const void *row)
{
	return &((const struct ftn_rule *)row)->ftn;
}

static bool get_action(const void *row, const struct mib_column *column,
		       struct mib_value *value)
{
	const struct ler_target_ref *target = &ftn_of(row)->target;

	if (target->is_encap)
		value->number = target->by_name ? 7 : 8;
	else if (ftn_of(row)->action == LER_ACTION_DROP)
		value->number = LER_ACTION_DROP + 1;
	else
		value->number = target->kind + 1;
	return true;
}

static bool get_endpoint_type(const void *row, const struct mib_column *column,
			      struct mib_value *value)
{
	size_t len = ftn_of(row)->target.endpoint.len;

	value->number = len == 16 ? INET_IPV6 : len ? INET_IPV4 : INET_UNKNOWN;
	return true;
}

static bool get_options(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	const struct ler_ftn_row *ftn = ftn_of(row);

	value->number = ftn->if_routed << IF_ROUTED |
			ftn->drop_on_missing << DROP_ON_MISSING |
			ftn->drop_on_fallback << DROP_ON_FALLBACK;
	return true;
}

static bool get_dscp(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	uint8_t dscp = ftn_of(row)->set_dscp;

	value->number = dscp == LER_DSCP_UNSET ? UINT64_MAX : dscp;
	return true;
}

static bool get_policer(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	struct ler_printer out = { fmemopen(value->octets,
					    sizeof(value->octets), "w") };

	if (!out.file)
		return false;
	ler_print_police(&out, &ftn_of(row)->police);
	value->len = ftell(out.file);
	fclose(out.file);
	return true;
}

#define FIELD(member) MIB_FIELD(struct ftn_rule, ftn.member)
#define COUNTER(member) &mib_counter64, MIB_READ, FIELD(member)

static const struct mib_column rule_columns[] = {
	{ 0, "mplsFTNIndex", &ftn_index, MIB_INDEX, FIELD(id),
	  .module = "MPLS-FTN-STD-MIB" },
	{ ACTION_COLUMN, "lerFtnAction",
	  MIB_ENUM(
		  "none(1), lsp(2), tunnel(3), drop(4), vrf(5), color(6), encap(7), endpoint(8)"),
	  MIB_READ, .get = get_action,
	  .descr = "The kind of the rule's target, by lerctl's keyword." },
	{ 2, "lerFtnTargetName", &mib_admin_string, MIB_READ,
	  MIB_STRING(struct ftn_rule, ftn.target.name),
	  .descr =
		  "Of the path, tunnel, encapsulation or VRF, if it has one." },
	{ 3, "lerFtnEndpointType", &mib_inet_type, MIB_READ,
	  .get = get_endpoint_type,
	  .descr = "unknown unless the action is endpoint." },
	{ 4, "lerFtnEndpoint", &mib_inet_address, MIB_READ,
	  MIB_LER_OCTETS(struct ftn_rule, ftn.target.endpoint),
	  .descr = "The endpoint that the rule names." },
	{ 5, "lerFtnColor", &mib_uint32, MIB_READ, FIELD(target.color),
	  .descr = "The color that the rule names, or 0." },
	{ 6, "lerFtnOptions",
	  MIB_BITS("ifRouted(0), onMissingDrop(1), fallbackDrop(2)"), MIB_READ,
	  .get = get_options,
	  .descr = "Which of these words of lerctl the rule has." },
	{ 7, "lerFtnSetDscp", MIB_INT32("-1..63"), MIB_READ, .get = get_dscp,
	  .descr = "The code point that packets are given, or -1." },
	{ 8, "lerFtnPolicer", &mib_admin_string, MIB_READ, .get = get_policer,
	  .descr = "The policer in lerctl's words. Empty if there is none, "
		   "and its four counters are then 0." },
	{ 9, "lerFtnConformPackets", COUNTER(conform_packets),
	  .descr = "Packets within the policer's rate." },
	{ 10, "lerFtnConformOctets", COUNTER(conform_octets),
	  .descr = "Their IP octets." },
	{ 11, "lerFtnExceedPackets", COUNTER(exceed_packets),
	  .descr = "Packets beyond the policer's rate." },
	{ 12, "lerFtnExceedOctets", COUNTER(exceed_octets),
	  .descr = "Their IP octets." },
	{ 13, "lerFtnMatchedPackets", COUNTER(packets),
	  .descr = "Packets matched in all lists that hold the rule now, "
		   "with that of the router's own packets. It steps "
		   "back when the rule leaves one of them." },
	{ 14, "lerFtnMatchedOctets", COUNTER(octets),
	  .descr = "Their IP octets." },
	{}
};

static const struct mib_table rule_table = {
	.name = "lerFtn",
	.parent = "lerFtnObjects",
	.id = 1,
	.columns = rule_columns,
	.row_size = FTN_RULE_SIZE,
	.fetch = ftn_fetch_rules,
	.get = ftn_get_rule,
	.groups = MIB_BIT(GROUP),
	.descr = "What each rule does. Only lerctl can change this.",
};

void ftn_action_instance(const struct ftn_rule *rule, struct mib_oid *oid)
{
	mib_instance(&rule_table, ACTION_COLUMN, rule, oid);
}

struct part {
	uint32_t rule, number;
	uint16_t len;
	uint8_t text[PART_LEN];
};

struct fetching {
	struct mib_window *window;
	int error;
};

static bool offer_parts(const void *row, void *data)
{
	struct fetching *fetching = data;
	struct part part = { ((const struct ler_ftn_row *)row)->id };
	size_t len = 0, at = 0;
	char *text = NULL;
	struct ler_printer out = { open_memstream(&text, &len) };
	bool is_wanted = false;

	if (out.file)
		ler_match_print(&out, row);
	if (!out.file || fclose(out.file))
		fetching->error = -ENOMEM;
	while (!fetching->error &&
	       (!part.number++ || (is_wanted && at < len))) {
		part.len = MIN(len - at, PART_LEN);
		/* Not within a character. */
		while ((text[at + part.len] & 0xc0) == 0x80)
			part.len--;
		memcpy(part.text, text + at, part.len);
		at += part.len;
		is_wanted = mib_window_add(fetching->window, &part);
	}
	free(text);
	return is_wanted;
}

static int fetch_parts(const void *from, struct mib_window *window)
{
	struct fetching fetching = { window };
	struct ler_ftn_row key;

	key.id = ((const struct part *)from)->rule;
	return kernel_scan(&ler_ftn_type, &key, mib_window_size(window), offer_parts, &fetching) ?:
		       fetching.error;
}

static const struct mib_column part_columns[] = {
	{ 0, "mplsFTNIndex", &ftn_index, MIB_INDEX,
	  MIB_FIELD(struct part, rule), .module = "MPLS-FTN-STD-MIB" },
	{ 1, "lerFtnMatchPart", MIB_UINT32("1..255"), MIB_INDEX,
	  MIB_FIELD(struct part, number),
	  .descr = "Counts the parts of a text that is too long for one." },
	{ 2, "lerFtnMatchText", &mib_admin_string, MIB_READ,
	  MIB_BYTES(struct part, text, len),
	  .descr = "All that the rule compares, in lerctl's words. Empty "
		   "if it matches every packet." },
	{}
};

static const struct mib_table part_table = {
	.name = "lerFtnMatch",
	.parent = "lerFtnObjects",
	.id = 2,
	.columns = part_columns,
	.row_size = sizeof(struct part),
	.fetch = fetch_parts,
	.groups = MIB_BIT(GROUP),
	.descr = "What each rule matches. mplsFTNTable shows a field that "
		 "holds a list or a set as not compared.",
};

static const struct mib_node nodes[] = { { "lerFtnObjects", "lerFtnMIB", 1 },
					 { "lerFtnGroups", "lerFtnMIB", 2 },
					 {} };

static const struct mib_table *const tables[] = { &rule_table, &part_table,
						  NULL };

static const struct mib_group groups[] = {
	{ "lerFtnGroup", "lerFtnGroups", GROUP,
	  .descr = "The matches and actions of rules." },
	{}
};

const struct mib_module ler_ftn_mib = {
	.name = "LER-FTN-MIB",
	.identity = "lerFtnMIB",
	.oid = "1.3.6.1.4.1.8072.9999.9999.166.2.2",
	.parent = "lerModules",
	.parent_module = "LER-SMI",
	.title = "LER-FTN-MIB: what rules match and do beyond RFC 3814",
	.descr = "The lists, sets, policers and targets of ler's rules, for "
		 "which MPLS-FTN-STD-MIB has no objects.",
	.nodes = nodes,
	.tables = tables,
	.groups = groups,
};
