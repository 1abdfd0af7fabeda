// SPDX-License-Identifier: GPL-2.0
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include "ler-transact.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* A closed stream stays for the reader until this many more have closed. */
#define CLOSED_KEPT 256

/* Each word has one writer, so a store is enough to keep it whole. */
#define PUBLISH(word, value) __atomic_store_n(&(word), value, __ATOMIC_RELEASE)

_Static_assert(sizeof(struct ler_stream) == 8192, "the layout is released");

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct ler_streams *streams;
static int streams_fd;

static uint64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000ULL + time.tv_nsec;
}

static void take_lock(void)
{
	pthread_mutex_lock(&lock);
}

static void drop_lock(void)
{
	pthread_mutex_unlock(&lock);
}

/* The child may still use its pointers, but not on its parent's counts. */
static void leave_parent(void)
{
	if (streams) {
		(void)mmap(streams, sizeof(*streams), PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
		close(streams_fd);
		streams = NULL;
	}
	drop_lock();
}

static void follow_forks(void)
{
	pthread_atfork(take_lock, drop_lock, leave_parent);
}

/* Only the pages that are written take memory. */
static void create_streams(void)
{
	void *memory = MAP_FAILED;
	struct rlimit limit;
	int fd;

	/* Going beyond this limit would raise SIGXFSZ. */
	if (getrlimit(RLIMIT_FSIZE, &limit) ||
	    limit.rlim_cur < sizeof(*streams))
		return;
	fd = memfd_create(LER_STREAMS_NAME, MFD_CLOEXEC | MFD_ALLOW_SEALING);
	if (fd < 0)
		return;
	if (!ftruncate(fd, sizeof(*streams)))
		memory = mmap(NULL, sizeof(*streams), PROT_READ | PROT_WRITE,
			      MAP_SHARED, fd, 0);
	if (memory == MAP_FAILED) {
		close(fd);
		return;
	}
	streams = memory;
	streams_fd = fd;
	streams->magic = LER_STREAMS_MAGIC;
	fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL);
}

static struct ler_stream *take_slot(void)
{
	struct ler_stream *oldest = NULL;
	unsigned int closed = 0;

	for (uint32_t i = 0; i < streams->count; i++) {
		struct ler_stream *slot = &streams->slots[i];

		if (!slot->closed)
			continue;
		closed++;
		if (!oldest || slot->closed < oldest->closed)
			oldest = slot;
	}
	if (closed <= CLOSED_KEPT && streams->count < LER_STREAMS_MAX) {
		PUBLISH(streams->count, streams->count + 1);
		return &streams->slots[streams->count - 1];
	}
	if (oldest) {
		PUBLISH(oldest->opened, 0);
		__atomic_thread_fence(__ATOMIC_RELEASE);
		memset(oldest, 0,
		       offsetof(struct ler_stream, kinds) +
			       oldest->kind_count * sizeof(struct ler_kind));
	}
	return oldest;
}

/* @to is all zeros. */
static void set_text(char *to, size_t size, const char *text)
{
	if (text)
		memcpy(to, text, strnlen(text, size));
}

struct ler_stream *ler_stream_open(int fd, const char *protocol,
				   const char *descr, const char *unit)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	struct ler_stream *stream = NULL;
	int saved_errno = errno;
	struct stat file;

	pthread_once(&once, follow_forks);
	take_lock();
	if (!fstat(fd, &file)) {
		if (!streams)
			create_streams();
		if (streams)
			stream = take_slot();
	}
	if (stream) {
		stream->fd = fd;
		stream->inode = file.st_ino;
		set_text(stream->protocol, sizeof(stream->protocol), protocol);
		set_text(stream->descr, sizeof(stream->descr), descr);
		set_text(stream->unit, sizeof(stream->unit), unit);
		PUBLISH(stream->opened, now());
	}
	drop_lock();
	errno = saved_errno;
	return stream;
}

void ler_stream_close(struct ler_stream *stream)
{
	if (!stream)
		return;
	take_lock();
	PUBLISH(stream->closed, now());
	drop_lock();
}

static struct ler_kind *find_kind(struct ler_stream *stream, const char *name,
				  uint32_t direction, uint32_t response)
{
	struct ler_kind *kind = stream->kinds;

	for (; kind < stream->kinds + stream->kind_count; kind++)
		if (kind->direction == direction &&
		    kind->response == response &&
		    !strncmp(kind->name, name, sizeof(kind->name)))
			return kind;
	if (stream->kind_count == LER_STREAM_KINDS_MAX)
		return NULL;
	set_text(kind->name, sizeof(kind->name), name);
	kind->direction = direction;
	kind->response = response;
	PUBLISH(stream->kind_count, stream->kind_count + 1);
	return kind;
}

static void add(struct ler_tally *tally, size_t bytes, uint64_t time)
{
	PUBLISH(tally->messages, tally->messages + 1);
	PUBLISH(tally->bytes, tally->bytes + bytes);
	PUBLISH(tally->last, time);
}

static uint64_t count(struct ler_stream *stream, uint32_t direction,
		      uint32_t response, const char *name, size_t bytes)
{
	struct ler_kind *kind = NULL;
	uint64_t time = now();

	add(&stream->flows[direction][response], bytes, time);
	if (name && *name)
		kind = find_kind(stream, name, direction, response);
	if (kind)
		add(&kind->tally, bytes, time);
	return time;
}

void ler_stream_request(struct ler_stream *stream, enum ler_direction direction,
			const char *kind, size_t bytes,
			struct ler_transaction *transaction)
{
	uint64_t time = 0;

	if (stream)
		time = count(stream, direction != LER_SENT, 0, kind, bytes);
	if (transaction)
		*transaction = (struct ler_transaction){ .last = time };
}

void ler_stream_response(struct ler_stream *stream,
			 enum ler_direction direction, const char *kind,
			 size_t bytes, struct ler_transaction *transaction)
{
	int asked = direction == LER_SENT ? LER_RECEIVED : LER_SENT;
	uint64_t time, *sum;

	if (!stream)
		return;
	time = count(stream, direction != LER_SENT, 1, kind, bytes);
	if (!transaction || !transaction->last)
		return;
	sum = transaction->answered ? &stream->responding[asked] :
				      &stream->waited[asked];
	PUBLISH(*sum, *sum + time - transaction->last);
	*transaction = (struct ler_transaction){ .last = time, .answered = 1 };
}
