#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Paths that follow the routing table, filled by hand and by FRR's ldpd.

source "$(dirname "$0")/../edge.sh"
source "$LER_ROOT/selftests/frr.sh"

static_routes()
{
	local far=$unrouted

	steer_all follow "$far"
	check_gives labels -
	check ip route add "$far" encap mpls 100/101 via "$via0"
	wait_for 20 gives dev,labels "p/eth0 100/101"
	check ip route replace "$far" encap mpls 200 via "$via1"
	wait_for 20 gives dev,labels "p/eth1 200"
	check lerctl lsp set a follow "$far" push 300/301
	check_gives labels,s "200/300/301 0/0/1"
	check_show lsp '.[0].nexthops | map([.push, .via, .dev])' "[[[200,300,301],\"$via1\",\"out1\"]]"
	# The penultimate hop has no label to push.
	check ip route replace "$far" via "$via0"
	wait_for 20 gives dev,labels "p/eth0 300/301"
	check ip route del "$far"
	wait_for 20 gives labels -
}

ways()
{
	[ "$(send -s -o dev,labels sport=1-100 | cut -d' ' -f3-)" = "$1" ]
}

longest_match()
{
	local wide=203.0.113.0/24

	[ "$v" = 4 ] || wide=2001:db8:3::/64
	steer_all follow "$unrouted"
	check ip route add "$wide" nexthop encap mpls 100 via "$via0" nexthop encap mpls 101 via "$via1"
	wait_for 20 ways $'p/eth0 100\np/eth1 101'
	check ip route add "$unrouted" encap mpls 102 via "$via1"
	wait_for 20 ways "p/eth1 102"
	check ip route add blackhole "$unrouted" table 7
	check ip "-$v" rule add to "$unrouted" table 7
	wait_for 20 ways "p/eth0 -"
	check ip "-$v" rule del to "$unrouted" table 7
	wait_for 20 ways "p/eth1 102"
	check ip route del "$unrouted"
	check ip route del "$wide"
}

# Routing daemons use these, and change them without touching the route.
nexthop_objects()
{
	steer_all follow "$unrouted"
	ip_batch r <<-EOF
	nexthop add id 1 encap mpls 100 via $via0 dev out0
	nexthop add id 2 encap mpls 101 via $via1 dev out1
	nexthop add id 3 group 1
	route add $unrouted nhid 3
	EOF
	wait_for 20 ways "p/eth0 100"
	check ip nexthop replace id 1 encap mpls 102 via "$via0" dev out0
	wait_for 20 ways "p/eth0 102"
	check ip nexthop replace id 3 group 1/2
	wait_for 20 ways $'p/eth0 102\np/eth1 101'
	check ip nexthop flush >/dev/null
	wait_for 20 ways "p/eth0 -"
}

# shares WANT: how 2,000 flows divide among labels, in tenths.
shares()
{
	prints "$1" eval 'send -s -o labels sport=1-2000 | awk "{ print \$3, int((\$1 + 100) / 200) }"'
}

weights()
{
	steer_all nexthop push 100 via "$via0" dev out0 weight 4 nexthop push 101 via "$via1" dev out1
	wait_for 20 shares $'100 8\n101 2'
	check_contains "$(lerctl save)" "dev out0 weight 4 nexthop"

	steer_all follow "$unrouted"
	check ip route add "$unrouted" nexthop encap mpls 100 via "$via0" weight 1 \
		nexthop encap mpls 101 via "$via1" weight 9
	wait_for 20 shares $'100 1\n101 9'
	check_show lsp '.[0] | [.packets == (.nexthops | map(.packets) | add),
		(.nexthops | sort_by(.packets) | map(.weight))]' '[true,[1,9]]'
	check ip route del "$unrouted"
	ip_batch r <<-EOF
	nexthop add id 1 encap mpls 100 via $via0 dev out0
	nexthop add id 2 encap mpls 101 via $via1 dev out1
	nexthop add id 3 group 1,7/2,3
	route add $unrouted nhid 3
	EOF
	wait_for 20 shares $'100 7\n101 3'
	check ip nexthop flush >/dev/null
}

route_in_vrf()
{
	steer_all follow "$unrouted" vrf red
	check ip route add "$unrouted" encap mpls 100 via "$via0"
	check ip link add red up type vrf table 10
	check_gives labels -
	check ip route add "$unrouted" table 10 encap mpls 101 via "$via1" dev out1
	wait_for 20 gives dev,labels "p/eth1 101"
	check ip link del red
	wait_for 20 gives labels -
	check ip route del "$unrouted" table 10
	check ip route del "$unrouted"
}

binding_sid()
{
	set_sysctl mpls/platform_labels=2000
	steer_all follow label 1111 push 77
	check_gives labels -
	check ip -M route add 1111 as 100/101 via inet 10.0.0.2
	wait_for 20 gives dev,labels "p/eth0 100/101/77"
	check ip -M route replace 1111 nexthop as 102 via inet 10.0.0.2 nexthop as 103 via inet6 fd00:1::2
	wait_for 20 ways $'p/eth0 102/77\np/eth1 103/77'
	check ip -M route del 1111
	wait_for 20 gives labels -
	check_contains "$(doctor_says path 2>&1)" "ip -M route get 1111"
}

# More changes at once than the module keeps apart, and some that are nobody's.
many_routes()
{
	local i base=${unrouted%9}

	configure < <(for i in {10..59}; do
		echo "lsp add f$i follow $base$i"
	done)
	ip_batch r < <(for i in {10..99}; do
		echo "route add $base$i encap mpls 1$i via $via0"
	done)
	wait_for 20 all_follow 1
	ip_batch r < <(for i in {10..99}; do
		echo "route replace $base$i encap mpls 2$i via $via1"
	done)
	wait_for 20 all_follow 2
	check ip "-$v" route flush root "${base}0/$((v == 4 ? 24 : 64))"
	wait_for 20 eval '[[ $(lerctl lsp show) != *"oper up"* ]]'
}

# all_follow DIGIT: path fN pushes label DIGIT N.
all_follow()
{
	lerctl -j lsp show |
		json -e "all(\"\(.nexthops[0].push[0])\" == \"$1\(.name[1:])\")" >/dev/null
}

# ldp_router NS ROUTER-ID IPV6-ADDRESS INTERFACE...
ldp_router()
{
	wait_for 60 test -S "/run/frr/$1/zserv.api"
	cat >"/run/frr/$1/ldpd.conf" <<-EOF
	mpls ldp
	 router-id $2
	 discovery hello interval 1
	 address-family ipv4
	  discovery transport-address $2
	$(printf '  interface %s\n' "${@:4}")
	 exit-address-family
	 address-family ipv6
	  discovery transport-address $3
	$(printf '  interface %s\n' "${@:4}")
	 exit-address-family
	EOF
	frr "$1" ldpd -f "/run/frr/$1/ldpd.conf"
}

# p is a transit router now: it advertises labels for what it routes to "far".
# r has a host route by out0, and a wider one, with another label, by out1.
start_ldp()
{
	ns_add far
	veth p eth2 far eth0
	check in_ns p busybox sysctl -qw net.mpls.platform_labels=100000 \
		net.mpls.conf.eth{0,1}.input=1 net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1
	set_sysctl mpls/platform_labels=100000
	ip_batch p <<-EOF
	address add 10.0.2.1/24 dev eth2
	address add fd00:2::1/64 dev eth2
	route add 203.0.113.9 via 10.0.2.2
	route add 203.0.113.0/24 via 10.0.2.2
	route add 2001:db8:3::9 via fd00:2::2
	route add 2001:db8:3::/64 via fd00:2::2
	EOF
	frr p zebra
	frr r zebra
	ldp_router p 198.51.100.1 2001:db8:2::1 eth0 eth1 eth2
	peer_ldpd=$!
	ldp_router r 192.0.2.254 2001:db8:1::fe out0 out1
	frr_static r <<-EOF
	ip route 203.0.113.9/32 10.0.0.2
	ip route 203.0.113.0/24 10.0.1.2
	ipv6 route 2001:db8:3::9/128 fd00::2
	ipv6 route 2001:db8:3::/64 fd00:1::2
	EOF
}

# ldp_path DEVICE IPV4-PREFIX IPV6-PREFIX: with the label that p says it has given.
ldp_path()
{
	local prefix=$2 label

	[ "$v" = 4 ] || prefix=$3
	if ! wait_for 60 mentions "encap mpls" ip "-$v" route show "$prefix"; then
		note "$(ip "-$v" route; tail /run/frr/*/*.log)"
		return
	fi
	: "${bindings:=$(vtysh -N p -d ldpd -c "show mpls ldp binding json")}"
	label=$(json "[.bindings[] | select(.prefix == \"$prefix\")][0].localLabel" <<<"$bindings")
	wait_for 20 gives dev,labels "$1 $label/77" "dport=$v"
}

# The route stays, and only loses its label.
ldp_fails()
{
	check lerctl lsp add spare push 990 via 10.0.1.2 dev out1
	check lerctl lsp set v4 require-label backup spare
	check_contains "$(send -o labels dport=4)" /77
	stop "$peer_ldpd"
	wait_for 60 gives labels 990 dport=4
	check_contains "$(ip route show 203.0.113.0/24)" "via 10.0.1.2"
	check_show lsp 'map(.reason | values)' '["route-has-no-label"]'
}

# pathd installs a segment routing policy as an MPLS route for its binding SID.
sr_policy()
{
	steer_all follow label 1111
	frr r pathd
	wait_for 60 test -S /run/frr/r/pathd.vty
	frr_configure r <<-EOF
	mpls lsp 16001 10.0.1.2 16001
	segment-routing
	traffic-eng
	segment-list fast
	index 10 mpls label 16001
	index 20 mpls label 16002
	exit
	policy color 5 endpoint 198.51.100.77
	binding-sid 1111
	candidate-path preference 100 name best explicit segment-list fast
	EOF
	wait_for 60 gives dev,labels "p/eth1 16001/16002"
}

ldp_cases()
{
	local bindings='' peer_ldpd

	configure <<-EOF
	lsp add v4 follow 203.0.113.9 push 77
	lsp add v6 follow 2001:db8:3::9 push 77
	ftn add id 4 dport 4 lsp v4 iif in0
	ftn add id 6 dport 6 lsp v6 iif in0
	EOF
	start_ldp
	both "a path takes the label that LDP signals" ldp_path p/eth0 203.0.113.9/32 2001:db8:3::9/128
	check ip link set out0 down
	both "it follows a reroute" ldp_path p/eth1 203.0.113.0/24 2001:db8:3::/64
	run_case "with require-label, it is down once LDP has failed" ldp_fails
	run_case "a path follows the binding SID of pathd's policy" sr_policy
}

# Leaves out what the routers say to each other.
send()
{
	pktsend -i h/eth0 -w p/eth0 -w p/eth1 -m "dst=$dst" -d "src=$src dst=$dst" "$@"
}

guest()
{
	check modprobe -a mpls_router mpls_iptunnel
	edge_create
	both "a path follows a route as it changes" static_routes
	both "the longest match, with all its next hops" longest_match
	both "next hop objects" nexthop_objects
	both "weights, of a path's own and of a route" weights
	both "a route in a VRF" route_in_vrf
	run_case "the MPLS route of a binding SID" binding_sid
	both "fifty paths follow a burst of changes" many_routes
	ldp_cases
}

suite_main
