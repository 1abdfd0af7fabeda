// SPDX-License-Identifier: GPL-2.0
/* The kernel tells of each change of a MEG's faults. A manager hears of up and down. */
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/mib/oam/oam.h"
#include "agent/snmp/agent.h"

const struct mib_notification oam_defect_notification = {
	.name = "mplsOamIdDefectCondition",
	.parent = "mplsOamIdNotifications",
	.id = 1,
	.table = &oam_meg_table,
	.columns = { OAM_MEG_NAME, OAM_ME_NAME, OAM_OPER_STATUS,
		     OAM_SUB_STATUS },
	.tables = { [1] = &oam_me_table },
	.groups = MIB_BIT(OAM_NOTIFICATION_GROUP),
	.descr = "Sent when a group goes up or down. It names the first ME "
		 "that is at fault, or else the first, or else the one that "
		 "the group has lost.",
};

/* By the MEG's number. An event gives the new state alone. */
static struct ler_dict was_up;

static bool exchange_state(const struct ler_meg_row *meg)
{
	bool *known = ler_dict_obtain(&was_up, &meg->id, sizeof(meg->id),
				      sizeof(*known));
	bool before = !known || *known;

	if (known)
		*known = !meg->faults;
	return before;
}

static bool note_state(const void *row, void *data)
{
	exchange_state(row);
	return true;
}

/* Now and then too, to be rid of the MEGs that were deleted. */
static void read_states(void)
{
	ler_dict_free(&was_up);
	kernel_scan(&ler_meg_type, NULL, 0, note_state, NULL);
}

static void notify(const struct oam_meg *meg)
{
	const struct ler_meg_row *event = &meg->row;
	struct ler_me_row me = { .key = { event->id, event->me, event->mp } };

	memcpy(me.name, event->me_name, sizeof(me.name));
	agent_notify_rows(&oam_defect_notification,
			  (const void *[]){ meg, &me, meg, meg });
}

static void on_event(const struct nlmsghdr *nlh)
{
	struct oam_meg meg = {};

	if (ler_msg_cmd(nlh) != LER_CMD_MEG_STATE_NTF ||
	    ler_row_parse(&ler_meg_type, ler_msg_attrs(nlh), &meg.row))
		return;
	mib_invalidate();
	/* One that never had an ME was never up, whatever had its number. */
	if ((exchange_state(&meg.row) || !meg.row.faults) && meg.row.me)
		notify(&meg);
	if (was_up.count > 2 * (size_t)LER_OAM_COUNT_MAX)
		read_states();
}

int oam_notify_start(void)
{
	static struct kernel_listener listener = { .reset = read_states,
						   .event = on_event };

	kernel_listen(&listener);
	return 0;
}
