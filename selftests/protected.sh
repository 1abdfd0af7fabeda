# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# The network of the OAM suite and benchmark. Source it after lib.sh. The script
# itself runs in a, and t is a stock Linux transit router.
#
#	h ------- in0  a  t0 ------- a0  t  z0 ------- t0  z
#	  192.0.2.0/24 |     10.0.1.0/24     10.0.2.0/24   |
#	               +- bk ------ 10.0.3.0/24 ------ bk -+
#
# Tunnel N leaves a with label N00, which t swaps for N01, and comes back from z
# with N50, swapped for N51. a is 10.0.0.1 and z is 10.0.0.3.

# on NS COMMAND...
on()
{
	if [ "$1" = a ]; then
		"${@:2}"
	else
		in_ns "$@"
	fi
}

make_router()
{
	check on "$1" busybox sh -ec 'cd /proc/sys/net
		echo 1 >ipv4/ip_forward
		echo 0 >ipv6/conf/default/accept_dad
		echo 30000 >mpls/platform_labels'
}

accept_labels()
{
	# shellcheck disable=SC2016
	check on "$1" busybox sh -ec 'for f in /proc/sys/net/mpls/conf/*/input; do echo 1 >$f; done'
}

protected_up()
{
	local ns

	check modprobe mpls_router && ns_add h t z || return
	for ns in a t z; do
		make_router $ns
	done
	check ip -batch - <<-EOF
		link set lo up
		link add in0 up type veth peer name eth0 netns h
		link add t0 up type veth peer name a0 netns t
		link add bk up type veth peer name bk netns z
		address add 10.0.0.1/32 dev lo
		address add 192.0.2.254/24 dev in0
		address add 10.0.1.1/24 dev t0
		address add 10.0.3.1/24 dev bk
		address add fd00:3::1/64 dev bk
	EOF
	check on h ip -batch - <<-EOF
		link set eth0 up
		address add 192.0.2.1/24 dev eth0
		route add default via 192.0.2.254
	EOF
	check on t ip -batch - <<-EOF
		link set a0 up
		link add z0 up type veth peer name t0 netns z
		address add 10.0.1.2/24 dev a0
		address add 10.0.2.2/24 dev z0
	EOF
	check on z ip -batch - <<-EOF
		link set t0 up
		link set bk up
		address add 10.0.0.3/32 dev lo
		address add 10.0.2.3/24 dev t0
		address add 10.0.3.3/24 dev bk
		address add fd00:3::3/64 dev bk
		route add default via 10.0.3.1
	EOF
	for ns in a t z; do
		accept_labels $ns
	done
}

# add_tunnels N...: both ways, as path pN and tunnel tN.
add_tunnels()
{
	local n in_a='' in_t='' in_z='' ends_a='' ends_z=''

	for n; do
		in_t+="route add ${n}00 as ${n}01 via inet 10.0.2.3 dev z0"$'\n'
		in_t+="route add ${n}50 as ${n}51 via inet 10.0.1.1 dev a0"$'\n'
		ends_a+="route add ${n}51 dev lo"$'\n'
		ends_z+="route add ${n}01 dev lo"$'\n'
		in_a+="lsp add p$n push ${n}00 via 10.0.1.2 dev t0"$'\n'
		in_a+="tunnel add t$n id $n instance 1 ingress 10.0.0.1 egress 10.0.0.3 lsp p$n"$'\n'
		in_z+="lsp add p$n push ${n}50 via 10.0.2.2 dev t0"$'\n'
		in_z+="tunnel add t$n id $n instance 1 ingress 10.0.0.3 egress 10.0.0.1 lsp p$n"$'\n'
	done
	check on t ip -M -batch - <<<"$in_t"
	check ip -M -batch - <<<"$ends_a"
	check on z ip -M -batch - <<<"$ends_z"
	configure a <<<"$in_a"
	configure z <<<"$in_z"
}

# configure NS <COMMANDS
configure()
{
	quietly on "$1" lerctl apply -
}

# Steers 198.51.100.0/24 into p1, with a backup on the direct link.
protect_path()
{
	configure a <<-EOF
		lsp add spare push 990 via 10.0.3.3 dev bk
		lsp add p1 push 100 via 10.0.1.2 dev t0 backup spare
		ftn add id 1 to 198.51.100.0/24 lsp p1 iif in0
	EOF
}

# shows NS PATTERN OBJECT KEY: whether the row's text matches.
shows()
{
	REPLY=$(on "$1" lerctl "$3" show "${@:4}" 2>&1)
	# shellcheck disable=SC2053
	[[ $REPLY == *$2* ]]
}

# await NS PATTERN OBJECT KEY
await()
{
	poll 60 shows "$@" || fail "no '$2' in $1: $REPLY"
}
