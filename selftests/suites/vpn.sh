#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Steering by colour in an L3VPN of real FRR: LDP, VPNv4, two VRFs with the same
# addresses and two far edges.

source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/demo/vpn.sh"

TO_2=dst=198.51.100.9 TO_3=dst=203.0.113.9
VOICE=dscp=46

voice_is_colored()
{
	wait_for 30 vpn_takes red1 "$TO_2 $VOICE" "te/pe1 500/2010 sites/red2 -"
	wait_for 30 vpn_takes red1 "$TO_3 $VOICE" "te/pe1 600/2020 sites/red3 -"
	wait_for 30 vpn_takes blue1 "$TO_2 $VOICE" "te/pe1 500/2020 sites/blue2 -"
	wait_for 30 vpn_takes blue1 "$TO_3 $VOICE" "te/pe1 600/2010 sites/blue3 -"
	wait_for 30 vpn_takes red1 "$TO_2" "p/pe1 */2010 sites/red2 -"
	wait_for 30 vpn_takes blue1 "$TO_3" "p/pe1 */2010 sites/blue3 -"
	check_eq "$(lerctl -n pe1 -j doctor | json 'map(.check) - ["mpls-gso"]')" '[]'
}

# red sends from port 1, and blue from port 2.
start_traffic()
{
	local site rules='' port to

	for site in red2:1:$TO_2 red3:1:$TO_3 blue2:2:$TO_2 blue3:2:$TO_3; do
		IFS=: read -r site port to <<<"$site"
		rules+="chain $site { type filter hook ingress device $site priority 0;"
		rules+=" udp dport 7 udp sport $port ip daddr ${to#dst=} counter name right drop;"
		rules+=" udp dport 7 counter name wrong drop; }"$'\n'
	done
	check in_ns sites nft -f - <<<"table netdev sites { counter right {}; counter wrong {}; $rules }"
	for site in red1:1 blue1:2; do
		spawn nice -n 19 pktsend -i "sites/${site%:*}" -r 0 -p 2 \
			-d "src=192.0.2.9 sport=${site#*:} dport=7 $VOICE" "$TO_2" "$TO_3"
	done
}

no_strays()
{
	check_json "$(in_ns sites nft -j reset counters)" \
		'[.nftables[].counter | values | .packets] | [.[0] > 0, .[1]]' '[true,0]'
}

# export_label VRF LABEL: at pe2.
export_label()
{
	frr_configure pe2 <<-EOF
	router bgp 65000 vrf $1
	address-family ipv4 unicast
	label vpn export $2
	EOF
	wait_for 30 vpn_takes "${1}1" "$TO_2 $VOICE" "te/pe1 500/$2 sites/${1}2 -"
}

labels_are_reassigned()
{
	export_label red 2030 && export_label blue 2010 && export_label red 2020 && no_strays
}

path_fails()
{
	check ip -n te link set pe1 down
	wait_for 30 prints_json 'map(.oper == "up") | any' false lerctl -n pe1 -j lsp show
	check_eq "$(pktsend -i sites/red1 -w p/pe1 -w sites/red2 -m dport=9 -o dev "src=192.0.2.9 $TO_2 $VOICE")" \
		$'p/pe1\nsites/red2'
	check ip -n te link set pe1 up
	wait_for 30 vpn_takes red1 "$TO_2 $VOICE" "te/pe1 500/2020 sites/red2 -"
	no_strays
}

# When it comes back, p has one more route to label, so the edges' labels move.
ldp_fails()
{
	local before

	before=$(ip -n pe1 route show 10.255.0.2)
	stop "$vpn_transit_ldpd"
	wait_for 60 not mentions encap ip -n pe1 route show root 10.255.0.0/24
	check not vpn_takes red1 "$TO_2 $VOICE" te/pe1
	check ip -n p route add 10.255.0.0 via 10.0.10.1
	vpn_ldp p 9 pe1 pe2 pe3
	wait_for 90 vpn_takes red1 "$TO_2 $VOICE" "te/pe1 500/2020 sites/red2 -"
	wait_for 60 vpn_takes blue1 "$TO_3 $VOICE" "te/pe1 600/2010 sites/blue3 -"
	note "$before"$'\n'"$(ip -n pe1 route show 10.255.0.2)"
	no_strays
}

guest()
{
	vpn_up || return
	quietly lerctl -n pe1 apply Documentation/examples/voice.conf
	run_case "voice takes the coloured paths, and all else LDP" voice_is_colored
	start_traffic
	run_case "a far edge reassigns its labels" labels_are_reassigned
	run_case "voice falls back to LDP while its path is down" path_fails
	run_case "LDP fails and comes back" ldp_fails
}

suite_main
