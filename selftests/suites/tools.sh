#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The traffic tools, which the other suites rely on, against tshark.
#
#	a eth0 --- eth0 b

source "$(dirname "$0")/../lib.sh"

kinds=(tcp udp udplite sctp dccp icmp "udp vlan=7" "tcp labels=16/17:5:9"
	"udp size=100 frag=48 order=1,0" "udp badsum")

generate()
{
	check pktsend -i a/eth0 -w b/eth0 -W "$LER_OUT/sent.pcap" \
		-o labels,lttl,len,sum >"$LER_OUT/sent" \
		-d "src=192.0.2.1 dst=192.0.2.9" "${kinds[@]}" "tcp options=01010100" \
		-d "src=2001:db8::1 dst=2001:db8::9" "${kinds[@]}" "tcp ext=hbh,rt,dst,frag"
}

replay()
{
	check modprobe tun
	check ip -n b tuntap add tap0 mode tap
	check ip -n b link set tap0 up
	check_eq "$(pktsniff -w b/tap0 -o labels,lttl,len,sum -- \
		pktreplay -T b/tap0 "$LER_OUT/sent.pcap" 2>/dev/null)" "$(<"$LER_OUT/sent")"
}

series()
{
	check_eq "$(pktsend -i a/eth0 -w b/eth0 -s -o src,dport -v \
		"src=192.0.2.255-192.0.3.0 dst=192.0.2.9 dport=1-2 size=100 count=1001")" \
		$'501 50100 192.0.2.255 1\n500 50000 192.0.3.0 2\nsent=1001'
}

transfer()
{
	check ip -n a address add 192.0.2.1/24 dev eth0
	check ip -n b address add 192.0.2.2/24 dev eth0
	check_eq "$(bulk a b 192.0.2.2)" "octets=1048576 peer=192.0.2.1"
	check_eq "$(bulk -u -g 8 -n 99999 a b 192.0.2.2)" "octets=99999 peer=192.0.2.1"
	check_refused 1 "timed out" bulk -t 0 a b 192.0.2.3 -L 192.0.2.2
}

guest()
{
	ns_add a b
	veth a eth0 b eth0
	run_case "packets of every kind are sent" generate
	run_case "a replay into a tap device repeats them" replay
	run_case "ranges advance together" series
	run_case "bulk transfers arrive, or fail" transfer
}

# The status of a checksum is 1 if it is right and 0 if it is wrong.
dissect()
{
	local proto options=() want=(1 1 1 1 1 1 1 1 "" 1 0 1)

	for proto in tcp udp udplite dccp; do
		options+=(-o "$proto.check_checksum:TRUE")
	done
	for proto in tcp udp sctp dccp icmp icmpv6; do
		options+=(-e "$proto.checksum.status")
	done
	check_eq "$(tshark -r "$LER_OUT/sent.pcap" -T fields -o sctp.checksum:CRC-32C \
		"${options[@]}" 2>/dev/null | tr -d '\t')" \
		"$(printf '%s\n' "${want[@]}" "${want[@]}")" "tshark's verdicts"
	check_eq "$(grep -c 'bad$' "$LER_OUT/sent")" 2 "bad checksums that pktsend saw"
	check_eq "$(grep -c '^16/17 64/9 ' "$LER_OUT/sent")" 2 "labelled frames"
}

host_after()
{
	run_case "tshark agrees on every checksum" dissect
}

suite_main
