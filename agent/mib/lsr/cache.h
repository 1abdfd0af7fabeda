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
struct joint {
	struct ler_xc_key key;
	struct ler_index stack;
	bool up; /* as last reported */
};

enum joint_order {
	JOINT_BY_IN,
	JOINT_BY_OUT,
	JOINT_BY_STACK,
	JOINT_ORDERS,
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

const struct sorted *cache_joints(enum joint_order order);
/* The joint behind prev, or the first, that has index as this part. */
struct joint *cache_next_joint(enum joint_order part,
			       const struct ler_index *index,
			       const struct joint *prev);

#define for_each_joint(joint, part, index) \
	for ((joint) = NULL; ((joint) = cache_next_joint(part, index, joint));)

#endif
