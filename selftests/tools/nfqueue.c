// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nfnetlink_queue.h>
#include <string.h>

#include "selftests/tools/nfqueue.h"

static bool request(int fd, uint8_t msg, uint16_t type, const void *data,
		    size_t len)
{
	uint32_t buffer[32];
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);

	nlh->nlmsg_type = NFNL_SUBSYS_QUEUE << 8 | msg;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	mnl_nlmsg_put_extra_header(nlh, sizeof(struct nfgenmsg));
	mnl_attr_put(nlh, type, len, data);
	return send(fd, nlh, nlh->nlmsg_len, 0) > 0;
}

bool nfqueue_bind(int fd)
{
	struct nfqnl_msg_config_cmd cmd = { .command = NFQNL_CFG_CMD_BIND };
	struct nfqnl_msg_config_params copy = { .copy_mode = NFQNL_COPY_META };

	return request(fd, NFQNL_MSG_CONFIG, NFQA_CFG_CMD, &cmd, sizeof(cmd)) &&
	       request(fd, NFQNL_MSG_CONFIG, NFQA_CFG_PARAMS, &copy,
		       sizeof(copy));
}

bool nfqueue_accept(int fd, const void *message)
{
	struct nfqnl_msg_verdict_hdr verdict = { .verdict = htonl(NF_ACCEPT) };
	const struct nlmsghdr *nlh = message;
	const struct nlattr *attr;

	if (nlh->nlmsg_type == NLMSG_ERROR) {
		const struct nlmsgerr *refusal = mnl_nlmsg_get_payload(nlh);

		errno = -refusal->error;
		return false;
	}
	mnl_attr_for_each(attr, nlh, sizeof(struct nfgenmsg))
		if (mnl_attr_get_type(attr) == NFQA_PACKET_HDR)
			memcpy(&verdict.id, mnl_attr_get_payload(attr),
			       sizeof(verdict.id));
	return request(fd, NFQNL_MSG_VERDICT, NFQA_VERDICT_HDR, &verdict,
		       sizeof(verdict));
}
