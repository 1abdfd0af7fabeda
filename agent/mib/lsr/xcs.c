// SPDX-License-Identifier: GPL-2.0
/* mplsXCTable. */
#include "agent/mib/lsr/lsr.h"

#define STACK 5

static bool offer(const void *row, void *window)
{
	struct xc xc = { *(const struct ler_xc_row *)row };

	xc.status = mpls_row_status(xc.row.disabled);
	xc.row.lsp_id.len = xc.row.lsp_id.len ?: 2;
	lsr_index_fill(&xc.row.key.in_segment);
	lsr_index_fill(&xc.row.key.out_segment);
	lsr_index_fill(&xc.row.stack);
	return mib_window_add(window, &xc);
}

static bool offer_route(const struct route *route, uint32_t hop,
			struct mib_window *window)
{
	struct ler_xc_row row = foreign_xc(route, hop);

	return offer(&row, window);
}

static bool offer_followed(const struct ler_lsp_row *lsp, uint32_t hop,
			   struct mib_window *window)
{
	struct ler_xc_row row = {
		.key.index = lsp->index,
		.key.out_segment = followed_index(lsp, hop),
		.admin = lsp->admin,
		.storage = LER_STORAGE_VOLATILE,
		.owner = LER_OWNER_OTHER,
		.oper = lsp->oper,
	};

	if (lsp->hop_count && lsp->oper == LER_OPER_UP)
		row.oper = lsp->hop[hop - 1].oper;
	if (lsp->hop_count && lsp->hop[hop - 1].labels.count > 1)
		row.stack = row.key.out_segment;
	return offer(&row, window);
}

static int fetch_xcs(const void *from, struct mib_window *window)
{
	foreign_fetch(from, window, offer_route);
	return followed_fetch_paths(from, window, offer_followed) ?:
		       kernel_scan(&ler_xc_type, from, mib_window_size(window),
				   offer, window);
}

/* The row of a notification has no status, and says its state itself. */
static bool get_oper(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	const struct xc *xc = row;

	value->number = xc->status ? switching_oper(&xc->row) : xc->row.oper;
	return true;
}

static int write_xc(const struct mib_change *change)
{
	const struct xc *xc = change->row ?: change->old;
	const struct ler_xc_key *key = &xc->row.key;
	struct ler_xc_row row = xc->row;
	int error = foreign_guard(change, &key->index)		    ?:
			    foreign_guard(change, &key->in_segment) ?:
			    foreign_guard(change, &key->out_segment);

	if (error)
		return error;
	if (ler_index_is_none(&key->in_segment) &&
	    ler_index_is_none(&key->out_segment))
		return mib_refuse(
			change, 0, MIB_NO_CREATION,
			"a cross-connect needs an in-segment or an out-segment");
	if (foreign_is_index(&row.stack) || followed_has_index(&row.stack))
		return mib_refuse(
			change, STACK, MIB_WRONG_VALUE,
			"a stack that shows a route cannot be shared");
	row.disabled = xc->status != MIB_ACTIVE;
	return kernel_change(change, LER_TABLE_ID_XC, change->old,
			     change->row ? &row : NULL);
}

#define FIELD(member) MIB_FIELD(struct xc, member)
#define OCTETS(member) MIB_LER_OCTETS(struct xc, row.member)

static const struct mib_column columns[] = {
	{ 1, "mplsXCIndex", LSR_KEY(struct xc, row.key.index),
	  .descr = "The name of the path. lerctl calls one that was made "
		   "here xc-HEX." },
	{ 2, "mplsXCInSegmentIndex", &lsr_index, MIB_INDEX,
	  OCTETS(key.in_segment),
	  .descr = "The in-segment, or the octet 0 for a path that starts "
		   "here." },
	{ 3, "mplsXCOutSegmentIndex", &lsr_index, MIB_INDEX,
	  OCTETS(key.out_segment),
	  .descr = "The out-segment, or the octet 0 for a path that ends "
		   "here: the label is popped, and the packet arrives on "
		   "the loopback interface." },
	{ 4, "mplsXCLspId", &mpls_lsp_id, MIB_WRITE, OCTETS(lsp_id),
	  .descr = "A name for the path across routers. Two octets of 0 "
		   "if none was given." },
	{ STACK, "mplsXCLabelStackIndex", &lsr_index, MIB_WRITE, OCTETS(stack),
	  .descr = "The labels beneath the out-segment's, or the octet 0 "
		   "for none." },
	{ 6, "mplsXCOwner", &mpls_owner, MIB_READ, FIELD(row.owner),
	  .descr = "Who made the cross-connect." },
	{ 7, "mplsXCRowStatus", &mib_row_status, MIB_WRITE, FIELD(status),
	  .descr = "The segments and the stack may be made before or "
		   "after the row. While it is active, only its storage "
		   "type and administrative status can change.",
	  .variation = "Rows with one index and in-segment share the "
		       "flows among their out-segments; packets are "
		       "never copied. Rows that show another program's "
		       "route cannot be written." },
	{ 8, "mplsXCStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(row.storage), .defval = "volatile", .descr = MPLS_STORAGE_DESCR,
	  .variation = "A nonVolatile cross-connect must have "
		       "nonVolatile segments and labels, but a "
		       "volatile one may have either." },
	{ 9, "mplsXCAdminStatus", MPLS_ADMIN_STATUS, MIB_WRITE | MIB_LIVE,
	  FIELD(row.admin), .defval = "up",
	  .descr = "Only a cross-connect that is up carries packets.",
	  .variation = "Can change while the row is active." },
	{ 10, "mplsXCOperStatus", MPLS_OPER_STATUS, MIB_READ, .get = get_oper,
	  .descr = "notPresent while a segment, the stack or an interface "
		   "is missing or out of service. lowerLayerDown while a "
		   "link is down or does not take MPLS. down if it was "
		   "told to be, or AF_MPLS has not taken its route." },
	{}
};

static const struct xc defaults = {
	.row.lsp_id.len = 2,
	.row.stack = LSR_NO_INDEX,
	.row.admin = LER_ADMIN_UP,
	.row.storage = LER_STORAGE_VOLATILE,
	.row.owner = LER_OWNER_SNMP,
};

const struct mib_table lsr_xc_table = {
	.name = "mplsXC",
	.parent = "mplsLsrObjects",
	.id = 10,
	.columns = columns,
	.row_size = sizeof(struct xc),
	.fetch = fetch_xcs,
	.defaults = &defaults,
	.write = write_xc,
	.store = &kernel_store,
	.groups = MIB_BIT(LSR_XC_GROUP),
	.descr = "What leads to what. Rules and tunnels point to rows "
		 "without an in-segment, and AF_MPLS switches the "
		 "others.",
};
