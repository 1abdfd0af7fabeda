#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-snmpd's state file, and the rows that others make and change.
#
# Variables here are parts of OIDs and fixed paths, which quotes would only blur.
# shellcheck disable=SC2086,SC2119,SC2206
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/state.sh"

add_stored_rule()
{
	quietly lerctl ftn add id "$1" action none storage non-volatile
	wait_for 60 grep -qs "ftn id=$1 " $SNMP_STATE
}

rows_of_lerctl()
{
	local before

	start_over
	quietly lerctl apply - <<-EOF
		out-segment add 03 dev core1 label 150 via 10.0.50.2 storage non-volatile
		xc add 02 out-segment 03 storage non-volatile
		ftn add id 1 to 192.0.2.0/24 lsp xc-02 storage non-volatile iif in1
	EOF
	wait_for 30 file_has $SNMP_STATE 'xc index=02'
	add_stored_rule 2
	subagent_stop KILL
	quietly lerctl ftn add id 3 action none storage non-volatile iif in1 first
	before=$(lerctl save)
	quietly lerctl ftn add id 4 action none iif in1
	subagent_start
	subagent_stop KILL
	reboot_with
	check_contains "$before" 'xc add 0x02'
	check_eq "$(lerctl save)" "$before"
}

# stored_order: the odd rules of in1, which are the stored ones, as it tries them.
stored_order()
{
	lerctl -j ftn show iif in1 | json 'map(.id | select(. % 2 == 1))'
}

check_order_is_kept()
{
	local before

	before=$(stored_order)
	check test ${#before} -gt 1000
	subagent_stop
	reboot_with
	check_eq "$(stored_order)" "$before"
}

many_rules()
{
	local id storage=(volatile non-volatile)

	RANDOM=1
	echo 'ftn add id 1 action none storage non-volatile iif in1'
	for id in {2..600}; do
		echo "ftn add id $id dport $id action none storage ${storage[id % 2]}" \
			"iif in1 after $((1 + RANDOM % (id - 1)))"
	done
}

# Too many rows for an event to list, and then moves that it does list.
order_of_lerctl()
{
	local i

	start_over
	quietly lerctl apply "$LER_OUT/many"
	wait_for 60 grep -qs 'map iif=in1 ftn=599 ' $SNMP_STATE
	for i in {1..12}; do
		quietly lerctl ftn attach $((i * 7)) iif in1 after $((300 + i * 13 + i / 2))
	done
	quietly lerctl ftn del 301
	check_order_is_kept
}

# traced OPTION...: until $tracer is stopped.
traced()
{
	spawn strace -qq -o $SNMP_DIR/calls -p "$subagent_pid" "$@"
	tracer=$!
	wait_for 30 grep -q 'TracerPid:.[1-9]' "/proc/$subagent_pid/status"
}

one_rule_is_cheap()
{
	local calls

	traced -e trace=sendto,sendmsg,recvfrom,recvmsg,fdatasync || return
	quietly lerctl ftn add id 1000 action none iif in1 first
	quietly lerctl ftn add id 1001 action none storage non-volatile iif in1 after 77
	add_stored_rule 1003
	stop $tracer
	mapfile -t calls <$SNMP_DIR/calls
	note "${#calls[@]} system calls, with 300 stored rules"
	check_contains "${calls[*]}" fdatasync
	check test ${#calls[@]} -lt 100
	check_order_is_kept
}

# The place of rule 9 is all that says where it goes among the configuration's.
neighbour_leaves()
{
	local config=('ftn add id '{1,2,3}' action none iif in1')

	start_over
	quietly lerctl apply - < <(printf '%s\n' "${config[@]}")
	quietly lerctl ftn add id 9 action none storage non-volatile iif in1 after 2
	wait_for 30 file_has $SNMP_STATE 'ftn=9 : after=2'
	quietly lerctl ftn detach 2 iif in1
	wait_for 30 file_has $SNMP_STATE 'ftn=9 : after=1'
	subagent_stop KILL
	reboot_with "${config[@]}"
	check_list $IN1.{0.1,1.9,2.3,9.2}
}

slow_disk()
{
	traced -e trace=fdatasync -e inject=fdatasync:delay_enter=1500000 || return
	snmp_set @20 "${ANY[@]}"
	stop $tracer
	check file_has $SNMP_DIR/calls DELAYED
	check file_has $SNMP_STATE 'ftn id=20 '
}

check_trimmings()
{
	check_json "$(lerctl -j ftn show 1)" '.[0] | [.name, .log, .origin, .descr]' \
		'["web",true,"ler.conf","edited"]'
	check_json "$(lerctl -j lsp show p)" '.[0] | [.descr, .origin]' '["to the core","ler.conf"]'
	check_list $IN1.0.1
}

trimmings_are_kept()
{
	local path='lsp add p push 100 via 10.0.50.2 dev core1 descr "to the core"' xc

	start_over
	quietly lerctl apply --origin ler.conf - <<-EOF
		$path
		ftn add id 1 name web dport 80 log lsp p iif in1
	EOF
	snmp walk mplsXCRowStatus
	xc=${REPLY%=*}
	snmp_set mplsXCAdminStatus.$xc=down @1 mplsFTN{Descr=edited,$KEEP}
	snmp_set mplsFTNMapStorageType.$IN1.0.1=nonVolatile @1.5 mplsInSegment{$GO,Label=900}
	check_trimmings

	# As in late_failure.
	echo 500 >/proc/sys/net/mpls/platform_labels
	snmp set mplsFTNRowStatus.1=destroy @1.5.1.5.1.0 mplsXC$GO
	check_contains "$REPLY" commitFailed
	check_trimmings

	subagent_stop
	unload_module
	load_module
	quietly lerctl apply --origin ler.conf - <<<"$path"
	subagent_start
	check_trimmings

	# Without the origin it is still the same row.
	subagent_stop
	reboot_with 'ftn add id 1 name web dport 80 log descr edited lsp p storage non-volatile'
	check test ! -e $SNMP_STATE.rejected
}

rows_in()
{
	grep -v -e '^begin ' -e '^put instance ' "$1" | sort
}

# The file is written anew from what the kernel has, so nothing may go missing.
second_release()
{
	local released=$LER_ROOT/selftests/snmp/release-0.2.0.state

	start_over "$released"
	check file_has $SNMP_LOG 'restored 17 rows'
	check_json "$(lerctl -j ftn show iif in1)" 'map(.id)' '[3,2,5]'
	subagent_stop
	check_eq "$(rows_in $SNMP_STATE)" "$(rows_in "$released")"
}

host_before()
{
	many_rules >"$LER_OUT/many"
}

guest()
{
	switch_up && snmp_up || return
	run_case "a SET, its undo and the file keep name, log, descr and origin" trimmings_are_kept
	run_case "non-volatile rows of lerctl are kept" rows_of_lerctl
	run_case "so is the order of its places" order_of_lerctl
	run_case "one more rule does not make it read the others" one_rule_is_cheap
	run_case "a place learns that its neighbour has left" neighbour_leaves
	run_case "a SET waits for a slow disk" slow_disk
	run_case "a file of release 0.2.0 loads whole" second_release
}

suite_main
