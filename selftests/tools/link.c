// SPDX-License-Identifier: GPL-2.0
#include "selftests/tools/link.h"

#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libmnl/libmnl.h>
#include <net/if.h>
#include <linux/if_packet.h>
#include <linux/if_tun.h>
#include <linux/rtnetlink.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <unistd.h>

#define LOOPBACK_IFINDEX 1
/* More than the hops of any test, with address resolution and a reply. */
#define SETTLE_ROUNDS 24

struct link_info {
	uint8_t mac[ETH_ALEN];
	int peer, peer_netnsid;
};

static void query(const struct link *link, int ifindex, int netnsid,
		  struct link_info *info)
{
	int fd = netns_socket(link->netns, AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
	char buf[16384];
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buf);
	struct ifinfomsg *ifi = mnl_nlmsg_put_extra_header(nlh, sizeof(*ifi));
	struct nlattr *attr;

	nlh->nlmsg_type = RTM_GETLINK;
	nlh->nlmsg_flags = NLM_F_REQUEST;
	ifi->ifi_index = ifindex;
	if (netnsid >= 0)
		mnl_attr_put_u32(nlh, IFLA_TARGET_NETNSID, netnsid);
	if (send(fd, buf, nlh->nlmsg_len, 0) < 0 ||
	    recv(fd, buf, sizeof(buf), 0) < 0)
		err(1, "%s", link->spec);
	close(fd);
	if (nlh->nlmsg_type != RTM_NEWLINK)
		errx(1, "%s: cannot read the device or its peer", link->spec);

	*info = (struct link_info){ .peer_netnsid = -1 };
	mnl_attr_for_each(attr, nlh, sizeof(*ifi)) {
		uint16_t type = mnl_attr_get_type(attr);

		if (type == IFLA_ADDRESS &&
		    mnl_attr_get_payload_len(attr) == ETH_ALEN)
			memcpy(info->mac, mnl_attr_get_payload(attr), ETH_ALEN);
		else if (type == IFLA_LINK)
			info->peer = (int)mnl_attr_get_u32(attr);
		else if (type == IFLA_LINK_NETNSID)
			info->peer_netnsid = (int)mnl_attr_get_u32(attr);
	}
}

void link_find(struct link *link, const char *spec)
{
	const char *slash = strchr(spec, '/');

	*link = (struct link){ .spec = spec, .name = slash ? slash + 1 : spec };
	if (slash)
		link->netns = strndup(spec, slash - spec);
	netns_enter(link->netns);
	link->ifindex = (int)if_nametoindex(link->name);
	if (!link->ifindex)
		err(1, "%s", spec);
	netns_enter(NULL);
}

void link_open_sender(struct link *link, const char *spec)
{
	struct sockaddr_ll addr = { .sll_family = AF_PACKET };
	struct link_info info;
	int on = 1;

	link_find(link, spec);
	query(link, link->ifindex, -1, &info);
	memcpy(link->smac, info.mac, ETH_ALEN);
	if (info.peer)
		query(link, info.peer, info.peer_netnsid, &info);
	memcpy(link->dmac, info.mac, ETH_ALEN);

	addr.sll_ifindex = link->ifindex;
	link->fd = netns_socket(link->netns, AF_PACKET, SOCK_RAW, 0);
	if (setsockopt(link->fd, SOL_PACKET, PACKET_VNET_HDR, &on,
		       sizeof(on)) ||
	    bind(link->fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(1, "%s", spec);
}

void link_open_tap(struct link *link, const char *spec)
{
	static const uint8_t sender[ETH_ALEN] = { 2, 0, 0, 0, 0, 1 };
	struct ifreq req = { .ifr_flags = IFF_TAP | IFF_NO_PI | IFF_VNET_HDR };
	struct link_info info;

	link_find(link, spec);
	query(link, link->ifindex, -1, &info);
	memcpy(link->smac, sender, ETH_ALEN);
	memcpy(link->dmac, info.mac, ETH_ALEN);

	strncpy(req.ifr_name, link->name, IFNAMSIZ - 1);
	netns_enter(link->netns);
	link->fd = open("/dev/net/tun", O_RDWR | O_CLOEXEC);
	if (link->fd < 0 || ioctl(link->fd, TUNSETIFF, &req))
		err(1, "attaching to %s", spec);
	netns_enter(NULL);
}

int link_send(const struct link *link, const struct virtio_net_hdr *offload,
	      const uint8_t *frame, size_t len)
{
	static const struct virtio_net_hdr none;
	struct iovec iov[] = {
		{ (void *)(offload ? offload : &none), sizeof(none) },
		{ (void *)frame, len },
	};

	if (writev(link->fd, iov, ARRAY_SIZE(iov)) >= 0 || errno == ENOBUFS)
		return 0;
	return errno;
}

static void pin(int cpu)
{
	cpu_set_t set;

	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	if (sched_setaffinity(0, sizeof(set), &set))
		err(1, "moving to CPU %d", cpu);
}

void link_pin(void)
{
	pin(sched_getcpu());
}

static void loopback_up(int fd)
{
	struct ifreq req = { .ifr_name = "lo" };

	if (ioctl(fd, SIOCGIFFLAGS, &req) || req.ifr_flags & IFF_UP)
		return;
	req.ifr_flags |= IFF_UP;
	ioctl(fd, SIOCSIFFLAGS, &req);
}

/*
 * Virtual devices hand a frame on through the sending CPU's backlog, which is
 * first in, first out. So by the time that a marker has come back through the
 * loopback device, every frame before it has made at least one more hop.
 */
void link_settle(const struct link *link)
{
	struct sockaddr_ll addr = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(ETH_P_802_EX1),
		.sll_ifindex = LOOPBACK_IFINDEX,
	};
	int fd = netns_socket(link->netns, AF_PACKET, SOCK_DGRAM, 0);
	struct timeval patience = { .tv_sec = 1 };
	uint32_t marker[2] = { getpid() }, echo[2];

	loopback_up(fd);
	if (bind(fd, (struct sockaddr *)&addr, sizeof(addr)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience,
		       sizeof(patience)))
		err(1, "opening the loopback device");
	for (marker[1] = 0; marker[1] < SETTLE_ROUNDS; marker[1]++) {
		if (send(fd, marker, sizeof(marker), 0) < 0)
			err(1, "sending a marker");
		while (recv(fd, echo, sizeof(echo), 0) > 0 &&
		       memcmp(marker, echo, sizeof(echo)) != 0)
			;
	}
	close(fd);
}

void link_settle_all_cpus(const struct link *link)
{
	cpu_set_t allowed;

	sched_getaffinity(0, sizeof(allowed), &allowed);
	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		if (!CPU_ISSET(cpu, &allowed))
			continue;
		pin(cpu);
		link_settle(link);
	}
}
