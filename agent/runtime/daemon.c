// SPDX-License-Identifier: GPL-2.0
#include "agent/runtime/daemon.h"

#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>

static void (*handlers[NSIG])(void);
static int (*reload_config)(struct ler_error *err);
static sigset_t signals;
static int signal_fd = -1;
static bool stopping;

int daemon_status(int ret, const struct ler_error *err)
{
	if (ret >= 0)
		return EXIT_SUCCESS;
	log_error("%s", err->text);
	return err->usage ? EXIT_USAGE : EXIT_FAILURE;
}

/* The protocol of sd_notify(3), which invites programs to do without its library. */
static void notify(const char *state)
{
	struct sockaddr_un to = { .sun_family = AF_UNIX };
	const char *path = getenv("NOTIFY_SOCKET");
	size_t len = path ? strlen(path) : 0;
	int fd;

	if (!len || len >= sizeof(to.sun_path))
		return;
	memcpy(to.sun_path, path, len);
	if (*path == '@')
		to.sun_path[0] = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || sendto(fd, state, strlen(state), 0, (void *)&to,
			     offsetof(struct sockaddr_un, sun_path) + len) < 0)
		log_warn("cannot notify the service manager: %m");
	if (fd >= 0)
		close(fd);
}

void daemon_ready(void)
{
	notify("READY=1");
}

void daemon_stop(void)
{
	stopping = true;
}

static void on_hangup(void)
{
	struct ler_error err = {};

	if (!reload_config)
		log_info(
			"there is no configuration file to read again without a restart");
	else if (reload_config(&err))
		log_error("%s; the configuration stays as it was", err.text);
	else
		log_info("the configuration was read again");
}

static void take_signals(void *unused)
{
	struct signalfd_siginfo info;

	while (read(signal_fd, &info, sizeof(info)) == sizeof(info))
		handlers[info.ssi_signo]();
}

void daemon_on_signal(int signal, void (*handle)(void))
{
	handlers[signal] = handle;
	sigaddset(&signals, signal);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal_fd = signalfd(signal_fd, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	if (signal_fd < 0)
		log_fatal("cannot wait for signals: %m");
}

void daemon_start(int (*reload)(struct ler_error *err))
{
	reload_config = reload;
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	daemon_on_signal(SIGHUP, on_hangup);
	daemon_on_signal(SIGTERM, daemon_stop);
	daemon_on_signal(SIGINT, daemon_stop);
	loop_watch(signal_fd, take_signals, NULL);
}

bool daemon_wait(uint64_t until)
{
	if (!stopping)
		loop_turn(until);
	return !stopping;
}

static void answer_lerctl(void *view)
{
	ler_view_serve(view);
}

int daemon_serve_view(const char *program, ler_view_show *show,
		      struct ler_error *err)
{
	struct ler_view *view;
	int ret = ler_view_open(&view, program, show, NULL, err);

	if (!ret)
		loop_watch(ler_view_fd(view), answer_lerctl, view);
	return ret;
}
