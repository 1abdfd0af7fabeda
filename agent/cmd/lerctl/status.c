// SPDX-License-Identifier: GPL-2.0
/* One screen, however large the router: totals, and the first few troubles. */
#include "agent/cmd/lerctl/status.h"

#include <stdlib.h>
#include <string.h>

#include "agent/lib/oam.h"
#include "agent/proto/rtfm/meter.h"

#define TROUBLES_SHOWN 5
#define REASONS_SHOWN 4
#define REASONS_MAX 128

struct reason {
	char name[40];
	uint64_t packets;
};

struct summary {
	struct ler_info info;
	uint32_t paths[STATUS_PATH_KINDS][STATUS_PATH_STATES];
	struct status_path troubles[TROUBLES_SHOWN];
	uint32_t trouble_count; /* Shown or not. */
	uint32_t lists, waiting_lists;
	struct ler_meter_row meter;
	uint32_t bfd_up, bfd_down;
	struct status_bgp bgp;
	enum status_process daemons[STATUS_DAEMONS];
	uint64_t steered, on_backup, routed, dropped, unmetered;
	struct reason reasons[REASONS_MAX];
	size_t reason_count;
};

/* A path that is down takes the place of one that still has its backup. */
static void note_trouble(struct summary *sum, const struct status_path *path)
{
	if (sum->trouble_count++ < TROUBLES_SHOWN) {
		sum->troubles[sum->trouble_count - 1] = *path;
		return;
	}
	for (int i = 0; path->state == STATUS_DOWN && i < TROUBLES_SHOWN; i++) {
		if (sum->troubles[i].state != STATUS_DOWN) {
			sum->troubles[i] = *path;
			return;
		}
	}
}

static int note_path(const struct status_path *path, void *data)
{
	struct summary *sum = data;

	sum->paths[path->kind][path->state]++;
	if (path->state == STATUS_DOWN || path->state == STATUS_ON_BACKUP)
		note_trouble(sum, path);
	return 0;
}

static int note_list(const void *row, void *data)
{
	const struct ler_list_row *list = row;
	struct summary *sum = data;

	sum->lists++;
	sum->waiting_lists += *list->iif && !list->ifindex &&
			      strcmp(list->iif, LER_IIF_LOCAL);
	return 0;
}

static int note_session(const void *row, void *data)
{
	const struct ler_me_row *me = row;
	struct summary *sum = data;

	if (me->role == LER_ME_ROLE_NONE)
		return 0;
	if (me->report.state == LER_BFD_STATE_UP)
		sum->bfd_up++;
	else
		sum->bfd_down++;
	return 0;
}

static void note_counter(const char *name, uint64_t value, void *data)
{
	struct summary *sum = data;
	struct reason *reason;

	if (!strcmp(name, "steered"))
		sum->steered = value;
	if (!strcmp(name, "on_backup"))
		sum->on_backup = value;
	if (!strcmp(name, "meter_lost"))
		sum->unmetered = value;
	if (!strncmp(name, "ip_", strlen("ip_")))
		sum->routed += value;
	if (!value || !strstr(name, "drop_"))
		return;
	sum->dropped += value;
	if (sum->reason_count == REASONS_MAX)
		return;
	reason = &sum->reasons[sum->reason_count++];
	snprintf(reason->name, sizeof(reason->name), "%s", name);
	reason->packets = value;
}

static int most_packets_first(const void *left, const void *right)
{
	const struct reason *a = left, *b = right;

	if (a->packets != b->packets)
		return a->packets < b->packets ? 1 : -1;
	return strcmp(a->name, b->name);
}

static int summarize(struct ctl *ctl, struct summary *sum)
{
	int ret = ler_info_get(ctl->client, &sum->info, &ctl->err);

	if (!ret)
		ret = status_each_path(ctl, note_path, sum);
	if (!ret)
		ret = status_each_row(ctl, &ler_list_type, note_list, sum);
	if (!ret)
		ret = ler_row_get(ctl->client, &ler_meter_type, &sum->meter,
				  &ctl->err);
	if (!ret)
		ret = status_each_row(ctl, &ler_me_type, note_session, sum);
	if (!ret)
		ret = status_each_counter(ctl, STATUS_SINCE_CLEARED,
					  note_counter, sum);
	if (!ret)
		ret = status_find_daemons(sum->daemons, &ctl->err);
	qsort(sum->reasons, sum->reason_count, sizeof(*sum->reasons),
	      most_packets_first);
	return ret ?: status_ask_bgp(&sum->bgp, &ctl->err);
}

/* Opens an object in JSON, and in text a line under a heading. */
static void begin(struct ler_printer *out, const char *key)
{
	ler_print_object(out, key);
	ler_print_words(out, CTL_FORMAT("%-8s", key ?: ""));
}

/* Text leaves it out if it is 0. */
static void print_if_any(struct ler_printer *out, const char *key,
			 uint64_t count)
{
	if (count || out->json)
		ler_print_uint(out, key, count);
}

static void print_omitted(struct ler_printer *out, size_t count)
{
	if (!count || out->json)
		return;
	begin(out, NULL);
	ler_print_words(out, CTL_FORMAT("and %zu more", count));
	ler_print_object_end(out);
}

static void print_paths(struct ler_printer *out, const struct summary *sum)
{
	uint32_t shown = 0;

	for (int kind = 0; kind < STATUS_PATH_KINDS; kind++) {
		const uint32_t *count = sum->paths[kind];

		begin(out, CTL_FORMAT("%ss", status_kind_names[kind]));
		ler_print_uint(out, "up", count[STATUS_UP]);
		ler_print_uint(out, "down", count[STATUS_DOWN]);
		print_if_any(out, "on-backup", count[STATUS_ON_BACKUP]);
		print_if_any(out, "disabled", count[STATUS_DISABLED]);
		ler_print_object_end(out);
	}
	ler_print_list(out, "troubles");
	for (; shown < sum->trouble_count && shown < TROUBLES_SHOWN; shown++) {
		begin(out, shown || out->json ? NULL : "troubles");
		status_print_path(out, &sum->troubles[shown]);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
	print_omitted(out, sum->trouble_count - shown);
}

static void print_tables(struct ler_printer *out, const struct summary *sum)
{
	begin(out, "rules");
	ler_print_uint(out, "total", sum->info.table[LER_TABLE_ID_FTN].rows);
	ler_print_uint(out, "lists", sum->lists);
	print_if_any(out, "lists-waiting", sum->waiting_lists);
	ler_print_object_end(out);

	begin(out, "flows");
	ler_print_uint(out, "total", sum->meter.flows);
	ler_print_uint(out, "max", sum->meter.max_flows);
	print_if_any(out, "lost-packets", sum->unmetered);
	ler_print_flag(out, "flood-mode", sum->meter.flood_mode);
	ler_print_object_end(out);
}

static void print_bgp(struct ler_printer *out, const struct status_bgp *bgp)
{
	static const char *const answers[] = {
		[STATUS_ANSWERED] = "running",
		[STATUS_AWAY] = "not-running",
		[STATUS_SILENT] = "not-answering",
		[STATUS_REFUSED] = "not-permitted",
	};
	size_t up = 0;

	begin(out, "bgp");
	if (out->json || bgp->answer != STATUS_ANSWERED)
		ler_print_string(out, ler_json_key(out, "state"),
				 answers[bgp->answer]);
	if (bgp->answer == STATUS_ANSWERED) {
		for (size_t i = 0; i < bgp->peer_count; i++)
			up += bgp->peers[i].established;
		ler_print_uint(out, "up", up);
		ler_print_uint(out, "down", bgp->peer_count - up);
		ler_print_uint(out, "prefixes", bgp->prefixes);
		ler_print_uint(out, "installed", bgp->installed);
	}
	ler_print_object_end(out);
}

static void print_daemons(struct ler_printer *out, const char *key,
			  const struct summary *sum, enum status_process which)
{
	bool any = false;

	for (int i = 0; i < STATUS_DAEMONS; i++)
		any |= sum->daemons[i] == which;
	if (which == STATUS_RUNNING && !any)
		ler_print_words(out, "none running");
	if (which == STATUS_STOPPED && any)
		ler_print_words(out, "stopped:");
	ler_print_list(out, key);
	for (int i = 0; i < STATUS_DAEMONS; i++)
		if (sum->daemons[i] == which)
			ler_print_string(out, NULL, status_daemon_names[i]);
	ler_print_list_end(out);
}

static void print_packets(struct ler_printer *out, const struct summary *sum)
{
	size_t shown = sum->reason_count;

	begin(out, "packets");
	ler_print_uint(out, "steered", sum->steered);
	print_if_any(out, "on-backup", sum->on_backup);
	ler_print_uint(out, "routed", sum->routed);
	ler_print_uint(out, "dropped", sum->dropped);
	ler_print_object_end(out);

	if (!out->json && shown > REASONS_SHOWN)
		shown = REASONS_SHOWN;
	ler_print_list(out, "drops");
	for (size_t i = 0; i < shown; i++) {
		begin(out, i || out->json ? NULL : "drops");
		ler_print_string(out, ler_json_key(out, "reason"),
				 sum->reasons[i].name);
		ler_print_uint(out, ler_json_key(out, "packets"),
			       sum->reasons[i].packets);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
	print_omitted(out, sum->reason_count - shown);
}

static void print_summary(struct ler_printer *out, const struct summary *sum)
{
	begin(out, "module");
	ler_print_string(out, "version", sum->info.version);
	ler_print_uint(out, "generation", sum->info.generation);
	ler_print_object_end(out);

	print_paths(out, sum);
	print_tables(out, sum);

	begin(out, "daemons");
	print_daemons(out, "running", sum, STATUS_RUNNING);
	print_daemons(out, "stopped", sum, STATUS_STOPPED);
	ler_print_object_end(out);

	begin(out, "bfd");
	ler_print_uint(out, "up", sum->bfd_up);
	ler_print_uint(out, "down", sum->bfd_down);
	ler_print_object_end(out);

	print_bgp(out, &sum->bgp);
	print_packets(out, sum);
}

static int run_status(struct ctl *ctl, struct ler_words *words)
{
	struct summary sum = { 0 };
	int ret = ler_words_end(words) ?: ctl_connect(ctl);

	if (!ret)
		ret = summarize(ctl, &sum);
	if (ret)
		return ret;

	/* One object in JSON, and a line for each part in text. */
	if (ctl->out.json)
		ler_print_object(&ctl->out, NULL);
	print_summary(&ctl->out, &sum);
	if (ctl->out.json)
		ler_print_object_end(&ctl->out);
	return 0;
}

const struct ctl_object ctl_status = {
	.name = "status",
	.summary = "paths, rules, flows, daemons and drops on one screen",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "", run_status },
			{ 0 },
		},
};
