// SPDX-License-Identifier: GPL-2.0
/* The lines of LSPs and tunnels in /proc/net/ler/lsp. */
#include "kmod/core/proc.h"
#include "kmod/lsp/lsp.h"

struct line {
	struct seq_file *seq;
	struct ler_count sent;
};

static int print_hop(void *ctx, const struct ler_hop_report *hop)
{
	const struct ler_hop_spec *spec = &hop->spec;
	struct line *line = ctx;

	seq_puts(line->seq, " nexthop");
	for (int i = 0; i < spec->labels.count; i++)
		seq_printf(line->seq, i ? "/%u" : " push %u",
			   spec->labels.label[i]);
	ler_via_print(line->seq, "via", &spec->via);
	if (spec->dev[0])
		ler_proc_word(line->seq, " dev ", spec->dev);
	if (spec->weight)
		seq_printf(line->seq, " weight %u", spec->weight);
	if (spec->perf)
		ler_counter_read(&spec->perf->sent, &line->sent);
	return 0;
}

static void print_followed(struct seq_file *seq,
			   const struct ler_followed *follow)
{
	if (follow->to.family == AF_MPLS)
		seq_printf(seq, " follow label %u", ntohl(follow->to.v4));
	else
		ler_via_print(seq, "follow", &follow->to);
	if (follow->vrf)
		ler_proc_word(seq, " vrf ", follow->vrf->name);
}

static void print_color(struct seq_file *seq, const struct ler_colored *colored)
{
	ler_via_print(seq, "endpoint", &colored->endpoint);
	seq_printf(seq, " color %u preference %u%s", ntohl(colored->color),
		   ~ntohl(colored->rank), colored->adjacent ? " adjacent" : "");
}

void ler_lsp_print(struct seq_file *seq, struct rb_node *row)
{
	const struct ler_lsp *lsp = rb_entry(row, struct ler_lsp, node);
	struct line line = { .seq = seq };
	char name[LER_NAME_SIZE];
	bool on_backup;
	enum ler_oper oper = ler_lsp_state(lsp, &on_backup).oper;

	ler_proc_word(seq, "lsp ", lsp->name);
	print_followed(seq, &lsp->follow);
	if (lsp->require_label)
		seq_puts(seq, " require-label");
	ler_lsp_walk_hops(lsp->path->ln->lsp, lsp, print_hop, &line);
	if (lsp->backup)
		ler_proc_word(seq, " backup ",
			      ler_path_lsp_name(&lsp->backup->key, name));
	if (lsp->colored)
		print_color(seq, lsp->colored);
	if (lsp->descr_len) {
		seq_puts(seq, " descr ");
		ler_proc_text(seq, lsp->descr, lsp->descr_len);
	}
	ler_counter_read(&lsp->perf->sent, &line.sent);
	ler_path_print_state(seq, oper, on_backup, &line.sent);
}

void ler_tunnel_print(struct seq_file *seq, struct rb_node *row)
{
	const struct ler_tunnel *tunnel =
		rb_entry(row, struct ler_tunnel, node);
	struct ler_count sent = {};
	const struct ler_tunnel_key *key = &tunnel->key;
	struct ler_route route;

	ler_proc_word(seq, "tunnel ", tunnel->name);
	seq_printf(seq, " id %u instance %u ingress %pI4 egress %pI4",
		   ntohl(key->id), ntohl(key->instance), &key->ingress,
		   &key->egress);
	ler_target_print(seq, tunnel->target);
	ler_counter_read(&tunnel->perf->sent, &sent);
	ler_path_status(tunnel->path, &route);
	ler_path_print_state(seq, route.oper, route.on_backup, &sent);
}
