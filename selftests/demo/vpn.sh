# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0
#
# The L3VPN of Documentation/vpn.rst, on top of ../lib.sh. FRR runs LDP through p, and
# VPNv4 between the edges. te switches the static labels 500 and 600.
#
#	red1  --+     +-- core0 --- p ---+-- pe2 --- red2, blue2   198.51.100.0/24
#	        +-pe1-+                  |
#	blue1 --+     +-- core1 --- te --+-- pe3 --- red3, blue3   203.0.113.0/24
#
# The sites are six devices in one namespace. pe2 and pe3 give the same two service
# labels opposite meanings, and hand a site whatever arrives for its VRF. So any
# mix-up shows at a wrong customer.

source "$LER_ROOT/selftests/frr.sh"

# vpn_link NS DEV PEER_NS PEER_DEV N: with the network 10.0.N.0/24.
vpn_link()
{
	check ip -n "$1" -batch - <<-EOF
		link add $2 up type veth peer name $4 netns $3
		address add 10.0.$5.1/24 dev $2
	EOF
	check ip -n "$3" -batch - <<-EOF
		link set $4 up
		address add 10.0.$5.2/24 dev $4
	EOF
}

# vpn_sites N NETWORK: the VRFs of peN, and their sites.
vpn_sites()
{
	local vrf table=10

	for vrf in red blue; do
		check ip -n "pe$1" -batch - <<-EOF
			link add $vrf up type vrf table $table
			link add to-$vrf up master $vrf type veth peer name $vrf$1 netns sites
			address add $2.1/24 dev to-$vrf
			neighbour add $2.9 lladdr 02:00:00:00:00:09 dev to-$vrf
		EOF
		check ip -n sites link set "$vrf$1" up address 02:00:00:00:00:09
		[ "$1" = 1 ] || check ip -n "pe$1" route add default via "$2.9" vrf $vrf
		table=20
	done
}

vpn_network()
{
	local ns n

	check modprobe -a vrf mpls_router mpls_iptunnel
	ns_add sites pe1 pe2 pe3 p te
	vpn_link pe1 core0 p pe1 10
	vpn_link pe1 core1 te pe1 11
	vpn_sites 1 192.0.2
	vpn_sites 2 198.51.100
	vpn_sites 3 203.0.113
	for n in 2 3; do
		vpn_link p pe$n pe$n core0 ${n}0
		vpn_link te pe$n pe$n core1 ${n}1
		check ip -n pe$n route add 10.0.0.0/8 via 10.0.${n}0.1
		check ip -n p route add 10.255.0.$n via 10.0.${n}0.2
	done
	check ip -n p route add 10.255.0.1 via 10.0.10.1
	for ns in pe1:1 pe2:2 pe3:3 p:9 te:8; do
		check in_ns "${ns%:*}" busybox sh -ec "ip address add 10.255.0.${ns#*:}/32 dev lo"'
			cd /proc/sys/net
			echo 1 >ipv4/ip_forward
			echo 100000 >mpls/platform_labels
			for input in mpls/conf/[cp]*/input; do echo 1 >$input; done'
	done
	check ip -n te -M -batch - <<-EOF
		route add 500 via inet 10.0.21.2
		route add 600 via inet 10.0.31.2
	EOF
}

# vpn_ldp NS N INTERFACE...
vpn_ldp()
{
	wait_for 60 test -S "/run/frr/$1/zserv.api"
	cat >"/run/frr/$1/ldpd.conf" <<-EOF
		mpls ldp
		 router-id 10.255.0.$2
		 address-family ipv4
		  discovery transport-address 10.255.0.$2
		$(printf '  interface %s\n' "${@:3}")
	EOF
	frr "$1" ldpd -f "/run/frr/$1/ldpd.conf"
}

# vpn_bgp N RED_LABEL BLUE_LABEL PEER...
vpn_bgp()
{
	local vrf label target=1

	{
		echo "router bgp 65000"
		echo " bgp router-id 10.255.0.$1"
		echo " no bgp default ipv4-unicast"
		# FRR 8 would take an update in which only the label differs for one.
		echo " no bgp suppress-duplicates"
		printf ' neighbor 10.255.0.%s remote-as 65000\n' "${@:4}"
		printf ' neighbor 10.255.0.%s update-source lo\n' "${@:4}"
		echo " address-family ipv4 vpn"
		printf '  neighbor 10.255.0.%s activate\n' "${@:4}"
		for vrf in red blue; do
			[ $vrf = red ] && label=$2 || label=$3
			cat <<-EOF
				router bgp 65000 vrf $vrf
				 bgp router-id 10.255.0.$1
				 address-family ipv4 unicast
				  redistribute connected
				  label vpn export $label
				  rd vpn export 10.255.0.$1:$target
				  rt vpn both 65000:$target
				  export vpn
				  import vpn
			EOF
			target=2
		done
	} >"/run/frr/pe$1/bgpd.conf"
	frr "pe$1" bgpd -f "/run/frr/pe$1/bgpd.conf"
}

vpn_has_routes()
{
	prints 4 eval 'ip -n pe1 route show table all | grep -cE "encap mpls +[0-9]+/20"'
}

# Sets $vpn_transit_ldpd to the process of p's ldpd.
vpn_up()
{
	local ns

	vpn_network
	for ns in pe1 pe2 pe3 p; do
		frr $ns zebra
	done
	wait_for 60 test -S /run/frr/pe1/zserv.api
	frr_static pe1 < <(printf 'ip route 10.255.0.%s/32 10.0.10.2\n' 2 3 9)
	vpn_ldp pe1 1 core0
	vpn_ldp pe2 2 core0
	vpn_ldp pe3 3 core0
	vpn_ldp p 9 pe1 pe2 pe3
	# shellcheck disable=SC2034
	vpn_transit_ldpd=$!
	vpn_bgp 2 2010 2020 1
	vpn_bgp 3 2020 2010 1
	vpn_bgp 1 2001 2002 2 3
	wait_for 90 vpn_has_routes || note "$(ip -n pe1 route show table all; tail /run/frr/*/*.log)"
	vpn_has_routes
}

# vpn_send SITE PACKET...: prints where each is seen, in the core and at the sites.
vpn_send()
{
	pktsend -i "sites/$1" -w{p,te}/pe1 -w"sites/"{red,blue}{2,3} -m dport=9 -o dev,labels \
		-d src=192.0.2.9 "${@:2}"
}

# vpn_takes SITE PACKET PATTERN: whether that is its way.
vpn_takes()
{
	mentions "$3" eval "vpn_send $1 '$2' | tr '\n' ' '"
}
