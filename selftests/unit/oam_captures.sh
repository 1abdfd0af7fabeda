#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Our parsers against tshark, on other people's BFD and LSP ping packets.
source "$(dirname "$0")/../lib.sh"

# agrees FILE KIND FILTER FIELD...
agrees()
{
	local field fields=() table

	need_shared "data/pcap/$1" || return
	for field in "${@:4}"; do
		fields+=(-e "${3/-/_}.$field")
	done
	table=$(tshark -r "$LER_SHARED/data/pcap/$1" -Y "$3" -T fields -E separator=, \
		-e udp.payload "${fields[@]}" 2>/dev/null)
	[ -n "$table" ] || fail "tshark finds no $3" || return
	check_eq "$(oamdecode "$2" <<<"$table")" "$(cut -d, -f2- <<<"$table")"
}

host_before()
{
	local file

	for file in tcpdump-bfd-{multihop,sbfd}.pcap; do
		run_case "$file" agrees "$file" bfd bfd diag sta flags.p flags.f \
			detect_time_multiplier {my,your}_discriminator desired_min_tx_interval \
			required_min_{rx,echo}_interval
	done
	for file in tcpdump-{lsp-ping-timestamp,lspping-fec-ldp}.pcap; do
		run_case "$file" agrees "$file" echo mpls-echo msg_type reply_mode return_code \
			return_subcode sender_handle sequence tlv.fec.ldp_ipv4{,_mask}
	done
}

suite_main
