#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# nonVolatile rows, and ler-snmpd when snmpd, the module, the disk or itself fails.
#
# Variables here are parts of OIDs and fixed paths, which quotes would only blur.
# shellcheck disable=SC2086,SC2119,SC2206
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/state.sh"

PINNED=$LER_ROOT/selftests/snmp/version-1.state
TUNNEL=4.1.1.2

check_logged()
{
	file_has $SNMP_LOG "$1" || fail "no '$1' in: $(<$SNMP_LOG)"
}

starts_first()
{
	unload_module
	subagent_spawn
	wait_for 60 file_has $SNMP_LOG 'waiting for the master' || return
	master_start && manager_start && wait_for 30 subagent_registered || return
	check_snmp noSuchInstance get mplsFTNIndexNext.0
	check_snmp resourceUnavailable@1 set @1 "${ANY[@]}"
	load_module
	wait_for_snmp 1 get mplsFTNIndexNext.0
}

make_rows()
{
	snmp_set @1.3 mplsOutSegment{$GO,$KEEP,Interface=$CORE1,TopLabel=150} \
		mplsOutSegmentNextHopAddr{Type=ipv4,=ip:10.0.50.2} \
		@1.4 mplsOutSegment{$GO,$KEEP,Interface=$CORE2,PushTopLabel=false} \
		mplsOutSegmentNextHopAddr{Type=ipv4,=ip:10.0.51.2} \
		@1.7.1 mplsLabelStack{$GO,$KEEP,Label=71} \
		@1.2.1.0.1.3 mplsXC{$GO,$KEEP,LspId=x:0102,LabelStackIndex=x:07} \
		@1.5 mplsInSegment{$GO,$KEEP,Label=21,Interface=$IN1,AddrFamily=ipV4} \
		@1.5.1.5.1.4 mplsXC{$GO,$KEEP} \
		@1.6.1.0.1.6 mplsXC{RowStatus=createAndWait,$KEEP,AdminStatus=down}
	snmp_set @$TUNNEL mplsTunnel{$GO,$KEEP,Name=four,Descr=x:410a42,IsIf=true,HoldingPrio=5} \
		mplsTunnel{XCPointer=mplsXCLspId.1.2.1.0.1.3,ResourcePointer=mplsTunnelResourceMaxRate.5} \
		@5 mplsTunnelResource{$GO,$KEEP,MaxRate=1000} \
		@1.1.1 mplsTunnelHop{$GO,$KEEP,IpAddr=ip:192.0.2.9} \
		@0 mplsXCNotificationsEnable=true mplsTunnelNotification{Enable=true,MaxRate=9}
	snmp_set @1 mplsFTN{$GO,Descr=x:25203a1bff,Mask=x:7c,AddrType=ipv6,Protocol=6,Dscp=46} \
		mplsFTN{DestAddr{Min=ip:2001:db8::,Max=ip:2001:db8::9},SourcePortMin=7,DestPortMax=8} \
		mplsFTN{ActionType=redirectLsp,ActionPointer=mplsXCLspId.1.2.1.0.1.3} \
		@2 mplsFTN{$GO,Mask=x:00,ActionType=redirectTunnel,ActionPointer=mplsTunnelName.$TUNNEL} \
		@3 "${ANY[@]}" @9 "${ANY[@]}" mplsFTN{Mask=x:04,Dscp=9,StorageType=volatile} \
		@9.0.0.0 mplsTunnel$GO
	snmp_set $MAP.{$IN1.0.2,0.0.3}=createAndGo mplsFTNRowStatus.3=notInService
	snmp_set $MAP.$IN1.0.9=createAndGo mplsFTNMapStorageType.$IN1.0.9=volatile
	snmp_set $MAP.$IN1.0.1=createAndGo
	snmp_set $MAP.{$IN1.9.3,$IN2.0.3}=createAndGo
	snmp_set $MAP.$IN2.0.3=destroy
}

check_rows()
{
	check_list 0.0.3 $IN1.0.1 $IN1.1.3 $IN1.3.2
	check_snmp '1=1 2=1 3=2' walk mplsFTNRowStatus
	check_snmp '0x7c 0x20010db8000000000000000000000009 7 8 6 46 mplsXCLspId.1.2.1.0.1.3 3' get @1 \
		mplsFTN{Mask,DestAddrMax,SourcePortMin,DestPortMax,Protocol,Dscp,ActionPointer,StorageType}
	check_snmp $'"% :\e\xff"' get mplsFTNDescr.1
	check_snmp "$TUNNEL=\"four\"" walk mplsTunnelName
	check_snmp '1 5 mplsTunnelResourceMaxRate.5 3 1000 0xc0000209 1 1 9' get \
		mplsTunnel{IsIf,HoldingPrio,ResourcePointer,Owner}.$TUNNEL mplsTunnelResourceMaxRate.5 \
		mplsTunnelHopIpAddr.1.1.1 @0 mplsXCNotificationsEnable mplsTunnelNotification{Enable,MaxRate}
	check_snmp "$CORE1 $IN1 1 0x0102 2 2" get mplsOutSegmentInterface.1.3 \
		mplsInSegment{Interface,AddrFamily}.1.5 mplsXCLspId.1.2.1.0.1.3 \
		mplsXC{Row,Admin}Status.1.6.1.0.1.6
	check_labels '1 core1 150/71, 2 core2 -' in1 udp labels=21
}

reboot_and_renumber()
{
	make_rows
	subagent_stop KILL
	cp $SNMP_STATE "$LER_OUT/snmp.state"
	check_labels '1 core1 150/71, 2 core2 -' in1 udp labels=21

	# The two swap numbers, so that going by number would be wrong.
	check ip -batch - <<<$'link del in1\nlink del core1'
	IN1=50 CORE1=11
	check ip -batch - < <(link_commands in1 $IN1 1 && link_commands core1 $CORE1 50)
	check ip -n peer -batch - <<<$'link set in1 up\nlink set core1 up'
	echo 1 >/proc/sys/net/mpls/conf/in1/input
	reboot_with
	check_rows
}

released_format()
{
	start_over "$PINNED"
	check_rows
}

module_restarts()
{
	snmp_set @9 "${ANY[@]}" mplsFTNStorageType=volatile @1.9 mplsInSegment{$GO,Label=22} \
		@1.9.1.9.1.0 mplsXC$GO
	unload_module
	check_snmp noSuchInstance get mplsFTNRowStatus.1
	load_module
	wait_for_snmp 1 get mplsFTNRowStatus.1
	check_rows
	check_eq "$(ip -M route show 22)" '' "the route of a volatile cross-connect"
}

daemon_restarts()
{
	local same=(mplsFTNPerfMatchedPackets.$IN1.2 mplsFTNRowStatus.9) stamp

	snmp_set @9 "${ANY[@]}" mplsFTNStorageType=volatile
	snmp get mplsFTNTableLastChanged.0
	stamp=$REPLY
	subagent_stop
	subagent_start
	check_snmp '1 1' get "${same[@]}"
	snmp get mplsFTNTableLastChanged.0
	((stamp > 0 && REPLY >= stamp - CLOCK_SLACK && REPLY <= stamp + CLOCK_SLACK)) ||
		fail "LastChanged went from $stamp to $REPLY"
	check_refused 1 'in use' ler-snmpd -x $SNMP_DIR/agentx --state $SNMP_STATE
}

master_restarts()
{
	local before stamp

	master_stop KILL
	master_start && wait_for 10 subagent_registered || return
	check_snmp '0 0 0' get mplsFTNTableLastChanged.0 mplsFTNPerfDiscontinuityTime.$IN1.2 \
		mplsTunnelCreationTime.$TUNNEL
	snmp get $SYS_UP_TIME
	before=$REPLY
	snmp_set mplsFTNRowStatus.9=destroy
	snmp get mplsFTNTableLastChanged.0
	stamp=$REPLY
	snmp get $SYS_UP_TIME
	((stamp > 0 && before - CLOCK_SLACK <= stamp && stamp <= REPLY)) ||
		fail "LastChanged is $stamp, not from $before to $REPLY"
}

follows_lerctl()
{
	quietly lerctl ftn attach 2 iif in1 first
	quietly lerctl ftn set 3 descr edited
	wait_for 30 file_has $SNMP_STATE edited
	subagent_stop KILL
	quietly lerctl ftn del 1
	subagent_start
	subagent_stop KILL
	reboot_with
	check_snmp '2="" 3="edited"' walk mplsFTNDescr
	check_list 0.0.3 $IN1.0.2 $IN1.2.3
}

# No standard pointer can say where these lead, and yet they must keep leading there.
rules_into_encapsulations()
{
	start_over
	quietly lerctl apply - <<-EOF
		ftn add id 1 encap far storage non-volatile
		ftn add id 2 endpoint 2001:db8::9 color 0 storage non-volatile
	EOF
	check_snmp '2 lerFtnAction.2' get @2 mplsFTN{ActionType,ActionPointer}
	snmp_set mplsFTNDescr.{1,2}=edited
	subagent_stop
	reboot_with
	check_json "$(lerctl -j ftn show)" 'map([.descr, .encap, .endpoint, .color])' \
		'[["edited","far",null,null],["edited",null,"2001:db8::9",0]]'
}

check_guards()
{
	check_json "$(lerctl -j ftn show)" 'map([.descr, .on_missing, .if_routed, .mark])' \
		'[["edited","drop",true,null],["edited","route",true,"0x1/0x3"],["edited","route",false,null]]'
}

guards_are_kept()
{
	start_over
	quietly lerctl apply - <<-EOF
		lsp add f follow 10.0.50.2 require-label
		ftn add id 1 lsp f on-missing drop if-routed storage non-volatile
		ftn add id 2 mark 1/3 lsp f if-routed storage non-volatile
		ftn add id 3 lsp f storage non-volatile
	EOF
	snmp_set mplsFTNDescr.{1,2,3}=edited @1.5 mplsInSegment{$GO,Label=900}
	check_guards

	# As in late_failure.
	echo 500 >/proc/sys/net/mpls/platform_labels
	snmp set mplsFTNRowStatus.1=destroy mplsFTNDescr.2=undone @1.5.1.5.1.0 mplsXC$GO
	check_contains "$REPLY" commitFailed
	check_guards
	check_json "$(lerctl -j lsp show f)" '.[0].require_label' true

	subagent_stop
	check grep -q 'id=3 : descr=edited action=1 target=1 target-name=f$' $SNMP_STATE
	reboot_with
	check_guards
}

on_top_of_configuration()
{
	subagent_stop
	reboot_with 'ftn add id 3 dport 3 action none' 'ftn add id 7 dport 7 action none iif in1'
	check_logged 'ftn id=3: it clashes'
	check file_has $SNMP_STATE.rejected 'descr=edited'
	check_list $IN1.0.2 $IN1.2.7

	snmp_set @4 "${ANY[@]}" @ $MAP.{$IN1.7.4,$IN2.0.7}=createAndGo
	subagent_stop
	reboot_with 'ftn add id 7 dport 7 action none iif in1' 'ftn add id 8 action none iif in1'
	check_list $IN2.0.7 $IN1.0.2 $IN1.2.7 $IN1.4.8 $IN1.7.4
}

# Each SET makes a rule and its place. One that was cut off may be there, whole.
killed_in_the_middle()
{
	local round id answered rules sender

	start_over
	for round in 1 2 3; do
		for id in "$round"{01..80}; do
			echo "set @$id ${ANY[*]} @$IN1.0.$id $MAP=createAndGo"
		done >$SNMP_DIR/sets
		: >$SNMP_DIR/results
		spawn sh -c "exec $SNMP_BATCH <$SNMP_DIR/sets >$SNMP_DIR/results"
		sender=$!
		wait_for 60 file_has $SNMP_DIR/results $'ok\nok'
		subagent_stop KILL
		stop $sender
		reboot_with

		snmp walk mplsFTNRowStatus
		rules=$REPLY
		mapfile -t answered <$SNMP_DIR/results
		for id in "${!answered[@]}"; do
			[[ ${answered[id]} != ok || $rules == *$((round * 100 + id + 1))=1* ]] ||
				fail "SET $id of round $round was answered and lost: $rules"
		done
		check_snmp "${rules//=1/=0}" walk mplsFTNPerfMatchedPackets.$IN1
	done
}

full_disk()
{
	local id text

	printf -v text 'x%.0s' {1..255}
	subagent_stop
	check mount -t tmpfs -o size=16k state "${SNMP_STATE%/*}" || return
	reboot_with
	snmp_set @1 "${ANY[@]}"
	cat /dev/zero >$SNMP_STATE.filler 2>/dev/null
	for id in {2..20}; do
		snmp_gives ok set "@$id" "${ANY[@]}" "mplsFTNDescr=$text" || break
	done
	check_eq "$REPLY" resourceUnavailable@1
	check_logged 'No space left'
	check_snmp noSuchInstance get "mplsFTNRowStatus.$id"
	snmp_set @100 "${ANY[@]}" mplsFTNStorageType=volatile
	rm $SNMP_STATE.filler
	snmp_set "@$id" "${ANY[@]}"
	subagent_stop KILL
	reboot_with
	check_snmp "$(printf '%s=1\n' $(seq "$id") | paste -s -d ' ')" walk mplsFTNRowStatus
}

check_undone()
{
	check_list $IN1.0.1 $IN1.1.2
	check_snmp '0 noSuchInstance' get mplsFTNDscp.2 mplsXCRowStatus.1.5.1.5.1.0
}

# AF_MPLS has no trial run, so it refuses a route when all else is done.
late_failure()
{
	snmp_set $MAP.$IN1.{0.1,1.2}=createAndGo @1.5 mplsInSegment{$GO,$KEEP,Label=900}
	echo 500 >/proc/sys/net/mpls/platform_labels
	snmp set mplsFTNRowStatus.1=destroy mplsFTNDscp.2=9 @1.5.1.5.1.0 mplsXC{$GO,$KEEP}
	check_contains "$REPLY" commitFailed
	check_logged 'AF_MPLS refuses'
	check_undone
	snmp_set mplsFTNDescr.2=later
	subagent_stop KILL
	reboot_with
	check_undone
}

damaged_file()
{
	start_over
	snmp_set @1 "${ANY[@]}"
	snmp_set @2 "${ANY[@]}" mplsFTNDescr=victim
	subagent_stop KILL
	sed -i s/victim/vandal/ $SNMP_STATE
	cp $SNMP_STATE $SNMP_DIR/damaged
	reboot_with
	check_logged 'is damaged at line'
	check_snmp 1=1 walk mplsFTNRowStatus
	check_snmp resourceUnavailable@1 set @3 "${ANY[@]}"
	snmp_set @4 "${ANY[@]}" mplsFTNStorageType=volatile
	subagent_stop
	subagent_start
	check cmp $SNMP_STATE $SNMP_DIR/damaged

	rm $SNMP_STATE
	snmp_set @3 "${ANY[@]}"
	subagent_stop
	reboot_with
	check_snmp '1=1 3=1' walk mplsFTNRowStatus
}

guest()
{
	switch_up || return
	run_case "it starts before snmpd and the module" starts_first
	run_case "rows are back after kill -9 and a reboot, by interface name" reboot_and_renumber
	run_case "a file of format 1 loads" released_format
	run_case "the module restarts" module_restarts
	run_case "the daemon restarts" daemon_restarts
	run_case "snmpd restarts" master_restarts
	run_case "the file follows lerctl" follows_lerctl
	run_case "rows go on top of the configuration, and a clash is reported" on_top_of_configuration
	run_case "kill -9 loses no answered SET and halves none" killed_in_the_middle
	run_case "a damaged file is reported and kept" damaged_file
	run_case "a full disk fails the SET" full_disk
	run_case "a SET that fails late is undone" late_failure
	run_case "rules into encapsulations are kept" rules_into_encapsulations
	run_case "a SET, its undo and the file keep on-missing, if-routed and mark" guards_are_kept
	subagent_stop
}

suite_main
