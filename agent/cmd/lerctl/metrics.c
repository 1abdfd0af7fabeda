// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/metrics.h"

#include <unistd.h>

#include "agent/cmd/lerctl/metrics_http.h"

static int collect(struct ctl *ctl, struct metrics_page *page, bool rules)
{
	int ret = ctl_connect(ctl);

	if (!ret)
		ret = metrics_of_module(ctl, page);
	if (!ret)
		ret = metrics_of_paths(ctl, page);
	if (!ret && rules)
		ret = metrics_of_rules(ctl, page);
	/* Last, or waiting for one would put the counters off their scrape's time. */
	if (!ret)
		ret = metrics_of_daemons(ctl, page);
	return !ret && page->incomplete ? ler_no_memory(&ctl->err) : ret;
}

static int print(struct ctl *ctl, struct metrics_page *page, bool rules)
{
	int ret = collect(ctl, page, rules);

	if (!ret)
		metrics_page_write(page, ctl->out.file);
	return ret;
}

/* A bad request is the client's failure. It is told so, and we succeed. */
static int serve(struct ctl *ctl, struct metrics_page *page, bool rules)
{
	struct http_request request = http_receive(STDIN_FILENO);
	FILE *file = ctl->out.file;
	int ret = 0;

	if (request.status == HTTP_OK)
		ret = collect(ctl, page, rules);
	if (ret) {
		request.status = HTTP_UNAVAILABLE;
		request.complaint = ctl->err.text;
	}
	if (http_begin_reply(file, &request, metrics_page_size(page)))
		metrics_page_write(page, file);
	http_end_reply(file, STDIN_FILENO);
	return ret;
}

static int run_metrics(struct ctl *ctl, struct ler_words *words)
{
	enum {
		SERVE,
		NO_RULES
	};
	static const char *const keywords[] = { "serve", "no-rules", NULL };
	struct metrics_page page = { 0 };
	uint64_t given = 0;
	bool rules;
	int ret;

	while (ler_words_left(words))
		if (ler_words_keyword(words, keywords, &given) < 0)
			return -EINVAL;
	if (ctl->out.json)
		return ler_words_fail(
			words,
			"metrics are in Prometheus's format alone; for JSON, see status and show");
	rules = !(given & LER_BIT(NO_RULES));
	ret = given & LER_BIT(SERVE) ? serve(ctl, &page, rules) :
				       print(ctl, &page, rules);
	metrics_page_free(&page);
	return ret;
}

const struct ctl_object ctl_metrics = {
	.name = "metrics",
	.summary = "print counters and states for Prometheus",
	.help = "\"serve\" answers one HTTP request on standard input, for ler-metrics.socket.\n"
		"\"no-rules\" leaves out the series of each rule. See lerctl-metrics(8).\n",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "[serve] [no-rules]", run_metrics },
			{ 0 },
		},
};
