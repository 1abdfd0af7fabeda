/* SPDX-License-Identifier: GPL-2.0 */
/* Interfaces that have the fast path. */
#ifndef LER_LIB_FASTPATH_H
#define LER_LIB_FASTPATH_H

#include "agent/lib/rows.h"

#define LER_FASTPATH_LACKING \
	"this module has no fast path, which takes Linux 6.9 or later with BTF, and pahole when the module is built"

struct ler_fastpath_row {
	char name[LER_IFNAME_LEN_MAX + 1];
	bool bypass_firewall;

	uint8_t mode, obstacle;
	uint32_t ifindex;
	uint64_t sent, dropped, errors;
	uint64_t passed[LER_PASS_TC + 1]; /* By enum ler_pass. */
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

extern const struct ler_row_type ler_fastpath_type;

/* Whether a module is loaded that can offer its function to BPF. */
bool ler_fastpath_is_offered(void);

#endif
