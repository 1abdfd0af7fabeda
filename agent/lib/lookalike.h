/* SPDX-License-Identifier: GPL-2.0 */
/* The characters that web pages and word processors put in place of ASCII. */
#ifndef LER_LIB_LOOKALIKE_H
#define LER_LIB_LOOKALIKE_H

#include <stdbool.h>
#include <stddef.h>

enum ler_likeness {
	LER_LIKE_ITSELF,
	LER_LIKE_NOTHING, /* It cannot be seen. */
	LER_LIKE_SPACE,
	LER_LIKE_HYPHEN,
	LER_LIKE_DOUBLE_QUOTE,
	LER_LIKE_SINGLE_QUOTE,
};

/* What the first character of the string @s looks like. @size is at least 1. */
enum ler_likeness ler_looks_like(const char *s, size_t *size);

bool ler_is_typographic_quote(const char *s);

/*
 * The size of the character at @s if it is @like, a space or nothing, and may be
 * read so; else 0. No release has saved such a character outside an escape.
 */
size_t ler_pasted(const char *s, enum ler_likeness like);

/* The first such character of either kind in @len bytes of a string, or NULL. */
const char *ler_find_pasted(const char *s, size_t len);

/* Skips what is blank within a line, be it typed or pasted. */
const char *ler_skip_blanks(const char *s);

/* The first character in @len bytes of a string that is not like itself, or NULL. */
const char *ler_find_lookalike(const char *s, size_t len);

/* For messages: "a typographic quote (U+201C)" */
#define LER_LOOKALIKE_SIZE 48
#define LER_LOOKALIKE(s) ler_name_lookalike((char[LER_LOOKALIKE_SIZE]){ 0 }, s)
char *ler_name_lookalike(char buf[LER_LOOKALIKE_SIZE], const char *s);

#endif
