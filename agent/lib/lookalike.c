// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/lookalike.h"

#include <stdio.h>
#include <string.h>

#include "agent/lib/text.h"

static const struct {
	uint32_t first, last;
	enum ler_likeness like;
} lookalikes[] = {
	{ 0x00a0, 0x00a0, LER_LIKE_SPACE },
	{ 0x00ab, 0x00ab, LER_LIKE_DOUBLE_QUOTE },
	{ 0x00ad, 0x00ad, LER_LIKE_NOTHING },
	{ 0x00bb, 0x00bb, LER_LIKE_DOUBLE_QUOTE },
	{ 0x034f, 0x034f, LER_LIKE_NOTHING },
	{ 0x061c, 0x061c, LER_LIKE_NOTHING },
	{ 0x180e, 0x180e, LER_LIKE_NOTHING },
	{ 0x2000, 0x200a, LER_LIKE_SPACE },
	{ 0x200b, 0x200f, LER_LIKE_NOTHING },
	{ 0x2010, 0x2015, LER_LIKE_HYPHEN },
	{ 0x2018, 0x201b, LER_LIKE_SINGLE_QUOTE },
	{ 0x201c, 0x201f, LER_LIKE_DOUBLE_QUOTE },
	{ 0x2028, 0x2029, LER_LIKE_SPACE },
	{ 0x202a, 0x202e, LER_LIKE_NOTHING },
	{ 0x202f, 0x202f, LER_LIKE_SPACE },
	{ 0x2039, 0x203a, LER_LIKE_SINGLE_QUOTE },
	{ 0x205f, 0x205f, LER_LIKE_SPACE },
	{ 0x2060, 0x206f, LER_LIKE_NOTHING },
	{ 0x2212, 0x2212, LER_LIKE_HYPHEN },
	{ 0x3000, 0x3000, LER_LIKE_SPACE },
	{ 0x3164, 0x3164, LER_LIKE_NOTHING },
	{ 0xfe00, 0xfe0f, LER_LIKE_NOTHING },
	{ 0xfeff, 0xfeff, LER_LIKE_NOTHING },
	{ 0xff02, 0xff02, LER_LIKE_DOUBLE_QUOTE },
	{ 0xff07, 0xff07, LER_LIKE_SINGLE_QUOTE },
	{ 0xff0d, 0xff0d, LER_LIKE_HYPHEN },
	{ 0xe0000, 0xe01ef, LER_LIKE_NOTHING },
};

/* 0 for a byte that starts no character. */
static uint32_t code_at(const char *s, size_t *size)
{
	uint32_t code;

	*size = ler_utf8_next(s, strnlen(s, 4), &code);
	if (*size)
		return code;
	*size = 1;
	return 0;
}

enum ler_likeness ler_looks_like(const char *s, size_t *size)
{
	uint32_t code = code_at(s, size);

	for (size_t i = 0;
	     i < ARRAY_SIZE(lookalikes) && code >= lookalikes[i].first; i++)
		if (code <= lookalikes[i].last)
			return lookalikes[i].like;
	return LER_LIKE_ITSELF;
}

bool ler_is_typographic_quote(const char *s)
{
	size_t size;

	return !ler_is_ascii(*s) &&
	       ler_looks_like(s, &size) >= LER_LIKE_DOUBLE_QUOTE;
}

size_t ler_pasted(const char *s, enum ler_likeness like)
{
	size_t size;

	/* The plain ones have a use in some scripts, and in emoji. */
	if (ler_is_ascii(*s) || ler_looks_like(s, &size) != like ||
	    ler_char_is_plain(code_at(s, &size)))
		return 0;
	return size;
}

static size_t pasted_blank(const char *s)
{
	return ler_pasted(s, LER_LIKE_SPACE) ?: ler_pasted(s, LER_LIKE_NOTHING);
}

const char *ler_find_pasted(const char *s, size_t len)
{
	for (const char *end = s + len; s < end; s++)
		if (!ler_is_ascii(*s) && pasted_blank(s))
			return s;
	return NULL;
}

const char *ler_skip_blanks(const char *s)
{
	size_t size;

	do {
		while (*s == ' ' || *s == '\t' || *s == '\f' || *s == '\v')
			s++;
		size = ler_is_ascii(*s) ? 0 : pasted_blank(s);
		s += size;
	} while (size);
	return s;
}

const char *ler_find_lookalike(const char *s, size_t len)
{
	size_t size;

	for (const char *end = s + len; s < end; s++)
		if (!ler_is_ascii(*s) && ler_looks_like(s, &size))
			return s;
	return NULL;
}

char *ler_name_lookalike(char buf[LER_LOOKALIKE_SIZE], const char *s)
{
	static const char *const names[] = {
		[LER_LIKE_ITSELF] = "a character",
		[LER_LIKE_NOTHING] = "an invisible character",
		[LER_LIKE_SPACE] = "a typographic space",
		[LER_LIKE_HYPHEN] = "a typographic dash",
		[LER_LIKE_DOUBLE_QUOTE] = "a typographic quote",
		[LER_LIKE_SINGLE_QUOTE] = "a typographic quote",
	};
	size_t size;

	snprintf(buf, LER_LOOKALIKE_SIZE, "%s (U+%04X)",
		 names[ler_looks_like(s, &size)], code_at(s, &size));
	return buf;
}
