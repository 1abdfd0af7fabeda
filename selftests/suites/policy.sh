#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Lists, prefix sets and further fields; policing, remarking, dropping and leaking
# into a VRF; and the list of the router's own packets.

source "$(dirname "$0")/../edge.sh"

PATHS="lsp add a push 100 $hop0
lsp add b push 101 $hop0"

host_before()
{
	quietly selftests/policy/oracle.py "$LER_OUT"
}

agrees_with_oracle()
{
	local round want words

	configure </dev/null
	for round in 0 1; do
		quietly lerctl apply "$LER_OUT/rules.$round"
		pktsend -i h/eth0 -w p/eth0 -o labels -f "$LER_OUT/packets" >"$LER_OUT/seen.$round"
		quietly cmp "$LER_OUT"/{labels,seen}."$round"
	done
	while read -r want words; do
		# shellcheck disable=SC2086
		[[ $(lerctl ftn match iif in0 $words) == @("id $want "|"$want rule")* ]] ||
			fail "$words: expected $want"
	done <"$LER_OUT/probes"
}

# Applying what was saved must find nothing to change.
saves_whole()
{
	local counted

	check lerctl save >/run/saved
	counted=$(lerctl ftn show)
	quietly lerctl apply --replace /run/saved
	check_eq "$(lerctl ftn show)" "$counted"
	configure </run/saved
	check_eq "$(lerctl save)" "$(</run/saved)"
}

lists_are_one_rule()
{
	configure <<-EOF
	$PATHS
	ftn add id 1 to $dst,$server proto tcp,udp dport 80,443,8000-8080 lsp a iif in0,out1
	ftn add id 2 sport not 1024 length 200-300 lsp b iif in0
	EOF
	expect labels <<-EOF
	dport=80 size=100 => 100
	tcp dport=8080 size=100 => 100
	sctp dport=443 => -
	dport=81 => -
	sport=1 size=200 => 101
	sport=1 size=301 => -
	sport=1024 size=200 => -
	icmp size=200 => -
	tcp sport=1 size=$((header + 20 + 400)) gso=200 dport=1 => 101; 101
	EOF
	check_rules "1:2:200 2:3:$((200 + 2 * (header + 220)))"
	check_show ftn '.[0] | [.proto, .dport, (.interfaces | map(.iif))]' \
		'["6,17","80,443,8000-8080",["in0","out1"]]'
	check_contains "$(</proc/net/ler/ftn)" "sport not 1024-1024 length 200-300"
}

set_files()
{
	printf '\xef\xbb\xbf; feed\r\n\r\n198.51.100.0/28 ; SBL1\r\n198.51.100.8/29\t# inside\r\n' >/run/set
	printf '%s\r\n' 198.51.100.0/28 '2001:db8:2::/120, 2001:db8:2::8-2001:db8:2::a' >>/run/set
	printf '%s\n' "$PATHS" 'prefix-set add s file set' 'ftn add id 1 to @s lsp a iif in0' >/run/conf
	configure </dev/null
	quietly lerctl apply /run/conf
	check_json "$(lerctl -j prefix-set show s)" '.[0] | [.ipv4, .ipv6, .uses, .entries[:2]]' \
		'[2,2,1,["198.51.100.0/28","198.51.100.8/29"]]'
	check_gives labels 100
	check_gives labels 100 "src=2001:db8:1::1 dst=2001:db8:2::ff"

	check_refused 1 "198.51.100.9 is not one of its entries" lerctl prefix-set remove s 198.51.100.9
	check lerctl prefix-set remove s 198.51.100.0/28
	check_gives labels 100
	check lerctl prefix-set remove s 198.51.100.8/29
	check_gives labels -
	check lerctl prefix-set insert s file - <<<198.51.100.9
	check_gives labels 100
	check lerctl prefix-set set s none
	check_gives labels -
	check_show ftn '.[0].packets' 4
}

refusals_change_nothing()
{
	local before

	configure <<<$'prefix-set add s 10.0.0.0/8\nftn add id 1 from @s action drop iif in0'
	before=$(lerctl save)
	check_refused 1 "prefix-set s: the prefix set is in use" lerctl prefix-set del s
	check_refused 1 "exists" lerctl prefix-set add s none
	check_refused 1 "no such prefix set" lerctl prefix-set insert t ::1
	check_refused 1 ":2: prefix-set t does not exist" lerctl apply - \
		<<<$'prefix-set insert s ::1\nftn add to @t action drop'
	check_refused 1 ":1: prefix-set s is in use here" lerctl apply --replace - \
		<<<'ftn add id 1 from @s action drop'
	check_refused 2 ':2: "10.0.0.256": expected an address' lerctl prefix-set set s file - \
		<<<$'10.0.0.1\n10.0.0.256'
	check_refused 1 ":2: a burst is at most" lerctl apply - \
		<<<$'prefix-set insert s ::1\nftn add police 1bit burst 1g action none'
	check_eq "$(lerctl save)" "$before"

	quietly lerctl apply - <<<$'prefix-set del s\nftn del 1'
	check_show prefix-set . '[]'
}

remarks()
{
	configure <<-EOF
	lsp add a push 100 $hop0 tc dscp
	ftn add id 1 dport 1 set-dscp ef lsp a iif in0
	ftn add id 2 dport 2 set-dscp cs1 action none iif in0
	ftn add id 3 action drop iif in0
	EOF
	expect labels,tc,dscp,ecn,sum <<-EOF
	dport=1 dscp=3 ecn=1 => 100 5 46 1 ok
	dport=2 ecn=3 => - - 8 3 ok
	dport=3 =>
	EOF
	check_stats steered=1 sent=1 ip_no_action=1 drop_action=1
	[ "$v" = 6 ] || check_gives ipsum ok dport=1
	check reaches h "$gateway"
}

# The bucket is so slow to fill that only its burst passes.
bursts()
{
	configure <<-EOF
	$PATHS
	ftn add id 1 dport 1 police 1bit burst 1000 lsp a iif in0
	ftn add id 2 dport 2 police 1bit burst 1000 exceed set-dscp cs1 set-dscp ef action none iif in0
	EOF
	check_eq "$(send -s -o dport,labels,dscp 'dport=1-2 size=251 count=20' | sort)" \
		$'4 1004 1 100 0\n4 1004 2 - 46\n6 1506 2 - 8'
	check_stats steered=4 sent=4 ip_no_action=10 drop_policed=6
	check lerctl ftn set 1 descr "the same bucket"
	check_gives labels '' 'dport=1 size=251'
	check_show ftn '.[0] | [.packets, .conform_packets, .conform_octets, .exceed_packets, .exceed_octets]' \
		'[11,4,1004,7,1757]'
}

# Sets $passed, and $before and $after to the microseconds around reading it.
sample()
{
	local stats

	before=${EPOCHREALTIME/./} stats=$(</proc/net/ler/stats) after=${EPOCHREALTIME/./}
	[[ $stats =~ steered\ ([0-9]+) ]] && passed=${BASH_REMATCH[1]}
}

# passes_per_second PACKETS: within 2%. A guest may stall, so the caller tries again.
passes_per_second()
{
	local before after passed start_before start_after start

	sample
	start=$passed start_before=$before start_after=$after
	sleep 3
	sample
	ktap_seen="$((passed - start)) packets in $((before - start_after)) to $((after - start_before)) us"
	(((passed - start) * 10 ** 8 >= 98 * $1 * (after - start_before) &&
		(passed - start) * 10 ** 8 <= 102 * $1 * (before - start_after)))
}

# holds_rate POLICER PACKET PACKETS-A-SECOND
holds_rate()
{
	local cpu pids=()

	configure <<<"$PATHS"$'\n'"ftn add id 1 police $1 lsp a iif in0"
	for cpu in 0 1; do
		spawn taskset -c $((cpu % $(nproc))) nice -n 19 pktsend -i h/eth0 -r 0 "src=$src dst=$dst $2"
		pids+=($!)
	done
	# Polling for drops first would starve the senders of a slow guest.
	wait_for 60 passes_per_second "$3" && note "$ktap_seen"
	check not mentions "drop_policed ${stats_before[drop_policed]}"$'\n' \
		cat /proc/net/ler/stats /proc/version
	stop "${pids[0]}"
	stop "${pids[1]}"
}

leaks_into_vrf()
{
	configure <<<'ftn add id 1 dport 1 vrf blue on-missing drop iif in0'
	check_gives dev '' dport=1
	check_contains "$(doctor_says target)" "vrf blue, the target of rule 1, is down, absent or no VRF"
	ip_batch r <<-EOF
	link add blue up type vrf table 20
	route add $net table 20 encap mpls 102 via $via1 dev out1
	EOF
	wait_for 20 gives dev,labels "p/eth1 102" dport=1
	check_gives dev,labels "p/eth0 -" dport=2
	check ip route del "$net" table 20
	check ip link del blue
}

# own_sends LABELS PORT: for a datagram of the router's own.
own_sends()
{
	check_eq "$(pktsniff -w p/eth0 -m "dst=$dst" -o labels -- \
		bash -c "echo >/dev/udp/$dst/$2")" "$1" "port $2"
}

own_packets()
{
	configure <<-EOF
	$PATHS
	encap add e type gre endpoint $via1
	ftn add id 1 dport 1 lsp a iif local
	ftn add id 2 dport 2 lsp b iif any
	ftn add id 3 dport 3 encap e iif local,in0
	ftn add id 4 proto gre action drop iif local
	EOF
	own_sends 100 1
	own_sends - 2
	check_gives labels - dport=1
	check_gives dev,proto "p/eth1 47" dport=3
	check_eq "$(pktsniff -w p/eth1 -m proto=47 -o proto -- bash -c "echo >/dev/udp/$dst/3")" 47
	check_show ftn 'map(.packets)' '[1,0,2,0]'
	check_contains "$(lerctl ftn match iif local from "$src" to "$dst" proto udp dport 2)" "no rule"
}

own_tcp_learns_mtu()
{
	configure <<-EOF
	lsp add a push 100/101/102 $hop0
	ftn add id 1 to $server lsp a iif local
	EOF
	quietly bulk -n 300000 r p "$server"
	check_contains "$(ip route get "$server")" "mtu 1488"
	check_show lsp '.[0].octets > 300000' true
	check ip "-$v" route flush cache
}

odd_interface_names()
{
	configure <<-EOF
	# ler configuration, format 1
	ftn add id 1 action none iif local
	ftn attach 1 iif a,b
	EOF
	check lerctl ftn attach 1 iif local,in0
	check_eq "$(lerctl save | sed -n 's/^ftn attach 1 iif //p' | sort)" $'./a,b\n./local\nin0\nlocal'
	saves_whole
	check lerctl ftn detach 1 iif in0,./local
	check_show ftn '.[0].interfaces | map(.iif) | sort' '["./a,b","local"]'
}

examples_load()
{
	configure <Documentation/examples/filter.conf
	check_show ftn 'map(.interfaces | length)' '[2,2,2,2,1]'
}

guest()
{
	check modprobe -a vrf mpls_iptunnel
	edge_create || return
	edge_pop_at_peer
	run_case "random rules and sets agree with a linear search" agrees_with_oracle
	run_case "they are saved whole" saves_whole
	both "a rule with lists is one rule" lists_are_one_rule
	run_case "a set from a file as people keep it, and its edits" set_files
	run_case "refusals change nothing" refusals_change_nothing
	both "remarking and dropping" remarks
	both "a policer's burst and counters" bursts
	run_case "a rate of packets holds on two CPUs" holds_rate "200pps burst 100" udp 200
	run_case "a rate of bits holds for aggregates" holds_rate "4160kbit burst 256k" \
		"tcp size=5040 gso=1000" 500
	both "vrf routes in another table" leaks_into_vrf
	both "the router's own packets" own_packets
	both "its TCP learns the path's MTU" own_tcp_learns_mtu
	run_case "interfaces called local and a,b" odd_interface_names
	run_case "the example of the manual" examples_load
	edge_check_fastpath
}

suite_main
