/* SPDX-License-Identifier: GPL-2.0 */
/* A client of the module that checks nothing, and so can send anything. */
#ifndef LER_TOOLS_GENL_H
#define LER_TOOLS_GENL_H

#include <libmnl/libmnl.h>
#include <linux/genetlink.h>

#include "selftests/tools/util.h"
#include "uapi/ler.h"

#define GENL_MSG_MAX (128 * 1024)
#define GENL_HEADERS (NLMSG_HDRLEN + GENL_HDRLEN)

struct genl {
	int fd;
	uint16_t family;
	uint32_t op_flags[UINT8_MAX + 1]; /* GENL_CMD_CAP_DUMP and so on */
	char extack[256]; /* of the first error that genl_drain() met */
};

typedef void genl_reply_fn(const struct nlmsghdr *nlh, void *data);

static inline struct genlmsghdr *genl_header(const struct nlmsghdr *nlh)
{
	return mnl_nlmsg_get_payload(nlh);
}

/* Returns false, with nothing left open, while the module is not loaded. */
bool genl_try_open(struct genl *genl);
void genl_open(struct genl *genl);

/* Starts a request in a buffer that all callers share. */
struct nlmsghdr *genl_msg(uint8_t cmd);
/* These return 0 or an errno. The kernel has acted by the time they do. */
int genl_send(struct genl *genl, struct nlmsghdr *nlh);
int genl_drain(struct genl *genl, genl_reply_fn *reply, void *data);
int genl_call(struct genl *genl, struct nlmsghdr *nlh);
int genl_commit(struct genl *genl, uint32_t count);

uint64_t genl_generation(struct genl *genl);

#endif
