/* SPDX-License-Identifier: GPL-2.0 */
/* Single questions to the rest of the kernel, over rtnetlink and its like. */
#ifndef LER_LIB_REQUEST_H
#define LER_LIB_REQUEST_H

#include <libmnl/libmnl.h>

#include "agent/lib/error.h"

struct ler_request {
	struct nlmsghdr nlh;
	char payload[256];
};

/* Returns the zeroed header of the request's family. */
void *ler_request_start(struct ler_request *request, uint16_t type,
			uint16_t flags, size_t header_size);

/* One exchange, on a socket of its own. */
int ler_request_ask(int bus, const struct ler_request *request, mnl_cb_t fn,
		    void *data, struct ler_error *err);

/* Gives @fn the link of this name or alternative name. Or -ENOENT. */
int ler_request_link(const char *name, mnl_cb_t fn, void *data,
		     struct ler_error *err);

#endif
