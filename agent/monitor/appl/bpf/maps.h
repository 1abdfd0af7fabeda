/* SPDX-License-Identifier: GPL-2.0 */
/* The maps of trace.c. */
#ifndef LER_APPLD_MAPS_H
#define LER_APPLD_MAPS_H

#include <linux/bpf.h>
#include <stdbool.h>

#include <bpf/bpf_core_read.h>
#include <bpf/bpf_helpers.h>

#include "agent/monitor/appl/bpf/kernel.h"
#include "agent/monitor/appl/bpf/trace.h"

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
	__u64 dentry, mount, cgroup;
};

/* By thread and not by CPU, since Linux 7 preempts one program for another. */
MAP(scratches, HASH, __u32, struct scratch, 128, 0);

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, TRACE_RING_SIZE);
} events SEC(".maps");

static __u32 current_pid(void)
{
	return bpf_get_current_pid_tgid() >> 32;
}

static struct trace_process *watched(void)
{
	return bpf_map_lookup_elem(&processes, &(__u32){ current_pid() });
}

static __u32 current_thread(void)
{
	return bpf_get_current_pid_tgid();
}

static void count_loss(void)
{
	__u64 *count = bpf_map_lookup_elem(&losses, &(__u32){ 0 });

	if (count)
		__sync_fetch_and_add(count, 1);
}

static struct scratch *get_scratch(void)
{
	return bpf_map_lookup_elem(&scratches, &(__u32){ current_thread() });
}

/* It comes zeroed. */
static struct scratch *alloc_scratch(void)
{
	static const struct scratch blank;

	if (bpf_map_update_elem(&scratches, &(__u32){ current_thread() },
				&blank, BPF_ANY))
		count_loss();
	return get_scratch();
}

static void free_scratch(void)
{
	bpf_map_delete_elem(&scratches, &(__u32){ current_thread() });
}

#endif
