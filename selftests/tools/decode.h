/* SPDX-License-Identifier: GPL-2.0 */
/* A frame as a list of named fields. See README.rst. */
#ifndef LER_TOOLS_DECODE_H
#define LER_TOOLS_DECODE_H

#include "selftests/tools/util.h"

#define FIELDS_MAX 64

struct fields {
	unsigned int len;
	struct field {
		const char *prefix, *name;
		char value[200];
	} field[FIELDS_MAX];
	bool chatter; /* ARP, neighbour discovery, group membership, markers */
	bool csum_pending; /* in: the checksum is left to a device */
	size_t ip_len;
};

void fields_add(struct fields *fields, const char *name, const char *fmt, ...)
	__attribute__((format(printf, 3, 4)));
/* Returns "-" for a field that the frame lacks. */
const char *fields_get(const struct fields *fields, const char *name);

/* Adds the fields of what follows a link header of the given ethertype. */
void decode(struct fields *fields, unsigned int ethertype, const uint8_t *data,
	    size_t len);

#endif
