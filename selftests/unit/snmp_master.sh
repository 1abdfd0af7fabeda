#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What all subagents share, against a real snmpd that is impatient, busy or away.
#
# shellcheck disable=SC2086,SC2119
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/lib.sh"

SUBAGENT=(awkward-subagent)
DELAY=.1.3.6.1.3.98.1.1.0
WRITES=.1.3.6.1.3.98.1.2.0
SERIAL=.1.3.6.1.3.98.1.3.0
HOLLOW=.1.3.6.1.3.98.2.1.2

check_one_session()
{
	check not file_has $SNMP_LOG disconnected
}

slow_commit()
{
	snmp_set $DELAY=u:2200
	check_snmp '2200 1' get $DELAY $WRITES
	check_one_session
}

endless_search()
{
	check_snmp genErr@1 next $HOLLOW
	check_snmp 1 get $WRITES
	check_one_session
}

abandoned_commit()
{
	snmp set $DELAY=u:7500
	check_contains "$REPLY" @
	wait_for 30 file_has $SNMP_LOG 'undoing a SET'
	wait_for_snmp '2200 3' get $DELAY $WRITES
}

# raise SIGNAL LAST: the daemon logs from its loop, which shows that this turns.
raise()
{
	kill -$1 "$subagent_pid"
	wait_for 10 file_has $SNMP_LOG "raised $2"$'\n'
}

# check_traps FIRST LAST: these have come since the last call, in order and once.
check_traps()
{
	wait_for 60 file_has $SNMP_TRAPS "98.1.3.0 $2"$'\n'
	check_snmp "$2" get $SERIAL
	check_eq "$(sed -n 's/.*98\.1\.3\.0 //p' <&"$trap_fd" | diff - <(seq "$1" "$2") | head)" ''
}

has_passed()
{
	[ $SECONDS -ge "$1" ]
}

# For long enough that a ping falls due, and that net-snmp would repeat itself.
busy_master()
{
	local monitor

	traps_start && exec {trap_fd}<$SNMP_TRAPS || return
	subagent_stop
	subagent_start
	spawn ler-hprd --node 192.0.2.1 -i lo -x $SNMP_DIR/agentx 2>"$LER_OUT/hprd.log"
	monitor=$!
	wait_for 60 file_has "$LER_OUT/hprd.log" 'connected to the master'
	kill -STOP "$master_pid"
	raise USR1 25
	wait_for 10 has_passed $((SECONDS + 7))
	raise USR1 50
	quietly timeout 10 lerctl hpr show node
	kill -CONT "$master_pid"
	stop $monitor
	check_traps 1 50
	check_one_session
}

restarted_master()
{
	master_stop TERM
	raise USR1 75
	master_start && wait_for 30 subagent_registered && check_traps 51 75
}

killed_master()
{
	kill -STOP "$master_pid"
	raise USR1 100
	master_stop KILL
	master_start && wait_for 30 subagent_registered && check_traps 76 100
}

# A busy snmptrapd may lose some of so many, so only the first is looked for.
too_many_traps()
{
	master_stop TERM
	raise USR2 5100
	check file_has $SNMP_LOG '4096 notifications are waiting'
	master_start || return
	wait_for 60 file_has $SNMP_LOG '904 notifications were dropped'
	wait_for 60 file_has $SNMP_TRAPS '98.1.3.0 1005'
	check_eq "$(sed -n 's/.*98\.1\.3\.0 //p' <&"$trap_fd" | head -n 1)" 1005 "the first"
}

start_and_stop_while_busy()
{
	kill -STOP "$master_pid"
	subagent_stop
	subagent_spawn
	wait_for 10 mentions signalfd ls -l "/proc/$subagent_pid/fd" &&
		wait_for 10 mentions socket: ls -l "/proc/$subagent_pid/fd" && raise USR1 25
	kill -CONT "$master_pid"
	wait_for_snmp 25 get $SERIAL
}

refused_registration()
{
	local first=$subagent_pid

	rm $SNMP_LOG
	subagent_spawn
	wait_for 30 file_has $SNMP_LOG 'cannot register AWKWARD-MIB: another subagent'
	check_snmp 25 get $SERIAL
	stop $first
	wait_for_snmp 0 get $SERIAL
	wait_for 30 subagent_registered
	check_one_session
}

# reaches LISTENING DIALLED
reaches()
{
	subagent_stop
	master_stop
	SNMP_AGENTX=$2 subagent_spawn
	SNMP_AGENTX=$1 master_start && wait_for_snmp 0 get $SERIAL
}

addresses()
{
	reaches $SNMP_DIR/agentx unix:$SNMP_DIR/agentx
	reaches tcp:127.0.0.1:705 tcp:localhost
	reaches tcp:127.0.0.1:7050 127.0.0.1:7050
	reaches 'tcp6:[::1]:7051' 'tcp6:[::1]:7051'
}

host_before()
{
	snmp_up || return
	run_case "a commit that snmpd asks for three times is made once" slow_commit
	run_case "a search without end fails, and the session stays" endless_search
	run_case "a commit that snmpd gives up on is undone" abandoned_commit
	run_case "a busy snmpd stops nothing, and gets each trap once" busy_master
	run_case "traps wait while snmpd restarts" restarted_master
	run_case "traps that a killed snmpd never read go to the next" killed_master
	run_case "the latest 4096 traps wait, and the others are counted" too_many_traps
	run_case "it stops and starts while snmpd is busy" start_and_stop_while_busy
	run_case "a refused registration is tried again" refused_registration
	run_case "snmpd is found by path, TCP and IPv6" addresses
	subagent_stop
}

snmp_isolate
suite_main
