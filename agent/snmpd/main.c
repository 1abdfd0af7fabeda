// SPDX-License-Identifier: GPL-2.0
/* ler-snmpd: the AgentX subagent for the module's rules, paths and meter. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "agent/mib/ftn/ftn.h"
#include "agent/mib/kernel/links.h"
#include "agent/mib/kernel/state.h"
#include "agent/mib/lsr/lsr.h"
#include "agent/mib/meter/meter.h"
#include "agent/mib/oam/oam.h"
#include "agent/mib/pw/pw.h"
#include "agent/mib/te/te.h"
#include "agent/snmp/agent.h"

#define DEFAULT_STATE "/var/lib/ler/snmp.state"
#define EXIT_USAGE 2

static const struct mib_module *const modules[] = {
	&mpls_lsr_mib, &mpls_te_mib, &mpls_ftn_mib, &flow_meter_mib,
	&mpls_oam_mib, &pw_mib,	     NULL,
};

static const struct agent agent = {
	.name = "ler-snmpd",
	.modules = modules,
	.caps_module = "LER-SNMPD-CAPS-MIB",
	.caps_name = "lerSnmpd",
	.caps_id = 1,
};

static const char usage[] =
	"usage: ler-snmpd [-x SOCKET] [--state FILE]\n"
	"       ler-snmpd --write-mibs DIR\n"
	"\n"
	"Serve ler's MIBs as an AgentX subagent of snmpd.\n"
	"\n"
	"  -x SOCKET         where snmpd listens; default /var/agentx/master\n"
	"  --state FILE      keeps nonVolatile rows; default " DEFAULT_STATE
	"\n"
	"  --write-mibs DIR  write the served modules as SMIv2 files, and exit\n"
	"  -h, --help\n"
	"  -V, --version\n";

static int serve(const char *socket, const char *state)
{
	int status;

	if (links_start() || state_start(state))
		return EXIT_FAILURE;
	status = agent_run(&agent, socket);
	state_stop();
	return status;
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "state", required_argument, NULL, 's' },
		{ "write-mibs", required_argument, NULL, 'w' },
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{}
	};
	const char *socket = NULL, *state = DEFAULT_STATE, *mibs = NULL;
	int option;

	while ((option = getopt_long(argc, argv, "x:hV", options, NULL)) !=
	       -1) {
		switch (option) {
		case 'x':
			socket = optarg;
			break;
		case 's':
			state = optarg;
			break;
		case 'w':
			mibs = optarg;
			break;
		case 'h':
			fputs(usage, stdout);
			return EXIT_SUCCESS;
		case 'V':
			puts("ler-snmpd " LER_VERSION);
			return EXIT_SUCCESS;
		default:
			fputs(usage, stderr);
			return EXIT_USAGE;
		}
		if (!*optarg) {
			agent_log("a file name cannot be empty");
			return EXIT_USAGE;
		}
	}
	if (optind < argc) {
		agent_log("unexpected argument \"%s\"; see --help",
			  argv[optind]);
		return EXIT_USAGE;
	}
	return mibs ? agent_write_mibs(&agent, mibs) : serve(socket, state);
}
