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
	/* Those that the module can store, in the order that it searches them. */
	char (*altnames)[LER_IFNAME_LEN_MAX + 1];
	size_t altname_count;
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
const struct link *link_by_name(const char *name); /* or an alternative one */
/* The first whose number is not below ifindex. */
const struct link *link_from(uint32_t ifindex);

/* The primary name for n = 0, then the alternative ones, and then NULL. */
const char *link_nth_name(const struct link *link, size_t n);
bool link_same_names(const struct link *a, const struct link *b);

/*
 * A MIB has one row for an interface, where the module may have one for each of
 * its names. Gives the first name that has a row, or else the primary one.
 */
const char *link_name_in_use(const struct link *link,
			     bool (*has_row)(const char *name));

/* Returns false, and gives an empty name, if there is no such interface. */
bool link_name(uint32_t ifindex, char name[LER_IFNAME_LEN_MAX + 1]);

#endif
