/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One print path for text and JSON. In text, an outermost object is a line of
 * "key value" words that ler_words_read() can take back, and lists and inner
 * objects leave no mark. In JSON, hyphens in keys become underscores. A value
 * whose key is NULL is an element of a list, or a bare word in text.
 */
#ifndef LER_LIB_PRINT_H
#define LER_LIB_PRINT_H

#include <stdint.h>
#include <stdio.h>

#include "agent/lib/error.h"

/* Set the first members and zero the rest. */
struct ler_printer {
	FILE *file;
	bool json;
	const char *prefix; /* Of each line of text, or NULL. */

	unsigned int depth, objects;
	bool separate; /* Something precedes in this line, list or object. */
};

void ler_print_list(struct ler_printer *out, const char *key);
void ler_print_list_end(struct ler_printer *out);
void ler_print_object(struct ler_printer *out, const char *key);
void ler_print_object_end(struct ler_printer *out);

void ler_print_uint(struct ler_printer *out, const char *key, uint64_t value);
void ler_print_string(struct ler_printer *out, const char *key, const char *s);

/*
 * Any bytes, quoted as needed. JSON cannot carry invalid UTF-8: it gets U+FFFD
 * there, and the exact bytes under the further key KEY_hex.
 */
void ler_print_text(struct ler_printer *out, const char *key, const void *s,
		    size_t len);

/* 0x and two digits an octet. */
void ler_print_hex(struct ler_printer *out, const char *key, const void *octets,
		   size_t len);

/* In text, the key alone if @set. In JSON, true or false. */
void ler_print_flag(struct ler_printer *out, const char *key, bool set);

/* In text, @name if it is not NULL. In JSON, always the number. */
void ler_print_named(struct ler_printer *out, const char *key, uint64_t value,
		     const char *name);

/* JSON only. */
void ler_print_null(struct ler_printer *out, const char *key);

/* Text only: the program's own words, unquoted, and an indented new line. */
void ler_print_words(struct ler_printer *out, const char *words);
void ler_print_break(struct ler_printer *out);

/* For a value that text gives by position: @key in JSON, and else NULL. */
static inline const char *ler_json_key(const struct ler_printer *out,
				       const char *key)
{
	return out->json ? key : NULL;
}

/* Flushes, and fails if anything could not be written. */
int ler_print_flush(struct ler_printer *out, struct ler_error *err);

#endif
