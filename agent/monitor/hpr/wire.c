// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/hpr/wire.h"

#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "agent/lib/octets.h"

#define LLC_LEN 3
#define LLC_POLL 0x10
#define LLC_RESPONSE 0x01 /* in the source SAP */
#define NHDR_LEN 2
#define XID3_LEN 19
#define SWITCHING_VECTOR_LEN 16
#define ROUTE_HEADER_LEN 4
#define TG_OVERHEAD 7 /* of a descriptor, beside the name */
#define WORD 4
#define EBCDIC_BLANK 0x40
#define SYMBOL_CHARS "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789#$@"

enum llc_control {
	LLC_UI = 0x03,
	LLC_DM = 0x0f,
	LLC_DISC = 0x43,
	LLC_XID = 0xaf,
	LLC_TEST = 0xe3,
};

enum {
	MODE_FUNCTION = 5,
	MODE_ANR = 6,
	FUNCTION_LDLC = 1
};

/* Octets 8 and 9 of the transport header. */
enum thdr_flags {
	THDR_SETUP = 0x4000,
	THDR_END_OF_MESSAGE = 0x1000,
	THDR_WANTS_STATUS = 0x0800,
	THDR_LAST_MESSAGE = 0x0080,
	THDR_QUALIFIER_MASK = 0x0018,
	THDR_QUALIFIER = 0x0008,
	THDR_SEGMENTS = 0x0004,
};

enum segment_type {
	SEGMENT_SETUP = 0x0d,
	SEGMENT_STATUS = 0x0e,
	SEGMENT_CLIENT_BITS = 0x0f,
	SEGMENT_OWN_TCID = 0x10,
	SEGMENT_FAULT = 0x12,
	SEGMENT_SWITCHING = 0x14,
	SEGMENT_RATE = 0x22,
};

enum vector_key {
	KEY_NODE = 0x00,
	KEY_NETWORK = 0x03,
	KEY_ADDRESS = 0x05,
	KEY_NAME = 0x0e,
	KEY_NCE = 0x26,
	KEY_TOPIC = 0x28,
	KEY_RSCV = 0x2b,
	KEY_INSTANCE = 0x39,
	KEY_TG = 0x46,
	KEY_TG_ID = 0x80,
	KEY_SWITCHING = 0x83,
	KEY_RETURN_ROUTE = 0x85,
};

#define NAME_TYPE_CP 0xf4

static size_t padded(size_t len)
{
	return (len + WORD - 1) / WORD * WORD;
}

static uint64_t get64(const uint8_t *at)
{
	return (uint64_t)get32(at) << 32 | get32(at + 4);
}

static bool is_padding(const uint8_t *at, size_t len)
{
	while (len && !at[len - 1])
		len--;
	return !len;
}

bool hpr_id_set(struct hpr_id *id, const uint8_t *octets, size_t len)
{
	*id = (struct hpr_id){};
	if (!len || len > HPR_ID_MAX)
		return false;
	id->len = len;
	memcpy(id->octets, octets, len);
	return true;
}

int hpr_id_compare(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct hpr_id));
}

/* Only what a name may hold, as in code page 037. */
static const struct ebcdic_run {
	uint8_t first;
	const char *chars;
} ebcdic[] = { { 0x4b, "." },	       { 0x5b, "$" },
	       { 0x7b, "#@" },	       { 0xc1, "ABCDEFGHI" },
	       { 0xd1, "JKLMNOPQR" },  { 0xe2, "STUVWXYZ" },
	       { 0xf0, "0123456789" }, {} };

static char from_ebcdic(uint8_t code)
{
	for (const struct ebcdic_run *run = ebcdic; run->chars; run++)
		if (code >= run->first &&
		    code - run->first < strlen(run->chars))
			return run->chars[code - run->first];
	return '\0';
}

static uint8_t to_ebcdic(char letter)
{
	for (const struct ebcdic_run *run = ebcdic; run->chars; run++) {
		const char *at = strchr(run->chars, letter);

		if (at)
			return run->first + (at - run->chars);
	}
	return EBCDIC_BLANK;
}

/* Leaves text empty if the octets are no name, or do not fit. */
static void decode(char *text, size_t size, const uint8_t *at, size_t len)
{
	while (len && (at[len - 1] == EBCDIC_BLANK || !at[len - 1]))
		len--;
	memset(text, 0, size);
	for (size_t i = 0; len < size && i < len; i++) {
		text[i] = from_ebcdic(at[i]);
		if (!text[i]) {
			memset(text, 0, size);
			return;
		}
	}
}

bool hpr_name_valid(const char *name)
{
	size_t network = strspn(name, SYMBOL_CHARS), node;

	if (!network || network > HPR_SYMBOL_MAX || name[network] != '.')
		return false;
	name += network + 1;
	node = strspn(name, SYMBOL_CHARS);
	return node && node <= HPR_SYMBOL_MAX && !name[node];
}

static void decode_name(char name[HPR_NAME_SIZE], const uint8_t *at, size_t len)
{
	decode(name, HPR_NAME_SIZE, at, len);
	if (!hpr_name_valid(name))
		memset(name, 0, HPR_NAME_SIZE);
}

/* The vectors of a qualifier or a setup segment. topic may be NULL. */
static bool parse_party(const uint8_t *at, size_t len, struct hpr_party *party,
			char *topic)
{
	char network[HPR_SYMBOL_MAX + 1] = "", node[HPR_SYMBOL_MAX + 1] = "";

	for (; !is_padding(at, len); len -= padded(*at), at += padded(*at)) {
		const uint8_t *value = at + 2;
		size_t size = at[0] - 2;

		if (at[0] < 2 || padded(at[0]) > len)
			return false;
		if (at[1] == KEY_NETWORK) {
			decode(network, sizeof(network), value, size);
		} else if (at[1] == KEY_NODE) {
			decode(node, sizeof(node), value, size);
		} else if (at[1] == KEY_NCE) {
			hpr_id_set(&party->nce, value, size);
		} else if (at[1] == KEY_INSTANCE && size == HPR_INSTANCE_LEN) {
			party->has_instance = true;
			memcpy(party->instance, value, size);
		} else if (at[1] == KEY_TOPIC && topic && size) {
			size_t flags = !from_ebcdic(*value);

			decode(topic, HPR_SYMBOL_MAX + 1, value + flags,
			       size - flags);
		}
	}
	snprintf(party->name, sizeof(party->name), "%s.%s", network, node);
	if (!hpr_name_valid(party->name))
		memset(party->name, 0, sizeof(party->name));
	return true;
}

/* Returns whether the TG descriptor, of len octets, names a hop. */
static bool parse_hop(const uint8_t *tg, size_t len, struct hpr_tg *hop)
{
	for (size_t at = 2; at + 4 <= len && tg[at] >= 2; at += tg[at]) {
		const uint8_t *field = tg + at;

		if (field[1] != KEY_TG_ID || field[0] > len - at ||
		    field[3] + 4 > field[0])
			continue;
		hop->number = field[2];
		decode(hop->name, sizeof(hop->name), field + 4, field[3]);
		return *hop->name;
	}
	return false;
}

/* All the hops or none, since a part would read as a shorter route. */
static void parse_route(const uint8_t *vector, struct hpr_route *route)
{
	size_t at = ROUTE_HEADER_LEN;

	if (vector[3] > HPR_HOPS_MAX)
		return;
	for (int i = 0; i < vector[3]; i++, at += vector[at])
		if (at + 2 > vector[0] || vector[at] > vector[0] - at ||
		    vector[at + 1] != KEY_TG ||
		    !parse_hop(vector + at, vector[at], &route->hops[i]))
			return;
	route->count = vector[3];
}

size_t hpr_encode_rscv(const struct hpr_route *route,
		       uint8_t rscv[HPR_RSCV_MAX])
{
	size_t len = ROUTE_HEADER_LEN;

	for (int i = 0; i < route->count; i++) {
		const struct hpr_tg *hop = &route->hops[i];
		size_t name_len = strlen(hop->name);
		size_t size = TG_OVERHEAD + name_len;

		if (len + size > HPR_RSCV_MAX)
			return 0;
		rscv[len++] = size;
		rscv[len++] = KEY_TG;
		rscv[len++] = size - 2;
		rscv[len++] = KEY_TG_ID;
		rscv[len++] = hop->number;
		rscv[len++] = name_len;
		for (const char *letter = hop->name; *letter; letter++)
			rscv[len++] = to_ebcdic(*letter);
		rscv[len++] = 0; /* flags */
	}
	rscv[0] = len;
	rscv[1] = KEY_RSCV;
	rscv[2] = route->count;
	rscv[3] = 0; /* hops taken so far */
	return route->count ? len : 0;
}

static bool parse_switching(const uint8_t *at, size_t len,
			    struct hpr_switching *switching)
{
	if (at[1] != KEY_SWITCHING || at[0] < SWITCHING_VECTOR_LEN ||
	    at[0] > len)
		return false;
	*switching = (struct hpr_switching){
		.digest = crc32(0, at, len),
		.switch_ms = get32(at + 8),
		.alive_seconds = get32(at + 12),
	};
	len -= padded(at[0]);
	at += padded(at[0]);
	if (!len || at[1] != KEY_RETURN_ROUTE)
		return true;
	if (at[0] < ROUTE_HEADER_LEN || at[0] > len)
		return false;
	parse_route(at, &switching->back);
	return true;
}

static bool parse_segment(const uint8_t *at, size_t len,
			  struct hpr_packet *packet)
{
	static const uint8_t shortest[UINT8_MAX + 1] = {
		[SEGMENT_SETUP] = 8,
		[SEGMENT_STATUS] = 12,
		[SEGMENT_OWN_TCID] = 12,
		[SEGMENT_FAULT] = 8,
		[SEGMENT_SWITCHING] = 4 + SWITCHING_VECTOR_LEN,
	};

	if (len < shortest[at[1]])
		return false;
	switch (at[1]) {
	case SEGMENT_SETUP:
		packet->setup = true;
		return parse_party(at + 8, len - 8, &packet->target,
				   packet->topic);
	case SEGMENT_STATUS:
		packet->has_status = true;
		packet->gap = at[2] & 0x80;
		packet->received = get32(at + 8);
		return true;
	case SEGMENT_CLIENT_BITS:
		packet->client_bits = get16(at + 2);
		return true;
	case SEGMENT_OWN_TCID:
		packet->has_own_tcid = true;
		packet->own_tcid = get64(at + 4);
		return true;
	case SEGMENT_FAULT:
		packet->has_fault = true;
		packet->sense = get32(at + 4);
		return true;
	case SEGMENT_SWITCHING:
		packet->has_switching = true;
		return parse_switching(at + 4, len - 4, &packet->switching);
	case SEGMENT_RATE:
		/* Types 2 and 3: a request, alone or with a reply. */
		packet->rate_request |= at[2] >> 7;
		return true;
	default:
		return true;
	}
}

/* What follows the fixed header: a whole number of words. */
static bool parse_options(const uint8_t *at, size_t len, unsigned int flags,
			  struct hpr_packet *packet)
{
	size_t size;

	if ((flags & THDR_QUALIFIER_MASK) == THDR_QUALIFIER) {
		/* Right whether or not the length counts the first two octets. */
		size = len ? padded(at[0]) : 0;
		if (!size || size > len || at[1] != KEY_ADDRESS ||
		    !parse_party(at + 4, size - 4, &packet->sender, NULL))
			return false;
		at += size;
		len -= size;
	}
	for (; flags & THDR_SEGMENTS && !is_padding(at, len);
	     at += size, len -= size) {
		size = at[0] * WORD;
		if (!size || size > len || !parse_segment(at, size, packet))
			return false;
	}
	return true;
}

/* The missing octets are in later fragments, and may only be data. */
static enum hpr_verdict parse_thdr(const uint8_t *at, size_t len,
				   size_t missing, struct hpr_packet *packet)
{
	unsigned int flags;
	size_t header;

	if (len < HPR_THDR_LEN)
		return HPR_TRUNCATED;
	flags = get16(at + 8);
	header = get16(at + 10) * WORD;
	packet->data_len = get32(at + 12);
	if (header < HPR_THDR_LEN)
		return HPR_MALFORMED;
	if (header > len || packet->data_len > len + missing - header)
		return HPR_TRUNCATED;

	packet->kind = HPR_RTP;
	packet->thdr = at;
	packet->tcid = get64(at);
	packet->sequence = get32(at + 16);
	packet->size = header + packet->data_len;
	packet->setup = flags & THDR_SETUP;
	packet->end_of_message = flags & THDR_END_OF_MESSAGE;
	packet->wants_status = flags & THDR_WANTS_STATUS;
	packet->last_message = flags & THDR_LAST_MESSAGE;
	return parse_options(at + HPR_THDR_LEN, header - HPR_THDR_LEN, flags,
			     packet) ?
		       HPR_GOOD :
		       HPR_MALFORMED;
}

static enum hpr_verdict parse_nlp(const uint8_t *at, size_t len, size_t missing,
				  struct hpr_packet *packet)
{
	const uint8_t *end;
	size_t header;
	int mode;

	if (len < NHDR_LEN)
		return HPR_TRUNCATED;
	mode = at[0] >> 5;
	if (mode != MODE_ANR && mode != MODE_FUNCTION)
		return HPR_MALFORMED;
	end = memchr(at + NHDR_LEN, 0xff, len - NHDR_LEN);
	if (!end)
		return HPR_TRUNCATED;
	header = end - at + 2; /* A reserved octet follows. */
	if (header >= len)
		return HPR_TRUNCATED;
	if (mode == MODE_FUNCTION && at[1] >> 4 == FUNCTION_LDLC)
		return HPR_GOOD;

	packet->priority = at[0] >> 1 & 3;
	packet->labels = at + NHDR_LEN;
	packet->labels_len = mode == MODE_ANR ? end - packet->labels : 0;
	return parse_thdr(at + header, len - header, missing, packet);
}

/* Here a vector's key comes first, and its length leaves both octets out. */
static enum hpr_verdict parse_xid(const uint8_t *xid, size_t len,
				  struct hpr_packet *packet)
{
	size_t at;

	if (!len || xid[0] >> 4 != 3)
		return HPR_GOOD;
	if (len < XID3_LEN || len < xid[1])
		return HPR_TRUNCATED;
	len = xid[1];
	at = XID3_LEN - 1 + xid[XID3_LEN - 1];
	if (at < XID3_LEN || at > len)
		return HPR_MALFORMED;

	packet->kind = HPR_XID;
	packet->tg = xid[16];
	for (; at < len; at += 2 + xid[at + 1]) {
		if (at + 2 > len || xid[at + 1] > len - at - 2)
			return HPR_MALFORMED;
		if (xid[at] == KEY_NAME && xid[at + 1] &&
		    xid[at + 2] == NAME_TYPE_CP)
			decode_name(packet->sender.name, xid + at + 3,
				    xid[at + 1] - 1);
	}
	return HPR_GOOD;
}

/* Nodes choose their own SAPs, so those tell nothing. */
enum hpr_verdict hpr_parse(const struct hpr_datagram *datagram,
			   struct hpr_packet *packet)
{
	const uint8_t *llc = datagram->payload;
	size_t len = datagram->len;

	*packet = (struct hpr_packet){ .kind = HPR_LINK_CONTROL };
	if (len < LLC_LEN)
		return HPR_TRUNCATED;
	switch (llc[2] & ~LLC_POLL) {
	case LLC_UI:
		return parse_nlp(llc + LLC_LEN, len - LLC_LEN,
				 datagram->whole_len - len, packet);
	case LLC_XID:
		return parse_xid(llc + LLC_LEN, len - LLC_LEN, packet);
	case LLC_TEST:
		packet->kind = llc[1] & LLC_RESPONSE ? HPR_TEST_REPLY :
						       HPR_TEST;
		return HPR_GOOD;
	case LLC_DISC:
	case LLC_DM:
		packet->kind = HPR_LINK_DOWN;
		return HPR_GOOD;
	default:
		return HPR_MALFORMED;
	}
}
