// SPDX-License-Identifier: GPL-2.0
#include "selftests/tools/util.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

volatile bool stop_requested;

uint64_t parse_number(const char *text, uint64_t max)
{
	uint64_t value;
	char *end;

	errno = 0;
	value = strtoull(text, &end, 0);
	if (errno || end == text || *end || *text == '-' || value > max)
		errx(EXIT_USAGE, "\"%s\" is not a number from 0 to %" PRIu64,
		     text, max);
	return value;
}

uint64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
}

void netns_enter(const char *name)
{
	static int home = -1;
	char path[PATH_MAX];
	int fd;

	if (!name) {
		if (home >= 0 && setns(home, CLONE_NEWNET))
			err(1, "returning to the first namespace");
		return;
	}
	if (home < 0)
		home = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
	snprintf(path, sizeof(path), "/run/netns/%s", name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (home < 0 || fd < 0 || setns(fd, CLONE_NEWNET))
		err(1, "entering namespace %s", name);
	close(fd);
}

int netns_socket(const char *name, int domain, int type, int protocol)
{
	int fd;

	netns_enter(name);
	fd = socket(domain, type | SOCK_CLOEXEC, protocol);
	if (fd < 0)
		err(1, "socket");
	netns_enter(NULL);
	return fd;
}

static void on_stop(int signo)
{
	stop_requested = true;
}

void catch_stop(void)
{
	struct sigaction action = { .sa_handler = on_stop };

	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGINT, &action, NULL);
}

uint32_t csum_add(uint32_t sum, const uint8_t *data, size_t len)
{
	for (; len > 1; data += 2, len -= 2)
		sum += get16(data);
	return csum_fold(len ? sum + (data[0] << 8) : sum);
}

uint16_t csum_fold(uint32_t sum)
{
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return sum;
}

uint32_t csum_pseudo(const uint8_t *addrs, size_t addr_len, unsigned int proto,
		     size_t len)
{
	return csum_add(proto + len, addrs, 2 * addr_len);
}
