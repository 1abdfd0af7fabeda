/* SPDX-License-Identifier: GPL-2.0 */
/* Tracepoints, for perf and bpftrace. They take no lock, and fire in any context. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM ler

#if !defined(LER_TRACEPOINTS_H) || defined(TRACE_HEADER_MULTI_READ)
#define LER_TRACEPOINTS_H

#include <linux/tracepoint.h>

#include "kmod/core/net.h"
#include "kmod/core/packet.h"
#include "uapi/ler.h"

/* clang-format off */
TRACE_EVENT(ler_match,
	TP_PROTO(const struct ler_net *ln, int ifindex, u32 rule,
		 const struct ler_packet *pkt),
	TP_ARGS(ln, ifindex, rule, pkt),
	TP_STRUCT__entry(
		__field(u32, netns)
		__field(int, ifindex)
		__field(u32, rule)
		__field(u32, packets)
		__field(u32, octets)
		__array(u8, saddr, 16)
		__array(u8, daddr, 16)
		__field(u16, sport)
		__field(u16, dport)
		__field(u8, proto)
		__field(u8, dscp)
	),
	TP_fast_assign(
		__entry->netns = ln->net->ns.inum;
		__entry->ifindex = ifindex;
		__entry->rule = rule;
		__entry->packets = pkt->packets;
		__entry->octets = pkt->octets;
		ler_addr_as_ipv6(__entry->saddr, &pkt->src, pkt->family);
		ler_addr_as_ipv6(__entry->daddr, &pkt->dst, pkt->family);
		__entry->sport = pkt->sport;
		__entry->dport = pkt->dport;
		__entry->proto = pkt->proto;
		__entry->dscp = pkt->dscp;
	),
	TP_printk("netns=%u ifindex=%d rule=%u saddr=%pI6c daddr=%pI6c proto=%u sport=%u dport=%u dscp=%u packets=%u octets=%u",
		  __entry->netns, __entry->ifindex, __entry->rule,
		  __entry->saddr, __entry->daddr, __entry->proto,
		  __entry->sport, __entry->dport, __entry->dscp,
		  __entry->packets, __entry->octets)
);

TRACE_EVENT(ler_drop,
	TP_PROTO(const struct ler_net *ln, const char *reason, u32 packets),
	TP_ARGS(ln, reason, packets),
	TP_STRUCT__entry(
		__field(u32, netns)
		__field(u32, packets)
		__array(char, reason, 24)
	),
	TP_fast_assign(
		__entry->netns = ln->net->ns.inum;
		__entry->packets = packets;
		strscpy_pad(__entry->reason, reason, sizeof(__entry->reason));
	),
	TP_printk("netns=%u reason=%s packets=%u", __entry->netns,
		  __entry->reason, __entry->packets)
);

TRACE_EVENT(ler_path_state,
	TP_PROTO(const struct ler_net *ln, const char *kind, const char *name,
		 bool up, bool on_backup),
	TP_ARGS(ln, kind, name, up, on_backup),
	TP_STRUCT__entry(
		__field(u32, netns)
		__field(bool, up)
		__field(bool, on_backup)
		__array(char, kind, 8)
		__array(char, name, LER_NAME_LEN_MAX + 1)
	),
	TP_fast_assign(
		__entry->netns = ln->net->ns.inum;
		__entry->up = up;
		__entry->on_backup = on_backup;
		strscpy_pad(__entry->kind, kind, sizeof(__entry->kind));
		strscpy_pad(__entry->name, name, sizeof(__entry->name));
	),
	TP_printk("netns=%u kind=%s name=%s up=%d on_backup=%d", __entry->netns,
		  __entry->kind, __entry->name, __entry->up, __entry->on_backup)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH kmod/core
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE tracepoints
#include <trace/define_trace.h>
/* clang-format on */
