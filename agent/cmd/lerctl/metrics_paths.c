// SPDX-License-Identifier: GPL-2.0
/* The series of paths and their next hops, tunnels, encapsulations and pseudowires. */
#include <string.h>

#include "agent/cmd/lerctl/metrics.h"
#include "agent/lib/encap.h"
#include "agent/lib/oam.h"

static bool hops_are_alike(const struct ler_hop_row *a,
			   const struct ler_hop_row *b)
{
	return !strcmp(a->dev, b->dev) && a->via.len == b->via.len &&
	       !memcmp(a->via.octets, b->via.octets, a->via.len) &&
	       a->labels.count == b->labels.count &&
	       !memcmp(a->labels.label, b->labels.label,
		       a->labels.count * sizeof(a->labels.label[0]));
}

/* Hops that would have the same labels count as one: the first of them. */
static void add_hop(struct metrics_page *page, const struct ler_lsp_row *lsp,
		    const struct ler_hop_row *hop)
{
	uint64_t packets = 0, octets = 0;
	char buf[LER_FORMAT_SIZE];
	bool up = false;

	for (const struct ler_hop_row *other = lsp->hop;
	     other < lsp->hop + lsp->hop_count; other++) {
		if (!hops_are_alike(hop, other))
			continue;
		if (other < hop)
			return;
		up |= other->oper == LER_OPER_UP;
		packets += other->packets;
		octets += other->octets;
	}

	metrics_subject(page, "lsp", lsp->name);
	metrics_label(page, "dev", hop->dev);
	metrics_label_ip(page, "via", &hop->via);
	if (hop->labels.count)
		metrics_label(page, "push",
			      ler_format_labels(buf, &hop->labels));
	metrics_add(page, "ler_nexthop_up", up,
		    "Whether the next hop can carry packets.");
	metrics_add(page, "ler_nexthop_packets_total", packets,
		    "Packets sent to the next hop.");
	metrics_add(page, "ler_nexthop_bytes_total", octets,
		    "Octets sent to the next hop, labels included.");
}

static void add_lsp_info(struct metrics_page *page,
			 const struct ler_lsp_row *lsp)
{
	metrics_label_ip(page, "follow", &lsp->follow);
	metrics_label(page, "vrf", lsp->follow_vrf);
	if (lsp->follow_label)
		metrics_label_uint(page, "follow_label", lsp->follow_label);
	metrics_label_ip(page, "endpoint", &lsp->endpoint);
	if (lsp->endpoint.len)
		metrics_label_uint(page, "color", lsp->color);
	metrics_label(page, "backup", lsp->backup);
	metrics_label_text(page, "descr", lsp->descr.octets, lsp->descr.len);
	metrics_add(page, "ler_lsp_info", 1, "How the path is configured.");
}

static int add_lsp(const void *row, void *page)
{
	const struct ler_lsp_row *lsp = row;

	metrics_subject(page, "lsp", lsp->name);
	metrics_add(page, "ler_lsp_enabled", lsp->admin == LER_ADMIN_UP,
		    "Whether the path is meant to be up.");
	metrics_add(page, "ler_lsp_up", lsp->oper == LER_OPER_UP,
		    "Whether the path itself is up, its backup aside.");
	metrics_add(page, "ler_lsp_on_backup", lsp->on_backup,
		    "Whether the path's packets take its backup.");
	metrics_add(page, "ler_lsp_packets_total", lsp->packets,
		    "Packets sent along the path.");
	metrics_add(page, "ler_lsp_bytes_total", lsp->octets,
		    "Octets sent along the path, labels included.");
	metrics_add(page, "ler_lsp_errors_total", lsp->errors,
		    "Packets that were too big, or had no next hop.");
	metrics_add(
		page, "ler_lsp_discards_total", lsp->discards,
		"Packets lost while it was down, or for want of resources.");
	add_lsp_info(page, lsp);
	for (uint32_t i = 0; i < lsp->hop_count; i++)
		add_hop(page, lsp, &lsp->hop[i]);
	return 0;
}

static int add_tunnel(const void *row, void *page)
{
	const struct ler_tunnel_row *tunnel = row;
	char buf[LER_FORMAT_SIZE];

	metrics_subject(page, "tunnel", tunnel->name);
	metrics_add(page, "ler_tunnel_enabled",
		    tunnel->admin == LER_ADMIN_UP && !tunnel->disabled,
		    "Whether the tunnel is meant to be up.");
	metrics_add(page, "ler_tunnel_up", tunnel->oper == LER_OPER_UP,
		    "Whether the tunnel is up, on its path or on a backup.");
	metrics_add(page, "ler_tunnel_on_backup", tunnel->on_backup,
		    "Whether the tunnel's packets take a backup.");
	metrics_add(page, "ler_tunnel_packets_total", tunnel->packets,
		    "Packets sent into the tunnel.");
	metrics_add(page, "ler_tunnel_bytes_total", tunnel->octets,
		    "IP octets sent into the tunnel.");
	metrics_add(page, "ler_tunnel_errors_total", tunnel->errors,
		    "Packets dropped at the tunnel's head.");
	metrics_add(page, "ler_tunnel_transitions_total", tunnel->transitions,
		    "Times that the tunnel went up or down.");
	metrics_add(page, "ler_tunnel_path_changes_total", tunnel->path_changes,
		    "Times that the tunnel changed its path.");

	metrics_label(page, "lsp", tunnel->target.name);
	metrics_label(page, "egress",
		      ler_format_lsr_id(buf, tunnel->key.egress));
	metrics_label_text(page, "descr", tunnel->descr.octets,
			   tunnel->descr.len);
	metrics_add(page, "ler_tunnel_info", 1,
		    "How the tunnel is configured.");
	return 0;
}

static int add_encap(const void *row, void *page)
{
	const struct ler_encap_row *encap = row;

	metrics_subject(page, "encap", encap->name);
	metrics_add(page, "ler_encap_up", encap->oper == LER_OPER_UP,
		    "Whether there is a way to the endpoint.");
	metrics_add(page, "ler_encap_packets_total", encap->packets,
		    "Packets sent in the encapsulation.");
	metrics_add(page, "ler_encap_bytes_total", encap->octets,
		    "Octets sent, labels and outer headers included.");
	metrics_add(page, "ler_encap_errors_total", encap->errors,
		    "Packets that were too big, or had no next hop.");
	metrics_add(
		page, "ler_encap_discards_total", encap->discards,
		"Packets lost while it was down, or for want of resources.");

	metrics_label(page, "type",
		      metrics_word(ler_encap_type_names, encap->type));
	metrics_label_ip(page, "endpoint", &encap->endpoint);
	metrics_label(page, "dev", encap->dev);
	metrics_label(page, "origin", encap->origin);
	metrics_add(page, "ler_encap_info", 1,
		    "How the encapsulation is configured, and its way out.");
	return 0;
}

static void add_pw_traffic(struct metrics_page *page, const char *direction,
			   uint64_t packets, uint64_t octets)
{
	metrics_add_by(page, "ler_pw_packets_total", "direction", direction,
		       packets, "Frames out to the tunnel, and in from it.");
	metrics_add_by(page, "ler_pw_bytes_total", "direction", direction,
		       octets, "Octets out to the tunnel, and in from it.");
}

static int add_pw(const void *row, void *page)
{
	const struct ler_pw_row *pw = row;

	metrics_subject(page, "pw", pw->name);
	metrics_label_uint(page, "id", pw->id);
	metrics_add(page, "ler_pw_enabled", pw->admin == LER_ADMIN_UP,
		    "Whether the pseudowire is meant to be up.");
	metrics_add(page, "ler_pw_up", pw->oper == LER_OPER_UP,
		    "Whether the pseudowire is up.");
	add_pw_traffic(page, "out", pw->out_packets, pw->out_octets);
	add_pw_traffic(page, "in", pw->in_packets, pw->in_octets);
	metrics_add(page, "ler_pw_errors_total", pw->errors,
		    "Frames dropped in either direction.");

	metrics_label(page, "dev", pw->dev);
	metrics_label(page, "tunnel", pw->target.name);
	metrics_label_text(page, "descr", pw->descr.octets, pw->descr.len);
	metrics_add(page, "ler_pw_info", 1,
		    "How the pseudowire is configured.");
	return 0;
}

int metrics_of_paths(struct ctl *ctl, struct metrics_page *page)
{
	int ret = status_each_row(ctl, &ler_lsp_type, add_lsp, page);

	if (!ret)
		ret = status_each_row(ctl, &ler_tunnel_type, add_tunnel, page);
	if (!ret)
		ret = status_each_row(ctl, &ler_encap_type, add_encap, page);
	return ret ?: status_each_row(ctl, &ler_pw_type, add_pw, page);
}
