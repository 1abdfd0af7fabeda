#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# MPLS-TP OAM between two ler routers, with stock Linux between them. The timers
# are slow, so that a stalled emulator is not taken for a broken path.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/protected.sh"
source "$LER_ROOT/selftests/snmp/lib.sh"

MODULES=(MPLS-OAM-ID-STD-MIB PW-STD-MIB)
INTERVAL=$((250 * (${LER_SLOWDOWN:-1} + 1) / 2))
TIMERS="interval $INTERVAL multiplier 12"
DATA='src=192.0.2.1 dst=198.51.100.1'
UP='oper up bfd up'

# at_both_ends <COMMANDS
at_both_ends()
{
	local commands

	commands=$(</dev/stdin)
	configure a <<<"$commands" && configure z <<<"$commands"
}

start_daemon()
{
	if [ "$1" = a ]; then
		spawn ler-oamd "${@:2}"
	else
		spawn in_ns "$1" ler-oamd "${@:2}"
	fi
	daemons[$1]=$!
}

# Prints the labels that a steered packet reaches z with.
arrives_with()
{
	pktsend -i h/eth0 -w z/t0 -w z/bk -m dst=198.51.100.1 -c 1 -o labels -d "$DATA" udp
}

counter()
{
	local name value

	while read -r name value; do
		[ "$name" != "$1" ] || REPLY=$value
	done </proc/net/ler/stats
}

counter_reaches()
{
	counter "$1" && [ "$REPLY" -ge "$2" ]
}

# Whether the latest notification about the first MEG says so.
last_trap_is()
{
	local line

	while read -r line; do
		[[ $line != *"MegName.1 "* ]] || REPLY=$line
	done <"$SNMP_TRAPS"
	[[ $REPLY == *"Name.1 MEG1 "*"MeName.1.1.1 ME1 "*"OperStatus.1 $1 "*"SubOperStatus.1 \"$2"* ]]
}

# trapped OPER BITS
trapped()
{
	poll 60 last_trap_is "$@" || fail "not $*: $REPLY"
}

# reads BITS: the status of the first MEG.
reads()
{
	wait_for_snmp "0x$1" get mplsOamIdMegSubOperStatus.1
}

# The example gives lsp the number 1, which the enumeration gives to tunnel.
rfc7697_example()
{
	local set=(snmpset -v 2c -c private -t 60 -Oq 127.0.0.1)

	check_snmp '1 1 1' get mplsOamId{Meg,Me,MeMp}IndexNext.0
	quietly "${set[@]}" mplsOamIdMegName.1 s MEG1 mplsOamIdMegOperatorType.1 i 1 \
		mplsOamIdMegServicePointerType.1 i 2 mplsOamIdMegMpLocation.1 i 1 \
		mplsOamIdMegRowStatus.1 i 4 mplsOamIdMegPathFlow.1 i 2
	check shows a 'oper down me-down' meg 1
	quietly "${set[@]}" mplsOamIdMeName.1.1.1 s ME1 mplsOamIdMeMpIfIndex.1.1.1 i 0 \
		mplsOamIdMeSourceMepIndex.1.1.1 u 0 mplsOamIdMeSinkMepIndex.1.1.1 u 0 \
		mplsOamIdMeMpType.1.1.1 i 1 mplsOamIdMeMepDirection.1.1.1 i 2 \
		mplsOamIdMeServicePointer.1.1.1 o mplsTunnelName.1.1.10.20 \
		mplsOamIdMeRowStatus.1.1.1 i 4
	reads 10
	check_snmp '2 2 2' get mplsOamId{Meg,Me,MeMp}IndexNext.0
	check shows a 'meg-id *A1-{0::0.0.0.10::1}::Z9-{0::0.0.0.20::1}::1' meg 1

	check_snmp inconsistentValue@1 set mplsOamIdMegName.1=other
	check_snmp inconsistentValue@1 set mplsOamIdMeName.1.1.1=other
	check_snmp inconsistentValue@1 set mplsOamIdMegStorageType.1=3
	check_snmp inconsistentValue@1 set mplsOamIdMeStorageType.1.1.1=3
	snmp_set mplsOamIdMeRowStatus.1.1.1=2
	reads 40
	snmp_set @1.1.1 mplsOamIdMe{ServicePointer=mplsTunnelName.1.1.167772161.167772163,StorageType=3}
	snmp_set mplsOamIdMeRowStatus.1.1.1=1
	reads 20
	snmp_set mplsOamIdMegRowStatus.1=2
	reads 80
	snmp_set @1 mplsOamIdMeg{StorageType=3,RowStatus=1}
	check file_has "$SNMP_STATE" 'me meg=1 id=1 mp=1 : name=ME1'
}

names_and_codes()
{
	local codes

	check_refused 1 'a MEG of this name exists' lerctl meg add 20 name MEG1
	check_refused 1 'another ME of this MEG' lerctl me add 1.2 name ME1
	check_refused 1 'only an ICC-based' lerctl meg add 20 cc DE
	for codes in 'cc d1 icc ABC umc /1:two capital' 'cc DE icc a/ umc /1:carrier code' \
		'cc DE icc ABC umc 17:a slash'; do
		# shellcheck disable=SC2086
		check_refused 1 "${codes#*:}" lerctl meg add 20 operator icc ${codes%:*}
	done

	snmp_set @20 mplsOamIdMeg{OperatorType=2,RowStatus=5}
	check_snmp 3 get mplsOamIdMegRowStatus.20
	snmp set @20 mplsOamIdMeg{IdCc=DE,IdIcc=ABC,IdUmc=17,RowStatus=1}
	check_contains "$REPLY" inconsistentValue
	snmp_set @20 mplsOamIdMeg{IdCc=DE,IdIcc=ABC,IdUmc=/17,MpLocation=2,RowStatus=1}
	check_snmp inconsistentValue@2 set @20.1.1 \
		mplsOamIdMe{Name=x,ServicePointer=pwType.1,RowStatus=4}

	# A point of a per-interface group needs its interface.
	configure a <<<'me add 20.1.1 tunnel t2 kind mip direction none
		me add 20.1.2 source-mep 5 sink-mep 6 dev t0 disabled'
	check shows a 'oper down me-down role none' me 20.1.1
	check lerctl me set 20.1.1 dev transit 2>/dev/null
	check shows a 'oper down me-down role none' me 20.1.1
	check ip link property add dev t0 altname transit
	check shows a 'oper up role none' me 20.1.1
	check shows a 'mep-id *DE::ABC::/17::5* peer-mep-id *DE::ABC::/17::6' me 20.1.2
}

# traps_of MEG: prints the ME, the status and the bits of each notification.
traps_of()
{
	sed -nE "s/.*MegName\\.$1 .*MeName[0-9.]+ (\\S*)\\s.*OperStatus\\.$1 (\\w+)\\s.* \"(..).*/\\1 \\2 \\3/p" \
		"$SNMP_TRAPS"
}

# A MIP has no session, so its group is up as soon as its tunnel is.
only_changes_are_notified()
{
	local step

	for step in 'meg add 30 name g:40' 'me add 30 name first tunnel t2 kind mip disabled:40' \
		'meg set 30 disabled:c0' 'me set 30 enabled:80' 'meg set 30 enabled:00' \
		'me add 30.2 name last tunnel t2 kind mip:00' 'me del 30.1:00' 'me del 30.2:40' \
		'meg set 30 disabled:c0' 'me add 30 name again tunnel t2 kind mip:80' \
		'meg set 30 enabled:00'; do
		# shellcheck disable=SC2086
		check lerctl ${step%:*}
		wait_for_snmp "0x${step#*:}" get mplsOamIdMegSubOperStatus.30
	done
	wait_for 60 prints $'first up 00\nlast down 40\nagain up 00' traps_of 30
	check_eq "$(traps_of 1)" '' "of a MEG that was never up"
}

groups_take_their_points_along()
{
	snmp_set @31 mplsOamIdMegRowStatus=4 @31.1.1 mplsOamIdMe{Name=a,StorageType=3,RowStatus=4} \
		@31.2.1 mplsOamIdMe{Name=b,RowStatus=4} @32.1.1 mplsOamIdMe{Name=c,RowStatus=4}
	check file_has "$SNMP_STATE" 'me meg=31'
	check_snmp inconsistentValue@2 set mplsOamIdMegRowStatus.31=6 mplsOamIdMegName.30=other
	check_snmp '1.1=1 2.1=1' walk mplsOamIdMeRowStatus.31
	snmp_set mplsOamIdMegRowStatus.31=6 mplsOamIdMeRowStatus.31.2.1=6
	check_snmp '' walk mplsOamIdMeRowStatus.31
	check_json "$(lerctl -j me show)" 'map(select(.name == "a"))' '[]'

	# To lerctl, a row may wait for another.
	check lerctl meg del 30
	check_snmp '3 3' get mplsOamIdMeRowStatus.{30,32}.1.1
	snmp_set mplsOamIdMegRowStatus.{30,32}=4
	check_snmp '1 1' get mplsOamIdMeRowStatus.{30,32}.1.1
	snmp_set mplsOamIdMegRowStatus.{30,32}=6
}

come_up()
{
	# shellcheck disable=SC2086
	check lerctl meg set 1 $TIMERS wait-to-restore 600
	configure z <<<"meg add 1 $TIMERS
		me add 1 tunnel t1"
	check_contains "$(lerctl doctor)" 'enable --now ler-oamd'
	start_daemon a
	start_daemon z
	await a "$UP*learned-label 151 tx-interval $INTERVAL detect-time $((12 * INTERVAL))" me 1
	trapped up 00
	await z "$UP*learned-label 101" me 1
	check_eq "$(arrives_with)" 101
	check_refused 1 'running in this namespace already' ler-oamd
}

protect()
{
	check on t ip -M route del 100
	trapped down 30
	await z 'bfd down diag timeout' me 1
	await a 'path-down*peer-diag timeout hold failed' me 1
	check shows a 'oper down on-backup' lsp p1
	check_eq "$(arrives_with)" 990

	check on t ip -M route add 100 as 101 via inet 10.0.2.3 dev z0
	trapped up 00
	check shows a 'hold restoring' me 1
	check_eq "$(arrives_with)" 990 "while waiting to restore"
	check lerctl lsp set spare admin down
	check_eq "$(arrives_with)" 101 "while waiting, with no backup"
	check lerctl lsp set spare admin up

	check lerctl meg set 1 wait-to-restore 1
	await a 'oper up packets' lsp p1
	check_eq "$(arrives_with)" 101 "after the wait"
}

link_down()
{
	check ip link set t0 down
	await a 'path-down' meg 1
	check ip link set t0 up
	await a "$UP" me 1
	await a 'oper up packets' lsp p1
}

other_kinds()
{
	local meg

	check lerctl lsp add section push 999 via 10.0.3.3 dev bk
	configure z <<<'lsp add section push 999 via 10.0.3.1 dev bk
		tunnel add s id 70 ingress 10.0.0.3 egress 10.0.0.1 lsp section
		tunnel add t4-end id 4 instance 1 ingress 10.0.0.1 egress 10.0.0.3 no-lsp
		tunnel add t5-end id 5 instance 1 ingress 10.0.0.1 egress 10.0.0.3 no-lsp
		tunnel add t6-back id 66 instance 7 ingress 10.0.0.3 egress 10.0.0.1 lsp p6
		me add 4 tunnel t4-end
		me add 5 tunnel t5-end
		me add 6 tunnel t6-back peer-tunnel 6 peer-instance 1'
	configure a <<<'tunnel add s id 70 ingress 10.0.0.1 egress 10.0.0.3 lsp section
		tunnel add t6-end id 66 instance 7 ingress 10.0.0.3 egress 10.0.0.1 no-lsp
		me add 4 tunnel t4
		me add 5 tunnel t5
		me add 6.1 tunnel t6
		me add 6.2 tunnel t6-end'
	# The hop before the end pops this one.
	check on t ip -M -batch - <<<'route replace 800 via inet 10.0.2.3 dev z0
		route replace 850 via inet 10.0.1.1 dev a0'
	at_both_ends <<<"meg add 4 flow unidirectional $TIMERS
		meg add 5 flow multipoint $TIMERS
		meg add 6 flow associated $TIMERS
		meg add 7 service section $TIMERS
		me add 7 tunnel s
		meg add 8 service tunnel $TIMERS
		me add 8.1.1 tunnel t8
		me add 8.1.2 tunnel t8"
	for meg in 4 5 6 7 8; do
		await z 'oper up' meg "$meg"
		await a 'oper up' meg "$meg"
	done
	check shows z 'role sink' me 4
	check shows a 'A1-{0::10.0.0.1::6::1}::Z9-{0::10.0.0.3::66::7}' meg 6
	check shows z 'A1-{0::10.0.0.1::70}::Z9-{0::10.0.0.3::70}' meg 7

	check on t ip -M route del 400
	await z 'diag timeout' me 4
	at_both_ends < <(printf 'meg del %s\n' 4 5 6 7 8)
}

cross()
{
	at_both_ends <<<"meg add 2 $TIMERS wait-to-restore 0
		meg add 3 $TIMERS wait-to-restore 0"
	configure a <<<'me add 2 tunnel t2 in-label 251
		me add 3 tunnel t3'
	configure z <<<'me add 2 tunnel t2
		me add 3 tunnel t3'
	await a "$UP" me 2 && await a "$UP" me 3 || return

	check on t ip -M -batch - <<<'route replace 250 as 351 via inet 10.0.1.1 dev a0
		route replace 350 as 251 via inet 10.0.1.1 dev a0'
	await a 'diag misconnected*hold failed' me 2
	await a 'diag misconnected*hold failed' me 3
	await z 'peer-diag misconnected hold failed' me 2
	check_contains "$(lerctl doctor)" 'another than its peer'
	check pktsend -i t/a0 'labels=251 src=10.0.0.3 dst=10.0.0.1' >/dev/null
	counter oam_drop_misconnected
	check_eq "$REPLY" 1 "traffic of the wrong path dropped"

	check on t ip -M -batch - <<<'route replace 250 as 251 via inet 10.0.1.1 dev a0
		route replace 350 as 351 via inet 10.0.1.1 dev a0'
	await a "$UP" me 2 && await a "$UP" me 3
}

# channel_frame LABEL PAYLOAD: a frame with the GAL, for a's t0.
channel_frame()
{
	local mac

	read -r mac </sys/class/net/t0/address
	printf 'raw=%s0200000000018847%05x0ff0000d1ff%s' "${mac//:/}" "$1" "$2"
}

never_forwarded()
{
	# As an egress would have it, whose customer is h.
	check ip -M route replace 251 via inet 192.0.2.1 dev in0
	check_eq "$(pktsend -i t/a0 -w h/eth0 -m labels=13 "$(channel_frame 251 10000007)")" ''
	check_eq "$(pktsend -i t/a0 -w h/eth0 -m dport=9 -c 1 -o dst \
		'labels=251 src=10.0.0.3 dst=192.0.2.1')" 192.0.2.1
	check ip -M route replace 251 dev lo
}

malformed_and_flood()
{
	local before

	counter oam_drop_malformed
	before=$REPLY
	# No channel header; one of version 1; BFD cut short; BFD of version 0.
	check pktsend -i t/a0 "$(channel_frame 251 45)" "$(channel_frame 251 11000022)" \
		"$(channel_frame 251 1000002220400318)" \
		"$(channel_frame 251 "1000002200400318$(printf '%040d' 1)")"
	wait_for 60 counter_reaches oam_drop_malformed $((before + 4))
	check_eq "$REPLY" $((before + 4))

	wait_for 60 flooded
	wait_for 60 counter_reaches oam_drop_unexpected 100
	await a "$UP" me 2
}

# On one slow CPU, a sender that made way for the daemon would stay within the limit.
flooded()
{
	chrt --fifo 1 pktsend -i t/a0 "$(channel_frame 251 10000007) count=1000" &&
		counter_reaches oam_drop_flood 1
}

pw_errors_reach()
{
	snmp get pwPerfTotalErrorPackets.0 && [ "$REPLY" -ge "$1" ]
}

pseudowire()
{
	local ns errors

	ns_add ca cz
	check ip link add ac up type veth peer name eth0 netns ca
	veth z ac cz eth0
	for ns in ca:1 cz:2; do
		check on "${ns%:*}" ip -batch - <<<"link set eth0 up mtu 1400
			address add 172.16.0.${ns#*:}/24 dev eth0"
	done
	configure a <<<'pw add 9 dev ac tunnel t9 in-label 2001 out-label 2002'
	configure z <<<'pw add 9 dev customer tunnel t9 in-label 2002 out-label 2001'
	check on z ip link property add dev ac altname customer
	check_refused 1 'has this incoming label' lerctl pw add 10 dev x tunnel t9 in-label 2001 out-label 16

	check_eq "$(pktsend -i ca/eth0 -w cz/eth0 -m dport=9 -c 2 -o vlan,dmac,len,sum \
		-d 'src=172.16.0.1 dst=172.16.0.2 dmac=02:00:00:00:00:07' 'size=100' \
		'size=1400 vlan=7 partial')" $'- 02:00:00:00:00:07 100 ok\n7 02:00:00:00:00:07 1400 ok'
	quietly bulk -n 200000 ca cz 172.16.0.2
	check_snmp '5 2001 2002 1' get @9 pw{Type,InboundLabel,OutboundLabel,OperStatus}

	at_both_ends <<<"meg add 9 service pw $TIMERS wait-to-restore 0
		me add 9 pw 9"
	await a "$UP" me 9
	check_snmp pwType.9 get mplsOamIdMeServicePointer.9.1.1
	check on t ip -M route del 950
	await a 'oper down' pw 9
	wait_for_snmp 2 get pwOperStatus.9
	snmp get pwPerfTotalErrorPackets.0
	errors=$REPLY
	check pktsend -i ca/eth0 'src=172.16.0.1 dst=172.16.0.2 count=5' >/dev/null
	wait_for 60 pw_errors_reach $((errors + 5))
	check on t ip -M route add 950 as 951 via inet 10.0.1.1 dev a0
	await a 'oper up' pw 9
}

# check_probes WANT NS ARGUMENT...
check_probes()
{
	check_json "$(on "$2" lerctl -j lsp "${@:3}")" \
		'map([.result, .from, .labels] | map(values) | join(" ")) | join(", ")' "$1"
}

ping_and_trace()
{
	local wait=(timeout $((20000 * ${LER_SLOWDOWN:-1})))

	check_refused 1 'result timeout' lerctl lsp ping p2 count 1 timeout 500
	stop "${daemons[z]}"
	start_daemon z --responder
	start_daemon t --responder
	wait_for 60 lerctl lsp ping p2 count 1 >/dev/null
	wait_for 60 lerctl lsp trace p2 max-ttl 2 >/dev/null

	check_probes 'egress 10.0.3.3, egress 10.0.3.3' a ping p2 count 2 interval 0 size 1000 "${wait[@]}"
	check_probes 'egress fd00:3::3' a ping p2 count 1 source fd00:3::1 "${wait[@]}"
	check_probes 'egress 10.0.3.3' a ping p8 count 1 "${wait[@]}"
	check_probes 'no-mapping-for-fec 10.0.3.3' a ping p2 count 1 fec 10.9.9.9 "${wait[@]}"
	check_probes 'switched 10.0.1.2 201, egress 10.0.3.3' a trace p2 "${wait[@]}"
	check_probes 'switched 10.0.1.2 3, egress 10.0.3.3' a trace p8 "${wait[@]}"
	check_probes 'no-label-entry 10.0.1.2' a trace p4 "${wait[@]}"
	check_refused 1 'too big for the path' lerctl lsp ping p2 size 1500
}

stop_in_order()
{
	await a "$UP" me 1 && await a 'oper up packets' lsp p1 || return
	stop "${daemons[z]}"
	trapped down 20
	await a 'peer-bfd admin-down' me 1
	check_eq "$(arrives_with)" 101
	stop "${daemons[a]}"
	await a 'oper down bfd-down bfd admin-down' me 1
	check_eq "$(arrives_with)" 101
	check shows z 'oper up packets' lsp p1
}

# Both daemons are stopped. Path 1 breaks in one direction, and 4 is broken already.
dead_from_the_start()
{
	check on t ip -M route del 100
	configure a <<<"meg set 1 multiplier 3"
	start_daemon z
	start_daemon a
	configure a <<<'meg add 4
		me add 4 tunnel t4'
	await a 'bfd init*hold failed' me 1
	check_eq "$(arrives_with)" 990
	await a 'bfd down*hold failed' me 4
	check shows a 'oper down' lsp p4
	await a "$UP" me 2
	check shows a 'oper up packets' lsp p2

	configure a <<<"meg set 1 $TIMERS"
	check on t ip -M route add 100 as 101 via inet 10.0.2.3 dev z0
	await a 'oper up packets' lsp p1
	check_eq "$(arrives_with)" 101
	stop "${daemons[a]}"
	stop "${daemons[z]}"
}

save_and_reload()
{
	local saved

	saved=$(lerctl save)
	check_contains "$saved" 'pw add 9 name pw-9 dev ac tunnel t9 in-label 2001 out-label 2002'
	$SNMP_BATCH <"$LER_OUT/requests" >"$LER_OUT/answers"
	subagent_stop
	stop "${daemons[t]}"
	unload_module && load_module && subagent_start
	await a "name MEG1 interval $INTERVAL" meg 1
	check shows a 'name ME1 tunnel-id 1' me 1
	check_snmp '' walk mplsOamIdMeRowStatus.31

	configure a <<<"$saved"
	check_eq "$(lerctl save)" "$saved"
	quietly lerctl apply --replace /dev/null
	check_eq "$(lerctl me show && lerctl meg show && lerctl pw show)" ''
}

# The other cases fill the minute.
pause_master()
{
	spawn lerctl monitor >"$LER_OUT/events" 2>&1
	wait_for 60 file_has "$LER_OUT/events" listening
	kill -STOP "$master_pid"
	paused=$SECONDS
}

resume_master()
{
	wait_for 70 minute_is_over
	kill -CONT "$master_pid"
	! file_has "$LER_OUT/events" 'meg 1 name' || fail "$(<"$LER_OUT/events")"
	check file_has "$LER_OUT/events" 'meg 2 me'
	wait_for 60 snmp_gives 1 get mplsOamIdMegOperStatus.1
}

minute_is_over()
{
	[ $((SECONDS - paused)) -gt 60 ] || { sleep 1 && false; }
}

host_before()
{
	selftests/snmp/mibcheck.py requests "${MODULES[@]}" >"$LER_OUT/requests"
}

guest()
{
	declare -A daemons

	protected_up && add_tunnels 1 2 3 4 5 6 8 9 && protect_path && snmp_up && traps_start || return
	spawn pktsniff -w t/a0 -w bk -w z/bk -w t0 -o labels -W "$LER_OUT/oam.pcap" >/dev/null
	sniffer=$!

	run_case "RFC 7697 section 6, and each status bit" rfc7697_example
	run_case "names are unique and ICC codes are checked" names_and_codes
	run_case "only up and down are notified, always with an ME" only_changes_are_notified
	run_case "no ME stays active without its MEG" groups_take_their_points_along
	run_case "two ends come up through a stock transit router" come_up
	run_case "a silent loss is notified, and traffic takes the backup" protect
	run_case "a link that goes down takes the MEG along" link_down
	pause_master
	run_case "one-way, associated, section and popped paths" other_kinds
	run_case "crossed paths are reported as such" cross
	stop "$sniffer"
	run_case "channel packets are not forwarded" never_forwarded
	run_case "malformed and flooding packets are counted" malformed_and_flood
	run_case "pausing snmpd for a minute disturbs no session" resume_master

	spawn pktsniff -w t/a0 -w bk -w t0 -o labels -W "$LER_OUT/more.pcap" >/dev/null
	sniffer=$!
	run_case "a pseudowire carries frames and is watched" pseudowire
	run_case "LSP ping and traceroute" ping_and_trace
	run_case "an orderly stop takes no path down" stop_in_order
	stop "$sniffer"
	run_case "a path that is dead before its session starts is failed" dead_from_the_start
	run_case "rows are saved, and nonVolatile ones outlast the module" save_and_reload
}

decode()
{
	local field fields=()

	for field in mpls.label pwach.channel_type bfd.{sta,diag,desired_min_tx_interval} \
		bfd.mep.{type,node.id,tunnel.no,lsp.no,interface.no,ac.id} \
		mpls_echo.{msg_type,return_code,tlv.fec.gen_ipv4,subtlv.label} \
		ip.{ttl,opt.ra} ipv6.opt.router_alert _ws.malformed; do
		fields+=(-e "$field")
	done
	mergecap -a -w - "$LER_OUT"/{oam,more}.pcap |
		tshark -r - -Y 'bfd || mpls-echo || _ws.malformed' -d mpls.label==2001,pwethcw \
			-d mpls.label==2002,pwethcw -T fields "${fields[@]}" 2>/dev/null |
		tr -s '\t' ' ' | sed 's/^ //; s/ $//' | sort -u
}

tshark_agrees()
{
	local lines line us=${INTERVAL}000
	# A session that is not up sends once a second at most.
	local slow=$((us > 1000000 ? us : 1000000))

	lines=$(decode)
	[[ $lines != *alformed* ]] || fail "malformed packets"
	for line in "100,13 0x0022 0x03 0x00 $us" "100,13 0x0023 0x03 0x00 $us 1 10.0.0.1 1 1" \
		"151,13 0x0022 0x01 0x01 $slow" "200,13 0x0022 0x01 0x09 $slow" \
		"13 0x0023 0x03 0x00 $us 0 10.0.0.1 70" "151,13 0x0022 0x00 0x07 $slow" \
		"900,2002 0x0023 0x03 0x00 $us 2 10.0.0.1 9" \
		"200 1 0 10.0.0.3 1 0" "200 1 0 10.0.0.3 69" "2 3 255" "2 8 201 255"; do
		grep -qxF "$line" <<<"$lines" || fail "no packet with: $line"
	done
	[ -z "$ktap_case_failed" ] || note "$lines"
}

answers_as_official()
{
	need_shared mibs || return
	quietly selftests/snmp/mibcheck.py answers "$LER_SHARED/mibs" "$LER_OUT/answers" "${MODULES[@]}"
}

host_after()
{
	run_case "tshark decodes our packets with the intended fields" tshark_agrees
	run_case "every claimed object answers as the official modules declare it" answers_as_official
}

suite_main
