#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What ler-appld's tracer adds to a system call, and how a walk grows with the
# descriptors of a process.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/appl/lib.sh
source "$LER_ROOT/selftests/appl/lib.sh"

CALLS=(getppid "a read of one byte" "open and close")

# An idle guest's clock leaps while it waits for the host, and AgentX times out.
vm_options+=(--append idle=poll)

# calls PROGRAM: sets the array $costs to the instructions of each.
calls()
{
	local i

	player_start "$1"
	for i in "${!CALLS[@]}"; do
		play measure "$i" || return
		costs[i]=$REPLY
	done
}

# added PROGRAM WHO
added()
{
	local costs i

	calls "$1" || return
	for i in "${!CALLS[@]}"; do
		figure "${CALLS[i]}, $2: $((costs[i] - bare[i])) added" "${costs[i]}" instructions \
			"without ler-appld" "${bare[i]}"
	done
}

unwatched()
{
	added extra "not watched" && check_snmp '' walk "applOpenChannelOpenTime.2.$player"
}

watched()
{
	added player watched || return
	# Of the 2,000 channels that it has closed, 500 are kept.
	snmp get "applPastChannelControlRemItems.2.$player"
	check test "$REPLY" -ge 1500
}

# walk DESCRIPTORS: sets $cost to the instructions of a value.
walk()
{
	local name total=0

	for name in applOpen{ChannelBytesRead,FileName,ConnectionNearEndpoint}; do
		instructions count "$name.2.$player" || return
		total=$((total + thousands))
	done
	check_eq "$REPLY" $(($1 / 2)) "connections" || return
	cost=$((1000 * total / (2 * ($1 + 3))))
}

linear_walk()
{
	local cost few

	player_watched && play hoard 1000 && walk 1000 || return
	few=$cost
	play hoard 9000 && walk 10000 || return
	figure "a value in a walk of 10,000 descriptors" "$cost" instructions "of 1,000" "$few" "<=1.5"
}

guest()
{
	local bare costs

	check modprobe -a udp_diag unix_diag
	appld_configure <<<"service player exe $STAGE/player
		poll 3600"
	calls extra && bare=("${costs[@]}") && snmp_up || return
	run_case "the calls of a process that is not watched" unwatched
	run_case "the calls of a watched process" watched
	run_case "walking many descriptors" linear_walk
}

bench_main
