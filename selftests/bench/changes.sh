#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Single changes, which must cost the same beside a large table as beside a small
# one: a new subscriber, and a route that concerns no path or encapsulation.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

FLOWS=2000
CHANGES=8

# rows COUNT FORMAT: a line for each number, in which N is that number
# and A three octets that count up from 32.0.0.
rows()
{
	awk -v count="$1" -v format="$2" 'BEGIN {
		for (n = 0; n < count; n++) {
			line = format
			sub(/N/, n, line)
			sub(/A/, sprintf("%d.%d.%d", 32 + n / 65536, n / 256 % 256, n % 256), line)
			print line
		}
	}'
}

host_before()
{
	local count

	check bench-rules flows "$FLOWS" >"$LER_OUT/flows"
	echo 'save SourceSubscriberID; save DestSubscriberID; count;' >"$LER_OUT/names.srl"
	for count in 1000 100000; do
		rows "$count" "subscriber add A.0/24 name sN" >"$LER_OUT/subscribers-$count"
	done
	for count in 0 200 20000; do
		rows "$count" "lsp add pN follow 10.A" >"$LER_OUT/paths-$count"
		rows "$count" "encap add eN type gre endpoint 10.A" >"$LER_OUT/encapsulations-$count"
	done
}

add_subscribers()
{
	local i

	for ((i = 0; i < CHANGES; i++)); do
		lerctl -n r subscriber add "32.0.0.$((i * 16))/28" name "new$i" || return
	done
}

# with_subscribers COUNT: sets $loading, $adding and $cost.
with_subscribers()
{
	cp "$LER_OUT/subscribers-$1" /run/rows
	router_add && measure_idle "$LER_OUT/flows" &&
		check r lerctl meter load names "$LER_OUT/names.srl" &&
		check r lerctl meter start names &&
		instructions r lerctl apply /run/rows && loading=$((thousands * 1000 / $1)) &&
		instructions add_subscribers && adding=$((thousands / CHANGES)) &&
		measure "$LER_OUT/flows" &&
		check_json "$(r lerctl -j flow show names)" 'any(.sourceSubscriberID | test("^s"))' true
}

subscribers()
{
	local loading adding few

	with_subscribers 1000 && few=("$adding" "$cost") && with_subscribers 100000 || return
	figure "one subscriber add at 100,000" "$adding" "thousand instructions" \
		"at 1,000" "${few[0]}" "<=1.5"
	figure "loading 100,000 subscribers" "$loading" "instructions each"
	figure "a packet metered by 100,000 subscribers" "$cost" instructions \
		"by 1,000" "${few[1]}"
}

# route_changes FORMAT: sets $work to the thousands of instructions that the whole
# guest runs for one. Each gets a second to itself, so that none share their work,
# and the median leaves out the seconds in which the kernel did its housekeeping.
route_changes()
{
	local i start to_ip never costs=()

	exec {to_ip}> >(r ip -batch -) {never}<> <(:)
	read -rt 2 -u "$never"
	for ((i = 0; i < 2 * CHANGES; i++)); do
		measure_busy && start=$busy
		route=$((route + 1))
		echo "${1//N/$route}" >&"$to_ip"
		read -rt 1 -u "$never"
		measure_busy && costs+=($(((busy - start) / 1000)))
	done
	work=$(printf '%s\n' "${costs[@]}" | sort -n | sed -n "${CHANGES}p")
	exec {to_ip}>&- {never}>&-
	check test -n "$(r ip route show "203.0.113.$route")"
}

# with_followers KIND COUNT: sets $plain and $object.
with_followers()
{
	local route=0 work

	router_add && check r ip route add 10.0.0.0/8 via 198.18.1.2 &&
		quietly r lerctl apply "$LER_OUT/$1-$2" && sleep 10 || return
	route_changes "route add 203.0.113.N via 198.18.1.2" && plain=$work &&
		route_changes $'nexthop add id N via 198.18.1.2 dev out0\nroute add 203.0.113.N nhid N' &&
		object=$work
}

no_followers()
{
	local plain object

	with_followers paths 0 || return
	figure "a route, with nothing to follow it" "$plain" "thousand instructions"
	figure "the same with a new next hop object" "$object" "thousand instructions"
}

followers()
{
	local plain object few

	with_followers "$1" 200 && few=("$plain" "$object") && with_followers "$1" 20000 || return
	figure "an unrelated route, 20,000 $1" "$plain" "thousand instructions" \
		200 "${few[0]}" "<=1.5"
	figure "the same with a new next hop object" "$object" "thousand instructions" \
		200 "${few[1]}" "<=1.5"
}

guest()
{
	run_case "routes alone" no_followers
	run_case "paths that follow routes" followers paths
	run_case "encapsulations" followers encapsulations
	run_case "subscribers" subscribers
}

bench_main
