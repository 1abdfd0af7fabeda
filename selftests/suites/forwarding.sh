#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a steered packet looks like when it leaves: size, offloads, TTL, traffic
# class and special labels.

source "$(dirname "$0")/../edge.sh"

too_big()
{
	[ "$v" = 4 ] && echo "3 4" || echo "2 0"
}

# check_mtu MTU LABELS: the four sizes up to MTU pass, and the four beyond do not.
check_mtu()
{
	local size error table=''

	error=$(too_big)
	for ((size = $1 - 3; size <= $1 + 4; size++)); do
		if [ "$size" -le "$1" ]; then
			table+="size=$size => p/eth0 $((14 + size + 4 * $2)) - - - -"$'\n'
		else
			table+="size=$size => h/eth0 $((v == 4 ? 590 : 1294)) $error $1 $size"$'\n'
		fi
	done
	expect dev,frame,type,code,mtu,q.len -d df <<<"${table%$'\n'}"
}

sweep()
{
	local labels mtu=$((1500 - 4 * $1))

	labels=$(seq -s / 100 $((99 + $1)))
	steer_all push "$labels" "$hop0"
	check_mtu "$mtu" "$1"
	check_stats steered=4 sent=4 drop_too_big=4
	check_show lsp '.[] | [.nexthops[0].mtu, .errors]' "[$mtu,4]"
	check_eq "$(send -s -o labels,sum "df size=$small-$((small + 99))")" \
		"100 $((100 * small + 4950)) $labels ok"
}

fragmenting()
{
	local labels mtu=$((1500 - 4 * $1))
	local first=$(((mtu - 20) / 8 * 8))

	labels=$(seq -s / 100 $((99 + $1)))
	steer_all push "$labels" "$hop0"
	expect labels,len,offset,mf,ttl,ipsum <<-EOF
	size=$mtu => $labels $mtu - - 63 ok
	size=$((mtu + 1)) => $labels $((first + 20)) 0 1 63 ok; $labels $((mtu + 1 - first)) $first 0 63 ok
	EOF
	check_stats steered=2 sent=3 fragmented=1
}

fragments_reassemble()
{
	steer_all push 100/101 "$hop0"
	check in_ns h busybox sysctl -qw net.ipv4.ip_no_pmtu_disc=1
	check_contains "$(bulk -u -l 5000 -n 50000 h p "$server")" octets=50000
	check in_ns h busybox sysctl -qw net.ipv4.ip_no_pmtu_disc=0
	check_show lsp '.[0].packets' 70
}

mtu_changes()
{
	steer_all push 100/101 "$hop0"
	check ip link set out0 mtu 1400
	check_mtu 1392 2
	check lerctl lsp set a push 100 via "$via0" dev out0
	check_mtu 1396 1
	check ip link set out0 mtu 1600
	check ip -n p link set eth0 mtu 1600
	check_gives labels,len "100 1500" "df size=1500"
	check ip link set out0 mtu 1500
	check ip -n p link set eth0 mtu 1500
}

mtu_per_segment()
{
	steer_all nexthop push 100 "$hop0" nexthop push 101/102 "$hop1"
	check ip link set out1 mtu 1400
	check_eq "$(send -o labels,mtu "df size=1450 sport=1-40" | sort -u)" $'- 1392\n100 -'
	check ip link set out1 mtu 1500
}

big_aggregates()
{
	local payload=$((1496 - header - 20))

	steer_all push 100 "$hop0"
	check_eq "$(send -s -o labels,mtu "tcp df gso=$payload size=20000")" \
		"14 $((20000 + 13 * (header + 20))) 100 -"
	check_gives labels,mtu "- 1496" "tcp df gso=$((payload + 1)) size=20000"
}

# A packet socket's aggregates are unverified, as those of a virtual machine are.
unverified_aggregates()
{
	ip_batch r <<-EOF
	link add core up link out0 type vlan id 7
	neighbour add 10.0.7.2 lladdr 02:00:00:00:00:07 dev core
	EOF
	steer_all push 100 via 10.0.7.2 dev core
	check_gives labels,len $'100 1040\n100 1040' "tcp df gso=1000 size=2040"
	check ip link del core
}

# Without DF, segments that are too big are cut once more.
fragmented_aggregates()
{
	steer_all push 100 "$hop0"
	expect labels,len,offset <<-EOF
	tcp gso=1460 size=2960 => 100 1492 0; 100 28 1472; 100 1492 0; 100 28 1472
	EOF
}

path_mtu_discovery()
{
	steer_all push 100/101 "$hop0"
	check_contains "$(bulk -n 200000 h p "$server")" octets=200000
	check_contains "$(ip -n h route get "$server")" "mtu 1492"
	check ip -n h "-$v" route flush cache
}

# offloads GRO TSO CHECKSUM
#
# A veth aggregates only what its peer sent without TSO.
offloads()
{
	check ethtool -K in0 gro "$1" rx-udp-gro-forwarding "$1" >/dev/null
	check in_ns h ethtool -K eth0 tso "$2" tx-udp-segmentation "$2" >/dev/null
	check ethtool -K out0 tx "$3" tso "$2" tx-udp-segmentation "$2" >/dev/null 2>&1
}

# The counters say how many packets the wire would have carried.
bulk_transfers()
{
	local moved

	offloads "$@"
	for v in 4 6; do
		family "$v"
		stats_mark
		check_contains "$(bulk -n 300000 h p "$server")" octets=300000
		stats_moved
		[[ $moved =~ ^steered=([0-9]{3,})\ sent=([0-9]+)$ &&
			${BASH_REMATCH[1]} = "${BASH_REMATCH[2]}" ]] || fail "TCP: $moved"
		stats_mark
		check_contains "$(bulk -u -g 10 -l $((1492 - header - 8)) \
			-n $((50 * (1492 - header - 8))) h p "$server")" octets=
		check_stats steered=50 sent=50
	done
}

# A veth would vouch for any checksum, so the router has to finish them here.
software_segmentation()
{
	local packets octets rest

	steer_all push 100/101 "$hop0"
	read -rd '' packets octets rest < <(pktsniff -w p/eth0 -s -o labels,sum,ipsum -- \
		bash -c "bulk -n 300000 h p $server && bulk -u -g 10 -n 30000 h p $server" 2>/dev/null)
	[ "$v" = 4 ] && check_eq "$rest" "100/101 ok ok"
	[ "$v" = 6 ] && check_eq "$rest" "100/101 ok -"
	check test "$packets" -gt 230
	check_rules "1:$packets:$octets"
	check_show lsp '.[] | [.packets, .octets]' "[$packets,$((octets + 8 * packets))]"
	expect len,lttl,sum <<-EOF
	tcp gso=1000 size=$((header + 1520)) => $((header + 1020)) 63/63 ok; $((header + 520)) 63/63 ok
	udp partial => $small 63/63 ok
	udp badsum => $small 63/63 bad
	EOF
}

# h cuts the aggregate up, and GRO gets all the pieces in one batch.
receive_offload()
{
	local seen

	steer_all push 100 "$hop0"
	seen=$(send -s -o labels "tcp df gso=1400 size=$((header + 14020))")
	[[ $seen == [1-9]" "*" 100" ]] || fail "not merged, or not labelled: $seen"
	check_rules "1:10:$((10 * (header + 1420)))"
}

# This kind of aggregate is a list of whole packets, and each needs its labels.
receive_lists()
{
	steer_all push 100 "$hop0"
	check_eq "$(pktsniff -w p/eth0 -s -o labels,sum -- bulk -u -g 10 -n 30000 h p "$server" \
		2>/dev/null)" "30 $((30 * (header + 1008))) 100 ok"
	check_rules "1:30:$((30 * (header + 1008)))"
}

# TCP inside a GRE tunnel from h to p, which h leaves to be cut up later.
tunnelled_aggregates()
{
	local type=gre packets octets rest

	[ "$v" = 4 ] || type=ip6gre
	steer_all push 100 "$hop0"
	ip_batch h <<-EOF
	link add overlay up type $type local $src remote $server
	address add 10.9.9.1/24 dev overlay
	EOF
	ip_batch p <<-EOF
	link add overlay up type $type local $server remote $src
	address add 10.9.9.2/24 dev overlay
	EOF
	read -rd '' packets octets rest < <(pktsniff -w p/eth0 -s -o labels,proto -- \
		bulk -n 300000 h p 10.9.9.2 2>"$LER_OUT/bulk")
	check_contains "$(<"$LER_OUT/bulk")" octets=300000
	check_eq "$rest" "100 47"
	check_rules "1:$packets:$octets"
	check ip -n h link del overlay
	check ip -n p link del overlay
}

offload_cases()
{
	local gro tso checksum

	# As on a real core link, there is room for the labels.
	check ip link set out0 mtu 1508
	check ip -n p link set eth0 mtu 1508
	steer_all push 100/101 "$hop0"
	for gro in on off; do
		for tso in on off; do
			for checksum in on off; do
				run_case "bulk TCP and UDP, GRO $gro, TSO $tso, checksum offload $checksum" \
					bulk_transfers "$gro" "$tso" "$checksum"
			done
		done
	done
	offloads off on off
	both "segments made in software are right, and are what is counted" software_segmentation
	offloads on off on
	check ethtool -K out0 tso on >/dev/null
	both "a GRO aggregate passes whole" receive_offload
	offloads on off off
	check ethtool -K in0 rx-gro-list on
	both "a GRO list is labelled packet by packet" receive_lists
	offloads off on on
	both "aggregates of another tunnel pass" tunnelled_aggregates
}

uniform_ttl()
{
	steer_all push 100/101 "$hop0"
	expect lttl,ttl,type,q.ttl,src <<-EOF
	ttl=255 => 254/254 254 - - $src
	ttl=2 => 1/1 1 - - $src
	ttl=1 => - 64 $((v == 4 ? 11 : 3)) 1 $gateway
	ttl=0 => - 64 $((v == 4 ? 11 : 3)) 0 $gateway
	EOF
	check_stats steered=2 sent=2 drop_ttl=2
}

pipe_ttl()
{
	steer_all push 100/101 "$hop0" ttl pipe
	expect lttl,ttl,type <<-EOF
	ttl=9 => 255/255 8 -
	ttl=1 => - 64 $((v == 4 ? 11 : 3))
	EOF
	check lerctl lsp set a ttl pipe 7
	check_gives lttl,ttl "7/7 63"
}

errors_need_no_route()
{
	steer_all push 100 "$hop0"
	expect type,q.dst -d "dst=$unrouted" <<-EOF
	ttl=1 => $((v == 4 ? 11 : 3)) $unrouted
	df size=1500 => $((v == 4 ? 3 : 2)) $unrouted
	EOF
}

traffic_class()
{
	configure <<-EOF
	lsp add plain push 100/101 $hop0
	lsp add fixed push 100/101 $hop0 tc 5
	lsp add copied push 100/101 $hop0 tc dscp
	lsp add mapped push 100/101 $hop0 tc map 46:7,10:2,default:1
	ftn add id 1 dport 1 lsp plain iif in0
	ftn add id 2 dport 2 lsp fixed iif in0
	ftn add id 3 dport 3 lsp copied iif in0
	ftn add id 4 dport 4 lsp mapped iif in0
	EOF
	expect tc,dscp,ecn -d ecn=1 <<-EOF
	dport=1 dscp=46 => 0/0 46 1
	dport=2 dscp=10 => 5/5 10 1
	dport=3 dscp=7 => 0/0 7 1
	dport=3 dscp=8 => 1/1 8 1
	dport=3 dscp=63 => 7/7 63 1
	dport=4 dscp=46 => 7/7 46 1
	dport=4 dscp=10 => 2/2 10 1
	dport=4 dscp=11 => 1/1 11 1
	EOF
}

null_labels()
{
	local null=$((v == 4 ? 0 : 2)) port=0 stack

	configure < <(for stack in explicit-null ipv6-explicit-null 100/explicit-null \
		explicit-null/100 implicit-null implicit-null/100 100/3/101 100/3; do
		echo "lsp add p$((++port)) push $stack $hop0"
		echo "ftn add id $port dport $port lsp p$port iif in0"
	done)
	expect labels,s,ttl <<-EOF
	dport=1 => $null 1 63
	dport=2 => $null 1 63
	dport=3 => 100/$null 0/1 63
	dport=4 => 0/100 0/1 63
	dport=5 => - - 63
	dport=6 => 100 1 63
	dport=7 => 100/101 0/1 63
	dport=8 => 100 1 63
	EOF
	check_stats steered=8 sent=8
}

# With nothing to push, the packet still goes the path's way, at full size.
implicit_null()
{
	steer_all push implicit-null "$hop1"
	check_gives dev,ip,labels,len "p/eth1 $v - 1500" "df size=1500"
}

# RFC 6790, 4.2: the indicator takes the TTL and class of the label above, and
# the entropy label has TTL 0 and no reserved value.
entropy()
{
	local first

	steer_all push 100/101 "$hop0" entropy tc 5
	first=$(send -o labels sport=1-200)
	check_eq "$(send -o labels "sport=1-200 ttl=9 size=300 dscp=3")" "$first" "labels of the same flows"
	check_eq "$(awk -F/ '$1 == 100 && $2 == 7 && $3 > 15 && $4 == 101 { good++; distinct += !seen[$3]++ }
		END { print good, (distinct > 190) }' <<<"$first")" "200 1"
	check_gives s,lttl "0/0/0/1 63/63/0/63"
	check_contains "$(send -o tc udp)" 5/5/
	check_eq "$(send -o labels "size=1000 frag=256" | sort -u | wc -l)" 1 "stacks of one datagram"
	check_mtu 1484 4
	check lerctl lsp set a push 100 via "$via0" dev out0
	check_gives s,lttl "0/0/1 63/63/0"
}

guest()
{
	local depth

	edge_create
	edge_pop_at_peer
	for depth in 1 2 16; do
		both "sizes around the MTU of $depth labels" sweep "$depth"
		run_case "without DF, each fragment gets $depth labels" fragmenting "$depth"
	done
	run_case "fragments of fragments reassemble" fragments_reassemble
	both "the MTU follows the device and the stack" mtu_changes
	both "each segment has its own MTU" mtu_per_segment
	both "an aggregate is as big as its segments" big_aggregates
	run_case "an unverified aggregate passes a stack of devices" unverified_aggregates
	run_case "an aggregate without DF is fragmented" fragmented_aggregates
	both "TCP discovers the MTU" path_mtu_discovery
	both "uniform TTL" uniform_ttl
	both "pipe TTL" pipe_ttl
	both "ICMP errors need no route to the destination" errors_need_no_route
	both "traffic class" traffic_class
	both "null labels" null_labels
	both "implicit null alone" implicit_null
	both "entropy labels" entropy
	offload_cases
}

suite_main
