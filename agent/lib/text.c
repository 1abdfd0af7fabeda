// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/text.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "agent/lib/dict.h"
#include "agent/lib/lookalike.h"

#define FILE_SIZE_MAX ((size_t)1 << 30)
#define READ_SIZE (256 * 1024)
#define DOS_END_OF_FILE '\x1a'

static const char utf8_mark[] = "\xef\xbb\xbf";

/* An encoding with code units of more than a byte. */
struct wide {
	const char *name;
	size_t unit;
	bool big_endian;
};

/* UTF-32 goes first, as its little-endian mark starts with UTF-16's. */
static const struct wide wides[] = {
	{ "UTF-32", 4, false },
	{ "UTF-32", 4, true },
	{ "UTF-16", 2, false },
	{ "UTF-16", 2, true },
};

static bool is_surrogate(uint32_t code)
{
	return code >= 0xd800 && code <= 0xdfff;
}

size_t ler_utf8_next(const void *s, size_t len, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const uint8_t *bytes = s;
	size_t size;

	if (!len)
		return 0;
	*code = bytes[0];
	if (*code < 0x80)
		return 1;
	if (*code < 0xc2 || *code > 0xf4)
		return 0;
	size = 2 + (*code >= 0xe0) + (*code >= 0xf0);
	if (size > len)
		return 0;
	*code &= 0x7f >> size;
	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (bytes[i] & 0x3f);
	}
	if (*code < least[size] || *code > 0x10ffff || is_surrogate(*code))
		return 0;
	return size;
}

bool ler_utf8_valid(const void *s, size_t len)
{
	const uint8_t *bytes = s;
	size_t at = 0;
	uint32_t code;

	while (at < len && bytes[at] < 0x80)
		at++;
	for (size_t size; at < len; at += size) {
		size = ler_utf8_next(bytes + at, len - at, &code);
		if (!size)
			return false;
	}
	return true;
}

static char *put_utf8(char *out, uint32_t code)
{
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
	uint32_t lead = more ? 0xff80 >> more : 0;

	*out++ = (char)(lead | code >> (6 * more));
	while (more--)
		*out++ = (char)(0x80 | ((code >> (6 * more)) & 0x3f));
	return out;
}

bool ler_char_is_plain(uint32_t code)
{
	static const struct {
		uint32_t first, last;
	} hidden[] = {
		{ 0x007f, 0x00a0 }, /* Delete, C1 controls, no-break space. */
		{ 0x00ad, 0x00ad }, /* Soft hyphen. */
		{ 0x061c, 0x061c }, /* Arabic letter mark. */
		{ 0x2000, 0x200b }, /* Spaces. */
		{ 0x200e, 0x200f }, /* Direction marks. */
		{ 0x2028, 0x202f }, /* Separators, direction overrides. */
		{ 0x205f, 0x206f }, /* Invisible operators, isolates. */
		{ 0xfeff, 0xfeff }, /* Byte-order mark. */
	};

	if (code < 0x7f)
		return code >= ' ';
	for (size_t i = 0; i < ARRAY_SIZE(hidden); i++)
		if (code >= hidden[i].first && code <= hidden[i].last)
			return false;
	return true;
}

/* The length of the plain character at @s, or 0. */
static size_t plain_size(const char *s, size_t len)
{
	uint32_t code;
	size_t size = ler_utf8_next(s, len, &code);

	return size && ler_char_is_plain(code) ? size : 0;
}

bool ler_is_bare_word(const void *s, size_t len)
{
	const char *text = s;

	for (size_t at = 0, size; at < len; at += size) {
		size = plain_size(text + at, len - at);
		if (!size || strchr(" \"'\\#", text[at]))
			return false;
		if (!at && size > 1 &&
		    ler_is_typographic_quote(
			    memcpy((char[5]){ 0 }, text, size)))
			return false;
	}
	return len > 0;
}

char *ler_quote(char *buf, size_t size, const void *s, size_t len)
{
	static const char special[] = "\"\\\n\r\t", letters[] = "\"\\nrt";
	const char *text = s;
	size_t used = 0;

	buf[used++] = '"';
	for (size_t at = 0, step; at < len; at += step) {
		const char *hit = text[at] ? strchr(special, text[at]) : NULL;
		size_t plain = plain_size(text + at, len - at);
		char piece[sizeof("\\xff")] = "";

		step = plain ? plain : 1;
		if (hit)
			snprintf(piece, sizeof(piece), "\\%c",
				 letters[hit - special]);
		else if (plain)
			memcpy(piece, text + at, plain);
		else
			snprintf(piece, sizeof(piece), "\\x%02x",
				 (uint8_t)text[at]);

		if (used + strlen(piece) + sizeof("...\"") > size) {
			used = stpcpy(buf + used, "...") - buf;
			break;
		}
		used = stpcpy(buf + used, piece) - buf;
	}
	buf[used++] = '"';
	buf[used] = '\0';
	return buf;
}

static uint32_t unit_at(const struct wide *wide, const uint8_t *bytes)
{
	uint32_t unit = 0;

	for (size_t i = 0; i < wide->unit; i++)
		unit = unit << 8 |
		       bytes[wide->big_endian ? i : wide->unit - 1 - i];
	return unit;
}

/* Without a mark, two ASCII characters give it away: all our files start so. */
static const struct wide *detect_wide(const uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < ARRAY_SIZE(wides); i++) {
		const struct wide *wide = &wides[i];
		uint32_t first, second;

		if (len < wide->unit)
			continue;
		first = unit_at(wide, bytes);
		if (first == 0xfeff)
			return wide;
		if (len < 2 * wide->unit)
			continue;
		second = unit_at(wide, bytes + wide->unit);
		if (first && first < 0x80 && second && second < 0x80)
			return wide;
	}
	return NULL;
}

static int malformed(struct ler_text *text, size_t at, const char *why,
		     const char *detail, struct ler_error *err)
{
	unsigned long line = 1;

	for (size_t i = 0; i < at; i++)
		line += text->data[i] == '\n';
	ler_fail(err, 0, "%s:%lu: %s %s", text->name, line, why, detail);
	if (err)
		err->usage = true;
	return -EILSEQ;
}

static int narrow(struct ler_text *text, const struct wide *wide,
		  struct ler_error *err)
{
	uint8_t *bytes = (uint8_t *)text->data;
	char *out = malloc(text->len / 2 * 3 + 2);
	size_t at = 0, len = text->len;

	if (!out)
		return ler_no_memory(err);
	text->data = out;
	while (at + wide->unit <= len) {
		uint32_t code = unit_at(wide, bytes + at), low = 0;

		if (wide->unit == 2 && code >> 10 == 0xd800 >> 10 &&
		    at + 4 <= len)
			low = unit_at(wide, bytes + at + 2);
		if (low >> 10 == 0xdc00 >> 10) {
			code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
			at += 2;
		}
		if (is_surrogate(code) || code > 0x10ffff)
			break;
		out = put_utf8(out, code);
		at += wide->unit;
	}
	free(bytes);
	text->len = out - text->data;
	if (at < len)
		return malformed(
			text, text->len,
			"the file is damaged or cut short: it stops being",
			wide->name, err);
	return 0;
}

/* Needs two spare bytes behind the data. */
static int tidy_lines(struct ler_text *text, struct ler_error *err)
{
	char *in = text->data, *out = in, *end = in + text->len;

	if (in < end && end[-1] == DOS_END_OF_FILE)
		end--;
	*end = '\0';
	while (in < end) {
		size_t len;

		/* Files that were joined have a mark on a later line too. */
		while (!strncmp(in, utf8_mark, strlen(utf8_mark)))
			in += strlen(utf8_mark);
		len = strcspn(in, "\r\n");
		if (out != in)
			memmove(out, in, len);
		in += len;
		out += len;
		if (in < end && !*in)
			return malformed(
				text, out - text->data, "found a NUL byte:",
				"this is not a text file, or it is damaged",
				err);
		if (in == end && !len)
			break;
		/* Converting a file twice gives CR CR LF. */
		if (!strncmp(in, "\r\r\n", 3))
			in++;
		in += strncmp(in, "\r\n", 2) ? 1 : 2;
		*out++ = '\n';
	}
	*out = '\0';
	text->len = out - text->data;
	return 0;
}

static int decode(struct ler_text *text, struct ler_error *err)
{
	const struct wide *wide = detect_wide((uint8_t *)text->data, text->len);
	int ret = wide ? narrow(text, wide, err) : 0;

	if (!ret)
		ret = tidy_lines(text, err);
	if (ret)
		ler_text_free(text);
	return ret;
}

int ler_text_decode(struct ler_text *text, const char *name, const void *bytes,
		    size_t len, struct ler_error *err)
{
	*text = (struct ler_text){ name, malloc(len + 2), len };
	if (!text->data)
		return ler_no_memory(err);
	if (len)
		memcpy(text->data, bytes, len);
	return decode(text, err);
}

static int slurp(struct ler_text *text, int fd)
{
	size_t room = 0;

	for (;;) {
		ssize_t got;

		if (!ler_array_reserve(&text->data, &room,
				       text->len + READ_SIZE, 1))
			return -ENOMEM;
		got = read(fd, text->data + text->len, READ_SIZE);
		if (got < 0 && errno == EINTR)
			continue;
		if (got <= 0)
			return got ? -errno : 0;
		text->len += got;
		if (text->len > FILE_SIZE_MAX)
			return -EFBIG;
	}
}

int ler_text_read(struct ler_text *text, const char *path,
		  struct ler_error *err)
{
	bool is_stdin = !strcmp(path, "-");
	int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
	int ret;

	*text = (struct ler_text){ .name = is_stdin ? "<stdin>" : path };
	ret = fd < 0 ? -errno : slurp(text, fd);
	if (fd >= 0 && !is_stdin)
		close(fd);
	if (fd >= 0 && !ret)
		return decode(text, err);
	ler_text_free(text);
	return ler_fail(err, ret, "cannot read %s: %s",
			LER_QUOTE(text->name, strlen(text->name)),
			strerror(-ret));
}

void ler_text_free(struct ler_text *text)
{
	free(text->data);
	text->data = NULL;
	text->len = 0;
}
