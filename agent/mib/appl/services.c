// SPDX-License-Identifier: GPL-2.0
/* The four tables that tie names, service instances and processes together. */
#include <string.h>

#include "agent/mib/appl/appl.h"

struct service_row {
	uint32_t index;
	char name[SERVICE_NAME_MAX + 1];
	uint8_t name_len;
	char match[TEXT_SIZE];
};

static int fetch(const void *from, struct mib_window *window)
{
	const struct service *service;

	for_each_from(service, &services, 0) {
		const struct service_config *config = &service->config;
		struct service_row row = { service->index };

		row.name_len = strlen(config->name);
		memcpy(row.name, config->name, row.name_len);
		format_text(row.match, sizeof(row.match), config->match,
			    strlen(config->match));
		if (service->has_run)
			mib_window_add(window, &row);
	}
	return 0;
}

#define NAME MIB_BYTES(struct service_row, name, name_len)
#define INDEX MIB_FIELD(struct service_row, index)

static const struct mib_column name_columns[] = {
	{ 0, "applSrvName", &mib_admin_string, MIB_INDEX, NAME },
	{ 0, "applSrvIndex", APPL_ID, MIB_INDEX, INDEX },
	{ 1, "applSrvInstQual", &mib_admin_string, MIB_READ,
	  MIB_STRING(struct service_row, match),
	  .descr = "The systemd unit, or the path of the executable." },
	{}
};

const struct mib_table appl_name_table = {
	.name = "applSrvNameToSrvInst",
	.parent = "applServiceGroup",
	.id = 1,
	.columns = name_columns,
	.row_size = sizeof(struct service_row),
	.fetch = fetch,
	.groups = MIB_BIT(APPL_MONITOR),
	.descr = "The configured services, by name. One appears with its first "
		 "process, and stays when the last has ended.",
};

static const struct mib_column instance_columns[] = {
	{ 0, "applSrvIndex", APPL_ID, MIB_INDEX, INDEX },
	{ 1, "applSrvName", &mib_admin_string, MIB_INDEX | MIB_READ, NAME,
	  .descr = "As the configuration has it. Instances may share one." },
	{}
};

const struct mib_table appl_instance_table = {
	.name = "applSrvInstToSrvName",
	.parent = "applServiceGroup",
	.id = 2,
	.columns = instance_columns,
	.row_size = sizeof(struct service_row),
	.fetch = fetch,
	.groups = MIB_BIT(APPL_MONITOR),
	.descr = "The same services, by number.",
};

static const struct mib_column member_columns[] = {
	{ 1, "applSrvIndex", APPL_ID, MIB_INDEX | MIB_READ,
	  MIB_FIELD(struct appl_process, service),
	  .descr = "Counts from 1 in the order of the configuration. A service "
		   "that is added later gets a number that none has had." },
	APPL_PID_INDEX,
	{}
};

const struct mib_table appl_member_table = {
	.name = "applSrvInstToRunApplElmt",
	.parent = "applServiceGroup",
	.id = 3,
	.columns = member_columns,
	.row_size = sizeof(struct appl_process),
	.fetch = appl_fetch_by_service,
	.groups = MIB_BIT(APPL_MONITOR),
	.descr = "The processes of each service. One that is down has no row.",
};

static const struct mib_column membership_columns[] = {
	APPL_PID_INDEX,
	{ 1, "applSrvInstance", APPL_ID, MIB_INDEX | MIB_READ,
	  MIB_FIELD(struct appl_process, service),
	  .descr = "The applSrvIndex of the first service that it matches." },
	{}
};

const struct mib_table appl_membership_table = {
	.name = "applRunApplElmtToSrvInst",
	.parent = "applServiceGroup",
	.id = 4,
	.columns = membership_columns,
	.row_size = sizeof(struct appl_process),
	.fetch = appl_fetch_processes,
	.groups = MIB_BIT(APPL_MONITOR),
	.descr = "The service of each process.",
};
