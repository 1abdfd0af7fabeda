/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How daemons keep files of state, whatever their format. A file is replaced by
 * writing its successor beside it and renaming that, so a crash leaves one of the
 * two whole. All these functions fail as system calls do, with -1 and errno.
 */
#ifndef LER_RUNTIME_STORE_H
#define LER_RUNTIME_STORE_H

#include <limits.h>
#include <sys/types.h>

#define STORE_PATH_SIZE (PATH_MAX + sizeof(".new"))

/* Whether a file system that has no locks will do. */
enum store_lock {
	STORE_LOCK_IF_ABLE,
	STORE_LOCK_ALWAYS,
};

/* Opens @path, and holds it against other processes: EWOULDBLOCK if one does. */
int store_open(const char *path, int flags, enum store_lock lock);

/* Where the successor of @path lies until it is committed. Returns @buf. */
char *store_staged(char buf[STORE_PATH_SIZE], const char *path);
/* Opens an empty successor, likewise held. Sync it before committing. */
int store_stage(const char *path, mode_t mode);
int store_commit(const char *path);
void store_discard(const char *path);

/* Makes a commit outlast a loss of power. */
int store_sync_directory(const char *path);
/* Makes the directory that is to hold @path, unless it exists. */
int store_make_directory(const char *path);

#endif
