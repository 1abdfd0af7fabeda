/* SPDX-License-Identifier: GPL-2.0 */
/* The description of a packet, or of a series of them. See README.rst. */
#ifndef LER_TOOLS_RECIPE_H
#define LER_TOOLS_RECIPE_H

#include "selftests/tools/link.h"

#define LIST_MAX 64
#define BYTES_MAX 2048

/* Packet i of a series has the value first + i % (span + 1). */
struct range {
	uint32_t first, span;
};

struct address {
	unsigned int len;
	uint8_t first[16];
	uint32_t span;
};

struct list {
	unsigned int len;
	uint32_t item[LIST_MAX];
};

struct bytes {
	unsigned int len;
	uint8_t *data;
};

struct recipe {
	struct bytes smac, dmac, raw;
	struct list vlans;
	struct list labels; /* whole entries, but for the bottom bit */

	struct address src, dst;
	struct range proto, size, ttl, dscp, ecn, id, flowlabel;
	struct bytes options;
	struct list extensions;
	uint32_t df;

	struct range sport, dport, seq, ack, type, code, tag;
	uint32_t tcp_flags, badsum;
	struct bytes data;

	uint32_t frag, cut, trunc;
	struct list order;
	uint32_t gso, partial, linear;

	uint32_t count;
	uint64_t longest; /* of the ranges */
};

void recipe_init(struct recipe *recipe);
/* Adds the words of @text, which it destroys. Exits on a bad one. */
void recipe_parse(struct recipe *recipe, char *text);

typedef void frame_fn(const struct virtio_net_hdr *offload,
		      const uint8_t *frame, size_t len);
/* Builds packet @index of the series and calls @emit for each of its frames. */
void recipe_build(const struct recipe *recipe, uint32_t index,
		  const struct link *link, frame_fn *emit);

#endif
