// SPDX-License-Identifier: GPL-2.0
/*
 * The process behind "apply --confirm". It is there before the commit, and shares
 * nothing with the lerctl that started it but the network namespace: a change that
 * cuts the operator off must not take the way back with it.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <syslog.h>
#include <unistd.h>

#include "agent/cmd/lerctl/history.h"
#include "agent/lib/clock.h"

#define POLL_NS 250000000
#define ATTEMPTS 20

static void write_setting(const char *path, const char *value)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	if (fd < 0)
		return;
	(void)!write(fd, value, strlen(value));
	close(fd);
}

/* Between fork and exec. Returns only on failure. */
static void become_timer(int entry, char *seconds)
{
	char *argv[] = { HISTORY_TIMER, seconds, NULL };
	sigset_t all;
	int null;

	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, NULL);
	/* The end of a login or of a unit may kill its whole cgroup. */
	write_setting("/sys/fs/cgroup/cgroup.procs", "0");
	write_setting("/proc/self/oom_score_adj", "-1000");

	null = open("/dev/null", O_WRONLY);
	if (null < 0 || dup2(entry, STDIN_FILENO) < 0 ||
	    fcntl(STDIN_FILENO, F_SETFD, 0) || dup2(null, STDOUT_FILENO) < 0 ||
	    dup2(null, STDERR_FILENO) < 0 ||
	    close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC))
		return;
	execv("/proc/self/exe", argv);
}

int history_start_timer(int fd, uint32_t seconds, struct ler_error *err)
{
	char text[sizeof("4294967295")];
	int report[2], code = 0;
	pid_t pid;

	snprintf(text, sizeof(text), "%u", seconds);
	if (pipe2(report, O_CLOEXEC))
		return ler_fail(err, -errno, "cannot start the timer: %s",
				strerror(errno));
	pid = fork();
	if (!pid) {
		pid = setsid() < 0 ? -1 : fork();
		if (!pid)
			become_timer(fd, text);
		code = errno;
		_exit(pid <= 0 && write(report[1], &code, sizeof(code)));
	}
	if (pid < 0)
		code = errno;
	close(report[1]);
	/* The pipe closes in silence at the exec. */
	if (pid > 0 && read(report[0], &code, sizeof(code)) < 0)
		code = errno;
	close(report[0]);
	if (pid > 0)
		waitpid(pid, NULL, 0);
	return code ? ler_fail(err, -code, "cannot start the timer: %s",
			       strerror(code)) :
		      0;
}

static bool is_pending(void)
{
	struct stat st;

	return !fstat(STDIN_FILENO, &st) && st.st_nlink > 1;
}

/* Being told to end is no confirmation, so it cuts the time short. */
static void await(uint32_t seconds)
{
	uint64_t deadline = ler_now() + seconds * LER_NS_PER_SECOND;
	const struct timespec poll = { .tv_nsec = POLL_NS };
	sigset_t term;

	sigemptyset(&term);
	sigaddset(&term, SIGTERM);
	while (is_pending() && ler_now() < deadline &&
	       sigtimedwait(&term, NULL, &poll) < 0)
		;
}

static int undo(struct ctl *ctl)
{
	char *argv[] = { "rollback" };
	const void *warning = NULL;
	struct ler_words words;
	int ret = history_open(ctl);

	if (ret < 0 || !is_pending())
		return ret < 0 ? ret : 0;
	ctl->has_expired = true;
	ret = ler_words_from_args(&words, 1, argv, &ctl->err) ?:
		      ctl_execute(ctl, &words);
	ler_words_free(&words);
	if (ret)
		return ret;
	syslog(LOG_WARNING,
	       "an apply was not confirmed in time, and has been undone");
	while ((warning = ler_dict_next(&ctl->warnings, warning)))
		syslog(LOG_WARNING, "%s",
		       (const char *)ler_dict_key(warning, NULL));
	return 0;
}

int history_run_timer(struct ctl *ctl, const char *seconds)
{
	int ret = 0;

	prctl(PR_SET_NAME, HISTORY_TIMER);
	openlog(HISTORY_TIMER, LOG_PID, LOG_DAEMON);
	/* The time runs from the end of the commit, which holds the lock. */
	history_open(ctl);
	ctl_close(ctl);
	await(strtoul(seconds, NULL, 10));

	for (int attempt = 0; attempt < ATTEMPTS && is_pending(); attempt++) {
		ret = undo(ctl);
		if (ret)
			syslog(LOG_ERR,
			       "cannot undo an apply that was not confirmed: %s",
			       ctl->err.text);
		ctl_close(ctl);
		if (!ret || ret == -ENODEV)
			break;
		sleep(1);
	}
	return ret;
}
