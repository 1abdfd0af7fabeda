// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into a netlink client, appends what it sends to the file $NLTAPE.
 * So tests say what they want in lerctl's words, and nlplay and nlfuzz can
 * repeat it quickly, or mangle it, with no knowledge of the attributes.
 */
#include <dlfcn.h>
#include <err.h>
#include <libmnl/libmnl.h>
#include <stdio.h>
#include <stdlib.h>

ssize_t mnl_socket_sendto(const struct mnl_socket *nl, const void *req,
			  size_t siz)
{
	__typeof__(mnl_socket_sendto) *real = dlsym(RTLD_NEXT, __func__);
	const char *path = getenv("NLTAPE");
	FILE *tape = path ? fopen(path, "ae") : NULL;

	if (!tape || !fwrite(req, siz, 1, tape) || fclose(tape))
		err(1, "appending to $NLTAPE");
	return real(nl, req, siz);
}
