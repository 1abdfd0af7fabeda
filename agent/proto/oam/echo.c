// SPDX-License-Identifier: GPL-2.0
/* The messages themselves. datagram.c has what is around them. */
#include "agent/proto/oam/echo.h"

#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "agent/lib/octets.h"

#define VERSION 1
#define HEADER_LEN 32
#define TLV_HEADER_LEN 4
#define WRAPPING_MAX 56 /* IPv6, its router alert and UDP */
#define NTP_EPOCH 2208988800U
#define ALL_ROUTERS 0xe0000002

enum tlv_type {
	TLV_FEC_STACK = 1,
	TLV_PAD = 3,
	TLV_VENDOR = 5,
	TLV_ERRORED = 9,
	TLV_TOS = 10,
	TLV_MAPPING = 20,
	TLV_FIRST_OPTIONAL = 32768,
};

enum address_type {
	IPV4_NUMBERED = 1,
	IPV4_UNNUMBERED,
	IPV6_NUMBERED,
	IPV6_UNNUMBERED,
};

#define SUB_TLV_LABELS 2

struct span {
	const uint8_t *at;
	size_t len;
};

/* Takes a TLV off @from. False, leaving that, if no whole one is there. */
static bool next_tlv(struct span *from, uint16_t *type, struct span *value)
{
	size_t used;

	if (from->len < TLV_HEADER_LEN ||
	    get16(from->at + 2) > from->len - TLV_HEADER_LEN)
		return false;
	*type = get16(from->at);
	*value =
		(struct span){ from->at + TLV_HEADER_LEN, get16(from->at + 2) };
	used = MIN(TLV_HEADER_LEN + roundup(value->len, 4), from->len);
	from->at += used;
	from->len -= used;
	return true;
}

static void take_ip(struct ler_ip *ip, const uint8_t *at, size_t len)
{
	ip->len = len;
	memcpy(ip->octets, at, len);
}

static int parse_fec(struct span stack, struct echo_fec *fec)
{
	struct span value;
	uint16_t type;
	size_t len;

	if (!next_tlv(&stack, &type, &value))
		return ECHO_MALFORMED;
	switch (type) {
	case ECHO_FEC_NIL:
		fec->type = type;
		return value.len == 4 ? 0 : ECHO_MALFORMED;
	case ECHO_FEC_LDP:
	case ECHO_FEC_RSVP:
	case ECHO_FEC_BGP:
	case ECHO_FEC_GENERIC:
		fec->type = type;
		len = 4;
		break;
	case ECHO_FEC_LDP + 1:
	case ECHO_FEC_RSVP + 1:
	case ECHO_FEC_BGP + 1:
	case ECHO_FEC_GENERIC + 1:
		fec->type = type - 1;
		len = 16;
		break;
	default:
		return ECHO_NOT_UNDERSTOOD;
	}

	if (value.len != (fec->type == ECHO_FEC_RSVP ? 3 * len + 8 : len + 1))
		return ECHO_MALFORMED;
	take_ip(&fec->prefix, value.at, len);
	fec->prefix_len = fec->type == ECHO_FEC_RSVP ? 8 * len : value.at[len];
	return fec->prefix_len <= 8 * len ? 0 : ECHO_MALFORMED;
}

static int parse_mapping(struct span value, struct echo_mapping *mapping)
{
	uint8_t kind = value.len > 2 ? value.at[2] : 0;
	bool numbered = kind == IPV4_NUMBERED || kind == IPV6_NUMBERED;
	size_t len = kind < IPV6_NUMBERED ? 4 : 16;
	size_t fixed = 4 + len + (numbered ? len : 4) + 4;
	struct ler_labels *labels = &mapping->labels;
	struct span subs, sub;
	uint16_t type;

	if (!kind || kind > IPV6_UNNUMBERED || value.len < fixed ||
	    get16(value.at + fixed - 2) > value.len - fixed)
		return ECHO_MALFORMED;
	mapping->present = true;
	mapping->mtu = get16(value.at);
	if (numbered)
		take_ip(&mapping->next_hop, value.at + 4 + len, len);

	subs = (struct span){ value.at + fixed, get16(value.at + fixed - 2) };
	while (next_tlv(&subs, &type, &sub))
		for (size_t i = 0; type == SUB_TLV_LABELS && i + 4 <= sub.len &&
				   labels->count < LER_STACK_DEPTH_MAX;
		     i += 4)
			labels->label[labels->count++] = get32(sub.at + i) >>
							 12;
	return subs.len ? ECHO_MALFORMED : 0;
}

static int parse_tlv(uint16_t type, struct span value, struct echo *echo)
{
	switch (type) {
	case TLV_FEC_STACK:
		return echo->fec.type ? 0 : parse_fec(value, &echo->fec);
	case TLV_MAPPING:
		return echo->mapping.present ?
			       0 :
			       parse_mapping(value, &echo->mapping);
	case TLV_PAD:
		echo->pad = value.at;
		echo->pad_len = value.len;
		return value.len ? 0 : ECHO_MALFORMED;
	case TLV_TOS:
		if (value.len != 4)
			return ECHO_MALFORMED;
		echo->has_tos = true;
		echo->tos = value.at[0];
		return 0;
	case TLV_VENDOR:
		return 0;
	default:
		if (type >= TLV_FIRST_OPTIONAL || echo->type == ECHO_REPLY)
			return 0;
		return ECHO_NOT_UNDERSTOOD;
	}
}

static void note_errored(struct echo *echo, struct span value)
{
	size_t len = TLV_HEADER_LEN + value.len;

	if (echo->errored.len + roundup(len, 4) > ECHO_ERRORED_MAX)
		return;
	memcpy(echo->errored.octets + echo->errored.len,
	       value.at - TLV_HEADER_LEN, len);
	echo->errored.len += roundup(len, 4);
}

static uint64_t get64(const uint8_t *at)
{
	return (uint64_t)get32(at) << 32 | get32(at + 4);
}

int echo_parse(const uint8_t *data, size_t len, struct echo *echo)
{
	struct span rest, value;
	int verdict = 0, ret;
	uint16_t type;

	if (len < HEADER_LEN || get16(data) != VERSION)
		return -EBADMSG;
	*echo = (struct echo){
		.flags = get16(data + 2),
		.type = data[4],
		.mode = data[5],
		.code = data[6],
		.subcode = data[7],
		.handle = get32(data + 8),
		.sequence = get32(data + 12),
		.sent = get64(data + 16),
		.received = get64(data + 24),
	};

	rest = (struct span){ data + HEADER_LEN, len - HEADER_LEN };
	while (next_tlv(&rest, &type, &value)) {
		ret = parse_tlv(type, value, echo);
		if (ret == ECHO_MALFORMED)
			return ret;
		if (ret) {
			note_errored(echo, value);
			verdict = ret;
		}
	}
	if (rest.len ||
	    (echo->type == ECHO_REQUEST && !echo->fec.type && !verdict))
		return ECHO_MALFORMED;
	return verdict;
}

static uint8_t *open_tlv(uint8_t *at, uint16_t type)
{
	return put16(put16(at, type), 0);
}

static uint8_t *close_tlv(uint8_t *value, uint8_t *end)
{
	put16(value - 2, end - value);
	while ((end - value) % 4)
		*end++ = 0;
	return end;
}

static uint8_t *put_ip(uint8_t *at, const struct ler_ip *ip)
{
	return mempcpy(at, ip->octets, ip->len);
}

/* Any but an RSVP session, of which too little is kept. */
static uint8_t *put_fec(uint8_t *at, const struct echo_fec *fec)
{
	uint8_t *stack = open_tlv(at, TLV_FEC_STACK);
	uint8_t *value = open_tlv(stack, fec->type + (fec->prefix.len == 16));

	if (fec->type == ECHO_FEC_NIL) {
		at = put32(value, 0);
	} else {
		at = put_ip(value, &fec->prefix);
		*at++ = fec->prefix_len;
	}
	return close_tlv(stack, close_tlv(value, at));
}

static uint8_t *put_mapping(uint8_t *at, const struct echo_mapping *mapping)
{
	const struct ler_labels *labels = &mapping->labels;
	const struct ler_ip *hop = &mapping->next_hop;
	uint8_t *value = open_tlv(at, TLV_MAPPING), *subs, *sub;

	at = put16(value, mapping->mtu);
	*at++ = !hop->len     ? IPV4_UNNUMBERED :
		hop->len == 4 ? IPV4_NUMBERED :
				IPV6_NUMBERED;
	*at++ = 0;
	/* All routers: do not check this mapping, but do return yours. */
	at = hop->len ? put_ip(put_ip(at, hop), hop) :
			put32(put32(at, ALL_ROUTERS), 0);
	at = subs = put32(at, 0);
	if (labels->count) {
		at = sub = open_tlv(at, SUB_TLV_LABELS);
		for (uint32_t i = 0; i < labels->count; i++)
			at = put32(at, labels->label[i] << 12 |
					       (i + 1 == labels->count) << 8);
		at = close_tlv(sub, at);
	}
	return close_tlv(value, close_tlv(subs, at));
}

static uint8_t *put_pad(uint8_t *at, const struct echo *echo, size_t room)
{
	size_t len = MIN(echo->pad_len, room - TLV_HEADER_LEN);
	uint8_t *value = open_tlv(at, TLV_PAD);

	if (echo->pad) {
		memcpy(value, echo->pad, len);
	} else {
		memset(value, 0, len);
		*value = ECHO_PAD_DROP;
	}
	return close_tlv(value, value + len);
}

size_t echo_build(const struct echo *echo, uint8_t *data)
{
	uint8_t *at = put16(put16(data, VERSION), echo->flags), *value;

	*at++ = echo->type;
	*at++ = echo->mode;
	*at++ = echo->code;
	*at++ = echo->subcode;
	at = put32(put32(at, echo->handle), echo->sequence);
	at = put32(put32(at, echo->sent >> 32), echo->sent);
	at = put32(put32(at, echo->received >> 32), echo->received);

	if (echo->fec.type)
		at = put_fec(at, &echo->fec);
	if (echo->mapping.present)
		at = put_mapping(at, &echo->mapping);
	if (echo->errored.len) {
		value = open_tlv(at, TLV_ERRORED);
		at = close_tlv(value, mempcpy(value, echo->errored.octets,
					      echo->errored.len));
	}
	if (echo->pad_len)
		at = put_pad(at, echo,
			     ECHO_SIZE_MAX - WRAPPING_MAX - (at - data));
	return at - data;
}

uint64_t echo_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return (uint64_t)(now.tv_sec + NTP_EPOCH) << 32 |
	       ((uint64_t)now.tv_nsec << 32) / 1000000000;
}
