// SPDX-License-Identifier: GPL-2.0
/*
 * mplsFTNMapTable and mplsFTNPerfTable: two views of the kernel's places.
 *
 * The map table is ordered by the rule before each place. The kernel gives
 * places by rule number, each with the rule behind it, which comes to the same:
 * the list 7, 3, 5 is read as "first 7; 3 then 5; 7 then 3", and has the rows
 * 0.7, 3.5 and 7.3.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/mib/ftn/ftn.h"
#include "agent/mib/kernel/links.h"

enum {
	STATUS = 4,
	STORAGE,
};

/* A fetch in progress. Rows are struct ler_map_row in both tables. */
struct walk {
	struct mib_window *window;
	bool full;
	uint32_t ifindex;
	/* Rows of the map table that still lack their storage type. */
	struct ler_map_row *rows;
	size_t count, room;
};

typedef int walk_fn(struct walk *walk, const struct ler_list_row *list,
		    uint32_t from);

struct lists {
	struct ler_list_row *list;
	size_t count, room;
	bool failed;
};

static bool collect_list(const void *row, void *data)
{
	struct lists *lists = data;

	lists->failed = !ler_array_reserve(&lists->list, &lists->room,
					   lists->count + 1,
					   sizeof(*lists->list));
	if (!lists->failed)
		lists->list[lists->count++] = *(const struct ler_list_row *)row;
	return !lists->failed;
}

static int compare_lists(const void *a, const void *b)
{
	const struct ler_list_row *x = a, *y = b;

	return (x->ifindex > y->ifindex) - (x->ifindex < y->ifindex);
}

/* The caller frees them, whatever this returns. */
static int read_lists(struct lists *lists)
{
	int ret = kernel_scan(&ler_list_type, NULL, 0, collect_list, lists);

	if (lists->count)
		qsort(lists->list, lists->count, sizeof(*lists->list),
		      compare_lists);
	return lists->failed ? -ENOMEM : ret;
}

bool ftn_has_list(const char *iif)
{
	struct ler_list_row list = {};

	snprintf(list.iif, sizeof(list.iif), "%s", iif);
	return !kernel_get(&ler_list_type, &list);
}

/* Number 0 is the list for all interfaces, which has no name. */
static bool name_list(uint32_t ifindex, char iif[LER_IFNAME_LEN_MAX + 1])
{
	const struct link *link = link_by_index(ifindex);

	snprintf(iif, LER_IFNAME_LEN_MAX + 1, "%s",
		 link ? link_name_in_use(link, ftn_has_list) : "");
	return link || !ifindex;
}

/* Of an interface's lists under several names, the MIB can show only one. */
static bool is_shown(const struct ler_list_row *list)
{
	const struct link *link = link_by_index(list->ifindex);

	return !link || !link->altname_count ||
	       !strcmp(list->iif, link_name_in_use(link, ftn_has_list));
}

/* Most windows lie within one list, and have no need to learn of the others. */
static int walk_lists(struct walk *walk, uint32_t ifindex, uint32_t from,
		      walk_fn *fn)
{
	struct ler_list_row first = {};
	struct lists lists = {};
	int ret = -ENOENT;

	walk->ifindex = ifindex;
	if (name_list(ifindex, first.iif))
		ret = kernel_get(&ler_list_type, &first) ?:
							   fn(walk, &first, from);
	if (walk->full || (ret && ret != -ENOENT))
		return ret;

	ret = read_lists(&lists);
	for (size_t i = 0; !ret && !walk->full && i < lists.count; i++) {
		walk->ifindex = lists.list[i].ifindex;
		if (walk->ifindex > ifindex && is_shown(&lists.list[i]))
			ret = fn(walk, &lists.list[i], 0);
	}
	free(lists.list);
	return ret;
}

static struct ler_map_row place_in(const struct ler_list_row *list,
				   uint32_t ftn)
{
	struct ler_map_row map = { .ftn = ftn };

	memcpy(map.iif, list->iif, sizeof(map.iif));
	return map;
}

static bool offer_perf(const void *row, void *data)
{
	struct ler_map_row map = *(const struct ler_map_row *)row;
	struct walk *walk = data;

	map.ifindex = walk->ifindex;
	walk->full = !mib_window_add(walk->window, &map);
	return !walk->full;
}

static int walk_perf(struct walk *walk, const struct ler_list_row *list,
		     uint32_t from)
{
	struct ler_map_row key = place_in(list, from);

	return kernel_scan(&ler_map_type, &key, mib_window_size(walk->window),
			   offer_perf, walk);
}

static int fetch_perf(const void *from, struct mib_window *window)
{
	const struct ler_map_row *key = from;

	return walk_lists(&(struct walk){ window }, key->ifindex, key->ftn,
			  walk_perf);
}

static bool note_successor(const void *row, void *data)
{
	const struct ler_map_row *map = row;
	struct walk *walk = data;

	if (map->before)
		walk->rows[walk->count++] =
			(struct ler_map_row){ .after = map->ftn,
					      .ftn = map->before };
	return walk->count < walk->room;
}

static int walk_maps(struct walk *walk, const struct ler_list_row *list,
		     uint32_t from)
{
	bool wants_storage = mib_window_column(walk->window) != STATUS;
	struct ler_map_row key = place_in(list, from);
	int ret;

	walk->count = 0;
	if (!from && list->first)
		walk->rows[walk->count++] =
			(struct ler_map_row){ .ftn = list->first };
	ret = kernel_scan(&ler_map_type, &key, walk->room, note_successor,
			  walk);

	for (size_t i = 0; !ret && !walk->full && i < walk->count; i++) {
		struct ler_map_row map = place_in(list, walk->rows[i].ftn);

		ret = wants_storage ? kernel_get(&ler_map_type, &map) : 0;
		/* Another program has just removed it. */
		if (ret == -ENOENT) {
			map.storage = LER_STORAGE_VOLATILE;
			ret = 0;
		}
		map.ifindex = walk->ifindex;
		map.after = walk->rows[i].after;
		walk->full = !mib_window_add(walk->window, &map);
	}
	return ret;
}

static int fetch_maps(const void *from, struct mib_window *window)
{
	const struct ler_map_row *key = from;
	/* The first row found may lie before the start. */
	struct walk walk = { window, .room = mib_window_size(window) + 1 };
	int ret = -ENOMEM;

	walk.rows = calloc(walk.room, sizeof(*walk.rows));
	if (walk.rows)
		ret = walk_lists(&walk, key->ifindex, key->after, walk_maps);
	free(walk.rows);
	return ret;
}

static int get_place(void *row)
{
	struct ler_map_row *map = row;

	return name_list(map->ifindex, map->iif) ?
		       kernel_get(&ler_map_type, map) :
		       -ENOENT;
}

static int get_map(void *row)
{
	struct ler_map_row *map = row;
	uint32_t after = map->after;

	return get_place(map) ?: map->after == after ? 0 : -ENOENT;
}

static int write_map(const struct mib_change *change)
{
	struct ler_map_row map;

	if (!change->row)
		return kernel_change(change, LER_TABLE_ID_MAP, change->old,
				     NULL);
	map = *(const struct ler_map_row *)change->row;
	if (!name_list(map.ifindex, map.iif))
		return mib_refuse(change, 0, MIB_INCONSISTENT_NAME,
				  "there is no interface %u", map.ifindex);
	/* One that is there stays put, whatever this SET inserts ahead of it. */
	map.has_after = !change->old;
	return kernel_change(change, LER_TABLE_ID_MAP, change->old, &map);
}

/* The kernel would do it unasked, but the state file and an undo have to know. */
int ftn_detach_everywhere(const struct mib_change *change,
			  const struct ler_ftn_row *rule)
{
	uint32_t left = rule->map_count;
	struct lists lists = {};
	int error = left && read_lists(&lists) ? MIB_GEN_ERR : MIB_OK;

	for (size_t i = 0; !error && left && i < lists.count; i++) {
		struct ler_map_row map = place_in(&lists.list[i], rule->id);

		if (kernel_get(&ler_map_type, &map))
			continue;
		error = kernel_change(change, LER_TABLE_ID_MAP, &map, NULL);
		left--;
	}
	free(lists.list);
	return error;
}

static const struct mib_syntax map_status = {
	.type = MIB_TYPE_INTEGER,
	.names = "active(1), createAndGo(4), destroy(6)",
	.name = "RowStatus",
	.module = "SNMPv2-TC",
	.refined = true,
};

#define FIELD(member) MIB_FIELD(struct ler_map_row, member)

static const struct mib_column map_columns[] = {
	{ 1, "mplsFTNMapIndex", &mib_ifindex_or_zero, MIB_INDEX, FIELD(ifindex),
	  .descr = "The interface that packets arrive on, or 0 for the "
		   "list that is searched after every interface's own. A "
		   "place is bound to the interface's name, and is out of "
		   "sight while no interface has it." },
	{ 2, "mplsFTNMapPrevIndex", &ftn_index_or_zero, MIB_INDEX, FIELD(after),
	  .descr = "The rule that is tried just before this one, or 0 at "
		   "the head of the list. It changes by itself when a "
		   "neighbour is inserted or removed." },
	{ 3, "mplsFTNMapCurrIndex", &ftn_index, MIB_INDEX, FIELD(ftn),
	  .descr = "The rule. It must exist, and can be in a list only "
		   "once." },
	{ STATUS, "mplsFTNMapRowStatus", &map_status, MIB_WRITE,
	  .constant = MIB_ACTIVE,
	  .descr = "Attaches or detaches the rule. Destroying a place and "
		   "creating another for the same rule in one SET moves "
		   "the rule and keeps its counters." },
	{ STORAGE, "mplsFTNMapStorageType", &mib_storage_type, MIB_WRITE,
	  FIELD(storage), .defval = "nonVolatile",
	  .descr = MPLS_STORAGE_DESCR },
	{}
};

const struct mib_table ftn_map_table = {
	.name = "mplsFTNMap",
	.parent = "mplsFTNObjects",
	.id = 5,
	.columns = map_columns,
	.row_size = sizeof(struct ler_map_row),
	.fetch = fetch_maps,
	.get = get_map,
	.defaults =
		&(const struct ler_map_row){ .storage =
						     LER_STORAGE_NON_VOLATILE },
	.write = write_map,
	.store = &kernel_store,
	.groups = MIB_BIT(FTN_MAP_GROUP),
	.descr = "Each interface's rules as a linked list. The first "
		 "that matches wins.",
};

static const struct mib_column perf_columns[] = {
	{ 1, "mplsFTNPerfIndex", &mib_ifindex_or_zero, MIB_INDEX,
	  FIELD(ifindex), .descr = "The interface, or 0 for the list of all." },
	{ 2, "mplsFTNPerfCurrIndex", &ftn_index, MIB_INDEX, FIELD(ftn),
	  .descr = "The rule." },
	{ 3, "mplsFTNPerfMatchedPackets", &mib_counter64, MIB_READ,
	  FIELD(packets),
	  .descr = "Packets for which this was the first match. An "
		   "aggregate counts as its segments." },
	{ 4, "mplsFTNPerfMatchedOctets", &mib_counter64, MIB_READ,
	  FIELD(octets), .descr = "The IP octets of those packets." },
	{ 5, "mplsFTNPerfDiscontinuityTime", &mib_timestamp, MIB_READ,
	  FIELD(created),
	  .descr = "When the rule was attached, and so the counters "
		   "began. 0 if that was before snmpd started." },
	{}
};

const struct mib_table ftn_perf_table = {
	.name = "mplsFTNPerf",
	.parent = "mplsFTNObjects",
	.id = 6,
	.columns = perf_columns,
	.row_size = sizeof(struct ler_map_row),
	.fetch = fetch_perf,
	.get = get_place,
	.groups = MIB_BIT(FTN_PERF_GROUP),
	.descr = "Counters for each rule in each list. Changing or "
		 "moving a rule keeps them.",
};
