#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-hprd under the sanitizers, behind a real snmpd: on capture files, and on
# veth pairs. selftests/hpr/traffic.py tells what each capture holds.
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/hpr/lib.sh
source "$LER_ROOT/selftests/hpr/lib.sh"
snmp_isolate

LER_HPRD=$LER_ROOT/build/asan/ler-hprd
# The fuzzers look for leaks.
export ASAN_OPTIONS=detect_leaks=0

WRAPPINGS=(tagged labelled raw cooked fragments)
D001=2.208.1 # an NCE, as an index
FIRST=$D001.0.0.0.0.0.0.0.1

# play SCENARIO [OPTION...]
play()
{
	monitor -r "$LER_OUT/$1.pcap" "${@:2}"
}

agrees_with_tshark()
{
	check selftests/hpr/oracle.py "$LER_OUT/$1.pcap" "${@:2}" >"$LER_OUT/$1.walk"
	play "$1" --label-length 2
	check_walks <"$LER_OUT/$1.walk"
}

tshark_sees_what_was_meant()
{
	local decode

	decode=$(tshark -n -r "$LER_OUT/story.pcap" -T fields -E separator=' ' \
		-e udp.dstport -e sna.control.0e.value -e sna.xid.type3.tg -e sna.nlp.frh \
		-esna.nlp.nhdr.{tpf,anr} -esna.nlp.thdr.{tcid,setupi,lmi} \
		-esna.nlp.thdr.optional.{type,10.tcid,0e.gap,0f.bits} 2>/dev/null | tr -s ' ')
	check_contains "$decode" "12000 NETA.EAST 0x15"
	check_contains "$decode" "12000 0x04 0x03"
	check_contains "$decode" "12002 0x02 e001ff 8000000000000001 1 0 0x0d,0x14,0x22"
	check_contains "$decode" "12002 0x02 d001ff 0000000000000001 0 0 0x10,0x0e 8000000000000002 0"
	check_contains "$decode" "12001 0x03 d0c0ff 8000000000000001 1 0"
	check_contains "$decode" "12002 0x02 e001ff 0000000000000002 0 0 0x0e 1"
	check_contains "$decode" "12002 0x02 8007e001ff 0000000000000002 0 0 0x14"
	check_contains "$decode" "12002 0x02 d001ff 0000000000000001 0 1 0x0f 0x8000"
}

hex()
{
	printf 0x
	printf %s "$1" | od -An -tx1 | tr -d ' \n'
}

names_and_history()
{
	check_snmp "$(hex NETA.HOME) 1" get hpr{NodeCpName,OperatorPathSwitchSupport}.0
	check_snmp "$(hex NETA.EAST) 0xe001 \"#INTER  \" 25" get "@$FIRST" \
		hprRtp{RemCpName,RemNceId,Topic,UpTime}
	check_snmp "$D001=0x00 2.208.192=0x80" walk hprNceType
	check_snmp "$D001=0x00000101 2.208.192=0x000001c0" walk hprNceInstanceId
	check_snmp '2 "NETA.EAST" 21' get @2.128.1 hprAnr{Type,OutTgDest,OutTgNum}
	check_snmp '1 "" 0' get "@$D001" hprAnr{Type,OutTgDest,OutTgNum}
	check_snmp "0x07e70b0e160d14002b0000 $(hex NETA.EAST) 0x0000000000000002" \
		get "@$FIRST.1" hprRtpStatus{StartTime,RemCpName,RemTcid}
}

# rscv NAME:TG...
rscv()
{
	local hop name tgs=''

	for hop; do
		name=$(printf %s "${hop%:*}" | dd conv=ebcdic status=none | od -An -tx1 | tr -d ' \n')
		printf -v tgs %s%02x46%02x80%02x%02x%s00 "$tgs" $((${#name} / 2 + 7)) \
			$((${#name} / 2 + 5)) "${hop#*:}" $((${#name} / 2)) "$name"
	done
	printf 0x%02x2b%02x00%s $((${#tgs} / 2 + 4)) $# "$tgs"
}

routes()
{
	local direct detour

	direct=$(rscv NETA.EAST:21) detour=$(rscv NETB.WEST#1:22 NETA.EAST:1)
	play story
	# The node called on the first, and was called on the other.
	check_snmp "$detour $direct" get hprRtpRscv."$D001".0.0.0.0.0.0.0.{1,4}
	check_snmp "$direct $detour" get "@$FIRST.1" hprRtpStatus{Old,New}Rscv
	check_hpr connections '.[0].route' NETB.WEST#1:22/NETA.EAST:1
	# One by the far end, one whose request was missed, and a failure.
	play switches --history 3
	check_snmp "$direct 0x $detour" get hprRtpStatusNewRscv."$FIRST".30{1,2,3}
	check_snmp "$detour $direct 0x" get hprRtpStatusOldRscv."$FIRST".30{1,2,3}
	check_snmp noSuchInstance get "hprRtpRscv.$FIRST"
}

switches_have_causes()
{
	local row=$D001.0.0.0.0.0.0.0 number=0 cause counts

	play causes --linger 3600 --idle-timeout 3600
	while read -r cause counts; do
		number=$((number + 1))
		check_snmp "$counts" get "@$row.$number" hprRtp{Ok,Bad}ErrPathSws hprRtp{Ok,Bad}OpPathSws
		check_snmp "$cause $cause" get \
			hprRtpStatusCause."$row.$number".{$((2 * number - 1)),$((2 * number))}
	done <<-EOF
		2 1 1 0 0
		2 1 1 0 0
		3 1 1 0 0
		3 1 1 0 0
		5 0 0 1 1
		noSuchInstance 0 0 0 0
	EOF
	check_snmp "4 0x" get "@$row.7" hprRtp{State,Rscv}
	check_hpr switches 'map(select(.result == "failed").cause)' \
		'["no-answer","no-answer","link-down","link-down","on-demand",null]'
}

objects_are_as_declared()
{
	selftests/snmp/mibcheck.py requests HPR-MIB | $SNMP_BATCH >"$LER_OUT/answers"
	quietly selftests/snmp/mibcheck.py answers mibs "$LER_OUT/answers" HPR-MIB
	need_shared mibs || return
	quietly selftests/snmp/mibcheck.py answers "$LER_SHARED/mibs" "$LER_OUT/answers" HPR-MIB
}

trigger_is_refused()
{
	check_snmp notWritable@1 set "hprRtpPathSwitchTrigger.$FIRST=2"
	check_snmp notWritable@2 set hprAnrCounterState.0=1 "hprRtpPathSwitchTrigger.$FIRST=2"
	check_snmp "1 2" get "hprRtpPathSwitchTrigger.$FIRST" hprAnrCounterState.0
}

lerctl_agrees()
{
	snmp get "@$FIRST" hprRtp{{Send,Recv}{Packets,Bytes},RetrPackets,DetectGaps,RateReqSends}
	check_hpr connections '.[0] | [(.sent, .received | .packets, .bytes),
		.sent.retransmissions, .received.gaps, .sent.rate_requests] | join(" ")' "$REPLY"
	check_hpr switches '.[] | [.by, .old.labels, .new.labels, .new.peer, .began] | join(" ")' \
		"local 0xe001 0x8007e001 198.51.100.10 2023-11-14T22:13:20.051Z"
	check_hpr connections '.[0].local.return_route' NETB.WEST#1:1/NETA.HOME:22
	check_json "$(lerctl -j hpr show)" 'keys | join(" ")' \
		"connections labels links nces node stats switches"
	check_eq "$(lerctl hpr show links)" 'link 198.51.100.9 cp-name NETA.EAST tg 21
link 198.51.100.10 cp-name "NETB.WEST#1" tg 22'
	check_refused 2 '"routes": unknown keyword' lerctl hpr show routes
	check_refused 1 "ler-hprd is not running" unshare --net lerctl hpr show
	check_refused 0 "node $NODE" unshare --net lerctl -n /proc/$$/ns/net hpr show
}

labels_are_deduced_or_configured()
{
	play story
	check_walks <"$LER_OUT/story.walk"
	check_hpr stats '[.transit, .unknown_label]' '[6,0]'
	check_snmp '"NETA.EAST" 21' get @2.128.1 hprAnr{OutTgDest,OutTgNum}

	play story --label 80=neta.north:5 --label 0x90 --cp-name NETA.HOME
	check_snmp '2 "NETA.NORTH" 5 3' get @1.128 hprAnr{Type,OutTgDest,OutTgNum,PacketsReceived}
	check_snmp "noSuchInstance 0" get @1.144 hprAnr{Type,PacketsReceived}

	play timing --cp-name NETA.OTHER
	check_snmp "$(hex NETA.OTHER)" get hprNodeCpName.0
}

any_frames_will_do()
{
	local kind

	editcap -F pcapng "$LER_OUT/mirrored.pcap" "$LER_OUT/pcapng.pcap"
	for kind in "${WRAPPINGS[@]}" pcapng; do
		play "$kind"
		check_walks <"$LER_OUT/story.walk"
	done
	check_hpr stats '[.packets, .copies]' '[65,65]'
	node=2001:db8::1 play ipv6
	check_walks <"$LER_OUT/story.walk"
}

crowd_is_paired_midstream()
{
	play late-crowd
	check_walks < <(grep -E 'RemTcid|Retr|Gaps|RateReq' "$LER_OUT/crowd.walk")
	check_hpr connections '[length, all(.mid_stream), any(.guessed)]' '[24,true,false]'
}

nothing_is_invented()
{
	local absent=noSuchInstance

	play midstream
	check_snmp "0x0000000000000009 3 120 220" get "@$FIRST" \
		hprRtp{RemTcid,State,SendBytes,RecvBytes}
	check_snmp "$absent $absent $absent $absent $absent $absent" get "@$FIRST" \
		hprRtp{RemCpName,RemNceId,Topic,UpTime,LivenessTimer,SmRdTripDelay}
	check_snmp "$absent $absent $absent" get "@$FIRST" hprRtp{Rscv,ShortReqTimer,LivenessTimeouts}
	check_snmp "$FIRST=0x0000000000000009" walk hprRtpRemTcid
	check_snmp "$absent 0 noSuchObject" get hpr{NodeCpName,RtpGlobeConnSetups}.0 "hprNceDefault.$D001"
	check_hpr connections 'map(.guessed)' '[true,false,false,false,false]'
}

namesakes_stay_apart()
{
	play namesakes
	check_hpr connections 'map("\(.local.tcid[2:3])\(.local.tcid[-1:])/\(.remote.tcid[-3:])" +
		"/\(.sent.bytes - .sent.packets * 20)/\(.path_switches)") | join(" ")' \
		"01/007/244/0 02/007/245/0 03/007/246/0 04/104/247/0 05/105/248/0 86/106/249/0"
	check_snmp 7 get hprRtpGlobeConnSetups.0
}

setups_may_differ()
{
	play dialects
	check_hpr connections 'map("\(.local.tcid[-3:])/\(.remote.tcid[-3:])") | join(" ")' \
		"001/101 002/102 003/103 004/104"
	check_hpr connections 'map([.state, .topic, .sent.packets, .received.packets]) | unique' \
		'[["connected","#INTER",3,2]]'
	check_snmp 4 get hprRtpGlobeConnSetups.0
}

rates_and_delay()
{
	play timing
	check_snmp "3000 1000 2000 50" get "@$FIRST" hprRtp{{Max,Min,Cur}SendRate,SmRdTripDelay}
}

states_and_expiry()
{
	play states
	check_snmp "2 3 4 5" get hprRtpState."$D001".0.0.0.0.0.0.0.{2,3,4,5}
	check_hpr connections 'map(.state) | join(" ")' \
		"calling listening connected path-switching disconnecting"
	check_hpr connections '.[-1].sense' 0xa0010001
	play states --linger 0 --idle-timeout 1000
	check_hpr connections 'map(.local.tcid[-1:]) | join("")' 9234
}

history_is_bounded()
{
	play switches
	check_hpr switches '[length, .[0].index, .[-1].index]' '[256,48,303]'
	play switches --history 3
	check_snmp "$FIRST.301=1 $FIRST.302=1 $FIRST.303=8" walk hprRtpStatusLastAttemptResult
	check_hpr switches 'map("\(.by) \(.new.labels)") | join(" ")' \
		"remote 0xe001 local 0x8002e001 local 0x8003e001"
}

bad_packets_are_skipped()
{
	play bad
	check_hpr stats '[.packets, .truncated, .malformed]' '[3,187,12]'
	check_snmp "2 1 noSuchInstance" get hprRtp{Send,Recv}Packets."$FIRST" hprNodeCpName.0

	head -c -10 "$LER_OUT/story.pcap" >"$LER_OUT/cut.pcap"
	play cut
	check_hpr stats '[.packets, .truncated]' '[64,1]'
	check file_has "$SNMP_LOG" "cannot read all of the file"
}

flood_meets_the_limit()
{
	play flood
	check_hpr node '[.connections, .setups]' '[10000,10000]'
	check_hpr stats .over_limit 2001
	check_snmp 2 get "hprRtpSendPackets.$FIRST"
	check file_has "$SNMP_LOG" "2001 packets of new connections met the limit of 10000"
	play ebb --max-connections 50
	check_hpr stats .over_limit 151
	check_hpr connections 'map(.state) | join(" ")' "connected connected"
}

bad_usage()
{
	local run=("$LER_HPRD" -x "$SNMP_DIR/nobody") story=$LER_OUT/story.pcap label

	check_refused 2 "expected --node ADDRESS" "${run[@]}" -r "$story"
	check_refused 2 '--node "east": expected an IPv4 or IPv6' "${run[@]}" --node east
	run+=(--node "$NODE")
	check_refused 2 "expected -i IFNAME or -r FILE" "${run[@]}"
	check_refused 2 "only one of -r FILE, -i any" "${run[@]}" -i lo -r "$story"
	check_refused 2 "only one of -r FILE, -i any" "${run[@]}" -i any -i lo
	check_refused 2 "named interfaces with --promiscuous" "${run[@]}" -i any --promiscuous
	check_refused 2 "expected NETID.NAME" "${run[@]}" --cp-name HOME
	check_refused 2 "from 1 to 8" "${run[@]}" --label-length 9
	for label in 8 80ff 010203040506070809 80= 80=A.B:0 80=A.B:256; do
		check_refused 2 "\"$label\": expected 1 to 8 octets" "${run[@]}" --label "$label"
	done
	check_refused 2 "given twice" "${run[@]}" --label 80 --label 0x80
	check_refused 1 'there is no interface "a\nb"' "${run[@]}" -i $'a\nb'
	check_refused 1 'cannot read "/nowhere"' "${run[@]}" -r /nowhere
	check_refused 1 "unknown file format" "${run[@]}" -r README.md
	check_refused 1 "there is no user" "${run[@]}" -r "$story" --user no/body
	check_refused 1 "needs CAP_NET_RAW" setpriv --bounding-set -net_raw "${run[@]}" -i lo
	editcap -T ppp "$story" "$LER_OUT/ppp.pcap"
	check_refused 1 "links of the type PPP" "${run[@]}" -r "$LER_OUT/ppp.pcap"
}

# Until then the device drops what it is to send.
is_up()
{
	[[ $(ip link show "$1") == *"qdisc noqueue state UP"* ]]
}

replay()
{
	quietly pktreplay -i "$1" "$LER_OUT/$2.pcap"
}

# live SCENARIO COPIES OPTION...: what goes into a0, and not what goes into b0.
live()
{
	monitor "${@:3}"
	replay b0 crowd
	replay a0 "$1"
	wait_for_hpr stats '[.packets, .copies, .capture_drops]' "[65,$2,0]"
	check_walks <"$LER_OUT/story.walk"
}

captures_live()
{
	check ip -batch - <<-EOF || return
	link add a0 up type veth peer name a1
	link add b0 up type veth peer name b1
	link set a1 up
	link set b1 up
	EOF
	wait_for 60 is_up a0 && wait_for 60 is_up b0 || return
	live labelled 65 -i a0 -i a1 --promiscuous
	check_contains "$(ip -d link show a1)" "promiscuity 1"
	node=2001:db8::1 live ipv6 0 -i a0
	check ip link property add dev a1 altname a-long-alternative-name
	live tagged 0 -i a-long-alternative-name
	check_eq "$(grep -cE '^(Cap...:.0+|NoNewPrivs:.1)$' "/proc/$subagent_pid/status")" 6 \
		"empty sets of capabilities"
}

captures_everywhere()
{
	monitor -i any
	replay a0 story
	wait_for_hpr stats '[.packets, .copies]' '[65,65]'
	check_walks <"$LER_OUT/story.walk"
}

outlasts_a_flap()
{
	monitor -i a1
	check ip link set a1 down
	check_hpr stats .packets 0
	check ip link set a1 up
	wait_for 60 is_up a0
	replay a0 story
	wait_for_hpr stats .packets 65
}

counters_can_be_stopped()
{
	local before started counters=("hprAnrPacketsReceived.$D001" "hprRtpSendPackets.$FIRST")
	local stamps=("hprAnrCounterDisconTime.$D001" "hprRtpCounterDisconTime.$FIRST")

	monitor -i a1 --label-length 2
	snmp get hprAnrCounterStateTime.0 && started=$REPLY
	replay a0 midstream
	wait_for_snmp "3 1" get "${counters[@]}"
	snmp get "${stamps[@]}" && before=$REPLY

	# DateAndTime counts tenths of a second.
	sleep 0.2
	snmp_set hprAnrCounterState.0=1
	replay a0 midstream
	wait_for_snmp "3 2" get "${counters[@]}"
	snmp get "${stamps[@]}"
	check test "${REPLY% *}" -gt "${before% *}" -a "${REPLY#* }" = "${before#* }"
	snmp get hprAnrCounterStateTime.0
	check test "$REPLY" != "$started"

	snmp_set hprAnrCounterState.0=2 hprRtpGlobeCtrState.0=1
	replay a0 midstream
	wait_for_hpr stats .packets 18
	check_snmp "6 2" get "${counters[@]}"
	snmp get "${stamps[1]}"
	check test "$REPLY" -gt "${before#* }"
	check_snmp wrongValue@1 set hprRtpGlobeCtrState.0=3
}

drops_are_reported()
{
	monitor -i a1 --buffer 256
	kill -STOP "$subagent_pid"
	wait_for 60 file_has "/proc/$subagent_pid/status" "(stopped)"
	replay a0 flood
	kill -CONT "$subagent_pid"
	wait_for_hpr stats '[.capture_drops > 0, .packets + .capture_drops]' '[true,12003]'
	wait_for 60 file_has "$SNMP_LOG" "the capture dropped"
}

ends_with_its_interface()
{
	local status=0

	monitor -i a1 -i b1
	check ip link del b0
	wait_for 60 file_has "$SNMP_LOG" "the interface b1 is gone" || return
	wait "$subagent_pid" || status=$?
	check_eq "$status" 1 "the status"
	stop "$subagent_pid"
	subagent_pid=''
}

changes_user()
{
	if ! setpriv --reuid "$(id -u nobody)" true 2>/dev/null; then
		skip "cannot change user"
		return
	fi
	check chmod a+w "$SNMP_DIR/agentx"
	monitor -i a1 --user nobody
	check_eq "$(ps -o ruser=,euser=,suser= -p "$subagent_pid" | xargs)" "nobody nobody nobody"
	replay a0 story
	wait_for_hpr stats .packets 65
	subagent_stop
}

host_before()
{
	check selftests/hpr/traffic.py "$LER_OUT" story crowd late-crowd mirrored ipv6 midstream \
		namesakes dialects timing states switches causes silences bad flood ebb "${WRAPPINGS[@]}" || return
	master_start && manager_start || return

	run_case "tshark decodes the intended fields" tshark_sees_what_was_meant
	run_case "a walk agrees with tshark" agrees_with_tshark story
	run_case "names, NCEs, TGs and the history" names_and_history
	run_case "every object answers as it is declared" objects_are_as_declared
	run_case "a SET of the trigger is refused" trigger_is_refused
	run_case "lerctl shows the same, in its namespace only" lerctl_agrees
	run_case "labels are deduced, or configured" labels_are_deduced_or_configured
	run_case "tags, labels, fragments, IPv6, copies and other links" any_frames_will_do
	run_case "random losses and wraps agree with tshark" agrees_with_tshark crowd
	run_case "24 connections are paired mid-stream" crowd_is_paired_midstream
	run_case "what was not seen is absent" nothing_is_invented
	run_case "connections with one TCID stay apart" namesakes_stay_apart
	run_case "each reading of the setup gives one connection" setups_may_differ
	run_case "send rates and round-trip delay" rates_and_delay
	run_case "states and expiry" states_and_expiry
	run_case "the history of path switches is bounded" history_is_bounded
	run_case "routes are rebuilt from either end's" routes
	run_case "path switches count by their causes" switches_have_causes
	run_case "random timeouts and discards agree with tshark" agrees_with_tshark silences --timers
	run_case "truncated and malformed packets are counted and skipped" bad_packets_are_skipped
	run_case "a flood of connections meets the limit" flood_meets_the_limit
	run_case "bad usage" bad_usage
	run_case "live capture, without privileges" captures_live
	run_case "-i any" captures_everywhere
	run_case "it outlasts an interface that goes down" outlasts_a_flap
	run_case "the counter switches" counters_can_be_stopped
	run_case "capture drops are reported" drops_are_reported
	run_case "it ends when an interface goes" ends_with_its_interface
	run_case "--user" changes_user
}

suite_main
