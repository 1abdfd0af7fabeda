// SPDX-License-Identifier: GPL-2.0
/*
 * Fills a new instance of the module from the state file, in one transaction.
 * Rows that are there already, as those of ler.conf are, stay as they are.
 */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/mib/kernel/state.h"
#include "agent/snmp/agent.h"

/* Refusals, each of which means starting again, before going row by row. */
#define ATTEMPTS 8

struct restore {
	struct journal *journal;
	struct ler_info info;
	struct ler_batch batch;
	bool singly;
	size_t restored;
	struct ler_dict rejected; /* keys */
	struct ler_error *err;
};

/* A stored place, and how many of the list's present rules come before it. */
struct place {
	struct journal_line *line;
	struct ler_map_row map;
	size_t rank;
	size_t order;
};

#define RANK_UNKNOWN SIZE_MAX

/* The rules that a list has before any is restored. */
struct list {
	uint32_t *rules;
	size_t count, room;
	struct ler_dict ranks; /* rule number to its position plus 1 */
	bool failed;
};

/* Takes a row out of the file, and keeps it in another beside it. */
static void reject(struct restore *restore, struct journal_line *line,
		   const char *why)
{
	int key_len = (int)(strstr(line->text, " :") - line->text);
	char path[PATH_MAX];
	FILE *file;

	ler_dict_obtain(&restore->rejected, line->text, key_len, 1);
	snprintf(path, sizeof(path), "%s.rejected", restore->journal->path);
	log_warn("not restored, see %s: %.*s: %s", path, key_len, line->text,
		 why);
	file = fopen(path, "ae");
	if (file)
		fprintf(file, "# %s\n%s\n", why, line->text);
	if (!file || fclose(file))
		log_error("cannot write %s; the row was: %s", path, line->text);
	journal_del(restore->journal, line);
}

/* Returns 1 if a row was refused, and is now out of the file. */
static int commit(struct restore *restore)
{
	struct ler_commit commit = {};
	size_t count = restore->batch.count;
	int ret = ler_batch_commit(&restore->batch, kernel_client(), &commit,
				   restore->err);

	ler_batch_clear(&restore->batch);
	if (!ret)
		restore->restored += count;
	if (!ret || !commit.change_failed || ret == -ENOMEM || ret == -EPERM)
		return ret;
	reject(restore, (struct journal_line *)commit.tag, restore->err->text);
	return 1;
}

static int add(struct restore *restore, struct journal_line *line,
	       enum ler_table_id table, const void *row)
{
	struct kernel_row whole;
	int ret;

	kernel_row_set(&whole, table, row);
	ret = kernel_row_queue(&restore->batch, &whole, LER_VERB_ADD,
			       (uintptr_t)line, restore->err);
	return ret || !restore->singly ? ret : commit(restore);
}

static int cannot_read(struct restore *restore, int code)
{
	return ler_fail(restore->err, code, "cannot read the module: %s",
			strerror(-code));
}

static int restore_row(struct restore *restore, struct journal_line *line,
		       const struct kernel_row *row)
{
	struct kernel_row there = *row;
	char text[ROW_TEXT_MAX];
	int ret = -ENOENT;

	if (restore->info.table[row->table].rows)
		ret = kernel_get(kernel_row_type(row->table), &there.as);
	if (ret == -ENOENT)
		return add(restore, line, row->table, &row->as);
	if (ret)
		return cannot_read(restore, ret);

	/* An equal row is no clash, whoever has made it this time. */
	memcpy(kernel_row_origin(&there), kernel_row_origin(row),
	       LER_ORIGIN_LEN_MAX + 1);
	row_text(&there, text);
	if (strcmp(text, line->text) != 0)
		reject(restore, line,
		       "it clashes with a row that is there already");
	return 0;
}

static bool note_rule(const void *row, void *data)
{
	const struct ler_map_row *map = row;
	struct list *list = data;
	size_t *rank = ler_dict_obtain(&list->ranks, &map->ftn,
				       sizeof(map->ftn), sizeof(*rank));

	list->failed = !rank || !ler_array_reserve(&list->rules, &list->room,
						   list->count + 1,
						   sizeof(*list->rules));
	if (list->failed)
		return false;
	list->rules[list->count++] = map->ftn;
	*rank = list->count;
	return true;
}

static size_t rank_of(const struct list *list, uint32_t ftn)
{
	const size_t *rank = ler_dict_find(&list->ranks, &ftn, sizeof(ftn));

	return rank ? *rank : RANK_UNKNOWN;
}

/*
 * A place goes behind the rule that it followed. If that one was volatile and is
 * gone, it goes as late as the order of the stored places allows.
 */
static void rank_places(const struct list *list, struct place *places,
			size_t count)
{
	size_t floor = 0, ceiling = list->count;

	for (size_t i = 0; i < count; i++) {
		uint32_t after = places[i].map.after;
		size_t rank = after ? rank_of(list, after) : 0;

		if (rank == RANK_UNKNOWN && i && after == places[i - 1].map.ftn)
			rank = places[i - 1].rank;
		if (rank != RANK_UNKNOWN)
			rank = floor = rank > floor ? rank : floor;
		places[i].rank = rank;
	}
	while (count--) {
		if (places[count].rank == RANK_UNKNOWN)
			places[count].rank = ceiling;
		ceiling = places[count].rank;
	}
}

static int restore_list(struct restore *restore, struct place *places,
			size_t count)
{
	struct ler_map_row from = places->map;
	const struct place *prev = NULL;
	struct list list = {};
	int ret;

	from.ftn = 0;
	ret = kernel_scan_list(&from, 0, note_rule, &list);
	if (ret || list.failed)
		ret = cannot_read(restore, ret ?: -ENOMEM);
	rank_places(&list, places, count);

	for (struct place *place = places; ret >= 0 && count--; place++) {
		if (rank_of(&list, place->map.ftn) != RANK_UNKNOWN)
			continue;
		place->map.has_after = true;
		if (prev && prev->rank == place->rank)
			place->map.after = prev->map.ftn;
		else
			place->map.after =
				place->rank ? list.rules[place->rank - 1] : 0;
		ret = add(restore, place->line, LER_TABLE_ID_MAP, &place->map);
		if (!ret)
			prev = place;
	}
	free(list.rules);
	ler_dict_free(&list.ranks);
	return ret < 0 ? ret : 0;
}

static int compare_places(const void *a, const void *b)
{
	const struct place *x = a, *y = b;

	return strcmp(x->map.iif, y->map.iif) ?:
		       (x->order > y->order) - (x->order < y->order);
}

/* The place of a rule that was rejected must not attach its namesake. */
static bool is_orphan(struct restore *restore, uint32_t ftn)
{
	struct kernel_row rule;
	char key[ROW_TEXT_MAX];

	kernel_row_set(&rule, LER_TABLE_ID_FTN, NULL);
	rule.as.ftn.id = ftn;
	row_key_text(&rule, key);
	if (journal_find(restore->journal, key))
		return false;
	return ler_dict_find(&restore->rejected, key, strlen(key)) ||
	       kernel_get(&ler_ftn_type, &rule.as) == -ENOENT;
}

static int restore_places(struct restore *restore)
{
	struct place *places =
		calloc(restore->journal->count + 1, sizeof(*places));
	struct journal_line *line, *next;
	struct kernel_row row;
	size_t count = 0;
	int ret = 0;

	if (!places)
		return ler_no_memory(restore->err);
	for (line = restore->journal->first; line; line = next) {
		next = line->next;
		if (line->mark != LER_TABLE_ID_MAP ||
		    !row_parse(line->text, &row))
			continue;
		if (is_orphan(restore, row.as.map.ftn)) {
			reject(restore, line, "its rule is not there");
			continue;
		}
		places[count] =
			(struct place){ line, row.as.map, .order = count };
		count++;
	}

	qsort(places, count, sizeof(*places), compare_places);
	for (size_t first = 0, end = 1; !ret && first < count; end++) {
		if (end < count &&
		    !strcmp(places[end].map.iif, places[first].map.iif))
			continue;
		ret = restore_list(restore, places + first, end - first);
		first = end;
	}
	free(places);
	return ret;
}

static int restore_table(struct restore *restore, enum ler_table_id table)
{
	struct journal_line *line, *next;
	struct kernel_row row;
	int ret = 0;

	if (table == LER_TABLE_ID_MAP)
		return restore_places(restore);
	for (line = restore->journal->first; line && ret >= 0; line = next) {
		next = line->next;
		if (line->mark == table && row_parse(line->text, &row))
			ret = restore_row(restore, line, &row);
	}
	return ret < 0 ? ret : 0;
}

int state_restore(struct journal *journal, struct ler_error *err)
{
	struct restore restore = { .journal = journal, .err = err };
	struct kernel_row row;
	int ret = kernel_info(&restore.info);

	if (ret)
		return cannot_read(&restore, ret);
	for (struct journal_line *line = journal->first; line;
	     line = line->next)
		line->mark = row_parse(line->text, &row) ? row.table :
							   LER_TABLE_COUNT;

	for (int attempt = 0; !attempt || ret > 0; attempt++) {
		restore.singly = attempt >= ATTEMPTS;
		ret = 0;
		for (int i = 0; !ret && i < KERNEL_TABLES; i++)
			ret = restore_table(&restore, kernel_tables[i]);
		ret = ret ?: commit(&restore);
	}
	ler_batch_clear(&restore.batch);
	ler_dict_free(&restore.rejected);
	if (!ret)
		log_info("restored %zu row%s from %s", restore.restored,
			 restore.restored == 1 ? "" : "s", journal->path);
	return ret;
}
