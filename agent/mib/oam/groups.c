// SPDX-License-Identifier: GPL-2.0
/* mplsOamIdMegTable. */
#include "agent/mib/oam/oam.h"

enum {
	CC = 4,
	ICC,
	UMC,
	STORAGE = 13
};

#define FIELD(member) MIB_FIELD(struct oam_meg, member)
#define STRING(member) MIB_STRING(struct oam_meg, row.member)

static bool offer(const void *row, void *window)
{
	struct oam_meg meg = { *(const struct ler_meg_row *)row };

	meg.status = mpls_row_status(meg.row.disabled);
	return mib_window_add(window, &meg);
}

static int fetch(const void *from, struct mib_window *window)
{
	return kernel_scan(&ler_meg_type, from, mib_window_size(window), offer,
			   window);
}

static bool get_oper(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	value->number = ((const struct oam_meg *)row)->row.faults ?
				LER_OPER_DOWN :
				LER_OPER_UP;
	return true;
}

/* A row that waits here for more columns has not been seen by the kernel. */
static const struct oam_meg defaults = {
	.row = {
		.operator_type = LER_MEG_OPERATOR_IP,
		.service = LER_MEG_SERVICE_LSP,
		.location = LER_MEG_LOCATION_NODE,
		.flow = LER_MEG_FLOW_CO_ROUTED,
		.storage = LER_STORAGE_VOLATILE,
		.wait_to_restore = LER_MEG_WAIT_TO_RESTORE,
		.faults = LER_MEG_FAULT_MEG,
	},
};

static int check(const struct mib_change *change)
{
	const struct oam_meg *now = change->row, *old = change->old;
	const struct ler_meg_row *meg = &now->row;
	uint32_t missing = !meg->cc[0]	? CC :
			   !meg->icc[0] ? ICC :
			   !meg->umc[0] ? UMC :
					  0;

	if (old && old->status == MIB_ACTIVE && now->status == MIB_ACTIVE &&
	    old->row.storage != meg->storage)
		return oam_refuse_storage(change, STORAGE);
	if (meg->operator_type == LER_MEG_OPERATOR_ICC && missing)
		return mib_refuse(change, missing, MIB_INCOMPLETE,
				  "an ICC-based MEG needs its CC, ICC and UMC");
	return MIB_OK;
}

static int write_meg(const struct mib_change *change)
{
	const struct oam_meg *meg = change->row ?: change->old;
	struct ler_meg_row row = meg->row;
	int error = change->row ? MIB_OK : oam_destroy_entities(change, row.id);

	row.disabled = meg->status != MIB_ACTIVE;
	return error ?:
		       kernel_change(change, LER_TABLE_ID_MEG, change->old,
				     change->row ? &row : NULL);
}

static const struct mib_column columns[] = {
	{ 1, "mplsOamIdMegIndex", MIB_UINT32("1..4294967295"), MIB_INDEX,
	  FIELD(row.id), .descr = "The number that lerctl shows." },
	{ OAM_MEG_NAME, "mplsOamIdMegName", OAM_NAME("0..48"), MIB_WRITE,
	  STRING(name), .descr = "Unique on this router, unless it is empty." },
	{ 3, "mplsOamIdMegOperatorType",
	  MIB_ENUM("ipCompatible(1), iccBased(2)"), MIB_WRITE,
	  FIELD(row.operator_type), .defval = "ipCompatible",
	  .descr = "How the group is named. Packets carry the IP-compatible "
		   "identifiers either way, as RFC 6428 has no others." },
	{ CC, "mplsOamIdMegIdCc", OAM_NAME("0..2"), MIB_WRITE, STRING(cc),
	  .defval = "\"\"",
	  .descr = "Two capital letters if iccBased, else empty." },
	{ ICC, "mplsOamIdMegIdIcc", OAM_NAME("0..6"), MIB_WRITE, STRING(icc),
	  .defval = "\"\"",
	  .descr = "Capital letters and digits if iccBased, else empty." },
	{ UMC, "mplsOamIdMegIdUmc", OAM_NAME("0..7"), MIB_WRITE, STRING(umc),
	  .defval = "\"\"",
	  .descr =
		  "A slash, then capital letters and digits, if iccBased. Else empty." },
	{ 7, "mplsOamIdMegServicePointerType",
	  MIB_ENUM("tunnel(1), lsp(2), pseudowire(3), section(4)"), MIB_WRITE,
	  FIELD(row.service), .defval = "lsp",
	  .descr = "What is watched. The first two both mean the path of a "
		   "tunnel, and section means the link to its next hop." },
	{ 8, "mplsOamIdMegMpLocation", MIB_ENUM("perNode(1), perInterface(2)"),
	  MIB_WRITE, FIELD(row.location), .defval = "perNode",
	  .descr =
		  "With perInterface, a point is down unless it names an interface that is there." },
	{ 9, "mplsOamIdMegPathFlow",
	  MIB_ENUM(
		  "unidirectionalPointToPoint(1), coRoutedBidirectionalPointToPoint(2), "
		  "associatedBidirectionalPointToPoint(3), unidirectionalPointToMultiPoint(4)"),
	  MIB_WRITE, FIELD(row.flow),
	  .defval = "coRoutedBidirectionalPointToPoint",
	  .descr =
		  "A bidirectional flow has one session for both ways. In the "
		  "others the head of each tunnel only sends, and its tail only listens." },
	{ OAM_OPER_STATUS, "mplsOamIdMegOperStatus", MIB_ENUM("up(1), down(2)"),
	  MIB_READ, .get = get_oper,
	  .groups = MIB_BIT(OAM_MEG_GROUP) | MIB_BIT(OAM_STATUS_GROUP),
	  .descr = "Up while the next column has no bit set." },
	{ OAM_SUB_STATUS, "mplsOamIdMegSubOperStatus",
	  MIB_BITS("megDown(0), meDown(1), oamAppDown(2), pathDown(3)"),
	  MIB_READ, FIELD(row.faults),
	  .groups = MIB_BIT(OAM_MEG_GROUP) | MIB_BIT(OAM_STATUS_GROUP),
	  .descr =
		  "megDown: this row is not active. meDown: it has no ME, or one "
		  "that is not active or lacks its interface. oamAppDown: a BFD "
		  "session is not up. pathDown: a tunnel or pseudowire is missing, "
		  "is down or has a defect." },
	{ 12, "mplsOamIdMegRowStatus", &mib_row_status, MIB_WRITE,
	  FIELD(status),
	  .descr = OAM_STATUS_DESCR "Destroying a group destroys its MEs." },
	{ STORAGE, "mplsOamIdMegStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(row.storage), .defval = "volatile",
	  .descr = MPLS_STORAGE_DESCR },
	{}
};

const struct mib_table oam_meg_table = {
	.name = "mplsOamIdMeg",
	.parent = "mplsOamIdObjects",
	.id = 2,
	.columns = columns,
	.row_size = sizeof(struct oam_meg),
	.fetch = fetch,
	.defaults = &defaults,
	.check = check,
	.write = write_meg,
	.store = &kernel_store,
	.groups = MIB_BIT(OAM_MEG_GROUP),
	.descr =
		"The groups, whether made here or with lerctl, which alone can set their BFD timers.",
};
