#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Changes under traffic, from many sides, malformed, and short of memory. Most
# of the verdict is the kernel's: a warning fails the suite, and under
# "make test-debug" so does a leak. LER_SEED and LER_FUZZ_MESSAGES vary the
# random messages.

source "$(dirname "$0")/../edge.sh"

tapes=/run/tapes

# The two steer alike and differ in every row, so a mixture shows on the wire.
old()
{
	cat <<-EOF
	lsp add a push 100/101 $hop0 tc 1
	lsp add spare push 666 $hop1
	tunnel add t id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a
	ftn add id 1 dport 7 lsp spare iif in0
	ftn add id 2 dport 9-20 tunnel t iif in0
	ftn add id 3 lsp spare iif any
	EOF
}

new()
{
	cat <<-EOF
	lsp add a push 666/667 $hop0 tc 6
	lsp add b push 200/201/202 $hop1 tc 2
	lsp add off push 666 $hop1 admin down backup b
	tunnel add t id 1 ingress 192.0.2.254 egress 198.51.100.1 lsp a
	ftn add id 2 dport 10-20 tunnel t iif in0
	ftn add id 4 proto udp lsp off iif any
	ftn add id 1 dport 9 lsp a iif any
	EOF
}

# Every kind of row.
rich()
{
	local i

	cat <<-EOF
	lsp add a nexthop push 100/101 $hop0 nexthop push 102 via fd00:1::2 dev out1 entropy backup f
	lsp add f follow 198.51.100.1 push 300 ttl pipe tc dscp on-down drop
	lsp add inner push 400 dev te0
	tunnel add te0 id 2 ingress 192.0.2.254 egress 198.51.100.1 lsp a descr core interface
	out-segment add 0x03 dev out0 label 100 via 10.0.0.2
	label add 0x07 position 1 label 101
	xc add 0x02 out-segment 0x03 stack 0x07
	record add 1 key 0x01 value 0x02
	ftn add id 1 from 192.0.2.1-192.0.2.77 to 198.51.100.0/24 proto udp sport 1-9 dscp 0 lsp f iif in0
	ftn add id 2 to 2001:db8:2::/64 descr six tunnel te0 iif in0 first
	ftn add id 3 dport 9 xc 0x02 out-segment 0x03 iif any
	ftn attach 3 iif absent
	encap add v id 1 type vxlan endpoint fd00::2 vni 1 mac 02:00:00:00:00:01 color 1,2
	encap add m type mpls endpoint 198.51.100.1 push 100:1:9
	ftn add id 4 dport 4 endpoint fd00::2 color 2 iif in0 first
	ftn add id 5 dport 5 encap m iif in0 first
	prefix-set add s 192.0.2.0/24,10.0.0.1-10.0.0.9,2001:db8::/32
	fastpath add absent bypass-firewall
	lsp add c push 500 $hop1 weight 2 endpoint 198.51.100.1 color 5 preference 7 adjacent
	lsp add sid follow label 20 endpoint 198.51.100.1 color 5
	lsp add leak follow 198.51.100.1 vrf red
	ftn add id 6 from @s dport 7,20 police 1mbit exceed set-dscp 1 color 5 iif in0,local first
	ftn add id 7 to not 10.0.0.1,10.0.0.3 tcp-flags ack length 1-999 fragment no set-dscp ef vrf red iif in0 first
	ftn add id 8 from not @s proto 1,58 icmp-type 8 icmp-code 0 flow-label 1 action drop iif any
	EOF
	for ((i = 10; i < 30; i++)); do
		echo "ftn add id $i to 10.$i.0.0/$((i / 2 + 11)) dport $i-$((i * i)) lsp inner iif in0"
	done
}

metering()
{
	cat <<-EOF
	meter set max-flows 500 inactivity 1000
	meter load five $LER_ROOT/Documentation/examples/five-tuple.rules
	meter start five
	meter interface in0
	meter interface out1 mode tap sample 2
	subscriber add 192.0.2.0/24 name acme
	EOF
}

empty()
{
	:
}

# record TAPE COMMAND...
record()
{
	NLTAPE=$tapes/$1 LD_PRELOAD=$LER_ROOT/build/tools/nltape.so quietly "${@:2}"
}

# The tape FROM-TO replaces the one configuration with the other.
record_tapes()
{
	local from=empty to

	mkdir "$tapes"
	for to in old new old rich old empty rich empty metering empty; do
		record "$from-$to" lerctl apply --replace - < <($to)
		from=$to
	done
	record queries lerctl ftn match iif in0 from "$src" to "$dst" proto udp dport 9
}

# play TAPE...
play()
{
	check nlplay cycle 1 "${@/#/$tapes/}"
}

start_traffic()
{
	spawn pktsend -i h/eth0 -r 0 -d "src=192.0.2.1 dst=198.51.100.9" sport=1-20 \
		"size=1500" "tcp gso=1000 size=3000" "ttl=1" "dport=4-5 size=1500" \
		"tcp dport=4-5 gso=1000 size=3000" "dst=203.0.113.9 sport=20 dport=20 size=1500" \
		-d "src=2001:db8:1::1 dst=2001:db8:2::9" sport=1-20 "size=1500" dport=4-5
	traffic=$!
}

atomic_replacement()
{
	local sender

	play empty-old
	check_gives labels 100/101
	play old-new
	check_gives labels 200/201/202
	play new-old
	spawn pktsend -i h/eth0 -w p/eth0 -w p/eth1 -s -o dev,labels,tc -v -r 0 \
		"src=$src dst=$dst" >"$LER_OUT/seen"
	sender=$!
	check nlplay cycle $((1000 / ${LER_SLOWDOWN:-1} ** 2 + 1)) "$tapes"/{old-new,new-old}
	stop "$sender"
	play old-empty
	note "$(<"$LER_OUT/seen")"
	check_eq "$(awk -F '[ =]' '/^sent/ { print $2 - sum, "lost"; next }
		{ sum += $1; print $3, $4, $5 }' "$LER_OUT/seen")" \
		$'p/eth0 100/101 1/1\np/eth1 200/201/202 2/2/2\n0 lost'
}

# starve DO UNDO
starve()
{
	local result

	result=$(nlplay starve "$tapes/$1" "$tapes/$2") || fail "$1"
	note "$1: $result"
	[[ $result == *refused=[1-9]* ]] || fail "$1: no allocation failed"
}

# starve_both_ways FROM TO
starve_both_ways()
{
	starve "$1-$2" "$2-$1"
	play "$1-$2"
	starve "$2-$1" "$1-$2"
	play "$2-$1"
}

starvation_cases()
{
	local injector

	for injector in /sys/kernel/debug/fail{slab,_page_alloc}; do
		echo 0 >"$injector/verbose"
		echo N >"$injector/ignore-gfp-wait"
	done
	run_case "each allocation fails in turn: all kinds of row" starve_both_ways empty rich
	run_case "each allocation fails in turn: the meter" starve_both_ways empty metering
	play empty-old
	run_case "each allocation fails in turn: replacing rows" starve_both_ways old new
	run_case "each allocation fails in turn: replacing paths" starve_both_ways old rich
	run_case "steering is as it was" check_gives labels 100/101
	play old-empty
}

reload()
{
	wait_for 60 rmmod ler 2>/dev/null
	load_module
}

works()
{
	steer_all push 100 "$hop0"
	wait_for 20 gives labels 100
	check lerctl apply --replace /dev/null
}

random_messages()
{
	local result seed=${LER_SEED:-1} count traffic

	count=${LER_FUZZ_MESSAGES:-$((20000 / ${LER_SLOWDOWN:-1}))}
	start_traffic
	result=$(nlfuzz "$seed" "$count" "$tapes"/*) || fail "seed $seed"
	stop "$traffic"
	note "seed $seed: $result"
	[[ $result =~ accepted=([0-9]+)\ refused=([0-9]+) ]]
	((BASH_REMATCH[1] >= count / 20 && BASH_REMATCH[2] >= count / 20)) ||
		fail "one-sided: $result"
	check cat /proc/net/ler/* >/dev/null
	reload
	works
}

unload_under_traffic()
{
	local traffic moved tape

	start_traffic
	for tape in empty-old empty-rich empty-rich; do
		stats_mark
		play "$tape"
		wait_for 20 eval 'stats_moved; [[ $moved == *sent=* ]]'
		reload
	done
	stop "$traffic"
	check_refused 1 "does not exist" ip link show te0
	check_refused 1 "does not exist" ip link show ler0
	works
}

# Packets that wait for a neighbour or in a queue outlive the module.
unload_with_queued_packets()
{
	configure <<-EOF
	lsp add a push 100 via 10.0.0.7 dev out0
	lsp add b push 101 $hop1
	ftn add id 1 dport 1 lsp a iif in0
	ftn add id 2 lsp b iif in0
	EOF
	check tc qdisc add dev out1 root netem delay 500ms
	check nft 'table inet t { chain c { type filter hook forward priority 0; udp dport 2 queue num 0; }; }'
	check nfqrun -k sh -ec "pktsend -i h/eth0 -d 'src=$src dst=$dst count=5' dport=1 dport=2 dport=3
		awk '\$3 != 5 { exit 1 }' /proc/net/netfilter/nfnetlink_queue
		rmmod ler"
	check nft flush ruleset
	load_module
	check ip -n p address add 10.0.0.7/32 dev eth0
	check ip neighbour flush dev out0
	check tc qdisc del dev out1 root
	works
}

# Makes a configured router, with traffic from h, and deletes it again.
short_life()
{
	local sender

	ip netns add brief
	ip -n brief -batch - <<-EOF
	link add in0 up type veth peer name brief$1 netns h
	link add out0 up type dummy
	link add out1 up type dummy
	address add 192.0.2.254/24 dev in0
	address add fd00::1/64 dev out0 nodad
	EOF
	ip -n h link set "brief$1" up
	in_ns brief busybox sysctl -qw net.ipv4.ip_forward=1
	in_ns brief nlplay cycle 1 "$tapes"/empty-{rich,metering}
	pktsend -i "h/brief$1" -r 0 "src=$src dst=$dst sport=1-20 dport=4-9" &
	sender=$!
	poll 10 in_ns brief grep -q '^sent [1-9]' /proc/net/ler/stats
	local status=$?

	ip netns del brief
	poll 60 eval "! ip -n h link show brief$1 &>/dev/null" || status=1
	stop "$sender"
	return "$status"
}

flap_links()
{
	ip -force -batch - <<-EOF
	link set out1 down
	link set out1 name elsewhere
	link set elsewhere name out1 up
	link set out0 mtu 1400
	neighbour flush dev out0
	link set out0 mtu 1500
	link set te0 up
	route replace 198.51.100.1 via 10.0.0.2
	route replace 198.51.100.1 encap mpls 17 via 10.0.0.2
	route replace 203.0.113.0/24 encap mpls 17/2010 via 10.0.0.2
	link add red up type vrf table 10
	link del red
	route replace 203.0.113.0/24 encap ip id 1 dev ler0
	route replace 198.51.100.1 encap ip id 1 dev ler0
	route add fd00::2 encap ip id 1 dev ler0
	route del fd00::2
	route del 198.51.100.1
	link add absent up type dummy
	link del absent
	EOF
}

new_namespace()
{
	unshare --net nlplay cycle 1 "$tapes"/empty-{rich,metering}
}

read_everything()
{
	cat /proc/net/ler/*
	lerctl flow show
	lerctl prefix-set show s
}

# repeat COMMAND...
repeat()
{
	until [ -e /run/enough ]; do
		"$@" &>/dev/null
	done
}

everything_at_once()
{
	local traffic pid players=() loops=() task

	# While the module is away, each look for its family would start a modprobe.
	echo >/proc/sys/kernel/modprobe
	favour_rcu_callbacks
	start_traffic
	for task in "empty-old old-new new-old old-rich rich-empty" "empty-metering metering-empty" \
		"empty-rich rich-old old-empty"; do
		# shellcheck disable=SC2086
		spawn env -C $tapes nlplay churn $task >>"$LER_OUT/commits"
		players+=($!)
	done
	for task in flap_links new_namespace read_everything; do
		spawn repeat "$task"
		loops+=($!)
	done
	# These are the length of the test, and wait for nothing.
	sleep $((2 + ${LER_SLOWDOWN:-1}))
	reload
	sleep $((2 + ${LER_SLOWDOWN:-1}))
	: >/run/enough
	wait "${loops[@]}"
	for pid in $traffic "${players[@]}" "${loops[@]}"; do
		stop "$pid"
	done
	note "$(<"$LER_OUT/commits")"
	check grep -q 'commits=[1-9]' "$LER_OUT/commits"
	works
}

links_change_during_transaction()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	ftn add id 999999 lsp a iif in0
	meter start
	meter interface out1 mode tap
	EOF
	check_gives labels 100
	starve_transaction || return

	check ip link del out1
	edge_connect_peer 1
	check_gives labels 100
	end_starved_transaction

	wait_for 60 mentions "promiscuity 1 " ip -d link show out1
	check_show ftn 'map(.packets)' '[2]'
	configure </dev/null
}

guest()
{
	hold_netfilter_keys
	check modprobe -a vrf mpls_iptunnel
	edge_create
	run_case "a link is replaced, and packets follow, during a long transaction" \
		links_change_during_transaction
	record_tapes
	both "replacement gives each packet the old result or the new" atomic_replacement
	[ "$LER_KERNEL" != debug ] || starvation_cases
	run_case "deleting a configured namespace under traffic" short_life 1
	run_case "rmmod under traffic" unload_under_traffic
	run_case "rmmod while packets wait" unload_with_queued_packets
	run_case "random netlink messages" random_messages
	run_case "rules, paths, meter, links and namespaces change at once" everything_at_once
}

suite_main
