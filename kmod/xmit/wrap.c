// SPDX-License-Identifier: GPL-2.0
/* The attributes that describe an encapsulation's headers. */
#include <linux/etherdevice.h>

#include "kmod/core/netlink.h"
#include "kmod/core/txn.h"
#include "kmod/xmit/dst.h"

#define TTL_DEFAULT 64

#define TYPE(name) BIT(LER_ENCAP_TYPE_##name)
#define WITH_VNI (TYPE(VXLAN) | TYPE(VXLAN_GPE) | TYPE(NVGRE))
#define WITH_MAC (WITH_VNI | TYPE(GRE) | TYPE(L2TPV3))
#define WITH_IP (WITH_MAC | TYPE(IPIP) | TYPE(MPLS_GRE) | TYPE(MPLS_UDP))

static const u16 default_ports[LER_ENCAP_TYPE_MPLS_UDP + 1] = {
	[LER_ENCAP_TYPE_VXLAN] = 4789,
	[LER_ENCAP_TYPE_VXLAN_GPE] = 4790,
	[LER_ENCAP_TYPE_MPLS_UDP] = 6635,
};

/* Which types may have an attribute, and which must. */
static const struct {
	u16 attr;
	u16 allowed;
	u16 needed;
	const char *unwanted;
	const char *missing;
} uses[] = {
	{ LER_A_ENCAP_KEY, TYPE(GRE) | TYPE(MPLS_GRE), 0,
	  "only gre and mpls-gre have a key" },
	{ LER_A_ENCAP_VNI, WITH_VNI, 0,
	  "only vxlan, vxlan-gpe and nvgre have a VNI" },
	{ LER_A_ENCAP_MAC, WITH_MAC, TYPE(VXLAN) | TYPE(NVGRE),
	  "this type cannot carry Ethernet, so it has no MAC address",
	  "vxlan and nvgre need the MAC address of the far end" },
	{ LER_A_ENCAP_SESSION, TYPE(L2TPV3), TYPE(L2TPV3),
	  "only l2tpv3 has a session", "l2tpv3 needs a session" },
	{ LER_A_ENCAP_COOKIE, TYPE(L2TPV3), 0, "only l2tpv3 has a cookie" },
	{ LER_A_ENCAP_PORT, TYPE(VXLAN) | TYPE(VXLAN_GPE) | TYPE(MPLS_UDP), 0,
	  "only vxlan, vxlan-gpe and mpls-udp have a port" },
	{ LER_A_ENCAP_SOURCE, WITH_IP, 0,
	  "mpls has no outer IP header, and so no source" },
	{ LER_A_ENCAP_DS, WITH_IP, 0,
	  "mpls has no outer IP header, and so no DS field" },
	{ LER_A_ENCAP_TTL, WITH_IP, 0,
	  "mpls has no outer IP header; each label has its own TTL" },
};

static int check_uses(struct ler_txn *txn, struct nlattr **tb, u8 type)
{
	if (!(BIT(type) & (WITH_IP | TYPE(MPLS))))
		return ler_refuse(txn, tb[LER_A_ENCAP_TYPE], -EINVAL,
				  "an encapsulation needs a known type");
	if (tb[LER_A_ENCAP_SOURCE_MAC] && !tb[LER_A_ENCAP_MAC])
		return ler_refuse(txn, tb[LER_A_ENCAP_SOURCE_MAC], -EINVAL,
				  "a source MAC address needs a destination");

	for (int i = 0; i < ARRAY_SIZE(uses); i++) {
		const struct nlattr *attr = tb[uses[i].attr];

		if (attr ? uses[i].allowed & BIT(type) :
			   !(uses[i].needed & BIT(type)))
			continue;
		txn->extack->_msg = attr ? uses[i].unwanted : uses[i].missing;
		NL_SET_BAD_ATTR(txn->extack, attr);
		return -EINVAL;
	}
	return 0;
}

static int get_ends(struct ler_txn *txn, struct nlattr **tb,
		    struct ler_wrap *wrap)
{
	int err =
		ler_endpoint_get(txn, tb[LER_A_ENCAP_ENDPOINT], &wrap->endpoint) ?:
			ler_endpoint_get(txn, tb[LER_A_ENCAP_SOURCE],
					 &wrap->source);

	if (err)
		return err;
	if (!wrap->endpoint.family)
		return ler_refuse(txn, NULL, -EINVAL,
				  "an encapsulation needs an endpoint");
	if (wrap->source.family && wrap->source.family != wrap->endpoint.family)
		return ler_refuse(
			txn, tb[LER_A_ENCAP_SOURCE], -EINVAL,
			"the source and the endpoint must be of one family");
	return 0;
}

static int get_bytes(const struct nlattr *attr, void *to, int size)
{
	return attr ? nla_memcpy(to, attr, size) : 0;
}

static void get_fields(struct nlattr **tb, struct ler_wrap *wrap)
{
	wrap->ttl = ler_get_u8(tb[LER_A_ENCAP_TTL], TTL_DEFAULT);
	wrap->has_ds = tb[LER_A_ENCAP_DS];
	wrap->ds = ler_get_u16(tb[LER_A_ENCAP_DS], 0);
	wrap->has_port = tb[LER_A_ENCAP_PORT];
	wrap->port = htons(
		ler_get_u16(tb[LER_A_ENCAP_PORT], default_ports[wrap->type]));
	wrap->key = htonl(ler_get_u32(tb[LER_A_ENCAP_SESSION], 0));
	wrap->has_key =
		get_bytes(tb[LER_A_ENCAP_KEY], &wrap->key, sizeof(wrap->key));
	wrap->cookie_len = get_bytes(tb[LER_A_ENCAP_COOKIE], wrap->cookie,
				     sizeof(wrap->cookie));
	wrap->has_mac = get_bytes(tb[LER_A_ENCAP_MAC], wrap->mac, ETH_ALEN);
	wrap->has_source_mac = get_bytes(tb[LER_A_ENCAP_SOURCE_MAC],
					 wrap->source_mac, ETH_ALEN);
	wrap->overhead = ler_wrap_overhead(wrap);
}

static int init_routes(struct ler_wrap *wrap)
{
	int count = wrap->type == LER_ENCAP_TYPE_IPIP ?
			    ARRAY_SIZE(wrap->routes) :
			    1;

	for (int i = 0; i < count; i++)
		if (dst_cache_init(&wrap->routes[i], LER_GFP_PERCPU))
			return -ENOMEM;
	return 0;
}

struct ler_wrap *ler_wrap_new(struct ler_txn *txn, struct nlattr **tb)
{
	struct ler_wrap *wrap = kzalloc(sizeof(*wrap), LER_GFP);
	int err;

	if (!wrap)
		return ERR_PTR(-ENOMEM);
	refcount_set(&wrap->refs, 1);
	wrap->ln = txn->ln;
	/* The routes that it caches must go before their namespace does. */
	atomic_inc(&wrap->ln->dsts);

	wrap->type = ler_get_u8(tb[LER_A_ENCAP_TYPE], 0);
	err = check_uses(txn, tb, wrap->type) ?:
		      get_ends(txn, tb, wrap) ?:
						init_routes(wrap);
	if (err) {
		ler_wrap_put(wrap);
		return ERR_PTR(err);
	}
	get_fields(tb, wrap);
	return wrap;
}

void ler_wrap_put(struct ler_wrap *wrap)
{
	if (!wrap || !refcount_dec_and_test(&wrap->refs))
		return;
	for (int i = 0; i < ARRAY_SIZE(wrap->routes); i++)
		dst_cache_destroy(&wrap->routes[i]);
	ler_dst_uncount(wrap->ln);
	kfree(wrap);
}

static int put_bytes(struct sk_buff *skb, int type, const void *bytes, int len)
{
	return len ? nla_put(skb, type, len, bytes) : 0;
}

/* As it was given, so that clients can compare. */
int ler_wrap_fill(struct sk_buff *skb, const struct ler_wrap *wrap)
{
	u16 port = ntohs(wrap->port);

	return nla_put_u8(skb, LER_A_ENCAP_TYPE, wrap->type) ||
	       ler_via_put(skb, LER_A_ENCAP_ENDPOINT, &wrap->endpoint) ||
	       ler_via_put(skb, LER_A_ENCAP_SOURCE, &wrap->source) ||
	       (wrap->has_key &&
		nla_put_be32(skb, LER_A_ENCAP_KEY, wrap->key)) ||
	       (wrap->type == LER_ENCAP_TYPE_L2TPV3 &&
		nla_put_u32(skb, LER_A_ENCAP_SESSION, ntohl(wrap->key))) ||
	       put_bytes(skb, LER_A_ENCAP_COOKIE, wrap->cookie,
			 wrap->cookie_len) ||
	       put_bytes(skb, LER_A_ENCAP_MAC, wrap->mac,
			 wrap->has_mac * ETH_ALEN) ||
	       put_bytes(skb, LER_A_ENCAP_SOURCE_MAC, wrap->source_mac,
			 wrap->has_source_mac * ETH_ALEN) ||
	       (wrap->has_port && nla_put_u16(skb, LER_A_ENCAP_PORT, port)) ||
	       (wrap->has_ds && nla_put_u16(skb, LER_A_ENCAP_DS, wrap->ds)) ||
	       (wrap->ttl != TTL_DEFAULT &&
		nla_put_u8(skb, LER_A_ENCAP_TTL, wrap->ttl));
}
