#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Instructions a packet on the fast path. Frames reach the router as a network card's
# do, without an skb. They leave in the cheapest way that there is: an skb by a dummy
# device, and a redirected frame by a veth whose peer drops it.
#
#	bench-live -- gen0 ==== in0 -- router -- out0 [==== sink0]

export LER_KERNEL=6.12
# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

PATHS=97
FRAMES=1000
FIVE_TUPLE=Documentation/examples/five-tuple.rules

find_classbench
[ -n "${LER_BENCH_SETS:-}" ] || mapfile -t classbench < <(compgen -G "$CLASSBENCH/*_10k.xz")
[ ${#classbench[@]} != 0 ] || classbench=(policy:10000)
first=$(set_name "${classbench[0]}")

host_before()
{
	local set

	for set in "${classbench[@]}" "${classbench[@]/#/6:}"; do
		write_set "$set" "$PATHS" "$FRAMES" ler hits
	done
	write_set "${classbench[0]}" "$PATHS" "$FRAMES" nft-maps
	write_set policy:10000 "$PATHS" "$FRAMES" ler misses
	write_set 6:policy:10000 "$PATHS" "$FRAMES" ler misses
	check bench-rules flows "$FRAMES" >"$LER_OUT/flows"
}

# live_router {ordinary|fast} [FILE]: with the rules of that file.
live_router()
{
	way=$1
	if [ "$way" = fast ]; then
		router_add "veth peer name sink0" && check r ip link set sink0 up &&
			check r ethtool -K sink0 gro on && check r lerctl fastpath add in0
	else
		router_add && check r ethtool -K in0 gro on
	fi && check r lerctl apply "${2:-/dev/null}"
}

sent_out()
{
	r ip -j -s link show out0 | json '.[0].stats64.tx.packets'
}

# time_live FRAMES {forwarded|dropped}: sets $cost.
time_live()
{
	local before sent

	[ "$way" != fast ] || check r bench-live drop sink0 || return
	before=$(sent_out)
	read -r cost sent < <(r bench-live time "$1")
	cost=$((cost - idle))
	[ "$2" = forwarded ] || sent=0
	# A few more may be the router's own.
	check_json $(($(sent_out) - before)) ". >= $sent and . < $sent + 20" true
	[ -z "${sampled:-}" ] || sample "$sampled" "$1"
	[ "$way" != fast ] || { check r ip link set sink0 xdp off &&
		check_json "$(r lerctl -j fastpath show)" '.[0] | .sent + .dropped > 100 * (.passed | add)' true; }
}

# sample NAME FRAMES
sample()
{
	echo $((cost + idle)) >"$LER_OUT/$1.cost"
	check r bench-live profile "$2" >/run/samples && cp /run/samples "$LER_OUT/$1.samples"
}

# forward FRAMES [LABEL]
forward()
{
	check r bench-send check "$@" && time_live "$1" forwarded
}

# floors FAMILY NAME: sets $idle and $floor.
floors()
{
	local frames=$LER_OUT/$2.hits

	idle=0
	live_router ordinary && check r bench-live drop in0 && sampled=$2.idle time_live "$frames" dropped &&
		check r ip link set in0 xdp off || return
	idle=$cost
	figure "IPv$1, sending and XDP_DROP (not counted elsewhere)" "$idle" instructions
	router_encap && sampled=$2.encap forward "$frames" "$ROUTE_LABEL" && floor=$cost &&
		figure "IPv$1, encap mpls" "$floor" instructions
}

# steer NAME
steer()
{
	local name=$LER_OUT/$1

	live_router ordinary "$name.ler" && forward "$name.hits" || return
	figure "$1, ordinary path" "$cost" instructions "encap mpls" "$floor"
	live_router fast "$name.ler" && sampled=$1.ler forward "$name.hits" &&
		figure "$1, fast path" "$cost" instructions "encap mpls" "$floor" "<=0.40"
}

miss()
{
	local name=$LER_OUT/$1 ordinary

	live_router ordinary "$name.ler" && forward "$name.misses" && ordinary=$cost &&
		check r lerctl fastpath add in0 && forward "$name.misses" &&
		figure "$1, a miss" "$cost" instructions "without the fast path" "$ordinary" "<=1.1"
}

drop()
{
	local name=$LER_OUT/$first ours

	live_router fast - < <(sed 's/ lsp p[0-9]* / action drop /' "$name.ler") &&
		time_live "$name.hits" dropped || return
	ours=$cost
	figure "$first, action drop" "$ours" instructions "encap mpls" "$floor" "<=0.25"
	live_router ordinary && check r nft -f - < <(sed 's/^table ip /table netdev /; s/ accept$/ drop/
		s/hook prerouting priority mangle/hook ingress device in0 priority 0/' "$name.nft-maps") &&
		time_live "$name.hits" dropped &&
		figure "$first, action drop" "$ours" instructions "nftables maps at ingress" "$cost"
}

# metering_adds WAY: sets $added.
metering_adds()
{
	local bare

	live_router "$1" - <<<$'lsp add a push 200 via 198.18.1.2 dev out0\nftn add lsp a iif in0' &&
		forward "$LER_OUT/flows" 200 && bare=$cost || return
	check r lerctl meter load bench "$FIVE_TUPLE" && check r lerctl meter start bench &&
		forward "$LER_OUT/flows" 200 && added=$((cost - bare)) &&
		check_json "$(r lerctl -j flow show bench from 32.0.0.0/8)" length "$FRAMES"
}

# Debian 12's ipt_NETFLOW does not build for this kernel. metering.sh has that peer.
metering()
{
	local added ordinary

	metering_adds ordinary && ordinary=$added && metering_adds fast &&
		figure "five-tuple metering adds" "$added" instructions "on the ordinary path" "$ordinary"
}

guest()
{
	local family set suffix

	echo 0 >/proc/sys/kernel/perf_cpu_time_max_percent
	for family in 6 4; do
		[ "$family" = 4 ] && suffix='' || suffix=-ipv6
		run_case "IPv$family floors" floors "$family" "$first$suffix"
		for set in "${classbench[@]}"; do
			run_case "$(set_name "$set")$suffix" steer "$(set_name "$set")$suffix"
		done
		run_case "IPv$family misses" miss "policy-10000$suffix"
	done
	run_case "dropping" drop
	run_case "metering" metering
	save_symbols
}

host_after()
{
	print_profile "$first"
}

bench_main
