/* SPDX-License-Identifier: GPL-2.0 */
/* What the BPF programs and the daemon share. Times are CLOCK_MONOTONIC in ns. */
#ifndef LER_APPLD_TRACE_H
#define LER_APPLD_TRACE_H

#include <linux/types.h>

#define TRACE_NAMES_MAX 512
#define TRACE_PROCESSES_MAX 1024
#define TRACE_CHANNELS_MAX 131072
#define TRACE_RING_SIZE (8 << 20)
#define TRACE_PATH_MAX 4096
#define TRACE_COMPONENT_MAX 256
#define TRACE_ERROR_MAX 512

/* The last component of an executable's path, or a cgroup's, padded with 0. */
struct trace_name {
	char text[64];
};

struct trace_process {
	__u64 error_time;
	__u32 error_len;
	__u32 lossy; /* some channel found no room to be counted */
	__u64 ending; /* one of its threads is closing its channels */
	char error[2 * TRACE_ERROR_MAX];
};

struct trace_key {
	__u32 pid, fd;
};

enum trace_way {
	TRACE_READ,
	TRACE_WRITE,
};

struct trace_io {
	__u64 requests, failures, bytes, last;
};

struct trace_channel {
	__u64 opened; /* or if not exact, first used */
	__u32 exact;
	__u32 local_datagrams; /* it may lead to syslog */
	struct trace_io io[2];
};

struct trace_end {
	__u16 port;
	__u16 len; /* of the address, or 0 if there is none */
	__u8 address[108];
};

struct trace_socket {
	__u16 family;
	__u16 protocol; /* IPPROTO_RAW for any raw socket */
	struct trace_end near, far;
};

enum trace_kind {
	TRACE_UNKNOWN, /* it was gone before it could be described */
	TRACE_SOCKET,
	TRACE_PATH,
	TRACE_PIPE,
	TRACE_ANONYMOUS,
};

enum trace_event_type {
	TRACE_STARTED, /* by fork or exec */
	TRACE_ENDED,
	TRACE_SEALED, /* a memfd, which may hold transaction streams */
	TRACE_DESCRIBED, /* ahead of an exec that may close it */
	TRACE_CLOSED,
};

/* Only as much of it is sent as is used. */
struct trace_event {
	__u32 type, pid, fd, kind;
	__u64 time;

	struct trace_channel channel;
	__u64 inode, size;
	__u32 mode; /* 1 to read, 2 to write */
	__u32 lossy;
	/* Of a start, whose path is the executable's and then the cgroup's. */
	__u32 exe_len;
	__u32 contained; /* in a PID namespace */
	__u32 len; /* of what follows */
	union {
		struct trace_socket socket;
		/* Its components, the last first, each with a NUL. */
		char path[TRACE_PATH_MAX + TRACE_COMPONENT_MAX];
	};
};

#endif
