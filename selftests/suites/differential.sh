#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A steered packet fares as a routed one. Routers are drawn at random, and each
# gets the same packets with "ip route ... encap mpls" and with a rule in its
# place. ../differential/ draws and compares, on the host.

source "$(dirname "$0")/../lib.sh"

vm_options=(--cpus 1)

differential()
{
	"$LER_ROOT/selftests/differential/main.py" "$@"
}

host_before()
{
	check differential script >"$LER_OUT/script"
}

play()
{
	pktscript - <"$LER_OUT/script" >"$LER_OUT/record" 2>"$LER_OUT/messages" ||
		fail "$LER_OUT/script: $(tail -n 5 "$LER_OUT/messages")"
}

guest()
{
	[ -z "${LER_FASTPATH:-}" ] || need_fastpath || return
	# These two are not per namespace: no spare tunnel devices, no limit on errors.
	echo 1 >/proc/sys/net/core/fb_tunnels_only_for_init_net
	echo 0 >/proc/sys/net/ipv4/route/error_cost
	check modprobe -a mpls_iptunnel nf_conntrack_netlink
	# Work that is put off must still be done before pktscript goes on.
	check chrt --fifo --pid 1 "$(busybox pidof ksoftirqd/0)"
	run_case "the routers are built and get their packets" play
}

# holds CHECK
holds()
{
	[ -e "$LER_OUT/$1.txt" ] || fail "not judged" || return
	[ ! -s "$LER_OUT/$1.txt" ] || fail $'\n'"$(head -n 200 "$LER_OUT/$1.txt")"
}

fastpath_took_part()
{
	local shown

	shown=$(grep '^\[' "$LER_OUT/messages" | json -s add)
	note "the fast path sent $(json 'map(.sent) | add' <<<"$shown") frames"
	check_json "$shown" '(map(select(.sent > 0)) | length) >= length / 2' true
	holds counted
}

host_after()
{
	local summary

	[ -e "$LER_OUT/record" ] || return 0
	summary=$(differential judge "$LER_OUT/record" "$LER_OUT") || fail "no whole record" || return
	note "$summary"
	run_case "a rule beside a plain route does as a labelled route" holds routed
	run_case "so does a rule without any route" holds unrouted
	run_case "with if-routed, it also drops what routes and rules discard" holds if-routed
	run_case "ler sent the frames that have its label" holds steered
	[ -z "${LER_FASTPATH:-}" ] || run_case "the fast path counts as the ordinary one" fastpath_took_part
	# A part of a round cannot have everything.
	[ ! -e "$LER_OUT/coverage.txt" ] ||
		run_case "every setting was drawn, and every fate occurred" holds coverage
}

suite_main
