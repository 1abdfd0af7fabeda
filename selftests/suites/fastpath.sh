#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the fast path takes, what it leaves to the kernel and why, and its life.
# fastpath_*.sh hold its results against those of the ordinary path.

export LER_FASTPATH=1
source "$(dirname "$0")/../edge.sh"

PATH_A="lsp add a push 100 $hop0"
MAC=02:00:00:00:00:02

host_before()
{
	printf 'save %s;\n' {Source,Dest}{Interface,PeerAddress,TransAddress,AdjacentAddress} \
		SourceTransType DSCP VLAN TopLabel FTN ICMPType >"$LER_OUT/all.srl"
	echo 'count;' >>"$LER_OUT/all.srl"
}

counts()
{
	lerctl -j fastpath show in0 | json '.[0] | {sent, dropped, errors} + .passed'
}

# start <COMMANDS: besides the path "a". Both neighbours are freshly known.
start()
{
	configure <<<"$PATH_A"$'\n'"$(cat)"
	ip_batch r <<-EOF
	neighbour replace 10.0.0.2 dev out0 lladdr $MAC nud permanent
	neighbour replace 10.0.1.2 dev out1 lladdr $MAC nud permanent
	EOF
	[ -z "$LER_FASTPATH" ] || before=$(counts)
}

start_plain()
{
	start <<<"ftn add id 1 to $net $* lsp a iif in0"
}

# check_fast NAME=INCREASE...: by name, and no other but what h's chatter moves.
check_fast()
{
	local now

	now=$(counts)
	check_json "[$before, $now]" '. as [$old, $new] | [$new | keys[] |
		select(. != "no_rule" and $new[.] > $old[.]) | "\(.)=\($new[.] - $old[.])"] | join(" ")' "$*"
	before=$now
}

only_plain_frames()
{
	local odd=options=01010101

	[ "$v" = 4 ] || odd=ext=dst
	start_plain
	expect labels,ttl,sum <<-EOF
	udp => 100 63 ok
	tcp size=1496 => 100 63 ok
	icmp => 100 63 ok
	EOF
	check_fast sent=3
	expect labels <<-EOF
	$odd => 100
	size=100 frag=48 => 100; 100
	udp partial => 100
	tcp partial => 100
	dmac=02:00:00:00:00:99 =>
	size=100 trunc=80 =>
	EOF
	check_fast not_plain=7
	check_gives dev h/eth0 ttl=1
	check_gives dev,mtu "h/eth0 1496" "df size=1497"
	check_fast too_big=1 ttl=1
	check lerctl ftn add id 2 dport 7 action none iif in0 first
	check lerctl ftn add id 3 dport 8 action drop iif in0 first
	expect labels <<-EOF
	dport=7 => -
	dport=8 =>
	dport=8 dst=$gateway => -
	EOF
	check_fast dropped=1 local=1 routed=1
}

real_tcp()
{
	start <<<"ftn add id 1 to $server lsp a iif in0"
	check_contains "$(bulk -n 100000 h p "$server")" octets=100000
	check in_ns h ethtool -K eth0 tx off >/dev/null
	check_contains "$(bulk -n 100000 h p "$server")" octets=100000
	check in_ns h ethtool -K eth0 tx on >/dev/null
	check_json "[$before, $(counts)]" '.[1].sent - .[0].sent > 50' true
}

neighbours()
{
	start_plain
	check ip neighbour del 10.0.0.2 dev out0
	wait_for 10 gives labels 100
	check_json "[$before, $(counts)]" '.[1].neighbour > .[0].neighbour' true

	# One frame passes, which has the kernel confirm the address.
	set_sysctl ipv4/neigh/out0/delay_first_probe_time=1
	check ip neighbour change 10.0.0.2 dev out0 lladdr "$MAC" nud stale
	before=$(counts)
	send count=3 >/dev/null
	check_fast neighbour=1 sent=2
	wait_for 10 mentions REACHABLE ip neighbour show 10.0.0.2
}

egress()
{
	start_plain
	check in_ns p ethtool -K eth0 gro off
	check_gives labels 100
	check in_ns p ethtool -K eth0 gro on
	check_fast egress=1
	# The peer's side of a veth refuses this only once it is redirected.
	check in_ns p ip link set eth0 mtu 1280
	check_gives labels '' size=1400
	check in_ns p ip link set eth0 mtu 1500
	check_fast errors=1 sent=1
}

# seen WORDS...: frames of many flows, and the counters that they leave.
seen()
{
	send -o dev,labels,tc,s,lttl,ttl,dscp,ipsum,sum,smac,dmac,frame "$@"
	lerctl -j lsp show | json 'map([.packets, .octets, (.nexthops | map(.packets))])'
	stats_moved
	echo "$moved"
}

# same_both_ways COMMAND...: it prints the same with the fast path and without.
same_both_ways()
{
	"$@" >/run/fast
	check_json "[$before, $(counts)]" '.[1].sent - .[0].sent > 30' true
	LER_FASTPATH='' "$@" >/run/ordinary
	quietly diff /run/{ordinary,fast}
}

shaped_paths()
{
	start <<-EOF
	lsp add many nexthop push 200/201 $hop0 nexthop push 300 $hop1 weight 3 entropy tc dscp
	lsp add null push 0 $hop1 ttl pipe
	lsp add bare push none $hop1
	lsp add down push 400 $hop0 admin down backup a
	ftn add id 1 dport 1 lsp many iif in0
	ftn add id 2 dport 2 set-dscp af11 lsp null iif in0
	ftn add id 3 dport 3 lsp bare iif in0
	ftn add id 4 dport 4 lsp down iif in0
	EOF
	seen "dport=1-4 sport=1-41 dscp=40-46 size=60-200"
}

metered()
{
	start <<-EOF
	ftn add id 1 dport 1-3 lsp a iif in0
	meter load all $LER_OUT/all.srl
	meter start all
	EOF
	send "dport=1-4 sport=1-21 dscp=1-2 size=60-200 count=50" >/dev/null
	lerctl -j flow show dport 1-4 | json 'map(del(.flowIndex, .ruleSet) |
		with_entries(select(.key | test("Time|Milliseconds") | not))) | sort | .[]'
}

meters_alike()
{
	same_both_ways metered
	check_json "$(lerctl -j flow show dport 1-3)" 'map(.toPDUs) | add' 38
}

# The hook is told of a miss, but must not believe it of another packet or list.
misses()
{
	start <<-EOF
	ftn add id 1 dport 1 lsp a iif renamed
	ftn add id 2 dport 2 tcp-flags syn lsp a iif in0
	ftn add id 3 dport 3 mark 7 lsp a iif in0
	ftn add id 4 dport 5 lsp a iif in0
	EOF
	expect labels <<-EOF
	dport=1 => -
	tcp dport=2 flags=A => -
	tcp dport=2 flags=S partial => 100
	dport=6 => -
	EOF
	check lerctl ftn add id 5 dport 6 lsp a iif in0
	check_gives labels 100 "dport=6 partial"

	check_gives labels - dport=1
	check ip link property add dev in0 altname renamed
	wait_for 10 gives labels 100 "dport=1 sport=9"
	check_gives labels 100 "dport=1 partial"
	check ip link property del dev in0 altname renamed

	check nft "table inet t { chain c { type filter hook prerouting priority 0;
		udp dport 3 meta mark set 7; udp dport 4 udp dport set 5; }; }"
	check_gives labels 100 dport=3
	check_gives labels 100 dport=4
	check nft flush ruleset
}

floods()
{
	local sent

	start_plain police 1pps burst 5
	sent=$(send -o labels count=50 | wc -l)
	check test "$sent" -ge 5 -a "$sent" -le 10
	check_fast dropped=$((50 - sent)) sent="$sent"
	check_stats steered="$sent" sent="$sent" drop_policed=$((50 - sent))
}

reverse_path()
{
	start_plain
	set_sysctl ipv4/conf/in0/rp_filter=1
	expect labels <<-EOF
	udp => 100
	src=$stranger =>
	EOF
	set_sysctl ipv4/conf/in0/rp_filter=0
	check_fast dropped=1 sent=1
	check_stats steered=1 sent=1 drop_rp_filter=1
}

vlans()
{
	check ip link add v10 link in0 up type vlan id 10
	start <<<"ftn add id 1 to $net lsp a iif v10"$'\n'"ftn add id 2 to $net action drop iif in0"
	check_show fastpath '.[0].obstacle' vlan-offload
	check_contains "$(doctor_says fastpath)" "ethtool -K in0 rxvlan off"
	check ethtool -K in0 rxvlan off rx-vlan-stag-hw-parse off
	expect vlan,labels <<-EOF
	vlan=10 => - 100
	vlan=11 =>
	udp =>
	EOF
	check_fast dropped=1 not_plain=1 sent=1
	check ip link del v10
	check ethtool -K in0 rxvlan on
}

# blocked_by REASON COMMAND...: which makes the kernel drop what is steered.
blocked_by()
{
	check "${@:2}"
	before=$(counts)
	check_gives labels ''
	check_fast "$1=1"
	check lerctl fastpath set in0 bypass-firewall
	check_gives labels 100
	check lerctl fastpath set in0 no-bypass-firewall
	check_fast sent=1
}

netfilter()
{
	local hook

	start_plain
	for hook in "inet prerouting" "inet forward" "inet postrouting" "netdev ingress device in0" \
		"netdev egress device out0"; do
		blocked_by netfilter nft "table ${hook%% *} t { chain c {
			type filter hook ${hook#* } priority 0; meta length 30-70 drop; }; }"
		if [[ $hook != *egress* ]]; then
			check_show fastpath '.[0].obstacle' netfilter
			check_contains "$(doctor_says fastpath)" "netfilter has hooks"
		fi
		check nft flush ruleset
	done
	check nft "table inet t { chain c { type filter hook input priority 0; }; }"
	check_gives labels 100
	check nft flush ruleset
	check_fast sent=1
	check_eq "$(doctor_says fastpath)" ""
}

ipsec_and_tc()
{
	local place

	start_plain
	for place in fwd out; do
		blocked_by ipsec ip xfrm policy add dst "$net" dir "$place" action block
		check ip xfrm policy flush
	done
	for place in "in0 ingress" "out0 egress"; do
		check tc qdisc add dev "${place% *}" clsact
		# shellcheck disable=SC2086
		blocked_by tc tc filter add dev $place matchall action drop
		check tc qdisc del dev "${place% *}" clsact
	done
}

tapped()
{
	start <<-EOF
	ftn add id 1 to $net lsp a iif in0
	meter load all $LER_OUT/all.srl
	meter start all
	meter interface in0 mode tap
	EOF
	check_gives labels 100 dport=77
	check_fast claimed=1
	check_json "$(lerctl -j flow show dport 77)" 'map(.toPDUs)' '[1]'
}

attached()
{
	ip -d -j link show "$1" | json '.[0].xdp.prog.name'
}

other_program()
{
	start_plain
	check ip link add spare up type veth peer name spare-peer
	check ip link set spare-peer up
	check bench-live drop spare
	check_refused 1 "another XDP program" lerctl fastpath add spare
	check_show fastpath 'map(.name)' '["in0"]'
	check_refused 0 "another XDP program" lerctl apply - <<<"fastpath add spare"
	check_show fastpath 'map(.mode)' '["native","other"]'
	check_contains "$(doctor_says fastpath)" "has another XDP program"
	check lerctl fastpath del spare
	check_eq "$(attached spare)" drop
	check ip link del spare
}

generic_mode()
{
	start <<<"ftn add id 1 to $net lsp a iif any"
	check ip link add mv0 link in0 address 02:00:00:00:00:77 up type macvlan
	check lerctl fastpath add mv0
	check_show fastpath 'map([.mode, .obstacle])' '[["native","claimed"],["generic",null]]'
	check_gives labels,ttl,sum "100 63 ok" dmac=02:00:00:00:00:77
	check_show fastpath '.[1].sent' 1
	check ip link del mv0
}

bond()
{
	start_plain
	ip_batch r <<-EOF
	link add bond0 up type bond mode active-backup
	link add port0 master bond0 type veth
	EOF
	check lerctl fastpath add bond0
	check_show fastpath '.[0] | [.name, .obstacle]' '["bond0","claimed"]'
	check ip link del port0 && check ip link del bond0
}

comes_back()
{
	local rule

	start <<<"fastpath add late bypass-firewall"
	check_eq "$(lerctl save | grep ^fastpath)" $'fastpath add in0\nfastpath add late bypass-firewall'
	check_show fastpath '.[1].mode' detached
	check ip link add late up type veth peer name late-peer
	check ip link set late-peer up
	check_contains "$(doctor_says fastpath)" "not attached to late"
	rule=$(sed -n 's/.*RUN+="@BINDIR@.\(.*\)"/\1/p' agent/system/udev.rules)
	name=late check sh -c "$rule"
	check_show fastpath '.[1].mode' native
	quietly lerctl apply --replace Documentation/examples/fastpath.conf
	check_show fastpath 'map(.name)' '["eth0"]'
	check_eq "$(attached late) $(attached in0)" "null null"
	check ip link del late
}

unloads()
{
	start_plain
	check lerctl fastpath del in0
	check_gives labels 100
	check rmmod ler && load_module && start_plain || return
	check ler-fastpath --detach && check rmmod ler && load_module
	check_gives labels -
}

churn()
{
	local i flood

	start_plain
	spawn pktsend -i h/eth0 -d "src=$src dst=$dst" "sport=1-999 count=100000000"
	flood=$!
	for ((i = 0; i < 5; i++)); do
		check lerctl apply - <<-EOF
		lsp set a push $((200 + i)) $hop1
		fastpath set in0 bypass-firewall
		EOF
		check ip link set out1 down && check ip link set out1 up
		LER_NO_ATTACH=1 check lerctl fastpath del in0
		start_plain
	done
	stop "$flood"
	wait_for 20 gives labels 100
}

is_refused()
{
	check ip link add in0 type veth
	check_refused 1 "has no fast path, which takes Linux 6.9" lerctl fastpath add in0
	check_show fastpath . '[]'
	check_refused 0 ":1: this module has no fast path" lerctl apply - <<<"fastpath add in0"
	check_contains "$(lerctl save)" "fastpath add in0"
	check_contains "$(doctor_says fastpath)" "boot a newer kernel"
}

guest()
{
	if [[ $LER_KERNEL == 6.1 || $LER_KERNEL == debug && ! -e /sys/kernel/btf/ler ]]; then
		run_case "a kernel that cannot refuses a command, and warns of a line" is_refused
		return
	fi
	hold_netfilter_keys
	edge_create || return
	edge_pop_at_peer
	check in_ns p ip -batch - <<<"link set eth0 address $MAC"$'\n'"link set eth1 address $MAC"
	# Or their probes would count among the frames that pass.
	check ip neighbour flush all
	ip_batch h < <(printf "neighbour replace %s dev eth0 lladdr $(ip -j link show in0 |
		json '.[0].address') nud permanent\n" 192.0.2.254 2001:db8:1::fe)
	ip_batch r < <(printf "neighbour replace %s dev in0 lladdr $(in_ns h ip -j link show eth0 |
		json '.[0].address') nud permanent\n" 192.0.2.1 2001:db8:1::1)
	both "only plain frames are taken" only_plain_frames
	both "TCP gets through, with and without checksum offload" real_tcp
	run_case "a neighbour is resolved, and kept confirmed" neighbours
	run_case "an egress that cannot take frames, or does not" egress
	both "multipath, entropy, backups and remarking are the same" same_both_ways shaped_paths
	both "flows are the same" meters_alike
	run_case "a miss is remembered for that very packet alone" misses
	both "a policer drops in XDP" floods
	run_case "so does rp_filter" reverse_path
	both "a VLAN has its own rules" vlans
	run_case "netfilter is passed only on request" netfilter
	run_case "so are IPsec and tc" ipsec_and_tc
	run_case "a tap sees every frame" tapped
	run_case "another XDP program stays" other_program
	run_case "a driver without XDP gets the generic mode" generic_mode
	run_case "a bond says that it takes nothing" bond
	run_case "a row waits for its interface" comes_back
	run_case "changes under a flood" churn
	run_case "the module can be unloaded" unloads
}

suite_main
