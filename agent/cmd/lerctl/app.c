// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/lerctl.h"
#include "agent/lib/view.h"
#include "agent/monitor/appl/query.h"

static int run_show(struct ctl *ctl, struct ler_words *words)
{
	struct ler_words copy = *words;
	struct app_query query;

	return app_query_parse(&query, &copy) ?:
		       ler_view_ask("ler-appld", words, &ctl->out);
}

const struct ctl_object ctl_app = {
	.name = "app",
	.summary = "the daemons that ler-appld watches, and their channels",
	.verbs =
		(const struct ctl_verb[]){
			{ "show", "[SERVICE] [pid N] [history]", run_show },
			{ 0 },
		},
};
