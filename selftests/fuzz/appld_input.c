// SPDX-License-Identifier: GPL-2.0
/*
 * What ler-appld reads of a process, which chooses much of it: files of /proc,
 * answers of sock_diag, paths and error messages. All must come out as plain text.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "agent/monitor/appl/proc.h"
#include "agent/monitor/appl/sockets.h"
#include "agent/lib/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_plain(const char *text)
{
	for (size_t len = strlen(text), step; len; text += step, len -= step) {
		uint32_t code;

		step = ler_utf8_next(text, len, &code);
		assert(step && ler_char_is_plain(code));
	}
}

static void as_proc_file(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), path[PATH_MAX];
	struct proc_status status;
	struct proc_stat stat;

	assert(text);
	proc_parse_stat(text, &stat);
	proc_parse_status(text, &status);
	if (proc_parse_cgroup(text, path) &&
	    proc_cgroup_in_unit(path, "frr.service"))
		assert(strstr(text, "/frr.service"));
	free(text);
}

static void as_socket(const uint8_t *data, size_t size)
{
	struct nlmsghdr *nlh = malloc(NLMSG_HDRLEN + size);
	struct socket_record record;
	char text[TEXT_SIZE];

	assert(nlh);
	*nlh = (struct nlmsghdr){ NLMSG_HDRLEN + size };
	memcpy(nlh + 1, data, size);
	if (sockets_parse(nlh, &record)) {
		format_end(text, &record.socket, &record.socket.near);
		check_plain(text);
		format_end(text, &record.socket, &record.socket.far);
		check_plain(text);
	}
	free(nlh);
}

static void as_text(const uint8_t *data, size_t size)
{
	char text[TEXT_SIZE], again[TEXT_SIZE], *path = malloc(size + 2);

	format_last_line(text, (const char *)data, size);
	check_plain(text);
	format_text(again, sizeof(again), text, strlen(text));
	assert(!strcmp(text, again));

	assert(path);
	format_path(path, (const char *)data, size);
	assert(*path == '/' && strlen(path) == (size ?: 1));
	free(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	as_proc_file(data, size);
	as_socket(data, size);
	as_text(data, size);
	return 0;
}
