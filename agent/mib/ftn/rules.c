// SPDX-License-Identifier: GPL-2.0
/* mplsFTNTable. */
#include <string.h>
#include <sys/socket.h>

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
	ACTION_POINTER = 17,
};

struct rule {
	struct ler_ftn_row ftn;
	uint8_t status, address_type;
};

static const uint8_t families[] = {
	[INET_UNKNOWN] = AF_UNSPEC,
	[INET_IPV4] = AF_INET,
	[INET_IPV6] = AF_INET6,
};

static void present(struct rule *rule)
{
	rule->status = mpls_row_status(rule->ftn.disabled);
	rule->address_type = INET_UNKNOWN;
	for (size_t type = 0; type < ARRAY_SIZE(families); type++)
		if (families[type] == rule->ftn.family)
			rule->address_type = type;
	/* The MIB says "no action" with the pointer alone. */
	if (rule->ftn.action == LER_ACTION_NONE)
		rule->ftn.action = LER_ACTION_LSP;
}

static bool offer(const void *row, void *window)
{
	struct rule rule = { *(const struct ler_ftn_row *)row };

	present(&rule);
	return mib_window_add(window, &rule);
}

static int fetch_rules(const void *from, struct mib_window *window)
{
	return kernel_scan(&ler_ftn_type, from, mib_window_size(window), offer,
			   window);
}

static int get_rule(void *row)
{
	int ret = kernel_get(&ler_ftn_type, row);

	present(row);
	return ret;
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
static struct ler_ftn_row to_kernel(const struct mib_change *change)
{
	const struct rule *rule = change->row;
	struct ler_ftn_row ftn = rule->ftn;

	ftn.disabled = rule->status != MIB_ACTIVE;
	ftn.family = families[rule->address_type];
	for (uint32_t column = SRC_MIN; column <= DST_MAX; column++) {
		struct ler_ip *address = address_of(&ftn, column);

		if (!is_compared(&ftn, column) &&
		    !(change->given & MIB_BIT(column)) &&
		    address->len != inet_type_len(rule->address_type))
			*address = (struct ler_ip){};
	}
	return ftn;
}

static int check_addresses(const struct mib_change *change,
			   struct ler_ftn_row *ftn)
{
	size_t len =
		inet_type_len(((const struct rule *)change->row)->address_type);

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
	struct ler_ftn_row ftn = to_kernel(change);
	int error = check_addresses(change, &ftn);
	uint32_t column;

	if (error)
		return error;
	column = reversed_range(&ftn);
	if (column)
		return mib_refuse(
			change, column, MIB_INCONSISTENT_VALUE,
			"the range is reversed: its start is above its end");
	if (ftn.target.kind && ftn.target.kind != ftn.action)
		return mib_refuse(
			change, ACTION_POINTER, MIB_INCONSISTENT_VALUE,
			"the action pointer is not of the action's type");
	return MIB_OK;
}

static int write_rule(const struct mib_change *change)
{
	struct ler_ftn_row ftn;

	if (!change->row)
		return ftn_detach_everywhere(change, change->old) ?:
			       kernel_change(change, LER_TABLE_ID_FTN,
					     change->old, NULL);
	ftn = to_kernel(change);
	return kernel_change(change, LER_TABLE_ID_FTN, change->old, &ftn);
}

static const struct mib_syntax dscp = {
	.type = MIB_TYPE_INTEGER,
	.range = "0..63",
	.name = "Dscp",
	.module = "DIFFSERV-DSCP-TC",
};

#define EDIT (MIB_WRITE | MIB_LIVE)
#define FIELD(member) MIB_FIELD(struct rule, member)
#define ADDRESS(member)                                                   \
	&mib_inet_address, EDIT, MIB_LER_OCTETS(struct rule, ftn.member), \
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
	  MIB_LER_OCTETS(struct rule, ftn.descr),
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
	{ 16, "mplsFTNActionType",
	  MIB_ENUM("redirectLsp(1), redirectTunnel(2)"), EDIT | MIB_REQUIRED,
	  FIELD(ftn.action),
	  .descr = "Which table the action pointer leads to." },
	{ ACTION_POINTER, "mplsFTNActionPointer", &mib_row_pointer, EDIT,
	  MPLS_TARGET(struct rule, ftn.target),
	  .descr = "An instance of mplsXCLspId or mplsTunnelName, or "
		   "zeroDotZero. While there is no such row, a packet "
		   "that matches is counted and routed as IP.",
	  .variation = "Reads as zeroDotZero if lerctl gave a path or "
		       "tunnel by a name that has no row, as with a "
		       "path that follows a route." },
	{ 18, "mplsFTNStorageType", &mib_storage_type, EDIT, FIELD(ftn.storage),
	  .defval = "nonVolatile", .descr = MPLS_STORAGE_DESCR },
	{}
};

static const struct rule defaults = {
	.ftn.sport_max = UINT16_MAX,
	.ftn.dport_max = UINT16_MAX,
	.ftn.proto = LER_PROTO_ANY,
	.ftn.storage = LER_STORAGE_NON_VOLATILE,
};

const struct mib_table ftn_rule_table = {
	.name = "mplsFTN",
	.parent = "mplsFTNObjects",
	.id = 3,
	.columns = columns,
	.row_size = sizeof(struct rule),
	.fetch = fetch_rules,
	.get = get_rule,
	.defaults = &defaults,
	.check = check_rule,
	.write = write_rule,
	.store = &kernel_store,
	.groups = MIB_BIT(FTN_RULE_GROUP),
	.descr = "The rules, whether made here or with lerctl. A rule "
		 "sees no packets until it has a row in "
		 "mplsFTNMapTable.",
};
