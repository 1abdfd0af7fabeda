// SPDX-License-Identifier: GPL-2.0
/* ler-bgpd: routes prefixes into the tunnels that BGP signals for them. */
#include <getopt.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>

#include "agent/bgpd/base.h"
#include "agent/bgpd/fib.h"
#include "agent/bgpd/peer.h"
#include "agent/bgpd/show.h"

#define EXIT_USAGE 2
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
	"  --flush            remove the routes and tunnels that a daemon has left\n"
	"  -h, --help\n"
	"  -V, --version\n";

enum mode {
	RUN,
	CHECK,
	DRY_RUN,
	FLUSH,
};

enum {
	SIGNALS,
	VIEW,
	FIB,
	PEERS = FIB + FIB_FDS,
};

static int watch_signals(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	signal(SIGPIPE, SIG_IGN);
	fd = sigprocmask(SIG_BLOCK, &signals, NULL) ?:
		     signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		bgpd_die("cannot wait for signals: %s", strerror(errno));
	return fd;
}

static void serve(struct ler_view *view, struct pollfd *fds)
{
	uint64_t due = 0;

	fds[SIGNALS] = (struct pollfd){ watch_signals(), POLLIN };
	fds[VIEW] = (struct pollfd){ view ? ler_view_fd(view) : -1, POLLIN };
	peers_start();
	for (;;) {
		size_t count = PEERS + peers_poll(fds + PEERS);
		uint64_t now = bgpd_now(), fib_due;

		if (poll(fds, count, due > now ? MIN(due - now, INT_MAX) : 0) <
			    0 &&
		    errno != EINTR)
			bgpd_die("cannot wait: %s", strerror(errno));
		if (fds[SIGNALS].revents)
			break;
		fib_read_events(fds + FIB);
		due = peers_advance(fds + PEERS);
		fib_due = fib_advance(false);
		due = MIN(due, fib_due);
		if (fds[VIEW].revents) {
			ler_view_serve(view);
			due = 0;
		}
	}
	peers_stop();
}

static int load(const char *path, struct ler_error *err)
{
	struct ler_text text = { 0 };
	int ret = ler_text_read(&text, path, err) ?: config_parse(&text, err);

	ler_text_free(&text);
	return ret;
}

/* The socket also keeps a second daemon out, but no mere user may do that. */
static int open_view(struct ler_view **view, struct ler_error *err)
{
	int ret = ler_view_open(view, "ler-bgpd", show_view, NULL, err);

	if (ret != -EADDRINUSE)
		return ret;
	if (ler_view_is_served("ler-bgpd"))
		return ler_fail(
			err, ret,
			"another ler-bgpd is running in this network namespace");
	bgpd_log("%s", err->text);
	return 0;
}

static int run(enum mode mode, const char *path)
{
	struct pollfd fds[PEERS + PEERS_FDS_MAX];
	struct ler_view *view = NULL;
	struct ler_error err = { 0 };
	int ret = mode == FLUSH ? config_parse(NULL, &err) : load(path, &err);

	if (!ret && mode != CHECK)
		ret = open_view(&view, &err);
	if (ret) {
		bgpd_log("%s", err.text);
		return err.usage ? EXIT_USAGE : EXIT_FAILURE;
	}
	if (mode == CHECK)
		return EXIT_SUCCESS;
	fib_start(mode == DRY_RUN, fds + FIB);
	if (mode == FLUSH)
		fib_advance(true);
	else
		serve(view, fds);
	ler_view_close(view);
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config", required_argument, NULL, 'c' },
		{ "check", no_argument, NULL, CHECK },
		{ "dry-run", no_argument, NULL, DRY_RUN },
		{ "flush", no_argument, NULL, FLUSH },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	const char *path = CONFIG_FILE;
	enum mode mode = RUN;
	int option;

	while ((option = getopt_long(argc, argv, "c:hV", options, NULL)) !=
	       -1) {
		switch (option) {
		case 'c':
			path = optarg;
			break;
		case CHECK:
		case DRY_RUN:
		case FLUSH:
			if (mode != RUN) {
				bgpd_log(
					"expected only one of --check, --dry-run and --flush");
				return EXIT_USAGE;
			}
			mode = option;
			break;
		case 'h':
			fputs(usage, stdout);
			return EXIT_SUCCESS;
		case 'V':
			puts("ler-bgpd " LER_VERSION);
			return EXIT_SUCCESS;
		default:
			fputs(usage, stderr);
			return EXIT_USAGE;
		}
	}
	if (optind < argc) {
		bgpd_log("unexpected argument %s; see --help",
			 LER_QUOTE(argv[optind], strlen(argv[optind])));
		return EXIT_USAGE;
	}
	return run(mode, path);
}
