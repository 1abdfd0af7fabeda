// SPDX-License-Identifier: GPL-2.0
/* A binary trie in which a node without a value always has two children. */
#include "agent/cmd/bgpd/trie.h"

#include <stdlib.h>

#include "agent/cmd/bgpd/base.h"

struct trie_node {
	struct trie_node *child[2];
	void *value;
	struct bgp_prefix prefix;
};

static bool bit_of(const struct bgp_prefix *prefix, unsigned int bit)
{
	return prefix->octets[bit / 8] & 0x80 >> bit % 8;
}

/* Whether the way to @prefix leads through @node and goes on. */
static bool is_above(const struct trie_node *node,
		     const struct bgp_prefix *prefix)
{
	return node && node->prefix.bits < prefix->bits &&
	       bgp_prefix_covers(&node->prefix, prefix);
}

static bool is_at(const struct trie_node *node, const struct bgp_prefix *prefix)
{
	return node && node->prefix.bits == prefix->bits &&
	       bgp_prefix_covers(&node->prefix, prefix);
}

static struct trie_node **link_toward(struct trie_node *node,
				      const struct bgp_prefix *prefix)
{
	return &node->child[bit_of(prefix, node->prefix.bits)];
}

/* The node that has the place of @prefix, if any has. */
static struct trie_node *descend(const struct trie *trie,
				 const struct bgp_prefix *prefix)
{
	struct trie_node *node = trie->root[prefix->size == 16];

	while (is_above(node, prefix))
		node = *link_toward(node, prefix);
	return node;
}

void *trie_get(const struct trie *trie, const struct bgp_prefix *prefix)
{
	const struct trie_node *node = descend(trie, prefix);

	return is_at(node, prefix) ? node->value : NULL;
}

bool trie_has_within(const struct trie *trie, const struct bgp_prefix *prefix)
{
	const struct trie_node *node = descend(trie, prefix);

	return node && bgp_prefix_covers(prefix, &node->prefix);
}

size_t trie_covering(const struct trie *trie, const struct bgp_prefix *prefix,
		     void *found[TRIE_DEPTH_MAX])
{
	struct trie_node *node = trie->root[prefix->size == 16];
	size_t count = 0;

	for (; is_above(node, prefix); node = *link_toward(node, prefix))
		if (node->value)
			found[count++] = node->value;
	if (is_at(node, prefix) && node->value)
		found[count++] = node->value;
	return count;
}

/* Puts a node for the first @bits of @prefix above what is at @link. */
static struct trie_node *insert(struct trie_node **link,
				const struct bgp_prefix *prefix,
				unsigned int bits)
{
	struct trie_node *node = bgpd_alloc(sizeof(*node));

	node->prefix = bgp_prefix(prefix->size, prefix->octets, bits);
	if (*link)
		*link_toward(node, &(*link)->prefix) = *link;
	*link = node;
	return node;
}

void **trie_obtain(struct trie *trie, const struct bgp_prefix *prefix)
{
	struct trie_node **link = &trie->root[prefix->size == 16];
	unsigned int common;

	while (is_above(*link, prefix))
		link = link_toward(*link, prefix);
	if (is_at(*link, prefix))
		return &(*link)->value;
	common = *link ? bgp_prefix_common(&(*link)->prefix, prefix) :
			 prefix->bits;
	if (common < prefix->bits)
		link = link_toward(insert(link, prefix, common), prefix);
	return &insert(link, prefix, prefix->bits)->value;
}

static void prune(struct trie_node **link)
{
	struct trie_node *node = *link;

	if (node->value || (node->child[0] && node->child[1]))
		return;
	*link = node->child[0] ?: node->child[1];
	free(node);
}

void trie_remove(struct trie *trie, const struct bgp_prefix *prefix)
{
	struct trie_node **link = &trie->root[prefix->size == 16];
	struct trie_node **parent = NULL;

	while (is_above(*link, prefix)) {
		parent = link;
		link = link_toward(*link, prefix);
	}
	if (!is_at(*link, prefix))
		return;
	(*link)->value = NULL;
	prune(link);
	if (parent)
		prune(parent);
}

static void walk(const struct trie_node *node,
		 void (*fn)(void *value, void *arg), void *arg)
{
	for (; node; node = node->child[1]) {
		if (node->value)
			fn(node->value, arg);
		walk(node->child[0], fn, arg);
	}
}

void trie_walk(const struct trie *trie, void (*fn)(void *value, void *arg),
	       void *arg)
{
	walk(trie->root[0], fn, arg);
	walk(trie->root[1], fn, arg);
}

static void destroy(struct trie_node *node)
{
	if (!node)
		return;
	destroy(node->child[0]);
	destroy(node->child[1]);
	free(node->value);
	free(node);
}

void trie_clear(struct trie *trie)
{
	destroy(trie->root[0]);
	destroy(trie->root[1]);
	*trie = (struct trie){ 0 };
}
