/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fields that a rule can name, each described once. Parsing, printing, help
 * and the search for hidden rules walk ler_match_fields. Six make up the rule's
 * box, which the kernel's classifier indexes; the others, and all lists and sets, are
 * its residual.
 */
#ifndef LER_LIB_RULE_H
#define LER_LIB_RULE_H

#include "agent/lib/print.h"
#include "agent/lib/ranges.h"

#define LER_MATCH_FIELDS_MAX 16

/* How values of some kind are spelled. @at is the field's first member. */
struct ler_match_kind {
	const char *usage, *probe_usage;
	unsigned int members; /* How many attributes in a row a value takes. */
	/* -ERANGE for a range that holds nothing, which is stored all the same. */
	int (*parse)(struct ler_words *words, void *at);
	/* NULL for a plain uint32_t up to numbers.max. */
	int (*parse_probe)(struct ler_words *words, void *at);
	void (*print)(struct ler_printer *out, const char *key, const void *at);
	struct ler_numbers numbers;
	bool is_negatable;
	const char *
		wildcard; /* Takes the field out of a rule, if "any" does not. */
};

struct ler_match_field {
	const char *keyword; /* And the JSON key. */
	const struct ler_match_kind *kind;
	uint8_t probe_attr;
	uint8_t attr, list_attr, set_attr; /* 0 for a form that it lacks. */
	uint8_t bit; /* In the rule's fields, or 0 for a residual. */
	bool in_every_probe;
};

/* In the order of printing. Ends with one that has no keyword. */
extern const struct ler_match_field ler_match_fields[];
extern const struct ler_name ler_family_names[];

#define ler_for_each_match_field(field)                              \
	for (const struct ler_match_field *field = ler_match_fields; \
	     field->keyword; field++)

int ler_match_parse(const struct ler_match_field *field,
		    struct ler_words *words, struct ler_ftn_row *rule);
int ler_match_parse_probe(const struct ler_match_field *field,
			  struct ler_words *words, struct ler_probe *probe);

/* Whether @field holds a list or a set, and the name of that, or "". */
bool ler_match_is_listed(const struct ler_match_field *field,
			 const struct ler_ftn_row *rule);
const char *ler_match_set_name(const struct ler_match_field *field,
			       const struct ler_ftn_row *rule);

/* All the fields that are compared, or hold a value all the same. */
void ler_match_print(struct ler_printer *out, const struct ler_ftn_row *rule);

/* That of the addresses in LER_FIELD_SRC or LER_FIELD_DST, or AF_UNSPEC. */
uint8_t ler_rule_family(const struct ler_ftn_row *rule, uint8_t bit);

/* Whether it matches only packets of @rule->family. */
static inline bool ler_rule_has_addresses(const struct ler_ftn_row *rule)
{
	return rule->fields & (LER_FIELD_SRC | LER_FIELD_DST) ||
	       rule->lists.src.len || rule->lists.dst.len;
}

/* If so, it matches only some of the packets in its box. */
bool ler_rule_has_residual(const struct ler_ftn_row *rule);

#endif
