// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a command beside netfilter queue 0, as an intrusion prevention system
 * would hold it. Packets are accepted, or with -k kept for ever.
 */
#include <err.h>
#include <linux/netlink.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/tools/nfqueue.h"
#include "selftests/tools/util.h"

static void accept_one(int fd)
{
	uint32_t buffer[1024];

	if (recv(fd, buffer, sizeof(buffer), 0) < 0 ||
	    !nfqueue_accept(fd, buffer))
		err(1, "the queue");
}

int main(int argc, char **argv)
{
	bool keep = argc > 1 && !strcmp(argv[1], "-k");
	char **command = argv + 1 + keep;
	int fd, status = 0;
	pid_t child;

	if (!*command) {
		fputs("Usage: nfqrun [-k] COMMAND...\n", stderr);
		return EXIT_USAGE;
	}
	fd = netns_socket(NULL, AF_NETLINK, SOCK_RAW, NETLINK_NETFILTER);
	if (!nfqueue_bind(fd))
		err(1, "the queue");
	child = fork();
	if (child < 0)
		err(1, "fork");
	if (!child) {
		execvp(*command, command);
		err(1, "%s", *command);
	}
	while (!waitpid(child, &status, keep ? 0 : WNOHANG))
		if (poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, 20) > 0)
			accept_one(fd);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
