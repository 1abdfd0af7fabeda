/* SPDX-License-Identifier: GPL-2.0 */
/* MPLS echo requests and replies (RFC 8029), and the datagrams around them. */
#ifndef LER_OAM_ECHO_H
#define LER_OAM_ECHO_H

#include <netinet/in.h>

#include "agent/lib/rows.h"

#define ECHO_PORT 3503
#define ECHO_SIZE_MAX 9000 /* of a datagram that we build or answer */
#define ECHO_ERRORED_MAX 256

enum echo_type {
	ECHO_REQUEST = 1,
	ECHO_REPLY
};
enum echo_flag {
	ECHO_VALIDATE = 1 << 0,
	ECHO_ONLY_IF_EXPIRED = 1 << 1
};
enum echo_mode {
	ECHO_NO_REPLY = 1,
	ECHO_BY_UDP,
	ECHO_BY_UDP_ALERT
};
enum echo_pad {
	ECHO_PAD_DROP = 1,
	ECHO_PAD_COPY
};

enum echo_code {
	ECHO_MALFORMED = 1,
	ECHO_NOT_UNDERSTOOD = 2,
	ECHO_EGRESS = 3,
	ECHO_NO_MAPPING = 4,
	ECHO_MISMATCH = 5,
	ECHO_SWITCHED = 8,
	ECHO_NO_LABEL = 11,
};

/* Where the next type is missing, it is the same for IPv6. */
enum echo_fec_type {
	ECHO_FEC_LDP = 1,
	ECHO_FEC_RSVP = 3,
	ECHO_FEC_BGP = 12,
	ECHO_FEC_GENERIC = 14,
	ECHO_FEC_NIL = 16,
};

/* The top of the target stack. An RSVP session stands as its endpoint. */
struct echo_fec {
	uint16_t type; /* that of IPv4; 0 if there is none */
	struct ler_ip prefix; /* empty for the nil FEC */
	uint8_t prefix_len;
};

/* The first downstream detailed mapping. */
struct echo_mapping {
	bool present;
	uint16_t mtu;
	struct ler_ip next_hop; /* empty if it is unnumbered or unknown */
	struct ler_labels labels;
};

struct echo {
	uint16_t flags;
	uint8_t type, mode, code, subcode;
	uint32_t handle, sequence;
	uint64_t sent, received; /* NTP */

	struct echo_fec fec;
	struct echo_mapping mapping;
	bool has_tos;
	uint8_t tos;
	const uint8_t *pad; /* a Pad TLV's value, or NULL for one to be dropped */
	uint16_t pad_len;
	/* Mandatory TLVs that were not understood, as far as they fit. */
	struct LER_OCTETS(ECHO_ERRORED_MAX) errored;
};

/* The addresses and ports of a datagram. */
struct echo_route {
	struct ler_ip src, dst;
	uint16_t sport;
};

/*
 * Returns 0, ECHO_MALFORMED or ECHO_NOT_UNDERSTOOD with at least the header
 * filled in, or -EBADMSG if there is none. @echo may point into @data.
 */
int echo_parse(const uint8_t *data, size_t len, struct echo *echo);
/* @data takes ECHO_SIZE_MAX octets. The padding is cut to fit. */
size_t echo_build(const struct echo *echo, uint8_t *data);

/* Finds the UDP payload of an IP packet. Returns its length, or -EBADMSG. */
int echo_unwrap(const uint8_t *packet, size_t len, struct echo_route *route,
		const uint8_t **payload);
/* A whole request, with TTL 1 and the router alert, in ECHO_SIZE_MAX octets. */
size_t echo_wrap(const struct echo *echo, const struct echo_route *route,
		 uint8_t *packet);

uint64_t echo_now(void);

union echo_sockaddr {
	struct sockaddr any;
	struct sockaddr_in in;
	struct sockaddr_in6 in6;
};

socklen_t echo_to_sockaddr(const struct ler_ip *ip, uint16_t port,
			   union echo_sockaddr *addr);
/* Returns the port. @ip is left empty for any other family. */
uint16_t echo_from_sockaddr(const struct sockaddr *addr, struct ler_ip *ip);

#endif
