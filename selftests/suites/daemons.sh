#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What every daemon does alike: readiness, the log's priorities, signals, and its file.
source "$(dirname "$0")/../lib.sh"

LOG=/run/daemon.log
NOTICES=/run/notices

# Stands where systemd listens, and writes down what it is told.
take_notices()
{
	# shellcheck disable=SC2016
	spawn perl -MSocket -e '
		socket(my $socket, AF_UNIX, SOCK_DGRAM, 0);
		bind($socket, pack_sockaddr_un("/run/notify"));
		syswrite(STDOUT, "$_\n") while defined recv($socket, $_, 100, 0)' >>"$NOTICES"
	wait_for 30 test -S /run/notify
}

# start COMMAND...: as $daemon, with its log in what it takes for the journal.
start()
{
	local stream

	: >"$LOG"
	: >"$NOTICES"
	stream=$(stat -c %d:%i "$LOG")
	NOTIFY_SOCKET=/run/notify JOURNAL_STREAM=$stream spawn "$@" 2>>"$LOG"
	daemon=$!
	wait_for 60 prints READY=1 cat "$NOTICES" || note "$(<"$LOG")"
}

# ends_by SIGNAL [STATUS]
ends_by()
{
	kill "-$1" "$daemon"
	wait "$daemon"
	check_eq $? "${2:-0}" "its status after SIG$1"
	stop "$daemon"
	check_eq "$(grep -v '^<[346]>ler-[a-z]*: ' "$LOG")" "" "lines with no priority"
}

# hangup_logs PART
hangup_logs()
{
	kill -HUP "$daemon"
	wait_for 60 file_has "$LOG" "$1" || note "$(<"$LOG")"
}

# has_no_file PROGRAM ARGUMENT...
has_no_file()
{
	start "$@" && hangup_logs "<6>$1: there is no configuration file"
	ends_by TERM
}

# has_file PROGRAM LINES
has_file()
{
	local file=/run/$1.conf

	echo "$2" >"$file"
	check "$1" --check --config "$file"
	start "$1" --config "$file" && hangup_logs "<6>$1: the configuration was read again"
	printf '# Wrong\nnonsense\n' >"$file"
	check_refused 2 "$file:2:" "$1" --check --config "$file"
	hangup_logs "<3>$1: $file:2:"
	check file_has "$LOG" "the configuration stays as it was"
	ends_by INT
}

# as_on_windows FILE LINE...
as_on_windows()
{
	printf '%s\r\n' "${@:2}" | iconv -f UTF-8 -t UTF-16 >"$1"
}

responder_is_configured()
{
	local line

	for line in responder OPTIONS=--responder; do
		as_on_windows /run/oamd.conf "$line"
		start ler-oamd --defaults /run/none --config /run/oamd.conf
		wait_for 60 mentions :3503 ss -uln
		ends_by TERM
	done
}

# subagent_is_configured PROGRAM LINE...
subagent_is_configured()
{
	as_on_windows /run/subagent.conf "${@:2}" 'agentx “/run/no master”'
	start "$1" --config /run/subagent.conf
	wait_for 60 file_has "$LOG" "master agent at /run/no master" || note "$(<"$LOG")"
	check file_has "$LOG" "<4>$1: warning: /run/subagent.conf:$#: a typographic quote"
	ends_by TERM
}

exporter_is_configured()
{
	as_on_windows /run/flowd.conf 'collector 127.0.0.1:9' 'journal /run' 'name "my box"'
	start ler-flowd --config /run/flowd.conf
	check file_has "$LOG" "exporting to udp://127.0.0.1:9"
	ends_by TERM
}

# Its first request shows that it has the meter and the SNMP options.
reader_is_configured()
{
	local meter

	# shellcheck disable=SC2016
	spawn perl -MSocket -e '
		socket(my $socket, AF_INET, SOCK_DGRAM, 0);
		bind($socket, pack_sockaddr_in(1161, INADDR_LOOPBACK));
		syswrite(STDOUT, $_) while defined recv($socket, $_, 9000, 0)' >/run/requests
	meter=$!
	wait_for 60 mentions :1161 ss -uln
	as_on_windows /run/new.conf 'meter -v 2c -c "new one" -t 0.1 -r 0 127.0.0.1:1161' 'stop 1'
	as_on_windows /run/old.conf "OPTIONS=\"-v 2c -c 'old one' -t 0.1 -r 0 \\" '127.0.0.1:1161 stop 1"'
	check_refused 1 "" ler-reader --config /run/new.conf
	check_refused 1 "" ler-reader --config /run/old.conf
	wait_for 60 grep -qa "new one" /run/requests
	wait_for 60 grep -qa "old one" /run/requests
	stop "$meter"
}

exporter_ends_at_hangup()
{
	start ler-flowd --journal /run udp://127.0.0.1
	ends_by HUP
}

# No meter answers, so its last collection fails.
reader_outlives_hangup()
{
	start ler-reader -v 2c -c none -t 0.1 -r 0 127.0.0.1 collect 1 &&
		hangup_logs "<6>ler-reader: there is no configuration file"
	ends_by TERM 1
}

# As in a shell that a service has started.
other_logs_are_plain()
{
	check_eq "$(JOURNAL_STREAM=$(stat -c %d:%i "$LOG") ler-bgpd --check --flush 2>&1)" \
		"ler-bgpd: expected only one of --check, --dry-run and --flush"
}

guest()
{
	check ip link set lo up
	take_notices || return
	run_case "ler-snmpd" has_no_file ler-snmpd --state /run/state
	run_case "ler-oamd" has_no_file ler-oamd --responder
	run_case "ler-hprd" has_no_file ler-hprd --node 127.0.0.1 -i lo
	run_case "ler-reader" reader_outlives_hangup
	run_case "ler-appld" has_file ler-appld "trace off"
	run_case "ler-bgpd" has_file ler-bgpd $'as 1\nrouter-id 1.1.1.1\npeer ::1 as 1 passive'
	run_case "ler-flowd" exporter_ends_at_hangup
	run_case "ler-oamd's file" responder_is_configured
	run_case "ler-snmpd's file" subagent_is_configured ler-snmpd "state /run/state"
	run_case "ler-hprd's file" subagent_is_configured ler-hprd "node 127.0.0.1" "interface lo"
	run_case "ler-appld's file" subagent_is_configured ler-appld "trace off"
	run_case "ler-flowd's file" exporter_is_configured
	run_case "ler-reader's file" reader_is_configured
	run_case "only the journal gets priorities" other_logs_are_plain
}

suite_main
