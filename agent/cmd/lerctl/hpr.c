// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/lerctl.h"
#include "agent/lib/view.h"
#include "agent/monitor/hpr/parts.h"

static int run_show(struct ctl *ctl, struct ler_words *words)
{
	struct ler_words trial = *words;
	int part = hpr_words_part(&trial);

	return part < 0 ? part : ler_view_ask("ler-hprd", words, &ctl->out);
}

const struct ctl_object ctl_hpr = {
	.name = "hpr",
	.summary = "the Enterprise Extender node that ler-hprd watches",
	.verbs =
		(const struct ctl_verb[]){
			{ "show",
			  "[node | stats | links | labels | nces | connections | switches]",
			  run_show },
			{ 0 },
		},
};
