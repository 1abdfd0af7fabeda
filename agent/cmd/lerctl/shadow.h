/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the rules of a list that can never match, for one earlier rule. */
#ifndef LER_LERCTL_SHADOW_H
#define LER_LERCTL_SHADOW_H

#include "agent/lib/rows.h"

#define SHADOW_FIELDS 6
#define SHADOW_NONE UINT32_MAX

/* A family's tag and then an address, so that all are on one line. */
struct shadow_address {
	uint8_t octets[17];
};

/* The packets that a rule matches: a range in each field. */
struct shadow_box {
	struct shadow_address address[2][2]; /* Source, destination; low, high. */
	uint32_t other[SHADOW_FIELDS - 2][2];
	bool has_residual; /* It matches only some of them, so it holds no box. */
};

void shadow_box_of(struct shadow_box *box, const struct ler_ftn_row *rule);

bool shadow_holds(const struct shadow_box *outer,
		  const struct shadow_box *inner);

/* Sets @both to what the boxes share. False if that is nothing. */
bool shadow_meet(struct shadow_box *both, const struct shadow_box *a,
		 const struct shadow_box *b);

/* Sets @by[i] to the first j < i whose box holds box i, or to SHADOW_NONE. */
int shadow_find(const struct shadow_box *const boxes[], size_t count,
		uint32_t by[]);

#endif
