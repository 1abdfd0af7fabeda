/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds rows by what is not their key, which the kernel cannot. A SET updates
 * the copies row by row; what other programs change has them read again.
 */
#ifndef LER_MIB_LSR_CACHE_H
#define LER_MIB_LSR_CACHE_H

#include "agent/lib/sorted.h"
#include "agent/mib/lsr/lsr.h"

enum in_order {
	IN_BY_INDEX,
	IN_BY_LABEL,
	IN_BY_INTERFACE, /* its name, and then the label */
	IN_ORDERS,
};

/* A cross-connect that has an in-segment or is nonVolatile. */
struct cached_xc {
	struct ler_xc_key key;
	struct ler_index stack;
	bool up; /* as last reported */
};

enum xc_order {
	XC_BY_IN,
	XC_BY_OUT,
	XC_BY_STACK,
	XC_ORDERS,
};

/* A bit for each ler_table_id. */
void cache_invalidate(uint32_t tables);
void cache_apply(const struct kernel_op *op);

/* These return 0 or a negative errno, and must come before the others. */
int cache_load_in_segments(void);
int cache_load(void);

const struct sorted *cache_in_segments(enum in_order order);
const struct in_segment *cache_in_segment(const struct ler_index *index);
/* The one that is active with this label, or NULL. */
const struct in_segment *cache_label_owner(uint32_t label);

const struct sorted *cache_cached_xcs(enum xc_order order);
/* The cross-connect behind prev, or the first, that has index as this part. */
struct cached_xc *cache_next_cached_xc(enum xc_order part,
				       const struct ler_index *index,
				       const struct cached_xc *prev);

#define for_each_cached_xc(cached_xc, part, index) \
	for ((cached_xc) = NULL;                   \
	     ((cached_xc) = cache_next_cached_xc(part, index, cached_xc));)

#endif
