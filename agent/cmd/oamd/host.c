// SPDX-License-Identifier: GPL-2.0
/* What the responder needs to know of this router's labels and addresses. */
#include <ifaddrs.h>
#include <net/if.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "agent/cmd/oamd/oamd.h"
#include "agent/lib/octets.h"
#include "agent/lib/rtnl.h"

#define LABEL_BITS 20
#define BOTTOM 0x100

static struct ler_rtnl rtnl;

static void read_interface(uint32_t ifindex, struct label_route *route)
{
	int fd = mnl_socket_get_fd(rtnl.socket);
	struct ifreq request = { 0 };

	if (!if_indextoname(ifindex, request.ifr_name))
		return;
	if (!ioctl(fd, SIOCGIFFLAGS, &request))
		route->local = request.ifr_flags & IFF_LOOPBACK;
	if (!ioctl(fd, SIOCGIFMTU, &request))
		route->next.mtu = MIN(request.ifr_mtu, UINT16_MAX);
}

static int read_route(const struct nlmsghdr *nlh, void *data)
{
	struct label_route *route = data;
	struct ler_labels *labels = &route->next.labels;
	struct ler_ip *hop = &route->next.next_hop;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, nlh, sizeof(struct rtmsg)) {
		const uint8_t *value = mnl_attr_get_payload(attr);
		size_t len = mnl_attr_get_payload_len(attr);
		uint16_t type = mnl_attr_get_type(attr);

		if (type == RTA_OIF)
			read_interface(mnl_attr_get_u32(attr), route);
		for (size_t i = 0; type == RTA_NEWDST && i + 4 <= len &&
				   labels->count < LER_STACK_DEPTH_MAX;
		     i += 4)
			labels->label[labels->count++] = get32(value + i) >> 12;
		len -= sizeof(struct rtvia);
		if (type == RTA_VIA && (len == 4 || len == 16)) {
			hop->len = len;
			memcpy(hop->octets, value + sizeof(struct rtvia), len);
		}
	}
	route->local &= !labels->count;
	return 0;
}

int host_label_route(uint32_t label, struct label_route *route)
{
	struct ler_rtnl_msg request;
	struct rtmsg *rtm =
		ler_rtnl_start(&request, RTM_GETROUTE, 0, sizeof(*rtm));

	rtm->rtm_family = AF_MPLS;
	rtm->rtm_dst_len = LABEL_BITS;
	mnl_attr_put_u32(&request.nlh, RTA_DST, htonl(label << 12 | BOTTOM));
	*route = (struct label_route){ .next.present = true };
	return ler_rtnl_ask(&rtnl, &request.nlh, read_route, route, NULL);
}

static bool covers(const struct ler_ip *prefix, unsigned int bits,
		   const struct ler_ip *ip)
{
	if (ip->len != prefix->len ||
	    memcmp(ip->octets, prefix->octets, bits / 8) != 0)
		return false;
	return bits % 8 == 0 ||
	       !((ip->octets[bits / 8] ^ prefix->octets[bits / 8]) >>
		 (8 - bits % 8));
}

bool host_has_address(const struct ler_ip *prefix, unsigned int prefix_len)
{
	struct ifaddrs *all;
	bool found = false;
	struct ler_ip ip;

	if (getifaddrs(&all))
		return false;
	for (const struct ifaddrs *each = all; each && !found;
	     each = each->ifa_next) {
		if (!each->ifa_addr)
			continue;
		echo_from_sockaddr(each->ifa_addr, &ip);
		found = covers(prefix, prefix_len, &ip);
	}
	freeifaddrs(all);
	return found;
}
