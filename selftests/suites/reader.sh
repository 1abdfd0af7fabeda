#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# ler-reader against a real snmpd, over SNMPv2c and SNMPv3.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/snmp/meter.sh
source "$(dirname "$0")/../snmp/meter.sh"

EXAMPLES=$LER_ROOT/Documentation/examples
USERS=('createUser reader SHA-256 change-this-one AES and-change-this' 'rwuser reader priv'
	'rocommunity public 127.0.0.1')
V2C=("${LER_READER:-ler-reader}" -v 2c -c private -t 2 -r 30 127.0.0.1)
V3=(env SNMPCONFPATH=/tmp/v3 "${LER_READER:-ler-reader}" -t 2 -r 30 127.0.0.1)

declare -A pids
rounds=0

reader()
{
	"${V2C[@]}" "$@"
}

bad_usage()
{
	printf 'count;\nsave vlan\n' >"$LER_OUT/bad.srl"
	check_refused 2 'interval "0": expected a number from 1' reader collect x interval 0
	check_refused 2 'flows have no attribute "colour"' reader collect x attributes toPDUs,colour
	check_refused 2 'deltas needs format csv or json' reader collect x deltas ledger
	check_refused 2 'bad.srl:2:10: expected ";"' reader load x "$LER_OUT/bad.srl"
	check_refused 2 'SNMPv1' ler-reader -v 1 -c private 127.0.0.1 start 1
	check_refused 1 'cannot write "/nowhere/x"' reader collect 1 output /nowhere/x
}

host_before()
{
	check flow_totals capture "$LER_OUT/random.pcap" 60
	run_case "bad input is named before a meter is asked" bad_usage
}

manages()
{
	local file=$EXAMPLES/prefix-matrix.srl

	check_refused 1 'there is no rule set "remote"' reader start remote
	check_refused 1 'needs to read and write' ler-reader -v 2c -c public -t 60 127.0.0.1 load remote "$file"
	quietly reader load remote "$file" && quietly "${V3[@]}" start remote standby 1 high-water 60 || return
	check lerctl apply - <<<"meter load local $file"$'\nmeter start local'
	send 'src=192.0.2.129 dst=198.51.100.8 size=50 count=5' 'src=2001:db8:3::1 dst=2001:db8:ffff::1'
	check_json "$(lerctl -j flow show)" 'map([.sourcePeerAddress, .destPeerMask, .destClass, .toOctets]) |
		group_by(.) | map(length)' '[2,2]'
	check_snmp '2 1 60' get @1 flowManager{CurrentRuleSet,StandbyRuleSet,HighWaterMark}

	# The same rules are recognised, whoever loaded them.
	check_eq "$(reader load local "$file" 2>&1)" ''
	check_refused 1 'in use by task 1' reader load remote "$FIVE_TUPLE"

	# A reader brings its task back from standby, and changes its rules.
	snmp_set flowManagerRunningStandby.1=1
	quietly reader collect remote rules "$file" standby 1 count 1
	check_snmp '2 80' get @1 flowManager{RunningStandby,HighWaterMark}
	quietly reader collect remote rules "$FIVE_TUPLE" count 1
	check_snmp '10 2' get flowRuleInfoSize.2 flowManagerCurrentRuleSet.1

	quietly reader stop remote
	quietly reader unload remote
	check_snmp '1=0 3=2' walk flowRuleInfoFlowRecords
}

formats()
{
	local time='[0-9:]{8} [A-Z][a-z]{2} [ 1-3][0-9] [A-Z][a-z]{2} [0-9]{2}' want

	printf '%s\n' 'RULES Null & 0 = 0: GotoAct, Next;' \
		'SourceSubscriberID & FF-FF-FF-FF-FF-FF-FF-FF = 0: PushPktToAct, Next;' \
		'DestPeerAddress & 255.255.255.0 = 0: CountPkt, 0;' \
		'FORMAT FlowRuleSet "  " SourceSubscriberID DestPeerAddress ";" ToOctets;' >/tmp/names.rules
	check lerctl apply --replace - <<-'EOF' || return
		meter interface tap0 mode tap
		subscriber add 192.0.2.1/32 name "=\"a\",\n"
		meter load names /tmp/names.rules
		meter start names
	EOF
	send 'src=192.0.2.1 dst=198.51.100.1 size=99'

	want="^##NeTraMet .* starting at $time
#Format: flowruleset  sourcesubscriberid destpeeraddress;tooctets
#Time: $time 127.0.0.1 Flows from 0 to [0-9]+
(.*)\$"
	[[ $(reader collect names rules /tmp/names.rules count 1) =~ $want ]] || fail "no flow data file"
	check_eq "${BASH_REMATCH[1]}" '2  "=\"a\",\n" 198.51.100.0;99'
	check_json "$(reader collect names format json count 1)" \
		'[.meter, .ruleSet, .sourceSubscriberID, .destPeerMask, .toPDUs]' \
		'["127.0.0.1",2,"=\"a\",\n","255.255.255.0",1]'
	check_snmp '' walk flowReaderStatus

	quietly reader collect names format csv attributes sourceSubscriberID,toPDUs output /tmp/a.csv count 1
	check_eq "$(cut -d , -f 2,4- /tmp/a.csv)" $'meter,sourceSubscriberID,toPDUs\n127.0.0.1,"\'=""a"",\\x0a",1'
	check_refused 1 'has other columns' reader collect names format csv output /tmp/a.csv count 1
	snmp_set flowReaderStatus.1=6
}

# However often a collection fails, the meter must not take it for done.
failures_lose_nothing()
{
	local run=(collect five rules "$FIVE_TUPLE" format json deltas /tmp/ledger count 1)

	check lerctl apply --replace - <<<$'meter interface tap0 mode tap\nmeter set inactivity 0'
	quietly reader "${run[@]}" output /tmp/kept.json
	send 'src=192.0.2.1 dst=192.0.2.2 count=7'
	for _ in 1 2; do
		check_refused 1 'No space left' reader "${run[@]}" output /dev/full
	done
	# One run repeats the collection, and the next lets the flow go.
	for _ in 1 2; do
		quietly reader "${run[@]}" output /tmp/kept.json
	done
	wait_for_snmp 0 get flowActiveFlows.0
	check_json "$(</tmp/kept.json)" .toPDUs 7
	snmp_set flowReaderStatus.1=6
}

start_reader()
{
	local common=(collect five rules "$FIVE_TUPLE" output "$LER_OUT/$1" format "$1" keepalive 2)

	case $1 in
	csv) spawn "${V2C[@]}" "${common[@]}" interval 2 deltas /tmp/csv.ledger ;;
	json) spawn "${V3[@]}" "${common[@]}" interval 5 deltas /tmp/json.ledger ;;
	flows) spawn "${V2C[@]}" "${common[@]}" interval 3 ;;
	esac 2>>"$LER_OUT/$1.log"
	pids[$1]=$!
}

stop_reader()
{
	kill "${pids[$1]}"
	wait "${pids[$1]}" || fail "$1: status $?: $(<"$LER_OUT/$1.log")"
}

round()
{
	quietly pktreplay -i gen0 "$LER_OUT/random.pcap"
	echo $((++rounds)) >"$LER_OUT/rounds"
}

readers_are()
{
	local words

	snmp walk flowReaderStatus
	read -ra words <<<"$REPLY"
	[ "${words[*]#*=}" = "$1" ] && snmp_gives 1=2 walk flowManagerCurrentRuleSet
}

all_is_recovered()
{
	poll 300 snmp_gives 0 get flowActiveFlows.0 || fail "$REPLY flows stay: $(cat "$LER_OUT"/*.log)"
}

on_different_intervals()
{
	check lerctl apply --replace - <<<$'meter interface tap0 mode tap\nmeter set inactivity 1'
	start_reader flows
	wait_for 300 readers_are 1 || return
	start_reader csv
	start_reader json
	wait_for 300 readers_are '1 1 1' || return
	round
	round
	all_is_recovered
	round
	stop_reader flows
	echo "$rounds" >"$LER_OUT/flows.rounds"
	snmp_set flowReaderStatus.1=6
}

# The readers are halted, wherever they are, and so meet the new agent in the
# midst of their work. A long walk sees their requests out.
while_halted()
{
	kill -STOP "${pids[csv]}" "${pids[json]}"
	snmp walk flowDataToPDUs
	"$@"
	kill -CONT "${pids[csv]}" "${pids[json]}"
}

restart_subagent()
{
	subagent_stop KILL
	subagent_start
}

restart_master()
{
	master_stop TERM
	master_start "${USERS[@]}" && wait_for 300 subagent_registered
}

# The flows stay in the table throughout, so that they could be counted twice.
through_restarts()
{
	snmp_set flowInactivityTimeout.0=600
	round
	stop "${pids[csv]}" KILL
	round
	start_reader csv
	while_halted restart_subagent
	round
	while_halted restart_master
	round
	snmp_set flowInactivityTimeout.0=1
	all_is_recovered
}

through_a_reboot()
{
	unload_module
	wait_for 300 file_has "$LER_OUT/csv.log" 'shows no meter'
	load_module
	check lerctl meter interface tap0 mode tap
	wait_for 300 readers_are '1 1' || note "$(cat "$LER_OUT"/*.log)"
	check file_has "$LER_OUT/json.log" 'flows may have been lost'
	round

	# A renamed file is followed by a new one, with a header.
	mv "$LER_OUT/csv" "$LER_OUT/csv.1"
	round
	stop_reader csv
	stop_reader json
}

guest()
{
	install -D "$EXAMPLES/reader.snmp" /tmp/v3/snmp.conf
	tap_up && check lerctl meter interface tap0 mode tap && snmp_up "${USERS[@]}" || return
	run_case "rule sets are loaded, started, stopped and unloaded" manages
	run_case "the three formats keep names as text" formats
	run_case "a collection that fails is repeated" failures_lose_nothing
	run_case "flows are recovered behind three readers" on_different_intervals
	run_case "readers outlast their own, ler-snmpd's and snmpd's restart" through_restarts
	run_case "readers set up a meter that has lost everything" through_a_reboot
}

# accounts_for ROUNDS SOURCE FILE...
accounts_for()
{
	awk -v n="$(<"$LER_OUT/$1")" '{ $6 *= n; $7 *= n; print }' "$LER_OUT/round" >"$LER_OUT/want"
	check_totals "$LER_OUT/want" "${@:2}"
}

host_after()
{
	flow_totals tshark "$LER_OUT/random.pcap" >"$LER_OUT/round"
	run_case "the flow data file has every packet" accounts_for flows.rounds flows "$LER_OUT/flows"
	run_case "the CSV deltas have every packet once" accounts_for rounds csv "$LER_OUT"/csv{.1,}
	run_case "the JSON deltas have every packet once" accounts_for rounds json "$LER_OUT/json"
}

suite_main
