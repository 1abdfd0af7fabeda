/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the "ftn" object share. */
#ifndef LER_LERCTL_FTN_H
#define LER_LERCTL_FTN_H

#include "agent/cmd/lerctl/iif.h"
#include "agent/cmd/lerctl/table.h"
#include "agent/lib/rule.h"

/* ftn_syntax.c */
extern const struct ctl_table ftn_table;
extern const struct ctl_word ftn_words[]; /* Those that follow the fields. */

/* One place in each of some lists. */
struct ftn_places {
	struct ler_map_row place; /* Without its iif. */
	struct ctl_iifs iifs;
};

static inline const struct ler_map_row *ftn_place(struct ftn_places *places,
						  unsigned int i)
{
	memcpy(places->place.iif, places->iifs.name[i], CTL_IIF_SIZE);
	return &places->place;
}

/* There may be no @places. */
int ftn_parse_add(struct ler_words *words, struct ler_ftn_row *rule,
		  struct ftn_places *places);
/* Their storage is 0 unless it is given. */
int ftn_parse_attach(struct ler_words *words, struct ftn_places *places);
int ftn_parse_detach(struct ler_words *words, struct ftn_places *places);
int ftn_parse_probe(struct ler_words *words, struct ler_probe *probe);

/* ftn_check.c */
int ftn_refer(struct ctl *ctl, const void *row, unsigned long line);

/* Whether the rule names ports, and a protocol that has none. */
bool ftn_wants_impossible_ports(const struct ler_ftn_row *rule);

/* ftn_print.c */
void ftn_print(struct ctl *ctl, const void *row);

/* ftn_declare.c */
struct ftn_state {
	struct ctl_declared numbered;
	struct ler_dict unnumbered; /* By configuration and interface. */
	struct ler_dict lists; /* By interface. */
	struct ler_dict deleted; /* The line that last did it, by rule. */
	struct ftn_unnumbered *first_unnumbered, *last_unnumbered;

	/* The kernel's rules that the file has no number for, in order. */
	struct ftn_existing *existing;
	size_t existing_count, existing_room;
};

int ftn_declare_add(struct ctl *ctl, struct ler_words *words);
int ftn_declare_del(struct ctl *ctl, struct ler_words *words);
int ftn_declare_attach(struct ctl *ctl, struct ler_words *words);
int ftn_declare_detach(struct ctl *ctl, struct ler_words *words);
int ftn_plan(struct ctl *ctl);
void ftn_release(void *state);

/* ftn.c */

/* Reads the lists that hold rules, into an array for the caller to free. */
int ftn_read_lists(struct ctl *ctl, struct ler_list_row **lists, size_t *count);

/* Dumps the places of one list in the order of matching. */
int ftn_each_place(struct ctl *ctl, const char *iif,
		   int (*fn)(const void *place, void *data), void *data);

/* Likewise collects just their rule numbers, for the caller to free. */
int ftn_read_order(struct ctl *ctl, const char *iif, uint32_t **ids,
		   size_t *count);

#endif
