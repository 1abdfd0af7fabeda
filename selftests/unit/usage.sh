#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the programs do before they need the module: help, bad usage and completion.
source "$(dirname "$0")/../lib.sh"

objects()
{
	lerctl --complete
}

helps()
{
	local object

	check_eq "$(lerctl --version)" "lerctl $(<VERSION)"
	check_refused 0 "Usage: lerctl [-j]" lerctl --help
	check_refused 2 "Usage: lerctl [-j]" lerctl
	check_refused 0 "Usage: lerctl ftn add" lerctl ftn add --help
	for object in $(objects); do
		check_contains "$(lerctl --help)" "  $object "
		check_refused 0 "Usage: lerctl $object" lerctl "$object" help
		check_refused 0 "Usage: lerctl $object" lerctl help "$object"
		check grep -qE "lerctl(\*\*)? (\*\*)?$object" Documentation/man/lerctl*.rst
	done
}

bad_usage()
{
	check_refused 2 '"--jsn": expected -j' lerctl --jsn ftn show
	check_refused 2 '"-j": expected options before the object' lerctl ftn show -j
	check_refused 2 "expected a network namespace" lerctl -n
	check_refused 2 '"ft": unknown keyword, expected lsp,' lerctl ft show
	check_refused 2 'after "ftn": expected add, set,' lerctl ftn
	check_refused 2 'expected the end of the command' lerctl ftn del 1 2
	check_refused 2 "expected proto" lerctl ftn match iif a from ::1 to ::2
	check_refused 2 "mixed families" lerctl ftn match iif a from ::1 to 10.0.0.1 proto 1
	check_refused 2 '"--force": expected --replace' lerctl apply --force /dev/null
	check_refused 2 '<stdin>:2: "\x1b[2J": unknown keyword' lerctl apply - <<<$'\n\e[2J'
	check_refused 1 'cannot read "/nowhere"' lerctl apply /nowhere
	check_refused 1 "Is a directory" lerctl apply /
}

pasted_command()
{
	local nbsp=$'\xc2\xa0' rules=Documentation/examples/five-tuple.rules

	check_eq "$(lerctl "meter${nbsp}check$nbsp" "$rules")" "$(lerctl meter check "$rules")"
	check_refused 2 'dport "70000": expected' lerctl ftn "add${nbsp}dport${nbsp}70000" lsp a
	check_refused 2 'iif "eth*": interface names take no wildcards' lerctl ftn add lsp a iif 'eth*'
}

# The first release loaded these at boot.
old_slips()
{
	local line rules=$LER_OUT/range.srl

	echo "if SourcePeerAddress == 10.0.0.1-20 count;" >"$rules"
	for line in "no wildcards=ftn add lsp a iif eth*" "no range=meter load old $rules"; do
		check_refused 2 "${line%%=*}" lerctl apply --check - <<<"${line#*=}"
		check_refused 0 "${line%%=*}" lerctl apply --lenient --check - <<<"${line#*=}"
	done
}

daemons_help()
{
	local daemon

	for daemon in ler-{appld,bgpd,fastpath,flowd,hprd,oamd,reader,snmpd}; do
		check_eq "$("$daemon" --version)" "$daemon $(<VERSION)"
		check_refused 0 "sage: $daemon" "$daemon" -h
		check_refused 2 "sage: $daemon" "$daemon" -%
	done
}

daemons_quote_arguments()
{
	local daemon

	for daemon in appld bgpd flowd hprd oamd snmpd; do
		check_refused 2 '"\x1b[2J\xff"' "ler-$daemon" $'\e[2J\xff'
	done
}

daemons_check_files()
{
	local daemon file

	for daemon in flowd hprd oamd snmpd; do
		check "ler-$daemon" --check --config "Documentation/examples/$daemon.conf"
		check_refused 2 '<stdin>:2: "once": unknown keyword' "ler-$daemon" -c - <<<$'\nonce'
		check_refused 1 'cannot read "/nowhere"' "ler-$daemon" --config /nowhere
	done
	check ler-snmpd --check --defaults /nowhere
	check_refused 0 'has a typographic quote' ler-flowd --check --ruleset $'\xe2\x80\x9ca' ::1
	check ler-appld --check --defaults /dev/stdin <<<'OPTIONS="-c /dev/null"'
	check_refused 1 '"/nowhere"' ler-appld --check --defaults /dev/stdin <<<'OPTIONS="-c /nowhere"'
	check_refused 2 'expected one collector' ler-flowd -c - ::2 <<<'collector ::1'
	check_refused 2 '<stdin>:1: collector "sctp://a"' ler-flowd -c - <<<'collector sctp://a'
	check_refused 2 '<stdin>:2: expected only one of' ler-hprd -c - <<<$'read a\ninterface b'

	for file in Documentation/examples/reader.conf selftests/released/reader.conf; do
		check ler-reader --check --config <(sed 's|/etc/ler/reader|Documentation/examples|; s/$/\r/' \
			"$file" | iconv -f UTF-8 -t UTF-16)
	done
	check_refused 2 '<stdin>:3: interval "0": expected' ler-reader --config - \
		<<<$'meter -v 2c -c a ::1\ncollect a\ninterval 0'
	check_refused 2 'expected a "meter" line' ler-reader --config - <<<'collect a'
	check_refused 2 'expected a "collect" line' ler-reader --config - <<<'meter -v 2c -c a ::1'
}

completion()
{
	local COMP_LINE COMP_POINT COMPREPLY line

	# shellcheck source=agent/cmd/lerctl/lerctl.bash
	source agent/cmd/lerctl/lerctl.bash
	for line in "t=tunnel transit top trace" "--v=--version" "-j lsp =add set del show clear ping trace" \
		"ftn add to 2001:db8::/32 dscp ef d=dport descr disabled" \
		"ftn add descr 'a b' pr=proto" "ftn add descr =" "ftn show =iif lsp id" \
		"encap add a type v=vxlan vxlan-gpe" "ftn add endpoint ::1 c=color" \
		"lsp add a ttl =uniform pipe" "lsp add a ttl pipe e=entropy endpoint" \
		"lsp add a follow ::1 req=require-label" "ftn add i=icmp-type icmp-code if-routed ignore id iif" \
		"ftn add on-missing =route drop" \
		"apply --=--replace --origin --confirm --lenient --check --diff --strict" "bogus ="; do
		COMP_LINE="lerctl ${line%=*}" COMP_POINT=${#COMP_LINE}
		_lerctl lerctl
		check_eq "${COMPREPLY[*]}" "${line#*=}" "$COMP_LINE"
	done
}

host_before()
{
	run_case "help and version" helps
	run_case "bad usage" bad_usage
	run_case "a command from a web page" pasted_command
	run_case "slips that the first release let pass" old_slips
	run_case "daemons have help and a version" daemons_help
	run_case "daemons quote a stray argument" daemons_quote_arguments
	run_case "daemons check their files" daemons_check_files
	run_case "completion of keywords" completion
}

suite_main
