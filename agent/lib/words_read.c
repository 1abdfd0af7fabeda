// SPDX-License-Identifier: GPL-2.0
/*
 * Splits a file into commands, and those into words. A line means what it looks
 * like, whichever program it has been through. The exception is a file that says
 * its format: "save" used to write a text in typographic quotes as a bare word.
 */
#include <string.h>
#include <sys/types.h>

#include "agent/lib/dict.h"
#include "agent/lib/lookalike.h"
#include "agent/lib/words.h"

/* Takes what follows a backslash. Returns the byte that it means, or -1. */
static int unescape(const char **in)
{
	static const char letters[] = "\"\\nrt", bytes[] = "\"\\\n\r\t";
	const char *s = *in, *letter = *s ? strchr(letters, *s) : NULL;

	if (letter) {
		*in += 1;
		return bytes[letter - letters];
	}
	if (*s != 'x' || ler_hex_digit(s[1]) < 0 || ler_hex_digit(s[2]) < 0)
		return -1;
	*in += 3;
	return ler_hex_digit(s[1]) * 16 + ler_hex_digit(s[2]);
}

/* Whether @s is a backslash with only blanks behind it on its line. */
static bool continues_line(const char *s)
{
	return *s == '\\' && *ler_skip_blanks(s + 1) == '\n';
}

static const char *skip_invisible(const char *s)
{
	for (size_t size; (size = ler_pasted(s, LER_LIKE_NOTHING));)
		s += size;
	return s;
}

static bool ends_word(const char *s)
{
	if (!ler_is_ascii(*s))
		return ler_pasted(s, LER_LIKE_SPACE);
	return *s == ' ' || *s == '\n' || *s == '\t' || *s == '\f' ||
	       *s == '\v' || !*s || continues_line(s);
}

/* Blames the rest of the line from @start. */
static int fail_at(struct ler_words *words, const char *start, const char *why)
{
	size_t len = strcspn(start, "\n");
	const char *odd = ler_find_lookalike(start, len);

	words->line = words->rest_line;
	return ler_words_fail(words, "%s: %s%s%s", LER_QUOTE(start, len), why,
			      odd ? "; the line has " : "",
			      odd ? LER_LOOKALIKE(odd) : "");
}

/* Leaves the word itself out, which may be a password. */
static void warn_of(const struct ler_words *words, const char *what,
		    const char *advice)
{
	struct ler_words here = *words;

	here.line = words->rest_line;
	ler_words_warn(&here, "%s %s", what, advice);
}

/* The ASCII quote that @s is or looks like, or 0. */
static char quote_at(const char *s, size_t *size)
{
	switch (ler_looks_like(s, size)) {
	case LER_LIKE_DOUBLE_QUOTE:
		return '"';
	case LER_LIKE_SINGLE_QUOTE:
		return '\'';
	default:
		return (char)(*s == '"' || *s == '\'' ? *s : 0);
	}
}

/* The size of the quote at @s if it closes the one at @open, or 0. */
static size_t closes(const char *open, const char *s)
{
	size_t size;
	char quote;

	if (ler_is_ascii(*open))
		return *s == *open;
	/* Languages pair them in every way, and one is also the apostrophe. */
	quote = quote_at(open, &size);
	if (quote_at(s, &size) != quote || !ends_word(skip_invisible(s + size)))
		return 0;
	return size;
}

/* Copies the quoted word at words->rest to @out, and returns its length. */
static ssize_t copy_quoted(struct ler_words *words, char *out)
{
	const char *open = words->rest, *in, *pasted;
	size_t size;
	char quote = quote_at(open, &size);
	ssize_t len = 0;

	for (in = open + size; !(size = closes(open, in));) {
		int c = (unsigned char)*in++;

		if (c == '\n' || !c)
			return fail_at(words, open,
				       "expected a closing quote on this line");
		if (c == '\\' && quote == '"')
			c = unescape(&in);
		if (c < 0)
			return fail_at(
				words, open,
				"expected \", \\, n, r, t or xNN after a backslash");
		out[len++] = (char)c;
	}
	words->rest = skip_invisible(in + size);
	if (!ends_word(words->rest))
		return fail_at(words, open,
			       "expected a blank after the closing quote");

	if (!ler_is_ascii(*open))
		warn_of(words, LER_LOOKALIKE(open),
			"was read as a plain one; if it is part of the text, put plain quotes around it");
	pasted = ler_find_pasted(open, in - open);
	if (pasted)
		warn_of(words, LER_LOOKALIKE(pasted),
			"between the quotes is part of the text; retype it, or write its bytes as \\xNN");
	return len;
}

static ssize_t copy_bare(struct ler_words *words, char *out)
{
	const char *in = words->rest;
	ssize_t len = 0;

	if (ler_is_typographic_quote(in))
		warn_of(words, LER_LOOKALIKE(in),
			"is part of the word in a saved file; use plain quotes");
	for (; !ends_word(in); in = skip_invisible(in + 1))
		out[len++] = *in;
	if (!words->format && out[len - 1] == ';' &&
	    strchr("#\n", *ler_skip_blanks(in)))
		warn_of(words, "the semicolon",
			"is part of the last word; leave it out, or quote that word");
	words->rest = in;
	return len;
}

static bool starts_quote(const struct ler_words *words, const char *s)
{
	return *s == '"' || *s == '\'' ||
	       (!words->format && ler_is_typographic_quote(s));
}

static ssize_t copy_word(struct ler_words *words, char *out)
{
	const char *start = words->rest;
	ssize_t len = starts_quote(words, start) ? copy_quoted(words, out) :
						   copy_bare(words, out);

	if (len >= 0 && !ler_utf8_valid(start, words->rest - start))
		return fail_at(
			words, start,
			"not UTF-8; save the file as UTF-8, or write such bytes as \\xNN in double quotes");
	return len;
}

/* Nearly every word of a large file needs none of the above. 0 if this one does. */
static ssize_t copy_ordinary(struct ler_words *words, char *out)
{
	const char *in = words->rest;
	ssize_t len = 0;

	for (; (signed char)in[len] > '\'' && in[len] != '\\'; len++)
		out[len] = in[len];
	if ((in[len] != ' ' && in[len] != '\n') || in[len - 1] == ';')
		return 0;
	words->rest += len;
	return len;
}

/* The length of the line at @s, with all that could continue it. */
static size_t command_size(const char *s)
{
	const char *line, *end = s, *backslash;

	do {
		line = end;
		end = strchrnul(line, '\n');
		backslash = memrchr(line, '\\', end - line);
	} while (*end++ && backslash && continues_line(backslash));
	return end - s;
}

static int split_command(struct ler_words *words)
{
	char *out = NULL;

	words->line = words->rest_line;
	for (;;) {
		const char *start = ler_skip_blanks(words->rest);
		ssize_t len;

		if (*start == '#' || *start == '\n' || !*start ||
		    continues_line(start)) {
			words->rest = strchrnul(start, '\n');
			words->rest += *words->rest == '\n';
			words->rest_line++;
			if (*start == '\\')
				continue;
			return 0;
		}

		/* The words point into the store, so it must not move later. */
		if (!out) {
			if (!ler_array_reserve(&words->store,
					       &words->store_size,
					       command_size(start), 1))
				return ler_no_memory(words->err);
			out = words->store;
		}
		words->rest = start;
		len = copy_ordinary(words, out) ?: copy_word(words, out);
		if (len < 0)
			return (int)len;
		out[len] = '\0';
		if (ler_words_add(words, out, len))
			return -ENOMEM;
		out += len + 1;
	}
}

int ler_words_read(struct ler_words *words)
{
	words->count = 0;
	words->next = 0;
	words->keyword = NULL;
	while (!words->count && words->rest && *words->rest) {
		int ret = split_command(words);

		if (ret)
			return ret;
	}
	return words->count > 0;
}

/* Appends the pieces of the argument @s to @words, and their text at *@out. */
static int split_argument(struct ler_words *words, const char *s, char **out)
{
	for (s = ler_skip_blanks(s); *s; s = ler_skip_blanks(s)) {
		char *piece = *out;

		for (; *s && !ler_pasted(s, LER_LIKE_SPACE);
		     s = skip_invisible(s + 1))
			*(*out)++ = *s;
		*(*out)++ = '\0';
		if (ler_words_add(words, piece, *out - 1 - piece))
			return -ENOMEM;
	}
	return 0;
}

/* The shell leaves a plain space only in what was quoted. */
static bool is_pasted_argument(const struct ler_word *word)
{
	return ler_find_pasted(word->text, word->len) &&
	       !strchr(word->text, ' ');
}

int ler_words_split_pasted(struct ler_words *words)
{
	struct ler_words split = { .err = words->err };
	bool any = false;
	size_t size = 0;
	int ret = 0;
	char *out;

	for (size_t i = 0; i < words->count; i++) {
		any |= is_pasted_argument(&words->word[i]);
		size += words->word[i].len + 1;
	}
	if (!any || words->store)
		return 0;
	if (!ler_array_reserve(&split.store, &split.store_size, size, 1))
		return ler_no_memory(words->err);
	out = split.store;
	for (size_t i = 0; !ret && i < words->count; i++) {
		const struct ler_word *word = &words->word[i];

		ret = is_pasted_argument(word) ?
			      split_argument(&split, word->text, &out) :
			      ler_words_add(&split, word->text, word->len);
	}
	ler_words_free(words);
	*words = split;
	return ret ?: 1;
}
