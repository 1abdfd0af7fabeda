// SPDX-License-Identifier: GPL-2.0
/* Both ends of a view: a child serves, and this process asks. */
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "agent/lib/view.h"
#include "selftests/unit/ktap.h"

#define LOGIN_UID 4321

static char program[32];
static struct ler_error err;
static char *answer;

static int show(struct ler_printer *out, struct ler_words *words, void *arg)
{
	uint32_t count;
	int ret;

	ler_print_list(out, NULL);
	ret = ler_words_u32(words, 0, 1000000, &count);
	for (uint32_t i = 0; !ret && i < count; i++) {
		ler_print_object(out, NULL);
		ler_print_uint(out, "row-id", i);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
	return ret ?: ler_words_end(words);
}

static void serve(struct ler_view *view)
{
	for (;;) {
		poll(&(struct pollfd){ ler_view_fd(view), POLLIN }, 1, -1);
		ler_view_serve(view);
	}
}

static pid_t start_daemon(void)
{
	struct ler_view *view;
	pid_t pid;

	if (!EXPECT_EQ(ler_view_open(&view, program, show, NULL, &err), 0))
		exit(EXIT_FAILURE);
	pid = fork();
	if (pid < 0)
		exit(EXIT_FAILURE);
	if (!pid)
		serve(view);
	ler_view_close(view);
	return pid;
}

static void stop_daemon(pid_t pid)
{
	kill(pid, SIGKILL);
	waitpid(pid, NULL, 0);
}

static int ask(bool json, char *word)
{
	struct ler_printer out = { .json = json };
	struct ler_words words;
	size_t len;
	int ret;

	free(answer);
	out.file = open_memstream(&answer, &len);
	ret = ler_words_from_args(&words, 1, &word, &err);
	if (!ret)
		ret = ler_view_ask(program, &words, &out);
	fclose(out.file);
	ler_words_free(&words);
	return ret;
}

static int connect_bare(void)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int len = sprintf(address.sun_path + 1, "ler/%s", program);
	int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);

	EXPECT_EQ(connect(fd, (struct sockaddr *)&address,
			  offsetof(struct sockaddr_un, sun_path) + 1 + len),
		  0);
	return fd;
}

static void text_json_and_errors(void)
{
	pid_t pid = start_daemon();
	struct ler_view *second;

	EXPECT_EQ(ask(false, "2"), 0);
	EXPECT_STR(answer, "row-id 0\nrow-id 1\n");
	EXPECT_EQ(ask(true, "1"), 0);
	EXPECT_STR(answer, "[{\"row_id\":0}]\n");
	EXPECT_EQ(ask(true, "many"), -EINVAL);
	EXPECT(err.usage && strstr(err.text, "\"many\": expected a number"));
	EXPECT_STR(answer, "");
	EXPECT_EQ(ler_view_open(&second, program, show, NULL, &err),
		  -EADDRINUSE);
	stop_daemon(pid);

	EXPECT_EQ(ask(false, "1"), -ECONNREFUSED);
	EXPECT(strstr(err.text, "is not running in this network namespace"));
}

static void slow_clients_stall_nobody(void)
{
	static const char large[] = "text\0"
				    "100000";
	pid_t pid = start_daemon();
	int fds[100];

	/* One never reads its megabyte, one talks nonsense, the rest are mute. */
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		fds[i] = connect_bare();
		if (i < 2)
			EXPECT(send(fds[i], large, sizeof(large) - i, 0) > 0);
	}
	EXPECT_EQ(ask(false, "100000"), 0);
	EXPECT(strstr(answer, "\nrow-id 99999\n"));
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		close(fds[i]);
	stop_daemon(pid);
}

static void strangers_are_refused(void)
{
	pid_t pid;

	if (seteuid(LOGIN_UID)) {
		ktap_skip("cannot change user");
		return;
	}
	pid = start_daemon();
	EXPECT_EQ(ask(false, "1"), 0);
	EXPECT_EQ(seteuid(0), 0);
	EXPECT_EQ(ask(false, "1"), -EPERM);
	EXPECT(strstr(err.text, "held by user 4321"));
	stop_daemon(pid);

	pid = start_daemon();
	EXPECT_EQ(seteuid(LOGIN_UID), 0);
	EXPECT_EQ(ask(false, "1"), -EPERM);
	EXPECT(strstr(err.text, "only root"));
	EXPECT_EQ(seteuid(0), 0);
	stop_daemon(pid);
}

int main(void)
{
	snprintf(program, sizeof(program), "test-%d", getpid());
	KTAP_RUN(text_json_and_errors);
	KTAP_RUN(slow_clients_stall_nobody);
	KTAP_RUN(strangers_are_refused);
	return ktap_done();
}
