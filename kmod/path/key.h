/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The keys of the path tables. All are zero-padded, and compare as bytes. They are
 * values, and need no lock.
 */
#ifndef LER_KEY_H
#define LER_KEY_H

#include <linux/kernel.h>
#include <net/netlink.h>

#include "uapi/ler.h"

#define LER_NAME_SIZE (LER_NAME_LEN_MAX + 1)
/* With an index in hex behind it, the name of the path of that index. */
#define LER_INDEX_NAME_PREFIX "xc-"

/* An MplsIndexType. "None" is all zeroes here, and one zero octet outside. */
struct ler_index {
	u8 len;
	u8 bytes[LER_INDEX_LEN_MAX];
};

struct ler_xc_key {
	struct ler_index index;
	struct ler_index in;
	struct ler_index out;
};

struct ler_tunnel_key {
	__be32 id;
	__be32 instance;
	__be32 ingress;
	__be32 egress;
};

static inline void ler_index_get(const struct nlattr *attr,
				 struct ler_index *index)
{
	memset(index, 0, sizeof(*index));
	if (attr)
		index->len = nla_memcpy(index->bytes, attr, LER_INDEX_LEN_MAX);
	if (index->len == 1 && !index->bytes[0])
		index->len = 0;
}

static inline int ler_index_put(struct sk_buff *skb, int type,
				const struct ler_index *index)
{
	return nla_put(skb, type, index->len ?: 1, index->bytes);
}

static inline bool ler_index_equal(const struct ler_index *a,
				   const struct ler_index *b)
{
	return !memcmp(a, b, sizeof(*a));
}

static inline void ler_index_from_number(struct ler_index *index, u32 number)
{
	__be32 bytes = htonl(number);

	*index = (struct ler_index){ .len = sizeof(bytes) };
	memcpy(index->bytes, &bytes, sizeof(bytes));
}

/* Its last four octets. */
static inline u32 ler_index_to_number(const struct ler_index *index)
{
	u32 number = 0;

	for (int i = 0; i < index->len; i++)
		number = number << 8 | index->bytes[i];
	return number;
}

/* @text takes @prefix and the index in hex, and is LER_NAME_SIZE long. */
static inline char *ler_index_format(const struct ler_index *index,
				     const char *prefix, char *text)
{
	memset(text, 0, LER_NAME_SIZE);
	snprintf(text, LER_NAME_SIZE, "%s%*phN", prefix, index->len,
		 index->bytes);
	return text;
}

#endif
