// SPDX-License-Identifier: GPL-2.0
/*
 * Linked into ler-flowd, this kills it at the worst moment: with half of its
 * third batch sent, and none of that acknowledged to the meter.
 */
#include <signal.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

int sendmmsg(int fd, struct mmsghdr *vmessages, unsigned int vlen, int flags)
{
	static unsigned int calls;

	if (++calls < 3)
		return (int)syscall(SYS_sendmmsg, fd, vmessages, vlen, flags);
	syscall(SYS_sendmmsg, fd, vmessages, (vlen + 1) / 2, flags);
	return raise(SIGKILL);
}
