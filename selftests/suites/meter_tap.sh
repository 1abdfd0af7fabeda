#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The meter in tap mode, with tshark as the judge of real captures.
#
#	genN ==== tapN

# shellcheck source=selftests/meter.sh
source "$(dirname "$0")/../meter.sh"

hosts='src=192.0.2.1 dst=198.51.100.1'
stranger=02:00:00:00:00:99

find_captures()
{
	captures=()
	[ ! -e "$LER_OUT/captures" ] || mapfile -t captures <"$LER_OUT/captures"
}

host_before()
{
	saving "$LER_OUT/link.srl" SourcePeerType VLAN TopLabel
	saving "$LER_OUT/macs.srl" {Source,Dest}Adjacent{Type,Address}
	sed '/^RULES/a Null & 0 = 0: GotoAct, Next;\
		SourceInterface & 255.255 = 0: PushPktToAct, Next;\
		DestInterface & 255.255 = 0: PushPktTo, Next;' "$FIVE_TUPLE" >"$LER_OUT/by-tap.rules"
	[ ! -d "$LER_SHARED/data/pcap" ] ||
		capinfos -TrE "$LER_SHARED"/data/pcap/* |
		awk -F '\t' '$2 == "ether" { print $1 }' >"$LER_OUT/captures"
}

tap()
{
	configure "meter load test $1" "meter start test" "meter interface tap0 mode tap"
}

send()
{
	check pktsend -i gen0 -d "dmac=$stranger" "$@"
}

conversations()
{
	tap "$FIVE_TUPLE" || return
	send "$hosts tcp sport=5000 dport=80 size=100 count=3" \
		'src=198.51.100.1 dst=192.0.2.1 tcp sport=80 dport=5000 size=1000 count=2' \
		'src=2001:db8::2 dst=2001:db8::1 ext=hbh,dst dport=53 size=90' \
		'src=2001:db8::1 dst=2001:db8::2 sport=53 dport=1024 size=200'
	check_flows '[.sourcePeerAddress, .destTransAddress, .toPDUs, .toOctets, .fromPDUs, .fromOctets]' \
		'[["192.0.2.1",80,3,300,2,2000],["2001:db8::2",53,1,90,1,200]]'
	check_fates counted=7
}

tags_and_labels()
{
	tap "$LER_OUT/link.srl" || return
	send "$hosts size=50" "$hosts size=51 vlan=10" "$hosts size=52 vlan=4094,20,30" \
		"$hosts size=53 labels=1048575/17/18" \
		'src=2001:db8::1 dst=2001:db8::2 size=64 vlan=5 labels=16' \
		"raw=${stranger//:/}0200000000010806$(printf '00%.0s' {1..28})"
	check_flows '[.toOctets, .sourcePeerType, .vlan, .topLabel]' \
		'[[28,6,0,0],[50,1,0,0],[51,1,10,0],[52,1,4094,0],[53,1,0,1048575],[64,2,5,16]]'
}

adjacent_addresses()
{
	tap "$LER_OUT/macs.srl" || return
	send "$hosts smac=02:00:00:00:00:01" "$hosts smac=$stranger dmac=02:00:00:00:00:01"
	check_flows '[.sourceAdjacentType, .sourceAdjacentAddress, .destAdjacentAddress, .fromPDUs]' \
		"[[7,\"02:00:00:00:00:01\",\"$stranger\",1]]"
}

odd_packets()
{
	tap "$FIVE_TUPLE" || return
	send "$hosts tcp dport=1 size=4040 gso=1000" "$hosts dport=2 size=900 trunc=40" \
		"$hosts dport=3 trunc=12"
	check_flows '[.destTransAddress, .toPDUs, .toOctets]' '[[1,4,4160],[2,1,900]]'
	check_fates counted=5 lost_malformed=1
	check_proc "interface tap0 mode tap sample 1 seen 6 counted 5 ignored 0 skipped 0 lost 1"
}

only_arrivals()
{
	tap "$FIVE_TUPLE" || return
	check pktsend -i tap0 "$hosts count=5"
	check pktsend -i gen1 "$hosts count=5"
	check_fates
}

check_promiscuous()
{
	check_eq $(($(<"/run/sys/class/net/$1/flags") >> 8 & 1)) "$2" "promiscuity of $1"
}

promiscuity()
{
	tap "$FIVE_TUPLE" && check_promiscuous tap0 1 &&
		check lerctl meter stop test && check_promiscuous tap0 0 &&
		check lerctl meter start test && check_promiscuous tap0 1 &&
		check lerctl meter interface tap0 mode routed && check_promiscuous tap0 0
}

follows_the_name()
{
	configure "meter load test $FIVE_TUPLE" "meter start test" "meter interface late mode tap" &&
		check_proc "absent" || return
	check ip -batch - <<-EOF
	link add late up type veth peer name source
	link set source up
	EOF
	check pktsend -i source "$hosts count=2"
	check ip -batch - <<-EOF
	link set late down
	link set late name other up
	EOF
	check_promiscuous other 0
	check pktsend -i source "$hosts count=10"
	check ip -batch - <<-EOF
	link set other down
	link set other name late up
	EOF
	check pktsend -i source "$hosts count=3"
	check ip link del late
	check_fates counted=5
}

# Each capture has a tap of its own, and the rules tell them apart.
replay()
{
	local i taps=()

	need_shared data/pcap || return
	for i in "${!captures[@]}"; do
		taps+=("meter interface tap$i mode tap")
	done
	configure "meter load test $LER_OUT/by-tap.rules" "meter start test" "${taps[@]}" || return
	for i in "${!captures[@]}"; do
		quietly pktreplay -i "gen$i" "${captures[i]}"
	done
	lerctl -j flow show >"$LER_OUT/flows.json"
	read_fates
	check_eq "${fates[lost]}" 0 "packets lost"
	echo "${fates[seen]}" >"$LER_OUT/seen"
}

guest()
{
	local i

	find_captures
	without_ipv6 && mount_sys || return
	for ((i = 0; i < 2 || i < ${#captures[@]}; i++)); do
		echo "link add tap$i up mtu 9000 type veth peer name gen$i mtu 9000"
		echo "link set gen$i up"
	done | check ip -batch - || return
	[ -z "${LER_FASTPATH:-}" ] || need_fastpath || return
	use_fastpath <<<"fastpath add tap0"

	run_case "both directions make one flow" conversations
	run_case "through tags and label stacks" tags_and_labels
	run_case "adjacent addresses" adjacent_addresses
	run_case "aggregates, cut frames and broken headers" odd_packets
	run_case "only what arrives on a tap counts" only_arrivals
	run_case "a tap is promiscuous while it meters" promiscuity
	run_case "a tap follows its interface's name" follows_the_name
	run_case "captures are replayed" replay
	check_fastpath '.[0] | .mode == "native" and (.passed | add) > 10'
}

# Two-way flows by the first IP header of each frame and what follows it.
tshark_flows()
{
	mergecap -a -I none -w - "${captures[@]}" |
		tshark -nr - -o ip.defragment:FALSE -o ipv6.defragment:FALSE -T fields \
			-E occurrence=f -e frame.interface_id -e frame.protocols \
			-e ip.src -e ip.dst -e ip.len -e ip.proto \
			-e ipv6.src -e ipv6.dst -e ipv6.plen -e ipv6.fraghdr.nxt \
			-e tcp.srcport -e tcp.dstport -e udp.srcport -e udp.dstport \
			-e sctp.srcport -e sctp.dstport 2>"$LER_OUT/tshark.log" |
		awk -F '\t' -v frames="$LER_OUT/frames" '
		BEGIN {
			number["tcp"] = 6; number["udp"] = 17; number["sctp"] = 132
			number["icmpv6"] = 58; number["ipv6"] = 41
			column["tcp"] = 11; column["udp"] = 13; column["sctp"] = 15
		}
		# Version 4.4 leaves an IP header behind labels out of the list.
		$2 ~ /:mpls:/ && $2 !~ /:ip(v6)?:/ && $3 $7 != "" {
			sub(/(:mpls)+:/, $3 != "" ? ":ip:" : ":ipv6:", $2)
		}
		match($2, /:ip(v6)?(:ipv6\.[a-z]+)*:/) {
			split(substr($2, RSTART + RLENGTH), rest, ":")
			upper = rest[1]
			if (substr($2, RSTART, 4) == ":ip:") {
				src = $3; dst = $4; octets = $5; proto = $6
			} else {
				src = $7; dst = $8; octets = $9 + 40
				proto = upper in number ? number[upper] : $10
			}
			src = src " " (upper in column ? $column[upper] : 0)
			dst = dst " " (upper in column ? $(column[upper] + 1) : 0)
			flow = "tap" $1 " " proto " " src " " dst
			reply = "tap" $1 " " proto " " dst " " src
			way = !(flow in flows) && reply in flows
			if (way)
				flow = reply
			flows[flow]
			packets[flow, way]++
			sum[flow, way] += octets
		}
		END {
			for (flow in flows)
				print flow, packets[flow, 0], sum[flow, 0], packets[flow, 1] + 0, sum[flow, 1] + 0
			print NR >frames
		}'
}

tshark_agrees()
{
	need_shared data/pcap || return
	find_captures
	tshark_flows | sort >"$LER_OUT/theirs"
	json '.[] | [.sourceInterfaceName, .sourceTransType, .sourcePeerAddress, .sourceTransAddress,
		.destPeerAddress, .destTransAddress, .toPDUs, .toOctets, .fromPDUs, .fromOctets] |
		map(tostring) | join(" ")' <"$LER_OUT/flows.json" | sort >"$LER_OUT/ours"
	note "${#captures[@]} captures, $(<"$LER_OUT/frames") frames, $(wc -l <"$LER_OUT/theirs") flows"
	check test -s "$LER_OUT/theirs"
	check_eq "$(<"$LER_OUT/seen")" "$(<"$LER_OUT/frames")" "frames seen"
	quietly diff "$LER_OUT/theirs" "$LER_OUT/ours"
}

host_after()
{
	run_case "every flow has the counts that tshark finds" tshark_agrees
}

suite_main
