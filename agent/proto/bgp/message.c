// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/bgp/message.h"

#include <string.h>
#include <sys/param.h>

#include "agent/proto/bgp/update.h"

#define VERSION 4
#define AS_TRANS 23456
#define OPEN_FIXED_SIZE 9
#define PLAIN_MESSAGE_MAX 4096
#define PARAMETER_CAPABILITIES 2
#define PARAMETERS_EXTENDED 255

enum capability {
	CAP_MULTIPROTOCOL = 1,
	CAP_EXTENDED_NEXT_HOP = 5,
	CAP_EXTENDED_MESSAGE = 6,
	CAP_MULTIPLE_LABELS = 8,
	CAP_GRACEFUL_RESTART = 64,
	CAP_AS4 = 65,
};

const struct ler_name bgp_message_names[] = {
	{ "open", BGP_OPEN },
	{ "update", BGP_UPDATE },
	{ "notification", BGP_NOTIFICATION },
	{ "keepalive", BGP_KEEPALIVE },
	{ "route-refresh", BGP_ROUTE_REFRESH },
	{},
};

const struct ler_name bgp_family_names[] = {
	{ "ipv4", BGP_IPV4 },
	{ "ipv6", BGP_IPV6 },
	{ "ipv4-labeled", BGP_IPV4_LABELLED },
	{ "ipv6-labeled", BGP_IPV6_LABELLED },
	{},
};

static uint16_t afi_of(enum bgp_family family)
{
	return bgp_family_is_ipv6(family) ? BGP_AFI_IPV6 : BGP_AFI_IPV4;
}

static uint8_t safi_of(enum bgp_family family)
{
	return bgp_family_is_labelled(family) ? BGP_SAFI_LABELLED :
						BGP_SAFI_UNICAST;
}

enum bgp_family bgp_family_of(uint16_t afi, uint8_t safi)
{
	enum bgp_family family = 0;

	while (family < BGP_FAMILIES &&
	       (afi != afi_of(family) || safi != safi_of(family)))
		family++;
	return family;
}

const char *bgp_error_name(uint16_t error)
{
	static const struct ler_name names[] = {
		{ "message header error", 0x0100 },
		{ "bad marker", BGP_ERR_NOT_SYNCHRONIZED },
		{ "bad message length", BGP_ERR_LENGTH },
		{ "bad message type", BGP_ERR_TYPE },
		{ "malformed OPEN", BGP_ERR_OPEN },
		{ "unsupported version", BGP_ERR_VERSION },
		{ "bad peer AS", BGP_ERR_PEER_AS },
		{ "bad BGP identifier", BGP_ERR_IDENTIFIER },
		{ "unsupported optional parameter", BGP_ERR_PARAMETER },
		{ "unacceptable hold time", BGP_ERR_HOLD_TIME },
		{ "unsupported capability", BGP_ERR_CAPABILITY },
		{ "malformed UPDATE", 0x0300 },
		{ "hold timer expired", BGP_ERR_HOLD_EXPIRED },
		{ "unexpected message", BGP_ERR_STATE },
		{ "cease", 0x0600 },
		{ "too many prefixes", BGP_ERR_PREFIX_LIMIT },
		{ "administrative shutdown", BGP_ERR_SHUTDOWN },
		{ "peer de-configured", 0x0603 },
		{ "administrative reset", 0x0604 },
		{ "connection rejected", 0x0605 },
		{ "other configuration change", BGP_ERR_RECONFIGURED },
		{},
	};

	return ler_name_of(names, error)		  ?:
		       ler_name_of(names, error & 0xff00) ?:
							    "unknown error";
}

int bgp_message_next(struct bgp_span *stream, struct bgp_tlv *message)
{
	static const struct {
		uint16_t min, max;
	} sizes[] = {
		[BGP_OPEN] = { 29, PLAIN_MESSAGE_MAX },
		[BGP_UPDATE] = { 23, BGP_MESSAGE_MAX },
		[BGP_NOTIFICATION] = { 21, BGP_MESSAGE_MAX },
		[BGP_KEEPALIVE] = { 19, 19 },
		[BGP_ROUTE_REFRESH] = { 23, BGP_MESSAGE_MAX },
	};
	struct bgp_span rest = *stream, header;
	size_t len;

	if (!bgp_take(&rest, BGP_HEADER_SIZE, &header))
		return 0;
	for (int i = 0; i < BGP_MARKER_SIZE; i++)
		if (header.at[i] != 0xff)
			return -BGP_ERR_NOT_SYNCHRONIZED;
	len = get16(header.at + BGP_MARKER_SIZE);
	message->type = header.at[BGP_HEADER_SIZE - 1];
	if (!ler_name_of(bgp_message_names, message->type))
		return -BGP_ERR_TYPE;
	if (len < sizes[message->type].min || len > sizes[message->type].max)
		return -BGP_ERR_LENGTH;
	if (!bgp_take(&rest, len - BGP_HEADER_SIZE, &message->value))
		return 0;
	*stream = rest;
	return 1;
}

static uint8_t family_bit(uint16_t afi, uint8_t safi)
{
	return LER_BIT(bgp_family_of(afi, safi)) & BGP_ALL_FAMILIES;
}

/* @seen gets a bit for each of the low codes, where the first copy counts. */
static bool parse_capability(const struct bgp_tlv *cap, struct bgp_open *open,
			     uint64_t *seen)
{
	struct bgp_span rest = cap->value, item;

	switch (cap->type) {
	case CAP_MULTIPROTOCOL:
		if (rest.len != 4)
			return false;
		open->families |= family_bit(get16(rest.at), rest.at[3]);
		*seen |= LER_BIT(CAP_MULTIPROTOCOL);
		return true;
	case CAP_MULTIPLE_LABELS:
		if (*seen & LER_BIT(CAP_MULTIPLE_LABELS))
			return true;
		*seen |= LER_BIT(CAP_MULTIPLE_LABELS);
		while (bgp_take(&rest, 4, &item))
			if (item.at[3] > 1)
				open->multiple_labels |=
					family_bit(get16(item.at), item.at[2]);
		return !rest.len;
	case CAP_AS4:
		if (rest.len != 4)
			return false;
		open->as4 = true;
		open->as = get32(rest.at);
		return true;
	default:
		return true;
	}
}

int bgp_open_parse(struct bgp_span body, struct bgp_open *open)
{
	struct bgp_span fixed, parameters;
	struct bgp_tlv parameter, cap;
	size_t len_size = 1;
	uint64_t seen = 0;

	*open = (struct bgp_open){ 0 };
	if (!bgp_take(&body, OPEN_FIXED_SIZE, &fixed))
		return BGP_ERR_OPEN;
	open->version = fixed.at[0];
	open->as = get16(fixed.at + 1);
	open->hold_time = get16(fixed.at + 3);
	open->id = get32(fixed.at + 5);
	if (open->version != VERSION)
		return BGP_ERR_VERSION;

	/* RFC 9072's form has two-octet lengths behind this mark. */
	if (body.len > 2 && body.at[0] && body.at[1] == PARAMETERS_EXTENDED) {
		bgp_take(&body, 2, &fixed);
		len_size = 2;
	}
	if (!bgp_take_counted(&body, len_size, &parameters) || body.len)
		return BGP_ERR_OPEN;
	open->parameters = parameters;
	open->len_size = len_size;
	while (bgp_take_tlv(&parameters, 1, len_size, &parameter)) {
		if (parameter.type != PARAMETER_CAPABILITIES)
			return BGP_ERR_PARAMETER;
		while (bgp_take_tlv(&parameter.value, 1, 1, &cap))
			if (!parse_capability(&cap, open, &seen))
				return BGP_ERR_OPEN;
		if (parameter.value.len)
			return BGP_ERR_OPEN;
	}
	if (parameters.len)
		return BGP_ERR_OPEN;
	if (!(seen & LER_BIT(CAP_MULTIPROTOCOL)))
		open->families = LER_BIT(BGP_IPV4);
	if (open->hold_time == 1 || open->hold_time == 2)
		return BGP_ERR_HOLD_TIME;
	return open->id ? 0 : BGP_ERR_IDENTIFIER;
}

/* Puts the header before a body that stops at @end. */
static size_t finish(uint8_t *buf, const uint8_t *end, uint8_t type)
{
	memset(buf, 0xff, BGP_MARKER_SIZE);
	*put16(buf + BGP_MARKER_SIZE, end - buf) = type;
	return end - buf;
}

static uint8_t *put_capability(uint8_t *at, enum capability code, size_t len)
{
	return put16(at, code << 8 | len);
}

/* A capability that has an entry for each of @families, unless there is none. */
static uint8_t *put_families(uint8_t *start, enum capability code,
			     uint8_t families)
{
	uint8_t *at = start + 2;

	for (enum bgp_family family = 0; family < BGP_FAMILIES; family++) {
		if (!(families & LER_BIT(family)))
			continue;
		at = put16(at, afi_of(family));
		if (code == CAP_MULTIPLE_LABELS)
			at = put16(at, safi_of(family) << 8 | BGP_LABELS_MAX);
		else
			at = put16(at, safi_of(family));
		if (code == CAP_EXTENDED_NEXT_HOP)
			at = put16(at, BGP_AFI_IPV6);
	}
	put_capability(start, code, at - start - 2);
	return families ? at : start;
}

size_t bgp_build_open(uint8_t *buf, const struct bgp_open *open)
{
	uint8_t *at = buf + BGP_HEADER_SIZE, *parameters;

	*at++ = VERSION;
	at = put16(at, open->as > UINT16_MAX ? AS_TRANS : open->as);
	parameters = put32(put16(at, open->hold_time), open->id);

	at = parameters + 3;
	for (enum bgp_family family = 0; family < BGP_FAMILIES; family++)
		at = put_families(at, CAP_MULTIPROTOCOL,
				  open->families & LER_BIT(family));
	at = put_families(at, CAP_EXTENDED_NEXT_HOP,
			  open->families & (LER_BIT(BGP_IPV4) |
					    LER_BIT(BGP_IPV4_LABELLED)));
	at = put_families(at, CAP_MULTIPLE_LABELS, open->multiple_labels);
	at = put_capability(at, CAP_EXTENDED_MESSAGE, 0);
	/* With no family in it, this only asks for End-of-RIB markers. */
	at = put16(put_capability(at, CAP_GRACEFUL_RESTART, 2), 0);
	at = put32(put_capability(at, CAP_AS4, 4), open->as);

	parameters[0] = at - parameters - 1;
	parameters[1] = PARAMETER_CAPABILITIES;
	parameters[2] = at - parameters - 3;
	return finish(buf, at, BGP_OPEN);
}

size_t bgp_build_keepalive(uint8_t *buf)
{
	return finish(buf, buf + BGP_HEADER_SIZE, BGP_KEEPALIVE);
}

size_t bgp_build_end_of_rib(uint8_t *buf, enum bgp_family family)
{
	uint8_t *at = put32(buf + BGP_HEADER_SIZE, family == BGP_IPV4 ? 0 : 6);

	if (family != BGP_IPV4) {
		*at++ = BGP_FLAG_OPTIONAL;
		*at++ = BGP_ATTR_MP_UNREACH;
		*at++ = 3;
		at = put16(at, afi_of(family));
		*at++ = safi_of(family);
	}
	return finish(buf, at, BGP_UPDATE);
}

size_t bgp_build_notification(uint8_t *buf, enum bgp_error error,
			      struct bgp_span data)
{
	uint8_t *at = put16(buf + BGP_HEADER_SIZE, error);
	size_t len = MIN(data.len, BGP_OWN_MESSAGE_MAX - (at - buf));

	if (len)
		memcpy(at, data.at, len);
	return finish(buf, at + len, BGP_NOTIFICATION);
}
