// SPDX-License-Identifier: GPL-2.0
/* The IP and UDP headers of an echo request, which no socket writes or reads. */
#include <netinet/ip.h>
#include <string.h>

#include "agent/lib/octets.h"
#include "agent/proto/oam/echo.h"

#define IPV4_LEN 20
#define IPV6_LEN 40
#define UDP_LEN 8
#define ALERT4_LEN 4
#define ALERT6_LEN 8
#define ALERT6_MPLS_OAM 69 /* RFC 7506 */

/* A one's complement sum. */
static uint16_t add(uint32_t sum, const uint8_t *at, size_t len)
{
	for (size_t i = 0; i < len; i++)
		sum += i % 2 ? at[i] : at[i] << 8;
	while (sum >> 16)
		sum = (sum & UINT16_MAX) + (sum >> 16);
	return sum;
}

static uint16_t udp_sum(const struct echo_route *route, const uint8_t *udp,
			size_t len)
{
	uint16_t sum =
		add(IPPROTO_UDP + len, route->src.octets, route->src.len);

	return add(add(sum, route->dst.octets, route->dst.len), udp, len);
}

/* The offset of UDP, or 0 if the packet has none. */
static size_t unwrap_ip(const uint8_t *packet, size_t len,
			struct echo_route *route)
{
	size_t offset = IPV6_LEN, size = 16;
	const uint8_t *addresses = packet + 8;
	uint8_t proto;

	if (len >= IPV4_LEN && packet[0] >> 4 == 4 && (packet[0] & 0xf) >= 5) {
		offset = (size_t)(packet[0] & 0xf) * 4;
		proto = packet[9];
		addresses = packet + 12;
		size = 4;
	} else if (len >= IPV6_LEN + ALERT6_LEN && packet[0] >> 4 == 6) {
		proto = packet[6];
		if (proto == IPPROTO_HOPOPTS) {
			proto = packet[offset];
			offset += (size_t)(packet[offset + 1] + 1) * 8;
		}
	} else {
		return 0;
	}
	route->src.len = route->dst.len = size;
	memcpy(route->src.octets, addresses, size);
	memcpy(route->dst.octets, addresses + size, size);
	return proto == IPPROTO_UDP && offset + UDP_LEN <= len ? offset : 0;
}

int echo_unwrap(const uint8_t *packet, size_t len, struct echo_route *route,
		const uint8_t **payload)
{
	size_t offset = unwrap_ip(packet, len, route), udp_len;
	const uint8_t *udp = packet + offset;

	if (!offset)
		return -EBADMSG;
	udp_len = get16(udp + 4);
	if (udp_len < UDP_LEN || udp_len > len - offset ||
	    (get16(udp + 6) && udp_sum(route, udp, udp_len) != UINT16_MAX))
		return -EBADMSG;
	route->sport = get16(udp);
	*payload = udp + UDP_LEN;
	return (int)(udp_len - UDP_LEN);
}

static uint8_t *put_addresses(uint8_t *at, const struct echo_route *route)
{
	at = mempcpy(at, route->src.octets, route->src.len);
	return mempcpy(at, route->dst.octets, route->dst.len);
}

static void put_ipv4(uint8_t *packet, const struct echo_route *route,
		     size_t udp_len)
{
	size_t len = IPV4_LEN + ALERT4_LEN;
	uint8_t *at = put16(packet, 0x4000 | len / 4 << 8);

	at = put16(at, len + udp_len);
	at = put16(put16(at, 0), IP_DF);
	at = put16(put16(at, 1 << 8 | IPPROTO_UDP), 0);
	put16(put16(put_addresses(at, route), IPOPT_RA << 8 | ALERT4_LEN), 0);
	put16(packet + 10, ~add(0, packet, len));
}

static void put_ipv6(uint8_t *packet, const struct echo_route *route,
		     size_t udp_len)
{
	/* Router alert, then two octets of padding. */
	static const uint8_t options[ALERT6_LEN] = {
		IPPROTO_UDP, 0, 5, 2, 0, ALERT6_MPLS_OAM, 1, 0
	};
	uint8_t *at = put16(put32(packet, 6 << 28), ALERT6_LEN + udp_len);

	at = put16(at, IPPROTO_HOPOPTS << 8 | 1);
	memcpy(put_addresses(at, route), options, sizeof(options));
}

size_t echo_wrap(const struct echo *echo, const struct echo_route *route,
		 uint8_t *packet)
{
	bool ipv4 = route->src.len == 4;
	uint8_t *udp =
		packet + (ipv4 ? IPV4_LEN + ALERT4_LEN : IPV6_LEN + ALERT6_LEN);
	size_t len = UDP_LEN + echo_build(echo, udp + UDP_LEN);

	put16(put16(put16(put16(udp, route->sport), ECHO_PORT), len), 0);
	put16(udp + 6, (uint16_t)~udp_sum(route, udp, len) ?: UINT16_MAX);
	if (ipv4)
		put_ipv4(packet, route, len);
	else
		put_ipv6(packet, route, len);
	return udp + len - packet;
}

socklen_t echo_to_sockaddr(const struct ler_ip *ip, uint16_t port,
			   union echo_sockaddr *addr)
{
	memset(addr, 0, sizeof(*addr));
	if (ip->len == 4) {
		addr->in.sin_family = AF_INET;
		addr->in.sin_port = htons(port);
		memcpy(&addr->in.sin_addr, ip->octets, ip->len);
		return sizeof(addr->in);
	}
	addr->in6.sin6_family = AF_INET6;
	addr->in6.sin6_port = htons(port);
	memcpy(&addr->in6.sin6_addr, ip->octets, ip->len);
	return sizeof(addr->in6);
}

uint16_t echo_from_sockaddr(const struct sockaddr *addr, struct ler_ip *ip)
{
	const union echo_sockaddr *as = (const union echo_sockaddr *)addr;

	*ip = (struct ler_ip){ 0 };
	if (addr->sa_family == AF_INET) {
		ip->len = 4;
		memcpy(ip->octets, &as->in.sin_addr, ip->len);
		return ntohs(as->in.sin_port);
	}
	if (addr->sa_family != AF_INET6)
		return 0;
	ip->len = 16;
	memcpy(ip->octets, &as->in6.sin6_addr, ip->len);
	return ntohs(as->in6.sin6_port);
}
