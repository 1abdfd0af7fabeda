// SPDX-License-Identifier: GPL-2.0
/* Warns of a rule whose fields exclude each other, and notes what it names. */
#include <netinet/in.h>

#include "agent/cmd/lerctl/ftn.h"

static bool names_ports(const struct ler_ftn_row *rule)
{
	return rule->fields & (LER_FIELD_SPORT | LER_FIELD_DPORT) ||
	       rule->lists.sport.len || rule->lists.dport.len;
}

static bool names_proto(const struct ler_ftn_row *rule)
{
	return rule->fields & LER_FIELD_PROTO && rule->proto != LER_PROTO_ANY;
}

bool ftn_wants_impossible_ports(const struct ler_ftn_row *rule)
{
	if (!names_ports(rule) || !names_proto(rule))
		return false;
	switch (rule->proto) {
	case IPPROTO_TCP:
	case IPPROTO_UDP:
	case IPPROTO_UDPLITE:
	case IPPROTO_SCTP:
	case IPPROTO_DCCP:
		return false;
	default:
		return true;
	}
}

static const char *contradiction(const struct ler_ftn_row *rule)
{
	bool icmp = rule->lists.icmp_type.len || rule->lists.icmp_code.len;
	bool transport = names_ports(rule) || rule->tcp_flags_mask;

	if (rule->tcp_flags_mask && names_proto(rule) &&
	    rule->proto != IPPROTO_TCP)
		return "only TCP has tcp-flags";
	if (icmp &&
	    (transport || (names_proto(rule) && rule->proto != IPPROTO_ICMP &&
			   rule->proto != IPPROTO_ICMPV6)))
		return "only ICMP has icmp-type and icmp-code";
	if (rule->lists.flow_label.len && ler_rule_has_addresses(rule) &&
	    rule->family == AF_INET)
		return "only IPv6 has a flow-label";
	if (rule->fragment == LER_FRAGMENT_LATER && (icmp || transport))
		return "a later fragment has no transport header";
	return NULL;
}

int ftn_refer(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_ftn_row *rule = row;
	const char *why = contradiction(rule);

	if (why && ctl_warn(ctl, line, "the rule will never match: %s", why))
		return -ENOMEM;
	if (ftn_wants_impossible_ports(rule) &&
	    ctl_warn(
		    ctl, line,
		    "the rule will never match: it names ports, and protocol %u has none",
		    rule->proto))
		return -ENOMEM;
	return ctl_refer(ctl, CTL_PREFIX_SET, rule->lists.src_set, line) ?:
		       ctl_refer(ctl, CTL_PREFIX_SET, rule->lists.dst_set, line) ?:
		       ctl_refer_target(ctl, &rule->target, line);
}
