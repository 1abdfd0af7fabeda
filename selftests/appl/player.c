// SPDX-License-Identifier: GPL-2.0
/*
 * A program for ler-appld to watch. It reads lines of "SCENE [NUMBER]", plays
 * each in its working directory, and answers with a number. Every call states
 * what it must return, so the source is the record of what was done.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "agent/transact/ler-transact.h"

#define GIVES(want, call) expect(want, call, #call)
#define FAILS(call) GIVES(-1, call)
#define THREADS 4

static char buf[4096];
static struct iovec two[] = { { buf, 10 }, { buf, 20 } };
static volatile sig_atomic_t hangups;

static void expect(long want, long got, const char *call)
{
	if (got != want)
		err(1, "%s gave %ld, not %ld", call, got, want);
}

static int create(const char *name, int mode)
{
	return open(name, mode | O_CREAT | O_TRUNC, 0600);
}

/* Descriptors 3 to 9. */
static long files(long unused)
{
	int ends[2];

	GIVES(3, create("data", O_RDWR));
	GIVES(100, write(3, buf, 100));
	GIVES(30, writev(3, two, 2));
	GIVES(50, pwrite(3, buf, 50, 130));
	GIVES(30, pwritev(3, two, 2, 180));
	GIVES(10, pwritev2(3, two, 1, 210, 0));
	FAILS(pwrite(3, buf, 1, -1));
	GIVES(40, read(3, buf, 40));
	GIVES(30, readv(3, two, 2));
	GIVES(20, pread(3, buf, 999, 200));
	GIVES(30, preadv(3, two, 2, 0));
	GIVES(10, preadv2(3, two, 1, 0, 0));
	GIVES(0, pread(3, buf, 1, 220));
	FAILS(pread(3, buf, 1, -1));

	GIVES(4, open("data", O_RDONLY));
	GIVES(7, read(4, buf, 7));
	FAILS(write(4, buf, 1));

	GIVES(5, open("/dev/full", O_WRONLY));
	for (int i = 0; i < 3; i++)
		FAILS(write(5, buf, 8));

	GIVES(6, dup(3));
	GIVES(11, pwrite(6, buf, 11, 0));

	GIVES(7, create("sparse", O_WRONLY));
	GIVES(0, ftruncate(7, (5LL << 32) + 7));

	GIVES(0, pipe2(ends, O_NONBLOCK));
	FAILS(read(8, buf, 1));
	GIVES(9, write(9, buf, 9));
	GIVES(13, sendfile(9, 4, NULL, 13));
	GIVES(22, read(8, buf, 99));
	FAILS(read(99, buf, 1));
	return 0;
}

static int inet4(int (*call)(int, __CONST_SOCKADDR_ARG, socklen_t), int fd,
		 uint16_t port)
{
	struct sockaddr_in to = { AF_INET,
				  htons(port),
				  { htonl(INADDR_LOOPBACK) } };

	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int));
	return call(fd, &to, sizeof(to));
}

static int inet6(int (*call)(int, __CONST_SOCKADDR_ARG, socklen_t), int fd,
		 uint16_t port)
{
	struct sockaddr_in6 to = { AF_INET6, htons(port), 0, in6addr_loopback };

	return call(fd, &to, sizeof(to));
}

static void play_tcp(void)
{
	struct msghdr message = { .msg_iov = two, .msg_iovlen = 2 };

	GIVES(10, socket(AF_INET, SOCK_STREAM, 0));
	GIVES(0, inet4(bind, 10, 179));
	GIVES(0, listen(10, 1));
	GIVES(11, socket(AF_INET, SOCK_STREAM, 0));
	GIVES(0, inet4(bind, 11, 3000));
	FAILS(send(11, buf, 1, MSG_NOSIGNAL));
	GIVES(0, inet4(connect, 11, 179));
	GIVES(12, accept(10, NULL, NULL));

	FAILS(recv(12, buf, 1, MSG_DONTWAIT));
	GIVES(1000, send(11, buf, 1000, 0));
	GIVES(30, sendmsg(11, &message, 0));
	GIVES(1, recv(12, buf, 1, MSG_PEEK));
	GIVES(1000, recv(12, buf, 1000, MSG_WAITALL));
	GIVES(30, recvmsg(12, &message, MSG_WAITALL));
}

static void play_udp(void)
{
	struct mmsghdr messages[3] = {};

	for (int i = 0; i < 3; i++)
		messages[i].msg_hdr =
			(struct msghdr){ .msg_iov = two, .msg_iovlen = 2 };
	GIVES(13, socket(AF_INET6, SOCK_DGRAM, 0));
	GIVES(0, inet6(bind, 13, 53));
	GIVES(14, socket(AF_INET6, SOCK_DGRAM, 0));
	GIVES(0, inet6(bind, 14, 3001));
	FAILS(sendmmsg(14, messages, 3, 0));
	GIVES(0, inet6(connect, 14, 53));
	GIVES(3, sendmmsg(14, messages, 3, 0));
	GIVES(3, recvmmsg(13, messages, 3, 0, NULL));
}

/* Descriptors 10 to 16, after files(). */
static long sockets(long unused)
{
	struct sockaddr_un path = { AF_UNIX, "/run/player.sock" };

	play_tcp();
	play_udp();
	unlink(path.sun_path);
	GIVES(15, socket(AF_UNIX, SOCK_DGRAM, 0));
	GIVES(0, bind(15, &path, sizeof(path)));
	GIVES(16, socket(AF_UNIX, SOCK_DGRAM, 0));
	GIVES(0, connect(16, &path, sizeof(path)));
	GIVES(5, write(16, buf, 5));
	GIVES(5, read(15, buf, 99));
	return 0;
}

/* On 11 and 12. Each wait is at least so many milliseconds. */
static long transactions(long ms)
{
	struct ler_stream *client = ler_stream_open(11, "TOY", "out", "query");
	struct ler_stream *server = ler_stream_open(12, NULL, "in\e", "job");
	struct ler_transaction asked, served;

	ler_stream_request(client, LER_SENT, "GET", 10, &asked);
	ler_stream_request(server, LER_RECEIVED, "GET", 10, &served);
	for (int i = 0; i < 2; i++) {
		usleep(1000 * ms);
		ler_stream_response(server, LER_SENT, "OK", 100, &served);
		ler_stream_response(client, LER_RECEIVED, "OK", 100, &asked);
	}
	ler_stream_request(client, LER_SENT, "GET", 15, NULL);
	ler_stream_request(client, LER_SENT, "BYE", 1ULL << 32, NULL);
	return 0;
}

static long close_up_to(long last)
{
	for (int fd = 3; fd <= last; fd++)
		GIVES(0, close(fd));
	return 0;
}

/* One descriptor for so many channels, which get 1, 2, 3... bytes. */
static long reuse(long count)
{
	for (long i = 1; i <= count; i++) {
		GIVES(3, create("brief", O_WRONLY));
		GIVES(i, write(3, buf, i));
		GIVES(0, close(3));
	}
	return 0;
}

/* The channels that end have written 1, 2 and 3 bytes. 3 stays, with 4. */
static long replace(long unused)
{
	GIVES(3, create("first", O_WRONLY));
	GIVES(4, create("second", O_WRONLY));
	GIVES(5, fcntl(4, F_DUPFD, 0));
	for (int fd = 3; fd <= 5; fd++)
		GIVES(fd - 2, write(fd, buf, fd - 2));
	GIVES(3, dup2(3, 3));
	FAILS(dup2(99, 3));
	FAILS(close(99));
	GIVES(3, dup2(4, 3));
	GIVES(0, close_range(4, ~0U, 0));
	GIVES(4, write(3, buf, 4));
	return 0;
}

/* The exec closes a channel of 6 bytes. The new program gives the answer. */
static long exec_self(long unused)
{
	int fd = create("doomed", O_WRONLY | O_CLOEXEC);

	GIVES(6, write(fd, buf, 6));
	execl("/proc/self/exe", "player", "again", NULL);
	err(1, "exec");
}

static void *write_often(void *count)
{
	for (long i = 0; i < *(long *)count; i++)
		GIVES(2, write(3, buf, 2));
	return NULL;
}

static long threads(long count)
{
	pthread_t ids[THREADS];

	GIVES(3, open("/dev/null", O_WRONLY));
	for (int i = 0; i < THREADS; i++)
		GIVES(0, pthread_create(&ids[i], NULL, write_often, &count));
	for (int i = 0; i < THREADS; i++)
		GIVES(0, pthread_join(ids[i], NULL));
	return 0;
}

static void on_signal(int signal)
{
	hangups += signal == SIGHUP;
}

/* One read of descriptor 4, which a signal makes fail. */
static long interrupt(long unused)
{
	struct itimerval often = { { 0, 50000 }, { 0, 50000 } };
	int ends[2];

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = on_signal },
		  NULL);
	GIVES(0, pipe(ends));
	GIVES(0, setitimer(ITIMER_REAL, &often, NULL));
	FAILS(read(4, buf, 1));
	GIVES(0, setitimer(ITIMER_REAL, &(struct itimerval){}, NULL));
	return 0;
}

static long complain(long number)
{
	fputs("old news\nfault ", stderr);
	fprintf(stderr, "%ld \e[2J\n", number);
	return 0;
}

/* As syslog(3) sends it, but to a socket of our own. */
static long log_at(long priority)
{
	int ends[2];

	GIVES(0, socketpair(AF_UNIX, SOCK_DGRAM, 0, ends));
	dprintf(ends[0], "<%ld>priority %ld", priority, priority);
	return close(ends[0]) | close(ends[1]);
}

static long count_hangups(long unused)
{
	signal(SIGHUP, on_signal);
	return hangups;
}

/* Writes to all of it, and keeps it. */
static long allocate(long bytes)
{
	static void *volatile kept;

	kept = malloc(bytes);
	return !kept || !memset(kept, 1, bytes);
}

/* So many more descriptors: files and bound sockets by turns. */
static long hoard(long count)
{
	struct rlimit limit;

	GIVES(0, getrlimit(RLIMIT_NOFILE, &limit));
	limit.rlim_cur = 16384;
	if (limit.rlim_max < limit.rlim_cur)
		limit.rlim_max = limit.rlim_cur;
	GIVES(0, setrlimit(RLIMIT_NOFILE, &limit));
	for (long i = 0; i < count; i += 2) {
		int fd = socket(AF_INET, SOCK_DGRAM, 0);

		GIVES(0, inet4(bind, fd, 10000 + fd));
		GIVES(fd + 1, open("/dev/null", O_RDONLY));
	}
	return 0;
}

static int gate;

/* Children that wait for release(), and then end one after the other. */
static long children(long count)
{
	int ends[2];

	signal(SIGCHLD, SIG_IGN);
	GIVES(0, pipe(ends));
	for (long i = 0; i < count; i++) {
		if (fork())
			continue;
		close(ends[1]);
		GIVES(0, read(ends[0], buf, 1));
		usleep(30000 * i);
		_exit(0);
	}
	gate = ends[1];
	return close(ends[0]);
}

static long release(long unused)
{
	return close(gate);
}

static long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000 + time.tv_nsec;
}

/* The least nanoseconds for getppid(), read(), or open() with close(). */
static long measure(long which)
{
	int zero = open("/dev/zero", O_RDONLY);
	long best = 0;

	for (int round = 0; round < 20; round++) {
		long time = now();

		for (int i = 0; i < 100; i++)
			if (which == 0)
				syscall(SYS_getppid);
			else if (which == 1)
				GIVES(1, read(zero, buf, 1));
			else
				GIVES(0, close(open("/dev/zero", O_RDONLY)));
		time = (now() - time) / 100;
		if (!best || time < best)
			best = time;
	}
	close(zero);
	return best;
}

static const struct scene {
	const char *name;
	long (*play)(long number);
} scenes[] = {
	{ "files", files },
	{ "sockets", sockets },
	{ "transactions", transactions },
	{ "close", close_up_to },
	{ "reuse", reuse },
	{ "replace", replace },
	{ "exec", exec_self },
	{ "threads", threads },
	{ "interrupt", interrupt },
	{ "complain", complain },
	{ "log", log_at },
	{ "hangups", count_hangups },
	{ "allocate", allocate },
	{ "hoard", hoard },
	{ "children", children },
	{ "release", release },
	{ "measure", measure },
	{},
};

int main(int argc, char **argv)
{
	char line[64];

	if (argc < 2 || strcmp(argv[1], "again") != 0)
		GIVES(0, close_range(3, ~0U, 0));
	setlinebuf(stdout);
	puts("0");
	while (fgets(line, sizeof(line), stdin)) {
		const struct scene *scene = scenes;
		char *number = line + strcspn(line, " \n");
		long value = strtol(number, NULL, 10);

		*number = 0;
		while (scene->name && strcmp(scene->name, line) != 0)
			scene++;
		if (!scene->name)
			errx(2, "there is no scene \"%s\"", line);
		printf("%ld\n", scene->play(value));
	}
	return 0;
}
