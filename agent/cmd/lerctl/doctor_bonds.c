// SPDX-License-Identifier: GPL-2.0
/*
 * Bonds that cannot spread labelled packets. bond_xmit_hash() finds no IP header
 * behind a label, and is left with the MAC addresses, which are the same for all
 * flows to a next hop. Only encap3+4 takes the flow hash that the packet already
 * has. The two adaptive modes send all that is not IP by their active member.
 */
#include <linux/if_bonding.h>
#include <string.h>

#include "agent/cmd/lerctl/doctor.h"

/* The kernel stacks no more devices than this. */
#define DEPTH_MAX 8

static const struct ler_name hash_policies[] = {
	{ "layer2", BOND_XMIT_POLICY_LAYER2 },
	{ "layer3+4", BOND_XMIT_POLICY_LAYER34 },
	{ "layer2+3", BOND_XMIT_POLICY_LAYER23 },
	{ "encap2+3", BOND_XMIT_POLICY_ENCAP23 },
	{ "vlan+srcmac", BOND_XMIT_POLICY_VLAN_SRCMAC },
	{ NULL },
};

static void check_bond(struct ctl *ctl, const struct host_link *bond,
		       const char *user)
{
	const char *policy = ler_name_of(hash_policies, bond->bond_policy);
	const char *dev = CTL_NAME(bond->name);

	if (bond->bond_mode == BOND_MODE_TLB ||
	    bond->bond_mode == BOND_MODE_ALB)
		ctl_problem(
			ctl, "bond",
			"use mode 802.3ad or balance-xor, with xmit_hash_policy encap3+4",
			"bond %s, which %s, has mode balance-%s, which puts all labelled flows on one member",
			dev, user,
			bond->bond_mode == BOND_MODE_TLB ? "tlb" : "alb");
	else if (policy && (bond->bond_mode == BOND_MODE_XOR ||
			    bond->bond_mode == BOND_MODE_8023AD))
		ctl_problem(
			ctl, "bond",
			DOCTOR_FIX(
				"ip link set dev %s type bond xmit_hash_policy encap3+4",
				dev),
			"bond %s, which %s, has xmit_hash_policy %s, which puts all labelled flows to a next hop on one member",
			dev, user, policy);
}

static void descend(struct ctl *ctl, const struct host_link *link,
		    const char *user, int depth)
{
	const struct host_links *links = doctor_links(ctl);
	const struct host_link *port = NULL;
	unsigned int ports = 0;

	if (!link || depth > DEPTH_MAX ||
	    !doctor_first_time(ctl, "bond", link->name))
		return;
	descend(ctl, host_link_at(links, link->lower), user, depth + 1);
	while ((port = ler_dict_next(&links->by_index, port))) {
		if (port->is_port && port->master == link->index) {
			descend(ctl, port, user, depth + 1);
			ports++;
		}
	}
	if (ports > 1 && !strcmp(link->kind, "bond"))
		check_bond(ctl, link, user);
}

void doctor_check_bonds(struct ctl *ctl, const char *dev, const char *user)
{
	descend(ctl, host_link_named(doctor_links(ctl), dev), user, 0);
}
