/* SPDX-License-Identifier: GPL-2.0 */
/* The system calls that are followed, by the names of their handlers. */
#ifndef LER_APPLD_CALLS_H
#define LER_APPLD_CALLS_H

/* clang-format off */

/* Seen as they return. */
#define READING_CALLS(X) \
	X(read) X(readv) X(pread64) X(preadv) X(preadv2) \
	X(recvfrom) X(recvmsg) X(recvmmsg)
#define WRITING_CALLS(X) \
	X(write) X(writev) X(pwrite64) X(pwritev) X(pwritev2) \
	X(sendto) X(sendmsg) X(sendmmsg)
#define MOVING_CALLS(X) \
	X(sendfile64) X(splice) X(copy_file_range)
#define OPENING_CALLS(X) \
	X(open) X(openat) X(openat2) X(creat) X(socket) X(socketpair) \
	X(accept) X(accept4) X(pipe) X(pipe2) X(dup) X(dup2) X(dup3) X(fcntl) \
	X(eventfd2) X(epoll_create) X(epoll_create1) X(timerfd_create) \
	X(inotify_init1) X(memfd_create)
#define RETURNING_CALLS(X) \
	READING_CALLS(X) WRITING_CALLS(X) MOVING_CALLS(X) OPENING_CALLS(X)

/* Seen as they begin, while the file is still there. */
#define CLOSING_CALLS(X) \
	X(close) X(close_range) X(dup2) X(dup3) X(execve) X(execveat)

/* clang-format on */

#endif
