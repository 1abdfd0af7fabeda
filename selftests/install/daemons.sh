# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Each further daemon does its job from inside the sandbox of its unit. These are
# cases of router.sh, and find its network in place.

show_log()
{
	note "$(journalctl -b -n 40 -u "$1")"
}

reader_has_flows()
{
	grep -qs 203.0.113.1 /var/lib/ler-reader/self/flows.csv
}

# reader_start [COMMAND...]: the example, as its comment says to install it, but aimed
# at this router. COMMAND may then change it.
reader_start()
{
	local examples=/usr/share/doc/ler-tools/examples

	check install -D -m 644 {$examples,/etc/ler/reader}/five-tuple.rules
	check install -m 600 $examples/reader.snmp /etc/ler/reader/self.snmp
	echo 'timeout 30' >>/etc/ler/reader/self.snmp
	sed 's/192\.0\.2\.1/127.0.0.1/' $examples/reader.conf >/etc/ler/reader/self.conf
	"${@:-true}"
	check systemctl start ler-reader@self
	wait_for 60 prints_json 'any(.rulesets[]; .name == "five-tuple" and .running)' true \
		lerctl -j meter show
}

# As Notepad saves "Unicode".
as_on_windows()
{
	perl -e 'print "\xff\xfe"; s/\n/\r\n/, s/(.)/$1\0/gs, print while <STDIN>' |
		install -m 600 /dev/stdin "$1"
}

reader_has_released_file()
{
	sed 's/192\.0\.2\.1/127.0.0.1/' /mnt/reader.conf | as_on_windows /etc/ler/reader/self.conf
}

reader_collects()
{
	reader_start reader_has_released_file && quietly in_ns host ping -c 1 -w 60 203.0.113.1
	# It collects a last time as it stops.
	check systemctl stop ler-reader@self
	check reader_has_flows || show_log ler-reader@self
}

exporter_sends()
{
	local collector

	# Ends at the first IPFIX message that has the pinged address.
	spawn perl -MIO::Socket::INET -e '
		my $socket = IO::Socket::INET->new(Proto => "udp", LocalAddr => "127.0.0.1:4739");
		$socket->recv($_, 9000) until /^\0\x0a.*\xcb\0\x71\x01/s;
		open(my $file, ">", "/run/exported")'
	collector=$!
	echo 'collector udp://127.0.0.1' | as_on_windows /etc/ler/flowd.conf
	echo 'OPTIONS="--idle-timeout 1"' | as_on_windows /etc/default/ler-flowd
	check systemctl start ler-flowd
	quietly in_ns host ping -c 1 -w 60 203.0.113.1
	wait_for 60 test -e /run/exported || show_log ler-flowd
	stop "$collector"
	rm /etc/default/ler-flowd /etc/ler/flowd.conf
}

# one_end NEAR FAR DEV LABEL-OUT LABEL-IN
one_end()
{
	cat <<-EOF
		lsp add probed push $4 via $2 dev $3
		tunnel add probed id 1 instance 1 ingress $1 egress $2 lsp probed
		meg add 1 name probed interval 2000
		me add 1 tunnel probed in-label $5
	EOF
}

sessions_run()
{
	local far_end

	echo responder >/etc/ler/oamd.conf
	check systemctl enable -q --now ler-oamd
	check modprobe mpls_router
	check sysctl -q net.mpls.platform_labels=1000 net.mpls.conf.core0.input=1
	check ip -M route add 151 dev lo
	one_end 10.0.1.1 10.0.1.2 core0 150 151 | check lerctl apply -
	one_end 10.0.1.2 10.0.1.1 eth0 151 150 | check lerctl -n peer apply -
	spawn in_ns peer ler-oamd 2>/dev/null
	far_end=$!

	wait_for 60 prints_json '.[0].bfd' up lerctl -j me show || show_log ler-oamd
	quietly lerctl -n peer lsp ping probed count 3 timeout 10000
	stop "$far_end"
	check lerctl apply - <<<"$(printf '%s\n' {me,meg}' del 1' {tunnel,lsp}' del probed')"
	rm /etc/ler/oamd.conf
}

monitor_captures()
{
	printf '%s\n' 'node 192.0.2.2' 'interface '{in0,core0} >/etc/ler/hprd.conf
	check systemctl start ler-hprd
	wait_for 60 prints notSupported snmp_value hprOperatorPathSwitchSupport.0 || show_log ler-hprd
	# A null XID, with which a node polls its partner.
	check in_ns host bash -c 'printf "\x04\x04\xbf" >/dev/udp/203.0.113.1/12000'
	wait_for 60 prints_json '.packets > 0' true lerctl -j hpr show stats || show_log ler-hprd
	check_eq "$(capabilities_of ler-hprd)" 0000000000000000 "capabilities once it runs"
	check systemctl stop ler-hprd
	rm /etc/ler/hprd.conf
}

# bgp_message TYPE BODY, in hexadecimal
bgp_message()
{
	printf 'ffffffffffffffffffffffffffffffff%04x%s%s' $((19 + ${#2} / 2)) "$1" "$2"
}

# The peer, in AS 65000, offers 198.51.100.0/24 by label 150.
announcement()
{
	local tunnel attributes

	tunnel=$(lerctl bgp encode tunnel mpls endpoint 10.0.1.2 push 150)
	tunnel=${tunnel#0x}
	printf -v attributes '%s' 40010100 400200 4003040a000102 40050400000064 \
		"$(printf c017%02x $((${#tunnel} / 2)))" "$tunnel"
	bgp_message 01 04fde800000a000102100206010400010001020641040000fde8
	bgp_message 04 ''
	bgp_message 02 "$(printf 0000%04x $((${#attributes} / 2)))${attributes}18c63364"
}

routes_are_learned()
{
	local speaker

	install -m 600 /dev/stdin /etc/ler/bgpd.conf <<-EOF
		as 65000
		router-id 10.0.1.1
		peer 10.0.1.2 as 65000 passive
	EOF
	check systemctl start ler-bgpd
	check ip -n peer address add 198.51.100.1/32 dev lo
	# shellcheck disable=SC2016
	spawn in_ns peer perl -MIO::Socket::INET -e '
		my $socket;
		sleep 1 until $socket = IO::Socket::INET->new("10.0.1.1:179");
		print $socket pack("H*", $ARGV[0]);
		sleep' "$(announcement)"
	speaker=$!

	wait_for 60 mentions 198.51.100.0/24 ip route show || show_log ler-bgpd
	quietly in_ns host ping -c 1 -w 60 198.51.100.1
	check_json "$(lerctl -j encap show)" 'map(.packets > 0)' '[true]'
	check_json "$(lerctl -j bgp show peers)" '.peers | map(.state)' '["established"]'
	echo 'peer 10.0.1.3 as 65000 passive' >>/etc/ler/bgpd.conf
	check systemctl reload ler-bgpd
	wait_for 60 prints_json '.peers | map(.state)' '["established","active"]' lerctl -j bgp show peers
	echo nonsense >>/etc/ler/bgpd.conf
	check_refused 1 failed systemctl reload ler-bgpd
	wait_for 60 mentions 'bgpd.conf:5: "nonsense"' journalctl -b -p err -u ler-bgpd
	check systemctl -q is-active ler-bgpd
	stop "$speaker"
	check systemctl stop ler-bgpd
	rm /etc/ler/bgpd.conf
}

# watched SERVICE FILTER: it holds of the one process of that service.
watched()
{
	prints_json ".[0].processes[0] | $2" true lerctl -j app show "$1"
}

# ler-oamd has another user and a sandbox of its own, and snmpd is no part of ler.
daemons_are_watched()
{
	local pid

	check systemctl start ler-appld
	printf '%s\n' 'service bfd unit ler-oamd control' 'service snmpd unit snmpd' \
		>/etc/ler/appld.conf
	check systemctl reload ler-appld
	wait_for 60 watched bfd '.traced and any(.channels[]; .stream)' || show_log ler-appld
	snmp_answers
	wait_for 60 watched snmpd 'any(.channels[]; .read_bytes > 0)' || note "$(lerctl app show)"

	pid=$(systemctl show -P MainPID ler-oamd)
	snmp_write "applElmtRunControlSuspend.$pid" i true
	wait_for 60 grep -q '^State:.*stopped' "/proc/$pid/status" || show_log ler-appld
	snmp_write "applElmtRunControlSuspend.$pid" i false
	wait_for 60 watched bfd '.suspended | not'
	rm /etc/ler/appld.conf
}
