// SPDX-License-Identifier: GPL-2.0
/* Prints a line for each frame that arrives, usually while a command runs. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/tools/capture.h"

static void usage(void)
{
	fputs("Usage: pktsniff -w [NETNS/]DEV [OPTION...] [-- COMMAND...]\n"
	      "Ends with the command, whose output goes to standard error, then\n"
	      "with -c or -e, and if it has none of them with SIGTERM.\n"
	      "  -R FILE         create this file once listening\n" CAPTURE_USAGE,
	      stderr);
	exit(EXIT_USAGE);
}

static bool watch_command(char **argv)
{
	pid_t child = fork();
	int status = 0;

	if (child < 0)
		err(1, "fork");
	if (!child) {
		dup2(STDERR_FILENO, STDOUT_FILENO);
		execvp(argv[0], argv);
		err(1, "%s", argv[0]);
	}
	while (!waitpid(child, &status, WNOHANG)) {
		if (stop_requested)
			kill(child, SIGTERM);
		capture_poll(10);
	}
	return !status;
}

int main(int argc, char **argv)
{
	const char *ready = NULL;
	bool ok = true;
	int option;

	while ((option = getopt(argc, argv, "+R:" CAPTURE_OPTIONS)) > 0) {
		if (option == 'R')
			ready = optarg;
		else if (!capture_option(option, optarg))
			usage();
	}
	if (!capture_link())
		usage();
	catch_stop();
	if (ready) {
		FILE *file = fopen(ready, "we");

		if (!file || fclose(file))
			err(1, "%s", ready);
	}

	if (optind < argc)
		ok = watch_command(argv + optind);
	else if (capture_has_goal())
		return capture_finish();
	else
		while (!stop_requested)
			capture_poll(100);
	link_settle_all_cpus(capture_link());
	return capture_finish() || !ok;
}
