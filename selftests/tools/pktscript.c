// SPDX-License-Identifier: GPL-2.0
/*
 * Builds routers and feeds them packets, as a script on standard input says.
 * Their wires are tap devices, which handle a frame within the write. So what
 * can be read from any tap or socket afterwards is that frame's doing, provided
 * that ksoftirqd outranks this process.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <linux/if_tun.h>
#include <linux/netlink.h>
#include <poll.h>
#include <sched.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/tools/link.h"
#include "selftests/tools/nfqueue.h"

#define FILES_MAX 32
#define WORDS_MAX 16
#define DATA_MAX 0x20000
#define PATIENCE_MS 60000

static struct pollfd files[FILES_MAX];
static char names[FILES_MAX][IFNAMSIZ];
static unsigned int file_count, line_number;
static int queue_fd = -1, input_fd = -1;
static uint8_t data[DATA_MAX] __attribute__((aligned(8)));

static void must(bool held, const char *what)
{
	if (!held)
		err(1, "line %u: %s", line_number, what);
}

static char *next_word(char **rest)
{
	if (!*rest)
		errx(EXIT_USAGE, "line %u ends early", line_number);
	return strsep(rest, " ");
}

static int next_number(char **rest)
{
	return (int)parse_number(next_word(rest), INT32_MAX);
}

static int next_file(char **rest)
{
	const char *name = next_word(rest);

	for (unsigned int i = 0; i < file_count; i++)
		if (!strcmp(names[i], name))
			return files[i].fd;
	errx(EXIT_USAGE, "line %u: %s is not open", line_number, name);
}

static unsigned int nibble(char digit)
{
	return (digit <= '9' ? digit : digit + 9) & 0xf;
}

/* Into data[]. Returns the length. */
static size_t next_hex(char **rest)
{
	const char *hex = next_word(rest);
	size_t len = 0;

	for (; hex[0] && hex[1] && len < DATA_MAX; hex += 2)
		data[len++] = nibble(hex[0]) << 4 | nibble(hex[1]);
	if (*hex)
		errx(EXIT_USAGE, "line %u: odd or too long", line_number);
	return len;
}

static void add_file(const char *name, int fd)
{
	must(fd >= 0, name);
	if (file_count == FILES_MAX)
		errx(EXIT_USAGE, "line %u: too many files", line_number);
	snprintf(names[file_count], IFNAMSIZ, "%s", name);
	files[file_count++] = (struct pollfd){ .fd = fd, .events = POLLIN };
}

static void print_data(const char *name, size_t len)
{
	static char text[2 * DATA_MAX];

	for (size_t i = 0; i < len; i++) {
		text[2 * i] = "0123456789abcdef"[data[i] >> 4];
		text[2 * i + 1] = "0123456789abcdef"[data[i] & 0xf];
	}
	printf("%s ", name);
	fwrite(text, 2, len, stdout);
	putchar('\n');
}

static void drain(void)
{
	while (poll(files, file_count, 0) > 0) {
		for (unsigned int i = 0; i < file_count; i++) {
			ssize_t len;

			if (!files[i].revents)
				continue;
			len = read(files[i].fd, data, sizeof(data));
			must(len >= 0, names[i]);
			print_data(names[i], len);
			if (files[i].fd == queue_fd)
				must(nfqueue_accept(queue_fd, data),
				     "the queue");
		}
	}
}

static void do_router(char *rest)
{
	while (file_count)
		close(files[--file_count].fd);
	queue_fd = -1;
	must(!unshare(CLONE_NEWNET), "unshare");
}

static void do_tap(char *rest)
{
	struct ifreq req = { .ifr_flags = IFF_TAP | IFF_NO_PI | IFF_VNET_HDR };
	int fd = open("/dev/net/tun", O_RDWR | O_CLOEXEC);

	snprintf(req.ifr_name, IFNAMSIZ, "%s", next_word(&rest));
	add_file(req.ifr_name, fd);
	/* It goes with the namespace, so that closing need not wait. */
	must(!ioctl(fd, TUNSETIFF, &req) && !ioctl(fd, TUNSETPERSIST, 1),
	     req.ifr_name);
}

static void do_socket(char *rest)
{
	const char *name = next_word(&rest);
	int domain = next_number(&rest);
	int type = next_number(&rest);

	add_file(name, socket(domain, type | SOCK_CLOEXEC, next_number(&rest)));
}

static void do_option(char *rest)
{
	int fd = next_file(&rest);
	int level = next_number(&rest);
	int option = next_number(&rest);
	int value = next_number(&rest);

	must(!setsockopt(fd, level, option, &value, sizeof(value)), "option");
}

static void do_bind(char *rest)
{
	int fd = next_file(&rest);

	must(!bind(fd, (struct sockaddr *)data, next_hex(&rest)), "bind");
}

static void do_queue(char *rest)
{
	queue_fd =
		socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_NETFILTER);
	add_file(next_word(&rest), queue_fd);
	must(nfqueue_bind(queue_fd), "the queue");
}

static void do_write(char *rest)
{
	int fd = next_file(&rest);

	must(write(fd, data, next_hex(&rest)) > 0, "write");
	drain();
}

static void do_set(char *rest)
{
	const char *path = next_word(&rest);
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	must(fd >= 0 && dprintf(fd, "%s\n", rest ?: "") > 0, path);
	close(fd);
}

/* Into data[], as a string. Returns the length. */
static size_t read_file(const char *path)
{
	FILE *file = fopen(path, "re");
	size_t len;

	must(file, path);
	len = fread(data, 1, sizeof(data) - 1, file);
	data[len] = '\0';
	fclose(file);
	return len;
}

static void do_show(char *rest)
{
	const char *path = next_word(&rest);

	print_data(path, read_file(path));
}

static void do_await(char *rest)
{
	uint64_t deadline = now_ms() + PATIENCE_MS;
	const char *path = next_word(&rest);

	while (!read_file(path) || !strstr((char *)data, rest ?: "")) {
		if (now_ms() > deadline)
			errx(1, "line %u: not in %s", line_number, path);
		poll(NULL, 0, 10);
	}
}

static void do_input(char *rest)
{
	if (input_fd < 0)
		input_fd = memfd_create("input", MFD_CLOEXEC);
	must(dprintf(input_fd, "%s\n", rest ?: "") > 0, "input");
}

static void do_run(char *rest)
{
	posix_spawn_file_actions_t actions;
	char *words[WORDS_MAX + 1] = { next_word(&rest) };
	int status = 0;
	pid_t child;

	for (int i = 1; rest && i < WORDS_MAX; i++)
		words[i] = next_word(&rest);
	do_input(NULL);
	lseek(input_fd, 0, SEEK_SET);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, input_fd, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO,
					 STDOUT_FILENO);
	errno = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
	must(!errno && waitpid(child, &status, 0) == child, words[0]);
	if (status)
		errx(1, "line %u: %s failed", line_number, words[0]);
	posix_spawn_file_actions_destroy(&actions);
	close(input_fd);
	input_fd = -1;
}

static void do_echo(char *rest)
{
	drain();
	puts(rest ?: "");
}

static const struct verb {
	const char *name, *words, *help;
	void (*run)(char *rest);
} verbs[] = {
	{ "write", "NAME HEX", "then print all that arrives, as NAME HEX",
	  do_write },
	{ "echo", "TEXT", "print it", do_echo },
	{ "router", "", "close all, and enter a new namespace", do_router },
	{ "tap", "NAME", "make one; frames have a virtio header", do_tap },
	{ "socket", "NAME DOMAIN TYPE PROTOCOL", "open one", do_socket },
	{ "option", "NAME LEVEL OPTION NUMBER", "set one", do_option },
	{ "bind", "NAME HEX", "to this socket address", do_bind },
	{ "queue", "NAME", "accept all in netfilter queue 0", do_queue },
	{ "set", "PATH TEXT", "write to a file", do_set },
	{ "show", "PATH", "print a file, as PATH HEX", do_show },
	{ "await", "PATH TEXT", "wait until a file has this", do_await },
	{ "input", "TEXT", "a line for the next command", do_input },
	{ "run", "WORD...", "a command, which must succeed", do_run },
	{},
};

static void usage(void)
{
	fputs("Usage: pktscript - <SCRIPT\n", stderr);
	for (const struct verb *verb = verbs; verb->name; verb++)
		fprintf(stderr, "  %-6s %-26s %s\n", verb->name, verb->words,
			verb->help);
	exit(EXIT_USAGE);
}

int main(int argc, char **argv)
{
	char *line = NULL;
	size_t size = 0;

	if (argc != 2 || strcmp(argv[1], "-") != 0)
		usage();
	link_pin();
	while (getline(&line, &size, stdin) > 0) {
		const struct verb *verb = verbs;
		char *rest = line;
		const char *word;

		line_number++;
		*strchrnul(line, '\n') = '\0';
		word = next_word(&rest);
		while (verb->name && strcmp(verb->name, word) != 0)
			verb++;
		if (!verb->name)
			errx(EXIT_USAGE, "line %u: unknown word \"%s\"",
			     line_number, word);
		verb->run(rest);
	}
	free(line);
	must(!fflush(stdout), "writing");
	return 0;
}
