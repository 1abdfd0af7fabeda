// SPDX-License-Identifier: GPL-2.0
/*
 * Besides rows, the file names the instance of the module that they were last
 * put into. While that one lives the kernel is right and the file follows it,
 * whoever makes the change. Only a new instance is filled from the file.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agent/mib/kernel/mirror.h"
#include "agent/mib/kernel/state.h"
#include "agent/snmp/agent.h"

#define INSTANCE "instance : "
#define ALL_TABLES UINT32_MAX
#define SETTLE_MS 100
#define RETRY_MS 5000

struct journal state_journal = { .valid = state_line_is_valid, .fd = -1 };
static uint64_t instance;
static bool in_step; /* the kernel has had the file's rows */

static void on_timer(struct loop_timer *timer);
static struct loop_timer timer = { .fire = on_timer };

bool state_line_is_valid(const char *text)
{
	struct kernel_row row;

	return !strncmp(text, INSTANCE, strlen(INSTANCE)) ||
	       row_parse(text, &row);
}

static const char *instance_line(char text[64])
{
	sprintf(text, INSTANCE "%016" PRIx64, instance);
	return text;
}

static bool put_instance(void)
{
	char text[64];

	return journal_put(&state_journal, instance_line(text));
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
				state_journal.path);
	for (size_t i = 0; i < ops->count; i++) {
		row_text(&ops->list[i].new, text);
		size += strlen(text) + extra;
	}
	if (!put_instance())
		return ler_no_memory(err);
	return journal_reserve(&state_journal, size, err);
}

int state_record(const struct kernel_ops *ops, struct ler_error *err)
{
	int ret = 0;

	for (size_t i = 0; in_step && i < ops->count; i++) {
		struct kernel_row row = ops->list[i].new;

		/* A volatile place may be the neighbour of a stored one. */
		if (row.table == LER_TABLE_ID_MAP)
			mirror_note_place(&row.as.map);
		else if (!ret && is_stored(&ops->list[i]))
			ret = mirror_refresh(&row);
	}
	tend_soon();
	if (!ret && any_stored(ops))
		ret = mirror_settle();
	return ret ? ler_fail(err, ret,
			      "cannot read rows back to store them: %s",
			      strerror(-ret)) :
		     0;
}

int state_flush(const struct kernel_ops *ops, struct ler_error *err)
{
	return any_stored(ops) ? journal_commit(&state_journal, err) : 0;
}

static int commit(struct ler_error *err)
{
	if (state_journal.damaged)
		return 0;
	if (state_journal.count && !put_instance())
		return ler_no_memory(err);
	return journal_commit(&state_journal, err) ?:
		       journal_compact(&state_journal, err);
}

/* Restores the rows, if the module is another than the file names. */
static int meet_module(struct ler_error *err)
{
	const struct journal_line *named =
		journal_find(&state_journal, INSTANCE);
	struct ler_info info;
	char text[64];
	bool is_new;
	int ret = kernel_info(&info);

	if (ret)
		return ler_fail(err, ret, "cannot read the module: %s",
				strerror(-ret));
	if (in_step && info.instance == instance)
		return 0;
	in_step = false;
	instance = info.instance;
	mirror_stop();

	is_new = !named || strcmp(named->text, instance_line(text)) != 0;
	ret = is_new && state_journal.count ?
		      state_restore(&state_journal, err) :
		      0;
	if (ret)
		return ret;
	in_step = true;
	/* Rows may have been made, changed or removed while we were away. */
	sweep_want(ALL_TABLES);
	return commit(err);
}

/* Does a part of what there is to do. Returns 1 if more follows at once. */
static int catch_up(struct ler_error *err)
{
	int ret = meet_module(err);

	if (ret)
		return ret;
	ret = mirror_settle() ?: sweep_step();
	if (ret < 0)
		return ler_fail(err, ret, "cannot read rows to store them: %s",
				strerror(-ret));
	return ret ?: commit(err);
}

/* Sets the timer for what remains, and returns whether that can be done now. */
static bool tend(void)
{
	static char reported[sizeof(((struct ler_error *)0)->text)];
	uint64_t began = ler_now();
	struct ler_error err;
	int ret;

	loop_timer_stop(&timer);
	if (!kernel_client())
		return false;
	ret = catch_up(&err);
	if (ret < 0) {
		if (strcmp(reported, err.text) != 0)
			log_error("%s", err.text);
		memcpy(reported, err.text, sizeof(reported));
		loop_timer_start(&timer, RETRY_MS);
		return false;
	}
	if (ret) {
		/* Half of the time is left to requests. */
		loop_timer_start(&timer, (ler_now() - began) / LER_NS_PER_MS);
		return true;
	}
	reported[0] = '\0';
	if (sweep_is_wanted())
		tend_soon();
	return sweep_is_wanted();
}

static void tend_fully(void)
{
	while (tend())
		continue;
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
	sweep_want(ALL_TABLES);
	tend();
}

static void on_event(const struct nlmsghdr *nlh)
{
	if (!kernel_changed_by_others(nlh))
		return;
	mirror_note_event(nlh);
	tend_soon();
}

int state_start(const char *path)
{
	static struct kernel_listener listener = { on_reset,
						   .event = on_event };
	struct ler_error err;
	int ret;

	state_journal.path = path;
	ret = journal_open(&state_journal, &err);
	if (ret)
		log_error("%s", err.text);
	if (ret == -EWOULDBLOCK)
		return ret;
	if (ret)
		log_error(
			"%s is kept as it is; nonVolatile rows cannot change until it is moved away",
			path);
	else if (state_journal.torn)
		log_warn(
			"%s ends in a change that was never finished; it will be kept as %s.torn",
			path, path);
	kernel_listen(&listener);
	if (in_step)
		tend_fully();
	return 0;
}

void state_stop(void)
{
	struct ler_error err;

	if (timer.due)
		tend_fully();
	mirror_stop();
	if (journal_seal(&state_journal, &err))
		log_error("%s", err.text);
	journal_close(&state_journal);
}
