#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-flowd, with nfcapd as its collector and tshark as the judge of its output.
#
# Each UDP exporter has a port of its own, and they all read the same flows.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/tapped.sh"

PLAIN=4739 BIFLOW=4740 CRASHED=4741 KILLED=4742 LATE=4743 TIMED=4744
NARROW=4745 SAMPLED=4746 TCP=4750
CAPTURE=data/pcap/zeek-wikipedia.pcap

declare -A collectors

listens()
{
	local hex

	printf -v hex '0100007F:%04X 00000000:0000' "$2"
	[[ $(<"/proc/net/$1") == *"$hex"* ]]
}

collect()
{
	local port

	for port; do
		mkdir "$LER_OUT/$port"
		spawn nfcapd -b 127.0.0.1 -p "$port" -B 2000000 -w "$LER_OUT/$port" \
			>"$LER_OUT/$port.log" 2>&1
		collectors[$port]=$!
	done
	for port; do
		wait_for 30 listens udp "$port" || return
	done
}

all_was_read()
{
	awk 'NR > 1 && $5 !~ /:0+$/ { exit 1 }' /proc/net/udp
}

has_reader()
{
	file_has /proc/net/ler/meter "ler-flowd\x20$1"
}

flows_are()
{
	[[ $(</proc/net/ler/meter) == "meter flows $1 "* ]]
}

once()
{
	quietly ler-flowd --once "$@"
}

# send COUNT: so many packets out in each of 700 flows, and one back in 300.
send()
{
	local clients=192.0.2.1-192.0.2.100

	quietly pktsend -i gen/eth0 \
		"src=$clients dst=198.51.100.1 sport=1001-1600 size=100-699 count=$((600 * $1))" \
		"src=198.51.100.1 dst=$clients sport=9 dport=1001-1300 size=999" \
		"src=2001:db8::1 dst=2001:db8:1::1 tcp sport=1-100 count=$((100 * $1))"
}

set_up()
{
	tapped_up "route add local 127.0.0.9 dev lo mtu 700 table local" &&
		check lerctl apply - <<-EOF || return
			meter load export Documentation/examples/export.srl
			meter interface tap0 mode tap
			meter start export
		EOF
	# It would chown a file of its own, which the host's user may not be able to.
	spawn tcpdump -Z root -B 16384 -nUi lo -w - udp portrange "$PLAIN"-"$SAMPLED" \
		>"$LER_OUT/export.pcap" 2>/tmp/tcpdump.log
	tcpdump=$!
	collect "$PLAIN" "$BIFLOW" "$CRASHED" "$KILLED" "$TIMED" "$SAMPLED" &&
		wait_for 30 grep -q listening /tmp/tcpdump.log
}

bad_usage()
{
	check_refused 2 'expected one collector' ler-flowd
	check_refused 2 'expected udp:// or tcp://' ler-flowd sctp://127.0.0.1
	check_refused 2 'expected a port from 1' ler-flowd '[::1]:65536'
	check_refused 2 '--mtu "100": expected a number from 576' ler-flowd --mtu 100 127.0.0.1
	check_refused 1 'no rule set "none"' ler-flowd --once --ruleset none 127.0.0.1:"$PLAIN"
}

killed_under_traffic()
{
	local round pid

	for round in 1 2 3; do
		spawn ler-flowd --active-timeout 1 --rate 100 127.0.0.1:"$KILLED" 2>/dev/null
		pid=$!
		wait_for 30 has_reader udp://127.0.0.1:"$KILLED"
		send "$round"
		# The others export in between, and so at other intervals.
		[ "$round" != 2 ] || once 127.0.0.1:"$PLAIN"
		stop "$pid" KILL
	done
}

killed_between_sending_and_acknowledging()
{
	local crashes=0

	until crashing-flowd --once 127.0.0.1:"$CRASHED"; do
		[ $? = 137 ] && [ $((++crashes)) -lt 10 ] || fail "crash $crashes" || return
	done 2>/dev/null
	check [ "$crashes" -gt 0 ]
}

collector_comes_late()
{
	check_refused 1 refused ler-flowd --once 127.0.0.1:"$LATE"
	collect "$LATE"
}

# Half-closes, as nc does at the end of its input.
accept_tcp()
{
	spawn busybox nc -l -p "$TCP" >"$LER_OUT/tcp-$1.ipfix" </dev/null
	nc=$!
}

tcp_collector_restarts()
{
	local pid

	accept_tcp 1
	wait_for 30 grep -qs ":$(printf %04X "$TCP") 0*:0000 0A" /proc/net/tcp{,6} || return
	spawn ler-flowd --active-timeout 1 tcp://127.0.0.1:"$TCP" 2>/tmp/tcp.log
	pid=$!
	wait_for 30 has_reader tcp://127.0.0.1:"$TCP"
	check_refused 1 'is running already' ler-flowd tcp://127.0.0.1:"$TCP"
	wait_for 30 has_all_records
	stop "$nc"
	send 1
	wait_for 30 grep -q 'refused; will try again' /tmp/tcp.log
	accept_tcp 2
	wait_for 30 grep -q 'exporting to .* again' /tmp/tcp.log
	stop "$pid"
	check wait "$nc"
}

# The exporter sends all that a scan finds before it waits again.
has_all_records()
{
	local size

	size=$(stat -c %s "$LER_OUT/tcp-1.ipfix")
	[ "$size" -gt 50000 ] && [ "$size" = "${last_size:-}" ] &&
		[[ $(ss -Htn sport "$TCP") == "FIN-WAIT-2 0 "* ]] && return
	last_size=$size
	return 1
}

finish_exports()
{
	lerctl -j flow show >"$LER_OUT/flows.json"
	once 127.0.0.1:"$PLAIN"
	once --biflow 127.0.0.1:"$BIFLOW"
	once 127.0.0.1:"$CRASHED"
	once 127.0.0.1:"$KILLED"
	once 127.0.0.1:"$LATE"
	spawn nfcapd -b 127.0.0.9 -p "$NARROW" -w /tmp >/dev/null 2>&1
	collectors[$NARROW]=$!
	wait_for 30 grep -q "0900007F:$(printf %04X "$NARROW")" /proc/net/udp &&
		once --source 127.0.0.7 127.0.0.9:"$NARROW"
}

flows_wait_for_every_exporter()
{
	local id

	check lerctl meter set inactivity 0
	wait_for 30 flows_are 0 || return
	# All readers but the first go.
	for id in $(lerctl -j meter show | json '.readers[1:][].id'); do
		check lerctl meter del reader "$id"
	done
	quietly pktsend -i gen/eth0 'src=203.0.113.1 dst=203.0.113.2'
	once --name other 127.0.0.1:"$SAMPLED"
	check flows_are 1
	check lerctl meter del reader "$(lerctl -j meter show | json '.readers[0].id')"
	wait_for 30 flows_are 0
	check lerctl meter set inactivity 600
}

# The reader expires, so nothing says how much of the flow was exported.
expired_reader_doubles_nothing()
{
	local flow='src=203.0.113.3 dst=203.0.113.4 size=100'

	quietly pktsend -i gen/eth0 "$flow count=5"
	once --name other --reader-timeout 3 127.0.0.1:"$SAMPLED"
	wait_for 30 not has_reader other
	check_contains "$(ler-flowd --once --name other 127.0.0.1:"$SAMPLED" 2>&1)" 'has been removed'
	quietly pktsend -i gen/eth0 "$flow count=2"
}

labels_interfaces_and_rates()
{
	cat >/tmp/all.srl <<-EOF
		save SourcePeerType; save SourcePeerAddress/24; save DestPeerAddress/16;
		save SourceInterface; save DestInterface; save TopLabel; save DSCP; save VLAN;
		save SourceAdjacentAddress; save SourceSubscriberID; save FTN; count;
	EOF
	check lerctl apply - <<-EOF || return
		lsp add west push 1048575/17 via 10.0.1.2 dev out0
		ftn add id 77 to 198.18.0.0/15 lsp west iif in0
		subscriber add 10.0.0.0/24 name acme
		meter interface in0
		meter stop export
		meter load all /tmp/all.srl
		meter start all
	EOF
	quietly pktsend -i gen/eth1 'src=10.0.0.2 dst=198.18.5.1 dscp=46 size=200 count=3'
	check lerctl meter interface tap0 sample 10
	quietly pktsend -i gen/eth0 'src=203.0.113.9 dst=192.0.2.1 vlan=30 size=100 count=1000'
	lerctl -j flow show all >"$LER_OUT/all.json"
	once --name other --enterprise 32473 --domain 1000 127.0.0.1:"$SAMPLED"
	check lerctl meter interface tap0 sample 1
}

timeouts()
{
	local pid

	check lerctl apply - <<-EOF || return
		meter stop all
		meter load timed Documentation/examples/five-tuple.rules
		meter start timed
	EOF
	spawn ler-flowd --ruleset timed --active-timeout 2 --idle-timeout 600 127.0.0.1:"$TIMED" \
		2>/dev/null
	pid=$!
	wait_for 40 keeps_sending
	stop "$pid"
	spawn ler-flowd --ruleset timed --idle-timeout 1 --template-interval 1 127.0.0.1:"$TIMED" \
		2>/dev/null
	pid=$!
	quietly pktsend -i gen/eth0 'src=198.51.100.8 dst=192.0.2.1 sport=1-15'
	wait_for 40 ends_with_templates
	stop "$pid" KILL
	lerctl -j flow show timed >"$LER_OUT/timed.json"
}

# A letter a datagram: R for 20 records, r for 15, and t for templates.
timed_lengths()
{
	tcpdump -nqr "$LER_OUT/export.pcap" dst port "$TIMED" 2>/dev/null |
		awk '{ printf "%s", ($NF > 1000 ? "R" : $NF > 600 ? "r" : "t") }'
}

keeps_sending()
{
	quietly pktsend -i gen/eth0 'src=198.51.100.7 dst=192.0.2.1 sport=1-20'
	[[ $(timed_lengths) == *R*R*R* ]]
}

ends_with_templates()
{
	[[ $(timed_lengths) == *rtttt* ]]
}

start_fresh()
{
	check lerctl apply - <<-EOF && wait_for 30 has_reader again
		meter load fresh Documentation/examples/export.srl
		meter interface tap0 mode tap
		meter start fresh
	EOF
}

module_is_reloaded()
{
	local pid

	spawn ler-flowd --active-timeout 1 --name again --ruleset fresh 127.0.0.1:"$SAMPLED" 2>/dev/null
	pid=$!
	start_fresh && unload_module && load_module && start_fresh &&
		quietly pktsend -i gen/eth0 'src=203.0.113.5 dst=203.0.113.6 count=4'
	stop "$pid"
}

guest()
{
	local port

	set_up || return
	run_case "bad usage" bad_usage
	[ ! -e "$LER_SHARED/$CAPTURE" ] || quietly pktreplay -i gen/eth0 "$LER_SHARED/$CAPTURE"
	run_case "an exporter is killed under traffic" killed_under_traffic
	run_case "and between sending and acknowledging" killed_between_sending_and_acknowledging
	run_case "a missing collector is noticed" collector_comes_late
	run_case "a TCP collector restarts" tcp_collector_restarts
	run_case "the rest is exported" finish_exports
	run_case "flows wait for every exporter" flows_wait_for_every_exporter
	run_case "a reader expires" expired_reader_doubles_nothing
	run_case "labelled and sampled flows are exported" labels_interfaces_and_rates
	run_case "timeouts export flows and templates" timeouts
	run_case "the module is reloaded" module_is_reloaded
	wait_for 30 all_was_read
	for port in "${!collectors[@]}"; do
		stop "${collectors[$port]}"
	done
	stop "$tcpdump"
}

# Sums lines of "KEY... PACKETS OCTETS" by their key.
totals()
{
	awk '{ p = $(NF - 1); o = $NF; NF -= 2; packets[$0] += p; octets[$0] += o }
		END { for (k in packets) if (packets[k]) print k, packets[k], octets[k] }' | sort
}

by_lerctl()
{
	json '.[] | [.sourcePeerAddress, .sourceTransAddress] as [$s, $sp] |
		[.destPeerAddress, .destTransAddress] as [$d, $dp] |
		"\(.sourceTransType) \($s) \($sp) \($d) \($dp) \(.toPDUs) \(.toOctets)",
		"\(.sourceTransType) \($d) \($dp) \($s) \($sp) \(.fromPDUs) \(.fromOctets)"' \
		<"$LER_OUT/$1.json" | totals
}

nfdump_of()
{
	nfdump -R "$LER_OUT/$1" -q -N -6 -o "fmt:$2" "${@:3}" | awk '{ $1 = $1; print }'
}

by_nfdump()
{
	nfdump_of "$1" '%pr %sa %sp %da %dp %ipkt %ibyt %opkt %obyt' |
		awk '{ print $1, $2, $3, $4, $5, $6, $7; print $1, $4, $5, $2, $3, $8, $9 }' | totals
}

same_totals()
{
	[ -n "$1" ] || fail "no flows" || return
	quietly diff <(echo "$1") <(echo "$2")
}

nfdump_agrees()
{
	same_totals "$(by_lerctl "${2:-flows}")" "$(by_nfdump "$1")"
}

# One run of tshark gives an object for each record of $1, with its message's. It takes
# some of the source ports that the kernel chooses for traceroute's, and says so.
decode()
{
	tshark -nr "$LER_OUT/$1" -d "udp.port==$PLAIN-$SAMPLED,cflow" -T json \
		--no-duplicate-keys -J 'ip udp cflow _ws.malformed' 2>/dev/null |
		json '.[]._source.layers | {
			port: (.udp."udp.dstport" // 0 | tonumber), length: (.ip."ip.len" // 0 | tonumber),
			source: .ip."ip.src", domain: .cflow."cflow.od_id",
			complaints: [del(.udp."udp.srcport_tree") | .. | objects | keys[] | select(startswith("_ws."))],
			records: [.cflow[] | .. | objects | select(has("cflow.octets") or
				has("cflow.if_name") or has("cflow.sampler_mode")) |
				[.. | objects | to_entries[] | select(.value | type != "object")] |
				from_entries | with_entries(.key |= ltrimstr("cflow."))] }'
}

# check_export PORT FILTER WANT: on the array of its messages.
check_export()
{
	check_eq "$(json -s "map(select(.port == $1)) | $2" <"$LER_OUT/export.json")" "$3" "$2"
}

records_to_totals()
{
	json '.records[] | select(.octets) | [.protocol, .srcaddr // .srcaddrv6, .srcport,
		.dstaddr // .dstaddrv6, .dstport, .packets, .octets] | join(" ")' | totals
}

tshark_has_no_complaint()
{
	decode export.pcap >"$LER_OUT/export.json"
	check_eq "$(json -s '[length > 200, (map(.complaints[]) | unique)]' <"$LER_OUT/export.json")" \
		'[true,[]]'
	same_totals "$(by_lerctl flows)" \
		"$(json "select(.port == $PLAIN)" <"$LER_OUT/export.json" | records_to_totals)"
}

tcp_agrees()
{
	{ decode tcp-1.ipfix; decode tcp-2.ipfix; } >"$LER_OUT/tcp.json"
	check_eq "$(json -s 'map(.complaints[])' <"$LER_OUT/tcp.json")" '[]'
	same_totals "$(by_lerctl flows)" "$(records_to_totals <"$LER_OUT/tcp.json")"
}

capture_agrees()
{
	need_shared "$CAPTURE" || return
	same_totals "$(tshark -nr "$LER_SHARED/$CAPTURE" -Y 'tcp or udp' -T fields -e ip.proto \
		-e ipv6.nxt -e ip.src -e ipv6.src -e tcp.srcport -e udp.srcport -e ip.dst -e ipv6.dst \
		-e tcp.dstport -e udp.dstport -e ip.len -e ipv6.plen 2>/dev/null |
		awk '{ print $1, $2, $3, $4, $5, 1, $6 + ($2 ~ /:/ ? 40 : 0) }' | totals)" \
		"$(by_nfdump "$PLAIN" | grep -v ' 198\.51\.100\.1 \| 2001:db8::1 ')"
}

datagrams_fit()
{
	check_export "$PLAIN" 'map(.length) | max | . > 1300 and . <= 1400' true
	check_export "$NARROW" '[(map(.length) | max | . > 600 and . <= 700), .[0].source]' \
		'[true,"127.0.0.7"]'
}

times_are_absolute()
{
	local first last

	{ read -r _ _ first _ && read -r _ _ last _; } < <(nfdump -R "$LER_OUT/$BIFLOW" -o raw \
		'src ip 192.0.2.1 and src port 1001' | grep '^ *first\|^ *last')
	# Each program compares the two clocks by itself.
	check_json "$(<"$LER_OUT/flows.json")" ".[] |
		select(.sourceTransAddress == 1001 and .destTransAddress == 9) |
		[.flowStartMilliseconds - $first, .flowEndMilliseconds - $last] |
		map(-1 <= . and . <= 1)" '[true,true]'
}

details_arrive()
{
	local steered sampled

	steered=$(json '.[] | select(.topLabel > 0) | "\(.sourceInterface) \(.destInterface)"' \
		<"$LER_OUT/all.json")
	check_eq "$(nfdump_of "$SAMPLED" '%sa %smk %da %dmk %in %out %tos %pkt %byt' 'src ip 10.0.0.0')" \
		"10.0.0.0 24 198.18.0.0 16 $steered 184 3 600"
	check_contains "$(nfdump_of "$SAMPLED" %mpls1 'src ip 10.0.0.0')" 1048575
	check_export "$SAMPLED" 'map(select(.domain == "1003").records[] | select(.if_name) |
		{ (.if_name): .inputint }) | add | "\(.in0) \(.out0)"' "$steered"
	check_export "$SAMPLED" 'map(.records[] | select(.srcaddr == "10.0.0.0"))[0] |
		[.sampling_interval, .enterprise_private_entry[0][:14], .enterprise_private_entry[1]]' \
		'["1","61:63:6d:65:00","00:00:00:4d"]'

	# nfdump multiplies by the rate that the record's sampler has.
	sampled=$(json '.[] | select(.sample == 10).toPDUs' <"$LER_OUT/all.json")
	check_eq "$(nfdump_of "$SAMPLED" '%pkt %svln' 'src ip 203.0.113.0')" "$((10 * sampled)) 30"
}

check_packets()
{
	check_eq "$(nfdump_of "$SAMPLED" %pkt "src ip $1" | awk '{ n += $1 } END { print n }')" "$2"
}

timeouts_are_kept()
{
	nfdump_agrees "$TIMED" timed
	check_export "$TIMED" 'map(.records[] | select(.octets) | [.srcaddr, .flow_end_reason]) |
		unique - [["198.51.100.7", "4"]]' '[["198.51.100.7","2"],["198.51.100.8","1"]]'
}

host_after()
{
	run_case "nfdump has the totals of one-way records" nfdump_agrees "$PLAIN"
	run_case "nfdump has those of biflows" nfdump_agrees "$BIFLOW"
	run_case "kills under traffic lose and double nothing" nfdump_agrees "$KILLED"
	run_case "nor do kills before acknowledging" nfdump_agrees "$CRASHED"
	run_case "nor does a late collector" nfdump_agrees "$LATE"
	run_case "nor one that restarts, over TCP" tcp_agrees
	run_case "an expired reader's flows are not doubled" check_packets 203.0.113.3 7
	run_case "export goes on after a reload of the module" check_packets 203.0.113.5 4
	run_case "nfdump has what tshark finds in a replayed capture" capture_agrees
	run_case "tshark decodes the export without complaint" tshark_has_no_complaint
	run_case "datagrams fit the path" datagrams_fit
	run_case "times are absolute milliseconds" times_are_absolute
	run_case "prefixes, interfaces, labels and rates arrive" details_arrive
	run_case "records give their reason" timeouts_are_kept
}

suite_main
