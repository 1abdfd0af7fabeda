// SPDX-License-Identifier: GPL-2.0
/* "flow show" and "flow top". Neither is a reader: they only look. */
#include "agent/cmd/lerctl/flow.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

/* Flows that need no sorting are fetched and printed so many at a time. */
#define PAGE_FLOWS 16384

#define TOP_INTERVAL_MS 2000
#define TOP_FLOWS 20
#define TOP_OTHER_LINES 4
#define CLEAR_SCREEN "\033[H\033[2J"

/* What "top" last saw at an index. */
struct snapshot {
	uint64_t first_time;
	uint64_t counter[FLOW_COUNTERS];
};

struct listing {
	struct ctl *ctl;
	struct flow_query query;
	struct flow_names names;
	uint32_t ruleset; /* 0 for all. */

	struct flow_entry **entries;
	size_t count, room;
	size_t limit; /* On the entries that are still wanted. */
	uint32_t seen, last_index;

	struct snapshot *snapshots;
	size_t sighting_count, sightings_room;
	uint64_t elapsed; /* Since those were made, or 0. */
	uint64_t matched, packets, octets;
};

static void drop_entries(struct listing *list, size_t keep)
{
	while (list->count > keep)
		free(list->entries[--list->count]);
}

static void keep_best(struct listing *list)
{
	flow_sort(&list->query, list->entries, list->count);
	drop_entries(list, list->limit);
}

static int add_entry(struct listing *list, const struct flow_entry *entry)
{
	size_t size =
		offsetof(struct flow_entry, row) + ler_flow_size(&entry->row);
	struct flow_entry *copy;

	if (!ler_array_reserve(&list->entries, &list->room, list->count + 1,
			       sizeof(struct flow_entry *)))
		return ler_no_memory(&list->ctl->err);
	copy = malloc(size);
	if (!copy)
		return ler_no_memory(&list->ctl->err);
	list->entries[list->count++] = memcpy(copy, entry, size);

	/* The largest ten of millions take no more memory than a page does. */
	if (list->count > PAGE_FLOWS && list->count / 2 > list->limit)
		keep_best(list);
	return 0;
}

/* Makes rates of the totals in @entry. Returns 1 if the flow has moved. */
static int measure_rates(struct listing *list, struct flow_entry *entry)
{
	size_t index = entry->row.index, known = list->sighting_count;
	struct snapshot *last;
	bool moved = false;

	if (index >= known) {
		if (!ler_array_reserve(&list->snapshots, &list->sightings_room,
				       index + 1, sizeof(*last)))
			return ler_no_memory(&list->ctl->err);
		memset(list->snapshots + known, 0,
		       (index + 1 - known) * sizeof(*last));
		list->sighting_count = index + 1;
	}
	last = &list->snapshots[index];
	if (last->first_time != entry->row.total.first_time)
		*last = (struct snapshot){ entry->row.total.first_time };
	for (int i = 0; i < FLOW_COUNTERS; i++) {
		uint64_t delta = entry->counter[i] - last->counter[i];

		last->counter[i] = entry->counter[i];
		moved |= delta;
		if (list->elapsed)
			entry->counter[i] =
				(uint64_t)((double)delta * LER_NS_PER_SECOND /
						   (double)list->elapsed +
					   0.5);
	}
	return moved && list->elapsed;
}

static int consider(const struct ler_flow_row *row, void *data)
{
	struct listing *list = data;
	struct flow_entry entry;
	int ret;

	list->seen++;
	list->last_index = row->index;
	memcpy(&entry.row, row, ler_flow_size(row));
	entry.counter[0] = row->total.to_octets;
	entry.counter[1] = row->total.to_packets;
	entry.counter[2] = row->total.from_octets;
	entry.counter[3] = row->total.from_packets;
	ret = list->query.top ? measure_rates(list, &entry) : 1;
	if (ret <= 0 || !flow_matches(&list->query, &entry))
		return ret < 0 ? ret : 0;

	list->matched++;
	list->octets += entry.counter[0] + entry.counter[2];
	list->packets += entry.counter[1] + entry.counter[3];
	return add_entry(list, &entry);
}

static int fetch(struct listing *list, struct ler_flow_dump dump)
{
	dump.flow = consider;
	dump.data = list;
	list->seen = 0;
	return ler_flow_dump(list->ctl->client, &dump, &list->ctl->err);
}

static int print_entries(struct listing *list)
{
	int ret;

	keep_best(list);
	ret = flow_print(list->ctl, &list->names, list->query.top,
			 list->entries, list->count);
	list->limit -= list->count;
	drop_entries(list, 0);
	return ret;
}

static int show_ruleset(struct listing *list, uint32_t id, bool titled)
{
	struct ler_flow_dump dump = { .ruleset = id, .limit = PAGE_FLOWS };
	struct ler_printer *out = &list->ctl->out;
	int ret;

	do {
		ret = fetch(list, dump);
		if (!ret && list->count && titled) {
			ler_print_object(out, NULL);
			meter_print_reference(out, "ruleset", list->names.sets,
					      id);
			ler_print_object_end(out);
			titled = false;
		}
		ret = ret ?: print_entries(list);
		dump.index = list->last_index + 1;
	} while (!ret && list->seen == PAGE_FLOWS && list->limit);
	return ret;
}

static int show_in_turn(struct listing *list)
{
	const struct ler_ruleset_row *sets = list->names.sets->row;
	unsigned int with_flows = 0;
	int ret = 0;

	if (list->ruleset)
		return show_ruleset(list, list->ruleset, false);
	for (uint32_t id = 1; id <= LER_RULESET_ID_MAX; id++)
		with_flows += sets[id].flows > 0;
	/* Even with no flows, the kernel says whether we may see them. */
	if (!with_flows)
		return show_ruleset(list, LER_RULESET_BUILTIN, false);
	for (uint32_t id = 1; !ret && list->limit && id <= LER_RULESET_ID_MAX;
	     id++)
		if (sets[id].flows)
			ret = show_ruleset(list, id,
					   with_flows > 1 &&
						   !list->ctl->out.json);
	return ret;
}

static int show(struct listing *list)
{
	int ret;

	list->limit = list->query.limit ?: SIZE_MAX;
	ler_print_list(&list->ctl->out, NULL);
	if (list->query.sort)
		ret = fetch(list, (struct ler_flow_dump){ list->ruleset }) ?:
			      print_entries(list);
	else
		ret = show_in_turn(list);
	ler_print_list_end(&list->ctl->out);
	return ret;
}

static int read_names(struct listing *list)
{
	int ret;

	flow_names_free(&list->names);
	list->names.sets = meter_read_rulesets(list->ctl, &ret);
	return ret;
}

static size_t rows_on_screen(FILE *file)
{
	struct winsize size;

	if (ioctl(fileno(file), TIOCGWINSZ, &size) ||
	    size.ws_row <= TOP_OTHER_LINES)
		return TOP_FLOWS;
	return size.ws_row - TOP_OTHER_LINES;
}

static int print_frame(struct listing *list)
{
	struct ler_printer *out = &list->ctl->out;
	bool terminal = isatty(fileno(out->file));
	time_t now = time(NULL);
	char clock[16];
	int ret;

	if (!out->json) {
		strftime(clock, sizeof(clock), "%T", localtime(&now));
		fprintf(out->file,
			"%s%s  active flows %llu  pkt/s %llu  bit/s %llu\n",
			terminal ? CLEAR_SCREEN : "", clock,
			(unsigned long long)list->matched,
			(unsigned long long)list->packets, 8ULL * list->octets);
	}
	ler_print_list(out, NULL);
	ret = print_entries(list);
	ler_print_list_end(out);
	if (!out->json && !terminal)
		fputc('\n', out->file);
	return ret ?: ler_print_flush(out, &list->ctl->err);
}

static int top(struct listing *list)
{
	const struct flow_query *query = &list->query;
	struct ler_flow_dump dump = { list->ruleset };
	uint64_t then = ler_now(), now;
	int ret = fetch(list, dump);

	for (uint32_t i = 0; !ret && (!query->count || i < query->count); i++) {
		ler_sleep_until(then + (query->interval_ms ?: TOP_INTERVAL_MS) *
					       LER_NS_PER_MS);
		now = ler_now();
		list->elapsed = now - then;
		list->limit = query->limit ?:
					     rows_on_screen(list->ctl->out.file);
		list->matched = list->packets = list->octets = 0;
		/* Packets are stamped by the tick, so look back a little. */
		dump.since =
			then > LER_NS_PER_SECOND ? then - LER_NS_PER_SECOND : 0;
		ret = fetch(list, dump)	       ?:
			      read_names(list) ?:
						 print_frame(list);
		then = now;
	}
	return ret;
}

static int prepare(struct listing *list, struct ler_words *words)
{
	struct ctl *ctl = list->ctl;
	struct ler_ruleset_row row;
	int ret;

	ret = flow_parse_query(words, &list->query) ?:
		      read_names(list)		    ?:
		      flow_resolve_query(ctl, &list->query);
	if (ret || !*list->query.ruleset)
		return ret;
	ret = ler_ruleset_find(ctl->client, list->query.ruleset, &row,
			       &ctl->err);
	if (!ret)
		list->ruleset = row.id;
	return ret;
}

static int run(struct ctl *ctl, struct ler_words *words, bool live)
{
	struct listing list = { ctl, .query.top = live };
	int ret = prepare(&list, words) ?: live ? top(&list) : show(&list);

	drop_entries(&list, 0);
	free(list.entries);
	free(list.snapshots);
	flow_names_free(&list.names);
	return ret;
}

static int run_show(struct ctl *ctl, struct ler_words *words)
{
	return run(ctl, words, false);
}

static int run_top(struct ctl *ctl, struct ler_words *words)
{
	return run(ctl, words, true);
}

#define SELECTION \
	"[NAME] [FILTER]... [sort KEY] [limit N]\n[order {ascending|descending}]"

const struct ctl_object ctl_flow = {
	.name = "flow",
	.summary = "list the meter's flows, or watch their rates",
	.help = "FILTER := {from|to|host} ADDRS | {sport|dport|port} PORTS | proto P |\n"
		"          family {ipv4|ipv6|other} | {iif|oif} IFNAME | lsp NAME |\n"
		"          subscriber TEXT | KEY {N | N-M | N-}\n"
		"KEY    := packets | octets | flow | from | to | proto | sport | dport |\n"
		"          dscp | vlan | label | ftn | an attribute such as toPDUs\n"
		"\n"
		"NAME is a rule set. Counters and times sort with the largest first. In top,\n"
		"counters are per second.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "show", SELECTION, run_show },
			{ "top", SELECTION " [interval SECONDS] [count N]",
			  run_top },
			{ 0 },
		},
};
