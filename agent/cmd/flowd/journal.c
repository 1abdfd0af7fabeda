// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/journal.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/lib/text.h"
#include "agent/runtime/store.h"

#define VERSION 1
#define FORMAT ((uint64_t)VERSION << 32 | sizeof(struct journal_file))

/* A record has at least two times and two counters. */
#define ACKS_PER_MESSAGE (STREAM_MESSAGE_MAX / 32)
#define ACKS_PER_REQUEST 512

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
	code = posix_fallocate(journal->fd, 0, sizeof(*journal->file));
	if (code)
		return code;
	file = mmap(NULL, sizeof(*journal->file), PROT_READ | PROT_WRITE,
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
	munmap(journal->file, sizeof(*journal->file));
	close(journal->fd);
	journal->file = NULL;
}

void journal_claim(struct journal *journal, uint64_t instance)
{
	struct journal_file *file = journal->file;

	if (file->format == FORMAT && file->instance == instance)
		return;
	memset(file, 0, offsetof(struct journal_file, header));
	atomic_signal_fence(memory_order_seq_cst);
	file->format = FORMAT;
	file->instance = instance;
}

void journal_add_ack(struct journal *journal, uint32_t index,
		     const struct ler_flow_counts *counts)
{
	journal->file->ack[journal->acks++] =
		(struct journal_ack){ index, *counts };
}

bool journal_add_message(struct journal *journal, uint32_t reader,
			 const void *message, size_t len)
{
	struct journal_file *file = journal->file;
	uint32_t i = file->count;

	journal->part[i] =
		(struct iovec){ memcpy(journal->text[i], message, len), len };
	file->header[i] = (struct mmsghdr){
		.msg_hdr = { .msg_iov = &journal->part[i], .msg_iovlen = 1 }
	};
	file->message[i].len = len;
	file->message[i].acks_end = journal->acks;
	file->reader = reader;
	atomic_signal_fence(memory_order_seq_cst);
	file->count++;
	return file->count < JOURNAL_MESSAGES &&
	       journal->acks + ACKS_PER_MESSAGE <= JOURNAL_ACKS;
}

/* Messages leave in order, so those that did are the first ones. */
static uint32_t acks_due(const struct journal_file *file)
{
	uint32_t due = 0;

	for (uint32_t i = 0; i < file->count && i < JOURNAL_MESSAGES; i++) {
		if (file->header[i].msg_len != file->message[i].len)
			break;
		due = file->message[i].acks_end;
	}
	return due <= JOURNAL_ACKS ? due : 0;
}

int journal_settle(struct journal *journal, struct ler_client *client,
		   struct ler_error *err)
{
	struct journal_file *file = journal->file;
	uint32_t due = acks_due(file), i = 0;
	int ret = 0;

	while (!ret && i < due) {
		struct nlmsghdr *nlh = ler_flow_ack_msg(client, file->reader);

		do
			ler_flow_ack_put(nlh, file->ack[i].index,
					 &file->ack[i].counts);
		while (++i < due && i % ACKS_PER_REQUEST);
		ret = ler_request(client, nlh, NULL, NULL, err);
	}
	/* With the reader gone, or the counts refused, trying again is no use. */
	if (ret && ret != -ENOENT && ret != -ERANGE)
		return ret;
	file->count = 0;
	atomic_signal_fence(memory_order_seq_cst);
	journal->acks = 0;
	return ret == -ENOENT ? 0 : ret;
}
