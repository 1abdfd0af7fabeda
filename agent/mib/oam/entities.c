// SPDX-License-Identifier: GPL-2.0
/* mplsOamIdMeTable. */
#include <errno.h>
#include <stdlib.h>

#include "agent/lib/dict.h"
#include "agent/mib/kernel/links.h"
#include "agent/mib/oam/oam.h"
#include "agent/mib/pw/pw.h"

enum {
	INTERFACE = 4,
	SOURCE_MEP,
	SINK_MEP,
	POINTER = 9,
	STORAGE = 11
};

struct me {
	struct ler_me_row row;
	uint8_t status;
};

#define FIELD(member) MIB_FIELD(struct me, member)

/* A scan cannot ask the kernel for more, so its rows are set aside. */
struct gathering {
	uint32_t last_meg;
	size_t wanted, count, room;
	struct me *rows;
	int error;
};

static bool set_aside(const void *row, void *data)
{
	const struct ler_me_row *me = row;
	struct gathering *all = data;

	if (me->key.meg > all->last_meg)
		return false;
	if (!ler_array_reserve(&all->rows, &all->room, all->count + 1,
			       sizeof(*all->rows))) {
		all->error = -ENOMEM;
		return false;
	}
	all->rows[all->count++] =
		(struct me){ *me, mpls_row_status(me->disabled) };
	return all->count != all->wanted;
}

static int gather(const struct ler_me_row *from, struct gathering *all)
{
	return kernel_scan(&ler_me_type, from, all->wanted, set_aside, all) ?:
		       all->error;
}

static int fetch(const void *from, struct mib_window *window)
{
	struct gathering all = { UINT32_MAX, mib_window_size(window) };
	struct ler_meg_row meg;
	int ret = gather(from, &all);
	bool has_meg = false;

	for (size_t i = 0; !ret && i < all.count; i++) {
		struct me *me = &all.rows[i];

		if (!i || me->row.key.meg != me[-1].row.key.meg) {
			meg = (struct ler_meg_row){ .id = me->row.key.meg };
			ret = kernel_get(&ler_meg_type, &meg);
			has_meg = !ret;
			ret = ret == -ENOENT ? 0 : ret;
		}
		if (!has_meg)
			me->status = MIB_NOT_READY;
		mib_window_add(window, me);
	}
	free(all.rows);
	return ret;
}

int oam_destroy_entities(const struct mib_change *change, uint32_t meg)
{
	struct gathering all = { .last_meg = meg };
	int error = MIB_OK;

	if (gather(&(struct ler_me_row){ .key.meg = meg }, &all))
		error = mib_refuse(change, 0, MIB_GEN_ERR,
				   "cannot read the MEs of the MEG");
	for (size_t i = 0; !error && i < all.count; i++) {
		struct me left = all.rows[i];

		/* Unless the SET destroys it by itself. */
		if (mib_lookup(&oam_me_table, &left) != -ENOENT)
			error = kernel_change(change, LER_TABLE_ID_ME,
					      &all.rows[i].row, NULL);
	}
	free(all.rows);
	return error;
}

static int set_interface(void *row, const struct mib_column *column,
			 const struct mib_value *value)
{
	struct ler_me_row *me = row;

	me->ifindex = value->number;
	link_name(me->ifindex, me->dev);
	return MIB_OK;
}

static bool get_pointer(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	const struct ler_me_row *me = row;

	if (!me->pw)
		return mpls_target_get(row, column, value);
	pw_pointer(me->pw, &value->oid);
	return true;
}

static int set_pointer(void *row, const struct mib_column *column,
		       const struct mib_value *value)
{
	struct ler_me_row *me = row;

	if (mpls_pointer_stays(row, column, value))
		return MIB_OK;
	me->target = (struct ler_target_ref){};
	me->pw = pw_parse_pointer(&value->oid);
	if (!me->pw && (mpls_target_set(row, column, value) ||
			me->target.kind == LER_ACTION_LSP))
		return MIB_WRONG_VALUE;
	return MIB_OK;
}

static int check_against_group(const struct mib_change *change,
			       const struct ler_meg_row *meg)
{
	const struct ler_me_row *me = change->row;

	if (meg->service == LER_MEG_SERVICE_PW ? me->target.kind : me->pw)
		return mib_refuse(
			change, POINTER, MIB_INCONSISTENT_VALUE,
			"the pointer is not of the MEG's service type");
	if (meg->operator_type == LER_MEG_OPERATOR_ICC &&
	    (me->source_mep > UINT16_MAX || me->sink_mep > UINT16_MAX))
		return mib_refuse(change,
				  me->source_mep > UINT16_MAX ? SOURCE_MEP :
								SINK_MEP,
				  MIB_INCONSISTENT_VALUE,
				  "an ICC-based MEP index is at most 65535");
	return MIB_OK;
}

static int check(const struct mib_change *change)
{
	const struct me *now = change->row, *old = change->old;
	const struct ler_me_row *me = &now->row;
	struct oam_meg meg = { .row.id = me->key.meg };

	if (old && old->status == MIB_ACTIVE && now->status == MIB_ACTIVE &&
	    old->row.storage != me->storage)
		return oam_refuse_storage(change, STORAGE);
	if (me->ifindex && !me->dev[0])
		return mib_refuse(change, INTERFACE, MIB_INCONSISTENT_VALUE,
				  "there is no interface %u", me->ifindex);
	return mib_lookup(&oam_meg_table, &meg) ?
		       MIB_OK :
		       check_against_group(change, &meg.row);
}

static int write_me(const struct mib_change *change)
{
	const struct me *me = change->row ?: change->old;
	struct ler_me_row row = me->row;

	row.disabled = me->status != MIB_ACTIVE;
	return kernel_change(change, LER_TABLE_ID_ME, change->old,
			     change->row ? &row : NULL);
}

static const struct me defaults = {
	.row = {
		.kind = LER_ME_KIND_MEP,
		.direction = LER_ME_DIRECTION_DOWN,
		.storage = LER_STORAGE_VOLATILE,
	},
};

static const struct mib_column columns[] = {
	{ 0, "mplsOamIdMegIndex", MIB_UINT32("1..4294967295"), MIB_INDEX,
	  FIELD(row.key.meg) },
	{ 1, "mplsOamIdMeIndex", MIB_UINT32("1..4294967295"), MIB_INDEX,
	  FIELD(row.key.id), .descr = "The entity within its group." },
	{ 2, "mplsOamIdMeMpIndex", MIB_UINT32("1..4294967295"), MIB_INDEX,
	  FIELD(row.key.mp),
	  .descr = "One of the entity's points on this router." },
	{ OAM_ME_NAME, "mplsOamIdMeName", OAM_NAME("1..48"),
	  MIB_WRITE | MIB_REQUIRED, MIB_STRING(struct me, row.name),
	  .descr = "No other entity of the group may have it." },
	{ INTERFACE, "mplsOamIdMeMpIfIndex", &mib_ifindex_or_zero, MIB_WRITE,
	  FIELD(row.ifindex), .set = set_interface, .defval = "0",
	  .descr = "Where the point sits. It is bound to the interface's name, "
		   "and this is 0 while no interface has that." },
	{ SOURCE_MEP, "mplsOamIdMeSourceMepIndex", &mib_uint32, MIB_WRITE,
	  FIELD(row.source_mep), .defval = "0",
	  .descr = "Our number in a group that is iccBased." },
	{ SINK_MEP, "mplsOamIdMeSinkMepIndex", &mib_uint32, MIB_WRITE,
	  FIELD(row.sink_mep), .defval = "0",
	  .descr = "The far end's number in such a group." },
	{ 7, "mplsOamIdMeMpType", MIB_ENUM("mep(1), mip(2)"), MIB_WRITE,
	  FIELD(row.kind), .defval = "mep",
	  .descr = "Only an end point runs BFD." },
	{ 8, "mplsOamIdMeMepDirection",
	  MIB_ENUM("up(1), down(2), notApplicable(3)"), MIB_WRITE,
	  FIELD(row.direction), .defval = "down",
	  .descr =
		  "Kept for the manager. Packets always enter the path where data does." },
	{ POINTER, "mplsOamIdMeServicePointer", &mib_row_pointer, MIB_WRITE,
	  FIELD(row.target), .get = get_pointer, .set = set_pointer,
	  .descr = "mplsTunnelName of a tunnel or pwType of a pseudowire. The "
		   "group has pathDown while that row is missing." },
	{ 10, "mplsOamIdMeRowStatus", &mib_row_status, MIB_WRITE, FIELD(status),
	  .descr = OAM_STATUS_DESCR
	  "It reads notReady while its group does not exist." },
	{ STORAGE, "mplsOamIdMeStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(row.storage), .defval = "volatile",
	  .descr = MPLS_STORAGE_DESCR },
	{}
};

const struct mib_table oam_me_table = {
	.name = "mplsOamIdMe",
	.parent = "mplsOamIdObjects",
	.id = 5,
	.columns = columns,
	.row_size = sizeof(struct me),
	.fetch = fetch,
	.defaults = &defaults,
	.check = check,
	.write = write_me,
	.store = &kernel_store,
	.groups = MIB_BIT(OAM_ME_GROUP),
	.descr = "The maintenance points on this router. An active end point "
		 "of an active group has a BFD session, run by ler-oamd.",
};
