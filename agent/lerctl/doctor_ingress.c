// SPDX-License-Identifier: GPL-2.0
/* What can keep a packet that arrives from ever meeting the rules. */
#include <net/if.h>
#include <string.h>

#include "agent/lerctl/doctor.h"

static const char *const family_names[] = { "IPv4", "IPv6" };
static const char *const bridge_switches[] = {
	"bridge-nf-call-iptables",
	"bridge-nf-call-ip6tables",
};

/*
 * A rule without addresses matches both families, but an interface that has an
 * address of only one is not meant to forward the other.
 */
static bool is_needed(const struct host_link *link, unsigned int needs,
		      enum host_family family)
{
	if (needs & DOCTOR_NEEDS(family))
		return true;
	return needs & DOCTOR_NEEDS_EITHER &&
	       (link->has_address[family] || !link->has_address[!family]);
}

static void check_forwarding(struct ctl *ctl, const struct host_link *link,
			     enum host_family family)
{
	const char *dev = CTL_NAME(link->name);

	/* For IPv6, only the switch for all interfaces counts. */
	if (family == HOST_IPV6) {
		if (!host_sysctl("ipv6/conf/all/forwarding") &&
		    doctor_first_time(ctl, "ipv6", ""))
			ctl_problem(
				ctl, "forwarding",
				"sysctl -w net.ipv6.conf.all.forwarding=1",
				"IPv6 forwarding is off, so no IPv6 packet is steered");
		return;
	}
	if (host_sysctl("ipv4/conf/%s/forwarding", link->name) ||
	    !doctor_first_time(ctl, "ipv4", link->name))
		return;
	/* With slashes, since the name of a VLAN has a dot. */
	ctl_problem(
		ctl, "forwarding",
		strchr(dev, '.') ?
			DOCTOR_FIX("sysctl -w net/ipv4/conf/%s/forwarding=1",
				   dev) :
			DOCTOR_FIX("sysctl -w net.ipv4.conf.%s.forwarding=1",
				   dev),
		"IPv4 forwarding is off on %s, so no IPv4 packet from there is steered",
		dev);
}

static void check_bridge(struct ctl *ctl, const struct host_link *link,
			 enum host_family family)
{
	const char *name = bridge_switches[family], *dev = CTL_NAME(link->name);
	int global = link->is_bridge ? host_sysctl("bridge/%s", name) : -1;

	/* Without br_netfilter there is no such file, and no harm. */
	if (global < 0 || !(global || link->calls_netfilter[family]) ||
	    !doctor_first_time(ctl, name, link->name))
		return;
	ctl_problem(
		ctl, "bridge-nf",
		global ? DOCTOR_FIX("sysctl -w net.bridge.%s=0", name) :
			 DOCTOR_FIX(
				 "ip link set dev %s type bridge nf_call_%s 0",
				 dev, strrchr(name, '-') + 1),
		"%s is on, which hides from steering the %s packets that are routed from bridge %s",
		name, family_names[family], dev);
}

static void check_interface(struct ctl *ctl, const struct host_link *link,
			    unsigned int needs)
{
	for (enum host_family family = 0; family < HOST_FAMILIES; family++) {
		if (is_needed(link, needs, family)) {
			check_forwarding(ctl, link, family);
			check_bridge(ctl, link, family);
		}
	}
}

/* Of all interfaces, only those with an address are taken to be routing. */
static void check_all_interfaces(struct ctl *ctl, unsigned int needs)
{
	const struct host_links *links = doctor_links(ctl);
	const struct host_link *link = NULL;

	while ((link = ler_dict_next(&links->by_index, link))) {
		unsigned int here = 0;

		if (!(link->flags & IFF_UP) || link->flags & IFF_LOOPBACK)
			continue;
		for (enum host_family family = 0; family < HOST_FAMILIES;
		     family++)
			if (link->has_address[family] &&
			    is_needed(link, needs, family))
				here |= DOCTOR_NEEDS(family);
		check_interface(ctl, link, here);
	}
}

void doctor_check_ingress(struct ctl *ctl, const char *iif, unsigned int needs)
{
	struct doctor_state *state = ctl_state(ctl, &ctl_doctor);
	const struct host_link *link, *master;

	ler_dict_obtain(&state->ingress, iif, strlen(iif), 0);
	if (!*iif) {
		check_all_interfaces(ctl, needs);
		return;
	}

	doctor_check_link(ctl, iif, "has rules");
	link = host_link_named(&state->links, iif);
	if (!link)
		return;
	master = link->is_port ? host_link_at(&state->links, link->master) :
				 NULL;
	if (master)
		ctl_problem(
			ctl, "interface",
			DOCTOR_FIX("attach the rules to %s",
				   CTL_NAME(master->name)),
			"interface %s, which has rules, is a port of %s, and its packets arrive there",
			CTL_NAME(iif), CTL_NAME(master->name));
	else
		check_interface(ctl, link, needs);
}

static void check_flowtable(const struct host_flowtable *flowtable, void *data)
{
	struct ctl *ctl = data;
	const struct doctor_state *state = ctl_state(ctl, &ctl_doctor);
	const struct host_link *link =
		host_link_named(&state->links, flowtable->dev);
	const struct host_link *master =
		link && link->is_port ?
			host_link_at(&state->links, link->master) :
			NULL;
	const char *iif = master ? master->name : flowtable->dev;

	if (!ler_dict_find(&state->ingress, "", 0) &&
	    !ler_dict_find(&state->ingress, iif, strlen(iif)))
		return;
	ctl_problem(
		ctl, "flowtable",
		DOCTOR_FIX(
			"take %s out of the flowtable's devices, or keep steered traffic from its \"flow add\" rule",
			CTL_NAME(flowtable->dev)),
		"nftables flowtable %s in table %s %s covers %s, so the flows that it offloads bypass steering",
		CTL_NAME(flowtable->name), flowtable->family,
		CTL_NAME(flowtable->table), CTL_NAME(flowtable->dev));
}

int doctor_check_flowtables(struct ctl *ctl)
{
	if (host_each_flowtable(check_flowtable, ctl, &ctl->err))
		return ctl_warn(ctl, 0,
				"cannot check for nftables flowtables: %s",
				ctl->err.text);
	return 0;
}

/* A box that only meters need not forward, so this is not a problem yet. */
int doctor_check_idle(struct ctl *ctl)
{
	if (host_sysctl("ipv4/ip_forward") ||
	    host_sysctl("ipv6/conf/all/forwarding") > 0)
		return 0;
	return ctl_warn(
		ctl, 0,
		"IP forwarding is off, and rules will need it: sysctl -w net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1");
}
