// SPDX-License-Identifier: GPL-2.0
/*
 * mplsXCUp and mplsXCDown. Changes are gathered for a moment, so that rows which
 * are neighbours in the table and change together share a notification.
 */
#include <stdlib.h>

#include "agent/lib/codec.h"
#include "agent/lib/sorted.h"
#include "agent/mib/kernel/record.h"
#include "agent/mib/lsr/lsr.h"
#include "agent/snmp/agent.h"

#define GATHER_MS 100
#define GATHER_MAX 4096
#define OPER_STATUS 10

static int fetch_enable(const void *from, struct mib_window *window)
{
	return record_fetch_scalars(&lsr_notify_scalars,
				    RECORD_XC_NOTIFICATIONS, window);
}

static int write_enable(const struct mib_change *change)
{
	return record_write(change, RECORD_XC_NOTIFICATIONS);
}

struct settings {
	bool enabled;
};

static const struct mib_column columns[] = {
	{ 15, "mplsXCNotificationsEnable", &mib_truth_value, MIB_WRITE,
	  MIB_FIELD(struct settings, enabled), .defval = "false",
	  .descr = "Whether mplsXCUp and mplsXCDown are sent. It outlives "
		   "a reboot." },
	{}
};

const struct mib_table lsr_notify_scalars = {
	.parent = "mplsLsrObjects",
	.columns = columns,
	.row_size = sizeof(struct settings),
	.fetch = fetch_enable,
	.write = write_enable,
	.store = &kernel_store,
	.groups = MIB_BIT(LSR_XC_GROUP),
};

const struct mib_notification lsr_xc_up = {
	"mplsXCUp",
	"mplsLsrNotifications",
	1,
	&lsr_xc_table,
	{ OPER_STATUS, OPER_STATUS },
	.groups = MIB_BIT(LSR_NOTIFICATION_GROUP),
	.descr = "The two cross-connects named, and all between them, "
		 "have come up.",
};

const struct mib_notification lsr_xc_down = {
	"mplsXCDown",
	"mplsLsrNotifications",
	2,
	&lsr_xc_table,
	{ OPER_STATUS, OPER_STATUS },
	.groups = MIB_BIT(LSR_NOTIFICATION_GROUP),
	.descr = "The two cross-connects named, and all between them, "
		 "are no longer up.",
	.variation = "Sent, with the value down, for a change from "
		     "up to any other state.",
};

static int compare_xcs(const void *a, const void *b)
{
	return lsr_xc_key_compare(a, b);
}

static struct sorted gathered = { .compare = compare_xcs };
static bool started;

static bool continues(const struct xc *last, const struct xc *next)
{
	struct xc behind = *last;

	return last->row.oper == next->row.oper &&
	       !mib_successor(&lsr_xc_table, &behind) &&
	       !compare_xcs(&behind, next);
}

static void send_gathered(struct loop_timer *timer)
{
	const struct xc *first = NULL;

	for (size_t i = 0; i < gathered.count; i++) {
		const struct xc *xc = gathered.items[i];

		first = first ?: xc;
		if (i + 1 < gathered.count &&
		    continues(xc, gathered.items[i + 1]))
			continue;
		agent_notify_range(xc->row.oper == LER_OPER_UP ? &lsr_xc_up :
								 &lsr_xc_down,
				   first, xc);
		first = NULL;
	}
	sorted_clear(&gathered, free);
}

void lsr_notify_xc(const struct ler_xc_key *key, bool up)
{
	static struct loop_timer timer = { .fire = send_gathered };
	struct settings settings = {};
	struct xc *xc;

	if (!started ||
	    record_get_scalars(&lsr_notify_scalars, RECORD_XC_NOTIFICATIONS,
			       &settings) ||
	    !settings.enabled)
		return;
	xc = malloc(sizeof(*xc));
	if (!xc)
		return;
	*xc = (struct xc){ .row.key = *key,
			   .row.oper = up ? LER_OPER_UP : LER_OPER_DOWN };
	lsr_index_fill(&xc->row.key.in_segment);
	lsr_index_fill(&xc->row.key.out_segment);

	if (gathered.count == GATHER_MAX || sorted_find(&gathered, xc))
		send_gathered(&timer);
	if (!sorted_insert(&gathered, xc))
		free(xc);
	if (!timer.due)
		loop_timer_start(&timer, GATHER_MS);
}

static void on_event(const struct nlmsghdr *nlh)
{
	struct ler_xc_row xc;

	if (ler_msg_cmd(nlh) == LER_CMD_XC_STATE_NTF &&
	    !ler_row_parse(&ler_xc_type, ler_msg_attrs(nlh), &xc))
		lsr_notify_xc(&xc.key, xc.oper == LER_OPER_UP);
}

void lsr_notify_start(void)
{
	static struct kernel_listener listener = { .event = on_event };

	started = true;
	kernel_listen(&listener);
}
