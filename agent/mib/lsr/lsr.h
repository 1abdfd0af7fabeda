/* SPDX-License-Identifier: GPL-2.0 */
/*
 * MPLS-LSR-STD-MIB, RFC 3813. Its tables have rows of two origins.
 *
 * The module holds those that managers and lerctl make, in-segments as records.
 * It forwards only on cross-connects without an in-segment; for the others,
 * switching.c keeps routes in AF_MPLS.
 *
 * Any other route of AF_MPLS is foreign, and is shown as read-only rows. So are
 * the hops of a path that follows a route.
 */
#ifndef LER_MIB_LSR_H
#define LER_MIB_LSR_H

#include "agent/mib/lsr/routes.h"
#include "agent/mib/mpls/mpls.h"

enum lsr_group {
	LSR_INTERFACE_GROUP = 1,
	LSR_IN_SEGMENT_GROUP,
	LSR_OUT_SEGMENT_GROUP,
	LSR_XC_GROUP,
	LSR_PERF_GROUP,
	LSR_HC_IN_PERF_GROUP,
	LSR_HC_OUT_PERF_GROUP,
	LSR_LABEL_STACK_GROUP,
	LSR_NOTIFICATION_GROUP,
};

struct in_segment {
	struct ler_index index;
	char dev[LER_IFNAME_LEN_MAX + 1]; /* empty for the platform */
	uint32_t ifindex, label;
	uint8_t family, owner, status, storage;
};

struct out_segment {
	struct ler_out_segment_row row;
	bool push, followed;
	uint8_t address_type, status;
};

struct stack_label {
	struct ler_label_row row;
	uint8_t status;
};

struct xc {
	struct ler_xc_row row;
	uint8_t status;
};

extern const struct mib_module mpls_lsr_mib;

extern const struct mib_table lsr_interface_table, lsr_interface_perf_table;
extern const struct mib_table lsr_in_table, lsr_in_perf_table, lsr_in_map_table;
extern const struct mib_table lsr_out_table, lsr_out_perf_table;
extern const struct mib_table lsr_xc_table, lsr_label_table, lsr_notify_scalars;
extern const struct mib_notification lsr_xc_up, lsr_xc_down;

#define LSR_LABELS "0..1048575"
#define LSR_NO_INDEX     \
	{                \
		.len = 1 \
	}
#define LSR_NULL_POINTER(what)                                                 \
	&mib_row_pointer, MIB_WRITE, .defval = "zeroDotZero", .descr = (what), \
				     .variation = "Takes zeroDotZero."
#define LSR_LABEL_POINTER \
	LSR_NULL_POINTER("zeroDotZero: a label fits its column.")
#define LSR_TRAFFIC_POINTER \
	LSR_NULL_POINTER("zeroDotZero: nothing is reserved.")

/* indexes.c */
extern const struct mib_syntax lsr_index;

/* A column that names its row: the single octet 0 will not do. */
#define LSR_KEY(type, member) \
	&lsr_index, MIB_INDEX, MIB_LER_OCTETS(type, member), .set = lsr_set_key
int lsr_set_key(void *row, const struct mib_column *column,
		const struct mib_value *value);
int lsr_index_compare(const struct ler_index *a, const struct ler_index *b);
int lsr_xc_key_compare(const struct ler_xc_key *a, const struct ler_xc_key *b);
/* Spells "none" as the MIB does, where the kernel leaves it out. */
void lsr_index_fill(struct ler_index *index);

/* foreign.c. Hops count from 1; 0 gives the in-segment and cross-connect. */
struct ler_index foreign_index(uint32_t label, uint32_t hop);
bool foreign_is_index(const struct ler_index *index);
/* Refuses to change a row of a route or a followed path: an enum mib_error. */
int foreign_guard(const struct mib_change *change,
		  const struct ler_index *index);
uint8_t foreign_owner(const struct route *route);
/* Whether the hop pops the label and hands the packet to this router. */
bool foreign_terminates(const struct route *route, uint32_t hop);
struct ler_xc_row foreign_xc(const struct route *route, uint32_t hop);
/* The first whose rows may have this index or a later one, or NULL. */
const struct route *foreign_route_from(const struct ler_index *from);
/* Calls offer for each hop of the routes from this index on. */
void foreign_fetch(const struct ler_index *from, struct mib_window *window,
		   bool (*offer)(const struct route *route, uint32_t hop,
				 struct mib_window *window));

/* followed.c. Hops count from 1, and name an out-segment and its stack. */
typedef bool followed_fn(const struct ler_lsp_row *lsp, uint32_t hop,
			 struct mib_window *window);
struct ler_index followed_index(const struct ler_lsp_row *lsp, uint32_t hop);
/* Whether there is a path whose hops have indexes like this. */
bool followed_has_index(const struct ler_index *index);
/* These call offer for each hop, from this index of a hop or a path on. */
int followed_fetch_hops(const struct ler_index *from, struct mib_window *window,
			followed_fn *offer);
int followed_fetch_paths(const struct ler_index *from,
			 struct mib_window *window, followed_fn *offer);

/* in_segments.c */
bool in_segment_parse(const struct ler_record_row *record,
		      struct in_segment *segment);

/* in_perf.c: has the module count for as long as we are connected to it. */
void in_perf_start(void);

/* coherence.c: the rules that span rows. Returns an enum mib_error. */
int lsr_check_coherence(const struct kernel_ops *ops);

/* switching.c */
int switching_start(void);
/* The kernel's oper of a cross-connect speaks of its outgoing side alone. */
uint8_t switching_oper(const struct ler_xc_row *xc);

/* notify.c. It reports nothing until it is started. */
void lsr_notify_start(void);
void lsr_notify_xc(const struct ler_xc_key *key, bool up);

#endif
