/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Functions of this library return 0 or a count on success. On failure they
 * return a negative errno and leave a sentence for the user in a ler_error.
 */
#ifndef LER_LIB_ERROR_H
#define LER_LIB_ERROR_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define LER_PRINTF(fmt, args) __attribute__((format(printf, fmt, args)))

struct ler_error {
	bool usage; /* The input was malformed, as opposed to refused. */
	/* If it is located: the text starts with the file, and goes on at @why. */
	unsigned int line;
	unsigned short file_len, why;
	char text[1024];
};

/* Sets @err, which may be NULL, and returns @code: "return ler_fail(...);" */
LER_PRINTF(3, 4)
int ler_fail(struct ler_error *err, int code, const char *fmt, ...);

/* Puts "FILE:LINE: " before the text. Leaves the text alone if @file is NULL. */
void ler_error_locate(struct ler_error *err, const char *file,
		      unsigned long line);

/* Fails with -ENOMEM. */
static inline int ler_no_memory(struct ler_error *err)
{
	ler_fail(err, -ENOMEM, "out of memory");
	return -ENOMEM;
}

#endif
