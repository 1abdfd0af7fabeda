/* SPDX-License-Identifier: GPL-2.0 */
/* An ordered list of lines, "KEY : REST", kept in a file that survives crashes. */
#ifndef LER_MIB_JOURNAL_H
#define LER_MIB_JOURNAL_H

#include <stdint.h>
#include <stdio.h>

#include "agent/lib/error.h"

struct journal_line {
	struct journal_line *prev, *next;
	char *text;
	uint64_t mark; /* the caller's */
};

struct journal {
	const char *path;
	bool (*valid)(const char *text);

	struct journal_line *first, *last;
	size_t count;

	void *tree;
	size_t live; /* octets that a fresh file would take */
	int fd;
	size_t size; /* of what is whole in the file */
	bool torn; /* there may be more behind that */
	bool appended; /* it has more than one transaction */
	bool damaged;
	char *pending; /* changes that are not yet on disk */
	size_t pending_len, pending_room;
	bool overflowed; /* pending lacks some */
};

/*
 * Reads the file, if there is one. -EWOULDBLOCK: another process has it. After
 * any other error the lines before the damage are there, and the file is left
 * alone for as long as it stays at its path.
 */
int journal_open(struct journal *journal, struct ler_error *err);
/* What journal_open() does with the contents, which this changes. */
int journal_replay(struct journal *journal, char *data, size_t len,
		   struct ler_error *err);
void journal_close(struct journal *journal);

/* These take a key or a whole line. */
struct journal_line *journal_find(const struct journal *journal,
				  const char *key);
/* Replaces the line with this key, or else appends. NULL if out of memory. */
struct journal_line *journal_put(struct journal *journal, const char *text);
void journal_del(struct journal *journal, struct journal_line *line);
/* To just before ahead, or to the end if that is NULL. */
void journal_move(struct journal *journal, struct journal_line *line,
		  struct journal_line *ahead);

/* Makes sure, as far as can be, that a commit of this size will succeed. */
int journal_reserve(struct journal *journal, size_t size,
		    struct ler_error *err);
/* Puts the changes on disk, all or none. Failed ones go with the next commit. */
int journal_commit(struct journal *journal, struct ler_error *err);
/* Rewrites the file if most of it is obsolete. */
int journal_compact(struct journal *journal, struct ler_error *err);
/* Rewrites it as one transaction, so that even a lost end shows as damage. */
int journal_seal(struct journal *journal, struct ler_error *err);

#endif
