#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What it costs to learn prefixes and route them into tunnels, at two sizes. Each
# prefix has an UPDATE of its own, and they come in no order.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/bgp.sh
source "$LER_ROOT/selftests/bgp.sh"

SMALL=10000
LARGE=100000
PREFIXES_A_TUNNEL=100
declare -A load bytes loss

# write_updates COUNT [LABEL]: /24s from 16.0.0.0, to endpoints from 10.1.0.0.
write_updates()
{
	announcement 16.0.0.0/24 10.0.0.2 "$(tunnels gre endpoint 10.1.0.0 key 7)" "${@:2}" |
		awk -v count="$1" -v tunnels=$(($1 / PREFIXES_A_TUNNEL)) '{
			prefix = index($0, "0001f1100000") ? index($0, "0001f1100000") + 6 : length($0) - 5
			endpoint = index($0, "0a010000")
			for (i = 0; i < count; i++) {
				n = i * 7919 % count
				s = put($0, prefix, sprintf("%06x", 1048576 + n))
				if (prefix < endpoint)
					s = put(s, prefix - 6, sprintf("%05x", 16 + n))
				print put(s, endpoint + 4, sprintf("%04x", n % tunnels))
			}
		}
		function put(s, at, part) { return substr(s, 1, at - 1) part substr(s, at + length(part)) }' | unhex
}

host_before()
{
	local count

	for count in $SMALL $LARGE; do
		write_updates "$count" >"$LER_OUT/unicast-$count"
		write_updates "$count" 31 >"$LER_OUT/labelled-$count"
	done
}

# Sets $ran to the nanoseconds that the daemon has run, its system calls included.
measure_daemon()
{
	read -r ran _ <"/proc/$bgpd/schedstat"
}

# A leap of the clock can end the daemon's wait for the OPEN.
session_starts()
{
	speaker_connect && say "$(open 65000)" "$(message 4)" &&
		LER_SLOWDOWN=1 poll 5 bgp_shows peers "state established"
}

# run FAMILY COUNT [LINE]
run()
{
	local tunnels=$(($2 / PREFIXES_A_TUNNEL)) before start

	cp "$LER_OUT/$1-$2" /run/updates
	bgpd_start <<<"peer 127.0.0.1 as 65000 passive"$'\n'"${3:-}" || return
	wait_for 3 session_starts || { note "$(<"$BGP_LOG")" && return 1; }
	measure_memory && before=$((memory + $(resident)))
	measure_daemon && start=$ran
	cat /run/updates >&"${speaker_fd[$speaker]}"
	wait_for 30 bgp_shows summary "prefixes $2 installed $2 encaps $tunnels" || return
	measure_daemon && load[$2]=$(((ran - start) / $2))
	measure_memory && bytes[$2]=$(((memory + $(resident) - before) / $2))
	check_contains "$(ip route get "$((16 + ($2 - 1 >> 16))).$(($2 - 1 >> 8 & 255)).$(($2 - 1 & 255)).1")" "dev ler0"
	check_eq "$(lerctl encap show | grep -c 'oper up')" "$tunnels"

	measure_daemon && start=$ran
	speaker_close
	wait_for 30 bgp_shows summary "prefixes 0 installed 0 encaps 0" || return
	measure_daemon && loss[$2]=$(((ran - start) / $2))
	bgpd_stop
}

resident()
{
	awk '$1 == "RssAnon:" { print 1024 * $2 }' "/proc/$bgpd/status"
}

both_sizes()
{
	local what="100,000 $1 prefixes" peer="10,000 over 100"

	run "$1" "$SMALL" && run "$1" "$LARGE" || return
	figure "$what over 1,000 tunnels" "${load[$LARGE]}" "instructions a prefix" "$peer" "${load[$SMALL]}" "<=1.3"
	figure "$what, memory" "${bytes[$LARGE]}" "bytes a prefix" "$peer" "${bytes[$SMALL]}" "<=1.3"
	figure "$what, session loss" "${loss[$LARGE]}" "instructions a prefix" "$peer" "${loss[$SMALL]}" "<=1.3"
}

# Each label makes a next hop of its own, which the kernel files by metric alone.
few_metrics()
{
	local wide=${load[$SMALL]}

	run labelled "$SMALL" "metric 1 to 19" &&
		figure "10,000 labelled prefixes in 19 metrics" "${load[$SMALL]}" "instructions a prefix" "by default" "$wide"
}

guest()
{
	# The clock leaps while dropped files are fetched from the host again.
	LER_SLOWDOWN=1000
	echo 0 >/proc/sys/kernel/hung_task_timeout_secs
	check ip -batch - <<-EOF || return
		link set lo up
		link add out0 up type dummy
		address add 10.0.0.1/24 dev out0
		route add 10.1.0.0/16 via 10.0.0.2
	EOF
	run_case "unicast" both_sizes unicast
	run_case "a label for each prefix" both_sizes labelled
	run_case "those in the metrics that beat other routes" few_metrics
}

bench_main
