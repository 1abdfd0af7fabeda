#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Enterprise Extender through the router, set up as the example says. ler-hprd
# watches both sides, so it sees the node's packets bare and then labelled.

# shellcheck source=selftests/edge.sh
source "$(dirname "$0")/../edge.sh"
# shellcheck source=selftests/hpr/lib.sh
source "$LER_ROOT/selftests/hpr/lib.sh"

EXAMPLE=Documentation/examples/enterprise-extender

host_before()
{
	check selftests/hpr/traffic.py "$LER_OUT" story
	check selftests/hpr/oracle.py "$LER_OUT/story.pcap" >"$LER_OUT/sent.walk"
	check cp "$EXAMPLE.srl" "$LER_OUT"
	sed 's/eth0/in0/; s/eth1/out0/; s/eth2/out1/' "$EXAMPLE.conf" >"$LER_OUT/example.conf"
}

steered_by_priority()
{
	quietly lerctl apply "$LER_OUT/example.conf" || return
	check_eq "$(pktsniff -w p/eth0 -w p/eth1 -w h/eth0 -m proto=17 -o dport,dev,labels,tc \
		-c 65 -W "$LER_OUT/routed.pcap" -- \
		pktreplay -r -i h/eth0 -a p/eth0 "$LER_OUT/story.pcap" 2>/dev/null |
		grep p/ | sort -u)" "12000 p/eth0 100 6
12001 p/eth0 100 6
12002 p/eth0 101 4
12003 p/eth0 102 2
12004 p/eth1 103 1"
}

metered()
{
	check_json "$(lerctl -j flow show ee)" \
		'[(map(.destTransAddress) | unique), (map(.toPDUs + .fromPDUs) | add)]' \
		'[[12000,12001,12002,12003,12004],65]'
}

walk_agrees()
{
	wait_for_hpr stats '[.packets, .copies, .malformed, .capture_drops]' '[65,65,0,0]'
	check_walks <"$LER_OUT/sent.walk"
}

guest()
{
	edge_create && master_start && manager_start || return
	monitor -i in0 -i out0 -i out1 --label-length 2 --linger 3600
	run_case "the example steers each priority" steered_by_priority
	run_case "and meters it" metered
	run_case "a walk gives what follows from tshark's decode" walk_agrees
}

# The capture has each direction in order, which is all that the oracle needs.
arrived_whole()
{
	check_eq "$(selftests/hpr/oracle.py "$LER_OUT/routed.pcap")" "$(<"$LER_OUT/sent.walk")"
}

host_after()
{
	run_case "tshark decodes the same from what left the router" arrived_whole
}

suite_main
