// SPDX-License-Identifier: GPL-2.0
/* ler-appld: the AgentX subagent that watches and controls the router's daemons. */
#include <stdlib.h>
#include <string.h>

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
	"  --check           only check that file\n"
	"  --defaults FILE   take options from FILE, if it exists\n" AGENT_USAGE;

static const char *config_path;
static bool only_check;

static const struct daemon_option options[] = {
	{ "config", 'c', .text = &config_path },
	{ "check", .flag = &only_check, .is_no_setting = true },
	DAEMON_DEFAULTS_OPTION,
	AGENT_OPTIONS,
};

int main(int argc, char **argv)
{
	static const struct agent agent = {
		.command = { "ler-appld", usage, options },
		.modules = modules,
		.caps_module = "LER-APPLD-CAPS-MIB",
		.caps_name = "lerAppld",
		.caps_id = 2,
		.reload = watch_reload,
	};
	/* A reload replaces the configuration. */
	static char socket[sizeof(watch_config.agentx)];
	struct ler_error err = {};
	int ret;

	agent_parse_options(&agent, argc, argv);
	ret = watch_configure(config_path, &err);
	if (ret || only_check)
		return daemon_status(ret, &err);
	if (!agent_options.socket && *watch_config.agentx) {
		memcpy(socket, watch_config.agentx, sizeof(socket));
		agent_options.socket = socket;
	}
	/* Managers are served even if somebody else holds lerctl's socket. */
	if (daemon_serve_view(agent.command.name, show_services, &err))
		log_warn("%s", err.text);
	return agent_run(&agent);
}
