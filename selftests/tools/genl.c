// SPDX-License-Identifier: GPL-2.0
#include "selftests/tools/genl.h"

#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "agent/lib/extack.h"

struct nlmsghdr *genl_msg(uint8_t cmd)
{
	static uint32_t buffer[GENL_MSG_MAX / sizeof(uint32_t)];
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);

	nlh->nlmsg_flags = NLM_F_REQUEST;
	mnl_nlmsg_put_extra_header(nlh, GENL_HDRLEN);
	genl_header(nlh)->cmd = cmd;
	genl_header(nlh)->version = LER_FAMILY_VERSION;
	return nlh;
}

int genl_send(struct genl *genl, struct nlmsghdr *nlh)
{
	nlh->nlmsg_type = genl->family;
	return send(genl->fd, nlh, nlh->nlmsg_len, 0) < 0 ? errno : 0;
}

static int read_error(struct genl *genl, const struct nlmsghdr *nlh)
{
	const int *error = mnl_nlmsg_get_payload(nlh);

	if (*error)
		ler_extack_read(nlh, genl->extack, sizeof(genl->extack));
	return -*error;
}

int genl_drain(struct genl *genl, genl_reply_fn *reply, void *data)
{
	static uint32_t buffer[GENL_MSG_MAX / sizeof(uint32_t)];
	int error = 0, failures = 0;

	genl->extack[0] = '\0';
	/* A dump that cannot go on reports the same error for ever. */
	while (failures < 3) {
		int len = (int)recv(genl->fd, buffer, sizeof(buffer),
				    MSG_DONTWAIT);

		if (len < 0 && errno == EAGAIN)
			break;
		if (len < 0) {
			failures++;
			error = error ? error : errno;
		}
		for (const struct nlmsghdr *nlh = (void *)buffer;
		     mnl_nlmsg_ok(nlh, len); nlh = mnl_nlmsg_next(nlh, &len)) {
			if (nlh->nlmsg_type >= NLMSG_MIN_TYPE) {
				if (reply)
					reply(nlh, data);
			} else if (!error || error == ENOBUFS) {
				/* Many refusals overflow the socket. The first says more. */
				error = read_error(genl, nlh) ?: error;
			}
		}
	}
	return error;
}

static int query(struct genl *genl, struct nlmsghdr *nlh, genl_reply_fn *reply,
		 void *data)
{
	int error = genl_send(genl, nlh);

	return error ? error : genl_drain(genl, reply, data);
}

int genl_call(struct genl *genl, struct nlmsghdr *nlh)
{
	return query(genl, nlh, NULL, NULL);
}

int genl_commit(struct genl *genl, uint32_t count)
{
	struct nlmsghdr *nlh = genl_msg(LER_CMD_TXN_COMMIT);

	mnl_attr_put_u32(nlh, LER_A_TXN_COUNT, count);
	return genl_send(genl, nlh);
}

static void read_op(struct genl *genl, const struct nlattr *op)
{
	uint32_t cmd = 0, flags = 0;
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, op) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_OP_ID)
			cmd = mnl_attr_get_u32(attr);
		else if (mnl_attr_get_type(attr) == CTRL_ATTR_OP_FLAGS)
			flags = mnl_attr_get_u32(attr);
	}
	genl->op_flags[cmd & UINT8_MAX] |= flags;
}

static void read_family(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *attr, *op;
	struct genl *genl = data;

	mnl_attr_for_each(attr, nlh, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
			genl->family = mnl_attr_get_u16(attr);
		if (mnl_attr_get_type(attr) != CTRL_ATTR_OPS)
			continue;
		mnl_attr_for_each_nested(op, attr)
			read_op(genl, op);
	}
}

bool genl_try_open(struct genl *genl)
{
	struct nlmsghdr *nlh = genl_msg(CTRL_CMD_GETFAMILY);
	int on = 1;

	*genl = (struct genl){ .family = GENL_ID_CTRL };
	genl->fd = netns_socket(NULL, AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	setsockopt(genl->fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(genl->fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	mnl_attr_put_strz(nlh, CTRL_ATTR_FAMILY_NAME, LER_FAMILY_NAME);
	if (!query(genl, nlh, read_family, genl))
		return true;
	close(genl->fd);
	return false;
}

void genl_open(struct genl *genl)
{
	if (!genl_try_open(genl))
		errx(1, "the module is not loaded");
}

static void read_generation(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, nlh, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == LER_A_INFO_GENERATION)
			*(uint64_t *)data = mnl_attr_get_u64(attr);
}

uint64_t genl_generation(struct genl *genl)
{
	uint64_t generation = 0;

	if (query(genl, genl_msg(LER_CMD_INFO_GET), read_generation,
		  &generation))
		errx(1, "cannot read the generation");
	return generation;
}
