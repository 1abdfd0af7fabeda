// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/journal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/lib/text.h"
#include "agent/runtime/store.h"

#define FORMAT_OF(version, type) ((uint64_t)(version) << 32 | sizeof(type))
#define FORMAT FORMAT_OF(2, struct journal_batch)
#define FORMAT_1 FORMAT_OF(1, struct journal_file_1)

#define FILE_SIZE(batches) \
	(sizeof(struct journal_file) + (batches) * sizeof(struct journal_batch))

/* Version 1 had a single batch, and took what was written for gone. */
struct journal_file_1 {
	struct journal_head head;
	uint32_t reader, count;
	struct mmsghdr header[64];
	struct {
		uint32_t len, acks_end;
	} message[64];
	struct journal_ack ack[8192];
};

/* The process may be killed here, so the compiler must keep stores in order. */
#define barrier() atomic_signal_fence(memory_order_seq_cst)

/* FNV-1a */
static uint64_t hash(const char *name)
{
	uint64_t sum = 0xcbf29ce484222325;

	for (; *name; name++)
		sum = (sum ^ (uint8_t)*name) * 0x100000001b3;
	return sum;
}

static int map(struct journal *journal, const char *path)
{
	void *file;
	int code;

	if (store_make_directory(path))
		return errno;
	journal->fd = store_open(path, O_RDWR | O_CREAT | O_NOFOLLOW,
				 STORE_LOCK_ALWAYS);
	if (journal->fd < 0)
		return errno;
	code = posix_fallocate(journal->fd, 0, FILE_SIZE(1));
	if (code)
		return code;
	/* The file grows into this. */
	file = mmap(NULL, FILE_SIZE(JOURNAL_BATCHES), PROT_READ | PROT_WRITE,
		    MAP_SHARED, journal->fd, 0);
	if (file == MAP_FAILED)
		return errno;
	journal->file = file;
	return 0;
}

int journal_open(struct journal *journal, const char *directory,
		 const char *name, struct ler_error *err)
{
	char path[PATH_MAX];
	struct stat netns;
	int code;

	if (stat("/proc/self/ns/net", &netns))
		return ler_fail(err, -errno, "/proc/self/ns/net: %s",
				strerror(errno));
	snprintf(path, sizeof(path), "%s/%ju-%016" PRIx64, directory,
		 (uintmax_t)netns.st_ino, hash(name));
	journal->fd = -1;
	code = map(journal, path);
	if (!code)
		return 0;
	if (journal->fd >= 0)
		close(journal->fd);
	if (code == EWOULDBLOCK)
		return ler_fail(err, -EBUSY, "%s is running already",
				LER_QUOTE(name, strlen(name)));
	return ler_fail(err, -code,
			"cannot keep a journal in %s: %s; see --journal",
			LER_QUOTE(directory, strlen(directory)),
			strerror(code));
}

void journal_close(struct journal *journal)
{
	if (!journal->file)
		return;
	munmap(journal->file, FILE_SIZE(JOURNAL_BATCHES));
	close(journal->fd);
	journal->file = NULL;
}

uint32_t journal_gone(const struct journal_batch *batch)
{
	uint32_t i = 0;

	while (i < MIN(batch->count, JOURNAL_MESSAGES) &&
	       batch->header[i].msg_len == batch->message[i].len &&
	       batch->message[i].acks_end <= JOURNAL_ACKS)
		i++;
	return i;
}

static uint32_t acks_of(const struct journal_batch *batch, uint32_t messages)
{
	return messages ? batch->message[messages - 1].acks_end : 0;
}

static int settle_version_1(struct journal *journal)
{
	struct journal_file_1 *file = (void *)journal->file;
	uint32_t due = 0;
	int ret = 0;

	/* Over TCP, a batch was left only while it waited for the peer. */
	for (uint32_t i = 0; !journal->tcp && i < file->count; i++) {
		if (i == ARRAY_SIZE(file->header) ||
		    file->header[i].msg_len != file->message[i].len ||
		    file->message[i].acks_end > ARRAY_SIZE(file->ack))
			break;
		due = file->message[i].acks_end;
	}
	for (uint32_t i = 0; !ret && i < due; i += JOURNAL_ACKS)
		ret = journal->acknowledge(file->reader, file->ack + i,
					   MIN(due - i, JOURNAL_ACKS),
					   journal->data);
	return ret;
}

static int start_afresh(struct journal *journal, uint64_t instance,
			bool keep_head)
{
	struct journal_file *file = journal->file;
	size_t kept = keep_head ? sizeof(file->head) : 0;

	if (ftruncate(journal->fd, FILE_SIZE(1)))
		return -errno;
	memset((char *)file + kept, 0, FILE_SIZE(1) - kept);
	barrier();
	file->head.format = FORMAT;
	file->head.instance = instance;
	return 0;
}

static int compare_serials(const void *a, const void *b, void *data)
{
	const struct journal_file *file = data;
	uint64_t x = file->batch[*(const uint16_t *)a].serial;
	uint64_t y = file->batch[*(const uint16_t *)b].serial;

	return (x > y) - (x < y);
}

static void inherit(struct journal *journal, size_t size)
{
	size_t places = (size - FILE_SIZE(0)) / sizeof(struct journal_batch);

	journal->first = journal->count = journal->spares = 0;
	journal->serial = 0;
	for (uint32_t place = 0; place < MIN(places, JOURNAL_BATCHES);
	     place++) {
		struct journal_batch *batch = &journal->file->batch[place];

		batch->count = journal_gone(batch);
		if (!batch->count)
			batch->serial = 0;
		if (batch->serial)
			journal->queue[journal->count++] = place;
		else
			journal->spare[journal->spares++] = place;
		journal->serial = MAX(journal->serial, batch->serial);
	}
	qsort_r(journal->queue, journal->count, sizeof(journal->queue[0]),
		compare_serials, journal->file);
	journal->inherited = journal->serial;
}

int journal_claim(struct journal *journal, uint64_t instance,
		  struct ler_error *err)
{
	const struct journal_head *head = &journal->file->head;
	bool is_ours = head->instance == instance;
	bool is_old = is_ours && head->format == FORMAT_1;
	off_t size;
	int ret;

	if (is_ours && journal->claimed)
		return 0;
	size = lseek(journal->fd, 0, SEEK_END);
	if (is_old && size >= (off_t)sizeof(struct journal_file_1)) {
		ret = settle_version_1(journal);
		if (ret)
			return ret;
	}
	if (!is_ours || head->format != FORMAT || size < (off_t)FILE_SIZE(1)) {
		ret = start_afresh(journal, instance, is_old);
		if (ret)
			return ler_fail(err, ret,
					"cannot clear the journal: %s",
					strerror(-ret));
		size = FILE_SIZE(1);
	}
	inherit(journal, size);
	journal->claimed = true;
	return 0;
}

static bool grow(struct journal *journal)
{
	uint32_t place = journal->count;

	if (place == JOURNAL_BATCHES ||
	    posix_fallocate(journal->fd, FILE_SIZE(place),
			    sizeof(struct journal_batch)))
		return false;
	journal->spare[journal->spares++] = place;
	return true;
}

struct journal_batch *journal_push(struct journal *journal,
				   const struct journal_batch *draft)
{
	struct journal_batch *batch;

	if (!journal->spares && !grow(journal))
		return NULL;
	journal->queue[(journal->first + journal->count) % JOURNAL_BATCHES] =
		journal->spare[--journal->spares];
	batch = journal_at(journal, journal->count++);
	memcpy(batch, draft,
	       offsetof(struct journal_batch, ack) +
		       acks_of(draft, draft->count) * sizeof(draft->ack[0]));
	barrier();
	batch->serial = ++journal->serial;
	barrier();
	return batch;
}

static void release(struct journal *journal, struct journal_batch *batch)
{
	batch->serial = 0;
	barrier();
	journal->spare[journal->spares++] = batch - journal->file->batch;
	journal->count--;
}

void journal_cut(struct journal *journal, uint32_t i, uint32_t message)
{
	/* From the end, as later counts of a flow include its earlier ones. */
	while (journal->count > i + !!message)
		release(journal, journal_at(journal, journal->count - 1));
	if (message)
		journal_at(journal, i)->count = message;
}

static void note_export(struct journal *journal,
			const struct journal_batch *batch)
{
	journal->file->head.exported[(uint8_t)batch->ruleset] = ler_now();
}

int journal_settle(struct journal *journal)
{
	struct journal_batch *batch = journal_at(journal, 0);
	uint32_t acks = acks_of(batch, journal_gone(batch));

	if (acks && batch->reader) {
		int ret;

		note_export(journal, batch);
		ret = journal->acknowledge(batch->reader, batch->ack, acks,
					   journal->data);
		if (ret)
			return ret;
	}
	release(journal, batch);
	journal->first = (journal->first + 1) % JOURNAL_BATCHES;
	return 0;
}

void journal_keep_readers(struct journal *journal, const uint32_t *reader)
{
	for (uint32_t i = 0; i < journal->count; i++) {
		struct journal_batch *batch = journal_at(journal, i);

		if (!batch->reader ||
		    batch->reader == reader[(uint8_t)batch->ruleset])
			continue;
		if (acks_of(batch, batch->count))
			note_export(journal, batch);
		batch->reader = 0;
	}
}
