// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a command beside netfilter queue 0, as an intrusion prevention system
 * would hold it. Packets are accepted, or with -k kept for ever.
 */
#include <arpa/inet.h>
#include <err.h>
#include <libmnl/libmnl.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nfnetlink_queue.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/tools/util.h"

static int fd;

static void request(uint8_t msg, uint16_t type, const void *data, size_t len)
{
	uint32_t buffer[32];
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);

	nlh->nlmsg_type = NFNL_SUBSYS_QUEUE << 8 | msg;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	mnl_nlmsg_put_extra_header(nlh, sizeof(struct nfgenmsg));
	mnl_attr_put(nlh, type, len, data);
	if (send(fd, nlh, nlh->nlmsg_len, 0) < 0)
		err(1, "send");
}

static void open_queue(void)
{
	struct nfqnl_msg_config_cmd bind = { .command = NFQNL_CFG_CMD_BIND };
	struct nfqnl_msg_config_params copy = { .copy_mode = NFQNL_COPY_META };

	fd = netns_socket(NULL, AF_NETLINK, SOCK_RAW, NETLINK_NETFILTER);
	request(NFQNL_MSG_CONFIG, NFQA_CFG_CMD, &bind, sizeof(bind));
	request(NFQNL_MSG_CONFIG, NFQA_CFG_PARAMS, &copy, sizeof(copy));
}

static void accept_one(void)
{
	struct nfqnl_msg_verdict_hdr verdict = { .verdict = htonl(NF_ACCEPT) };
	uint32_t buffer[1024];
	const struct nlmsghdr *nlh = (void *)buffer;
	const struct nlattr *attr;

	if (recv(fd, buffer, sizeof(buffer), 0) < 0)
		err(1, "recv");
	if (nlh->nlmsg_type == NLMSG_ERROR)
		errx(1, "the queue refused a request");
	mnl_attr_for_each(attr, nlh, sizeof(struct nfgenmsg))
		if (mnl_attr_get_type(attr) == NFQA_PACKET_HDR)
			memcpy(&verdict.id, mnl_attr_get_payload(attr),
			       sizeof(verdict.id));
	request(NFQNL_MSG_VERDICT, NFQA_VERDICT_HDR, &verdict, sizeof(verdict));
}

int main(int argc, char **argv)
{
	bool keep = argc > 1 && !strcmp(argv[1], "-k");
	char **command = argv + 1 + keep;
	int status = 0;
	pid_t child;

	if (!*command) {
		fputs("Usage: nfqrun [-k] COMMAND...\n", stderr);
		return EXIT_USAGE;
	}
	open_queue();
	child = fork();
	if (child < 0)
		err(1, "fork");
	if (!child) {
		execvp(*command, command);
		err(1, "%s", *command);
	}
	while (!waitpid(child, &status, keep ? 0 : WNOHANG))
		if (poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, 20) > 0)
			accept_one();
	return WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}
