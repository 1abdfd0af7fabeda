/* SPDX-License-Identifier: GPL-2.0 */
/* How the values of each kind of field are spelled. For match.c. */
#ifndef LER_LIB_MATCH_KINDS_H
#define LER_LIB_MATCH_KINDS_H

#include "agent/lib/ranges.h"
#include "agent/lib/rule.h"

extern const struct ler_match_kind ler_kind_addresses, ler_kind_ports,
	ler_kind_proto, ler_kind_dscp, ler_kind_masked, ler_kind_length,
	ler_kind_flow_label, ler_kind_octet, ler_kind_tcp_flags,
	ler_kind_fragment;

#endif
