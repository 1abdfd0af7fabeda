// SPDX-License-Identifier: GPL-2.0
/* The life of a subagent. */
#include "agent/snmp/agentx.h"

struct agent_options agent_options;

void agent_parse_options(const struct agent *agent, int argc, char **argv)
{
	daemon_parse_options(&agent->command, argc, argv);
	if (agent_options.mibs)
		exit(agent_write_mibs(agent, agent_options.mibs));
}

int agent_run(const struct agent *agent)
{
	const struct mib_module *const *module = agent->modules;
	int status = EXIT_FAILURE;

	daemon_start(agent->reload);
	for (size_t i = 0; agent->modules[i]; i++)
		if (!mib_register(agent->modules[i]))
			goto unregister;
	for (; *module; module++)
		if ((*module)->start && (*module)->start())
			goto stop;

	session_start(agent);
	daemon_ready();
	while (daemon_wait(LOOP_NEVER))
		continue;
	session_stop();
	status = EXIT_SUCCESS;
stop:
	while (module-- > agent->modules)
		if ((*module)->stop)
			(*module)->stop();
unregister:
	mib_unregister_all();
	return status;
}
