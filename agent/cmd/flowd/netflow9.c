// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/netflow9.h"

#include <arpa/inet.h>
#include <string.h>

#define VERSION 9
#define MS_PER_SECOND 1000

#define IPFIX_DOMAIN_AT 12
#define IPFIX_HEADER_LEN 16
#define IPFIX_TEMPLATE_SET 2
#define IPFIX_OPTIONS_SET 3
#define TEMPLATE_SET 0
#define OPTIONS_SET 1

#define SET_HEADER_LEN 4
#define SET_ALIGNMENT 4
#define OPTIONS_HEADER_LEN 6
#define FIELD_LEN 4

#define SCOPE_SYSTEM 1
#define SCOPE_INTERFACE 2

#define INPUT_SNMP 10
#define LAST_SWITCHED 21
#define FIRST_SWITCHED 22

struct header {
	uint16_t version, count;
	uint32_t uptime, seconds, sequence, source;
};

static uint16_t get16(const uint8_t *at)
{
	return at[0] << 8 | at[1];
}

static void put16(uint8_t *at, uint16_t value)
{
	at[0] = value >> 8;
	at[1] = value;
}

void netflow9_start(struct netflow9 *stream)
{
	*stream = (struct netflow9){ ler_epoch_offset() / LER_NS_PER_MS };
}

void netflow9_add_times(const struct netflow9 *stream, struct record *record,
			const struct record_delta *delta)
{
	record_add_number(record, FIRST_SWITCHED, 4,
			  (uint32_t)(delta->start_ms - stream->boot_ms));
	record_add_number(record, LAST_SWITCHED, 4,
			  (uint32_t)(delta->end_ms - stream->boot_ms));
}

/* They give lengths in place of counts, and scopes have numbers of their own. */
static void rewrite_options_templates(uint8_t *at, const uint8_t *end)
{
	while (at + OPTIONS_HEADER_LEN <= end) {
		uint16_t fields = get16(at + 2), scopes = get16(at + 4);

		put16(at + 2, scopes * FIELD_LEN);
		put16(at + 4, (fields - scopes) * FIELD_LEN);
		at += OPTIONS_HEADER_LEN;
		for (uint16_t i = 0; i < fields; i++, at += FIELD_LEN)
			if (i < scopes)
				put16(at, get16(at) == INPUT_SNMP ?
						  SCOPE_INTERFACE :
						  SCOPE_SYSTEM);
	}
}

static size_t rewrite_set(uint8_t *to, const uint8_t *set)
{
	size_t len = get16(set + 2);

	memcpy(to, set, len);
	if (get16(set) == IPFIX_TEMPLATE_SET)
		put16(to, TEMPLATE_SET);
	if (get16(set) == IPFIX_OPTIONS_SET) {
		put16(to, OPTIONS_SET);
		rewrite_options_templates(to + SET_HEADER_LEN, to + len);
	}
	while (len % SET_ALIGNMENT)
		to[len++] = 0;
	put16(to + 2, len);
	return len;
}

size_t netflow9_rewrite(struct netflow9 *stream, uint8_t *packet,
			const uint8_t *message, size_t len, uint16_t count)
{
	/* Both clocks are given for one instant, at which all flows have ended. */
	uint64_t seconds =
		(ler_now() + ler_epoch_offset()) / LER_NS_PER_SECOND + 1;
	struct header header = {
		.version = htons(VERSION),
		.count = htons(count),
		.uptime = htonl(seconds * MS_PER_SECOND - stream->boot_ms),
		.seconds = htonl(seconds),
		.sequence = htonl(stream->sequence++),
	};
	size_t done = sizeof(header);

	memcpy(&header.source, message + IPFIX_DOMAIN_AT,
	       sizeof(header.source));
	memcpy(packet, &header, sizeof(header));
	for (size_t at = IPFIX_HEADER_LEN; at < len;
	     at += get16(message + at + 2))
		done += rewrite_set(packet + done, message + at);
	return done;
}
