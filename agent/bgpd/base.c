// SPDX-License-Identifier: GPL-2.0
#include "agent/bgpd/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

LER_PRINTF(1, 0) static void log_line(const char *fmt, va_list args)
{
	char *line;

	if (vasprintf(&line, fmt, args) < 0)
		line = NULL;
	fprintf(stderr, "ler-bgpd: %s\n", line ?: fmt);
	free(line);
}

void bgpd_log(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	log_line(fmt, args);
	va_end(args);
}

void bgpd_die(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	log_line(fmt, args);
	va_end(args);
	_exit(EXIT_FAILURE);
}

void *bgpd_need(void *allocated)
{
	if (!allocated)
		bgpd_die("out of memory");
	return allocated;
}

void *bgpd_alloc(size_t size)
{
	return bgpd_need(calloc(1, size));
}

uint64_t bgpd_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec / 1000000;
}
