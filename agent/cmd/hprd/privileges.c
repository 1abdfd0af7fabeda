// SPDX-License-Identifier: GPL-2.0
#include <grp.h>
#include <linux/capability.h>
#include <pwd.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "agent/cmd/hprd/hprd.h"
#include "agent/runtime/log.h"

static bool become(const char *name)
{
	const struct passwd *user = getpwnam(name);

	if (!user) {
		log_error("there is no user %s", LER_QUOTE(name, strlen(name)));
		return false;
	}
	if (user->pw_uid == getuid() && user->pw_uid == geteuid())
		return true;
	if (!initgroups(name, user->pw_gid) && !setgid(user->pw_gid) &&
	    !setuid(user->pw_uid))
		return true;
	log_error("cannot become the user %s: %s", name, strerror(errno));
	return false;
}

bool drop_privileges(const char *user)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {};

	/* This takes CAP_SETPCAP. Without it, no_new_privs does the same job. */
	for (int cap = 0; !prctl(PR_CAPBSET_DROP, cap, 0, 0, 0); cap++)
		continue;
	if (user && !become(user))
		return false;
	if (!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) &&
	    !syscall(SYS_capset, &header, none))
		return true;
	log_error("cannot drop privileges: %s", strerror(errno));
	return false;
}
