/* SPDX-License-Identifier: GPL-2.0 */
/* Maps prefixes of both families to pointers, which are never NULL. */
#ifndef LER_BGPD_TRIE_H
#define LER_BGPD_TRIE_H

#include "agent/proto/bgp/prefix.h"

#define TRIE_DEPTH_MAX 129

/* Zero it to start. */
struct trie {
	struct trie_node *root[2];
};

void *trie_get(const struct trie *trie, const struct bgp_prefix *prefix);

/* Where the value is kept. If that holds NULL, the caller must fill it. */
void **trie_obtain(struct trie *trie, const struct bgp_prefix *prefix);
void trie_remove(struct trie *trie, const struct bgp_prefix *prefix);

/* Finds the values whose prefixes cover @prefix, shortest first. */
size_t trie_covering(const struct trie *trie, const struct bgp_prefix *prefix,
		     void *found[TRIE_DEPTH_MAX]);
bool trie_has_within(const struct trie *trie, const struct bgp_prefix *prefix);

/* In the order of addresses, IPv4 first. @fn must leave the trie alone. */
void trie_walk(const struct trie *trie, void (*fn)(void *value, void *arg),
	       void *arg);

/* Empties it, and free()s the values. */
void trie_clear(struct trie *trie);

#endif
