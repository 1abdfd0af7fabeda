# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# ler-hprd behind snmpd. Source it after selftests/lib.sh.

# shellcheck source=selftests/snmp/lib.sh
source "$LER_ROOT/selftests/snmp/lib.sh"

SUBAGENT_CAPS=lerHprdCapabilities
NODE=192.0.2.1

# monitor OPTION...: start ler-hprd anew.
monitor()
{
	[ -z "${subagent_pid:-}" ] || subagent_stop
	SUBAGENT=("${LER_HPRD:-ler-hprd}" --node "${node:-$NODE}" "$@")
	subagent_start
}

# check_hpr PART FILTER WANT
check_hpr()
{
	check_json "$(lerctl -j hpr show "$1")" "$2" "$3"
}

wait_for_hpr()
{
	wait_for 60 prints_json "$2" "$3" lerctl -j hpr show "$1"
}

# check_walks <LINES, as oracle.py prints them.
check_walks()
{
	local object want count=0

	while read -r object want; do
		check_snmp "$want" walk "$object"
		count=$((count + 1))
	done
	[ $count != 0 ] || fail "there is nothing to compare with"
}
