/* SPDX-License-Identifier: GPL-2.0 */
/* Which tunnel a destination takes: RFC 9012, sections 6 to 8. */
#ifndef LER_BGPD_CHOOSE_H
#define LER_BGPD_CHOOSE_H

#include "agent/cmd/bgpd/header.h"

struct candidate {
	const struct dest *via; /* Whose tunnel it is, if not the route's own. */
	const struct path *path;
	const struct bgp_tunnel *tunnel;
	const char *why_not; /* NULL if it is feasible, */
	const struct header *header; /* with this. */
};

typedef void candidate_fn(const struct candidate *candidate, void *arg);

/* Sets dest->wanted, if it is out of date. */
void choose(struct dest *dest);
/* Makes every choice again. */
void choose_all(void);

/* Shows @fn each tunnel that is considered for @route, and changes nothing. */
void choose_explain(const struct dest *dest, const struct route *route,
		    candidate_fn *fn, void *arg);

#endif
