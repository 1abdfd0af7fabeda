// SPDX-License-Identifier: GPL-2.0
/* A terminal is left in its usual modes, so that any signal may end this. */
#include "agent/cmd/lerctl/top.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "agent/cmd/lerctl/common.h"
#include "agent/lib/clock.h"

#define INTERVAL_MAX 3600
#define LIMIT_DEFAULT 20
#define RATE_WIDTH 10

#define CLEAR_SCREEN "\033[H\033[J"
#define CUT_LONG_LINES "\033[?7l"
#define WRAP_LONG_LINES "\033[?7h"
/* The title, a blank line and a heading for each table, and the cursor. */
#define SCREEN_OVERHEAD 6

struct top {
	uint32_t interval, count, limit; /* The last two are 0 unless given. */
	enum top_order order;
	bool on_screen;
	struct top_table rules, paths;
};

static const struct ler_name order_names[] = {
	{ "bits", TOP_BY_BITS },
	{ "packets", TOP_BY_PACKETS },
	{ NULL },
};

static int parse_option(struct ler_words *words, struct top *top,
			uint64_t *given)
{
	enum {
		INTERVAL,
		COUNT,
		LIMIT,
		SORT
	};
	static const char *const keywords[] = { "interval", "count", "limit",
						"sort", NULL };
	int order;

	switch (ler_words_keyword(words, keywords, given)) {
	case INTERVAL:
		return ler_words_u32(words, 1, INTERVAL_MAX, &top->interval);
	case COUNT:
		return ler_words_u32(words, 1, UINT32_MAX, &top->count);
	case LIMIT:
		return ler_words_u32(words, 1, UINT32_MAX, &top->limit);
	case SORT:
		order = ler_words_choice(words, order_names);
		if (order < 0)
			return order;
		top->order = order;
		return 0;
	default:
		return -EINVAL;
	}
}

static void print_rate(struct ler_printer *out, const char *key, double rate)
{
	const char *prefix = " kMGTP";

	if (out->json) {
		ler_print_uint(out, key, (uint64_t)(2 * rate + 1) / 2);
		return;
	}
	for (; rate >= 999.95 && prefix[1]; prefix++)
		rate /= 1000;
	ler_print_words(out,
			CTL_FORMAT("%*.1f%c ", RATE_WIDTH - 2, rate, *prefix));
}

/* Only the few that are shown are read again, so that none has to be kept. */
static int print_rule(struct ctl *ctl, uint32_t id)
{
	struct ler_printer *out = &ctl->out;
	struct ler_ftn_row rule;
	int ret;

	ler_print_uint(out, ler_json_key(out, "id"), id);
	ler_row_init(&ler_ftn_type, &rule);
	rule.id = id;
	ret = ler_row_get(ctl->client, &ler_ftn_type, &rule, &ctl->err);
	if (ret)
		return ret == -ENOENT ? 0 : ret;
	if (*rule.name)
		ler_print_string(out, "name", rule.name);
	if (rule.target.kind)
		ctl_print_target(ctl, &rule.target);
	else
		ctl_print_choice(out, "action", ler_action_names, rule.action);
	if (rule.descr.len)
		ler_print_text(out, "descr", rule.descr.octets, rule.descr.len);
	return 0;
}

static int print_table(struct ctl *ctl, const char *key, const char *heading,
		       const struct top_table *table, size_t limit)
{
	double seconds = (double)table->elapsed / LER_NS_PER_SECOND;
	struct ler_printer *out = &ctl->out;
	int ret = 0;

	if (!out->json)
		fprintf(out->file, "\n%*s  %*s  %s\n", RATE_WIDTH - 1,
			"PACKETS/S", RATE_WIDTH - 1, "BITS/S", heading);
	ler_print_list(out, key);
	for (size_t i = 0; !ret && i < table->count && i < limit; i++) {
		const struct top_item *item = &table->items[i];

		ler_print_object(out, NULL);
		print_rate(out, "packets-per-second",
			   (double)item->packets / seconds);
		print_rate(out, "bits-per-second",
			   (double)item->octets * CHAR_BIT / seconds);
		if (out->json) {
			ler_print_uint(out, "packets", item->packets);
			ler_print_uint(out, "octets", item->octets);
		}
		if (item->path)
			status_print_path(out, item->path);
		else
			ret = print_rule(ctl, item->rule);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
	return ret;
}

static void print_title(struct ler_printer *out, const struct top *top)
{
	time_t now = time(NULL);
	char clock[sizeof("00:00:00")] = "";
	struct tm local;

	if (out->json) {
		ler_print_uint(out, "time", now);
		ler_print_uint(out, "milliseconds",
			       top->rules.elapsed / LER_NS_PER_MS);
		ler_print_uint(out, "active-rules", top->rules.count);
		ler_print_uint(out, "active-paths", top->paths.count);
		return;
	}
	if (localtime_r(&now, &local))
		strftime(clock, sizeof(clock), "%T", &local);
	fprintf(out->file,
		"%s  traffic on %zu of %zu rules and %zu of %zu paths\n", clock,
		top->rules.count, top->rules.last.count, top->paths.count,
		top->paths.last.count);
}

/* The lines that a table may have: half the screen, and what @other leaves. */
static size_t limit_of(const struct top *top, FILE *file,
		       const struct top_table *other)
{
	struct winsize size;
	size_t lines;

	if (top->limit)
		return top->limit;
	if (!top->on_screen || ioctl(fileno(file), TIOCGWINSZ, &size) ||
	    !size.ws_row)
		return LIMIT_DEFAULT;
	if (size.ws_row < SCREEN_OVERHEAD + 2)
		return 1;
	lines = size.ws_row - SCREEN_OVERHEAD;
	return other->count < lines / 2 ? lines - other->count : lines / 2;
}

static int print_report(struct ctl *ctl, const struct top *top)
{
	struct ler_printer *out = &ctl->out;
	int ret;

	if (top->on_screen)
		fputs(CLEAR_SCREEN CUT_LONG_LINES, out->file);
	if (out->json)
		ler_print_object(out, NULL);
	print_title(out, top);
	ret = print_table(ctl, "rules", "RULE", &top->rules,
			  limit_of(top, out->file, &top->paths));
	if (!ret)
		ret = print_table(ctl, "paths", "PATH", &top->paths,
				  limit_of(top, out->file, &top->rules));
	if (out->json)
		ler_print_object_end(out);
	else
		fputs(top->on_screen ? WRAP_LONG_LINES : "\n", out->file);
	return ret ?: ler_print_flush(out, &ctl->err);
}

static int take_reading(struct ctl *ctl, struct top *top)
{
	return top_read_rules(ctl, &top->rules, top->order) ?:
		       top_read_paths(ctl, &top->paths, top->order);
}

static int watch(struct ctl *ctl, struct top *top)
{
	int ret = take_reading(ctl, top);

	for (uint32_t n = 0; !ret && (!top->count || n < top->count); n++) {
		ler_sleep_until(top->rules.last_time +
				top->interval * LER_NS_PER_SECOND);
		ret = take_reading(ctl, top) ?: print_report(ctl, top);
	}
	return ret;
}

static bool is_screen(const struct ler_printer *out)
{
	const char *term = getenv("TERM");

	return !out->json && isatty(fileno(out->file)) && term &&
	       strcmp(term, "dumb");
}

static int run_top(struct ctl *ctl, struct ler_words *words)
{
	struct top top = { .interval = 1, .on_screen = is_screen(&ctl->out) };
	static char screen[1 << 16];
	uint64_t given = 0;
	int ret = 0;

	while (!ret && ler_words_left(words))
		ret = parse_option(words, &top, &given);
	if (!ret)
		ret = ctl_connect(ctl);
	if (ret)
		return ret;

	/* A screen in one write neither flickers nor is left half drawn. */
	setvbuf(ctl->out.file, screen, _IOFBF, sizeof(screen));
	ret = watch(ctl, &top);
	top_table_free(&top.rules);
	top_table_free(&top.paths);
	return ret;
}

const struct ctl_object ctl_top = {
	.name = "top",
	.summary = "the busiest rules and paths, by their rate at the moment",
	.help = "Reports every second, until it is interrupted or has done so \"count\" times.\n"
		"\"limit\" is how many rules, and how many paths, a report has at most.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL,
			  "[interval SECONDS] [count N] [limit N] [sort {bits | packets}]",
			  run_top },
			{ 0 },
		},
};
