#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A kernel booted with ipv6.disable=1 has IPv6's symbols but none of its tables.
#
#	h eth0 --- in0 r out0 --- eth0 p

source "$(dirname "$0")/../lib.sh"

vm_options=(--append ipv6.disable=1)

send()
{
	pktsend -i h/eth0 -w p/eth0 -o labels "$@"
}

steering()
{
	check_eq "$(send "src=192.0.2.1 dst=198.51.100.1")" 100
	check_eq "$(send "src=2001:db8::1 dst=2001:db8::2")" ""
}

next_hops()
{
	check_refused 1 "IPv6 is disabled" lerctl -n r lsp set a push 100 via fe80::1 dev out0
	check_refused 1 "IPv6 is disabled" lerctl -n r lsp set a follow 2001:db8::1
	steering
}

guest()
{
	check ip -batch - <<<"$(printf 'netns add %s\n' h r p)"
	veth r in0 h eth0
	veth r out0 p eth0
	check in_ns r busybox sysctl -qw net.ipv4.ip_forward=1
	check ip -n r neighbour add 10.0.0.2 lladdr 02:00:00:00:00:01 dev out0
	check lerctl -n r apply - <<-EOF
	lsp add a push 100 via 10.0.0.2 dev out0
	ftn add lsp a iif in0
	EOF
	run_case "IPv4 is steered" steering
	run_case "IPv6 next hops are refused" next_hops
}

suite_main
