/* SPDX-License-Identifier: GPL-2.0 */
/* Devices, named [NETNS/]DEVICE, and putting frames on them. */
#ifndef LER_TOOLS_LINK_H
#define LER_TOOLS_LINK_H

#include <linux/if_ether.h>
#include <linux/virtio_net.h>

#include "selftests/tools/util.h"

struct link {
	const char *spec;
	char *netns; /* NULL for our own */
	const char *name;
	int ifindex;
	int fd;
	/* Of the frames that we make. */
	uint8_t smac[ETH_ALEN], dmac[ETH_ALEN];
};

void link_find(struct link *link, const char *spec);
/* Frames leave by the device, addressed to its peer if it is a veth. */
void link_open_sender(struct link *link, const char *spec);
/* Frames arrive on the device, which is a tap, addressed to it. */
void link_open_tap(struct link *link, const char *spec);
/* Returns 0 or an errno. A frame that the far end drops has been sent. */
int link_send(const struct link *link, const struct virtio_net_hdr *offload,
	      const uint8_t *frame, size_t len);

/* Keeps the process on one CPU, so that its frames stay in order. */
void link_pin(void);
/* Returns when the frames that this CPU has sent have run their course. */
void link_settle(const struct link *link);
void link_settle_all_cpus(const struct link *link);

#endif
