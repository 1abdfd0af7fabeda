// SPDX-License-Identifier: GPL-2.0
/* Signals to watched processes, which go only through their pidfds. */
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/pidfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/monitor/appl/appld.h"
#include "agent/monitor/appl/sockets.h"

static bool same_end(const struct trace_end *a, const struct trace_end *b)
{
	/* A socket of IPv6 has the address of IPv4 in its last octets. */
	size_t len = a->len < b->len ? a->len : b->len;

	return len && a->port == b->port &&
	       !memcmp(a->address + a->len - len, b->address + b->len - len,
		       len);
}

static bool is_not_peer(const struct channel *channel, uint32_t fd, void *arg)
{
	const struct socket_record *ours = arg;

	if (ours->socket.family == AF_UNIX)
		return channel->inode != ours->peer;
	return !same_end(&channel->socket.near, &ours->socket.far) ||
	       !same_end(&channel->socket.far, &ours->socket.near);
}

static bool describe_own(int fd, struct socket_record *record)
{
	int dir = open("/proc/self", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	struct stat file;
	bool known;

	if (dir < 0)
		return false;
	known = !fstat(fd, &file) &&
		sockets_describe(dir, fd, file.st_ino, record);
	close(dir);
	return known;
}

/*
 * The master is whoever holds the other end of our connection. The credentials
 * of that end may be those of a parent that snmpd has since left.
 */
static const char *as_master(struct process *process)
{
	int fd = agent_master_fd();
	struct socket_record ours;
	struct ucred peer = {};

	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer,
		   &(socklen_t){ sizeof(peer) });
	if (peer.pid == process->pid)
		return "it is the master agent";
	if (describe_own(fd, &ours))
		return channels_visit(process, 0,
				      CHANNEL_SOCKET | WANT_ADDRESSES,
				      is_not_peer, &ours) ?
			       NULL :
			       "it is the master agent";
	if (peer.pid && !kill(peer.pid, 0))
		return NULL;
	return "there is no telling whether it is the master agent";
}

const char *control_objection(struct process *process,
			      enum control_action action)
{
	struct proc_status status;

	if (pidfd_send_signal(process->pidfd, 0, NULL, 0))
		return errno == EPERM ? "that needs CAP_KILL" : "it has ended";
	if (action == CONTROL_SUSPEND)
		return process->pid == getpid() ? "it is this daemon" :
						  as_master(process);
	if (action == CONTROL_RECONFIGURE &&
	    (!proc_read_status(process->dir, &status) ||
	     !(status.handled & 1 << (SIGHUP - 1))))
		return "SIGHUP would kill it";
	return NULL;
}

void control_act(struct process *process, enum control_action action)
{
	static const int signals[] = {
		[CONTROL_SUSPEND] = SIGSTOP,
		[CONTROL_RESUME] = SIGCONT,
		[CONTROL_RECONFIGURE] = SIGHUP,
		[CONTROL_TERMINATE] = SIGTERM,
	};
	int signal = signals[action];

	if (pidfd_send_signal(process->pidfd, signal, NULL, 0)) {
		log_error("cannot send SIG%s to process %u: %m",
			  sigabbrev_np(signal), process->pid);
		return;
	}
	log_info("sent SIG%s to process %u of %s", sigabbrev_np(signal),
		 process->pid, process->service->config.name);

	if (action == CONTROL_RECONFIGURE) {
		process->reconfigured = (process->reconfigured + 1) & INT32_MAX;
		return;
	}
	process->suspend = action == CONTROL_SUSPEND;
	if (action == CONTROL_TERMINATE) {
		process->terminating = true;
		/* A process that is stopped would never see it. */
		pidfd_send_signal(process->pidfd, SIGCONT, NULL, 0);
	}
}
