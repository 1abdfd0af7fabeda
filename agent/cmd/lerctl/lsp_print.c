// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/lsp.h"

#define TC_MAP_TEXT_SIZE (LER_DSCP_COUNT * sizeof("63:7") + sizeof("default:7"))

static void print_labels(struct ler_printer *out,
			 const struct ler_labels *labels)
{
	char buf[LER_FORMAT_SIZE];

	if (!out->json) {
		ler_print_string(out, "push",
				 labels->count ?
					 ler_format_labels(buf, labels) :
					 "none");
		return;
	}
	ler_print_list(out, "push");
	for (uint32_t i = 0; i < labels->count; i++)
		ler_print_uint(out, NULL, labels->label[i]);
	ler_print_list_end(out);
}

static void print_hop(struct ler_printer *out, const struct ler_hop_row *hop)
{
	print_labels(out, &hop->labels);
	ctl_print_ip(out, "via", &hop->via);
	if (*hop->dev)
		ler_print_string(out, "dev", hop->dev);
	if (hop->weight || out->json)
		ler_print_uint(out, "weight", hop->weight ?: 1);
}

static void print_tc_map(struct ler_printer *out, const uint8_t *map)
{
	unsigned int uses[LSP_TC_MAX + 1] = { 0 }, usual = 0;
	char text[TC_MAP_TEXT_SIZE], *end = text;
	bool by_precedence = true;

	for (unsigned int dscp = 0; dscp < LER_DSCP_COUNT; dscp++) {
		unsigned int class = map[dscp] & LSP_TC_MAX;

		by_precedence &= class == lsp_precedence(dscp);
		if (++uses[class] > uses[usual])
			usual = class;
	}
	if (by_precedence) {
		ler_print_words(out, "tc dscp");
		return;
	}
	for (unsigned int dscp = 0; dscp < LER_DSCP_COUNT; dscp++)
		if (map[dscp] != usual)
			end += sprintf(end, "%u:%u,", dscp,
				       map[dscp] & LSP_TC_MAX);
	sprintf(end, "default:%u", usual);
	ler_print_string(out, "tc map", text);
}

static void print_tc(struct ler_printer *out, const struct ler_lsp_row *lsp)
{
	if (lsp->tc != LER_TC_UNSET)
		ler_print_uint(out, "tc", lsp->tc);
	if (!lsp->tc_map.len)
		return;
	if (!out->json) {
		print_tc_map(out, lsp->tc_map.octets);
		return;
	}
	ler_print_list(out, "tc-map");
	for (unsigned int dscp = 0; dscp < LER_DSCP_COUNT; dscp++)
		ler_print_uint(out, NULL, lsp->tc_map.octets[dscp]);
	ler_print_list_end(out);
}

static void print_followed(struct ler_printer *out,
			   const struct ler_lsp_row *lsp)
{
	ctl_print_ip(out, "follow", &lsp->follow);
	if (*lsp->follow_vrf)
		ler_print_string(out, "vrf", lsp->follow_vrf);
	if (lsp->follow_label)
		ler_print_uint(out, out->json ? "follow-label" : "follow label",
			       lsp->follow_label);
	if (lsp->inner.count)
		print_labels(out, &lsp->inner);
	ler_print_flag(out, "require-label", lsp->require_label);
}

static void print_color(struct ler_printer *out, const struct ler_lsp_row *lsp)
{
	if (!lsp->endpoint.len)
		return;
	ctl_print_ip(out, "endpoint", &lsp->endpoint);
	ler_print_uint(out, "color", lsp->color);
	if (out->json || lsp->preference != LER_PREFERENCE_DEFAULT)
		ler_print_uint(out, "preference", lsp->preference);
	ler_print_flag(out, "adjacent", lsp->adjacent);
}

static void print_options(struct ler_printer *out,
			  const struct ler_lsp_row *lsp)
{
	if (out->json || lsp->pipe_ttl)
		ctl_print_choice(out, "ttl", lsp_ttl_names, !!lsp->pipe_ttl);
	if (lsp->pipe_ttl &&
	    (out->json || lsp->pipe_ttl != LSP_PIPE_TTL_DEFAULT))
		ler_print_uint(out, ler_json_key(out, "pipe-ttl"),
			       lsp->pipe_ttl);
	print_tc(out, lsp);
	ler_print_flag(out, "entropy", lsp->entropy);
	if (*lsp->backup)
		ler_print_string(out, "backup", lsp->backup);
	ctl_print_fallback(out, "on-down", lsp->drop_on_down);
	if (lsp->admin)
		ctl_print_admin(out, lsp->admin);
	if (lsp->descr.len)
		ler_print_text(out, "descr", lsp->descr.octets, lsp->descr.len);
}

static void print_hop_states(struct ler_printer *out,
			     const struct ler_lsp_row *lsp)
{
	ler_print_list(out, "nexthops");
	for (uint32_t i = 0; i < lsp->hop_count; i++) {
		const struct ler_hop_row *hop = &lsp->hop[i];

		ler_print_break(out);
		ler_print_object(out, NULL);
		ler_print_words(out, "nexthop");
		print_hop(out, hop);
		if (hop->mtu)
			ler_print_uint(out, "mtu", hop->mtu);
		ctl_print_choice(out, "oper", ler_oper_names, hop->oper);
		ctl_print_reason(out, hop->reason);
		if (out->json)
			ctl_print_index(out, "out-segment", &hop->out_segment);
		CTL_PRINT_COUNTER(out, "packets", hop, packets);
		CTL_PRINT_COUNTER(out, "octets", hop, octets);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

void lsp_print(struct ctl *ctl, const void *row)
{
	const struct ler_lsp_row *lsp = row;
	struct ler_printer *out = &ctl->out;
	bool one_line = !ler_lsp_follows(lsp) && !out->json &&
			(ctl->saving || lsp->hop_count == 1);

	ler_print_string(out, ler_json_key(out, "name"), lsp->name);
	if (lsp_is_rows(lsp))
		ler_print_words(out, "rows");
	print_followed(out, lsp);
	for (uint32_t i = 0; one_line && i < lsp->hop_count; i++) {
		if (lsp->hop_count > 1)
			ler_print_words(out, "nexthop");
		print_hop(out, &lsp->hop[i]);
	}
	print_color(out, lsp);
	print_options(out, lsp);
	if (ctl->saving)
		return;

	if (out->json)
		ctl_print_index(out, "index", &lsp->index);
	if (one_line && lsp->hop[0].mtu)
		ler_print_uint(out, "mtu", lsp->hop[0].mtu);
	ctl_print_choice(out, "oper", ler_oper_names, lsp->oper);
	ctl_print_reason(out, one_line && !lsp->reason ? lsp->hop[0].reason :
							 lsp->reason);
	ler_print_flag(out, "on-backup", lsp->on_backup);
	if (lsp->endpoint.len)
		ler_print_flag(out, "unrecognised", lsp->unrecognised);
	CTL_PRINT_COUNTER(out, "packets", lsp, packets);
	CTL_PRINT_COUNTER(out, "octets", lsp, octets);
	CTL_PRINT_COUNTER(out, "errors", lsp, errors);
	CTL_PRINT_COUNTER(out, "discards", lsp, discards);
	if (!one_line)
		print_hop_states(out, lsp);
}
