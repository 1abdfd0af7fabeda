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
 */
#include <asm/unistd_64.h>
#include <linux/bpf.h>
#include <linux/close_range.h>
#include <linux/errno.h>
#include <linux/fcntl.h>
#include <linux/magic.h>
#include <stdbool.h>

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "agent/appld/bpf/kernel.h"
#include "agent/appld/bpf/trace.h"

#define CGROUP_DEPTH_MAX 8
#define ERROR_PIECES_MAX 8
#define SWEEP_MAX (1 << 20)
#define EVERY_FD (~0U)
#define STDERR 2

char program_license[] SEC("license") = "GPL";

#define MAP(name, kind, key_type, value_type, entries, flags) \
	struct {                                              \
		__uint(type, BPF_MAP_TYPE_##kind);            \
		__type(key, key_type);                        \
		__type(value, value_type);                    \
		__uint(max_entries, entries);                 \
		__uint(map_flags, flags);                     \
	} name SEC(".maps")

MAP(names, HASH, struct trace_name, __u8, TRACE_NAMES_MAX, 0);
MAP(processes, HASH, __u32, struct trace_process, TRACE_PROCESSES_MAX, 0);
MAP(channels, HASH, struct trace_key, struct trace_channel, TRACE_CHANNELS_MAX,
    BPF_F_NO_PREALLOC);
MAP(losses, ARRAY, __u32, __u64, 1, 0);

/* Too big for the stack. The verifier also need not follow what is in here. */
struct scratch {
	struct trace_event event;
	__u64 dentry, mount;
};

MAP(scratches, PERCPU_ARRAY, __u32, struct scratch, 1, 0);

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, TRACE_RING_SIZE);
} events SEC(".maps");

static const struct trace_process new_process;

static __u32 current_pid(void)
{
	return bpf_get_current_pid_tgid() >> 32;
}

static struct trace_process *watched(void)
{
	return bpf_map_lookup_elem(&processes, &(__u32){ current_pid() });
}

/* The calls of 32-bit programs have other numbers. */
static bool is_watched_call(void)
{
	return watched() &&
	       !(bpf_get_current_task_btf()->thread_info.status & TS_COMPAT);
}

static struct scratch *get_scratch(void)
{
	return bpf_map_lookup_elem(&scratches, &(__u32){ 0 });
}

static void count_loss(void)
{
	__u64 *count = bpf_map_lookup_elem(&losses, &(__u32){ 0 });

	if (count)
		__sync_fetch_and_add(count, 1);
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

static unsigned long magic_of(struct file *file)
{
	return BPF_CORE_READ(file, f_inode, i_sb, s_magic);
}

static struct sock *sock_of(struct file *file)
{
	struct socket *socket = BPF_CORE_READ(file, private_data);

	/* A descriptor opened with O_PATH has no socket. */
	return magic_of(file) == SOCKFS_MAGIC ? BPF_CORE_READ(socket, sk) :
						NULL;
}

static void describe_local(struct trace_end *end, struct unix_sock *sock)
{
	struct unix_address *address = BPF_CORE_READ(sock, addr);
	__u64 len = BPF_CORE_READ(address, len) - sizeof(short);

	if (len <= sizeof(end->address) &&
	    !bpf_probe_read_kernel(end->address, len,
				   (char *)address->name + sizeof(short)))
		end->len = len;
}

static void describe_socket(struct trace_socket *to, struct sock *sock)
{
	struct sock_common *common = &sock->__sk_common;
	struct inet_sock *inet = (void *)sock;
	struct unix_sock *local = (void *)sock;

	__builtin_memset(to, 0, sizeof(*to));
	to->family = BPF_CORE_READ(common, skc_family);
	if (to->family == AF_UNIX) {
		describe_local(&to->near, local);
		describe_local(&to->far, (void *)BPF_CORE_READ(local, peer));
		return;
	}
	if (to->family == AF_INET) {
		to->near.len = to->far.len = 4;
		bpf_core_read(to->near.address, 4, &common->skc_rcv_saddr);
		bpf_core_read(to->far.address, 4, &common->skc_daddr);
	} else if (to->family == AF_INET6) {
		to->near.len = to->far.len = 16;
		bpf_core_read(to->near.address, 16, &common->skc_v6_rcv_saddr);
		bpf_core_read(to->far.address, 16, &common->skc_v6_daddr);
	} else {
		return;
	}
	to->protocol = BPF_CORE_READ(sock, sk_type) == SOCK_RAW ?
			       IPPROTO_RAW :
			       BPF_CORE_READ(sock, sk_protocol);
	to->near.port = bpf_ntohs(BPF_CORE_READ(inet, inet_sport));
	to->far.port = bpf_ntohs(BPF_CORE_READ(common, skc_dport));
}

/* One step from a file towards the root. Returns 1 at the end. */
static long climb(__u32 step, void *unused)
{
	struct scratch *scratch = get_scratch();
	struct dentry *dentry, *parent;
	struct mount *mount;
	__u64 at;
	long len;

	if (!scratch)
		return 1;
	dentry = (void *)scratch->dentry;
	mount = (void *)scratch->mount;
	if (dentry == BPF_CORE_READ(mount, mnt.mnt_root)) {
		scratch->dentry = (__u64)BPF_CORE_READ(mount, mnt_mountpoint);
		scratch->mount = (__u64)BPF_CORE_READ(mount, mnt_parent);
		return scratch->mount == (__u64)mount;
	}

	at = scratch->event.len;
	if (at >= TRACE_PATH_MAX)
		return 1;
	len = bpf_probe_read_kernel_str(scratch->event.path + at,
					TRACE_COMPONENT_MAX,
					BPF_CORE_READ(dentry, d_name.name));
	if (len <= 0)
		return 1;
	scratch->event.len += len;
	parent = BPF_CORE_READ(dentry, d_parent);
	scratch->dentry = (__u64)parent;
	return parent == dentry;
}

static void describe(struct scratch *scratch, struct file *file)
{
	struct trace_event *event = &scratch->event;
	unsigned long magic = magic_of(file);

	event->inode = BPF_CORE_READ(file, f_inode, i_ino);
	event->size = BPF_CORE_READ(file, f_inode, i_size);
	event->mode = BPF_CORE_READ(file, f_mode) & 3;
	if (magic == SOCKFS_MAGIC) {
		event->kind = TRACE_SOCKET;
		event->len = sizeof(event->socket);
		describe_socket(&event->socket, sock_of(file));
	} else if (magic == PIPEFS_MAGIC) {
		event->kind = TRACE_PIPE;
	} else {
		event->kind = magic == ANON_INODE_FS_MAGIC ? TRACE_ANONYMOUS :
							     TRACE_PATH;
		scratch->dentry = (__u64)BPF_CORE_READ(file, f_path.dentry);
		scratch->mount = (__u64)BPF_CORE_READ(file, f_path.mnt) -
				 bpf_core_field_offset(struct mount, mnt);
		bpf_loop(TRACE_PATH_MAX, climb, NULL, 0);
	}
}

static void send_event(struct trace_event *event, __u64 len, bool wake)
{
	event->time = bpf_ktime_get_ns();
	if (bpf_ringbuf_output(&events, event, len,
			       wake ? BPF_RB_FORCE_WAKEUP : BPF_RB_NO_WAKEUP))
		count_loss();
}

__noinline int announce(__u32 type, __u32 pid, __u32 fd)
{
	struct scratch *scratch = get_scratch();

	if (!scratch)
		return 0;
	scratch->event.type = type;
	scratch->event.pid = pid;
	scratch->event.fd = fd;
	send_event(&scratch->event, offsetof(struct trace_event, channel),
		   true);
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
	__u64 len;

	if ((!channel && (!file || how != CLOSING)) || (how == IF_GONE && file))
		return 0;
	scratch = get_scratch();
	process = watched();
	if (!scratch || !process)
		return 0;

	event = &scratch->event;
	__builtin_memset(event, 0, offsetof(struct trace_event, path));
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
	len = event->len;
	if (len <= sizeof(event->path))
		send_event(event, offsetof(struct trace_event, path) + len,
			   bpf_ringbuf_query(&events, BPF_RB_AVAIL_DATA) >
				   TRACE_RING_SIZE / 16);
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

static __always_inline enum call classify(long nr)
{
	switch (nr) {
	case __NR_read:
	case __NR_readv:
	case __NR_pread64:
	case __NR_preadv:
	case __NR_preadv2:
	case __NR_recvfrom:
	case __NR_recvmsg:
	case __NR_recvmmsg:
		return READS;
	case __NR_write:
	case __NR_writev:
	case __NR_pwrite64:
	case __NR_pwritev:
	case __NR_pwritev2:
	case __NR_sendto:
	case __NR_sendmsg:
	case __NR_sendmmsg:
		return WRITES;
	case __NR_sendfile:
	case __NR_splice:
	case __NR_copy_file_range:
		return MOVES;
	case __NR_open:
	case __NR_openat:
	case __NR_openat2:
	case __NR_creat:
	case __NR_socket:
	case __NR_socketpair:
	case __NR_accept:
	case __NR_accept4:
	case __NR_pipe:
	case __NR_pipe2:
	case __NR_dup:
	case __NR_dup2:
	case __NR_dup3:
	case __NR_fcntl:
	case __NR_eventfd2:
	case __NR_epoll_create:
	case __NR_epoll_create1:
	case __NR_timerfd_create:
	case __NR_inotify_init1:
	case __NR_memfd_create:
		return OPENS;
	default:
		return OTHER;
	}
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

SEC("tp_btf/sys_exit")
int on_return(__u64 *args)
{
	struct pt_regs *regs = (void *)args[0];
	long nr = regs->orig_ax, result = args[1];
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
	regs = (void *)bpf_task_pt_regs(bpf_get_current_task_btf());
	nr = regs->orig_ax;
	call = classify(nr);
	if (regs->ax == -ERESTARTSYS && call != OTHER && call != OPENS)
		count_call(regs, nr, call, -EINTR);
	return 0;
}

SEC("tp_btf/sys_enter")
int on_call(__u64 *args)
{
	struct pt_regs *regs = (void *)args[0];
	__u32 first, second, flags;
	long nr = args[1];

	if ((nr != __NR_close && nr != __NR_close_range && nr != __NR_dup2 &&
	     nr != __NR_dup3 && nr != __NR_execve && nr != __NR_execveat) ||
	    !is_watched_call())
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

static void start(__u32 pid)
{
	bpf_map_update_elem(&processes, &pid, &new_process, BPF_NOEXIST);
	announce(TRACE_STARTED, pid, 0);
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
