// SPDX-License-Identifier: GPL-2.0
/* The module, and its scalars. */
#include "agent/mib/oam/oam.h"

/* Of 16384 rows, one of the first 16385 numbers is always free. */
struct numbers {
	size_t offset; /* of the number in a row */
	bool used[LER_OAM_COUNT_MAX + 2];
};

static bool get_next_meg(const void *row, const struct mib_column *column,
			 struct mib_value *value)
{
	uint32_t rows =
		((const struct ler_info *)row)->table[LER_TABLE_ID_MEG].rows;

	if (rows < LER_OAM_COUNT_MAX)
		value->number =
			mib_free_number(&oam_meg_table, rows + 1, UINT32_MAX);
	return true;
}

static bool note_number(const void *row, void *data)
{
	struct numbers *numbers = data;
	uint32_t number =
		*(const uint32_t *)((const char *)row + numbers->offset);

	if (number < ARRAY_SIZE(numbers->used))
		numbers->used[number] = true;
	return true;
}

/* These come with no group to look in, so they are free in all of them. */
static bool get_next_in_key(const void *row, const struct mib_column *column,
			    struct mib_value *value)
{
	struct numbers numbers = { .offset = column->constant };

	if (kernel_scan(&ler_me_type, &(struct ler_me_row){}, 0, note_number,
			&numbers))
		return false;
	if (((const struct ler_info *)row)->table[LER_TABLE_ID_ME].rows >=
	    LER_OAM_COUNT_MAX)
		return true;
	for (value->number = 1; numbers.used[value->number];)
		value->number++;
	return true;
}

static const struct mib_syntax next_free = {
	.type = MIB_TYPE_UNSIGNED,
	.range = "0..4294967295",
	.name = "IndexIntegerNextFree",
	.module = "DIFFSERV-MIB",
	.refined = true,
};

static const struct mib_column scalar_columns[] = {
	{ 1, "mplsOamIdMegIndexNext", &next_free, MIB_READ, .get = get_next_meg,
	  .groups = MIB_BIT(OAM_MEG_GROUP),
	  .descr = "A number that no group has, or 0 if no more fit." },
	{ 3, "mplsOamIdMeIndexNext", &next_free, MIB_READ,
	  .get = get_next_in_key,
	  .constant = offsetof(struct ler_me_row, key.id),
	  .descr =
		  "A number that no entity of any group has, or 0 if no more fit." },
	{ 4, "mplsOamIdMeMpIndexNext", &next_free, MIB_READ,
	  .get = get_next_in_key,
	  .constant = offsetof(struct ler_me_row, key.mp),
	  .descr =
		  "A number that no point of any entity has, or 0 if no more fit." },
	{}
};

static const struct mib_table scalars = {
	.parent = "mplsOamIdObjects",
	.columns = scalar_columns,
	.row_size = sizeof(struct ler_info),
	.fetch = mpls_fetch_info,
	.groups = MIB_BIT(OAM_ME_GROUP),
};

static const struct mib_node nodes[] = {
	{ "mplsOamIdNotifications", "mplsOamIdStdMIB", 0 },
	{ "mplsOamIdObjects", "mplsOamIdStdMIB", 1 },
	{ "mplsOamIdConformance", "mplsOamIdStdMIB", 2 },
	{ "mplsOamIdCompliances", "mplsOamIdConformance", 1 },
	{ "mplsOamIdGroups", "mplsOamIdConformance", 2 },
	{}
};

static const struct mib_table *const tables[] = {
	&scalars,
	&oam_meg_table,
	&oam_me_table,
	NULL,
};

static const struct mib_notification *const notifications[] = {
	&oam_defect_notification,
	NULL,
};

static const struct mib_group groups[] = {
	{ "mplsOamIdMegGroup", "mplsOamIdGroups", OAM_MEG_GROUP,
	  .descr = "Groups." },
	{ "mplsOamIdMeGroup", "mplsOamIdGroups", OAM_ME_GROUP,
	  .descr = "Their points." },
	{ "mplsOamIdNotificationObjectsGroup", "mplsOamIdGroups",
	  OAM_STATUS_GROUP, .descr = "The status of a group." },
	{ "mplsOamIdNotificationGroup", "mplsOamIdGroups",
	  OAM_NOTIFICATION_GROUP, .descr = "News of its changes." },
	{}
};

const struct mib_module mpls_oam_mib = {
	.name = "MPLS-OAM-ID-STD-MIB",
	.identity = "mplsOamIdStdMIB",
	MPLS_MODULE(21),
	.title = "MPLS-OAM-ID-STD-MIB: maintenance entities, watched by BFD",
	.descr = "The objects of RFC 7697, described as ler implements them: "
		 "which paths BFD watches, and what it finds.",
	.nodes = nodes,
	.tables = tables,
	.notifications = notifications,
	.groups = groups,
	.start = oam_notify_start,
};
