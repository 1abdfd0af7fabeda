#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A steered packet is a forwarded packet: netfilter, the forwarding switch,
# rp_filter and IPsec all apply. The path leaves by out1 and the route by out0.

source "$(dirname "$0")/../edge.sh"

# firewall <CHAINS: the whole rule set.
firewall()
{
	check nft -f - <<<"flush ruleset; table inet t {
		$(</dev/stdin)
	}"
}

steer_net()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	ftn add id 1 to $net lsp a iif in0
	EOF
}

chains()
{
	steer_net
	firewall <<-EOF
	chain forward {
		type filter hook forward priority 0
		iifname in0 oifname out1 udp dport 1 drop
		udp dport 3 reject with icmpx admin-prohibited
		udp dport 4 $nft_ip dscp set 46
	}
	chain postrouting {
		type filter hook postrouting priority 0
		oifname out1 udp dport 2 drop
	}
	EOF
	expect labels,dport,dscp,q.dport -m dev!=h/eth0 <<-EOF
	dport=1 =>
	dport=2 =>
	dport=4 => 100 4 46 -
	dport=5 => 100 5 0 -
	EOF
	check_stats steered=4 sent=2 drop_firewall=2
	check_gives dev,type,q.dport "h/eth0 $((v == 4 ? 3 : 1)) 3" dport=3
	check_stats steered=1 drop_firewall=1
}

each_chain_once()
{
	local hook

	steer_net
	firewall < <(for hook in prerouting input forward output postrouting; do
		echo "chain $hook { type filter hook $hook priority 0; udp dport 9 counter; }"
	done)
	check_gives labels 100
	check_json "$(nft -j list ruleset)" '[.. | .counter? | objects | .packets]' '[1,0,1,0,1]'
}

forwarding_off()
{
	local switch=ipv6/conf/all/forwarding

	[ "$v" = 6 ] || switch=ipv4/conf/in0/forwarding
	steer_net
	check_gives labels 100
	set_sysctl "$switch=0"
	check_gives labels ""
	check_stats steered=1 sent=1 drop_forwarding_off=1
	check_contains "$(doctor_says forwarding)" sysctl
	set_sysctl "$switch=1"
	check_gives labels 100
}

# The route back to 10.0.1.9 leaves by another interface, and 203.0.113.1 has none.
rp_filter()
{
	steer_net
	set_sysctl ipv4/conf/in0/rp_filter=1
	expect labels,src <<-EOF
	src=$src => 100 $src
	src=10.0.1.9 =>
	src=$stranger =>
	EOF
	check_stats steered=1 sent=1 drop_rp_filter=2
	set_sysctl ipv4/conf/in0/rp_filter=2
	expect labels,src <<-EOF
	src=10.0.1.9 => 100 10.0.1.9
	src=$stranger =>
	EOF
	set_sysctl ipv4/conf/in0/rp_filter=0
	check_gives labels 100 "src=$stranger"
}

# IPv6 has no rp_filter but this.
fib_filter()
{
	steer_net
	firewall <<-EOF
	chain prerouting {
		type filter hook prerouting priority 0
		udp dport 9 fib saddr . iif oif missing drop
	}
	EOF
	expect labels <<-EOF
	src=$src => 100
	src=$stranger =>
	EOF
}

martians()
{
	steer_net
	if [ "$v" = 4 ]; then
		check_eq "$(send src={127.0.0.1,224.0.0.1,255.255.255.255,192.0.2.254})" ""
		check_stats drop_martian=4
	else
		check_eq "$(send src={::1,ff02::1,::})" ""
	fi
}

conntrack_established()
{
	local bare="tcp size=$((header + 20))"

	steer_net
	firewall <<-EOF
	chain forward {
		type filter hook forward priority 0; policy drop
		iifname in0 ct state new accept
		ct state established accept
	}
	EOF
	check_contains "$(bulk -n 50000 h p "$server")" octets=50000
	check_contains "$(bulk -u -n 5000 h p "$server")" octets=5000

	# TCP becomes assured as it enters that state. h would answer with a reset.
	firewall <<-EOF
	chain forward {
		type filter hook forward priority 0
		tcp dport 7 drop
		tcp sport 7 ct status assured counter
	}
	EOF
	check_gives labels 100 "$bare flags=S sport=7 seq=1"
	from=p/eth0 check_gives labels "" "$bare flags=SA src=$dst dst=$src sport=9 dport=7 seq=50 ack=2"
	check_gives labels 100 "$bare flags=A sport=7 seq=2 ack=51"
	check_json "$(nft -j list ruleset)" '[.. | .counter? | objects | .packets]' '[1]'
}

# Connection tracking reassembles, so even later fragments meet a rule with ports.
conntrack_fragments()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	ftn add id 1 dport 9 lsp a iif in0
	EOF
	firewall <<<"chain forward { type filter hook forward priority 0; ct state new accept; }"
	check_eq "$(send -o labels,offset "size=$((header + 2500)) frag=1000 order=2,0,1")" \
		$'100 0\n100 1000\n100 2000'
	check_rules "1:3:$((2500 + 3 * (v == 4 ? 20 : 48)))"
}

snat()
{
	configure <<-EOF
	lsp add a push 100 $hop1
	ftn add id 1 from $src lsp a iif in0
	EOF
	firewall <<<"chain postrouting { type nat hook postrouting priority 100; oifname out1 $1; }"
	check_gives labels,src,sum "100 ${via1%2}1 ok" "dport=$((RANDOM + 1))"
	check_eq "$(bulk -n 50000 h p "$server")" "octets=50000 peer=${via1%2}1"
	check_eq "$(bulk -u -n 5000 h p "$server")" "octets=5000 peer=${via1%2}1"
}

fixed_snat()
{
	snat "snat $nft_ip to ${via1%2}1"
}

# The original destination is the router's own address.
dnat()
{
	steer_net
	firewall <<-EOF
	chain prerouting {
		type nat hook prerouting priority -100
		$nft_ip daddr $gateway meta l4proto { tcp, udp } dnat $nft_ip to $server
		$nft_ip daddr $dst redirect
	}
	EOF
	check_eq "$(send -m labels=100 -o dst,sum "dst=$gateway")" "$server ok"
	check_eq "$(bulk -n 50000 -L "$server" h p "$gateway")" "octets=50000 peer=$src"
	check_eq "$(bulk -u -n 5000 -L "$server" h p "$gateway")" "octets=5000 peer=$src"
	stats_mark
	check_contains "$(bulk -n 1000 -L "$gateway" h r "$dst")" octets=1000
	check_stats
}

# Either every packet of the flow keeps its label, or doctor speaks up.
flowtable()
{
	local plain

	steer_net
	check_eq "$(doctor_says flowtable)" ""
	firewall <<-EOF
	flowtable fast { hook ingress priority 0; devices = { in0, out0, out1 }; }
	chain forward {
		type filter hook forward priority 0
		meta l4proto { tcp, udp } flow add @fast
	}
	EOF
	plain=$(pktsniff -w p/eth0 -w p/eth1 -s -o dev -m labels=- -m "src=$src" -- \
		bulk -n 100000 h p "$server" 2>"$LER_OUT/bulk")
	check_contains "$(<"$LER_OUT/bulk")" octets=100000
	[ -z "$plain" ] || note "unlabelled: $plain"
	[ -z "$plain" ] || check_contains "$(doctor_says flowtable)" fast
	check nft flush ruleset
}

# The packet stops in userspace at each hook, and has to resume on its path.
queues()
{
	local hook

	steer_net
	firewall < <(for hook in prerouting forward postrouting; do
		echo "chain $hook { type filter hook $hook priority 0; udp dport 9 counter queue num 0; }"
	done)
	check_eq "$(nfqrun pktsend -i h/eth0 -w p/eth1 -c 2 -o labels,ttl "src=$src dst=$dst count=2")" \
		$'100 63\n100 63'
	check_json "$(nft -j list ruleset)" '[.. | .counter? | objects | .packets]' '[2,2,2]'
	check_stats steered=2 sent=2
}

ipsec()
{
	local keys=(enc 'cbc(aes)' 0x000102030405060708090a0b0c0d0e0f)
	local ends=(src "$outside" dst "$via0" proto esp)

	steer_net
	check ip xfrm state add "${ends[@]}" spi 1 mode tunnel "${keys[@]}"
	check ip xfrm policy add dst "$dst" proto udp dport 1 dir out tmpl "${ends[@]}" mode tunnel
	check ip xfrm policy add dst "$dst" proto udp dport 2 dir fwd action block
	check ip xfrm policy add dst "$dst" proto udp dport 3 dir fwd tmpl "${ends[@]}" mode tunnel
	expect labels,proto <<-EOF
	dport=1 => - 50
	dport=2 =>
	dport=3 =>
	dport=4 => 100 17
	EOF
	check_stats steered=1 sent=1 ip_ipsec=1 drop_ipsec=2
	check ip xfrm policy flush
	check ip xfrm state flush
}

# The translated source meets a policy only once the packet has the path's route.
ipsec_after_nat()
{
	local translated=${via1%2}1

	steer_net
	firewall <<<"chain postrouting { type nat hook postrouting priority 100; masquerade; }"
	check ip xfrm state add src "$translated" dst "$dst" proto esp spi 1 mode transport \
		enc 'cbc(aes)' 0x000102030405060708090a0b0c0d0e0f
	check ip xfrm policy add src "$translated" dst "$dst" dir out tmpl proto esp mode transport
	check_gives labels,src,proto "100 $translated 50" "dport=$((RANDOM + 1))"
	check ip xfrm policy flush
	check ip xfrm state flush
	check nft flush ruleset
}

guest()
{
	edge_create
	edge_pop_at_peer
	both "the forwarding switch" forwarding_off
	run_case "strict and loose rp_filter" rp_filter
	both "impossible sources" martians
	both "IPsec policies come first" ipsec
	both "forward and postrouting chains see the path's device" chains
	both "each chain is met once" each_chain_once
	both "packets resume from netfilter queues" queues
	both "a reverse path filter in nftables" fib_filter
	both "conntrack reaches ESTABLISHED" conntrack_established
	both "reassembled datagrams leave and count as fragments" conntrack_fragments
	both "SNAT, after the rules" fixed_snat
	both "masquerading, after the rules" snat masquerade
	both "masquerading into transport-mode IPsec" ipsec_after_nat
	both "DNAT, before the rules" dnat
	both "a flowtable takes no flow off its path in silence" flowtable
}

suite_main
