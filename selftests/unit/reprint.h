/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a file through lerctl's parsers and printers, with no kernel. */
#ifndef LER_SELFTESTS_REPRINT_H
#define LER_SELFTESTS_REPRINT_H

#include "agent/cmd/lerctl/lerctl.h"

struct reprint {
	char *text; /* The rows that the file adds, as "save" prints them. */
	char *wire; /* The same, as they would be sent. */
	size_t text_len, wire_len;
	struct ler_error err;
};

/* The file is called "f". Rules without a number and places are left out. */
int reprint(struct reprint *result, const void *file, size_t len, bool json);
void reprint_free(struct reprint *result);

#endif
