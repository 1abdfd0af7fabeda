// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "agent/snmp/engine.h"

int mib_ids_compare(const uint32_t *a, size_t a_len, const uint32_t *b,
		    size_t b_len)
{
	for (size_t i = 0; i < a_len && i < b_len; i++)
		if (a[i] != b[i])
			return a[i] < b[i] ? -1 : 1;
	return (a_len > b_len) - (a_len < b_len);
}

int mib_oid_compare(const struct mib_oid *a, const struct mib_oid *b)
{
	return mib_ids_compare(a->id, a->len, b->id, b->len);
}

/* What does not fit is cut off. */
void mib_oid_append(struct mib_oid *oid, const uint32_t *ids, size_t len)
{
	if (len > MIB_OID_MAX - oid->len)
		len = MIB_OID_MAX - oid->len;
	memcpy(&oid->id[oid->len], ids, len * sizeof(*ids));
	oid->len += len;
}

void mib_oid_set(struct mib_oid *oid, const uint32_t *ids, size_t len)
{
	oid->len = 0;
	mib_oid_append(oid, ids, len);
}

bool mib_oid_has_prefix(const struct mib_oid *oid, const struct mib_oid *prefix)
{
	return oid->len >= prefix->len &&
	       !memcmp(oid->id, prefix->id, prefix->len * sizeof(*oid->id));
}

bool mib_oid_parse(struct mib_oid *oid, const char *dotted)
{
	oid->len = 0;
	while (oid->len < MIB_OID_MAX && isdigit((unsigned char)*dotted)) {
		char *end;

		oid->id[oid->len++] = strtoul(dotted, &end, 10);
		if (*end != '.')
			return !*end;
		dotted = end + 1;
	}
	return false;
}
