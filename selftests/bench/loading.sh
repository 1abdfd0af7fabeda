#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What it costs to load rules, to change one, and to keep them. Instructions are
# those of the whole command, userspace and kernel together.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

PATHS=8
FRAMES=200
RULES=100000
CHANGES=8
# The largest kind of rule, in the shape that lets the classifier grow most.
HOSTILE_RULES=35000

host_before()
{
	write_set policy:1000 "$PATHS" "$FRAMES" ler hits
	write_set policy:"$RULES" "$PATHS" "$FRAMES" ler nft hits
	write_set 6:concentric:"$HOSTILE_RULES" "$PATHS" "$FRAMES" ler hits
}

# load NAME COUNT: sets $loading, in thousands of instructions.
load()
{
	local before

	# From memory, since fetching the host's files would count.
	cp "$LER_OUT/$1.ler" /run/rules
	router_add && check r lerctl stats >/dev/null && measure_memory || return
	before=$memory
	instructions r lerctl apply /run/rules && measure_memory || return
	loading=$thousands
	check r bench-send check "$LER_OUT/$1.hits" &&
		figure "$1, memory" $(((memory - before) / $2)) "bytes a rule" limit 512 "<=1"
}

# insert_some COUNT FIRST_ID: spread over a list of COUNT rules, one command each.
insert_some()
{
	local i

	for ((i = 0; i < CHANGES; i++)); do
		lerctl -n r ftn add id $(($2 + i)) to "192.0.2.$i" lsp p0 \
			iif in0 after $((1 + i * $1 / CHANGES)) || return
	done
}

remove_some()
{
	local i

	for ((i = 0; i < CHANGES; i++)); do
		lerctl -n r ftn del $((1 + i * $1 / CHANGES)) || return
	done
}

# change COUNT: sets $insertion and $removal. The sleeps let the list be folded.
change()
{
	check lerctl -n r stats >/dev/null
	instructions insert_some "$1" $((RULES + 1)) || return
	insertion=$((thousands / CHANGES))
	check r bench-send check "$LER_OUT/policy-$1.hits"
	sleep 5
	instructions remove_some "$1" || return
	removal=$((thousands / CHANGES))
	check_json "$(r lerctl -j ftn match iif in0 from 198.51.100.1 to 192.0.2.7 proto 1)" \
		.id $((RULES + 8))
}

short_list()
{
	router_add && check r lerctl apply "$LER_OUT/policy-1000.ler" && change 1000 &&
		small=("$insertion" "$removal")
}

long_list()
{
	change "$RULES" || return
	figure "one insertion into 100,000 rules" "$insertion" "thousand instructions" \
		"into 1,000" "${small[0]}" "<=3"
	figure "one removal from 100,000 rules" "$removal" "thousand instructions" \
		"from 1,000" "${small[1]}" "<=3"
}

# watch COMMAND...: checks a frame each millisecond meanwhile; sets $slowest.
# The sender's priority stands for an interrupt's.
watch()
{
	local pid

	rm -f /run/watch
	spawn in_ns r chrt --fifo 1 bench-send watch "$LER_OUT/policy-$RULES.hits" >/run/watch
	pid=$!
	wait_for 60 test -s /run/watch && check "$@"
	stop "$pid"
	{ read -r _ && read -r slowest; } </run/watch || fail "forwarding was disturbed"
}

insert_and_fold()
{
	insert_some "$RULES" $((2 * RULES)) && sleep 4
}

no_stall()
{
	local quiet start at_rest

	measure_busy && start=$busy
	watch sleep 4 && quiet=$slowest || return
	measure_busy && at_rest=$((busy - start)) start=$busy
	watch insert_and_fold || return
	measure_busy
	figure "slowest packet during insertions and a rebuild" "$slowest" instructions \
		"at rest" "$quiet"
	figure "those $CHANGES insertions with their rebuild" \
		$(((busy - start - at_rest) / 1000000)) "million instructions"
}

against_nft()
{
	cp "$LER_OUT/policy-$RULES.nft" /run/rules
	router_add && check r nft "add table ip warm; add chain ip warm up; add rule ip warm up accept" &&
		instructions r nft -f /run/rules || return
	figure "policy-$RULES, lerctl apply" $((loading / 1000)) "million instructions" \
		"nft -f" $((thousands / 1000)) "<=1"
}

guest()
{
	run_case "changing 1,000 rules" short_list
	run_case "memory of hostile rules" load concentric-"$HOSTILE_RULES"-ipv6 "$HOSTILE_RULES"
	run_case "loading 100,000 rules" load policy-"$RULES" "$RULES"
	run_case "forwarding during changes" no_stall
	run_case "changing 100,000 rules" long_list
	run_case "loading against nft" against_nft
}

bench_main
