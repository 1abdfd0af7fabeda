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
	&mpls_oam_mib, &pw_mib,	     NULL,
};

static const char usage[] =
	"usage: ler-snmpd [-x SOCKET] [--state FILE]\n"
	"       ler-snmpd --write-mibs DIR\n"
	"\n"
	"Serve ler's MIBs as an AgentX subagent of snmpd.\n"
	"\n"
	"  --state FILE      keeps nonVolatile rows; default " DEFAULT_STATE
	"\n" AGENT_USAGE;

static const struct option options[] = {
	{ "state", required_argument, NULL, 's' },
	AGENT_OPTIONS,
};

static const char *state = DEFAULT_STATE;

static int take_option(int option, const char *value)
{
	state = value;
	return 0;
}

static int serve(const struct agent *agent, const char *socket)
{
	int status;

	if (links_start() || state_start(state))
		return EXIT_FAILURE;
	status = agent_run(agent, socket);
	state_stop();
	return status;
}

int main(int argc, char **argv)
{
	static const struct agent agent = {
		.name = "ler-snmpd",
		.modules = modules,
		.caps_module = "LER-SNMPD-CAPS-MIB",
		.caps_name = "lerSnmpd",
		.caps_id = 1,
		.usage = usage,
		.options = options,
		.take_option = take_option,
		.serve = serve,
	};

	return agent_main(&agent, argc, argv);
}
