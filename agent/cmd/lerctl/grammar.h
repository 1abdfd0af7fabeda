/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The words of a row after its key. An object lists which members it has words
 * for; their names, kinds, ranges and defaults come from lib/codec.h.
 */
#ifndef LER_LERCTL_GRAMMAR_H
#define LER_LERCTL_GRAMMAR_H

#include "agent/cmd/lerctl/common.h"
#include "agent/lib/codec.h"

#define CTL_WORDS_MAX 64

struct ctl_word {
	uint8_t attr; /* The member that it sets. */
	const char *keyword; /* If not the member's name. A target has several. */
	const char *opposite; /* Clears a flag. Others take "route" or "drop". */
	const char *none; /* A value that stands for the default. */
	/* Words that share this, or else their member, exclude each other. */
	uint8_t group;
	const char *
		required; /* What "add" asks for unless it gets one of those. */
	bool always; /* It is printed even at its default. */
	/* If the member's kind does not say how it is spelled. */
	int (*parse)(struct ler_words *words, void *at);
	void (*print)(struct ctl *ctl, const void *at);
};

/* Lists of words are in the order of printing, and end with { 0 }. */
#define CTL_STATUS_WORDS(table)                              \
	{ LER_A_##table##_DISABLED, .opposite = "enabled" }, \
	{                                                    \
		LER_A_##table##_STORAGE                      \
	}

/* The keywords of a list, and which of them a command has used. */
struct ctl_grammar {
	const struct ler_row_type *type;
	const char *keywords[CTL_WORDS_MAX + 1];
	const struct ctl_word
		*word[CTL_WORDS_MAX]; /* NULL for the caller's own. */
	unsigned int count;
	uint64_t seen;
};

/* Changes in @row what the rest of @words name. */
int ctl_parse_row(struct ler_words *words, const struct ler_row_type *type,
		  const struct ctl_word *list, void *row, bool adding);
void ctl_print_row(struct ctl *ctl, const struct ler_row_type *type,
		   const struct ctl_word *list, const void *row);

/* The parts of ctl_parse_row(), for a command that has other keywords too. */
void ctl_grammar_init(struct ctl_grammar *grammar,
		      const struct ler_row_type *type);
void ctl_grammar_add(struct ctl_grammar *grammar, const char *keyword,
		     const struct ctl_word *word);
void ctl_grammar_add_list(struct ctl_grammar *grammar,
			  const struct ctl_word *list);
/* Takes the value of keyword number @at, which has just been taken. */
int ctl_grammar_parse(struct ctl_grammar *grammar, int at,
		      struct ler_words *words, void *row);
bool ctl_grammar_has_seen(const struct ctl_grammar *grammar, uint8_t attr);

#endif
