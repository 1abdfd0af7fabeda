// SPDX-License-Identifier: GPL-2.0
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "agent/cmd/flowd/flowd.h"
#include "agent/runtime/daemon.h"

#define SECONDS_MAX 86400
#define MTU_MIN 576
#define MTU_MAX 9000

/* New rule sets get their reader this soon, before any flow can expire. */
#define REGISTER_NS (LER_NS_PER_SECOND / 2)

static const char usage[] =
	"Usage: ler-flowd [OPTION]... [udp://|tcp://]HOST[:PORT]\n"
	"       ler-flowd --config FILE [--check]\n"
	"Export the meter's flows to an IPFIX collector, by default on UDP port 4739.\n"
	"\n"
	"  --collector URL           the same as the last argument\n"
	"  --ruleset NAME            export this one; repeatable (all that run)\n"
	"  --biflow                  one RFC 5103 record a flow, not one each way\n"
	"  --active-timeout SECS     export a busy flow at least this often (60)\n"
	"  --idle-timeout SECS       export a flow after this much silence (15)\n"
	"  --template-interval SECS  repeat templates over UDP this often (30)\n"
	"  --reader-timeout SECS     how long flows wait for a restart; 0: ever (3600)\n"
	"  --source ADDRESS          send from this address\n"
	"  --mtu OCTETS              the largest UDP packet, if the path allows (1400)\n"
	"  --rate N                  datagrams a second at most; 0: any (2000)\n"
	"  --domain N                add N to a rule set's number for its domain (0)\n"
	"  --enterprise NUMBER       export ler's own attributes under this number\n"
	"  --name NAME               what to resume as (the collector's URL)\n"
	"  --journal DIRECTORY       where to note what was sent (/run/ler-flowd)\n"
	"  --once                    export all that is new, and exit\n"
	"\n" DAEMON_FILE_USAGE;

static struct flowd flowd = {
	.config = { .active_timeout = 60,
		    .idle_timeout = 15,
		    .template_interval = 30,
		    .reader_timeout = 3600 },
	.collector = { .mtu = 1400, .rate = 2000 },
};
static const char *name, *directory = "/run/ler-flowd";

static int add_ruleset(struct ler_words *words)
{
	struct flowd_config *config = &flowd.config;

	if (config->ruleset_count == ARRAY_SIZE(config->ruleset))
		return ler_words_fail(words, "there are at most %d rule sets",
				      LER_RULESET_ID_MAX);
	return ler_words_string(words, "a rule set",
				&config->ruleset[config->ruleset_count++]);
}

static int take_collector(struct ler_words *words)
{
	const char *url;

	if (*flowd.collector.url)
		return ler_words_expected(
			words, "one collector, and there is one already");
	if (ler_words_string(words, "a collector", &url))
		return -EINVAL;
	if (collector_parse(&flowd.collector, url, &flowd.err))
		return ler_words_fail(words, "%s", flowd.err.text);
	return 0;
}

static const struct daemon_option options[] = {
	{ "collector", .take = take_collector, .is_operand = true },
	{ "ruleset", .take = add_ruleset },
	{ "biflow", .flag = &flowd.config.biflow },
	{ "active-timeout", .number = &flowd.config.active_timeout, 1,
	  SECONDS_MAX },
	{ "idle-timeout", .number = &flowd.config.idle_timeout, 1,
	  SECONDS_MAX },
	{ "template-interval", .number = &flowd.config.template_interval, 1,
	  SECONDS_MAX },
	{ "reader-timeout", .number = &flowd.config.reader_timeout, 0,
	  INT32_MAX },
	{ "source", .text = &flowd.collector.source },
	{ "mtu", .number = &flowd.collector.mtu, MTU_MIN, MTU_MAX },
	{ "rate", .number = &flowd.collector.rate, 0, UINT32_MAX },
	{ "domain", .number = &flowd.config.domain, 0,
	  UINT32_MAX - LER_RULESET_ID_MAX },
	{ "enterprise", .number = &flowd.config.enterprise, 1, UINT32_MAX },
	{ "name", .text = &name, .may_be_empty = true },
	{ "journal", .text = &directory },
	{ "once", .flag = &flowd.config.once, .is_no_setting = true },
	DAEMON_FILE_OPTIONS,
	{},
};

static void name_owner(struct flowd_config *config)
{
	if (snprintf(config->owner, sizeof(config->owner),
		     FLOWD_OWNER_PREFIX "%s",
		     name ?: flowd.collector.url) >= sizeof(config->owner))
		daemon_bad_usage("expected a --name of at most %zu bytes",
				 sizeof(config->owner) -
					 sizeof(FLOWD_OWNER_PREFIX));
}

/* A fault that lasts is logged when it begins and when it ends. */
static void report(int ret)
{
	static char last[sizeof(flowd.err.text)];

	if (ret && strcmp(last, flowd.err.text) != 0)
		log_warn("%s; will try again", flowd.err.text);
	else if (!ret && *last)
		log_info("exporting to %s again", flowd.collector.url);
	snprintf(last, sizeof(last), "%s", ret ? flowd.err.text : "");
}

static void serve(void)
{
	uint64_t next = 0;

	while (daemon_wait(MIN(next, ler_now() + REGISTER_NS))) {
		uint64_t now = ler_now();
		int ret = flowd_register(&flowd);

		if (now >= next) {
			next = now + flowd_period(&flowd.config);
			ret = ret ?: flowd_export(&flowd, false);
			report(ret);
		}
		if (ret == -ENODEV)
			flowd_disconnect(&flowd);
	}
}

static int run(void)
{
	int ret;

	if (!flowd.config.once) {
		daemon_start(NULL);
		daemon_on_signal(SIGHUP, daemon_stop);
	}
	ret = journal_open(&flowd.journal, directory, flowd.config.owner, &flowd.err) ?:
		      flowd_register(&flowd);
	if (ret)
		return ret;
	if (flowd.config.once)
		return flowd_export(&flowd, true);

	log_info("exporting to %s", flowd.collector.url);
	daemon_ready();
	serve();
	/* Nothing is lost if this fails: the next run takes over. */
	if (flowd_register(&flowd) || flowd_export(&flowd, true))
		log_error("%s", flowd.err.text);
	return 0;
}

int main(int argc, char *argv[])
{
	static const struct daemon_command command = { "ler-flowd", usage,
						       options };
	int ret;

	daemon_parse_options(&command, argc, argv);
	if (!*flowd.collector.url)
		daemon_bad_usage(
			"expected one collector, such as udp://192.0.2.9:4739; see --help");
	name_owner(&flowd.config);
	if (daemon_only_checks)
		return EXIT_SUCCESS;

	ret = run();
	flowd_hang_up(&flowd);
	flowd_disconnect(&flowd);
	journal_close(&flowd.journal);
	free(flowd.backlog);
	return daemon_status(ret, &flowd.err);
}
