#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The meter in routed mode counts each packet once, whatever lies in its way.
# Way N has 10.N.0.0/24 and fd00:N::/64, with the sender at 1 and the router at 2.
#
#	gen1 ==== in1 -----------------------+-- out0 (dummy)
#	gen2 ==== in2 -- bond0 -- bond0.10 --+
#	gen3 ==== in3 -- br0 ----------------+
#	gen4 ==== in4 -- DNAT and SNAT ------+
#	gen5 ==== in5 -- VRF red -- out1 (dummy), or by a leak to out0

# shellcheck source=selftests/meter.sh
source "$(dirname "$0")/../meter.sh"

N=100
MAC=02:00:00:00:00:02
NEXT_HOP_MAC=02:00:00:00:00:03
WAYS=([1]=in1 bond0.10 br0 in4 in5)
hosts='src=10.1.0.1 dst=198.51.100.1'

host_before()
{
	saving "$LER_OUT/all.srl" {Source,Dest}{Interface,PeerAddress,TransAddress} SourceTransType
	saving "$LER_OUT/extra.srl" {Source,Dest}{Interface,AdjacentAddress} \
		DSCP VLAN TopLabel FTN LSP ICMPType ICMPCode
	saving "$LER_OUT/names.srl" SourcePeerAddress {Source,Dest}SubscriberID
}

describe_links()
{
	local way

	for way in "${!WAYS[@]}"; do
		echo "link add in$way address $MAC type veth peer name gen$way netns h"
	done
	cat <<-EOF
	link set lo up
	link add bond0 address $MAC type bond mode active-backup
	link set in2 master bond0
	link set bond0 up
	link add bond0.10 link bond0 up type vlan id 10
	link add br0 address $MAC up type bridge
	link add port0 up master br0 type dummy
	link set in3 master br0
	link add red up type vrf table 5
	link set in5 master red
	link set out1 master red
	neighbour add 10.0.0.3 lladdr $NEXT_HOP_MAC dev out1
	neighbour add fd00::3 lladdr $NEXT_HOP_MAC dev out1
	neighbour add 10.0.0.3 lladdr $NEXT_HOP_MAC dev out0
	neighbour add fd00::3 lladdr $NEXT_HOP_MAC dev out0
	address add 10.0.0.2/24 dev out0
	address add fd00::2/64 dev out0
	route add 0.0.0.0/0 via 10.0.0.3
	route add ::/0 via fd00::3
	route add 0.0.0.0/0 via 10.0.0.3 dev out1 onlink vrf red
	route add ::/0 via fd00::3 dev out1 onlink vrf red
	route add 203.0.113.0/24 dev red
	route add 2001:db8:5::/64 dev red
	EOF
	for way in "${!WAYS[@]}"; do
		echo "link set in$way up"
		echo "address add 10.$way.0.2/24 dev ${WAYS[way]}"
		echo "address add fd00:$way::2/64 dev ${WAYS[way]}"
	done
}

set_up()
{
	local way

	echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad
	echo 1 >/proc/sys/net/ipv4/ip_forward
	echo 1 >/proc/sys/net/ipv6/conf/all/forwarding
	# The other ways have a bond, a bridge or NAT, and so their frames pass.
	use_fastpath <<-EOF
	$(printf 'fastpath add in%s\n' "1 bypass-firewall" 2 3 4 "5 bypass-firewall")
	$(printf 'lsp add out%s push 100 via 10.0.0.3 dev out%s\n' 0 0 1 1)
	ftn add id 1 to 198.51.100.0/24 dscp 0 lsp out0 iif any
	ftn add id 2 to 2001:db8::/64 lsp out0 iif any
	ftn add id 3 lsp out1 iif red
	EOF
	ns_add h && mount_sys && check modprobe br_netfilter && add_exit out0 on && add_exit out1 &&
		describe_links | check ip -batch - &&
		printf 'link set gen%s addrgenmode none\nlink set gen%s up\n' 1 1 2 2 3 3 4 4 5 5 |
		check in_ns h ip -batch - || return
	check nft -f - <<-EOF
	table inet t {
		counter skbs {}
		chain count {
			type filter hook forward priority 0
			tcp dport 1-99 counter name skbs
			udp dport 666 drop
		}
		chain dnat_in {
			type nat hook prerouting priority -100
			ip daddr 192.0.2.4 dnat to 198.51.100.1
			ip6 daddr 2001:db8:4::4 dnat to 2001:db8::1
		}
		chain snat_out {
			type nat hook postrouting priority 100
			iif in4 masquerade
		}
	}
	EOF
}

meter_with()
{
	configure "meter load test $1" "meter start test" "${@:2}"
}

# send WAY PACKET...
send()
{
	local tag=

	[ "$1" != 2 ] || tag=vlan=10
	check pktsend -i "h/gen$1" -d "$tag smac=02:00:00:00:00:01" "${@:2}"
}

# Segments of one octet that follow each other, so that GRO can join them.
send_segments()
{
	local way to4 to6 segments="tcp flags=A dport=$1 seq=1-$N"

	for way in "${!WAYS[@]}"; do
		to4=198.51.100.1 to6=2001:db8::1
		[ "$way" != 4 ] || to4=192.0.2.4 to6=2001:db8:4::4
		send "$way" "$segments src=10.$way.0.1 dst=$to4 id=1-$N df size=41" \
			"$segments src=fd00:$way::1 dst=$to6 size=61"
	done
}

# forwarding PORT: sets $skbs to how many the firewall saw.
forwarding()
{
	local way out want=

	meter_with "$LER_OUT/all.srl" && quietly nft reset counter inet t skbs || return
	send_segments "$1"
	wait_for 20 prints_json "map(.toPDUs) | add >= $((10 * N))" true lerctl -j flow show dport "$1"
	for way in 2 3 1 4 5; do
		[ "$way" = 5 ] && out=out1 || out=out0
		want+=",[\"${WAYS[way]}\",\"$out\",\"10.$way.0.1\",\"198.51.100.1\",$N,$((41 * N))]"
		want+=",[\"${WAYS[way]}\",\"$out\",\"fd00:$way::1\",\"2001:db8::1\",$N,$((61 * N))]"
	done
	check_flows '[.sourceInterfaceName, .destInterfaceName, .sourcePeerAddress,
		.destPeerAddress, .toPDUs, .toOctets]' "[${want#,}]" dport "$1"
	skbs=$(nft -j list counter inet t skbs | json '.nftables[1].counter.packets')
}

without_gro()
{
	local bypassing=${LER_FASTPATH:+4}

	forwarding 1 && check_eq "$skbs" $(((10 - ${bypassing:-0}) * N)) "packets at the firewall"
}

# veth joins segments only if its peer could not have sent them joined.
with_gro()
{
	local way

	for way in "${!WAYS[@]}"; do
		quietly in_ns h ethtool -K "gen$way" tso off
		quietly ethtool -K "in$way" gro on
		echo 200000000 >"/run/sys/class/net/in$way/gro_flush_timeout"
	done
	forwarding 2 || return
	note "$((10 * N)) packets were $skbs at the firewall"
	check test "$skbs" -lt $((5 * N))
}

own_traffic()
{
	local way want=

	meter_with "$LER_OUT/all.srl" || return
	for way in 2 3 1 4 5; do
		send "$way" "icmp src=10.$way.0.1 dst=10.$way.0.2 count=5" \
			"icmp src=fd00:$way::1 dst=fd00:$way::2 count=5"
		want+=",[\"${WAYS[way]}\",0,5,5],[\"${WAYS[way]}\",0,5,5]"
	done
	check_flows 'select(.sourcePeerAddress | test("^(10.[1-5].0.|fd00:[1-5]::)1$")) |
		[.sourceInterfaceName, .destInterface, .toPDUs, .fromPDUs]' "[${want#,}]"
}

# With a queue, what is sent in a VRF really passes through its device.
vrf_with_queue()
{
	check tc qdisc add dev red root pfifo && own_traffic
	check tc qdisc del dev red root
}

loopback()
{
	meter_with "$FIVE_TUPLE" || return
	quietly busybox ping -c 2 -A 127.0.0.2
	quietly busybox ping -c 2 -A ::1
	check_flows 'select(.sourcePeerAddress | test("^(127|::1)")) | .toPDUs + .fromPDUs' '[4,4]'
}

# On PREEMPT_RT, the router's own packets interrupt the metering of the flood's.
preempted()
{
	local flood sent

	meter_with "$FIVE_TUPLE" || return
	spawn taskset 1 pktsend -i h/gen1 -r 0 -v "$hosts count=100" >/run/sent
	flood=$!
	wait_for 20 prints_json 'length' 1 lerctl -j flow show dport 9
	taskset 1 chrt --fifo 10 busybox ping -qc 500 -i 0.004 -W 1 10.0.0.3 >/dev/null
	stop "$flood"
	sent=$(</run/sent)
	# Earlier cases' unanswered ARP requests still end in errors to the router itself.
	check_flows 'select(.destPeerAddress | IN("10.0.0.3", "198.51.100.1")) |
		[.destPeerAddress, .toPDUs, .toOctets / .toPDUs]' \
		"[[\"10.0.0.3\",500,84],[\"198.51.100.1\",${sent#sent=},36]]"
}

leak_into_vrf()
{
	meter_with "$LER_OUT/all.srl" || return
	send 1 'src=10.1.0.1 dst=203.0.113.1 count=5' 'src=fd00:1::1 dst=2001:db8:5::1 count=5'
	check_flows '[.sourceInterfaceName, .destInterfaceName, .toPDUs]' \
		'[["in1","out1",5],["in1","out1",5]]' dport 9
}

not_forwarded()
{
	meter_with "$FIVE_TUPLE" || return
	send 3 'src=10.3.0.1 dst=10.3.0.9 dmac=02:00:00:00:00:09' \
		'src=fd00:3::1 dst=fd00:3::9 dmac=02:00:00:00:00:09' \
		'src=10.3.0.1 dst=198.51.100.1 dport=666' 'src=10.3.0.1 dst=198.51.100.1 dport=7'
	check_flows .destTransAddress '[7]' proto udp
}

# Connection tracking puts them together before the meter sees them.
fragments()
{
	meter_with "$FIVE_TUPLE" || return
	send 1 "$hosts size=2020 frag=800" 'src=fd00:1::1 dst=2001:db8::1 size=2040 frag=800'
	check_flows '[.toPDUs, .toOctets]' '[[3,2060],[3,2144]]' proto udp
}

replies_through_nat()
{
	meter_with "$FIVE_TUPLE" || return
	send 4 'src=10.4.0.1 dst=192.0.2.4 sport=7000 dport=53 count=3'
	send 1 'src=198.51.100.1 dst=10.0.0.2 sport=53 dport=7000 count=2'
	check_flows '[.sourcePeerAddress, .destPeerAddress, .toPDUs, .fromPDUs]' \
		'[["10.4.0.1","198.51.100.1",3,2]]' proto udp
}

# choice WANT COMMAND...: what counts of 1 packet by way 1 and 10 by way 5.
choice()
{
	meter_with "$FIVE_TUPLE" "${@:2}" || return
	send 1 "$hosts"
	send 5 'src=10.5.0.1 dst=198.51.100.1 count=10'
	check_flows .toPDUs "$1" proto udp
}

choosing_interfaces()
{
	choice '[1]' "meter interface in1"
	choice '[10]' "meter interface out1"
	choice '[1,10]' "meter interface in1" "meter interface out0" "meter interface red"
	choice '[1]' "meter interface in1 mode tap" "meter interface out0"
	choice '[10]' "meter interface in1 sample 0" "meter interface out0 sample 0"
	choice '[]' "meter interface absent0"
}

# Counting every tenth packet would find only one of the ten flows.
sampling()
{
	meter_with "$FIVE_TUPLE" "meter interface in1 sample 10" || return
	send 1 -r 500 "$hosts dport=1-10"
	check_json "$(lerctl -j flow show proto udp)" \
		'[length, (map(.sample) | unique), (map(.toPDUs) | add | . > 370 and . < 630)]' \
		'[10,[10],true]'
	read_fates
	check test "${fates[skipped]}" -gt 4370
	check_eq $((fates[counted] + fates[skipped])) "${fates[seen]}"
}

label_edge_attributes()
{
	local keys='[.dscp, .vlan, .ftn, .lspName, .topLabel, .icmpType, .icmpCode,
		.destInterfaceName, .sourceAdjacentAddress, .destAdjacentAddress]'
	local rest="\"out0\",\"02:00:00:00:00:01\",\"$NEXT_HOP_MAC\""

	meter_with "$LER_OUT/extra.srl" "lsp add gold push 100/200 via 10.0.0.3 dev out0" \
		"ftn add id 70000 dscp 46 lsp gold iif bond0.10" || return
	send 2 'src=10.2.0.1 dst=198.51.100.1 dscp=46' \
		'src=10.2.0.1 dst=198.51.100.1 dscp=10 icmp type=13 code=1'
	check_flows "select(.dscp == 10 or .dscp == 46) | $keys" \
		"[[10,10,0,null,0,13,1,$rest],[46,10,70000,\"gold\",100,0,0,$rest]]"
}

subscribers()
{
	meter_with "$LER_OUT/names.srl" "subscriber add 10.1.0.64/26 name outer" \
		"subscriber add 10.1.0.80/28 name twenty-octets-in-all" \
		"subscriber add 2001:db8::/32 name far" "subscriber add fd00:1::8/127 name pair" \
		"meter interface in1" || return
	send 1 'dst=198.51.100.1 src=10.1.0.'{63,64,79,80,95,96,127,128} \
		'dst=2001:db8::1 src=fd00:1::'{7,8,9,a}
	check_json "$(lerctl -j flow show)" \
		'map(select(.sourcePeerAddress | test("^(10.1|fd00:1:)"))) | sort_by(.flowIndex) |
			map(.sourceSubscriberID[:6] + ">" + .destSubscriberID) | join(" ")' \
		'> outer> outer> twenty> twenty> outer> outer> > >far pair>far pair>far >far'
}

guest()
{
	set_up || return
	run_case "plain, VLAN on bond, bridge, NAT and VRF, without GRO" without_gro
	run_case "to and from the router, on each of them" own_traffic
	run_case "the same with a queue on the VRF" vrf_with_queue
	run_case "from the router to itself" loopback
	run_case "a real-time sender on the CPU of a flood" preempted
	run_case "by a route that leaks into a VRF" leak_into_vrf
	run_case "what is bridged or filtered is not metered" not_forwarded
	run_case "fragments count as they came" fragments
	run_case "replies find their flow through NAT" replies_through_nat
	run_case "either interface can be listed, or both" choosing_interfaces
	run_case "sampling is random" sampling
	run_case "the attributes of a label edge" label_edge_attributes
	run_case "the longest prefix names the subscriber" subscribers
	run_case "plain, VLAN on bond, bridge, NAT and VRF, with GRO" with_gro
	check_fastpath 'map(.sent > 400) == [true, false, false, false, true]'
}

suite_main
