#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What nfdump, pmacct and tshark make of ler-flowd's AS numbers, options records
# and NetFlow. nfcapd listens in the guest, and the others read a capture.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/tapped.sh"
source "$LER_ROOT/selftests/bgp.sh"

V9=2055 IPFIX=4739 NO_BGP=4740 LOSSES=4741 KEYLESS=4742 VRF=4743

collectors=() pmacct=()

# collect PORT [COMMAND...]: under that command.
collect()
{
	mkdir "$LER_OUT/$1"
	spawn "${@:2}" nfcapd -4 -p "$1" -w "$LER_OUT/$1" &>"$LER_OUT/$1.log"
	collectors+=($!)
	wait_for 30 file_has "/proc/$!/net/udp" "$(printf :%04X "$1") "
}

once()
{
	quietly timeout 30 ler-flowd --once "$@"
}

# route PREFIX SEGMENTS
route()
{
	usual="40010100 $(attribute 40 2 "$2") 40050400000064" announcement "$1" 10.0.1.2 ""
}

set_up()
{
	tapped_up "route add default via 10.0.1.2" && check lerctl apply - <<-EOF || return
		meter load export Documentation/examples/export.srl
		meter interface in0
		meter interface tap0 mode tap
		meter set unlisted ignored
		meter start export
	EOF
	spawn tcpdump -Z root --immediate-mode -s 1500 -nUi lo -w - udp >"$LER_OUT/export.pcap" 2>/tmp/tcpdump.log
	tcpdump=$!
	collect "$V9" && collect "$IPFIX" && collect "$NO_BGP" && collect "$LOSSES" &&
		collect "$KEYLESS" && wait_for 30 grep -q listening /tmp/tcpdump.log || return
	bgpd_start --dry-run <<<"peer 127.0.0.1 as 65000 passive" && speaker_up &&
		tell "$(route 198.18.0.0/15 '0202 0000fbf0 0000fbf1')" \
			"$(route 198.18.1.0/24 '0202 0000fbf0 fa56ea01')" \
			"$(route 198.18.2.0/24 '0201 0000fbf0 0102 0000fbf2 0000fbf3')" \
			"$(route 198.18.3.0/24 '0201 0000fbf4')" "$(withdrawal 198.18.3.0/24)" \
			"$(route 198.18.4.0/24 '0201 0000fbf4')" "$(route 198.18.4.0/24 '0201 0000fbf5')" \
			"$(route 10.0.0.0/24 '')" "$(route 2001:db8:1::/48 '0201 0000fbf6')"
}

# Source, destination, their ASes, and packets.
FLOWS='10.0.0.2 198.18.0.1 65000 64497 1
10.0.0.2 198.18.1.1 65000 4200000001 1
10.0.0.2 198.18.2.1 65000 0 1
10.0.0.2 198.18.3.1 65000 64497 1
10.0.0.2 198.18.4.1 65000 64501 1
2001:db8:1::1 2001:db8::1 64502 0 2
2001:db8::1 2001:db8:1::1 0 64502 3'

bad_usage()
{
	check_refused 2 'or --collector before each' ler-flowd --biflow yes 127.0.0.1
	check_refused 2 'udp://[::1]:4739 is named twice' ler-flowd --collector ::1 --collector udp://::1
	check_refused 2 'at most 8 collectors' ler-flowd --collector=127.0.0.{1..9}
	check_refused 2 'a --vrf of at most 15' ler-flowd --vrf 0123456789abcdef ::1
	check_refused 2 'for IPFIX, or netflow9://' ler-flowd netflow5://::1
	check_refused 1 'the VRF "none": No such device' ler-flowd --once --name none --vrf none 127.0.0.1
}

# Whether a datagram to that port has the address 198.18.4.1.
has_sent_to()
{
	tcpdump -nr "$LER_OUT/export.pcap" -w - dst port "$1" 2>/dev/null | grep -qaP '\xc6\x12\x04\x01'
}

# The first never answers.
several_collectors()
{
	local pid

	quietly pktsend -i gen/eth1 'src=10.0.0.2 dst=198.18.'{0..4}.1
	quietly pktsend -i gen/eth0 'src=2001:db8::1 dst=2001:db8:1::1 sport=1 dport=2 count=3' \
		'src=2001:db8:1::1 dst=2001:db8::1 sport=2 dport=1 count=2'
	lerctl -j flow show >"$LER_OUT/flows.json"
	cat >/run/flowd.conf <<-EOF
		collector tcp://10.0.1.9
		collector udp://127.0.0.1
		collector netflow9://127.0.0.1
		idle-timeout 1
		tcp-timeout 600
		retry 1
		refusal-time 2
	EOF
	spawn ler-flowd --config /run/flowd.conf 2>/dev/null
	pid=$!
	wait_for 30 has_sent_to "$IPFIX"
	wait_for 30 has_sent_to "$V9"
	check mentions SYN-SENT ss -Htn dst 10.0.1.9
	stop "$pid" KILL
	# Whatever the signal has kept back.
	once --collector 127.0.0.1 --collector netflow9://127.0.0.1
}

bgpd_hangs()
{
	kill -STOP "${bgpd:?}"
	once 127.0.0.1:"$NO_BGP"
	kill -CONT "$bgpd"
	speaker_close
	bgpd_stop
}

# Only the VRF has a route to it.
collector_in_a_vrf()
{
	ns_add station && check ip -batch - <<-EOF || return
		link add mgmt up type vrf table 7
		link add mgmt0 up master mgmt type veth peer name eth0 netns station
		address add 10.7.0.1/24 dev mgmt0
		route add unreachable 10.7.0.0/24
	EOF
	check ip -n station -batch - <<<$'link set eth0 up\naddress add 10.7.0.2/24 dev eth0'
	collect "$VRF" in_ns station || return
	check_refused 1 'No route to host' ler-flowd --once 10.7.0.2:"$VRF"
	once --config - <<-EOF
		collector 10.7.0.2:$VRF
		vrf mgmt
		source 10.7.0.1
		refusal-time 0
	EOF
}

# The 10 packets so far are dropped with their reader, and a full meter loses more.
losses()
{
	local id

	once 127.0.0.1:"$LOSSES"
	id=$(lerctl -j meter show | json ".readers[] | select(.owner | endswith(\":$LOSSES\")).id")
	check lerctl meter del reader "$id"
	check lerctl meter set max-flows 16
	quietly pktsend -i gen/eth0 'src=203.0.113.1 dst=203.0.113.2 sport=1-100'
	lerctl -j meter show >"$LER_OUT/meter.json"
	once 127.0.0.1:"$LOSSES"
	check lerctl meter set max-flows 1000
}

# The rules tell the two directions apart, but save neither end.
biflows_without_ends()
{
	cat >/run/keyless.srl <<-EOF
		if SourcePeerType == IPv4 && SourcePeerAddress == 192.0.2.1 { save SourcePeerType; count; }
		else nomatch;
	EOF
	check lerctl apply - <<<$'meter load keyless /run/keyless.srl\nmeter start keyless' || return
	quietly pktsend -i gen/eth0 'src=192.0.2.1 dst=192.0.2.2 count=3' 'src=192.0.2.2 dst=192.0.2.1 count=4'
	check_json "$(lerctl -j flow show keyless)" 'map([.toPDUs, .fromPDUs])' '[[3,4]]'
	once --ruleset keyless --biflow 127.0.0.1:"$KEYLESS"
}

all_was_read()
{
	awk 'FNR > 1 && $5 !~ /:0+$/ { exit 1 }' /proc/{self,"${collectors[-1]}"}/net/udp
}

guest()
{
	local pid

	set_up || return
	run_case "bad usage" bad_usage
	run_case "a stalled collector holds up no other" several_collectors
	run_case "nor does a stalled ler-bgpd hold up export" bgpd_hangs
	run_case "a collector is reached in a VRF" collector_in_a_vrf
	run_case "the meter and the exporter lose packets" losses
	run_case "a rule set saves neither end" biflows_without_ends
	wait_for 30 all_was_read
	for pid in "${collectors[@]}" "$tcpdump"; do
		stop "$pid"
	done
}

nfdump_of()
{
	nfdump -R "$LER_OUT/$1" -q -N -6 -o "fmt:$2" "${@:3}" | awk '{ $1 = $1; print }' | sort
}

# start_pmacct PORT PRIMITIVES [SETTING...]: it takes some seconds to write pmacct-PORT.json.
start_pmacct()
{
	local at=$LER_OUT/pmacct-$1

	tcpdump -Z "$(id -un)" -r "$LER_OUT/export.pcap" -w - dst port "$1" >"$at.pcap" 2>/dev/null
	printf '%s\n' "pcap_savefile: $at.pcap" "plugins: print" "aggregate: $2" "print_output: json" \
		"print_output_file: $at.json" "${@:3}" >"$at.conf"
	timeout 60 nfacctd -f "$at.conf" &>"$at.log" &
	pmacct[$1]=$!
}

start_pmaccts()
{
	cat >"$LER_OUT/primitives" <<-EOF
		name=ignored field_type=164 len=8 semantics=u_int
		name=unsent_flows field_type=166 len=8 semantics=u_int
		name=unsent field_type=167 len=8 semantics=u_int
		name=interface field_type=83 len=16 semantics=str
	EOF
	start_pmacct "$IPFIX" src_host,dst_host,src_as,dst_as
	start_pmacct "$V9" src_host,dst_host,src_as,dst_as
	start_pmacct "$LOSSES" ignored,unsent_flows,unsent,interface \
		"nfacctd_account_options: true" "aggregate_primitives: $LER_OUT/primitives"
}

# fields PORT FILTER FIELD...
fields()
{
	local names=("${@:3}")

	tshark -nr "$LER_OUT/export.pcap" -d "udp.port==$V9-$VRF,cflow" -Y "udp.dstport == $1 && ($2)" \
		-T fields -E separator=' ' "${names[@]/#/-e}" 2>/dev/null
}

nfdump_agrees()
{
	check_eq "$(nfdump_of "$1" '%sa %da %sas %das %pkt')" "$FLOWS"
	check_eq "$(nfdump_of "$1" '%inam %onam' 'dst ip 198.18.0.1')" "in0 out0"
	# Each program compares the two clocks by itself.
	check_json "$(<"$LER_OUT/flows.json")" ".[] | select(.destPeerAddress == \"198.18.0.1\") |
		.flowStartMilliseconds - 1000 * $(nfdump_of "$1" %tsr 'dst ip 198.18.0.1') |
		-2 <= . and . <= 2" true
}

pmacct_agrees()
{
	wait "${pmacct[$1]}"
	check_eq "$(json '"\(.ip_src) \(.ip_dst) \(.as_src) \(.as_dst) \(.packets)"' \
		<"$LER_OUT/pmacct-$1.json" | sort)" "$FLOWS"
}

pmacct_has_options()
{
	local lost

	lost=$(json .lost <"$LER_OUT/meter.json")
	check [ "$lost" -gt 0 ]
	wait "${pmacct[$LOSSES]}"
	check_json "$(json -s . <"$LER_OUT/pmacct-$LOSSES.json")" \
		'[(map(.ignored | tonumber) | max), (map(.unsent_flows | tonumber) | max),
		(map(.unsent | tonumber) | max), (map(.interface) | unique - [""])]' \
		"[$lost,6,10,[\"in0\",\"out0\",\"tap0\"]]"
}

# The totals are of what the capture has before them.
totals_are_right()
{
	check_eq "$(fields "$NO_BGP" udp udp.length cflow.packets cflow.packetsexp cflow.flowsexp cflow.octetsexp |
		awk '{ last = $0; lengths[NR] = $1 - 8 } END {
			for (i = 1; i < NR; i++) octets += lengths[i]
			split(last, said); print said[2] - (NR - 1), said[3], said[4] - octets }')" "0 7 0"
}

netflow_is_well_formed()
{
	check_eq "$(fields "$V9" '_ws.expert.group == "Sequence" || _ws.malformed' frame.number)" ""
	check_eq "$(fields "$V9" cflow.packets cflow.{version,count,packets,scope_system,scope_interface} |
		tr , ' ' | awk '{ print $1, $2 - (NF - 2) }' | sort -u)" "9 0"
}

no_reverse_without_ends()
{
	check_eq "$(nfdump_of "$KEYLESS" '%ipkt %opkt')" $'3 0\n4 0'
	check_eq "$(fields "$KEYLESS" cflow.template_ipfix_field_pen frame.number)" ""
}

host_after()
{
	start_pmaccts
	run_case "nfdump has AS numbers, interfaces' names and times" nfdump_agrees "$IPFIX"
	run_case "also from NetFlow" nfdump_agrees "$V9"
	run_case "pmacct has the AS numbers" pmacct_agrees "$IPFIX"
	run_case "also from NetFlow" pmacct_agrees "$V9"
	run_case "tshark finds NetFlow's counts and sequence right" netflow_is_well_formed
	run_case "without ler-bgpd's answer, flows have no AS" \
		check_eq "$(nfdump_of "$NO_BGP" '%sas %das' | uniq -c | xargs)" "7 0 0"
	run_case "the VRF's collector has the flows" \
		check_eq "$(nfdump_of "$VRF" %ra | uniq -c | xargs)" "7 10.7.0.1"
	run_case "pmacct has the losses and the interfaces' names" pmacct_has_options
	run_case "the totals are those of the capture" totals_are_right
	run_case "a flow without ends is no biflow" no_reverse_without_ends
}

suite_main
