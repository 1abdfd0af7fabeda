# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The network of the rule set and export suites. Source it after lib.sh. The
# suite itself runs in the router, which has no IPv6 and so says nothing unasked.
#
#	gen/eth0 ==== tap0 -- router
#	gen/eth1 ==== in0 ----'  '--- out0 (dummy)

# tapped_up COMMAND: with one more command for the router's ip.
tapped_up()
{
	busybox sysctl -qw net.ipv6.conf.default.disable_ipv6=1 net.ipv4.ip_forward=1
	ns_add gen
	in_ns gen busybox sysctl -qw net.ipv6.conf.default.disable_ipv6=1
	check ip -batch - <<-EOF &&
		link add tap0 up type veth peer name eth0 netns gen
		link add in0 up type veth peer name eth1 netns gen
		link add out0 up type dummy
		address add 10.0.0.1/24 dev in0
		address add 10.0.1.1/24 dev out0
		$1
	EOF
		check ip -n gen -batch - <<<$'link set eth0 up\nlink set eth1 up'
}
