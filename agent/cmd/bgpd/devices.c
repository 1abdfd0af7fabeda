// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/devices.h"

#include <arpa/inet.h>
#include <linux/if_tunnel.h>
#include <linux/ip6_tunnel.h>
#include <linux/ipv6.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "agent/cmd/bgpd/base.h"
#include "agent/cmd/bgpd/underlay.h"
#include "agent/lib/dict.h"

#define ECN_MASK 3
#define TOS_INHERIT 1
#define FLOWINFO_TCLASS_SHIFT 20
#define DATA_ATTR_MAX MAX((int)IFLA_GRE_MAX, (int)IFLA_IPTUN_MAX)

#define CARRIES_ALL (BGP_CARRIES_IPV4 | BGP_CARRIES_IPV6 | BGP_CARRIES_MPLS)

struct device {
	/* What they are sorted by. */
	struct identity {
		struct ler_ip remote;
		struct ler_gre_key key;
		uint8_t type;
	} is;

	uint32_t ifindex;
	struct ler_ip local;
	uint16_t ds; /* Or LER_DS_INHERIT. */
	uint8_t carries;
};

/* The two families of driver number the same attributes differently. */
struct numbering {
	uint8_t local, remote, tos, flowinfo, flags, link, fwmark, encap_type;
};

static const struct numbering gre = {
	IFLA_GRE_LOCAL, IFLA_GRE_REMOTE, IFLA_GRE_TOS,	  IFLA_GRE_FLOWINFO,
	IFLA_GRE_FLAGS, IFLA_GRE_LINK,	 IFLA_GRE_FWMARK, IFLA_GRE_ENCAP_TYPE,
};

static const struct numbering iptun = {
	IFLA_IPTUN_LOCAL,    IFLA_IPTUN_REMOTE,	    IFLA_IPTUN_TOS,
	IFLA_IPTUN_FLOWINFO, IFLA_IPTUN_FLAGS,	    IFLA_IPTUN_LINK,
	IFLA_IPTUN_FWMARK,   IFLA_IPTUN_ENCAP_TYPE,
};

static const struct driver {
	const char *kind;
	const struct numbering *attr;
	uint8_t type, carries;
} drivers[] = {
	{ "gre", &gre, LER_ENCAP_TYPE_GRE, CARRIES_ALL },
	{ "ip6gre", &gre, LER_ENCAP_TYPE_GRE, CARRIES_ALL },
	{ "ipip", &iptun, LER_ENCAP_TYPE_IPIP,
	  BGP_CARRIES_IPV4 | BGP_CARRIES_MPLS },
	{ "sit", &iptun, LER_ENCAP_TYPE_IPIP, CARRIES_ALL },
	{ "ip6tnl", &iptun, LER_ENCAP_TYPE_IPIP, CARRIES_ALL },
};

static struct device *devices;
static size_t count, room;

static const struct driver *driver_of(const char *kind)
{
	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++)
		if (!strcmp(drivers[i].kind, kind))
			return &drivers[i];
	return NULL;
}

/* Empty if it is the unspecified address. */
static struct ler_ip parse_address(const struct nlattr *attr)
{
	size_t len = attr ? mnl_attr_get_payload_len(attr) : 0;

	if ((len != 4 && len != 16) ||
	    !memcmp(mnl_attr_get_payload(attr), &in6addr_any, len))
		return (struct ler_ip){ 0 };
	return bgp_ip(len, mnl_attr_get_payload(attr));
}

static uint16_t parse_ds(const struct numbering *attr,
			 const struct nlattr *const data[], bool ipv6)
{
	uint32_t flowinfo = ntohl(ler_attr_uint(data[attr->flowinfo]));
	uint8_t tos = ler_attr_uint(data[attr->tos]);

	if (ipv6 ? ler_attr_uint(data[attr->flags]) &
			    IP6_TNL_F_USE_ORIG_TCLASS :
		   tos & TOS_INHERIT)
		return LER_DS_INHERIT;
	/* The ECN bits come from the packet. */
	return (uint8_t)(ipv6 ? flowinfo >> FLOWINFO_TCLASS_SHIFT : tos) &
	       ~ECN_MASK;
}

/* False if the header has a checksum or a sequence number, as none signalled has. */
static bool parse_key(const struct nlattr *const data[],
		      struct ler_gre_key *key)
{
	uint16_t flags = ler_attr_uint(data[IFLA_GRE_OFLAGS]);
	uint32_t value = ler_attr_uint(data[IFLA_GRE_OKEY]);

	if (flags & GRE_KEY) {
		key->len = sizeof(value);
		memcpy(key->octets, &value, sizeof(value));
	}
	return !(flags & ~GRE_KEY);
}

static uint8_t mode_carries(uint8_t protocol)
{
	switch (protocol) {
	case 0:
		return CARRIES_ALL;
	case IPPROTO_IPIP:
		return BGP_CARRIES_IPV4;
	case IPPROTO_IPV6:
		return BGP_CARRIES_IPV6;
	default:
		return 0;
	}
}

static bool has_ipv6(const struct nlattr *af_spec)
{
	const struct nlattr *family[AF_INET6 + 1], *tb[IFLA_INET6_CONF + 1];
	const int32_t *conf;

	if (!af_spec)
		return false;
	ler_attrs_index(ler_nest_attrs(af_spec), family, AF_INET6);
	if (!family[AF_INET6])
		return false;
	ler_attrs_index(ler_nest_attrs(family[AF_INET6]), tb, IFLA_INET6_CONF);
	if (!tb[IFLA_INET6_CONF] ||
	    mnl_attr_get_payload_len(tb[IFLA_INET6_CONF]) <=
		    DEVCONF_DISABLE_IPV6 * sizeof(*conf))
		return false;
	conf = mnl_attr_get_payload(tb[IFLA_INET6_CONF]);
	return !conf[DEVCONF_DISABLE_IPV6];
}

static bool is_ours(const struct ler_ip *address)
{
	struct bgp_prefix host = bgp_host(address);

	return underlay_lookup(&host).kind == ROUTE_LOCAL;
}

/*
 * False unless it is a plain tunnel to one endpoint, whose outer packets take the
 * main table, by which we judge the endpoint.
 */
static bool parse_tunnel(const struct driver *driver, const struct nlattr *nest,
			 struct device *device)
{
	const struct numbering *attr = driver->attr;
	const struct nlattr *data[DATA_ATTR_MAX + 1];

	ler_attrs_index(ler_nest_attrs(nest), data, DATA_ATTR_MAX);
	device->is.type = driver->type;
	device->is.remote = parse_address(data[attr->remote]);
	device->local = parse_address(data[attr->local]);
	device->ds = parse_ds(attr, data, device->is.remote.len == 16);
	device->carries = driver->carries;
	if (attr == &iptun)
		device->carries &=
			mode_carries(ler_attr_uint(data[IFLA_IPTUN_PROTO]));
	else if (!parse_key(data, &device->is.key))
		return false;
	return device->is.remote.len && !ler_attr_uint(data[attr->link]) &&
	       !ler_attr_uint(data[attr->fwmark]) &&
	       !ler_attr_uint(data[attr->encap_type]) &&
	       (!device->local.len || is_ours(&device->local));
}

static int take_link(const struct nlmsghdr *nlh, void *unused)
{
	const struct nlattr *tb[IFLA_LINK_NETNSID + 1],
		*info[IFLA_INFO_DATA + 1];
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(nlh);
	struct device device = { .ifindex = link->ifi_index };
	const struct driver *driver;

	ler_attrs_index((struct ler_attrs){ IFLA_RTA(link), IFLA_PAYLOAD(nlh) },
			tb, IFLA_LINK_NETNSID);
	if (!(link->ifi_flags & IFF_LOWER_UP) || !tb[IFLA_LINKINFO] ||
	    tb[IFLA_MASTER] || tb[IFLA_LINK_NETNSID])
		return 0;
	ler_attrs_index(ler_nest_attrs(tb[IFLA_LINKINFO]), info,
			IFLA_INFO_DATA);
	driver = driver_of(ler_attr_str(info[IFLA_INFO_KIND]));
	if (!driver || !info[IFLA_INFO_DATA] ||
	    !parse_tunnel(driver, info[IFLA_INFO_DATA], &device))
		return 0;
	if (!has_ipv6(tb[IFLA_AF_SPEC]))
		device.carries &= ~BGP_CARRIES_IPV6;

	if (!ler_array_reserve(&devices, &room, count + 1, sizeof(device)))
		log_fatal("out of memory");
	devices[count++] = device;
	return 0;
}

static int compare_identities(const void *a, const void *b)
{
	const struct identity *x = a, *y = b;

	return memcmp(&x->remote, &y->remote, sizeof(x->remote)) ?:
		       memcmp(&x->key, &y->key, sizeof(x->key))	 ?:
		       x->type - y->type;
}

/* The oldest of equals first, so that a choice stays as others are added. */
static int compare_devices(const void *a, const void *b)
{
	const struct device *x = a, *y = b;

	return compare_identities(a, b) ?:
		       (x->ifindex > y->ifindex) - (x->ifindex < y->ifindex);
}

void devices_reread(void)
{
	count = 0;
	if (!config.no_devices)
		rtnl_dump_links(take_link);
	if (count)
		qsort(devices, count, sizeof(*devices), compare_devices);
}

bool devices_exist(void)
{
	return count;
}

static bool fits(const struct device *device, const struct dest *dest)
{
	const struct ler_encap_row *row = &dest->wanted.encap->row;
	uint8_t needed = dest->prefix.size == 4 ? BGP_CARRIES_IPV4 :
						  BGP_CARRIES_IPV6;

	/* An MPLS tunnel may end within the prefix, and be sent this way. */
	if (trie_has_within(&rib.anchors, &dest->prefix))
		needed |= BGP_CARRIES_MPLS;
	return (device->carries & needed) == needed &&
	       (row->ds == LER_DS_INHERIT || row->ds == device->ds) &&
	       (!row->source.len ||
		!memcmp(&row->source, &device->local, sizeof(row->source)));
}

uint32_t device_for(const struct dest *dest)
{
	const struct encap *encap = dest->wanted.encap;
	const struct device *device;
	struct identity wanted;

	/*
	 * A MAC address would need a neighbour entry, and these drivers do not
	 * tell the sender of a labelled packet that it is too big for the way.
	 */
	if (!count || !encap || dest->wanted.embedded ||
	    encap->row.labels.count || encap->row.mac.len)
		return 0;
	wanted = (struct identity){ encap->row.endpoint, encap->row.key,
				    encap->row.type };
	device = bsearch(&wanted, devices, count, sizeof(*device),
			 compare_identities);
	if (!device)
		return 0;
	while (device > devices && !compare_identities(device - 1, &wanted))
		device--;
	for (; device < devices + count && !compare_identities(device, &wanted);
	     device++)
		if (fits(device, dest))
			return device->ifindex;
	return 0;
}
