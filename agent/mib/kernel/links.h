/* SPDX-License-Identifier: GPL-2.0 */
/* The network interfaces: MIBs number them, and the module names them. */
#ifndef LER_MIB_LINKS_H
#define LER_MIB_LINKS_H

#include "agent/lib/rows.h"

struct link {
	uint32_t ifindex;
	char name[LER_IFNAME_LEN_MAX + 1]; /* empty before it came or once gone */
	bool up; /* with a carrier */
	bool mpls_input;
};

struct link_listener {
	void (*changed)(const struct link *before, const struct link *now);

	struct link_listener *next;
};

/* Before any of the others. Logs why if it fails. */
int links_start(void);
void links_listen(struct link_listener *listener);

/* These return NULL if there is none. A link lasts until the loop next waits. */
const struct link *link_by_index(uint32_t ifindex);
const struct link *link_by_name(const char *name);
/* The first whose number is not below ifindex. */
const struct link *link_from(uint32_t ifindex);

/* Returns false, and gives an empty name, if there is no such interface. */
bool link_name(uint32_t ifindex, char name[LER_IFNAME_LEN_MAX + 1]);

#endif
