// SPDX-License-Identifier: GPL-2.0
/* ler-appld: the AgentX subagent that watches and controls the router's daemons. */
#include <signal.h>
#include <stdlib.h>

#include "agent/mib/appl/appl.h"

static const struct mib_module *const modules[] = {
	&sysappl_mib,
	&application_mib,
	NULL,
};

static const char usage[] =
	"usage: ler-appld [-x SOCKET] [-c FILE] [--check]\n"
	"       ler-appld --write-mibs DIR\n"
	"\n"
	"Serve the Application MIB for the router's daemons, as a subagent of snmpd.\n"
	"\n"
	"  -c, --config FILE names the services; default " CONFIG_PATH "\n"
	"  --check           only check that file\n" AGENT_USAGE;

static const struct option options[] = {
	{ "config", required_argument, NULL, 'c' },
	{ "check", no_argument, NULL, 'k' },
	AGENT_OPTIONS,
};

static const char *config_path;
static bool only_check;

static int take_option(int option, const char *value)
{
	if (option == 'c')
		config_path = value;
	else
		only_check = true;
	return 0;
}

static int prepare(void)
{
	struct ler_error err = {};
	sigset_t hangup;

	/* Before the event loop notes which signals to wait with. */
	sigemptyset(&hangup);
	sigaddset(&hangup, SIGHUP);
	sigprocmask(SIG_BLOCK, &hangup, NULL);

	if (watch_configure(config_path, &err)) {
		agent_log("%s", err.text);
		return err.usage ? AGENT_EXIT_USAGE : EXIT_FAILURE;
	}
	return only_check ? EXIT_SUCCESS : AGENT_GO_ON;
}

int main(int argc, char **argv)
{
	static const struct agent agent = {
		.name = "ler-appld",
		.modules = modules,
		.caps_module = "LER-APPLD-CAPS-MIB",
		.caps_name = "lerAppld",
		.caps_id = 2,
		.usage = usage,
		.letters = "c:",
		.options = options,
		.take_option = take_option,
		.prepare = prepare,
		.serve = agent_run,
		.show = show_services,
	};

	return agent_main(&agent, argc, argv);
}
