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

static int hold(int fd, enum store_lock lock)
{
	if (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) &&
	    (lock == STORE_LOCK_ALWAYS || errno == EWOULDBLOCK))
		return close_and_fail(fd);
	return fd;
}

int store_open(const char *path, int flags, enum store_lock lock)
{
	return hold(open(path, flags | O_CLOEXEC, 0600), lock);
}

char *store_staged(char buf[STORE_PATH_SIZE], const char *path)
{
	snprintf(buf, STORE_PATH_SIZE, "%s.new", path);
	return buf;
}

int store_stage(const char *path, mode_t mode)
{
	char staged[STORE_PATH_SIZE];
	int fd = hold(open(store_staged(staged, path),
			   O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, mode),
		      STORE_LOCK_IF_ABLE);

	/* Only now, as it may have been another process's. */
	return fd >= 0 && ftruncate(fd, 0) ? close_and_fail(fd) : fd;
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
