// SPDX-License-Identifier: GPL-2.0
/* The module, its global objects and the NCE table. */
#include <string.h>

#include "agent/mib/hpr/hpr.h"
#include "agent/snmp/engine.h"

enum {
	COUNTING_OFF = 1,
	COUNTING_ON
};
enum {
	CP_NAME_COLUMN = 1,
	INSTANCE_COLUMN = 4
};

#define NOT_SUPPORTED 1

struct hpr_monitor *hpr_served;

const struct mib_syntax hpr_cp_name = {
	.type = MIB_TYPE_OCTETS,
	.range = "3..17",
	.name = "SnaControlPointName",
	.module = "APPN-MIB",
};

bool hpr_get_known(const void *row, const struct mib_column *column,
		   struct mib_value *value)
{
	struct mib_column plain = *column;

	plain.get = NULL;
	return *(const uint64_t *)row & MIB_BIT(column->id) &&
	       mib_column_read(&plain, row, value);
}

void hpr_counting_fetch(const struct hpr_counting *counting,
			struct mib_window *window)
{
	const struct hpr_switch_row row = {
		.state = counting->on ? COUNTING_ON : COUNTING_OFF,
		.changed = counting->changed,
		.stamp = counting->stamp,
		.setups = hpr_served->setups,
		.labels = hpr_served->labels_found,
	};

	mib_window_add(window, &row);
}

int hpr_counting_write(struct hpr_counting *counting,
		       const struct mib_change *change)
{
	const struct hpr_switch_row *row = change->row;
	bool on = row->state == COUNTING_ON;

	if (change->undoing)
		*counting =
			(struct hpr_counting){ on, row->changed, row->stamp };
	else if (on != counting->on)
		*counting =
			(struct hpr_counting){ on, hpr_epoch_now(), ler_now() };
	return MIB_OK;
}

uint64_t hpr_discontinuity(const struct hpr_counting *counting, uint64_t stamp)
{
	return counting->stamp > stamp ? counting->stamp : stamp;
}

struct global_row {
	uint64_t known;
	char name[HPR_NAME_SIZE];
};

static int fetch_global(const void *from, struct mib_window *window)
{
	struct global_row row = { hpr_known_if(*hpr_served->name,
					       MIB_BIT(CP_NAME_COLUMN)) };

	memcpy(row.name, hpr_served->name, sizeof(row.name));
	mib_window_add(window, &row);
	return 0;
}

static const struct mib_column global_columns[] = {
	{ CP_NAME_COLUMN, "hprNodeCpName", &hpr_cp_name, MIB_READ,
	  MIB_STRING(struct global_row, name),
	  HPR_ONCE_KNOWN("it is configured, or the node has sent an XID"),
	  .descr = "The control point of the node that is watched." },
	{ 2, "hprOperatorPathSwitchSupport",
	  MIB_ENUM("notSupported(1), switchTriggerSupported(2), "
		   "switchToPathSupported(3)"),
	  MIB_READ, .constant = NOT_SUPPORTED,
	  .descr = "Always notSupported: a monitor cannot move a connection." },
	{}
};

static const struct mib_table global_scalars = {
	.parent = "hprGlobal",
	.columns = global_columns,
	.row_size = sizeof(struct global_row),
	.fetch = fetch_global,
	.groups = MIB_BIT(HPR_GLOBAL_GROUP),
};

struct nce_row {
	uint64_t known;
	struct hpr_nce nce;
};

static int fetch_nces(const void *from, struct mib_window *window)
{
	const struct sorted *nces = &hpr_served->nces;
	struct nce_row row = *(const struct nce_row *)from;

	for (size_t i = sorted_seek(nces, &row.nce); i < nces->count; i++) {
		row.nce = *(const struct hpr_nce *)nces->items[i];
		row.known =
			hpr_known_if(row.nce.told_by, MIB_BIT(INSTANCE_COLUMN));
		if (!mib_window_add(window, &row))
			break;
	}
	return 0;
}

static const struct mib_syntax nce_types = {
	.type = MIB_TYPE_BITS,
	.names = "controlPoint(0), logicalUnit(1), boundaryFunction(2), "
		 "routeSetup(3)",
	.name = "HprNceTypes",
	.descr = "What an NCE is for.",
};

static const struct mib_column nce_columns[] = {
	{ 1, "hprNceId", HPR_ID_SYNTAX, MIB_INDEX,
	  HPR_ID(struct nce_row, nce.row.id),
	  .descr = "The last label of the packets that go to it." },
	{ 2, "hprNceType", &nce_types, MIB_READ,
	  MIB_FIELD(struct nce_row, nce.types),
	  .variation =
		  "Only controlPoint and routeSetup can be told, by the topics "
		  "CPSVCMG and RSETUP. A bit that is clear says nothing.",
	  .descr = "What it has been seen to do." },
	{ 3, "hprNceDefault", &nce_types, MIB_READ | MIB_ABSENT,
	  .variation = "The node's configuration is not on the wire.",
	  .descr = "What it does unless another is named." },
	{ INSTANCE_COLUMN, "hprNceInstanceId", MIB_OCTETS("4"), MIB_READ,
	  MIB_FIELD(struct nce_row, nce.instance),
	  HPR_ONCE_KNOWN("a setup has carried one of four octets"),
	  .descr = "Changes when the NCE restarts." },
	{}
};

static const struct mib_table nce_table = {
	.name = "hprNce",
	.parent = "hprTransportUser",
	.id = 1,
	.columns = nce_columns,
	.row_size = sizeof(struct nce_row),
	.fetch = fetch_nces,
	.groups = MIB_BIT(HPR_USER_GROUP),
	.descr = "The places in the node where connections were seen to end.",
};

static const struct mib_node nodes[] = {
	{ "hprObjects", "hprMIB", 1 },
	{ "hprGlobal", "hprObjects", 1 },
	{ "hprAnrRouting", "hprObjects", 2 },
	{ "hprTransportUser", "hprObjects", 3 },
	{ "hprRtp", "hprObjects", 4 },
	{ "hprRtpGlobe", "hprRtp", 1 },
	{ "hprConformance", "hprMIB", 2 },
	{ "hprCompliances", "hprConformance", 1 },
	{ "hprGroups", "hprConformance", 2 },
	{}
};

static const struct mib_table *const tables[] = {
	&global_scalars,  &hpr_anr_scalars, &hpr_anr_table,    &nce_table,
	&hpr_rtp_scalars, &hpr_rtp_table,   &hpr_status_table, NULL,
};

static const struct mib_group groups[] = {
	{ "hprGlobalConfGroup", "hprGroups", HPR_GLOBAL_GROUP,
	  .descr = "Which node this is." },
	{ "hprAnrRoutingConfGroup", "hprGroups", HPR_ANR_GROUP,
	  .descr = "Its labels." },
	{ "hprTransportUserConfGroup", "hprGroups", HPR_USER_GROUP,
	  .descr = "Its NCEs." },
	{ "hprRtpConfGroup", "hprGroups", HPR_RTP_GROUP,
	  .descr = "Its connections, and their path switches." },
	{}
};

const struct mib_module hpr_mib = {
	.name = "HPR-MIB",
	.identity = "hprMIB",
	.oid = "1.3.6.1.2.1.34.6",
	.parent = "snanauMIB",
	.parent_module = "SNA-NAU-MIB",
	.title = "HPR-MIB: one Enterprise Extender node, as seen on the wire",
	.descr =
		"The objects of RFC 2238, described as ler-hprd fills them in. "
		"That is no APPN node: it watches the packets of one.",
	.nodes = nodes,
	.tables = tables,
	.groups = groups,
};
