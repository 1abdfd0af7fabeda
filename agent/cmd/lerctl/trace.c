// SPDX-License-Identifier: GPL-2.0
/* What would become of a packet. Text has a line for each step; JSON is one object. */
#include "agent/cmd/lerctl/fastpath.h"
#include "agent/cmd/lerctl/ftn.h"
#include "agent/lib/police.h"

static const struct ler_name verdict_names[] = {
	{ "steer", LER_TRACE_VERDICT_STEER },
	{ "route", LER_TRACE_VERDICT_ROUTE },
	{ "local", LER_TRACE_VERDICT_LOCAL },
	{ "drop", LER_TRACE_VERDICT_DROP },
	{ NULL },
};

/* What the kernel has left out is zeroed. */
struct trace {
	struct ler_probe probe;
	const struct nlattr *tb[__LER_A_PROBE_COUNT];
	uint32_t verdict;
	struct ler_ftn_row rule;
	struct ler_target_ref path;
	struct ler_hop_row route, hop;
};

static void begin_step(struct ler_printer *out, const char *name)
{
	ler_print_object(out, name);
	ler_print_words(out, CTL_FORMAT("%-9s", name));
}

static void print_lists(struct ler_printer *out, const struct trace *t)
{
	const char *lists[] = { t->probe.iif,
				ler_attr_str(t->tb[LER_A_PROBE_VRF]), "" };
	const struct nlattr *matched = t->tb[LER_A_PROBE_LIST];

	if (!out->json)
		begin_step(out, "lists");
	ler_print_list(out, "lists");
	for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
		if (i == 1 && !*lists[i])
			continue;
		ctl_print_iif(out, NULL, lists[i]);
		if (ctl_iif_is_local(lists[i]) ||
		    (matched && !strcmp(lists[i], ler_attr_str(matched))))
			break;
	}
	ler_print_list_end(out);
	if (!out->json)
		ler_print_object_end(out);
}

static void print_rule(struct ctl *ctl, const struct trace *t)
{
	struct ler_printer *out = &ctl->out;

	if (out->json)
		return;
	begin_step(out, "rule");
	ctl->saving = true;
	if (t->rule.id)
		ftn_table.print(ctl, &t->rule);
	else
		ler_print_words(out, "none");
	ctl->saving = false;
	ler_print_object_end(out);
}

static void print_labels(struct ler_printer *out,
			 const struct ler_labels *labels)
{
	char buf[LER_FORMAT_SIZE];

	if (!out->json) {
		if (labels->count)
			ler_print_string(out, "labels",
					 ler_format_labels(buf, labels));
		return;
	}
	ler_print_list(out, "labels");
	for (uint32_t i = 0; i < labels->count; i++)
		ler_print_uint(out, NULL, labels->label[i]);
	ler_print_list_end(out);
}

static void print_way(struct ler_printer *out, const char *name,
		      const struct ler_hop_row *way)
{
	if (!*way->dev)
		return;
	begin_step(out, name);
	ctl_print_ip(out, "via", &way->via);
	ler_print_string(out, "dev", way->dev);
	print_labels(out, &way->labels);
	ler_print_uint(out, "mtu", way->mtu);
	ler_print_object_end(out);
}

static void print_actions(struct ler_printer *out, const struct trace *t)
{
	uint32_t dscp = ler_attr_uint(t->tb[LER_A_PROBE_DSCP]);

	if (t->rule.police.rate) {
		begin_step(out, "policer");
		ler_print_string(out, ler_json_key(out, "state"),
				 t->tb[LER_A_PROBE_EXCEEDS] ? "exceeds" :
							      "conforms");
		ler_print_object_end(out);
	}
	if (t->rule.id && dscp != t->probe.dscp) {
		begin_step(out, "remark");
		ler_print_uint(out, "dscp", dscp);
		ler_print_object_end(out);
	}
}

static void print_path(struct ctl *ctl, const struct trace *t)
{
	const struct ler_target_ref *target = &t->rule.target;
	struct ler_printer *out = &ctl->out;

	if (target->kind == LER_ACTION_COLOR) {
		begin_step(out, "color");
		ler_print_uint(out, ler_json_key(out, "color"), target->color);
		ler_print_flag(out, "has-path", *t->path.name);
		ler_print_object_end(out);
	} else if (target->oper) {
		begin_step(out, "target");
		ctl_print_target(ctl, target);
		ctl_print_choice(out, "oper", ler_oper_names, target->oper);
		ler_print_object_end(out);
	}
	if (!*t->path.name)
		return;
	begin_step(out, "path");
	ler_print_string(out, ctl_target_object(&t->path), t->path.name);
	ler_print_flag(out, "backup", t->tb[LER_A_PROBE_ON_BACKUP]);
	ler_print_object_end(out);
}

static void print_fastpath(struct ler_printer *out, const struct trace *t)
{
	const struct nlattr *passed = t->tb[LER_A_PROBE_PASSED];
	const char *state = passed ? "passes" : "takes";

	begin_step(out, "fastpath");
	ler_print_string(out, ler_json_key(out, "state"),
			 t->tb[LER_A_PROBE_FASTPATH] ? state : "off");
	if (passed)
		ctl_print_choice(out, "reason", fastpath_reason_names,
				 ler_attr_uint(passed));
	ler_print_object_end(out);
}

static void print_or_null(struct ler_printer *out, const char *key,
			  const char *text)
{
	if (*text)
		ler_print_string(out, key, text);
	else
		ler_print_null(out, key);
}

/* The keys that JSON always has. */
static void print_summary(struct ler_printer *out, const struct trace *t)
{
	bool steers = t->verdict == LER_TRACE_VERDICT_STEER;
	static const struct ler_hop_row nowhere;
	const struct ler_hop_row *way = steers ? &t->hop : &nowhere;

	if (t->verdict == LER_TRACE_VERDICT_ROUTE)
		way = &t->route;
	if (t->rule.id)
		ler_print_uint(out, "rule", t->rule.id);
	else
		ler_print_null(out, "rule");
	print_or_null(out, "lsp",
		      steers && t->path.kind == LER_ACTION_LSP ? t->path.name :
								 "");
	print_or_null(out, "dev", way->dev);
	print_labels(out, &way->labels);
}

static void print_verdict(struct ler_printer *out, const struct trace *t)
{
	if (!out->json)
		begin_step(out, "verdict");
	ctl_print_choice(out, ler_json_key(out, "verdict"), verdict_names,
			 t->verdict);
	ler_print_string(out, "reason",
			 ler_attr_str(t->tb[LER_A_PROBE_REASON]));
	ler_print_flag(out, "never-steered", t->tb[LER_A_PROBE_NEVER_STEERED]);
	if (out->json)
		print_summary(out, t);
	ler_print_object_end(out);
}

static void print_trace(struct ctl *ctl, const struct trace *t)
{
	bool steerable = !t->tb[LER_A_PROBE_NEVER_STEERED];
	struct ler_printer *out = &ctl->out;

	if (out->json)
		ler_print_object(out, NULL);
	print_lists(out, t);
	print_rule(ctl, t);
	if (steerable)
		print_actions(out, t);
	print_way(out, "route", &t->route);
	if (steerable)
		print_path(ctl, t);
	print_way(out, "nexthop", &t->hop);
	print_fastpath(out, t);
	print_verdict(out, t);
}

static int parse_nest(const struct ler_row_type *type,
		      const struct nlattr *nest, void *row,
		      struct ler_error *err)
{
	return nest ? ler_row_parse_reply(type, ler_nest_attrs(nest), row,
					  err) :
		      0;
}

static int ask(struct ctl *ctl, struct trace *t)
{
	const struct nlattr **tb = t->tb;
	struct ler_attrs reply;
	int ret = ler_probe_ask(ctl->client, LER_CMD_TRACE, &t->probe, &reply,
				&ctl->err);

	if (ret == -ENXIO)
		return ler_fail(&ctl->err, ret, "there is no interface %s",
				CTL_NAME(t->probe.iif));
	if (ret)
		return ret;
	ler_attrs_index(reply, tb, __LER_A_PROBE_LAST);
	t->verdict = ler_attr_uint(tb[LER_A_PROBE_VERDICT]);
	if (tb[LER_A_PROBE_PATH] &&
	    ler_target_parse(tb[LER_A_PROBE_PATH], &t->path))
		return ler_fail(&ctl->err, -EPROTO,
				"the module names a path that makes no sense");
	return parse_nest(&ler_ftn_type, tb[LER_A_PROBE_RULE], &t->rule, &ctl->err) ?:
		       parse_nest(&ler_hop_type, tb[LER_A_PROBE_ROUTE], &t->route, &ctl->err) ?:
		       parse_nest(&ler_hop_type, tb[LER_A_PROBE_HOP], &t->hop,
				  &ctl->err);
}

static int run_trace(struct ctl *ctl, struct ler_words *words)
{
	struct trace t = { 0 };
	int ret = ftn_parse_probe(words, &t.probe);

	if (!ret && !*t.probe.iif)
		ret = ler_words_fail(
			words,
			"a packet comes in by one interface, not by any");
	ret = ret ?: ctl_connect(ctl) ?: ask(ctl, &t);
	if (!ret)
		print_trace(ctl, &t);
	return ret;
}

const struct ctl_object ctl_trace = {
	.name = "trace",
	.summary = "show step by step what would become of a packet",
	.print_help = ftn_print_probe_help,
	.help = "\n\"iif local\" traces a packet of the router's own. Nothing is sent or counted,\n"
		"and netfilter's chains are not run.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "iif {IFNAME | local} PACKET", run_trace },
			{ 0 },
		},
};
