# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The lab of "make demo" and "make shell", on top of ../lib.sh. The ingress is
# the guest's own namespace, so that commands typed there need no prefix.
#
#   h1 eth0 --- in0 ingress core0 --- west transit east --- west egress lan --- eth0 h2
#      eth1 --- in1  (ler)                  (AF_MPLS)           (AF_MPLS)
#
# The ingress has no IP route to h2: what arrives there was steered. Answers
# come back as plain IP.

export MIBDIRS=$LER_ROOT/mibs MIBS=ALL SNMPCONFPATH=/run/lab SNMP_PERSISTENT_DIR=/run/lab/var

lab_routers()
{
	local ns

	ip netns attach ingress $$
	ns_add h1 transit egress h2
	echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad
	check modprobe -a veth mpls_router
	check ip -batch - <<-EOF
		link add in0 type veth peer name eth0 netns h1
		link add in1 type veth peer name eth1 netns h1
		link add core0 type veth peer name west netns transit
		link add east netns transit type veth peer name west netns egress
		link add lan netns egress type veth peer name eth0 netns h2
	EOF
	for ns in ingress transit egress; do
		check in_ns $ns sysctl -q net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1 \
			net.mpls.platform_labels=1000
	done
	for ns in transit egress; do
		check in_ns $ns sysctl -q net.mpls.conf.west.input=1
	done
}

lab_addresses()
{
	check ip -n h1 -batch - <<-EOF
		link set eth0 up
		link set eth1 up
		address add 198.51.100.10/24 dev eth0
		address add 192.0.2.63/32 dev eth0
		address add 2001:db8:1::10/64 dev eth0
		address add 203.0.113.10/24 dev eth1
		route add default via 198.51.100.1
		route add default via 2001:db8:1::1
		route add 192.0.2.90 via 203.0.113.1
	EOF
	check ip -batch - <<-EOF
		link set in0 up
		link set in1 up
		link set core0 up
		address add 198.51.100.1/24 dev in0
		address add 2001:db8:1::1/64 dev in0
		address add 203.0.113.1/24 dev in1
		address add 10.0.1.1/24 dev core0
		address add 2001:db8:a::1/64 dev core0
		route add 192.0.2.63 via 198.51.100.10
	EOF
	check ip -n transit -batch - <<-EOF
		link set west up
		link set east up
		address add 10.0.1.2/24 dev west
		address add 2001:db8:a::2/64 dev west
		address add 10.0.2.1/24 dev east
		address add 2001:db8:b::1/64 dev east
		route add default via 10.0.1.1
		route add default via 2001:db8:a::1
	EOF
	check ip -n egress -batch - <<-EOF
		link set west up
		link set lan up
		address add 10.0.2.2/24 dev west
		address add 2001:db8:b::2/64 dev west
		address add 10.0.3.1/24 dev lan
		address add 2001:db8:2::1/64 dev lan
		route add default via 10.0.2.1
		route add default via 2001:db8:b::1
	EOF
	check ip -n h2 -batch - <<-EOF
		link set eth0 up
		address add 10.0.3.2/24 dev eth0
		address add 192.0.2.40/32 dev eth0
		address add 192.0.2.80/32 dev eth0
		address add 192.0.2.90/32 dev eth0
		address add 2001:db8:2::20/64 dev eth0
		route add default via 10.0.3.1
		route add default via 2001:db8:2::1
	EOF
}

lab_label_switching()
{
	check ip -n transit -M -batch - <<-EOF
		route add 150 as 151 via inet 10.0.2.2
		route add 300 as 301 via inet 10.0.2.2
		route add 400 as 401 via inet 10.0.2.2
		route add 600 as 601 via inet 10.0.2.2
	EOF
	check ip -n egress -M -batch - <<-EOF
		route add 151 via inet 10.0.3.2
		route add 301 via inet 10.0.3.2
		route add 401 via inet 10.0.3.2
		route add 601 via inet6 2001:db8:2::20
	EOF
}

lab_snmp_answers()
{
	[[ $(snmpget -r 0 -Oqv localhost mplsFTNIndexNext.0 2>&1) == [0-9]* ]]
}

# A real snmpd, with the drop-in that the packages install.
lab_snmp()
{
	mkdir -p /run/lab/var/cert_indexes
	printf 'defVersion 2c\ndefCommunity public\n' >/run/lab/snmp.conf
	printf '%s\n' 'agentaddress 127.0.0.1' \
		'rocommunity public 127.0.0.1 -V ler' 'rwcommunity private 127.0.0.1 -V ler' \
		>/run/lab/master.conf
	MIBS='' spawn setsid snmpd -f -Lf /run/lab/snmpd.log -I -smux,mteTrigger,mteTriggerConf \
		-C -c "$LER_ROOT/agent/system/snmpd.conf,/run/lab/master.conf"
	wait_for 60 test -S /var/agentx/master || return
	MIBS='' spawn setsid ler-snmpd 2>/run/lab/ler-snmpd.log
	wait_for 60 lab_snmp_answers || note "$(cat /run/lab/*.log)"
}

lab_up()
{
	lab_routers
	lab_addresses
	lab_label_switching
	lab_snmp
	ktap_collect
	[ -z "${ktap_case_failed:-}" ]
}

# Show a command as if typed, and run it.
typed()
{
	echo "\$ $*"
	"$@" || fail "that failed"
}

# Rules 1 to 3 are those of RFC 3814 section 7; rule 4 adds IPv6.
lab_configure()
{
	local hop=(via 10.0.1.2 dev core0)

	typed lerctl lsp add l150 push 150 "${hop[@]}"
	typed lerctl lsp add l300 push 300 "${hop[@]}"
	typed lerctl lsp add l400 push 400 "${hop[@]}"
	typed lerctl lsp add l600 push 600 "${hop[@]}"
	typed lerctl tunnel add t3 id 3 ingress 192.0.2.3 egress 192.0.2.4 lsp l300
	typed lerctl tunnel add t4 id 4 ingress 192.0.2.1 egress 192.0.2.2 lsp l400
	typed lerctl ftn add id 1 from 192.0.2.63 lsp l150 iif in0
	typed lerctl ftn add id 2 to 192.0.2.32-192.0.2.96 tunnel t4 iif in0
	typed lerctl ftn attach 2 iif in1
	typed lerctl ftn add id 3 to 192.0.2.32/28 tunnel t3 iif in0 after 1
	typed lerctl ftn add id 4 to 2001:db8:2::/64 lsp l600 iif in0
	typed lerctl meter load five-tuple Documentation/examples/five-tuple.rules
	typed lerctl meter start five-tuple
}

# Seven conversations from h1 to h2, which use every rule.
lab_traffic()
{
	local ping=(in_ns h1 ping -q -c 3 -i 0.05 -W 30) send=(bulk -n 1000)

	quietly "${ping[@]}" -I 192.0.2.63 192.0.2.40
	quietly "${send[@]}" -P 40000 -p 80 h1 h2 192.0.2.40
	quietly "${send[@]}" -u -l 200 -P 40000 -p 5001 h1 h2 192.0.2.80
	quietly "${ping[@]}" 192.0.2.90
	quietly "${ping[@]}" 2001:db8:2::20
	quietly "${send[@]}" -P 40000 -p 80 h1 h2 2001:db8:2::20
	quietly "${send[@]}" -u -l 200 -P 40000 -p 5001 h1 h2 2001:db8:2::20
}
