/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fields that a rule can name, each described once. Parsing, printing, help
 * and the search for hidden rules walk ler_match_fields. Six make up the rule's
 * box, which the kernel's classifier indexes; the others are its residual.
 */
#ifndef LER_LIB_RULE_H
#define LER_LIB_RULE_H

#include "agent/lib/print.h"
#include "agent/lib/words.h"

#define LER_MATCH_FIELDS_MAX 16

/* How values of some kind are spelled. @at is the field's first member. */
struct ler_match_kind {
	const char *usage, *probe_usage;
	unsigned int members; /* How many attributes in a row it takes. */
	/* -ERANGE for a range that holds nothing, which is stored all the same. */
	int (*parse)(struct ler_words *words, void *at);
	int (*parse_probe)(struct ler_words *words, void *at);
	void (*print)(struct ler_printer *out, const char *key, const void *at);
};

struct ler_match_field {
	const char *keyword; /* And the JSON key. */
	const struct ler_match_kind *kind;
	uint8_t attr, probe_attr;
	uint8_t bit; /* In the rule's fields, or 0 for a residual. */
	bool in_every_probe;
};

/* In the order of printing. Ends with one that has no keyword. */
extern const struct ler_match_field ler_match_fields[];
extern const struct ler_name ler_family_names[];

#define ler_for_each_match_field(field)                              \
	for (const struct ler_match_field *field = ler_match_fields; \
	     field->keyword; field++)

/* The value "any" takes the field out of the rule. */
int ler_match_parse(const struct ler_match_field *field,
		    struct ler_words *words, struct ler_ftn_row *rule);
int ler_match_parse_probe(const struct ler_match_field *field,
			  struct ler_words *words, struct ler_probe *probe);

/* Whether @field is compared, or holds a value all the same. */
bool ler_match_is_set(const struct ler_match_field *field,
		      const struct ler_ftn_row *rule);
void ler_match_print(const struct ler_match_field *field,
		     struct ler_printer *out, const struct ler_ftn_row *rule);

/* If so, it matches only some of the packets in its box. */
bool ler_rule_has_residual(const struct ler_ftn_row *rule);

#endif
