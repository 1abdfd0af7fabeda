// SPDX-License-Identifier: GPL-2.0
/* ler-snmpd: the AgentX subagent for the module's rules, paths and meter. */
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

static const struct mib_module *const modules[] = {
	&mpls_lsr_mib, &mpls_te_mib, &mpls_ftn_mib, &flow_meter_mib,
	&mpls_oam_mib, &pw_mib,	     &ler_ftn_mib,  NULL,
};

static const char usage[] =
	"usage: ler-snmpd [-x SOCKET] [--state FILE] [-c FILE] [--check]\n"
	"       ler-snmpd --write-mibs DIR\n"
	"\n"
	"Serve ler's MIBs as an AgentX subagent of snmpd.\n"
	"\n"
	"  --state FILE      keeps nonVolatile rows; default " DEFAULT_STATE
	"\n" DAEMON_FILE_USAGE AGENT_USAGE;

static const char *state = DEFAULT_STATE;

static const struct daemon_option options[] = {
	{ "state", .text = &state },
	DAEMON_FILE_OPTIONS,
	AGENT_OPTIONS,
};

int main(int argc, char **argv)
{
	static const struct agent agent = {
		.command = { "ler-snmpd", usage, options },
		.modules = modules,
		.caps_module = "LER-SNMPD-CAPS-MIB",
		.caps_name = "lerSnmpd",
		.caps_id = 1,
	};
	int status;

	agent_parse_options(&agent, argc, argv);
	if (daemon_only_checks)
		return EXIT_SUCCESS;
	if (links_start() || state_start(state))
		return EXIT_FAILURE;
	status = agent_run(&agent);
	state_stop();
	return status;
}
