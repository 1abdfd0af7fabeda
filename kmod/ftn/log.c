// SPDX-License-Identifier: GPL-2.0
/*
 * The lines of rules that say "log". Each place of a rule has a limit of its own, so
 * that a flood on one leaves room for the others, and all have one together.
 */
#include <linux/inet.h>
#include <linux/ratelimit.h>

#include "kmod/ftn/ftn.h"

#define LINES_A_SECOND 5
#define ALL_LINES_A_SECOND 100

/* map->logged holds the low bits of the second, and beneath them its lines so far. */
#define COUNT_BITS 3

static DEFINE_RATELIMIT_STATE(all_lines, HZ, ALL_LINES_A_SECOND);

/* CPUs that race here get a line more or less. */
static bool may_log(struct ler_map *map)
{
	u16 second = jiffies / HZ << COUNT_BITS;
	u16 lines = READ_ONCE(map->logged) - second;

	if (lines == LINES_A_SECOND)
		return false;
	WRITE_ONCE(map->logged,
		   second + (lines < LINES_A_SECOND ? lines + 1 : 1));
	return __ratelimit(&all_lines);
}

static const char *format_address(char text[INET6_ADDRSTRLEN],
				  const struct ler_addr *addr, u8 family)
{
	struct in6_addr octets;

	ler_addr_as_ipv6(octets.s6_addr, addr, family);
	if (family == AF_INET)
		snprintf(text, INET6_ADDRSTRLEN, "%pI4", &octets.s6_addr32[3]);
	else
		snprintf(text, INET6_ADDRSTRLEN, "%pI6c", &octets);
	return text;
}

/* In the words of "lerctl trace". */
void ler_log_match(struct ler_net *ln, struct ler_map *map, int ifindex,
		   const struct ler_packet *pkt)
{
	char src[INET6_ADDRSTRLEN], dst[INET6_ADDRSTRLEN], ports[40] = "";
	const struct net_device *dev;

	if (!may_log(map))
		return;
	dev = dev_get_by_index_rcu(ln->net, ifindex);
	if (pkt->flags & LER_PACKET_PORTS)
		snprintf(ports, sizeof(ports), " sport %u dport %u", pkt->sport,
			 pkt->dport);
	else if (pkt->flags & LER_PACKET_ICMP)
		snprintf(ports, sizeof(ports), " icmp-type %u icmp-code %u",
			 pkt->sport, pkt->dport);
	pr_info("netns %u ftn %u: iif %s from %s to %s proto %u%s dscp %u length %u\n",
		ln->net->ns.inum, ntohl(map->id),
		dev ? dev->name : LER_IIF_LOCAL,
		format_address(src, &pkt->src, pkt->family),
		format_address(dst, &pkt->dst, pkt->family), pkt->proto, ports,
		pkt->dscp, pkt->octets / pkt->packets);
}
