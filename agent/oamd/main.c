// SPDX-License-Identifier: GPL-2.0
/* ler-oamd: BFD for the maintenance points, and the LSP ping responder. */
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#include "agent/lib/text.h"
#include "agent/oamd/oamd.h"

#define EXIT_USAGE 2
/* Deadlines closer than this are served together. */
#define TICK_US 1000
#define IDLE_US 1000000

static const char usage[] =
	"usage: ler-oamd [--responder]\n"
	"\n"
	"Run BFD for the maintenance end points of this network namespace.\n"
	"\n"
	"  --responder    also answer LSP ping and traceroute\n"
	"  -h, --help\n"
	"  -V, --version\n";

LER_PRINTF(1, 0) static void log_line(const char *fmt, va_list args)
{
	char line[1024];

	vsnprintf(line, sizeof(line), fmt, args);
	fprintf(stderr, "ler-oamd: %s\n", line);
}

void oamd_log(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	log_line(fmt, args);
	va_end(args);
}

void oamd_die(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	log_line(fmt, args);
	va_end(args);
	_exit(EXIT_FAILURE);
}

uint64_t oamd_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

static int watch_signals(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		oamd_die("cannot wait for signals: %s", strerror(errno));
	return fd;
}

static void take_config(int fd)
{
	void *config;

	if (read(fd, &config, sizeof(config)) != sizeof(config))
		return;
	points_configure(config);
	oam_config_free(config);
	free(config);
}

static void serve(bool respond)
{
	enum {
		SIGNALS,
		CHANNEL,
		CONFIG
	};
	struct channel *channel = channel_open(false);
	struct pollfd fds[] = {
		[SIGNALS] = { watch_signals(), POLLIN },
		[CHANNEL] = { channel_fd(channel), POLLIN },
		[CONFIG] = { -1, POLLIN },
	};
	uint64_t due = 0;

	/* After the signals are blocked, which the thread inherits. */
	fds[CONFIG].fd = watch_start(respond);
	points_start(channel);

	while (!fds[SIGNALS].revents) {
		uint64_t now = oamd_now();
		uint64_t wait = due > now ? MIN(due - now, IDLE_US - 1) : 0;
		struct timespec timeout = {
			.tv_nsec = (long)MAX(wait, TICK_US) * 1000
		};

		if (ppoll(fds, ARRAY_SIZE(fds), &timeout, NULL) < 0 &&
		    errno != EINTR)
			oamd_die("cannot wait: %s", strerror(errno));
		if (fds[CONFIG].revents)
			take_config(fds[CONFIG].fd);
		due = points_advance();
	}
	points_stop();
	channel_close(channel);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "responder", no_argument, NULL, 'r' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	bool respond = false;
	int option;

	while ((option = getopt_long(argc, argv, "hV", options, NULL)) != -1) {
		switch (option) {
		case 'r':
			respond = true;
			break;
		case 'h':
			fputs(usage, stdout);
			return EXIT_SUCCESS;
		case 'V':
			puts("ler-oamd " LER_VERSION);
			return EXIT_SUCCESS;
		default:
			fputs(usage, stderr);
			return EXIT_USAGE;
		}
	}
	if (optind < argc) {
		oamd_log("unexpected argument %s; see --help",
			 LER_QUOTE(argv[optind], strlen(argv[optind])));
		return EXIT_USAGE;
	}
	serve(respond);
	return EXIT_SUCCESS;
}
