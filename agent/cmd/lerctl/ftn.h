/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the "ftn" object share. */
#ifndef LER_LERCTL_FTN_H
#define LER_LERCTL_FTN_H

#include "agent/cmd/lerctl/iif.h"
#include "agent/cmd/lerctl/order.h"
#include "agent/cmd/lerctl/table.h"
#include "agent/lib/rule.h"

#define FTN_NAME_SIZE (LER_NAME_LEN_MAX + 1)

/* ftn_syntax.c */
extern const struct ctl_table ftn_table;
extern const struct ctl_word ftn_words[]; /* Those that follow the fields. */

/* One place in each of some lists. */
struct ftn_places {
	struct ler_map_row place; /* Without its iif. */
	struct ctl_iifs iifs;
	/* If the rule, or the one that it goes after or before, is given by name. */
	char name[FTN_NAME_SIZE], neighbour[FTN_NAME_SIZE];
};

static inline bool ftn_has_position(const struct ler_map_row *place)
{
	return place->has_after || place->has_before;
}

static inline const struct ler_map_row *ftn_place(struct ftn_places *places,
						  unsigned int i)
{
	memcpy(places->place.iif, places->iifs.name[i], CTL_IIF_SIZE);
	return &places->place;
}

/* A number, or else a name. Leaves the other empty. */
int ftn_parse_reference(struct ler_words *words, uint32_t *id,
			char name[FTN_NAME_SIZE]);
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

/* ftn_names.c */
struct ftn_names {
	bool is_scanned;
	struct ler_dict by_name; /* The number of each that the file has. */
	struct ler_dict taken; /* The numbers that the file gives. */
	uint32_t next_id;
};

/* Finds the number of the rule called @name, which is 0 if there is none. */
int ftn_look_up(struct ctl *ctl, const char *name, uint32_t *id);
/* These fail if there is none, and do nothing for what has no name. */
int ftn_resolve(struct ctl *ctl, void *row);
int ftn_resolve_places(struct ctl *ctl, struct ftn_places *places);
/* Queues what lets the file's rules have names that others are giving up. */
int ftn_free_names(struct ctl *ctl);

/* ftn_show.c */
int ftn_show(struct ctl *ctl, struct ler_words *words);
int ftn_match(struct ctl *ctl, struct ler_words *words);
void ftn_print(struct ctl *ctl, const void *row);

/* ftn_declare.c */
struct ftn_state {
	struct ctl_declared numbered;
	struct ler_dict unnumbered; /* By configuration and interface. */
	struct ler_dict lists; /* By interface. */
	struct ler_dict deleted; /* The step count when it last was, by rule. */
	uint32_t step_count;
	struct ler_dict counted; /* Whether it is new, by rule that changes. */
	struct ftn_names names;
	struct ftn_unnumbered *first_unnumbered, *last_unnumbered;

	/* The kernel's rules that the file has no number for, in order. */
	struct ftn_existing *existing;
	size_t existing_count, existing_room;

	struct ftn_positions *positions; /* Only while "show" runs. */
};

int ftn_declare_add(struct ctl *ctl, struct ler_words *words);
int ftn_declare_del(struct ctl *ctl, struct ler_words *words);
int ftn_declare_gone(struct ctl *ctl, const struct ler_ftn_row *rule);
int ftn_declare_attach(struct ctl *ctl, struct ler_words *words);
int ftn_declare_detach(struct ctl *ctl, struct ler_words *words);
int ftn_plan(struct ctl *ctl);
void ftn_release(void *state);

/* What the file says of a numbered rule, or NULL. */
const struct ctl_entry *ftn_entry(struct ctl *ctl, uint32_t id);
/* Whether the kernel's rule is being deleted, which takes its places along. */
bool ftn_goes(struct ctl *ctl, const struct ftn_state *state, uint32_t id);

/* ftn_lists.c */

/* Its key is the interface, with its terminator. */
struct ftn_list {
	struct order_step *steps;
	size_t count, room;
};

struct ftn_list *ftn_list(struct ftn_state *state, const char *iif);
/* The rule is in ctl->changes, so what happens to its places does not count again. */
int ftn_count(struct ctl *ctl, uint32_t id, bool is_new);
int ftn_plan_lists(struct ctl *ctl, struct ftn_state *state);

/* ftn.c */
void ftn_print_probe_help(FILE *file);

/* As a command. It has a position if @place->has_after. */
void ftn_print_place(struct ler_printer *out, const char *verb,
		     const struct ler_map_row *place);

/* Reads the lists that hold rules, into an array for the caller to free. */
int ftn_read_lists(struct ctl *ctl, struct ler_list_row **lists, size_t *count);

/* Dumps the places of one list in the order of matching. */
int ftn_each_place(struct ctl *ctl, const char *iif,
		   int (*fn)(const void *place, void *data), void *data);

/* Likewise collects just their rule numbers, for the caller to free. */
int ftn_read_order(struct ctl *ctl, const char *iif, uint32_t **ids,
		   size_t *count);

#endif
