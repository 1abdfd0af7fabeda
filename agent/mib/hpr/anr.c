// SPDX-License-Identifier: GPL-2.0
#include "agent/mib/hpr/hpr.h"

enum {
	TYPE_COLUMN = 2,
	DEST_COLUMN,
	NUMBER_COLUMN
};

static int fetch_scalars(const void *from, struct mib_window *window)
{
	hpr_counting_fetch(&hpr_served->anr_counting, window);
	return 0;
}

static int write_scalars(const struct mib_change *change)
{
	return hpr_counting_write(&hpr_served->anr_counting, change);
}

static const struct mib_column scalar_columns[] = {
	{ 1, "hprAnrsAssigned", &mib_counter32, MIB_READ,
	  MIB_FIELD(struct hpr_switch_row, labels), .units = "ANR labels",
	  .variation = "It counts the rows that hprAnrRoutingTable has gained "
		       "since ler-hprd started. A label that is neither used "
		       "nor configured is never seen.",
	  .descr = "How many labels the node has given out." },
	{ 2, "hprAnrCounterState", HPR_COUNTER_STATE, MIB_WRITE,
	  MIB_FIELD(struct hpr_switch_row, state),
	  .descr = "While notActive, hprAnrPacketsReceived stands still. It is "
		   "active whenever ler-hprd starts." },
	{ 3, "hprAnrCounterStateTime", &mib_date_and_time, MIB_READ,
	  MIB_FIELD(struct hpr_switch_row, changed),
	  .variation = "At first it is when ler-hprd started, not the node.",
	  .descr = "When counting was last turned on or off." },
	{}
};

const struct mib_table hpr_anr_scalars = {
	.parent = "hprAnrRouting",
	.columns = scalar_columns,
	.row_size = sizeof(struct hpr_switch_row),
	.fetch = fetch_scalars,
	.write = write_scalars,
	.groups = MIB_BIT(HPR_ANR_GROUP),
};

struct label_row {
	uint64_t known;
	struct hpr_label label;
};

static void describe(struct label_row *row, const struct hpr_label *label)
{
	bool nce = label->type == HPR_LABEL_NCE;
	struct hpr_tg tg = nce ? (struct hpr_tg){} :
				 hpr_label_tg(hpr_served, label);

	row->label = *label;
	row->label.tg = tg;
	row->label.stamp =
		hpr_discontinuity(&hpr_served->anr_counting, label->stamp);
	row->known = hpr_known_if(label->type, MIB_BIT(TYPE_COLUMN)) |
		     hpr_known_if(nce || *tg.name, MIB_BIT(DEST_COLUMN)) |
		     hpr_known_if(nce || tg.number, MIB_BIT(NUMBER_COLUMN));
}

static int fetch_labels(const void *from, struct mib_window *window)
{
	const struct sorted *labels = &hpr_served->labels;
	struct label_row row = *(const struct label_row *)from;

	for (size_t i = sorted_seek(labels, &row.label); i < labels->count;
	     i++) {
		describe(&row, labels->items[i]);
		if (!mib_window_add(window, &row))
			break;
	}
	return 0;
}

#define FIELD(member) MIB_FIELD(struct label_row, label.member)
#define TG_KNOWN                                                                \
	HPR_ONCE_KNOWN(                                                         \
		"it is configured, or both a forwarded packet and the XIDs of " \
		"the link that it took have been seen")

static const struct mib_column label_columns[] = {
	{ 1, "hprAnrLabel", HPR_ID_SYNTAX, MIB_INDEX,
	  HPR_ID(struct label_row, label.row.id),
	  .descr = "Where it ends is configured, or else was deduced." },
	{ TYPE_COLUMN, "hprAnrType", MIB_ENUM("nce(1), tg(2)"), MIB_READ,
	  FIELD(type),
	  HPR_ONCE_KNOWN("a packet has come, or a TG is configured"),
	  .descr = "tg if more labels follow this one, and nce if none does." },
	{ DEST_COLUMN, "hprAnrOutTgDest",
	  MIB_SYNTAX(MIB_TYPE_OCTETS, .range = "0 | 3..17",
		     .name = "DisplayString", .module = "SNMPv2-TC",
		     .refined = true),
	  MIB_READ, MIB_STRING(struct label_row, label.tg.name), TG_KNOWN,
	  .descr = "The next node. Empty for an NCE." },
	{ NUMBER_COLUMN, "hprAnrOutTgNum", MIB_INT32("0..255"), MIB_READ,
	  FIELD(tg.number), TG_KNOWN,
	  .descr = "The TG that leads there. 0 for an NCE." },
	{ 5, "hprAnrPacketsReceived", &mib_counter32, MIB_READ, FIELD(packets),
	  .units = "ANR packets",
	  .descr = "Packets on their way to the node that began with it." },
	{ 6, "hprAnrCounterDisconTime", &mib_timestamp, MIB_READ, FIELD(stamp),
	  .descr = "When the row appeared, or counting was since switched." },
	{}
};

const struct mib_table hpr_anr_table = {
	.name = "hprAnrRouting",
	.parent = "hprAnrRouting",
	.id = 4,
	.columns = label_columns,
	.row_size = sizeof(struct label_row),
	.fetch = fetch_labels,
	.groups = MIB_BIT(HPR_ANR_GROUP),
	.descr = "The node's labels that are configured or have been seen.",
};
