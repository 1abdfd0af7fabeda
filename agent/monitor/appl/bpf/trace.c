// SPDX-License-Identifier: GPL-2.0
/*
 * Follows the descriptors of the watched processes, on x86-64.
 *
 * Reads and writes only add to a map, when the call returns. A descriptor that
 * is about to be closed is described while its file is still there, and sent to
 * the daemon with its counts. So a channel is exact however briefly it lives,
 * and its number starts from nothing when it is used again.
 *
 * A process is watched from its exec or fork on if its name suggests so. The
 * daemon then decides, and takes it out of the map if it does not belong.
 *
 * Functions that are not static are verified once, and not at each call.
 * clang cannot link BPF objects, so the other parts are headers.
 */
#include <asm/unistd_64.h>
#include <linux/close_range.h>
#include <linux/errno.h>
#include <linux/fcntl.h>

#include "agent/monitor/appl/bpf/calls.h"
#include "agent/monitor/appl/bpf/describe.h"
#include "agent/monitor/appl/bpf/errors.h"
#include "agent/monitor/appl/bpf/maps.h"

#define SWEEP_MAX (1 << 20)
#define EVERY_FD (~0U)
#define STDERR 2

char program_license[] SEC("license") = "GPL";

static const struct trace_process new_process;

/* The calls of 32-bit programs have other numbers. */
static bool is_watched_call(void)
{
	return watched() &&
	       !(bpf_get_current_task_btf()->thread_info.status & TS_COMPAT);
}

static struct pt_regs *user_regs(void)
{
	return (void *)bpf_task_pt_regs(bpf_get_current_task_btf());
}

static struct fdtable *current_fdtable(void)
{
	return bpf_get_current_task_btf()->files->fdt;
}

static struct file *file_of(__u32 fd)
{
	struct fdtable *table = current_fdtable();
	struct file *file = NULL;

	if (fd < table->max_fds)
		bpf_probe_read_kernel(&file, sizeof(file),
				      BPF_CORE_READ(table, fd) + fd);
	return file;
}

static void send_event(struct trace_event *event, __u64 len, bool wake)
{
	event->time = bpf_ktime_get_ns();
	if (bpf_ringbuf_output(&events, event, len,
			       wake ? BPF_RB_FORCE_WAKEUP : BPF_RB_NO_WAKEUP))
		count_loss();
}

static void send_whole(struct trace_event *event, bool wake)
{
	__u64 len = event->len;

	if (len <= sizeof(event->path))
		send_event(event, offsetof(struct trace_event, path) + len,
			   wake);
}

__noinline int announce(__u32 type, __u32 pid, __u32 fd)
{
	struct scratch *scratch = alloc_scratch();

	if (!scratch)
		return 0;
	scratch->event.type = type;
	scratch->event.pid = pid;
	scratch->event.fd = fd;
	send_event(&scratch->event, offsetof(struct trace_event, channel),
		   true);
	free_scratch();
	return 0;
}

enum report {
	CLOSING,
	GONE, /* what has the number now, if anything, is another file */
	IF_GONE,
	DESCRIBING,
};

__noinline int report(__u32 fd, enum report how)
{
	struct trace_key key = { current_pid(), fd };
	struct trace_channel *channel = bpf_map_lookup_elem(&channels, &key);
	struct file *file = how == GONE ? NULL : file_of(fd);
	struct trace_process *process;
	struct trace_event *event;
	struct scratch *scratch;

	if ((!channel && (!file || how != CLOSING)) || (how == IF_GONE && file))
		return 0;
	process = watched();
	if (!process)
		return 0;
	scratch = alloc_scratch();
	if (!scratch)
		return 0;

	event = &scratch->event;
	event->type = how == DESCRIBING ? TRACE_DESCRIBED : TRACE_CLOSED;
	event->pid = key.pid;
	event->fd = fd;
	event->lossy = process->lossy;
	if (channel)
		event->channel = *channel;
	if (channel && how != DESCRIBING)
		bpf_map_delete_elem(&channels, &key);
	if (file)
		describe(scratch, file);

	/* The daemon looks before each answer, so it seldom has to be woken. */
	send_whole(event, bpf_ringbuf_query(&events, BPF_RB_AVAIL_DATA) >
				  TRACE_RING_SIZE / 16);
	free_scratch();
	return 0;
}

struct sweep {
	__u32 first;
	enum report how;
};

static long sweep_one(__u32 step, struct sweep *sweep)
{
	report(sweep->first + step, sweep->how);
	return 0;
}

__noinline int sweep(__u32 first, __u32 last, enum report how)
{
	__u32 highest = current_fdtable()->max_fds - 1;
	struct sweep sweep = { first, how };

	if (last > highest)
		last = highest;
	if (first <= last)
		bpf_loop(last - first < SWEEP_MAX ? last - first + 1 :
						    SWEEP_MAX,
			 sweep_one, &sweep, 0);
	return 0;
}

__noinline int open_channel(__u32 fd, bool exact)
{
	struct trace_channel channel = { bpf_ktime_get_ns(), exact };
	struct trace_key key = { current_pid(), fd };
	struct trace_process *process;
	struct file *file = file_of(fd);
	struct sock *sock;
	long err;

	if (!file)
		return 0;
	/* io_uring closes without a system call. */
	if (exact)
		report(fd, GONE);
	sock = sock_of(file);
	channel.local_datagrams =
		sock && BPF_CORE_READ(sock, sk_type) == SOCK_DGRAM &&
		BPF_CORE_READ(sock, __sk_common.skc_family) == AF_UNIX;

	err = bpf_map_update_elem(&channels, &key, &channel, BPF_NOEXIST);
	if (!err || err == -EEXIST)
		return 0;
	count_loss();
	process = watched();
	if (process)
		process->lossy = true;
	return 0;
}

static void open_pair(unsigned long address)
{
	int fds[2];

	if (bpf_probe_read_user(fds, sizeof(fds), (void *)address))
		return;
	open_channel(fds[0], true);
	open_channel(fds[1], true);
}

/* Returns whether the channel may lead to syslog. */
__noinline int count(__u32 fd, enum trace_way way, long result)
{
	struct trace_key key = { current_pid(), fd };
	struct trace_channel *channel = bpf_map_lookup_elem(&channels, &key);
	struct trace_io *io;

	if (!channel) {
		open_channel(fd, false);
		channel = bpf_map_lookup_elem(&channels, &key);
		if (!channel)
			return false;
	}
	io = way == TRACE_READ ? &channel->io[TRACE_READ] :
				 &channel->io[TRACE_WRITE];
	__sync_fetch_and_add(&io->requests, 1);
	if (result < 0)
		__sync_fetch_and_add(&io->failures, 1);
	else
		__sync_fetch_and_add(&io->bytes, result);
	io->last = bpf_ktime_get_ns();
	return channel->local_datagrams;
}

struct batch {
	const struct user_mmsghdr *messages;
	long bytes;
};

static long add_message(__u32 i, struct batch *batch)
{
	__u32 len = 0;

	bpf_probe_read_user(&len, sizeof(len), &batch->messages[i].len);
	batch->bytes += len;
	return 0;
}

__noinline int count_batch(__u32 fd, enum trace_way way, __u64 messages,
			   long result)
{
	struct batch batch = { (void *)messages };

	if (result > 0)
		bpf_loop(result, add_message, &batch, 0);
	return count(fd, way, result < 0 ? result : batch.bytes);
}

enum call {
	OTHER,
	READS,
	WRITES,
	MOVES,
	OPENS,
};

#define __NR_sendfile64 __NR_sendfile
#define IS_NUMBER(name) nr == __NR_##name ||
#define IS_AMONG(calls) (calls(IS_NUMBER) false)

static __always_inline enum call classify(long nr)
{
	if (IS_AMONG(READING_CALLS))
		return READS;
	if (IS_AMONG(WRITING_CALLS))
		return WRITES;
	if (IS_AMONG(MOVING_CALLS))
		return MOVES;
	return IS_AMONG(OPENING_CALLS) ? OPENS : OTHER;
}

static __always_inline void count_call(struct pt_regs *regs, long nr,
				       enum call call, long result)
{
	__u64 first = regs->di, second = regs->si, third = regs->dx;
	__u64 flags = nr == __NR_recvmsg ? third : regs->r10;
	bool syslog;

	if (call == MOVES) {
		count(nr == __NR_sendfile ? second : first, TRACE_READ, result);
		count(nr == __NR_sendfile ? first : third, TRACE_WRITE, result);
		return;
	}
	/* What is peeked at will be counted when it is taken. */
	if ((nr == __NR_recvfrom || nr == __NR_recvmsg ||
	     nr == __NR_recvmmsg) &&
	    flags & MSG_PEEK && result > 0)
		result = 0;
	if (nr == __NR_recvmmsg || nr == __NR_sendmmsg) {
		count_batch(first, call == WRITES, second, result);
		return;
	}
	syslog = count(first, call == WRITES, result);
	if (call == WRITES && (syslog || (__u32)first == STDERR))
		look_for_error(nr, second, third, syslog);
}

static __always_inline void follow_open(struct pt_regs *regs, long nr, __u32 fd)
{
	__u64 first = regs->di, fourth = regs->r10;
	__u32 command = regs->si;

	if (nr == __NR_pipe || nr == __NR_pipe2 || nr == __NR_socketpair)
		open_pair(nr == __NR_socketpair ? fourth : first);
	else if (nr == __NR_fcntl && command == F_ADD_SEALS)
		announce(TRACE_SEALED, current_pid(), first);
	else if (nr == __NR_fcntl ?
			 command == F_DUPFD || command == F_DUPFD_CLOEXEC :
			 nr != __NR_dup2 || fd != (__u32)first)
		open_channel(fd, true);
}

static __always_inline int after_call(struct pt_regs *regs, long result)
{
	long nr = regs->orig_ax;
	enum call call = classify(nr);

	if (call == OTHER || !is_watched_call())
		return 0;
	if (call == OPENS) {
		if (result >= 0)
			follow_open(regs, nr, result);
	} else if (result > -ERESTARTSYS || result < -ERESTART_RESTARTBLOCK) {
		count_call(regs, nr, call, result);
	}
	return 0;
}

/* An interrupted call is made again unseen, unless a handler makes it fail. */
SEC("tp_btf/signal_deliver")
int on_signal(__u64 *args)
{
	struct k_sigaction *action = (void *)args[2];
	struct pt_regs *regs;
	enum call call;
	long nr;

	if (!is_watched_call() ||
	    (unsigned long)BPF_CORE_READ(action, sa.sa_handler) <= SIG_IGN ||
	    BPF_CORE_READ(action, sa.sa_flags) & SA_RESTART)
		return 0;
	regs = user_regs();
	nr = regs->orig_ax;
	call = classify(nr);
	if (regs->ax == -ERESTARTSYS && call != OTHER && call != OPENS)
		count_call(regs, nr, call, -EINTR);
	return 0;
}

static __always_inline int before_call(struct pt_regs *regs, long nr)
{
	__u32 first, second, flags;

	if (!IS_AMONG(CLOSING_CALLS) || !is_watched_call())
		return 0;
	first = regs->di;
	second = regs->si;
	flags = regs->dx;

	if (nr == __NR_close) {
		report(first, CLOSING);
	} else if (nr == __NR_close_range) {
		if (!(flags & ~CLOSE_RANGE_UNSHARE))
			sweep(first, second, CLOSING);
	} else if (nr == __NR_execve || nr == __NR_execveat) {
		sweep(0, EVERY_FD, DESCRIBING);
	} else if (first != second && file_of(first) &&
		   (nr == __NR_dup2 || !(flags & ~O_CLOEXEC))) {
		report(second, CLOSING);
	}
	return 0;
}

/* tracer.c loads either these two, or the two probes. */
SEC("?tp_btf/sys_enter")
int on_call(__u64 *args)
{
	return before_call((void *)args[0], args[1]);
}

SEC("?tp_btf/sys_exit")
int on_return(__u64 *args)
{
	return after_call((void *)args[0], args[1]);
}

SEC("?kprobe.multi")
int probe_call(void *handler_regs)
{
	struct pt_regs *regs = user_regs();

	return before_call(regs, regs->orig_ax);
}

SEC("?kretprobe.multi")
int probe_return(struct pt_regs *handler_regs)
{
	return after_call(user_regs(), handler_regs->ax);
}

static bool is_named(const void *text)
{
	struct trace_name name = {};

	bpf_probe_read_kernel_str(name.text, sizeof(name.text), text);
	return bpf_map_lookup_elem(&names, &name);
}

static bool may_belong(struct task_struct *task)
{
	struct cgroup *cgroup = BPF_CORE_READ(task, cgroups, dfl_cgrp);

	for (int i = 0; cgroup && i < CGROUP_DEPTH_MAX; i++) {
		if (is_named(BPF_CORE_READ(cgroup, kn, name)))
			return true;
		cgroup = BPF_CORE_READ(cgroup, self.parent, cgroup);
	}
	return is_named(
		BPF_CORE_READ(task, mm, exe_file, f_path.dentry, d_name.name));
}

/* @pid is the current process, or its copy. */
__noinline int start(__u32 pid)
{
	struct scratch *scratch = alloc_scratch();

	if (!scratch)
		return 0;
	bpf_map_update_elem(&processes, &pid, &new_process, BPF_NOEXIST);
	scratch->event.type = TRACE_STARTED;
	scratch->event.pid = pid;
	describe_process(scratch);
	send_whole(&scratch->event, true);
	free_scratch();
	return 0;
}

static void end(void)
{
	__u32 pid = current_pid();

	sweep(0, EVERY_FD, CLOSING);
	bpf_map_delete_elem(&processes, &pid);
	announce(TRACE_ENDED, pid, 0);
}

SEC("tp_btf/sched_process_fork")
int on_fork(__u64 *args)
{
	struct task_struct *child = (void *)args[1];

	if (child->tgid != current_pid() && watched())
		start(child->tgid);
	return 0;
}

SEC("tp_btf/sched_process_exec")
int on_exec(__u64 *args)
{
	bool was_watched = watched();

	if (was_watched)
		sweep(0, EVERY_FD, IF_GONE);
	if (may_belong((void *)bpf_get_current_task()))
		start(current_pid());
	else if (was_watched)
		end();
	return 0;
}

/* Its descriptors are still open at this point. */
SEC("tp_btf/sched_process_exit")
int on_exit(__u64 *args)
{
	struct trace_process *process = watched();

	/* Several threads may find themselves to be the last. */
	if (process && !bpf_get_current_task_btf()->signal->live.counter &&
	    !__sync_lock_test_and_set(&process->ending, 1))
		end();
	return 0;
}
