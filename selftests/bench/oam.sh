#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# How long traffic is lost when a path breaks in silence, and what sessions cost.
# The guest runs an instruction a nanosecond, on one CPU for all three routers.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"
source "$LER_ROOT/selftests/protected.sh"

BREAKS=5
SESSIONS=1000

# A datagram a millisecond, until it is stopped.
stream()
{
	# shellcheck disable=SC2016
	spawn in_ns h bash -c 'exec 3>/dev/udp/198.51.100.1/9 4<> <(:)
		while :; do echo >&3; read -rt 0.001 -u 4; done'
}

# Sets $gap to the longest silence that z saw, in milliseconds.
break_once()
{
	local sniffer sender log=/run/arrivals

	await a 'oper up packets' lsp p1 && await a 'oper up bfd up' me 1 || return
	spawn in_ns z tcpdump -nl -tt -i any -Q in 'ether proto 0x8847' >"$log" 2>/dev/null
	sniffer=$!
	stream
	sender=$!
	wait_for 20 test -s "$log"
	check on t ip -M route del 100
	await a on-backup lsp p1
	sleep 2
	stop "$sender"
	stop "$sniffer"
	check on t ip -M route add 100 as 101 via inet 10.0.2.3 dev z0
	gap=$(awk '!/UDP/ { next } /label 101/ { last = $1 } /label 990/ { printf "%.1f", ($1 - last) * 1000; exit }' "$log")
}

switch_over()
{
	local gaps=() ns i

	for ns in a z; do
		configure "$ns" <<<'meg add 1 interval 10 wait-to-restore 0
			me add 1 tunnel t1'
	done
	for ((i = 0; i < BREAKS; i++)); do
		break_once && gaps+=("$gap") || return
	done
	note "gaps: ${gaps[*]}"
	figure "traffic lost at 10 ms, the worst of $BREAKS breaks" \
		"$(printf '%s\n' "${gaps[@]}" | sort -n | tail -1)" ms "the aim" 50 "<=1"
}

all_up()
{
	[ "$(lerctl me show | grep -c 'oper up bfd up.* tx-interval 100 ')" = "$SESSIONS" ]
}

cpu_time()
{
	awk '{ ns += $1 } END { printf "%.0f", ns }' "/proc/$1"/task/*/schedstat
}

many_sessions()
{
	local before seconds=3

	check on t ip -M -batch "$LER_OUT/t.routes"
	configure a <"$LER_OUT/a.ler" && configure z <"$LER_OUT/z.ler" && wait_for 120 all_up || return
	before=$(cpu_time "$1")
	sleep "$seconds"
	figure "$SESSIONS sessions at 100 ms, with the transit hop and the peer's kernel" \
		$((($(cpu_time "$1") - before) / seconds / 1000000)) "million instructions a second"
	check all_up
}

host_before()
{
	local n

	for ((n = 10; n < 10 + SESSIONS; n++)); do
		echo "route add $((10000 + n)) as $((12000 + n)) via inet 10.0.2.3 dev z0
			route add $((14000 + n)) as $((16000 + n)) via inet 10.0.1.1 dev a0" >&3
		echo "lsp add p$n push $((10000 + n)) via 10.0.1.2 dev t0
			tunnel add t$n id $n ingress 10.0.0.1 egress 10.0.0.3 lsp p$n
			meg add $n
			me add $n tunnel t$n in-label $((16000 + n))" >&4
		echo "lsp add p$n push $((14000 + n)) via 10.0.2.2 dev t0
			tunnel add t$n id $n ingress 10.0.0.3 egress 10.0.0.1 lsp p$n
			meg add $n
			me add $n tunnel t$n in-label $((12000 + n))" >&5
	done 3>"$LER_OUT/t.routes" 4>"$LER_OUT/a.ler" 5>"$LER_OUT/z.ler"
}

guest()
{
	local daemon

	protected_up && add_tunnels 1 && protect_path || return
	spawn in_ns z ler-oamd
	spawn ler-oamd
	daemon=$!
	run_case "switching to the backup" switch_over
	run_case "many sessions" many_sessions "$daemon"
}

bench_main
