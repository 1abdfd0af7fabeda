/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The outer headers of an encapsulation, and the route to its endpoint. They
 * never change, so they need no lock; the route cache needs BH disabled.
 */
#ifndef LER_WRAP_H
#define LER_WRAP_H

#include <linux/if_ether.h>
#include <net/dst_cache.h>
#include <net/dst_metadata.h>

#include "kmod/xmit/nhlfe.h"

/* Of a label that nobody gave one. */
#define LER_LABEL_TTL 255
/* RFC 7510 wants the top two bits of the UDP source port set. */
#define LER_SOURCE_PORT_MIN 0xc000

struct ler_dst;
struct ler_txn;

/* What lies directly inside the headers. */
enum ler_inner_type {
	LER_INNER_IPV4,
	LER_INNER_IPV6,
	LER_INNER_MPLS,
	LER_INNER_ETHERNET,
};

/* Never changes. The row, its hops and their dsts each hold a reference. */
struct ler_wrap {
	struct ler_net *ln;
	struct ler_via endpoint;
	struct ler_via source;
	u8 type;
	u8 ttl;
	u8 ds;
	u8 cookie_len;
	bool has_ds;
	bool has_port;
	bool has_key;
	bool has_mac;
	bool has_source_mac;
	u16 overhead; /* of the outer headers, without labels */
	__be16 port; /* 0 unless there is a UDP header */
	__be32 key; /* of GRE, or the session of L2TPv3 */
	u8 cookie[LER_COOKIE_LEN_MAX];
	u8 mac[ETH_ALEN];
	u8 source_mac[ETH_ALEN];
	/* IP-in-IP has a protocol for each inner type, and IPsec tells them apart. */
	struct dst_cache routes[LER_INNER_MPLS + 1];
	refcount_t refs;
};

/* The tunnel ID of a route into an encapsulation. All zeroes for any other. */
struct ler_route_id {
	u32 encap;
	u32 value : 24;
	u32 kind : 8; /* enum ler_embedded */
};

static inline struct ler_route_id ler_route_id(const struct dst_entry *route)
{
	struct lwtunnel_state *state = route->lwtstate;
	u64 id = 0;

	if (state && (state->type == LWTUNNEL_ENCAP_IP ||
		      state->type == LWTUNNEL_ENCAP_IP6))
		id = be64_to_cpu(lwt_tun_info(state)->key.tun_id);
	return (struct ler_route_id){ id, id >> 32, id >> 56 };
}

static inline bool ler_route_id_fits(struct ler_route_id id, bool takes_vni)
{
	if (id.kind == LER_EMBEDDED_LABEL)
		return id.value <= LER_LABEL_MAX;
	return id.kind == LER_EMBEDDED_VNI ? takes_vni : !id.kind && !id.value;
}

static inline bool ler_wrap_has_ip(const struct ler_wrap *wrap)
{
	return wrap->type != LER_ENCAP_TYPE_MPLS;
}

static inline bool ler_wrap_has_vni(const struct ler_wrap *wrap)
{
	return wrap->type == LER_ENCAP_TYPE_VXLAN ||
	       wrap->type == LER_ENCAP_TYPE_VXLAN_GPE ||
	       wrap->type == LER_ENCAP_TYPE_NVGRE;
}

static inline bool ler_payload_fits(enum ler_payload payload, bool ipv6)
{
	return payload != (ipv6 ? LER_PAYLOAD_IPV4 : LER_PAYLOAD_IPV6);
}

static inline struct ler_wrap *ler_wrap_hold(struct ler_wrap *wrap)
{
	if (wrap)
		refcount_inc(&wrap->refs);
	return wrap;
}

/**
 * ler_wrap_new() - make a wrap from an encapsulation's attributes
 * @txn: the transaction
 * @tb: the attributes
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: the wrap, or an ERR_PTR.
 */
struct ler_wrap *ler_wrap_new(struct ler_txn *txn, struct nlattr **tb);

/**
 * ler_wrap_fill() - report a wrap
 * @skb: the message
 * @wrap: the wrap
 *
 * Context: Any.
 * Return: 0, or -EMSGSIZE.
 */
int ler_wrap_fill(struct sk_buff *skb, const struct ler_wrap *wrap);

/**
 * ler_wrap_put() - let go of a wrap
 * @wrap: the wrap
 *
 * Context: Any.
 */
void ler_wrap_put(struct ler_wrap *wrap);

/**
 * ler_wrap_route() - find the route to the endpoint
 * @wrap: the wrap
 * @inner_type: what is carried
 * @source: gets the outer source address
 *
 * Context: RCU, with BH disabled.
 * Return: the route, which is held, or an ERR_PTR.
 */
struct dst_entry *ler_wrap_route(struct ler_wrap *wrap,
				 enum ler_inner_type inner_type,
				 struct ler_via *source);

u8 ler_wrap_protocol(const struct ler_wrap *wrap,
		     enum ler_inner_type inner_type);

/* headers.c */
unsigned int ler_wrap_overhead(const struct ler_wrap *wrap);

/**
 * ler_wrap_depth() - count the labels inside a wrap
 * @nhlfe: the next hop
 * @id: what the IP route says of the tunnel
 *
 * Context: Any.
 * Return: their number.
 */
unsigned int ler_wrap_depth(const struct ler_nhlfe *nhlfe,
			    struct ler_route_id id);

/**
 * ler_wrap_takes_aggregate() - ask whether the kernel can segment a packet once
 *   wrapped
 * @nhlfe: the next hop
 * @skb: the aggregate
 *
 * Context: RCU.
 * Return: false if it must be segmented first.
 */
bool ler_wrap_takes_aggregate(const struct ler_nhlfe *nhlfe,
			      const struct sk_buff *skb);

bool ler_wrap_push(struct ler_dst *dst, struct sk_buff *skb, u32 packets,
		   u32 octets);

static inline enum ler_inner_type
ler_wrap_inner_type(const struct ler_wrap *wrap, unsigned int depth, bool ipv6)
{
	if (wrap->has_mac)
		return LER_INNER_ETHERNET;
	if (depth)
		return LER_INNER_MPLS;
	return ipv6 ? LER_INNER_IPV6 : LER_INNER_IPV4;
}

#endif
