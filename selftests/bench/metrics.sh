#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a scrape of 100,000 rules costs, beside listing them. Instructions are those
# of the whole command, userspace and kernel together.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

PATHS=8
RULES=100000

host_before()
{
	write_set policy:"$RULES" "$PATHS" 0 ler
	# The least that "ftn show" can have to print, for as many series.
	seq -f 'ftn add id %.0f action drop iif in0' "$RULES" >"$LER_OUT/bare-$RULES.ler"
}

into_file()
{
	lerctl -n r "$@" >/run/output
}

# cost LINES PATTERN WORD...: sets $millions, if so many lines of the output match.
cost()
{
	rm -f /run/output
	instructions into_file "${@:3}" || return
	millions=$((thousands / 1000))
	check_eq "$(grep -c "$2" /run/output)" "$1" "lines of ${*:3}"
}

# against_show NAME: sets $listing.
against_show()
{
	router_add && check r lerctl apply "$LER_OUT/$1.ler" || return
	# Lets the list be folded, and has lerctl in memory.
	sleep 5
	check into_file metrics no-rules
	cost "$RULES" '^id ' ftn show && listing=$millions &&
		cost "$RULES" '^ler_ftn_packets_total' metrics || return
	figure "$1, lerctl metrics" "$millions" "million instructions" "ftn show" "$listing" "<=1"
	figure "$1, size of the page" $(($(stat -c %s /run/output) / RULES)) "bytes a rule"
}

without_rules()
{
	cost "$PATHS" '^ler_lsp_packets_total' metrics no-rules &&
		figure "policy-$RULES, lerctl metrics no-rules" "$millions" "million instructions" \
			"ftn show" "$listing"
}

guest()
{
	run_case "a scrape of 100,000 rules" against_show policy-"$RULES"
	run_case "the same without their series" without_rules
	run_case "a scrape of 100,000 rules with no fields" against_show bare-"$RULES"
}

bench_main
