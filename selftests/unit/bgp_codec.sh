#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "lerctl bgp encode" and "decode": against the figures of RFC 9012 and its draft,
# against each other, and against tshark on other people's sessions.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/bgp.sh"

NEXT_HOP="0606 00000000 0000"
# WORDS => the octets, as drawn from the figures.
VECTORS="\
gre endpoint 10.0.0.2 => 0002000c 060a 00000000 0001 0a000002
gre endpoint fd00::2 as 4200000000 => 00020018 0616 fa56ea00 0002 fd000000000000000000000000000002
gre key 0xfedcba98 => 0002000e $NEXT_HOP 0104 fedcba98
mpls-in-gre key 0 => 000b000e $NEXT_HOP 0104 00000000
ip-in-ip dscp ef protocol ipv4 protocol ipv6 => 00070013 $NEXT_HOP 0701b8 02020800 020286dd
vxlan vni 16777215 mac 02:00:00:00:00:99 port 8472 => 0008001a $NEXT_HOP 010c c0ffffff 020000000099 0000 08022118
vxlan vni none embedded-label vni => 00080019 $NEXT_HOP 010c 00000000 000000000000 0000 090102
nvgre vni 5000 embedded-label payload => 00090019 $NEXT_HOP 010c 80001388 000000000000 0000 090101
vxlan-gpe vni 0x123456 => 000c0012 $NEXT_HOP 0108 20000000 12345600
l2tpv3 session 9 cookie 0102030405060708 => 00010016 $NEXT_HOP 010c 00000009 0102030405060708
mpls push 1048575:7:1/16 => 000a0012 $NEXT_HOP 0a08 fffffe01 000100ff
mpls-in-udp color 1 color 4294967295 => 000d001c $NEXT_HOP 0408 030b000000000001 0408 030b0000ffffffff
mpls label-index 5 srgb 16000 size 100 => 000a001f $NEXT_HOP 0b15 010007 000000 00000005 030008 0000 003e80 000064
gre tunnel ip-in-ip ds 255 => 00020008 $NEXT_HOP 0007000b $NEXT_HOP 0701ff"

encodes()
{
	local line words want

	while read -r line; do
		read -ra words <<<"${line%=>*}"
		want=${line#*=>} want=0x${want// /}
		check_eq "$(lerctl bgp encode "${words[@]}")" "$want" "${words[*]}"
		# What decode prints, but for the verdict, can be encoded again.
		read -rd '' -a words < <(lerctl bgp decode "$want")
		check_eq "${words[*]: -2}" "verdict accept"
		check_eq "$(lerctl bgp encode "${words[@]:0:${#words[@]}-2}")" "$want" "${words[*]}"
	done <<<"$VECTORS"
}

communities()
{
	local want=0x030c000000000008030b00000000002a0603020000000099

	check_json "$(lerctl -j bgp encode community encapsulation vxlan color 42 router-mac 02:00:00:00:00:99)" \
		. "{\"flags\":192,\"type\":16,\"value\":\"$want\"}"
	check_json "$(lerctl -j bgp decode community "$want")" \
		'.extended_communities | [.[0].encapsulation, .[1].color, .[2].router_mac]' \
		'[8,42,"02:00:00:00:00:99"]'
	check_refused 1 "each community has 8 octets" lerctl bgp decode community 030c00
}

unknown_is_kept()
{
	local long value

	printf -v long %0600d 7
	value=$(lerctl bgp encode 999 sub-tlv 0 aa tunnel gre sub-tlv 127 bb sub-tlv 128 "$long" sub-tlv 255 cc color 3)
	check_contains "$value" "7f01bb80012c${long}ff0001cc0408"
	check_json "$(lerctl -j bgp decode "$value")" \
		'[.verdict, (.tunnels[] | .type, .ignored, (.sub_tlvs[1:][] | [.type, .length, .value[-2:], .ignored]))]' \
		'["accept",999,"unsupported tunnel type",[0,1,"aa","unknown type"],2,null,[127,1,"bb","unknown type"],[128,300,"07","unknown type"],[255,1,"cc","unknown type"],[4,8,"03",null]]'
}

forms_of_input()
{
	local value=0002000c060a0000000000010a000002 form

	for form in "0x${value^^}" "00:02:00:0c 06:0a 0x00000000,0001"$'\n'"0a000002" "c01710$value" \
		"$(announcement 172.16.0.0/24 10.0.0.9 "c01710$value")"; do
		check_json "$(lerctl -j bgp decode "$form")" '.tunnels[0].sub_tlvs[0].endpoint' 10.0.0.2
		check_contains "$(printf '\xef\xbb\xbf%s\r\n' "$form" | lerctl bgp decode -)" "endpoint 10.0.0.2"
	done
	check_json "$(lerctl -j bgp decode "$(announcement fd01::/32 10.0.0.9 "c01710$value" 100 200)")" \
		'.routes[0] | [.family, .next_hop, .prefixes]' \
		'["ipv6-labeled","10.0.0.9",[{"labels":[100,200],"prefix":"fd01::/32"}]]'
	check_refused 0 "the address family has no labels" \
		lerctl bgp decode family ipv4 "$(lerctl bgp encode vxlan embedded-label vni)"
}

# Every proper beginning of an attribute or a message is refused with a reason.
truncations()
{
	local whole i

	whole=$(lerctl bgp encode l2tpv3 endpoint 10.0.0.2 session 9 sub-tlv 200 aa)
	for whole in "${whole#0x}" "$(announcement 172.16.0.0/24 10.0.0.9 "$(tunnels gre)")"; do
		for ((i = 2; i < ${#whole}; i += 2)); do
			check_refused 1 reason lerctl bgp decode "${whole:0:i}"
		done
	done
}

bad_usage()
{
	local line words

	while read -r line; do
		read -ra words <<<"${line% => *}"
		check_refused 2 "${line#* => }" lerctl bgp "${words[@]}"
	done <<-EOF
	decode => expected octets in hexadecimal
	decode 0002000 => two hexadecimal digits for octet 4
	decode 00zz => "00zz"
	encode geneve => expected mpls,
	encode gre vni 5 => this type of tunnel has no such field
	encode mpls dscp ef => this type of tunnel has no such field
	encode vxlan vni 16777216 => 16777215
	encode vxlan port 0 => from 1 to 65535
	encode gre key 1 key 2 => key
	encode gre endpoint 224.0.0.1 => martian
	encode gre as 5 => needs an endpoint's address
	encode l2tpv3 session 0 => from 1 to
	encode l2tpv3 cookie 01 => needs a session
	encode mpls-in-gre protocol ipv4 => names another payload
	encode mpls srgb 16 size 5 => needs a label-index
	encode gre ds 4 dscp 2 => contradicts
	encode community colour 5 => expected encapsulation,
	show routes to 10.0.0.1/8 => has host bits set
	EOF
	check_eq "$(lerctl --complete bgp encode vxlan embedded-label | xargs)" "payload vni"
}

# tshark's field, and where "lerctl -j bgp decode" has the same.
ATTRIBUTE=update.path_attribute SUB=update.encaps_tunnel_tlv_subtlv
FIELDS="\
type	.message | {open: 1, update: 2, notification: 3, keepalive: 4}[.]
length	.length
open.version	.version
open.holdtime	.hold_time
open.identifier	.router_id
cap.type	.capabilities[]?.type
cap.4as	.as
notify.major_error	.code
notify.minor_error_cease	.subcode
$ATTRIBUTE.type_code	.attributes[]?.type
$ATTRIBUTE.flags	.attributes[]?.flags | hex(2) | \"0x\" + .
$ATTRIBUTE.length	.attributes[]?.length
$ATTRIBUTE.origin	.attributes[]?.origin // empty | {igp: 0, egp: 1, incomplete: 2}[.]
$ATTRIBUTE.as_path_segment.as4	.attributes[]?.segments[]?.as[]
$ATTRIBUTE.local_pref	.attributes[]? | select(.type == 5).number
$ATTRIBUTE.community_wellknown	.attributes[]?.communities[]? | {\"no-advertise\": \"0xffffff02\"}[.]
$ATTRIBUTE.mp_reach_nlri.afi	.routes[]? | select(.action == \"announce\").afi
$ATTRIBUTE.mp_reach_nlri.safi	.routes[]? | select(.action == \"announce\").safi
$ATTRIBUTE.mp_reach_nlri.next_hop.ipv4	.routes[]? | select(.safi == 70).next_hop
$ATTRIBUTE.mp_unreach_nlri.afi	.routes[]? | select(.action == \"withdraw\").afi
ext_com.tunnel_type	.extended_communities[]?.encapsulation
ext_com.value_as2	.extended_communities[]?.route_target // empty | split(\":\")[0]
ext_com.value_an4	.extended_communities[]?.route_target // empty | split(\":\")[1]
evpn.nlri.rt	.routes[]?.prefixes[].evpn_route
evpn.nlri.rd	.routes[]?.prefixes[].rd // empty | [splits(\"[.:]\") | tonumber] | \"0001\" + (.[:4] | map(hex(2)) | add) + (.[4] | hex(4))
evpn.nlri.etag	.routes[]?.prefixes[].ethernet_tag
evpn.nlri.mac_addr	.routes[]?.prefixes[].mac
evpn.nlri.vni	.routes[]?.prefixes[].vni
sr_policy_nlri_distinguisher	.routes[]?.prefixes[].distinguisher // empty | hex(8)
sr_policy_nlri_policy_color	.routes[]?.prefixes[].color // empty | hex(8)
sr_policy_nlri_endpoint_ipv4	.routes[]? | select(.afi == 1).prefixes[].endpoint
update.encaps_tunnel_tlv_type	.tunnels[]?.type
update.encaps_tunnel_tlv_len	.tunnels[]?.length
update.encaps_tunnel_subtlv_type	.tunnels[]?.sub_tlvs[].type
update.encaps_tunnel_tlv_sublen	.tunnels[]?.sub_tlvs[].length
$SUB.pref.preference	.tunnels[]?.sub_tlvs[].preference // empty | hex(8)
$SUB.binding_sid.sid	.tunnels[]?.sub_tlvs[].label // empty | . * 4096 | hex(8)
$SUB.segment_list_subtlv.mpls_label	.tunnels[]?.sub_tlvs[].segments[]?.label // empty | \"0x\" + hex(6)
$SUB.segment_list.subtlv.data	.tunnels[]?.sub_tlvs[].segments[]?.weight // empty | hex(12)"

# agrees FILE: on every message of it.
agrees()
{
	# shellcheck disable=SC2016
	local hex='def hex($n): if $n == 0 then "" else (. / 16 | floor | hex($n - 1)) + "0123456789abcdef"[. % 16:. % 16 + 1] end;'
	local field filter fields=() filters='' table payload got=''

	need_shared "data/pcap/$1" || return
	while read -r field filter; do
		fields+=(-e "bgp.$field")
		filters+="${filters:+,} ([.[] | $filter | values | tostring] | join(\",\"))"
	done <<<"$FIELDS"
	table=$(tshark -r "$LER_SHARED/data/pcap/$1" -Y bgp -T fields -E 'separator=|' \
		-e tcp.payload "${fields[@]}" 2>"$LER_OUT/tshark.log")
	[ -n "$table" ] || fail "tshark finds no BGP: $(<"$LER_OUT/tshark.log")" || return
	while IFS='|' read -r payload _; do
		quietly lerctl bgp decode "$payload"
		got+=$payload\|$(lerctl -j bgp decode "$payload" | json -s "$hex [$filters] | join(\"|\")")$'\n'
	done <<<"$table"
	check diff <(cut -d'|' -f2- <<<"${got%$'\n'}") <(cut -d'|' -f2- <<<"$table")
}

host_before()
{
	run_case "each sub-TLV is encoded as drawn, and decoded to its words" encodes
	run_case "extended communities" communities
	run_case "unknown types are kept, with both forms of length" unknown_is_kept
	run_case "a value, an attribute or a message, however it is written" forms_of_input
	run_case "input that is cut short" truncations
	run_case "bad usage, and completion" bad_usage
	run_case "an EVPN route reads as in tshark" agrees tcpdump-bgp-encap.pcap
	run_case "SR policies read as in tshark" agrees tcpdump-bgp-sr-te-tunnel-policy.pcap
}

suite_main
