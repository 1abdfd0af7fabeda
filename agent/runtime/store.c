// SPDX-License-Identifier: GPL-2.0
#include "agent/runtime/store.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static int close_and_fail(int fd)
{
	int code = errno;

	close(fd);
	errno = code;
	return -1;
}

/* A file system that has no locks is no reason to do without state. */
static int hold(int fd)
{
	if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		return close_and_fail(fd);
	return fd;
}

int store_open(const char *path, int flags)
{
	return hold(open(path, flags | O_CLOEXEC, 0600));
}

char *store_staged(char buf[STORE_PATH_SIZE], const char *path)
{
	snprintf(buf, STORE_PATH_SIZE, "%s.new", path);
	return buf;
}

int store_stage(const char *path, mode_t mode)
{
	char staged[STORE_PATH_SIZE];

	return hold(open(store_staged(staged, path),
			 O_RDWR | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC,
			 mode));
}

int store_commit(const char *path)
{
	char staged[STORE_PATH_SIZE];

	return rename(store_staged(staged, path), path);
}

void store_discard(const char *path)
{
	char staged[STORE_PATH_SIZE];

	unlink(store_staged(staged, path));
}

static const char *directory_of(char buf[PATH_MAX], const char *path)
{
	snprintf(buf, PATH_MAX, "%s", path);
	return dirname(buf);
}

int store_sync_directory(const char *path)
{
	char buf[PATH_MAX];
	int fd = open(directory_of(buf, path),
		      O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0)
		return -1;
	/* Some file systems cannot sync a directory. */
	return fsync(fd) && errno != EINVAL ? close_and_fail(fd) : close(fd);
}

int store_make_directory(const char *path)
{
	char buf[PATH_MAX];

	return mkdir(directory_of(buf, path), 0700) && errno != EEXIST ? -1 : 0;
}
