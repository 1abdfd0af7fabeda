/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rule sets from source text: the rule files of RFC 2123 and the SRL of
 * RFC 2723. None of this needs the module. Errors are errors of usage, and
 * start with "FILE:LINE:COLUMN: ".
 */
#ifndef LER_RTFM_PROGRAM_H
#define LER_RTFM_PROGRAM_H

#include "agent/lib/text.h"
#include "agent/proto/rtfm/attr.h"

#define RTFM_WARNINGS_MAX 10

/* One item of a FORMAT statement. */
struct rtfm_format_item {
	const struct rtfm_attr *attr; /* NULL for a separator. */
	char *separator;
};

/* The functions that fill one overwrite it, and leave it empty on failure. */
struct rtfm_program {
	struct ler_meter_rule_row *rules;
	size_t count;

	uint32_t set; /* The number that a SET statement asks for, or 0. */
	struct rtfm_format_item *format;
	size_t format_count;

	char *warnings[RTFM_WARNINGS_MAX]; /* Located like errors. */
	size_t warning_count;

	size_t rules_room, format_room;
};

/* These two take a name that ends in ".srl" for SRL, and others for rules. */
int rtfm_program_read(struct rtfm_program *program, const char *path,
		      struct ler_error *err);
int rtfm_program_compile(struct rtfm_program *program,
			 const struct ler_text *text, struct ler_error *err);
int rtfm_rules_parse(struct rtfm_program *program, const struct ler_text *text,
		     struct ler_error *err);
int rtfm_srl_compile(struct rtfm_program *program, const struct ler_text *text,
		     struct ler_error *err);
void rtfm_program_free(struct rtfm_program *program);

/*
 * Makes the rules those of rule set @id. Call it once before they are loaded:
 * it also decides SRL's tests of FlowRuleset, which no meter can make.
 */
void rtfm_program_bind(struct rtfm_program *program, uint32_t id);

/* Whether they do the same, wherever they stand. */
bool rtfm_rule_equal(const struct ler_meter_rule_row *a,
		     const struct ler_meter_rule_row *b);

#define RTFM_RULE_SIZE 288

/*
 * One rule as a rule file has it, with a number for its parameter and without
 * the semicolon. Parsing it gives back the very same octets.
 */
char *rtfm_rule_text(char buf[RTFM_RULE_SIZE],
		     const struct ler_meter_rule_row *rule);
int rtfm_rule_parse(struct ler_meter_rule_row *rule, const char *text,
		    struct ler_error *err);

/* The mask or the value of @rule, as rtfm_rule_text() has it. */
char *rtfm_operand_text(char buf[RTFM_VALUE_SIZE],
			const struct ler_meter_rule_row *rule,
			const struct ler_operand *operand);

#endif
