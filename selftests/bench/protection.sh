#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Who waits while the configuration changes: a path for its backup, a reader for
# its answer, and a real-time task for the CPU. The guest runs an instruction a
# nanosecond, on one CPU for all three routers.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"
source "$LER_ROOT/selftests/protected.sh"

# Making a huge page keeps the CPU for longer than anything measured here.
vm_options+=(--append transparent_hugepage=never)

ROWS=100000
PROTECTED=16
# Above those of the rule sets.
OWN_RULES=900000

host_before()
{
	write_set policy:"$ROWS" 1 0 ler
	write_set wide:"$ROWS" 1 0 ler
	# On a list of their own, so that each kind is compiled by itself.
	awk -v rows="$ROWS" '$1 == "ftn" { $4 += rows; $NF = "bk" } 1' \
		"$LER_OUT/wide-$ROWS.ler" >"$LER_OUT/wide"
	mv "$LER_OUT/policy-$ROWS.ler" "$LER_OUT/policy"
	awk -v rows="$ROWS" 'BEGIN {
		for (n = 0; n < rows; n++)
			printf "lsp add many%d push %d via 198.18.1.2 dev out0\n", n, 1000 + n
	}' >"$LER_OUT/paths"
	awk 'BEGIN {
		for (n = 0; n < 65535; n++)
			printf "DestTransAddress & 255.255 = %d: Count, 0;\n", n * 7919 % 65535
	}' >"$LER_OUT/meter.rules"
}

declare -A probes

# start_probe NAME PRIORITY COMMAND...
start_probe()
{
	rm -f "/run/$1"
	spawn chrt --fifo "${@:2}" >"/run/$1"
	probes[$1]=$!
	wait_for 60 test -s "/run/$1"
}

# stop_probe NAME VARIABLE...: sets these to its results.
stop_probe()
{
	stop "${probes[$1]}"
	{ read -r _ && read -r "${@:2}"; } <"/run/$1" || fail "$1: no result"
}

report_cpu()
{
	local waited

	stop_probe cpu waited &&
		figure "$1: longest wait for the CPU" "$waited" microseconds "the aim" 1000 "<=1"
}

# keeps_cpu WHAT COMMAND...
keeps_cpu()
{
	start_probe cpu 3 bench-wait cpu || return
	quietly "${@:2}"
	report_cpu "$1"
}

meter()
{
	cp "$LER_OUT/meter.rules" /run/meter.rules
	keeps_cpu "65,535 meter rules" lerctl meter load 2 /run/meter.rules &&
		check lerctl meter start 2 &&
		keeps_cpu "4,000,000 flows" lerctl meter set max-flows 4000000 &&
		keeps_cpu "16,000,000 flows" lerctl meter set max-flows 16000000 &&
		check lerctl apply --replace /dev/null
}

set_up()
{
	local n paths=("lsp add spare push 990 via 10.0.3.3 dev bk") ends=()

	for ((n = 1; n <= PROTECTED; n++)); do
		paths+=("lsp add p$n push ${n}00 via 10.0.1.2 dev t0 backup spare"
			"ftn add id $((OWN_RULES + n)) to 198.51.100.$n lsp p$n iif in0")
		ends+=("meg add $n interval 10 wait-to-restore 0" "me add $n tunnel t$n")
	done
	# shellcheck disable=SC2046
	protected_up && add_tunnels $(seq "$PROTECTED") &&
		check on z ip route add blackhole 198.51.100.0/24 &&
		check ip link add out0 up type dummy &&
		check ip address add 198.18.1.1/24 dev out0 &&
		configure a < <(printf '%s\n' "${paths[@]}" "${ends[@]}") &&
		configure z < <(printf '%s\n' "${ends[@]}") || return
	# As their unit runs them.
	spawn in_ns z nice -n -10 ler-oamd
	spawn nice -n -10 ler-oamd
}

# during WHAT COMMAND...
during()
{
	local lost breaks failures waited

	start_probe break 2 bench-break "$PROTECTED" &&
		start_probe read 1 bench-wait read p1 $((OWN_RULES + 1)) &&
		start_probe cpu 3 bench-wait cpu || return
	check "${@:2}"
	report_cpu "$1"
	stop_probe read waited &&
		figure "$1: longest read" $(((waited + 999) / 1000)) ms "the aim" 100 "<=1"
	stop_probe break lost breaks failures && check test "$breaks" -gt 0 || return
	figure "$1: lost, worst of $breaks breaks" "$lost" ms "the aim" 50 "<=1"
	figure "$1: healthy paths failed" "$failures" paths
}

# From memory, since fetching the host's files would keep the CPU.
apply()
{
	cp "$LER_OUT/$1" /run/rows && during "$1, apply${2:+ $2}" lerctl apply ${2:+"$2"} /run/rows
}

compiling()
{
	grep -qs ler_cls_tree_build /proc/[0-9]*/stack
}

# add_and_recompile IFNAME
add_and_recompile()
{
	local i

	for i in {1..6}; do
		lerctl ftn add to "203.0.113.$i" lsp p0 iif "$1" >/dev/null || return
	done
	wait_for 20 compiling || return
	while compiling; do
		sleep 0.5
	done
	sleep 1
}

# rules KIND IFNAME
rules()
{
	apply "$1" --check && apply "$1" && during "$1, recompile" add_and_recompile "$2"
}

guest()
{
	run_case "the meter's compiler and table" meter
	set_up || return
	run_case "at rest" during "at rest" sleep 2
	run_case "100,000 policy rules" rules policy in0
	run_case "100,000 wide rules" rules wide bk
	run_case "100,000 paths" apply paths
}

bench_main
