# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2086,SC2119,SC2120,SC2206
#
# What the suites of ler-snmpd's state file share.

source "$LER_ROOT/selftests/snmp/lib.sh"
source "$LER_ROOT/selftests/snmp/router.sh"

GO=RowStatus=createAndGo
KEEP=StorageType=nonVolatile
ANY=(mplsFTN{$GO,Mask=x:00,ActionType=redirectLsp})
MAP=mplsFTNMapRowStatus

# A router that also switches labels.
switch_up()
{
	router_up && check modprobe mpls_router || return
	echo 1000 >/proc/sys/net/mpls/platform_labels
	echo 1 >/proc/sys/net/mpls/conf/in1/input
}

# What a reboot does to the kernel.
reboot_with()
{
	unload_module
	echo 0 >/proc/sys/net/mpls/platform_labels
	echo 1000 >/proc/sys/net/mpls/platform_labels
	load_module
	[ $# = 0 ] || quietly lerctl apply - < <(printf '%s\n' "$@")
	subagent_start
}

# start_over [STATE]: with that file, or none.
start_over()
{
	subagent_stop
	rm -f "$SNMP_STATE"*
	[ $# = 0 ] || cp "$1" $SNMP_STATE
	reboot_with
}

check_list()
{
	local rows=("${@/%/=1}")

	check_snmp "${rows[*]}" walk $MAP
}
