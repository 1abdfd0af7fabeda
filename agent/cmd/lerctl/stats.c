// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/lerctl.h"

static void print_counter(struct ler_printer *out, const struct nlattr *nest)
{
	const struct nlattr *tb[__LER_A_COUNTER_COUNT];

	ler_attrs_index(ler_nest_attrs(nest), tb, __LER_A_COUNTER_LAST);
	if (!out->json)
		ler_print_object(out, NULL);
	ler_print_uint(out, ler_attr_str(tb[LER_A_COUNTER_NAME]),
		       ler_attr_uint(tb[LER_A_COUNTER_VALUE]) -
			       ler_attr_uint(tb[LER_A_COUNTER_CLEARED_VALUE]));
	if (!out->json)
		ler_print_object_end(out);
}

static int clear(struct ctl *ctl, struct ler_words *words)
{
	return ler_words_end(words)	?:
		       ctl_connect(ctl) ?:
					  ler_request(ctl->client,
						      ler_msg(ctl->client, LER_CMD_STATS_CLEAR),
						      NULL, NULL, &ctl->err);
}

static int run_stats(struct ctl *ctl, struct ler_words *words)
{
	const struct nlattr *attr;
	struct ler_attrs reply;
	int ret;

	if (ler_words_accept(words, "clear"))
		return clear(ctl, words);
	ler_words_accept(words, "show");
	ret = ler_words_end(words);
	if (!ret)
		ret = ctl_connect(ctl);
	if (!ret)
		ret = ler_query(ctl->client,
				ler_msg(ctl->client, LER_CMD_STATS_GET), &reply,
				&ctl->err);
	if (ret)
		return ret;

	/* One object in JSON, and a line for each counter in text. */
	if (ctl->out.json)
		ler_print_object(&ctl->out, NULL);
	while ((attr = ler_attrs_next(&reply)))
		if (mnl_attr_get_type(attr) == LER_A_STATS_COUNTER)
			print_counter(&ctl->out, attr);
	if (ctl->out.json)
		ler_print_object_end(&ctl->out);
	return 0;
}

const struct ctl_object ctl_stats = {
	.name = "stats",
	.summary =
		"count what was steered, dropped or left to IP routing, and why",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "[show | clear]", run_stats },
			{ 0 },
		},
};
