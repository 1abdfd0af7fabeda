// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "agent/cmd/lerctl/fault.h"
#include "agent/cmd/lerctl/history.h"

#define EXIT_USAGE 2
#define NETNS_DIR "/run/netns/"

static int enter_netns(const char *name, struct ler_error *err)
{
	char path[PATH_MAX];
	int fd, code = 0;

	snprintf(path, sizeof(path), "%s%s", strchr(name, '/') ? "" : NETNS_DIR,
		 name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		code = errno;
	if (fd >= 0)
		close(fd);
	if (code)
		return ler_fail(err, -code,
				"cannot enter the network namespace %s: %s",
				CTL_NAME(name), strerror(code));
	return 0;
}

static bool accept_option(struct ler_words *words, const char *brief,
			  const char *full)
{
	const char *word = words->word[words->next].text;

	if (strcmp(word, brief) != 0 && strcmp(word, full) != 0)
		return false;
	words->next++;
	return true;
}

static int execute(struct ctl *ctl, struct ler_words *words)
{
	int ret = ctl_execute(ctl, words);

	while (ret && ctl->err.usage && ler_words_left(words)) {
		if (accept_option(words, "-j", "--json") ||
		    accept_option(words, "-n", "--netns")) {
			words->keyword = NULL;
			return ler_words_reject(
				words, "expected options before the object");
		}
		words->next++;
	}
	return ret;
}

static int run(struct ctl *ctl, struct ler_words *words)
{
	const char *netns = NULL;
	bool complete = false;
	int ret = 0;

	while (!ret && ler_words_left(words) &&
	       words->word[words->next].text[0] == '-') {
		if (accept_option(words, "-j", "--json")) {
			ctl->out.json = true;
		} else if (accept_option(words, "-n", "--netns")) {
			ret = ler_words_string(words, "a network namespace",
					       &netns);
		} else if (ler_words_accept(words, "--complete")) {
			complete = true;
		} else if (accept_option(words, "-h", "--help")) {
			ctl_help(stdout, NULL);
			return 0;
		} else if (accept_option(words, "-V", "--version")) {
			puts("lerctl " LER_VERSION);
			return 0;
		} else {
			ret = ler_words_expected(
				words, "-j, -n NETNS, --help or --version");
		}
	}
	if (!ret && netns)
		ret = enter_netns(netns, &ctl->err);
	if (ret)
		return ret;

	if (complete)
		return ctl_complete(ctl, words);
	if (!ler_words_left(words)) {
		ctl_help(stderr, NULL);
		ctl->status = EXIT_USAGE;
		return 0;
	}
	return execute(ctl, words);
}

static void hear_warning(const char *text, void *ctl)
{
	ctl_warn(ctl, 0, "%s", text);
}

/* A line from a web page may have spaces that the shell did not split at. */
static int run_as_pasted(struct ctl *ctl, struct ler_words *words)
{
	int ret = run(ctl, words);

	if (!ret || !ctl->err.usage || ctl->file ||
	    ler_words_split_pasted(words) <= 0)
		return ret;
	ctl_reset(ctl);
	ctl->err = (struct ler_error){ 0 };
	return run(ctl, words);
}

int main(int argc, char *argv[])
{
	struct ctl ctl = { .out.file = stdout };
	struct ler_words words;
	int ret;

	if (argc == 2 && !strcmp(argv[0], HISTORY_TIMER))
		return history_run_timer(&ctl, argv[1]) ? EXIT_FAILURE : 0;
	ler_words_on_warning(hear_warning, &ctl);
	ret = ler_words_from_args(&words, argc - 1, argv + 1, &ctl.err);
	if (!ret)
		ret = run_as_pasted(&ctl, &words);
	if (!ret)
		ret = ler_print_flush(&ctl.out, &ctl.err);
	if (ret)
		ctl.status = ctl_print_failure(&ctl, ret) ? EXIT_USAGE :
							    EXIT_FAILURE;
	ler_words_free(&words);
	ctl_close(&ctl);
	return ctl.status;
}
