#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# MPLS-FTN-STD-MIB through a real snmpd.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/lib.sh"
source "$LER_ROOT/selftests/snmp/router.sh"


clear_all()
{
	quietly lerctl apply --replace - <<-EOF
		out-segment add 0x03 label 150 via 10.0.50.2 dev core1
		xc add 0x02 out-segment 0x03
	EOF
}

check_list()
{
	local rows=("${@/%/=1}")

	check_snmp "${rows[*]}" walk mplsFTNMapRowStatus
}

rules_of_lerctl()
{
	clear_all
	quietly lerctl apply - <<-EOF
		ftn add id 7 from 2001:db8::/32 proto tcp dport 80-90 dscp 46 descr web lsp gone iif in2
		ftn add id 3 to 198.51.100.0/24 xc 0x02 out-segment 0x03 iif in1
		ftn attach 7 iif in1 first
		ftn attach 3 iif any
		ftn attach 3 iif absent0
	EOF
	check_snmp '1 "web" 0x9c 2 80 90 6 46 1 zeroDotZero 2' get @7 \
		mplsFTN{RowStatus,Descr,Mask,AddrType,DestPort{Min,Max},Protocol,Dscp} \
		mplsFTN{ActionType,ActionPointer,StorageType}
	check_snmp '0x 0xc6336400 0xc63364ff' get @3 mplsFTN{SourceAddrMin,DestAddr{Min,Max}}
	check_list 0.0.3 $IN1.0.7 $IN1.7.3 $IN2.0.7
	check_labels '1 core1 150, 1 core1 150' in1 'size=100 count=2'
	check_snmp "0.3=0 $IN1.3=2 $IN1.7=0 $IN2.7=0" walk mplsFTNPerfMatchedPackets
	check_snmp 200 get mplsFTNPerfMatchedOctets.$IN1.3

	# A change to another column must not cut a rule loose from a named path.
	snmp_set mplsFTNDescr.7=changed
	check_json "$(lerctl -j ftn show 7)" '.[0] | [.descr, .lsp]' '["changed","gone"]'
}

guest()
{
	router_up && snmp_up || return
	run_case "rules made with lerctl, and their counters" rules_of_lerctl
	subagent_stop
}

suite_main
