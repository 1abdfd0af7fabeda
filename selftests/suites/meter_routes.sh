#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What export.srl saves of a provider edge's routing, as the meter has it and as
# nfdump and pmacct read it. Both VRFs use the same addresses.
#
#	h: gen1 ==== in1 (VRF red)  -- out1
#	   gen2 ==== in2 (VRF blue) -- out2
#	   gen3 ==== in3 -------------- out3, by IP, the kernel's labels or ler's
#	   gen4 ==== in4 (the core), popped through lo
#	   gen5 ==== in5 (a tap)

# shellcheck source=selftests/meter.sh
source "$(dirname "$0")/../meter.sh"

MAC=02:00:00:00:00:02
NFCAPD=4739 NFACCTD=4740
VRFS=([1]=red blue)

describe_links()
{
	local n vrf

	echo "link set lo up"
	for n in 1 2 3 4 5; do
		echo "link add in$n index 1$n address $MAC up type veth peer name gen$n netns h"
	done
	for n in 1 2 3; do
		vrf=${VRFS[n]:+vrf ${VRFS[n]}}
		[ -z "$vrf" ] || echo "link add ${VRFS[n]} up type vrf table 10$n"
		cat <<-EOF
		link add out$n index 2$n up $vrf type dummy
		link set in$n up $vrf
		address add 10.1.0.2/26 dev in$n
		address add fd00:1::2/60 dev in$n
		address add 10.0.$n.1/24 dev out$n
		address add fd00:0:$n::1/64 dev out$n
		route add 198.51.100.0/2$((n + 3)) via 10.0.$n.2 $vrf
		route add 2001:db8::/4$n via fd00:0:$n::2 $vrf
		route add 192.0.2.0/25 via 10.1.0.9 $vrf
		EOF
	done
	cat <<-EOF
	route add 203.0.113.0/28 encap mpls 300/301 via 10.0.3.3
	route add 203.0.113.16/28 via inet6 fd00:0:3::4
	EOF
}

send()
{
	check pktsend -i "h/gen$1" -d "dmac=$MAC" "${@:2}"
}

set_up()
{
	echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad
	echo 1 >/proc/sys/net/ipv4/ip_forward
	echo 1 >/proc/sys/net/ipv6/conf/all/forwarding
	check modprobe -a mpls_router mpls_iptunnel && ns_add h &&
		describe_links | check ip -batch - &&
		printf 'link set gen%s addrgenmode none\nlink set gen%s up\n' 1 1 2 2 3 3 4 4 5 5 |
		check in_ns h ip -batch - || return
	echo 1000 >/proc/sys/net/mpls/platform_labels
	echo 1 >/proc/sys/net/mpls/conf/in4/input
	check ip -M route add 151 dev lo &&
		configure "meter load export Documentation/examples/export.srl" "meter start export" \
			"meter interface in5 mode tap" "meter set unlisted metered" \
			"lsp add gold push 400/401/402 tc 5 via 10.0.3.5 dev out3" \
			"ftn add dscp ef lsp gold iif in3"
}

vrfs()
{
	local keys='[.sourceVRF, .destVRF, .sourcePrefixLength, .destPrefixLength,
		.sourceNextHop, .destNextHop, .toPDUs]'

	send 1 'src=192.0.2.1 dst=198.51.100.1 dport=1' 'src=fd00:1::1 dst=2001:db8::1 dport=1'
	send 2 'src=192.0.2.1 dst=198.51.100.1 dport=1 count=2'
	check_flows "$keys" '[[101,101,25,24,"10.1.0.9","10.0.1.2",1],[101,101,60,41,"::","fd00:0:1::2",1],[102,102,25,25,"10.1.0.9","10.0.2.2",2]]' dport 1
}

labels()
{
	local none=:00:00:00

	send 3 -d 'src=10.1.0.1 dport=2' dst=203.0.113.{1,17} 'dst=198.51.100.1 dscp=46'
	check_flows '[.destNextHop, .destPrefixLength, .labelStack[:35]]' \
		"[[\"10.0.3.3\",28,\"00:12:c0:00:12:d1$none$none\"],[\"10.0.3.5\",26,\"00:19:0a:00:19:1a:00:19:2b$none\"],[\"fd00:0:3::4\",28,\"00:00:00$none$none$none\"]]" dport 2
}

# The tap sees both ways.
tcp_flags()
{
	local out='src=10.9.0.1 dst=10.9.0.2 tcp sport=99 dport=3'
	local back='src=10.9.0.2 dst=10.9.0.1 tcp sport=3 dport=99'

	send 5 "$out flags=S" "$back flags=SA" "$out flags=A" "$out flags=FA" "$back flags=R"
	send 3 -d 'src=fd00:1::1 dst=2001:db8::1 tcp dport=3 ext=dst' flags=S flags=PA
	check_flows '[.sourceMeterMode, .sourceTCPFlags, .destTCPFlags, .toPDUs, .fromPDUs]' \
		'[[1,26,0,2,0],[2,19,22,3,2]]' dport 3
}

popped()
{
	send 4 -d 'labels=151 src=192.0.2.1 dport=4' dst=198.51.100.1 dst=10.1.0.2
	wait_for 30 has_flows 2 dport 4
	check_flows '[.sourceInterface, .destInterface]' '[[14,0],[14,23]]' dport 4
}

has_flows()
{
	[ "$(lerctl -j flow show "${@:2}" | json length)" = "$1" ]
}

pppoe()
{
	local head=${MAC//:/}0200000000018864110008d7 port=f19900050010
	local v4=450000240001000040110000c0000264c6336423 data=0000aabbccddaabbccdd
	local v6=6000000000101140fd00000000000000000000000000000120010db8000000000000000000000001

	send 5 "raw=${head}00260021$v4$port$data" "raw=${head}002521$v4$port$data" \
		"raw=${head}003a0057$v6$port$data" "raw=${head}002a0281000641ff$v4$port$data" \
		"raw=${head}0026c021$v4$port$data"
	check_flows '[.sourcePeerAddress, .topLabel, .labelStack[:8], .toPDUs, .toOctets]' \
		'[["192.0.2.100",0,"00:00:00",2,72],["192.0.2.100",100,"00:06:41",1,36],["fd00::1",0,"00:00:00",1,56]]' dport 5
}

listens()
{
	grep -qi ":$(printf %04x "$1") " /proc/net/udp /proc/net/udp6
}

all_was_read()
{
	awk 'NR > 1 && $5 !~ /:0+$/ { exit 1 }' /proc/net/udp
}

export_all()
{
	local nfcapd nfacctd

	send 3 'src=10.1.0.1 dst=198.51.100.1 icmp type=13 code=1'
	mkdir "$LER_OUT/nfcapd"
	printf 'name=%s field_type=%s len=%s semantics=u_int\n' status 89 1 vrf 234 4 >/tmp/primitives
	cat >/tmp/nfacctd.conf <<-EOF
	nfacctd_ip: 127.0.0.1
	nfacctd_port: $NFACCTD
	nfacctd_net: netflow
	use_ip_next_hop: true
	plugins: print
	aggregate: dst_host, dst_port, src_mask, dst_mask, peer_dst_ip, tcpflags, tos, in_iface, mpls_label_top, mpls_label_bottom, status, vrf
	aggregate_primitives: /tmp/primitives
	print_output: json
	print_output_file: $LER_OUT/pmacct.json
	print_output_file_append: true
	print_refresh_time: 1
	EOF
	spawn nfcapd -b 127.0.0.1 -p "$NFCAPD" -w "$LER_OUT/nfcapd" >"$LER_OUT/nfcapd.log" 2>&1
	nfcapd=$!
	spawn nfacctd -f /tmp/nfacctd.conf >"$LER_OUT/nfacctd.log" 2>&1
	nfacctd=$!
	# What comes before its plugin runs is lost.
	wait_for 30 listens "$NFCAPD" && wait_for 60 grep -q "cache - END" "$LER_OUT/nfacctd.log" &&
		quietly ler-flowd --once 127.0.0.1:"$NFCAPD" &&
		quietly ler-flowd --once 127.0.0.1:"$NFACCTD" && wait_for 30 all_was_read &&
		wait_for 60 grep -qs '"port_dst": 5' "$LER_OUT/pmacct.json"
	stop "$nfcapd"
	# It can wait for its plugin for ever.
	pkill -KILL -P "$nfacctd"
	stop "$nfacctd" KILL
}

# nfdump_has FORMAT FILTER WANT
nfdump_has()
{
	check_eq "$(nfdump -6 -q -N -R "$LER_OUT/nfcapd" -o "fmt:$1" "$2" | sed 's/  */ /g; s/^ //; s/ $//' |
		LC_ALL=C sort | paste -sd '|')" "$3"
}

in_nfdump()
{
	nfdump_has '%ivrf %evrf %smk %dmk %nh %pkt' 'dst port 1' \
		'101 101 25 24 10.0.1.2 1|101 101 60 41 fd00:0:1::2 1|102 102 25 25 10.0.2.2 2'
	nfdump_has %ivrfnam 'dst port 1' 'blue|red|red'
	nfdump_has '%tos %mpls1 %mpls2 %mpls3' 'dst port 2' \
		'0 0-0-0 0-0-0 0-0-0|0 300-0-0 301-0-1 0-0-0|184 400-5-0 401-5-0 402-5-1'
	nfdump_has '%sp %flg' 'net 10.9.0.0/24' '3 ...A.RS.|99 ...A..SF'
	nfdump_has '%in %out %dir' 'dst port 4' '14 0 I|14 23 I'
	nfdump_has '%dir %dp' 'proto icmp and src ip 10.1.0.2' 'E 3.3'
	nfdump_has %dp 'proto icmp and src ip 10.1.0.1' 13.1
}

pmacct_has()
{
	check_json "$(jq -s . "$LER_OUT/pmacct.json")" "map(select(.port_dst == $1) | $2) | sort" "$3"
}

in_pmacct()
{
	pmacct_has 1 '[.vrf, .mask_src, .mask_dst, .peer_ip_dst]' \
		'[["101",25,24,"10.0.1.2"],["101",60,41,"fd00:0:1::2"],["102",25,25,"10.0.2.2"]]'
	pmacct_has 2 '[.tos, .mpls_label_top, .mpls_label_bottom]' '[[0,0,0],[0,300,301],[184,400,402]]'
	pmacct_has 3 .tcp_flags '["19","26"]'
	pmacct_has 4 '[.iface_in, .status]' '[[14,"195"],[14,"64"]]'
}

guest()
{
	set_up || return
	run_case "VRFs keep flows apart, with their own routes" vrfs
	run_case "label stacks and next hops" labels
	run_case "TCP flags gather in each direction" tcp_flags
	run_case "what is popped through lo has the core's interface" popped
	run_case "a tap sees through PPPoE" pppoe
	run_case "all is exported" export_all
}

host_after()
{
	run_case "nfdump reads it" in_nfdump
	run_case "pmacct reads it" in_pmacct
}

suite_main
