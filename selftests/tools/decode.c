// SPDX-License-Identifier: GPL-2.0
#include "selftests/tools/decode.h"

#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct datagram {
	const uint8_t *addrs, *l4;
	size_t addr_len;
	size_t l4_len; /* as much as is there */
	unsigned int proto, offset;
	bool partial; /* a fragment, a quotation or cut short */
};

void fields_add(struct fields *fields, const char *name, const char *fmt, ...)
{
	struct field *field = &fields->field[fields->len];
	va_list args;

	if (fields->len == FIELDS_MAX)
		return;
	fields->len++;
	field->prefix = "";
	field->name = name;
	va_start(args, fmt);
	vsnprintf(field->value, sizeof(field->value), fmt, args);
	va_end(args);
}

const char *fields_get(const struct fields *fields, const char *name)
{
	for (unsigned int i = 0; i < fields->len; i++) {
		const struct field *field = &fields->field[i];
		size_t skip = strlen(field->prefix);

		if (!strncmp(field->prefix, name, skip) &&
		    !strcmp(field->name, name + skip))
			return field->value;
	}
	return "-";
}

static void add_number(struct fields *fields, const char *name, uint32_t value)
{
	fields_add(fields, name, "%u", value);
}

/* Adds bits of each of @count words, with slashes between. */
static void add_list(struct fields *fields, const char *name,
		     const uint8_t *words, size_t count, int shift,
		     uint32_t mask)
{
	char text[sizeof(fields->field[0].value)];
	size_t len = 0;

	for (size_t i = 0; i < count && len < sizeof(text); i++)
		len += snprintf(text + len, sizeof(text) - len, "/%u",
				get32(words + 4 * i) >> shift & mask);
	if (count)
		fields_add(fields, name, "%s", text + 1);
}

static void add_addresses(struct fields *fields, const struct datagram *d)
{
	int family = d->addr_len == 4 ? AF_INET : AF_INET6;
	char text[INET6_ADDRSTRLEN];

	fields_add(fields, "src", "%s",
		   inet_ntop(family, d->addrs, text, sizeof(text)));
	fields_add(fields, "dst", "%s",
		   inet_ntop(family, d->addrs + d->addr_len, text,
			     sizeof(text)));
}

static void add_extent(struct fields *fields, struct datagram *d,
		       const uint8_t *ip, size_t header_len, size_t claimed,
		       size_t len)
{
	add_number(fields, "len", claimed);
	if (!fields->ip_len)
		fields->ip_len = claimed;
	if (claimed > len)
		d->partial = true;
	else if (claimed >= header_len)
		len = claimed;
	d->l4 = ip + header_len;
	d->l4_len = len - header_len;
}

static void add_fragment(struct fields *fields, struct datagram *d,
			 unsigned int offset, bool more)
{
	d->offset = offset;
	if (!offset && !more)
		return;
	d->partial = true;
	add_number(fields, "offset", offset);
	add_number(fields, "mf", more);
}

static bool decode_ipv4(struct fields *fields, struct datagram *d,
			const uint8_t *ip, size_t len)
{
	size_t header_len = (size_t)(ip[0] & 15) * 4;

	if (header_len < 20 || len < header_len)
		return false;
	d->addrs = ip + 12;
	d->addr_len = 4;
	d->proto = ip[9];
	add_addresses(fields, d);
	add_extent(fields, d, ip, header_len, get16(ip + 2), len);
	add_number(fields, "ttl", ip[8]);
	add_number(fields, "dscp", ip[1] >> 2);
	add_number(fields, "ecn", ip[1] & 3);
	add_number(fields, "id", get16(ip + 4));
	add_number(fields, "df", ip[6] >> 6 & 1);
	if (header_len > 20)
		add_number(fields, "optlen", header_len - 20);
	add_fragment(fields, d, (get16(ip + 6) & 0x1fff) * 8, ip[6] & 0x20);
	fields_add(fields, "ipsum", "%s",
		   csum_add(0, ip, header_len) == 0xffff ? "ok" : "bad");
	return true;
}

static size_t extension_len(const struct datagram *d)
{
	if (d->l4_len < 8 || d->offset)
		return 0;
	switch (d->proto) {
	case IPPROTO_HOPOPTS:
	case IPPROTO_DSTOPTS:
	case IPPROTO_ROUTING:
		return (size_t)(d->l4[1] + 1) * 8;
	case IPPROTO_AH:
		return (size_t)(d->l4[1] + 2) * 4;
	case IPPROTO_FRAGMENT:
		return 8;
	default:
		return 0;
	}
}

static bool decode_ipv6(struct fields *fields, struct datagram *d,
			const uint8_t *ip, size_t len)
{
	size_t skip;

	if (len < 40)
		return false;
	d->addrs = ip + 8;
	d->addr_len = 16;
	d->proto = ip[6];
	add_addresses(fields, d);
	add_extent(fields, d, ip, 40, get16(ip + 4) + 40, len);
	add_number(fields, "ttl", ip[7]);
	add_number(fields, "dscp", get32(ip) >> 22 & 63);
	add_number(fields, "ecn", get32(ip) >> 20 & 3);
	add_number(fields, "flowlabel", get32(ip) & 0xfffff);
	while ((skip = extension_len(d)) && skip <= d->l4_len) {
		if (d->proto == IPPROTO_FRAGMENT)
			add_fragment(fields, d, get16(d->l4 + 2) & ~7U,
				     d->l4[3] & 1);
		d->proto = d->l4[0];
		d->l4 += skip;
		d->l4_len -= skip;
	}
	if (d->l4 > ip + 40)
		add_number(fields, "optlen", d->l4 - ip - 40);
	return true;
}

static void add_checksum(struct fields *fields, const struct datagram *d)
{
	uint32_t sum = 0;

	if (d->partial || d->proto == IPPROTO_SCTP)
		return;
	if (fields->csum_pending) {
		fields_add(fields, "sum", "pending");
		return;
	}
	if (d->proto == IPPROTO_UDP && !get16(d->l4 + 6)) {
		fields_add(fields, "sum", "none");
		return;
	}
	if (d->proto != IPPROTO_ICMP)
		sum = csum_pseudo(d->addrs, d->addr_len, d->proto, d->l4_len);
	fields_add(fields, "sum", "%s",
		   csum_add(sum, d->l4, d->l4_len) == 0xffff ? "ok" : "bad");
}

static size_t l4_header_len(const struct datagram *d)
{
	switch (d->proto) {
	case IPPROTO_TCP:
		return d->l4_len < 20 ? 20 : (d->l4[12] >> 4) * 4;
	case IPPROTO_DCCP:
		return 16;
	case IPPROTO_SCTP:
		return 12;
	case IPPROTO_UDP:
	case IPPROTO_UDPLITE:
	case IPPROTO_ICMP:
	case IPPROTO_ICMPV6:
		return 8;
	default:
		return 0;
	}
}

/* Returns whether the message is an error, which quotes a packet. */
static bool decode_icmp(struct fields *fields, const struct datagram *d)
{
	unsigned int type = d->l4[0], code = d->l4[1];

	add_number(fields, "type", type);
	add_number(fields, "code", code);
	if (d->proto == IPPROTO_ICMP) {
		if (type == 3 && code == 4)
			add_number(fields, "mtu", get16(d->l4 + 6));
		return type == 3 || type == 5 || type == 11 || type == 12;
	}
	if (type == 2)
		add_number(fields, "mtu", get32(d->l4 + 4));
	if ((type >= 130 && type <= 136) || type == 143)
		fields->chatter = true;
	return type < 128;
}

/* Returns whether @d is an ICMP error. */
static bool decode_ip(struct fields *fields, struct datagram *d,
		      const uint8_t *ip, size_t len)
{
	unsigned int version = len ? ip[0] >> 4 : 0;
	bool error = false;
	size_t header_len;

	if (version != 4 && version != 6)
		return false;
	add_number(fields, "ip", version);
	if (!(version == 4 ? decode_ipv4 : decode_ipv6)(fields, d, ip, len))
		return false;
	add_number(fields, "proto", d->proto);
	fields->chatter |= d->proto == IPPROTO_IGMP;
	header_len = l4_header_len(d);
	if (d->offset)
		return false;

	if (d->proto == IPPROTO_ICMP || d->proto == IPPROTO_ICMPV6) {
		error = d->l4_len >= header_len && decode_icmp(fields, d);
	} else if (header_len && d->l4_len >= 4) {
		add_number(fields, "sport", get16(d->l4));
		add_number(fields, "dport", get16(d->l4 + 2));
	}
	if (d->l4_len < header_len)
		return false;
	if (header_len)
		add_checksum(fields, d);
	if (d->l4_len >= header_len + TAG_LEN &&
	    get32(d->l4 + header_len) == TAG_MAGIC)
		add_number(fields, "tag", get32(d->l4 + header_len + 4));
	return error;
}

static size_t decode_labels(struct fields *fields, const uint8_t *data,
			    size_t len)
{
	size_t depth = 0;

	while (4 * depth + 4 <= len && !(data[4 * depth++ + 2] & 1))
		;
	add_list(fields, "labels", data, depth, 12, 0xfffff);
	add_list(fields, "tc", data, depth, 9, 7);
	add_list(fields, "s", data, depth, 8, 1);
	add_list(fields, "lttl", data, depth, 0, 255);
	return 4 * depth;
}

void decode(struct fields *fields, unsigned int ethertype, const uint8_t *data,
	    size_t len)
{
	struct datagram outer = {}, quoted = { .partial = true };
	unsigned int first;
	size_t skip = 0;

	while ((ethertype == ETH_P_8021Q || ethertype == ETH_P_8021AD) &&
	       len >= 4) {
		add_number(fields, "inner-vlan", get16(data) & 0xfff);
		ethertype = get16(data + 2);
		data += 4;
		len -= 4;
	}
	fields_add(fields, "ethertype", "%04x", ethertype);
	if (ethertype == ETH_P_MPLS_UC) {
		skip = decode_labels(fields, data, len);
	} else if (ethertype != ETH_P_IP && ethertype != ETH_P_IPV6) {
		fields->chatter = ethertype == ETH_P_ARP ||
				  ethertype == ETH_P_802_EX1;
		return;
	}
	if (!decode_ip(fields, &outer, data + skip, len - skip))
		return;
	first = fields->len;
	decode_ip(fields, &quoted, outer.l4 + 8, outer.l4_len - 8);
	while (first < fields->len)
		fields->field[first++].prefix = "q.";
}
