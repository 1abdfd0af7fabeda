/* SPDX-License-Identifier: GPL-2.0 */
/* Just enough of an skb to parse: a linear head and one fragment behind it. */
#ifndef SHIM_LINUX_SKBUFF_H
#define SHIM_LINUX_SKBUFF_H

#include <linux/kernel.h>
#include <linux/socket.h>

#define GSO_BY_FRAGS 0xffff

enum {
	SKB_GSO_TCPV4 = 1 << 0,
	SKB_GSO_DODGY = 1 << 1,
	SKB_GSO_TCPV6 = 1 << 4,
	SKB_GSO_SCTP = 1 << 14,
	SKB_GSO_UDP = 1 << 16,
	SKB_GSO_UDP_L4 = 1 << 17,
};

struct skb_shared_info {
	u16 gso_size;
	u16 gso_segs;
	unsigned int gso_type;
};

struct sk_buff {
	const u8 *data;
	const u8 *fragment; /* the last @data_len bytes */
	unsigned int len;
	unsigned int data_len;
	bool encapsulation;
	int inner_transport_offset;
	struct {
		u16 frag_max_size;
	} cb;
	struct skb_shared_info shinfo;
};

#define skb_shinfo(skb) (&(skb)->shinfo)
#define skb_is_gso(skb) (skb_shinfo(skb)->gso_size != 0)
#define skb_headlen(skb) ((skb)->len - (skb)->data_len)
#define skb_network_offset(skb) 0
#define skb_inner_transport_offset(skb) ((skb)->inner_transport_offset)

static inline int skb_copy_bits(const struct sk_buff *skb, int offset, void *to,
				int len)
{
	int head = (int)skb_headlen(skb);
	u8 *byte = to;

	if (offset > (int)skb->len - len)
		return -EFAULT;
	for (int i = offset; i < offset + len; i++)
		*byte++ = i < head ? skb->data[i] : skb->fragment[i - head];
	return 0;
}

static inline const void *skb_header_pointer(const struct sk_buff *skb,
					     int offset, int len, void *buffer)
{
	if ((int)skb_headlen(skb) - offset >= len)
		return skb->data + offset;
	return skb_copy_bits(skb, offset, buffer, len) ? NULL : buffer;
}

#endif
