// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/lerctl.h"

/* clang-format off */
const struct ctl_object *const ctl_objects[] = {
	&ctl_lsp,
	&ctl_out_segment,
	&ctl_label,
	&ctl_xc,
	&ctl_tunnel,
	&ctl_encap,
	&ctl_prefix_set,
	&ctl_ftn,
	&ctl_fastpath,
	&ctl_transit,
	&ctl_in_segment,
	&ctl_meter,
	&ctl_subscriber,
	&ctl_flow,
	&ctl_pw,
	&ctl_meg,
	&ctl_me,
	&ctl_hpr,
	&ctl_bgp,
	&ctl_record,
	&ctl_app,
	&ctl_apply,
	&ctl_confirm,
	&ctl_history,
	&ctl_rollback,
	&ctl_save,
	&ctl_status,
	&ctl_top,
	&ctl_stats,
	&ctl_metrics,
	&ctl_monitor,
	&ctl_trace,
	&ctl_doctor,
	NULL,
};
/* clang-format on */

_Static_assert(ARRAY_SIZE(ctl_objects) <= CTL_OBJECTS_MAX, "too many objects");
