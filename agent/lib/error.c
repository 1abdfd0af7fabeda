// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

int ler_fail(struct ler_error *err, int code, const char *fmt, ...)
{
	char text[sizeof(err->text)];
	va_list args;

	if (!err)
		return code;
	/* By way of a copy, so that the old text can be part of the new. */
	va_start(args, fmt);
	vsnprintf(text, sizeof(text), fmt, args);
	va_end(args);
	memcpy(err->text, text, strlen(text) + 1);
	err->usage = false;
	err->line = err->why = 0;
	return code;
}

void ler_error_locate(struct ler_error *err, const char *file,
		      unsigned long line)
{
	size_t why;
	bool usage;

	if (!err)
		return;
	err->line = err->why = 0;
	if (!file)
		return;
	usage = err->usage;
	ler_fail(err, 0, "%s:%lu: %s", file, line, err->text);
	err->usage = usage;
	why = snprintf(NULL, 0, "%s:%lu: ", file, line);
	if (why < sizeof(err->text)) {
		err->line = line;
		err->file_len = strlen(file);
		err->why = why;
	}
}
