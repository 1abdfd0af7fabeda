// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "agent/lib/codec.h"
#include "agent/lib/dict.h"
#include "agent/mib/kernel/mirror.h"

#define NOTED_MAX 4096
#define RULES (1U << LER_TABLE_ID_FTN)
#define PLACES (1U << LER_TABLE_ID_MAP)
#define PATH_ROWS                                                 \
	(1U << LER_TABLE_ID_XC | 1U << LER_TABLE_ID_OUT_SEGMENT | \
	 1U << LER_TABLE_ID_LABEL)

/* A rule or a place. It has no padding, and can be compared as bytes. */
struct key {
	uint32_t table, ftn;
	char iif[(LER_IFNAME_LEN_MAX + 4) / 4 * 4];
};

static struct {
	struct key *keys;
	size_t count, room;
} noted;

/*
 * A line names the rule before its place, and an event does not tell whom a
 * place has left behind. So this leads from a place to the stored one that was
 * last seen to follow it.
 */
static struct ler_dict successors;

/* The kernel's generation when a line was last put beside its neighbours. */
static uint64_t placed_at;

static struct key key_of(enum ler_table_id table, uint32_t ftn, const char *iif)
{
	struct key key = { table, ftn };

	memcpy(key.iif, iif, strnlen(iif, LER_IFNAME_LEN_MAX));
	return key;
}

static void row_of(const struct key *key, struct kernel_row *row)
{
	kernel_row_set(row, key->table, NULL);
	if (key->table == LER_TABLE_ID_FTN) {
		row->as.ftn.id = key->ftn;
		return;
	}
	row->as.map.ftn = key->ftn;
	memcpy(row->as.map.iif, key->iif, sizeof(row->as.map.iif));
}

struct journal_line *mirror_find(const struct kernel_row *key)
{
	char text[ROW_TEXT_MAX];

	row_key_text(key, text);
	return journal_find(&state_journal, text);
}

static bool note_successor(const struct ler_map_row *map)
{
	struct key prev = key_of(LER_TABLE_ID_MAP, map->after, map->iif);
	uint32_t *ftn =
		ler_dict_obtain(&successors, &prev, sizeof(prev), sizeof(*ftn));

	if (ftn)
		*ftn = map->ftn;
	return ftn;
}

void mirror_forget_neighbours(void)
{
	ler_dict_free(&successors);
}

struct journal_line *mirror_put(const struct kernel_row *row)
{
	struct journal_line *line;
	char text[ROW_TEXT_MAX];

	if (row->table == LER_TABLE_ID_MAP && !note_successor(&row->as.map))
		return NULL;
	row_text(row, text);
	line = journal_put(&state_journal, text);
	if (line)
		sweep_spare(line);
	return line;
}

int mirror_refresh(struct kernel_row *key)
{
	int ret = kernel_get(kernel_row_type(key->table), &key->as);

	if (ret && ret != -ENOENT)
		return ret;
	if (!ret && kernel_row_is_stored(key))
		return mirror_put(key) ? 0 : -ENOMEM;
	journal_del(&state_journal, mirror_find(key));
	return 0;
}

static bool find_stored_place(const void *place, void *data)
{
	struct journal_line **line = data;
	struct kernel_row row;

	kernel_row_set(&row, LER_TABLE_ID_MAP, place);
	if (kernel_row_is_stored(&row))
		*line = mirror_find(&row);
	return !*line;
}

/* The line that a place goes ahead of. Its neighbours nearly always tell. */
static int find_position(const struct ler_map_row *map,
			 struct journal_line **ahead)
{
	const struct journal_line *prev;
	struct kernel_row neighbour;

	*ahead = NULL;
	if (!map->before)
		return 0;
	kernel_row_set(&neighbour, LER_TABLE_ID_MAP, map);
	neighbour.as.map.ftn = map->after;
	prev = mirror_find(&neighbour);
	if (prev || !map->after) {
		*ahead = prev ? prev->next : state_journal.first;
		return 0;
	}
	neighbour.as.map.ftn = map->before;
	return kernel_scan_list(&neighbour.as.map, 1, find_stored_place, ahead);
}

static int insert_place(const struct kernel_row *place)
{
	struct journal_line *line, *ahead;
	struct ler_info info;
	int ret = find_position(&place->as.map, &ahead) ?: kernel_info(&info);

	if (ret)
		return ret;
	line = mirror_put(place);
	if (!line)
		return -ENOMEM;
	journal_move(&state_journal, line, ahead);
	placed_at = info.generation;
	sweep_disturb(place->as.map.iif);
	return 0;
}

/* The place of @ftn in the list of @key now follows another rule. */
static int refresh_neighbour(struct key key, uint32_t ftn)
{
	struct kernel_row row;

	key.ftn = ftn;
	row_of(&key, &row);
	return ftn && mirror_find(&row) ? mirror_refresh(&row) : 0;
}

static int settle_place(const struct key *key)
{
	const uint32_t *former = ler_dict_find(&successors, key, sizeof(*key));
	int ret = former ? refresh_neighbour(*key, *former) : 0;
	struct kernel_row row;

	row_of(key, &row);
	ret = ret ?: kernel_get(&ler_map_type, &row.as);
	if (ret)
		return ret == -ENOENT ? 0 : ret;
	if (kernel_row_is_stored(&row))
		ret = insert_place(&row);
	return ret ?: refresh_neighbour(*key, row.as.map.before);
}

int mirror_settle(void)
{
	struct kernel_row row;
	int ret = 0;

	/* No place may go by the line of one that has moved too. */
	for (size_t i = 0; i < noted.count; i++) {
		const struct key *key = &noted.keys[i];
		struct journal_line *line;

		if (key->table != LER_TABLE_ID_MAP)
			continue;
		row_of(key, &row);
		line = mirror_find(&row);
		if (line)
			sweep_disturb(key->iif);
		journal_del(&state_journal, line);
	}
	for (size_t i = 0; !ret && i < noted.count; i++) {
		const struct key *key = &noted.keys[i];

		row_of(key, &row);
		ret = key->table == LER_TABLE_ID_MAP ? settle_place(key) :
						       mirror_refresh(&row);
	}
	if (ret)
		return ret;
	noted.count = 0;
	/* Only a sweep drops the entries that are out of date. */
	if (successors.count > 4 * state_journal.count + NOTED_MAX)
		sweep_want(PLACES);
	return 0;
}

static void note(struct key key)
{
	if (ler_array_reserve(&noted.keys, &noted.room, noted.count + 1,
			      sizeof(key)))
		noted.keys[noted.count++] = key;
	else
		sweep_want(1U << key.table);
}

void mirror_note_place(const struct ler_map_row *key)
{
	note(key_of(LER_TABLE_ID_MAP, key->ftn, key->iif));
}

static void note_listed(const struct nlattr *nest, uint64_t generation)
{
	const struct nlattr *tb[__LER_A_ROW_COUNT];
	struct kernel_row row;
	struct key key;

	ler_attrs_index(ler_nest_attrs(nest), tb, __LER_A_ROW_LAST);
	key = key_of(ler_attr_uint(tb[LER_A_ROW_TABLE]),
		     ler_attr_uint(tb[LER_A_ROW_ID]),
		     tb[LER_A_ROW_NAME] ? mnl_attr_get_str(tb[LER_A_ROW_NAME]) :
					  "");
	if (key.table != LER_TABLE_ID_FTN && key.table != LER_TABLE_ID_MAP)
		return;
	note(key);

	/* Another line may have gone by this one, after its place had moved. */
	row_of(&key, &row);
	if (key.table == LER_TABLE_ID_MAP && generation <= placed_at &&
	    mirror_find(&row))
		sweep_want(PLACES);
}

/* An event lists a few rows, and has the whole key of only rules and places. */
void mirror_note_event(const struct nlmsghdr *nlh)
{
	const struct nlattr *tb[__LER_A_CHANGE_COUNT], *attr;
	struct ler_attrs attrs = ler_msg_attrs(nlh);
	uint64_t unlisted;
	uint32_t tables;

	ler_attrs_index(attrs, tb, __LER_A_CHANGE_LAST);
	tables = ler_attr_uint(tb[LER_A_CHANGE_TABLES]);
	unlisted = ler_attr_uint(tb[LER_A_CHANGE_COUNT]);
	while ((attr = ler_attrs_next(&attrs))) {
		if (mnl_attr_get_type(attr) != LER_A_CHANGE_ROW ||
		    noted.count >= NOTED_MAX)
			continue;
		note_listed(attr, ler_attr_uint(tb[LER_A_CHANGE_GENERATION]));
		unlisted--;
	}
	sweep_want(unlisted ? tables : tables & ~(RULES | PLACES));
	if (tables & 1U << LER_TABLE_ID_LSP)
		sweep_want_stored(PATH_ROWS);
}

void mirror_stop(void)
{
	sweep_abandon();
	mirror_forget_neighbours();
	free(noted.keys);
	memset(&noted, 0, sizeof(noted));
	placed_at = 0;
}
