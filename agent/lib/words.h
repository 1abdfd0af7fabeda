/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The words of one command, from the command line or from a file, and parsers
 * that consume them. All complain in one form, as errors of usage:
 *
 *	ler.conf:12: dport "70000": expected a number from 0 to 65535
 *
 * In a file, blanks separate words, a word that starts with # starts a comment,
 * and a backslash at the end of a line continues it. Double quotes allow the
 * escapes of ler_quote(); single quotes allow none. Keywords match in any case.
 * Typographic quotes and spaces count as the plain ones that they look like.
 */
#ifndef LER_LIB_WORDS_H
#define LER_LIB_WORDS_H

#include "agent/lib/rows.h"
#include "agent/lib/text.h"

#define LER_BIT(n) ((uint64_t)1 << (n))

struct ler_word {
	const char *text; /* Terminated, though \x00 can put a NUL inside. */
	size_t len;
};

struct ler_words {
	const char *file; /* NULL on the command line. */
	unsigned long line; /* Where the command starts. */
	uint32_t format; /* Of the file, if that says which it has. */
	struct ler_error *err;
	struct ler_word *word;
	size_t count, next;

	/* For completion: hears of each keyword that word @cursor could be. */
	void (*offer)(const char *keyword);
	size_t cursor;

	const char *keyword; /* Whose value is being parsed, for messages. */
	const char *rest; /* Of the file, */
	unsigned long rest_line; /* and its line number. */
	char *store;
	size_t store_size, word_size;
};

/* A table of names ends with a NULL name. The first for a value is printed. */
struct ler_name {
	const char *name;
	uint32_t value;
};

int ler_words_from_args(struct ler_words *words, int argc, char *const argv[],
			struct ler_error *err);
void ler_words_from_text(struct ler_words *words, const struct ler_text *text,
			 struct ler_error *err);
/* Appends a word, without copying it. */
int ler_words_add(struct ler_words *words, const char *text, size_t len);
void ler_words_free(struct ler_words *words);

/* Splits the file's next command. Returns 1, or 0 at the end of the file. */
int ler_words_read(struct ler_words *words);

/*
 * A shell does not split at typographic spaces, and a text may hold them. So this
 * is for a command line that was refused as it stood. Returns 1, and starts over,
 * if there were any.
 */
int ler_words_split_pasted(struct ler_words *words);

static inline bool ler_words_left(const struct ler_words *words)
{
	return words->next < words->count;
}

/* Fail with -EINVAL, blaming the command or the word that was taken last. */
LER_PRINTF(2, 3) int ler_words_fail(struct ler_words *, const char *fmt, ...);
LER_PRINTF(2, 3) int ler_words_reject(struct ler_words *, const char *fmt, ...);

/* Likewise, blaming the next word or the lack of one for not being @what. */
int ler_words_expected(struct ler_words *words, const char *what);

/* For what is read, but may not be what was meant. */
LER_PRINTF(2, 3)
void ler_words_warn(const struct ler_words *, const char *fmt, ...);
/* Where the process's warnings go. By default, or with NULL, to standard error. */
void ler_words_on_warning(void (*hear)(const char *text, void *arg), void *arg);

/* If set, a slip that an earlier release took in silence is a warning, not an error. */
extern bool ler_words_lenient;

/* Takes the next word if it is @keyword. */
bool ler_words_accept(struct ler_words *words, const char *keyword);
int ler_words_expect(struct ler_words *words, const char *keyword);
int ler_words_end(struct ler_words *words);

/*
 * Takes one of the NULL-terminated @keywords, at most 64, and returns its place
 * among them. If @seen is given, it gets that bit, and a repeat is an error.
 */
int ler_words_keyword(struct ler_words *words, const char *const keywords[],
		      uint64_t *seen);

/* Takes any word without a NUL. @what completes "expected ...". */
int ler_words_string(struct ler_words *words, const char *what,
		     const char **string);

/* Takes any word of up to @max bytes, into the members of a LER_OCTETS(). */
int ler_words_text(struct ler_words *words, uint8_t *octets, uint16_t *len,
		   size_t max);

/* Decimal, or hexadecimal after 0x. */
int ler_words_u32(struct ler_words *words, uint32_t min, uint32_t max,
		  uint32_t *value);

/* Returns the value of one of @names. */
int ler_words_choice(struct ler_words *words, const struct ler_name *names);

/* The next word, or "" if there is none. */
static inline const char *ler_words_peek(const struct ler_words *words)
{
	return ler_words_left(words) ? words->word[words->next].text : "";
}

/* Has @take parse @len bytes at @s as a word of their own, which errors then name. */
int ler_words_part(const struct ler_words *words, const char *s, size_t len,
		   int (*take)(struct ler_words *part, void *data), void *data);

/* Does so with each item of the next word, which has commas between them. */
int ler_words_items(struct ler_words *words, const char *what,
		    int (*take)(struct ler_words *item, void *data),
		    void *data);

/* Parts of the above, for words with an inner structure. */
bool ler_parse_u32(const char *s, size_t len, uint32_t max, uint32_t *value);
bool ler_name_find(const struct ler_name *names, const char *s, size_t len,
		   uint32_t *value);
const char *ler_name_of(const struct ler_name *names, uint32_t value);
int ler_hex_digit(char c); /* Or -1. */

static inline bool ler_is_letter(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

#endif
