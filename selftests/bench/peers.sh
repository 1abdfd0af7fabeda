#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Instructions a packet for the same rules in ler, nftables, tc flower and Open
# vSwitch. Each must give every packet the label that the oracle predicts.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

# Few, since nftables needs a routing rule for each, and those are a list.
PATHS=8
FRAMES=500

# The maps of nftables have a faster search for AVX2. QEMU 7.2 hangs at boot
# with xsave alone.
vm_options+=(--cpu "qemu64,+ssse3,+sse4.1,+sse4.2,+xsave,+xsaveopt,+avx,+avx2")

sets=(policy:{10,100,1000,10000})
[ ! -e "$CLASSBENCH/acl1_10k.xz" ] || sets+=("$CLASSBENCH/acl1_10k.xz")

host_before()
{
	local set

	get_peer ovs
	for set in "${sets[@]}"; do
		write_set "$set" "$PATHS" "$FRAMES" ler nft nft-maps flower ovs hits
	done
}

set_up_ler()
{
	check r lerctl apply "$1.ler"
}

route_marks()
{
	local label

	for ((label = 1000; label < 1000 + PATHS; label++)); do
		echo "rule add fwmark $label table $label"
		echo "route add default encap mpls $label via 198.18.1.2 table $label"
	done | check r ip -batch -
}

set_up_nft()
{
	route_marks && check r nft -f "$1.nft"
}

set_up_nft_maps()
{
	route_marks && check r nft -f "$1.nft-maps"
}

set_up_flower()
{
	quietly r tc -batch "$1.flower"
}

# contestant TITLE SET_UP NAME
contestant()
{
	router_add && "$2" "$LER_OUT/$3" && measure "$LER_OUT/$3.hits" &&
		figure "$3, $1" "$cost" instructions "encap mpls" "$floor"
}

start_ovs()
{
	local root

	root=$(peer_dir ovs)/usr
	PATH+=:$root/bin:$root/sbin:$root/lib/openvswitch-switch
	export OVS_RUNDIR=/run/ovs OVS_DBDIR=/run/ovs OVS_LOGDIR=/run/ovs
	rm -rf "$OVS_RUNDIR"
	mkdir "$OVS_RUNDIR"
	check modprobe openvswitch &&
		check ovsdb-tool create "$OVS_DBDIR"/conf.db \
			"$root/share/openvswitch/vswitch.ovsschema" || return
	spawn ovsdb-server -vconsole:off --remote=punix:"$OVS_RUNDIR"/db.sock
	ovs_pids=($!)
	wait_for 3600 test -S "$OVS_RUNDIR"/db.sock || return
	spawn in_ns r ovs-vswitchd -vconsole:off --pidfile
	ovs_pids+=($!)
	# No timeout, since the clock leaps while the guest waits for a file.
	check ovs-vsctl init \
		-- set Open_vSwitch . other_config:max-idle=600000 \
		-- add-br br0 -- set-fail-mode br0 secure \
		-- add-port br0 in0 -- set Interface in0 ofport_request=1 \
		-- add-port br0 out0 -- set Interface out0 ofport_request=2
}

# Sets $hits, $misses and $flows.
read_cache()
{
	read -r hits misses flows < <(r ovs-dpctl show | awk -F '[ :\t]+' '
		$2 == "lookups" { printf "%d %d ", $4, $6 }
		$2 == "flows" { print $3 }')
}

overflow_ovs()
{
	local hits misses flows before

	read_cache
	[ "$flows" -ge 200 ] || return 0
	check ovs-vsctl set Open_vSwitch . other_config:flow-limit=$((flows / 4)) &&
		check ovs-appctl upcall/set-flow-limit $((flows / 4)) >/dev/null &&
		check ovs-appctl revalidator/purge &&
		check r "${sender[@]}" bench-send check "$LER_OUT/$1.hits" || return
	read_cache
	before=("$hits" "$misses")
	cost=$(r "${sender[@]}" bench-send mean "$LER_OUT/$1.hits") || fail "cannot time $1" || return
	read_cache
	hits=$((hits - before[0])) misses=$((misses - before[1]))
	figure "$1, Open vSwitch, 4 x its cache" $((cost - idle)) instructions "encap mpls" "$floor"
	figure "$1, and of those packets it missed" $((1000 * misses / (hits + misses))) "in 1,000"
}

measure_ovs()
{
	local frames=$LER_OUT/$1.hits
	# Giving way to the daemon puts the work of cache misses into the figure.
	local sender=(chrt --idle 0)

	check ovs-ofctl add-flows br0 "$LER_OUT/$1.ovs" || return
	# It starts with a small cache and grows it each second that it keeps up.
	check r "${sender[@]}" bench-send once "$frames" && measure "$frames" || return
	figure "$1, Open vSwitch, warm" "$cost" instructions "encap mpls" "$floor"
	overflow_ovs "$1"
}

open_vswitch()
{
	local ovs_pids=() pid

	router_add && start_ovs && measure_ovs "$1"
	for pid in "${ovs_pids[@]}"; do
		stop "$pid"
	done
}

measure_floor()
{
	router_add && measure_idle "$1" && router_encap && measure "$1" "$ROUTE_LABEL" &&
		floor=$cost
}

for_each_set()
{
	local set name

	for set in "${sets[@]}"; do
		name=$(set_name "$set")
		run_case "$1, $name" "${@:2}" "$name"
	done
}

guest()
{
	run_case "encap mpls" measure_floor "$LER_OUT/policy-1000.hits"
	for_each_set ler contestant ler set_up_ler
	for_each_set "nftables rules" contestant "nftables rules" set_up_nft
	for_each_set "nftables maps" contestant "nftables maps" set_up_nft_maps
	for_each_set "tc flower" contestant "tc flower" set_up_flower
	for_each_set "Open vSwitch" open_vswitch
}

bench_main
