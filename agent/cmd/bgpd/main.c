// SPDX-License-Identifier: GPL-2.0
/* ler-bgpd: routes prefixes into the tunnels that BGP signals for them. */
#include <sys/param.h>

#include "agent/cmd/bgpd/base.h"
#include "agent/cmd/bgpd/fib.h"
#include "agent/cmd/bgpd/peer.h"
#include "agent/cmd/bgpd/show.h"
#include "agent/proto/bgp/origins.h"

#define CONFIG_FILE "/etc/ler/bgpd.conf"

static const char usage[] =
	"usage: ler-bgpd [--config FILE] [--check | --dry-run]\n"
	"       ler-bgpd --flush\n"
	"\n"
	"Learn routes from BGP peers, and send them through the tunnels they signal.\n"
	"\n"
	"  -c, --config FILE  by default " CONFIG_FILE "\n"
	"  --check            only read the configuration\n"
	"  --dry-run          choose tunnels for \"lerctl bgp show\", but install nothing\n"
	"  --flush            remove the routes and tunnels that a daemon has left\n";

static const char *path = CONFIG_FILE;
static bool check, dry_run, flush;

static const struct daemon_option options[] = {
	{ "config", 'c', .text = &path },
	{ "check", .flag = &check },
	{ "dry-run", .flag = &dry_run },
	{ "flush", .flag = &flush },
	{},
};

/* Sessions that it does not touch go on. The others keep their routes, as over a restart. */
static int reload(struct ler_error *err)
{
	bool changed[CONFIG_PEERS_MAX];
	struct config next;
	int ret = config_read(&next, path, err) ?: peers_listen(&next, err);

	if (ret) {
		config_free(&next);
		return ret;
	}
	for (size_t i = 0; i < CONFIG_PEERS_MAX; i++)
		changed[i] = !config_same_peer(&config, &next, i);
	fib_restart(changed, next.restart_time);
	peers_reconfigure(&next, changed);
	return 0;
}

static void serve(void)
{
	uint64_t due = 0, fib_due;

	peers_start();
	daemon_ready();
	while (daemon_wait(due == NEVER ? LOOP_NEVER : due * LER_NS_PER_MS)) {
		due = peers_advance();
		fib_due = fib_advance(false);
		due = MIN(due, fib_due);
	}
	peers_stop();
}

/* The socket also keeps a second daemon out, but no mere user may do that. */
static int open_view(struct ler_error *err)
{
	int ret = daemon_serve_view("ler-bgpd", show_view, err);

	if (ret != -EADDRINUSE)
		return ret;
	if (ler_view_is_served("ler-bgpd"))
		return ler_fail(
			err, ret,
			"another ler-bgpd is running in this network namespace");
	log_warn("%s", err->text);
	return 0;
}

static int run(struct ler_error *err)
{
	int ret = flush ? config_parse(NULL, err) :
			  config_read(&config, path, err);

	if (ret || check)
		return ret;
	ret = open_view(err);
	if (ret)
		return ret;
	fib_start(dry_run);
	if (flush) {
		fib_advance(true);
		return 0;
	}
	if (daemon_serve_view(BGP_ORIGINS_VIEW, show_origins, err))
		log_warn("%s", err->text);
	daemon_start(reload);
	ret = peers_listen(&config, err);
	if (!ret)
		serve();
	return ret;
}

int main(int argc, char **argv)
{
	static const struct daemon_command command = { "ler-bgpd", usage,
						       options };
	struct ler_error err = {};

	daemon_parse_options(&command, argc, argv);
	if (check + dry_run + flush > 1)
		daemon_bad_usage(
			"expected only one of --check, --dry-run and --flush");
	return daemon_status(run(&err), &err);
}
