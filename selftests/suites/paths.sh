#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Next hops, load sharing, backups, and tunnels as interfaces.

source "$(dirname "$0")/../edge.sh"

peer_mac()
{
	ip -n p -j link show "$1" | json '.[0].address'
}

next_hop_families()
{
	local mac via

	mac=$(peer_mac eth1)
	for via in 10.0.1.2 fd00:1::2 fe80::99; do
		check ip neighbour flush dev out1
		steer_all push 100 via "$via" dev out1
		check_gives dev,dmac,labels,ip "p/eth1 $mac 100 $v"
	done
	check_contains "$(bulk -n 20000 h p "$server")" octets=20000
}

# RFC 4798: IPv6 over an IPv4 core, whose link has no IPv6 at all.
six_pe()
{
	family 6
	veth r core p eth2
	set_sysctl ipv6/conf/core/disable_ipv6=1
	check ip address add 10.0.2.1/24 dev core
	check ip -n p address add 10.0.2.2/24 dev eth2
	check in_ns p busybox sysctl -qw net.mpls.conf.eth2.input=1
	steer_all push 100/ipv6-explicit-null via 10.0.2.2 dev core
	wait_for 20 reaches r 10.0.2.2
	check_eq "$(send -w p/eth2 -o dev,labels,ip udp)" "p/eth2 100/2 6"
	check_contains "$(bulk -n 20000 h p "$server")" octets=20000
	check ip -n h -6 route flush cache
	check ip link del core
	family 4
}

# point_to_point TYPE...: a tunnel device from r to p, over out1.
point_to_point()
{
	local hop

	check ip link add wire up type "$@" local 10.0.1.1 remote 10.0.1.2
	check ip -n p link add wire up type "$@" local 10.0.1.2 remote 10.0.1.1
	check in_ns p busybox sysctl -qw net.mpls.conf.wire.input=1
	for hop in "dev wire" "via $via0 dev wire"; do
		steer_all push 100 "$hop"
		check_eq "$(send -w p/wire -m dev=p/wire -o labels,ip,ttl udp)" "100 $v 63"
	done
	check_contains "$(bulk -n 100000 h p "$server")" octets=100000
	check ip -n h "-$v" route flush cache
	if [ "$1" = gre ]; then
		steer_all push implicit-null dev wire
		check_eq "$(send -w p/wire -m dev=p/wire -o labels,ip,ttl udp)" "- $v 63"
	fi
	check ip link del wire
	check ip -n p link del wire
}

late_peer()
{
	local late=${via0%2}7

	steer_all push 100 via "$late" dev out0
	check_gives labels ""
	check_contains "$(doctor_says neighbour)" "$late"
	check ip -n p address add "$late" dev eth0
	wait_for 20 gives labels 100
}

# The kernel gives the neighbour up after three probes.
silent_peer()
{
	local moved

	set_sysctl "ipv$v/neigh/out0/retrans_time_ms=20"
	steer_all push 100 via "${via0%2}8" dev out0
	send count=3 >/dev/null
	wait_for 20 eval 'stats_moved; [[ $moved == *drop_no_neighbour=3* ]]'
	set_sysctl "ipv$v/neigh/out0/retrans_time_ms=1000"
}

neighbour_flush()
{
	steer_all push 100 via "$via0" dev out0
	check_gives labels 100
	check ip neighbour flush dev out0
	check_gives labels 100
}

# The peer does not announce it, so the router has to notice by itself.
changed_mac()
{
	local mac=02:00:00:00:00:0$v

	set_sysctl "ipv$v/neigh/out0/"{base_reachable_time_ms=200,delay_first_probe_time=0} \
		"ipv$v/neigh/out0/retrans_time_ms=50"
	check ip neighbour flush dev out0
	steer_all push 100 via "$via0" dev out0
	check_gives labels 100
	check ip -n p link set eth0 address "$mac"
	wait_for 30 gives labels,dmac "100 $mac"
	check ip link set out0 address "06${mac#02}"
	wait_for 30 gives labels,smac "100 06${mac#02}"
	set_sysctl "ipv$v/neigh/out0/"{base_reachable_time_ms=30000,retrans_time_ms=1000}
}

link_flap()
{
	local ns dev

	steer_all push 100 via "$via1" dev out1
	for ns in p r; do
		[ "$ns" = p ] && dev=eth1 || dev=out1
		check ip -n "$ns" link set "$dev" down
		wait_for 20 gives dev,labels "p/eth0 -"
		check ip -n "$ns" link set "$dev" up
		wait_for 20 gives dev,labels "p/eth1 100"
	done
}

# Prints which ways the packets took, if each took a fair share.
shares()
{
	send -s -o dev,labels "$@" | awk '{ print ($1 >= 60 ? "" : "few ") $3, $4 }'
}

load_sharing()
{
	local flows range ways=$'p/eth0 100\np/eth0 102\np/eth1 101'

	steer_all nexthop push 100 "$hop0" nexthop push 101 "$hop1" nexthop push 102 "$hop0"
	[ "$v" = 4 ] && range=172.16.0.0-172.16.1.43 || range=2001:db8:5::-2001:db8:5::12b
	for flows in sport=1-300 dport=1-300 "icmp src=$range"; do
		check_eq "$(shares "$flows")" "$ways" "$flows"
	done
	check_show lsp '.[0] | [.packets, (.nexthops | map(.packets) | add, min > 180)]' '[900,900,true]'
	check_eq "$(send -o sport,labels "sport=1-20 count=100 size=100-199 ttl=10-99 id=1-100" |
		sort -u | wc -l)" 20 "pairs of flow and label"
	check_eq "$(send -s -o labels "size=1400 frag=64" | wc -l)" 1 "ways of one datagram"

	check ip -n p link set eth1 down
	wait_for 20 eval '[ "$(shares sport=1-300)" = "${ways%$'"'\n'"'*}" ]'
	check ip -n p link set eth1 up
	wait_for 20 eval '[ "$(shares sport=1-300)" = "$ways" ]'
}

backup()
{
	configure <<-EOF
	lsp add b push 101 $hop0
	lsp add a push 100 $hop1 backup b on-down drop
	tunnel add t id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a
	ftn add id 1 dport 1 tunnel t iif in0
	ftn add id 2 lsp a iif in0
	EOF
	check_gives dev,labels "p/eth1 100"
	check ip -n p link set eth1 down
	wait_for 20 gives dev,labels "p/eth0 101"
	stats_mark
	check_gives dev,labels "p/eth0 101" dport=1
	check_stats steered=1 sent=1 on_backup=1
	check_show lsp 'map(.on_backup == true)' '[true,false]'
	check_show tunnel '.[] | [.oper, .on_backup]' '["up",true]'
	check ip -n p link set eth1 up
	wait_for 20 gives dev,labels "p/eth1 100"

	check lerctl lsp set a admin down
	check_gives labels 101
	check lerctl lsp set b admin down
	check_gives labels ""
	check lerctl lsp set a admin up
	check_gives labels 100 dport=1
}

mutual_backups()
{
	configure <<-EOF
	lsp add a push 100 $hop0 backup b admin down
	lsp add b push 101 $hop0 backup a admin down
	ftn add id 1 lsp a iif in0
	EOF
	check_gives labels -
	check_stats ip_path_down=1
}

add_tunnel_interface()
{
	configure <<-EOF
	lsp add a push 100/101 $hop1
	tunnel add te0 id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a interface
	EOF
	check ip route add "$net" dev te0 metric 1
}

tunnel_routes()
{
	add_tunnel_interface
	expect dev,labels,lttl,ttl,mtu <<-EOF
	df size=1492 => p/eth1 100/101 63/63 63 -
	df size=1493 => h/eth0 - - 64 1492
	EOF
	check_show tunnel '.[] | [.packets, .octets]' '[1,1492]'
	check_json "$(ip -s -j link show te0)" '.[] | [.mtu, .stats64.tx.packets]' '[1492,1]'
	check_contains "$(bulk -n 200000 h p "$server")" octets=200000
	check ip -n h "-$v" route flush cache
}

tunnel_own_traffic()
{
	add_tunnel_interface
	check_eq "$(pktsniff -w p/eth1 -m "dst=$server" -o labels,lttl -- \
		ping -qc1 -w20 -I "$gateway" "$server" 2>/dev/null)" "100/101 64/64"
	check ping -qc1 -w20 -s 4000 -I "$gateway" "$server" >/dev/null
	check_contains "$(bulk -n 200000 -S "$gateway" r p "$server")" octets=200000
	check lerctl lsp set a push 100 via "$via1" dev out1 ttl pipe
	check_eq "$(in_ns h traceroute -n -q1 -N1 "$server" | awk 'NR > 1 { print $2 }')" \
		"$gateway"$'\n'"$server"
}

tunnel_state()
{
	add_tunnel_interface
	check ip link set out1 mtu 1400
	wait_for 20 mentions "mtu 1392" ip link show te0
	check ip link set out1 mtu 1500
	check ip -n p link set eth1 down
	wait_for 20 mentions NO-CARRIER ip link show te0
	check ip -n p link set eth1 up
	wait_for 20 mentions LOWER_UP ip link show te0
	wait_for 20 gives labels 100/101
	check lerctl tunnel set te0 no-interface
	check_refused 1 "does not exist" ip link show te0
	check_gives labels -
	check_refused 1 "" lerctl tunnel add out0 id 2 ingress 192.0.2.254 egress 192.0.2.1 lsp a interface
}

# nest DEPTH: each tunnel's path leaves by the tunnel before it.
nest()
{
	local i hop=$hop0

	configure < <(for ((i = 1; i <= $1; i++)); do
		echo "lsp add p$i push $((100 + i)) $hop"
		echo "tunnel add te$i id $i ingress 192.0.2.254 egress 198.51.100.1 lsp p$i interface"
		hop="dev te$i"
	done
	echo "lsp add a push 100 $hop"
	echo "ftn add id 1 lsp a iif in0")
}

nesting()
{
	nest 2
	wait_for 20 gives labels,s,lttl "101/102/100 0/0/1 63/63/63"
	check_gives mtu 1488 "df size=1489"
}

deep_nesting()
{
	nest 4
	wait_for 20 gives labels 101/102/103/104/100
	nest 5
	wait_for 20 eval '[[ $(ip link show te5) == *LOWER_UP* ]]'
	check_gives labels ""
	check_stats steered=1 sent=5 drop_loop=1
}

# Both paths share load, and each has to choose for itself.
nested_sharing()
{
	configure <<-EOF
	lsp add outer nexthop push 100 $hop0 nexthop push 101 $hop1
	tunnel add te0 id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp outer interface
	lsp add a push 200 dev te0
	ftn add id 1 lsp a iif in0
	EOF
	check_eq "$(shares sport=1-300)" $'p/eth0 100/200\np/eth1 101/200'
	check lerctl lsp set a nexthop push 200 dev te0 nexthop push 201 dev te0
	check_eq "$(shares sport=1-600 | wc -l)" 4 "pairs of labels"
}

# Packet sockets can put anything into the device.
tunnel_raw()
{
	add_tunnel_interface
	check_eq "$(pktsend -i te0 -w p/eth1 -o labels,dst \
		raw=4500001c0001000040118e92c0000201c63364090400000900080000 \
		raw=4f0000140001000040118e92c0000201c6336409 raw=60000000 raw=ffffffff)" \
		"100/101 198.51.100.9"
	check_stats sent=1 drop_malformed=3
}

# The path leaves by a GRE device, whose packets are routed into the tunnel.
loop()
{
	local moved

	check ip link add wire up type gre local 10.0.1.1 remote 198.51.100.7
	configure <<-EOF
	lsp add a push 100 dev wire
	tunnel add te0 id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a interface
	ftn add id 1 lsp a iif in0
	EOF
	check ip route add 198.51.100.7 dev te0
	stats_mark
	check_gives labels ""
	stats_moved
	check_contains "$moved" drop_loop=
	check ip link del wire

	check lerctl lsp set a push 100 dev te0
	check_eq "$(send -m labels!=- udp)" ""
}

full_queue()
{
	steer_all push 100 "$hop0"
	check_gives labels 100
	check tc qdisc add dev out0 root pfifo limit 0
	check_gives labels ""
	check tc qdisc del dev out0 root
	check_stats steered=2 sent=1 drop_transmit=1
}

guest()
{
	edge_create
	edge_pop_at_peer
	check ip -n p address add fe80::99/64 dev eth1
	set_sysctl ipv6/conf/all/keep_addr_on_down=1
	both "IPv4, IPv6 and link-local next hops" next_hop_families
	run_case "6PE" six_pe
	both "a GRE device" point_to_point gre
	both "an IPIP device" point_to_point ipip mode any
	both "a late peer" late_peer
	both "a silent peer" silent_peer
	both "a neighbour flush" neighbour_flush
	both "changed MAC addresses" changed_mac
	run_case "a full queue is counted" full_queue
	both "routes can lead into a tunnel" tunnel_routes
	both "ping, TCP and traceroute through a tunnel" tunnel_own_traffic
	both "nested tunnels" nesting
	both "nested paths share load by flow" nested_sharing
	run_case "a tunnel's interface takes only IP and MPLS" tunnel_raw
	run_case "nesting is bounded" deep_nesting
	run_case "loops are cut" loop
	run_case "a tunnel's interface follows its path" tunnel_state
	both "a link flap at either end" link_flap
	both "segments share load by flow" load_sharing
	both "a backup is taken and left" backup
	run_case "backups that name each other" mutual_backups
}

suite_main
