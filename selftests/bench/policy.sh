#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Instructions a packet for matches beyond the six fields, prefix sets, policers and
# steering by colour, against those of "ip route ... encap mpls" on the same router.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

PATHS=97
FRAMES=1000
PREFIXES=1000000
EDGES=200
HOP="via 198.18.1.2 dev out0"

# further EVERY: that many rules apart, one gets a further match that its packets pass.
further()
{
	awk -v every="$1" '/^ftn/ && $4 % every == 0 {
		kind = int($4 / every) % 5
		if (!(kind == 0 && sub(/ to [^ ]+/, "&,240.0.0.0/24,241.0.0.0/24") ||
		      kind == 1 && sub(/ proto 6 /, " proto 6 tcp-flags ack/syn,ack ") ||
		      kind == 2 && sub(/ proto 17 /, " proto 17,136 ") ||
		      kind == 3 && sub(/ lsp /, " fragment no lsp ")))
			sub(/ lsp /, " length 40-1500 lsp ")
	} 1' "$LER_OUT/policy-100000.ler"
}

# No two touch, so none can be merged. The frames come from 10,000 of them.
prefixes()
{
	awk -v count="$PREFIXES" 'BEGIN { for (i = 0; i < 16 * count; i += 16)
		printf "32.%d.%d.%d/29\n", i / 65536, i / 256 % 256, i % 256 }'
}

host_before()
{
	write_set policy:100000 "$PATHS" "$FRAMES" ler hits
	write_set 6:policy:10 "$PATHS" "$FRAMES" hits
	further 4 >"$LER_OUT/quarter.ler"
	further 1 >"$LER_OUT/all.ler"
	check bench-rules flows "$FRAMES" >"$LER_OUT/flows"
	prefixes >"$LER_OUT/prefixes"
	{
		echo "table ip bench { set s { type ipv4_addr; flags interval; elements = {"
		sed 's/$/,/' "$LER_OUT/prefixes"
		echo "}; }; chain c { type filter hook prerouting priority 0; ip saddr != @s drop; }; }"
	} >"$LER_OUT/prefixes.nft"
}

# baseline FRAMES: sets $floor on a fresh router, once the last one has been freed.
baseline()
{
	router_add && measure_memory && measure_idle "$1" && router_encap && measure "$1" "$ROUTE_LABEL" && floor=$cost
}

# with_further FILE WHAT [TARGET]
with_further()
{
	local frames=$LER_OUT/policy-100000.hits floor

	baseline "$frames" && check r lerctl apply "$LER_OUT/$1" && measure "$frames" &&
		figure "policy-100000, $2" "$cost" instructions "encap mpls" "$floor" "${3:-}"
}

# one_rule WORDS
one_rule()
{
	check r lerctl apply - <<<"lsp add a push 200 $HOP"$'\n'"ftn add id 1 $1 lsp a iif in0" &&
		measure "$LER_OUT/flows" 200
}

actions()
{
	local floor words

	baseline "$LER_OUT/flows" || return
	for words in "police 1tbit" "set-dscp ef"; do
		one_rule "$words" &&
			figure "one rule, $words" "$cost" instructions "encap mpls" "$floor" || return
	done
}

# holding COMMAND...: sets $each to the bytes a prefix, and $thousands.
holding()
{
	local before

	measure_memory
	before=$memory
	instructions r "$@" || return
	measure_memory
	each=$(((memory - before) / PREFIXES))
}

large_set()
{
	local floor ours each

	baseline "$LER_OUT/flows" && holding lerctl prefix-set add s file "$LER_OUT/prefixes" &&
		one_rule "from @s" || return
	ours=("$cost" "$each" $((thousands * 1000 / PREFIXES)))
	figure "a set of 1,000,000 prefixes" "$cost" instructions "encap mpls" "$floor" "<=1.1"
	figure "a prefix of that set" "$each" bytes "the limit" 64 "<=1"

	baseline "$LER_OUT/flows" && holding nft -f "$LER_OUT/prefixes.nft" &&
		measure "$LER_OUT/flows" "$ROUTE_LABEL" || return
	figure "a set of 1,000,000 prefixes" "${ours[0]}" instructions "nftables and encap mpls" "$cost"
	figure "a prefix of that set" "${ours[1]}" bytes nftables "$each"
	figure "loading a prefix" "${ours[2]}" instructions nftables $((thousands * 1000 / PREFIXES))
}

# by_color FAMILY TABLE FRAMES: the route leads to one of many edges, each with two paths.
by_color()
{
	local route="0.0.0.0/0" via=198.18.1.2 where="main table" floor i

	[ "$1" = 4 ] || route=::/0 via=2001:2::2
	router_add && measure_idle "$3" || return
	if [ "$2" != main ]; then
		where=VRF
		check r ip -batch - <<<"link add red up type vrf table $2"$'\nlink set in0 master red'
	fi
	check r ip -batch - < <(for ((i = 1; i <= EDGES; i++)); do
		echo "route add 198.19.0.$i encap mpls $((100 + i)) via inet${1#4} $via dev out0"
	done)
	check r ip route replace "$route" table "$2" encap mpls 117/2010 via "$via" dev out0 &&
		measure "$3" 117 || return
	floor=$cost
	check r lerctl apply - < <(for ((i = 1; i <= EDGES; i++)); do
		echo "lsp add a$i push $((1000 + i)) $HOP endpoint 198.19.0.$i color 4"
		echo "lsp add b$i push $((2000 + i)) $HOP endpoint 198.19.0.$i color 5"
	done; echo "ftn add color 5 iif in0") >/dev/null && measure "$3" 2017 &&
		figure "IPv$1, by colour, $where" "$cost" instructions "the route itself" "$floor" "<=1.25"
}

guest()
{
	local table

	check modprobe mpls_iptunnel
	run_case "policers and remarking" actions
	for table in 10 main; do
		run_case "IPv4 by colour, table $table" by_color 4 "$table" "$LER_OUT/flows"
		run_case "IPv6 by colour, table $table" by_color 6 "$table" "$LER_OUT/policy-10-ipv6.hits"
	done
	run_case "a quarter with further matches" with_further quarter.ler \
		"a quarter with further matches" "<=1.1"
	run_case "all with further matches" with_further all.ler "all with further matches"
	run_case "a large set" large_set
}

bench_main
