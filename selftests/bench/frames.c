// SPDX-License-Identifier: GPL-2.0
#include "selftests/bench/frames.h"

#include <err.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

struct frame *frames_read(const char *path, size_t *count)
{
	int fd = open(path, O_RDONLY);
	struct frame *frames;
	struct stat file;

	if (fd < 0 || fstat(fd, &file))
		err(1, "%s", path);
	*count = file.st_size / sizeof(*frames);
	frames = mmap(NULL, file.st_size, PROT_READ | PROT_WRITE,
		      MAP_PRIVATE | MAP_POPULATE, fd, 0);
	if (frames == MAP_FAILED || !*count)
		errx(1, "%s holds no frames", path);
	close(fd);
	return frames;
}
