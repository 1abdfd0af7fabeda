// SPDX-License-Identifier: GPL-2.0
/* Any bytes parse safely, and alike wherever the skb's linear part ends. */
#include <stdlib.h>

#include "kmod/core/parse.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* What the input has before the frame. */
struct setting {
	struct skb_shared_info shinfo;
	u16 frag_max_size;
	u8 offset;
	u8 head;
	u8 inner_transport_offset;
	u8 ipv6;
};

static bool parse(const struct setting *setting, const u8 *frame, size_t size,
		  size_t head, struct ler_packet *pkt)
{
	/* A block of its own, so that reading past the head is caught. */
	u8 *linear = malloc(head ?: 1);
	struct sk_buff skb = {
		.data = linear,
		.fragment = frame + head,
		.len = size,
		.data_len = size - head,
		.encapsulation = setting->inner_transport_offset,
		.inner_transport_offset = setting->inner_transport_offset,
		.cb.frag_max_size = setting->frag_max_size,
		.shinfo = setting->shinfo,
	};
	bool parsed;

	if (!linear)
		abort();
	memcpy(linear, frame, head);
	parsed = setting->ipv6 & 1 ?
			 ler_packet_parse6(&skb, setting->offset % 32, pkt) :
			 ler_packet_parse4(&skb, setting->offset % 32, pkt);
	if (parsed)
		ler_packet_count_fragments(&skb, pkt);
	if (parsed && !(setting->offset % 32))
		ler_packet_parse_details(&skb, pkt);
	else
		pkt->details = (struct ler_packet_details){};
	free(linear);
	return parsed;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct ler_packet whole, split;
	struct setting setting;
	bool parsed;

	if (size < sizeof(setting))
		return 0;
	memcpy(&setting, data, sizeof(setting));
	data += sizeof(setting);
	size -= sizeof(setting);

	/* Filled differently, so that a field left unset shows. */
	memset(&whole, 0, sizeof(whole));
	memset(&split, 0xff, sizeof(split));
	parsed = parse(&setting, data, size, size, &whole);
	if (parse(&setting, data, size, setting.head % (size + 1), &split) !=
	    parsed)
		abort();
	if (parsed &&
	    (memcmp(&whole, &split, offsetof(struct ler_packet, mark)) != 0 ||
	     memcmp(&whole.details, &split.details, sizeof(whole.details)) !=
		     0 ||
	     !whole.packets || whole.dscp > 63))
		abort();
	return 0;
}
