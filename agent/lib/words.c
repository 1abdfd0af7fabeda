// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/words.h"

#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "agent/lib/dict.h"
#include "agent/lib/lookalike.h"

#define LIST_SIZE 640 /* For the choices in a message. */
#define PART_SIZE 256

static void print_warning(const char *text, void *unused)
{
	warnx("warning: %s", text);
}

static void (*hear_warning)(const char *text, void *arg) = print_warning;
static void *hearer;
bool ler_words_lenient;

void ler_words_on_warning(void (*hear)(const char *text, void *arg), void *arg)
{
	hear_warning = hear ?: print_warning;
	hearer = arg;
}

void ler_words_warn(const struct ler_words *words, const char *fmt, ...)
{
	struct ler_error warning = { 0 };
	va_list args;

	if (!words->err || words->offer)
		return;
	va_start(args, fmt);
	vsnprintf(warning.text, sizeof(warning.text), fmt, args);
	va_end(args);
	ler_error_locate(&warning, words->file, words->line);
	hear_warning(warning.text, hearer);
}

int ler_words_fail(struct ler_words *words, const char *fmt, ...)
{
	va_list args;

	if (!words->err)
		return -EINVAL;
	va_start(args, fmt);
	vsnprintf(words->err->text, sizeof(words->err->text), fmt, args);
	va_end(args);
	words->err->usage = true;
	ler_error_locate(words->err, words->file, words->line);
	return -EINVAL;
}

/* In the word taken last, or a quote that failed to hold earlier ones together. */
static const char *find_culprit(const struct ler_words *words)
{
	const struct ler_word *word = &words->word[words->next - 1];
	const char *odd = ler_find_lookalike(word->text, word->len);

	for (size_t i = 0; !odd && i < words->next; i++)
		if (ler_is_typographic_quote(words->word[i].text))
			odd = words->word[i].text;
	return odd;
}

int ler_words_reject(struct ler_words *words, const char *fmt, ...)
{
	const char *keyword = words->keyword ? words->keyword : "";
	const struct ler_word *word;
	const char *odd;
	char why[LIST_SIZE + 32];
	va_list args;

	va_start(args, fmt);
	vsnprintf(why, sizeof(why), fmt, args);
	va_end(args);
	if (!words->next)
		return ler_words_fail(words, "%s", why);

	word = &words->word[words->next - 1];
	if (!strcasecmp(word->text, keyword))
		keyword = "";
	odd = find_culprit(words);
	return ler_words_fail(words, "%s%s%s: %s%s%s", keyword,
			      *keyword ? " " : "",
			      LER_QUOTE(word->text, word->len), why,
			      odd ? "; the line has " : "",
			      odd ? LER_LOOKALIKE(odd) : "");
}

int ler_words_add(struct ler_words *words, const char *text, size_t len)
{
	if (words->count == words->word_size &&
	    !ler_array_reserve(&words->word, &words->word_size,
			       words->count + 1, sizeof(*words->word)))
		return ler_no_memory(words->err);
	words->word[words->count++] = (struct ler_word){ text, len };
	return 0;
}

int ler_words_from_args(struct ler_words *words, int argc, char *const argv[],
			struct ler_error *err)
{
	int ret = 0;

	*words = (struct ler_words){ .err = err };
	for (int i = 0; i < argc && !ret; i++)
		ret = ler_words_add(words, argv[i], strlen(argv[i]));
	return ret;
}

void ler_words_from_text(struct ler_words *words, const struct ler_text *text,
			 struct ler_error *err)
{
	*words = (struct ler_words){
		.file = text->name,
		.err = err,
		.rest = text->data,
		.rest_line = 1,
	};
}

void ler_words_free(struct ler_words *words)
{
	free(words->word);
	free(words->store);
	*words = (struct ler_words){ 0 };
}

int ler_hex_digit(char c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	c |= 'a' - 'A';
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

/* The same for both cases of a letter. */
static int folded(char c)
{
	return c | ('a' - 'A');
}

/* Ignores the case of ASCII letters, whatever the locale. */
static bool same_name(const char *name, const char *s, size_t len)
{
	for (size_t i = 0; i < len; i++) {
		char c = s[i];

		if (!name[i])
			return false;
		if (c != name[i] &&
		    !(ler_is_letter(c) && (c ^ ('a' - 'A')) == name[i]))
			return false;
	}
	return !name[len];
}

bool ler_words_accept(struct ler_words *words, const char *keyword)
{
	const struct ler_word *word;

	if (!ler_words_left(words))
		return false;
	if (words->offer && words->next == words->cursor)
		words->offer(keyword);
	word = &words->word[words->next];
	if (!same_name(keyword, word->text, word->len))
		return false;
	words->next++;
	return true;
}

int ler_words_expected(struct ler_words *words, const char *what)
{
	const struct ler_word *last;

	if (ler_words_left(words)) {
		words->next++;
		return ler_words_reject(words, "expected %s", what);
	}
	if (!words->count)
		return ler_words_fail(words, "expected %s", what);
	last = &words->word[words->count - 1];
	return ler_words_fail(words, "after %s: expected %s",
			      LER_QUOTE(last->text, last->len), what);
}

int ler_words_expect(struct ler_words *words, const char *keyword)
{
	int ret = ler_words_keyword(
		words, (const char *const[]){ keyword, NULL }, NULL);

	return ret < 0 ? ret : 0;
}

int ler_words_end(struct ler_words *words)
{
	words->keyword = NULL;
	if (!ler_words_left(words))
		return 0;
	return ler_words_expected(words, "the end of the command");
}

/* Builds "a, b or c". */
static void list_choice(char list[LIST_SIZE], const char *name, bool last)
{
	size_t len = strlen(list);
	const char *separator = last ? " or " : ", ";

	snprintf(list + len, LIST_SIZE - len, "%s%s", len ? separator : "",
		 name);
}

static int no_such_keyword(struct ler_words *words,
			   const char *const keywords[])
{
	char list[LIST_SIZE] = "";

	for (int i = 0; keywords[i]; i++)
		list_choice(list, keywords[i], !keywords[i + 1]);
	if (!ler_words_left(words))
		return ler_words_expected(words, list);
	words->next++;
	return ler_words_reject(words, "unknown keyword, expected %s", list);
}

/* The first keyword from number @i on that the next word may be, by its initial. */
static int next_likely(const struct ler_words *words,
		       const char *const keywords[], int i)
{
	int initial;

	/* Completion is offered them all. */
	if (words->offer || !ler_words_left(words))
		return i;
	initial = folded(*words->word[words->next].text);
	while (keywords[i] && folded(*keywords[i]) != initial)
		i++;
	return i;
}

int ler_words_keyword(struct ler_words *words, const char *const keywords[],
		      uint64_t *seen)
{
	words->keyword = NULL;
	for (int i = next_likely(words, keywords, 0); keywords[i];
	     i = next_likely(words, keywords, i + 1)) {
		bool repeated = seen && *seen & LER_BIT(i);

		if ((repeated && words->offer) ||
		    !ler_words_accept(words, keywords[i]))
			continue;
		if (repeated)
			return ler_words_reject(words, "given twice");
		if (seen)
			*seen |= LER_BIT(i);
		words->keyword = keywords[i];
		return i;
	}
	return no_such_keyword(words, keywords);
}

/* Of the word taken last. Those of a file were looked at as they were split. */
static void doubt_argument(const struct ler_words *words)
{
	const struct ler_word *word = &words->word[words->next - 1];
	const char *odd = ler_is_typographic_quote(word->text) ?
				  word->text :
				  ler_find_pasted(word->text, word->len);

	if (odd)
		ler_words_warn(words, "%s has %s, which is taken as part of it",
			       LER_QUOTE(word->text, word->len),
			       LER_LOOKALIKE(odd));
}

int ler_words_string(struct ler_words *words, const char *what,
		     const char **string)
{
	*string = "";
	if (!ler_words_left(words) || memchr(words->word[words->next].text, 0,
					     words->word[words->next].len))
		return ler_words_expected(words, what);
	*string = words->word[words->next++].text;
	if (!words->file)
		doubt_argument(words);
	return 0;
}

int ler_words_text(struct ler_words *words, uint8_t *octets, uint16_t *len,
		   size_t max)
{
	const struct ler_word *word;

	if (!ler_words_left(words))
		return ler_words_expected(words, "a text");
	word = &words->word[words->next++];
	if (word->len > max)
		return ler_words_reject(words,
					"has %zu bytes, expected at most %zu",
					word->len, max);
	if (!words->file)
		doubt_argument(words);
	memcpy(octets, word->text, word->len);
	*len = word->len;
	return 0;
}

int ler_words_part(const struct ler_words *words, const char *s, size_t len,
		   int (*take)(struct ler_words *part, void *data), void *data)
{
	char text[PART_SIZE];
	struct ler_word word = { text,
				 len < sizeof(text) ? len : sizeof(text) - 1 };
	struct ler_words part = {
		.file = words->file,
		.line = words->line,
		.format = words->format,
		.err = words->err,
		.keyword = words->keyword,
		.word = &word,
		.count = 1,
	};

	memcpy(text, s, word.len);
	text[word.len] = '\0';
	if (word.len < len)
		return ler_words_expected(&part, "something shorter");
	return take(&part, data);
}

int ler_words_items(struct ler_words *words, const char *what,
		    int (*take)(struct ler_words *item, void *data), void *data)
{
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	do {
		size_t len = strcspn(s, ",");
		int ret;

		if (!len)
			return ler_words_reject(
				words, "empty list or item, expected %s", what);
		ret = ler_words_part(words, s, len, take, data);
		if (ret)
			return ret == -ERANGE ? -EINVAL : ret;
		s += len;
	} while (*s++);
	return 0;
}

bool ler_parse_u32(const char *s, size_t len, uint32_t max, uint32_t *value)
{
	bool hex = len > 2 && s[0] == '0' && (s[1] == 'x' || s[1] == 'X');
	int base = hex ? 16 : 10;
	uint64_t sum = 0;

	for (size_t i = hex ? 2 : 0; i < len; i++) {
		int digit = ler_hex_digit(s[i]);

		if (digit < 0 || digit >= base)
			return false;
		sum = sum * base + digit;
		if (sum > max)
			return false;
	}
	*value = sum;
	return len > 0;
}

int ler_words_u32(struct ler_words *words, uint32_t min, uint32_t max,
		  uint32_t *value)
{
	char what[64];

	if (ler_words_left(words)) {
		const struct ler_word *word = &words->word[words->next];

		if (ler_parse_u32(word->text, word->len, max, value) &&
		    *value >= min) {
			words->next++;
			return 0;
		}
	}
	*value = min;
	snprintf(what, sizeof(what), "a number from %u to %u", min, max);
	return ler_words_expected(words, what);
}

bool ler_name_find(const struct ler_name *names, const char *s, size_t len,
		   uint32_t *value)
{
	for (; names->name; names++) {
		if (same_name(names->name, s, len)) {
			*value = names->value;
			return true;
		}
	}
	return false;
}

const char *ler_name_of(const struct ler_name *names, uint32_t value)
{
	while (names->name && names->value != value)
		names++;
	return names->name;
}

int ler_words_choice(struct ler_words *words, const struct ler_name *names)
{
	char list[LIST_SIZE];

	for (int i = 0; names[i].name; i++)
		if (ler_words_accept(words, names[i].name))
			return (int)names[i].value;
	list[0] = '\0';
	for (int i = 0; names[i].name; i++)
		list_choice(list, names[i].name, !names[i + 1].name);
	return ler_words_expected(words, list);
}
