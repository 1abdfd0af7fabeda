/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where packets enter ler. The tap, OAM and steering each need a frame at another
 * stage of its way through the kernel, and only while they have work. Their owner
 * serialises the calls on one ler_ingress; one with a device needs the RTNL.
 */
#ifndef LER_INGRESS_H
#define LER_INGRESS_H

#include <linux/netdevice.h>
#include <linux/netfilter.h>

struct ler_ingress;

/* In the order in which a frame passes them. */
enum ler_ingress_stage {
	LER_INGRESS_CAPTURE, /* as tcpdump sees it, before tc and the firewall */
	LER_INGRESS_DEVICE, /* behind the device's firewall, before AF_MPLS */
	LER_INGRESS_ROUTING, /* IP of any device, behind DNAT, before routing */
	LER_INGRESS_OUTPUT, /* what the router sends, behind the output chain */
};

/**
 * struct ler_ingress_ops - a receiver of packets, called under RCU
 * @stage: where it receives
 * @observe: at LER_INGRESS_CAPTURE, with BH disabled
 * @take: at the others, with its &struct ler_ingress as the private data; at
 *	the last two there is one for IPv4 and one for IPv6
 */
struct ler_ingress_ops {
	enum ler_ingress_stage stage;
	void (*observe)(struct ler_ingress *ingress, const struct sk_buff *skb);
	nf_hookfn *take[2];
};

/* Zeroed at first. It must last a grace period after it was detached. */
struct ler_ingress {
	const struct ler_ingress_ops *ops; /* NULL until it is first attached */
	struct net *net; /* NULL while it is detached */
	struct net_device *dev;
	bool promiscuous;
	unsigned long detached; /* the state of RCU at that time */
	union {
		struct packet_type capture;
		struct nf_hook_ops hooks[2];
	};
};

/**
 * ler_ingress_attach() - start receiving, unless that has been done
 * @ingress: the caller's
 * @ops: always the same for @ingress
 * @net: the namespace
 * @dev: a device of it, or NULL for the last two stages
 *
 * Context: may sleep.
 * Return: 0, or a negative errno. LER_INGRESS_CAPTURE cannot fail.
 */
int ler_ingress_attach(struct ler_ingress *ingress,
		       const struct ler_ingress_ops *ops, struct net *net,
		       struct net_device *dev);

/**
 * ler_ingress_detach() - stop receiving, without waiting for packets under way
 * @ingress: the receiver
 *
 * Context: Process context, with the RTNL if it has a device. May sleep.
 */
void ler_ingress_detach(struct ler_ingress *ingress);

/**
 * ler_ingress_set_promiscuous() - have the device take frames for others too
 * @ingress: the receiver
 * @promiscuous: lasts until it is detached
 *
 * Context: The RTNL.
 * Return: 0, or a negative errno.
 */
int ler_ingress_set_promiscuous(struct ler_ingress *ingress, bool promiscuous);

#endif
