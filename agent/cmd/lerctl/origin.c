// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/origin.h"

#include <string.h>

#include "agent/lib/view.h"

struct answer {
	bool is_known, runs;
};

/* Asked only once, so that a command treats all of a daemon's rows alike. */
bool ctl_origin_runs(struct ctl *ctl, const char *origin)
{
	struct answer *answer;

	if (!*origin)
		return false;
	answer = ler_dict_obtain(&ctl->origins, origin, strlen(origin),
				 sizeof(*answer));
	if (!answer)
		return true;
	if (!answer->is_known)
		*answer = (struct answer){ true, ler_view_is_served(origin) };
	return answer->runs;
}

int ctl_check_origin(struct ctl *ctl, const char *origin, const char *what,
		     unsigned long line)
{
	if (!ctl->file || !ctl_origin_runs(ctl, origin))
		return 0;
	return ctl_refuse(ctl, line, -EBUSY,
			  "this %s belongs to %s, which is running", what,
			  CTL_NAME(origin));
}
