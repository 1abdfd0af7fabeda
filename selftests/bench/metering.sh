#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The instructions that metering adds to plain forwarding, what flows cost to keep
# and to collect, and how the meter's core scales to two threads.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

FLOWS=2000
MANY_FLOWS=100000
# Each measurement sends every frame once to check it and three times to time it.
PACKETS=$((4 * FLOWS))
FIVE_TUPLE=Documentation/examples/five-tuple.rules

# prefix_rules COUNT MASK STEP: counts host pairs whose source lies in one of so
# many prefixes, each STEP /24s long. Together they hold every source sent.
prefix_rules()
{
	awk -v count="$1" -v mask="$2" -v step="$3" 'BEGIN {
		print "SourcePeerType & 255 = IP: Pushto, networks;"
		print "Null & 0 = 0: Ignore, 0;"
		print "networks:"
		for (n = 0; n < count * step; n += step)
			printf "SourcePeerAddress & %s = 32.%d.%d.0: GotoAct, hosts;\n",
				mask, n / 256, n % 256
		print "Null & 0 = 0: Ignore, 0;"
		print "hosts:"
		print "SourcePeerAddress & 255.255.255.255 = 0: PushPktToAct, Next;"
		print "DestPeerAddress & 255.255.255.255 = 0: CountPkt, 0;"
	}'
}

two_threads()
{
	local output many_1 many_2 hot_1 hot_2 apart_1 apart_2 unit="million packets/s"

	[ "$(nproc)" -ge 2 ] || { skip "one CPU"; return; }
	output=$(bench-meter) || fail bench-meter || return
	eval "$output"
	figure "two threads, metering many flows" "$many_2" "$unit" one "$many_1" ">=1.8"
	figure "the same with a table each (a control)" "$apart_2" "$unit" one "$apart_1"
	figure "two threads, metering one hot flow" "$hot_2" "$unit" one "$hot_1" ">=1.8"
}

host_before()
{
	run_case "two threads" two_threads
	get_peer netflow
	check bench-rules flows "$FLOWS" >"$LER_OUT/flows"
	check bench-rules flows $((MANY_FLOWS / 10)) >"$LER_OUT/fewer-flows"
	check bench-rules flows "$MANY_FLOWS" >"$LER_OUT/many-flows"
	prefix_rules 10 255.252.0.0 1024 >"$LER_OUT/10.rules"
	prefix_rules 10000 255.255.255.0 1 >"$LER_OUT/10000.rules"
}

plain()
{
	router_add && measure_idle "$LER_OUT/flows" && measure "$LER_OUT/flows" &&
		plain_cost=$cost
}

# Sets $added.
measure_added()
{
	measure "$LER_OUT/flows" && added=$((cost - plain_cost))
}

start_meter()
{
	router_add && check r lerctl meter load bench "$1" && check r lerctl meter start bench
}

meter()
{
	start_meter "$1" && measure_added &&
		check_json "$(r lerctl -j flow show bench from 32.0.0.0/8)" \
			'[length, (map(.toPDUs) | add)]' "[$FLOWS,$PACKETS]"
}

five_tuple()
{
	meter "$FIVE_TUPLE" && ler_added=$added &&
		check r lerctl meter interface in0 && measure_added && listed_added=$added
}

# What the first release's export.srl saved, and all that it saves now.
export_keys()
{
	local srl=Documentation/examples/export.srl few

	grep -vE 'VRF|Mode|Prefix|Hop|Flags|ICMP|DSCP|Stack' "$srl" >/tmp/few.srl
	meter /tmp/few.srl && few=$added && meter "$srl" &&
		figure "export.srl adds" "$added" instructions "with interfaces and top label only" "$few"
}

prefixes()
{
	local few

	meter "$LER_OUT/10.rules" && few=$added && meter "$LER_OUT/10000.rules" &&
		figure "metering by 10,000 prefixes adds" "$added" instructions \
			"by 10" "$few" "<=1.5"
}

flow_memory()
{
	router_add && measure_memory || return
	local before=$memory

	check r lerctl meter set max-flows $((MANY_FLOWS * 11 / 10)) &&
		check r lerctl meter load bench "$FIVE_TUPLE" && check r lerctl meter start bench &&
		check r bench-send once "$LER_OUT/many-flows" &&
		check_json "$(r lerctl -j meter show)" ".flows >= $MANY_FLOWS" true &&
		measure_memory || return
	figure "memory of 100,000 five-tuple flows" $(((memory - before) / MANY_FLOWS)) \
		"bytes a flow" limit 256 "<=1"
}

# Sets $each to the instructions that dumping takes for each of the flows there are.
measure_collection()
{
	local flows start

	instructions r flowread lost 1 && start=$thousands &&
		flows=$(r flowread count) && check test "$flows" -ge "$1" &&
		instructions r flowread count && each=$(((thousands - start) * 1000 / flows))
}

# Starts with the flows that flow_memory has left.
collection()
{
	local many

	measure_collection "$MANY_FLOWS" && many=$each && start_meter "$FIVE_TUPLE" &&
		check r bench-send once "$LER_OUT/fewer-flows" &&
		measure_collection $((MANY_FLOWS / 10)) || return
	figure "collecting 100,000 flows over netlink" "$many" "instructions a flow" \
		"10,000 flows" "$each" "<=1.1"
}

netflow()
{
	local peer

	peer=$(peer_dir netflow)
	router_add && check modprobe -a ip_tables nf_conntrack &&
		check insmod "$peer/ipt_NETFLOW.ko" destination=127.0.0.1:2055 inactive_timeout=600 &&
		check r env XTABLES_LIBDIR="$peer/usr/lib/x86_64-linux-gnu/xtables:/usr/lib/x86_64-linux-gnu/xtables" \
			iptables-legacy -A FORWARD -j NETFLOW && measure_added || return
	check_contains "$(</proc/net/stat/ipt_netflow)" "Flows: active $FLOWS "
	check_contains "$(</proc/net/stat/ipt_netflow)" "InHash: $PACKETS pkt"
	figure "five-tuple metering adds" "$ler_added" instructions ipt_NETFLOW "$added" "<=0.5"
	figure "the same on a listed interface" "$listed_added" instructions ipt_NETFLOW "$added" "<=0.5"
}

conntrack_accounting()
{
	router_add && check r nft -f - <<-EOF || return
		table ip bench {
			chain wake_conntrack {
				ct state new
			}
		}
	EOF
	check r sysctl -qw net.netfilter.nf_conntrack_acct=1 \
		net.netfilter.nf_conntrack_checksum=0 net.netfilter.nf_conntrack_udp_timeout=600 &&
		measure_added || return
	check_eq "$(r grep -c 'src=32.* packets=4 ' /proc/net/nf_conntrack)" "$FLOWS" "flows counted"
	figure "five-tuple metering adds" "$ler_added" instructions "conntrack accounting" "$added"
}

guest()
{
	run_case "plain forwarding" plain
	run_case "five-tuple flows" five_tuple
	run_case "export.srl" export_keys
	run_case "10,000 prefixes against 10" prefixes
	run_case "memory" flow_memory
	run_case "collection" collection
	run_case "conntrack accounting" conntrack_accounting
	run_case "ipt_NETFLOW" netflow
}

bench_main
