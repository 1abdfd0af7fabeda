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
	TE_RECORDED_LIST = 22,
	TE_COMPUTED_LIST,
	TE_ADMIN_STATUS = 34,
	TE_OPER_STATUS,
};

enum te_hop_type {
	TE_STRICT = 1,
	TE_LOOSE,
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
extern const struct mib_syntax te_path_index, te_path_index_or_zero;
extern const struct mib_syntax te_hop_address_type, te_hop_address,
	te_hop_as_number, te_hop_unnumbered, te_prefix_length;

#define TE_HOP_TYPE MIB_ENUM("strict(1), loose(2)")
#define TE_ANY_IPV4 "'00000000'h"
#define TE_NO_EFFECT "Stored, and has no effect."

/* get for TE_RECORDED_LIST and TE_COMPUTED_LIST. */
bool te_get_hop_list(const void *row, const struct mib_column *column,
		     struct mib_value *value);

int te_notify_start(void);

#endif
