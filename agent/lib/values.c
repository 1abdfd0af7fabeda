// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/values.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>

#include "agent/lib/dict.h"

#define SERVICE_NAME_SIZE 64

/* These do not depend on /etc/protocols, so that saved files load anywhere. */
const struct ler_name ler_proto_names[] = {
	{ "tcp", 6 },	     { "udp", 17 },	  { "icmp", 1 },
	{ "igmp", 2 },	     { "ipip", 4 },	  { "dccp", 33 },
	{ "ipv6", 41 },	     { "rsvp", 46 },	  { "gre", 47 },
	{ "esp", 50 },	     { "ah", 51 },	  { "icmpv6", 58 },
	{ "ipv6-icmp", 58 }, { "ospf", 89 },	  { "pim", 103 },
	{ "vrrp", 112 },     { "l2tp", 115 },	  { "sctp", 132 },
	{ "udplite", 136 },  { "udp-lite", 136 }, { NULL },
};

const struct ler_name ler_dscp_names[] = {
	{ "cs0", 0 },	{ "be", 0 },	  { "le", 1 },	  { "cs1", 8 },
	{ "af11", 10 }, { "af12", 12 },	  { "af13", 14 }, { "cs2", 16 },
	{ "af21", 18 }, { "af22", 20 },	  { "af23", 22 }, { "cs3", 24 },
	{ "af31", 26 }, { "af32", 28 },	  { "af33", 30 }, { "cs4", 32 },
	{ "af41", 34 }, { "af42", 36 },	  { "af43", 38 }, { "cs5", 40 },
	{ "va", 44 },	{ "ef", 46 },	  { "cs6", 48 },  { "cs7", 56 },
	{ "df", 0 },	{ "default", 0 }, { NULL },
};

const struct ler_name ler_storage_names[] = {
	{ "volatile", LER_STORAGE_VOLATILE },
	{ "non-volatile", LER_STORAGE_NON_VOLATILE },
	{ NULL },
};

const struct ler_name ler_owner_names[] = {
	{ "unknown", LER_OWNER_UNKNOWN },
	{ "other", LER_OWNER_OTHER },
	{ "snmp", LER_OWNER_SNMP },
	{ "ldp", LER_OWNER_LDP },
	{ "crldp", LER_OWNER_CRLDP },
	{ "rsvp-te", LER_OWNER_RSVP_TE },
	{ "policy-agent", LER_OWNER_POLICY_AGENT },
	{ NULL },
};

const struct ler_name ler_admin_names[] = {
	{ "up", LER_ADMIN_UP },
	{ "down", LER_ADMIN_DOWN },
	{ "testing", LER_ADMIN_TESTING },
	{ NULL },
};

const struct ler_name ler_oper_names[] = {
	{ "up", LER_OPER_UP },
	{ "down", LER_OPER_DOWN },
	{ "testing", LER_OPER_TESTING },
	{ "unknown", LER_OPER_UNKNOWN },
	{ "dormant", LER_OPER_DORMANT },
	{ "not-present", LER_OPER_NOT_PRESENT },
	{ "lower-layer-down", LER_OPER_LOWER_LAYER_DOWN },
	{ NULL },
};

const struct ler_name ler_reason_names[] = {
	{ "route-has-no-label", LER_REASON_ROUTE_HAS_NO_LABEL },
	{ "device-takes-no-labels", LER_REASON_DEVICE_TAKES_NO_LABELS },
	{ "neighbour-failed", LER_REASON_NEIGHBOUR_FAILED },
	{ NULL },
};

const struct ler_name ler_action_names[] = {
	{ "none", LER_ACTION_NONE },
	{ "lsp", LER_ACTION_LSP },
	{ "tunnel", LER_ACTION_TUNNEL },
	{ "drop", LER_ACTION_DROP },
	{ NULL },
};

static const struct ler_name label_names[] = {
	{ "explicit-null", LER_LABEL_IPV4_NULL },
	{ "ipv4-explicit-null", LER_LABEL_IPV4_NULL },
	{ "ipv6-explicit-null", LER_LABEL_IPV6_NULL },
	{ "implicit-null", LER_LABEL_IMPLICIT_NULL },
	{ NULL },
};

static bool parse_ip(const char *s, size_t len, struct ler_ip *ip)
{
	bool v6 = memchr(s, ':', len);
	char text[INET6_ADDRSTRLEN];

	if (len >= sizeof(text))
		return false;
	memcpy(text, s, len);
	text[len] = '\0';
	*ip = (struct ler_ip){ .len = v6 ? 16 : 4 };
	return inet_pton(v6 ? AF_INET6 : AF_INET, text, ip->octets) == 1;
}

int ler_words_ip(struct ler_words *words, struct ler_ip *ip)
{
	static const char what[] = "an IPv4 or IPv6 address";
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (!parse_ip(s, strlen(s), ip))
		return ler_words_reject(words, "expected %s", what);
	return 0;
}

/* The ends of the prefix of @bits that holds @ip. */
static void prefix_ends(const struct ler_ip *ip, unsigned int bits,
			struct ler_ip *min, struct ler_ip *max)
{
	*min = *max = *ip;
	for (unsigned int i = bits / 8; i < ip->len; i++) {
		uint8_t host = i == bits / 8 ? 0xff >> (bits % 8) : 0xff;

		min->octets[i] &= ~host;
		max->octets[i] |= host;
	}
}

static const char a_range[] = "an address, ADDRESS/LENGTH or ADDRESS-ADDRESS";

static int empty_range(struct ler_words *words, const char *why)
{
	ler_words_reject(words, "%s", why);
	return -ERANGE;
}

static int parse_ip_ends(struct ler_words *words, const char *s,
			 const char *dash, struct ler_ip *min,
			 struct ler_ip *max)
{
	*min = *max = (struct ler_ip){ 0 };
	if ((dash > s && !parse_ip(s, dash - s, min)) ||
	    (dash[1] && !parse_ip(dash + 1, strlen(dash + 1), max)))
		return ler_words_reject(words, "expected %s", a_range);
	if (!min->len || !max->len)
		return empty_range(
			words,
			"expected an address on each side of the hyphen");
	if (min->len != max->len)
		return ler_words_reject(
			words,
			"mixed families: expected both ends to be IPv4 or both IPv6");
	if (memcmp(min->octets, max->octets, min->len) > 0)
		return empty_range(
			words,
			"reversed range: expected the lower address first");
	return 0;
}

/* The ones that lead @mask, or -1 if others follow. */
static int mask_length(uint32_t mask)
{
	return ~mask & (~mask + 1) ? -1 : __builtin_popcount(mask);
}

int ler_prefix_length(struct ler_words *words, const char *s, size_t size)
{
	uint32_t bits, mask;

	if (ler_parse_u32(s, strlen(s), 8 * size, &bits))
		return (int)bits;
	if (size != sizeof(mask) || inet_pton(AF_INET, s, &mask) != 1)
		return ler_words_reject(
			words, "expected a prefix length from 0 to %zu",
			8 * size);
	mask = ntohl(mask);
	if (mask_length(mask) >= 0)
		return mask_length(mask);
	if (mask_length(~mask) >= 0)
		return ler_words_reject(
			words,
			"that is a wildcard mask; expected a netmask, or /%d",
			mask_length(~mask));
	return ler_words_reject(words,
				"expected a netmask whose ones all come first");
}

int ler_words_ip_range(struct ler_words *words, struct ler_ip *min,
		       struct ler_ip *max)
{
	char buf[LER_FORMAT_SIZE];
	const char *s, *tail;
	struct ler_ip first;
	int bits;

	if (ler_words_string(words, a_range, &s))
		return -EINVAL;
	tail = s + strcspn(s, "/-");
	if (*tail == '-')
		return parse_ip_ends(words, s, tail, min, max);
	if (!parse_ip(s, tail - s, &first))
		return ler_words_reject(words, "expected %s", a_range);

	bits = *tail ? ler_prefix_length(words, tail + 1, first.len) :
		       8 * first.len;
	if (bits < 0)
		return bits;
	prefix_ends(&first, bits, min, max);
	if (memcmp(min->octets, first.octets, first.len) != 0)
		return ler_words_reject(
			words,
			"has bits set beyond the prefix length; the prefix is %s",
			ler_format_ip_range(buf, min, max));
	return 0;
}

int ler_words_lsr_id(struct ler_words *words, uint32_t *id)
{
	static const char what[] = "an LSR ID, as an IPv4 address or a number";
	struct in_addr addr;
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (inet_pton(AF_INET, s, &addr) == 1)
		*id = ntohl(addr.s_addr);
	else if (!ler_parse_u32(s, strlen(s), UINT32_MAX, id))
		return ler_words_reject(words, "expected %s", what);
	return 0;
}

static bool lower_case(char out[SERVICE_NAME_SIZE], const char *s, size_t len)
{
	if (len >= SERVICE_NAME_SIZE)
		return false;
	for (size_t i = 0; i < len; i++)
		out[i] = (char)tolower((unsigned char)s[i]);
	out[len] = '\0';
	return true;
}

static int look_up_service(const char *name)
{
	const struct servent *service = getservbyname(name, NULL);

	return service ? ntohs(service->s_port) : -1;
}

static int look_up_proto(const char *name)
{
	const struct protoent *proto = getprotobyname(name);

	return proto && proto->p_proto <= UINT8_MAX ? proto->p_proto : -1;
}

/* libc reads its file again for every name, and a million rules may ask. */
static bool look_up(struct ler_dict *cache, int (*ask)(const char *name),
		    const char *s, size_t len, uint32_t *value)
{
	char name[SERVICE_NAME_SIZE];
	int *known, answer;

	if (!len || !ler_is_letter(*s) || !lower_case(name, s, len))
		return false;
	known = ler_dict_find(cache, name, len);
	answer = known ? *known : ask(name);
	if (!known && cache->count < 4096) {
		known = ler_dict_obtain(cache, name, len, sizeof(*known));
		if (known)
			*known = answer;
	}
	*value = answer;
	return answer >= 0;
}

static bool parse_port(const char *s, size_t len, uint16_t *port)
{
	static struct ler_dict services;
	uint32_t value;

	if (!ler_parse_u32(s, len, UINT16_MAX, &value) &&
	    !look_up(&services, look_up_service, s, len, &value))
		return false;
	*port = value;
	return true;
}

int ler_words_port(struct ler_words *words, uint16_t *port)
{
	static const char what[] =
		"a port from 0 to 65535 or a name from /etc/services";
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (!parse_port(s, strlen(s), port))
		return ler_words_reject(words, "expected %s", what);
	return 0;
}

/* As in iptables, either end may be left out beside a colon. */
static bool parse_port_ends(const char *s, const char *mark, uint16_t *min,
			    uint16_t *max)
{
	bool is_open = *mark == ':' && s[1];

	*min = 0;
	*max = UINT16_MAX;
	return ((is_open && mark == s) || parse_port(s, mark - s, min)) &&
	       ((is_open && !mark[1]) ||
		parse_port(mark + 1, strlen(mark + 1), max));
}

int ler_words_port_range(struct ler_words *words, uint16_t *min, uint16_t *max)
{
	static const char what[] =
		"PORT or PORT-PORT, each from 0 to 65535 or a name from /etc/services";
	const char *s, *mark;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (parse_port(s, strlen(s), min)) {
		*max = *min;
		return 0;
	}
	/* Names hold hyphens too, as in ftp-data-ftp. */
	for (mark = strpbrk(s, "-:"); mark; mark = strpbrk(mark + 1, "-:")) {
		if (!parse_port_ends(s, mark, min, max))
			continue;
		if (*min > *max)
			return empty_range(
				words,
				"reversed range: expected the lower port first");
		return 0;
	}
	return ler_words_reject(words, "expected %s", what);
}

int ler_words_proto(struct ler_words *words, uint8_t *proto)
{
	static const char what[] =
		"a protocol from 0 to 255 or a name such as tcp";
	static struct ler_dict protos;
	uint32_t value;
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (!ler_parse_u32(s, strlen(s), UINT8_MAX, &value) &&
	    !ler_name_find(ler_proto_names, s, strlen(s), &value)) {
		/* "ip" is listed as 0, which is not what anyone means by it. */
		if (!strcasecmp(s, "ip") ||
		    !look_up(&protos, look_up_proto, s, strlen(s), &value))
			return ler_words_reject(words, "expected %s", what);
	}
	*proto = value;
	return 0;
}

bool ler_parse_dscp(const char *s, size_t len, uint32_t *dscp)
{
	return ler_parse_u32(s, len, LER_DSCP_COUNT - 1, dscp) ||
	       ler_name_find(ler_dscp_names, s, len, dscp);
}

int ler_words_dscp(struct ler_words *words, uint8_t *dscp)
{
	static const char what[] =
		"a DSCP from 0 to 63 or a name such as ef, af41 or cs6";
	uint32_t value;
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	if (!ler_parse_dscp(s, strlen(s), &value))
		return ler_words_reject(words, "expected %s", what);
	*dscp = value;
	return 0;
}

static const char a_label[] =
	"a label from 0 to 1048575, explicit-null, ipv6-explicit-null or implicit-null";

static int parse_label(struct ler_words *words, const char *s, size_t len,
		       uint32_t *label)
{
	if (ler_parse_u32(s, len, LER_LABEL_MAX, label) ||
	    ler_name_find(label_names, s, len, label))
		return 0;
	return ler_words_reject(words, "expected %s", a_label);
}

int ler_words_label(struct ler_words *words, uint32_t *label)
{
	const char *s;

	if (ler_words_string(words, a_label, &s))
		return -EINVAL;
	return parse_label(words, s, strlen(s), label);
}

int ler_words_labels(struct ler_words *words, struct ler_labels *labels)
{
	const char *s;

	if (ler_words_string(words, "LABEL[/LABEL...]", &s))
		return -EINVAL;
	labels->count = 0;
	do {
		size_t len = strcspn(s, "/");

		if (labels->count == LER_STACK_DEPTH_MAX)
			return ler_words_reject(words,
						"expected at most %d labels",
						LER_STACK_DEPTH_MAX);
		if (parse_label(words, s, len, &labels->label[labels->count++]))
			return -EINVAL;
		s += len;
	} while (*s++);
	return 0;
}

int ler_words_hex(struct ler_words *words, uint8_t *octets, uint16_t *len,
		  size_t min, size_t max)
{
	size_t count = 0;
	const char *s;

	if (ler_words_string(words, "octets in hexadecimal, such as 0x01", &s))
		return -EINVAL;
	if (!strncasecmp(s, "0x", 2))
		s += 2;
	for (; count < max && ler_hex_digit(s[0]) >= 0 &&
	       ler_hex_digit(s[1]) >= 0;
	     s += 2)
		octets[count++] =
			ler_hex_digit(s[0]) * 16 + ler_hex_digit(s[1]);
	if (*s || count < min)
		return ler_words_reject(
			words,
			"expected %zu to %zu octets of two hexadecimal digits each, such as 0x01ff",
			min, max);
	*len = count;
	return 0;
}

int ler_words_index(struct ler_words *words, struct ler_index *index)
{
	*index = (struct ler_index){ 0 };
	return ler_words_hex(words, index->octets, &index->len, 1,
			     LER_INDEX_LEN_MAX);
}

char *ler_format_ip(char *buf, const struct ler_ip *ip)
{
	*buf = '\0';
	if (ip->len)
		inet_ntop(ip->len == 4 ? AF_INET : AF_INET6, ip->octets, buf,
			  INET6_ADDRSTRLEN);
	return buf;
}

/* The number of leading bits in which two addresses agree. */
static unsigned int common_bits(const struct ler_ip *a, const struct ler_ip *b)
{
	for (unsigned int i = 0; i < a->len; i++)
		if (a->octets[i] != b->octets[i])
			return 8 * i +
			       __builtin_clz(a->octets[i] ^ b->octets[i]) - 24;
	return 8 * a->len;
}

static bool is_prefix(const struct ler_ip *min, const struct ler_ip *max)
{
	struct ler_ip first, last;

	if (!min->len || min->len != max->len)
		return false;
	prefix_ends(min, common_bits(min, max), &first, &last);
	return !memcmp(first.octets, min->octets, min->len) &&
	       !memcmp(last.octets, max->octets, min->len);
}

char *ler_format_ip_range(char *buf, const struct ler_ip *min,
			  const struct ler_ip *max)
{
	char *end = buf + strlen(ler_format_ip(buf, min));

	if (!is_prefix(min, max)) {
		*end++ = '-';
		ler_format_ip(end, max);
	} else if (common_bits(min, max) < 8 * min->len) {
		snprintf(end, sizeof("/128"), "/%u",
			 (uint8_t)common_bits(min, max));
	}
	return buf;
}

char *ler_format_lsr_id(char *buf, uint32_t id)
{
	struct in_addr addr = { htonl(id) };

	inet_ntop(AF_INET, &addr, buf, INET_ADDRSTRLEN);
	return buf;
}

char *ler_format_port_range(char *buf, uint16_t min, uint16_t max)
{
	if (min == max)
		snprintf(buf, LER_FORMAT_SIZE, "%u", min);
	else
		snprintf(buf, LER_FORMAT_SIZE, "%u-%u", min, max);
	return buf;
}

char *ler_format_labels(char *buf, const struct ler_labels *labels)
{
	size_t len = 0;

	buf[0] = '\0';
	for (uint32_t i = 0; i < labels->count; i++)
		len += snprintf(buf + len, LER_FORMAT_SIZE - len, "%s%u",
				i ? "/" : "", labels->label[i] & LER_LABEL_MAX);
	return buf;
}

char *ler_format_index(char *buf, const struct ler_index *index)
{
	snprintf(buf, LER_FORMAT_SIZE, "0x00");
	for (size_t i = 0; i < index->len; i++)
		snprintf(buf + 2 + 2 * i, 3, "%02x", index->octets[i]);
	return buf;
}
