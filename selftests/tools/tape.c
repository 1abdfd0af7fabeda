// SPDX-License-Identifier: GPL-2.0
#include "selftests/tools/tape.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void load(struct tape *tape, const char *path)
{
	FILE *file = fopen(path, "re");
	struct nlmsghdr *nlh;
	struct stat status;
	int len;

	if (!file || fstat(fileno(file), &status))
		err(1, "%s", path);
	len = (int)status.st_size;
	nlh = malloc(len);
	tape->path = path;
	tape->msgs = calloc(len / GENL_HEADERS, sizeof(void *));
	if (!nlh || !tape->msgs || !fread(nlh, len, 1, file))
		err(1, "%s", path);
	fclose(file);

	for (; mnl_nlmsg_ok(nlh, len); nlh = mnl_nlmsg_next(nlh, &len)) {
		struct nlmsghdr **slot = &tape->msgs[tape->count];

		if (nlh->nlmsg_type == GENL_ID_CTRL)
			continue;
		*slot = nlh;
		tape->count++;
		if (genl_header(nlh)->cmd == LER_CMD_TXN_BEGIN)
			tape->changes = slot + 1;
		if (genl_header(nlh)->cmd == LER_CMD_TXN_COMMIT &&
		    tape->changes)
			tape->change_count = slot - tape->changes;
	}
}

struct tape *tape_load_all(char **paths, size_t count)
{
	struct tape *tapes = calloc(count, sizeof(*tapes));

	if (!tapes)
		err(1, "calloc");
	for (size_t i = 0; i < count; i++)
		load(&tapes[i], paths[i]);
	return tapes;
}

int tape_send(const struct tape *tape, struct genl *genl)
{
	int error = 0;

	if (!tape->change_count)
		errx(1, "%s holds no transaction", tape->path);
	for (size_t i = 0; i < tape->change_count && !error; i++)
		error = genl_send(genl, tape->changes[i]);
	return error ? error : genl_commit(genl, tape->change_count);
}

int tape_play(const struct tape *tape, struct genl *genl)
{
	int error = genl_call(genl, genl_msg(LER_CMD_TXN_BEGIN));

	if (!error)
		error = tape_send(tape, genl);
	return error ? error : genl_drain(genl, NULL, NULL);
}
