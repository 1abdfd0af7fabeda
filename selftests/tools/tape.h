/* SPDX-License-Identifier: GPL-2.0 */
/* Requests to the module, as nltape.so recorded them. */
#ifndef LER_TOOLS_TAPE_H
#define LER_TOOLS_TAPE_H

#include "selftests/tools/genl.h"

struct tape {
	const char *path;
	struct nlmsghdr **msgs;
	size_t count;
	/* The part of them that the last transaction held. */
	struct nlmsghdr **changes;
	size_t change_count;
};

struct tape *tape_load_all(char **paths, size_t count);

/* Sends the changes and their commit, and leaves the answers unread. */
int tape_send(const struct tape *tape, struct genl *genl);
/* Runs the transaction. Returns 0 or an errno. */
int tape_play(const struct tape *tape, struct genl *genl);

#endif
