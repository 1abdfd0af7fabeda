/* SPDX-License-Identifier: GPL-2.0 */
/* Reading text files as people save them, and showing any bytes as text. */
#ifndef LER_LIB_TEXT_H
#define LER_LIB_TEXT_H

#include <stdint.h>

#include "agent/lib/error.h"

/*
 * A whole file. It has no byte-order mark and no NUL but the terminator, and
 * each line, the last too, ends in a bare "\n". UTF-16 and UTF-32 have become
 * UTF-8. Other bytes are as they were, so that a comment in some legacy code
 * page does no harm; check what matters with ler_utf8_valid().
 */
struct ler_text {
	const char *name; /* For messages. Not copied. */
	char *data;
	size_t len;
};

/* "-" is standard input. */
int ler_text_read(struct ler_text *text, const char *path,
		  struct ler_error *err);
int ler_text_decode(struct ler_text *text, const char *name, const void *bytes,
		    size_t len, struct ler_error *err);
void ler_text_free(struct ler_text *text);

static inline bool ler_is_ascii(char c)
{
	return !(c & 0x80);
}

/* The length of the character at @s, or 0 if that is not well-formed UTF-8. */
size_t ler_utf8_next(const void *s, size_t len, uint32_t *code);
bool ler_utf8_valid(const void *s, size_t len);

/* False for controls and for what is invisible or reorders a terminal's line. */
bool ler_char_is_plain(uint32_t code);

#define LER_QUOTED_SIZE(len) (4 * (len) + 6)

/*
 * Writes @s in double quotes, with \" \\ \n \r \t and \xNN for all that is not
 * plain, as ler_words_read() takes it back. What does not fit in @size, which
 * is at least 8, becomes "...". Returns @buf.
 */
char *ler_quote(char *buf, size_t size, const void *s, size_t len);

/* For messages: printf("%s", LER_QUOTE(name, strlen(name))) */
#define LER_QUOTE(s, len) ler_quote((char[160]){ 0 }, 160, s, len)

/* Whether @s needs no quotes to be read back as one word. */
bool ler_is_bare_word(const void *s, size_t len);

#endif
