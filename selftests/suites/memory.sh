#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Tables that do not fit are refused, and the OOM killer ends nobody. Each case
# runs once on a machine that is short of memory and once in a cgroup that is,
# beside a process that keeps needing new pages.
#
#	gen0 ==== in0 -- router

# shellcheck source=selftests/meter.sh
source "$(dirname "$0")/../meter.sh"

vm_options=(--memory 1G)
cgroup=/sys/fs/cgroup/short
ballast=/run/ballast

host_before()
{
	check bench-rules ler policy:50000 1 >"$LER_OUT/rules"
	# The guest caches nothing that lies within $LER_OUT.
	truncate -s 60M "$LER_OUT.cached"
}

host_after()
{
	rm -f "$LER_OUT.cached"
}

set_up()
{
	without_ipv6 && ns_add h && check ip link add in0 up type veth peer name gen0 netns h &&
		check in_ns h ip link set gen0 addrgenmode none up || return
	favour_rcu_callbacks
	# Pages on the lists of each CPU are free, but do not count as available.
	echo 100000 >/proc/sys/vm/percpu_pagelist_high_fraction
	echo +memory >"${cgroup%/*}/cgroup.subtree_control"
	check mkdir "$cgroup" "$ballast" && check mount -t tmpfs -o size=100% tmpfs "$ballast"
}

inside()
(
	echo "$BASHPID" >"$cgroup/cgroup.procs" && exec "$@"
)

# meminfo FIELD: in KiB.
meminfo()
{
	awk -v field="$1:" '$1 == field { print $2 }' /proc/meminfo
}

# Each of these two leaves about $1 MiB beyond the reserve of a sixteenth.
machine()
{
	fallocate -l $(($(meminfo MemAvailable) - $(meminfo MemTotal) / 16 - $1 * 1024))K "$ballast/file"
}

cgroup()
{
	local limit=256

	echo "${limit}M" >"$cgroup/memory.max" &&
		inside fallocate -l $((limit - limit / 16 - $1))M "$ballast/file"
}

# Not by "kernel". When Linux 7 frees an object while this CPU's stock of prepaid bytes
# is busy, it keeps the bytes charged for later use, and they can add up to megabytes.
holds_no_tables()
{
	awk '/^(slab|vmalloc|percpu) / { n += $2 } END { exit n >= 1000000 }' "$cgroup/memory.stat"
}

bystander()
{
	echo "$BASHPID" >"$cgroup/cgroup.procs"
	echo 1000 >/proc/self/oom_score_adj
	while dd if=/dev/zero of=/dev/null bs=1M count=1 status=none; do
		sleep 0.05
	done
}

# short_of {machine|cgroup} MIB COMMAND...
short_of()
{
	local kills pid

	kills=$(grep oom_kill /proc/vmstat)
	check lerctl apply --replace /dev/null && wait_for 60 holds_no_tables && check "$1" "$2" || return
	spawn bystander
	pid=$!
	"${@:3}"
	check kill -0 "$pid"
	stop "$pid"
	check_eq "$(grep oom_kill /proc/vmstat)" "$kills"
	rm "$ballast/file"
	echo max >"$cgroup/memory.max"
}

# With 100 MiB to spare. The second size would fit, but only into the reserve.
flow_table()
{
	local before

	check inside lerctl meter start && before=$(lerctl save) || return
	check_refused 1 "16000000 flows needs 327 MiB" inside lerctl meter set max-flows 16000000
	check_refused 1 "4200000 flows needs 117 MiB" inside lerctl meter set max-flows 4200000
	check_eq "$(lerctl save)" "$before"
	check inside lerctl meter set max-flows 2000000
}

# too_large COMMAND...
too_large()
{
	check_refused 1 "not enough memory" inside "$@"
	check_eq "$(lerctl save | head | grep -vc '^#')" 0 "rows left"
	wait_for 60 holds_no_tables
	wait_for 60 inside nllimit fill rules 100
}

flows()
{
	local sport

	configure "meter load 2 $FIVE_TUPLE" "meter interface in0 mode tap" && check inside lerctl apply - <<-EOF || return
		meter set max-flows 200000
		meter start 2
		subscriber add 192.0.2.0/24 name leaving
	EOF
	# A debug kernel is slow, and its flows are large: send no more than it takes.
	for sport in {1..18}; do
		check pktsend -i h/gen0 "src=192.0.2.1 dst=198.51.100.1 sport=$sport dport=1-10000"
		read_fates
		((fates[lost_no_memory] <= 1000)) || break
	done
	note "${fates[counted]} flows found room"
	check test "${fates[counted]}" -gt 1000
	check test "${fates[lost_no_memory]}" -gt 1000
	check inside lerctl subscriber del 192.0.2.0/24
	check inside lerctl meter stop 2
}

page_cache_gives_way()
{
	check inside cat "$LER_OUT.cached" >/dev/null
	check test "$(awk '/^(in)?active_file/ { n += $2 } END { print n }' "$cgroup/memory.stat")" -gt 50000000
	check inside lerctl meter set max-flows 2000000
	check inside lerctl meter start
}

guest()
{
	local where

	set_up || return
	for where in machine cgroup; do
		run_case "$where: a flow table is refused with its size" short_of "$where" 100 flow_table
		run_case "$where: flows stop at the reserve" short_of "$where" 16 flows
		run_case "$where: too many changes to hold" short_of "$where" 16 too_large nllimit fill rules 2000000
		run_case "$where: too many paths to make" short_of "$where" 16 too_large nllimit fill paths 60000
		run_case "$where: too many rules to compile" short_of "$where" 32 too_large lerctl apply "$LER_OUT/rules"
	done
	run_case "a cgroup's page cache counts as memory to spare" short_of cgroup 70 page_cache_gives_way
}

suite_main
