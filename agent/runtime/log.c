// SPDX-License-Identifier: GPL-2.0
#include "agent/runtime/log.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* The variable is inherited, also by those whose standard error leads elsewhere. */
static bool logs_to_journal(void)
{
	const char *journal = getenv("JOURNAL_STREAM");
	struct stat stream;
	char name[48];

	if (!journal || fstat(STDERR_FILENO, &stream))
		return false;
	snprintf(name, sizeof(name), "%ju:%ju", (uintmax_t)stream.st_dev,
		 (uintmax_t)stream.st_ino);
	return !strcmp(name, journal);
}

void log_line(int priority, const char *fmt, ...)
{
	char *line, prefix[] = { '<', (char)('0' + priority), '>', '\0' };
	va_list args;

	va_start(args, fmt);
	if (vasprintf(&line, fmt, args) < 0)
		line = NULL;
	va_end(args);
	/* Names that users chose end up here. */
	for (char *c = line; c && *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	fprintf(stderr, "%s%s: %s\n", logs_to_journal() ? prefix : "",
		program_invocation_short_name, line ?: "out of memory");
	free(line);
}
