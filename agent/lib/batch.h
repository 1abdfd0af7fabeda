/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A batch collects changes in memory and commits them as one transaction. It
 * belongs to no client, so the kernel can be read while it is being filled, and
 * it can be committed more than once: to check, and then in earnest.
 */
#ifndef LER_LIB_BATCH_H
#define LER_LIB_BATCH_H

#include "agent/lib/client.h"

/* Zero it to start. */
struct ler_batch {
	size_t count;

	char *msgs;
	size_t last, size; /* Where the last message starts; bytes allocated. */
	uintptr_t *tags;
	size_t tags_size;
};

struct ler_commit {
	bool check; /* Validate and change nothing. */
	bool guarded; /* Fail with -ESTALE unless @generation is current. */
	uint64_t generation; /* On success, set to the new one. */
	/*
	 * A daemon gives the name that it serves its view by (view.h). The rows
	 * that it adds are then safe from "lerctl apply" while it runs.
	 */
	const char *origin;

	uint32_t ftn; /* Set to the last rule number that the kernel chose. */
	bool change_failed; /* Set if one change is at fault, */
	uintptr_t tag; /* with its tag. */
};

/*
 * Appends a change, to be filled before the next one is started. @tag is the
 * caller's: a line number, a pointer to a varbind. NULL if out of memory.
 */
struct nlmsghdr *ler_batch_msg(struct ler_batch *batch, uint8_t cmd,
			       uintptr_t tag);

/* The change that was started last. */
struct nlmsghdr *ler_batch_last(const struct ler_batch *batch);

/* The change after @nlh, or the first if that is NULL. NULL after the last. */
const struct nlmsghdr *ler_batch_next(const struct ler_batch *batch,
				      const struct nlmsghdr *nlh);

/* An empty batch succeeds and sends nothing. @commit may be NULL. */
int ler_batch_commit(struct ler_batch *batch, struct ler_client *client,
		     struct ler_commit *commit, struct ler_error *err);

/* Frees the memory and leaves the batch empty and usable. */
void ler_batch_clear(struct ler_batch *batch);

#endif
