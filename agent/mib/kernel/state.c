// SPDX-License-Identifier: GPL-2.0
/*
 * Besides rows, the file names the instance of the module that they were last
 * put into. While that one lives the kernel is right and the file follows it,
 * whoever makes the change. Only a new instance is filled from the file.
 *
 * The places of one list are in the file in the order of matching.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agent/mib/kernel/state.h"
#include "agent/snmp/agent.h"

#define INSTANCE "instance : "
#define ALL_TABLES UINT32_MAX
#define SEEN UINT64_MAX /* marks a line that the kernel is known to have */
#define SETTLE_MS 100
#define RETRY_MS 5000

static struct journal journal = { .valid = state_line_is_valid, .fd = -1 };
static uint64_t instance;
static bool in_step; /* the kernel has had the file's rows */
static uint32_t stale; /* tables that others have changed since */
static uint64_t last_mark;

static void on_timer(struct loop_timer *timer);
static struct loop_timer timer = { .fire = on_timer };

bool state_line_is_valid(const char *text)
{
	struct kernel_row row;

	return !strncmp(text, INSTANCE, strlen(INSTANCE)) ||
	       row_parse(text, &row);
}

static struct journal_line *find(const struct kernel_row *row)
{
	char key[ROW_TEXT_MAX];

	row_key_text(row, key);
	return journal_find(&journal, key);
}

static struct journal_line *put(const struct kernel_row *row)
{
	char text[ROW_TEXT_MAX];

	row_text(row, text);
	return journal_put(&journal, text);
}

static const char *instance_line(char text[64])
{
	sprintf(text, INSTANCE "%016" PRIx64, instance);
	return text;
}

static bool put_instance(void)
{
	char text[64];

	return journal_put(&journal, instance_line(text));
}

static bool is_stored(const struct kernel_op *op)
{
	return (op->has_old && kernel_row_is_stored(&op->old)) ||
	       (op->has_new && kernel_row_is_stored(&op->new));
}

static bool any_stored(const struct kernel_ops *ops)
{
	for (size_t i = 0; i < ops->count; i++)
		if (is_stored(&ops->list[i]))
			return true;
	return false;
}

static void tend_soon(void)
{
	if (!timer.due)
		loop_timer_start(&timer, SETTLE_MS);
}

int state_reserve(const struct kernel_ops *ops, struct ler_error *err)
{
	/* A place takes some lines more than its own. */
	const size_t extra = 256;
	char text[ROW_TEXT_MAX];
	size_t size = 0;

	if (!any_stored(ops))
		return 0;
	if (!in_step)
		return ler_fail(err, -EAGAIN,
				"the rows of %s are not restored yet",
				journal.path);
	for (size_t i = 0; i < ops->count; i++) {
		row_text(&ops->list[i].new, text);
		size += strlen(text) + extra;
	}
	if (!put_instance())
		return ler_no_memory(err);
	return journal_reserve(&journal, size, err);
}

/* Makes the file agree with the kernel on one row. */
static int refresh_row(struct kernel_row *row)
{
	int ret = kernel_get(kernel_row_type(row->table), &row->as);

	if (ret && ret != -ENOENT)
		return ret;
	if (!ret && kernel_row_is_stored(row))
		return put(row) ? 0 : -ENOMEM;
	journal_del(&journal, find(row));
	return 0;
}

static bool find_stored_place(const void *place, void *data)
{
	struct journal_line **line = data;
	struct kernel_row row;

	kernel_row_set(&row, LER_TABLE_ID_MAP, place);
	if (kernel_row_is_stored(&row))
		*line = find(&row);
	return !*line;
}

/* The line that a place goes ahead of. Its neighbours nearly always tell. */
static int find_position(const struct kernel_row *place,
			 struct journal_line **ahead)
{
	struct kernel_row neighbour = *place;
	const struct journal_line *prev;

	*ahead = NULL;
	if (!place->as.map.before)
		return 0;
	neighbour.as.map.ftn = place->as.map.after;
	prev = find(&neighbour);
	if (prev || !place->as.map.after) {
		*ahead = prev ? prev->next : journal.first;
		return 0;
	}
	neighbour.as.map.ftn = place->as.map.before;
	return kernel_scan_list(&neighbour.as.map, 1, find_stored_place, ahead);
}

static int record_place(const struct kernel_row *key)
{
	struct journal_line *line, *ahead;
	struct kernel_row row = *key;
	int ret = kernel_get(&ler_map_type, &row.as) ?:
			  find_position(&row, &ahead);

	if (ret)
		return ret;
	line = put(&row);
	if (!line)
		return -ENOMEM;
	journal_move(&journal, line, ahead);
	return 0;
}

static bool moves(const struct kernel_op *op)
{
	return op->new.table == LER_TABLE_ID_MAP &&is_stored(op);
}

static int record(const struct kernel_op *op)
{
	struct kernel_row row = op->new;
	int ret = 0;

	if (!moves(op))
		return is_stored(op) ? refresh_row(&row) : 0;
	if (op->has_new && kernel_row_is_stored(&row))
		ret = record_place(&row);

	/* The rule that was behind it now follows another. */
	row.as.map.ftn = op->has_old ? op->old.as.map.before : 0;
	if (!ret && row.as.map.ftn && find(&row))
		ret = refresh_row(&row);
	return ret;
}

int state_record(const struct kernel_ops *ops, struct ler_error *err)
{
	int ret = 0;

	for (size_t i = 0; i < ops->count; i++)
		if (moves(&ops->list[i]))
			journal_del(&journal, find(&ops->list[i].new));
	for (size_t i = 0; !ret && i < ops->count; i++)
		ret = record(&ops->list[i]);
	return ret ? ler_fail(err, ret,
			      "cannot read rows back to store them: %s",
			      strerror(-ret)) :
		     0;
}

int state_flush(const struct kernel_ops *ops, struct ler_error *err)
{
	if (!any_stored(ops))
		return 0;
	tend_soon();
	return journal_commit(&journal, err);
}

struct sweep {
	enum ler_table_id table;
	struct ler_map_row prev;
	uint64_t prev_rank;
};

/* Lines are marked with their rank, so that one out of order shows. */
static void keep_order(struct sweep *sweep, const struct ler_map_row *map,
		       struct journal_line *line)
{
	if (strcmp(map->iif, sweep->prev.iif) != 0)
		sweep->prev_rank = 0;
	if (line->mark <= sweep->prev_rank) {
		journal_move(&journal, line, NULL);
		line->mark = ++last_mark;
	}
	sweep->prev = *map;
	sweep->prev_rank = line->mark;
}

static int sweep_row(const void *kernel_row, void *data)
{
	struct sweep *sweep = data;
	struct journal_line *line;
	struct kernel_row row;

	kernel_row_set(&row, sweep->table, kernel_row);
	if (!kernel_row_is_stored(&row))
		return 0;
	line = put(&row);
	if (!line)
		return -ENOMEM;
	if (sweep->table == LER_TABLE_ID_MAP)
		keep_order(sweep, &row.as.map, line);
	line->mark = SEEN;
	return 0;
}

/* Reads all of a table, for rows that the file lacks and for their order. */
static int sweep_table(enum ler_table_id table)
{
	struct sweep sweep = { .table = table };
	struct ler_row_dump dump = {
		.in_order = table == LER_TABLE_ID_MAP,
		.row = sweep_row,
		.data = &sweep,
	};
	int ret = ler_row_dump(kernel_client(), kernel_row_type(table), &dump,
			       NULL);

	/* Whatever interrupted the dump brings us here again. */
	return ret == -EINTR ? 0 : ret;
}

static int follow_kernel(bool thorough)
{
	struct journal_line *line, *next;
	bool has_places = false;
	struct kernel_row row;
	int ret = 0;

	for (line = journal.first; line; line = line->next) {
		line->mark = ++last_mark;
		has_places |= !strncmp(line->text, "map ", 4);
	}
	for (int i = 0; !ret && i < KERNEL_TABLES; i++) {
		enum ler_table_id table = kernel_tables[i];

		if (thorough || (table == LER_TABLE_ID_MAP && has_places &&
				 stale & 1U << table))
			ret = sweep_table(table);
	}
	for (line = journal.first; line && !ret; line = next) {
		next = line->next;
		if (line->mark != SEEN && row_parse(line->text, &row) &&
		    stale & 1U << row.table)
			ret = refresh_row(&row);
	}
	return ret;
}

static int catch_up(struct ler_error *err)
{
	const struct journal_line *named = journal_find(&journal, INSTANCE);
	struct ler_info info;
	bool thorough = false;
	char text[64];
	int ret = kernel_info(&info);

	if (ret)
		return ler_fail(err, ret, "cannot read the module: %s",
				strerror(-ret));
	if (info.instance != instance)
		in_step = false;
	instance = info.instance;

	if (!in_step && named && !strcmp(named->text, instance_line(text))) {
		/* We may have been killed between the kernel and the disk. */
		thorough = true;
		stale = ALL_TABLES;
	} else if (!in_step && journal.count) {
		ret = state_restore(&journal, err);
		if (ret || !put_instance())
			return ret ?: ler_no_memory(err);
		stale = 1U << LER_TABLE_ID_MAP;
	}
	ret = stale ? follow_kernel(thorough) : 0;
	if (ret)
		return ler_fail(err, ret, "cannot read rows to store them: %s",
				strerror(-ret));
	in_step = true;
	stale = 0;
	if (journal.damaged)
		return 0;
	return journal_commit(&journal, err) ?: journal_compact(&journal, err);
}

static void tend(void)
{
	static char reported[sizeof(((struct ler_error *)0)->text)];
	struct ler_error err;

	loop_timer_stop(&timer);
	if (!kernel_client())
		return;
	if (!catch_up(&err)) {
		reported[0] = '\0';
		return;
	}
	if (strcmp(reported, err.text) != 0)
		log_error("%s", err.text);
	memcpy(reported, err.text, sizeof(reported));
	loop_timer_start(&timer, RETRY_MS);
}

static void on_timer(struct loop_timer *unused)
{
	/* Rows that are restored late are news to the other listeners too. */
	if (in_step)
		tend();
	else
		kernel_reset();
}

static void on_reset(void)
{
	stale = ALL_TABLES;
	tend();
}

static void on_changed(uint32_t tables)
{
	/* These changes reach further than their own tables. */
	if (tables & 1U << LER_TABLE_ID_FTN)
		tables |= 1U << LER_TABLE_ID_MAP;
	if (tables & 1U << LER_TABLE_ID_LSP)
		tables |= 1U << LER_TABLE_ID_XC |
			  1U << LER_TABLE_ID_OUT_SEGMENT |
			  1U << LER_TABLE_ID_LABEL;
	stale |= tables;
	tend_soon();
}

int state_start(const char *path)
{
	static struct kernel_listener listener = { on_reset, on_changed };
	struct ler_error err;
	int ret;

	journal.path = path;
	ret = journal_open(&journal, &err);
	if (ret)
		log_error("%s", err.text);
	if (ret == -EWOULDBLOCK)
		return ret;
	if (ret)
		log_error(
			"%s is kept as it is; nonVolatile rows cannot change until it is moved away",
			path);
	else if (journal.torn)
		log_warn(
			"%s ends in a change that was never finished; it will be kept as %s.torn",
			path, path);
	kernel_listen(&listener);
	return 0;
}

void state_stop(void)
{
	struct ler_error err;

	if (timer.due)
		tend();
	if (journal_seal(&journal, &err))
		log_error("%s", err.text);
	journal_close(&journal);
}
