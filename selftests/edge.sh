# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# The network of the steering and forwarding suites, which source this file
# instead of lib.sh. The suite itself runs in r, the router under test.
#
#	h			r				p
#	eth0 --------------- in0  out0 ---------------------- eth0
#	  192.0.2.0/24		|   10.0.0.0/24  fd00::/64
#	  2001:db8:1::/64	  out1 ---------------------- eth1
#				    10.0.1.0/24  fd00:1::/64
#
# r routes 198.51.100.0/24 and 2001:db8:2::/64 to p through out0. There .1 and
# ::1 answer, and the rest is discarded in silence. With LER_FASTPATH, in0 has the
# fast path whatever else is configured.

# Not the first namespace, where a stray init_net would go unnoticed.
if [ "${LER_STAGE:-}" = guest ] && [ -z "${EDGE_UNSHARED:-}" ]; then
	EDGE_UNSHARED=1 exec unshare --net "$0"
fi

source "${BASH_SOURCE[0]%/*}/lib.sh"

hop0="via 10.0.0.2 dev out0"
hop1="via 10.0.1.2 dev out1"
declare -A stats_before

# family {4|6}: set the variables that let one case serve both.
family()
{
	v=$1
	if [ "$v" = 4 ]; then
		src=192.0.2.1 gateway=192.0.2.254 stranger=203.0.113.1
		net=198.51.100.0/24 dst=198.51.100.9 server=198.51.100.1
		unrouted=203.0.113.9 via0=10.0.0.2 via1=10.0.1.2 outside=10.0.0.1
		header=20 icmp=icmp nft_ip=ip
	else
		src=2001:db8:1::1 gateway=2001:db8:1::fe stranger=2001:db8:3::1
		net=2001:db8:2::/64 dst=2001:db8:2::9 server=2001:db8:2::1
		unrouted=2001:db8:3::9 via0=fd00::2 via1=fd00:1::2 outside=fd00::1
		header=40 icmp=ipv6-icmp nft_ip=ip6
	fi
	small=$((header + 16)) # a UDP packet of the default size
}

# both NAME COMMAND...: a case for each family.
both()
{
	family 4
	run_case "$1, IPv4" "${@:2}"
	family 6
	run_case "$1, IPv6" "${@:2}"
	family 4
}

# set_sysctl PATH=VALUE...: in r, below /proc/sys/net.
set_sysctl()
{
	local setting

	for setting; do
		echo "${setting#*=}" >"/proc/sys/net/${setting%%=*}" || fail "$setting"
	done
}

# ip_batch NS <COMMANDS
ip_batch()
{
	check in_ns "$1" ip -batch -
}

reaches()
{
	in_ns "$1" busybox ping -qc1 -W1 "$2" >/dev/null 2>&1
}

edge_connect_host()
{
	ip_batch r <<-EOF
	link add in0 up type veth peer name eth0 netns h
	address add 192.0.2.254/24 dev in0
	address add 2001:db8:1::fe/64 dev in0
	EOF
	ip_batch h <<-EOF
	link set eth0 up
	address add 192.0.2.1/24 dev eth0
	address add 2001:db8:1::1/64 dev eth0
	route add default via 192.0.2.254
	route add default via 2001:db8:1::fe
	EOF
	wait_for 20 reaches h 2001:db8:1::fe
}

# edge_connect_peer {0|1}
edge_connect_peer()
{
	ip_batch r <<-EOF
	link add out$1 up type veth peer name eth$1 netns p
	address add 10.0.$1.1/24 dev out$1
	address add fd00:$1::1/64 dev out$1
	route add 198.51.100.0/24 via 10.0.$1.2 metric 1$1
	route add 2001:db8:2::/64 via fd00:$1::2 metric 1$1
	EOF
	ip_batch p <<-EOF
	link set eth$1 up
	address add 10.0.$1.2/24 dev eth$1
	address add fd00:$1::2/64 dev eth$1
	route add 192.0.2.0/24 via 10.0.$1.1 metric 1$1
	route add 2001:db8:1::/64 via fd00:$1::1 metric 1$1
	EOF
	# Only then does a veth take frames from XDP.
	[ -z "${LER_FASTPATH:-}" ] || check in_ns p ethtool -K "eth$1" gro on
	wait_for 20 reaches p "fd00:$1::1"
}

edge_create()
{
	[ -z "${LER_FASTPATH:-}" ] || need_fastpath || return
	family 4
	check ip netns attach r $$
	ns_add h p
	set_sysctl ipv6/conf/{all,default}/accept_dad=0 ipv4/ip_forward=1 \
		ipv6/conf/all/forwarding=1 ipv4/icmp_ratemask=0 ipv6/icmp/ratelimit=0
	check ip link set lo up
	check in_ns h busybox sysctl -qw net.ipv6.conf.default.router_solicitations=0
	check in_ns p busybox sysctl -qw net.ipv6.conf.default.router_solicitations=0 \
		net.ipv6.conf.all.keep_addr_on_down=1
	ip_batch p <<-EOF
	address add 198.51.100.1/32 dev lo
	address add 2001:db8:2::1/128 dev lo
	route add blackhole 0.0.0.0/0
	route add blackhole ::/0
	EOF
	edge_connect_host
	edge_connect_peer 0
	edge_connect_peer 1
}

# Makes p a stock egress router that pops the labels 100 to 102.
edge_pop_at_peer()
{
	check modprobe mpls_router
	check in_ns p busybox sysctl -qw net.mpls.platform_labels=1000 \
		net.mpls.conf.{lo,eth0,eth1}.input=1
	check in_ns p ip -M -batch - <<<"$(printf 'route add %s dev lo\n' 100 101 102)"
}

# configure <COMMANDS: these alone, and with all counters at zero.
configure()
{
	check lerctl apply --replace - <<<"${LER_FASTPATH:+fastpath add in0}"
	quietly lerctl apply -
	stats_mark
}

# steer_all WORD...: everything from in0 goes into the path "a", of these words.
steer_all()
{
	configure <<-EOF
	lsp add a $*
	ftn add id 1 lsp a iif in0
	EOF
}

# send [OPTION...] PACKET...: from h. Prints what p receives, and then what h does.
send()
{
	pktsend -i "${from:-h/eth0}" -w p/eth0 -w p/eth1 -w h/eth0 \
		-d "src=$src dst=$dst" "$@" || fail "pktsend $*" >&2
}

# expect FIELDS [OPTION...] <TABLE
#
# Each line is "PACKET => FRAME[; FRAME]...", with the values of the fields of
# each frame that the packet causes, which may be none.
expect()
{
	local line packets=() want='' got

	while read -r line; do
		packets+=("${line%%=>*}")
		line=${line#*=>}
		line=${line# }
		want+=${line:+${line//; /$'\n'}$'\n'}
	done
	got=$(send -o "$@" "${packets[@]}")
	[ "$got" = "${want%$'\n'}" ] ||
		fail "$1 differ:"$'\n'"$(diff -U99 --label expected --label seen \
			<(echo -n "$want") - <<<"$got")"
}

# gives FIELDS FRAME [PACKET]: whether one packet causes just that frame.
gives()
{
	prints "$2" send -o "$1" "${3:-udp}"
}

# check_gives FIELDS FRAME [PACKET]
check_gives()
{
	check_eq "$(send -o "$1" "${3:-udp}")" "$2" "$1"
}

# "read" seeks after each line, so it would lose its place in the file itself.
stats_mark()
{
	local name value

	while read -r name value; do
		stats_before[$name]=$value
	done <<<"$(</proc/net/ler/stats)"
}

# Sets $moved to "NAME=INCREASE ..." for the counters that moved since the mark,
# but for ip_local, which neighbour discovery moves at any time.
stats_moved()
{
	local name value

	moved=''
	while read -r name value; do
		value=$((value - stats_before[$name]))
		[[ $value == 0 || $name == ip_local ]] || moved+="${moved:+ }$name=$value"
	done <<<"$(</proc/net/ler/stats)"
}

# check_stats NAME=INCREASE...: no other counter has moved. Sets a new mark.
check_stats()
{
	local moved

	stats_moved
	check_eq "$moved" "$*" counters
	stats_mark
}

# check_show OBJECT FILTER WANT
check_show()
{
	check_json "$(lerctl -j "$1" show)" "$2" "$3"
}

# check_rules "ID:PACKETS:OCTETS ...": every rule that has counted anything.
check_rules()
{
	check_show ftn 'map(select(.packets > 0) | "\(.id):\(.packets):\(.octets)") | join(" ")' "$*"
}

# After the cases, which would all pass as well if the fast path did nothing.
edge_check_fastpath()
{
	[ -z "${LER_FASTPATH:-}" ] || run_case "the fast path has sent frames" fastpath_has_sent
}

fastpath_has_sent()
{
	note "$(lerctl fastpath show)"
	check_show fastpath '.[0] | [.mode, .sent > 20, .errors]' '["native",true,0]'
}

# doctor_says CHECK: prints the problems and fixes that doctor has under it.
doctor_says()
{
	lerctl -j doctor | json ".[] | select(.check == \"$1\") | .problem, .fix"
}
