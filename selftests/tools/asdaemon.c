// SPDX-License-Identifier: GPL-2.0
/*
 * usage: asdaemon NAME WORD...
 *
 * Runs a command of lerctl's as the daemon NAME would make its changes, prints
 * "ready", and then counts as running until it is ended.
 */
#include <stdlib.h>
#include <unistd.h>

#include "agent/cmd/lerctl/lerctl.h"
#include "agent/lib/view.h"

static const char *name;

typeof(ler_batch_commit) __real_ler_batch_commit, __wrap_ler_batch_commit;

int __wrap_ler_batch_commit(struct ler_batch *batch, struct ler_client *client,
			    struct ler_commit *commit, struct ler_error *err)
{
	commit->origin = name;
	return __real_ler_batch_commit(batch, client, commit, err);
}

int main(int argc, char *argv[])
{
	struct ctl ctl = { .out.file = stdout };
	struct ler_words words;
	struct ler_view *view;

	if (argc < 3)
		return 2;
	name = argv[1];
	if (ler_view_open(&view, name, NULL, NULL, &ctl.err) ||
	    ler_words_from_args(&words, argc - 2, argv + 2, &ctl.err) ||
	    ctl_execute(&ctl, &words)) {
		fprintf(stderr, "asdaemon: %s\n", ctl.err.text);
		return EXIT_FAILURE;
	}
	puts("ready");
	fflush(stdout);
	return pause();
}
