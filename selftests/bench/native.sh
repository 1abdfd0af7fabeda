#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The bare classifier on this machine's CPU, beside DPDK's rte_acl.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

# Sets the variables that bench-native prints.
run_native()
{
	local output

	output=$(bench-native "$@") || fail "bench-native $*" || return
	eval "$output"
}

beside_acl()
{
	local name ns scalar_ns batch_ns build_ms acl_build_ms

	name=$(set_name "$1")
	run_native lookup "$1" "$(peer_dir acl)/acl.so" || return
	figure "$name, lookup" "$ns" ns "rte_acl scalar" "$scalar_ns" "<=1"
	figure "$name, lookup" "$ns" ns "rte_acl, vectors of 64" "$batch_ns"
	figure "$name, build" "$build_ms" ms rte_acl "$acl_build_ms"
}

alone()
{
	local name ns build_ms

	name=$(set_name "$1")
	run_native lookup "$1" || return
	figure "$name, lookup" "$ns" ns
	figure "$name, build" "$build_ms" ms
}

one_change()
{
	local build_ms change_ns small

	run_native change policy:1000 && small=$change_ns &&
		run_native change policy:100000 || return
	figure "one rule into and out of 100,000" "$change_ns" ns 1,000 "$small" "<=3"
}

two_threads()
{
	local build_ms hot_1 hot_2 many_1 many_2 control_1 control_2
	local unit="million packets/s"

	[ "$(nproc)" -ge 2 ] || { skip "one CPU"; return; }
	run_native threads policy:10000 || return
	figure "two threads, one hot rule" "$hot_2" "$unit" one "$hot_1" ">=1.8"
	figure "two threads, many flows" "$many_2" "$unit" one "$many_1" ">=1.8"
	figure "two threads made to share a word (a control)" "$control_2" "$unit" one "$control_1"
}

host_before()
{
	local set

	get_peer acl || return
	find_classbench
	for set in "${classbench[@]}" policy:{1000,10000} 6:policy:10000; do
		run_case "$(set_name "$set") beside rte_acl" beside_acl "$set"
	done
	for set in policy:{100000,1000000} 6:policy:100000; do
		run_case "$(set_name "$set")" alone "$set"
	done
	run_case "one change" one_change
	run_case "two threads" two_threads
}

bench_main
