// SPDX-License-Identifier: GPL-2.0
/* Packets from the kernel and requests to it, many to a system call. */
#include <linux/genetlink.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "agent/cmd/oamd/oamd.h"
#include "agent/lib/octets.h"

#define BATCH 32
/* Bounds one round, so that a flood cannot keep timers from running. */
#define BATCHES_MAX 512
#define MESSAGE_SIZE (LER_CHANNEL_LEN_MAX + 128)
#define RECEIVE_BUFFER (8 << 20)
#define OUTBOX_SIZE 32768
#define REQUEST_SIZE_MAX 256
#define HEADER_LEN (MNL_NLMSG_HDRLEN + GENL_HDRLEN)

struct channel {
	struct ler_client *client;
	uint32_t malformed, unexpected;

	struct nlmsghdr *last; /* in the outbox, or NULL */
	_Alignas(struct nlmsghdr) char outbox[OUTBOX_SIZE];
	_Alignas(struct nlmsghdr) char inbox[BATCH][MESSAGE_SIZE];
};

struct channel *channel_open(bool echo)
{
	struct channel *channel = calloc(1, sizeof(*channel));
	int size = RECEIVE_BUFFER, fd;
	struct nlmsghdr *nlh;
	struct ler_error err;

	if (!channel)
		log_fatal("out of memory");
	if (ler_client_open(&channel->client, &err))
		log_fatal("%s", err.text);
	fd = channel_fd(channel);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));

	nlh = ler_msg(channel->client, LER_CMD_CHANNEL_LISTEN);
	if (echo)
		mnl_attr_put(nlh, LER_A_CHANNEL_ECHO, 0, "");
	if (ler_request(channel->client, nlh, NULL, NULL, &err))
		log_fatal("%s", err.text);
	return channel;
}

void channel_close(struct channel *channel)
{
	channel_flush(channel);
	ler_client_close(channel->client);
	free(channel);
}

int channel_fd(const struct channel *channel)
{
	return ler_client_fd(channel->client);
}

static size_t outbox_len(const struct channel *channel)
{
	if (!channel->last)
		return 0;
	return (char *)mnl_nlmsg_get_payload_tail(channel->last) -
	       channel->outbox;
}

void channel_flush(struct channel *channel)
{
	if (channel->last && send(channel_fd(channel), channel->outbox,
				  outbox_len(channel), 0) < 0)
		log_error("cannot send to the module: %s", strerror(errno));
	channel->last = NULL;
}

struct nlmsghdr *channel_request(struct channel *channel, uint8_t cmd)
{
	char *at;

	if (outbox_len(channel) + REQUEST_SIZE_MAX > OUTBOX_SIZE)
		channel_flush(channel);
	at = channel->outbox + outbox_len(channel);
	channel->last = memcpy(at, ler_msg(channel->client, cmd), HEADER_LEN);
	channel->last->nlmsg_flags = NLM_F_REQUEST;
	return channel->last;
}

static bool parse(const struct nlmsghdr *nlh, struct arrival *arrival)
{
	const struct nlattr *tb[__LER_A_CHANNEL_COUNT];
	struct ler_labels *labels = &arrival->labels;
	const uint8_t *data;
	size_t depth, len;

	/* The rest are refusals to send on a path that is down, which BFD notices. */
	if (nlh->nlmsg_type < NLMSG_MIN_TYPE ||
	    ler_msg_cmd(nlh) != LER_CMD_CHANNEL_NTF)
		return false;
	ler_attrs_index(ler_msg_attrs(nlh), tb, __LER_A_CHANNEL_LAST);
	if (!tb[LER_A_CHANNEL_DATA])
		return false;
	data = mnl_attr_get_payload(tb[LER_A_CHANNEL_DATA]);
	len = mnl_attr_get_payload_len(tb[LER_A_CHANNEL_DATA]);
	depth = ler_attr_uint(tb[LER_A_CHANNEL_DEPTH]);
	if (4 * depth > len)
		return false;

	arrival->ifindex = ler_attr_uint(tb[LER_A_CHANNEL_IFINDEX]);
	arrival->ttl = depth ? data[3] : 0;
	arrival->payload = data + 4 * depth;
	arrival->len = len - 4 * depth;
	for (labels->count = 0;
	     labels->count < depth && labels->count < LER_STACK_DEPTH_MAX;
	     data += 4)
		labels->label[labels->count++] = get32(data) >> 12;
	return true;
}

/* Returns whether there may be more. */
static bool read_batch(struct channel *channel,
		       int (*take)(const struct arrival *arrival))
{
	struct sockaddr_nl senders[BATCH];
	struct mmsghdr messages[BATCH];
	struct iovec buffers[BATCH];
	struct arrival arrival;
	int count, ret;

	for (int i = 0; i < BATCH; i++) {
		buffers[i] = (struct iovec){ channel->inbox[i], MESSAGE_SIZE };
		messages[i].msg_hdr = (struct msghdr){ &senders[i],
						       sizeof(senders[i]),
						       &buffers[i], 1 };
	}
	count = recvmmsg(channel_fd(channel), messages, BATCH, MSG_DONTWAIT,
			 NULL);
	for (int i = 0; i < count; i++) {
		const struct nlmsghdr *nlh = buffers[i].iov_base;

		if (senders[i].nl_pid ||
		    !mnl_nlmsg_ok(nlh, (int)messages[i].msg_len) ||
		    !parse(nlh, &arrival))
			continue;
		ret = take(&arrival);
		channel->malformed += ret == -EBADMSG;
		channel->unexpected += ret && ret != -EBADMSG;
	}
	/* The kernel has counted what an overrun lost. */
	return count == BATCH || (count < 0 && errno == ENOBUFS);
}

void channel_read(struct channel *channel,
		  int (*take)(const struct arrival *arrival))
{
	struct nlmsghdr *nlh;

	for (int i = 0; i < BATCHES_MAX && read_batch(channel, take); i++)
		continue;
	if (!channel->malformed && !channel->unexpected)
		return;
	nlh = channel_request(channel, LER_CMD_CHANNEL_COUNT);
	mnl_attr_put_u32(nlh, LER_A_CHANNEL_MALFORMED, channel->malformed);
	mnl_attr_put_u32(nlh, LER_A_CHANNEL_UNEXPECTED, channel->unexpected);
	channel->malformed = 0;
	channel->unexpected = 0;
}
