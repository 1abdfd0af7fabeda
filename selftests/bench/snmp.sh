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
	check lerctl apply "$LER_OUT/few" || return

	# The second needs each row's successor, which is the dearest to find.
	for column in mplsFTN{PerfMatchedPackets,MapStorageType,RowStatus}; do
		walk $column $FEW || return
		figure "walk of $column, $FEW rules" "$rate" values/Ginstr "trivial subagent" \
			"$trivial" '>=0.7'
	done
	few_rate=$rate
	stored_sets 200000 && instructions stored_sets 200000 && few_sets=$thousands
}

many_rules()
{
	check lerctl apply "$LER_OUT/many" && walk mplsFTNRowStatus $MANY || return
	figure "walk of mplsFTNRowStatus, $MANY rules" "$rate" values/Ginstr "trivial subagent" \
		"$trivial" '>=0.7'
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
}

guest()
{
	snmp_up && check lerctl lsp add p push 100 dev lo via 127.0.0.2 || return
	run_case "$FEW rules" few_rules
	run_case "$MANY rules" many_rules
}

bench_main
