#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Failures close: neighbours that do not answer, devices that take no labels,
# missing targets, and routes that forbid. No packet is lost uncounted.

source "$(dirname "$0")/../edge.sh"

# A next hop on out0 that p answers for only after wake_up.
absentee()
{
	echo "${via0%2}7"
}

wake_up()
{
	check ip -n p address add "$(absentee)" dev eth0
}

start_afresh()
{
	ip -n p address del "$(absentee)/$((v == 4 ? 32 : 128))" dev eth0 2>/dev/null
	check lerctl apply --replace /dev/null
	check ip neighbour flush dev out0
	set_sysctl "ipv$v/neigh/out0/retrans_time_ms=$1"
}

path_is()
{
	prints_json "flatten | .[0] | $1" "$2" lerctl -j lsp show a
}

# Behind one label, TTL 127 stands where ARP expects a source address.
windows_ttl()
{
	start_afresh 1000
	steer_all push 100 via "$via0" dev out0
	check_gives labels,ttl "100 127" ttl=128

	start_afresh 1000
	set_sysctl ipv4/neigh/out0/mcast_solicit=60
	steer_all push 100 via "$(absentee)" dev out0
	check_gives labels "" ttl=128
	# Only a retry can find it now, and the packet has waited for that.
	check_eq "$(pktsniff -w p/eth0 -m "dst=$dst" -c 1 -o labels,ttl -- \
		ip -n p address add "$(absentee)" dev eth0)" "100 127"
	set_sysctl ipv4/neigh/out0/mcast_solicit=3
}

full_neighbour_queue()
{
	local moved

	start_afresh 1000
	set_sysctl "ipv$v/neigh/out0/"{unres_qlen_bytes=1,mcast_solicit=60}
	steer_all push 100 via "$(absentee)" dev out0
	check_gives labels "" count=5
	check_stats steered=5 sent=5 drop_no_neighbour=4
	check ip neighbour flush dev out0 nud incomplete
	check_stats drop_no_neighbour=1
	check path_is .errors 5
	set_sysctl "ipv$v/neigh/out0/"{unres_qlen_bytes=212992,mcast_solicit=3}
}

gives_way_to_backup()
{
	start_afresh 50
	configure <<-EOF
	lsp add a push 100 via $(absentee) dev out0 backup b
	lsp add b push 200 $hop1
	ftn add id 1 lsp a iif in0
	EOF
	wait_for 20 gives labels 200
	check path_is '[.oper, .reason, .on_backup]' '["lower-layer-down","neighbour-failed",true]'
	stats_mark
	check_eq "$(send -s -o labels count=20)" "20 $((20 * small)) 200"
	check_stats steered=20 sent=20 on_backup=20

	# No packet goes there, so only a probe can find it again.
	wake_up
	wait_for 20 path_is '[.oper, .reason]' '["up",null]'
	check_gives labels 100
	# An entry that is deleted has not failed.
	check ip neighbour flush dev out0
	check_gives labels 100
}

ways()
{
	[ "$(send -s -o labels sport=1-50 | cut -d' ' -f3- | xargs)" = "$1" ]
}

gives_way_to_other_hops()
{
	start_afresh 50
	steer_all nexthop push 100 via "$(absentee)" dev out0 nexthop push 101 "$hop1"
	send sport=1-50 >/dev/null
	wait_for 20 path_is '[.oper, .nexthops[].reason]' '["up","neighbour-failed",null]'
	check_eq "$(send -s -o labels sport=1-50)" "50 $((50 * small)) 101"
	wake_up
	wait_for 20 ways "100 101"
}

# Routing its packets as IP would be a leak that nobody asked for.
only_way()
{
	start_afresh 50
	steer_all push 100 via "$(absentee)" dev out0
	send udp >/dev/null
	wait_for 20 path_is '[.oper, .reason]' '["up","neighbour-failed"]'
	check_gives labels ""
	wake_up
	wait_for 20 gives labels 100
	set_sysctl "ipv$v/neigh/out0/retrans_time_ms=1000"
}

# takes_no_labels TYPE...
takes_no_labels()
{
	configure <<-EOF
	lsp add a push 100 dev odd backup b
	lsp add b push 200 $hop1
	lsp add bare push implicit-null dev odd
	ftn add id 1 lsp a iif in0
	EOF
	check ip link add odd up "$@" || return
	check path_is '[.oper, .reason]' '["lower-layer-down","device-takes-no-labels"]'
	check_gives labels 200
	check_show lsp 'map(select(.name == "bare").oper)' '["up"]'
	check ip link del odd
}

require_label()
{
	local far=$unrouted

	configure <<-EOF
	lsp add a follow $far push 2030 require-label on-down drop backup b
	lsp add b push 200 $hop1
	ftn add id 1 lsp a iif in0
	EOF
	check ip route add "$far" encap mpls 100 via "$via0"
	wait_for 20 gives labels 100/2030
	check ip route replace "$far" via "$via0"
	wait_for 20 gives labels 200
	check path_is '[.oper, .reason]' '["lower-layer-down","route-has-no-label"]'

	check ip route replace "$far" nexthop via "$via0" nexthop encap mpls 101 via "$via1"
	wait_for 20 ways 101/2030
	check ip route del "$far"
	check lerctl lsp set b admin down
	wait_for 20 gives labels ""
}

on_missing()
{
	configure <<-EOF
	lsp add down push 100 $hop0 admin down
	tunnel add empty id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp nothing
	ftn add id 1 dport 1 lsp nothing on-missing drop iif in0
	ftn add id 2 dport 2 tunnel nothing on-missing drop iif in0
	ftn add id 3 dport 3 encap nothing on-missing drop iif in0
	ftn add id 4 dport 4 endpoint $via0 on-missing drop iif in0
	ftn add id 5 dport 5 tunnel empty on-missing drop iif in0
	ftn add id 6 dport 6 lsp nothing on-missing route iif in0
	ftn add id 7 dport 7 lsp down on-missing drop iif in0
	EOF
	check_eq "$(send -o dport,labels dport=1-7)" $'6 -\n7 -'
	check_stats ip_path_missing=1 ip_path_down=1 drop_path_missing=5
	check lerctl lsp add nothing push 100 via "$via0" dev out0
	check_gives labels 100 dport=1
}

# Port 1 overrides the route, and port 2 respects it.
steer_if_routed()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	ftn add id 1 dport 1 lsp a iif in0
	ftn add id 2 dport 2 lsp a if-routed iif in0
	EOF
}

if_routed()
{
	local icmp_type=$((v == 4 ? 3 : 1))

	steer_if_routed
	check_gives labels 100 dport=2
	expect labels,type <<-EOF
	dst=$unrouted dport=1 => 100 -
	dst=$unrouted dport=2 => - $icmp_type
	EOF
	check ip route add blackhole "$dst"
	check_eq "$(send -o dport,labels dport=1-2)" "1 100"
	check ip route del blackhole "$dst"
	check ip "-$v" rule add to "$dst" prohibit
	expect labels,type <<-EOF
	dport=1 => 100 -
	dport=2 => - $icmp_type
	EOF
	check ip "-$v" rule del to "$dst" prohibit
	check_stats steered=4 sent=4 ip_not_routed=3
}

# routed_into TYPE...
routed_into()
{
	steer_if_routed
	check ip link add secret up "$@" && check ip route add "$dst" dev secret || return
	check_eq "$(send -m labels!=- -o dport,labels dport=1-2)" "1 100"
	check_stats steered=1 sent=1 ip_ipsec=1
	check ip link del secret
}

drops_are_the_paths()
{
	configure <<-EOF
	lsp add a push 100 dev absent on-down drop
	tunnel add t id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a
	encap add e type gre endpoint $unrouted on-down drop
	ftn add id 1 dport 1 lsp a iif in0
	ftn add id 2 dport 2 tunnel t iif in0
	ftn add id 3 dport 3 encap e iif in0
	EOF
	check_gives labels "" dport=1-3
	check_stats drop_path_down=3
	check path_is .discards 2
	check_show tunnel '.[0].errors' 1
	check_show encap '.[0].discards' 1
}

route_over_a_dead_tunnel()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	tunnel add te0 id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a interface
	EOF
	# The device's own solicitations and reports would count too.
	check ip link set te0 multicast off addrgenmode none
	check ip address flush dev te0
	check ip route add "$dst" dev te0
	wait_for 20 gives labels 100
	check lerctl lsp set a admin down
	wait_for 20 eval '[[ $(ip link show te0) == *"state DOWN"* ]]'
	stats_mark
	check_gives labels "" count=3
	check_stats drop_path_down=3
	check path_is '.discards >= 3' true
	check_show tunnel '.[0].errors >= 3' true
}

guest()
{
	check modprobe mpls_iptunnel
	edge_create
	run_case "a packet with TTL 128 resolves its next hop, on a retry too" windows_ttl
	both "packets that cannot wait for a neighbour are counted" full_neighbour_queue
	both "a failed neighbour gives way to the backup" gives_way_to_backup
	both "a failed neighbour gives way to other next hops" gives_way_to_other_hops
	both "the only next hop keeps its packets" only_way
	run_case "WireGuard takes no labels" takes_no_labels type wireguard
	run_case "VTI takes no labels" takes_no_labels type vti local 10.0.0.1 remote 10.0.0.2 key 1
	run_case "an xfrm device takes no labels" takes_no_labels type xfrm dev out0 if_id 1
	run_case "IPIP takes none in mode ipip" \
		takes_no_labels type ipip local 10.0.0.1 remote 10.0.0.2 mode ipip
	both "require-label" require_label
	both "on-missing drop" on_missing
	both "if-routed respects routes and rules that forbid" if_routed
	both "if-routed leaves WireGuard's packets to it" routed_into type wireguard
	both "if-routed leaves an xfrm device's packets to it" routed_into type xfrm dev out0 if_id 1
	run_case "if-routed leaves VTI's packets to it" \
		routed_into type vti local 10.0.0.1 remote 10.0.0.2 key 1
	run_case "on-down drop moves the path's counters" drops_are_the_paths
	both "a route over a tunnel that is down counts its losses" route_over_a_dead_tunnel
}

suite_main
