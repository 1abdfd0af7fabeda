// SPDX-License-Identifier: GPL-2.0
/* mplsLabelStackTable. */
#include "agent/mib/lsr/lsr.h"

static bool offer(const void *row, void *window)
{
	struct stack_label label = { *(const struct ler_label_row *)row };

	label.status = mpls_row_status(label.row.disabled);
	/* The kernel takes positions that the MIB has no index for. */
	return !label.row.position || label.row.position > INT32_MAX ||
	       mib_window_add(window, &label);
}

static bool offer_route(const struct route *route, uint32_t number,
			struct mib_window *window)
{
	const struct route_hop *hop = &route->hops[number - 1];
	struct ler_label_row row = { foreign_index(route->label, number),
				     .storage = LER_STORAGE_VOLATILE };

	for (row.position = 1; row.position < hop->label_count;
	     row.position++) {
		row.label = hop->labels[row.position];
		if (!offer(&row, window))
			return false;
	}
	return true;
}

static bool offer_followed(const struct ler_lsp_row *lsp, uint32_t number,
			   struct mib_window *window)
{
	const struct ler_labels *labels = &lsp->hop[number - 1].labels;
	struct ler_label_row row = { followed_index(lsp, number),
				     .storage = LER_STORAGE_VOLATILE };

	for (row.position = 1; lsp->hop_count && row.position < labels->count;
	     row.position++) {
		row.label = labels->label[row.position];
		if (!offer(&row, window))
			return false;
	}
	return true;
}

static int fetch_labels(const void *from, struct mib_window *window)
{
	foreign_fetch(from, window, offer_route);
	return followed_fetch_hops(from, window, offer_followed) ?:
		       kernel_scan(&ler_label_type, from,
				   mib_window_size(window), offer, window);
}

static int write_label(const struct mib_change *change)
{
	const struct stack_label *label = change->row ?: change->old;
	struct ler_label_row row = label->row;

	row.disabled = label->status != MIB_ACTIVE;
	return foreign_guard(change, &row.stack) ?:
		       kernel_change(change, LER_TABLE_ID_LABEL, change->old,
				     change->row ? &row : NULL);
}

#define FIELD(member) MIB_FIELD(struct stack_label, member)

static const struct mib_column columns[] = {
	{ 1, "mplsLabelStackIndex", LSR_KEY(struct stack_label, row.stack),
	  .descr = "The name of the stack." },
	{ 2, "mplsLabelStackLabelIndex", MIB_UINT32("1..2147483647"), MIB_INDEX,
	  FIELD(row.position),
	  .descr = "The label's position. Lower numbers are nearer the "
		   "top, and gaps do not matter." },
	{ 3, "mplsLabelStackLabel", &mpls_label, MIB_WRITE | MIB_REQUIRED,
	  FIELD(row.label), .accepts = LSR_LABELS, .descr = "The label.",
	  .variation = "At most 1048575." },
	{ 4, "mplsLabelStackLabelPtr", LSR_LABEL_POINTER },
	{ 5, "mplsLabelStackRowStatus", &mib_row_status, MIB_WRITE,
	  FIELD(status),
	  .descr = "While a row is active, only its storage type can "
		   "change. A stack with a row out of service carries "
		   "nothing.",
	  .variation = "Rows that show another program's route cannot "
		       "be written." },
	{ 6, "mplsLabelStackStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(row.storage), .defval = "volatile",
	  .descr = MPLS_STORAGE_DESCR },
	{}
};

const struct mib_table lsr_label_table = {
	.name = "mplsLabelStack",
	.parent = "mplsLsrObjects",
	.id = 13,
	.columns = columns,
	.row_size = sizeof(struct stack_label),
	.fetch = fetch_labels,
	.defaults = &(const struct stack_label){ .row.storage =
							 LER_STORAGE_VOLATILE },
	.write = write_label,
	.store = &kernel_store,
	.groups = MIB_BIT(LSR_LABEL_STACK_GROUP),
	.descr = "The labels that go beneath an out-segment's.",
};
