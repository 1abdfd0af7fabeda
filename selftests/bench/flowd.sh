#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What exporting a record costs the router, and what collecting it costs nfcapd.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

FLOWS=500000
GUEST_FLOWS=20000

# In a network namespace of its own. Prints nfcapd's time, and leaves ours.
exchange()
{
	local TIMEFORMAT='%U %S' pid

	ip link set lo up
	nfcapd -y -b 127.0.0.1 -p 4739 -B 4000000 -w "$LER_OUT/store" 2>"$LER_OUT/log" >&2 &
	pid=$!
	until [[ $(</proc/net/udp) == *:1283\ * ]]; do
		kill -0 "$pid" && sleep 0.1 || return
	done
	{ time bench-ipfix 127.0.0.1 "$1" 4000 >"$LER_OUT/sent"; } 2>"$LER_OUT/time"
	kill "$pid"
	wait "$pid"
	times
}

beside_nfcapd()
{
	local datagrams octets ours both stored

	mkdir "$LER_OUT/store"
	both=$(unshare -rn bash -c "$(declare -f exchange); exchange $FLOWS" |
		awk -F '[ms ]' 'END { print 60 * ($1 + $4) + $2 + $5 }')
	read -r datagrams octets <"$LER_OUT/sent" || return
	ours=$(awk '{ print $1 + $2 }' "$LER_OUT/time")
	stored=$(nfdump -R "$LER_OUT/store" -I | awk '$1 == "Flows:" { print $2 }')
	# A busy machine makes nfcapd drop some, and those cost it nothing.
	check [ "$stored" -gt "$FLOWS" ] || return

	figure "IPFIX record, encoded and sent" "$(per 1e9*"$ours" $((2 * FLOWS)))" ns \
		"nfcapd storing it" "$(per "1e9 * ($both - $ours)" "$stored")"
	figure "IPFIX record, with UDP and IP" "$(per "$octets + 28 * $datagrams" $((2 * FLOWS)))" octets
	figure "IPFIX record, in nfcapd's files with LZ4" \
		"$(per "$(cat "$LER_OUT"/store/nfcapd.* | wc -c)" "$stored")" octets
	rm -r "$LER_OUT/store"
}

per()
{
	awk "BEGIN { printf \"%.0f\", ($1) / $2 }"
}

host_before()
{
	run_case "the encoder beside nfcapd" beside_nfcapd
}

# All of it: reading the flows, encoding, sending and acknowledging.
whole_export()
{
	local first empty

	router_add &&
		check r lerctl apply - <<-EOF || return
			meter load export Documentation/examples/export.srl
			meter interface in0 mode tap
			meter start export
		EOF
	instructions r ler-flowd --once --rate 0 --refusal-time 0 198.18.1.2 2>/dev/null || return
	first=$thousands
	instructions r lerctl flow show export packets 0 || return
	empty=$thousands
	quietly pktsend -i r/gen0 "src=10.0.0.1 dst=10.0.0.2 sport=1-$GUEST_FLOWS dport=65535" \
		"src=10.0.0.2 dst=10.0.0.1 sport=65535 dport=1-$GUEST_FLOWS"
	instructions r lerctl flow show export packets 0 || return
	figure "reading a flow" $(((thousands - empty) * 1000 / GUEST_FLOWS)) instructions
	instructions r ler-flowd --once --rate 0 --refusal-time 0 198.18.1.2 || return
	check [ "$(r ip -s -j link show out0 | json '.[0].stats64.tx.bytes')" -gt $((120 * GUEST_FLOWS)) ]
	# The first run had the same start, and the same wait for a refusal.
	figure "ler-flowd, a record" $(((thousands - first) * 1000 / (2 * GUEST_FLOWS))) instructions
}

guest()
{
	run_case "a whole export" whole_export
}

bench_main
