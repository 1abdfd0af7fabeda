// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/appl/tracer.h"

#include <bpf/bpf.h>
#include <bpf/btf.h>
#include <bpf/libbpf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/monitor/appl/bpf/calls.h"
#include "agent/runtime/loop.h"

#define FIRST_PID_NAMESPACE 0xeffffffc /* its inode */
#define LINKS_MAX 8
#define DRAIN_MAX 65536 /* events at a time, so that requests get their turn */

extern const char trace_object[], trace_object_end[];
__asm__(".pushsection .rodata\n"
	".balign 8\n"
	"trace_object: .incbin \"build/obj/bpf/trace.o\"\n"
	"trace_object_end:\n"
	".popsection");

static struct {
	struct bpf_object *object;
	struct bpf_link *links[LINKS_MAX];
	size_t link_count;
	struct ring_buffer *ring;
	int names, processes, channels, losses, events;
	void (*handle)(const struct trace_event *event);
	unsigned int drained;
} tracer;

/* Its advice, as on locked memory, misleads more often than it helps. */
static int on_libbpf_log(enum libbpf_print_level level, const char *fmt,
			 va_list args)
{
	if (level == LIBBPF_WARN && getenv("LER_BPF_DEBUG"))
		vfprintf(stderr, fmt, args);
	return 0;
}

static int on_event(void *context, void *data, size_t len)
{
	tracer.handle(data);
	return ++tracer.drained < DRAIN_MAX ? 0 : -EAGAIN;
}

void tracer_drain(void)
{
	tracer.drained = 0;
	if (tracer.ring)
		ring_buffer__consume(tracer.ring);
}

static void on_readable(void *arg)
{
	tracer_drain();
}

static int map_fd(const char *name)
{
	return bpf_object__find_map_fd_by_name(tracer.object, name);
}

/*
 * Linux 7 may preempt a tracepoint's program, and then skips it for every other
 * thread on that CPU. Function probes are not preempted. But until they moved to
 * the function graph tracer, which brought this structure, they lost the returns
 * of all but a few sleeping threads.
 */
static bool has_reliable_probes(void)
{
	struct btf *btf = btf__load_vmlinux_btf();
	bool found = btf && btf__find_by_name_kind(btf, "fprobe_hlist",
						   BTF_KIND_STRUCT) > 0;

	btf__free(btf);
	return found;
}

static struct bpf_program *program_named(const char *name)
{
	return bpf_object__find_program_by_name(tracer.object, name);
}

#define HANDLER(name) "__x64_sys_" #name,

static struct bpf_link *attach(struct bpf_program *program)
{
	static const char *closing[] = { CLOSING_CALLS(HANDLER) };
	static const char *returning[] = { RETURNING_CALLS(HANDLER) };
	bool returns = program == program_named("probe_return");
	LIBBPF_OPTS(bpf_kprobe_multi_opts, opts, .retprobe = returns,
		    .syms = returns ? returning : closing,
		    .cnt = returns ? ARRAY_SIZE(returning) :
				     ARRAY_SIZE(closing));

	if (bpf_program__type(program) != BPF_PROG_TYPE_KPROBE)
		return bpf_program__attach(program);
	return bpf_program__attach_kprobe_multi_opts(program, NULL, &opts);
}

static int load(bool probes)
{
	struct bpf_program *program;
	int ret;

	tracer.object = bpf_object__open_mem(
		trace_object,
		(uintptr_t)trace_object_end - (uintptr_t)trace_object, NULL);
	if (!tracer.object)
		return -errno;
	bpf_program__set_autoload(
		program_named(probes ? "probe_call" : "on_call"), true);
	bpf_program__set_autoload(
		program_named(probes ? "probe_return" : "on_return"), true);
	ret = bpf_object__load(tracer.object);
	if (ret)
		return ret;
	tracer.names = map_fd("names");
	tracer.processes = map_fd("processes");
	tracer.channels = map_fd("channels");
	tracer.losses = map_fd("losses");
	tracer.events = map_fd("events");

	bpf_object__for_each_program(program, tracer.object) {
		struct bpf_link *link;

		if (!bpf_program__autoload(program))
			continue;
		link = attach(program);
		if (!link)
			return -errno;
		tracer.links[tracer.link_count++] = link;
	}
	tracer.ring = ring_buffer__new(tracer.events, on_event, NULL, NULL);
	if (!tracer.ring)
		return -errno;
	/* Polling the map itself also finds the events that woke nobody. */
	loop_watch(tracer.events, on_readable, NULL);
	return 0;
}

int tracer_start(void (*handle)(const struct trace_event *event),
		 struct ler_error *err)
{
	struct stat ns;
	int ret;

	if ((uintptr_t)trace_object == (uintptr_t)trace_object_end)
		return ler_fail(err, -EOPNOTSUPP, "it needs x86-64");
	if (access("/sys/kernel/btf/vmlinux", R_OK))
		return ler_fail(err, -EOPNOTSUPP,
				"the kernel lacks CONFIG_DEBUG_INFO_BTF");
	if (!stat("/proc/self/ns/pid", &ns) && ns.st_ino != FIRST_PID_NAMESPACE)
		return ler_fail(err, -EOPNOTSUPP,
				"it needs the host's PID namespace");

	tracer.handle = handle;
	libbpf_set_print(on_libbpf_log);
	ret = load(has_reliable_probes());
	if (!ret)
		return 0;
	tracer_stop();
	if (ret == -EPERM)
		return ler_fail(err, ret, "it needs CAP_BPF and CAP_PERFMON");
	return ler_fail(err, ret, "%s; LER_BPF_DEBUG=1 tells more",
			strerror(-ret));
}

void tracer_stop(void)
{
	if (tracer.ring)
		loop_unwatch(tracer.events);
	ring_buffer__free(tracer.ring);
	while (tracer.link_count)
		bpf_link__destroy(tracer.links[--tracer.link_count]);
	bpf_object__close(tracer.object);
	memset(&tracer, 0, sizeof(tracer));
}

bool tracer_running(void)
{
	return tracer.ring;
}

uint64_t tracer_losses(void)
{
	uint64_t count = 0;

	if (tracer.ring)
		bpf_map_lookup_elem(tracer.losses, &(uint32_t){ 0 }, &count);
	return count;
}

uint64_t tracer_skips(void)
{
	struct bpf_program *program;
	uint64_t count = 0;

	if (!tracer.ring)
		return 0;
	bpf_object__for_each_program(program, tracer.object) {
		struct bpf_prog_info info = {};
		uint32_t len = sizeof(info);

		if (bpf_program__autoload(program) &&
		    !bpf_obj_get_info_by_fd(bpf_program__fd(program), &info,
					    &len))
			count += info.recursion_misses;
	}
	return count;
}

void tracer_forget_names(void)
{
	struct trace_name name;

	while (tracer.ring && !bpf_map_get_next_key(tracer.names, NULL, &name))
		if (bpf_map_delete_elem(tracer.names, &name))
			break;
}

void tracer_add_name(const char *text)
{
	struct trace_name name = {};

	memcpy(name.text, text, strnlen(text, sizeof(name.text) - 1));
	if (tracer.ring)
		bpf_map_update_elem(tracer.names, &name, &(uint8_t){ 0 },
				    BPF_ANY);
}

bool tracer_watch(uint32_t pid)
{
	static const struct trace_process fresh;

	return tracer.ring && (!bpf_map_update_elem(tracer.processes, &pid,
						    &fresh, BPF_NOEXIST) ||
			       errno == EEXIST);
}

void tracer_unwatch(uint32_t pid)
{
	struct trace_key key, next;
	bool more;

	/* If the kernel has let go of the process, it took the channels too. */
	if (!tracer.ring || bpf_map_delete_elem(tracer.processes, &pid))
		return;
	more = !bpf_map_get_next_key(tracer.channels, NULL, &next);
	/* The walk starts over whenever its key is closed, hence the bound. */
	for (int i = 0; more && i < 4 * TRACE_CHANNELS_MAX; i++) {
		key = next;
		more = !bpf_map_get_next_key(tracer.channels, &key, &next);
		if (key.pid == pid)
			bpf_map_delete_elem(tracer.channels, &key);
	}
}

bool tracer_read_process(uint32_t pid, struct trace_process *process)
{
	return tracer.ring &&
	       !bpf_map_lookup_elem(tracer.processes, &pid, process);
}

bool tracer_read_channel(uint32_t pid, uint32_t fd,
			 struct trace_channel *channel)
{
	struct trace_key key = { pid, fd };

	memset(channel, 0, sizeof(*channel));
	return tracer.ring &&
	       !bpf_map_lookup_elem(tracer.channels, &key, channel);
}
