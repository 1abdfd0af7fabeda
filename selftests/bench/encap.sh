#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Instructions to forward a packet into a tunnel, against those of a route into
# the kernel's own device for it.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

FAR=198.18.1.2
MAC=02:00:00:00:00:09

host_before()
{
	write_set policy:10 1 1000 hits
}

# Prints the octets that have left, for each packet that has.
mean_size()
{
	r ip -s -j link show out0 | json '.[0].stats64.tx | .bytes / .packets | round'
}

# measure_tunnel OCTETS: sets $cost, and checks what the packets grew by.
measure_tunnel()
{
	cost=$(r bench-send time "$frames") || fail "cannot time $frames" || return
	cost=$((cost - idle))
	check_eq "$(mean_size)" $((plain_size + $1)) "octets a frame"
}

plain()
{
	router_add && measure_idle "$frames" && measure "$frames" 0 || return
	plain_size=$(mean_size)
}

# compare TYPE OCTETS WORDS DEVICE-WORDS LINK-ADDRESS
compare()
{
	local stock

	router_add && check r ip -batch - <<-EOF || return
		link add far up type $4 local 198.18.1.1 remote $FAR
		address add 198.18.2.1/24 dev far
		route replace default via 198.18.2.2
		neighbour add 198.18.2.2 lladdr $5 dev far
	EOF
	measure_tunnel "$2" || return
	stock=$cost

	router_add && check r lerctl apply - <<<"encap add a id 1 type $1 endpoint $FAR $3" &&
		check r ip route replace default encap ip id 1 dev ler0 && measure_tunnel "$2" || return
	figure "$1, by route" "$cost" instructions "the kernel's device" "$stock"

	router_add && check r lerctl apply - <<-EOF && measure_tunnel "$2" || return
		encap add a type $1 endpoint $FAR $3
		ftn add id 1 encap a iif in0
	EOF
	figure "$1, by rule" "$cost" instructions "the kernel's device" "$stock"
}

guest()
{
	local frames=$LER_OUT/policy-10.hits plain_size

	run_case "plain forwarding" plain
	run_case GRE compare gre 28 "key 7" "gre key 7" "$FAR"
	run_case VXLAN compare vxlan 50 "vni 7 mac $MAC" "vxlan id 7 dstport 4789 noudpcsum" "$MAC"
}

bench_main
