// SPDX-License-Identifier: GPL-2.0
/*
 * The file is a line with its version, and then transactions:
 *
 *	begin LENGTH CRC CRC	of the body; the second covers this line so far
 *	put KEY : REST
 *	move KEY : KEY		the second is left out for the end of the list
 *	del KEY :
 *
 * A commit appends one transaction, so its cost is that of its own changes. The
 * first holds the whole list and arrives by rename(). A crash can therefore only
 * leave a later transaction cut short, which was never acknowledged and is
 * dropped. Since its length has a checksum too, damage cannot pass for that.
 */
#include <fcntl.h>
#include <limits.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "agent/lib/dict.h"
#include "agent/mib/kernel/journal.h"
#include "agent/runtime/store.h"

#define MAGIC "ler-snmpd state "
#define VERSION_LINE MAGIC "1\n"
#define HEAD_SHAPE "begin ######## ######## ########\n"
#define HEAD_LEN (sizeof(HEAD_SHAPE) - 1)
#define SLACK 65536 /* obsolete octets that are not worth a rewrite */

static size_t key_len(const char *text)
{
	const char *colon = strstr(text, " :");

	return colon ? (size_t)(colon - text) : strlen(text);
}

static int compare_lines(const void *a, const void *b)
{
	const char *x = ((const struct journal_line *)a)->text;
	const char *y = ((const struct journal_line *)b)->text;
	size_t x_len = key_len(x), y_len = key_len(y);

	if (x_len != y_len)
		return x_len < y_len ? -1 : 1;
	return memcmp(x, y, x_len);
}

struct journal_line *journal_find(const struct journal *journal,
				  const char *key)
{
	struct journal_line probe = { .text = (char *)key };
	struct journal_line **node =
		tfind(&probe, &journal->tree, compare_lines);

	return node ? *node : NULL;
}

static void note(struct journal *journal, const char *text, size_t len)
{
	if (!ler_array_reserve(&journal->pending, &journal->pending_room,
			       journal->pending_len + len, 1)) {
		journal->overflowed = true;
		return;
	}
	memcpy(journal->pending + journal->pending_len, text, len);
	journal->pending_len += len;
}

static void note_text(struct journal *journal, const char *text)
{
	note(journal, text, strlen(text));
}

static void forget_pending(struct journal *journal)
{
	free(journal->pending);
	journal->pending = NULL;
	journal->pending_len = 0;
	journal->pending_room = 0;
	journal->overflowed = false;
}

static void note_put(struct journal *journal, const struct journal_line *line)
{
	note_text(journal, "put ");
	note_text(journal, line->text);
	note_text(journal, "\n");
}

static size_t put_size(const struct journal_line *line)
{
	return strlen("put \n") + strlen(line->text);
}

static void link_line(struct journal *journal, struct journal_line *line,
		      struct journal_line *ahead)
{
	line->next = ahead;
	line->prev = ahead ? ahead->prev : journal->last;
	*(line->prev ? &line->prev->next : &journal->first) = line;
	*(ahead ? &ahead->prev : &journal->last) = line;
}

static void unlink_line(struct journal *journal, struct journal_line *line)
{
	*(line->prev ? &line->prev->next : &journal->first) = line->next;
	*(line->next ? &line->next->prev : &journal->last) = line->prev;
}

static void free_line(void *line)
{
	free(((struct journal_line *)line)->text);
	free(line);
}

static struct journal_line *append(struct journal *journal, char *text)
{
	struct journal_line *line = calloc(1, sizeof(*line));

	if (!line)
		return NULL;
	line->text = text;
	if (!tsearch(line, &journal->tree, compare_lines)) {
		free(line);
		return NULL;
	}
	link_line(journal, line, NULL);
	journal->count++;
	return line;
}

struct journal_line *journal_put(struct journal *journal, const char *text)
{
	struct journal_line *line = journal_find(journal, text);
	char *copy;

	if (line && !strcmp(line->text, text))
		return line;
	copy = strdup(text);
	if (!copy)
		return NULL;
	if (line) {
		journal->live -= put_size(line);
		free(line->text);
		line->text = copy;
	} else {
		line = append(journal, copy);
	}
	if (!line) {
		free(copy);
		return NULL;
	}
	journal->live += put_size(line);
	note_put(journal, line);
	return line;
}

void journal_del(struct journal *journal, struct journal_line *line)
{
	if (!line)
		return;
	note_text(journal, "del ");
	note(journal, line->text, key_len(line->text));
	note_text(journal, " :\n");

	tdelete(line, &journal->tree, compare_lines);
	unlink_line(journal, line);
	journal->live -= put_size(line);
	journal->count--;
	free_line(line);
}

void journal_move(struct journal *journal, struct journal_line *line,
		  struct journal_line *ahead)
{
	if (line == ahead || line->next == ahead)
		return;
	note_text(journal, "move ");
	note(journal, line->text, key_len(line->text));
	note_text(journal, ahead ? " : " : " :");
	if (ahead)
		note(journal, ahead->text, key_len(ahead->text));
	note_text(journal, "\n");

	unlink_line(journal, line);
	link_line(journal, line, ahead);
}

static void make_head(char head[HEAD_LEN + 1], uint32_t len, uint32_t crc)
{
	int n = sprintf(head, "begin %08x %08x ", len, crc);

	sprintf(head + n, "%08x\n", (uint32_t)crc32(0, (const void *)head, n));
}

static bool replay_line(struct journal *journal, const char *text)
{
	const char *space = strchr(text, ' '), *rest;
	struct journal_line *line, *ahead;

	if (!strncmp(text, "put ", 4))
		return journal->valid(text + 4) &&
		       journal_put(journal, text + 4);
	line = space ? journal_find(journal, space + 1) : NULL;
	if (!line)
		return false;
	rest = space + 1 + key_len(space + 1);
	if (!strncmp(text, "del ", 4) && !strcmp(rest, " :")) {
		journal_del(journal, line);
		return true;
	}
	ahead = strncmp(rest, " : ", 3) ? NULL :
					  journal_find(journal, rest + 3);
	if (strncmp(text, "move ", 5) != 0 ||
	    (!ahead && strcmp(rest, " :") != 0))
		return false;
	journal_move(journal, line, ahead);
	return true;
}

static bool replay_body(struct journal *journal, char *body, size_t len,
			unsigned long *number)
{
	for (char *end = body + len; body < end; ++*number) {
		char *newline = memchr(body, '\n', end - body);

		if (!newline || memchr(body, '\0', newline - body))
			return false;
		*newline = '\0';
		if (!replay_line(journal, body))
			return false;
		forget_pending(journal);
		body = newline + 1;
	}
	return true;
}

static bool begins_head(const char *data, size_t len)
{
	for (size_t i = 0; i < len && i < HEAD_LEN; i++)
		if (HEAD_SHAPE[i] == '#' ?
			    !data[i] || !strchr("0123456789abcdef", data[i]) :
			    data[i] != HEAD_SHAPE[i])
			return false;
	return true;
}

/* Returns the length of the transaction, 0 if it is cut short, or -1. */
static ssize_t replay_transaction(struct journal *journal, char *data,
				  size_t len, unsigned long *number)
{
	char head[HEAD_LEN + 1], *end;
	uint32_t body, crc;

	if (!begins_head(data, len))
		return -1;
	if (len < HEAD_LEN)
		return 0;
	body = strtoul(data + strlen("begin"), &end, 16);
	crc = strtoul(end, NULL, 16);
	make_head(head, body, crc);
	if (memcmp(head, data, HEAD_LEN) != 0)
		return -1;
	if (len - HEAD_LEN < body)
		return 0;
	if (crc32(0, (const void *)(data + HEAD_LEN), body) != crc)
		return -1;
	++*number;
	return replay_body(journal, data + HEAD_LEN, body, number) ?
		       (ssize_t)(HEAD_LEN + body) :
		       -1;
}

int journal_replay(struct journal *journal, char *data, size_t len,
		   struct ler_error *err)
{
	size_t start = strlen(VERSION_LINE), whole = len;
	unsigned long number = 2;

	/* Someone made it in advance, to set its owner and mode. */
	if (!len)
		return 0;
	if (len < start || memcmp(data, VERSION_LINE, start) != 0)
		return ler_fail(
			err, -EBADMSG,
			len >= start && !memcmp(data, MAGIC, strlen(MAGIC)) ?
				"%s is not of format version 1" :
				"%s is damaged at line 1, or is no state file",
			journal->path);

	/* After a loss of power, the blocks that never got there read as zeros. */
	while (!data[len - 1])
		len--;
	journal->size = start;
	do {
		ssize_t taken =
			replay_transaction(journal, data + journal->size,
					   len - journal->size, &number);

		if (taken < 0 || (!taken && journal->size == start))
			return ler_fail(err, -EBADMSG,
					"%s is damaged at line %lu",
					journal->path, number);
		if (!taken)
			break;
		journal->appended = journal->size > start;
		journal->size += taken;
	} while (journal->size < len);
	journal->torn = journal->size < whole;
	return 0;
}

static int fail(const struct journal *journal, const char *verb,
		struct ler_error *err)
{
	int code = errno;

	return ler_fail(err, -code, "cannot %s %s: %s", verb, journal->path,
			strerror(code));
}

static int load(struct journal *journal, struct ler_error *err)
{
	struct stat st;
	size_t len = 0;
	ssize_t got = 0;
	char *data;
	int ret;

	if (fstat(journal->fd, &st))
		return fail(journal, "read", err);
	if (!S_ISREG(st.st_mode))
		return ler_fail(err, -EINVAL, "%s is not a regular file",
				journal->path);
	data = malloc(st.st_size + 1);
	if (!data)
		return ler_no_memory(err);
	while ((got = read(journal->fd, data + len, st.st_size - len)) > 0)
		len += got;
	ret = got ? fail(journal, "read", err) :
		    journal_replay(journal, data, len, err);
	free(data);
	return ret;
}

int journal_open(struct journal *journal, struct ler_error *err)
{
	int ret;

	journal->fd = store_open(journal->path, O_RDWR, STORE_LOCK_IF_ABLE);
	if (journal->fd < 0 && errno != ENOENT && errno != EWOULDBLOCK)
		journal->fd =
			store_open(journal->path, O_RDONLY, STORE_LOCK_IF_ABLE);
	if (journal->fd < 0 && errno == EWOULDBLOCK)
		ret = ler_fail(err, -EWOULDBLOCK,
			       "%s is in use by another process",
			       journal->path);
	else if (journal->fd < 0)
		ret = errno == ENOENT ? 0 : fail(journal, "open", err);
	else
		ret = load(journal, err);
	journal->damaged = ret;
	return ret;
}

void journal_close(struct journal *journal)
{
	if (journal->fd >= 0)
		close(journal->fd);
	tdestroy(journal->tree, free_line);
	forget_pending(journal);
	*journal = (struct journal){ journal->path, journal->valid, .fd = -1 };
}

static bool write_at(int fd, const char *data, size_t len, size_t *offset)
{
	while (len) {
		ssize_t written = pwrite(fd, data, len, (off_t)*offset);

		if (written < 0)
			return false;
		data += written;
		len -= written;
		*offset += written;
	}
	return true;
}

static bool write_pending(const struct journal *journal, int fd, size_t *offset)
{
	char head[HEAD_LEN + 1];

	if (journal->overflowed || journal->pending_len > UINT32_MAX) {
		errno = ENOMEM;
		return false;
	}
	make_head(head, journal->pending_len,
		  crc32(0, (const void *)journal->pending,
			journal->pending_len));
	return write_at(fd, head, HEAD_LEN, offset) &&
	       write_at(fd, journal->pending, journal->pending_len, offset) &&
	       !fdatasync(fd);
}

static bool write_all(const struct journal *journal, int fd, size_t *size)
{
	struct journal all = {};
	bool written;

	for (const struct journal_line *line = journal->first; line;
	     line = line->next)
		note_put(&all, line);
	written = write_at(fd, VERSION_LINE, strlen(VERSION_LINE), size) &&
		  write_pending(&all, fd, size);
	free(all.pending);
	return written;
}

static int rewrite(struct journal *journal, struct ler_error *err)
{
	const char *path = journal->path;
	int fd = store_make_directory(path) ? -1 : store_stage(path, 0600);
	size_t size = 0;

	if (fd < 0 || !write_all(journal, fd, &size) || store_commit(path)) {
		int ret = fail(journal, "write", err);

		store_discard(path);
		if (fd >= 0)
			close(fd);
		return ret;
	}

	if (journal->fd >= 0)
		close(journal->fd);
	journal->fd = fd;
	journal->size = size;
	journal->torn = false;
	journal->appended = false;
	journal->damaged = false;
	forget_pending(journal);
	return store_sync_directory(path) ? fail(journal, "write", err) : 0;
}

/* A file that was cut short by some other accident looks the same. */
static bool keep_torn(const char *path)
{
	char copy[PATH_MAX];

	snprintf(copy, sizeof(copy), "%s.torn", path);
	unlink(copy);
	return !link(path, copy);
}

/* Makes the file at the path one that can be appended to. */
static int prepare(struct journal *journal, struct ler_error *err)
{
	struct stat ours, there;

	if (lstat(journal->path, &there) && errno == ENOENT)
		return rewrite(journal, err);
	if (journal->damaged)
		return ler_fail(
			err, -EBADMSG,
			"%s could not be read and is being kept: move it away to store rows again",
			journal->path);
	if (fstat(journal->fd, &ours) || stat(journal->path, &there) ||
	    ours.st_ino != there.st_ino || ours.st_dev != there.st_dev ||
	    (size_t)ours.st_size < journal->size ||
	    ((size_t)ours.st_size > journal->size && !journal->torn))
		return ler_fail(
			err, -ESTALE,
			"%s was changed by something else and is being kept: restart to read it",
			journal->path);
	/* EPERM: the file system has no links. */
	if (journal->torn && !keep_torn(journal->path) && errno != EPERM)
		return fail(journal, "write", err);
	if (!journal->size || journal->overflowed || journal->torn ||
	    (fcntl(journal->fd, F_GETFL) & O_ACCMODE) == O_RDONLY)
		return rewrite(journal, err);
	return 0;
}

int journal_reserve(struct journal *journal, size_t size, struct ler_error *err)
{
	int ret = prepare(journal, err);

	if (ret)
		return ret;
	if (fallocate(journal->fd, FALLOC_FL_KEEP_SIZE, (off_t)journal->size,
		      (off_t)(HEAD_LEN + journal->pending_len + size)) &&
	    errno != EOPNOTSUPP)
		return fail(journal, "write", err);
	return 0;
}

int journal_commit(struct journal *journal, struct ler_error *err)
{
	size_t size;
	int ret;

	if (!journal->pending_len && !journal->overflowed)
		return 0;
	ret = prepare(journal, err);
	if (ret || !journal->pending_len)
		return ret;

	size = journal->size;
	if (!write_pending(journal, journal->fd, &size)) {
		ret = fail(journal, "write", err);
		journal->torn = ftruncate(journal->fd, (off_t)journal->size);
		return ret;
	}
	journal->size = size;
	journal->appended = true;
	forget_pending(journal);
	return 0;
}

int journal_compact(struct journal *journal, struct ler_error *err)
{
	if (journal->damaged || journal->size < 2 * journal->live + SLACK)
		return 0;
	return prepare(journal, err) ?: rewrite(journal, err);
}

int journal_seal(struct journal *journal, struct ler_error *err)
{
	if (journal->damaged || !journal->appended)
		return 0;
	return prepare(journal, err) ?: rewrite(journal, err);
}
