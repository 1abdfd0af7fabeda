// SPDX-License-Identifier: GPL-2.0
/* What can keep a packet that arrives from ever meeting the rules. */
#include <net/if.h>
#include <string.h>

#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/host_routes.h"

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

/* For IPv6, only the switch for all interfaces counts. */
static bool forwards(const struct host_link *link, enum host_family family)
{
	if (family == HOST_IPV6)
		return host_sysctl("ipv6/conf/all/forwarding") > 0;
	return host_sysctl("ipv4/conf/%s/forwarding", link->name);
}

static unsigned int count_networks(struct ctl *ctl, enum host_family family)
{
	const struct host_link *link = NULL;
	unsigned int count = 0;

	while ((link = ler_dict_next(&doctor_links(ctl)->by_index, link)))
		count += link->has_address[family] && !link->vrf_table &&
			 !(link->flags & IFF_LOOPBACK);
	return count;
}

/*
 * Whether @family must be forwarded, though no rule names it. A router that
 * forwards the other family and is on one network of this one may just be managed
 * over that.
 */
static bool is_routed(struct ctl *ctl, const struct host_link *link,
		      enum host_family family)
{
	unsigned int networks = count_networks(ctl, family);

	if (forwards(link, !family))
		return link->has_address[family] && networks > 1;
	return networks || !count_networks(ctl, !family);
}

static const char *forwarding_fix(char *buf, const struct host_link *link,
				  enum host_family family)
{
	const char *dev = CTL_NAME(link->name);

	if (family == HOST_IPV6)
		return "sysctl -w net.ipv6.conf.all.forwarding=1";
	/* With slashes, since the name of a VLAN has a dot. */
	if (strchr(dev, '.'))
		return ctl_format(
			buf, "sysctl -w net/ipv4/conf/%s/forwarding=1", dev);
	return ctl_format(buf, "sysctl -w net.ipv4.conf.%s.forwarding=1", dev);
}

static void check_forwarding(struct ctl *ctl, const struct host_link *link,
			     enum host_family family, bool named)
{
	const char *scope = family == HOST_IPV4 ? link->name : "";
	const char *problem =
		family == HOST_IPV6 ?
			"IPv6 forwarding is off, so no IPv6 packet is steered" :
			CTL_FORMAT(
				"IPv4 forwarding is off on %s, so no IPv4 packet from there is steered",
				CTL_NAME(link->name));
	char fix[CTL_TEXT_SIZE];

	/* A kernel without IPv6 has no switch to turn. */
	if (forwards(link, family) ||
	    (family == HOST_IPV6 &&
	     host_sysctl("ipv6/conf/all/forwarding") < 0))
		return;
	if (named || is_routed(ctl, link, family)) {
		if (doctor_first_time(ctl, family_names[family], scope))
			ctl_problem(ctl, "forwarding",
				    forwarding_fix(fix, link, family), "%s",
				    problem);
	} else if (link->has_address[family]) {
		ctl_warn(ctl, 0, "%s", problem);
	}
}

static void check_bridge(struct ctl *ctl, const struct host_link *link,
			 enum host_family family)
{
	const char *name = bridge_switches[family], *dev = CTL_NAME(link->name);
	int global = !strcmp(link->kind, "bridge") ?
			     host_sysctl("bridge/%s", name) :
			     -1;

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
			check_forwarding(ctl, link, family,
					 needs & DOCTOR_NEEDS(family));
			check_bridge(ctl, link, family);
		}
	}
}

/*
 * Of all interfaces, or of a VRF's members, those with an address of a family are
 * taken to be routing it. The switches of a VRF's own device do not count.
 */
static void check_interfaces(struct ctl *ctl, const struct host_link *vrf,
			     unsigned int needs)
{
	const struct host_links *links = doctor_links(ctl);
	const struct host_link *link = NULL;

	while ((link = ler_dict_next(&links->by_index, link))) {
		unsigned int here = 0;

		if (!(link->flags & IFF_UP) || link->flags & IFF_LOOPBACK ||
		    link->vrf_table || (vrf && link->master != vrf->index))
			continue;
		for (enum host_family family = 0; family < HOST_FAMILIES;
		     family++)
			if (link->has_address[family])
				here |= DOCTOR_NEEDS(family) |
					DOCTOR_NEEDS_EITHER;
		/* A member may well be unnumbered. */
		check_interface(ctl, link, vrf && !here ? needs : needs & here);
	}
}

/* Unlike in "ip rule", lo does not stand for the router's own packets. */
static void check_loopback(struct ctl *ctl, const struct host_link *link)
{
	const char *dev = CTL_NAME(link->name);

	if (host_switches_to(link->index))
		ctl_warn(
			ctl, 0,
			"the rules of %s see only what MPLS routes pop to it, and never the router's own packets",
			dev);
	else
		ctl_problem(
			ctl, "interface",
			"attach the rules to the interfaces that packets arrive on; for the router's own, to \"iif local\"",
			"interface %s, which has rules, is the loopback, whose rules never see the router's own packets",
			dev);
}

void doctor_check_ingress(struct ctl *ctl, const char *iif, unsigned int needs)
{
	struct doctor_state *state = ctl_state(ctl, &ctl_doctor);
	const struct host_link *link = host_link_named(&state->links, iif),
			       *master;
	const char *name = link ? link->name : iif;

	ler_dict_obtain(&state->ingress, name, strlen(name), 0);
	if (!*iif) {
		check_interfaces(ctl, NULL, needs);
		return;
	}
	if (link && link->flags & IFF_LOOPBACK) {
		check_loopback(ctl, link);
		return;
	}

	doctor_check_link(ctl, iif, "has rules");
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
	else if (link->vrf_table)
		check_interfaces(ctl, link, needs);
	else
		check_interface(ctl, link, needs);
}

static bool has_list(const struct doctor_state *state,
		     const struct host_link *link)
{
	return link &&
	       ler_dict_find(&state->ingress, link->name, strlen(link->name));
}

static bool is_numbered(const struct host_link *link)
{
	return link->has_address[HOST_IPV4] || link->has_address[HOST_IPV6];
}

/*
 * A macvlan counts even while it is down, as VRRP keeps a standby's. A VLAN is a
 * network of its own, unless its trunk is on none. An ipvlan takes only packets
 * to its own addresses, and a macvtap's are not routed.
 */
static bool takes_traffic(const struct host_link *upper,
			  const struct host_link *lower)
{
	if (!strcmp(upper->kind, "vlan"))
		return is_numbered(upper) && !is_numbered(lower);
	return !strcmp(upper->kind, "macvlan") ||
	       !strcmp(upper->kind, "macsec");
}

void doctor_check_uppers(struct ctl *ctl)
{
	const struct doctor_state *state = ctl_state(ctl, &ctl_doctor);
	const struct host_links *links = &state->links;
	const struct host_link *upper = NULL;

	while ((upper = ler_dict_next(&links->by_index, upper))) {
		const struct host_link *lower = host_link_at(links,
							     upper->lower),
				       *vrf;

		if (!lower || upper->is_port || has_list(state, upper) ||
		    !takes_traffic(upper, lower))
			continue;
		/* One that was left out of the VRF misses the VRF's rules. */
		vrf = upper->master ? NULL : host_vrf_of(links, lower);
		if (has_list(state, lower) || has_list(state, vrf))
			ctl_problem(
				ctl, "upper",
				DOCTOR_FIX("attach the rules to %s too",
					   CTL_NAME(upper->name)),
				"%s %s takes packets from %s, so they miss the rules of %s",
				upper->kind, CTL_NAME(upper->name),
				CTL_NAME(lower->name),
				CTL_NAME(has_list(state, lower) ? lower->name :
								  vrf->name));
	}
}

static void check_flowtable(const struct host_flowtable *flowtable, void *data)
{
	struct ctl *ctl = data;
	const struct doctor_state *state = ctl_state(ctl, &ctl_doctor);
	const struct host_link *link =
		host_link_named(&state->links, flowtable->dev);

	if (link && link->is_port)
		link = host_link_at(&state->links, link->master);
	if (!ler_dict_find(&state->ingress, "", 0) &&
	    !(link && (has_list(state, link) ||
		       has_list(state, host_vrf_of(&state->links, link)))))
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
