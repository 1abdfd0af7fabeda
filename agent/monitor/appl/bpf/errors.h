/* SPDX-License-Identifier: GPL-2.0 */
/* Keeps the last line that a process gave standard error or syslog. */
#ifndef LER_APPLD_ERRORS_H
#define LER_APPLD_ERRORS_H

#include <asm/unistd_64.h>

#include "agent/monitor/appl/bpf/maps.h"

#define ERROR_PIECES_MAX 8

/* A line may come in pieces, and is kept until the next one starts. */
__noinline int keep_error(__u64 text, __u64 len, bool afresh)
{
	struct trace_process *process = watched();
	char first = 0;
	__u64 at;

	if (!process || !len || bpf_probe_read_user(&first, 1, (void *)text))
		return 0;
	at = process->error_len;
	if (afresh || at >= TRACE_ERROR_MAX ||
	    process->error[(at - 1) % TRACE_ERROR_MAX] == '\n')
		at = 0;
	if (!at && len == 1 && first == '\n')
		return 0;
	if (len > TRACE_ERROR_MAX)
		len = TRACE_ERROR_MAX;
	/* Keeps the compiler from hiding the bounds from the verifier. */
	barrier_var(at);
	barrier_var(len);
	if (at >= TRACE_ERROR_MAX || len > TRACE_ERROR_MAX ||
	    bpf_probe_read_user(process->error + at, len, (void *)text))
		return 0;
	process->error_len = at + len;
	process->error_time = bpf_ktime_get_ns();
	return 0;
}

/* Does it start with a priority of syslog, as "<27>", that is an error's? */
__noinline int is_logged_error(__u64 text)
{
	unsigned char head[5];
	__u32 priority = 0;

	if (bpf_probe_read_user(head, sizeof(head), (void *)text) ||
	    head[0] != '<')
		return false;
	for (int i = 1; i < sizeof(head); i++) {
		if (head[i] < '0' || head[i] > '9')
			return i > 1 && head[i] == '>' &&
			       priority % 8 <= LOG_ERR;
		priority = 10 * priority + head[i] - '0';
	}
	return false;
}

static void end_error(void)
{
	struct trace_process *process = watched();

	if (process && process->error_len < sizeof(process->error))
		process->error[process->error_len++ % sizeof(process->error)] =
			'\n';
}

/* @data and @len are the call's second and third arguments. */
__noinline int look_for_error(long nr, __u64 data, __u64 len, bool syslog)
{
	struct user_iovec piece = { (void *)data, len };
	struct user_mmsghdr message = { .iov = (void *)data, .iov_len = len };
	bool flat = nr == __NR_write || nr == __NR_sendto;

	if (nr == __NR_sendmsg)
		bpf_probe_read_user(&message,
				    offsetof(struct user_mmsghdr, control),
				    (void *)data);
	else if (flat)
		message.iov_len = 1;
	else if (nr != __NR_writev)
		return 0;

	for (int i = 0; i < ERROR_PIECES_MAX && i < message.iov_len; i++) {
		if (!flat)
			bpf_probe_read_user(&piece, sizeof(piece),
					    message.iov + i);
		if (syslog && !i && !is_logged_error((__u64)piece.base))
			return 0;
		keep_error((__u64)piece.base, piece.len, syslog && !i);
	}
	if (syslog)
		end_error();
	return 0;
}

#endif
