#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-appld with its tracer, and with no more capabilities than its unit gives it.
# unit/appld.sh has what needs no guest.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/appl/lib.sh"

FRR=/run/frr
UNIT=/sys/fs/cgroup/system.slice/frr.service

# confine CAPABILITY...: the unit's, but for these.
confine()
{
	local caps cap

	caps=$(sed -n 's/^CapabilityBoundingSet=/ /p' agent/cmd/appld/ler-appld.service)
	for cap; do
		caps=${caps/ $cap/}
	done
	caps=${caps,,}
	SUBAGENT=(setpriv --no-new-privs "--bounding-set=-all${caps// cap_/,+}" "$APPLD" -c "$APPLD_CONF")
}

# Descriptor, then requests, failures and bytes: of reading, and of writing.
played_counts()
{
	cat <<-EOF
		3 7 1 130 6 1 220
		4 2 0 20 1 1 0
		5 0 0 0 3 3 0
		6 0 0 0 1 0 11
		7 0 0 0 0 0 0
		8 2 1 22 0 0 0
		9 0 0 0 2 0 22
		10 0 0 0 0 0 0
		11 0 0 0 3 1 1030
		12 4 1 1030 0 0 0
		13 1 0 90 0 0 0
		14 0 0 0 2 1 90
		15 1 0 5 0 0 0
		16 0 0 0 1 0 5
	EOF
}

# check_recent NAME: it is a DateAndTime since $began.
check_recent()
{
	local date

	snmp get "$1"
	[[ $REPLY =~ ^0x(....)(..)(..)(..)(..)(..)..2b0000$ ]] || fail "$1: $REPLY" || return
	printf -v date %04d%02d%02d%02d%02d%02d "0x${BASH_REMATCH[1]}" "0x${BASH_REMATCH[2]}" \
		"0x${BASH_REMATCH[3]}" "0x${BASH_REMATCH[4]}" "0x${BASH_REMATCH[5]}" "0x${BASH_REMATCH[6]}"
	TZ=UTC printf -v REPLY '%(%Y%m%d%H%M%S)T ' $((began - 1)) $((EPOCHSECONDS + 1))
	[[ $date -ge ${REPLY%% *} && $date -le ${REPLY#* } ]] || fail "$1: $date is not within $REPLY"
}

series_open()
{
	local open=applOpenChannel

	player_watched && forget_history 1.1 || return
	began=$EPOCHSECONDS
	play files && play sockets && play transactions 20 || return
	check_rows "2.$player" 0 "$open"{Read{Requests,Failures},BytesRead} \
		"$open"{Write{Requests,Failures},BytesWritten} < <(played_counts)
	check_snmp "7 130 6 220" get "@2.$player.3" \
		"$open"{ReadRequests,BytesRead,WriteRequests,BytesWritten}Low
	check_recent "${open}LastWriteTime.2.$player.5"
	check_snmp "$NEVER" get "${open}LastReadTime.2.$player.5"
	check_snmp "3 1" get applTransactStream{Invokes.2."$player".11,Performs.2."$player".12}
	check_json "$(lerctl -j app show pid "$player")" \
		'.[0].processes[0].channels[3:17][] | [.fd, .reads, .read_failures, .read_bytes,
			.writes, .write_failures, .write_bytes] | join(" ")' "$(played_counts)"
}

series_past()
{
	local past=applPastChannel owner=2.$player shift time

	play close 16
	check_played_past "$owner" || return
	check_rows "$owner" "$shift" "$past"{Read{Requests,Failures},BytesRead} \
		"$past"{Write{Requests,Failures},BytesWritten} < <(played_counts)
	check_snmp "7 130 6 220" get "@$owner.$((shift + 3))" \
		"$past"{ReadReqs,BytesRead,WriteReqs,BytesWrit}Low
	for time in Open Close LastRead; do
		check_recent "$past${time}Time.$owner.$((shift + 3))"
	done
	check_values "220 0 0 11 0 0 22 0 1030 0 0 90 0 5" "${past}BytesWritten.1.1"
	check count_is 4 "applOpenChannelOpenTime.2.$player"
}

# With a stream that is open and one that is not, each table has a row.
read_everything()
{
	player_watched && play files && play sockets && play transactions 0 || return
	play close 11
	forget_history 1.1
	snmp_set "applPastChannelControlMaxRows.2.$player=3"
	# shellcheck disable=SC2086
	check $SNMP_BATCH <"$LER_OUT/requests" >"$LER_OUT/answers"
}

short_lived()
{
	player_watched || return
	# Nothing but the kernel sees these.
	kill -STOP "$subagent_pid"
	play reuse 200
	kill -CONT "$subagent_pid"
	check_values "$(echo {1..200})" "applPastChannelBytesWritten.2.$player"
	check_values "$(echo {1..200})" "applPastFileSizeLow.2.$player"
}

# As the executable of one service, in the unit of another, and in a container.
short_lived_processes()
{
	local written='map(select(.fd == 3 and .writes > 0) | .write_bytes)'

	forget_history 1.1
	kill -STOP "$subagent_pid"
	check env -C "$STAGE" ./player <<<"reuse 3" >/dev/null
	(echo "$BASHPID" >"$UNIT/cgroup.procs" && cd "$STAGE" && exec ./extra) <<<"reuse 2" >/dev/null
	check env -C "$STAGE" unshare --pid --fork ./player <<<"reuse 1" >/dev/null
	kill -CONT "$subagent_pid"
	check_json "$(lerctl -j app show history)" ".[:2] | map(.history.channels | $written)" \
		'[[1,2,3],[1,2]]'
}

duplicates()
{
	player_watched && play replace || return
	check_values "1 2 3" "applPastChannelBytesWritten.2.$player"
	check_values "$(hex "$STAGE/first") $(hex "$STAGE/second") $(hex "$STAGE/second")" \
		"applPastFileName.2.$player"
	check_snmp "1 4 $(hex "$STAGE/second")" get "@2.$player.3" \
		applOpenChannel{WriteRequests,BytesWritten} applOpenFileName
}

exec_and_exit()
{
	forget_history 1.1
	play exec
	check_snmp 4 get "applOpenChannelBytesWritten.2.$player.3"
	player_stop
	check_json "$(lerctl -j app show player history)" \
		'.[0].history.channels | map(select(.fd > 2 and .writes > 0) | [.file, .write_bytes])' \
		"[[\"$STAGE/doomed\",6],[\"$STAGE/second\",4]]"
}

threads_and_signals()
{
	player_watched && play threads 500 || return
	check_snmp "2000 4000" get "@2.$player.3" applOpenChannel{WriteRequests,BytesWritten}
	play interrupt
	check_snmp "1 1" get "@2.$player.4" applOpenChannelRead{Requests,Failures}
}

# Linux 7 would hide a CPU's calls from a tracepoint's program that is preempted there.
threads_preempt_each_other()
{
	player_watched && play threads 5000 || return
	check_snmp 20000 get "applOpenChannelWriteRequests.2.$player.3"
}

last_error()
{
	local message=applElmtRunStatusLastErrorMsg.$player

	check_snmp "\"\" $NEVER" get "@$player" applElmtRunStatusLastError{Msg,Time}
	play complain 7
	check_snmp '"fault 7 \x1b[2J"' get "$message"
	check_recent "applElmtRunStatusLastErrorTime.$player"
	play log 27 && play log 28
	check_snmp '"priority 27"' get "$message"
}

unwatched()
{
	player_start extra && play files || return
	check_snmp '' walk "applOpenChannelOpenTime.2.$player"
	player_stop
}

# frr DAEMON OPTION...: as systemd starts it, in the cgroup of its unit.
frr()
{
	echo "$BASHPID" >"$UNIT/cgroup.procs" &&
		exec "/usr/lib/frr/$1" -f /dev/null --log "file:$FRR/$1.log" "${@:2}" >>"$LER_OUT/frr.log" 2>&1
}

frr_start()
{
	mkdir -p "$FRR" && chown frr:frr "$FRR" || return
	spawn frr zebra -A 127.0.0.1
	zebra=$!
	wait_for 120 test -S "$FRR/zserv.api" || return
	spawn frr bgpd -A ::1
	bgpd=$!
	wait_for 120 test -S "$FRR/bgpd.vty" || return
	quietly vtysh -d bgpd -c configure -c "router bgp 64500"
}

# connections_of PID: its TCP, UDP and local sockets as "FD NEAR FAR". ss does not
# name the peer of a local one.
ss_connections()
{
	ss -Hanptux | awk -v owner="pid=$1,fd=[0-9]+" 'match($0, owner) {
		fd = substr($0, RSTART, RLENGTH)
		sub(/.*=/, "", fd)
		print fd, $5 == "*" ? "" : $5, $1 ~ /^u_/ || $6 ~ /\*$/ ? "" : $6 }' | sort -n
}

snmp_connections()
{
	local word fd near far

	snmp walk "applOpenConnectionTransport.2.$1"
	for word in $REPLY; do
		fd=${word%=*}
		[[ $word == *.100.1.* ]] || continue
		snmp get "@2.$1.$fd" applOpenConnection{Near,Far}Endpoint
		read -r near far <<<"${REPLY// / -}"
		[[ $word != *.13 ]] || far=''
		echo "$fd ${near//\"/} ${far//[-\"]/}"
	done
}

connections_agree()
{
	ours=$(snmp_connections "$1") theirs=$(ss_connections "$1")
	[[ $ours == "$theirs" && $ours == *"$2"* ]]
}

frr_connections()
{
	local vty ours theirs

	frr_start || return
	check_values "2 2" applSrvIndex.2
	exec {vty}<>/dev/tcp/127.0.0.1/2601
	wait_for 60 connections_agree "$zebra" "$FRR/zserv.api" || note "$ours, but ss: $theirs"
	wait_for 60 connections_agree "$bgpd" "[::]:179" || note "$ours, but ss: $theirs"
	exec {vty}<&-
	check_json "$(lerctl -j app show pid "$zebra")" '.[0].processes[0] | [.user,
		any(.channels[]; .transport == "netlink" and .read_bytes > 0)]' '["frr",true]'
}

frr_control()
{
	snmp_set "applElmtRunControlSuspend.$bgpd=1"
	wait_for 60 file_has "/proc/$bgpd/status" $'State:\tT'
	check_snmp "1 2" get applElmtRunStatusSuspended.{"$bgpd","$zebra"}
	snmp_set "applElmtRunControlSuspend.$bgpd=2"
	check_contains "$(vtysh -d bgpd -c "show running-config")" "router bgp 64500"

	echo 1 >"$UNIT/cgroup.freeze"
	wait_for_snmp 1 get "applElmtRunStatusSuspended.$zebra"
	echo 0 >"$UNIT/cgroup.freeze"

	snmp get "applElmtRunControlReconfigure.$zebra"
	quietly snmpset -v 2c -c private -t 60 -r 0 -m '' 127.0.0.1 \
		".1.3.6.1.2.1.62.1.4.2.1.2.$zebra" i "$REPLY"
	wait_for 60 file_has "$FRR/zebra.log" "SIGHUP received"

	snmp_set applElmtRunControlTerminate.{"$bgpd","$zebra"}=1
	wait_for 120 count_is 0 applSrvIndex.2
	check file_has "$FRR/bgpd.log" "Terminating on signal"
	values applPastConNearEndpoint.1.2
	check_contains "$REPLY" '"0.0.0.0:179"'
}

has_streams()
{
	[ "$(lerctl -j app show "$1" | json '[.[0].processes[0].channels[]? |
		select(.stream.invokes > 0) | .application] | unique')" = "$2" ]
}

own_daemons()
{
	load_module || return
	spawn ler-snmpd -x "$SNMP_DIR/agentx" --state "$SNMP_STATE" 2>"$LER_OUT/snmpd.log"
	wait_for 60 has_streams ler-snmpd '["AgentX","netlink"]' || note "$(lerctl app show ler-snmpd)"
	stop $!
}

not_allowed_to_trace()
{
	check_eq "$(grep -v -e 'master agent' -e ' sent SIG' -e preempted "$SNMP_LOG")" "" "the log"
	subagent_stop
	confine CAP_BPF CAP_PERFMON
	subagent_start
	check file_has "$SNMP_LOG" "no tracing, since it needs CAP_BPF and CAP_PERFMON"
	check is_watched "$subagent_pid"
	check_snmp '' walk applOpenChannelReadRequests
	subagent_stop
}

host_before()
{
	selftests/snmp/mibcheck.py requests "${MODULES[@]}" >"$LER_OUT/requests"
}

guest()
{
	local began zebra bgpd

	if [ ! -e /sys/kernel/btf/vmlinux ]; then
		skip "the kernel has no BTF"
		return
	fi
	unload_module
	mkdir -p "$UNIT"
	confine
	appld_configure <<-EOF
		service player exe $STAGE/player
		service frr unit frr control
		defaults
		poll 3600
	EOF
	snmp_up || return
	run_case "a known series of operations, in the open tables" series_open
	run_case "and then in the past ones" series_past
	run_case "every object is read" read_everything
	run_case "short-lived channels on one descriptor" short_lived
	run_case "and those of short-lived processes" short_lived_processes
	run_case "dup2, F_DUPFD and close_range" duplicates
	run_case "exec and exit close channels" exec_and_exit
	run_case "threads, and a call that a signal ends" threads_and_signals
	run_case "the last error message" last_error
	run_case "another program is not watched" unwatched
	run_case "threads that preempt each other are all counted" threads_preempt_each_other
	run_case "processes that exit during a walk cause no error" exits_during_walks
	run_case "FRR's daemons have the connections that ss reports" frr_connections
	run_case "they are suspended, resumed and signalled" frr_control
	run_case "ler-snmpd counts its AgentX and netlink exchanges" own_daemons
	run_case "without the right to trace, the log says so" not_allowed_to_trace
}

all_nine_groups()
{
	if [ ! -e "$LER_OUT/answers" ]; then
		skip "nothing was traced"
		return
	fi
	[ "$1" = mibs ] || need_shared mibs || return
	check_eq "$(grep -Eo 'application[A-Za-z]+Group' mibs/LER-APPLD-CAPS-MIB.txt | sort -u | wc -l)" 9 \
		"groups claimed"
	quietly selftests/snmp/mibcheck.py answers "$1" "$LER_OUT/answers" "${MODULES[@]}"
}

host_after()
{
	run_case "all nine groups answer as mibs/ declares them" all_nine_groups mibs
	run_case "and as the official modules do" all_nine_groups "$LER_SHARED/mibs"
}

suite_main
