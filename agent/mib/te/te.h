/* SPDX-License-Identifier: GPL-2.0 */
/* MPLS-TE-STD-MIB, RFC 3812, for tunnels that start here and are not signalled. */
#ifndef LER_MIB_TE_H
#define LER_MIB_TE_H

#include "agent/mib/mpls/mpls.h"

enum te_group {
	TE_TUNNEL_GROUP = 1,
	TE_MANUAL_GROUP,
	TE_SIGNALED_GROUP,
	TE_SCALAR_GROUP,
	TE_INTERFACE_GROUP,
	TE_NOT_INTERFACE_GROUP,
	TE_CRLDP_GROUP,
	TE_NOTIFICATION_GROUP,
};

enum {
	TE_ADMIN_STATUS = 34,
	TE_OPER_STATUS,
};

struct tunnel {
	struct ler_tunnel_row row;
	uint8_t status;

	/* Only managers read these. They are kept in row.userdata. */
	uint8_t setup_priority, holding_priority, attributes;
	uint32_t priority, hop_list, path_in_use;
	uint32_t include_any, include_all, exclude_any;
	struct mib_oid resources;
};

extern const struct mib_module mpls_te_mib;

extern const struct mib_table te_tunnel_table, te_perf_table;
extern const struct mib_table te_hop_table, te_recorded_hop_table,
	te_computed_hop_table;
extern const struct mib_table te_resource_table, te_crldp_table;
extern const struct mib_table te_enable_scalars, te_rate_scalars;
extern const struct mib_notification *const te_notifications[];
extern const struct mib_syntax te_path_index_or_zero;

#define TE_NO_EFFECT "Stored, and has no effect."

int te_notify_start(void);

#endif
