// SPDX-License-Identifier: GPL-2.0
/* A record has an element for each attribute that the rules saved. */
#include "agent/cmd/flowd/record.h"

#include <endian.h>
#include <string.h>

#include "agent/lib/text.h"

#define REVERSE_ENTERPRISE 29305 /* RFC 5103 */
#define SAMPLER_MODE_RANDOM 2
#define LABEL_SHIFT 4 /* Past the traffic class and the bottom bit. */
#define SECTION_LEN 3
#define DSCP_SHIFT 2
#define STATUS_FORWARDED 64 /* RFC 7270 */
#define STATUS_FOR_US 195

enum element {
	OCTET_DELTA_COUNT = 1,
	PACKET_DELTA_COUNT = 2,
	PROTOCOL_IDENTIFIER = 4,
	IP_CLASS_OF_SERVICE = 5,
	TCP_CONTROL_BITS = 6,
	SOURCE_TRANSPORT_PORT = 7,
	SOURCE_IPV4_ADDRESS = 8,
	SOURCE_IPV4_PREFIX_LENGTH = 9,
	INGRESS_INTERFACE = 10,
	DESTINATION_TRANSPORT_PORT = 11,
	DESTINATION_IPV4_ADDRESS = 12,
	DESTINATION_IPV4_PREFIX_LENGTH = 13,
	EGRESS_INTERFACE = 14,
	IP_NEXT_HOP_IPV4_ADDRESS = 15,
	SOURCE_IPV6_ADDRESS = 27,
	DESTINATION_IPV6_ADDRESS = 28,
	SOURCE_IPV6_PREFIX_LENGTH = 29,
	DESTINATION_IPV6_PREFIX_LENGTH = 30,
	ICMP_TYPE_CODE_IPV4 = 32,
	SAMPLING_INTERVAL = 34,
	SAMPLER_ID = 48,
	SAMPLER_MODE = 49,
	SAMPLER_RANDOM_INTERVAL = 50,
	SOURCE_MAC_ADDRESS = 56,
	VLAN_ID = 58,
	IP_VERSION = 60,
	FLOW_DIRECTION = 61,
	IP_NEXT_HOP_IPV6_ADDRESS = 62,
	MPLS_TOP_LABEL_STACK_SECTION = 70, /* Those beneath it follow. */
	DESTINATION_MAC_ADDRESS = 80,
	INTERFACE_NAME = 82,
	FORWARDING_STATUS = 89,
	FLOW_END_REASON = 136,
	ICMP_TYPE_CODE_IPV6 = 139,
	OBSERVATION_DOMAIN_ID = 149,
	FLOW_START_MILLISECONDS = 152,
	FLOW_END_MILLISECONDS = 153,
	IP_DIFF_SERV_CODE_POINT = 195,
	INGRESS_VRF_ID = 234,
	EGRESS_VRF_ID = 235,
	VRF_NAME = 236,
};

/* One end of a flow, as attributes and as elements. */
struct end {
	uint16_t address, port, interface, mac, subscriber, class, kind;
	uint16_t vrf, mode, prefix_length, next_hop, tcp_flags;
};

static const struct end attributes[2] = {
	{ LER_RTFM_SOURCE_PEER_ADDRESS, LER_RTFM_SOURCE_TRANS_ADDRESS,
	  LER_RTFM_SOURCE_INTERFACE, LER_RTFM_SOURCE_ADJACENT_ADDRESS,
	  LER_RTFM_SOURCE_SUBSCRIBER_ID, LER_RTFM_SOURCE_CLASS,
	  LER_RTFM_SOURCE_KIND, LER_RTFM_SOURCE_VRF, LER_RTFM_SOURCE_METER_MODE,
	  LER_RTFM_SOURCE_PREFIX_LENGTH, LER_RTFM_SOURCE_NEXT_HOP,
	  LER_RTFM_SOURCE_TCP_FLAGS },
	{ LER_RTFM_DEST_PEER_ADDRESS, LER_RTFM_DEST_TRANS_ADDRESS,
	  LER_RTFM_DEST_INTERFACE, LER_RTFM_DEST_ADJACENT_ADDRESS,
	  LER_RTFM_DEST_SUBSCRIBER_ID, LER_RTFM_DEST_CLASS, LER_RTFM_DEST_KIND,
	  LER_RTFM_DEST_VRF, LER_RTFM_DEST_METER_MODE,
	  LER_RTFM_DEST_PREFIX_LENGTH, LER_RTFM_DEST_NEXT_HOP,
	  LER_RTFM_DEST_TCP_FLAGS },
};

static const struct {
	uint16_t address[2], prefix_length[2]; /* IPv4, and IPv6. */
	uint16_t port, interface, mac, vrf;
} elements[2] = {
	{ { SOURCE_IPV4_ADDRESS, SOURCE_IPV6_ADDRESS },
	  { SOURCE_IPV4_PREFIX_LENGTH, SOURCE_IPV6_PREFIX_LENGTH },
	  SOURCE_TRANSPORT_PORT,
	  INGRESS_INTERFACE,
	  SOURCE_MAC_ADDRESS,
	  INGRESS_VRF_ID },
	{ { DESTINATION_IPV4_ADDRESS, DESTINATION_IPV6_ADDRESS },
	  { DESTINATION_IPV4_PREFIX_LENGTH, DESTINATION_IPV6_PREFIX_LENGTH },
	  DESTINATION_TRANSPORT_PORT,
	  EGRESS_INTERFACE,
	  DESTINATION_MAC_ADDRESS,
	  EGRESS_VRF_ID },
};

static void begin(struct record *record, unsigned int scopes)
{
	record->count = 0;
	record->len = 0;
	record->scopes = scopes;
}

static void put(struct record *record, struct record_element element,
		const void *value)
{
	record->element[record->count++] = element;
	memcpy(record->data + record->len, value, element.len);
	record->len += element.len;
}

static void put_octets(struct record *record, uint16_t id, uint16_t len,
		       const void *octets)
{
	put(record, (struct record_element){ 0, id, len }, octets);
}

static void put_number(struct record *record, uint16_t id, uint16_t len,
		       uint64_t number)
{
	size_t skip = BYTE_ORDER == BIG_ENDIAN ? sizeof(number) - len : 0;

	put_octets(record, id, len, (const uint8_t *)&number + skip);
}

static uint64_t number_of(const struct ler_flow_key *key)
{
	return key ? rtfm_number(key->value, key->len) : 0;
}

static void put_attribute(struct record *record, uint16_t id,
			  const struct ler_flow_row *flow, uint16_t attribute)
{
	const struct ler_flow_key *key = ler_flow_key(flow, attribute);

	if (key)
		put_number(record, id, rtfm_attr_width(rtfm_attr(attribute)),
			   number_of(key));
}

static void put_ip(struct record *record, const uint16_t ids[2],
		   const struct ler_flow_key *key)
{
	if (key->len == 16)
		put_octets(record, ids[true], 16, key->value);
	else
		put_number(record, ids[false], 4, number_of(key));
}

/* The route's prefix length if that was saved, else the length of the mask. */
static void put_address(struct record *record, int role,
			const struct ler_flow_key *key,
			const struct ler_flow_key *route)
{
	int bits = route ? (int)number_of(route) :
			   rtfm_prefix_len(key->mask, key->len);

	put_ip(record, elements[role].address, key);
	if (bits >= 0)
		put_number(record, elements[role].prefix_length[key->len == 16],
			   1, bits);
}

/* The record's source, for a @role of 0, or its destination. */
static void put_end(struct record *record, int role,
		    const struct ler_flow_row *flow, const struct end *end)
{
	const struct ler_flow_key *address = ler_flow_key(flow, end->address);
	const struct ler_flow_key *mac = ler_flow_key(flow, end->mac);

	if (address && flow->peer_type != LER_PEER_TYPE_IEEE802)
		put_address(record, role, address,
			    ler_flow_key(flow, end->prefix_length));
	put_attribute(record, elements[role].port, flow, end->port);
	put_attribute(record, elements[role].interface, flow, end->interface);
	put_attribute(record, elements[role].vrf, flow, end->vrf);
	if (mac)
		put_octets(record, elements[role].mac, 6, mac->value);
}

/* In one octet, as RFC 7125 allows. pmacct 1.7.7 reads no other size. */
static void put_tcp_flags(struct record *record, uint32_t enterprise,
			  const struct ler_flow_key *key)
{
	uint8_t flags = number_of(key);

	if (key)
		put(record,
		    (struct record_element){ enterprise, TCP_CONTROL_BITS, 1 },
		    &flags);
}

/* What became of the packets that went @from one end @to the other. */
static void put_way(struct record *record, const struct ler_flow_row *flow,
		    const struct end *from, const struct end *to)
{
	static const uint16_t next_hops[] = { IP_NEXT_HOP_IPV4_ADDRESS,
					      IP_NEXT_HOP_IPV6_ADDRESS };
	const struct ler_flow_key *hop = ler_flow_key(flow, to->next_hop);
	const struct ler_flow_key *mode = ler_flow_key(flow, from->mode);
	const struct ler_flow_key *out = ler_flow_key(flow, to->interface);

	put_tcp_flags(record, 0, ler_flow_key(flow, from->tcp_flags));
	if (hop)
		put_ip(record, next_hops, hop);
	if (mode)
		put_number(record, FLOW_DIRECTION, 1,
			   number_of(mode) == LER_END_MODE_NONE);
	if (mode && out && number_of(mode) != LER_END_MODE_TAP)
		put_number(record, FORWARDING_STATUS, 1,
			   number_of(out) ? STATUS_FORWARDED : STATUS_FOR_US);
}

static void put_labels(struct record *record, const struct ler_flow_row *flow)
{
	const struct ler_flow_key *stack =
		ler_flow_key(flow, LER_RTFM_LABEL_STACK);
	uint64_t top = number_of(ler_flow_key(flow, LER_RTFM_TOP_LABEL))
		       << LABEL_SHIFT;
	const uint8_t label_alone[SECTION_LEN] = { top >> 16, top >> 8, top };
	const uint8_t *sections = stack ? stack->value : label_alone;
	size_t len = rtfm_text_len(sections, stack ? stack->len : SECTION_LEN);

	for (size_t i = 0; i * SECTION_LEN < len; i++)
		put_octets(record, MPLS_TOP_LABEL_STACK_SECTION + i,
			   SECTION_LEN, sections + i * SECTION_LEN);
}

static void put_shared(struct record *record, const struct ler_flow_row *flow)
{
	uint64_t family =
		number_of(ler_flow_key(flow, LER_RTFM_SOURCE_PEER_TYPE));
	const struct ler_flow_key *type =
		ler_flow_key(flow, LER_RTFM_ICMP_TYPE);
	const struct ler_flow_key *dscp = ler_flow_key(flow, LER_RTFM_DSCP);

	if (family == LER_PEER_TYPE_IPV4 || family == LER_PEER_TYPE_IPV6)
		put_number(record, IP_VERSION, 1,
			   family == LER_PEER_TYPE_IPV4 ? 4 : 6);
	put_attribute(record, PROTOCOL_IDENTIFIER, flow,
		      LER_RTFM_SOURCE_TRANS_TYPE);
	put_attribute(record, VLAN_ID, flow, LER_RTFM_VLAN);
	if (type)
		put_number(record,
			   flow->peer_type == LER_PEER_TYPE_IPV6 ?
				   ICMP_TYPE_CODE_IPV6 :
				   ICMP_TYPE_CODE_IPV4,
			   2,
			   number_of(type) << 8 |
				   number_of(ler_flow_key(flow,
							  LER_RTFM_ICMP_CODE)));
	if (dscp) {
		put_number(record, IP_DIFF_SERV_CODE_POINT, 1, number_of(dscp));
		put_number(record, IP_CLASS_OF_SERVICE, 1,
			   number_of(dscp) << DSCP_SHIFT);
	}
	put_labels(record, flow);
}

/* libfixbuf passes on elements that it does not know as they are. */
static void put_private(struct record *record, uint32_t enterprise, uint16_t id,
			const struct ler_flow_key *key)
{
	if (key)
		put(record, (struct record_element){ enterprise, id, key->len },
		    key->value);
}

static void put_privates(struct record *record, uint32_t enterprise,
			 const struct ler_flow_row *flow, bool reverse)
{
	static const uint16_t shared[] = { LER_RTFM_FLOW_CLASS,
					   LER_RTFM_FLOW_KIND, LER_RTFM_FTN,
					   LER_RTFM_LSP };

	for (int role = 0; role < 2; role++) {
		const struct end *as = &attributes[role],
				 *end = &attributes[role ^ reverse];

		put_private(record, enterprise, as->subscriber,
			    ler_flow_key(flow, end->subscriber));
		put_private(record, enterprise, as->class,
			    ler_flow_key(flow, end->class));
		put_private(record, enterprise, as->kind,
			    ler_flow_key(flow, end->kind));
	}
	for (size_t i = 0; i < ARRAY_SIZE(shared); i++)
		put_private(record, enterprise, shared[i],
			    ler_flow_key(flow, shared[i]));
}

void record_flow(struct record *record, const struct record_delta *delta,
		 uint8_t sampler, uint32_t enterprise)
{
	const struct ler_flow_row *flow = delta->flow;
	bool reverse = delta->way == RECORD_REVERSE;

	begin(record, 0);
	put_number(record, FLOW_START_MILLISECONDS, 8, delta->start_ms);
	put_number(record, FLOW_END_MILLISECONDS, 8, delta->end_ms);
	put_number(record, OCTET_DELTA_COUNT, 8, delta->octets[reverse]);
	put_number(record, PACKET_DELTA_COUNT, 8, delta->packets[reverse]);
	if (delta->way == RECORD_BIFLOW) {
		put(record,
		    (struct record_element){ REVERSE_ENTERPRISE,
					     OCTET_DELTA_COUNT, 8 },
		    &delta->octets[1]);
		put(record,
		    (struct record_element){ REVERSE_ENTERPRISE,
					     PACKET_DELTA_COUNT, 8 },
		    &delta->packets[1]);
		put_tcp_flags(record, REVERSE_ENTERPRISE,
			      ler_flow_key(flow, LER_RTFM_DEST_TCP_FLAGS));
	}
	for (int role = 0; role < 2; role++)
		put_end(record, role, flow, &attributes[role ^ reverse]);
	put_way(record, flow, &attributes[reverse], &attributes[!reverse]);
	put_shared(record, flow);
	if (enterprise)
		put_privates(record, enterprise, flow, reverse);

	/* Some collectors read the rate here, and others look the sampler up. */
	put_number(record, SAMPLING_INTERVAL, 4, flow->sample);
	put_number(record, SAMPLER_ID, 1, sampler);
	put_number(record, FLOW_END_REASON, 1, delta->reason);
}

static void put_device_name(struct record *record, uint16_t id,
			    const char *name)
{
	char text[LER_IFNAME_LEN_MAX + 1] = "";
	size_t len = strnlen(name, LER_IFNAME_LEN_MAX);
	bool valid = ler_utf8_valid(name, len);

	/* A string must be UTF-8, which an interface's name need not be. */
	for (size_t i = 0; i < len; i++)
		text[i] = (char)(valid || !(name[i] & 0x80) ? name[i] : '?');
	put_octets(record, id, sizeof(text), text);
}

void record_interface(struct record *record, uint32_t index, const char *name)
{
	begin(record, 1);
	put_number(record, INGRESS_INTERFACE, 4, index);
	put_device_name(record, INTERFACE_NAME, name);
}

/* nfdump 1.7 looks for the number outside the scope. */
void record_vrf(struct record *record, uint32_t domain, uint32_t table,
		const char *name)
{
	begin(record, 1);
	put_number(record, OBSERVATION_DOMAIN_ID, 4, domain);
	put_number(record, INGRESS_VRF_ID, 4, table);
	put_device_name(record, VRF_NAME, name);
}

void record_sampler(struct record *record, uint32_t domain, uint8_t sampler,
		    uint32_t rate)
{
	begin(record, 1);
	put_number(record, OBSERVATION_DOMAIN_ID, 4, domain);
	put_number(record, SAMPLER_ID, 1, sampler);
	put_number(record, SAMPLER_MODE, 1, SAMPLER_MODE_RANDOM);
	put_number(record, SAMPLER_RANDOM_INTERVAL, 4, rate);
	/* nfcapd 1.7.1 overlooks a sampler that lacks this. */
	put_number(record, SAMPLING_INTERVAL, 4, rate);
}

void record_add_number(struct record *record, uint16_t id, uint16_t len,
		       uint64_t number)
{
	put_number(record, id, len, number);
}

void record_add_octets(struct record *record, uint16_t id, uint16_t len,
		       const void *octets)
{
	put_octets(record, id, len, octets);
}
