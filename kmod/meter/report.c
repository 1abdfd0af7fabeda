// SPDX-License-Identifier: GPL-2.0
/* What became of packets, and the meter's view in procfs. */
#include <linux/proc_fs.h>
#include <linux/seq_file_net.h>

#include "kmod/core/proc.h"
#include "kmod/meter/meter.h"

enum total {
	SEEN,
	COUNTED,
	IGNORED,
	SKIPPED,
	LOST,
	TOTALS
};

/* Netlink has the totals in this order too. */
static_assert(LER_A_METER_LOST - LER_A_METER_SEEN == LOST);
static_assert(LER_A_METER_IF_LOST - LER_A_METER_IF_SEEN == LOST);

#define PREFIX "meter_"

static const char *const total_names[TOTALS] = {
	PREFIX "seen",	  PREFIX "counted", PREFIX "ignored",
	PREFIX "skipped", PREFIX "lost",
};

static const char *const loss_names[LER_FATES] = {
	[LER_FATE_FLOOD] = PREFIX "lost_flood",
	[LER_FATE_FULL] = PREFIX "lost_full",
	[LER_FATE_RESIZE] = PREFIX "lost_resize",
	[LER_FATE_COLLISION] = PREFIX "lost_collision",
	[LER_FATE_NO_MEMORY] = PREFIX "lost_no_memory",
	[LER_FATE_RUNAWAY] = PREFIX "lost_runaway",
	[LER_FATE_MALFORMED] = PREFIX "lost_malformed",
};

struct summary {
	u64 fates[LER_FATES];
	u64 totals[TOTALS];
};

/* Every packet has exactly one fate, so the totals agree at any moment. */
static struct summary summarize(const struct ler_fates __percpu *fates)
{
	struct summary sum = {};
	int cpu;

	if (!fates)
		return sum;
	for (int i = 0; i < LER_FATES; i++) {
		for_each_possible_cpu(cpu)
			sum.fates[i] +=
				READ_ONCE(per_cpu_ptr(fates, cpu)->packets[i]);
		sum.totals[SEEN] += sum.fates[i];
		if (i >= LER_FATE_LOST)
			sum.totals[LOST] += sum.fates[i];
	}
	sum.totals[COUNTED] = sum.fates[LER_FATE_COUNTED];
	sum.totals[IGNORED] = sum.fates[LER_FATE_IGNORED];
	sum.totals[SKIPPED] = sum.fates[LER_FATE_SKIPPED];
	return sum;
}

int ler_fates_put(struct sk_buff *skb, int seen_type,
		  const struct ler_fates __percpu *fates)
{
	struct summary sum = summarize(fates);

	for (int i = 0; i < TOTALS; i++)
		if (ler_put_u64(skb, seen_type + i, sum.totals[i]))
			return -EMSGSIZE;
	return 0;
}

int ler_meter_stats(struct ler_net *ln, ler_stat_fn *report, void *ctx)
{
	struct summary sum = summarize(ler_meter_fates(ln->meter));
	int err = 0;

	for (int i = 0; i < TOTALS && !err; i++)
		err = report(ctx, total_names[i], sum.totals[i]);
	for (int i = LER_FATE_LOST; i < LER_FATES && !err; i++)
		err = report(ctx, loss_names[i], sum.fates[i]);
	return err;
}

static void show_totals(struct seq_file *seq,
			const struct ler_fates __percpu *fates)
{
	struct summary sum = summarize(fates);

	for (int i = 0; i < TOTALS; i++)
		seq_printf(seq, " %s %llu", total_names[i] + strlen(PREFIX),
			   sum.totals[i]);
}

static void show_text(struct seq_file *seq, const char *keyword,
		      const struct ler_meter_text *text)
{
	if (!text->len)
		return;
	seq_puts(seq, keyword);
	ler_proc_text(seq, text->bytes, text->len);
}

static void show_meter(struct seq_file *seq, struct ler_meter_net *meter)
{
	seq_printf(
		seq,
		"meter flows %u max-flows %u flood-mark %u flood-mode %s inactivity %u unlisted %s",
		ler_meter_flows(meter), meter->max_flows, meter->flood_mark,
		READ_ONCE(meter->flood_mode) ? "on" : "off", meter->inactivity,
		ler_meter_takes_unlisted(meter) ? "metered" : "ignored");
	show_totals(seq, ler_meter_fates(meter));
	seq_putc(seq, '\n');
}

static void show_ruleset(struct seq_file *seq, struct ler_meter_net *meter,
			 const struct ler_ruleset *set)
{
	u32 id = ntohl(set->key);

	/* This row is always there and always first. */
	if (id == LER_RULESET_BUILTIN)
		show_meter(seq, meter);
	seq_printf(seq, "ruleset %u", id);
	show_text(seq, " name ", &set->name);
	show_text(seq, " owner ", &set->owner);
	seq_printf(seq, " rules %u flows %u%s", set->size,
		   ler_ruleset_flows(meter, id),
		   set->disabled ? " disabled" : "");
}

static void show_task(struct seq_file *seq, const struct ler_task *task)
{
	seq_printf(seq,
		   "task %u current %u standby %u high-water %u running %u",
		   ntohl(task->key), task->usual, task->standby,
		   task->high_water, ler_task_running(task));
	show_text(seq, " owner ", &task->owner);
}

static void show_interface(struct seq_file *seq, const struct ler_meter_if *row)
{
	ler_proc_word(seq, "interface ", row->name);
	seq_printf(seq, " mode %s sample %u",
		   row->mode == LER_METER_MODE_TAP ? "tap" : "routed",
		   row->sample);
	show_totals(seq, row->fates);
	if (!ler_port_is_present(row->port))
		seq_puts(seq, " absent");
}

static void show_reader(struct seq_file *seq, const struct ler_reader *reader)
{
	seq_printf(seq, "reader %u ruleset %u timeout %u", ntohl(reader->key),
		   reader->ruleset, reader->timeout);
	show_text(seq, " owner ", &reader->owner);
	if (reader->disabled)
		seq_puts(seq, " disabled");
}

enum part {
	RULESETS,
	TASKS,
	INTERFACES,
	READERS,
	PARTS
};

static struct ler_table *table_of(struct ler_net *ln, int part)
{
	struct ler_table *tables[PARTS] = {
		[RULESETS] = &ln->meter->rulesets,
		[TASKS] = &ln->meter->tasks,
		[INTERFACES] = &ln->meter->interfaces,
		[READERS] = &ln->meter->readers,
	};

	return part < PARTS ? tables[part] : NULL;
}

static void show(struct seq_file *seq, struct ler_net *ln, int part,
		 struct rb_node *row)
{
	if (part == RULESETS)
		show_ruleset(seq, ln->meter,
			     rb_entry(row, struct ler_ruleset, node));
	else if (part == TASKS)
		show_task(seq, rb_entry(row, struct ler_task, node));
	else if (part == INTERFACES)
		show_interface(seq, rb_entry(row, struct ler_meter_if, node));
	else
		show_reader(seq, rb_entry(row, struct ler_reader, node));
	seq_putc(seq, '\n');
}

int ler_meter_proc_add(struct ler_net *ln)
{
	static const struct ler_proc_view view = { table_of, show };

	return ler_proc_add(ln, "meter", &view);
}
