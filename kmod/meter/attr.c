// SPDX-License-Identifier: GPL-2.0
/* Where each attribute lies, and how masks and values get there. */
#include <linux/unaligned.h>

#include "kmod/meter/attr.h"

#define ATTR(name, word, ...)                                 \
	{                                                     \
		LER_RTFM_##name, LER_WORD_##word, __VA_ARGS__ \
	}
#define BOTH_ENDS(name, word, ...)                                     \
	ATTR(SOURCE_##name, word, __VA_ARGS__),                        \
	{                                                              \
		LER_RTFM_DEST_##name, LER_WORD_DEST + LER_WORD_##word, \
			__VA_ARGS__                                    \
	}
#define VARIABLE(n)                                             \
	{                                                       \
		LER_RTFM_V##n, LER_WORD_VARIABLE + (n)-1, 7, 1, \
			LER_ATTR_VARIABLE, 0                    \
	}

/*
 * Both ends share their peer and transport types, as in the meter of RFC 2123.
 * Rule sets commonly save only the source's, and still expect replies to pair.
 */
const struct ler_attr ler_attrs[LER_ATTR_COUNT] = {
	{ LER_RTFM_NULL, 0, 0, 0, LER_ATTR_UNSAVED, 0 },
	BOTH_ENDS(INTERFACE, END, 0, 4, 0, LER_NEED_ARRIVAL),
	BOTH_ENDS(ADJACENT_TYPE, LINK, 6, 1, 0, LER_NEED_LINK),
	BOTH_ENDS(ADJACENT_ADDRESS, LINK, 0, 6, LER_ATTR_STRING, LER_NEED_LINK),
	ATTR(SOURCE_PEER_TYPE, TYPES, 0, 1, 0, 0),
	ATTR(DEST_PEER_TYPE, TYPES, 0, 1, 0, 0),
	BOTH_ENDS(PEER_ADDRESS, PEER, 0, 16, LER_ATTR_STRING, 0),
	ATTR(SOURCE_TRANS_TYPE, TYPES, 1, 1, 0, 0),
	ATTR(DEST_TRANS_TYPE, TYPES, 1, 1, 0, 0),
	BOTH_ENDS(TRANS_ADDRESS, END, 4, 2, 0, 0),
	BOTH_ENDS(SUBSCRIBER_ID, NAME, 0, 20, LER_ATTR_STRING, LER_NEED_NAME),
	ATTR(SESSION_ID, SESSION, 0, 10, LER_ATTR_STRING, 0),
	BOTH_ENDS(CLASS, END, 6, 1, LER_ATTR_COMPUTED, 0),
	ATTR(FLOW_CLASS, TYPES, 6, 1, LER_ATTR_COMPUTED, 0),
	BOTH_ENDS(KIND, END, 7, 1, LER_ATTR_COMPUTED, 0),
	ATTR(FLOW_KIND, TYPES, 7, 1, LER_ATTR_COMPUTED, 0),
	ATTR(MATCHING_S_TO_D, TYPES, 3, 1, LER_ATTR_UNSAVED, 0),
	VARIABLE(1),
	VARIABLE(2),
	VARIABLE(3),
	VARIABLE(4),
	VARIABLE(5),
	ATTR(DSCP, TYPES, 2, 1, 0, 0),
	ATTR(VLAN, TYPES, 4, 2, 0, LER_NEED_VLAN),
	ATTR(TOP_LABEL, EXTRA, 4, 4, 0, LER_NEED_EXTRA),
	ATTR(FTN, PATH, 0, 4, 0, LER_NEED_PATH),
	ATTR(LSP, PATH, 4, 4, 0, LER_NEED_PATH),
	ATTR(ICMP_TYPE, EXTRA, 2, 1, 0, LER_NEED_EXTRA),
	ATTR(ICMP_CODE, EXTRA, 3, 1, 0, LER_NEED_EXTRA),
	BOTH_ENDS(VRF, ROUTE, 0, 4, 0, LER_NEED_SIDE),
	BOTH_ENDS(METER_MODE, ROUTE, 5, 1, 0, LER_NEED_SIDE),
	BOTH_ENDS(PREFIX_LENGTH, ROUTE, 4, 1, 0, LER_NEED_ROUTE),
	BOTH_ENDS(NEXT_HOP, HOP, 0, 16, LER_ATTR_STRING, LER_NEED_ROUTE),
	BOTH_ENDS(TCP_FLAGS, ROUTE, 6, 2, LER_ATTR_UNSAVED, LER_NEED_TCP_FLAGS),
	ATTR(LABEL_STACK, STACK, 0, 3 * LER_STACK_SAVED, LER_ATTR_STRING,
	     LER_NEED_STACK),
};

const struct ler_attr *ler_attr_find(u32 number)
{
	for (int i = 0; i < LER_ATTR_COUNT; i++)
		if (ler_attrs[i].number == number)
			return &ler_attrs[i];
	return NULL;
}

bool ler_attr_place(const struct ler_attr *attr, const u8 *octets, int len,
		    struct ler_operand *operand)
{
	int first = attr->flags & LER_ATTR_STRING ? 0 : attr->len - len;
	u8 placed[sizeof(*operand)] = {};
	bool fits = true;

	for (int i = 0; i < len; i++) {
		if (first + i >= 0 && first + i < attr->len)
			placed[attr->offset + first + i] = octets[i];
		else if (octets[i])
			fits = false;
	}
	for (size_t i = 0; i < LER_ATTR_WORDS; i++)
		operand->word[i] = get_unaligned_be64(placed + i * sizeof(u64));
	return fits;
}

void ler_attr_extract(const struct ler_attr *attr,
		      const struct ler_operand *operand, u8 *octets)
{
	__be64 placed[LER_ATTR_WORDS];

	for (int i = 0; i < LER_ATTR_WORDS; i++)
		placed[i] = cpu_to_be64(operand->word[i]);
	memcpy(octets, (u8 *)placed + attr->offset, attr->len);
}

void ler_words_set_stack(u64 *words, const __be32 *stack, int depth)
{
	u8 octets[LER_ATTR_WORDS * sizeof(u64)] = {};

	for (size_t i = 0; i < min_t(size_t, depth, LER_STACK_SAVED); i++)
		memcpy(octets + 3 * i, &stack[i], 3);
	for (size_t i = 0; i < LER_ATTR_WORDS; i++)
		words[LER_WORD_STACK + i] =
			get_unaligned_be64(octets + i * sizeof(u64));
}
