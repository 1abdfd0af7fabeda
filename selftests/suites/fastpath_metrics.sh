#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The fast path's series, against real traffic.
export LER_FASTPATH=1
source "$(dirname "$0")/../edge.sh"
source "$LER_ROOT/selftests/metrics/lib.sh"

counts_frames()
{
	configure <<-EOF
		lsp add a push 100 $hop0
		ftn add id 1 dport 1 action drop iif in0
		ftn add id 2 lsp a iif in0
	EOF
	check ip neighbour replace 10.0.0.2 dev out0 lladdr 02:00:00:00:00:02 nud permanent
	send count=5 'dport=1 count=3' ttl=1 >/dev/null
	scrape
	check_series <<-EOF
		ler_fastpath_up{iif="in0"} 1
		ler_fastpath_info{iif="in0",mode="native"} 1
		ler_fastpath_sent_packets_total{iif="in0"} 5
		ler_fastpath_dropped_packets_total{iif="in0"} 3
		ler_fastpath_errors_total{iif="in0"} 0
		ler_fastpath_passed_packets_total{iif="in0",reason="ttl"} 1
		ler_lsp_packets_total{lsp="a"} 5
	EOF
}

names_the_obstacle()
{
	check nft 'table ip filter { chain forward { type filter hook forward priority 0; }; }'
	scrape
	check_series <<-EOF
		ler_fastpath_up{iif="in0"} 0
		ler_fastpath_info{iif="in0",mode="native",obstacle="netfilter"} 1
	EOF
}

guest()
{
	edge_create || return
	run_case "frames are counted by their fate" counts_frames
	run_case "a firewall turns it off" names_the_obstacle
}

host_after()
{
	[ ! -e "$LER_OUT/page-1.prom" ] || run_case "each page passes promtool" pages_pass_promtool
}

suite_main
