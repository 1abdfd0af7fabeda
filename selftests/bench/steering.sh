#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Instructions to classify, forward and push a packet, against those of a single
# "ip route ... encap mpls".

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

PATHS=97
FRAMES=1000

# Lines of: SET TARGET TRAFFIC...
list_sets()
{
	local set

	find_classbench
	for set in "${classbench[@]}"; do
		echo "$set <=1 hits"
	done
	[ -z "${LER_BENCH_SETS:-}" ] || return 0

	[ ! -e "$CLASSBENCH/fw1_10k.xz" ] || printf '6:%s <=1 hits\n' "$CLASSBENCH"/*_10k.xz
	printf '%s <=1 hits misses\n' policy:{1000,100000} 6:policy:{1000,100000}
	printf '%s <=1 hits misses\n' {unaligned,nested,concentric,ports,wide}:100000
	printf '%s <=1 hits misses\n' {layered,tangled}:10000
	printf '%s <=1 hits misses\n' 6:{unaligned,nested,concentric,ports}:10000
	echo "policy:1000000 <=1 hits"
}

host_before()
{
	local set traffic

	write_set policy:10 "$PATHS" "$FRAMES" hits
	write_set 6:policy:10 "$PATHS" "$FRAMES" hits
	while read -r set _ traffic; do
		# shellcheck disable=SC2086
		write_set "$set" $PATHS $FRAMES ler $traffic
	done < <(list_sets)
}

declare -A idle_of floor_of cost_of

# floors FAMILY FRAMES
floors()
{
	local plain

	unload_module && router_add && measure_idle "$2" && measure "$2" 0 || return
	plain=$cost
	figure "IPv$1, sending and receiving (not counted elsewhere)" "$idle" instructions
	figure "IPv$1, plain forwarding" "$plain" instructions

	load_module && measure "$2" 0 || return
	figure "IPv$1, ler loaded, nothing configured" "$cost" instructions \
		"plain forwarding" "$plain" "<=1"

	router_encap && measure "$2" "$ROUTE_LABEL" || return
	figure "IPv$1, encap mpls" "$cost" instructions
	idle_of[$1]=$idle floor_of[$1]=$cost
}

# steer SET TARGET TRAFFIC...
steer()
{
	local name family=4 traffic target=$2

	name=$(set_name "$1")
	[[ $1 != 6:* ]] || family=6
	idle=${idle_of[$family]}
	router_add && check r lerctl apply "$LER_OUT/$name.ler" || return
	for traffic in "${@:3}"; do
		[ "$traffic" = hits ] || target="<=1.5"
		measure "$LER_OUT/$name.$traffic" || return
		figure "$name, $traffic" "$cost" instructions "encap mpls" \
			"${floor_of[$family]}" "$target"
		cost_of[$name.$traffic]=$cost
	done
}

# Both now look the source up among the routes.
with_rp_filter()
{
	local name=$LER_OUT/policy-1000 floor

	idle=${idle_of[4]}
	router_add && router_encap && check r sysctl -qw net.ipv4.conf.all.rp_filter=2 &&
		measure "$name.hits" "$ROUTE_LABEL" || return
	floor=$cost
	check r lerctl apply "$name.ler" && measure "$name.hits" &&
		figure "policy-1000, with rp_filter" "$cost" instructions "encap mpls" "$floor" "<=1"
}

# Each of these makes a router more than plain, or takes its routes away.

in_vrf()
{
	check r ip -batch - <<-EOF
		link add red up type vrf table 10
		link set in0 master red
		route add 0.0.0.0/0 table 10 encap mpls $ROUTE_LABEL via 198.18.1.2 dev out0
		route add ::/0 table 10 encap mpls $ROUTE_LABEL via 2001:2::2 dev out0
	EOF
}

with_ip_rules()
{
	check r ip -4 rule add fwmark 1 lookup 100 && check r ip -6 rule add fwmark 1 lookup 100
}

# They match none of the traffic.
with_ipsec()
{
	check r ip -batch - < <(printf 'xfrm policy add %s action block\n' \
		{"src 198.18.2.1 dst 198.18.3.1","src 2001:2:0:2::1 dst 2001:2:0:3::1"}\ dir\ {fwd,out})
}

without_routes()
{
	check r ip -batch - <<-EOF
		route del 0.0.0.0/0
		route del ::/0
	EOF
}

vrf_without_routes()
{
	check r ip -batch - <<-EOF
		route replace unreachable 0.0.0.0/0 table 10
		route replace unreachable ::/0 table 10
	EOF
}

if_routed()
{
	check r lerctl apply --replace - < <(sed '/^ftn add/s/ lsp / if-routed lsp /' "$1")
}

# setting WHAT TARGET BOTH [LER]: the command BOTH sets the router up, and LER
# changes it once "encap mpls" has been measured.
setting()
{
	local family name floor

	for family in 4 6; do
		name=policy-1000
		[ "$family" = 4 ] || name+=-ipv6
		idle=${idle_of[$family]}
		router_add && router_encap && "$3" &&
			measure "$LER_OUT/$name.hits" "$ROUTE_LABEL" || return
		floor=$cost
		check r lerctl apply "$LER_OUT/$name.ler" && "${4:-true}" "$LER_OUT/$name.ler" &&
			measure "$LER_OUT/$name.hits" || return
		figure "$name, $1" "$cost" instructions "encap mpls" "$floor" "$2"
	done
}

settings()
{
	run_case "no IP route" setting "no IP route" "<=1" true without_routes
	run_case "if-routed" setting if-routed "<=1.15" true if_routed
	run_case "ip rules" setting "with ip rules" "<=1.15" with_ip_rules
	run_case "IPsec policies" setting "with IPsec policies" "<=1.15" with_ipsec
	run_case "a VRF" setting "in a VRF" "<=1.15" in_vrf
	run_case "a VRF without routes" setting "in a VRF, no IP route" "<=1.15" in_vrf \
		vrf_without_routes
}

growth()
{
	figure "policy-1000000, hits" "${cost_of[policy-1000000.hits]}" instructions \
		policy-1000 "${cost_of[policy-1000.hits]}" "<=1.5"
}

guest()
{
	local line

	run_case "IPv4 floors" floors 4 "$LER_OUT/policy-10.hits"
	run_case "IPv6 floors" floors 6 "$LER_OUT/policy-10-ipv6.hits"
	while read -ra line; do
		[ "${line[0]}" = policy:1000000 ] ||
			run_case "$(set_name "${line[0]}")" steer "${line[@]}" </dev/null
	done < <(list_sets)
	# LER_BENCH_SETS may have left their rules out.
	[[ ! -v cost_of[policy-1000.hits] || ! -v cost_of[policy-1000-ipv6.hits] ]] || settings
	[ -z "${LER_BENCH_SETS:-}" ] || return 0
	run_case "reverse path filter" with_rp_filter
	# Last, as freeing them would count in what came next.
	run_case policy-1000000 steer policy:1000000 "<=1.5" hits
	run_case "a million rules against a thousand" growth
}

bench_main
