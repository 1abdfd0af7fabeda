#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Counting by label what AF_MPLS swaps and pops. snmp/router.sh draws the router.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/router.sh"

MANY=2000
SWAP='via inet 10.0.50.2 dev core1'

send()
{
	check pktsend -i "peer/$1" -d 'src=10.0.1.2 dst=198.51.100.1 size=100' "${@:2}"
}

# check_counts LABEL 'PACKETS OCTETS ERRORS DISCARDS'
check_counts()
{
	check_json "$(lerctl -j in-segment show "$1")" \
		'.[] | "\(.packets) \(.octets) \(.errors) \(.discards)"' "$2"
}

labels()
{
	lerctl in-segment show | cut -d ' ' -f 2 | xargs
}

receivers()
{
	grep -c '^8847.*\[ler\]' /proc/net/ptype
}

route_sockets()
{
	awk '$2 == 0 && $3 != 0' /proc/net/netlink | wc -l
}

before_af_mpls()
{
	check_refused 1 "lerctl transit add" lerctl in-segment show
	check_refused 1 "has not been added" lerctl transit del
	check_eq "$(route_sockets)" 0 "sockets"
	check lerctl transit add
	check_refused 1 "added already" lerctl transit add
	check_eq "$(lerctl -j in-segment show)" '[]'

	check modprobe mpls_router
	echo 1048575 >/proc/sys/net/mpls/platform_labels
	echo 1 >/proc/sys/net/mpls/conf/in1/input
	check_eq "$(receivers)" 0 "receivers without a route"
	check ip -M -batch - <<-EOF
		route add 16 as 600 $SWAP
		route add 512 proto 193 $SWAP
		route add 1048574 dev lo
	EOF
	wait_for 10 prints 1 receivers
	check_json "$(lerctl -j in-segment show)" 'map([.label, .protocol, .local, .packets])' \
		'[[16,3,false,0],[512,193,false,0],[1048574,3,true,0]]'
	check_eq "$(lerctl in-segment show 512)" \
		'label 512 protocol ldp packets 0 octets 0 errors 0 discards 0'
	check_refused 1 "no route" lerctl in-segment show 17
	check_refused 2 1048576 lerctl in-segment show 1048576
}

counts()
{
	check_labels '1 core1 600/512, 2 core1 -' in1 'labels=16/512 size=100' 'labels=512 size=60'
	check_counts 16 '1 108 0 0'
	check_counts 512 '1 64 0 0'
	# Enough for the counter to get its per-CPU half.
	send in1 'labels=1048574 count=3000' labels=17 labels=15 labels=1048575 dport=1
	check_counts 1048574 '3000 312000 0 0'
	check_eq "$(labels)" '16 512 1048574'
}

# No socket can send a labelled aggregate, so the peer labels one and sends it back.
aggregates()
{
	check modprobe -a mpls_iptunnel mpls_gso
	ip link set in1 address 02:00:00:00:00:01
	in_ns peer sh -c 'echo 1 >/proc/sys/net/ipv4/ip_forward'
	check ip -n peer -batch - <<-EOF
		neigh add 10.0.1.1 lladdr 02:00:00:00:00:01 dev in1
		address add 10.0.1.2/24 dev in1
		route add 203.0.113.0/24 encap mpls 16/17 via 10.0.1.1
	EOF
	check_eq "$(pktsend -i core2 -w in1 -o labels \
		'src=198.51.100.1 dst=203.0.113.1 dmac=02:00:00:00:00:02 tcp gso=1000 size=3040')" \
		16/17 "frames that arrive"
	check_counts 16 "4 $((108 + 3 * 1048)) 0 0"
	check ip -n peer address flush dev in1
}

losses()
{
	check ip -M route add 20 as 600 "${swap[@]}"
	check_labels '3 core1 600' in1 'size=100 labels=20:0:'{0,1,2}
	check_counts 20 '3 312 2 0'
	check_labels '' in2 labels=20
	check_counts 20 '3 312 2 1'
	check_labels '' in1 'labels=20 dmac=02:00:00:00:00:99'
	check_counts 20 '3 312 2 1'

	# Half a label, and one label that promises another.
	check pktsend -i peer/in1 raw=0200000000010200000000028847000140{,40}
	check_counts 20 '4 316 3 1'
}

upper_devices()
{
	check ip -batch - <<-EOF
		link add br0 up address 02:00:00:00:00:01 type bridge
		link set in2 master br0
		link add v5 link br0 up type vlan id 5
	EOF
	echo 1 >/proc/sys/net/mpls/conf/v5/input
	check ip -M route add 21 as 600 "${swap[@]}"
	check_labels '1 core1 600' in2 'vlan=5 labels=21 size=100 dmac=02:00:00:00:00:01'
	check_counts 21 '1 104 0 0'
	check ip link del br0
}

follows_routes()
{
	check ip -M route replace 21 as 601 proto static "${swap[@]}"
	check_contains "$(lerctl in-segment show 21)" 'protocol static packets 1 '
	check ip -M -batch - <<<"route del 21
		route add 21 as 601 $SWAP"
	check_counts 21 '0 0 0 0'
	echo 1000 >/proc/sys/net/mpls/platform_labels
	check_eq "$(labels)" '16 20 21 512'
}

namespaces()
{
	ns_add other || return
	check lerctl -n other transit add
	in_ns other sh -c 'echo 100 >/proc/sys/net/mpls/platform_labels'
	check ip -n other -M route add 21 dev lo
	send in1 labels=21
	check_counts 21 '1 104 0 0'
	check_json "$(lerctl -n other -j in-segment show)" 'map([.label, .packets])' '[[21,0]]'
	ns_del other
}

check_flows()
{
	check_json "$(lerctl -j flow show labels)" \
		'map([.topLabel, .sourceInterface, .toPDUs, .toOctets]) | sort' "$1"
}

metering()
{
	local words

	quietly lerctl apply - <<-EOF
		meter load labels $LER_OUT/labels.srl
		meter start labels
	EOF
	send in1 labels=16
	check_flows '[]'

	check lerctl transit set meter
	check_contains "$(lerctl save)" $'\ntransit add meter'
	check ip -M route add 22 dev lo
	send in1 'labels=16 count=2' labels=512/16 labels=17 labels=20:0:1 'labels=22 dst=10.0.1.1'
	send in2 labels=16
	check_flows "[[0,$IN1,1,100],[16,$IN1,2,200],[512,$IN1,1,100]]"
	check_counts 22 '1 104 0 0'

	# Once on a tap, not at all where left out, and once where listed.
	for words in 'mode tap' 'mode routed sample 0' 'mode routed sample 1'; do
		quietly lerctl apply - <<<"meter interface in1 $words"
		send in1 labels=16
	done
	check lerctl transit set no-meter
	send in1 labels=16
	check_flows "[[0,$IN1,1,100],[16,$IN1,4,400],[512,$IN1,1,100]]"
	quietly lerctl apply --replace - <<<'transit add'
}

in_files()
{
	check_contains "$(lerctl save)" $'\ntransit add'
	lerctl save >"$LER_OUT/saved"
	quietly lerctl apply --replace "$LER_OUT/saved"
	check_counts 21 '1 104 0 0'

	quietly lerctl apply --check - <<<'transit del'
	check_refused 1 "" lerctl apply - <<<$'transit del\nlsp set absent admin down'
	check_counts 21 '1 104 0 0'

	check lerctl transit del
	check_eq "$(lerctl -j transit show) $(receivers) $(route_sockets)" '[] 0 0' "when unused"
	check_labels '1 core1 601' in1 labels=21
	quietly lerctl apply - <<<'transit add'
	check_counts 21 '0 0 0 0'
	quietly lerctl apply --replace - </dev/null
	check_refused 1 "not being counted" lerctl in-segment show 21
}

has_those_left()
{
	labels | cmp -s - "$LER_OUT/left"
}

# Routes are deleted while the module reads them all.
many_routes()
{
	local deleter

	echo 0 >/proc/sys/net/mpls/platform_labels
	echo 100000 >/proc/sys/net/mpls/platform_labels
	check ip -M -batch "$LER_OUT/add"
	ip -M -batch "$LER_OUT/del" &
	deleter=$!
	check lerctl transit add
	check wait "$deleter"
	wait_for 20 has_those_left

	check rmmod mpls_iptunnel mpls_router
	wait_for 10 prints 0 receivers
	check_eq "$(labels)" ''
}

unloading()
{
	check modprobe mpls_router
	echo 100 >/proc/sys/net/mpls/platform_labels
	check ip -M route add 16 dev lo
	wait_for 10 prints 1 receivers
	unload_module
	check_eq "$(grep -c ^8847 /proc/net/ptype) $(route_sockets)" '1 0'
	load_module
}

host_before()
{
	cat >"$LER_OUT/labels.srl" <<-EOF
		if MatchingStoD == 1 && SourcePeerAddress == 10.0.1.2 { save TopLabel; save SourceInterface; count; }
		ignore;
	EOF
	seq -f "route add %g as 16 $SWAP" 1000 7 $((999 + 7 * MANY)) >"$LER_OUT/add"
	seq -f "route del %g" 1000 14 $((999 + 7 * MANY)) >"$LER_OUT/del"
	seq -s ' ' 1007 14 $((999 + 7 * MANY)) >"$LER_OUT/left"
}

guest()
{
	read -ra swap <<<"$SWAP"
	router_up || return
	run_case "counting starts before AF_MPLS is loaded" before_af_mpls
	run_case "swaps and pops count by top label" counts
	run_case "an aggregate counts as its segments" aggregates
	run_case "errors, discards and frames for others" losses
	run_case "a frame counts once through a bridge and a VLAN" upper_devices
	run_case "rows come and go with their routes" follows_routes
	run_case "each namespace has its own" namespaces
	run_case "the meter counts switched packets by label, once" metering
	run_case "the row is saved and applied, and leaves nothing behind" in_files
	run_case "routes that were there before are found" many_routes
	run_case "unloading while counting" unloading
}

suite_main
