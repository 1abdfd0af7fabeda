// SPDX-License-Identifier: GPL-2.0
/*
 * The channels of a process. Open ones are read from /proc a few at a time, as a
 * walk reaches them. Closed ones come from the tracer; without that, a channel
 * has closed when its descriptor is found to be gone or to have another file.
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "agent/monitor/appl/appld.h"
#include "agent/monitor/appl/clock.h"
#include "agent/monitor/appl/sockets.h"
#include "agent/monitor/appl/streams.h"
#include "agent/monitor/appl/tracer.h"

/* Scanning one process takes at most this fraction of the time. */
#define SCAN_SHARE 20

struct visit {
	struct process *process;
	unsigned int wants;
	bool lossy;
	channel_visit *fn;
	void *arg;
	bool ended;
};

/* @name is the descriptor's link in @fds. */
typedef bool fd_visit(int fds, const char *name, const struct statx *file,
		      void *arg);

/* Returns false if the process has gone, or may not be looked at. */
static bool for_descriptors(int dir, uint32_t from, fd_visit *visit, void *arg)
{
	int fds = openat(dir, "fd", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	uint64_t buf[256];
	bool more = true;
	ssize_t len = 0;

	if (fds < 0)
		return false;
	/* After the two dots, a descriptor's place is its number. */
	lseek(fds, (off_t)from + 2, SEEK_SET);
	while (more && (len = getdents64(fds, buf, sizeof(buf))) > 0) {
		const struct dirent64 *entry;
		struct statx file;

		for (ssize_t at = 0; more && at < len; at += entry->d_reclen) {
			entry = (const void *)((const char *)buf + at);
			/* A file server that is down must not stop us. */
			if (!statx(fds, entry->d_name, AT_STATX_DONT_SYNC,
				   STATX_TYPE | STATX_INO | STATX_SIZE, &file))
				more = visit(fds, entry->d_name, &file, arg);
		}
	}
	close(fds);
	return len >= 0;
}

static bool count_one(int fds, const char *name, const struct statx *file,
		      void *arg)
{
	struct channel_counts *counts = arg;

	counts->sockets += S_ISSOCK(file->stx_mode);
	counts->files += !S_ISSOCK(file->stx_mode);
	counts->regular_files += S_ISREG(file->stx_mode);
	return true;
}

bool channels_count(const struct process *process,
		    struct channel_counts *counts)
{
	*counts = (struct channel_counts){};
	return for_descriptors(process->dir, 0, count_one, counts);
}

static void set_name(struct channel *channel, const char *path)
{
	static const char *const standard[] = { "stdin", "stdout", "stderr" };
	char name[LONG_TEXT_SIZE];

	if (*path != '/' && channel->fd < ARRAY_SIZE(standard))
		path = standard[channel->fd];
	format_text(name, sizeof(name), path, strlen(path));
	if (channel->name && !strcmp(channel->name, name))
		return;
	free(channel->name);
	channel->name = strdup(name);
}

static void find_stream(const struct process *process, struct channel *channel)
{
	/* The tracer's inode is not always the one that fstat() gives. */
	struct stream_match match = {
		.fd = channel->fd,
		.inode = channel->exact ? 0 : channel->inode,
		.from = channel->exact ? channel->opened : 0,
		.until = channel->closed ?: UINT64_MAX,
	};
	struct ler_stream copy;

	if (!streams_copy(process->streams, &match, &copy))
		return;
	if (!channel->stream)
		channel->stream = malloc(sizeof(copy));
	if (channel->stream)
		*channel->stream = copy;
}

/* Takes over the caller's hold on the channel. */
static void retire(struct process *process, struct channel *channel,
		   uint64_t time)
{
	channel->closed = time;
	find_stream(process, channel);
	history_add(&process->history, channel);
	/* Our own would be nothing but the files that we read in /proc. */
	if (process->pid != getpid())
		history_add(&process->service->history, channel);
	channel_put(channel);
}

/* For a channel that is no longer in the set. The tracer reports its own. */
static void lose(struct process *process, struct channel *channel)
{
	if (process->traced)
		channel_put(channel);
	else
		retire(process, channel, ler_now());
}

static struct channel *new_channel(uint32_t fd, uint64_t time)
{
	struct channel *channel = calloc(1, sizeof(*channel));

	if (channel)
		*channel = (struct channel){ fd, .opened = time, .users = 1 };
	return channel;
}

static struct channel *remember(struct process *process,
				struct channel *channel)
{
	if (!channel || sorted_insert(&process->channels, channel))
		return channel;
	channel_put(channel);
	return NULL;
}

static void set_counts(struct channel *channel,
		       const struct trace_channel *traced, bool lossy)
{
	if (traced->exact ||
	    (traced->opened && traced->opened < channel->opened))
		channel->opened = traced->opened;
	channel->exact = traced->exact;
	channel->counted = traced->exact || !lossy;
	memcpy(channel->io, traced->io, sizeof(channel->io));
}

static void read_file(struct process *process, struct channel *channel, int fds,
		      const char *name)
{
	char path[PATH_MAX];
	struct stat link;

	/* The link's permissions tell how the file was opened. */
	if (!fstatat(fds, name, &link, AT_SYMLINK_NOFOLLOW))
		channel->mode = (link.st_mode & S_IRUSR ? 1 : 0) |
				(link.st_mode & S_IWUSR ? 2 : 0);
	if (!proc_read_link(fds, name, path))
		return;
	set_name(channel, path);
	if (!process->streams && !strcmp(path, STREAMS_PATH))
		process->streams = streams_map(fds, name);
}

/* A connection that was reset, or whose peer has gone, keeps its addresses. */
static void read_socket(const struct process *process, struct channel *channel)
{
	struct socket_record record;

	if (!sockets_describe(process->dir, channel->fd, channel->inode,
			      &record) &&
	    channel->socket.family)
		return;
	if (record.socket.family == AF_UNIX && !record.peer)
		record.socket.far = channel->socket.far;
	channel->socket = record.socket;
}

static struct channel *identify(struct process *process, uint32_t fd,
				const struct statx *file,
				const struct trace_channel *traced)
{
	uint64_t device = makedev(file->stx_dev_major, file->stx_dev_minor);
	struct channel *channel = sorted_find(&process->channels, &fd);

	if (channel && channel->device == device &&
	    channel->inode == file->stx_ino &&
	    (!traced->exact || traced->opened == channel->opened))
		return channel;
	if (channel)
		lose(process, sorted_remove(&process->channels, &fd));
	channel = new_channel(fd, ler_now());
	if (channel) {
		channel->device = device;
		channel->inode = file->stx_ino;
	}
	return remember(process, channel);
}

static bool visit_one(int fds, const char *name, const struct statx *file,
		      void *arg)
{
	unsigned int kind = S_ISSOCK(file->stx_mode) ? CHANNEL_SOCKET :
						       CHANNEL_FILE;
	uint32_t fd = strtoul(name, NULL, 10);
	struct visit *visit = arg;
	struct process *process = visit->process;
	struct trace_channel traced = {};
	struct channel *channel;

	if (!(kind & visit->wants))
		return true;
	if (process->traced)
		tracer_read_channel(process->pid, fd, &traced);
	channel = identify(process, fd, file, &traced);
	if (!channel)
		return true;

	channel->kind = kind;
	channel->size = file->stx_size;
	channel->seen = ler_now();
	if (process->traced)
		set_counts(channel, &traced, visit->lossy);
	if (kind == CHANNEL_FILE)
		read_file(process, channel, fds, name);
	else if (visit->wants & WANT_ADDRESSES)
		read_socket(process, channel);
	if (visit->wants & WANT_STREAM)
		find_stream(process, channel);
	visit->ended = visit->fn && !visit->fn(channel, fd, visit->arg);
	return !visit->ended;
}

static bool start_visit(struct visit *visit, uint32_t from)
{
	struct process *process = visit->process;
	struct trace_process traced;

	visit->lossy = !process->traced ||
		       !tracer_read_process(process->pid, &traced) ||
		       traced.lossy;
	return for_descriptors(process->dir, from, visit_one, visit);
}

bool channels_visit(struct process *process, uint32_t from, unsigned int wants,
		    channel_visit *fn, void *arg)
{
	struct visit visit = { process, wants, .fn = fn, .arg = arg };

	start_visit(&visit, from);
	return !visit.ended;
}

/* Loses the channels that have not been seen since @time. */
static void sweep(struct process *process, uint64_t time)
{
	struct sorted *set = &process->channels;
	size_t kept = 0;

	for (size_t i = 0; i < set->count; i++) {
		struct channel *channel = set->items[i];

		if (channel->seen >= time)
			set->items[kept++] = channel;
		else
			lose(process, channel);
	}
	set->count = kept;
}

void channels_scan(struct process *process)
{
	uint64_t cpu = ler_clock_ns(CLOCK_THREAD_CPUTIME_ID), start = ler_now();
	struct visit visit = { process, WANT_ANY_KIND };

	if (!process->traced)
		visit.wants |= WANT_ADDRESSES;
	if (start_visit(&visit, 0) && !process->traced)
		sweep(process, start);
	cpu = ler_clock_ns(CLOCK_THREAD_CPUTIME_ID) - cpu;
	process->next_scan = start + SCAN_SHARE * cpu;
}

static void describe(struct channel *channel, const struct trace_event *event)
{
	char path[sizeof(event->path) + 32];

	channel->inode = event->inode;
	if (event->kind == TRACE_SOCKET) {
		channel->kind = CHANNEL_SOCKET;
		channel->socket = event->socket;
		sockets_tidy(&channel->socket);
		return;
	}
	if (event->kind == TRACE_PIPE)
		snprintf(path, sizeof(path), "pipe:[%llu]", event->inode);
	else if (event->kind == TRACE_ANONYMOUS)
		snprintf(path, sizeof(path), "anon_inode:%.*s", (int)event->len,
			 event->path);
	else
		format_path(path, event->path, event->len);
	channel->kind = CHANNEL_FILE;
	channel->size = event->size;
	channel->mode = event->mode;
	set_name(channel, path);
}

static void look_for_streams(struct process *process, uint32_t fd)
{
	char name[32], path[PATH_MAX];

	snprintf(name, sizeof(name), "fd/%u", fd);
	if (!process->streams && proc_read_link(process->dir, name, path) &&
	    !strcmp(path, STREAMS_PATH))
		process->streams = streams_map(process->dir, name);
}

void channels_handle(struct process *process, const struct trace_event *event)
{
	struct channel *known = sorted_find(&process->channels, &event->fd);
	bool is_later = known && known->opened > event->time;
	struct channel *channel;

	if (event->type == TRACE_SEALED) {
		look_for_streams(process, event->fd);
		return;
	}
	/* /proc may have shown the descriptor's next channel already. */
	if (known && !is_later)
		channel = sorted_remove(&process->channels, known);
	else
		channel = new_channel(event->fd, event->time);
	if (!channel)
		return;
	set_counts(channel, &event->channel, event->lossy);
	if (event->kind != TRACE_UNKNOWN)
		describe(channel, event);

	if (event->type == TRACE_CLOSED)
		retire(process, channel, event->time);
	else if (is_later)
		channel_put(channel);
	else
		remember(process, channel);
}

void channels_release(struct process *process, bool ended)
{
	if (ended)
		sweep(process, UINT64_MAX);
	for (size_t i = 0; i < process->channels.count; i++)
		channel_put(process->channels.items[i]);
	sorted_clear(&process->channels, NULL);
}

const char *channel_application(const struct channel *channel,
				char buf[TEXT_SIZE])
{
	const struct ler_stream *stream = channel->stream;

	if (stream && stream->protocol[0])
		snprintf(buf, TEXT_SIZE, "%.*s", (int)sizeof(stream->protocol),
			 stream->protocol);
	else
		snprintf(buf, TEXT_SIZE, "%s",
			 format_application(&channel->socket));
	return buf;
}
