#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-bgpd with --dry-run: its sessions, its choices, and all that is malformed.
# The kernel reaches 10.0.0.0/24, 10.0.1.0/24 and fd00::/64.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/lib.sh"
source "$LER_ROOT/selftests/bgp.sh"

PEER="peer 127.0.0.1 as 65000 passive"
MAC=02:00:00:00:00:99
END=060a0000000000010a000002 # the endpoint 10.0.0.2
GOOD=$(tlv 7 060a0000000000010a000003)
VNI_5=$(sub 1 c0000005 020000000099 0000)
# A line for each prefix: the header chosen, and why each other tunnel was not.
# shellcheck disable=SC2016
CHOICES='.routes[] | .prefix + " " + ([.paths[].tunnels[] | .why_not // (
	.push |= (map("\(.label):\(.tc):\(.ttl)" | rtrimstr(":0:255")) | join("/")) | [.name, .endpoint,
	(("from", "push", "vni", "key", "session", "cookie", "mac", "port", "ds") as $k |
	select(.[$k] // "" | . != "") | "\($k) \(.[$k])")] | join(" "))] | if . == [] then "none" else join("; ") end)'
UNREACHABLE="the endpoint is unreachable"
WORSE="another tunnel is preferred"
LOOP="a loop: the way to the endpoint would lead into this tunnel"

# restart [LINE...]: a new daemon, with an internal peer that is up.
restart()
{
	[ -z "${bgpd:-}" ] || bgpd_stop
	bgpd_start --dry-run < <(printf '%s\n' "$PEER multiple-labels" "$@") && speaker_up
}

choices()
{
	lerctl -j bgp show routes "$@" | json "$CHOICES"
}

# chooses PREFIX CHOICE
chooses()
{
	[ "$(choices to "$1" | head -n 1)" = "$1 $2" ]
}

check_choice()
{
	check_eq "$(choices to "$1" | head -n 1)" "$1 $2"
}

# table [LABEL...] <ROWS
#
# Each row is "ATTRIBUTES => CHOICE". It replaces a good route to a prefix of its
# own. The session must last, and a route beside them must stay as it is.
table()
{
	local line n=0 good before=() messages=() want='' got

	good=$(announcement 172.16.255.0/24 10.0.0.9 "$(raw "$GOOD")" ${1:+3})
	while read -r line; do
		n=$((n + 1))
		printf -v "before[n]" %s%02x%s "${good%ac10ff*}ac10" "$n" "${good#*ac10ff}"
		messages+=("$(announcement "172.16.$n.0/24" 10.0.0.9 "${line% => *}" "$@")")
		[ "${line#* => }" = withdrawn ] || want+="172.16.$n.0/24 ${line#* => }"$'\n'
	done
	speaker_close
	wait_for 30 bgp_shows summary "prefixes 0" && speaker_up || return
	tell "$good" "${before[@]}" "${messages[@]}"
	got=$(diff <(echo "${want}172.16.255.0/24 ip-in-ip 10.0.0.3") <(choices)) || fail "$got"
}

# raw HEX...: the attribute with just this value.
raw()
{
	attribute c0 23 "$@"
}

treated_as_withdrawn()
{
	restart || return
	table <<-EOF
	$(raw) => withdrawn
	$(attribute 80 23 "$GOOD") => withdrawn
	$(attribute 40 23 "$GOOD") => withdrawn
	$(raw "$GOOD" 0002) => withdrawn
	$(raw "$GOOD" 0002000d "$END") => withdrawn
	$(raw "$GOOD" "$(tlv 2 "$END" 01)") => withdrawn
	$(raw "$GOOD" "$(tlv 2 "$END" 0105 00000007)") => withdrawn
	$(raw "$GOOD" "$(tlv 2 "$END" 8000)") => withdrawn
	$(raw "$GOOD" "$(tlv 2 "$END" 800100 aa)") => withdrawn
	$(raw "$GOOD" "$(tlv 999 "$END" 0105)") => withdrawn
	$(raw "$(tlv 2)") => withdrawn
	$(raw "$(tlv 2 "$(sub 6 00000000 0001 7f000001)")" "$(tlv 7 "$END" "$END")") => withdrawn
	$(raw "$GOOD") $(attribute c0 16 030c00) => withdrawn
	$(raw "$GOOD") $(attribute c0 16) => withdrawn
	$(raw "$GOOD") $(attribute c0 8 0000) => withdrawn
	$(raw "$GOOD") $(attribute 80 4 00) => withdrawn
	$(raw "$GOOD") c0f005aa => withdrawn
	$(raw "$GOOD") $(raw) => ip-in-ip 10.0.0.3
	$(raw "$GOOD") $(attribute c0 40 01) $(attribute c0 240 aa) => ip-in-ip 10.0.0.3
	EOF
	check_bgp peers '.peers[0] | [.malformed, .last_malformed]' \
		'[17,"172.16.17.0/24: malformed attribute: it runs past the end of the list"]'
	check file_has "$BGP_LOG" "treat-as-withdraw: 172.16.1.0/24: malformed tunnel attribute: no valid TLV: ffff"
	for usual in 400200 "40010103 400200" "40010100 4002020200"; do
		tell "$(usual=$USUAL announcement 172.18.0.0/16 10.0.0.9 "$(raw "$GOOD")")" \
			"$(announcement 172.18.0.0/16 10.0.0.9 "$(raw "$GOOD")")"
		check_eq "$(choices to 172.18.0.0/16)" "" "$usual"
	done
	unset usual
}

# beside HEX...: GRE with an endpoint of this value, and then a good tunnel.
beside()
{
	raw "$(tlv 2 "$(sub 6 "$@")")" "$GOOD"
}

bad_endpoints()
{
	local rest="; ip-in-ip 10.0.0.3" martian
	local length="malformed endpoint: its length does not suit its address family"

	restart && table < <(
		cat <<-EOF
		$(beside 00000000 0001 0a0000) => $length$rest
		$(beside 00000000 0001 0a00000200) => $length$rest
		$(beside 00000000 0002 0a000002) => $length$rest
		$(beside 00000000 0002 "$(address fd00::2)" 00) => $length$rest
		$(beside 00000000 0000 0a000002) => $length$rest
		$(beside 00000000 00) => malformed endpoint: too short$rest
		$(beside 00000000 0019 0a000002) => malformed: no endpoint$rest
		$(raw "$(tlv 2 "$(sub 1 00000007)")" "$GOOD") => malformed: no endpoint$rest
		$(raw "$(tlv 2 "$END" "$END")" "$GOOD") => malformed: more than one endpoint$rest
		$(beside 00000000 0001 c0000201) => the endpoint is a martian address$rest
		$(beside 00000000 0002 "$(address 2001:db8::7)") => the endpoint is a martian address$rest
		$(beside 00000000 0001 0a090909) => $UNREACHABLE$rest
		$(beside 00000000 0001 0a000001) => the endpoint is a local or broadcast address$rest
		$(beside 00000000 0001 0a0000ff) => the endpoint is a local or broadcast address$rest
		$(beside 0000fde9 0001 0a000002) => gre 10.0.0.2; $WORSE
		$(beside 0000fde9 0000) => gre 10.0.0.9; $WORSE
		$(raw "$(tlv 2 "$(sub 6 00000000 0019 aa)" "$END")") => gre 10.0.0.2
		EOF
		for martian in 0.0.0.0 127.0.0.1 169.254.0.1 192.0.0.8 224.0.0.5 240.0.0.1 255.255.255.255; do
			echo "$(beside 00000000 0001 "$(address "$martian")") => malformed endpoint: a martian address$rest"
		done
		for martian in 0::0 0::1 0:0:0:0:0:ffff:a00:2 2001:10::7 fe80::1 ff02::1; do
			echo "$(beside 00000000 0002 "$(address "$martian")") => malformed endpoint: a martian address$rest"
		done
	)
}

# with TYPE SUB_TLV...: one tunnel to 10.0.0.2.
with()
{
	raw "$(tlv "$1" "$END" "${@:2}")"
}

bad_sub_tlvs()
{
	local vxlan="vxlan 10.0.0.2 vni 5 mac $MAC" no_vni="no VNI is signalled or configured"

	restart && table <<-EOF
	$(raw "$(tlv 999 "$END")" "$GOOD") => unsupported tunnel type; ip-in-ip 10.0.0.3
	$(raw "$(tlv 999)") => unsupported tunnel type
	$(with 12 "$(sub 1 60000000 00000500)") => unsupported version of VXLAN-GPE
	$(with 2 "$(sub 0 aa)" "$(sub 99 bb)" "$(sub 200 cc)" "$(sub 1 00000007)") => gre 10.0.0.2 key 7
	$(with 2 "$(sub 1 000007)") => gre 10.0.0.2
	$(with 2 "$(sub 1 000007)" "$(sub 1 00000008)") => gre 10.0.0.2 key 8
	$(with 2 "$(sub 1 00000007)" "$(sub 1 00000008)") => gre 10.0.0.2 key 7
	$(with 11 "$(sub 1 0000000007)" "$(sub 10 000640ff)") => mpls-in-gre 10.0.0.2 push 100
	$(with 8 "$(sub 1 c0000005 020000000099)") => $no_vni
	$(with 9 "$(sub 1 c0000005 020000000099 000000)") => $no_vni
	$(with 12 "$(sub 1 20000000 000005)") => $no_vni
	$(with 8 "$(sub 1 40000005 020000000099 0000)") => $no_vni
	$(with 8 "$(sub 1 80000005 020000000099 0000)") => no MAC address is signalled or configured
	$(with 8 "$(sub 1 ff000005 020000000099 ffff)") => $vxlan
	$(with 1 "$(sub 1 000009)") => no session is signalled
	$(with 1 "$(sub 1 00000009 010203040506070809)") => no session is signalled
	$(with 1 "$(sub 1 00000000)") => no session is signalled
	$(with 2 "$(sub 7 b8b8)") => gre 10.0.0.2
	$(with 2 "$(sub 7 b8)" "$(sub 7 20)") => gre 10.0.0.2 ds 184
	$(with 10 "$(sub 7 b8)" "$(sub 1 00000007)") => mpls 10.0.0.2
	$(with 8 "$VNI_5" "$(sub 8 0000)") => $vxlan
	$(with 8 "$VNI_5" "$(sub 8 63)") => $vxlan
	$(with 8 "$VNI_5" "$(sub 8 0063)" "$(sub 8 0064)") => $vxlan port 99
	$(with 2 "$(sub 8 0063)") => gre 10.0.0.2
	$(with 2 "$(sub 2 ffff)") => gre 10.0.0.2
	$(with 2 "$(sub 2 86dd00)") => gre 10.0.0.2
	$(with 2 "$(sub 2 86dd)" "$(sub 2 0800)") => gre 10.0.0.2
	$(with 13 "$(sub 2 86dd)" "$(sub 10 000640ff)") => mpls-in-udp 10.0.0.2 push 100
	$(with 2 "$(sub 10 000640)") => gre 10.0.0.2
	$(with 2 "$(sub 10 00064100 000c8b09)" "$(sub 10 0012c0ff)") => gre 10.0.0.2 push 100/200:5:9
	$(with 2 "$(sub 10 "$(printf '000640ff%.0s' {1..17})")") => it needs more than 16 labels
	$(with 8 "$VNI_5" "$(sub 9 01)") => $vxlan
	$(tunnels gre endpoint 10.0.0.2 label-index 5 srgb 16000 size 10) => gre 10.0.0.2
	$(raw "$GOOD" "$(tlv 2 "$END" "$(sub 4 030b0000000007)" "$(sub 4 030c000000000007)")") $(tunnels community color 7) => ip-in-ip 10.0.0.3; $WORSE
	EOF
	table 300 <<-EOF
	$(with 8 "$VNI_5" "$(sub 9 03)") => $vxlan
	$(with 8 "$VNI_5" "$(sub 9 0101)") => $vxlan
	$(with 8 "$VNI_5" "$(sub 9 02)" "$(sub 9 01)") => $vxlan
	$(with 2 "$(sub 9 02)") => gre 10.0.0.2 push 300
	$(with 2 "$(sub 11)") => gre 10.0.0.2 push 300
	$(with 2 "$(sub 11 010006 000000 000005)") => gre 10.0.0.2 push 300
	$(with 2 "$(sub 11 010007 000000 00000005 030007 0000 003e80 0000)") => gre 10.0.0.2 push 300
	$(with 2 "$(sub 11 010007 000000 00000005 03)") => gre 10.0.0.2 push 300
	$(tunnels gre label-index 5 srgb 16000 size 10) => gre 10.0.0.9 push 300/16005
	$(with 2 "$(sub 11 010007 000000 00000005 030008 0000 003e80 00000a)" "$(sub 11 010007 000000 00000006)") => gre 10.0.0.2 push 300/16005
	EOF
}

labels_and_vnis()
{
	restart && table 300 <<-EOF
	$(tunnels mpls push 100/200:1:2 label-index 12 srgb 16000 size 10 srgb 17000 size 10) => mpls 10.0.0.9 push 300/17002/100/200:1:2
	$(tunnels mpls label-index 10 srgb 16000 size 10) => the label index lies beyond the SRGB
	$(tunnels mpls label-index 1) => no SRGB is signalled or configured
	$(tunnels mpls label-index 1) $(attribute c0 40 010007 000000 00000009 030008 0000 004e20 00000a) => mpls 10.0.0.9 push 300/20001
	$(tunnels vxlan mac "$MAC" vni 5 embedded-label payload push 100) => vxlan 10.0.0.9 push 300/100 vni 5 mac $MAC
	$(tunnels vxlan mac "$MAC" vni 5 embedded-label vni) => vxlan 10.0.0.9 vni 5 mac $MAC
	$(tunnels vxlan mac "$MAC" push 100) => vxlan 10.0.0.9 push 100 vni 300 mac $MAC
	$(tunnels vxlan mac "$MAC" embedded-label payload) => no VNI is signalled or configured
	$(tunnels vxlan-gpe) => vxlan-gpe 10.0.0.9 vni 300
	$(tunnels ip-in-ip) => it cannot carry labels
	$(tunnels gre protocol ipv4 tunnel gre key 1 protocol mpls) => its protocol types leave this payload out; gre 10.0.0.9 push 300 key 1
	EOF
	table 300 400 <<-EOF
	$(tunnels mpls-in-udp push 100) => mpls-in-udp 10.0.0.9 push 300/400/100
	$(tunnels nvgre mac "$MAC") => several labels do not fit into a VNI
	EOF
	table 3 <<<"$(tunnels gre) => gre 10.0.0.9"
	restart "default-vni 9" "default-mac $MAC" "srgb 30000 size 5" &&
		table 300 <<<"$(tunnels nvgre embedded-label payload label-index 4) => nvgre 10.0.0.9 push 300/30004 vni 9 mac $MAC"
}

selection()
{
	local other=02:00:00:00:00:42

	restart && table <<-EOF
	$(tunnels gre endpoint fd00::2 tunnel ip-in-ip) => gre fd00::2; $WORSE
	$(tunnels mpls-in-udp tunnel mpls-in-gre) => it carries only MPLS, and there is no label; it carries only MPLS, and there is no label
	$(tunnels l2tpv3 session 6 protocol ipv6 tunnel l2tpv3 session 4 cookie 01020304 protocol ipv4) => its protocol types leave this payload out; l2tpv3 10.0.0.9 session 4 cookie 0x01020304
	$(tunnels gre color 1 tunnel ip-in-ip tunnel gre key 2 color 3 color 2) $(tunnels community color 2) => $WORSE; $WORSE; gre 10.0.0.9 key 2
	$(tunnels gre color 1 tunnel ip-in-ip) => $WORSE; ip-in-ip 10.0.0.9
	$(tunnels community encapsulation 999 encapsulation gre) => unsupported tunnel type; gre 10.0.0.9
	$(tunnels vxlan vni 5 mac "$MAC") $(tunnels community router-mac "$other") => vxlan 10.0.0.9 vni 5 mac $other
	$(tunnels gre protocol ethernet) $(tunnels community router-mac "$other") => gre 10.0.0.9 mac $other
	$(tunnels community color 2) => none
	EOF
}

policy()
{
	local denied="the endpoint filter denies it"

	check ip route add default via 10.0.0.2 metric 100
	restart "tunnel-types vxlan-gpe gre ip-in-ip" "endpoint deny 10.0.0.4" "endpoint allow 10.0.0.0/24" \
		"endpoint allow 192.0.2.0/25" "endpoint allow 128.0.0.0/1" && table <<-EOF
	$(tunnels mpls tunnel gre tunnel vxlan-gpe vni 1) => tunnel-types leaves its type out; $WORSE; vxlan-gpe 10.0.0.9 vni 1
	$(tunnels gre endpoint 10.0.0.4 tunnel gre endpoint 10.0.1.2 tunnel gre endpoint fd00::2) => $denied; $denied; $denied
	$(tunnels gre endpoint 192.0.2.200 tunnel gre endpoint 192.0.2.1) => the endpoint is a martian address; gre 192.0.2.1
	EOF
	check ip route del default
}

# Section 3.1.1 of the RFC, and the draft's endpoint that is not in its AS.
origins()
{
	local from_65001="40010100 40020602010000fde9" from_65002="40010100 40020602010000fdea"
	local foreign="malformed endpoint: not in the AS that originated the route"

	check ip route add 10.5.0.0/16 via 10.0.0.2 metric 20
	restart "validate-origin 65003" || return
	tell "$(usual=$from_65001 announcement 172.16.1.0/24 10.0.0.9 "$(tunnels gre endpoint 10.5.0.1 as 65001)")"
	check_choice 172.16.1.0/24 "$foreign"
	tell "$(usual=$from_65001 announcement 10.5.0.0/16 10.0.0.2 "")"
	check_choice 172.16.1.0/24 "gre 10.5.0.1"
	tell "$(usual=$from_65002 announcement 10.5.0.0/16 10.0.0.2 "")"
	check_choice 172.16.1.0/24 "$foreign"
	tell "$(usual=${from_65002%a}b announcement 10.5.0.0/16 10.0.0.2 "")"
	check_choice 172.16.1.0/24 "gre 10.5.0.1"
	check ip route del 10.5.0.0/16
}

recursion()
{
	local none="the route has none of its colors"

	restart && tell "$(announcement 172.16.1.0/24 10.7.0.1 "$(tunnels community color 2)" 500)" \
		"$(announcement 172.16.2.0/24 10.7.0.1 "")" "$(announcement fd01::/32 172.16.1.1 "")"
	check_choice 172.16.1.0/24 none
	tell "$(announcement 10.7.0.0/16 10.0.0.2 "$(tunnels gre key 1 color 1 tunnel gre key 2 color 2 push 100)" 300)"
	check_choice 172.16.1.0/24 "$none; gre 10.0.0.2 from 10.7.0.0/16 push 300/100/500 key 2"
	check_choice fd01::/32 "$none; gre 10.0.0.2 from 10.7.0.0/16 push 300/100/500 key 2"
	check_choice 172.16.2.0/24 "$none; $none"
	# A better route to the next hop that is not BGP's ends it.
	check ip route add 10.7.0.1 via 10.0.0.2
	check_choice 172.16.1.0/24 none
	check ip route del 10.7.0.1
	tell "$(announcement 10.7.0.1/32 10.0.0.3 "$(tunnels community encapsulation ip-in-ip)")"
	check_choice 172.16.2.0/24 "ip-in-ip 10.0.0.3 from 10.7.0.1/32"
	tell "$(announcement 10.7.0.1/32 172.16.2.1 "")"
	check_choice 172.16.2.0/24 none
}

# to PREFIX ENDPOINT
to()
{
	announcement "$1" 10.0.0.9 "$(tunnels gre endpoint "$2")"
}

loops()
{
	restart && tell "$(to 10.8.1.0/24 10.8.1.1)" "$(to 10.8.2.0/24 10.8.3.1)" "$(to 10.8.3.0/24 10.8.2.1)"
	check_choice 10.8.1.0/24 "$LOOP"
	check_bgp summary .installed 0
	# With a way for both, one of the two can be had.
	check ip route add 10.8.0.0/16 via 10.0.0.2 metric 20
	check_choice 10.8.2.0/24 "gre 10.8.3.1"
	check_choice 10.8.3.0/24 "$LOOP"
	# This one is no loop, since the prefix around its endpoint gets no tunnel.
	tell "$(to 10.8.0.0/17 10.8.4.1)" "$(to 10.8.4.0/24 10.8.5.1)"
	check_choice 10.8.0.0/17 "$LOOP"
	check_choice 10.8.4.0/24 "gre 10.8.5.1"
	check ip route del 10.8.0.0/16
	# The kernel prefers its connected route to ours.
	tell "$(to 10.0.0.0/24 10.0.0.2)" "$(to 10.9.1.0/24 10.0.0.2)" "$(to 10.9.2.0/24 10.9.1.1)" \
		"$(to 10.9.3.0/24 10.9.2.1)" "$(to 10.9.4.0/24 10.9.3.1)" "$(to 10.9.5.0/24 10.9.4.1)"
	check_choice 10.9.4.0/24 "gre 10.9.3.1"
	check_choice 10.9.5.0/24 "too many tunnels lie within each other"
	tell "$(withdrawal 10.9.1.0/24)"
	check_choice 10.9.4.0/24 "$UNREACHABLE"
}

reachability()
{
	local p=172.16.1.0/24 first="gre 10.6.0.1; $WORSE" second="$UNREACHABLE; gre 10.0.0.2"

	restart && tell "$(announcement "$p" 10.0.0.9 "$(tunnels gre endpoint 10.6.0.1 tunnel gre endpoint 10.0.0.2)")"
	check_choice "$p" "$second"
	check ip route add 10.6.0.0/16 via 10.0.1.2
	check_choice "$p" "$first"
	check ip route add blackhole 10.6.0.0/24
	check_choice "$p" "$second"
	check ip route del 10.6.0.0/24
	check_choice "$p" "$first"
	check ip link set far1 down
	wait_for 30 chooses "$p" "$second"
	check ip link set far1 up
	wait_for 30 chooses "$p" "$first"
	# The kernel removes the route without a word.
	check ip address del 10.0.1.1/24 dev out1
	wait_for 30 chooses "$p" "$second"
	check ip address add 10.0.1.1/24 dev out1
}

SESSIONS='.peers | map("\(.state) \(.sessions)") | join(", ")'

reload_spares_other_peers()
{
	local p=172.16.1.0/24 q=172.16.2.0/24

	restart && tell "$(to "$p" 10.0.0.2)" || return
	bgpd_reload <<<"$PEER multiple-labels # as before"$'\npeer ::1 as 65000 passive'
	speaker=::1 speaker_up && speaker=::1 tell "$(to "$q" 10.0.0.3)"
	check_bgp peers "$SESSIONS" "established 1, established 1"
	check_choice "$q" "gre 10.0.0.3"

	bgpd_reload <<<"$PEER multiple-labels"
	speaker=::1 check_notified 6/6
	wait_for 30 bgp_shows summary "prefixes 1 installed 1 encaps 1"
	check_bgp peers "$SESSIONS" "established 1"
	check_choice "$p" "gre 10.0.0.2"
}

reload_is_all_or_nothing()
{
	restart || return
	bgpd_reload <<<"$PEER"$'\nmetric none'
	check file_has "$BGP_LOG" 'bgpd.conf:4: metric "none": expected a number'
	bgpd_reload <<<"$PEER"$'\nlisten 127.0.0.1 port 1790\nlisten 127.0.0.1 port 1790'
	check file_has "$BGP_LOG" "cannot listen on 127.0.0.1 port 1790: Address already in use; the conf"
	check_bgp peers "$SESSIONS" "established 1"
	speaker_close
	wait_for 30 bgp_shows peers "state active" && speaker_up
}

two_peers()
{
	local p=172.16.1.0/24

	restart "peer ::1 as 4200000000 passive tunnels accept" && tell "$(to "$p" 10.0.0.2)"
	speaker=::1 speaker_up 4200000000 && speaker=::1 tell "$(to "$p" 10.0.0.3)"
	check_choice "$p" "gre 10.0.0.2; $WORSE"
	tell "$(to "$p" 10.9.9.9)"
	check_choice "$p" "$UNREACHABLE; gre 10.0.0.3"
	speaker_close
	wait_for 30 chooses "$p" "gre 10.0.0.3"
	speaker=::1 say "$(message 3 0604)"
	wait_for 30 bgp_shows summary "prefixes 0 installed 0 encaps 0"
	check_bgp peers '.peers[1].last_error' "it reports: administrative reset (6/4)"
}

external_peer()
{
	local speaker=::1

	speaker=127.0.0.1 restart "peer ::1 as 65001 passive" && speaker_up 65001 || return
	tell "$(announcement 172.16.1.0/24 10.0.0.9 "$(raw) $(tunnels community encapsulation gre)")" \
		"$(to 172.16.2.0/24 10.0.0.2)"
	check_eq "$(choices | xargs)" "172.16.1.0/24 none 172.16.2.0/24 none"
}

# RFC 8277: with no capability there is one label, whatever its last bit says.
single_label()
{
	PEER="peer ::1 as 1 passive"$'\n'"$PEER #" restart || return
	tell "$(update "$(attribute 80 14 000104 040a000009 00 30 000640 ac1001) $USUAL $(tunnels mpls)")"
	check_choice 172.16.1.0/24 "mpls 10.0.0.9 push 100"
	tell "$(update "$(attribute 80 15 000104 30 800000 ac1001)")"
	check_bgp routes .routes '[]'
}

# Each ends its own session, and takes no route of another peer.
session_errors()
{
	local line want up

	restart "peer ::1 as 65000 passive" && speaker=::1 speaker_up &&
		speaker=::1 tell "$(to 172.16.1.0/24 10.0.0.2)"
	up=$(open 65000)$(message 4)$(to 172.16.2.0/24 10.0.0.2)
	while read -r want line; do
		speaker_close
		wait_for 30 bgp_shows peers "127.0.0.1 as 65000 state active" && speaker_connect &&
			say "$line" && check_notified "$want"
	done <<-EOF
	1/1 $(message 4 | sed s/f/e/)
	1/2 $(message 4 00)
	1/3 $(message 9)
	2/0 $(open 65000 0 0103000100)
	2/1 $(message 1 03fde800000a00006300)
	2/2 $(open 65001)
	2/3 $(message 1 04fde800000a00000100)
	2/4 $(message 1 04fde800000a000063 020100)
	2/6 $(open 65000 2)
	2/7 $(open 65000 0 010400190046)
	5/1 $(message 4)
	5/2 $(open 65000) $(update "")
	5/3 $up $(open 65000)
	3/1 $up $(message 2 0005 0000)
	3/1 $up $(update "800f03000201 800f03000201")
	3/2 $up $(update "$USUAL 40f000")
	3/9 $up $(update "$(attribute 80 14 000201 03aabbcc 00 00) $USUAL")
	3/10 $up $(update "$USUAL 4003040a000009" 210a00000000)
	4/0 $(open 65000 3) $(message 4)
	EOF
	check_eq "$(choices)" "172.16.1.0/24 gre 10.0.0.2"
}

prefix_limit()
{
	PEER="$PEER max-prefixes 2 connect-retry 600" restart &&
		tell "$(to 172.16.1.0/24 10.0.0.2)" "$(to 172.16.2.0/24 10.0.0.2)" "$(to 172.16.2.0/24 10.0.0.3)"
	check_bgp peers '.peers[0] | [.state, .prefixes]' '["established",2]'
	say "$(to 172.16.3.0/24 10.0.0.2)" && check_notified 6/1
	check_bgp routes .routes '[]'
	speaker_connect && wait_for 30 file_has "$BGP_LOG" "refused 127.0.0.1: it has lately sent too many"
}

strangers()
{
	restart || return
	speaker=10.0.0.1 speaker_connect && wait_for 30 file_has "$BGP_LOG" "refused 10.0.0.1: it is no peer"
	check_refused 1 "another ler-bgpd is running" ler-bgpd --dry-run --config "$BGP_DIR/bgpd.conf"
	bgpd_stop
	bgpd=
	check_notified 6/2
	check_refused 1 "ler-bgpd is not running" lerctl bgp show
}

# Any user can bind the name of the socket that lerctl asks.
socket_is_taken()
{
	local holder

	spawn /usr/bin/python3 -uc 'import signal, socket
s = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
s.bind("\0ler/ler-bgpd")
print("bound")
signal.pause()' >"$BGP_DIR/holder"
	holder=$!
	wait_for 60 file_has "$BGP_DIR/holder" bound
	spawn ler-bgpd --dry-run --config "$BGP_DIR/bgpd.conf" 2>"$BGP_LOG"
	bgpd=$!
	wait_for 30 eval '[ -n "$(ss -Hltn sport 179)" ]' && speaker_connect &&
		say "$(open 65000)" "$(message 4)" && wait_for 30 file_has "$BGP_LOG" "127.0.0.1 is up"
	check file_has "$BGP_LOG" "holds the socket"
	bgpd_stop
	stop "$holder"
}

signatures_fail()
{
	[ "$(nstat -asz TcpExtTCPMD5Failure | awk '/MD5/ { print $2 }')" -gt 0 ]
}

# It listens for one session and opens another.
exabgp_with_passwords()
{
	local common="router-id 10.0.0.2; local-as 4200000001; peer-as 65000; md5-password \"a secret\";"
	local session='as 4200000001 tunnels accept connect-retry 1 password "a secret"'

	exabgp_start <<-EOF
	neighbor 127.0.0.1 {
	local-address 127.0.0.2; passive; listen 1790; $common
	family { ipv4 unicast; ipv4 nlri-mpls; }
	static {
	$(exabgp_route 172.16.1.0/24 10.0.0.2 gre key 1)
	$(exabgp_route 172.16.2.0/24 "10.0.0.2 label [ 100 200 ]" mpls-in-udp)
	}
	}
	neighbor ::1 {
	local-address fd00::1; $common
	family { ipv6 unicast; ipv6 nlri-mpls; }
	static {
	route fd01::/32 next-hop fd00::2 extended-community [ $(lerctl bgp encode community encapsulation gre) ];
	$(exabgp_route fd02::/32 "fd00::2 label 300" vxlan-gpe)
	}
	}
	EOF
	bgpd_start --dry-run < <(
		echo "peer 127.0.0.2 $session port 1790 source 127.0.0.1 multiple-labels"
		echo "peer fd00::1 $session passive"
	)
	wait_for 120 bgp_shows summary "prefixes 4 installed 4" || note "$(cat "$BGP_DIR"/*.log)"
	check_eq "$(choices | paste -sd,)" "172.16.1.0/24 gre 10.0.0.2 key 1,\
172.16.2.0/24 mpls-in-udp 10.0.0.2 push 100/200,fd01::/32 gre fd00::2,fd02::/32 vxlan-gpe fd00::2 vni 300"
	bgpd_stop
	bgpd_start --dry-run <<<"peer 127.0.0.2 ${session/secret/guess} port 1790 source 127.0.0.1"
	wait_for 60 signatures_fail
	check_bgp peers '.peers[0].sessions' 0
	stop "$exabgp" KILL
}

configuration()
{
	local start=$'as 65000\nrouter-id 10.0.0.1\n' line

	check ler-bgpd --check --config Documentation/examples/bgpd.conf
	check ler-bgpd --check --config <(iconv -f UTF-8 -t UTF-16 <<<"${start//$'\n'/$'\r\n'}$PEER # été")
	while read -r line; do
		check_refused 2 "<stdin>:3: ${line#* => }" ler-bgpd --check --config - <<<"$start${line% => *}"
	done <<-EOF
	neighbor 10.0.0.2 => "neighbor": unknown keyword
	peer 10.0.0.2 as 0 => as "0"
	peer 10.0.0.2 as 1 hold-time 2 => hold-time "2": expected 0, or at least 3
	peer 10.0.0.2 as 1 password $(printf %081d 0) => password: expected 1 to 80 bytes
	peer 10.0.0.2 as 1 source ::1 => source "::1": expected the family of the peer
	endpoint allow 10.0.0.1/8 => allow "10.0.0.1/8": has host bits set
	tunnel-devices make => "make": unknown keyword
	metric 5 to 4 => metric "4": expected a number from 5
	EOF
	check_refused 2 'expected a "peer" line' ler-bgpd --check --config - <<<"$start"
	check_refused 0 "usage: ler-bgpd" ler-bgpd --help
	check_eq "$(ler-bgpd --version)" "ler-bgpd $(<VERSION)"
}

host_before()
{
	check ip -batch - <<-EOF || return
	link add out0 up type veth peer name far0
	link add out1 up type veth peer name far1
	link set far0 up
	link set far1 up
	address add 10.0.0.1/24 dev out0
	address add fd00::1/64 dev out0 nodad
	address add 10.0.1.1/24 dev out1
	EOF
	wait_for 30 eval '[[ $(ip route; ip -6 route) != *linkdown* ]]'
	run_case "what has a route treated as withdrawn" treated_as_withdrawn
	run_case "a bad endpoint spoils its own tunnel alone" bad_endpoints
	run_case "sub-TLVs that are malformed, repeated, meaningless or unknown" bad_sub_tlvs
	run_case "the order of labels, and labels as VNIs" labels_and_vnis
	run_case "protocol types, colours and communities" selection
	run_case "the endpoint filter, and tunnel types" policy
	run_case "an endpoint outside the route's AS" origins
	run_case "recursive next hops" recursion
	run_case "loops, and tunnels within tunnels" loops
	run_case "endpoints come and go" reachability
	run_case "a second peer stands in" two_peers
	run_case "a reload adds and removes a peer, and spares the others" reload_spares_other_peers
	run_case "a reload that fails changes nothing" reload_is_all_or_nothing
	run_case "tunnels from another AS are ignored by default" external_peer
	run_case "one label unless more are agreed" single_label
	run_case "errors that end a session" session_errors
	run_case "the prefix limit" prefix_limit
	run_case "strangers, a second daemon, and stopping" strangers
	run_case "a process that only holds its socket does not keep it from starting" socket_is_taken
	run_case "ExaBGP, with TCP MD5 and in every family" exabgp_with_passwords
	run_case "the configuration file" configuration
}

snmp_isolate
suite_main
