#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lerctl's meter, subscriber and flow, and what rule files and SRL count.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/tapped.sh"

EXAMPLES=$LER_ROOT/Documentation/examples
RFC=$LER_SHARED/data/rtfm

# run FILE...: these rule sets alone, each called after its file, on tap0.
run()
{
	local file name

	for file; do
		name=${file##*/}
		echo "meter load ${name%.*} $file"
		echo "meter start ${name%.*}"
	done >/tmp/run.conf
	echo 'meter interface tap0 mode tap' >>/tmp/run.conf
	quietly lerctl apply --replace /tmp/run.conf
}

send()
{
	quietly pktsend -i gen/eth0 "$@"
}

# check_table QUERY, with the table on standard input, less its first column.
check_table()
{
	local line got=()

	# shellcheck disable=SC2086
	while read -ra line; do
		got+=("${line[*]:1}")
	done < <(lerctl flow show $1)
	check_eq "$(printf '%s\n' "${got[@]}")" "$(</dev/stdin)" "$1"
}

builtin_rule_set()
{
	check lerctl meter interface tap0 mode tap
	check lerctl meter start
	send 'src=192.0.2.1 dst=192.0.2.2 size=100 count=3' 'src=::1:1 dst=::1:2 size=60'
	check lerctl meter stop
	send 'src=192.0.2.1 dst=192.0.2.2'
	check_json "$(lerctl -j flow show default sort family)" \
		'map([.ruleSet, .sourcePeerType, .toPDUs, .toOctets])' '[[1,1,3,300],[1,2,1,60]]'
	check_contains "$(lerctl meter stop 2>&1)" 'was not started'
}

examples()
{
	run "$EXAMPLES"/{five-tuple.rules,prefix-matrix.srl,per-port.srl} || return
	send 'src=198.51.100.7 dst=192.0.2.200 tcp sport=443 dport=5000 size=1000 count=2' \
		'src=192.0.2.200 dst=198.51.100.7 tcp sport=5000 dport=443 size=100' \
		'src=192.0.2.129 dst=198.51.100.8 udp sport=2000 dport=1023 size=50 count=5' \
		'src=192.0.2.1 dst=192.0.2.130 udp sport=2000 dport=1024 size=40' \
		'src=2001:db8:3::1 dst=2001:db8:ffff::1 icmp size=80'
	check_table 'prefix-matrix sort from' <<-EOF
		from to sourceClass destClass toPDUs toOctets fromPDUs fromOctets
		192.0.2.0/25 192.0.2.128/25 1 1 1 40 0 0
		192.0.2.128/25 198.51.100.0/24 1 2 6 350 2 2000
		2001:db8:2::/47 2001:db8:ffff::/48 1 2 1 80 0 0
	EOF
	check_table 'per-port sort octets' <<-EOF
		proto dport toPDUs toOctets fromPDUs fromOctets
		tcp 443 1 100 2 2000
		udp 1023 5 250 0 0
		icmpv6 - 1 80 0 0
		udp - 1 40 0 0
	EOF
	check_json "$(lerctl -j flow show five-tuple proto tcp)" \
		'.[0] | del(.flowIndex, .firstTime, .lastActiveTime, .flowStartMilliseconds,
			.flowEndMilliseconds, .ruleSet) | to_entries | map("\(.key)=\(.value)") | join(" ")' \
		"destPeerAddress=192.0.2.200 destPeerMask=255.255.255.255 destPeerType=1 \
destTransAddress=5000 destTransMask=65535 destTransType=6 flowStatus=2 fromOctets=100 \
fromPDUs=1 ruleSetName=five-tuple sample=1 sourcePeerAddress=198.51.100.7 \
sourcePeerMask=255.255.255.255 sourcePeerType=1 sourceTransAddress=443 \
sourceTransMask=65535 sourceTransType=6 toOctets=2000 toPDUs=2"
}

filters_and_orders()
{
	local query want queries=() wants=()

	while IFS='|' read -r query want; do
		queries+=("$query") wants+=("$want")
	done <<-EOF
		five-tuple sort octets|2000 250 80 40
		five-tuple sort packets order ascending limit 3|40 80 2000
		five-tuple limit 2|2000 250
		five-tuple from 192.0.2.2-192.0.2.129|250
		five-tuple from 192.0.2.2-192.0.2.128|
		five-tuple host 192.0.2.128/25 sort dport|250 40 2000
		five-tuple to ::/0|80
		five-tuple port https|2000
		five-tuple proto udp dport 1024-65535|40
		five-tuple family ipv4 toPDUs 2- sort toOctets|2000 250
		prefix-matrix to 198.51.100.99|350
		destClass 1|40
	EOF
	for query in "${queries[@]}"; do
		# shellcheck disable=SC2086
		lerctl -j flow show $query
	done >/tmp/answers
	check_eq "$(json 'map(.toOctets) | join(" ")' </tmp/answers)" "$(printf '%s\n' "${wants[@]}")"
	check_refused 2 'reversed range' lerctl flow show packets 9-1
	check_refused 2 '"colour": unknown keyword' lerctl flow show five-tuple colour red
	check_refused 1 'no rule set "none"' lerctl flow show none
}

top_has_shown()
{
	send 'src=192.0.2.9 dst=192.0.2.10 size=1000 count=200' \
		'src=192.0.2.9 dst=192.0.2.11 size=100 count=200'
	grep -q '192.0.2.10.*192.0.2.11' /tmp/top.json && grep -q 192.0.2.11 /tmp/top.txt
}

top_shows_rates()
{
	local pids=()

	spawn lerctl -j flow top five-tuple interval 0.5 >/tmp/top.json
	pids+=($!)
	spawn lerctl flow top five-tuple interval 0.5 >/tmp/top.txt
	pids+=($!)
	wait_for 30 top_has_shown
	stop "${pids[0]}"
	stop "${pids[1]}"
	# Flows that stand still are left out, and no rate exceeds what was sent.
	check_eq "$(json -s '[.[][]] | [(map(.sourcePeerAddress) | unique), all(.toPDUsPerSecond <= 2 * .toPDUs),
		(map(select(.toPDUsPerSecond > 20) | .toOctetsPerSecond / .toPDUsPerSecond / .toOctets * .toPDUs |
			round) | unique)]' </tmp/top.json)" '[["192.0.2.9"],true,[1]]'
	check_contains "$(</tmp/top.txt)" to-bit/s
	check_eq "$(lerctl -j flow top interval 0.1 count 2)" $'[]\n[]'
}

many_flows()
{
	run "$EXAMPLES/five-tuple.rules" || return
	send 'src=10.1.0.0-10.1.66.103 dst=10.2.0.1 size=40' 'src=10.1.9.9 dst=10.2.0.1 size=41'
	check_eq "$(lerctl flow show from 10.1.0.0/16 | grep -c ' 10\.2\.0\.1 ')" 17000
	check_table 'five-tuple to 10.2.0.1 sort octets limit 1' <<-EOF
		proto from sport to dport toPDUs toOctets fromPDUs fromOctets
		udp 10.1.9.9 1024 10.2.0.1 9 2 81 0 0
	EOF
}

billing()
{
	check lerctl apply --replace - <<-EOF || return
		lsp add west push 100 via 10.0.1.2 dev out0
		lsp add east push 200 via 10.0.1.2 dev out0
		ftn add to 198.18.0.0/16 lsp west iif in0
		ftn add to 198.19.0.0/16 lsp east iif in0
		subscriber add 10.0.0.0/24 name acme
		meter start billing
		meter load billing $EXAMPLES/lsp-billing.srl
	EOF
	check lerctl subscriber add 10.0.0.128/25 name $'"b"\e[2J\xff'
	quietly pktsend -i gen/eth1 'src=10.0.0.126-10.0.0.128 dst=198.18.0.1 size=100' \
		'src=10.0.0.2 dst=198.19.0.1 size=70' 'src=10.0.0.2 dst=203.0.113.1'
	check_table 'billing sort octets' <<-'EOF'
		sourceSubscriberID lsp toPDUs toOctets fromPDUs fromOctets
		acme west 2 200 0 0
		"\"b\"\x1b[2J\xff" west 1 100 0 0
		acme east 1 70 0 0
	EOF
	check_json "$(lerctl -j flow show subscriber acme lsp east)" \
		'map([.sourceSubscriberID, .lspName, .toOctets])' '[["acme","east",70]]'
	check_refused 2 'expected a prefix' lerctl subscriber add 10.0.0.1-10.0.0.2 name x
}

apply_and_save()
{
	local saved before

	mkdir /tmp/etc
	cp "$EXAMPLES/per-port.srl" /tmp/etc
	cat >/tmp/etc/ler.conf <<-'EOF'
		meter set max-flows 5000 flood-mark 90 inactivity 3000
		meter load "two\nlines \xff" per-port.srl
		meter load standby per-port.srl
		meter start "two\nlines \xff" standby standby high-water 80 owner "a \"b\""
		meter start standby
		meter interface tap0 mode tap sample 5
		meter interface tap0 sample 1
		meter ruleset 9 name 77 admin down userdata 0x01
		meter rule "v1 & 0xff0000 = 0x: Gosub, 65535"
		subscriber add 2001:db8::/32 name "x y"
	EOF
	check lerctl apply --replace /tmp/etc/ler.conf || return
	send 'src=192.0.2.1 dst=192.0.2.2'
	saved=$(lerctl save) before=$(lerctl meter show)
	check_contains "$before" 'max-flows 5000 flood-mark 90 inactivity 3000'
	check_contains "$before" 'name standby size 18 flows 1 running'
	check_contains "$before" 'interface tap0 mode tap sample 1 '
	check_contains "$saved" 'standby standby high-water 80 owner "a \"b\""'

	check lerctl apply /tmp/etc/ler.conf
	check lerctl apply --replace /tmp/etc/ler.conf
	check lerctl apply --replace - <<<"$saved"
	check_eq "$(lerctl meter show)" "$before" "applied again"

	check lerctl apply --replace /dev/null
	check_eq "$(lerctl save | grep -vc '^#')" 0 "lines left"
	check lerctl apply - <<<"$saved"
	check_eq "$(lerctl save)" "$saved" "restored"

	lerctl meter show standby >/tmp/listed.rules
	check_eq "$(lerctl meter check /tmp/listed.rules)" "$(lerctl meter check /tmp/etc/per-port.srl)"
}

refusals_change_nothing()
{
	local saved

	saved=$(lerctl save)
	printf 'count;\nsave vlan\n' >/tmp/bad.srl
	check_refused 2 '/tmp/bad.srl:2:10: expected ";"' lerctl meter load standby /tmp/bad.srl
	check_refused 2 '<stdin>:2: /tmp/bad.srl:2:10' lerctl apply - \
		<<<$'meter stop standby\nmeter load x /tmp/bad.srl'
	check_refused 1 '<stdin>:2: there is no rule set "x"' lerctl apply - \
		<<<$'meter set inactivity 5\nmeter start x'
	check_refused 1 'uses rule set standby' lerctl meter unload standby
	check_refused 1 'built-in' lerctl meter load default "$EXAMPLES/export.srl"
	check_refused 2 'sample "65536"' lerctl meter interface tap0 sample 65536
	check_eq "$(lerctl save)" "$saved"
}

marks()
{
	run "$EXAMPLES"/{five-tuple.rules,per-port.srl} || return
	check lerctl apply - <<-EOF
		meter stop per-port
		meter set max-flows 1000
		meter start five-tuple standby per-port high-water 10
	EOF
	send 'src=10.1.0.1-10.1.0.200 dst=10.2.0.1'
	check_contains "$(lerctl meter show)" 'standby per-port high-water 10 on-standby'
	check_contains "$(lerctl doctor)" 'passed its high-water mark'
	check lerctl meter set max-flows 100000
	check lerctl meter start five-tuple
	check_json "$(lerctl -j meter show)" '.tasks | map([.high_water, .on_standby])' '[[10,false]]'
}

rfc_examples()
{
	need_shared data/rtfm || return
	sed 's/Goto c_pkt/Goto, c_pkt/' "$RFC/rfc2123-one-network.rules" >/tmp/network.rules
	sed 's/^ *s_\(nfs\|xwin\)$/&:/; s/Count, 0$/&;/' "$RFC/rfc2123-well-known-ports.rules" \
		>/tmp/known.rules
	run "$RFC"/*{all-flows.rules,subroutine.rules,.srl} /tmp/{network,known}.rules || return

	# From outside to 130.216, and back; to 156.62; and between two others.
	send 'src=192.0.2.1 dst=130.216.1.1 tcp sport=80 dport=3000 size=100 count=2' \
		'src=130.216.1.1 dst=192.0.2.1 tcp sport=3000 dport=80 size=50' \
		'src=156.62.1.1 dst=130.216.1.2 udp sport=7 dport=8 size=40' \
		'src=130.217.1.1 dst=192.0.2.2 proto=89 size=30'
	check_table 'rfc2123-all-flows sort octets' <<-EOF
		proto from sport to dport toPDUs toOctets fromPDUs fromOctets
		tcp 192.0.2.1 80 130.216.1.1 3000 2 200 1 50
		udp 156.62.1.1 7 130.216.1.2 8 1 40 0 0
		ospf 130.217.1.1 0 192.0.2.2 0 1 30 0 0
	EOF
	check_table 'network sort octets' <<-EOF
		from to toPDUs toOctets fromPDUs fromOctets
		130.216.1.1 192.0.2.1 1 50 2 200
		130.216.1.2 156.62.1.1 0 0 1 40
	EOF
	check_table 'rfc2123-subroutine sort octets' <<-EOF
		from to toPDUs toOctets fromPDUs fromOctets
		130.216.0.0/16 - 1 50 2 200
		130.216.0.0/16 156.62.0.0/16 0 0 1 40
	EOF
	check_table 'known sort octets' <<-EOF
		family proto sport dport toPDUs toOctets fromPDUs fromOctets
		ipv4 tcp 80 - 3 250 0 0
		ipv4 udp 7 8 1 40 0 0
		ipv4 ospf - - 1 30 0 0
	EOF
	check_table 'rfc2723-ports sort octets' <<-EOF
		proto from to dport flowKind toPDUs toOctets fromPDUs fromOctets
		tcp 130.216.1.1 192.0.2.1 80 87 1 50 2 200
		udp 156.62.1.1 130.216.1.2 8 63 1 40 0 0
		0 130.217.1.1 192.0.2.2 - - 1 30 0 0
	EOF
	check_table 'rfc2723-network-groups sort octets' <<-EOF
		from to sourceKind destKind toPDUs toOctets fromPDUs fromOctets
		192.0.2.0/24 130.216.0.0/16 30 10 2 200 1 50
		156.62.1.0/24 130.216.0.0/16 30 10 1 40 0 0
		130.217.0.0/16 192.0.2.0/24 20 30 1 30 0 0
	EOF
}

guest()
{
	tapped_up "route add default via 10.0.1.2" || return
	run_case "start and stop mean the built-in rule set" builtin_rule_set
	run_case "the examples count what they say" examples
	run_case "flow show filters and sorts" filters_and_orders
	run_case "flow top shows rates" top_shows_rates
	run_case "flow show pages through many flows" many_flows
	run_case "usage per subscriber per path" billing
	run_case "apply declares, and save restores" apply_and_save
	run_case "a refusal names its cause and changes nothing" refusals_change_nothing
	run_case "a task goes on standby, and start brings it back" marks
	run_case "the RFCs' examples count correctly" rfc_examples
}

suite_main
