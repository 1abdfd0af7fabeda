// SPDX-License-Identifier: GPL-2.0
/*
 * Neither language has ranges, and RFC 2723 makes the hyphen end a hexadecimal
 * octet: 20-21 is the number 8225. This finds the values that were probably meant
 * as ranges, and says how to write those.
 */
#include <stdio.h>
#include <string.h>

#include "agent/lib/values.h"
#include "agent/proto/rtfm/scan.h"

#define PREFIXES_SHOWN 8
#define ADVICE_SIZE 256

/* Digits and dots. A zero in front gives hexadecimal away. */
static bool is_decimal(const char *s, size_t len)
{
	return len && strspn(s, "0123456789.") >= len &&
	       (len == 1 || s[0] != '0' || s[1] == '.');
}

static const char *find_mark(const struct rtfm_token *token)
{
	return memchr(token->text, '-', token->len) ?:
		       memchr(token->text, ':', token->len);
}

bool rtfm_token_is_range(const struct rtfm_token *token)
{
	const char *mark = token->kind == RTFM_T_WORD ? find_mark(token) : NULL;

	return mark && is_decimal(token->text, mark - token->text) &&
	       is_decimal(mark + 1, token->text + token->len - mark - 1);
}

static int take_ipv4(struct ler_words *words, void *number)
{
	return strchr(ler_words_peek(words), '.') ?
		       ler_words_lsr_id(words, number) :
		       -EINVAL;
}

/* Returns the bits that the ends have, or 0 if they make no range of @attr. */
static unsigned int parse_ends(const struct rtfm_attr *attr,
			       const struct rtfm_token *token, uint32_t ends[2])
{
	const char *mark = find_mark(token);
	const char *start[] = { token->text, mark + 1 };
	size_t len[] = { mark - start[0], token->text + token->len - start[1] };
	bool is_address = attr->syntax == RTFM_PEER_ADDRESS;
	unsigned int bits = is_address ? 32 : attr->bits;

	/* The width of an interface counts from its other end. */
	if (bits > 32 || (bits == 32 && !is_address))
		return 0;
	for (int i = 0; i < 2; i++)
		if (is_address ?
			    ler_words_part(&(struct ler_words){ 0 }, start[i],
					   len[i], take_ipv4, &ends[i]) :
			    !ler_parse_u32(start[i], len[i], (1U << bits) - 1,
					   &ends[i]))
			return 0;
	return ends[0] <= ends[1] ? bits : 0;
}

/* Lists the prefixes that make up the range. */
static char *advise(char buf[ADVICE_SIZE], const struct rtfm_attr *attr,
		    const struct rtfm_token *token)
{
	char value[LER_FORMAT_SIZE], *out = stpcpy(buf, "for a range, test ");
	uint32_t ends[2];
	unsigned int bits = parse_ends(attr, token, ends);
	uint64_t next;

	if (!bits) {
		sprintf(out, "the values or VALUE/WIDTH that make it up");
		return buf;
	}
	next = ends[0];
	for (int i = 0; next <= ends[1] && i < PREFIXES_SHOWN; i++) {
		unsigned int host = bits;

		while (next % LER_BIT(host) ||
		       next + LER_BIT(host) - 1 > ends[1])
			host--;
		if (attr->syntax == RTFM_PEER_ADDRESS)
			ler_format_lsr_id(value, next);
		else
			sprintf(value, "%u", (uint32_t)next);
		out += sprintf(out, "%s%s/%u", i ? ", " : "", value,
			       bits - host);
		next += LER_BIT(host);
	}
	if (next <= ends[1])
		sprintf(out, " and so on");
	return buf;
}

int rtfm_refuse_range(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		      const struct rtfm_token *token)
{
	char advice[ADVICE_SIZE];

	return rtfm_fail(s, token, "%s: this language has no ranges; %s",
			 RTFM_QUOTE(token), advise(advice, attr, token));
}

int rtfm_doubt_range(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		     const struct rtfm_token *token,
		     const struct ler_operand *value)
{
	char advice[ADVICE_SIZE], text[RTFM_VALUE_SIZE];

	return rtfm_warn(
		s, token,
		"%s is no range: a hyphen ends a hexadecimal octet, so it is %s; write that, or %s",
		RTFM_QUOTE(token),
		rtfm_value_text(text, attr, value->octets, value->len),
		advise(advice, attr, token));
}
