#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lerctl doctor: each fault is named, and the command that it suggests cures it.
source "$(dirname "$0")/../edge.sh"

healthy()
{
	check_refused 0 "no problems found" lerctl doctor
}

# finds CHECK PART: sets $fix to what doctor suggests for that problem.
finds()
{
	local output status=0

	output=$(lerctl doctor) || status=$?
	check_eq "$status" 1 "exit status"
	[[ $'\n'$output =~ $'\n'$1:\ [^$'\n']*"$2"[^$'\n']*$'\n'\ +fix:\ ([^$'\n']*) ]] ||
		fail "no $1 problem with '$2' in: $output" || return
	fix=${BASH_REMATCH[1]}
}

# cures CHECK PART
cures()
{
	finds "$@" && quietly bash -c "$fix" && wait_for 20 is_well
}

is_well()
{
	lerctl doctor >/dev/null
}

well()
{
	steer_all push 100 "$hop0"
	wait_for 20 is_well
	check_eq "$(lerctl -j doctor)" "[]"
	check lerctl ftn add id 2 lsp a
	check_refused 0 "warning: no interface has rule 2" lerctl doctor
}

forwarding()
{
	steer_all push 100 "$hop0"
	set_sysctl ipv4/conf/in0/forwarding=0
	cures forwarding "IPv4 forwarding is off on in0"
	set_sysctl ipv6/conf/all/forwarding=0
	cures forwarding "IPv6 forwarding is off"
	check_refused 0 "warning: IP forwarding is off" lerctl -n h doctor
}

segmentation()
{
	# It may be built in, so hide the signs of it instead of unloading it.
	check_refused 1 "fix: modprobe mpls_gso" unshare --mount bash -c "
		mount -t tmpfs none /sys/module && mount -t tmpfs none /lib/modules/$(uname -r)/ &&
		touch /lib/modules/$(uname -r)/modules.builtin && lerctl doctor"
}

interfaces()
{
	steer_all push 100 "$hop1"
	check ip link set out1 down
	wait_for 20 not mentions "oper up" lerctl lsp show a
	finds path "lsp a is down, and its traffic is routed as IP"
	cures interface "out1, which lsp a uses, is down"
	check lerctl ftn attach 1 iif absent 2>/dev/null
	finds interface "absent, which has rules, does not exist"
}

neighbours()
{
	steer_all push 100 via 10.0.0.7 dev out0
	finds neighbour "10.0.0.7 of lsp a does not answer on out0"
	check ip -n p address add 10.0.0.7/24 dev eth0
	wait_for 20 is_well
}

targets()
{
	configure <<-EOF
	lsp add a push 100 $hop0 backup spare
	lsp add f follow 203.0.113.9 on-down drop
	tunnel add t id 1 ingress 1 egress 2 lsp gone
	ftn add id 1 proto tcp lsp missing iif in0
	ftn add id 2 proto udp lsp missing iif in0
	EOF
	check_json "$(lerctl -j doctor)" '.[] | "\(.check): \(.problem)"' \
		"path: lsp f is down for want of a usable route to follow, and its traffic is dropped
target: lsp spare, the backup of lsp a, does not exist
target: lsp gone, the target of tunnel t, does not exist
target: lsp missing, the target of rule 1 and 1 more, does not exist"
	steer_all push 100 "$hop0" admin down
	cures path "lsp a is administratively down"
}

shadows()
{
	configure <<-EOF
	ftn add id 1 to 198.51.100.0/24 action none iif in0
	ftn add id 2 to 198.51.100.7-198.51.101.0 action none iif in0
	ftn add id 3 to 198.51.100.7-198.51.100.255 proto tcp action none iif in0
	ftn add id 4 action none disabled iif any
	ftn add id 6 mark 1 action none iif any
	ftn add id 5 to 198.51.100.7 action none iif any
	EOF
	check_json "$(lerctl -j doctor)" 'map(.problem)' \
		'["rule 3 never matches on in0: rule 1 comes first and matches all that it would"]'
	check lerctl ftn attach 3 iif in0 first
	healthy
}

# check_problems CHECK PROBLEM...: these are all under it.
check_problems()
{
	check_json "$(lerctl -j doctor 2>/dev/null)" ".[] | select(.check == \"$1\") | .problem" \
		"$(printf '%s\n' "${@:2}")"
}

one_family()
{
	ns_add one
	ip_batch one <<-EOF
	link add lan up type veth peer name wan
	link add bare up type veth peer name admin
	link set wan up
	link set admin up
	address add 192.0.2.1/24 dev lan
	address add 10.0.0.1/24 dev wan
	address add 2001:db8:1::1/64 dev lan valid_lft 900 preferred_lft 900
	address add 2001:db8:9::1/64 dev admin
	EOF
	check in_ns one busybox sysctl -qw net.ipv4.ip_forward=1
	check lerctl -n one apply - < <(printf 'ftn add action none iif %s\n' lan bare any)
	wait_for 20 lerctl -n one doctor >/dev/null 2>&1
	check lerctl -n one ftn set 1 to 2001:db8:2::/64
	check_refused 1 "IPv6 forwarding is off" lerctl -n one doctor

	check lerctl -n one ftn set 1 to any
	check in_ns one busybox sysctl -qw net.ipv4.ip_forward=0 net.ipv6.conf.all.forwarding=1
	check_refused 1 "IPv4 forwarding is off on lan" lerctl -n one doctor
	check in_ns one ip address flush dev lan
	check_refused 0 "warning: IPv4 forwarding is off on wan" lerctl -n one doctor
	ns_del one
}

labels()
{
	steer_all follow 198.51.100.1 push 30
	check_refused 0 "warning: lsp a has inner labels and no require-label" lerctl doctor
	check lerctl lsp set a require-label on-down drop
	finds path "lsp a is down because the route to 198.51.100.1 has no label, and its traffic is dropped"
	[[ $(lerctl doctor 2>&1) != *warning* ]] || fail "a warning despite require-label"

	check ip link add wg0 up type wireguard
	steer_all push 100 dev wg0
	finds path "lsp a is down because wg0 takes no labels"
	steer_all nexthop push 100 dev wg0 nexthop push 100 "$hop0"
	finds path "lsp a cannot use its next hop on wg0"
	check ip link del wg0
}

neighbour_has_failed()
{
	send udp >/dev/null
	[[ $(lerctl lsp show a) == *"reason neighbour-failed"* ]]
}

failed_neighbour()
{
	steer_all push 100 via 10.0.0.8 dev out0 backup b
	check lerctl lsp add b push 200 via 10.0.1.2 dev out1
	wait_for 30 neighbour_has_failed
	check_show lsp '.[0].nexthops[0].reason' neighbour-failed
	finds path "lsp a is down because its neighbour 10.0.0.8 on out0 has failed, and its traffic takes the backup"
}

encrypted_routes()
{
	local kind

	for kind in wireguard "xfrm dev out0 if_id 1" "vti local 10.0.0.1 remote 10.0.0.2 key 1"; do
		steer_all push 100 "$hop0"
		ip_batch r <<<"link add safe up type $kind"
		healthy
		check ip route add 203.0.113.0/24 nexthop dev safe nexthop via 10.0.1.2
		cures override "rule 1 on in0 steers packets that the route to 203.0.113.0/24 would have ${kind%% *} device safe encrypt"
		check ip link del safe
	done

	# The route names only a group of next hop objects.
	steer_all push 100 "$hop0"
	set_sysctl ipv4/nexthop_compat_mode=0
	ip_batch r <<-EOF
	link add safe up type wireguard
	nexthop add id 1 $hop1
	nexthop add id 2 dev safe
	nexthop add id 3 group 1/2
	route add 203.0.113.0/24 nhid 3
	EOF
	cures override "the route to 203.0.113.0/24 would have wireguard device safe encrypt"
	ip_batch r <<<$'nexthop del id 1\nlink del safe'
	set_sysctl ipv4/nexthop_compat_mode=1

	# As wg-quick has it: all but what the main table has a real route for.
	ip_batch r <<-EOF
	link add safe up type wireguard
	route add default dev safe table 7
	EOF
	steer_all push 100 "$hop0"
	healthy
	ip_batch r <<-EOF
	rule add pref 10 lookup main suppress_prefixlength 0
	rule add pref 11 not fwmark 7 lookup 7
	EOF
	finds override "0.0.0.0/0 in table 7 would have wireguard device safe"
	check lerctl ftn set 1 to "$net"
	healthy
	ip_batch r <<<$'link del safe\nrule del pref 10\nrule del pref 11'
}

dropping_routes()
{
	local said="without if-routed, rule 2 on in0 steers packets that the"

	configure <<-EOF
	lsp add a push 100 $hop0
	ftn add id 1 to $server action none iif in0
	ftn add id 2 to $net lsp a iif in0
	EOF
	# A last resort, an exception, a route that loses, and other people's packets.
	check ip -"$v" -batch - <<-EOF
	route add unreachable default metric 9999
	route add blackhole $server
	route add blackhole $net metric 9999
	route add blackhole $unrouted
	route add blackhole $dst table 9
	rule add pref 20 iif out1 to $net prohibit
	rule add pref 40000 to $net prohibit
	EOF
	healthy
	check ip -"$v" route add prohibit "$dst"
	check_problems override "$said prohibit route to $dst would drop"
	check ip -"$v" -batch - <<<"route del $dst"$'\n'"rule add pref 21 from $stranger lookup 9"
	check_problems override "$said blackhole route to $dst in table 9 would drop"
	check ip -"$v" -batch - <<<"rule del pref 21"$'\n'"rule add pref 21 from $stranger blackhole"
	cures override "the blackhole ip rule 21, from $stranger to"
	check ip -"$v" -batch - <<-EOF
	$(printf 'rule del pref %s\n' 20 21 40000)
	$(printf 'route del %s\n' default "$server" "$net metric 9999" "$unrouted" "$dst table 9")
	EOF
}

many_blackholes()
{
	steer_all push 100 "$hop0"
	ip_batch r < <(printf 'route add blackhole 203.0.113.%s proto 99\n' {1..40})
	check_json "$(lerctl -j doctor 2>/dev/null)" length 16
	check_refused 1 "override 24 more routes" lerctl doctor
	check ip route flush proto 99
}

useless_rules()
{
	configure <<<"ftn add id 1 proto icmp dport 80 action none iif in0"
	cures ports "rule 1 never matches: it names ports, and protocol 1 has none"
	check lerctl ftn attach 1 iif lo
	finds interface "lo, which has rules, is the loopback"
	check modprobe mpls_router
	set_sysctl mpls/platform_labels=100
	finds interface "lo, which has rules, is the loopback"
	check ip -M route add 50 dev lo
	check_refused 0 "warning: the rules of lo see only what MPLS routes pop to it" lerctl doctor
	set_sysctl mpls/platform_labels=0
}

uppers()
{
	steer_all push 100 "$hop0"
	ip_batch r <<-EOF
	link add vlan9 link in0 up type vlan id 9
	address add 10.9.0.1/24 dev vlan9
	link add other link out1 type macvlan
	EOF
	healthy
	check ip link add vrrp4 link in0 type macvlan mode bridge
	check_problems upper "macvlan vrrp4 takes packets from in0, so they miss the rules of in0"
	check ip link set vrrp4 up
	check lerctl ftn attach 1 iif vrrp4
	wait_for 20 is_well

	ip_batch r <<-EOF
	link add trunk up type dummy
	link add trunk.5 link trunk up type vlan id 5
	address add 10.5.0.1/24 dev trunk.5
	EOF
	check lerctl ftn attach 1 iif trunk
	check_problems upper "vlan trunk.5 takes packets from trunk, so they miss the rules of trunk"
	ip_batch r < <(printf 'link del %s\n' vlan9 other vrrp4 trunk)
}

# How many members of the bond carry some of 32 flows.
members_used()
{
	pktsend -i h/eth0 -w p/m0 -w p/m1 -m dport=9 -o dev "src=$src dst=$dst sport=1-32" | sort -u | wc -l
}

bonds()
{
	local policy

	ip_batch r <<-EOF
	link add bond0 type bond mode balance-xor
	link add m0 master bond0 type veth peer name m0 netns p
	link add m1 master bond0 type veth peer name m1 netns p
	link set bond0 up
	link add core link bond0 up type vlan id 5
	neigh add 10.5.0.2 lladdr 02:00:00:00:00:02 dev core
	EOF
	ip_batch p <<<$'link set m0 up\nlink set m1 up'
	steer_all push implicit-null via 10.5.0.2 dev core
	wait_for 20 is_well
	check lerctl lsp set a push 100 entropy
	for policy in layer2 layer2+3 layer3+4 encap2+3; do
		check ip link set bond0 type bond xmit_hash_policy "$policy"
		check_eq "$(members_used)" 1 "members with $policy"
		finds bond "bond bond0, which lsp a uses, has xmit_hash_policy "
	done
	cures bond "on one member"
	check_eq "$(members_used)" 2 "members after the cure"
	ip_batch r < <(printf 'link del %s\n' bond0 m0 m1)
}

alternative_names()
{
	check ip link property add dev in0 altname lan
	check ip link property add dev out0 altname core
	configure <<-EOF
	lsp add a push 100 via 10.0.0.2 dev core
	ftn add id 1 proto tcp lsp a iif lan
	EOF
	healthy
	set_sysctl ipv4/conf/in0/forwarding=0
	cures forwarding "IPv4 forwarding is off on in0"
	check lerctl ftn add id 2 action none iif in0
	check_problems shadowed \
		"rule 1 of lan never matches on in0: that list is searched first, and its rule 2 matches all that it would"
}

vrfs()
{
	ip_batch r <<-EOF
	link add red up type vrf table 10
	link set in0 master red
	route add unreachable default metric 4278198272 vrf red
	route add blackhole 198.51.100.7
	EOF
	configure <<-EOF
	lsp add a push 100 $hop0
	ftn add id 1 to $net lsp a iif red
	EOF
	set_sysctl ipv4/conf/red/forwarding=0
	wait_for 20 is_well
	set_sysctl ipv4/conf/in0/forwarding=0
	cures forwarding "IPv4 forwarding is off on in0"
	check ip route add blackhole 198.51.100.8 vrf red
	cures override "rule 1 on red steers packets that the blackhole route to 198.51.100.8 in table 10"

	check ip link add vrrp4 link in0 type macvlan
	finds upper "vrrp4 takes packets from in0, so they miss the rules of red"
	check ip link set vrrp4 master red
	healthy
	check ip link del vrrp4
	check lerctl ftn add id 2 to 198.51.100.0/25 action none iif in0
	healthy
	check lerctl ftn set 2 to 198.51.0.0/16
	finds shadowed "rule 1 of red never matches on in0"
	ip_batch r <<<$'link del red\nroute del 198.51.100.7'
}

flowtable()
{
	steer_all push 100 "$hop0"
	check nft "add table inet t; add flowtable inet t fast { hook ingress priority 0; devices = { out1 }; }"
	healthy
	check nft "add flowtable inet t fast { hook ingress priority 0; devices = { in0 }; }"
	finds flowtable "flowtable fast in table inet t covers in0"
	check nft delete table inet t
	healthy
}

bridges()
{
	configure <<<"ftn add id 1 to $net action none iif in0"
	ip_batch r <<-EOF
	link add br0 up type bridge
	link set in0 master br0
	EOF
	finds interface "is a port of br0"
	configure <<<"ftn add id 1 to $net action none iif br0"
	wait_for 20 is_well
	check modprobe br_netfilter
	cures bridge-nf "bridge-nf-call-iptables is on"
	check ip link set br0 type bridge nf_call_iptables 1
	cures bridge-nf "bridge br0"
}

module()
{
	local release modules

	release=$(uname -r) modules=/lib/modules/$release
	unload_module
	check mount -t tmpfs none "$modules"
	check mount -t tmpfs none /usr/src
	finds module "not loaded, nor installed for kernel $release"
	check_contains "$fix" ler-dkms

	check install -D /dev/null /usr/src/ler-1.0.0/dkms.conf
	finds module "without the headers"
	check_contains "$fix" "apt install linux-headers-$release"
	check install -D /dev/null "$modules/build/Makefile"
	finds module "DKMS has not built it"
	check_contains "$fix" "dkms autoinstall"

	echo updates/dkms/ler.ko: >"$modules/modules.dep"
	finds module "not loaded"
	check_eq "$fix" "modprobe ler"
}

# There is no way back from this, so it comes last.
unsigned_module()
{
	local enforce=/sys/module/module/parameters/sig_enforce

	[ -e "$enforce" ] || { skip "this kernel checks no signatures"; return; }
	echo 1 >"$enforce"
	check_refused 1 "Key was rejected" insmod "$LER_KO"
	finds module "Secure Boot"
	check_contains "$fix" "mokutil --import"
}

guest()
{
	edge_create
	run_case "a sound router" well
	run_case "forwarding" forwarding
	run_case "mpls_gso" segmentation
	run_case "interfaces" interfaces
	run_case "neighbours" neighbours
	run_case "missing and down targets" targets
	run_case "shadowed rules" shadows
	run_case "a router of one family" one_family
	run_case "paths that lack labels" labels
	run_case "a path whose neighbour has failed" failed_neighbour
	run_case "rules over encrypted routes" encrypted_routes
	both "rules over routes that drop" dropping_routes
	run_case "many blackholes" many_blackholes
	run_case "rules that nothing matches" useless_rules
	run_case "upper devices" uppers
	run_case "bonds" bonds
	run_case "alternative names" alternative_names
	run_case "VRFs" vrfs
	run_case "nftables flowtables" flowtable
	run_case "bridges and br_netfilter" bridges
	run_case "the module" module
	run_case "a module that the kernel will not take" unsigned_module
}

suite_main
