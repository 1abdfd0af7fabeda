#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lerctl doctor: each fault is named, and the command that it suggests cures it.
source "$(dirname "$0")/../edge.sh"

healthy()
{
	check_refused 0 "no problems found" lerctl doctor
}

# finds CHECK PART: sets $fix to what doctor suggests for that problem.
finds()
{
	local output status=0

	output=$(lerctl doctor) || status=$?
	check_eq "$status" 1 "exit status"
	[[ $'\n'$output =~ $'\n'$1:\ [^$'\n']*"$2"[^$'\n']*$'\n'\ +fix:\ ([^$'\n']*) ]] ||
		fail "no $1 problem with '$2' in: $output" || return
	fix=${BASH_REMATCH[1]}
}

# cures CHECK PART
cures()
{
	finds "$@" && quietly bash -c "$fix" && wait_for 20 is_well
}

is_well()
{
	lerctl doctor >/dev/null
}

well()
{
	steer_all push 100 "$hop0"
	wait_for 20 is_well
	check_eq "$(lerctl -j doctor)" "[]"
	check lerctl ftn add id 2 lsp a
	check_refused 0 "warning: no interface has rule 2" lerctl doctor
}

forwarding()
{
	steer_all push 100 "$hop0"
	set_sysctl ipv4/conf/in0/forwarding=0
	cures forwarding "IPv4 forwarding is off on in0"
	set_sysctl ipv6/conf/all/forwarding=0
	cures forwarding "IPv6 forwarding is off"
	check_refused 0 "warning: IP forwarding is off" lerctl -n h doctor
}

segmentation()
{
	# It may be built in, so hide the signs of it instead of unloading it.
	check_refused 1 "fix: modprobe mpls_gso" unshare --mount bash -c "
		mount -t tmpfs none /sys/module && mount -t tmpfs none /lib/modules/$(uname -r)/ &&
		touch /lib/modules/$(uname -r)/modules.builtin && lerctl doctor"
}

path_is_down()
{
	[[ $(lerctl lsp show a) != *"oper up"* ]]
}

interfaces()
{
	steer_all push 100 "$hop1"
	check ip link set out1 down
	wait_for 20 path_is_down
	finds path "lsp a is down, and its traffic is routed as IP"
	cures interface "out1, which lsp a uses, is down"
	check lerctl ftn attach 1 iif absent 2>/dev/null
	finds interface "absent, which has rules, does not exist"
}

neighbours()
{
	steer_all push 100 via 10.0.0.7 dev out0
	finds neighbour "10.0.0.7 of lsp a does not answer on out0"
	check ip -n p address add 10.0.0.7/24 dev eth0
	wait_for 20 is_well
}

targets()
{
	configure <<-EOF
	lsp add a push 100 $hop0 backup spare
	lsp add f follow 203.0.113.9 on-down drop
	tunnel add t id 1 ingress 1 egress 2 lsp gone
	ftn add id 1 proto tcp lsp missing iif in0
	ftn add id 2 proto udp lsp missing iif in0
	EOF
	check_json "$(lerctl -j doctor)" '.[] | "\(.check): \(.problem)"' \
		"path: lsp f is down for want of a usable route to follow, and its traffic is dropped
target: lsp spare, the backup of lsp a, does not exist
target: lsp gone, the target of tunnel t, does not exist
target: lsp missing, the target of rule 1 and 1 more, does not exist"
	steer_all push 100 "$hop0" admin down
	cures path "lsp a is administratively down"
}

shadows()
{
	configure <<-EOF
	ftn add id 1 to 198.51.100.0/24 action none iif in0
	ftn add id 2 to 198.51.100.7-198.51.101.0 action none iif in0
	ftn add id 3 to 198.51.100.7-198.51.100.255 proto tcp action none iif in0
	ftn add id 4 action none disabled iif any
	ftn add id 5 to 198.51.100.7 action none iif any
	EOF
	check_json "$(lerctl -j doctor)" 'map(.problem)' \
		'["rule 3 never matches on in0: rule 1 comes first and matches all that it would"]'
	check lerctl ftn attach 3 iif in0 first
	healthy
}

flowtable()
{
	steer_all push 100 "$hop0"
	check nft "add table inet t; add flowtable inet t fast { hook ingress priority 0; devices = { out1 }; }"
	healthy
	check nft "add flowtable inet t fast { hook ingress priority 0; devices = { in0 }; }"
	finds flowtable "flowtable fast in table inet t covers in0"
	check nft delete table inet t
	healthy
}

bridges()
{
	configure <<<"ftn add id 1 to $net action none iif in0"
	ip_batch r <<-EOF
	link add br0 up type bridge
	link set in0 master br0
	EOF
	finds interface "is a port of br0"
	configure <<<"ftn add id 1 to $net action none iif br0"
	wait_for 20 is_well
	check modprobe br_netfilter
	cures bridge-nf "bridge-nf-call-iptables is on"
	check ip link set br0 type bridge nf_call_iptables 1
	cures bridge-nf "bridge br0"
}

module()
{
	unload_module
	finds module "not loaded"
	check_eq "$fix" "modprobe ler"
}

guest()
{
	edge_create
	run_case "a sound router" well
	run_case "forwarding" forwarding
	run_case "mpls_gso" segmentation
	run_case "interfaces" interfaces
	run_case "neighbours" neighbours
	run_case "missing and down targets" targets
	run_case "shadowed rules" shadows
	run_case "nftables flowtables" flowtable
	run_case "bridges and br_netfilter" bridges
	run_case "the module" module
}

suite_main
