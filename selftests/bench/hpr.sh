#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-hprd reading a capture on this machine's CPU, beside tshark.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/hpr/lib.sh
source "$LER_ROOT/selftests/hpr/lib.sh"
snmp_isolate

CONNECTIONS=10000
PACKETS=100000

beside_tshark()
{
	local capture=$LER_OUT/busy.pcap TIMEFORMAT='%U %S' pid ns kib peer

	check selftests/hpr/traffic.py "$LER_OUT" busy || return
	spawn ler-hprd --node "$NODE" -r "$capture" -x "$LER_OUT/nobody" 2>"$LER_OUT/log"
	pid=$!
	wait_for 60 file_has "$LER_OUT/log" "read $PACKETS packets" || return
	read -r ns _ <"/proc/$pid/schedstat"
	kib=$(awk '/^RssAnon:/ { print $2 }' "/proc/$pid/status")
	check_hpr node .connections "$CONNECTIONS"

	peer=$({ time command tshark -n -r "$capture" -T fields -esna.nlp.thdr.{tcid,bsn,dlf} \
		>"$LER_OUT/fields" 2>/dev/null; } 2>&1 | awk '{ printf "%.0f", ($1 + $2) * 1e9 }')
	check_eq "$(grep -c '^0\|^8' "$LER_OUT/fields")" "$PACKETS"
	figure "a packet, among $CONNECTIONS connections" $((ns / PACKETS)) ns \
		tshark $((peer / PACKETS)) "<=0.2"
	figure "memory with $CONNECTIONS connections" "$kib" KiB
}

host_before()
{
	run_case "reading a capture" beside_tshark
}

bench_main
