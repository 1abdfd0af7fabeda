// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>

#include "agent/lib/oam.h"
#include "agent/mib/pw/pw.h"

#define TYPE_COLUMN 2
#define BASIC_GROUP 1
#define PERFORMANCE_GROUP 10
#define DROP_PREFIX "pw_drop_"
#define PW_ETHERNET 5
#define PW_TRUE 1

enum pw_status {
	NOT_FORWARDING = 1 << 0,
	SERVICE_FAULTS = 1 << 1 | 1 << 2,
	PSN_RX_FAULT = 1 << 3,
	PSN_TX_FAULT = 1 << 4,
};

#define CONVENTION(tc, in, ...) \
	MIB_SYNTAX(__VA_ARGS__, .name = (tc), .module = (in))
#define FIELD(member) MIB_FIELD(struct ler_pw_row, member)
#define READ_ONLY .variation = "It is read-only: lerctl makes pseudowires."

static bool offer(const void *row, void *window)
{
	return mib_window_add(window, row);
}

static int fetch(const void *from, struct mib_window *window)
{
	return kernel_scan(&ler_pw_type, from, mib_window_size(window), offer,
			   window);
}

static bool get_up_time(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	const struct ler_pw_row *pw = row;

	if (pw->oper == LER_OPER_UP)
		value->number =
			(uint32_t)((ler_now() - pw->changed) / MIB_NS_PER_TICK);
	return true;
}

static bool get_last_change(const void *row, const struct mib_column *column,
			    struct mib_value *value)
{
	value->number =
		mib_time_to_ticks(((const struct ler_pw_row *)row)->changed);
	return true;
}

/* RFC 3813's numbers, less the "unknown" that comes before these. */
static bool get_oper(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	uint8_t oper = ((const struct ler_pw_row *)row)->oper;

	value->number = oper - (oper > LER_OPER_UNKNOWN);
	return true;
}

static bool get_status(const void *row, const struct mib_column *column,
		       struct mib_value *value)
{
	const struct ler_pw_row *pw = row;

	value->number = (pw->oper != LER_OPER_UP ? NOT_FORWARDING : 0) |
			(pw->circuit_down ? SERVICE_FAULTS : 0) |
			(pw->failed ? PSN_RX_FAULT : 0) |
			(pw->tunnel_down ? PSN_TX_FAULT : 0);
	return true;
}

static const struct mib_column columns[] = {
	{ 1, "pwIndex",
	  CONVENTION("PwIndexType", "PW-TC-STD-MIB", MIB_TYPE_UNSIGNED,
		     .range = "1..4294967295"),
	  MIB_INDEX, FIELD(id), .descr = "The number that lerctl shows." },
	{ TYPE_COLUMN, "pwType",
	  CONVENTION("IANAPwTypeTC", "IANA-PWE3-MIB", MIB_TYPE_INTEGER,
		     .names = "ethernet(5)"),
	  MIB_WRITE, .constant = PW_ETHERNET, READ_ONLY,
	  .descr =
		  "Always ethernet: frames cross with whatever tags they have." },
	{ 3, "pwOwner",
	  MIB_ENUM("manual(1), pwIdFecSignaling(2), genFecSignaling(3), "
		   "l2tpControlProtocol(4), other(5)"),
	  MIB_WRITE, .constant = 1, READ_ONLY, .descr = "Always manual." },
	{ 4, "pwPsnType",
	  CONVENTION("IANAPwPsnTypeTC", "IANA-PWE3-MIB", MIB_TYPE_INTEGER,
		     .names = "mpls(1)"),
	  MIB_WRITE, .constant = 1, READ_ONLY, .descr = "Always mpls." },
	{ 11, "pwIfIndex", &mib_ifindex_or_zero, MIB_WRITE, .defval = "0",
	  READ_ONLY,
	  .descr = "Always 0, as a pseudowire is no interface itself." },
	{ 17, "pwCwPreference", &mib_truth_value, MIB_WRITE,
	  .constant = PW_TRUE, .defval = "false", READ_ONLY,
	  .descr = "Always true: every frame has the control word." },
	{ 18, "pwLocalIfMtu", MIB_UINT32("0..65535"), MIB_WRITE, FIELD(mtu),
	  .defval = "0", READ_ONLY,
	  .descr =
		  "The MTU of the attachment circuit, or 0 while that is missing." },
	{ 30, "pwOutboundLabel", &mib_uint32, MIB_WRITE, FIELD(out_label),
	  READ_ONLY, .descr = "Pushed beneath the labels of the tunnel." },
	{ 31, "pwInboundLabel", &mib_uint32, MIB_WRITE, FIELD(in_label),
	  READ_ONLY, .descr = "What the far end pushes." },
	{ 32, "pwName", &mib_admin_string, MIB_WRITE,
	  MIB_STRING(struct ler_pw_row, name), READ_ONLY,
	  .descr = "Unique on this router." },
	{ 33, "pwDescr", &mib_admin_string, MIB_WRITE,
	  MIB_LER_OCTETS(struct ler_pw_row, descr), READ_ONLY,
	  .descr = "Free text." },
	{ 34, "pwCreateTime", &mib_timestamp, MIB_READ, FIELD(created),
	  .descr = "When it was added." },
	{ 35, "pwUpTime", &mib_ticks, MIB_READ, .get = get_up_time,
	  .descr = "How long it has now been up, or 0 while it is not." },
	{ 36, "pwLastChange", &mib_ticks, MIB_READ, .get = get_last_change,
	  .descr =
		  "When pwOperStatus last changed, on the clock of sysUpTime." },
	{ 37, "pwAdminStatus", MPLS_ADMIN_STATUS, MIB_WRITE, FIELD(admin),
	  READ_ONLY, .descr = "Frames pass only while this is up." },
	{ 38, "pwOperStatus",
	  CONVENTION(
		  "PwOperStatusTC", "PW-TC-STD-MIB", MIB_TYPE_INTEGER,
		  .names =
			  "up(1), down(2), testing(3), dormant(4), notPresent(5), lowerLayerDown(6)"),
	  MIB_READ, .get = get_oper,
	  .descr =
		  "notPresent without its interface, lowerLayerDown while that "
		  "or the tunnel is down, and down after a defect that BFD found." },
	{ 39, "pwLocalStatus",
	  CONVENTION(
		  "PwStatus", "PW-TC-STD-MIB", MIB_TYPE_BITS,
		  .names =
			  "pwNotForwarding(0), servicePwRxFault(1), servicePwTxFault(2), "
			  "psnPwRxFault(3), psnPwTxFault(4)"),
	  MIB_READ, .get = get_status,
	  .descr =
		  "The service faults stand for the interface, psnPwTxFault "
		  "for the tunnel and psnPwRxFault for a defect that BFD found." },
	{ 44, "pwRowStatus", &mib_row_status, MIB_WRITE, .constant = MIB_ACTIVE,
	  READ_ONLY, .descr = "Always active." },
	{ 45, "pwStorageType", &mib_storage_type, MIB_WRITE,
	  .constant = MIB_READ_ONLY, .defval = "nonVolatile", READ_ONLY,
	  .descr = "Always readOnly. ler.conf is what keeps a pseudowire." },
	{ 46, "pwOamEnable", &mib_truth_value, MIB_WRITE, .constant = PW_TRUE,
	  .defval = "true", READ_ONLY,
	  .descr =
		  "Always true: an ME may use the channel of any pseudowire." },
	{}
};

static const struct mib_table table = {
	.name = "pw",
	.parent = "pwObjects",
	.id = 2,
	.columns = columns,
	.row_size = sizeof(struct ler_pw_row),
	.fetch = fetch,
	.groups = MIB_BIT(BASIC_GROUP),
	.descr = "The static Ethernet pseudowires that lerctl has made.",
};

struct totals {
	uint64_t errors;
};

/* The kernel's totals outlast the pseudowires, as a counter has to. */
static int fetch_errors(const void *from, struct mib_window *window)
{
	const struct nlattr *attr, *tb[__LER_A_COUNTER_COUNT];
	struct ler_client *client = kernel_client();
	struct ler_attrs reply;
	struct totals totals = {};
	int ret;

	if (!client)
		return -ENODEV;
	ret = ler_query(client, ler_msg(client, LER_CMD_STATS_GET), &reply,
			NULL);
	if (ret)
		return ret;
	while ((attr = ler_attrs_next(&reply))) {
		if (mnl_attr_get_type(attr) != LER_A_STATS_COUNTER)
			continue;
		ler_attrs_index(ler_nest_attrs(attr), tb, __LER_A_COUNTER_LAST);
		if (!strncmp(ler_attr_str(tb[LER_A_COUNTER_NAME]), DROP_PREFIX,
			     strlen(DROP_PREFIX)))
			totals.errors += ler_attr_uint(tb[LER_A_COUNTER_VALUE]);
	}
	mib_window_add(window, &totals);
	return 0;
}

static const struct mib_column error_columns[] = {
	{ 6, "pwPerfTotalErrorPackets", &mib_counter32, MIB_READ,
	  MIB_FIELD(struct totals, errors),
	  .variation = "A label that no pseudowire has is left to AF_MPLS, "
		       "and is not counted here.",
	  .descr = "Frames that pseudowires have dropped: the sum of the "
		   "pw_drop counters of lerctl stats." },
	{}
};

static const struct mib_table error_scalars = {
	.parent = "pwObjects",
	.columns = error_columns,
	.row_size = sizeof(struct totals),
	.fetch = fetch_errors,
	.groups = MIB_BIT(PERFORMANCE_GROUP),
};

void pw_pointer(uint32_t id, struct mib_oid *oid)
{
	mib_instance(&table, TYPE_COLUMN, &(struct ler_pw_row){ .id = id },
		     oid);
}

uint32_t pw_parse_pointer(const struct mib_oid *oid)
{
	struct ler_pw_row pw = {};

	return mib_parse_instance(&table, TYPE_COLUMN, oid, &pw) ? pw.id : 0;
}

static const struct mib_node nodes[] = { { "pwNotifications", "pwStdMIB", 0 },
					 { "pwObjects", "pwStdMIB", 1 },
					 { "pwConformance", "pwStdMIB", 2 },
					 { "pwGroups", "pwConformance", 1 },
					 { "pwCompliances", "pwConformance", 2 },
					 {} };

static const struct mib_table *const tables[] = { &table, &error_scalars,
						  NULL };

static const struct mib_group groups[] = {
	{ "pwBasicGroup", "pwGroups", BASIC_GROUP,
	  .descr = "What every pseudowire has." },
	{ "pwPerformanceGeneralGroup", "pwGroups", PERFORMANCE_GROUP,
	  .descr = "Errors of them all." },
	{}
};

const struct mib_module pw_mib = {
	.name = "PW-STD-MIB",
	.identity = "pwStdMIB",
	.oid = "1.3.6.1.2.1.10.246",
	.parent = "transmission",
	.parent_module = "SNMPv2-SMI",
	.title = "PW-STD-MIB: static Ethernet pseudowires, for reading",
	.descr = "The basic objects of RFC 5601, described as ler implements "
		 "them. Nothing is signalled, so the others are left out.",
	.nodes = nodes,
	.tables = tables,
	.groups = groups,
};
