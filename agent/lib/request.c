// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/request.h"

#include <errno.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>
#include <string.h>

#define REPLY_SIZE 65536

void *ler_request_start(struct ler_request *request, uint16_t type,
			uint16_t flags, size_t header_size)
{
	*request = (struct ler_request){ 0 };
	mnl_nlmsg_put_header(request);
	request->nlh.nlmsg_type = type;
	request->nlh.nlmsg_flags = NLM_F_REQUEST | flags;
	return mnl_nlmsg_put_extra_header(&request->nlh, header_size);
}

int ler_request_ask(int bus, const struct ler_request *request, mnl_cb_t fn,
		    void *data, struct ler_error *err)
{
	struct mnl_socket *socket = mnl_socket_open2(bus, SOCK_CLOEXEC);
	void *reply = malloc(REPLY_SIZE);
	int ret = MNL_CB_ERROR, code;

	if (socket && reply &&
	    mnl_socket_sendto(socket, request, request->nlh.nlmsg_len) >= 0)
		ret = MNL_CB_OK;
	while (ret == MNL_CB_OK) {
		ssize_t len = mnl_socket_recvfrom(socket, reply, REPLY_SIZE);

		ret = len < 0 ? MNL_CB_ERROR :
				mnl_cb_run(reply, len, 0, 0, fn, data);
	}
	code = errno;
	free(reply);
	if (socket)
		mnl_socket_close(socket);
	if (ret == MNL_CB_ERROR)
		return ler_fail(err, -code, "netlink: %s", strerror(code));
	return 0;
}

int ler_request_link(const char *name, mnl_cb_t fn, void *data,
		     struct ler_error *err)
{
	size_t len = strlen(name);
	struct ler_request request;
	int ret;

	if (!len || len >= ALTIFNAMSIZ)
		return -ENOENT;
	ler_request_start(&request, RTM_GETLINK, NLM_F_ACK,
			  sizeof(struct ifinfomsg));
	mnl_attr_put_strz(&request.nlh,
			  len < IFNAMSIZ ? IFLA_IFNAME : IFLA_ALT_IFNAME, name);
	ret = ler_request_ask(NETLINK_ROUTE, &request, fn, data, err);
	return ret == -ENODEV ? -ENOENT : ret;
}
