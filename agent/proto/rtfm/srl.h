/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The SRL compiler has three passes: srl-parse.c builds this tree, srl-lower.c
 * turns it into steps that jump to labels, and srl-emit.c turns those into
 * rules.
 */
#ifndef LER_RTFM_SRL_H
#define LER_RTFM_SRL_H

#include "agent/proto/rtfm/scan.h"

/* Of statements, parentheses and calls, which all recurse on the C stack. */
#define SRL_DEPTH_MAX 200

/* An attribute, or the parameter that stands for one. Also a list of them. */
struct srl_ref {
	struct rtfm_token token;
	const struct rtfm_attr *attr; /* NULL for a parameter, */
	unsigned int parameter; /* whose place this is. */
	bool variable; /* It is a class or a kind. */
	struct srl_ref *next;
};

struct srl_operand {
	struct rtfm_operand operand;
	struct srl_operand *next;
};

struct srl_expr {
	enum {
		SRL_TEST,
		SRL_AND,
		SRL_OR
	} kind;
	struct srl_ref ref;
	struct srl_operand *operands;
	struct srl_expr *terms, *next;
};

/* One of the numbers before a statement in a CALL. */
struct srl_case {
	uint32_t number;
	struct srl_stmt *stmt;
	struct srl_case *next;
};

enum srl_kind {
	SRL_BLOCK, /* body, which may be empty */
	SRL_IF, /* test, save, body, otherwise */
	SRL_SAVE, /* ref, operand; a STORE too */
	SRL_COUNT,
	SRL_IGNORE,
	SRL_NOMATCH,
	SRL_EXIT, /* block */
	SRL_RETURN, /* numbered, number */
	SRL_CALL, /* name, arguments, cases, body */
};

struct srl_stmt {
	enum srl_kind kind;
	struct rtfm_token token, name;
	struct srl_stmt *next, *body, *otherwise, *block;
	struct srl_expr *test;
	struct srl_ref *ref, *arguments;
	struct srl_operand *operand;
	struct srl_case *cases;
	bool save, numbered;
	uint32_t number;

	uint32_t entry, action, end; /* Labels, while it is being lowered. */
};

struct srl_sub {
	struct rtfm_token name;
	struct srl_ref *parameters;
	struct srl_stmt *body;
	bool active; /* It is being lowered. */
};

/*
 * A rule whose action is in the form that leaves the test indicator set. Only a
 * test can fail, and so go on to the step behind it.
 */
struct srl_step {
	struct ler_meter_rule_row rule;
	const struct rtfm_token *token;
	uint32_t target; /* A label. srl_emit() makes it a step's place. */
	bool test;

	bool reached;
	uint32_t number;
};

struct srl {
	struct rtfm_scanner scanner;
	struct ler_arena arena;
	struct srl_stmt *body;
	struct ler_dict subs;

	struct srl_step *steps;
	size_t step_count, steps_room;
	uint32_t *labels; /* The place of the step that each stands before. */
	size_t label_count, labels_room;
};

int srl_parse(struct srl *srl);
int srl_lower(struct srl *srl);
int srl_emit(struct srl *srl);

#endif
