// SPDX-License-Identifier: GPL-2.0
/* The notifications of tunnels, and the two scalars that govern them. */
#include "agent/lib/dict.h"
#include "agent/mib/kernel/record.h"
#include "agent/mib/te/te.h"
#include "agent/snmp/agent.h"

#define SLOT_NS 100000000ULL
#define SLOTS 11 /* together they cover any second that ends in the last */
#define FORGOTTEN_MAX 1024

struct settings {
	bool enabled;
	uint32_t max_rate;
};

static int fetch_enable(const void *from, struct mib_window *window)
{
	return record_fetch_scalars(&te_enable_scalars,
				    RECORD_TUNNEL_NOTIFICATIONS, window);
}

static int write_enable(const struct mib_change *change)
{
	return record_write(change, RECORD_TUNNEL_NOTIFICATIONS);
}

static const struct mib_column enable_columns[] = {
	{ 11, "mplsTunnelNotificationEnable", &mib_truth_value, MIB_WRITE,
	  MIB_FIELD(struct settings, enabled), .defval = "false",
	  .descr = "Whether this module's notifications are sent. It "
		   "outlives a reboot." },
	{}
};

const struct mib_table te_enable_scalars = {
	.parent = "mplsTeObjects",
	.columns = enable_columns,
	.row_size = sizeof(struct settings),
	.fetch = fetch_enable,
	.write = write_enable,
	.store = &kernel_store,
	.groups = MIB_BIT(TE_TUNNEL_GROUP),
};

static int fetch_rate(const void *from, struct mib_window *window)
{
	return record_fetch_scalars(&te_rate_scalars, RECORD_TUNNEL_RATE,
				    window);
}

static int write_rate(const struct mib_change *change)
{
	return record_write(change, RECORD_TUNNEL_RATE);
}

static const struct mib_column rate_columns[] = {
	{ 5, "mplsTunnelNotificationMaxRate", &mib_uint32, MIB_WRITE,
	  MIB_FIELD(struct settings, max_rate), .defval = "0",
	  .descr = "The most notifications of this module in any second, "
		   "or 0 for no limit. Those beyond it are dropped. It "
		   "outlives a reboot." },
	{}
};

const struct mib_table te_rate_scalars = {
	.parent = "mplsTeScalars",
	.columns = rate_columns,
	.row_size = sizeof(struct settings),
	.fetch = fetch_rate,
	.write = write_rate,
	.store = &kernel_store,
	.groups = MIB_BIT(TE_SCALAR_GROUP),
};

#define NOTIFICATION(label, number)                             \
	label, "mplsTeNotifications", number, &te_tunnel_table, \
		{ TE_ADMIN_STATUS, TE_OPER_STATUS },            \
		.groups = MIB_BIT(TE_NOTIFICATION_GROUP)

static const struct mib_notification tunnel_up = {
	NOTIFICATION("mplsTunnelUp", 1),
	.descr = "The tunnel has come up.",
	.variation = "Sent for a change to up from any other state.",
};

static const struct mib_notification tunnel_down = {
	NOTIFICATION("mplsTunnelDown", 2),
	.descr = "The tunnel is no longer up.",
	.variation = "Sent for a change from up to any other state, "
		     "which it carries.",
};

static const struct mib_notification tunnel_rerouted = {
	NOTIFICATION("mplsTunnelRerouted", 3),
	.descr = "The tunnel has stayed up, and moved onto its path's "
		 "backup or off it.",
};

static const struct mib_notification tunnel_reoptimized = {
	NOTIFICATION("mplsTunnelReoptimized", 4),
	.absent = true,
	.descr = "Never sent, since no route is computed.",
};

const struct mib_notification *const te_notifications[] = {
	&tunnel_up, &tunnel_down, &tunnel_rerouted, &tunnel_reoptimized, NULL,
};

static bool within_rate(uint32_t max_rate)
{
	static struct {
		uint64_t number;
		uint32_t sent;
	} slots[SLOTS];
	uint64_t now = ler_now() / SLOT_NS, sent = 0;

	if (slots[now % SLOTS].number != now) {
		slots[now % SLOTS].number = now;
		slots[now % SLOTS].sent = 0;
	}
	for (int i = 0; i < SLOTS; i++)
		if (now - slots[i].number < SLOTS)
			sent += slots[i].sent;
	if (max_rate && sent >= max_rate)
		return false;
	slots[now % SLOTS].sent++;
	return true;
}

enum state {
	NOT_UP,
	ON_PATH,
	ON_BACKUP,
};

/* By tunnel key. An event gives the new state alone. */
static struct ler_dict states;
static size_t states_limit;

static uint8_t exchange_state(const struct ler_tunnel_row *tunnel, uint8_t *now)
{
	uint8_t *known = ler_dict_obtain(&states, &tunnel->key,
					 sizeof(tunnel->key), sizeof(*known));
	uint8_t before = known ? *known : NOT_UP;

	*now = tunnel->oper != LER_OPER_UP ? NOT_UP :
	       tunnel->on_backup	   ? ON_BACKUP :
					     ON_PATH;
	if (known)
		*known = *now;
	return before;
}

static bool note_state(const void *row, void *data)
{
	uint8_t now;

	exchange_state(row, &now);
	return true;
}

/* Now and then too, to be rid of the tunnels that were deleted. */
static void read_states(void)
{
	ler_dict_free(&states);
	kernel_scan(&ler_tunnel_type, NULL, 0, note_state, NULL);
	states_limit = 2 * states.count + FORGOTTEN_MAX;
}

static void on_event(const struct nlmsghdr *nlh)
{
	struct settings settings = {};
	struct tunnel tunnel;
	uint8_t before, now;

	if (ler_msg_cmd(nlh) != LER_CMD_TUNNEL_STATE_NTF ||
	    ler_row_parse(&ler_tunnel_type, ler_msg_attrs(nlh), &tunnel.row))
		return;
	before = exchange_state(&tunnel.row, &now);
	if (states.count > states_limit)
		read_states();

	if (record_get_scalars(&te_enable_scalars, RECORD_TUNNEL_NOTIFICATIONS,
			       &settings) ||
	    !settings.enabled ||
	    record_get_scalars(&te_rate_scalars, RECORD_TUNNEL_RATE,
			       &settings) ||
	    !within_rate(settings.max_rate))
		return;
	if (now == NOT_UP)
		agent_notify(&tunnel_down, &tunnel);
	else if (before == NOT_UP || before == now)
		agent_notify(&tunnel_up, &tunnel);
	else
		agent_notify(&tunnel_rerouted, &tunnel);
}

int te_notify_start(void)
{
	static struct kernel_listener listener = { .reset = read_states,
						   .event = on_event };

	kernel_listen(&listener);
	return 0;
}
