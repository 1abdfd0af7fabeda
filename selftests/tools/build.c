// SPDX-License-Identifier: GPL-2.0
/* Turns a recipe into frames. */
#include <err.h>
#include <netinet/in.h>
#include <string.h>

#include "selftests/tools/recipe.h"

#define FRAME_MAX (UINT16_MAX + 2048)
#define GSO_UDP_L4 5 /* missing from older headers */
#define AH_LEN 24

struct packet {
	const struct recipe *recipe;
	uint32_t index;
	bool v6;
	unsigned int proto;
	uint8_t addrs[32];

	/* What follows the IP header and a hop-by-hop header. */
	uint8_t *body;
	size_t body_len;
	unsigned int body_proto;
	bool hop_by_hop;
	size_t l4_offset, l4_header_len, csum_offset;
};

static uint32_t step(const struct packet *p, uint32_t span)
{
	return p->index % (span + 1ULL);
}

#define PICK(p, field) \
	((p)->recipe->field.first + step(p, (p)->recipe->field.span))

static void pick_address(const struct packet *p, const struct address *addr,
			 uint8_t *to)
{
	uint8_t *low = to + addr->len - 4;

	memcpy(to, addr->first, addr->len);
	put32(low, get32(low) + step(p, addr->span));
}

static size_t ip_header_len(const struct packet *p)
{
	if (p->v6)
		return p->hop_by_hop ? 48 : 40;
	return 20 + ((p->recipe->options.len + 3) & ~3U);
}

static size_t put_extension(const struct packet *p, uint8_t *at,
			    unsigned int type, unsigned int next)
{
	size_t len = type == IPPROTO_AH ? AH_LEN : 8;

	memset(at, 0, len);
	at[0] = next;
	if (type == IPPROTO_AH) {
		at[1] = AH_LEN / 4 - 2;
	} else if (type == IPPROTO_FRAGMENT) {
		put32(at + 4, PICK(p, id));
	} else if (type == IPPROTO_ROUTING) {
		at[2] = 253; /* experimental, with no segment left */
	} else {
		at[2] = 1; /* PadN */
		at[3] = 4;
	}
	return len;
}

static void put_extensions(struct packet *p)
{
	const struct list *chain = &p->recipe->extensions;
	unsigned int i;

	p->hop_by_hop = p->v6 && chain->len &&
			chain->item[0] == IPPROTO_HOPOPTS;
	i = p->hop_by_hop;
	p->body_proto = i < chain->len ? chain->item[i] : p->proto;
	for (; i < chain->len; i++)
		p->l4_offset += put_extension(
			p, p->body + p->l4_offset, chain->item[i],
			i + 1 < chain->len ? chain->item[i + 1] : p->proto);
}

static void put_l4_header(struct packet *p, uint8_t *l4)
{
	uint32_t type = PICK(p, type);

	memset(l4, 0, 20);
	put16(l4, PICK(p, sport));
	put16(l4 + 2, PICK(p, dport));
	switch (p->proto) {
	case IPPROTO_TCP:
		put32(l4 + 4, PICK(p, seq));
		put32(l4 + 8, PICK(p, ack));
		l4[12] = 5 << 4;
		l4[13] = p->recipe->tcp_flags;
		put16(l4 + 14, UINT16_MAX);
		p->l4_header_len = 20;
		p->csum_offset = 16;
		break;
	case IPPROTO_UDP:
	case IPPROTO_UDPLITE:
		p->l4_header_len = 8;
		p->csum_offset = 6;
		break;
	case IPPROTO_SCTP:
		p->l4_header_len = 12;
		break;
	case IPPROTO_DCCP:
		l4[4] = 4;
		l4[8] = 2 << 1 | 1; /* data, with a long sequence number */
		p->l4_header_len = 16;
		p->csum_offset = 6;
		break;
	case IPPROTO_ICMP:
	case IPPROTO_ICMPV6:
		l4[0] = type <= UINT8_MAX ? type : p->v6 ? 128 : 8;
		l4[1] = PICK(p, code);
		put16(l4 + 2, 0);
		put16(l4 + 4, PICK(p, id));
		put16(l4 + 6, PICK(p, seq));
		p->l4_header_len = 8;
		p->csum_offset = 2;
		break;
	default:
		break;
	}
}

static void put_sctp_checksum(uint8_t *l4, size_t len)
{
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < len; i++) {
		crc ^= l4[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0x82f63b78 : 0);
	}
	put32(l4 + 8, __builtin_bswap32(~crc));
}

static void put_checksum(const struct packet *p, uint8_t *l4, size_t len)
{
	uint32_t sum = 0;

	if (p->proto == IPPROTO_SCTP)
		put_sctp_checksum(l4, len);
	if (!p->csum_offset)
		return;
	if (p->proto != IPPROTO_ICMP)
		sum = csum_pseudo(p->addrs, p->v6 ? 16 : 4, p->proto, len);
	if (!p->recipe->gso && !p->recipe->partial) {
		sum = 0xffff ^ csum_add(sum + p->recipe->badsum, l4, len);
		if (!sum && p->proto != IPPROTO_TCP)
			sum = 0xffff;
	}
	put16(l4 + p->csum_offset, sum);
}

static void put_body(struct packet *p)
{
	const struct bytes *data = &p->recipe->data;
	size_t size = PICK(p, size), headers, len;
	uint8_t *l4, *payload;

	put_extensions(p);
	l4 = p->body + p->l4_offset;
	put_l4_header(p, l4);
	payload = l4 + p->l4_header_len;
	headers = ip_header_len(p) + (payload - p->body);
	if (!size)
		size = headers + (data->len ? data->len : TAG_LEN);
	if (size < headers)
		errx(EXIT_USAGE, "size %zu is less than the headers", size);

	len = size - headers;
	memset(payload, 0x5a, len);
	if (data->len) {
		memcpy(payload, data->data, data->len);
	} else {
		put32(payload, TAG_MAGIC);
		put32(payload + 4, PICK(p, tag));
	}
	len += p->l4_header_len;
	if (p->proto == IPPROTO_UDP)
		put16(l4 + 4, len);
	put_checksum(p, l4, len);
	p->body_len = p->l4_offset + len;
}

static uint8_t *put_link_header(const struct packet *p, const struct link *link,
				uint8_t *at)
{
	const struct recipe *r = p->recipe;

	memcpy(at, r->dmac.len == ETH_ALEN ? r->dmac.data : link->dmac,
	       ETH_ALEN);
	at += ETH_ALEN;
	memcpy(at, r->smac.len == ETH_ALEN ? r->smac.data : link->smac,
	       ETH_ALEN);
	at += ETH_ALEN;
	for (unsigned int i = 0; i < r->vlans.len; i++, at += 4) {
		put16(at, i + 1 < r->vlans.len ? ETH_P_8021AD : ETH_P_8021Q);
		put16(at + 2, r->vlans.item[i]);
	}
	if (r->labels.len)
		put16(at, ETH_P_MPLS_UC);
	else
		put16(at, p->v6 ? ETH_P_IPV6 : ETH_P_IP);
	at += 2;
	for (unsigned int i = 0; i < r->labels.len; i++, at += 4)
		put32(at, r->labels.item[i] | (i + 1 == r->labels.len) << 8);
	return at;
}

static size_t put_ipv4(const struct packet *p, uint8_t *ip, size_t offset,
		       size_t len, bool more)
{
	const struct bytes *options = &p->recipe->options;
	size_t header_len = ip_header_len(p);

	memset(ip, 0, header_len);
	ip[0] = 0x40 | header_len / 4;
	ip[1] = PICK(p, dscp) << 2 | PICK(p, ecn);
	put16(ip + 2, header_len + len);
	put16(ip + 4, PICK(p, id));
	put16(ip + 6, p->recipe->df << 14 | more << 13 | offset / 8);
	ip[8] = PICK(p, ttl);
	ip[9] = p->body_proto;
	memcpy(ip + 12, p->addrs, 8);
	if (options->len)
		memcpy(ip + 20, options->data, options->len);
	put16(ip + 10, ~csum_add(0, ip, header_len));
	return header_len;
}

static size_t put_ipv6(const struct packet *p, uint8_t *ip, size_t offset,
		       size_t len, bool more)
{
	unsigned int next = p->recipe->frag ? IPPROTO_FRAGMENT : p->body_proto;
	uint8_t *at = ip + 40;

	put32(ip, 6U << 28 | PICK(p, dscp) << 22 | PICK(p, ecn) << 20 |
			  PICK(p, flowlabel));
	ip[6] = p->hop_by_hop ? IPPROTO_HOPOPTS : next;
	ip[7] = PICK(p, ttl);
	memcpy(ip + 8, p->addrs, 32);
	if (p->hop_by_hop)
		at += put_extension(p, at, IPPROTO_HOPOPTS, next);
	if (p->recipe->frag) {
		put_extension(p, at, IPPROTO_FRAGMENT, p->body_proto);
		put16(at + 2, offset | more);
		at += 8;
	}
	put16(ip + 4, at - ip - 40 + len);
	return at - ip;
}

static struct virtio_net_hdr offload_of(const struct packet *p, size_t l4_start)
{
	const struct recipe *r = p->recipe;
	struct virtio_net_hdr offload = { .hdr_len = r->linear };

	if (r->gso || r->partial) {
		offload.flags = VIRTIO_NET_HDR_F_NEEDS_CSUM;
		offload.csum_start = l4_start;
		offload.csum_offset = p->csum_offset;
	}
	if (r->gso) {
		offload.gso_size = r->gso;
		offload.hdr_len = l4_start + p->l4_header_len;
		if (p->proto != IPPROTO_TCP)
			offload.gso_type = GSO_UDP_L4;
		else if (p->v6)
			offload.gso_type = VIRTIO_NET_HDR_GSO_TCPV6;
		else
			offload.gso_type = VIRTIO_NET_HDR_GSO_TCPV4;
	}
	return offload;
}

/* Emits up to @len octets of the body, from @offset on, under their headers. */
static void emit_part(const struct packet *p, const struct link *link,
		      size_t offset, size_t len, frame_fn *emit)
{
	static uint8_t frame[FRAME_MAX];
	uint8_t *ip = put_link_header(p, link, frame), *at;
	bool more = offset + len < p->body_len;
	struct virtio_net_hdr offload;

	if (offset > p->body_len)
		errx(EXIT_USAGE, "order names a fragment beyond the last");
	if (!more)
		len = p->body_len - offset;
	at = ip + (p->v6 ? put_ipv6 : put_ipv4)(p, ip, offset, len, more);
	memcpy(at, p->body + offset, len);
	offload = offload_of(p, at - frame + p->l4_offset);
	at += len;
	if (p->recipe->trunc && ip + p->recipe->trunc < at)
		at = ip + p->recipe->trunc;
	emit(&offload, frame, at - frame);
}

void recipe_build(const struct recipe *r, uint32_t index,
		  const struct link *link, frame_fn *emit)
{
	static uint8_t body[FRAME_MAX];
	struct packet p = {
		.recipe = r,
		.index = index,
		.v6 = r->dst.len == 16,
		.body = body,
	};

	if (r->raw.len) {
		emit(NULL, r->raw.data, r->raw.len);
		return;
	}
	if (!r->dst.len || r->src.len != r->dst.len)
		errx(EXIT_USAGE, "a packet needs src and dst of one family");
	if (r->frag % 8)
		errx(EXIT_USAGE, "frag must be a multiple of 8");
	pick_address(&p, &r->src, p.addrs);
	pick_address(&p, &r->dst, p.addrs + r->src.len);
	p.proto = PICK(&p, proto);
	if (p.v6 && p.proto == IPPROTO_ICMP && !r->proto.span)
		p.proto = IPPROTO_ICMPV6;
	put_body(&p);
	if (r->cut >= ip_header_len(&p) &&
	    r->cut - ip_header_len(&p) < p.body_len)
		p.body_len = r->cut - ip_header_len(&p);

	if (!r->frag) {
		emit_part(&p, link, 0, p.body_len, emit);
	} else if (r->order.len) {
		for (unsigned int i = 0; i < r->order.len; i++)
			emit_part(&p, link, (size_t)r->order.item[i] * r->frag,
				  r->frag, emit);
	} else {
		for (size_t offset = 0; offset < p.body_len; offset += r->frag)
			emit_part(&p, link, offset, r->frag, emit);
	}
}
