// SPDX-License-Identifier: GPL-2.0
/* mplsFTNTable. */
#include <string.h>
#include <sys/socket.h>

#include "agent/lib/rule.h"
#include "agent/mib/ftn/ftn.h"

enum {
	MASK = 4,
	ADDRESS_TYPE,
	SRC_MIN,
	SRC_MAX,
	DST_MIN,
	DST_MAX,
	SPORT_MIN,
	SPORT_MAX,
	DPORT_MIN,
	DPORT_MAX,
	ACTION_TYPE = 16,
	ACTION_POINTER,
};

static const uint8_t families[] = {
	[INET_UNKNOWN] = AF_UNSPEC,
	[INET_IPV4] = AF_INET,
	[INET_IPV6] = AF_INET6,
};

#define HEAD_SIZE offsetof(struct ler_ftn_row, lists)

/* The MIB says all else with the pointer. */
static uint8_t type_of(uint8_t action)
{
	return action == LER_ACTION_TUNNEL ? action : LER_ACTION_LSP;
}

static void present(struct ftn_rule *rule, const struct ler_ftn_row *ftn)
{
	memcpy(&rule->ftn, ftn, HEAD_SIZE);
	rule->status = mpls_row_status(ftn->disabled);
	rule->action_type = type_of(ftn->action);
	rule->has_residual = ler_rule_has_residual(ftn);
	rule->address_type = INET_UNKNOWN;
	for (size_t type = 0; type < ARRAY_SIZE(families); type++)
		if (families[type] == ftn->family)
			rule->address_type = type;
}

static bool offer(const void *row, void *window)
{
	struct ftn_rule rule;

	present(&rule, row);
	return mib_window_add(window, &rule);
}

int ftn_fetch_rules(const void *from, struct mib_window *window)
{
	return kernel_scan(&ler_ftn_type, &((const struct ftn_rule *)from)->ftn,
			   mib_window_size(window), offer, window);
}

int ftn_get_rule(void *row)
{
	struct ftn_rule *rule = row;
	struct ler_ftn_row ftn;
	int ret;

	ftn.id = rule->ftn.id;
	ret = kernel_get(&ler_ftn_type, &ftn);
	if (!ret)
		present(rule, &ftn);
	return ret;
}

/* Makes a whole row of @rule, with the lists that the kernel has for it. */
static int complete(const struct ftn_rule *rule, struct ler_ftn_row *ftn)
{
	ler_row_init(&ler_ftn_type, ftn);
	ftn->id = rule->ftn.id;
	if (rule->has_residual && kernel_get(&ler_ftn_type, ftn))
		return MIB_RESOURCE_UNAVAILABLE;
	memcpy(ftn, &rule->ftn, HEAD_SIZE);
	return MIB_OK;
}

/* Whether the rule does something that no row of the MPLS MIBs stands for. */
static bool has_own_action(const struct ftn_rule *rule)
{
	return rule->ftn.action == LER_ACTION_DROP ||
	       (rule->ftn.target.kind && !rule->ftn.target.has_key);
}

static bool get_pointer(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	if (!has_own_action(row))
		return mpls_target_get(row, column, value);
	ftn_action_instance(row, &value->oid);
	return true;
}

static int set_pointer(void *row, const struct mib_column *column,
		       const struct mib_value *value)
{
	struct ftn_rule *rule = row;
	int error;

	if (mpls_pointer_stays(row, column, value))
		return MIB_OK;
	/* A manager that knows no better takes such a rule for one without action. */
	if (has_own_action(rule) && !value->oid.len)
		return MIB_INCONSISTENT_VALUE;
	error = mpls_target_set(row, column, value);
	if (!error && rule->ftn.target.kind) {
		rule->ftn.action = rule->ftn.target.kind;
		rule->ftn.drop_on_fallback = false;
	}
	return error;
}

static struct ler_ip *address_of(struct ler_ftn_row *ftn, uint32_t column)
{
	struct ler_ip *const ends[] = { &ftn->src_min, &ftn->src_max,
					&ftn->dst_min, &ftn->dst_max };

	return ends[column - SRC_MIN];
}

static bool is_compared(const struct ler_ftn_row *ftn, uint32_t column)
{
	return ftn->fields & (column < DST_MIN ? LER_FIELD_SRC : LER_FIELD_DST);
}

/* Unused addresses of the former type go, so that the type can change alone. */
static int to_kernel(const struct mib_change *change, struct ler_ftn_row *ftn)
{
	const struct ftn_rule *rule = change->row;
	int error = complete(rule, ftn);

	ftn->disabled = rule->status != MIB_ACTIVE;
	ftn->family = families[rule->address_type];
	if (type_of(ftn->action) != rule->action_type)
		ftn->action = rule->action_type;
	for (uint32_t column = SRC_MIN; column <= DST_MAX; column++) {
		struct ler_ip *address = address_of(ftn, column);

		if (!is_compared(ftn, column) &&
		    !(change->given & MIB_BIT(column)) &&
		    address->len != inet_type_len(rule->address_type))
			*address = (struct ler_ip){};
	}
	return error;
}

static int check_addresses(const struct mib_change *change,
			   struct ler_ftn_row *ftn)
{
	size_t len = inet_type_len(
		((const struct ftn_rule *)change->row)->address_type);

	if ((ftn->lists.src.len || ftn->lists.dst.len) &&
	    ftn->family != *ftn->lists.family)
		return mib_refuse(
			change, ADDRESS_TYPE, MIB_INCONSISTENT_VALUE,
			"the rule has a list of addresses of the former type");
	if (!len && ftn->fields & (LER_FIELD_SRC | LER_FIELD_DST))
		return mib_refuse(
			change, ADDRESS_TYPE, MIB_INCOMPLETE,
			"a rule that compares addresses needs their type");
	for (uint32_t column = SRC_MIN; column <= DST_MAX; column++) {
		const struct ler_ip *address = address_of(ftn, column);

		if (!address->len && is_compared(ftn, column))
			return mib_refuse(
				change, column, MIB_INCOMPLETE,
				"an address range that is compared needs both its ends");
		if (address->len && address->len != len)
			return mib_refuse(
				change, column, MIB_INCONSISTENT_VALUE,
				"an address of %u octets is not of the rule's address type",
				address->len);
	}
	return MIB_OK;
}

/* The lower column of a range that is compared and reversed, or 0. */
static uint32_t reversed_range(struct ler_ftn_row *ftn)
{
	for (uint32_t column = SRC_MIN; column <= DST_MIN; column += 2) {
		const struct ler_ip *min = address_of(ftn, column);

		if (is_compared(ftn, column) &&
		    memcmp(min->octets, address_of(ftn, column + 1)->octets,
			   min->len) > 0)
			return column;
	}
	if (ftn->fields & LER_FIELD_SPORT && ftn->sport_min > ftn->sport_max)
		return SPORT_MIN;
	if (ftn->fields & LER_FIELD_DPORT && ftn->dport_min > ftn->dport_max)
		return DPORT_MIN;
	return 0;
}

static int check_rule(const struct mib_change *change)
{
	const struct ftn_rule *rule = change->row;
	struct ler_ftn_row ftn;
	int error = to_kernel(change, &ftn) ?: check_addresses(change, &ftn);
	uint32_t column;

	if (error)
		return error;
	column = reversed_range(&ftn);
	if (column)
		return mib_refuse(
			change, column, MIB_INCONSISTENT_VALUE,
			"the range is reversed: its start is above its end");
	if ((ftn.target.kind || has_own_action(rule)) &&
	    ftn.action != rule->ftn.action)
		return mib_refuse(
			change, ACTION_POINTER, MIB_INCONSISTENT_VALUE,
			"the action pointer is not of the action's type");
	return MIB_OK;
}

static int write_rule(const struct mib_change *change)
{
	struct ler_ftn_row old, ftn;
	int error = change->old ? complete(change->old, &old) : MIB_OK;

	if (error)
		return error;
	if (!change->row)
		return ftn_detach_everywhere(change, &old) ?:
			       kernel_change(change, LER_TABLE_ID_FTN, &old,
					     NULL);
	return to_kernel(change, &ftn) ?:
					 kernel_change(change, LER_TABLE_ID_FTN,
				       change->old ? &old : NULL, &ftn);
}

static const struct mib_syntax dscp = {
	.type = MIB_TYPE_INTEGER,
	.range = "0..63",
	.name = "Dscp",
	.module = "DIFFSERV-DSCP-TC",
};

#define EDIT (MIB_WRITE | MIB_LIVE)
#define FIELD(member) MIB_FIELD(struct ftn_rule, member)
#define ADDRESS(member)                                                       \
	&mib_inet_address, EDIT, MIB_LER_OCTETS(struct ftn_rule, ftn.member), \
		.accepts = "0 | 4 | 16"
#define PORT(member) &mib_inet_port, EDIT, FIELD(ftn.member)

static const struct mib_column columns[] = {
	{ 1, "mplsFTNIndex", &ftn_index, MIB_INDEX, FIELD(ftn.id),
	  .descr = "The rule's number. It says nothing about order." },
	{ 2, "mplsFTNRowStatus", &mib_row_status, MIB_WRITE, FIELD(status),
	  .descr = "A rule needs a mask, an action type and the addresses "
		   "that the mask names. Every column can change while it "
		   "is active. Out of service it keeps its places and "
		   "matches nothing. Destroying it takes it off every "
		   "interface." },
	{ 3, "mplsFTNDescr", &mib_admin_string, EDIT,
	  MIB_LER_OCTETS(struct ftn_rule, ftn.descr),
	  .descr = "A note for people." },
	{ MASK, "mplsFTNMask",
	  MIB_BITS("sourceAddr(0), destAddr(1), sourcePort(2), destPort(3), "
		   "protocol(4), dscp(5)"),
	  EDIT | MIB_REQUIRED, FIELD(ftn.fields),
	  .descr = "The fields that are compared. A rule with neither "
		   "address matches IPv4 and IPv6, and a packet without "
		   "ports never matches one that compares them." },
	{ ADDRESS_TYPE, "mplsFTNAddrType", &mib_inet_type, EDIT,
	  FIELD(address_type), .accepts = "0..2",
	  .descr = "The family of the four addresses.",
	  .variation = "Takes unknown, ipv4 and ipv6." },
	{ SRC_MIN, "mplsFTNSourceAddrMin", ADDRESS(src_min),
	  .descr = "The lowest source address that matches." },
	{ SRC_MAX, "mplsFTNSourceAddrMax", ADDRESS(src_max),
	  .descr = "The highest source address that matches." },
	{ DST_MIN, "mplsFTNDestAddrMin", ADDRESS(dst_min),
	  .descr = "The lowest destination that matches." },
	{ DST_MAX, "mplsFTNDestAddrMax", ADDRESS(dst_max),
	  .descr = "The highest destination that matches." },
	{ SPORT_MIN, "mplsFTNSourcePortMin", PORT(sport_min), .defval = "0",
	  .descr = "The lowest source port that matches." },
	{ SPORT_MAX, "mplsFTNSourcePortMax", PORT(sport_max), .defval = "65535",
	  .descr = "The highest source port that matches." },
	{ DPORT_MIN, "mplsFTNDestPortMin", PORT(dport_min), .defval = "0",
	  .descr = "The lowest destination port that matches." },
	{ DPORT_MAX, "mplsFTNDestPortMax", PORT(dport_max), .defval = "65535",
	  .descr = "The highest destination port that matches." },
	{ 14, "mplsFTNProtocol", MIB_INT32("0..255"), EDIT, FIELD(ftn.proto),
	  .defval = "255",
	  .descr = "The protocol, which in IPv6 is the one behind the "
		   "extension headers. 255 matches any." },
	{ 15, "mplsFTNDscp", &dscp, EDIT, FIELD(ftn.dscp),
	  .descr = "The code point that matches." },
	{ ACTION_TYPE, "mplsFTNActionType",
	  MIB_ENUM("redirectLsp(1), redirectTunnel(2)"), EDIT | MIB_REQUIRED,
	  FIELD(action_type),
	  .descr = "Which table the action pointer leads to." },
	{ ACTION_POINTER, "mplsFTNActionPointer", &mib_row_pointer, EDIT,
	  FIELD(ftn.target), get_pointer, set_pointer,
	  .descr = "An instance of mplsXCLspId or mplsTunnelName, or "
		   "zeroDotZero. While there is no such row, a packet "
		   "that matches is counted and routed as IP.",
	  .variation =
		  "Points to lerFtnAction if the rule drops, goes by color, or "
		  "leads to something that has no such row. It can then be "
		  "given another target, but not zeroDotZero." },
	{ 18, "mplsFTNStorageType", &mib_storage_type, EDIT, FIELD(ftn.storage),
	  .defval = "nonVolatile", .descr = MPLS_STORAGE_DESCR },
	{}
};

static const struct ftn_rule defaults = {
	.ftn.sport_max = UINT16_MAX,
	.ftn.dport_max = UINT16_MAX,
	.ftn.proto = LER_PROTO_ANY,
	.ftn.action = LER_ACTION_LSP,
	.ftn.police.exceed_dscp = LER_DSCP_UNSET,
	.ftn.set_dscp = LER_DSCP_UNSET,
	.ftn.storage = LER_STORAGE_NON_VOLATILE,
};

const struct mib_table ftn_rule_table = {
	.name = "mplsFTN",
	.parent = "mplsFTNObjects",
	.id = 3,
	.columns = columns,
	.row_size = FTN_RULE_SIZE,
	.fetch = ftn_fetch_rules,
	.get = ftn_get_rule,
	.defaults = &defaults,
	.check = check_rule,
	.write = write_rule,
	.store = &kernel_store,
	.groups = MIB_BIT(FTN_RULE_GROUP),
	.descr = "The rules, whether made here or with lerctl. A rule "
		 "sees no packets until it has a row in "
		 "mplsFTNMapTable.",
};
