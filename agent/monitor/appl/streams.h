/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the counts of ler-transact.h, which their program may scribble on. */
#ifndef LER_APPLD_STREAMS_H
#define LER_APPLD_STREAMS_H

#include <stdbool.h>

#include "agent/transact/ler-transact.h"

#define STREAMS_PATH "/memfd:" LER_STREAMS_NAME

/* Maps the file @name in @dir. NULL unless it is ready and cannot shrink. */
const struct ler_streams *streams_map(int dir, const char *name);
void streams_unmap(const struct ler_streams *streams);

/* Which channel a stream has to be of. */
struct stream_match {
	uint32_t fd;
	uint64_t inode; /* or 0 for any */
	uint64_t from, until; /* when it was opened */
};

/*
 * Copies the latest stream that matches. In the copy, the numbers that serve as
 * indexes are in range, and text is plain and ends in NUL unless it fills its
 * array.
 */
bool streams_copy(const struct ler_streams *streams,
		  const struct stream_match *match, struct ler_stream *copy);

#endif
