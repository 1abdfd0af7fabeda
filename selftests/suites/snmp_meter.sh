#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# FLOW-METER-MIB through a real snmpd.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/snmp/meter.sh
source "$(dirname "$0")/../snmp/meter.sh"

CAPTURES=("$LER_SHARED"/data/pcap/zeek-{wikipedia,mixed-vlan-mpls,vlan-collisions}.pcap)
# The protocol, both ends and the counters, as flowtotals.py expects them.
SELECTOR=9.11.9.12.19.22.28.27.30.29
REFUSER=.1.3.6.1.4.1.8072.9999.9999.1

mibcheck()
{
	"$LER_ROOT/selftests/snmp/mibcheck.py" "$@"
}

host_before()
{
	check flow_totals capture "$LER_OUT/random.pcap" 100
	check mibcheck requests FLOW-METER-MIB >"$LER_OUT/requests"
}

apply()
{
	printf '%s\n' 'meter interface tap0 mode tap' "$@" >/tmp/meter.conf
	quietly lerctl apply --replace /tmp/meter.conf
}

# reset [LINE...]: no flows, and no rule sets or tasks but those of these lines.
reset()
{
	apply 'meter set inactivity 0' && wait_for_snmp 0 get flowActiveFlows.0 && apply "$@"
}

five_tuple()
{
	reset "meter load five $FIVE_TUPLE" 'meter start five' "$@"
}

# rule SET.INDEX SELECTOR MASK VALUE ACTION PARAMETER
rule()
{
	snmp_set "@$1" flowRule{Selector=i:"$2",Mask=x:"$3",MatchedValue=x:"$4"} \
		flowRule{Action=i:"$5",Parameter=i:"$6"}
}

# check_values WANT NAME: a walk gives these values, in the order of flows.
check_values()
{
	local words

	snmp walk "$2"
	read -ra words <<<"$REPLY"
	check_eq "${words[*]#*=}" "$1" "$2"
}

uptime_exceeds()
{
	snmp get "$SYS_UP_TIME" && [ "$REPLY" -gt "$1" ]
}

# Lets so many hundredths of a second pass on the master's clock.
let_pass()
{
	snmp get "$SYS_UP_TIME"
	wait_for 30 uptime_exceeds $((REPLY + $1))
}

built_in_rule_set()
{
	check_snmp '2 1 1 0' get @1 flowRuleInfo{Size,Status,RulesReady,FlowRecords}
	check_snmp '8 0x00ff 0x0000 4 1' get @1.2 flowRule{Selector,Mask,MatchedValue,Action,Parameter}
	check_snmp '95 600 0 262144 2' get @0 flow{FloodMark,InactivityTimeout,ActiveFlows,MaxFlows,FloodMode}
	check_snmp notWritable@1 set flowRuleInfoStatus.1=6
	check_snmp notWritable@1 set flowRuleInfoStatus.1=2
	check_snmp notWritable@1 set flowRuleAction.1.2=1

	snmp_set @1 flowManager{Status=4,CurrentRuleSet=1}
	send 'src=192.0.2.1 dst=192.0.2.2 size=100 count=3' 'src=::1:1 dst=::1:2 size=60'
	check_values '1 2' flowDataSourcePeerType
	check_values '300 60' flowDataToOctets
	check_values '' flowDataSourcePeerAddress
	snmp_set flowManagerStatus.1=6
	send 'src=192.0.2.1 dst=192.0.2.2'
	check_values '3 1' flowDataToPDUs
}

download()
{
	snmp_set flowRuleInfoStatus.7=5
	check_snmp '2 2 0' get @7 flowRuleInfo{Status,RulesReady,Size}
	check_snmp noCreation@1 set flowRuleAction.7.1=1
	snmp_set @7 flowRuleInfo{Size=4,Name=s:web,Owner=s:noc} @7.4 flowRuleAction=4
	check_snmp noCreation@1 set flowRuleAction.7.5=1

	# Traffic to port 80, by source /24 and DSCP.
	rule 7.1 22 ffff 0050 13 3
	rule 7.2 0 0000 0000 2 1
	rule 7.3 9 ffffff00 00000000 15 9
	rule 7.4 200 00ff 0000 4 1
	check_snmp inconsistentValue@1 set flowRuleInfoStatus.7=1
	check file_has "$SNMP_LOG" 'rule 3 of rule set 7: it jumps to a rule that does not exist'
	check_snmp inconsistentValue@2 set @2 flowManager{Status=4,CurrentRuleSet=7}
	snmp_set flowRuleParameter.7.3=4 flowRuleInfoStatus.7=1 \
		@2 flowManager{Status=4,CurrentRuleSet=7,Owner=s:noc}

	send 'src=192.0.2.1-192.0.2.5 dst=198.51.100.1 tcp dport=80 dscp=46 size=100' \
		'src=198.51.100.1 dst=192.0.2.9 tcp sport=80 dscp=46 size=50' \
		'src=192.0.2.1 dst=198.51.100.1 tcp dport=81'
	check_values 0xc0000200 flowDataSourcePeerAddress.7
	check_values 0xffffff00 flowDataSourcePeerMask.7
	check_values 0x0050 flowDataDestTransAddress.7
	# 46, 500 and 50, and for what was not saved, 0 and an empty string.
	check_values 0x300f02012e460201f44601320201000400 flowPackageData.5.200.27.29.36.19.7
	check_json "$(lerctl -j meter show)" '.rulesets[1] | [.id, .name, .size, .flows, .running]' \
		'[7,"web",4,1,true]'
}

active_rules_are_not_writable()
{
	local binding

	for binding in flowRule{Selector.7.1=0,Mask.7.1=x:0000,MatchedValue.7.1=x:0000} \
		flowRule{Action.7.1=1,Parameter.7.1=1} \
		flowRuleInfo{Size.7=9,Name.7=s:x,Owner.7=s:x,RulesReady.7=2}; do
		check_snmp notWritable@2 set flowFloodMark.0=50 "$binding"
	done
	check_snmp inconsistentValue@1 set flowRuleInfoStatus.7=2
	check_snmp inconsistentValue@1 set flowRuleInfoStatus.7=6
	check_snmp '95 1 4' get flowFloodMark.0 @7 flowRuleInfo{Status,Size}

	snmp_set flowManagerCurrentRuleSet.2=0
	check_snmp notWritable@1 set flowRuleAction.7.1=1
	snmp_set flowRuleInfoStatus.7=2
	snmp_set flowRuleMatchedValue.7.1=x:0051
	snmp_set flowRuleInfoRulesReady.7=1
	check_snmp '1 1' get @7 flowRuleInfo{Status,RulesReady}
	snmp_set flowManagerCurrentRuleSet.2=7
	send 'src=192.0.2.1 dst=198.51.100.1 tcp dport=80-81'
	check_values 0x0051 flowDataDestTransAddress.7

	snmp_set flowRuleInfoStatus.7=6 flowManagerStatus.2=6
	check_values '' flowDataToPDUs.7
	check_values '' flowRuleAction.7
}

bad_values()
{
	local want binding

	snmp_set @9 flowRuleInfo{Status=5,Size=1}
	while read -r want binding; do
		check_snmp "$want" set "$binding"
	done <<-EOF
		noCreation@1 flowRuleInfoStatus.256=5
		wrongValue@1 flowRuleInfoSize.9=65536
		wrongValue@1 flowRuleInfoSize.9=-1
		wrongValue@1 flowRuleSelector.9.1=7
		wrongValue@1 flowRuleAction.9.1=i:18
		wrongValue@1 flowRuleParameter.9.1=0
		wrongLength@1 flowRuleMask.9.1=x:ff
		wrongLength@1 flowRuleMask.9.1=s:123456789012345678901
		wrongType@1 flowRuleMask.9.1=i:1
		wrongValue@1 flowFloodMark.0=101
		wrongValue@1 flowInactivityTimeout.0=-1
		notWritable@1 flowMaxFlows.0=5
		wrongValue@1 flowInterfaceSampleRate.1=65536
		noCreation@1 flowInterfaceSampleRate.999=1
		inconsistentValue@1 flowReaderStatus.1=4
		wrongValue@2 flowReaderStatus.1=4 flowReaderRuleSet.1=256
		inconsistentValue@2 flowManagerStatus.1=4 flowManagerStandbyRuleSet.1=300
		inconsistentName@1 flowManagerHighWaterMark.1=5
	EOF
	snmp_set flowRuleInfoStatus.9=6
}

# Another part of snmpd fails the SET once ours has been carried out.
undoing()
{
	local before

	five_tuple "meter load spare $FIVE_TUPLE" || return
	snmp_set @1 flowReader{Status=4,RuleSet=2}
	before=$(lerctl save)
	check_snmp notWritable@9 set flowRuleInfoStatus.{3=6,4=5} flowManagerCurrentRuleSet.1=1 \
		flowReaderLastTime.1=t:0 flowFloodMark.0=10 flowInterfaceSampleRate.1=5 \
		@2 flowManager{Status=4,CurrentRuleSet=2} @ "$REFUSER".0=i:1
	check_eq "$(lerctl save)" "$before"
	check_snmp 0 get flowReaderLastTime.1
	# The rule set has been made anew.
	snmp get flowRuleInfoTimeStamp.{2,3}
	check [ "${REPLY% *}" -lt "${REPLY#* }" ]
	snmp_set flowReaderStatus.1=6
}

time_filter()
{
	local mark first second

	five_tuple 'meter start default' || return
	send 'src=192.0.2.1 dst=192.0.2.2 sport=1-2'
	let_pass 100
	snmp get "$SYS_UP_TIME"
	mark=$((REPLY - 50))
	send 'src=192.0.2.1 dst=192.0.2.2 sport=2 count=4'

	snmp walk flowDataToPDUs.2.0
	[[ $REPLY =~ ^([0-9]+)=1\ ([0-9]+)=5$ ]] || fail "$REPLY" || return
	first=${BASH_REMATCH[1]} second=${BASH_REMATCH[2]}
	check_snmp "$second=5" walk flowDataToPDUs.2."$mark"
	check_snmp "$second=0x3003460105" walk flowPackageData.1.28.2."$mark"
	check_snmp 'noSuchInstance 5' get flowDataToPDUs.2."$mark".{"$first","$second"}

	# The mark is inclusive, and GETNEXT leaves it rather than raise it.
	snmp get "flowDataLastActiveTime.2.0.$second"
	mark=$REPLY
	check_snmp '5 noSuchInstance' get flowDataToPDUs.2.{"$mark",$((mark + 1))}."$second"
	check_snmp "flowDataToPDUs.2.0.$first=1" next flowDataToPDUs.1.$((mark + 1))
	snmp next "flowDataToPDUs.2.$mark.$second"
	check_contains "$REPLY" flowDataFromOctets.1.0.
	check_values '' flowPackageData
	check_values '' flowPackageData.1.50
	check_values '' flowPackageData.0
}

walks_end_under_traffic()
{
	local pid name words

	five_tuple || return
	spawn pktsend -i gen0 -r 0 'src=192.0.2.1 dst=192.0.2.2 sport=1-100'
	pid=$!
	wait_for_snmp 100 get flowActiveFlows.0
	for name in flowDataToPDUs flowDataLastActiveTime.2 flowPackageData.1.28 flowColumnActivityIndex; do
		snmp walk "$name"
		read -ra words <<<"$REPLY"
		check_eq ${#words[@]} 100 "$name"
	done
	stop "$pid"
}

# replay NAME FILE...: leaves a walk and the packages for host_after.
replay()
{
	five_tuple && quietly pktreplay -i gen0 "${@:2}" || return
	echo 'walk flowDataEntry' | $SNMP_BATCH >"$LER_OUT/$1.walk"
	echo "walk flowPackageData.$SELECTOR.2" | $SNMP_BATCH >"$LER_OUT/$1.packages"
}

every_attribute()
{
	local index hex

	cat >/tmp/all.srl <<-EOF
		save SourceInterface; save SourceAdjacentType; save SourceAdjacentAddress/24;
		save DestAdjacentAddress; save SourceSubscriberID; save DestSubscriberID;
		save DestInterface; save DestAdjacentType; save SessionID = 01-02-03-04-05;
		save SourcePeerType; save SourcePeerAddress; save DestPeerAddress;
		save SourceTransType; save SourceTransAddress; save DestTransAddress;
		store SourceClass := 1; store DestClass := 2; store FlowClass := 3;
		store SourceKind := 4; store DestKind := 5; store FlowKind := 255;
		count;
	EOF
	reset 'meter load all /tmp/all.srl' 'meter start all' \
		'subscriber add 192.0.2.1/32 name al' 'subscriber add 192.0.2.2/32 name barbara' || return
	send 'src=192.0.2.1 dst=192.0.2.2 smac=02:00:00:00:00:01 dmac=02:00:00:00:00:02 size=300'
	snmp walk flowDataToPDUs.2.0
	index=${REPLY%=*}
	ifindex tap0
	check_snmp "2 $REPLY 7 0x020000000000 0xffffff000000 0x020000000002" get "@2.0.$index" \
		flowData{Status,Source{Interface,Adjacent{Type,Address,Mask}},DestAdjacentAddress}
	check_snmp '1 2 3 4 5 255 0 0' get "@2.0.$index" \
		flowData{{Source,Dest,}Class,{Source,Dest,}Kind,{PDU,Octet}Scale}
	check_snmp '0x616c0000 0x62617262617261 0x0102030405' get "@2.0.$index" \
		flowData{{Source,Dest}SubscriberID,SessionID}

	printf -v hex 0x%04x "$index"
	check_values "${hex}0000012c0000" flowColumnActivityData.27.0
	check_values "${hex}ff0000" flowColumnActivityData.41.0
	check_values "${hex}01020000" flowColumnActivityData.6.0

	# Now every object has an instance, though a walk passes the packages by.
	snmp_set @1 flowReader{Status=4,RuleSet=2}
	snmp dump flowPackageData.1.27
	printf '%s ' "$REPLY" >"$LER_OUT/answers"
	$SNMP_BATCH <"$LER_OUT/requests" >>"$LER_OUT/answers"
	snmp_set flowReaderStatus.1=6
}

# Of 3000 flows, only the last has a subscriber. The kernel must pass the others.
empty_column_is_passed_over()
{
	local tracer calls

	echo 'save SourcePeerAddress; save SourceTransAddress; save SourceSubscriberID; count;' \
		>/tmp/sparse.srl
	reset 'meter load sparse /tmp/sparse.srl' 'meter start sparse' \
		'subscriber add 192.0.2.2/32 name barbara' || return
	send 'src=192.0.2.1 dst=10.0.0.2 sport=1-2999' 'src=192.0.2.2 dst=10.0.0.2 sport=1'
	wait_for_snmp 3000 get flowActiveFlows.0
	spawn strace -qq -o /tmp/calls -p "$subagent_pid" -e trace=sendto,sendmsg,recvfrom,recvmsg
	tracer=$!
	wait_for 30 grep -q 'TracerPid:.[1-9]' "/proc/$subagent_pid/status"
	snmp next flowDataLastActiveTime.255
	stop "$tracer"
	check_contains "$REPLY" =0x62617262617261
	mapfile -t calls </tmp/calls
	note "${#calls[@]} system calls"
	check test ${#calls[@]} -lt 30
}

activity_comes_in_pieces()
{
	local flows=0 last=0 data

	five_tuple 'meter start default' || return
	send 'src=192.0.2.1 dst=192.0.2.2 sport=1-400'
	# Each flow has two octets of index and four of count.
	while snmp next flowColumnActivityData.28.0."$last" && [[ $REPLY == flowColumnActivityData.* ]]; do
		data=${REPLY#*=0x}
		flows=$((flows + ${#data} / 12))
		[ $((${#data} % 12)) = 0 ] || break
		last=$((16#${data: -12:4}))
	done
	check_eq "$flows ${data: -4}" '401 0000'
}

readers_hold_flows()
{
	local began

	five_tuple 'meter set inactivity 0' || return
	snmp_set @1 flowReader{Status=4,RuleSet=2,Owner=s:a} @2 flowReader{Status=4,RuleSet=2} \
		@3 flowReader{Status=4,RuleSet=1}
	check_snmp inconsistentValue@1 set flowReaderRuleSet.1=3
	send 'src=192.0.2.1 dst=192.0.2.2 sport=1-3'

	snmp_set flowReaderLastTime.{1,2}=t:0
	snmp get flowReaderLastTime.1
	began=$REPLY
	check [ "$began" -gt 0 ]
	snmp_set flowReaderLastTime.1=t:0
	check_snmp "$began 0" get flowReaderPreviousTime.{1,2}
	# A SET that fails begins no collection.
	check_snmp inconsistentValue@2 set flowReaderLastTime.2=t:0 flowRuleInfoStatus.2=6
	let_pass 150
	check_values '1 1 1' flowDataStatus
	snmp_set flowReaderLastTime.2=t:0
	wait_for_snmp '0 0' get flowActiveFlows.0 flowRuleInfoFlowRecords.2

	send 'src=192.0.2.1 dst=192.0.2.2'
	snmp_set flowReaderStatus.1=2 flowReaderTimeout.2=1
	wait_for_snmp 'noSuchInstance 0' get flowReaderStatus.2 flowActiveFlows.0
	snmp_set flowReaderStatus.{1,3}=6
}

standby_and_flood()
{
	local tap

	reset "meter load five $FIVE_TUPLE" 'meter set max-flows 100' || return
	snmp_set @5 flowManager{Status=4,CurrentRuleSet=2,StandbyRuleSet=1,HighWaterMark=20,CounterWrap=2}
	check_snmp inconsistentValue@1 set flowManagerOwner.5=s:x
	send 'src=192.0.2.1 dst=192.0.2.2 sport=1-30'
	check_snmp '1 2 20 2' get @5 flowManager{RunningStandby,CounterWrap} @ flowRuleInfoFlowRecords.2 flowFloodMode.0
	check_values 10 flowDataToPDUs.1

	snmp_set flowManagerHighWaterMark.5=0 flowFloodMark.0=50
	check_snmp 1 get flowManagerRunningStandby.5
	snmp_set flowManagerRunningStandby.5=2
	send 'src=192.0.2.1 dst=192.0.2.3 sport=1-40'
	ifindex tap0
	tap=$REPLY
	check_snmp '1 50 100 11' get @0 flow{FloodMode,ActiveFlows,MaxFlows} "@$tap" flowInterfaceLostPackets

	snmp_set flowInactivityTimeout.0=0
	wait_for_snmp '0 1' get @0 flow{ActiveFlows,FloodMode}
	snmp_set flowFloodMode.0=2 flowInactivityTimeout.0=77
	check_json "$(lerctl -j meter show)" '[.flood_mode, .flood_mark, .inactivity, .max_flows]' '[false,50,77,100]'
}

sampling()
{
	local tap

	reset 'meter start' || return
	ifindex tap0
	tap=$REPLY
	check_snmp '1 0' get flowInterfaceSampleRate.{"$tap",1}
	snmp_set flowInterfaceSampleRate."$tap"=0
	check_snmp '0 0' get flowInterfaceSampleRate.{"$tap",1}
	send 'src=192.0.2.1 dst=192.0.2.2 count=10'
	check_values '' flowDataToPDUs

	snmp_set flowInterfaceSampleRate."$tap"=10
	send 'src=192.0.2.1 dst=192.0.2.2 count=5000'
	snmp walk flowDataToPDUs
	# Seven standard deviations.
	check [ "${REPLY#*=}" -gt 350 ] && check [ "${REPLY#*=}" -lt 650 ]
	check_json "$(lerctl -j meter show)" '.interfaces | map([.name, .mode, .sample])' '[["tap0","tap",10]]'

	# While no interface is listed all are metered, and stay so.
	quietly lerctl apply --replace /dev/null
	snmp_set flowInterfaceSampleRate."$tap"=3
	check_snmp '3 1' get flowInterfaceSampleRate.{"$tap",1}
	check_snmp 0 get flowInterfaceLostPackets.1
}

module_comes_and_goes()
{
	unload_module
	wait_for_snmp '' walk flowMIB
	check_snmp resourceUnavailable@1 set flowRuleInfoStatus.2=5
	load_module
	wait_for_snmp 1=1 walk flowRuleInfoStatus
}

guest()
{
	echo '[ "$1" != -s ] || echo not-writable' >/tmp/refuse
	tap_up && apply && snmp_up "pass $REFUSER /bin/sh /tmp/refuse" || return
	run_case "rule set 1 is built in" built_in_rule_set
	run_case "a downloaded rule set counts" download
	run_case "an active rule set is notWritable" active_rules_are_not_writable
	run_case "bad values get their errors" bad_values
	run_case "a SET that fails elsewhere is undone" undoing
	run_case "the time mark filters flows" time_filter
	run_case "walks give each flow once under traffic" walks_end_under_traffic
	run_case "flows show all that their rules saved" every_attribute
	run_case "GETNEXT does not read the flows whose column is empty" empty_column_is_passed_over
	run_case "column activity comes in pieces" activity_comes_in_pieces
	run_case "a flow stays until every reader has it" readers_hold_flows
	run_case "standby and flood mode" standby_and_flood
	run_case "sampling is set by interface" sampling
	replay random "$LER_OUT/random.pcap"
	[ ! -e "${CAPTURES[0]}" ] || replay real "${CAPTURES[@]}"
	run_case "the meter comes and goes with the module" module_comes_and_goes
	# shellcheck disable=SC2119
	subagent_stop
}

agrees_with_tshark()
{
	flow_totals tshark "${@:2}" >"$LER_OUT/$1.tshark"
	check_totals "$LER_OUT/$1.tshark" walk "$LER_OUT/$1.walk"
	check_totals "$LER_OUT/$1.tshark" packages "$LER_OUT/$1.packages"
}

real_captures()
{
	need_shared data/pcap && agrees_with_tshark real "${CAPTURES[@]}"
}

answers_as_official()
{
	need_shared mibs && quietly mibcheck answers "$LER_SHARED/mibs" "$LER_OUT/answers" FLOW-METER-MIB
}

host_after()
{
	run_case "every object answers as mibs/ declares it" \
		quietly mibcheck answers mibs "$LER_OUT/answers" FLOW-METER-MIB
	run_case "every object answers as the official module declares it" answers_as_official
	run_case "a walk and data packages agree with tshark" \
		agrees_with_tshark random "$LER_OUT/random.pcap"
	run_case "so they do for real captures" real_captures
}

suite_main
