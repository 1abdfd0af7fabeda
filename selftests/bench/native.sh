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
	local name ns scalar_ns batch_ns build_ms acl_build_ms bytes

	name=$(set_name "$1")
	run_native "$1" "$(peer_dir acl)/acl.so" || return
	figure "$name, lookup" "$ns" ns "rte_acl scalar" "$scalar_ns" "<=1"
	figure "$name, lookup" "$ns" ns "rte_acl, vectors of 64" "$batch_ns"
	figure "$name, build" "$build_ms" ms rte_acl "$acl_build_ms"
}

alone()
{
	local name ns build_ms bytes

	name=$(set_name "$1")
	run_native "$1" || return
	figure "$name, lookup" "$ns" ns
	figure "$name, build" "$build_ms" ms
	figure "$name, classifier's memory" "$bytes" "bytes a rule"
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
}

bench_main
