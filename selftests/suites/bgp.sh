#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# From UPDATE to packets. ExaBGP signals every type of tunnel; then a speaker that
# says just what a case needs shows how the kernel's routes follow.

source "$(dirname "$0")/../edge.sh"
source "$LER_ROOT/selftests/far-end.sh"
source "$LER_ROOT/selftests/bgp.sh"

declare -A endpoint=([4]=10.0.0.2 [6]=fd00::2)
PEER="peer 127.0.0.1 as 65000 passive"

# TUNNEL | more of the route | what tshark finds. Linux takes all but the last two:
# nothing listens on that port, and its L2TPv3 carries only Ethernet.
KINDS=(
	"mpls push 102:5:9 label-index 1 srgb 100 size 9|label 100|mpls.label=100,101,102 mpls.exp=0,0,5 mpls.ttl=*,9 mpls.bottom=0,0,1"
	"mpls-in-gre key 7|label 100|gre.proto=0x8847 gre.key=0x00000007 mpls.label=100"
	"mpls-in-udp push 101/102||udp.dstport=6635 mpls.label=101,102"
	"gre key 7||gre.key=0x00000007 mpls.label="
	"ip-in-ip||gre.proto= udp.dstport= mpls.label="
	"vxlan vni 5000 mac $MAC||udp.dstport=4789 vxlan.vni=5000 eth.dst=*,$MAC"
	"vxlan-gpe|label 5000|udp.dstport=4790 vxlan.vni=5000 mpls.label="
	"nvgre vni 5000 mac $MAC||gre.proto=0x6558 gre.key=0x00138800 eth.dst=*,$MAC"
	"l2tpv3 session SESSION cookie 01020304 protocol ethernet|extended-community [ 0x0603${MAC//:/} ]|l2tp.sid=SESSION l2tp.cookie=01020304 eth.dst=*,$MAC"
	"vxlan vni 1 mac $MAC port 8472 embedded-label payload push 200|label 100|udp.dstport=8472 vxlan.vni=1 mpls.label=100,200"
	"l2tpv3 session 9 cookie 0a0b0c0d||l2tp.sid=0x00000009 l2tp.cookie=0a0b0c0d"
)
DECAPSULATED=9
FIELDS=(ip.dsfield ipv6.tclass ip.dst ipv6.dst mpls.{label,exp,ttl,bottom} gre.{proto,key}
	udp.dstport vxlan.vni eth.dst l2tp.{sid,cookie} _ws.malformed)

# each_route COMMAND: with $over and $v for the outer and the inner family, and with
# $i, $words, $more and $want from KINDS, $prefix, and $host within it.
each_route()
{
	local over v i words more want prefix host session

	for over in 4 6; do
		printf -v session 0x%08x $((over == 4 ? 10 : 20))
		for v in 4 6; do
			for i in "${!KINDS[@]}"; do
				IFS='|' read -r words more want <<<"${KINDS[i]//SESSION/$session}"
				prefix=172.16.$((over * 20 + i)).0/24 host=${prefix%0/24}1
				[ "$v" = 4 ] || prefix=fd01:$((over * 20 + i))::/48 host=${prefix%/48}1
				"$@"
			done
		done
	done
}

print_route()
{
	[ "$i" = 0 ] || words+=" dscp ef"
	# shellcheck disable=SC2086
	exabgp_route "$prefix" "${endpoint[$v]} $more" $words endpoint "${endpoint[$over]}"
}

host_before()
{
	cat >"$LER_OUT/exabgp.conf" <<-EOF
	neighbor 127.0.0.1 {
	router-id 10.0.0.2; local-address 127.0.0.2; local-as 65000; peer-as 65000;
	family { ipv4 unicast; ipv6 unicast; ipv4 nlri-mpls; ipv6 nlri-mpls; }
	static {
	$(each_route print_route)
	}
	}
	EOF
}

add_ping()
{
	[ "$i" -lt "$1" ] || return 0
	[ "$v" = 4 ] && pings+=("icmp src=192.0.2.1 dst=$host") ||
		pings+=("icmp src=2001:db8:1::1 dst=$host")
	hosts+=("$host")
}

all_answer()
{
	local answers

	answers=$(pktsend -i h/eth0 -w h/eth0 -o src "${pings[@]}") silent=''
	for host in "${hosts[@]}"; do
		[[ $answers$'\n' == *"$host"$'\n'* ]] || silent+=" $host"
	done
	[ -z "$silent" ]
}

signalled_by_exabgp()
{
	local pings=() hosts=()

	bgpd_start <<<"peer 127.0.0.2 as 65000 passive" || return
	exabgp_start <"$LER_OUT/exabgp.conf"
	wait_for 150 bgp_shows peers end-of-rib && wait_for 30 bgp_shows summary "installed $((4 * ${#KINDS[@]}))" ||
		note "$(cat "$BGP_DIR"/*.log && lerctl bgp show)" || return
	# Only what r sends: p is silent until it is a far end.
	each_route add_ping ${#KINDS[@]}
	check pktsend -i h/eth0 -w p/eth0 -W "$LER_OUT/tunnels.pcap" "${pings[@]}" >/dev/null
}

decapsulated()
{
	local pings=() hosts=() silent

	check in_ns p nft flush ruleset
	far_end_create
	ip_batch p <<<$'route add local 172.16.0.0/16 dev lo\nroute add local fd01::/16 dev lo'
	each_route add_ping "$DECAPSULATED"
	poll 30 all_answer || fail "no answer from$silent"
}

# Prints what is ours in the kernel.
kernel_state()
{
	ip route show proto 155
	ip -6 route show proto 155
	lerctl -j encap show | json 'map([.name, .packets])'
}

# watch_kernel: from now on, changes of routes and rows go to $changes.
watch_kernel()
{
	changes=/run/changes
	spawn ip monitor route >"$changes"
	watcher=$!
	wait_for 30 marker_seen 10.99.0.1
}

marker_seen()
{
	ip route add blackhole "$1" && ip route del "$1" && [[ $(<"$changes") == *"$1"* ]]
}

# check_changes "[Deleted] PREFIX ...": all of ours since watch_kernel, sorted.
check_changes()
{
	wait_for 30 marker_seen 10.99.0.2
	stop "$watcher"
	check_eq "$(awk '/proto 155/ { print $1 == "Deleted" ? $1 " " $2 : $1 }' "$changes" | sort | xargs)" "$1"
}

restarted()
{
	bgp_shows peers end-of-rib && ! bgp_shows summary restarting
}

restart_changes_nothing()
{
	local before

	before=$(kernel_state)
	watch_kernel
	stop "$bgpd" KILL
	bgpd_start <<<"peer 127.0.0.2 as 65000 passive" && wait_for 150 restarted
	check_bgp routes '.routes | map(.state) | [length, unique]' "[$((4 * ${#KINDS[@]})),[\"installed\"]]"
	check_changes ""
	check_eq "$(kernel_state)" "$before"
}

session_loss()
{
	stop "$exabgp" KILL
	wait_for 60 prints '[]' kernel_state
	check_refused 1 "does not exist" ip link show ler0
	bgpd_stop
}

# route PREFIX WORD...
route()
{
	announcement "$1" 10.0.0.2 "$(tunnels "${@:2}")"
}

# leaves ADDRESS "DEVICE LABELS PROTOCOL DESTINATION"
leaves()
{
	prints "$2" pktsend -i h/eth0 -w p/eth0 -w p/eth1 -o dev,labels,proto,dst "src=192.0.2.1 dst=$1"
}

longest_match()
{
	bgpd_start <<<"$PEER" && speaker_up || return
	tell "$(route 198.51.0.0/16 mpls push 16)" "$(route 198.51.100.128/25 mpls push 25)"
	wait_for 30 leaves 198.51.100.129 "p/eth0 25 17 198.51.100.129"
	check leaves 198.51.100.9 "p/eth0 - 17 198.51.100.9"
	check leaves 198.51.7.7 "p/eth0 16 17 198.51.7.7"
	check_gives mtu 1496 "dst=198.51.7.7 df size=1497"
	# A malformed attribute takes its own route away, and no other.
	watch_kernel
	tell "$(announcement 198.51.100.128/25 10.0.0.2 "$(attribute c0 23 000a00ff)")"
	wait_for 30 leaves 198.51.100.129 "p/eth0 - 17 198.51.100.129"
	tell "$(withdrawal 198.51.0.0/16)"
	wait_for 30 prints '[]' kernel_state
	check_changes "Deleted 198.51.0.0/16 Deleted 198.51.100.128/25"
}

labelled()
{
	announcement "$1" 10.0.0.2 "$(tunnels mpls)" "$2"
}

# Such as FRR's routes to the same prefixes, whichever is there first.
beats_other_routes()
{
	check ip route add 172.19.1.0/24 via 10.0.1.2 metric 20
	tell "$(labelled 172.19.1.0/24 31)" "$(labelled 172.19.2.0/24 32)"
	wait_for 30 leaves 172.19.2.1 "p/eth0 32 17 172.19.2.1"
	wait_for 30 leaves 172.19.1.1 "p/eth0 31 17 172.19.1.1"
	check_json "$(ip -j route show proto 155)" 'map(.metric < 20)' '[true,false]'
	check ip route add 172.19.2.0/24 via 10.0.1.2 metric 20
	wait_for 30 leaves 172.19.2.1 "p/eth0 32 17 172.19.2.1"
	tell "$(update "$(attribute 80 15 000104 "$(nlri 172.19.1.0/24 0)" "$(nlri 172.19.2.0/24 0)")")"
	wait_for 30 prints '[]' kernel_state
	check leaves 172.19.2.1 "p/eth1 - 17 172.19.2.1"
}

follows_endpoints()
{
	tell "$(route 172.20.0.0/16 gre endpoint 10.6.0.1 tunnel ip-in-ip)"
	wait_for 30 leaves 172.20.0.1 "p/eth0 - 4 10.0.0.2"
	check ip route add 10.6.0.0/16 via 10.0.1.2
	wait_for 30 leaves 172.20.0.1 "p/eth1 - 47 10.6.0.1"
	# The way to the endpoint becomes a tunnel itself.
	tell "$(route 10.6.0.1/32 mpls push 77)"
	wait_for 30 leaves 172.20.0.1 "p/eth0 77 47 10.6.0.1"
	tell "$(withdrawal 10.6.0.1/32)"
	check ip link set out1 down
	wait_for 30 leaves 172.20.0.1 "p/eth0 - 4 10.0.0.2"
}

rules_and_colours()
{
	tell "$(route 10.7.0.1/32 mpls color 1 push 501 tunnel mpls color 2 push 502)" \
		"$(announcement 172.21.0.0/16 10.7.0.1 "$(tunnels community color 1)" 600)"
	wait_for 30 leaves 172.21.0.1 "p/eth0 501/600 17 172.21.0.1"
	configure <<<"ftn add id 1 to 172.22.0.0/16 endpoint 10.0.0.2 color 2 iif in0"
	check leaves 172.22.0.1 "p/eth0 502 17 172.22.0.1"
	check lerctl ftn set 1 endpoint 10.0.0.2 color 1
	check leaves 172.22.0.1 "p/eth0 501 17 172.22.0.1"
	check_eq "$(lerctl save | grep -c '^encap')" 0 "rows saved"
	configure </dev/null
}

damage_is_repaired()
{
	local name

	check ip route del 172.20.0.0/16
	wait_for 30 leaves 172.20.0.1 "p/eth0 - 4 10.0.0.2"
	name=$(lerctl -j bgp show routes to 172.20.0.1 | json '.routes[0].encap')
	check lerctl encap del "$name"
	wait_for 30 leaves 172.20.0.1 "p/eth0 - 4 10.0.0.2"
	check lerctl encap set "$name" type gre
	wait_for 30 leaves 172.20.0.1 "p/eth0 - 4 10.0.0.2"
}

reconciles()
{
	watch_kernel
	bgpd_stop
	check leaves 172.21.0.1 "p/eth0 501/600 17 172.21.0.1"
	bgpd_start <<<"$PEER"$'\nrestart-time 3600' && speaker_up || return
	tell "$(route 172.20.0.0/16 ip-in-ip)" "$(route 172.23.0.0/16 mpls push 23)"
	check_bgp routes '.routes | map(.state) | join(" ")' "stale installed stale installed"
	check leaves 172.21.0.1 "p/eth0 501/600 17 172.21.0.1"
	say "$(end_of_rib)"
	wait_for 30 bgp_shows summary "prefixes 2 installed 2 encaps 2"
	check_changes "172.23.0.0/16 Deleted 10.7.0.1 Deleted 172.21.0.0/16"
}

# A line that bears on every session.
reload_keeps_forwarding()
{
	watch_kernel
	bgpd_reload <<<"$PEER"$'\nrestart-time 3600\ntunnel-types mpls'
	check_notified 6/6
	check leaves 172.23.0.1 "p/eth0 23 17 172.23.0.1"
	speaker_up && tell "$(route 172.20.0.0/16 ip-in-ip)" "$(route 172.23.0.0/16 mpls push 23)"
	say "$(end_of_rib)"
	wait_for 30 bgp_shows summary "prefixes 2 installed 1 encaps 1"
	check_changes "Deleted 172.20.0.0/16"
}

leftovers_go()
{
	bgpd_stop
	bgpd_start <<<"$PEER"$'\nrestart-time 1' && wait_for 30 prints '[]' kernel_state && speaker_up || return
	tell "$(route fd01::/32 gre)"
	check_bgp routes '.routes[].state' installed
	bgpd_stop
	check ler-bgpd --flush
	check prints '[]' kernel_state
}

# uses PREFIX DEVICE
uses()
{
	local v=4

	[[ $1 != *:* ]] || v=6
	[[ $(ip "-$v" route show "$1" proto 155) == *"dev $2 "* ]]
}

# The router's device | TUNNEL | whether it stands in, for IPv4 and for IPv6
DEVICES=(
	"gre ENDS4 key 7|gre key 7|yes yes"
	"gre ENDS4|gre|yes yes"
	"gre ENDS4 key 0|gre|no no"
	"gre ENDS4 key 8|gre key 7|no no"
	"gre ENDS4 key 7 tos 0xb8|gre key 7 dscp ef|yes yes"
	"gre ENDS4 key 7 tos inherit|gre key 7 dscp ef|no no"
	"gre ENDS4 key 7 csum|gre key 7|no no"
	"gre ENDS4 key 7 dev out1|gre key 7|no no"
	"gre ENDS4 key 7|gre key 7 push 100|no no"
	"gre local 10.0.0.77 remote 10.0.0.2|gre|no no"
	"gre local 10.0.0.1 remote 10.0.0.3|gre|no no"
	"gre ENDS4|ip-in-ip|no no"
	"ipip ENDS4|ip-in-ip|yes no"
	"sit ENDS4 mode ip6ip|ip-in-ip|no yes"
	"sit ENDS4 mode any|ip-in-ip|yes yes"
	"ip6gre ENDS6 key 7 tclass b8|gre key 7 dscp ef endpoint fd00::2|yes yes"
	"ip6gre ENDS6 key 7|gre key 7 dscp ef endpoint fd00::2|no no"
	"ip6tnl ENDS6 mode any|ip-in-ip endpoint fd00::2|yes yes"
	"ip6tnl ENDS6 mode ipip6|ip-in-ip endpoint fd00::2|yes no"
)

# tell_both WORD...
tell_both()
{
	local attribute

	attribute=$(tunnels "$@")
	tell "$(announcement 172.24.0.0/16 10.0.0.2 "$attribute")" \
		"$(announcement fd02::/32 10.0.0.2 "$attribute")"
}

devices_are()
{
	prints_json '.routes | map(.device // "ler0") | join(" ")' "$*" lerctl -j bgp show routes
}

# Whoever writes the header, the addresses, the DS field and the size are the same.
devices_stand_in()
{
	local row device words want by_ler

	check modprobe -a ip_gre ip6_gre ipip sit ip6_tunnel
	bgpd_start <<<"$PEER" && speaker_up || return
	for row in "${DEVICES[@]}"; do
		IFS='|' read -r device words want <<<"$row"
		device=${device/ENDS4/local 10.0.0.1 remote 10.0.0.2}
		device=${device/ENDS6/local fd00::1 remote fd00::2 encaplimit none}
		want=${want//yes/own}
		# shellcheck disable=SC2086
		tell_both $words
		wait_for 30 devices_are ler0 ler0
		by_ler=$(outer_headers)
		[[ $by_ler == ?*$'\n'?* ]] || fail "$row: ler sent '$by_ler'"
		# shellcheck disable=SC2086
		check ip link add own up type $device
		poll 30 devices_are "${want//no/ler0}" || fail "$row: $(lerctl bgp show routes)"
		check_eq "$(outer_headers)" "$by_ler" "$row"
		check ip link del own
	done
}

outer_headers()
{
	pktsend -i h/eth0 -w p/eth0 -o src,dst,proto,dscp,len \
		"src=192.0.2.1 dst=172.24.0.1" "src=2001:db8:1::1 dst=fd02::1"
}

devices_are_followed()
{
	tell_both gre key 7
	check ip link add own up type gre local 10.0.0.1 remote 10.0.0.2 key 7
	wait_for 30 uses 172.24.0.0/16 own
	check_gives mtu 1472 "dst=172.24.0.1 df size=1473"
	check ip link set own type gre key 8 local 10.0.0.1 remote 10.0.0.2
	wait_for 30 uses 172.24.0.0/16 ler0
	check ip link set own type gre key 7 local 10.0.0.1 remote 10.0.0.2
	wait_for 30 uses fd02::/32 own
	set_sysctl ipv6/conf/own/disable_ipv6=1
	wait_for 30 uses fd02::/32 ler0
	check ip link set own down
	wait_for 30 uses 172.24.0.0/16 ler0
	set_sysctl ipv6/conf/own/disable_ipv6=0
	check ip link set own up
	wait_for 30 devices_are own own

	watch_kernel
	stop "$bgpd" KILL
	bgpd_start <<<"$PEER" && speaker_up && tell_both gre key 7 || return
	say "$(end_of_rib)"
	wait_for 30 restarted
	check_changes ""

	bgpd_stop
	bgpd_start <<<"$PEER"$'\ntunnel-devices ignore' && speaker_up && tell_both gre key 7 || return
	say "$(end_of_rib)"
	wait_for 30 uses 172.24.0.0/16 ler0
	check ip link del own
	bgpd_stop
	check ler-bgpd --flush
}

# In that mode the ipip device would drop the labelled packets.
devices_must_take_labels()
{
	check ip link add own up type ipip mode ipip local 10.0.0.1 remote 10.0.0.2
	bgpd_start <<<"$PEER" && speaker_up || return
	tell "$(route 172.24.0.0/16 ip-in-ip)"
	wait_for 30 uses 172.24.0.0/16 own
	tell "$(route 172.25.0.0/16 mpls push 25 endpoint 172.24.0.1)"
	wait_for 30 leaves 172.25.0.1 "p/eth0 - 137 10.0.0.2"
	check ip link del own
	check ip link add own up type ipip mode any local 10.0.0.1 remote 10.0.0.2
	wait_for 30 uses 172.24.0.0/16 own
	wait_for 30 leaves 172.25.0.1 "p/eth0 - 137 10.0.0.2"
	bgpd_stop
	check ler-bgpd --flush
	check prints '[]' kernel_state
	check ip link del own
}

guest()
{
	edge_create
	edge_pop_at_peer
	check in_ns p nft 'table inet quiet { chain in { type filter hook input priority 0
		meta l4proto != ipv6-icmp drop; }; }'
	check reaches r fd00::2
	reaches r 10.0.0.2
	reaches r 10.0.1.2
	run_case "the longest match wins, until it is withdrawn or malformed" longest_match
	run_case "labelled routes win over others to the same prefix" beats_other_routes
	run_case "routes follow their endpoints" follows_endpoints
	run_case "next hops and rules find a tunnel by its colour" rules_and_colours
	run_case "routes and rows that others change are put right" damage_is_repaired
	run_case "a restart keeps what is stale until End-of-RIB" reconciles
	run_case "a reload changes only the routes that the new file rules out" reload_keeps_forwarding
	run_case "restart-time and --flush remove what is left" leftovers_go
	run_case "the router's own device is used if it writes the same header" devices_stand_in
	run_case "routes follow that device, and outlast a restart" devices_are_followed
	run_case "a device that takes no labels carries no other tunnel" devices_must_take_labels

	run_case "ExaBGP signals every type over both families" signalled_by_exabgp
	run_case "Linux decapsulates them" decapsulated
	run_case "a crash and a restart change nothing in the kernel" restart_changes_nothing
	run_case "all goes with the session" session_loss
}

check_frame()
{
	local f values outer inner=ip.dst
	local -A seen

	IFS='|' read -ra values
	for f in "${!FIELDS[@]}"; do
		seen[${FIELDS[f]}]=${values[f]:-}
	done
	outer="ip.dsfield=0xb8* ip.dst=10.0.0.2*"
	[ "$over" = 4 ] || outer="ipv6.tclass=0x000000b8* ipv6.dst=fd00::2*"
	[ "$i" != 0 ] || outer=
	[ "$v" = 4 ] || inner=ipv6.dst
	[[ $words == *"session 9"* ]] || want+=" $inner=*$host _ws.malformed="
	check_fields "$words, IPv$v over IPv$over" "$want $outer"
}

tshark_agrees()
{
	tshark -nr "$LER_OUT/tunnels.pcap" -T fields -E 'separator=|' -d udp.port==8472,vxlan \
		-o 'l2tp.cookie_size:4 Byte Cookie' -o l2tp.l2_specific:None -d l2tp.pw_type==0,eth \
		"${FIELDS[@]/#/-e}" >"$LER_OUT/fields" 2>"$LER_OUT/tshark.log"
	check_eq "$(wc -l <"$LER_OUT/fields")" $((4 * ${#KINDS[@]})) "frames; $(<"$LER_OUT/tshark.log")" &&
		each_route check_frame <"$LER_OUT/fields"
}

host_after()
{
	run_case "tshark reads the signalled values in every type" tshark_agrees
}

suite_main
