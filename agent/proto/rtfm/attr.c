// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/rtfm/attr.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <inttypes.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/values.h"

#define RULE RTFM_IN_RULE
#define FLOW RTFM_IN_FLOW
#define BOTH (RULE | FLOW)
#define MASK (FLOW | RTFM_IS_MASK)
#define COMPUTED (BOTH | RTFM_COMPUTED)

/* clang-format off */
const struct rtfm_attr rtfm_attrs[] = {
	{ "null",		   LER_RTFM_NULL,		     RTFM_UNTYPED,	 160, RULE },
	{ "flowIndex",		   RTFM_FLOW_INDEX,		     RTFM_NUMBER,	  32, FLOW },
	{ "flowStatus",		   RTFM_FLOW_STATUS,		     RTFM_NUMBER,	   8, FLOW },
	{ "flowTimeMark",	   RTFM_FLOW_TIME_MARK,		     RTFM_NUMBER,	  32, FLOW },
	{ "sourceInterface",	   LER_RTFM_SOURCE_INTERFACE,	     RTFM_NUMBER,	  32, BOTH },
	{ "sourceAdjacentType",	   LER_RTFM_SOURCE_ADJACENT_TYPE,    RTFM_ADJACENT_TYPE,   8, BOTH },
	{ "sourceAdjacentAddress", LER_RTFM_SOURCE_ADJACENT_ADDRESS, RTFM_OCTETS,	  48, BOTH },
	{ "sourceAdjacentMask",	   RTFM_SOURCE_ADJACENT_MASK,	     RTFM_OCTETS,	  48, MASK },
	{ "sourcePeerType",	   LER_RTFM_SOURCE_PEER_TYPE,	     RTFM_PEER_TYPE,	   8, BOTH },
	{ "sourcePeerAddress",	   LER_RTFM_SOURCE_PEER_ADDRESS,     RTFM_PEER_ADDRESS,	 128, BOTH },
	{ "sourcePeerMask",	   RTFM_SOURCE_PEER_MASK,	     RTFM_PEER_ADDRESS,	 128, MASK },
	{ "sourceTransType",	   LER_RTFM_SOURCE_TRANS_TYPE,	     RTFM_PROTOCOL,	   8, BOTH },
	{ "sourceTransAddress",	   LER_RTFM_SOURCE_TRANS_ADDRESS,    RTFM_PORT,		  16, BOTH },
	{ "sourceTransMask",	   RTFM_SOURCE_TRANS_MASK,	     RTFM_NUMBER,	  16, MASK },
	{ "destInterface",	   LER_RTFM_DEST_INTERFACE,	     RTFM_NUMBER,	  32, BOTH },
	{ "destAdjacentType",	   LER_RTFM_DEST_ADJACENT_TYPE,	     RTFM_ADJACENT_TYPE,   8, BOTH },
	{ "destAdjacentAddress",   LER_RTFM_DEST_ADJACENT_ADDRESS,   RTFM_OCTETS,	  48, BOTH },
	{ "destAdjacentMask",	   RTFM_DEST_ADJACENT_MASK,	     RTFM_OCTETS,	  48, MASK },
	{ "destPeerType",	   LER_RTFM_DEST_PEER_TYPE,	     RTFM_PEER_TYPE,	   8, BOTH },
	{ "destPeerAddress",	   LER_RTFM_DEST_PEER_ADDRESS,	     RTFM_PEER_ADDRESS,	 128, BOTH },
	{ "destPeerMask",	   RTFM_DEST_PEER_MASK,		     RTFM_PEER_ADDRESS,	 128, MASK },
	{ "destTransType",	   LER_RTFM_DEST_TRANS_TYPE,	     RTFM_PROTOCOL,	   8, BOTH },
	{ "destTransAddress",	   LER_RTFM_DEST_TRANS_ADDRESS,	     RTFM_PORT,		  16, BOTH },
	{ "destTransMask",	   RTFM_DEST_TRANS_MASK,	     RTFM_NUMBER,	  16, MASK },
	{ "pduScale",		   RTFM_PDU_SCALE,		     RTFM_NUMBER,	   8, FLOW },
	{ "octetScale",		   RTFM_OCTET_SCALE,		     RTFM_NUMBER,	   8, FLOW },
	{ "ruleSet",		   RTFM_RULE_SET,		     RTFM_NUMBER,	   8, FLOW },
	{ "toOctets",		   RTFM_TO_OCTETS,		     RTFM_NUMBER,	  64, FLOW },
	{ "toPDUs",		   RTFM_TO_PDUS,		     RTFM_NUMBER,	  64, FLOW },
	{ "fromOctets",		   RTFM_FROM_OCTETS,		     RTFM_NUMBER,	  64, FLOW },
	{ "fromPDUs",		   RTFM_FROM_PDUS,		     RTFM_NUMBER,	  64, FLOW },
	{ "firstTime",		   RTFM_FIRST_TIME,		     RTFM_NUMBER,	  32, FLOW },
	{ "lastActiveTime",	   RTFM_LAST_ACTIVE_TIME,	     RTFM_NUMBER,	  32, FLOW },
	{ "sourceSubscriberID",	   LER_RTFM_SOURCE_SUBSCRIBER_ID,    RTFM_TEXT,		 160, BOTH },
	{ "destSubscriberID",	   LER_RTFM_DEST_SUBSCRIBER_ID,	     RTFM_TEXT,		 160, BOTH },
	{ "sessionID",		   LER_RTFM_SESSION_ID,		     RTFM_OCTETS,	  80, BOTH },
	{ "sourceClass",	   LER_RTFM_SOURCE_CLASS,	     RTFM_NUMBER,	   8, COMPUTED },
	{ "destClass",		   LER_RTFM_DEST_CLASS,		     RTFM_NUMBER,	   8, COMPUTED },
	{ "flowClass",		   LER_RTFM_FLOW_CLASS,		     RTFM_NUMBER,	   8, COMPUTED },
	{ "sourceKind",		   LER_RTFM_SOURCE_KIND,	     RTFM_NUMBER,	   8, COMPUTED },
	{ "destKind",		   LER_RTFM_DEST_KIND,		     RTFM_NUMBER,	   8, COMPUTED },
	{ "flowKind",		   LER_RTFM_FLOW_KIND,		     RTFM_NUMBER,	   8, COMPUTED },
	{ "matchingStoD",	   LER_RTFM_MATCHING_S_TO_D,	     RTFM_NUMBER,	   8, RULE },
	{ "v1",			   LER_RTFM_V1,			     RTFM_UNTYPED,	 160, RULE },
	{ "v2",			   LER_RTFM_V2,			     RTFM_UNTYPED,	 160, RULE },
	{ "v3",			   LER_RTFM_V3,			     RTFM_UNTYPED,	 160, RULE },
	{ "v4",			   LER_RTFM_V4,			     RTFM_UNTYPED,	 160, RULE },
	{ "v5",			   LER_RTFM_V5,			     RTFM_UNTYPED,	 160, RULE },
	{ "dscp",		   LER_RTFM_DSCP,		     RTFM_DSCP,		   6, BOTH },
	{ "vlan",		   LER_RTFM_VLAN,		     RTFM_NUMBER,	  12, BOTH },
	{ "topLabel",		   LER_RTFM_TOP_LABEL,		     RTFM_NUMBER,	  20, BOTH },
	{ "ftn",		   LER_RTFM_FTN,		     RTFM_NUMBER,	  32, BOTH },
	{ "lsp",		   LER_RTFM_LSP,		     RTFM_NUMBER,	  32, BOTH },
	{ "icmpType",		   LER_RTFM_ICMP_TYPE,		     RTFM_NUMBER,	   8, BOTH },
	{ "icmpCode",		   LER_RTFM_ICMP_CODE,		     RTFM_NUMBER,	   8, BOTH },
	{ "sourceVRF",		   LER_RTFM_SOURCE_VRF,		     RTFM_NUMBER,	  32, BOTH },
	{ "destVRF",		   LER_RTFM_DEST_VRF,		     RTFM_NUMBER,	  32, BOTH },
	{ "sourceMeterMode",	   LER_RTFM_SOURCE_METER_MODE,	     RTFM_NUMBER,	   2, BOTH },
	{ "destMeterMode",	   LER_RTFM_DEST_METER_MODE,	     RTFM_NUMBER,	   2, BOTH },
	{ "sourcePrefixLength",	   LER_RTFM_SOURCE_PREFIX_LENGTH,    RTFM_NUMBER,	   8, BOTH },
	{ "destPrefixLength",	   LER_RTFM_DEST_PREFIX_LENGTH,	     RTFM_NUMBER,	   8, BOTH },
	{ "sourceNextHop",	   LER_RTFM_SOURCE_NEXT_HOP,	     RTFM_PEER_ADDRESS,	 128, BOTH },
	{ "destNextHop",	   LER_RTFM_DEST_NEXT_HOP,	     RTFM_PEER_ADDRESS,	 128, BOTH },
	{ "sourceTCPFlags",	   LER_RTFM_SOURCE_TCP_FLAGS,	     RTFM_NUMBER,	  12, BOTH },
	{ "destTCPFlags",	   LER_RTFM_DEST_TCP_FLAGS,	     RTFM_NUMBER,	  12, BOTH },
	{ "labelStack",		   LER_RTFM_LABEL_STACK,	     RTFM_OCTETS,	 144, BOTH },
	{ NULL },
};
/* clang-format on */

/* How RFC 2123 and RFC 2723 differ from the MIB. */
static const struct ler_name attr_aliases[] = {
	{ "flowRuleSet", RTFM_RULE_SET },
	{ "lastTime", RTFM_LAST_ACTIVE_TIME },
	{ NULL },
};

static const struct ler_name opcode_names[] = {
	{ "Ignore", LER_OPCODE_IGNORE },
	{ "NoMatch", LER_OPCODE_NO_MATCH },
	{ "Count", LER_OPCODE_COUNT },
	{ "CountPkt", LER_OPCODE_COUNT_PKT },
	{ "Return", LER_OPCODE_RETURN },
	{ "Gosub", LER_OPCODE_GOSUB },
	{ "GosubAct", LER_OPCODE_GOSUB_ACT },
	{ "Assign", LER_OPCODE_ASSIGN },
	{ "AssignAct", LER_OPCODE_ASSIGN_ACT },
	{ "Goto", LER_OPCODE_GOTO },
	{ "GotoAct", LER_OPCODE_GOTO_ACT },
	{ "PushRuleTo", LER_OPCODE_PUSH_RULE_TO },
	{ "PushRuleToAct", LER_OPCODE_PUSH_RULE_TO_ACT },
	{ "PushPktTo", LER_OPCODE_PUSH_PKT_TO },
	{ "PushPktToAct", LER_OPCODE_PUSH_PKT_TO_ACT },
	{ "PopTo", LER_OPCODE_POP_TO },
	{ "PopToAct", LER_OPCODE_POP_TO_ACT },
	{ "Fail", LER_OPCODE_NO_MATCH },
	{ "Retry", LER_OPCODE_NO_MATCH },
	{ "PushTo", LER_OPCODE_PUSH_RULE_TO },
	{ "PushToAct", LER_OPCODE_PUSH_RULE_TO_ACT },
	{ NULL },
};

/* NeTraMet made up "dummy" packets when it was idle. Here there are none. */
static const struct ler_name peer_type_names[] = {
	{ "ipv4", LER_PEER_TYPE_IPV4 },
	{ "ip", LER_PEER_TYPE_IPV4 },
	{ "ipv6", LER_PEER_TYPE_IPV6 },
	{ "nsap", 3 },
	{ "clns", 3 },
	{ "ieee802", LER_PEER_TYPE_IEEE802 },
	{ "other", LER_PEER_TYPE_IEEE802 },
	{ "ipx", 11 },
	{ "novell", 11 },
	{ "appletalk", 12 },
	{ "ethertalk", 12 },
	{ "decnet", 13 },
	{ "dummy", 255 },
	{ NULL },
};

static const struct ler_name adjacent_type_names[] = {
	{ "ethernet", 7 },
	{ "tokenring", 9 },
	{ "fddi", 15 },
	{ NULL },
};

/* Those of the RFCs' examples, which must not depend on /etc/services. */
static const struct ler_name port_names[] = {
	{ "ftpdata", 20 }, { "ftp-data", 20 }, { "ftp", 21 },	 { "ssh", 22 },
	{ "telnet", 23 },  { "smtp", 25 },     { "domain", 53 }, { "www", 80 },
	{ "http", 80 },	   { "ntp", 123 },     { "snmp", 161 },	 { "bgp", 179 },
	{ "https", 443 },  { NULL },
};

static int compare_number(const void *number, const void *attr)
{
	unsigned int a = *(const unsigned int *)number;
	unsigned int b = ((const struct rtfm_attr *)attr)->number;

	return (a > b) - (a < b);
}

const struct rtfm_attr *rtfm_attr(unsigned int number)
{
	return bsearch(&number, rtfm_attrs, ARRAY_SIZE(rtfm_attrs) - 1,
		       sizeof(rtfm_attrs[0]), compare_number);
}

const struct rtfm_attr *rtfm_attr_find(const char *name, size_t len)
{
	uint32_t number;

	for (const struct rtfm_attr *attr = rtfm_attrs; attr->name; attr++)
		if (strlen(attr->name) == len &&
		    !strncasecmp(attr->name, name, len))
			return attr;
	if (ler_name_find(attr_aliases, name, len, &number))
		return rtfm_attr(number);
	return NULL;
}

const char *rtfm_opcode_name(unsigned int opcode)
{
	return ler_name_of(opcode_names, opcode);
}

unsigned int rtfm_opcode_find(const char *name, size_t len)
{
	uint32_t opcode;

	return ler_name_find(opcode_names, name, len, &opcode) ? opcode : 0;
}

static bool find_service(const char *name, size_t len, uint32_t *port)
{
	const struct servent *service;
	char lower[64];

	if (ler_name_find(port_names, name, len, port))
		return true;
	if (len >= sizeof(lower))
		return false;
	for (size_t i = 0; i < len; i++)
		lower[i] = (char)tolower((unsigned char)name[i]);
	lower[len] = '\0';
	service = getservbyname(lower, NULL);
	if (service)
		*port = ntohs(service->s_port);
	return service;
}

bool rtfm_constant_find(const struct rtfm_attr *attr, const char *name,
			size_t len, uint32_t *value)
{
	switch (attr->syntax) {
	case RTFM_PEER_TYPE:
		return ler_name_find(peer_type_names, name, len, value);
	case RTFM_ADJACENT_TYPE:
		return ler_name_find(adjacent_type_names, name, len, value);
	case RTFM_PROTOCOL:
		return ler_name_find(ler_proto_names, name, len, value);
	case RTFM_PORT:
		return find_service(name, len, value);
	case RTFM_DSCP:
		return ler_name_find(ler_dscp_names, name, len, value);
	case RTFM_UNTYPED:
		return ler_name_find(peer_type_names, name, len, value) ||
		       ler_name_find(ler_proto_names, name, len, value) ||
		       find_service(name, len, value);
	default:
		return false;
	}
}

unsigned int rtfm_attr_width(const struct rtfm_attr *attr)
{
	unsigned int octets = (attr->bits + 7) / 8;

	return octets == 3 ? 4 : octets;
}

uint64_t rtfm_number(const uint8_t *octets, size_t len)
{
	uint64_t number = 0;

	for (size_t i = 0; i < len; i++)
		number = number << 8 | octets[i];
	return number;
}

bool rtfm_is_zero(const uint8_t *octets, size_t len)
{
	return !rtfm_text_len(octets, len);
}

int rtfm_prefix_len(const uint8_t *mask, size_t len)
{
	size_t full = 0;
	uint8_t rest;

	while (full < len && mask[full] == 0xff)
		full++;
	if (full == len)
		return 8 * len;
	rest = ~mask[full];
	if (rest & (rest + 1) || rtfm_text_len(mask, len) > full + 1)
		return -1;
	return 8 * full + __builtin_popcount(mask[full]);
}

size_t rtfm_text_len(const uint8_t *octets, size_t len)
{
	while (len && !octets[len - 1])
		len--;
	return len;
}

char *rtfm_value_text(char buf[RTFM_VALUE_SIZE], const struct rtfm_attr *attr,
		      const uint8_t *octets, size_t len)
{
	bool address = attr->syntax == RTFM_PEER_ADDRESS ||
		       attr->syntax == RTFM_UNTYPED;
	bool dotted = address && len != 6;
	char *out = buf;

	if (len > LER_OPERAND_LEN_MAX)
		len = LER_OPERAND_LEN_MAX;
	if (attr->syntax == RTFM_TEXT)
		return ler_quote(buf, RTFM_VALUE_SIZE, octets,
				 rtfm_text_len(octets, len));
	if (rtfm_attr_is_number(attr) || len < 2) {
		sprintf(buf, "%" PRIu64, rtfm_number(octets, len));
	} else if (address && len == 16) {
		inet_ntop(AF_INET6, octets, buf, RTFM_VALUE_SIZE);
	} else {
		for (size_t i = 0; i < len; i++)
			out += sprintf(out, dotted ? "%u." : "%02X-",
				       octets[i]);
		out[-1] = '\0';
	}
	return buf;
}
