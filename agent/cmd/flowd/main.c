// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

#include "agent/cmd/flowd/flowd.h"
#include "agent/cmd/flowd/origins.h"
#include "agent/runtime/daemon.h"

#define SECONDS_MAX 86400
#define REFUSAL_SECONDS_MAX 60
#define MTU_MIN 576
#define MTU_MAX 9000
#define COLLECTORS_MAX 8

/* In this time a Linux router earns all the ICMP errors that it can save up. */
#define UDP_RETRY_SECONDS 5

static const char usage[] =
	"Usage: ler-flowd [OPTION]... [udp://|tcp://|netflow9://]HOST[:PORT]\n"
	"       ler-flowd --config FILE [--check]\n"
	"Export the meter's flows to IPFIX collectors, by default on UDP port 4739.\n"
	"netflow9:// is NetFlow version 9, by default on UDP port 2055.\n"
	"\n"
	"  --collector URL           as the last argument, but repeatable\n"
	"  --ruleset NAME            export this one; repeatable (all that run)\n"
	"  --biflow                  one RFC 5103 record a flow, not one each way\n"
	"  --active-timeout SECS     export a busy flow at least this often (60)\n"
	"  --idle-timeout SECS       export a flow after this much silence (15)\n"
	"  --template-interval SECS  repeat templates over UDP this often (30)\n"
	"  --reader-timeout SECS     how long flows wait for a restart; 0: ever (3600)\n"
	"  --retry SECS              first wait after a fault (UDP 5, TCP active timeout)\n"
	"  --refusal-time SECS       how long an ICMP error may take, over UDP (4)\n"
	"  --tcp-timeout SECS        give up a connection that is stalled this long (30)\n"
	"  --source ADDRESS          send from this address\n"
	"  --vrf NAME                send in this VRF\n"
	"  --mtu OCTETS              the largest UDP packet, if the path allows (1400)\n"
	"  --rate N                  datagrams a second at most; 0: any (2000)\n"
	"  --domain N                add N to a rule set's number for its domain (0)\n"
	"  --enterprise NUMBER       export ler's own attributes under this number\n"
	"  --name NAME               what to resume as (the collector's URL)\n"
	"  --journal DIRECTORY       where to note what was sent (/run/ler-flowd)\n"
	"  --once                    export all that is new, and exit\n"
	"\n" DAEMON_FILE_USAGE;

/* What all collectors have in common. */
static struct flowd_config config = { .active_timeout = 60,
				      .idle_timeout = 15,
				      .template_interval = 30,
				      .reader_timeout = 3600 };
static struct delivery_config timing = { .refusal_time = 4, .tcp_timeout = 30 };
static struct collector path = { .mtu = 1400, .rate = 2000 };
static const char *name, *directory = "/run/ler-flowd";

static struct exporter {
	struct flowd flowd;
	pthread_t thread;
	int ret;
} exporters[COLLECTORS_MAX], *end = exporters;
static int stop_fd;

static int add_ruleset(struct ler_words *words)
{
	if (config.ruleset_count == ARRAY_SIZE(config.ruleset))
		return ler_words_fail(words, "there are at most %d rule sets",
				      LER_RULESET_ID_MAX);
	return ler_words_string(words, "a rule set",
				&config.ruleset[config.ruleset_count++]);
}

static int add_collector(struct ler_words *words)
{
	struct collector collector = {};
	struct ler_error err = {};
	const char *url;

	/* A stray word must not become a host that is sent every flow. */
	if (end > exporters && !words->file && *words->keyword != '-')
		return ler_words_expected(
			words, "one collector, or --collector before each");
	if (end == exporters + COLLECTORS_MAX)
		return ler_words_fail(words, "there are at most %d collectors",
				      COLLECTORS_MAX);
	if (ler_words_string(words, "a collector", &url))
		return -EINVAL;
	if (collector_parse(&collector, url, &err))
		return ler_words_fail(words, "%s", err.text);
	for (struct exporter *other = exporters; other < end; other++)
		if (!strcmp(other->flowd.delivery.collector.url, collector.url))
			return ler_words_fail(words,
					      "collector %s is named twice",
					      collector.url);
	end++->flowd.delivery.collector = collector;
	return 0;
}

static const struct daemon_option options[] = {
	{ "collector", .take = add_collector, .is_operand = true },
	{ "ruleset", .take = add_ruleset },
	{ "biflow", .flag = &config.biflow },
	{ "active-timeout", .number = &config.active_timeout, 1, SECONDS_MAX },
	{ "idle-timeout", .number = &config.idle_timeout, 1, SECONDS_MAX },
	{ "template-interval", .number = &config.template_interval, 1,
	  SECONDS_MAX },
	{ "reader-timeout", .number = &config.reader_timeout, 0, INT32_MAX },
	{ "retry", .number = &timing.retry, 1, SECONDS_MAX },
	{ "refusal-time", .number = &timing.refusal_time, 0,
	  REFUSAL_SECONDS_MAX },
	{ "tcp-timeout", .number = &timing.tcp_timeout, 1, SECONDS_MAX },
	{ "vrf", .text = &path.vrf },
	{ "source", .text = &path.source },
	{ "mtu", .number = &path.mtu, MTU_MIN, MTU_MAX },
	{ "rate", .number = &path.rate, 0, UINT32_MAX },
	{ "domain", .number = &config.domain, 0,
	  UINT32_MAX - LER_RULESET_ID_MAX },
	{ "enterprise", .number = &config.enterprise, 1, UINT32_MAX },
	{ "name", .text = &name, .may_be_empty = true },
	{ "journal", .text = &directory },
	{ "once", .flag = &config.once, .is_no_setting = true },
	DAEMON_FILE_OPTIONS,
	{},
};

/* The first collector has --name to itself, so it keeps it as others are added. */
static void name_owner(struct flowd *flowd, bool is_first)
{
	const char *url = flowd->delivery.collector.url;
	bool has_url = !name || !is_first;

	if (snprintf(flowd->config.owner, sizeof(config.owner),
		     FLOWD_OWNER_PREFIX "%s%s%s", name ?: "",
		     name && has_url ? " " : "",
		     has_url ? url : "") >= sizeof(config.owner))
		daemon_bad_usage("expected a --name of at most %zu bytes%s",
				 sizeof(config.owner) -
					 sizeof(FLOWD_OWNER_PREFIX),
				 is_first ? "" : ", with a collector's URL");
}

static void configure(struct flowd *flowd, bool is_first)
{
	struct delivery *delivery = &flowd->delivery;
	struct collector *collector = &delivery->collector;

	flowd->config = config;
	name_owner(flowd, is_first);
	/* NetFlow has no room for an enterprise's elements. */
	if (collector->netflow9) {
		flowd->config.biflow = false;
		flowd->config.enterprise = 0;
	}
	collector->source = path.source;
	collector->vrf = path.vrf;
	collector->mtu = path.mtu;
	collector->rate = path.rate;

	/* By default that is the minute of RFC 7011, section 10.4.4. */
	delivery->config = timing;
	if (!timing.retry)
		delivery->config.retry = collector->tcp ?
						 config.active_timeout :
						 UDP_RETRY_SECONDS;
}

static void *work(void *arg)
{
	struct exporter *exporter = arg;

	if (!config.once)
		flowd_serve(&exporter->flowd, stop_fd);
	exporter->ret = flowd_finish(&exporter->flowd);
	return NULL;
}

static void start(struct exporter *exporter)
{
	int code;

	if (!config.once)
		log_info("exporting to %s",
			 exporter->flowd.delivery.collector.url);
	code = pthread_create(&exporter->thread, NULL, work, exporter);
	if (code)
		log_fatal("cannot start a thread: %s", strerror(code));
}

static int run(void)
{
	int status = EXIT_SUCCESS;

	if (!config.once) {
		daemon_start(NULL);
		daemon_on_signal(SIGHUP, daemon_stop);
		stop_fd = eventfd(0, EFD_CLOEXEC);
		if (stop_fd < 0)
			log_fatal("cannot wait for events: %m");
	}
	for (struct exporter *at = exporters; at < end; at++) {
		at->ret = flowd_open(&at->flowd, directory);
		if (at->ret)
			return daemon_status(at->ret, &at->flowd.err);
	}
	origins_start();
	for (struct exporter *at = exporters; at < end; at++)
		start(at);
	if (!config.once) {
		daemon_ready();
		while (daemon_wait(LOOP_NEVER))
			;
		eventfd_write(stop_fd, 1);
	}
	for (struct exporter *at = exporters; at < end; at++) {
		pthread_join(at->thread, NULL);
		status = daemon_status(at->ret, &at->flowd.err) ?: status;
	}
	/* A daemon's last export can fail without loss: the next takes over. */
	return config.once ? status : EXIT_SUCCESS;
}

int main(int argc, char *argv[])
{
	static const struct daemon_command command = { "ler-flowd", usage,
						       options };
	int status;

	daemon_parse_options(&command, argc, argv);
	if (end == exporters)
		daemon_bad_usage(
			"expected one collector, such as udp://192.0.2.9:4739; see --help");
	if (path.vrf && strlen(path.vrf) > LER_IFNAME_LEN_MAX)
		daemon_bad_usage("expected a --vrf of at most %d bytes",
				 LER_IFNAME_LEN_MAX);
	for (struct exporter *at = exporters; at < end; at++)
		configure(&at->flowd, at == exporters);
	if (daemon_only_checks)
		return EXIT_SUCCESS;

	status = run();
	for (struct exporter *at = exporters; at < end; at++)
		flowd_close(&at->flowd);
	return status;
}
