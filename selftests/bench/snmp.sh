#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Bulk walks through snmpd, against a subagent that only counts, and the cost of
# a stored SET as the tables grow. Manager, master and kernel count in all.
#
# Variables here are parts of OIDs and fixed paths, which quotes would only blur.
# shellcheck disable=SC2086,SC2119,SC2206
source "$(dirname "$0")/lib.sh"
source "$LER_ROOT/selftests/snmp/lib.sh"

FEW=5000
MANY=100000
TRIVIAL=.1.3.6.1.4.1.8072.9999.9999.1.1.1.1
SETS=20
STORED=10000

# An idle guest's clock leaps while it waits for the host, and AgentX times out.
vm_options+=(--append idle=poll)

# rules FIRST LAST: each goes behind an earlier one, out of numerical order.
rules()
{
	awk -v first="$1" -v last="$2" 'BEGIN {
		srand(1)
		for (id = first; id <= last; id++)
			printf "ftn add id %d to 10.%d.%d.%d lsp p iif lo%s\n", id, id / 65536,
				id / 256 % 256, id % 256, id == 1 ? "" : " after " int(1 + rand() * (id - 1))
	}'
}

# walk NAME COUNT: sets $rate, in values a billion instructions, and $slowest.
walk()
{
	local count

	instructions snmp time "$1" || return
	read -r count _ slowest <<<"$REPLY"
	[ "$count" = "$2" ] || fail "$1: $REPLY: $(<$SNMP_LOG)" || return
	rate=$((count * 1000000 / thousands))
}

# stored_sets FIRST: each makes a rule and puts it at the head of the list.
stored_sets()
{
	local id

	for ((id = $1; id < $1 + SETS; id++)); do
		snmp_set @$id mplsFTN{RowStatus=createAndGo,Mask=x:00,ActionType=redirectLsp} \
			@1.0.$id mplsFTNMapRowStatus=createAndGo || return
	done
	for ((id = $1; id < $1 + SETS; id++)); do
		snmp_set mplsFTNRowStatus.$id=destroy || return
	done
}

# stored_rule ID: once it is in the file, so is all that came before it.
stored_rule()
{
	check lerctl ftn add id $1 action none storage non-volatile iif lo first &&
		wait_for 600 grep -qs "ftn=$1 " $SNMP_STATE
}

# one_more_rule ID: sets $spent to the thousands of instructions that it costs ler-snmpd.
one_more_rule()
{
	local before after

	read -r before _ <"/proc/$subagent_pid/schedstat"
	stored_rule $1 || return
	read -r after _ <"/proc/$subagent_pid/schedstat"
	spent=$(((after - before) / 1000))
}

stored_rules()
{
	local few

	stored_rule 300000 && one_more_rule 300001 && few=$spent || return
	check lerctl apply "$LER_OUT/stored" && stored_rule 300002 && one_more_rule 300003 || return
	figure "ler-snmpd's part of ftn add, $STORED stored rules" "$spent" \
		"thousand instructions" "2 stored rules" "$few" '<=2'
}

trivial_answers()
{
	snmp next $TRIVIAL && [[ $REPLY == *.1.1.1.1.1=1 ]]
}

few_rules()
{
	local column

	MIBS='' spawn trivial-subagent $SNMP_DIR/agentx $FEW 2>/dev/null
	wait_for 60 trivial_answers && walk $TRIVIAL $FEW || return
	trivial=$rate
	check lerctl apply "$LER_OUT/few" && stored_rule 200100 && check lerctl ftn del 200100 || return

	# The second needs each row's successor, which is the dearest to find.
	for column in mplsFTN{PerfMatchedPackets,MapStorageType,RowStatus}; do
		walk $column $FEW || return
		figure "walk of $column, $FEW rules" "$rate" values/Ginstr "trivial subagent" \
			"$trivial" '>=0.85'
	done
	few_rate=$rate
	stored_sets 200000 && instructions stored_sets 200000 && few_sets=$thousands
}

many_rules()
{
	check lerctl apply "$LER_OUT/many" && stored_rule 200101 &&
		check lerctl ftn del 200101 && walk mplsFTNRowStatus $MANY || return
	figure "walk of mplsFTNRowStatus, $MANY rules" "$rate" values/Ginstr "trivial subagent" \
		"$trivial" '>=0.85'
	figure "the same" "$rate" values/Ginstr "$FEW rules" "$few_rate" '>=0.9'
	figure "its slowest request" "$slowest" "thousand instructions" "a second at 1 GHz" 1000000 '<=1'
	instructions stored_sets 200000 || return
	figure "nonVolatile SET, $MANY rules" $((thousands / SETS / 2)) "thousand instructions" \
		"$FEW rules" $((few_sets / SETS / 2)) '<=1.2'
}

host_before()
{
	rules 1 $FEW >"$LER_OUT/few"
	rules $((FEW + 1)) $MANY >"$LER_OUT/many"
	seq -f 'ftn add id %.0f action none storage non-volatile' 400001 $((400000 + STORED)) \
		>"$LER_OUT/stored"
}

guest()
{
	snmp_up && check lerctl lsp add p push 100 dev lo via 127.0.0.2 || return
	run_case "$FEW rules" few_rules
	run_case "$MANY rules" many_rules
	run_case "$STORED stored rules" stored_rules
}

bench_main
