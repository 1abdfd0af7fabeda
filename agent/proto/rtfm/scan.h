/* SPDX-License-Identifier: GPL-2.0 */
/* What rule files and SRL share: tokens, diagnostics, masks and values. */
#ifndef LER_RTFM_SCAN_H
#define LER_RTFM_SCAN_H

#include "agent/lib/dict.h"
#include "agent/proto/rtfm/program.h"

#define RTFM_DEFINE_DEPTH_MAX 32

enum rtfm_token_kind {
	RTFM_T_END,
	RTFM_T_WORD, /* A name, a number, or fields such as 10.1 and FF-00. */
	RTFM_T_IPV6,
	RTFM_T_CHAR, /* The text of these two includes the quotes. */
	RTFM_T_STRING,
	RTFM_T_MARK,
};

/* Points into the source, from which lines and columns are worked out. */
struct rtfm_token {
	const char *text;
	const char *use; /* Where the define that it comes from is used. */
	uint32_t len;
	uint8_t kind;
};

/* For messages: printf("%s", RTFM_QUOTE(token)) */
#define RTFM_QUOTE(token) LER_QUOTE((token)->text, (token)->len)

struct rtfm_span {
	const char *at, *end;
};

/* Set the members before @token, zero the rest and call rtfm_scan_start(). */
struct rtfm_scanner {
	const struct ler_text *text;
	struct rtfm_program *program;
	struct ler_error *err;
	bool srl;
	bool lone; /* One rule from no file, to be taken as it is. */

	struct rtfm_token token; /* Not yet taken. */
	struct rtfm_token last;

	struct rtfm_span spans[RTFM_DEFINE_DEPTH_MAX + 1];
	unsigned int depth;
	const char *use;
	size_t expanded;
	struct ler_dict defines;
	const char *warned[RTFM_WARNINGS_MAX]; /* The tokens' text. */
};

int rtfm_scan_start(struct rtfm_scanner *s);
void rtfm_scan_end(struct rtfm_scanner *s);

/* Takes the token and reads the next. */
int rtfm_scan_next(struct rtfm_scanner *s);

/* Whether @token is this mark or, in any case, this word. */
bool rtfm_token_is(const struct rtfm_token *token, const char *text);
bool rtfm_token_is_name(const struct rtfm_token *token);
bool rtfm_token_same(const struct rtfm_token *a, const struct rtfm_token *b);

static inline bool rtfm_scan_at(const struct rtfm_scanner *s, const char *text)
{
	return rtfm_token_is(&s->token, text);
}

int rtfm_scan_expect(struct rtfm_scanner *s, const char *mark);
int rtfm_scan_number(struct rtfm_scanner *s, const char *what, uint32_t min,
		     uint32_t max, uint32_t *number);

/* Takes a name that SRL does not reserve. */
int rtfm_scan_name(struct rtfm_scanner *s, const char *what,
		   struct rtfm_token *name);

/* These fail with -EINVAL, blaming @token or the token not yet taken. */
LER_PRINTF(3, 4)
int rtfm_fail(struct rtfm_scanner *s, const struct rtfm_token *token,
	      const char *fmt, ...);
int rtfm_expected(struct rtfm_scanner *s, const char *what);

LER_PRINTF(3, 4)
int rtfm_warn(struct rtfm_scanner *s, const struct rtfm_token *token,
	      const char *fmt, ...);

/* As ler_dict_find() and ler_dict_obtain(), for names in any case. */
void *rtfm_name_find(const struct ler_dict *dict,
		     const struct rtfm_token *name);
void *rtfm_name_obtain(struct ler_dict *dict, const struct rtfm_token *name,
		       size_t size);

/*
 * A mask and a value as they were written. What they mean depends on the
 * attribute, which a subroutine learns only when it is called. A part that was
 * left out has the kind RTFM_T_END.
 */
struct rtfm_operand {
	struct rtfm_token value, mask;
	bool width; /* The mask is a number of bits. */
};

int rtfm_scan_value(struct rtfm_scanner *s, struct rtfm_operand *operand);

/* Takes "/ WIDTH" or "& MASK" if one follows. */
int rtfm_scan_mask(struct rtfm_scanner *s, struct rtfm_operand *operand);

/* Sets the selector, mask and value of @rule. */
int rtfm_operand_encode(struct rtfm_scanner *s, const struct rtfm_attr *attr,
			const struct rtfm_operand *operand,
			struct ler_meter_rule_row *rule);

/* Whether a value is written like 20-21, 20:21 or 192.0.2.1-192.0.2.9. */
bool rtfm_token_is_range(const struct rtfm_token *token);
/* For such a token that has no meaning in RFC 2723, and for one that has. */
int rtfm_refuse_range(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		      const struct rtfm_token *token);
int rtfm_doubt_range(struct rtfm_scanner *s, const struct rtfm_attr *attr,
		     const struct rtfm_token *token,
		     const struct ler_operand *value);

/* Fails if the test of @rule, made from @operand, can never succeed. */
int rtfm_operand_check(struct rtfm_scanner *s,
		       const struct rtfm_operand *operand,
		       const struct ler_meter_rule_row *rule);

/* The statements that are no rules: SET, FORMAT, RULES and STATISTICS. */
bool rtfm_token_is_directive(const struct rtfm_token *token);

/* Parses the one whose keyword was taken last. */
int rtfm_scan_directive(struct rtfm_scanner *s);

/* Decodes a quoted token. Returns the length, which may be above @size. */
size_t rtfm_token_unquote(const struct rtfm_token *token, uint8_t *octets,
			  size_t size);

/* Appends @rule. @token is to blame if there are too many. */
int rtfm_program_add(struct rtfm_scanner *s, const struct rtfm_token *token,
		     const struct ler_meter_rule_row *rule);

#endif
