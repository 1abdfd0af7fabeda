// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/reader/output.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FNV_BASIS 0xcbf29ce484222325ULL
#define FNV_PRIME 0x100000001b3ULL

static int fail(const struct output *output, int code, struct ler_error *err)
{
	const char *path = output->path;

	return ler_fail(err, -code, "cannot write %s: %s",
			path ? LER_QUOTE(path, strlen(path)) : "the output",
			strerror(code));
}

static int open_file(const struct output *output)
{
	if (!output->path)
		return dup(STDOUT_FILENO);
	return open(output->path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC,
		    0666);
}

int output_open(struct output *output, struct ler_error *err)
{
	const char *ledger = output->ledger_path;
	int fd = open_file(output);

	if (fd < 0)
		return fail(output, errno, err);
	close(fd);
	output->spool = tmpfile();
	if (!output->spool)
		return ler_fail(err, -errno, "cannot make a temporary file: %s",
				strerror(errno));
	if (!ledger)
		return 0;
	return ledger_load(&output->ledger, ledger, output->path, err) ?:
		       ledger_stage(&output->ledger, ledger, &(struct ledger_mark){}, err) ?:
		       ledger_commit(&output->ledger, ledger, err);
}

void output_close(struct output *output)
{
	if (output->spool)
		fclose(output->spool);
	ledger_free(&output->ledger);
}

static size_t place_of(struct output *output, unsigned int attribute)
{
	return format_select(&output->format, rtfm_attr(attribute));
}

void output_select(struct output *output)
{
	if (!output->ledger_path)
		return;
	place_of(output, RTFM_FIRST_TIME);
	for (int i = 0; i < LEDGER_COUNTERS; i++)
		place_of(output, RTFM_TO_OCTETS + i);
}

void output_begin(struct output *output, uint32_t from, uint32_t to)
{
	output->set = (struct data_set){ time(NULL), from, to };
	format_begin(&output->format, &output->set, output->spool);
}

static uint64_t hash_key(const struct format *format,
			 const struct package_value *values)
{
	uint64_t hash = FNV_BASIS;

	for (size_t i = 0; i < format->attr_count; i++) {
		if (!(format->attrs[i]->flags & RTFM_IN_RULE))
			continue;
		hash = (hash ^ values[i].number) * FNV_PRIME;
		for (size_t n = 0; n < values[i].string.len; n++)
			hash = (hash ^ values[i].string.octets[n]) * FNV_PRIME;
	}
	return hash;
}

/* Returns 0 if the flow has counted nothing since it was last written. */
static int take_deltas(struct output *output, struct ledger_flow *flow,
		       struct package_value *values, struct ler_error *err)
{
	struct package_value *counters[LEDGER_COUNTERS];
	int ret;

	flow->first_time = values[place_of(output, RTFM_FIRST_TIME)].number;
	flow->seen = ledger_time_of_day();
	flow->key = hash_key(&output->format, values);
	for (int i = 0; i < LEDGER_COUNTERS; i++) {
		counters[i] = &values[place_of(output, RTFM_TO_OCTETS + i)];
		flow->counts[i] = counters[i]->number;
	}
	ret = ledger_book(&output->ledger, flow, err);
	for (int i = 0; i < LEDGER_COUNTERS; i++)
		counters[i]->number = flow->counts[i];
	return ret;
}

int output_flow(struct output *output, uint32_t ruleset, uint32_t index,
		const uint8_t *package, size_t len, struct ler_error *err)
{
	struct package_value values[PACKAGE_VALUES_MAX];
	struct ledger_flow flow = { index, ruleset };
	int ret;

	ret = package_decode(package, len, values, output->format.attr_count,
			     err);
	if (ret)
		return ret;
	ret = output->ledger_path ? take_deltas(output, &flow, values, err) : 1;
	if (ret > 0)
		format_flow(&output->format, &output->set, values,
			    output->spool);
	return ret < 0 ? ret : 0;
}

static int write_all(int fd, const char *data, size_t len)
{
	while (len) {
		ssize_t done = write(fd, data, len);

		if (done < 0)
			return errno;
		data += done;
		len -= done;
	}
	return 0;
}

/* Returns an errno. */
static int append(struct output *output, int fd, const char *header, size_t len)
{
	int code = write_all(fd, header, len);
	char block[64 * 1024];

	rewind(output->spool);
	while (!code && (len = fread(block, 1, sizeof(block), output->spool)))
		code = write_all(fd, block, len);
	if (!code && ferror(output->spool))
		code = EIO;
	/* Pipes and terminals cannot be synced. */
	if (!code && fsync(fd) && errno != EINVAL && errno != EROFS)
		code = errno;
	return code;
}

static bool starts_with(const char *path, const char *header)
{
	FILE *file = fopen(path, "re");

	while (file && *header && getc(file) == *header)
		header++;
	if (file)
		fclose(file);
	return !*header;
}

/* A flow data file takes a header anywhere, and CSV only at its start. */
static int header_len(const struct output *output, const struct stat *st,
		      const char *header, struct ler_error *err)
{
	bool file = output->path && S_ISREG(st->st_mode);

	if (file && st->st_size && output->format.kind == FORMAT_CSV) {
		if (starts_with(output->path, header))
			return 0;
		return ler_fail(
			err, -EEXIST,
			"%s has other columns; move it away, or choose the same attributes",
			LER_QUOTE(output->path, strlen(output->path)));
	}
	return !output->started || (file && !st->st_size) ?
		       (int)strlen(header) :
		       0;
}

static int commit_to(struct output *output, int fd, const char *header,
		     struct ler_error *err)
{
	bool booked = output->ledger.changed;
	struct ledger_mark mark;
	struct stat st;
	int len, code;

	if (fstat(fd, &st))
		return fail(output, errno, err);
	len = header_len(output, &st, header, err);
	if (len < 0)
		return len;
	mark = (struct ledger_mark){ st.st_ino,
				     st.st_size + len + ftello(output->spool) };
	if (booked &&
	    ledger_stage(&output->ledger, output->ledger_path, &mark, err))
		return -EIO;

	code = append(output, fd, header, len);
	if (code) {
		/* The next run collects all of it again. */
		if (output->path && S_ISREG(st.st_mode) &&
		    ftruncate(fd, st.st_size))
			code = errno;
		return fail(output, code, err);
	}
	output->started = true;
	return booked ? ledger_commit(&output->ledger, output->ledger_path,
				      err) :
			0;
}

static char *header_text(const struct output *output)
{
	char *text = NULL;
	size_t len;
	FILE *file = open_memstream(&text, &len);

	if (!file)
		return NULL;
	format_header(&output->format, output->set.time, file);
	fclose(file);
	return text;
}

int output_commit(struct output *output, struct ler_error *err)
{
	char *header;
	int fd, ret;

	if (fflush(output->spool) || ferror(output->spool))
		return ler_fail(err, -EIO, "cannot write a temporary file: %s",
				strerror(errno));
	fd = open_file(output);
	if (fd < 0)
		return fail(output, errno, err);
	header = header_text(output);
	ret = header ? commit_to(output, fd, header, err) : ler_no_memory(err);
	free(header);
	close(fd);

	rewind(output->spool);
	if (!ret && ftruncate(fileno(output->spool), 0))
		return fail(output, errno, err);
	return ret;
}
