/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's tunnels that this daemon has made: one row for each distinct
 * header, shared by all who hold it. The kernel learns of a row in
 * encaps_publish(), and forgets one that nobody holds in encaps_collect().
 */
#ifndef LER_BGPD_ENCAPS_H
#define LER_BGPD_ENCAPS_H

#include "agent/lib/encap.h"

struct encap {
	struct ler_encap_row row;
	size_t holders;
	bool in_kernel, altered; /* The kernel's row has been changed. */
	bool inherited; /* Held for an earlier daemon, until someone asks for it. */
	bool queued;
	struct encap *next_queued;
	char *refusal; /* Why the kernel would not have it. */
};

/*
 * Returns a descriptor to poll for encaps_read_events(). Until this is called,
 * rows are numbered and shared but reach no kernel.
 */
int encaps_open(void);
/* Returns whether someone else has changed the table. */
bool encaps_read_events(void);

/* Compares with the kernel, and takes over the rows of an earlier daemon. */
void encaps_reread(void);
/* Lets go of those of them that nobody has asked for. */
void encaps_disown(void);
/* Holds all that there are, as if taken over, until encaps_disown(). */
void encaps_inherit(void);

/* Finds or makes the row that has this configuration, and holds it. */
struct encap *encap_obtain(const struct ler_encap_row *wanted);
struct encap *encap_by_id(uint32_t id);
bool encap_same_config(const struct ler_encap_row *a,
		       const struct ler_encap_row *b);

/* Makes *@holder hold @encap in place of what it held. Either may be NULL. */
void encap_assign(struct encap **holder, struct encap *encap);

/* Returns false if the kernel has refused a row. */
bool encaps_publish(void);
void encaps_collect(void);
size_t encaps_count(void);

#endif
