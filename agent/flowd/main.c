// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/flowd/flowd.h"
#include "agent/lib/words.h"

#define EXIT_USAGE 2
#define SECONDS_MAX 86400
#define MTU_MIN 576
#define MTU_MAX 9000

/* New rule sets get their reader this soon, before any flow can expire. */
#define REGISTER_NS (LER_NS_PER_SECOND / 2)

static const char usage[] =
	"Usage: ler-flowd [OPTION]... [udp://|tcp://]HOST[:PORT]\n"
	"Export the meter's flows to an IPFIX collector, by default on UDP port 4739.\n"
	"\n"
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
	"  -h, --help                print this\n"
	"  -V, --version             print the version\n";

static struct flowd flowd = {
	.config = { .active_timeout = 60,
		    .idle_timeout = 15,
		    .template_interval = 30,
		    .reader_timeout = 3600 },
	.collector = { .mtu = 1400, .rate = 2000 },
};
static const char *name, *directory = "/run/ler-flowd";

static const struct setting {
	const char *option;
	uint32_t *number, min, max;
	const char **text;
	bool *flag;
} settings[] = {
	{ "active-timeout", &flowd.config.active_timeout, 1, SECONDS_MAX },
	{ "idle-timeout", &flowd.config.idle_timeout, 1, SECONDS_MAX },
	{ "template-interval", &flowd.config.template_interval, 1,
	  SECONDS_MAX },
	{ "reader-timeout", &flowd.config.reader_timeout, 0, INT32_MAX },
	{ "domain", &flowd.config.domain, 0, UINT32_MAX - LER_RULESET_ID_MAX },
	{ "enterprise", &flowd.config.enterprise, 1, UINT32_MAX },
	{ "mtu", &flowd.collector.mtu, MTU_MIN, MTU_MAX },
	{ "rate", &flowd.collector.rate, 0, UINT32_MAX },
	{ "source", .text = &flowd.collector.source },
	{ "name", .text = &name },
	{ "journal", .text = &directory },
	{ "biflow", .flag = &flowd.config.biflow },
	{ "once", .flag = &flowd.config.once },
};

static int apply_setting(const struct setting *setting, const char *value)
{
	if (setting->flag)
		*setting->flag = true;
	else if (setting->text)
		*setting->text = value;
	else if (!ler_parse_u32(value, strlen(value), setting->max,
				setting->number) ||
		 *setting->number < setting->min)
		return ler_fail(&flowd.err, -EINVAL,
				"--%s %s: expected a number from %u to %u",
				setting->option,
				LER_QUOTE(value, strlen(value)), setting->min,
				setting->max);
	return 0;
}

static int add_ruleset(struct flowd_config *config, const char *ruleset)
{
	if (config->ruleset_count == ARRAY_SIZE(config->ruleset))
		return ler_fail(&flowd.err, -EINVAL,
				"there are at most %d rule sets",
				LER_RULESET_ID_MAX);
	config->ruleset[config->ruleset_count++] = ruleset;
	return 0;
}

static int take_collector(const char *text)
{
	struct flowd_config *config = &flowd.config;
	int ret = collector_parse(&flowd.collector, text, &flowd.err);

	if (!ret &&
	    snprintf(config->owner, sizeof(config->owner),
		     FLOWD_OWNER_PREFIX "%s",
		     name ?: flowd.collector.url) >= sizeof(config->owner))
		return ler_fail(&flowd.err, -EINVAL,
				"expected a --name of at most %zu bytes",
				sizeof(config->owner) -
					sizeof(FLOWD_OWNER_PREFIX));
	return ret;
}

/* Returns 1 if there is nothing more to do. */
static int parse_arguments(int argc, char *argv[])
{
	struct option options[ARRAY_SIZE(settings) + 4] = {
		[ARRAY_SIZE(settings)] = { "ruleset", required_argument, NULL,
					   'r' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
	};
	int ret = 0, option, i;

	for (i = 0; i < ARRAY_SIZE(settings); i++)
		options[i] = (struct option){ settings[i].option,
					      !settings[i].flag };
	while (!ret &&
	       (option = getopt_long(argc, argv, "hV", options, &i)) >= 0) {
		if (option == 'h' || option == 'V') {
			fputs(option == 'h' ? usage :
					      "ler-flowd " LER_VERSION "\n",
			      stdout);
			return 1;
		}
		if (option == '?')
			return ler_fail(&flowd.err, -EINVAL, "see --help");
		ret = option ? add_ruleset(&flowd.config, optarg) :
			       apply_setting(&settings[i], optarg);
	}
	if (!ret && optind != argc - 1)
		return ler_fail(
			&flowd.err, -EINVAL,
			"expected one collector, such as udp://192.0.2.9:4739; see --help");
	return ret ?: take_collector(argv[optind]);
}

/* A fault that lasts is logged when it begins and when it ends. */
static void report(int ret)
{
	static char last[sizeof(flowd.err.text)];

	if (ret && strcmp(last, flowd.err.text) != 0)
		flowd_log("%s; will try again", flowd.err.text);
	else if (!ret && *last)
		flowd_log("exporting to %s again", flowd.collector.url);
	snprintf(last, sizeof(last), "%s", ret ? flowd.err.text : "");
}

static bool told_to_stop(const sigset_t *signals, uint64_t until)
{
	uint64_t now = ler_meter_now(), ns = until > now ? until - now : 0;
	struct timespec timeout = { 0, (long)(ns < REGISTER_NS ? ns :
								 REGISTER_NS) };

	return sigtimedwait(signals, NULL, &timeout) > 0;
}

static void serve(const sigset_t *signals)
{
	uint64_t next = 0;

	while (!told_to_stop(signals, next)) {
		uint64_t now = ler_meter_now();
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
	sigset_t signals;
	int ret;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	if (!flowd.config.once)
		sigprocmask(SIG_BLOCK, &signals, NULL);

	ret = journal_open(&flowd.journal, directory, flowd.config.owner, &flowd.err) ?:
		      flowd_register(&flowd);
	if (ret)
		return ret;
	if (flowd.config.once)
		return flowd_export(&flowd, true);

	flowd_log("exporting to %s", flowd.collector.url);
	serve(&signals);
	/* Nothing is lost if this fails: the next run takes over. */
	if (flowd_register(&flowd) || flowd_export(&flowd, true))
		flowd_log("%s", flowd.err.text);
	return 0;
}

int main(int argc, char *argv[])
{
	int ret = parse_arguments(argc, argv), status = EXIT_USAGE;

	if (!ret) {
		status = EXIT_FAILURE;
		ret = run();
		flowd_hang_up(&flowd);
		flowd_disconnect(&flowd);
		journal_close(&flowd.journal);
		free(flowd.backlog);
	}
	if (ret >= 0)
		return 0;
	flowd_log("%s", flowd.err.text);
	return status;
}
