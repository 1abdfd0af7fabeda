// SPDX-License-Identifier: GPL-2.0
/* /proc/net/ler/lsp: a line for each path, tunnel and encapsulation. */
#include "kmod/encap/encap.h"
#include "kmod/lsp/lsp.h"
#include "kmod/proc.h"

static const char *const oper_names[] = {
	[LER_OPER_UP] = "up",
	[LER_OPER_DOWN] = "down",
	[LER_OPER_TESTING] = "testing",
	[LER_OPER_NOT_PRESENT] = "not-present",
	[LER_OPER_LOWER_LAYER_DOWN] = "lower-layer-down",
};

struct line {
	struct seq_file *seq;
	struct ler_count sent;
};

void ler_via_print(struct seq_file *seq, const char *keyword,
		   const struct ler_via *via)
{
	if (via->family == AF_INET)
		seq_printf(seq, " %s %pI4", keyword, &via->v4);
	else if (via->family == AF_INET6)
		seq_printf(seq, " %s %pI6c", keyword, &via->v6);
}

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
	if (spec->perf)
		ler_counter_read(&spec->perf->sent, &line->sent);
	return 0;
}

static void print_end(struct line *line, enum ler_oper oper, bool on_backup)
{
	seq_printf(line->seq, " oper %s%s packets %llu octets %llu\n",
		   oper_names[oper], on_backup ? " on-backup" : "",
		   line->sent.packets, line->sent.octets);
}

static void print_lsp(struct line *line, struct ler_lsp_net *pn,
		      const struct ler_lsp *lsp)
{
	char name[LER_NAME_SIZE];
	bool on_backup;
	enum ler_oper oper = ler_lsp_state(lsp, &on_backup).oper;

	ler_proc_word(line->seq, "lsp ", lsp->name);
	ler_via_print(line->seq, "follow", &lsp->follow);
	if (lsp->require_label)
		seq_puts(line->seq, " require-label");
	ler_lsp_walk_hops(pn, lsp, print_hop, line);
	if (lsp->backup)
		ler_proc_word(line->seq, " backup ",
			      ler_path_lsp_name(&lsp->backup->key, name));
	ler_counter_read(&lsp->perf->sent, &line->sent);
	print_end(line, oper, on_backup);
}

static void print_tunnel(struct line *line, const struct ler_tunnel *tunnel)
{
	const struct ler_tunnel_key *key = &tunnel->key;
	struct ler_route route;

	ler_proc_word(line->seq, "tunnel ", tunnel->name);
	seq_printf(line->seq, " id %u instance %u ingress %pI4 egress %pI4",
		   ntohl(key->id), ntohl(key->instance), &key->ingress,
		   &key->egress);
	ler_target_print(line->seq, tunnel->target);
	ler_counter_read(&tunnel->perf->sent, &line->sent);
	ler_path_status(tunnel->path, &route);
	print_end(line, route.oper, route.on_backup);
}

static void print_encap(struct line *line, const struct ler_encap_row *row)
{
	ler_proc_word(line->seq, "encap ", row->name);
	ler_via_print(line->seq, "endpoint", &row->wrap->endpoint);
	ler_counter_read(&row->perf->sent, &line->sent);
	print_end(line, ler_fwd_oper(ler_path_current(row->path)), false);
}

enum {
	LSPS,
	TUNNELS,
	ENCAPS
};

static struct ler_table *table(struct ler_net *ln, int part)
{
	switch (part) {
	case LSPS:
		return &ln->lsp->lsps;
	case TUNNELS:
		return &ln->lsp->tunnels;
	case ENCAPS:
		return &ln->lsp->encaps.rows;
	default:
		return NULL;
	}
}

static void show(struct seq_file *seq, struct ler_net *ln, int part,
		 struct rb_node *row)
{
	struct line line = { .seq = seq };

	if (part == ENCAPS)
		print_encap(&line, rb_entry(row, struct ler_encap_row, node));
	else if (part == TUNNELS)
		print_tunnel(&line, rb_entry(row, struct ler_tunnel, node));
	else
		print_lsp(&line, ln->lsp, rb_entry(row, struct ler_lsp, node));
}

int ler_lsp_proc_init(struct ler_net *ln)
{
	static const struct ler_proc_view view = { table, show };

	return ler_proc_add(ln, "lsp", &view);
}
