#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Which packets a rule matches, what it counts, and where it sends them.

source "$(dirname "$0")/../edge.sh"

# probe_range RULE KEY BELOW LOWEST MIDDLE HIGHEST ABOVE
probe_range()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	ftn add id 1 $1 $4-$6 lsp a iif in0
	EOF
	expect "labels,$2" -d "size=100" <<-EOF
	$2=$3 => - $3
	$2=$4 => 100 $4
	$2=$5 size=200 => 100 $5
	$2=$6 size=400 => 100 $6
	$2=$7 => - $7
	EOF
	check_rules 1:3:700
	check_stats steered=3 sent=3
}

# Neither end is aligned, and IPv6 ranges straddle the two halves of the address.
source_range()
{
	if [ "$v" = 4 ]; then
		probe_range from src 172.16.0.{252,253} 172.16.1.0 172.16.2.{4,5}
	else
		probe_range from src 2001:db8:5:1:ffff:ffff:ffff:{fffc,fffd} 2001:db8:5:2:: \
			2001:db8:5:3::{4,5}
	fi
}

destination_range()
{
	check ip "-$v" route add default via "$via0"
	if [ "$v" = 4 ]; then
		probe_range to dst 172.16.0.{252,253} 172.16.1.0 172.16.2.{4,5}
	else
		probe_range to dst 2001:db8:5:1:ffff:ffff:ffff:{fffc,fffd} 2001:db8:5:2:: \
			2001:db8:5:3::{4,5}
	fi
	check ip "-$v" route del default
}

extreme_values()
{
	configure <<-EOF
	lsp add a push 1048575/16 $hop0
	ftn add id 1 sport 0 lsp a iif in0
	ftn add id 2 dport 65535 lsp a iif in0
	ftn add id 3 dscp 63 lsp a iif in0
	ftn add id 4 dscp 0 proto 254 lsp a iif in0
	EOF
	expect labels,s <<-EOF
	sport=0 => 1048575/16 0/1
	sport=1 => - -
	dport=65535 => 1048575/16 0/1
	dport=65534 => - -
	dscp=63 ecn=0 => 1048575/16 0/1
	dscp=63 ecn=3 => 1048575/16 0/1
	dscp=62 ecn=3 => - -
	proto=254 ecn=3 => 1048575/16 0/1
	proto=254 dscp=1 => - -
	proto=253 => - -
	EOF
	check_show ftn 'map(.packets)' '[1,1,2,1]'
}

# tc gives each packet its source port as the mark.
marks()
{
	local mark

	check tc qdisc add dev in0 clsact
	for mark in 1 2 17 18; do
		check tc filter add dev in0 ingress protocol all u32 \
			match u16 "$mark" 0xffff at "$header" action skbedit mark "$mark"
	done
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop0
	lsp add c push 102 $hop0
	ftn add id 1 mark 1 lsp a iif in0
	ftn add id 2 mark 0x10/0xf0 dport 7 lsp b iif in0
	ftn add id 3 mark 0 lsp c iif in0
	ftn add id 4 dport 7 lsp a iif in0
	EOF
	expect labels <<-EOF
	sport=1 dport=9 => 100
	sport=17 dport=7 => 101
	sport=18 dport=7 => 101
	sport=17 dport=9 => -
	sport=2 dport=7 => 100
	sport=3 dport=7 => 102
	EOF
	check_show ftn 'map([.mark, .packets])' '[["0x1",1],["0x10/0xf0",2],["0",1],[null,1]]'
	check_contains "$(cat /proc/net/ler/ftn)" "mark 0x10/0xf0"
	check_json "$(lerctl -j ftn match iif in0 from "$src" to "$dst" proto udp dport 7 mark 31)" .id 2
	check lerctl ftn set 1 mark any
	check_gives labels 100 "sport=17 dport=7"
	check tc qdisc del dev in0 clsact
}

all_fields()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	ftn add id 1 from $src to $dst proto tcp sport 5 dport 6 dscp 46 lsp a iif in0
	EOF
	expect labels -d "tcp sport=5 dport=6 dscp=46" <<-EOF
	tcp => 100
	src=$stranger => -
	dst=${dst%9}8 => -
	udp => -
	sport=6 => -
	dport=5 => -
	dscp=47 => -
	EOF
}

first_match()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop0
	lsp add c push 102 $hop0
	ftn add id 1 dport 1-30 lsp c iif any
	ftn add id 3 dport 1-20 lsp b iif in0
	ftn add id 2 dport 10 lsp a iif in0
	ftn add id 4 dport 40 lsp a iif out1
	EOF
	expect labels <<-EOF
	dport=10 => 101
	dport=25 => 102
	dport=40 => -
	EOF
	check lerctl ftn attach 2 iif in0 first
	check_gives labels 100 dport=10
	check lerctl ftn set 2 disabled
	check_gives labels 101 dport=10
	check lerctl ftn detach 3 iif in0
	check_gives labels 102 dport=10
	check_rules "1:2:$((2 * small)) 2:1:$small"
}

counters_per_list()
{
	configure <<-EOF
	lsp add a push 100/101 $hop0
	ftn add id 1 to $net lsp a iif in0
	ftn attach 1 iif any
	EOF
	send "size=100 count=3" >/dev/null
	from=p/eth1 send "size=500 count=2" >/dev/null
	check_show ftn '.[] | [.packets, .octets, (.interfaces | map([.iif, .packets, .octets]) | sort)]' \
		'[5,1300,[["any",2,1000],["in0",3,300]]]'
	check_show lsp '.[] | [.packets, .octets]' "[5,$((1300 + 5 * 8))]"
}

aggregates()
{
	local octets=$((10500 + 11 * (header + 20)))

	steer_all push 100 "$hop0"
	send "tcp gso=1000 size=$((header + 20 + 10500))" >/dev/null
	check_rules "1:11:$octets"
	check_show lsp '.[] | [.packets, .octets]' "[11,$((octets + 11 * 4))]"
	check_stats steered=11 sent=11
}

padding()
{
	local packet=4500001c0001000040118e92c0000201c63364090400000900080000 frame=46

	steer_all push 100 "$hop0"
	# Not every driver pads what XDP gives it.
	[ -z "${LER_FASTPATH:-}" ] || frame=60
	check_gives labels,len,frame "100 28 $frame" \
		"raw=$(ip -j link show in0 | json '.[0].address')0200000000010800$packet$(printf %036d 0)"
	check_rules 1:1:28
}

families()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop0
	lsp add c push 102 $hop0
	ftn add id 1 to 0.0.0.0/0 dport 4 lsp a iif in0
	ftn add id 2 to ::/0 dport 6 lsp b iif in0
	ftn add id 3 proto udp lsp c iif in0
	EOF
	expect ip,labels <<-EOF
	dport=4 => 4 100
	dport=6 => 4 102
	src=2001:db8:1::1 dst=2001:db8:2::9 dport=4 => 6 102
	src=2001:db8:1::1 dst=2001:db8:2::9 dport=6 => 6 101
	EOF
}

ports()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop0
	lsp add c push 102 $hop0
	ftn add id 1 sport 1024 dport 9 lsp a iif in0
	ftn add id 2 dport 0-65535 lsp b iif in0
	ftn add id 3 proto $icmp lsp c iif in0
	EOF
	expect labels <<-EOF
	tcp => 100
	udp => 100
	udplite => 100
	sctp => 100
	dccp => 100
	dccp dport=10 => 101
	icmp => 102
	proto=253 data=04000009 => -
	size=100 frag=48 => 100; -
	EOF
}

no_route_needed()
{
	steer_all push 100 "$hop0"
	check_gives labels,dst,ttl,sum "100 $unrouted 63 ok" "dst=$unrouted"
	check ip route add prohibit "$unrouted"
	check_gives labels 100 "dst=$unrouted"
	check ip route del prohibit "$unrouted"
}

never_steered()
{
	local packets

	steer_all push 100 "$hop0"
	check lerctl ftn attach 1 iif any
	if [ "$v" = 4 ]; then
		packets=(dst={192.0.2.255,255.255.255.255,224.0.0.5,239.1.1.1,169.254.1.1}
			src=169.254.1.1 src=0.0.0.0)
	else
		# Else its failure to answer would draw an error in some later case.
		check ip neighbour add fe80::1 lladdr 02:00:00:00:00:99 dev in0
		packets=(dst={ff02::5,ff0e::1,fe80::1,2001:db8:1::} src=fe80::1 src=::)
	fi
	check_eq "$(send -m labels!=- "${packets[@]}" "dst=$gateway" "dst=$outside" \
		dmac={ff:ff:ff:ff:ff:ff,01:00:5e:00:00:01,02:00:00:00:00:99})" ""
	check_contains "$(bulk -n 1000 h r "$gateway")" octets=1000
	check_contains "$(bulk -n 1000 h r "$outside")" octets=1000
	# Nor is what the router sends itself.
	check_eq "$(pktsniff -w p/eth0 -o labels -m "dst=$server" -- \
		busybox ping -qc1 "$server" 2>/dev/null)" -
	check_show lsp '.[0].packets' 0
}

new_local_address()
{
	steer_all push 100 "$hop0"
	check_gives labels 100
	check ip address add "$dst" dev lo
	wait_for 10 gives labels,src "- $dst" icmp
	check ip address del "$dst/$((v == 4 ? 32 : 128))" dev lo
	wait_for 10 gives labels 100
}

unusable_actions()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add off push 101 $hop0 admin down
	lsp add strict push 101 $hop0 admin down on-down drop
	lsp add waiting push 101 via $via0 dev absent
	ftn add id 1 dport 1 action none iif in0
	ftn add id 2 dport 2 lsp gone iif in0
	ftn add id 3 dport 3 lsp off iif in0
	ftn add id 4 dport 4 lsp strict iif in0
	ftn add id 5 dport 5 lsp waiting iif in0
	ftn add id 6 dport 6 tunnel gone iif in0
	ftn add id 7 lsp a iif in0
	ftn attach 7 iif any
	EOF
	expect dport,labels,ttl <<-EOF
	dport=1 => 1 - 63
	dport=2 => 2 - 63
	dport=3 => 3 - 63
	dport=4 =>
	dport=5 => 5 - 63
	dport=6 => 6 - 63
	EOF
	check_show ftn 'map(.packets)' '[1,1,1,1,1,1,0]'
	check_stats ip_no_action=1 ip_path_missing=2 ip_path_down=2 drop_path_down=1
	check lerctl lsp add gone push 102 via "$via0" dev out0
	check_gives labels 102 dport=2
	check lerctl lsp del gone
	check_gives labels - dport=2
}

rows()
{
	configure <<-EOF
	out-segment add 0x03 dev out0 label 100 via 10.0.0.2
	label add 0x07 position 20 label 102
	label add 0x07 position 10 label 101
	xc add 0x02 out-segment 0x03 stack 0x07
	ftn add id 1 xc 0x02 out-segment 0x03 iif in0
	EOF
	check_gives labels,s "100/101/102 0/0/1"
	check_show lsp '.[] | [.name, .nexthops[0].push]' '["xc-02",[100,101,102]]'
	check lerctl label set 0x07 position 10 label 201
	check_gives labels 100/201/102
	check_refused 1 "label stack" lerctl out-segment set 0x03 no-push
	check_gives labels 100/201/102
	check lerctl out-segment del 0x03
	check_gives labels -
}

shorthand()
{
	local index

	steer_all push 100/101 "$hop0"
	index=$(lerctl -j out-segment show | json '.[0].index')
	check_show label 'map(.label)' '[101]'
	check lerctl out-segment set "$index" label 300
	check_gives labels 300/101
	check_show lsp '.[0].nexthops[0].push' '[300,101]'
}

tunnels()
{
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 101 $hop1
	tunnel add t id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a
	ftn add id 1 dport 1 tunnel t iif in0
	ftn add id 2 dport 2 tunnel-id 1 ingress 192.0.2.254 egress 198.51.100.1 iif in0
	EOF
	expect dev,labels -d size=100 <<-EOF
	dport=1 => p/eth0 100
	dport=2 => p/eth0 100
	EOF
	check lerctl tunnel set t lsp b
	check_gives dev,labels "p/eth1 101" "dport=1 size=300"
	check_show tunnel '.[] | [.oper, .packets, .octets]' '["up",3,500]'
	check lerctl tunnel set t admin down
	check_gives labels - dport=1
	check_show tunnel '.[0].oper' down
	check_stats steered=3 sent=3 ip_path_down=1
}

absent_interface()
{
	steer_all push 100 "$hop0"
	check lerctl ftn detach 1 iif in0
	check_refused 0 warning lerctl ftn attach 1 iif late
	check_gives labels -
	veth r late h eth1
	check ip address add 192.0.2.253/32 dev late
	from=h/eth1 wait_for 10 gives labels 100
	check_gives labels -
	check ip link del late
}

procfs()
{
	local stats

	configure <<-EOF
	lsp add blue push 100/101 $hop0
	tunnel add azure id 7 ingress 192.0.2.254 egress 198.51.100.1 lsp blue
	ftn add id 42 to $net dport 5-9 descr "two\\nlines" lsp blue iif in0
	EOF
	send "size=111 count=7" >/dev/null
	note "$(cat /proc/net/ler/{ftn,lsp})"
	check_contains "$(</proc/net/ler/ftn)" " 777"
	check_contains "$(</proc/net/ler/lsp)" "100/101"
	stats=$(</proc/net/ler/stats)
	check_eq "$(lerctl stats | tr -s ' ')" "$stats"
	check_eq "$(stat -c %a /proc/net/ler/{ftn,lsp,stats})" $'444\n444\n444'
}

isolation()
{
	steer_all push 100 "$hop0"
	ns_add other
	veth other in0 h eth1
	veth other out0 p eth2
	check in_ns other busybox sysctl -qw net.ipv4.ip_forward=1
	check ip -n other address add 192.0.2.254/24 dev in0
	check ip -n other neighbour add 10.0.0.2 lladdr 02:00:00:00:00:01 dev out0
	check_json "$(lerctl -j -n other ftn show)" . '[]'
	check_eq "$(from=h/eth1 send -w p/eth2 -m labels!=- udp)" ""

	check lerctl -n other apply - <<-EOF
	lsp add a push 200 $hop0
	ftn add id 1 lsp a iif any
	EOF
	check_eq "$(from=h/eth1 send -w p/eth2 -o dev,labels udp)" "p/eth2 200"
	check_stats
	check_eq "$(send -w p/eth2 -o dev,labels udp)" "p/eth0 100"
	check_rules "1:1:$small"
	check_contains "$(in_ns other cat /proc/net/ler/lsp)" 200
	ns_del other
	check_gives labels 100
}

guest()
{
	edge_create || return
	both "the edges of a source range" source_range
	both "the edges of a destination range" destination_range
	both "the edges of a source port range" probe_range sport sport 254 255 256 33000 33001
	both "the edges of a destination port range" probe_range dport dport 254 255 256 33000 33001
	both "extreme ports, protocols, DSCPs and labels" extreme_values
	both "a mark, whole or under a mask" marks
	both "a rule with six fields needs them all" all_fields
	both "the first match wins, in the interface's list first" first_match
	both "counters are per list and rule" counters_per_list
	both "an aggregate counts as its segments" aggregates
	run_case "Ethernet padding is neither counted nor sent on" padding
	run_case "only a rule without addresses matches both families" families
	both "five protocols have ports, and nothing else does" ports
	both "a steered packet needs no route" no_route_needed
	both "local, broadcast, multicast and link-local traffic stays" never_steered
	both "an address that becomes local is no longer steered" new_local_address
	both "an unusable action ends the search" unusable_actions
	run_case "a path can be made of rows" rows
	run_case "the rows of a named path can be changed" shorthand
	both "a tunnel leads into its path" tunnels
	run_case "a rule waits for its interface" absent_interface
	run_case "procfs shows rules, paths and counters" procfs
	run_case "namespaces share nothing" isolation
	edge_check_fastpath
}

suite_main
