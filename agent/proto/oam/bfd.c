// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/oam/bfd.h"

#include "agent/lib/octets.h"

#define ACH_LEN 4
#define ACH_START 0x1000
#define CHANNEL_CC 0x0022
#define CHANNEL_CV 0x0023

#define VERSION 1
#define CONTROL_LEN 24
#define AUTH_LEN_MIN 2

#define TLV_HEADER_LEN 4
#define MEP_LEN 12
/* A pseudowire's ends in its group, which for us is an empty one of type 1. */
#define EMPTY_AGI 0x0100
#define PW_MEP_LEN (MEP_LEN + 2)

int bfd_parse_control(const uint8_t *data, size_t len, struct bfd_packet *pkt)
{
	if (len < CONTROL_LEN || data[0] >> 5 != VERSION)
		return -EBADMSG;
	*pkt = (struct bfd_packet){
		.diag = data[0] & 0x1f,
		.state = data[1] >> 6,
		.flags = data[1] & 0x3f,
		.multiplier = data[2],
		.my_discr = get32(data + 4),
		.your_discr = get32(data + 8),
		.min_tx = get32(data + 12),
		.min_rx = get32(data + 16),
		.min_echo_rx = get32(data + 20),
	};
	if (data[3] < CONTROL_LEN + (pkt->flags & BFD_AUTHENTICATED ?
					     AUTH_LEN_MIN :
					     0) ||
	    data[3] > len || !pkt->multiplier || !pkt->my_discr ||
	    pkt->flags & BFD_MULTIPOINT)
		return -EBADMSG;
	return data[3];
}

static int parse_source(const uint8_t *data, size_t left, struct mep_id *id)
{
	const uint8_t *value = data + TLV_HEADER_LEN;
	uint16_t type, len;

	if (left < TLV_HEADER_LEN || get16(data + 2) > left - TLV_HEADER_LEN)
		return -EBADMSG;
	type = get16(data);
	len = get16(data + 2);
	*id = (struct mep_id){ .type = MEP_FOREIGN };
	if (type > MEP_PW)
		return 0;
	if (type == MEP_PW ? len < PW_MEP_LEN : len != MEP_LEN)
		return -EBADMSG;
	if (type == MEP_PW && value[MEP_LEN + 1])
		return 0;

	id->type = type;
	id->global = get32(value);
	id->node = get32(value + 4);
	id->number = type == MEP_LSP ? get16(value + 8) : get32(value + 8);
	id->lsp = type == MEP_LSP ? get16(value + 10) : 0;
	return 0;
}

int bfd_parse(const uint8_t *data, size_t len, struct bfd_packet *pkt)
{
	uint16_t channel;
	int used;

	if (len < ACH_LEN || data[0] != ACH_START >> 8)
		return -EBADMSG;
	channel = get16(data + 2);
	if (channel != CHANNEL_CC && channel != CHANNEL_CV)
		return -ENOMSG;
	used = bfd_parse_control(data + ACH_LEN, len - ACH_LEN, pkt);
	if (used < 0)
		return used;
	if (channel == CHANNEL_CC)
		return 0;
	pkt->verifies = true;
	return parse_source(data + ACH_LEN + used, len - ACH_LEN - used,
			    &pkt->source);
}

static uint8_t *put_source(uint8_t *at, const struct mep_id *id)
{
	at = put16(at, id->type);
	at = put16(at, id->type == MEP_PW ? PW_MEP_LEN : MEP_LEN);
	at = put32(put32(at, id->global), id->node);
	if (id->type == MEP_LSP)
		return put16(put16(at, id->number), id->lsp);
	at = put32(at, id->number);
	return id->type == MEP_PW ? put16(at, EMPTY_AGI) : at;
}

size_t bfd_build(const struct bfd_packet *pkt, uint8_t data[BFD_MESSAGE_MAX])
{
	uint8_t *at = put16(data, ACH_START);

	at = put16(at, pkt->verifies ? CHANNEL_CV : CHANNEL_CC);
	*at++ = VERSION << 5 | pkt->diag;
	*at++ = pkt->state << 6 | pkt->flags;
	*at++ = pkt->multiplier;
	*at++ = CONTROL_LEN;
	at = put32(put32(at, pkt->my_discr), pkt->your_discr);
	at = put32(put32(at, pkt->min_tx), pkt->min_rx);
	at = put32(at, pkt->min_echo_rx);
	if (pkt->verifies)
		at = put_source(at, &pkt->source);
	return at - data;
}
