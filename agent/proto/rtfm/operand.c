// SPDX-License-Identifier: GPL-2.0
/*
 * Masks and values, from the notation of RFC 2723's appendix B to octets and
 * back. They come out as wide as their attribute, with numbers aligned at the
 * last octet and addresses at the first. The exception is 0x and hexadecimal
 * digits, which stands for exactly those octets: a manager can load any.
 */
#include <arpa/inet.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "agent/lib/lookalike.h"
#include "agent/lib/words.h"
#include "agent/proto/rtfm/scan.h"

enum notation {
	ABSENT,
	SINGLE, /* One number, in four octets. */
	FIELDS,
	RAW,
};

struct literal {
	enum notation notation;
	struct ler_operand *out;
	const struct rtfm_token *token;
};

static int take_literal(struct rtfm_scanner *s, const char *what,
			struct rtfm_token *token)
{
	if (s->token.kind == RTFM_T_END || s->token.kind == RTFM_T_MARK)
		return rtfm_expected(s, what);
	*token = s->token;
	return rtfm_scan_next(s);
}

int rtfm_scan_value(struct rtfm_scanner *s, struct rtfm_operand *operand)
{
	struct rtfm_token *value = &operand->value, range;

	if (take_literal(s, "a value", value))
		return -EINVAL;
	if (!rtfm_scan_at(s, ":") || s->token.text != value->text + value->len)
		return 0;
	/* 20:21 stays together for its message. In a rule, 21 could be the action. */
	range = *value;
	range.len += 1 + strspn(s->token.text + 1, "0123456789.");
	if (!rtfm_token_is_range(&range) ||
	    (!s->srl && *ler_skip_blanks(range.text + range.len) != ':'))
		return 0;
	*value = range;
	return rtfm_scan_next(s) ?: rtfm_scan_next(s);
}

int rtfm_scan_mask(struct rtfm_scanner *s, struct rtfm_operand *operand)
{
	operand->width = rtfm_scan_at(s, "/");
	if (!operand->width && !rtfm_scan_at(s, "&"))
		return 0;
	return rtfm_scan_next(s) ?:
		       take_literal(s, operand->width ? "a width" : "a mask",
				    &operand->mask);
}

static void set_number(struct ler_operand *out, uint64_t number, size_t len)
{
	*out = (struct ler_operand){ .len = len };
	for (; len--; number >>= 8)
		out->octets[len] = number;
}

static bool parse_field(const char *at, size_t len, char type,
			struct ler_operand *out)
{
	unsigned int base = type == '-' ? 16 : 10, width = type == '!' ? 2 : 1;
	uint32_t field = 0;

	for (size_t i = 0; i < len; i++) {
		unsigned int digit = ler_hex_digit(at[i]);

		field = field * base + digit;
		if (digit >= base || field >> 8 * width)
			return false;
	}
	if (!len || out->len + width > LER_OPERAND_LEN_MAX)
		return false;
	while (width--)
		out->octets[out->len++] = field >> 8 * width;
	return true;
}

/* The character behind a field gives its type, and the last repeats one. */
static bool parse_fields(const struct rtfm_token *token,
			 struct ler_operand *out)
{
	const char *start = token->text, *end = start + token->len;
	char type = 0;

	for (const char *at = start; at < end; at++) {
		if (!strchr(".-!", *at))
			continue;
		type = *at;
		if (!parse_field(start, at - start, type, out))
			return false;
		start = at + 1;
	}
	return type && parse_field(start, end - start, type, out);
}

static bool parse_raw(const struct rtfm_token *token, struct ler_operand *out)
{
	size_t digits = token->len - 2;

	if (digits > 2 * LER_OPERAND_LEN_MAX)
		return false;
	out->len = (digits + 1) / 2;
	for (size_t i = 0; i < digits; i++) {
		int digit = ler_hex_digit(token->text[token->len - 1 - i]);

		if (digit < 0)
			return false;
		out->octets[out->len - 1 - i / 2] |= digit << 4 * (i % 2);
	}
	return true;
}

static int malformed(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		     const struct rtfm_token *token)
{
	const char *what = "a number or a known name";

	if (attr->syntax == RTFM_PEER_ADDRESS)
		what = "an address such as 192.0.2.0 or 2001:db8::";
	else if (attr->syntax == RTFM_OCTETS)
		what = "octets such as 02-00-5E-00-53-01";
	else if (attr->syntax == RTFM_TEXT)
		what = "a name in double quotes";
	else if (attr->syntax == RTFM_NUMBER)
		what = "a number";
	return rtfm_fail(s, token, "%s: expected %s for %s", RTFM_QUOTE(token),
			 what, attr->name);
}

static int too_wide(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		    const struct rtfm_token *token)
{
	if (rtfm_attr_is_number(attr))
		return rtfm_fail(s, token,
				 "%s is too large: %s goes up to %" PRIu64,
				 RTFM_QUOTE(token), attr->name,
				 (UINT64_C(1) << attr->bits) - 1);
	return rtfm_fail(s, token, "%s is too long: %s has at most %u octets",
			 RTFM_QUOTE(token), attr->name, rtfm_attr_width(attr));
}

static bool parse_word(const struct rtfm_attr *attr, struct literal *lit)
{
	const struct rtfm_token *token = lit->token;
	uint32_t number;

	if (token->len >= 2 && !strncasecmp(token->text, "0x", 2)) {
		lit->notation = RAW;
		return parse_raw(token, lit->out);
	}
	if (parse_fields(token, lit->out))
		return true;
	if (!ler_parse_u32(token->text, token->len, UINT32_MAX, &number) &&
	    !rtfm_constant_find(attr, token->text, token->len, &number))
		return false;
	lit->notation = SINGLE;
	set_number(lit->out, number, 4);
	return true;
}

static int parse_literal(struct rtfm_scanner *s, const struct rtfm_attr *attr,
			 struct literal *lit)
{
	const struct rtfm_token *token = lit->token;
	struct ler_operand *out = lit->out;
	char text[INET6_ADDRSTRLEN] = "";
	size_t len;

	*out = (struct ler_operand){ 0 };
	lit->notation = FIELDS;
	switch (token->kind) {
	case RTFM_T_END:
		lit->notation = ABSENT;
		return 0;
	case RTFM_T_IPV6:
		memcpy(text, token->text, token->len);
		inet_pton(AF_INET6, text, out->octets);
		out->len = 16;
		return rtfm_attr_is_number(attr) ? malformed(s, attr, token) :
						   0;
	case RTFM_T_CHAR:
		if (rtfm_token_unquote(token, out->octets, 1) != 1)
			return rtfm_fail(
				s, token,
				"expected one ASCII character between the apostrophes");
		out->len = 1;
		return 0;
	case RTFM_T_STRING:
		if (attr->syntax < RTFM_OCTETS)
			return malformed(s, attr, token);
		len = rtfm_token_unquote(token, out->octets,
					 sizeof(out->octets));
		if (len > sizeof(out->octets))
			return too_wide(s, attr, token);
		out->len = len;
		return 0;
	default:
		return parse_word(attr, lit) ? 0 : malformed(s, attr, token);
	}
}

/* A mask may cover all of the octets, a value only the attribute's bits. */
static int fit_number(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		      struct literal *lit, unsigned int bits)
{
	unsigned int width = rtfm_attr_width(attr);
	struct ler_operand *out = lit->out;
	uint64_t number = rtfm_number(out->octets, out->len);

	if (lit->notation == FIELDS && out->len > width)
		return too_wide(s, attr, lit->token);
	if (number >> bits ||
	    (out->len > 8 && !rtfm_is_zero(out->octets, out->len - 8)))
		return too_wide(s, attr, lit->token);
	if (lit->notation != RAW)
		set_number(out, number, width);
	return 0;
}

static int fit_string(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		      struct literal *lit)
{
	unsigned int width = rtfm_attr_width(attr);
	struct ler_operand *out = lit->out;

	if (lit->notation == RAW)
		return rtfm_text_len(out->octets, out->len) > width ?
			       too_wide(s, attr, lit->token) :
			       0;
	if (out->len > width)
		return too_wide(s, attr, lit->token);
	if (attr->syntax == RTFM_PEER_ADDRESS && out->len <= 4)
		width = 4;
	if (lit->notation == SINGLE)
		set_number(out, rtfm_number(out->octets, out->len), width);
	out->len = width;
	return 0;
}

static int fit(struct rtfm_scanner *s, const struct rtfm_attr *attr,
	       struct literal *lit, unsigned int bits)
{
	struct ler_operand *out = lit->out;
	size_t len = 0;
	uint64_t number;

	if (lit->notation == RAW && s->lone)
		return 0;
	if (rtfm_attr_is_number(attr))
		return fit_number(s, attr, lit, bits);
	if (attr->syntax != RTFM_UNTYPED)
		return fit_string(s, attr, lit);
	if (lit->notation == SINGLE) {
		number = rtfm_number(out->octets, out->len);
		while (number >> 8 * len)
			len++;
		set_number(out, number, len);
	}
	return 0;
}

static void set_prefix(const struct rtfm_attr *attr, struct ler_operand *mask,
		       unsigned int bits)
{
	uint64_t ones;

	*mask = (struct ler_operand){ .len = rtfm_attr_width(attr) };
	if (rtfm_attr_is_number(attr)) {
		ones = (UINT64_C(1) << bits) - 1;
		/* SRL takes an interface to be one octet, so /8 is its last. */
		if (attr->number != LER_RTFM_SOURCE_INTERFACE &&
		    attr->number != LER_RTFM_DEST_INTERFACE)
			ones <<= attr->bits - bits;
		set_number(mask, ones, mask->len);
		return;
	}
	if (attr->syntax != RTFM_OCTETS && attr->syntax != RTFM_TEXT &&
	    bits <= 128)
		mask->len = bits <= 32 ? 4 : 16;
	for (unsigned int i = 0; i < bits; i++)
		mask->octets[i / 8] |= 0x80 >> i % 8;
}

static int encode_width(struct rtfm_scanner *s, const struct rtfm_attr *attr,
			struct literal *mask, struct literal *value)
{
	const struct rtfm_token *token = mask->token;
	uint32_t bits, max = attr->bits;
	uint8_t *octets = value->out->octets;

	if (s->srl && attr->syntax == RTFM_PEER_ADDRESS &&
	    value->notation == FIELDS && value->out->len == 4)
		max = 32;
	if (!ler_parse_u32(token->text, token->len, max, &bits))
		return rtfm_fail(s, token, "%s: expected a width from 0 to %u",
				 RTFM_QUOTE(token), max);
	set_prefix(attr, mask->out, bits);
	mask->notation = FIELDS;

	/* A lone number fills the address, but nobody means that by 10/8. */
	if (attr->syntax == RTFM_PEER_ADDRESS && value->notation == SINGLE &&
	    bits < 32 && rtfm_is_zero(octets, 3)) {
		octets[0] = octets[3];
		octets[3] = 0;
	}
	return 0;
}

static int encode_value(struct rtfm_scanner *s, const struct rtfm_attr *attr,
			struct literal *value)
{
	const struct rtfm_token *token = value->token;
	bool is_range = attr->syntax != RTFM_OCTETS &&
			rtfm_token_is_range(token);
	bool is_dotted = token->kind == RTFM_T_WORD &&
			 memchr(token->text, '.', token->len);
	size_t len;

	if (parse_literal(s, attr, value))
		return is_range ? rtfm_refuse_range(s, attr, token) : -EINVAL;
	len = value->out->len;
	if (fit(s, attr, value, attr->bits) ||
	    (is_range && is_dotted && len > 4 && !ler_words_lenient))
		return is_range ? rtfm_refuse_range(s, attr, token) : -EINVAL;
	if (is_range)
		return rtfm_doubt_range(s, attr, token, value->out);
	if (attr->syntax == RTFM_PEER_ADDRESS && is_dotted && len > 4 &&
	    len < 16)
		return rtfm_warn(
			s, token,
			"%s has more than four octets, and so is the start of an IPv6 address",
			RTFM_QUOTE(token));
	return 0;
}

/* Behind a slash, people also write netmasks. */
static bool has_width(const struct rtfm_attr *attr,
		      const struct rtfm_operand *operand)
{
	const struct rtfm_token *mask = &operand->mask;

	return operand->width && (rtfm_attr_is_number(attr) ||
				  !memchr(mask->text, '.', mask->len));
}

int rtfm_operand_encode(struct rtfm_scanner *s, const struct rtfm_attr *attr,
			const struct rtfm_operand *operand,
			struct ler_meter_rule_row *rule)
{
	struct literal value = { ABSENT, &rule->value, &operand->value };
	struct literal mask = { ABSENT, &rule->mask, &operand->mask };
	bool peer = attr->syntax == RTFM_PEER_ADDRESS;

	rule->selector = attr->number;
	if (encode_value(s, attr, &value))
		return -EINVAL;

	if (has_width(attr, operand)) {
		if (encode_width(s, attr, &mask, &value))
			return -EINVAL;
	} else if (operand->mask.kind == RTFM_T_END) {
		bool ipv4 = peer && value.notation && rule->value.len <= 4;

		set_prefix(attr, &rule->mask, ipv4 ? 32 : attr->bits);
	} else if (parse_literal(s, attr, &mask) ||
		   fit(s, attr, &mask, 8 * rtfm_attr_width(attr))) {
		return -EINVAL;
	}

	if (peer && mask.notation != RAW && value.notation != RAW &&
	    rule->mask.len != rule->value.len)
		rule->mask.len = rule->value.len = 16;
	return 0;
}

int rtfm_operand_check(struct rtfm_scanner *s,
		       const struct rtfm_operand *operand,
		       const struct ler_meter_rule_row *rule)
{
	const struct ler_operand *mask = &rule->mask, *value = &rule->value;
	const struct rtfm_attr *attr = rtfm_attr(rule->selector);
	char text[RTFM_VALUE_SIZE];
	uint64_t outside = 0;

	/* How a variable's operands line up shows only when it is used. */
	if (rtfm_is_zero(mask->octets, mask->len) ||
	    rule->selector == LER_RTFM_NULL ||
	    (attr->syntax == RTFM_UNTYPED && mask->len != value->len))
		return 0;
	if (rtfm_attr_is_number(attr))
		outside = rtfm_number(value->octets, value->len) &
			  ~rtfm_number(mask->octets, mask->len);
	else
		for (size_t i = 0; i < value->len; i++)
			outside |= value->octets[i] & ~mask->octets[i];
	if (!outside)
		return 0;
	return rtfm_fail(
		s, &operand->value,
		"%s has bits outside the mask %s, so nothing can match",
		RTFM_QUOTE(&operand->value),
		rtfm_operand_text(text, rule, mask));
}

/* Whether the usual notation would be read back as the same octets. */
static bool is_usual(const struct rtfm_attr *attr,
		     const struct ler_meter_rule_row *rule,
		     const struct ler_operand *operand)
{
	size_t len = operand->len;

	if (attr->syntax == RTFM_UNTYPED)
		return len != 1 || operand->octets[0];
	if (attr->syntax == RTFM_PEER_ADDRESS)
		return rule->mask.len == rule->value.len &&
		       (len == 4 || len == 16);
	if (len != rtfm_attr_width(attr))
		return false;
	return !rtfm_attr_is_number(attr) || operand == &rule->mask ||
	       !(rtfm_number(operand->octets, len) >> attr->bits);
}

char *rtfm_operand_text(char buf[RTFM_VALUE_SIZE],
			const struct ler_meter_rule_row *rule,
			const struct ler_operand *operand)
{
	const struct rtfm_attr *attr = rtfm_attr(rule->selector), *named;
	bool value = operand == &rule->value;
	char *out = buf;

	if (value && rtfm_is_variable(rule->selector) && operand->len == 2 &&
	    rtfm_opcode_assigns(rule->action)) {
		named = rtfm_attr(rtfm_number(operand->octets, 2));
		if (named && named->flags & RTFM_IN_RULE) {
			snprintf(buf, RTFM_VALUE_SIZE, "%s", named->name);
			return buf;
		}
	}
	if (!attr || !is_usual(attr, rule, operand)) {
		out += sprintf(out, "0x");
		for (size_t i = 0; i < operand->len; i++)
			out += sprintf(out, "%02x", operand->octets[i]);
		return buf;
	}
	if (value && attr->syntax != RTFM_UNTYPED &&
	    rtfm_is_zero(operand->octets, operand->len)) {
		snprintf(buf, RTFM_VALUE_SIZE, "0");
		return buf;
	}
	/* A mask is no name. */
	if (!value && attr->syntax == RTFM_TEXT)
		attr = rtfm_attr(LER_RTFM_SESSION_ID);
	return rtfm_value_text(buf, attr, operand->octets, operand->len);
}

char *rtfm_rule_text(char buf[RTFM_RULE_SIZE],
		     const struct ler_meter_rule_row *rule)
{
	const struct rtfm_attr *attr = rtfm_attr(rule->selector);
	int bits = rtfm_prefix_len(rule->mask.octets, rule->mask.len);
	const char *action = rtfm_opcode_name(rule->action);
	char text[RTFM_VALUE_SIZE], *out = buf;

	if (attr && attr->flags & RTFM_IN_RULE)
		out += sprintf(out, "%s", attr->name);
	else
		out += sprintf(out, "%u", rule->selector);

	if (attr && bits > 32 && is_usual(attr, rule, &rule->mask) &&
	    (attr->syntax == RTFM_PEER_ADDRESS || attr->syntax == RTFM_TEXT))
		out += sprintf(out, " / %d", bits);
	else
		out += sprintf(out, " & %s",
			       rtfm_operand_text(text, rule, &rule->mask));

	out += sprintf(out, " = %s",
		       rtfm_operand_text(text, rule, &rule->value));
	out += sprintf(out, "%s: ", strchr(text, ':') ? " " : "");
	if (action)
		sprintf(out, "%s, %u", action, rule->parameter);
	else
		sprintf(out, "%u, %u", rule->action, rule->parameter);
	return buf;
}
