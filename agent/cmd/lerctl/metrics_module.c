// SPDX-License-Identifier: GPL-2.0
/* The series of the namespace as a whole, the fast path and the meter. */
#include <string.h>

#include "agent/cmd/lerctl/fastpath.h"
#include "agent/cmd/lerctl/metrics.h"
#include "agent/proto/rtfm/meter.h"

/*
 * Where the counters of "lerctl stats" go. An entry with a label takes all that
 * start with its prefix, and the rest of the name is the value. The first wins.
 */
static const struct {
	const char *prefix, *name, *label, *help;
} counters[] = {
	{ "steered", "ler_steered_packets_total", NULL,
	  "Packets that entered a path." },
	{ "sent", "ler_sent_packets_total", NULL,
	  "Packets and fragments handed to a next hop." },
	{ "fragmented", "ler_fragmented_packets_total", NULL,
	  "Packets cut to fit their path." },
	{ "on_backup", "ler_backup_packets_total", NULL,
	  "Packets that took a backup." },
	{ "ip_", "ler_routed_packets_total", "reason",
	  "Packets that matched a rule, and were left to IP routing." },
	{ "drop_", "ler_dropped_packets_total", "reason",
	  "Packets dropped after they matched a rule or entered a tunnel." },
	{ "pw_drop_", "ler_pw_dropped_packets_total", "reason",
	  "Frames that pseudowires dropped." },
	{ "oam_drop_", "ler_oam_dropped_packets_total", "reason",
	  "OAM packets dropped." },
	{ "oam_", "ler_oam_packets_total", "direction",
	  "OAM packets sent and received." },
	{ "meter_lost_", "ler_meter_lost_packets_total", "reason",
	  "Packets that the meter should have counted, and could not." },
	{ "meter_seen", "ler_meter_seen_packets_total", NULL,
	  "Packets offered to the meter." },
	{ "meter_", "ler_meter_packets_total", "fate",
	  "What became of the packets offered to the meter." },
};

static void add_counter(const char *name, uint64_t value, void *page)
{
	for (size_t i = 0; i < ARRAY_SIZE(counters); i++) {
		size_t len = strlen(counters[i].prefix);

		if (counters[i].label ? strncmp(name, counters[i].prefix, len) :
					strcmp(name, counters[i].prefix))
			continue;
		metrics_subject(page, counters[i].label, name + len);
		metrics_add(page, counters[i].name, value, counters[i].help);
		return;
	}
}

static int add_info(struct ctl *ctl, struct metrics_page *page)
{
	struct ler_info info;
	int ret = ler_info_get(ctl->client, &info, &ctl->err);

	if (ret)
		return ret;
	metrics_no_subject(page);
	metrics_add_by(page, "ler_module_info", "version", info.version, 1,
		       "The module that is loaded.");
	metrics_add(page, "ler_generation", info.generation,
		    "Grows with every change of the configuration.");
	metrics_add(page, "ler_rules", info.table[LER_TABLE_ID_FTN].rows,
		    "How many rules there are.");
	return 0;
}

static int add_fastpath(const void *data, void *page)
{
	const struct ler_fastpath_row *row = data;
	bool attached = row->mode == LER_FASTPATH_MODE_NATIVE ||
			row->mode == LER_FASTPATH_MODE_GENERIC;

	metrics_subject(page, "iif", row->name);
	metrics_add(page, "ler_fastpath_up", attached && !row->obstacle,
		    "Whether the program is attached, and may take frames.");
	metrics_add(page, "ler_fastpath_sent_packets_total", row->sent,
		    "Packets that the fast path sent.");
	metrics_add(page, "ler_fastpath_dropped_packets_total", row->dropped,
		    "Packets that the fast path dropped.");
	metrics_add(page, "ler_fastpath_errors_total", row->errors,
		    "Sent packets that the way out did not take.");
	for (const struct ler_name *reason = fastpath_reason_names;
	     reason->name; reason++)
		metrics_add_by(page, "ler_fastpath_passed_packets_total",
			       "reason", reason->name,
			       row->passed[reason->value],
			       "Frames left to the ordinary path.");

	metrics_label(page, "mode",
		      metrics_word(fastpath_mode_names, row->mode));
	if (row->obstacle)
		metrics_label(page, "obstacle",
			      metrics_word(fastpath_reason_names,
					   row->obstacle));
	metrics_add(page, "ler_fastpath_info", 1,
		    "How the program is attached, and what is in its way.");
	return 0;
}

static int add_ruleset(const void *data, void *page)
{
	const struct ler_ruleset_row *row = data;

	metrics_no_subject(page);
	metrics_label_uint(page, "id", row->id);
	metrics_label_text(page, "ruleset", row->name.octets, row->name.len);
	metrics_add(page, "ler_meter_ruleset_running", row->running,
		    "Whether a task runs the rule set.");
	metrics_add(page, "ler_meter_ruleset_flows", row->flows,
		    "Flows of the rule set.");
	return 0;
}

static int add_task(const void *data, void *page)
{
	const struct ler_task_row *row = data;

	if (row->disabled)
		return 0;
	metrics_no_subject(page);
	metrics_label_uint(page, "task", row->id);
	metrics_add(page, "ler_meter_task_on_standby", row->on_standby,
		    "Whether the task has passed its high-water mark.");
	return 0;
}

static void add_fate(struct metrics_page *page, const char *fate,
		     uint64_t packets)
{
	metrics_add_by(page, "ler_meter_interface_packets_total", "fate", fate,
		       packets, "What became of a listed interface's packets.");
}

static int add_metered_interface(const void *data, void *page)
{
	const struct ler_meter_if_row *row = data;

	metrics_subject(page, "dev", row->name);
	add_fate(page, "counted", row->counted);
	add_fate(page, "ignored", row->ignored);
	add_fate(page, "skipped", row->skipped);
	add_fate(page, "lost", row->lost);
	return 0;
}

static int add_meter(struct ctl *ctl, struct metrics_page *page)
{
	struct ler_meter_row meter = { 0 };
	int ret = ler_row_get(ctl->client, &ler_meter_type, &meter, &ctl->err);

	if (ret)
		return ret;
	metrics_no_subject(page);
	metrics_add(page, "ler_meter_flows", meter.flows,
		    "Flows in the table.");
	metrics_add(page, "ler_meter_max_flows", meter.max_flows,
		    "Flows that the table may hold.");
	metrics_add(page, "ler_meter_flood_mode", meter.flood_mode,
		    "Whether the table has reached its flood mark.");

	ret = status_each_row(ctl, &ler_ruleset_type, add_ruleset, page);
	if (!ret)
		ret = status_each_row(ctl, &ler_task_type, add_task, page);
	if (!ret)
		ret = status_each_row(ctl, &ler_meter_if_type,
				      add_metered_interface, page);
	return ret;
}

int metrics_of_module(struct ctl *ctl, struct metrics_page *page)
{
	int ret = add_info(ctl, page);

	if (!ret)
		ret = status_each_counter(ctl, STATUS_SINCE_LOADED, add_counter,
					  page);
	if (!ret)
		ret = status_each_row(ctl, &ler_fastpath_type, add_fastpath,
				      page);
	return ret ?: add_meter(ctl, page);
}
