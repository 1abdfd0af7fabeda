// SPDX-License-Identifier: GPL-2.0
/* The command line that all AgentX daemons share. */
#include <stdlib.h>
#include <string.h>

#include "agent/snmp/agent.h"

static void answer_lerctl(void *view)
{
	ler_view_serve(view);
}

static int serve(const struct agent *agent, const char *socket)
{
	struct ler_view *view = NULL;
	struct ler_error err;
	int status;

	status = agent->prepare ? agent->prepare() : AGENT_GO_ON;
	if (status != AGENT_GO_ON)
		return status;

	/* Managers are served even if somebody else holds lerctl's socket. */
	if (agent->show &&
	    ler_view_open(&view, agent->name, agent->show, NULL, &err))
		agent_log("%s", err.text);
	if (view)
		agent_watch(ler_view_fd(view), answer_lerctl, view);
	status = agent->serve(agent, socket);
	if (view)
		agent_unwatch(ler_view_fd(view));
	ler_view_close(view);
	return status;
}

int agent_main(const struct agent *agent, int argc, char **argv)
{
	const char *socket = NULL, *mibs = NULL;
	char letters[64];
	int option;

	snprintf(letters, sizeof(letters), "x:hV%s", agent->letters ?: "");
	while ((option = getopt_long(argc, argv, letters, agent->options,
				     NULL)) != -1) {
		if (optarg && !*optarg) {
			agent_log("the value of an option cannot be empty");
			return AGENT_EXIT_USAGE;
		}
		switch (option) {
		case 'x':
			socket = optarg;
			break;
		case AGENT_OPTION_WRITE_MIBS:
			mibs = optarg;
			break;
		case 'h':
			fputs(agent->usage, stdout);
			return EXIT_SUCCESS;
		case 'V':
			printf("%s " LER_VERSION "\n", agent->name);
			return EXIT_SUCCESS;
		case '?':
			fputs(agent->usage, stderr);
			return AGENT_EXIT_USAGE;
		default:
			if (agent->take_option(option, optarg))
				return AGENT_EXIT_USAGE;
		}
	}
	if (optind < argc) {
		agent_log("unexpected argument %s; see --help",
			  LER_QUOTE(argv[optind], strlen(argv[optind])));
		return AGENT_EXIT_USAGE;
	}
	return mibs ? agent_write_mibs(agent, mibs) : serve(agent, socket);
}
