#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# With thousands of rules in the kernel, each packet leaves with the label that
# a linear search of the same rules predicts.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/../bench/lib.sh"
vm_options=()

PATHS=251
FRAMES=2000
ACL=data/classbench/acl1_10k.xz
generated=(policy:3000 6:unaligned:2000 concentric:1000 wide:2000)

host_before()
{
	local set

	for set in "${generated[@]}"; do
		write_set "$set" "$PATHS" "$FRAMES" ler hits misses
	done
	[ ! -e "$LER_SHARED/$ACL" ] || write_set "$LER_SHARED/$ACL" "$PATHS" 10000 ler hits
}

# Each set replaces the last, so that removal is tested too.
labels_match()
{
	local name traffic

	name=$LER_OUT/$(set_name "$1")
	check r lerctl apply --replace "$name.ler" || return
	for traffic in "${@:2}"; do
		check r bench-send check "$name.$traffic"
	done
}

classbench()
{
	need_shared "$ACL" || return
	labels_match "$LER_SHARED/$ACL" hits || return
	check r lerctl -j ftn show >/run/rules.json && cp /run/rules.json "$LER_OUT"
}

classbench_counters()
{
	need_shared "$ACL" || return
	check_json "$(<"$LER_OUT/rules.json")" '[length, (map(.packets) | add)]' '[9774,10000]'
}

guest()
{
	local set

	router_add || return
	run_case "9,774 ClassBench rules" classbench
	for set in "${generated[@]}"; do
		run_case "$set" labels_match "$set" hits misses
	done
}

host_after()
{
	run_case "their counters add up to the packets sent" classbench_counters
}

suite_main
