#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Seeing why: trace, tracepoints, drop reasons, log and monitor. ../trace/ draws
# rules and packets, and holds each trace against what the real packet does.

# shellcheck source=selftests/edge.sh
source "$(dirname "$0")/../edge.sh"

TRACING=/sys/kernel/tracing
vm_options=(--tracing)

property()
{
	"$LER_ROOT/selftests/trace/property.py" "$1" "$LER_OUT"
}

host_before()
{
	check property draw
}

trace()
{
	lerctl -j trace iif "${iif:-in0}" from "$src" to "$dst" proto udp "$@"
}

# check_trace WANT WORD...
check_trace()
{
	check_json "$(trace "${@:2}")" '[.verdict, .reason, .rule, .lsp, .dev, .labels] |
		map(tostring) | join(" ")' "$1"
}

steps()
{
	configure <<-EOF
	lsp add main push 100 $hop0 admin down backup spare
	lsp add spare push 200/201 $hop1
	ftn add id 10 name voice dport 5060 police 10mbit set-dscp ef lsp main iif any
	EOF
	check_eq "$(lerctl trace iif in0 from "$src" to "$dst" proto udp dport 5060)" "$(cat <<-EOF
	lists     in0 any
	rule      id 10 name voice dport 5060 police 10mbit set-dscp ef lsp main
	policer   conforms
	remark    dscp 46
	target    lsp main oper up
	path      lsp spare backup
	nexthop   via 10.0.1.2 dev out1 labels 200/201 mtu 1492
	fastpath  ${LER_FASTPATH:+takes}$([ -n "${LER_FASTPATH:-}" ] || echo off)
	verdict   steer reason steered
	EOF
	)"
	# shellcheck disable=SC2119
	check_stats
	check_rules ""
	check_show ftn '.[0].conform_packets' 0
}

never_steered()
{
	local group=224.0.0.5

	[ "$v" = 4 ] || group=ff02::5
	steer_all push 100 "$hop0"
	check_trace "steer steered 1 a out0 [100]"
	dst=$gateway check_trace "local ip_local 1 null null []"
	dst=$group check_trace "local ip_local 1 null null []"
	iif=out1 check_trace "route no_rule null null out0 []"
	iif=out1 dst=$unrouted check_trace "drop no_route null null null []"
	[ "$v" = 4 ] || check_trace "drop drop_too_big 1 null null []" length 1497
}

refusals()
{
	check_refused 1 "no interface nosuch" lerctl trace iif nosuch from "$src" to "$dst" proto 6
	check_refused 2 "not by any" lerctl trace iif any from "$src" to "$dst" proto 6
	check_refused 1 "CAP_NET_ADMIN" setpriv --bounding-set -net_admin \
		lerctl trace iif in0 from "$src" to "$dst" proto 6
}

own_packets()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	ftn add id 1 dport 1 lsp a iif local
	EOF
	iif=local src=$outside check_trace "steer steered 1 a out1 [100]" dport 1
	iif=local src=$outside check_trace "route no_rule null null out0 []" dport 2
	iif=local src=$outside dst=$gateway check_trace "local ip_local 1 null null []" dport 1
}

spent_policer()
{
	configure <<<"ftn add id 1 to $net police 1pps burst 1 action none iif in0"
	check_trace "route ip_no_action 1 null out0 []"
	spawn pktsend -i h/eth0 -r 0 "src=$src dst=$dst"
	wait_for 10 prints_json .reason drop_policed trace
	stop $!
}

ipsec()
{
	steer_all push 100 "$hop0"
	check ip xfrm policy add dst "$net" dir out action block
	check_trace "drop drop_ipsec 1 null null []"
	check_gives labels ''
	check ip xfrm policy flush
}

need_tracing()
{
	[ "$LER_KERNEL" != debug ] || { skip "this kernel has no tracepoints"; return 1; }
	[ -e "$TRACING/trace" ] || check mount -t tracefs tracefs "$TRACING"
}

# recording EVENT...: from now on, and nothing before.
recording()
{
	local event

	echo >"$TRACING/set_event"
	echo >"$TRACING/trace"
	for event; do
		echo "$event" >>"$TRACING/set_event" || fail "no event $event"
	done
}

# recorded PATTERN
recorded()
{
	grep -cE -- "$1" "$TRACING/trace"
}

tracepoints()
{
	local ns=${v/4/::ffff:}

	need_tracing || return
	configure <<-EOF
	lsp add a push 100 $hop1
	tunnel add t id 1 ingress 1 egress 2 lsp a
	ftn add id 7 dport 1 lsp a iif in0
	ftn add id 8 dport 2 action drop iif in0
	EOF
	recording 'ler:*'
	send dport=1 "dport=2 count=2" "dport=1 ttl=1" >/dev/null
	check_eq "$(recorded "ler_match: netns=$(stat -Lc %i /proc/self/ns/net) .* rule=7 saddr=${ns%6}$src .* dport=1 ")" 2
	check_eq "$(recorded 'ler_match: .* rule=8 ')" 2
	check_eq "$(recorded 'ler_drop: .* reason=drop_action packets=1')" 2
	check_eq "$(recorded 'ler_drop: .* reason=drop_ttl ')" 1
	check lerctl lsp set a admin down
	check_eq "$(recorded 'ler_path_state: .* kind=(lsp name=a|tunnel name=t) up=0 on_backup=0')" 2
	recording
}

with_perf()
{
	need_tracing || return
	configure <<<"ftn add id 1 dport 1 action drop iif in0"
	check_eq "$(perf stat -ax, -e ler:ler_match --filter 'dport == 1' -e ler:ler_drop \
		pktsend -i h/eth0 "src=$src dst=$dst dport=1 count=7" 2>&1 | cut -d, -f1 | xargs)" "7 7"
}

drop_reasons()
{
	local reasons="IP_INHDR PKT_TOO_BIG IP_OUTNOROUTES NETFILTER_DROP"

	need_tracing || return
	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add down push 100 $hop0 admin down on-down drop
	ftn add id 1 dport 1 lsp a iif in0
	ftn add id 2 dport 2 lsp down iif in0
	ftn add id 3 dport 3 action drop iif in0
	EOF
	recording skb:kfree_skb
	send "dport=1 ttl=1" "dport=1 df size=1500" "dport="{2,3}" partial" >/dev/null
	check_eq "$(grep -oE "${reasons// /|}" "$TRACING/trace" | xargs)" "$reasons"
	recording
}

logs()
{
	local lines

	configure <<-EOF
	ftn add id ${v}1 dport 1 log action drop iif in0
	ftn add id ${v}2 dport 2 log action none iif in0
	ftn add id ${v}3 dport 3 action drop iif in0
	EOF
	check_contains "$(lerctl save)" "dport 1 log action drop"
	send "dport=1 count=500" "dport=2 dscp=10" dport=3 >/dev/null
	lines=$(dmesg | grep -c "ftn ${v}1: ")
	check test "$lines" -ge 5 -a "$lines" -le 50
	check_contains "$(dmesg)" \
		"ftn ${v}2: iif in0 from $src to $dst proto 17 sport 1024 dport 2 dscp 10 length $small"
	check_eq "$(dmesg | grep -c "ftn ${v}3: ")" 0
	check lerctl ftn set "${v}2" no-log
	check_show ftn 'map(.log)' '[true,false,false]'
	check_refused 1 "kernel's log" unshare --map-root-user --net lerctl ftn add log action drop
}

monitor()
{
	local log=$LER_OUT/events pids=()

	configure </dev/null
	spawn lerctl -j monitor >"$log.json" 2>"$log.json.err"
	pids+=($!)
	spawn lerctl monitor >"$log" 2>"$log.err"
	pids+=($!)
	wait_for 30 file_has "$log.json.err" listening && wait_for 30 file_has "$log.err" listening
	check lerctl apply --origin site - <<<"lsp add a push 100 $hop0"
	quietly lerctl ftn add dport 80 lsp a iif in0 >/dev/null
	check lerctl ftn set 1 dport 81
	check lerctl ftn set 1 dport 82
	check lerctl meter set inactivity 77
	wait_for 30 file_has "$log.json" :77 && wait_for 30 file_has "$log" "inactivity 77"
	stop "${pids[0]}"
	stop "${pids[1]}"
	check_json "$(<"$log.json")" '[., inputs] | map(select(.event == "change") |
		[.origin, .program, (.rows[].values // empty | .dport // .inactivity // .name)] | join(" "))' \
		'["site lerctl a"," lerctl 80"," lerctl 81"," lerctl 82"," lerctl 77"]'
	check_json "$(<"$log.json")" '[., inputs] | all(.time | sub("[.][0-9]{3}Z"; "Z") | fromdate | now - . < 120)' true
	check_contains "$(<"$log")" "ftn add id 1 dport 80 lsp a"
	check_contains "$(<"$log")" "origin site program lerctl uid 0 time 20"
}

fast_frames()
{
	lerctl -j fastpath show | json 'map(.sent + .dropped) | add // 0'
}

# play STEM
play()
{
	local packets probe before

	configure </dev/null
	check lerctl apply "$1.conf" 2>/dev/null
	wait_for 20 prints_json '.[0].unrecognised' false lerctl -j lsp show gold
	while read -ra probe; do
		lerctl -j trace iif in0 "${probe[@]}"
	done <"$1.probes" >"$1.traces"
	before=$(fast_frames)
	mapfile -t packets <"$1.packets"
	check pktsend -i h/eth0 -w p/eth0 -w p/eth1 -o tag,dev,labels "${packets[@]}" >"$1.frames"
	{ lerctl -j ftn show && lerctl -j lsp show; } | json -s "{
		rules: (.[0] | map({(.id | tostring): .packets}) | add),
		paths: (.[1] | map({(.name): .packets}) | add),
		fast: {frames: $(($(fast_frames) - before))}}" >"$1.counts"
}

# routes TABLE: the second prefix of each family has a service label behind 10.9.9.9.
routes()
{
	ip_batch r <<-EOF
	route replace 198.51.100.0/24 $hop0 table $1
	route replace 2001:db8:2::/64 via fd00::2 dev out0 table $1 metric 1
	route replace 203.0.113.0/24 encap mpls 50/70 $hop0 table $1
	route replace 2001:db8:3::/64 encap mpls 50/71 via fd00::2 dev out0 table $1
	EOF
}

# The last third has the interface in a VRF, and every other one rp_filter.
rounds()
{
	local round

	check modprobe mpls_iptunnel && routes main || return
	# shellcheck disable=SC2086
	check ip route add 10.9.9.9 encap mpls 50 $hop0
	check ip link add red up type vrf table 5
	for round in {0..5}; do
		set_sysctl ipv4/conf/in0/rp_filter=$((round % 2))
		if [ "$round" = 4 ]; then
			check ip link set in0 master red && routes 5
			check ip route add unreachable default table 5
			check ip -6 route add unreachable default table 5
		fi
		know_neighbours
		play "$LER_OUT/round-$round"
	done
}

agree()
{
	local complaints

	complaints=$(property judge) || fail "not judged" || return
	[ -z "$complaints" ] || fail $'\n'"$complaints"
}

host_after()
{
	[ ! -e "$LER_OUT/round-0.traces" ] || run_case "each packet does as its trace says" agree
}

# Or the fast path would pass some frames between a trace and its packet.
know_neighbours()
{
	local i mac

	for i in 0 1; do
		mac=$(ip -n p -j link show "eth$i" | json '.[0].address')
		check ip neighbour replace "10.0.$i.2" dev "out$i" lladdr "$mac" nud permanent
		check ip neighbour replace "fd00:$i::2" dev "out$i" lladdr "$mac" nud permanent
	done
}

guest()
{
	edge_create || return
	know_neighbours
	run_case "each step is shown, and nothing is counted" steps
	both "what is never steered, or not matched" never_steered
	run_case "refusals name their cause" refusals
	both "the router's own packets" own_packets
	run_case "a policer that is spent" spent_policer
	both "an IPsec policy" ipsec
	both "tracepoints" tracepoints
	run_case "perf counts them" with_perf
	both "freed packets have a reason" drop_reasons
	both "a rule logs, within a limit" logs
	run_case "monitor gives time, origin and values" monitor
	run_case "drawn packets are traced, and then sent" rounds
}

suite_main
