#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What collecting a flow over SNMP costs ler-reader, snmpd, ler-snmpd and the
# kernel together, in a small flow table and in a large one.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=selftests/snmp/meter.sh
source "$(dirname "$0")/../snmp/meter.sh"

FEW=10000
MANY=100000

collect()
{
	rm -f /tmp/flows
	instructions ler-reader -v 2c -c private -t 60 127.0.0.1 collect five count 1 \
		reader "bench $1" output /tmp/flows &&
		check_eq "$(grep -vc '^#' /tmp/flows)" "$1" "flows collected"
}

collecting()
{
	local idle few

	collect 0 || return
	idle=$thousands
	send "src=10.0.0.1 dst=10.1.0.1 sport=1-$FEW" && collect "$FEW" || return
	few=$((1000 * (thousands - idle) / FEW))

	send "src=10.0.0."{2..10}" dst=10.1.0.1 sport=1-$FEW" && collect "$MANY" || return
	figure "Collect $MANY flows as data packages" $((1000 * (thousands - idle) / MANY)) \
		"instructions a flow" "$FEW flows" "$few" "<=1.1"
}

guest()
{
	tap_up && check lerctl apply - <<-EOF || return
		meter load five $FIVE_TUPLE
		meter interface tap0 mode tap
		meter start five
	EOF
	# shellcheck disable=SC2119
	snmp_up && run_case "collecting over SNMP is linear" collecting
}

bench_main
