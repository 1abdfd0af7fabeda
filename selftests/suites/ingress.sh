#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Where steered packets come from: stacked devices, odd headers, and interfaces
# that come and go.

source "$(dirname "$0")/../edge.sh"

# stacked UPPER [WORD]: h's eth1 leads to "lower", beneath the device UPPER.
stacked()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop0
	ftn add id 1 dport 1 lsp b iif lower
	ftn add id 2 dport 1-2 lsp a iif $1
	ftn add id 3 dport 1-3 lsp a iif any
	EOF
	from=h/eth1 expect labels,ttl,vlan -d "${2:-}" <<-EOF
	dport=1 => 100 63 -
	dport=2 => 100 63 -
	dport=3 => 100 63 -
	dport=4 => - 63 -
	EOF
	check_rules "2:2:$((2 * small)) 3:1:$small"
	check_stats steered=3 sent=3
}

add_lower()
{
	check ip link add lower address 02:00:00:00:00:10 type veth peer name eth1 netns h
	check ip -n h link set eth1 up
}

# Forwarding on a new device works once its carrier has been noticed.
await_upper()
{
	check ip address add 192.0.2.253/32 dev "$1"
	check lerctl apply --replace /dev/null
	from=h/eth1 wait_for 20 gives dev p/eth0 "${2:-udp}"
}

vlan_cases()
{
	add_lower
	ip_batch r <<-EOF
	link set lower up
	link add outer link lower up type vlan protocol 802.1ad id 5
	link add inner link outer up type vlan id 6
	link add single link lower up type vlan id 7
	EOF
	await_upper single vlan=7
	both "a VLAN matches once" stacked single vlan=7
	await_upper inner vlan=5,6
	both "a VLAN in a VLAN matches once" stacked inner vlan=5,6
	check ip link del lower
}

bond_cases()
{
	add_lower
	ip_batch r <<-EOF
	link add upper type bond mode active-backup
	link set lower master upper
	link set upper up
	EOF
	await_upper upper
	both "a bond matches once" stacked upper
	check ip link del upper
	check ip link del lower
}

# br_netfilter shows bridged frames to the IP hooks, but they are not routed.
bridged()
{
	steer_all push 100 "$hop0"
	check lerctl ftn attach 1 iif any
	check_eq "$(from=h/eth1 send -w p/eth2 -o dev,labels,ttl dmac=02:00:00:00:00:99)" "p/eth2 - 64"
	check_rules ""
}

# It also runs prerouting in IP's place, so routed packets never meet the rules.
hidden_bridge()
{
	local switch=bridge-nf-call-iptables

	[ "$v" = 4 ] || switch=bridge-nf-call-ip6tables
	steer_all push 100 "$hop0"
	check lerctl ftn attach 1 iif upper
	check ip -6 address replace 2001:db8:1::fd/128 dev upper
	check_contains "$(doctor_says bridge-nf)" "sysctl -w net.bridge.$switch=0"
	set_sysctl "bridge/$switch=0"
	stacked upper
}

bridge_cases()
{
	add_lower
	veth r port p eth2
	ip_batch r <<-EOF
	link add upper address 02:00:00:00:00:10 up type bridge mcast_snooping 0
	link set lower master upper up
	link set port master upper
	EOF
	await_upper upper
	both "a bridge matches once" stacked upper
	check modprobe br_netfilter
	set_sysctl bridge/bridge-nf-call-ip{,6}tables=1
	both "bridged frames are not steered" bridged
	both "doctor's fix for br_netfilter works" hidden_bridge
	ip_batch r <<<"$(printf 'link del %s\n' upper lower port)"
}

vrf()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop0
	lsp add c push 102 $hop0
	ftn add id 1 dport 1 lsp a iif lower
	ftn add id 2 dport 1-2 lsp b iif red
	ftn add id 3 dport 1-3 lsp c iif any
	ftn add id 4 dport 4 action none iif any
	EOF
	from=h/eth1 expect labels,ttl <<-EOF
	dport=1 => 100 63
	dport=2 => 101 63
	dport=3 => 102 63
	dport=4 => - 63
	EOF
	check_rules "1:1:$small 2:1:$small 3:1:$small 4:1:$small"
	check_stats steered=3 sent=3 ip_no_action=1
}

# An address is local only in its own VRF, and errors go back through it.
vrf_addresses()
{
	local own=${gateway%[.:]*}

	[ "$v" = 4 ] && own+=.253 || own+=:fd
	steer_all push 100 "$hop0"
	check lerctl ftn attach 1 iif red
	check_eq "$(from=h/eth1 send -m labels=100 -o dst "dst=$own" "dst=$outside")" "$outside"
	check_eq "$(from=h/eth1 send -w h/eth1 -o dev,q.ttl ttl=1)" "h/eth1 1"
}

vrf_cases()
{
	add_lower
	ip_batch r <<-EOF
	link add red up type vrf table 10
	link set lower master red up
	rule add pref 2000 table local
	rule del pref 0
	address add 192.0.2.253/24 dev lower
	address add 2001:db8:1::fd/64 dev lower
	neighbour add 192.0.2.1 lladdr 02:00:00:00:00:11 dev lower
	neighbour add 2001:db8:1::1 lladdr 02:00:00:00:00:11 dev lower
	route add 198.51.100.0/24 via 10.0.0.2 dev out0 table 10
	route add 2001:db8:2::/64 via fd00::2 dev out0 table 10
	route add unreachable 0.0.0.0/0 table 10 metric 4278198272
	route add unreachable ::/0 table 10 metric 4278198272
	EOF
	check ip -6 rule add pref 2000 table local
	check ip -6 rule del pref 0
	from=h/eth1 wait_for 20 gives dev p/eth0
	both "a VRF member matches once: its list, the VRF's, then all" vrf
	both "addresses and errors stay in their VRF" vrf_addresses
	check ip link del red
	check ip link del lower
}

steer_by_port()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop0
	lsp add c push 102 $hop0
	ftn add id 1 proto udp sport 1024 dport 9 lsp a iif in0
	ftn add id 2 proto udp lsp b iif in0
	ftn add id 3 lsp c iif in0
	EOF
}

# No-ops, the most there can be, record route, and a loose source route.
ipv4_options()
{
	steer_by_port
	set_sysctl ipv4/conf/{all,in0}/accept_source_route=1
	expect labels,optlen,ipsum,sum <<-EOF
	options=01010100 => 100 4 ok ok
	options=$(printf '01%.0s' {1..40}) => 100 40 ok ok
	options=07070400000000 => 100 8 ok ok
	options=830704c6336408 => 100 8 ok ok
	EOF
	check_stats steered=4 sent=4
	# A strict route that does not name the router, and a pointer out of bounds.
	expect type,labels <<-EOF
	options=890704c6336408 => 12 -
	options=07070100000000 => 12 -
	EOF
	set_sysctl ipv4/conf/in0/accept_source_route=0
	check_gives labels "" options=830704c6336408
	check_stats drop_options=3
	expect labels,len,optlen,offset,ipsum <<-EOF
	options=01010100 size=1500 => 100 1496 4 0 ok; 100 28 4 1472 ok
	EOF
}

ipv6_extensions()
{
	family 6
	steer_by_port
	expect labels,proto,sum <<-EOF
	ext=hbh => 100 17 ok
	ext=dst => 100 17 ok
	ext=rt => 100 17 ok
	ext=frag => 100 17 ok
	ext=hbh,dst,rt,frag,dst => 100 17 ok
	ext=hbh,dst,rt dport=10 => 101 17 ok
	ext=hbh,dst tcp => 102 6 ok
	ext=dst proto=59 => 102 59 -
	ext=dst$(printf ',dst%.0s' {1..60}) => 102 17 ok
	EOF
	family 4
}

fragments()
{
	steer_by_port
	expect labels,offset -d "size=$((header + 300)) frag=104" <<-EOF
	order=0,1,2 => 100 0; 101 104; 101 208
	order=2,1,0 => 101 208; 101 104; 100 0
	order=1,1 => 101 104; 101 104
	tcp order=2,0 => 102 208; 102 0
	EOF
	check_stats steered=10 sent=10
}

# IP itself drops a packet that is shorter than it says.
truncated()
{
	steer_by_port
	expect labels,len <<-EOF
	cut=$((header + 8)) => 100 $((header + 8))
	cut=$((header + 4)) => 100 $((header + 4))
	cut=$((header + 3)) => 101 $((header + 3))
	cut=$header => 101 $header
	trunc=$((header + 4)) =>
	trunc=$((header - 1)) =>
	trunc=1 =>
	EOF
	[ "$v" = 4 ] || check_gives labels,len "102 42" "ext=dst cut=42"
}

non_linear()
{
	local linear table='' extra=options=01010100

	[ "$v" = 4 ] || extra=ext=dst,rt,dst
	steer_by_port
	for ((linear = 14; linear <= 14 + header + 32; linear += 3)); do
		table+="linear=$linear => 100 5000 ok"$'\n'
	done
	expect labels,len,sum -d "size=5000 $extra" <<<"${table%$'\n'}"
}

parsing_cases()
{
	run_case "IPv4 options" ipv4_options
	run_case "IPv6 extension headers" ipv6_extensions
	both "fragments in any order" fragments
	both "truncated headers" truncated
	ip_batch r <<<"$(printf 'link set %s mtu 9000\n' in0 out0)"
	check ip -n h link set eth0 mtu 9000
	check ip -n p link set eth0 mtu 9000
	both "headers outside the linear part" non_linear
}

rename()
{
	ip_batch r <<-EOF
	link set $1 down
	link set $1 name $2 up
	EOF
}

renamed()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	lsp add b push 101 via 10.0.1.2 dev core
	ftn add id 1 lsp a iif in0
	ftn add id 2 lsp b iif access
	EOF
	check_gives labels 100
	rename in0 access
	wait_for 20 gives labels -
	rename out1 core
	wait_for 20 gives labels 101
	rename access in0
	wait_for 20 gives labels -
	rename core out1
	wait_for 20 gives labels 100
}

metered()
{
	lerctl -j meter show | json '[.interfaces[].seen] | add'
}

alternative_names()
{
	local seen

	configure <<-EOF
	lsp add a push 100 via 10.0.1.2 dev uplink
	lsp add b push 101 $hop1
	ftn add id 1 lsp a iif access
	ftn add id 2 dport 2 lsp b iif in0
	meter start
	meter interface access mode tap
	meter interface second mode tap
	EOF
	check_gives labels -
	ip_batch r <<-EOF
	link property add dev in0 altname access altname second
	link property add dev out1 altname uplink
	EOF
	# The primary name's list comes first.
	check_eq "$(send -o labels dport=1-2)" $'100\n101'
	check_json "$(lerctl -j ftn match iif in0 from "$src" to "$dst" proto udp)" .id 1
	seen=$(metered)
	send count=100 >/dev/null
	check_eq $((($(metered) - seen) / 100)) 1 "times metered"

	check ip link property del dev in0 altname access altname second
	check_eq "$(send -o labels dport=1-2)" $'-\n101'
	check ip link property add dev out0 altname access
	from=p/eth0 check_gives dev,labels "p/eth1 100"
	check ip link property del dev out0 altname access
	check ip link property del dev out1 altname uplink
	check_show lsp '.[0].oper' not-present
}

# Unregistering waits for every reference, so a leak would hang these.
moved()
{
	steer_all push 100 "$hop1"
	spawn pktsend -i h/eth0 -r 0 "src=$src dst=$dst dport=1"
	local traffic=$!

	ns_add away
	check timeout 60 ip link set out1 netns away
	check_show lsp '.[0].oper != "up"' true
	check timeout 60 ip link set in0 netns away
	check timeout 60 ip -n away link set in0 up netns r
	check timeout 60 ip -n away link set out1 up netns r
	check ip address add 192.0.2.254/24 dev in0
	check ip address add 10.0.1.1/24 dev out1
	stop "$traffic"
	wait_for 20 gives dev,labels "p/eth1 100"
}

recreated()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	ftn add id 1 lsp a iif in0
	EOF
	spawn pktsend -i h/eth0 -r 0 "src=$src dst=$dst dport=1"
	local traffic=$! name

	for name in out0 in0 out1; do
		check timeout 60 ip link del "$name"
	done
	stop "$traffic"
	edge_connect_peer 1
	edge_connect_peer 0
	edge_connect_host
	for v in 6 4; do
		family "$v"
		check_gives dev,labels "p/eth0 100"
		from=p/eth1 check_gives dev,labels "p/eth0 -"
	done
}

guest()
{
	edge_create
	parsing_cases
	vlan_cases
	bond_cases
	vrf_cases
	bridge_cases
	run_case "rules and paths follow names" renamed
	run_case "alternative names serve as well" alternative_names
	run_case "interfaces leave the namespace and return" moved
	run_case "interfaces are deleted and made again in another order" recreated
}

suite_main
