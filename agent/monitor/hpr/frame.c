// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/hpr/frame.h"

#include <net/ethernet.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <pcap/dlt.h>
#include <string.h>
#include <zlib.h>

#include "agent/lib/octets.h"

#define SHIM_LEN 4
#define IPV4_LEN 20
#define IPV6_LEN 40
#define EXTENSION_UNIT 8
#define UDP_LEN 8

static const struct link {
	int type;
	uint8_t len;
	int8_t protocol_at; /* or -1 for bare IP */
	uint8_t point_at, point_len; /* what tells of the sender or interface */
} links[] = {
	{ DLT_EN10MB, 14, 12, 6, 6 },
	{ DLT_LINUX_SLL, 16, 14, 0, 12 },
	{ DLT_LINUX_SLL2, 20, 0, 4, 7 },
	{ DLT_NULL, 4, -1 },
	{ DLT_LOOP, 4, -1 },
	{ DLT_RAW, 0, -1 },
	{ DLT_IPV4, 0, -1 },
	{ DLT_IPV6, 0, -1 },
};

/* What follows the IP headers. */
struct transport {
	const uint8_t *data;
	size_t len; /* as captured */
	bool cut; /* IP promised more */
	bool first_fragment;
};

static const struct link *find_link(int type)
{
	for (size_t i = 0; i < sizeof(links) / sizeof(links[0]); i++)
		if (links[i].type == type)
			return &links[i];
	return NULL;
}

int hpr_link_header_len(int link_type)
{
	const struct link *link = find_link(link_type);

	return link ? link->len : -1;
}

static void take_addresses(struct hpr_datagram *datagram, const uint8_t *at,
			   size_t len)
{
	datagram->src.len = datagram->dst.len = len;
	memcpy(datagram->src.octets, at, len);
	memcpy(datagram->dst.octets, at + len, len);
}

static enum hpr_verdict bound(struct transport *udp, const uint8_t *ip,
			      size_t len, size_t header, size_t total)
{
	if (header > total)
		return HPR_MALFORMED;
	if (header > len)
		return HPR_TRUNCATED;
	udp->cut = len < total;
	udp->data = ip + header;
	udp->len = (udp->cut ? len : total) - header;
	return HPR_GOOD;
}

static enum hpr_verdict parse_ipv4(const uint8_t *ip, size_t len,
				   struct hpr_datagram *datagram,
				   struct transport *udp)
{
	size_t header = (ip[0] & 0x0f) * 4;

	if (len < IPV4_LEN)
		return HPR_TRUNCATED;
	take_addresses(datagram, ip + 12, sizeof(struct in_addr));
	if (ip[9] != IPPROTO_UDP || get16(ip + 6) & IP_OFFMASK)
		return HPR_FOREIGN;
	if (header < IPV4_LEN)
		return HPR_MALFORMED;
	datagram->ip_id = get16(ip + 4);
	udp->first_fragment = get16(ip + 6) & IP_MF;
	return bound(udp, ip, len, header, get16(ip + 2));
}

static enum hpr_verdict parse_ipv6(const uint8_t *ip, size_t len,
				   struct hpr_datagram *datagram,
				   struct transport *udp)
{
	size_t at = IPV6_LEN;

	if (len < IPV6_LEN)
		return HPR_TRUNCATED;
	take_addresses(datagram, ip + 8, sizeof(struct in6_addr));
	for (uint8_t next = ip[6]; next != IPPROTO_UDP;) {
		bool fragment = next == IPPROTO_FRAGMENT;

		if (!fragment && next != IPPROTO_HOPOPTS &&
		    next != IPPROTO_ROUTING && next != IPPROTO_DSTOPTS)
			return HPR_FOREIGN;
		if (at + EXTENSION_UNIT > len)
			return HPR_TRUNCATED;
		if (fragment && get16(ip + at + 2) >> 3)
			return HPR_FOREIGN;
		if (fragment) {
			udp->first_fragment = ip[at + 3] & 1;
			datagram->ip_id = get32(ip + at + 4);
		}
		next = ip[at];
		at += EXTENSION_UNIT * (fragment ? 1 : ip[at + 1] + 1);
	}
	return bound(udp, ip, len, at, IPV6_LEN + get16(ip + 4));
}

/* Only the destination port counts: the source may be an ephemeral one. */
static enum hpr_verdict parse_udp(const struct transport *udp,
				  struct hpr_datagram *datagram)
{
	size_t whole;

	if (udp->len >= 4 && (get16(udp->data + 2) < HPR_PORT_FIRST ||
			      get16(udp->data + 2) > HPR_PORT_LAST))
		return HPR_FOREIGN;
	if (udp->cut || udp->len < UDP_LEN)
		return HPR_TRUNCATED;
	whole = get16(udp->data + 4);
	if (whole < UDP_LEN)
		return HPR_MALFORMED;
	if (whole > udp->len && !udp->first_fragment)
		return HPR_TRUNCATED;
	datagram->payload = udp->data + UDP_LEN;
	datagram->len = (whole < udp->len ? whole : udp->len) - UDP_LEN;
	datagram->whole_len = whole - UDP_LEN;
	return HPR_GOOD;
}

/* Moves *at past the tags and labels, to what should be IP. */
static enum hpr_verdict skip_shims(const uint8_t *frame, size_t len,
				   unsigned int protocol, size_t *at)
{
	for (int shims = 0; protocol != ETH_P_IP && protocol != ETH_P_IPV6;
	     shims++, *at += SHIM_LEN) {
		bool tag = protocol == ETH_P_8021Q || protocol == ETH_P_8021AD;

		if ((!tag && protocol != ETH_P_MPLS_UC) ||
		    shims == HPR_SHIMS_MAX)
			return HPR_FOREIGN;
		if (*at + SHIM_LEN > len)
			return HPR_TRUNCATED;
		if (tag)
			protocol = get16(frame + *at + 2);
		else if (frame[*at + 2] & 1)
			protocol = ETH_P_IP;
	}
	return HPR_GOOD;
}

enum hpr_verdict hpr_parse_frame(int link_type, const uint8_t *frame,
				 size_t len, struct hpr_datagram *datagram)
{
	const struct link *link = find_link(link_type);
	enum hpr_verdict verdict = HPR_GOOD;
	struct transport udp = {};
	size_t at;

	*datagram = (struct hpr_datagram){};
	if (!link)
		return HPR_FOREIGN;
	at = link->len;
	if (len <= at)
		return HPR_TRUNCATED;
	if (link->protocol_at >= 0)
		verdict = skip_shims(frame, len,
				     get16(frame + link->protocol_at), &at);
	if (verdict)
		return verdict;
	if (len <= at)
		return HPR_TRUNCATED;
	/* With the first tag, for a router whose VLANs share one address. */
	datagram->point = crc32(0, frame + link->point_at, link->point_len);
	if (at > link->len)
		datagram->point = crc32(datagram->point, frame + link->len, 2);

	if (frame[at] >> 4 == 4)
		verdict = parse_ipv4(frame + at, len - at, datagram, &udp);
	else if (frame[at] >> 4 == 6)
		verdict = parse_ipv6(frame + at, len - at, datagram, &udp);
	else
		return HPR_FOREIGN;
	return verdict ?: parse_udp(&udp, datagram);
}
