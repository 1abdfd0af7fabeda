/* SPDX-License-Identifier: GPL-2.0 */
/* Puts a file's path, a socket's addresses or a process's origin in an event. */
#ifndef LER_APPLD_DESCRIBE_H
#define LER_APPLD_DESCRIBE_H

#include <linux/magic.h>

#include <bpf/bpf_endian.h>

#include "agent/monitor/appl/bpf/maps.h"

#define CGROUP_DEPTH_MAX 8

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

static bool add_component(struct trace_event *event, const void *name)
{
	__u64 at = event->len;
	long len;

	if (at >= TRACE_PATH_MAX)
		return false;
	len = bpf_probe_read_kernel_str(event->path + at, TRACE_COMPONENT_MAX,
					name);
	if (len > 0)
		event->len += len;
	return len > 0;
}

/* One step from a file towards the root. Returns 1 at the end. */
static long climb(__u32 step, void *unused)
{
	struct scratch *scratch = get_scratch();
	struct dentry *dentry, *parent;
	struct mount *mount;

	if (!scratch)
		return 1;
	dentry = (void *)scratch->dentry;
	mount = (void *)scratch->mount;
	if (dentry == BPF_CORE_READ(mount, mnt.mnt_root)) {
		scratch->dentry = (__u64)BPF_CORE_READ(mount, mnt_mountpoint);
		scratch->mount = (__u64)BPF_CORE_READ(mount, mnt_parent);
		return scratch->mount == (__u64)mount;
	}

	if (!add_component(&scratch->event, BPF_CORE_READ(dentry, d_name.name)))
		return 1;
	parent = BPF_CORE_READ(dentry, d_parent);
	scratch->dentry = (__u64)parent;
	return parent == dentry;
}

static void describe_path(struct scratch *scratch, struct file *file)
{
	scratch->dentry = (__u64)BPF_CORE_READ(file, f_path.dentry);
	scratch->mount = (__u64)BPF_CORE_READ(file, f_path.mnt) -
			 bpf_core_field_offset(struct mount, mnt);
	bpf_loop(TRACE_PATH_MAX, climb, NULL, 0);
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
		describe_path(scratch, file);
	}
}

/* One step from a cgroup towards the root, which has no name. */
static long climb_cgroup(__u32 step, void *unused)
{
	struct scratch *scratch = get_scratch();
	struct cgroup *cgroup;

	if (!scratch)
		return 1;
	cgroup = (void *)scratch->cgroup;
	scratch->cgroup = (__u64)BPF_CORE_READ(cgroup, self.parent, cgroup);
	return !scratch->cgroup ||
	       !add_component(&scratch->event, BPF_CORE_READ(cgroup, kn, name));
}

/* What /proc would say of the current process, should that be gone too soon. */
static void describe_process(struct scratch *scratch)
{
	struct task_struct *task = (void *)bpf_get_current_task();
	struct trace_event *event = &scratch->event;

	event->len = 0;
	event->contained = BPF_CORE_READ(task, thread_pid, level);
	describe_path(scratch, BPF_CORE_READ(task, mm, exe_file));
	event->exe_len = event->len;
	scratch->cgroup = (__u64)BPF_CORE_READ(task, cgroups, dfl_cgrp);
	bpf_loop(CGROUP_DEPTH_MAX, climb_cgroup, NULL, 0);
}

#endif
