// SPDX-License-Identifier: GPL-2.0
/* The input as a frame of each kind of link, and as a datagram's payload. */
#include <assert.h>
#include <pcap/dlt.h>
#include <string.h>

#include "agent/monitor/hpr/wire.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_party(const struct hpr_party *party)
{
	assert(!*party->name || hpr_name_valid(party->name));
	assert(party->nce.len <= HPR_ID_MAX);
}

static void check_route(const struct hpr_route *route)
{
	uint8_t rscv[HPR_RSCV_MAX];
	size_t len = hpr_encode_rscv(route, rscv), at = 4;

	assert(route->count <= HPR_HOPS_MAX);
	if (!len)
		return;
	for (int i = 0; i < route->count; i++)
		at += rscv[at];
	assert(at == len && rscv[0] == len);
}

static void parse(const struct hpr_datagram *datagram)
{
	const uint8_t *end = datagram->payload + datagram->len;
	struct hpr_packet packet;

	if (hpr_parse(datagram, &packet))
		return;
	check_party(&packet.sender);
	check_party(&packet.target);
	assert(strlen(packet.topic) <= HPR_SYMBOL_MAX);
	check_route(&packet.switching.back);
	if (packet.kind != HPR_RTP)
		return;
	assert(packet.labels + packet.labels_len < packet.thdr);
	assert(packet.size - packet.data_len <= end - packet.thdr);
	assert(packet.thdr - datagram->payload + packet.size <=
	       datagram->whole_len);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const int links[] = { DLT_EN10MB, DLT_LINUX_SLL, DLT_LINUX_SLL2,
				     DLT_NULL, DLT_RAW };
	struct hpr_datagram datagram = { .payload = data,
					 .len = size,
					 .whole_len = size };

	parse(&datagram);
	for (size_t i = 0; i < sizeof(links) / sizeof(links[0]); i++) {
		if (hpr_parse_frame(links[i], data, size, &datagram))
			continue;
		assert(datagram.payload + datagram.len <= data + size);
		parse(&datagram);
	}
	return 0;
}
