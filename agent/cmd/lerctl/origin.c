// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/origin.h"

#include <string.h>

#include "agent/lib/codec.h"
#include "agent/lib/view.h"

#define DAEMON_PREFIX "ler-"

/* Its key is the origin, with its terminator. */
struct answer {
	bool is_known, runs;
};

static struct answer *answer_for(struct ctl *ctl, const char *origin)
{
	return ler_dict_obtain(&ctl->origins, origin, strlen(origin) + 1,
			       sizeof(struct answer));
}

const char *ctl_keep_origin(struct ctl *ctl, const char *origin)
{
	const struct answer *answer;

	if (!*origin)
		return "";
	answer = answer_for(ctl, origin);
	if (answer)
		return ler_dict_key(answer, NULL);
	ler_no_memory(&ctl->err);
	return NULL;
}

/* Asked only once, so that a command treats all of a daemon's rows alike. */
bool ctl_origin_runs(struct ctl *ctl, const char *origin)
{
	struct answer *answer;

	if (!*origin)
		return false;
	answer = answer_for(ctl, origin);
	if (!answer)
		return true;
	if (!answer->is_known)
		*answer = (struct answer){ true, ler_view_is_served(origin) };
	return answer->runs;
}

bool ctl_origin_is_daemon(struct ctl *ctl, const char *origin)
{
	return !strncmp(origin, DAEMON_PREFIX, strlen(DAEMON_PREFIX)) ||
	       ctl_origin_runs(ctl, origin);
}

static bool is_own(const struct ctl *ctl, const char *origin)
{
	return ctl->owner && !strcmp(origin, ctl->owner);
}

bool ctl_removes(struct ctl *ctl, const char *origin)
{
	return ctl->replace_all ? !ctl_origin_runs(ctl, origin) :
				  is_own(ctl, origin);
}

int ctl_check_origin(struct ctl *ctl, const char *origin, const char *what,
		     unsigned long line)
{
	if (!ctl->file || !*origin)
		return 0;
	if (ctl_origin_runs(ctl, origin))
		return ctl_refuse(ctl, line, -EBUSY,
				  "this %s belongs to %s, which is running",
				  what, CTL_NAME(origin));
	if (ctl->owner && !ctl_removes(ctl, origin))
		return ctl_refuse(
			ctl, line, -EBUSY,
			"this %s belongs to the origin %s; change or remove it there",
			what, CTL_NAME(origin));
	return 0;
}

int ctl_check_declared(struct ctl *ctl, const char *origin, const char *what,
		       unsigned long line)
{
	if (!is_own(ctl, origin))
		return 0;
	return ctl_refuse(
		ctl, line, -ENOENT,
		"no line adds this %s any more, so it would be removed", what);
}

const char *ctl_claim(struct ctl *ctl, const char *wanted, const char *has)
{
	if (!wanted || !strcmp(wanted, has ?: ""))
		return NULL;
	if (!has || !*has || ctl_removes(ctl, has))
		return wanted;
	return ctl->undoing && !ctl_origin_runs(ctl, has) ? wanted : NULL;
}

void ctl_put_origin(struct ctl *ctl, const struct ler_row_type *type,
		    const char *origin)
{
	if (origin)
		ler_put_bytes(ler_batch_last(&ctl->batch), type->origin_attr,
			      origin, strlen(origin) + 1);
}
