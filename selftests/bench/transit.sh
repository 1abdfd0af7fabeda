#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What counting by label adds to a swap by AF_MPLS.

# shellcheck source=selftests/bench/lib.sh
source "$(dirname "$0")/lib.sh"

FRAMES=4096
IN_LABEL=10000

# write_frames NAME LABELS: as frames.h has them, all swapped to $ROUTE_LABEL.
write_frames()
{
	python3 - "$2" >"$LER_OUT/$1" <<-EOF
		import struct, sys
		for n in range($FRAMES):
		    entry = ($IN_LABEL + n % int(sys.argv[1])) << 12 | 0x140
		    frame = bytes.fromhex("020000000001 020000000003 8847") + struct.pack(">I", entry)
		    frame += bytes.fromhex("4500002e 00000000 40110000 c6120002 c6336401")
		    frame += struct.pack(">4H18x", 1024 + n, 9, 26, 0)
		    sys.stdout.buffer.write(struct.pack("=II80s", $ROUTE_LABEL, len(frame), frame))
	EOF
}

# compare FRAMES LABELS WHAT [TARGET]
compare()
{
	local frames=$LER_OUT/$1 swap

	measure_idle "$frames" && measure "$frames" || return
	swap=$cost
	check r lerctl transit add && measure "$frames" || return
	# Once to check them, and three times to time them.
	check_json "$(r lerctl -j in-segment show "$IN_LABEL")" '.[0].packets' $((4 * FRAMES / $2))
	figure "a counted swap, $3" "$cost" "instructions a packet" "the kernel's swap" "$swap" "${@:4}"
	check r lerctl transit del
}

host_before()
{
	write_frames one 1
	write_frames many "$FRAMES"
	seq -f "route add %g as $ROUTE_LABEL via inet 198.18.1.2 dev out0" \
		"$IN_LABEL" $((IN_LABEL + FRAMES - 1)) >"$LER_OUT/routes"
}

guest()
{
	check modprobe mpls_router && router_add || return
	check r busybox sh -ec 'cd /proc/sys/net/mpls
		echo 100000 >platform_labels
		echo 1 >conf/in0/input' && check r ip -M -batch "$LER_OUT/routes" || return
	run_case "one busy label" compare one 1 "a busy label" "<=1.1"
	# A counter gets its per-CPU half after 1,024 packets.
	run_case "many quiet labels" compare many "$FRAMES" "the first packets of $FRAMES labels"
}

bench_main
