#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Steering by colour, with the routes that a routing daemon would install. in0 is in
# VRF red. The far edges A and B lie behind p, by the transport labels 17 and 18.

source "$(dirname "$0")/../edge.sh"

A=10.255.0.2 B=10.255.0.3
EF=dscp=46

# vpn WORDS...: red's route to $net.
vpn()
{
	check ip route replace "$net" table 10 "$@"
}

# start [WORDS...]: anew, with these words in the rule.
start()
{
	configure </dev/null
	ip_batch r <<-EOF
	route replace $A encap mpls 17 $hop0
	route replace $B encap mpls 18 $hop0
	EOF
	vpn encap mpls 17/2010 via "$via" dev out0
	configure <<-EOF
	lsp add to-a push 500 $hop1 endpoint $A color 5
	lsp add to-b push 600 $hop1 endpoint $B color 5
	ftn add id 1 dscp ef color 5 $* iif red
	EOF
	wait_for 20 gives labels 500/2010 "$EF"
	stats_mark
}

keeps_service_label()
{
	start
	expect dev,labels,s,ttl <<-EOF
	udp => p/eth0 17/2010 0/1 63
	$EF => p/eth1 500/2010 0/1 63
	EOF
	vpn encap mpls 17/2011/9 via "$via" dev out0
	check_gives labels 500/2011/9 "$EF"
	vpn encap mpls 18/2010 via "$via" dev out0
	check_gives labels 600/2010 "$EF"
	check_stats steered=3 sent=3
	# The same label means something else to another neighbour.
	vpn encap mpls 18/2010 via "$via1" dev out1
	check_gives labels 18/2010 "$EF"
	vpn encap mpls 19/2010 via "$via" dev out0
	check_gives labels 19/2010 "$EF"
	check_stats ip_no_color=2
}

too_big()
{
	start
	check lerctl lsp set to-a push 500/501
	check_gives dev,mtu "h/eth0 1488" "$EF df size=1489"
	check_gives labels 500/501/2010 "$EF df size=1488"
	check_gives labels $'500/501/2010\n500/501/2010' "$EF tcp size=2000 gso=1000"
}

preference()
{
	start fallback drop
	quietly lerctl apply - <<-EOF
	lsp add best push 510 $hop0 endpoint $A color 5 preference 200
	lsp add other push 520 $hop0 endpoint $A color 6 preference 300
	EOF
	check_gives labels 510/2010 "$EF"
	check lerctl lsp set best admin down
	check_gives labels 500/2010 "$EF"
	# This backup ends elsewhere.
	check lerctl lsp set to-a admin down backup to-b
	check_gives labels '' "$EF"
	check lerctl ftn set 1 fallback route
	check_gives labels 17/2010 "$EF"
	check_stats steered=2 sent=2 ip_no_color=1 drop_no_color=1

	check_refused 1 ":2: endpoint $A color 5 preference 200: lsp best has the same" lerctl apply - \
		<<<$'lsp del other\nlsp set to-a preference 200'
	quietly lerctl apply - <<<$'lsp set to-a preference 200\nlsp set best preference 100'
}

leaves_other_routes()
{
	start fallback drop
	vpn via "$via0" dev out0
	check_gives dev,labels "p/eth0 -" "$EF"
	check ip route replace blackhole "$net" table 10
	check_gives dev '' "$EF"
	check ip route replace unreachable "$net" table 10
	check_gives dev h/eth0 "$EF"
	check_gives dev h/eth0 "$EF icmp dst=$gateway"
	check_stats ip_not_routed=2 ip_not_labelled=1
}

multipath()
{
	start
	check ip route replace "$B" encap mpls 18 via 10.0.1.2 dev out1
	check ip route replace "$A" nexthop encap mpls 17 via 10.0.0.2 nexthop encap mpls 27 via 10.0.1.2
	set_sysctl ipv4/fib_multipath_hash_policy=1
	ip_batch r <<-EOF
	nexthop add id 1 encap mpls 27/2010 $hop1
	nexthop add id 2 encap mpls 18/3010 $hop1
	nexthop add id 3 group 1/2
	route replace $net table 10 nhid 3
	EOF
	wait_for 20 prints $'500/2010\n600/3010' stacks
	check ip nexthop replace id 2 encap mpls 17/2020 via 10.0.0.2 dev out0
	check_eq "$(stacks)" $'500/2010\n500/2020'
	check ip nexthop flush >/dev/null
}

stacks()
{
	send -s -o labels "$EF sport=1-50" | cut -d' ' -f3 | sort
}

# inner_stacks WORDS...: of packets that differ only in the IPv6 header that they carry.
inner_stacks()
{
	local i packets=()

	for ((i = 1; i <= 40; i++)); do
		packets+=("$EF $* data=$(printf '6000000000003b4020010db8%024x20010db8%024x' 1 "$i")")
	done
	send -o labels "${packets[@]}" | sort -u
}

inner_packets()
{
	start
	vpn nexthop encap mpls 17/2010 via "$via" dev out0 nexthop encap mpls 18/3010 via "$via" dev out0
	check_eq "$(inner_stacks icmp type=2)" $'500/2010\n600/3010' "ICMP errors"
	set_sysctl ipv6/fib_multipath_hash_policy=2
	check_eq "$(inner_stacks proto=41)" $'500/2010\n600/3010' "a tunnel"
	set_sysctl ipv6/fib_multipath_hash_policy=0
}

adjacent()
{
	start
	check ip route replace "$A" via 10.0.0.2 dev out0
	vpn encap mpls 2010 via "$via" dev out0
	check_gives labels 2010 "$EF"
	wait_for 20 mentions "lead to $A, the endpoint of lsp to-a" doctor_says endpoint
	check lerctl lsp set to-a adjacent
	check_gives labels 500/2010 "$EF"
	# This leads through A, to a router that has no path.
	vpn encap mpls 19/2010 via "$via" dev out0
	check_gives labels 19/2010 "$EF"
}

ambiguous()
{
	start
	check ip route replace "$B" encap mpls 17 via 10.0.0.2 dev out0
	wait_for 20 gives labels 17/2010 "$EF"
	# A wider route's labels end wherever that was made.
	check ip route del "$B"
	check ip route del "$A"
	check ip route add 10.255.0.0/24 encap mpls 17 via 10.0.0.2 dev out0
	check_gives labels 17/2010 "$EF"
	wait_for 20 prints_json 'map(.unrecognised)' '[true,true]' lerctl -j lsp show
	check ip route del 10.255.0.0/24
}

by_endpoint()
{
	start
	check lerctl ftn set 1 endpoint "$B" color 5
	check_gives labels 600 "$EF"
	check lerctl encap add e type gre endpoint "$B" color 5
	check_gives labels,proto "18 47" "$EF"
	check lerctl ftn set 1 color 7
	check_contains "$(doctor_says target)" "no path has color 7"
}

# A has the service labels from 2000 on, and B those from 3000.
# transports A_LABEL B_LABEL, and services A_LABEL B_LABEL TURN: print commands for ip.
transports()
{
	echo "route replace $A encap mpls $1 $hop0"
	echo "route replace $B encap mpls $2 $hop0"
}

services()
{
	echo "route replace 198.51.100.0/25 table 10 encap mpls $1/$((2000 + $3)) $hop0"
	echo "route replace 198.51.100.128/25 table 10 encap mpls $2/$((3000 + $3)) $hop0"
}

new_labels_at_full_speed()
{
	local turn

	for turn in {1..300}; do
		transports $((100 + turn)) $((400 + turn))
		services $((100 + turn)) $((400 + turn)) "$turn"
	done >/run/churn
	check ip -batch /run/churn
}

paths_carry()
{
	local counted

	counted=$(lerctl -j lsp show | json 'map(.packets)')
	wait_for 20 prints_json "[., $counted] | transpose | .[1:] | all(.[0].packets > .[1])" true \
		lerctl -j lsp show
}

# Each edge gets the other's label, and the VPN routes are rewritten only later.
swap_labels()
{
	ip_batch r < <(transports "$1" "$2")
	wait_for 20 file_has /proc/net/ler/lsp "push $1"
	ip_batch r < <(services "$1" "$2" "$1")
}

# "@ll,112,20" is the top label of an Ethernet frame, and "@ll,144,20" the next.
invariant()
{
	local flood

	start
	check ip route del "$net" table 10
	check in_ns p nft -f - <<-EOF
	table netdev core {
		counter right {}
		counter wrong {}
		chain in {
			type filter hook ingress device eth1 priority 0
			ether type != 0x8847 accept
			@ll,112,20 500 @ll,144,20 2000-2999 counter name right accept
			@ll,112,20 600 @ll,144,20 3000-3999 counter name right accept
			counter name wrong
		}
	}
	EOF
	spawn taskset -c $(($(nproc) - 1)) nice -n 19 pktsend -i h/eth0 -r 0 \
		-d "src=$src $EF" dst=198.51.100.{9,200}
	flood=$!
	check lerctl lsp add follower follow "$A"
	new_labels_at_full_speed
	paths_carry
	swap_labels 700 400
	paths_carry
	swap_labels 400 700
	swap_labels 700 400
	paths_carry
	stop "$flood"
	check_json "$(in_ns p nft -j list counters)" \
		'[.nftables[].counter | values | .packets] | [.[0] > 0, .[1]]' '[true,0]'
	check ip route flush table 10 root "$net"
}

main_table()
{
	check ip link set in0 master red
	start
	check ip link set in0 nomaster
	check ip route replace "$net" encap mpls 17/2 via "$via" dev out0 metric 1
	check lerctl ftn attach 1 iif in0
	wait_for 20 gives labels 500/2 "$EF"
	check ip route replace "$net" encap mpls 17 via "$via" dev out0 metric 1
	check_gives labels 500 "$EF"
	check lerctl ftn attach 1 iif local
	check lerctl ftn set 1 dscp any
	check_eq "$(pktsniff -w p/eth1 -m "dst=$dst" -o labels -- bash -c "echo >/dev/udp/$dst/9")" 500
}

# IPv6 over a core of IPv4 names its neighbour by a mapped address.
for_both()
{
	family 4
	via=10.0.0.2
	run_case "$1, IPv4" "$2"
	for_ipv6 "$@"
}

for_ipv6()
{
	family 6
	via=::ffff:10.0.0.2
	run_case "$1, IPv6" "$2"
	family 4
	via=10.0.0.2
}

guest()
{
	local via

	check modprobe -a vrf mpls_iptunnel
	edge_create || return
	set_sysctl ipv6/conf/in0/keep_addr_on_down=1
	ip_batch r <<-EOF
	link add red up type vrf table 10
	link set in0 master red
	route add ::ffff:10.0.0.0/120 dev out0
	route add ::ffff:10.0.0.0/120 dev out0 table 10
	route add fd00::/64 dev out0 table 10
	route add fd00:1::/64 dev out1 table 10
	EOF
	for_both "the route picks the egress and the service label" keeps_service_label
	for_both "the service label counts for the MTU" too_big
	for_both "local sites, the router and rejecting routes are left alone" leaves_other_routes
	for_both "an unlabelled route counts only for an adjacent path" adjacent
	run_case "the best path that is up, and then the fallback" preference
	run_case "multipath and next hop objects" multipath
	for_ipv6 "errors and tunnels are spread by the packet within" inner_packets
	run_case "a transport that is shared or inexact proves nothing" ambiguous
	run_case "endpoint and color find a path when no encapsulation fits" by_endpoint
	run_case "under churn, no service label takes a path to another edge" invariant
	for_both "labelled routes of the main table, and 6PE" main_table
	edge_check_fastpath
}

suite_main
