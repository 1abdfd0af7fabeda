// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/metrics_page.h"

#include <stdlib.h>
#include <string.h>

#include "agent/lib/text.h"

#define COUNTER_SUFFIX "_total"
#define DECIMAL_SIZE sizeof("18446744073709551615")
#define HEX_ESCAPE_LEN (sizeof("\\\\xff") - 1)

/* Returns the end of @text, with room for @len more bytes, or NULL. */
static char *make_room(struct metrics_page *page, struct metrics_text *text,
		       size_t len)
{
	if (text->len + len <= text->room ||
	    ler_array_reserve(&text->data, &text->room, text->len + len, 1))
		return text->data + text->len;
	page->incomplete = true;
	return NULL;
}

/* printf() would be most of what a rule costs. */
static const char *decimal(char buf[DECIMAL_SIZE], uint64_t value)
{
	char *first = buf + DECIMAL_SIZE - 1;

	*first = '\0';
	do
		*--first = (char)('0' + value % 10);
	while (value /= 10);
	return first;
}

/*
 * The format escapes only the quote, the backslash and the newline, and one byte
 * that is not UTF-8 fails the whole scrape. Such a byte, and what would disturb a
 * terminal, becomes the text \xNN. So does a backslash before an x, or two names
 * could come out alike.
 */
static char *escape(char *out, const char *s, size_t len)
{
	for (size_t at = 0, size; at < len; at += size) {
		bool like_hex = s[at] == '\\' && at + 1 < len &&
				s[at + 1] == 'x';
		uint32_t code;

		size = ler_utf8_next(s + at, len - at, &code);
		if (s[at] == '\n') {
			out = stpcpy(out, "\\n");
		} else if (!size || !ler_char_is_plain(code) || like_hex) {
			out += sprintf(out, "\\\\x%02x", (uint8_t)s[at]);
			size = 1;
		} else {
			if (code == '"' || code == '\\')
				*out++ = '\\';
			out = mempcpy(out, s + at, size);
		}
	}
	return out;
}

void metrics_label_text(struct metrics_page *page, const char *key,
			const void *value, size_t len)
{
	struct metrics_text *labels = &page->labels;
	char *out;

	if (!len)
		return;
	out = make_room(page, labels,
			strlen(key) + len * HEX_ESCAPE_LEN + sizeof(",=\"\""));
	if (!out)
		return;
	*out++ = labels->len ? ',' : '{';
	out = stpcpy(stpcpy(out, key), "=\"");
	out = escape(out, value, len);
	*out++ = '"';
	labels->len = out - labels->data;
}

void metrics_label(struct metrics_page *page, const char *key,
		   const char *value)
{
	metrics_label_text(page, key, value, strlen(value));
}

void metrics_label_uint(struct metrics_page *page, const char *key,
			uint64_t value)
{
	char buf[DECIMAL_SIZE];

	metrics_label(page, key, decimal(buf, value));
}

void metrics_no_subject(struct metrics_page *page)
{
	page->labels.len = 0;
}

void metrics_subject(struct metrics_page *page, const char *key,
		     const char *value)
{
	metrics_no_subject(page);
	metrics_label(page, key, value);
}

static const char *type_of(const char *name)
{
	const char *suffix = strrchr(name, '_');

	return suffix && !strcmp(suffix, COUNTER_SUFFIX) ? "counter" : "gauge";
}

static struct metrics_text *find_family(struct metrics_page *page,
					const char *name, const char *help)
{
	struct metrics_text *family = ler_dict_obtain(
		&page->families, name, strlen(name), sizeof(*family));
	int len;

	if (!family || family->data)
		return family;
	len = asprintf(&family->data, "# HELP %s %s\n# TYPE %s %s\n", name,
		       help, name, type_of(name));
	if (len < 0) {
		family->data = NULL;
		return NULL;
	}
	family->len = family->room = len;
	return family;
}

void metrics_add(struct metrics_page *page, const char *name, uint64_t value,
		 const char *help)
{
	struct metrics_text *family = find_family(page, name, help);
	const struct metrics_text *labels = &page->labels;
	size_t most = strlen(name) + labels->len + sizeof("} ") + DECIMAL_SIZE;
	char *out = family ? make_room(page, family, most) : NULL;
	char buf[DECIMAL_SIZE];

	if (!out) {
		page->incomplete = true;
		return;
	}
	out = stpcpy(out, name);
	if (labels->len) {
		out = mempcpy(out, labels->data, labels->len);
		*out++ = '}';
	}
	*out++ = ' ';
	out = stpcpy(out, decimal(buf, value));
	*out++ = '\n';
	family->len = out - family->data;
}

void metrics_add_by(struct metrics_page *page, const char *name,
		    const char *key, const char *label, uint64_t value,
		    const char *help)
{
	size_t shared = page->labels.len;

	metrics_label(page, key, label);
	metrics_add(page, name, value, help);
	page->labels.len = shared;
}

size_t metrics_page_size(const struct metrics_page *page)
{
	const struct metrics_text *family = NULL;
	size_t size = 0;

	while ((family = ler_dict_next(&page->families, family)))
		size += family->len;
	return size;
}

void metrics_page_write(const struct metrics_page *page, FILE *file)
{
	const struct metrics_text *family = NULL;

	while ((family = ler_dict_next(&page->families, family)))
		fwrite(family->data, 1, family->len, file);
}

void metrics_page_free(struct metrics_page *page)
{
	struct metrics_text *family = NULL;

	while ((family = ler_dict_next(&page->families, family)))
		free(family->data);
	ler_dict_free(&page->families);
	free(page->labels.data);
	*page = (struct metrics_page){ 0 };
}
