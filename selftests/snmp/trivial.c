// SPDX-License-Identifier: GPL-2.0
/*
 * usage: trivial-subagent SOCKET ROWS
 *
 * The least that a net-snmp subagent can do for a walk: it counts. The column is
 * 1.3.6.1.4.1.8072.9999.9999.1.1.1.1, as deep in the tree as those of ler.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>
#include <net-snmp/agent/net-snmp-agent-includes.h>

#define COLUMN_LEN 13

static oid instance[COLUMN_LEN + 1] = { 1,    3,    6, 1, 4, 1, 8072,
					9999, 9999, 1, 1, 1, 1 };
static unsigned long rows;

static int handle(netsnmp_mib_handler *handler,
		  netsnmp_handler_registration *registration,
		  netsnmp_agent_request_info *info,
		  netsnmp_request_info *request)
{
	for (; request && info->mode == MODE_GETNEXT; request = request->next) {
		netsnmp_variable_list *var = request->requestvb;
		oid last = var->name_length > COLUMN_LEN ?
				   var->name[COLUMN_LEN] :
				   0;

		if (last >= rows)
			continue;
		instance[COLUMN_LEN] = last + 1;
		snmp_set_var_objid(var, instance, COLUMN_LEN + 1);
		snmp_set_var_typed_integer(var, ASN_INTEGER, 1);
	}
	return SNMP_ERR_NOERROR;
}

int main(int argc, char **argv)
{
	if (argc != 3) {
		fputs("usage: trivial-subagent SOCKET ROWS\n", stderr);
		return 2;
	}
	rows = strtoul(argv[2], NULL, 10);
	netsnmp_enable_subagent();
	netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID,
			      NETSNMP_DS_AGENT_X_SOCKET, argv[1]);
	init_agent("trivial");
	netsnmp_register_handler(netsnmp_create_handler_registration(
		"trivial", handle, instance, COLUMN_LEN, HANDLER_CAN_RONLY));
	init_snmp("trivial");
	while (agent_check_and_process(1) >= 0)
		continue;
	return EXIT_FAILURE;
}
