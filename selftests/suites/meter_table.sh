#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The life of flows: tasks, floods, readers, recovery, limits and unloading.
#
#	gen0 ==== in0 -- router -- out0 (dummy)

# shellcheck source=selftests/meter.sh
source "$(dirname "$0")/../meter.sh"

cgroup=/sys/fs/cgroup/meter
# Rule set 2 makes a flow for each port, and 3 one for all.
FINE="meter load 2 $FIVE_TUPLE"
COARSE="meter load 3 ${LER_OUT:-}/coarse.srl"

host_before()
{
	local id

	saving "$LER_OUT/coarse.srl" SourcePeerAddress
	saving "$LER_OUT/names.srl" SourceSubscriberID DestTransAddress
	echo 'again: Null & 0 = 0: Goto, again;' >"$LER_OUT/loop.rules"
	echo 'again: Null & 0 = 0: Gosub, again;' >"$LER_OUT/recursion.rules"
	cat >"$LER_OUT/inward.rules" <<-EOF
	DestPeerAddress & 255.255.255.255 = 192.0.2.9: Ignore, 0;
	SourcePeerAddress & 255.255.255.0 = 198.51.100.0: Count, 0;
	EOF
	awk 'BEGIN {
		for (n = 0; n < 65535; n++)
			printf "DestTransAddress & 255.255 = %d: Count, 0;\n", 65535 - n
	}' >"$LER_OUT/largest.rules"
	for id in {2..255}; do
		printf 'meter load %s coarse.srl\nmeter start %s task %s\n' "$id" "$id" "$id"
	done >"$LER_OUT/most.conf"
}

set_up()
{
	without_ipv6 && mount_sys || return
	echo 1 >/proc/sys/net/ipv4/ip_forward
	use_fastpath <<-EOF
	fastpath add in0
	lsp add out push 100 via 198.18.0.2 dev out0
	ftn add id 1 lsp out iif in0
	EOF
	ns_add h && add_exit out0 && check ip -batch - <<-EOF &&
	link add in0 up type veth peer name gen0 netns h
	neighbour add 198.18.0.2 lladdr 02:00:00:00:00:02 dev out0
	address add 192.0.2.254/24 dev in0
	route add default via 198.18.0.2 dev out0 onlink
	EOF
		check in_ns h ip -batch - <<-EOF
		link set gen0 addrgenmode none
		link set gen0 up
		EOF
}

sender=(pktsend -i h/gen0 -d 'src=192.0.2.1 dst=198.51.100.1')

# send PACKET...: sets $forwarded to how many left the router.
send()
{
	local counter=/run/sys/class/net/out0/statistics/tx_packets

	forwarded=$(<"$counter")
	check "${sender[@]}" "$@"
	forwarded=$(($(<"$counter") - forwarded))
}

has_counted()
{
	read_fates
	[ "${fates[counted]}" -ge "$1" ]
}

# start_traffic PACKET...: from two processes, until stop_traffic sets $sent.
start_traffic()
{
	local i

	senders=()
	for i in 0 1; do
		spawn "${sender[@]}" -v -r 0 "$@" >/run/sent"$i"
		senders+=($!)
	done
	wait_for 60 has_counted 2000
}

stop_traffic()
{
	local i

	sent=0
	for i in 0 1; do
		stop "${senders[i]}"
		[[ $(</run/sent"$i") =~ sent=([0-9]+) ]] && sent=$((sent + BASH_REMATCH[1]))
	done
}

reverse_matching()
{
	configure "meter load 2 $LER_OUT/inward.rules" "meter start 2" || return
	send 'count=3' 'dst=203.0.113.1 count=2' 'src=192.0.2.9'
	check_flows '[.sourcePeerAddress, .sourcePeerMask, .toPDUs, .fromPDUs]' \
		'[["198.51.100.0","255.255.255.0",0,3]]'
	check_fates counted=3 ignored=3
}

several_tasks()
{
	configure "$FINE" "$COARSE" "meter start 2 task 1" "meter start 3 task 2" \
		"meter start 3 task 3" || return
	send 'dport=1-3'
	check lerctl meter stop task 1
	send 'dport=1-3'
	check_flows '[.ruleSet, .toPDUs]' '[[2,1],[2,1],[2,1],[3,6]]'
	check_fates counted=6
}

# The rule set beside it goes on counting.
running_away()
{
	configure "meter load 2 $LER_OUT/$1.rules" "$COARSE" "meter start 2" "meter start 3" || return
	send 'count=50'
	check_eq "$forwarded" 50 forwarded
	check_fates lost_runaway=50
	check_flows '[.ruleSet, .toPDUs]' '[[3,50]]'
}

# flood MARK FLOWS FATE MODE
flood()
{
	local ifindex before

	ifindex=$(</run/sys/class/net/in0/ifindex)
	configure "$FINE" "meter start 2" "meter set max-flows 500 flood-mark $1" || return
	before=$(flowread lost "$ifindex")
	send 'dport=1' 'dport=2-5001' 'dport=1 count=9'
	check_eq "$forwarded" 5010 forwarded
	check_fates counted=$(($2 + 9)) "$3=$((5001 - $2))"
	check_eq $(($(flowread lost "$ifindex") - before)) $((5001 - $2)) "lost on in0"
	check_proc "meter flows $2 max-flows 500 flood-mark $1 flood-mode $4"
	check_flows .toPDUs '[10]' dport 1

	check lerctl meter set inactivity 0 flood-mode off
	wait_for 30 file_has /proc/net/ler/meter "meter flows 0 "
	check lerctl meter set inactivity 600
	send 'dport=6000-6009'
	check_proc "meter flows 10 max-flows 500 flood-mark $1 flood-mode off"
}

standby()
{
	configure "$FINE" "$COARSE" "meter set max-flows 100" \
		"meter start 2 standby 3 high-water 50 task 1" || return
	spawn lerctl -j monitor >/run/events 2>/run/listening
	wait_for 30 grep -q listening /run/listening
	send 'dport=1-1000'
	check_fates counted=1000
	check_proc "task 1 current 2 standby 3 high-water 50 running 3"
	check_flows .toPDUs '[950]' 3
	wait_for 30 grep -q '"task": *1' /run/events
	stop $!

	check lerctl meter start 2 standby 3 high-water 90 task 1
	send 'dport=2000-2009'
	check_proc "meter flows 61 "
}

inactivity()
{
	configure "$FINE" "meter start 2" "meter set inactivity 2" || return
	send 'dport=1-20'
	spawn "${sender[@]}" -r 0 'dport=1'
	wait_for 60 file_has /proc/net/ler/meter "meter flows 1 "
	stop $!
	wait_for 60 file_has /proc/net/ler/meter "meter flows 0 "
}

swept()
{
	[[ $(</proc/net/ler/meter) =~ ruleset\ 3\ rules\ [0-9]+\ flows\ 0 ]]
}

# Rule set 3 has no reader, so its flow goes in the first sweep.
check_held()
{
	send 'dport=1' && wait_for 30 swept && check_proc "meter flows $1 "
}

readers()
{
	configure "$FINE" "$COARSE" "meter start 2" "meter start 3" "meter set inactivity 0" &&
		check flowread add 1 2 0 add-acks 2 2 || return
	send 'dport=1-10'
	check lerctl meter stop 2
	check_held 10
	check_flows .flowStatus '[1]' dport 5

	check flowread begin 1
	check_eq "$(flowread take 2 0)" 10
	check_held 10
	check flowread begin 1
	wait_for 30 file_has /proc/net/ler/meter "meter flows 0 "

	check lerctl meter start 2
	send 'dport=1-5'
	check lerctl meter stop 2
	check flowread begin 1 finish 1
	check_held 5
	check_eq "$(flowread take 2 0 take 2 0)" $'5\n0'
	wait_for 30 file_has /proc/net/ler/meter "meter flows 0 "
	check lerctl meter del reader 1
	check lerctl meter del reader 2
}

reader_timeout()
{
	configure "$FINE" "meter start 2" "meter set inactivity 0" &&
		check flowread add 1 2 0 add 2 2 1 || return
	send 'dport=1-10'
	check flowread begin 1 finish 1
	wait_for 30 file_has /proc/net/ler/meter "meter flows 0 "
	check_json "$(lerctl -j meter show)" '.readers | map(.id)' '[1]'
	check lerctl meter del reader 1
}

new_rules()
{
	configure "$FINE" "meter start 2" && check flowread add-acks 1 2 || return
	send 'dport=1-3'
	check lerctl meter load 2 "$FIVE_TUPLE"
	send 'dport=1-3'
	check lerctl meter load 2 "$LER_OUT/coarse.srl"
	send 'dport=1-3'
	check_flows '[.destTransAddress, .toPDUs, .flowStatus]' '[[null,3,2],[1,2,1],[2,2,1],[3,2,1]]'
	check_eq "$(flowread take 1 0)" 9
	wait_for 30 file_has /proc/net/ler/meter "meter flows 1 "
	check lerctl meter del reader 1
}

# Flows are recovered and made again while both CPUs count in them.
recovery_loses_nothing()
{
	local taken

	configure "$FINE" "meter start 2" "meter set inactivity 0" &&
		check flowread add-acks 1 2 && start_traffic 'dport=1-1000' || return
	taken=$(flowread take 1 1500)
	stop_traffic
	check_eq $((taken + $(flowread take 1 0))) "$sent" "packets collected"
	check_fates counted="$sent"
	check lerctl meter del reader 1
}

growing()
{
	local size

	configure "$FINE" "meter start 2" "meter set max-flows 200" &&
		start_traffic 'dport=1-100' 'dport=1 count=100' || return
	for size in 1000 50000 4000000; do
		check lerctl meter set max-flows "$size"
	done
	stop_traffic
	send 'dport=1001-2000'
	check_json "$(lerctl -j flow show)" '[length, (map(.toPDUs) | add)]' "[1100,$((sent + 1000))]"
	check_fates counted=$((sent + 1000))
}

charging()
{
	local empty full

	configure "$FINE" || return
	echo +memory >"${cgroup%/*}"/cgroup.subtree_control
	mkdir "$cgroup" && (echo "$BASHPID" >"$cgroup"/cgroup.procs && exec lerctl meter start 2) || return
	empty=$(<"$cgroup"/memory.current)
	send 'dport=1-10000'
	full=$(<"$cgroup"/memory.current)
	note "10,000 flows took $((full - empty)) bytes"
	check test $((full - empty)) -gt 1200000

	echo "$full" >"$cgroup"/memory.max
	send 'sport=2 dport=1-10000'
	check_eq "$forwarded" 10000 forwarded
	read_fates
	check test "${fates[lost_no_memory]}" -gt 2000
	check test "$(<"$cgroup"/memory.current)" -le "$full"
	configure && check rmdir "$cgroup"
}

# After each step, a packet to a port of its own shows the name in force.
changing_subscribers()
{
	configure "meter load 2 $LER_OUT/names.srl" "meter start 2" \
		"subscriber add 192.0.0.0/8 name wide" || return
	send 'dport=1'
	check lerctl subscriber add 192.0.2.0/30 name narrow
	send 'dport=2'
	check lerctl apply --check - <<<"subscriber add 192.0.2.1/32 name checked"
	check_refused 1 "to be enabled" lerctl apply - <<-EOF
	subscriber add 192.0.2.0/30 name refused
	meter ruleset 2 admin down
	EOF
	send 'dport=3'
	check lerctl apply - <<<"subscriber add 192.0.2.0/30 name renamed"
	send 'dport=4'
	check lerctl subscriber del 192.0.2.0/30
	send 'dport=5'
	check lerctl subscriber del 192.0.0.0/8
	send 'dport=6'
	check_flows '[.destTransAddress, .sourceSubscriberID]' \
		'[[1,"wide"],[2,"narrow"],[3,"narrow"],[4,"renamed"],[5,"wide"],[6,""]]'
}

largest_rule_set()
{
	configure "meter load 2 $LER_OUT/largest.rules" "meter start 2" || return
	send 'dport=1' 'dport=65535' 'sport=0 dport=0'
	check_flows .destTransAddress '[1,65535]'
	check_fates counted=2 ignored=1
}

# exceed FORMAT LIMIT: a line for each number, with one more than the limit allows.
exceed()
{
	check_refused 1 "$2" lerctl apply - < <(seq -f "$1" $(($2 + 1)))
}

limits()
{
	local id words=()

	configure && check lerctl apply "$LER_OUT/most.conf" || return
	send 'count=2'
	check_proc "meter flows 254 "
	check_refused 1 "255 rule sets" lerctl meter load another "$FIVE_TUPLE"
	configure && exceed "meter start task %.0f" 255

	for id in {1..1025}; do
		words+=(add "$id" 2 1000)
	done
	check_refused 1 "at most 1024 readers" unshare --net flowread "${words[@]}"
}

large_limits()
{
	exceed "meter interface if%.0f" 65536
	check_refused 1 "at most 1000000" lerctl apply - < <(awk 'BEGIN {
		for (n = 0; n <= 1000000; n++)
			printf "subscriber add 10.%d.%d.%d/32 name a\n", n / 65536, n / 256 % 256, n % 256
	}')
}

deleting_a_namespace()
{
	ns_add brief && veth h gen1 brief in1 || return
	in_ns brief lerctl apply - <<-EOF || return
	$FINE
	meter start 2
	meter interface in1 mode tap
	EOF
	check in_ns brief flowread add-acks 1 2
	spawn pktsend -i h/gen1 -r 0 'src=192.0.2.1 dst=198.51.100.1 dport=1-60000' 2>/dev/null
	quietly in_ns brief flowread take 1 200
	ns_del brief
	wait_for 60 eval '! in_ns h ip link show gen1 &>/dev/null'
	stop $!
}

unloading()
{
	local mode

	for mode in routed tap; do
		fates_before=()
		configure "$FINE" "$COARSE" "meter start 2" "meter start 3" "meter set inactivity 0" \
			"meter interface in0 mode $mode" "subscriber add 192.0.2.0/24 name acme" &&
			check flowread add 1 3 1 && start_traffic 'dport=1-60000' || return
		unload_module
		stop_traffic
		check_eq $(($(</run/sys/class/net/in0/flags) >> 8 & 1)) 0 promiscuity
		send 'count=5'
		check_eq "$forwarded" 5 forwarded
		load_module || return
	done
}

guest()
{
	set_up || return
	run_case "a packet is tried again in reverse" reverse_matching
	run_case "several tasks count a packet once in each rule set" several_tasks
	run_case "a loop is cut off and counted" running_away loop
	run_case "so is endless recursion" running_away recursion
	run_case "ten times the capacity, with the flood mark" flood 95 475 lost_flood on
	run_case "and without it" flood 0 500 lost_full off
	run_case "a task goes on standby at its high-water mark" standby
	run_case "silent flows go, and busy ones stay" inactivity
	run_case "a flow stays until every reader has it" readers
	run_case "a silent reader is deleted" reader_timeout
	run_case "readers get the flows of replaced rules" new_rules
	run_case "recovery under traffic loses no packet" recovery_loses_nothing
	run_case "the table grows to 4,000,000 flows under traffic" growing
	run_case "flows are charged to a cgroup, and stop at its limit" charging
	run_case "subscribers change one by one, or not at all" changing_subscribers
	run_case "a rule set of 65,535 rules" largest_rule_set
	run_case "limits are refused by name" limits
	run_case "so are those of large tables" slowly large_limits
	run_case "deleting a namespace under traffic" deleting_a_namespace
	check_fastpath '.[0].sent > 30000'
	run_case "rmmod under traffic" unloading
}

suite_main
