/* SPDX-License-Identifier: GPL-2.0 */
/* PW-STD-MIB (RFC 5601): the basic group, for reading. */
#ifndef LER_MIB_PW_H
#define LER_MIB_PW_H

#include "agent/mib/mpls/mpls.h"

extern const struct mib_module pw_mib;

/* RowPointers to a pseudowire, which need not exist. Parsing gives 0 for others. */
void pw_pointer(uint32_t id, struct mib_oid *oid);
uint32_t pw_parse_pointer(const struct mib_oid *oid);

#endif
