# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# Makes p of edge.sh the far end of every encapsulation, with stock Linux alone.
# It takes these from r's address on out0, at 10.0.0.2 and at fd00::2, and after
# edge_pop_at_peer it pops the labels 100 to 102:
#
#	gre, mpls-gre	key 7
#	vxlan, nvgre	vni 5000 mac $MAC
#	vxlan-gpe	any vni
#	ipip, mpls-udp
#	l2tpv3		session 10 (IPv4) or 20 (IPv6) cookie 01020304 mac $MAC
#
# A kernel without VXLAN, FOU or L2TP gets only the rest, and $far_end_whole is
# then empty.

MAC=02:00:00:00:00:99

far_end_create()
{
	local gre=gre gretap=gretap any="ipip mode any" ends fou='' l2tp=10

	check modprobe -a ip_gre ip6_gre ipip sit ip6_tunnel
	far_end_whole=1
	modprobe -qa fou fou6 l2tp_eth l2tp_ip l2tp_ip6 vxlan || far_end_whole=''
	for v in 4 6; do
		family "$v"
		ends="local $via0 remote $outside"
		[ "$v" = 4 ] || gre=ip6gre gretap=ip6gretap any="ip6tnl mode any" fou=-6 l2tp=20
		ip_batch p <<-EOF
		link add gre-$v up type $gre $ends key 7
		link add nvgre-$v up address $MAC type $gretap $ends key $((5000 << 8))
		link add ipip-$v up type $any $ends
		EOF
		[ -z "$far_end_whole" ] || ip_batch p <<-EOF
		link add vxlan-$v up address $MAC type vxlan id 5000 $ends dstport 4789
		fou add port 6635 ipproto 137 local $via0 $fou
		l2tp add tunnel tunnel_id $l2tp peer_tunnel_id 1 encap ip $ends
		l2tp add session name l2tp-$v tunnel_id $l2tp session_id $l2tp peer_session_id 1 peer_cookie 01020304 l2spec_type none
		link set l2tp-$v up address $MAC
		EOF
	done
	check ip -n p link add sit-4 up type sit local 10.0.0.2 remote 10.0.0.1
	[ -z "$far_end_whole" ] || check ip -n p link add gpe up type vxlan external gpe dstport 4790
	check in_ns p busybox sysctl -qw net.mpls.conf.{gre,ipip,sit}-4.input=1 net.mpls.conf.{gre,ipip}-6.input=1
	family 4
}

# check_fields "NAME=PATTERN ...": against the array "seen".
check_fields()
{
	local pair pairs

	read -ra pairs <<<"$2"
	for pair in "${pairs[@]}"; do
		# shellcheck disable=SC2053
		[[ ${seen[${pair%%=*}]} == ${pair#*=} ]] ||
			fail "$1: ${pair%%=*} is '${seen[${pair%%=*}]}', expected '${pair#*=}'"
	done
}
