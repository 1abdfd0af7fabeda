// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/source.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "agent/cmd/lerctl/fault.h"
#include "agent/cmd/lerctl/progress.h"

#define DEPTH_MAX 32

/* A file of this name is followed by its drop-ins. */
#define MAIN_NAME "ler.conf"
#define DROP_INS "conf.d/*.conf"

/* It lasts through all attempts, as a pipe cannot be read twice. */
struct source {
	struct ler_text text;
	const char *path;
	uint32_t base; /* Its line n is number base + n. */
	bool is_input; /* Then ctl->input owns the text. */
};

/* The key of a source. All zeroes if it has none. */
struct identity {
	uint64_t dev, ino;
};

enum visit {
	UNREAD,
	READING,
	READ,
};

struct walk {
	struct ctl *ctl;
	ctl_command_fn *fn;
	bool is_scan;
	struct ler_dict visits; /* By base. */
	unsigned int depth;
};

static const struct source *source_of(const struct ctl *ctl, unsigned long line)
{
	const struct source *source = NULL, *next;

	while ((next = ler_dict_next(&ctl->sources, source)) &&
	       next->base < line)
		source = next;
	return source;
}

void ctl_locate(struct ctl *ctl, struct ler_error *err, unsigned long line)
{
	const struct source *source = source_of(ctl, line);

	if (!source)
		return;
	ler_error_locate(err, source->text.name, line - source->base);
	if (err == &ctl->err)
		ctl->blamed = line;
}

const char *ctl_spell_line(char *buf, const struct ctl *ctl, unsigned long line,
			   unsigned long here)
{
	const struct source *source = source_of(ctl, line);

	if (source == source_of(ctl, here))
		return ctl_format(buf, "line %lu", line - source->base);
	return ctl_format(buf, "line %lu of %s", line - source->base,
			  source->text.name);
}

const char *ctl_line_text(const struct ctl *ctl, unsigned long line)
{
	const struct source *source = source_of(ctl, line);
	const char *text = source->text.data;

	while (--line > source->base)
		text = strchr(text, '\n') + 1;
	return text;
}

void ctl_free_sources(struct ctl *ctl)
{
	struct source *source = NULL;

	while ((source = ler_dict_next(&ctl->sources, source)))
		if (!source->is_input)
			ler_text_free(&source->text);
	ler_dict_free(&ctl->sources);
	ctl->lines_used = 0;
	ctl->file = NULL;
}

static struct identity identify(const char *path)
{
	struct stat st;

	if (stat(path, &st))
		return (struct identity){ 0 };
	return (struct identity){ st.st_dev, st.st_ino };
}

/* A pattern may find any name, which then heads messages. */
static const char *printable(char buf[CTL_TEXT_SIZE], const char *path)
{
	size_t len = strlen(path);
	uint32_t code;

	for (size_t at = 0, size; at < len; at += size) {
		size = ler_utf8_next(path + at, len - at, &code);
		if (!size || !ler_char_is_plain(code))
			return ler_quote(buf, CTL_TEXT_SIZE, path, len);
	}
	return path;
}

static int add_source(struct ctl *ctl, struct identity id,
		      const struct ler_text *text, struct source **added)
{
	char buf[CTL_TEXT_SIZE];
	const char *name = printable(buf, text->name);
	size_t path_size = strlen(text->name) + 1, size = strlen(name) + 1;
	struct source *source;
	char *names;

	/* There are no more lines than bytes, which saves counting them. */
	if (text->len >= UINT32_MAX - ctl->lines_used) {
		ler_fail(&ctl->err, -EFBIG,
			 "the files are larger than 4 GiB in all");
		return -EFBIG;
	}
	source = ler_dict_obtain(&ctl->sources, &id, sizeof(id),
				 sizeof(*source) + path_size + size);
	if (!source)
		return ler_no_memory(&ctl->err);
	names = (char *)(source + 1);
	source->text = *text;
	source->path = memcpy(names, text->name, path_size);
	source->text.name = memcpy(names + path_size, name, size);
	source->base = ctl->lines_used;
	source->is_input = text == &ctl->input;
	ctl->lines_used += text->len + 1;
	*added = source;
	return 0;
}

static int load(struct ctl *ctl, const char *path, struct source **source)
{
	struct identity id = identify(path);
	struct ler_text text;
	int ret;

	*source = id.ino ? ler_dict_find(&ctl->sources, &id, sizeof(id)) : NULL;
	if (*source)
		return 0;
	ret = ler_text_read(&text, path, &ctl->err);
	if (!ret)
		ret = add_source(ctl, id, &text, source);
	if (ret)
		ler_text_free(&text);
	return ret;
}

static int read_source(struct walk *walk, const struct source *source);

/* A file that has been read is not read again: it would only repeat itself. */
static int include_file(struct walk *walk, const char *path, unsigned long line)
{
	struct ctl *ctl = walk->ctl;
	struct source *source;
	const uint8_t *visit;
	int ret = load(ctl, path, &source);

	if (ret) {
		ctl_locate(ctl, &ctl->err, line);
		return ret;
	}
	visit = ler_dict_find(&walk->visits, &source->base,
			      sizeof(source->base));
	if (visit && *visit == READING)
		return ctl_refuse(
			ctl, line, -ELOOP,
			"a loop of includes: %s is being read already",
			source->text.name);
	if (walk->depth == DEPTH_MAX)
		return ctl_refuse(ctl, line, -ELOOP,
				  "includes nest more than %d deep", DEPTH_MAX);
	return visit ? 0 : read_source(walk, source);
}

/* The directory of @source and @path, which is a pattern if @is_pattern. */
static bool resolve(char buf[PATH_MAX], const struct source *source,
		    const char *path, bool is_pattern)
{
	const char *slash = *path == '/' ? NULL : strrchr(source->path, '/');
	size_t len = 0;

	for (const char *s = source->path; slash && s <= slash; s++) {
		if (len + 2 >= PATH_MAX)
			return false;
		if (is_pattern && strchr("*?[\\", *s))
			buf[len++] = '\\';
		buf[len++] = *s;
	}
	/* To ler_text_read(), "-" is standard input. */
	return snprintf(buf + len, PATH_MAX - len, "%s%s",
			!len && !strcmp(path, "-") ? "./" : "",
			path) < (int)(PATH_MAX - len);
}

/* To pass over what cannot be read would delete the rows that it declares. */
static int is_fatal(const char *directory, int code)
{
	return code != ENOENT && code != ENOTDIR;
}

static int include(struct walk *walk, const struct source *source,
		   const char *path, unsigned long line)
{
	bool is_pattern = strpbrk(path, "*?[");
	char whole[PATH_MAX];
	glob_t found = { 0 };
	int ret;

	if (!resolve(whole, source, path, is_pattern))
		return ctl_refuse(walk->ctl, line, -ENAMETOOLONG,
				  "the path to include is too long");
	if (!is_pattern)
		return include_file(walk, whole, line);

	ret = glob(whole, 0, is_fatal, &found);
	if (ret == GLOB_NOMATCH)
		ret = 0;
	else if (ret)
		ret = ctl_refuse(walk->ctl, line, -EIO,
				 "cannot read a directory of %s: %s",
				 LER_QUOTE(whole, strlen(whole)),
				 strerror(errno));
	for (size_t i = 0; !ret && i < found.gl_pathc; i++)
		ret = include_file(walk, found.gl_pathv[i], line);
	globfree(&found);
	return ret;
}

static int read_format(struct ctl *ctl, const struct source *source,
		       uint32_t *format)
{
	const char *number = source->text.data;

	if (strncmp(number, CTL_FORMAT_COMMENT, strlen(CTL_FORMAT_COMMENT)) !=
	    0)
		return 0;
	number += strlen(CTL_FORMAT_COMMENT);
	if (ler_parse_u32(number, strspn(number, "0123456789"),
			  CTL_FORMAT_NEWEST, format))
		return 0;
	return ctl_refuse(
		ctl, source->base + 1, -EPROTONOSUPPORT,
		"the file has format %s, and this lerctl reads up to format %d; it needs a newer lerctl",
		LER_QUOTE(number, strcspn(number, "\n")), CTL_FORMAT_NEWEST);
}

static int run_command(struct walk *walk, const struct source *source,
		       struct ler_words *words)
{
	struct ctl *ctl = walk->ctl;
	const char *path;

	if (ctl_is_fault(ctl, ctl->line))
		return 0;
	ctl_progress_step();
	/* So that lines can be pasted from a shell. */
	ler_words_accept(words, "lerctl");
	if (!ler_words_accept(words, "include"))
		return walk->fn(ctl, words);
	if (ler_words_string(words,
			     "a file, or a pattern such as conf.d/*.conf",
			     &path) ||
	    ler_words_end(words))
		return -EINVAL;
	return include(walk, source, path, ctl->line);
}

/* After a word that could not be split off: on to the end of its command. */
static void skip_command(struct ler_words *words)
{
	const char *end;

	do {
		end = strchrnul(words->rest, '\n');
		words->rest = end + (*end == '\n');
		words->rest_line++;
	} while (*end && end[-1] == '\\');
}

static int read_commands(struct walk *walk, const struct source *source,
			 struct ler_words *words)
{
	struct ctl *ctl = walk->ctl;
	int ret;

	while ((ret = ler_words_read(words))) {
		uint32_t line = source->base + words->line;

		ctl->file = source->path;
		ctl->line = line;
		if (ret > 0)
			ret = run_command(walk, source, words);
		else
			skip_command(words);
		if (!ret || (walk->is_scan && ret != -ENOMEM))
			continue;
		ctl->blamed = line;
		ret = ctl_note_fault(ctl, ret);
		if (ret)
			break;
	}
	return ret;
}

static int read_source(struct walk *walk, const struct source *source)
{
	uint8_t *visit = ler_dict_obtain(&walk->visits, &source->base,
					 sizeof(source->base), sizeof(*visit));
	struct ctl *ctl = walk->ctl;
	struct ler_words words;
	int ret;

	if (!visit)
		return ler_no_memory(&ctl->err);
	ler_words_from_text(&words, &source->text, &ctl->err);
	/* An undo has no heading, but its names are as "save" writes them. */
	if (ctl->undoing)
		words.format = CTL_FORMAT_NEWEST;
	ret = read_format(ctl, source, &words.format);
	if (source->is_input)
		ctl->format = words.format;

	*visit = READING;
	walk->depth++;
	if (!ret)
		ret = read_commands(walk, source, &words);
	walk->depth--;
	*visit = READ;
	ler_words_free(&words);
	return ret;
}

static int walk_all(struct walk *walk)
{
	struct ctl *ctl = walk->ctl;
	struct source *input = ler_dict_next(&ctl->sources, NULL);
	uint32_t line = ctl->line;
	const char *file = ctl->file;
	int ret;

	if (!input) {
		ret = add_source(ctl, identify(ctl->input.name), &ctl->input,
				 &input);
		if (ret)
			return ret;
	}
	ret = read_source(walk, input);
	if (!ret && !strcmp(basename(input->path), MAIN_NAME))
		ret = include(walk, input, DROP_INS, 0);
	ler_dict_free(&walk->visits);
	ctl->file = file ?: input->path;
	ctl->line = line;
	return ret;
}

int ctl_read_commands(struct ctl *ctl, ctl_command_fn *fn)
{
	return walk_all(&(struct walk){ ctl, fn });
}

int ctl_scan_commands(struct ctl *ctl, ctl_command_fn *fn)
{
	int ret = walk_all(&(struct walk){ ctl, fn, .is_scan = true });

	ctl->blamed = 0;
	return ret == -ENOMEM ? ret : 0;
}
