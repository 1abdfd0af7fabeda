/* SPDX-License-Identifier: GPL-2.0 */
/* Turns what processes and the kernel say, which may be any bytes, into text. */
#ifndef LER_APPLD_FORMAT_H
#define LER_APPLD_FORMAT_H

#include <stddef.h>
#include <stdint.h>

#include "agent/monitor/appl/bpf/trace.h"

/* With room for a NUL: an SnmpAdminString, and a LongUtf8String. */
#define TEXT_SIZE 256
#define LONG_TEXT_SIZE 1025

/* UTF-8, with \xNN for what is not plain, and cut between two characters. */
void format_text(char *to, size_t size, const void *bytes, size_t len);
/* The last line that is not empty, without a priority such as "<3>". */
void format_last_line(char to[TEXT_SIZE], const char *bytes, size_t len);
/* From the path of a trace_event. @to has room for @len + 2 bytes. */
void format_path(char *to, const char *components, size_t len);

/* "192.0.2.1:179", "[::1]:179", a path, "@abstract", or "" if it is unbound. */
void format_end(char to[TEXT_SIZE], const struct trace_socket *socket,
		const struct trace_end *end);
/* "tcp", "unix" and the like, or "". */
const char *format_transport(const struct trace_socket *socket);
/* The name that /etc/services has for the lower of its ports, or "". */
const char *format_application(const struct trace_socket *socket);

#endif
