// SPDX-License-Identifier: GPL-2.0
/* The meter's settings, and flowInterfaceTable. */
#include <string.h>

#include "agent/mib/kernel/links.h"
#include "agent/mib/meter/meter.h"

enum {
	FLOOD_MODE = 9
};

struct settings {
	struct ler_meter_row meter;
	bool flood_mode;
};

static int fetch_settings(const void *from, struct mib_window *window)
{
	struct settings row = {};
	int ret = kernel_get(&ler_meter_type, &row.meter);

	row.flood_mode = row.meter.flood_mode == 1;
	if (!ret)
		mib_window_add(window, &row);
	return ret;
}

static int write_settings(const struct mib_change *change)
{
	const struct settings *row = change->row;
	struct ler_meter_row *settings;
	int error = meter_settings(&settings);

	settings->flood_mark = row->meter.flood_mark;
	settings->inactivity = row->meter.inactivity;
	if (change->given & MIB_BIT(FLOOD_MODE))
		settings->flood_mode = row->flood_mode;
	return error;
}

#define SETTING(member) MIB_FIELD(struct settings, member)

static const struct mib_column scalars[] = {
	{ 5, "flowFloodMark", METER_PERCENT, MIB_WRITE,
	  SETTING(meter.flood_mark), .defval = "95",
	  .descr =
		  "The percentage of flowMaxFlows beyond which only standby rule sets make new flows. 0 and 100 turn the mark off." },
	{ 6, "flowInactivityTimeout", &mib_int32, MIB_WRITE,
	  SETTING(meter.inactivity), .accepts = METER_NOT_NEGATIVE,
	  .defval = "600",
	  .descr =
		  "After so many seconds without a packet a flow is idle, and goes once its readers have it." },
	{ 7, "flowActiveFlows", &mib_int32, MIB_READ, SETTING(meter.flows),
	  .descr = "How many flows the table holds, idle ones included." },
	{ 8, "flowMaxFlows", &mib_int32, MIB_READ, SETTING(meter.max_flows),
	  .descr = "How many it can hold. lerctl changes this." },
	{ FLOOD_MODE, "flowFloodMode", &mib_truth_value, MIB_WRITE,
	  SETTING(flood_mode),
	  .descr =
		  "Becomes true at the flood mark, and stays so until a manager writes false." },
	{}
};

const struct mib_table meter_scalars = {
	.parent = "flowControl",
	.columns = scalars,
	.row_size = sizeof(struct settings),
	.fetch = fetch_settings,
	.write = write_settings,
	.store = &meter_store,
	.groups = METER_CONTROL_GROUPS,
};

/* Every interface has a row here, whether or not the meter lists it. */
struct interface {
	uint32_t ifindex;
	struct ler_meter_if_row config;
	uint64_t lost;
	bool listed;
	uint8_t unlisted; /* the meter's setting, */
	bool unlisted_metered; /* and its effect */
};

/* The meter's settings, and what it lost while the interface was unlisted. */
static int read_unlisted(struct ler_client *client, struct interface *row)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_METER_GET);
	const struct nlattr *tb[__LER_A_METER_COUNT];
	struct ler_attrs reply;
	int ret;

	mnl_attr_put_u32(nlh, LER_A_METER_IFINDEX, row->ifindex);
	ret = ler_query(client, nlh, &reply, NULL);
	if (ret)
		return ret;
	ler_attrs_index(reply, tb, __LER_A_METER_LAST);
	row->lost = ler_attr_uint(tb[LER_A_METER_UNLISTED_LOST]);
	row->unlisted = ler_attr_uint(tb[LER_A_METER_UNLISTED]);
	row->unlisted_metered = tb[LER_A_METER_UNLISTED_METERED];
	return 0;
}

static bool is_listed(const char *name)
{
	struct ler_meter_if_row row;

	ler_row_init(&ler_meter_if_type, &row);
	snprintf(row.name, sizeof(row.name), "%s", name);
	return !kernel_get(&ler_meter_if_type, &row);
}

static int read_interface(struct interface *row, const struct link *link)
{
	int ret;

	*row = (struct interface){ .ifindex = link->ifindex };
	ret = kernel_client() ? read_unlisted(kernel_client(), row) : -ENODEV;
	if (ret)
		return ret;
	ler_row_init(&ler_meter_if_type, &row->config);
	snprintf(row->config.name, sizeof(row->config.name), "%s",
		 link_name_in_use(link, is_listed));
	row->config.sample = row->unlisted_metered;

	ret = kernel_get(&ler_meter_if_type, &row->config);
	row->listed = !ret;
	row->lost += row->config.lost;
	return ret == -ENOENT ? 0 : ret;
}

static int fetch_interfaces(const void *from, struct mib_window *window)
{
	const struct link *link =
		link_from(((const struct interface *)from)->ifindex);
	int ret = 0;

	for (; link && !ret; link = link_from(link->ifindex + 1)) {
		struct interface row;

		ret = read_interface(&row, link);
		if (!ret && !mib_window_add(window, &row))
			break;
	}
	return ret;
}

/*
 * By default, unlisted interfaces are metered just while no listed one is. A
 * manager that writes one row expects the others to stay as they read.
 */
static int keep_unlisted(const struct interface *row, bool undoing)
{
	struct ler_meter_row *settings;
	int error;

	if (row->unlisted != LER_UNLISTED_AUTO ||
	    (!undoing && row->unlisted_metered == !row->config.sample))
		return MIB_OK;
	error = meter_settings(&settings);
	if (undoing)
		settings->unlisted = LER_UNLISTED_AUTO;
	else if (row->unlisted_metered)
		settings->unlisted = LER_UNLISTED_METERED;
	else
		settings->unlisted = LER_UNLISTED_IGNORED;
	return error;
}

static int write_interface(const struct mib_change *change)
{
	const struct interface *row = change->row;
	enum ler_verb verb = change->undoing ? LER_VERB_DEL : LER_VERB_ADD;

	return keep_unlisted(row, change->undoing) ?:
		       meter_queue(change, &ler_meter_if_type,
				   row->listed ? LER_VERB_SET : verb,
				   &row->config);
}

static const struct mib_column interface_columns[] = {
	{ 0, "ifIndex", &mib_ifindex, MIB_INDEX,
	  MIB_FIELD(struct interface, ifindex), .module = "IF-MIB" },
	{ 1, "flowInterfaceSampleRate", &mib_int32, MIB_WRITE,
	  MIB_FIELD(struct interface, config.sample), .accepts = "0..65535",
	  .defval = "1",
	  .descr =
		  "One packet in so many is metered, chosen at random. 0 leaves the interface out.",
	  .variation = "At most 65535." },
	{ 2, "flowInterfaceLostPackets", &mib_counter32, MIB_READ,
	  MIB_FIELD(struct interface, lost),
	  .descr =
		  "Packets of the interface that should have been counted in a flow and were not." },
	{}
};

const struct mib_table meter_interface_table = {
	.name = "flowInterface",
	.parent = "flowControl",
	.id = 2,
	.columns = interface_columns,
	.row_size = sizeof(struct interface),
	.fetch = fetch_interfaces,
	.write = write_interface,
	.store = &meter_store,
	.descr = "How each network interface is metered.",
	.groups = METER_CONTROL_GROUPS,
};
