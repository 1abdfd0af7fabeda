// SPDX-License-Identifier: GPL-2.0
/* mplsTunnelTable and its performance table. */
#include "agent/mib/kernel/record.h"
#include "agent/mib/te/te.h"
#include "agent/snmp/engine.h"

enum {
	XC_POINTER = 11,
	SETUP_PRIORITY = 13,
	HOLDING_PRIORITY,
	ATTRIBUTES,
	RESOURCES = 17,
	PRIMARY_INSTANCE,
	PRIORITY,
	HOP_LIST,
	PATH_IN_USE,
	INCLUDE_ANY = 24,
	INCLUDE_ALL,
	EXCLUDE_ANY,
	TOTAL_UP_TIME,
	INSTANCE_UP_TIME,
	PRIMARY_UP_TIME,
	LAST_PATH_CHANGE = 31,
	CREATION_TIME,
};

#define HEAD 1
#define UNSIGNALLED 1
#define FALSE_VALUE 2
#define IN_USERDATA                                                        \
	(MIB_BIT(SETUP_PRIORITY) | MIB_BIT(HOLDING_PRIORITY) |             \
	 MIB_BIT(ATTRIBUTES) | MIB_BIT(RESOURCES) | MIB_BIT(PRIORITY) |    \
	 MIB_BIT(HOP_LIST) | MIB_BIT(PATH_IN_USE) | MIB_BIT(INCLUDE_ANY) | \
	 MIB_BIT(INCLUDE_ALL) | MIB_BIT(EXCLUDE_ANY))

static bool offer(const void *row, void *window)
{
	struct tunnel tunnel = { *(const struct ler_tunnel_row *)row };

	record_unpack(&tunnel.row.userdata, te_tunnel_table.columns,
		      IN_USERDATA, &tunnel);
	tunnel.status = mpls_row_status(tunnel.row.disabled);
	return mib_window_add(window, &tunnel);
}

static int fetch_tunnels(const void *from, struct mib_window *window)
{
	return kernel_scan(&ler_tunnel_type, from, mib_window_size(window),
			   offer, window);
}

/* Those of the columns that are not at their defaults, which are all zero. */
static uint64_t worth_storing(const struct tunnel *tunnel)
{
	const struct mib_column *column;
	struct mib_value value;
	uint64_t columns = 0;

	mib_for_each_column(column, &te_tunnel_table)
		if (IN_USERDATA & MIB_BIT(column->id) &&
		    mib_column_read(column, tunnel, &value) &&
		    (value.number || value.oid.len))
			columns |= MIB_BIT(column->id);
	return columns;
}

static int write_tunnel(const struct mib_change *change)
{
	const struct tunnel *tunnel = change->row ?: change->old;
	uint64_t columns = worth_storing(tunnel);
	struct ler_tunnel_row row = tunnel->row;

	if (row.target.kind == LER_ACTION_TUNNEL)
		return mib_refuse(change, XC_POINTER, MIB_WRONG_VALUE,
				  "a tunnel leads into a cross-connect");
	row.disabled = tunnel->status != MIB_ACTIVE;
	row.userdata.len = 0;
	if (columns) {
		record_begin(&row.userdata, 0);
		record_pack(&row.userdata, te_tunnel_table.columns, columns,
			    tunnel);
	}
	return kernel_change(change, LER_TABLE_ID_TUNNEL, change->old,
			     change->row ? &row : NULL);
}

/* The instances that share a tunnel's number, ingress and egress. */
struct family {
	struct ler_tunnel_key key;
	bool found;
	uint32_t primary;
	uint64_t primary_up_time, up_time, first_up;
};

static bool add_instance(const void *row, void *data)
{
	const struct ler_tunnel_row *tunnel = row;
	struct family *family = data;

	if (tunnel->key.id != family->key.id)
		return false;
	if (tunnel->key.ingress != family->key.ingress ||
	    tunnel->key.egress != family->key.egress)
		return true;
	if (!family->found) {
		family->found = true;
		family->primary = tunnel->key.instance;
		family->primary_up_time = tunnel->up_time;
	}
	family->up_time += tunnel->up_time;
	if (tunnel->first_up &&
	    (!family->first_up || tunnel->first_up < family->first_up))
		family->first_up = tunnel->first_up;
	return true;
}

static bool get_of_family(const void *row, const struct mib_column *column,
			  struct mib_value *value)
{
	struct family family = { ((const struct ler_tunnel_row *)row)->key };
	struct ler_tunnel_row first = { .key.id = family.key.id };

	if (kernel_scan(&ler_tunnel_type, &first, 2, add_instance, &family))
		return false;
	if (column->id == PRIMARY_INSTANCE)
		value->number = family.primary;
	else if (column->id == TOTAL_UP_TIME)
		value->number = family.up_time / MIB_NS_PER_TICK;
	else if (column->id == PRIMARY_UP_TIME)
		value->number = family.primary_up_time / MIB_NS_PER_TICK;
	else
		value->number = mib_time_to_ticks(family.first_up);
	return true;
}

static bool get_duration(const void *row, const struct mib_column *column,
			 struct mib_value *value)
{
	const struct ler_tunnel_row *tunnel = row;
	uint64_t since = tunnel->path_changed ?: tunnel->first_up;

	if (column->id == INSTANCE_UP_TIME)
		value->number = tunnel->up_time / MIB_NS_PER_TICK;
	else if (since)
		value->number = (ler_now() - since) / MIB_NS_PER_TICK;
	return true;
}

/* A manager may say false along with the rest of a new row. */
static int set_protection(void *row, const struct mib_column *column,
			  const struct mib_value *value)
{
	return value->number == FALSE_VALUE ? MIB_OK : MIB_WRONG_VALUE;
}

const struct mib_syntax te_path_index_or_zero =
	MPLS_CONVENTION("MplsPathIndexOrZero", MIB_TYPE_UNSIGNED);
static const struct mib_syntax tunnel_index = MPLS_CONVENTION(
	"MplsTunnelIndex", MIB_TYPE_UNSIGNED, .range = "0..65535");
static const struct mib_syntax instance_index =
	MPLS_CONVENTION("MplsTunnelInstanceIndex", MIB_TYPE_UNSIGNED);
static const struct mib_syntax router_id =
	MPLS_CONVENTION("MplsExtendedTunnelId", MIB_TYPE_UNSIGNED);
static const struct mib_syntax affinity =
	MPLS_CONVENTION("MplsTunnelAffinity", MIB_TYPE_UNSIGNED);

#define FIELD(member) MIB_FIELD(struct tunnel, member)
#define NOTED(member) MIB_WRITE, FIELD(member), .variation = TE_NO_EFFECT
#define SIGNALED .groups = MIB_BIT(TE_SIGNALED_GROUP)

static const struct mib_column columns[] = {
	{ 1, "mplsTunnelIndex", &tunnel_index, MIB_INDEX, FIELD(row.key.id),
	  .descr = "The tunnel's number, which lerctl calls its id." },
	{ 2, "mplsTunnelInstance", &instance_index, MIB_INDEX,
	  FIELD(row.key.instance),
	  .descr = "Tells apart tunnels that have the same number and "
		   "ends." },
	{ 3, "mplsTunnelIngressLSRId", &router_id, MIB_INDEX,
	  FIELD(row.key.ingress),
	  .descr = "The router where the tunnel starts." },
	{ 4, "mplsTunnelEgressLSRId", &router_id, MIB_INDEX,
	  FIELD(row.key.egress), .descr = "The router where it ends." },
	{ 5, "mplsTunnelName", &mib_admin_string, MIB_WRITE,
	  MIB_STRING(struct tunnel, row.name), .defval = "\"\"",
	  .descr = "What lerctl calls the tunnel, and the name of its "
		   "interface if it has one.",
	  .variation = "At most 63 octets, and unique. An empty name "
		       "becomes te-ID-INSTANCE-INGRESS-EGRESS." },
	{ 6, "mplsTunnelDescr", &mib_admin_string, MIB_WRITE,
	  MIB_LER_OCTETS(struct tunnel, row.descr), .defval = "\"\"",
	  .descr = "A note for people." },
	{ 7, "mplsTunnelIsIf", &mib_truth_value, MIB_WRITE,
	  FIELD(row.interface), .defval = "false",
	  .groups = MIB_BIT(TE_INTERFACE_GROUP) |
		    MIB_BIT(TE_NOT_INTERFACE_GROUP),
	  .descr = "Whether a network interface leads into the tunnel, so "
		   "that routes can use it.",
	  .variation = "With true, the tunnel's name must be one that "
		       "Linux takes for an interface. Its ifType is "
		       "mplsTunnel only if snmpd.conf says so." },
	{ 8, "mplsTunnelIfIndex", &mib_ifindex_or_zero, MIB_READ,
	  FIELD(row.ifindex), .defval = "0", .descr = "That interface, or 0." },
	{ 9, "mplsTunnelOwner", &mpls_owner, MIB_READ, FIELD(row.owner),
	  .descr = "Who made the tunnel." },
	{ 10, "mplsTunnelRole",
	  MIB_ENUM("head(1), transit(2), tail(3), headTail(4)"), MIB_WRITE,
	  .constant = HEAD, .defval = "head",
	  .descr = "Always head. Elsewhere along a tunnel, cross-connects "
		   "are enough.",
	  .variation = "Takes head." },
	{ XC_POINTER, "mplsTunnelXCPointer", &mib_row_pointer, MIB_WRITE,
	  MPLS_TARGET(struct tunnel, row.target), .defval = "zeroDotZero",
	  .descr = "The tunnel's path: an instance of mplsXCLspId, which "
		   "need not exist yet, or zeroDotZero.",
	  .variation = "Reads as zeroDotZero if lerctl gave a path "
		       "that has no row, as one that follows a route "
		       "has not." },
	{ 12, "mplsTunnelSignallingProto",
	  MIB_ENUM("none(1), rsvp(2), crldp(3), other(4)"), MIB_WRITE,
	  .constant = UNSIGNALLED, .defval = "none",
	  .groups = MIB_BIT(TE_MANUAL_GROUP) | MIB_BIT(TE_SIGNALED_GROUP),
	  .descr = "Always none.", .variation = "Takes none." },
	{ SETUP_PRIORITY, "mplsTunnelSetupPrio", MIB_INT32("0..7"),
	  NOTED(setup_priority), SIGNALED, .defval = "0",
	  .descr = "A signalling protocol's priority for taking "
		   "resources. Only stored." },
	{ HOLDING_PRIORITY, "mplsTunnelHoldingPrio", MIB_INT32("0..7"),
	  NOTED(holding_priority), SIGNALED, .defval = "0",
	  .descr = "Its priority for keeping them. Only stored." },
	{ ATTRIBUTES, "mplsTunnelSessionAttributes",
	  MIB_BITS("fastReroute(0), mergingPermitted(1), isPersistent(2), "
		   "isPinned(3), recordRoute(4)"),
	  NOTED(attributes), SIGNALED,
	  .descr = "Options of a signalled session. Only stored." },
	{ 16, "mplsTunnelLocalProtectInUse", &mib_truth_value, MIB_WRITE,
	  FIELD(row.on_backup), .set = set_protection, SIGNALED,
	  .defval = "false",
	  .descr = "True while packets take the backup of the tunnel's "
		   "path. Only false can be written, and does nothing." },
	{ RESOURCES, "mplsTunnelResourcePointer", &mib_row_pointer,
	  NOTED(resources), .defval = "zeroDotZero",
	  .descr = "What the tunnel is planned to carry. Only stored." },
	{ PRIMARY_INSTANCE, "mplsTunnelPrimaryInstance", &instance_index,
	  MIB_READ, .get = get_of_family, .defval = "0",
	  .descr = "The lowest instance with the same number and ends." },
	{ PRIORITY, "mplsTunnelInstancePriority", &mib_uint32, NOTED(priority),
	  .defval = "0",
	  .descr = "Only stored: a rule names the instance that it uses." },
	{ HOP_LIST, "mplsTunnelHopTableIndex", &te_path_index_or_zero,
	  NOTED(hop_list), .defval = "0",
	  .descr = "A list in mplsTunnelHopTable. Only stored." },
	{ PATH_IN_USE, "mplsTunnelPathInUse", &te_path_index_or_zero,
	  NOTED(path_in_use), .defval = "0",
	  .descr = "An option within that list. Only stored." },
	{ TE_RECORDED_LIST, "mplsTunnelARHopTableIndex", &te_path_index_or_zero,
	  MIB_READ, .get = te_get_hop_list, .defval = "0",
	  .descr =
		  "Its list in mplsTunnelARHopTable, or 0 while it is not up." },
	{ TE_COMPUTED_LIST, "mplsTunnelCHopTableIndex", &te_path_index_or_zero,
	  MIB_READ, .get = te_get_hop_list, .defval = "0",
	  .descr = "Its list in mplsTunnelCHopTable, or 0 while it has no "
		   "next hop." },
	{ INCLUDE_ANY, "mplsTunnelIncludeAnyAffinity", &affinity,
	  NOTED(include_any),
	  .descr = "Classes of which a link is to have one. Only stored." },
	{ INCLUDE_ALL, "mplsTunnelIncludeAllAffinity", &affinity,
	  NOTED(include_all),
	  .descr = "Classes of which a link is to have all. Only stored." },
	{ EXCLUDE_ANY, "mplsTunnelExcludeAnyAffinity", &affinity,
	  NOTED(exclude_any), .defval = "0",
	  .descr = "Classes of which a link is to have none. Only stored." },
	{ TOTAL_UP_TIME, "mplsTunnelTotalUpTime", &mib_ticks, MIB_READ,
	  .get = get_of_family,
	  .descr = "The sum of mplsTunnelInstanceUpTime over the "
		   "instances with the same number and ends." },
	{ INSTANCE_UP_TIME, "mplsTunnelInstanceUpTime", &mib_ticks, MIB_READ,
	  .get = get_duration,
	  .descr = "All the time that this instance has been up." },
	{ PRIMARY_UP_TIME, "mplsTunnelPrimaryUpTime", &mib_ticks, MIB_READ,
	  .get = get_of_family,
	  .descr = "All the time that the primary instance has been up." },
	{ 30, "mplsTunnelPathChanges", &mib_counter32, MIB_READ,
	  FIELD(row.path_changes),
	  .descr = "How often the labels or next hops in use have "
		   "changed." },
	{ LAST_PATH_CHANGE, "mplsTunnelLastPathChange", &mib_ticks, MIB_READ,
	  .get = get_duration,
	  .descr = "The time since they last did, or else since the "
		   "tunnel first came up." },
	{ CREATION_TIME, "mplsTunnelCreationTime", &mib_timestamp, MIB_READ,
	  .get = get_of_family,
	  .descr = "When any instance first came up. 0 if none has, or "
		   "that was before snmpd started." },
	{ 33, "mplsTunnelStateTransitions", &mib_counter32, MIB_READ,
	  FIELD(row.transitions),
	  .descr = "How often the tunnel has come up or stopped being up.",
	  .variation = "A change between two states other than up is "
		       "not counted." },
	{ TE_ADMIN_STATUS, "mplsTunnelAdminStatus", MPLS_ADMIN_STATUS,
	  MIB_WRITE | MIB_LIVE, FIELD(row.admin),
	  .descr = "Only a tunnel that is up, as a new one is, carries "
		   "packets." },
	{ TE_OPER_STATUS, "mplsTunnelOperStatus", MPLS_OPER_STATUS, MIB_READ,
	  FIELD(row.oper),
	  .descr = "up while the path or its backup can send. notPresent "
		   "while the path or its interface is missing, and "
		   "lowerLayerDown while its links are down." },
	{ 36, "mplsTunnelRowStatus", &mib_row_status, MIB_WRITE, FIELD(status),
	  .descr = "No column is required. While the row is active, only "
		   "its storage type and administrative status can "
		   "change." },
	{ 37, "mplsTunnelStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(row.storage), .defval = "volatile",
	  .descr = MPLS_STORAGE_DESCR },
	{}
};

static const struct tunnel defaults = {
	.row.admin = LER_ADMIN_UP,
	.row.storage = LER_STORAGE_VOLATILE,
	.row.owner = LER_OWNER_SNMP,
};

const struct mib_table te_tunnel_table = {
	.name = "mplsTunnel",
	.parent = "mplsTeObjects",
	.id = 2,
	.columns = columns,
	.row_size = sizeof(struct tunnel),
	.fetch = fetch_tunnels,
	.defaults = &defaults,
	.write = write_tunnel,
	.store = &kernel_store,
	.groups = MIB_BIT(TE_TUNNEL_GROUP),
	.descr = "The tunnels that start on this router, whether made "
		 "here or with lerctl.",
};

static const struct mib_column perf_columns[] = {
	{ 1, "mplsTunnelPerfPackets", &mib_counter32, MIB_READ,
	  FIELD(row.packets),
	  .descr = "The low half of mplsTunnelPerfHCPackets." },
	{ 2, "mplsTunnelPerfHCPackets", &mib_counter64, MIB_READ,
	  FIELD(row.packets), .descr = "Packets sent into the tunnel." },
	{ 3, "mplsTunnelPerfErrors", &mib_counter32, MIB_READ,
	  FIELD(row.errors), .descr = "Packets dropped at its head." },
	{ 4, "mplsTunnelPerfBytes", &mib_counter32, MIB_READ, FIELD(row.octets),
	  .descr = "The low half of mplsTunnelPerfHCBytes." },
	{ 5, "mplsTunnelPerfHCBytes", &mib_counter64, MIB_READ,
	  FIELD(row.octets), .descr = "The IP octets of the packets sent." },
	{}
};

const struct mib_table te_perf_table = {
	.name = "mplsTunnelPerf",
	.parent = "mplsTeObjects",
	.id = 9,
	.columns = perf_columns,
	.augments = &te_tunnel_table,
	.row_size = sizeof(struct tunnel),
	.groups = MIB_BIT(TE_TUNNEL_GROUP),
	.descr = "Counters of each tunnel. Changing a tunnel keeps "
		 "them.",
};
