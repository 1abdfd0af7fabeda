// SPDX-License-Identifier: GPL-2.0
/* Splits rule files and SRL into tokens, expanding SRL's defines on the way. */
#include "agent/proto/rtfm/scan.h"

#include <arpa/inet.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "agent/lib/lookalike.h"
#include "agent/lib/words.h"

#define NAME_LEN_MAX 255

/* Defines that use each other twice would otherwise expand without bound. */
#define EXPANDED_MAX (64 << 20)

static const char *const keywords[] = {
	"address", "call",  "count",	  "define",   "else",	 "endcall",
	"endsub",  "exit",  "if",	  "ignore",   "nomatch", "return",
	"save",	   "store", "subroutine", "variable",
};

static unsigned long line_of(const struct rtfm_scanner *s, const char *at)
{
	unsigned long line = 1;

	for (const char *p = s->text->data; p < at; p++)
		line += *p == '\n';
	return line;
}

/* Counts characters, as editors do. */
static unsigned long column_of(const struct rtfm_scanner *s, const char *at)
{
	unsigned long column = 1;

	while (at > s->text->data && *--at != '\n')
		column += (*at & 0xc0) != 0x80;
	return column;
}

LER_PRINTF(4, 0)
static void describe(const struct rtfm_scanner *s, struct ler_error *err,
		     const struct rtfm_token *token, const char *fmt,
		     va_list args)
{
	char text[sizeof(err->text)], use[64] = "";

	vsnprintf(text, sizeof(text), fmt, args);
	if (token->use)
		snprintf(use, sizeof(use), " (in a define used on line %lu)",
			 line_of(s, token->use));
	if (s->lone)
		ler_fail(err, 0, "%s", text);
	else
		ler_fail(err, 0, "%s:%lu:%lu: %s%s", s->text->name,
			 line_of(s, token->text), column_of(s, token->text),
			 text, use);
	err->usage = true;
}

int rtfm_fail(struct rtfm_scanner *s, const struct rtfm_token *token,
	      const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	if (s->err)
		describe(s, s->err, token, fmt, args);
	va_end(args);
	return -EINVAL;
}

int rtfm_warn(struct rtfm_scanner *s, const struct rtfm_token *token,
	      const char *fmt, ...)
{
	struct rtfm_program *program = s->program;
	struct ler_error warning;
	va_list args;
	char *text;

	/* A subroutine's text is compiled at each call. */
	for (size_t i = 0; program && i < program->warning_count; i++)
		if (i + 1 == RTFM_WARNINGS_MAX || s->warned[i] == token->text)
			return 0;
	va_start(args, fmt);
	describe(s, &warning, token, fmt, args);
	va_end(args);
	if (!program) {
		ler_words_warn(&(struct ler_words){ .err = s->err }, "%s",
			       warning.text);
		return 0;
	}
	s->warned[program->warning_count] = token->text;
	text = strdup(warning.text);
	if (!text)
		return ler_no_memory(s->err);
	program->warnings[program->warning_count++] = text;
	return 0;
}

/* What is missing is missing right behind the token that was taken last. */
static int missing(struct rtfm_scanner *s, const char *what)
{
	struct rtfm_token last = s->last, gap;

	if (!last.text)
		return rtfm_fail(s, &s->token, "expected %s", what);
	if (last.use && last.use != s->token.use) {
		last = (struct rtfm_token){ .text = last.use };
		while (ler_is_letter(last.text[last.len]) ||
		       strchr("0123456789_", last.text[last.len]))
			last.len++;
	}
	gap = last;
	gap.text += last.len;
	return rtfm_fail(s, &gap, "expected %s after %s", what,
			 RTFM_QUOTE(&last));
}

int rtfm_expected(struct rtfm_scanner *s, const char *what)
{
	if (s->token.kind == RTFM_T_END)
		return missing(s, what);
	return rtfm_fail(s, &s->token, "%s: expected %s", RTFM_QUOTE(&s->token),
			 what);
}

static bool is_name_char(char c)
{
	return ler_is_letter(c) || (c >= '0' && c <= '9') || c == '_';
}

static bool is_word_char(char c)
{
	return is_name_char(c) || c == '.' || c == '-' || c == '!';
}

bool rtfm_token_is(const struct rtfm_token *token, const char *text)
{
	return strlen(text) == token->len &&
	       !strncasecmp(token->text, text, token->len);
}

bool rtfm_token_same(const struct rtfm_token *a, const struct rtfm_token *b)
{
	return a->len == b->len && !strncasecmp(a->text, b->text, a->len);
}

bool rtfm_token_is_name(const struct rtfm_token *token)
{
	if (token->kind != RTFM_T_WORD || !ler_is_letter(token->text[0]))
		return false;
	for (size_t i = 0; i < token->len; i++)
		if (!is_name_char(token->text[i]))
			return false;
	return true;
}

/* Our own attributes are not reserved, so every standard program compiles. */
static bool is_reserved(const struct rtfm_token *token)
{
	const struct rtfm_attr *attr = rtfm_attr_find(token->text, token->len);

	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (rtfm_token_is(token, keywords[i]))
			return true;
	return attr && attr->flags & RTFM_IN_RULE &&
	       attr->syntax != RTFM_UNTYPED && attr->number < LER_RTFM_DSCP;
}

static int check_name(struct rtfm_scanner *s, const char *what)
{
	if (!rtfm_token_is_name(&s->token))
		return rtfm_expected(s, what);
	if (is_reserved(&s->token))
		return rtfm_fail(s, &s->token,
				 "%s is a reserved word; expected %s",
				 RTFM_QUOTE(&s->token), what);
	return 0;
}

static const char *fold(char key[NAME_LEN_MAX], const struct rtfm_token *name)
{
	for (size_t i = 0; i < name->len; i++)
		key[i] = (char)(name->text[i] |
				(ler_is_letter(name->text[i]) ? 'a' - 'A' : 0));
	return key;
}

void *rtfm_name_find(const struct ler_dict *dict, const struct rtfm_token *name)
{
	char key[NAME_LEN_MAX];

	return ler_dict_find(dict, fold(key, name), name->len);
}

void *rtfm_name_obtain(struct ler_dict *dict, const struct rtfm_token *name,
		       size_t size)
{
	char key[NAME_LEN_MAX];

	return ler_dict_obtain(dict, fold(key, name), name->len, size);
}

static const char *skip_blanks(const char *at, const char *end)
{
	while (at < end) {
		at = ler_skip_blanks(at);
		if (*at == '#')
			at = strchrnul(at, '\n');
		else if (*at == '\n' || *at == '\r')
			at++;
		else
			break;
	}
	return at < end ? at : end;
}

static bool is_ipv6(const char *text, size_t len)
{
	char copy[INET6_ADDRSTRLEN];
	struct in6_addr address;

	memcpy(copy, text, len);
	copy[len] = '\0';
	return inet_pton(AF_INET6, copy, &address) == 1;
}

/*
 * The length of the IPv6 address at @at, or 0. A rule's value ends in a colon
 * of its own, so "2001:db8::1:Count" has to give some of itself back.
 */
static size_t ipv6_len(const struct rtfm_scanner *s, const char *at)
{
	size_t run = 0, colons = 0;

	while (run < INET6_ADDRSTRLEN - 1 &&
	       (at[run] == ':' || at[run] == '.' ||
		ler_hex_digit(at[run]) >= 0))
		colons += at[run++] == ':';
	if (colons < 2)
		return 0;
	if (at[run] == '-' && is_ipv6(at, run))
		return run;
	if (!s->srl && rtfm_token_is(&s->last, "="))
		for (size_t len = run; len; len--)
			if (*skip_blanks(at + len, s->spans[0].end) == ':' &&
			    is_ipv6(at, len))
				return len;
	return !is_word_char(at[run]) && is_ipv6(at, run) ? run : 0;
}

/* The length of the escape at @at, which is a backslash, or 0. */
static size_t escape_len(const char *at)
{
	if (at[1] == 'x' && ler_hex_digit(at[2]) >= 0 &&
	    ler_hex_digit(at[3]) >= 0)
		return 4;
	return at[1] && strchr("\"'\\nrt;", at[1]) ? 2 : 0;
}

size_t rtfm_token_unquote(const struct rtfm_token *token, uint8_t *octets,
			  size_t size)
{
	const char *at = token->text + 1, *end = token->text + token->len - 1;
	size_t len = 0;

	for (; at < end; at += *at == '\\' ? escape_len(at) : 1, len++) {
		int c = (unsigned char)at[*at == '\\'];

		if (*at == '\\' && c == 'x')
			c = ler_hex_digit(at[2]) * 16 + ler_hex_digit(at[3]);
		else if (*at == '\\' && ler_is_letter((char)c))
			c = c == 'n' ? '\n' : c == 'r' ? '\r' : '\t';
		if (len < size)
			octets[len] = c;
	}
	return len;
}

static int read_quoted(struct rtfm_scanner *s)
{
	struct rtfm_token *token = &s->token;
	const char *at = token->text + 1, *odd;

	while (*at != token->text[0]) {
		size_t step = *at == '\\' ? escape_len(at) : 1;

		if (*at == '\n' || !*at) {
			odd = ler_find_lookalike(token->text, at - token->text);
			return rtfm_fail(
				s, token,
				"expected a closing quote on this line%s%s",
				odd ? ", which has " : "",
				odd ? LER_LOOKALIKE(odd) : "");
		}
		if (!step)
			return rtfm_fail(
				s, token,
				"expected a quote, \\, n, r, t or xNN after a backslash");
		at += step;
	}
	token->kind = *at == '"' ? RTFM_T_STRING : RTFM_T_CHAR;
	token->len = at + 1 - token->text;
	if (!ler_utf8_valid(token->text, token->len))
		return rtfm_fail(
			s, token,
			"not UTF-8; save the file as UTF-8, or write such bytes as \\xNN");
	odd = ler_find_pasted(token->text, token->len);
	if (odd)
		return rtfm_warn(
			s, token,
			"%s between the quotes is part of the text; retype it, or write its bytes as \\xNN",
			LER_LOOKALIKE(odd));
	return 0;
}

static int read_mark(struct rtfm_scanner *s)
{
	static const char *const pairs[] = { "==", ":=", "&&", "||" };
	struct rtfm_token *token = &s->token;
	uint32_t code;

	token->kind = RTFM_T_MARK;
	token->len = 2;
	for (size_t i = 0; s->srl && i < ARRAY_SIZE(pairs); i++)
		if (rtfm_token_is(token, pairs[i]))
			return 0;
	token->len = 1;
	if (strchr("&/=:,;(){}", token->text[0]))
		return 0;
	if (token->text[0] == '-')
		return rtfm_fail(
			s, token,
			"unexpected character \"-\": this language has no ranges or signs");
	if (ler_find_lookalike(token->text, 1))
		return rtfm_fail(s, token, "expected ASCII in place of %s",
				 LER_LOOKALIKE(token->text));
	if (ler_utf8_next(token->text, strnlen(token->text, 4), &code) > 1)
		return rtfm_fail(
			s, token,
			"unexpected character U+%04X; only comments and strings can hold more than ASCII",
			code);
	return rtfm_fail(s, token, "unexpected character %s",
			 RTFM_QUOTE(token));
}

/* Reads one token of the innermost span, as it stands there. */
static int read_token(struct rtfm_scanner *s)
{
	struct rtfm_span *span = &s->spans[s->depth];
	const char *at = skip_blanks(span->at, span->end);
	struct rtfm_token *token = &s->token;
	int ret = 0;

	/* A define's text has "\;" for a semicolon. */
	if (s->depth && at < span->end && at[0] == '\\' && at[1] == ';')
		at++;
	*token = (struct rtfm_token){ at, s->depth ? s->use : NULL };
	if (at >= span->end)
		return 0;

	token->len = ipv6_len(s, at);
	if (token->len) {
		token->kind = RTFM_T_IPV6;
	} else if (is_name_char(*at)) {
		token->kind = RTFM_T_WORD;
		while (is_word_char(at[token->len]))
			token->len++;
		if (token->len > NAME_LEN_MAX)
			ret = rtfm_fail(s, token,
					"a word has at most %d characters",
					NAME_LEN_MAX);
	} else if (*at == '"' || *at == '\'') {
		ret = read_quoted(s);
	} else {
		ret = read_mark(s);
	}
	span->at = at + token->len;
	return ret;
}

static int take_token(struct rtfm_scanner *s)
{
	s->last = s->token;
	return read_token(s);
}

static int read_define(struct rtfm_scanner *s)
{
	struct rtfm_span *span = &s->spans[s->depth], *text;
	struct rtfm_token name;

	if (take_token(s) || check_name(s, "a name to define"))
		return -EINVAL;
	name = s->token;
	text = rtfm_name_obtain(&s->defines, &name, sizeof(*text));
	if (!text)
		return ler_no_memory(s->err);
	if (text->at)
		return rtfm_fail(s, &name, "%s was defined on line %lu already",
				 RTFM_QUOTE(&name), line_of(s, text->at));
	if (take_token(s))
		return -EINVAL;
	if (!rtfm_scan_at(s, "="))
		return missing(s, "\"=\"");

	text->at = span->at;
	do {
		span->at = skip_blanks(span->at, span->end);
		while (!s->depth && !strncmp(span->at, "\\;", 2))
			span->at = skip_blanks(span->at + 2, span->end);
		text->end = span->at;
		if (take_token(s))
			return -EINVAL;
		if (s->token.kind == RTFM_T_END || rtfm_scan_at(s, "define"))
			return missing(s, "\";\"");
	} while (!rtfm_scan_at(s, ";"));
	return 0;
}

static int expand(struct rtfm_scanner *s, const struct rtfm_span *text)
{
	if (s->depth == RTFM_DEFINE_DEPTH_MAX)
		return rtfm_fail(
			s, &s->token,
			"%s is defined in terms of itself, or more than %d defines deep",
			RTFM_QUOTE(&s->token), RTFM_DEFINE_DEPTH_MAX);
	s->expanded += text->end - text->at + sizeof(s->token);
	if (s->expanded > EXPANDED_MAX)
		return rtfm_fail(s, &s->token,
				 "the defines expand to more than %d MB",
				 EXPANDED_MAX >> 20);
	if (!s->depth)
		s->use = s->token.text;
	s->spans[++s->depth] = *text;
	return 0;
}

int rtfm_scan_next(struct rtfm_scanner *s)
{
	struct rtfm_token taken = s->token;

	for (;;) {
		const struct rtfm_span *text = NULL;
		int ret;

		s->last = taken;
		ret = read_token(s);
		if (ret || !s->srl)
			return ret;
		if (s->token.kind == RTFM_T_WORD)
			text = rtfm_name_find(&s->defines, &s->token);

		if (text)
			ret = expand(s, text);
		else if (rtfm_scan_at(s, "define"))
			ret = read_define(s);
		else if (s->token.kind == RTFM_T_END && s->depth)
			s->depth--;
		else
			return 0;
		if (ret)
			return ret;
	}
}

int rtfm_scan_start(struct rtfm_scanner *s)
{
	s->spans[0].at = s->text->data;
	s->spans[0].end = s->text->data + s->text->len;
	return rtfm_scan_next(s);
}

void rtfm_scan_end(struct rtfm_scanner *s)
{
	ler_dict_free(&s->defines);
}

int rtfm_scan_expect(struct rtfm_scanner *s, const char *mark)
{
	if (!rtfm_scan_at(s, mark))
		return missing(s, LER_QUOTE(mark, strlen(mark)));
	return rtfm_scan_next(s);
}

int rtfm_scan_number(struct rtfm_scanner *s, const char *what, uint32_t min,
		     uint32_t max, uint32_t *number)
{
	char range[128];

	if (ler_parse_u32(s->token.text, s->token.len, max, number) &&
	    *number >= min)
		return rtfm_scan_next(s);
	*number = min;
	snprintf(range, sizeof(range), "%s from %u to %u", what, min, max);
	return rtfm_expected(s, range);
}

int rtfm_scan_name(struct rtfm_scanner *s, const char *what,
		   struct rtfm_token *name)
{
	*name = s->token;
	return check_name(s, what) ?: rtfm_scan_next(s);
}
