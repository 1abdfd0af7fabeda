// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/appl/streams.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

#include "agent/monitor/appl/format.h"

#define LOAD(word) __atomic_load_n(&(word), __ATOMIC_ACQUIRE)

/* The descriptor may have become a device's since its name was read. */
static int open_regular(int dir, const char *name)
{
	int handle = openat(dir, name, O_PATH | O_CLOEXEC), fd = -1;
	struct stat file;
	char path[32];

	if (handle < 0)
		return -1;
	snprintf(path, sizeof(path), "/proc/self/fd/%d", handle);
	if (!fstat(handle, &file) && S_ISREG(file.st_mode))
		fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	close(handle);
	return fd;
}

const struct ler_streams *streams_map(int dir, const char *name)
{
	const struct ler_streams *streams = MAP_FAILED;
	int fd = open_regular(dir, name), seals;
	struct statfs fs;
	struct stat file;

	if (fd < 0)
		return NULL;
	/* A file that shrinks raises SIGBUS, as does a lack of huge pages. */
	seals = fcntl(fd, F_GET_SEALS);
	if (seals > 0 && seals & F_SEAL_SHRINK && !fstat(fd, &file) &&
	    file.st_size >= sizeof(*streams) && !fstatfs(fd, &fs) &&
	    fs.f_type == TMPFS_MAGIC)
		streams = mmap(NULL, sizeof(*streams), PROT_READ, MAP_SHARED,
			       fd, 0);
	close(fd);
	if (streams == MAP_FAILED)
		return NULL;
	if (LOAD(streams->magic) == LER_STREAMS_MAGIC)
		return streams;
	streams_unmap(streams);
	return NULL;
}

void streams_unmap(const struct ler_streams *streams)
{
	if (streams)
		munmap((void *)streams, sizeof(*streams));
}

static void copy_text(char *to, const char *from, size_t size)
{
	char raw[TEXT_SIZE], plain[TEXT_SIZE + 1] = "";

	memcpy(raw, from, size);
	format_text(plain, size + 1, raw, strnlen(raw, size));
	memcpy(to, plain, size);
}

static void copy_tally(struct ler_tally *to, const struct ler_tally *from)
{
	to->messages = LOAD(from->messages);
	to->bytes = LOAD(from->bytes);
	to->last = LOAD(from->last);
}

static void copy_stream(struct ler_stream *to, const struct ler_stream *from)
{
	uint32_t count = LOAD(from->kind_count);

	memset(to, 0, offsetof(struct ler_stream, kinds));
	copy_text(to->protocol, from->protocol, sizeof(to->protocol));
	copy_text(to->unit, from->unit, sizeof(to->unit));
	copy_text(to->descr, from->descr, sizeof(to->descr));
	for (int way = LER_SENT; way <= LER_RECEIVED; way++) {
		to->waited[way] = LOAD(from->waited[way]);
		to->responding[way] = LOAD(from->responding[way]);
		copy_tally(&to->flows[way][0], &from->flows[way][0]);
		copy_tally(&to->flows[way][1], &from->flows[way][1]);
	}
	for (uint32_t i = 0; i < count && i < LER_STREAM_KINDS_MAX; i++) {
		struct ler_kind *kind = &to->kinds[to->kind_count];

		copy_text(kind->name, from->kinds[i].name, sizeof(kind->name));
		kind->direction = !!LOAD(from->kinds[i].direction);
		kind->response = !!LOAD(from->kinds[i].response);
		copy_tally(&kind->tally, &from->kinds[i].tally);
		if (kind->name[0])
			to->kind_count++;
	}
}

bool streams_copy(const struct ler_streams *streams,
		  const struct stream_match *match, struct ler_stream *copy)
{
	uint32_t count = streams ? LOAD(streams->count) : 0;
	const struct ler_stream *best = NULL;
	uint64_t latest = 0;

	for (uint32_t i = 0; i < count && i < LER_STREAMS_MAX; i++) {
		const struct ler_stream *slot = &streams->slots[i];
		uint64_t opened = LOAD(slot->opened);

		if (opened <= latest || opened < match->from ||
		    opened > match->until || LOAD(slot->fd) != match->fd ||
		    (match->inode && LOAD(slot->inode) != match->inode))
			continue;
		best = slot;
		latest = opened;
	}
	if (!best)
		return false;
	copy_stream(copy, best);
	/* The slot may have gone to another stream meanwhile. */
	return LOAD(best->opened) == latest;
}
