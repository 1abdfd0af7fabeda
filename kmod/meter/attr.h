/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The attributes of RFC 2722, packed into 64-bit words so that the engine can
 * test and save several at once. Octet 0 is a word's most significant:
 *
 *              0     1     2     3     4     5     6     7
 *           +-----------------------+-----------+-----+-----+
 *   END     | interface             | port      |class|kind |  once for the
 *   PEER    | peer address, two words                       |  source, once
 *   LINK    | adjacent address                  |type |     |  for the
 *   NAME    | subscriber ID, two and a half words           |  destination
 *   ROUTE   | VRF                   |/len |mode | TCP flags |
 *   HOP     | next hop, two words                           |
 *           +-----+-----+-----+-----+-----------+-----+-----+
 *   TYPES   |peer |trans|DSCP |StoD | VLAN      |class|kind |
 *   PATH    | FTN rule              | LSP                   |  shared
 *   SESSION | session ID                                    |
 *   EXTRA   | (cont.)   |ICMP |code | top label             |
 *   STACK   | six stack entries without TTL, three words    |
 *           +-----------+-----+-----+-----------------------+
 *
 * These are plain values, and need no lock.
 */
#ifndef LER_METER_ATTR_H
#define LER_METER_ATTR_H

#include <linux/kernel.h>

#include "kmod/core/packet.h"
#include "uapi/ler.h"

enum ler_word {
	LER_WORD_END,
	LER_WORD_PEER,
	LER_WORD_LINK = LER_WORD_PEER + 2,
	LER_WORD_NAME,
	LER_WORD_ROUTE = LER_WORD_NAME + 3,
	LER_WORD_HOP,
	LER_WORD_DEST = LER_WORD_HOP + 2, /* add it to any of the above */
	LER_WORD_TYPES = 2 * LER_WORD_DEST,
	LER_WORD_PATH,
	LER_WORD_SESSION,
	LER_WORD_EXTRA,
	LER_WORD_STACK,
	LER_KEY_WORDS = LER_WORD_STACK + 3,
	/* v1 to v5, each an index into ler_attrs[]. */
	LER_WORD_VARIABLE = LER_KEY_WORDS,
	LER_WORDS = LER_WORD_VARIABLE + 5,
};

#define LER_ATTR_WORDS 3 /* of the widest attribute */
#define LER_ATTR_COUNT 48

#define LER_COMPUTED_BITS 0xffffULL /* class and kind, in END and TYPES */
#define LER_S_TO_D_BIT BIT_ULL(32)
#define LER_PREFIX_LEN_SHIFT 24
#define LER_STACK_SAVED 6 /* entries */

enum ler_attr_flags {
	LER_ATTR_STRING = 1 << 0, /* operands align at the first octet */
	LER_ATTR_COMPUTED = 1 << 1, /* a class or kind, which rules set */
	LER_ATTR_VARIABLE = 1 << 2,
	LER_ATTR_UNSAVED = 1 << 3, /* never part of a flow's key */
};

/* What is costly to find out, and so left alone unless a rule asks. */
enum ler_need {
	LER_NEED_LINK = 1 << 0,
	LER_NEED_NAME = 1 << 1,
	LER_NEED_VLAN = 1 << 2,
	LER_NEED_PATH = 1 << 3,
	LER_NEED_EXTRA = 1 << 4,
	LER_NEED_SIDE = 1 << 5, /* the VRF and the mode */
	LER_NEED_ROUTE = 1 << 6,
	LER_NEED_TCP_FLAGS = 1 << 7,
	LER_NEED_STACK = 1 << 8,
	LER_NEED_ARRIVAL = 1 << 9, /* behind the loopback device */
};

#define LER_NEEDS_ROUTE_WORD \
	(LER_NEED_SIDE | LER_NEED_ROUTE | LER_NEED_TCP_FLAGS)
/* Without these, only END and PEER differ between the ends. */
#define LER_NEEDS_OF_ENDS (LER_NEED_LINK | LER_NEED_NAME | LER_NEEDS_ROUTE_WORD)

struct ler_attr {
	u16 number;
	u8 word;
	u8 offset;
	u8 len;
	u8 flags;
	u16 need;
};

/* A mask or a value in its attribute's place, from that attribute's word on. */
struct ler_operand {
	u64 word[LER_ATTR_WORDS];
};

/* Null comes first, so that a variable of 0 stands for it. */
extern const struct ler_attr ler_attrs[LER_ATTR_COUNT];

const struct ler_attr *ler_attr_find(u32 number);

/* False if set bits of @octets lie outside the attribute, and were left out. */
bool ler_attr_place(const struct ler_attr *attr, const u8 *octets, int len,
		    struct ler_operand *operand);
/* Write the attribute's attr->len octets. */
void ler_attr_extract(const struct ler_attr *attr,
		      const struct ler_operand *operand, u8 *octets);

/* The bits that an attribute has in the word that lies @i behind its first. */
static inline u64 ler_attr_bits(const struct ler_attr *attr, int i)
{
	int end = attr->offset + attr->len - 8 * i;
	u64 bits = i ? U64_MAX : U64_MAX >> 8 * attr->offset;

	if (end <= 0)
		return 0;
	return end < 8 ? bits & ~(U64_MAX >> 8 * end) : bits;
}

/* An address as the two PEER words hold it. */
static inline void ler_words_set_peer(u64 *peer, const struct ler_addr *addr,
				      bool ipv4)
{
	peer[0] = ipv4 ? addr->lo << 32 : addr->hi;
	peer[1] = ipv4 ? 0 : addr->lo;
}

/* Fill END, PEER and TYPES, which is all that most rule sets look at. */
static __always_inline void ler_words_set(u64 *words,
					  const struct ler_packet *pkt,
					  u8 peer_type, u32 in, u32 out)
{
	bool ports = pkt->flags & LER_PACKET_PORTS;
	bool ipv4 = peer_type == LER_PEER_TYPE_IPV4;
	u64 *dest = words + LER_WORD_DEST;

	words[LER_WORD_END] = (u64)in << 32;
	dest[LER_WORD_END] = (u64)out << 32;
	if (ports) {
		words[LER_WORD_END] |= (u32)pkt->sport << 16;
		dest[LER_WORD_END] |= (u32)pkt->dport << 16;
	}
	ler_words_set_peer(words + LER_WORD_PEER, &pkt->src, ipv4);
	ler_words_set_peer(dest + LER_WORD_PEER, &pkt->dst, ipv4);
	words[LER_WORD_TYPES] = (u64)peer_type << 56 | (u64)pkt->proto << 48 |
				(u64)pkt->dscp << 40 | LER_S_TO_D_BIT;
}

static inline u8 ler_words_peer_type(const u64 *words)
{
	return words[LER_WORD_TYPES] >> 56;
}

static inline void ler_words_add_vlan(u64 *words, u16 vlan)
{
	words[LER_WORD_TYPES] |= (u32)vlan << 16;
}

static inline u64 ler_route_word(u32 vrf, enum ler_end_mode mode, u16 tcp_flags)
{
	return (u64)vrf << 32 | mode << 16 | tcp_flags;
}

/* From the top. What lies deeper than LER_STACK_SAVED is left out. */
void ler_words_set_stack(u64 *words, const __be32 *stack, int depth);

/* Its type and code, or 0. */
static __always_inline u16 ler_icmp_of(const struct ler_packet *pkt)
{
	return pkt->flags & LER_PACKET_ICMP ? pkt->sport << 8 | pkt->dport : 0;
}

static inline void ler_words_set_extra(u64 *words, u16 icmp, u32 top_label)
{
	words[LER_WORD_EXTRA] = (u64)icmp << 32 | top_label;
}

#endif
