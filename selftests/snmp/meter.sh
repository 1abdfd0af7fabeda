# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the suites of the Meter MIB and of ler-reader share.
#
#	gen0 ==== tap0 -- meter -- ler-snmpd -- snmpd

# shellcheck source=selftests/snmp/lib.sh
source "${BASH_SOURCE[0]%/*}/lib.sh"

FIVE_TUPLE=$LER_ROOT/Documentation/examples/five-tuple.rules

# With no addresses and no IPv6, nothing crosses the link unasked.
tap_up()
{
	echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6
	check ip -batch - <<-EOF
		link add tap0 up mtu 9000 type veth peer name gen0 mtu 9000
		link set gen0 up
	EOF
}

send()
{
	quietly pktsend -i gen0 "$@"
}

flow_totals()
{
	"$LER_ROOT/selftests/snmp/flowtotals.py" "$@"
}

# check_totals WANT SOURCE FILE...: the file WANT holds what these come to.
check_totals()
{
	check test -s "$1" && flow_totals "${@:2}" >"$1.$2" &&
		check_eq "$(diff "$1" "$1.$2" | head)" ''
}
