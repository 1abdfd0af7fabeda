/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The account of an apply: what it changes, in numbers and as a diff, and the
 * commands that would undo it. Whatever queues a change for a file says so here,
 * by printing the row as "save" would:
 *
 *	ctl_say(ctl, CTL_SAY_OLD | CTL_SAY_RESTORE, old->origin)
 *		ctl_table_print(ctl, object, old);
 *
 * The statement runs once for each account that is being kept, and must not jump out.
 */
#ifndef LER_LERCTL_CHANGES_H
#define LER_LERCTL_CHANGES_H

#include "agent/lib/print.h"
#include "agent/lib/rows.h"
#include "agent/lib/text.h"

struct ctl;
struct ctl_object;

enum ctl_voice {
	/* In the diff. */
	CTL_SAY_OLD = 1,
	CTL_SAY_NEW = 2,
	CTL_SAY_CLAIMED = 4, /* Only its origin changes. */
	/* In the undo, where all that is dropped comes first. */
	CTL_SAY_DROP = 8,
	CTL_SAY_RESTORE = 16,
};

struct ctl_script {
	FILE *file; /* NULL if it is not being kept. */
	char *text;
	size_t len;
};

struct ctl_changes {
	/* A rule counts once, with all its places. */
	uint32_t added, modified, removed;
	bool is_unknown; /* There was no kernel to compare with. */
	struct ctl_script diff, drops, restores;

	bool is_saying;
	struct ler_printer out; /* What ctl->out is at other times. */
	char prefix[sizeof("origin  ") + LER_QUOTED_SIZE(LER_ORIGIN_LEN_MAX)];
};

/* @origin is the one that a restored row is to have. */
#define ctl_say(ctl, voices, origin)        \
	for (unsigned int left_ = (voices); \
	     ctl_next_voice(ctl, &left_, origin);)
bool ctl_next_voice(struct ctl *ctl, unsigned int *left, const char *origin);

/* How to say the old and the new version of a row that is written anew. */
static inline unsigned int ctl_old_voices(bool differs)
{
	return CTL_SAY_RESTORE | (differs ? CTL_SAY_OLD : 0);
}

static inline unsigned int ctl_new_voices(bool differs)
{
	return differs ? CTL_SAY_NEW : CTL_SAY_CLAIMED;
}

/* Starts the diff if ctl->wants_diff, and the undo unless it only checks. */
int ctl_open_changes(struct ctl *ctl);
/* Makes the scripts' texts readable. */
int ctl_finish_changes(struct ctl *ctl);
void ctl_print_changes(struct ctl *ctl);
void ctl_free_changes(struct ctl_changes *changes);

void ctl_count_change(struct ctl *ctl, bool existed, bool will_exist);

/* For the rows of a ctl_table. @attrs are the key, and then the configuration. */
void ctl_note_addition(struct ctl *ctl, const struct ctl_object *object,
		       struct ler_attrs attrs, size_t key_len);
void ctl_note_change(struct ctl *ctl, const struct ctl_object *object,
		     const void *old, struct ler_attrs attrs, bool differs);
void ctl_note_removal(struct ctl *ctl, const struct ctl_object *object,
		      const void *old);

/* In an undo: "drop OBJECT 0xKEY", with the key as netlink has it. */
void ctl_say_drop(struct ctl *ctl, const struct ctl_object *object,
		  struct ler_attrs key);

#endif
