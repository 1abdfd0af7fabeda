#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The modules in mibs/: current, well formed, and true to the official ones.
source "$(dirname "$0")/../lib.sh"

translate()
{
	SNMPCONFPATH=/dev/null SNMP_PERSISTENT_DIR=$LER_OUT/var snmptranslate "$@" 2>&1
}

are_current()
{
	local program file

	mkdir -p "$LER_OUT/mibs"
	for program in build/bin/*; do
		[[ $("$program" --help 2>&1) != *--write-mibs* ]] ||
			check "$program" --write-mibs "$LER_OUT/mibs"
	done
	for file in "$LER_OUT"/mibs/*; do
		cmp -s "$file" "mibs/${file##*/}" ||
			fail "mibs/${file##*/} is not what its daemon's --write-mibs gives"
	done
}

pass_smilint()
{
	local file

	# That index, and the warnings of higher levels, are the standards' doing.
	for file in mibs/*.txt; do
		check_eq "$(SMIPATH=mibs smilint -c /dev/null -l 3 "$file" 2>&1 |
			grep -v 'index element .mplsInSegmentMapLabelPtrIndex')" '' "$file"
	done
}

load_alone()
{
	check_eq "$(translate -M mibs -m ALL -On -IR mplsFTNMapRowStatus.1.0.1)" \
		.1.3.6.1.2.1.10.166.8.1.5.1.4.1.0.1
	check_eq "$(translate -M mibs -m '' -On MPLS-TE-STD-MIB::mplsTunnelName)" \
		.1.3.6.1.2.1.10.166.3.2.2.1.5
}

match_the_official()
{
	need_shared mibs || return
	quietly selftests/snmp/mibcheck.py compare "$LER_SHARED/mibs"
}

hide_nothing()
{
	local official=$LER_SHARED/mibs path

	need_shared mibs || return
	for path in "mibs:$official" "$official:mibs"; do
		check_eq "$(translate -M "$path" -On -m MPLS-FTN-STD-MIB:MPLS-TE-EXT-STD-MIB:PW-STD-MIB \
			IF-MIB::ifDescr)" .1.3.6.1.2.1.2.2.1.2 "$path"
	done
	# As the manual has it, with ours ahead of the path, the official ones win.
	mkdir -p "$LER_OUT/.snmp" && ln -sfn "$official" "$LER_OUT/.snmp/mibs"
	check_eq "$(HOME=$LER_OUT translate -M -mibs -m '' -On \
		MPLS-FTN-STD-MIB::mplsFTNModuleFullCompliance)" .1.3.6.1.2.1.10.166.8.2.2.1
}

are_in_the_view()
{
	local drop_in=agent/system/snmpd.conf objects

	mapfile -t objects < <(sed -nE 's/^([a-z]\w*) (OBJECT|NOTIFICATION)-TYPE$/\1/p' mibs/*.txt)
	check test ${#objects[@]} -gt 100
	check_eq "$(translate -M mibs -m ALL -On -IR "${objects[@]}" |
		grep -v -e '^$' -f <(sed -n 's/^view ler included \(.*\)/^\1\\./p' "$drop_in"))" \
		"" "outside the view"
	check_eq "$(grep -vE '^(#|$|view ler included )' "$drop_in")" "master agentx" "all else"
}

host_before()
{
	mkdir -p "$LER_OUT/var/cert_indexes"
	run_case "the generated modules are current" are_current
	run_case "smilint finds nothing" pass_smilint
	run_case "net-snmp loads them with no others" load_alone
	run_case "they agree with the official ones, in other words" match_the_official
	run_case "they hide no official module" hide_nothing
	run_case "snmpd's drop-in has them in its view, and gives that to nobody" are_in_the_view
}

suite_main
