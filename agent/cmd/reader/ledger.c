// SPDX-License-Identifier: GPL-2.0
/*
 * The file is big-endian 64-bit words: MAGIC, the mark's inode and size, the
 * number of flows, and then each struct ledger_flow.
 */
#include "agent/cmd/reader/ledger.h"

#include <endian.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/lib/text.h"
#include "agent/proto/rtfm/meter.h"
#include "agent/runtime/store.h"

#define MAGIC 0x6c65722d6c656431ULL /* "ler-led1" */
#define WORDS(object) (sizeof(object) / sizeof(uint64_t))
#define JITTER_TICKS 100
#define TICKS_PER_DAY 8640000
#define MAX_DRIFT 1000 /* clocks differ by less than one part in so many */

struct header {
	uint64_t magic;
	struct ledger_mark mark;
	uint64_t count;
};

uint64_t ledger_time_of_day(void)
{
	return (ler_now() + ler_epoch_offset()) / (10 * LER_NS_PER_MS);
}

/*
 * After a reboot, a flow can well have the index, the attributes and about the
 * first time of an earlier one. But it began after that one was last read. Of a
 * flow older than the master that shows only if the reader's row went as well.
 */
static bool began_later(const struct ledger_clock *clock,
			const struct ledger_flow *known,
			const struct ledger_flow *flow)
{
	int64_t age = (uint32_t)(clock->uptime - flow->first_time);

	if (!clock->day || !(flow->first_time || clock->lapsed))
		return false;
	/* It may have begun during this collection. */
	if (age > UINT32_MAX - TICKS_PER_DAY)
		age -= 1LL << 32;
	return clock->day - age >
	       known->seen + JITTER_TICKS + llabs(age) / MAX_DRIFT;
}

/*
 * Rule set, index and first time name a flow for as long as the agent runs. But
 * the time moves a little when a subagent reconnects, and becomes 0 when the
 * master restarts. Then the attributes decide.
 */
static bool is_same(const struct ledger_flow *known,
		    const struct ledger_flow *flow)
{
	if (known->ruleset != flow->ruleset)
		return false;
	for (int i = 0; i < LEDGER_COUNTERS; i++)
		if (flow->counts[i] < known->counts[i])
			return false;
	if (!flow->first_time)
		return flow->key == known->key;
	return flow->first_time == known->first_time ||
	       (flow->key == known->key &&
		flow->first_time - known->first_time + JITTER_TICKS <=
			2ULL * JITTER_TICKS);
}

static struct ledger_flow *entry_for(struct ledger *ledger, uint64_t index)
{
	return ler_dict_obtain(&ledger->flows, &index, sizeof(index),
			       sizeof(struct ledger_flow));
}

int ledger_book(struct ledger *ledger, struct ledger_flow *flow,
		struct ler_error *err)
{
	struct ledger_flow *entry = entry_for(ledger, flow->index), known = {};
	bool counted = false;

	if (!entry)
		return ler_no_memory(err);
	if (is_same(entry, flow) && !began_later(&ledger->clock, entry, flow))
		known = *entry;
	entry->seen = flow->seen;
	ledger->changed |= memcmp(entry, flow, sizeof(*flow)) != 0;
	*entry = *flow;
	for (int i = 0; i < LEDGER_COUNTERS; i++) {
		flow->counts[i] -= known.counts[i];
		counted |= flow->counts[i] != 0;
	}
	return counted;
}

void ledger_free(struct ledger *ledger)
{
	ler_dict_free(&ledger->flows);
}

static bool read_words(FILE *file, void *object, size_t count)
{
	uint64_t *words = object;

	if (fread(words, sizeof(*words), count, file) != count)
		return false;
	for (size_t i = 0; i < count; i++)
		words[i] = be64toh(words[i]);
	return true;
}

static void write_words(FILE *file, const void *object, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		uint64_t word = htobe64(((const uint64_t *)object)[i]);

		fwrite_unlocked(&word, sizeof(word), 1, file);
	}
}

static int read_flows(struct ledger *ledger, uint64_t count, FILE *file)
{
	while (count--) {
		struct ledger_flow flow, *entry;

		if (!read_words(file, &flow, WORDS(flow)))
			return -EBADMSG;
		entry = entry_for(ledger, flow.index);
		if (!entry)
			return -ENOMEM;
		*entry = flow;
	}
	return getc(file) == EOF ? 0 : -EBADMSG;
}

int ledger_read(struct ledger *ledger, struct ledger_mark *mark, FILE *file)
{
	struct header header;
	int ret = -EBADMSG;

	if (read_words(file, &header, WORDS(header)) && header.magic == MAGIC) {
		*mark = header.mark;
		ret = read_flows(ledger, header.count, file);
	}
	if (ret)
		ledger_free(ledger);
	return ret;
}

void ledger_write(const struct ledger *ledger, const struct ledger_mark *mark,
		  FILE *file)
{
	struct header header = { MAGIC, *mark, ledger->flows.count };
	const struct ledger_flow *flow = NULL;

	write_words(file, &header, WORDS(header));
	while ((flow = ler_dict_next(&ledger->flows, flow)))
		write_words(file, flow, WORDS(*flow));
}

static int fail(int code, const char *verb, const char *path,
		struct ler_error *err)
{
	return ler_fail(
		err, -code, "cannot %s %s: %s", verb,
		LER_QUOTE(path, strlen(path)),
		code == EBADMSG ?
			"it is no ledger of ler-reader's, or is cut short" :
			strerror(code));
}

static int read_file(struct ledger *ledger, struct ledger_mark *mark,
		     const char *path)
{
	FILE *file = fopen(path, "re");
	int ret;

	if (!file)
		return -errno;
	ret = ledger_read(ledger, mark, file);
	fclose(file);
	return ret;
}

int ledger_load(struct ledger *ledger, const char *path, const char *output,
		struct ler_error *err)
{
	struct ledger_mark mark = {};
	char staged[STORE_PATH_SIZE];
	struct stat st;
	int ret;

	if (!read_file(ledger, &mark, store_staged(staged, path)) && output &&
	    !stat(output, &st) && st.st_ino == mark.inode &&
	    (uint64_t)st.st_size >= mark.size)
		return ledger_commit(ledger, path, err);

	ledger_free(ledger);
	store_discard(path);
	ret = read_file(ledger, &mark, path);
	return ret && ret != -ENOENT ? fail(-ret, "read", path, err) : 0;
}

int ledger_stage(const struct ledger *ledger, const char *path,
		 const struct ledger_mark *mark, struct ler_error *err)
{
	char staged[STORE_PATH_SIZE];
	int code = 0, fd;
	FILE *file;

	store_staged(staged, path);
	fd = store_stage(path, 0666);
	if (fd < 0)
		return fail(errno, "write", staged, err);
	file = fdopen(fd, "w");
	if (!file) {
		close(fd);
		return ler_no_memory(err);
	}
	ledger_write(ledger, mark, file);
	if (fflush(file) || ferror(file) || fsync(fileno(file)))
		code = errno ?: EIO;
	fclose(file);
	return code ? fail(code, "write", staged, err) : 0;
}

int ledger_commit(struct ledger *ledger, const char *path,
		  struct ler_error *err)
{
	if (store_commit(path))
		return fail(errno, "replace", path, err);
	ledger->changed = false;
	return 0;
}
