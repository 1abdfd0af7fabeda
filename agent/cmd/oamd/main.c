// SPDX-License-Identifier: GPL-2.0
/* ler-oamd: BFD for the maintenance points, and the LSP ping responder. */
#include <sys/param.h>

#include "agent/cmd/oamd/oamd.h"
#include "agent/proto/oam/session.h"
#include "agent/runtime/daemon.h"

/* Deadlines closer than this are served together. */
#define TICK_US 1000

static const char usage[] =
	"usage: ler-oamd [--responder] [-c FILE] [--check]\n"
	"\n"
	"Run BFD for the maintenance end points of this network namespace.\n"
	"\n"
	"  --responder       also answer LSP ping and traceroute\n" DAEMON_FILE_USAGE;

static int configs;

static void take_config(void *unused)
{
	void *config;

	if (read(configs, &config, sizeof(config)) != sizeof(config))
		return;
	points_configure(config);
	oam_config_free(config);
	free(config);
}

static uint64_t advance(void)
{
	uint64_t due = points_advance();

	if (due == BFD_NEVER)
		return LOOP_NEVER;
	return MAX(due, oamd_now() + TICK_US) * LER_NS_PER_US;
}

int main(int argc, char **argv)
{
	static bool respond;
	static const struct daemon_option options[] = {
		{ "responder", .flag = &respond },
		DAEMON_FILE_OPTIONS,
		{},
	};
	static const struct daemon_command command = { "ler-oamd", usage,
						       options };
	struct channel *channel;
	uint64_t due = 0;

	daemon_parse_options(&command, argc, argv);
	if (daemon_only_checks)
		return EXIT_SUCCESS;
	channel = channel_open(false);
	loop_be_precise();
	daemon_start(NULL);
	configs = watch_start(respond);
	loop_watch(configs, take_config, NULL);
	loop_watch(channel_fd(channel), NULL, NULL);
	points_start(channel);

	daemon_ready();
	while (daemon_wait(due))
		due = advance();
	points_stop();
	channel_close(channel);
	return EXIT_SUCCESS;
}
