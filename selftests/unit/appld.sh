#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-appld without tracing and without ler.ko, in namespaces where it sees only
# this test's processes. suites/appld_trace.sh has what needs a guest.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/appl/lib.sh"

# refused PART LINE...
refused()
{
	check_refused 2 "$1" "$APPLD" --check -c - < <(printf '%s\n' "${@:2}")
}

configuration()
{
	check "$APPLD" --check -c Documentation/examples/appld.conf
	refused '<stdin>:2: "servise": unknown keyword, expected service,' '# a' 'servise a unit a'
	refused '"zebra": expected the absolute path' 'service a exe zebra'
	refused '"a/b": expected a unit' 'service a unit a/b'
	refused 'not its template' 'service a unit a@'
	refused '"controll": expected control' 'service a unit a controll'
	refused ':2: unit "a.service": an earlier service has that' 'service a unit a' 'service b unit a.service'
	refused 'a keyword of "lerctl app show"' 'service pid unit a'
	refused 'printable UTF-8' 'service "a\xff" unit a'
	refused '1000000' 'history rows 1000001'
	refused 'there can be 256 services' 'service a unit a'{0..256}
	check_refused 1 'cannot read "/nowhere"' "$APPLD" -c /nowhere
	check_refused 2 'unknown keyword, expected pid or history' lerctl app show a b
	check_refused 1 'ler-appld is not running' lerctl app show
	check_eq "$(lerctl --complete app show | xargs)" "pid history"
}

services()
{
	local name=6.112.108.97.121.101.114 run program

	check_snmp noSuchInstance get "applSrvInstQual.$name.1"
	player_watched player an argument || return
	check_snmp "\"$STAGE/player\" \"player\" 1 1" get "applSrvInstQual.$name.1" \
		"applSrvName.1.$name" "applSrvIndex.1.$player" "applSrvInstance.$player.1"

	snmp walk "sysApplMapInstallPkgIndex.$player"
	[[ $REPLY =~ ^([0-9]+)\.([0-9]+)=1$ ]] || fail "sysApplMapTable: $REPLY" || return
	run=${BASH_REMATCH[1]} program=${BASH_REMATCH[2]}
	check_snmp "$program $(hex "$STAGE/player") \"an argument\" \"root\"" \
		get "@1.$run.$player" sysApplElmtRun{InstallID,Name,Parameters,User}
	check_snmp "\"player\" $(hex "$STAGE") $(stat -c %s "$STAGE/player")" \
		get "@1.$program" sysApplInstallElmt{Name,Path,CurSizeLow}
	wait_for_snmp '3 "player"' get "sysApplRunCurrentState.1.$run" sysApplInstallPkgProductName.1

	player_stop
	check_snmp '' walk applSrvIndex.1
	check_snmp '' walk sysApplRunStarted.1
	player_watched
	check_snmp noSuchInstance get "sysApplRunStarted.1.$run"
	check count_is 1 sysApplRunStarted.1
}

poll_every()
{
	sed -i "s/^poll .*/poll $1/" "$APPLD_CONF"
	kill -HUP "$subagent_pid"
	wait_for_snmp "$1" get sysApplAgentPollInterval.0
}

open_then_past()
{
	local shift

	# A poll amid the closing could find the channels closed in another order.
	player_watched && poll_every 3600 && forget_history 1.1 || return
	play files && play sockets && play transactions 20 || return
	check count_is 18 "applOpenChannelOpenTime.2.$player"
	check_played_open
	check_snmp "7 11" get "@$player" applElmtRunStatusOpen{Connections,Files}
	play close 16
	poll_every 1
	check_played_past "2.$player"
	check_played_past 1.1
}

absent_not_zero()
{
	local name

	check file_has "$SNMP_LOG" "no tracing, since it is turned off"
	for name in appl{Open,Past}Channel{ReadRequests,WriteFailures,BytesReadLow,LastWriteTime} \
		applElmtRunStatusLastError{Msg,Time}; do
		check_snmp '' walk "$name"
	done
	check_snmp noSuchInstance get "applOpenChannelReadRequests.2.$player.0"
	check_json "$(lerctl -j app show player history)" '[.. | objects | select(has("reads"))]' '[]'
}

same_view()
{
	local view

	view=$(lerctl -j app show pid "$player" history)
	check_json "$view" 'map([.name, .index, .control, (.processes | map([.pid, .traced, .files]))])' \
		"[[\"player\",1,true,[[$player,false,4]]]]"
	check_json "$view" '.[0].processes[0].history.channels | [length, .[4].size,
		(.[8] | .near, .far, .application, .stream.invokes, (.stream.kinds | map(.kind)))]' \
		'[14,21474836487,"127.0.0.1:3000","127.0.0.1:179","TOY",3,["GET","OK","BYE"]]'
	check_contains "$(lerctl app show player history)" "fd 5 file /dev/full mode write"
	check_refused 1 'there is no service "nothing"' lerctl app show nothing
	check_refused 1 'process 1 is not watched' lerctl app show pid 1
}

history_limits()
{
	local control=applPastChannelControl past=applPastChannelCloseTime.2.$player

	check_snmp "1 500 7200 0" get "@2.$player" "$control"{Collect,MaxRows,TimeLimit,RemItems}
	check_snmp wrongValue@1 set "${control}MaxRows.2.$player=1000001"
	check_snmp noCreation@1 set "${control}MaxRows.2.1=5"
	check_snmp wrongValue@2 set "@2.$player" "${control}"MaxRows=0 "${control}"Collect=i:4
	snmp_set "${control}MaxRows.2.$player=3"
	check_values '"DOMAIN" "" ""' "applPastConApplication.2.$player"
	check_snmp 11 get "${control}RemItems.2.$player"

	snmp_set "@2.$player" "$control"{Collect=2,TimeLimit=0}
	check count_is 3 "$past"
	snmp_set "${control}Collect.2.$player=1"
	check count_is 0 "$past"
	check_snmp 11 get "${control}RemItems.2.$player"

	# The service's rows have limits of their own, and outlast the process.
	past=${control}Collect.2.$player
	player_stop
	check count_is 18 applPastChannelCloseTime.1.1
	check_snmp noSuchInstance get "$past"
}

heap()
{
	local before

	player_watched || return
	snmp get "applElmtRunStatusHeapUsage.$player"
	before=$REPLY
	play allocate $((50 << 20))
	snmp get "applElmtRunStatusHeapUsage.$player"
	check_eq $(((REPLY - before) >> 20)) 50 "MiB more"
}

suspend_and_resume()
{
	check_snmp 2 get "applElmtRunStatusSuspended.$player"
	snmp_set "applElmtRunControlSuspend.$player=1"
	wait_for_snmp "1 1" get "@$player" applElmtRun{StatusSuspended,ControlSuspend}
	check file_has "/proc/$player/status" $'State:\tT'
	snmp_set "applElmtRunControlSuspend.$player=2"
	wait_for_snmp "2 2" get "@$player" applElmtRun{StatusSuspended,ControlSuspend}

	kill -STOP "$player"
	wait_for_snmp "1 2" get "@$player" applElmtRun{StatusSuspended,ControlSuspend}
	kill -CONT "$player"
}

reconfigure()
{
	local name=applElmtRunControlReconfigure.$player lock

	snmp get "$name"
	lock=$REPLY
	check_snmp inconsistentValue@1 set "$name=$lock"
	check file_has "$SNMP_LOG" "SIGHUP would kill it"
	play hangups
	check_snmp inconsistentValue@1 set "$name=$((lock ^ 1))"
	# A SET that fails elsewhere sends nothing.
	check_snmp inconsistentValue@2 set "$name=$lock" "applElmtRunControlSuspend.$subagent_pid=1"
	snmp_set "$name=$lock"
	check_snmp $(((lock + 1) % (1 << 31))) get "$name"
	check_snmp inconsistentValue@1 set "$name=$lock"
	play hangups
	check_eq "$REPLY" 1 "signals received"
}

terminate()
{
	local status=0

	snmp_set "applElmtRunControlTerminate.$player=2"
	play hangups
	snmp_set "applElmtRunControlSuspend.$player=1"
	snmp_set "applElmtRunControlTerminate.$player=1"
	wait_for_snmp noSuchInstance get "applElmtRunControlTerminate.$player" || return
	wait "$player" || status=$?
	check_eq "$status" 143
	check_snmp noCreation@1 set "applElmtRunControlTerminate.$player=1"
	player_stop
}

out_of_reach()
{
	local column

	player_watched extra || return
	for column in Suspend Terminate; do
		check_snmp notWritable@1 set "applElmtRunControl$column.$player=1"
		check_snmp noCreation@1 set "applElmtRunControl$column.$$=1"
	done
	check play hangups
	check_snmp inconsistentValue@1 set "applElmtRunControlSuspend.$subagent_pid=1"
	check file_has "$SNMP_LOG" "it is this daemon"
	check_snmp inconsistentValue@1 set "applElmtRunControlSuspend.$master_pid=1"
	check file_has "$SNMP_LOG" "it is the master agent"
}

# ler-appld is stopped, and so learns of the exit no sooner than of the SET.
reused_pid()
{
	local pid

	player_watched || return
	pid=$player
	kill -STOP "$subagent_pid"
	player_stop
	echo $((pid - 1)) >/proc/sys/kernel/ns_last_pid
	spawn sleep 1000
	check_eq $! "$pid" "the ID of the new process"
	echo "set applElmtRunControlTerminate.$pid=1" >&"$snmp_requests"
	kill -CONT "$subagent_pid"
	read -r -u "$snmp_answers"
	check_eq "$REPLY" noCreation@1
	check kill -0 $!
	stop $! KILL
}

# has_channel PID COLUMN TEXT: sets $channel to the index of that connection.
has_channel()
{
	snmp walk "applOpenConnection$2.2.$1"
	[[ $REPLY =~ ([0-9]+)=\""$3"\" ]] && channel=2.$1.${BASH_REMATCH[1]}
}

own_transactions()
{
	local kind=7.71.101.116.78.101.120.116 channel before

	check has_channel "$subagent_pid" Application AgentX || return
	snmp get "applTransactKindTrans.$channel.2.1.$kind"
	before=$REPLY
	for _ in 1 2 3; do
		snmp next applSrvName
	done
	check_snmp "$((before + 3)) $((before + 3))" get "applTransactKindTrans.$channel".{2.1,1.2}."$kind"
}

bgp_transactions()
{
	local open=4.79.80.69.78 bgpd peer channel

	printf '%s\n' 'as 64500' 'router-id 192.0.2.1' 'listen 127.0.0.1 port 1179' \
		'peer 127.0.0.1 as 64500 passive' >"$STAGE/bgpd.conf"
	spawn ler-bgpd --dry-run -c "$STAGE/bgpd.conf" 2>"$LER_OUT/bgpd.log"
	bgpd=$!
	wait_for 60 has_channel "$bgpd" NearEndpoint 127.0.0.1:1179 || return
	exec {peer}<>/dev/tcp/127.0.0.1/1179
	# An OPEN of 29 octets, with no hold time.
	printf %b '\x'{ff{,,,}{,,,},00,1d,01,04,fb,f4,00,00,c0,00,02,02,00} >&"$peer"
	wait_for 60 has_channel "$bgpd" Application BGP &&
		wait_for_snmp "1 29 1" get applTransactKind{Trans,Bytes}".$channel.2.1.$open" \
			"applTransactKindTrans.$channel.1.1.$open"
	exec {peer}<&-
	stop "$bgpd"
}

many_descriptors()
{
	player_watched && play hoard 10000 || return
	check count_is 10003 "applOpenChannelOpenTime.2.$player"
	check count_is 5003 "applOpenFileMode.2.$player"
	check_values "$(printf '"127.0.0.1:%d"\n' {10003..20001..2} | xargs -d '\n')" \
		"applOpenConnectionNearEndpoint.2.$player"
	check_snmp "5000 5003" get "@$player" applElmtRunStatusOpen{Connections,Files}
}

reload()
{
	player_watched extra || return
	check_eq "$("$APPLD" --check -c "$APPLD_CONF" 2>&1)" "" "--check beside the daemon"
	echo nonsense >>"$APPLD_CONF"
	kill -HUP "$subagent_pid"
	wait_for 60 file_has "$SNMP_LOG" "the configuration stays as it was"
	check is_watched "$player"

	appld_configure <<-EOF
		trace off
		poll 2
		service "né w" exe $STAGE/player
		service extra exe $STAGE/extra control
	EOF
	kill -HUP "$subagent_pid"
	wait_for_snmp 2 get sysApplAgentPollInterval.0
	check_json "$(lerctl -j app show)" 'map([.name, .control, .running, .index > 2])' \
		'[["extra",true,true,false],["né w",false,false,true]]'
	snmp_set "applElmtRunControlSuspend.$player=2"
}

default_services()
{
	appld_configure <<<"trace off"
	kill -HUP "$subagent_pid"
	wait_for 60 prints_json '[length, (.[] | select(.running) | .name, .control)]' \
		'[7,"ler-appld",false]' lerctl -j app show
}

host_before()
{
	run_case "bad configuration and usage are named" configuration
	appld_configure <<-EOF
		trace off
		poll 1
		service player exe $STAGE/player control
		service extra exe $STAGE/extra
		service snmp exe $(command -v snmpd) control
		service self exe $APPLD control
		service bgp exe $(command -v ler-bgpd)
	EOF
	snmp_up || return
	run_case "services, runs and elements have consistent indexes" services
	run_case "files, connections and transactions: open, then past" open_then_past
	run_case "without tracing, counters are absent and not zero" absent_not_zero
	run_case "lerctl app show gives the same view" same_view
	run_case "history keeps to its rows and its time" history_limits
	run_case "the heap is measured" heap
	run_case "suspending and resuming" suspend_and_resume
	run_case "reconfiguring takes the lock's value" reconfigure
	run_case "terminating, even when suspended" terminate
	run_case "control spares other processes, ler-appld and snmpd" out_of_reach
	run_case "a reused process ID is not hit" reused_pid
	run_case "ler-appld counts its own AgentX exchanges" own_transactions
	run_case "ler-bgpd counts its BGP messages" bgp_transactions
	run_case "processes that exit during a walk cause no error" exits_during_walks
	run_case "a process with 10,000 descriptors" many_descriptors
	run_case "SIGHUP reads the configuration again" reload
	run_case "ler's daemons are watched by default" default_services
	run_case "a clean exit" subagent_stop
}

snmp_isolate
if [ $$ != 1 ]; then
	unshare --pid --fork --mount-proc true 2>/dev/null || {
		echo "1..0 # SKIP cannot make a PID namespace"
		exit "$KSFT_SKIP"
	}
	exec unshare --pid --kill-child --mount-proc "$0"
fi
suite_main
