#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Who may do what, and how much of it. Tables of millions of rows take minutes
# and gigabytes to fill, so they are filled only if LER_SLOW is set.

source "$(dirname "$0")/../lib.sh"

[ -z "${LER_SLOW:-}" ] || vm_options=(--memory 4G --timeout 3600)
cgroup=/sys/fs/cgroup/tenant
large_tables=(rules paths tunnels out-segments cross-connects labels records interfaces subscribers
	encaps sets changes)

# The checkout may be closed to other users.
as_nobody=(setpriv --reuid 65534 --regid 65534 --clear-groups env PATH=/run/public:/usr/sbin:/usr/bin)

# Prints the numbers of the commands that anybody may use: all that only read,
# except for flows and for encapsulations, whose cookies are secrets.
public_commands()
{
	awk '$1 ~ /^LER_CMD_.*_(GET|MATCH)$/ && $1 !~ /_(FLOW|ENCAP)_GET$/ { print $3 + 0 }' uapi/ler.h
}

# powerless WRAPPER...
powerless()
{
	local before

	before=$(lerctl save)
	check_eq "$("$@" nlplay probe)" "$(public_commands)" "commands that get past the door"
	check_refused 1 "" "$@" lerctl ftn del 1
	check_refused 1 "" "$@" lerctl flow show
	check_json "$("$@" lerctl -j ftn show)" 'map(.id)' '[1]'
	check_eq "$(lerctl save)" "$before"
}

own_namespace()
{
	local before

	before=$(lerctl save)
	check_eq "$("${as_nobody[@]}" unshare -Urn sh -ec '
		lerctl ftn add id 2 action none
		lerctl tunnel add te0 id 1 ingress 192.0.2.1 egress 192.0.2.2 lsp a interface
		lerctl meter start
		lerctl flow show
		lerctl -j ftn show' 2>/dev/null | tail -1 | json 'map(.id)')" '[2]'
	check_eq "$(lerctl save)" "$before"
	check_refused 1 "does not exist" ip link show te0
}

# tenant COMMAND...: root in a user namespace, within the cgroup.
tenant()
{
	echo "$BASHPID" >"$cgroup/cgroup.procs"
	exec "${as_nobody[@]}" unshare -Urn "$@"
}

charged()
{
	awk '$1 == "kernel" { print int($2 / 1024) }' "$cgroup/memory.stat"
}

charged_below()
{
	[ "$(charged)" -lt "$1" ]
}

# charging TABLE ROWS OCTETS-A-ROW
charging()
{
	local before holder

	before=$(charged)
	spawn tenant sh -ec "nllimit fill $1 $2; exec sleep 1000"
	holder=$!
	wait_for 120 grep -qx sleep "/proc/$holder/comm"
	note "$2 $1: $(($(charged) - before)) KiB"
	check test $(($(charged) - before)) -gt $(($2 * $3 / 1024))
	stop "$holder"
	wait_for 60 charged_below $((before + 512))
}

# memory_cap COMMAND...: it is refused, and nobody is killed.
memory_cap()
{
	local output status=0

	echo 8M >"$cgroup/memory.max"
	output=$(tenant timeout $((60 * ${LER_SLOWDOWN:-1})) "$@" 2>&1) || status=$?
	[[ $status == 1 && $output == *memory* ]] || fail "status $status: $output"
	echo max >"$cgroup/memory.max"
	wait_for 60 charged_below 2048
	check_json "$(lerctl -j ftn show)" 'map(.id)' '[1]'
}

killable()
{
	check_eq "$(unshare --net sh -c 'nllimit die rules 100000; kill -l $?; lerctl -j ftn show | head -c 99' \
		2>/dev/null)" $'ALRM\n[]'
}

# exceed ARGUMENTS [SETUP]: nllimit fails unless each refusal names its limit.
exceed()
{
	local output

	output=$(unshare --net sh -ec "${2:-:}; nllimit $1" 2>&1) || fail "status $?"
	note "$output"
}

paths_of_one_endpoint()
{
	check lerctl apply - < <(seq 256 | sed 's/.*/lsp add p& push 16 dev e endpoint 192.0.2.1 color &/')
	check_refused 1 " 256 paths" lerctl lsp add q push 16 dev e endpoint 192.0.2.1 color 257
	check lerctl apply - < <(seq -f 'lsp del p%g' 256)
}

# Every other address from 32.0.0.0 to 32.122.17.254.
host_before()
{
	[ -z "${LER_SLOW:-}" ] || awk 'BEGIN { for (i = 0; i < 8000000; i += 2)
		printf "32.%d.%d.%d\n", i / 65536, i / 256 % 256, i % 256 }' >"$LER_OUT/addresses"
}

full_set()
{
	check lerctl prefix-set add s file "$LER_OUT/addresses"
	check_refused 1 " 4000000 ranges" lerctl prefix-set insert s 33.0.0.0
	check lerctl ftn add id 2 from @s action drop iif lo
	check_contains "$(lerctl ftn match iif lo from 32.122.17.254 to 192.0.2.1 proto 47)" "id 2 "
	check_eq "$(lerctl ftn match iif lo from 32.122.17.253 to 192.0.2.1 proto 47)" "no rule matches"
	check lerctl apply - <<<$'ftn del 2\nprefix-set del s'
}

# What a user meets: lerctl knows these without asking the kernel.
lerctl_names_limits()
{
	local limit line

	while read -r limit line; do
		check_refused 2 " $limit" lerctl apply - <<<"$line"
	done <<-EOF
		1048575 lsp add a push 1048576 dev e
		15 lsp add a push 16 dev $(printf %016d 0)
		65535 tunnel add t id 65536 ingress 1 egress 2 lsp a
		16000000 meter set max-flows 16000001
		65535 meter interface e sample 65536
		255 meter ruleset 256
		20 subscriber add 10.0.0.0/8 name $(printf %021d 0)
		48 meg add 1 name $(printf %049d 0)
	EOF
}

guest()
{
	local table

	mkdir /run/public "$cgroup"
	cp build/bin/lerctl build/tools/nl{play,limit} /run/public
	echo +memory >/sys/fs/cgroup/cgroup.subtree_control
	check lerctl ftn add id 1 action none
	check lerctl meter start

	run_case "a user changes nothing and reads no flows" powerless "${as_nobody[@]}"
	run_case "nor does root of a user namespace, here" powerless "${as_nobody[@]}" unshare -Ur
	run_case "it does in its own network namespace" own_namespace
	run_case "rules are charged to their cgroup, and given back" charging rules 20000 64
	run_case "paths are charged to their cgroup, and given back" charging paths 5000 200
	for table in "${large_tables[@]}" rulesets; do
		run_case "$table stop at a memory cap" memory_cap nllimit exceed "$table"
	done
	run_case "so does the flow table" memory_cap sh -c \
		'lerctl meter set max-flows 16000000 && exec lerctl meter start'
	run_case "a long transaction can be killed, and leaves nothing" killable
	run_case "sizes and values are taken up to their limits, and no further" exceed sizes
	run_case "lerctl names the limits" lerctl_names_limits
	run_case "the limit on paths of one endpoint" paths_of_one_endpoint
	for table in tasks readers megs mes pseudowires fastpaths; do
		run_case "the limit on $table" exceed "exceed $table"
	done

	for table in "${large_tables[@]}" rulesets; do
		run_case "the limit on $table" slowly exceed "exceed $table"
	done
	run_case "the limit on a set's entries" slowly full_set
	run_case "the limit on places" slowly exceed "exceed places" "nllimit fill rules 2000"
}

suite_main
