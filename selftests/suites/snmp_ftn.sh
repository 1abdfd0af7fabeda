#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# MPLS-FTN-STD-MIB through a real snmpd, and the tutorial in the manual.
#
# Variables here are parts of OIDs and fixed paths, which quotes would only blur.
# shellcheck disable=SC2086,SC2119,SC2206
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/lib.sh"
source "$LER_ROOT/selftests/snmp/router.sh"

MANUAL=$LER_ROOT/Documentation/snmp.rst
XC=mplsXCLspId.1.2.1.0.1.3
ANY=(mplsFTN{RowStatus=createAndGo,Mask=x:00,ActionType=redirectLsp})
STEER=("${ANY[@]}" "mplsFTNActionPointer=$XC")
MAP=mplsFTNMapRowStatus

# The manual's literal block that starts with this word.
manual_block()
{
	sed -n "/^    $1 /,/^\$/s/^    //p" "$MANUAL"
}

# Runs the commands of a section, and compares any output that it shows.
type_section()
{
	local line command='' shown='' inside='' count=0

	while IFS= read -r line; do
		[[ ! $line =~ ^7\.[0-9]: ]] || { [[ $line == "$1":* ]] && inside=1 || inside=''; }
		[ -n "$inside" ] || continue
		if [[ $command == *\\ ]]; then
			command+=$'\n'$line
		elif [[ $command && $line == '    '[!$]* ]]; then
			shown+=${line#    }$'\n'
		else
			if [ -n "$command" ]; then
				eval "$command" >$SNMP_DIR/output 2>&1 || fail "$command: $(<$SNMP_DIR/output)"
				[ -z "$shown" ] || check_eq "$(<$SNMP_DIR/output)" "${shown%$'\n'}" "$command"
				count=$((count + 1))
			fi
			command='' shown=''
			[[ $line != '    $ '* ]] || command=${line#    $ }
		fi
	done < <(sed '/^Making and changing rows/q' "$MANUAL")
	[ $count != 0 ] || fail "section $1 has no commands"
}

# step SECTION LABELS...: for a packet to each rule, on either interface.
step()
{
	local packets=('src=192.0.2.63 dst=192.0.2.40' dst=192.0.2.47 dst=192.0.2.48 dst=192.0.2.97)

	type_section "$1"
	check_labels "$2" in1 "${packets[@]}"
	check_labels "$3" in2 "${packets[@]}"
}

tutorial()
{
	local -x SNMPCONFPATH=$SNMP_DIR/user MIBS MIBDIRS
	local rule_2='1 core1 400, 2 core1 400, 3 core1 400'

	unset MIBS MIBDIRS
	mkdir "$SNMPCONFPATH"
	{ manual_block defVersion && echo 'timeout 60'; } |
		sed "s|/usr/share/ler|$LER_ROOT|" >"$SNMPCONFPATH/snmp.conf"
	step 7.1 '' ''
	step 7.2 '1 core1 150, 2 core1 400, 3 core1 400' ''
	step 7.3 '1 core1 150, 2 core1 400, 3 core1 400' "$rule_2"
	step 7.4 '1 core1 150, 2 core1 300, 3 core1 400' "$rule_2"
	step 7.5 '1 core1 150, 2 core1 300, 3 core1 400' "$rule_2"
	step 7.6 '1 core1 150, 2 core1 400, 3 core1 400' "$rule_2"
	check_snmp "$IN1.1=5 $IN1.2=8 $IN2.2=12" walk mplsFTNPerfMatchedPackets
}

# start_over [COMMAND...]: nothing is configured but a path, and these.
start_over()
{
	quietly lerctl apply --replace - < <(printf '%s\n' \
		'out-segment add 0x03 label 150 via 10.0.50.2 dev core1' \
		'xc add 0x02 out-segment 0x03' "$@")
}

check_list()
{
	local rows=("${@/%/=1}")

	check_snmp "${rows[*]}" walk $MAP
}

rules_of_lerctl()
{
	start_over \
		'ftn add id 17 name www from 2001:db8::/32 proto tcp dport 80-90 dscp 46 descr web lsp gone iif in2' \
		'ftn add id 13 to 198.51.100.0/24 xc 0x02 out-segment 0x03 iif in1' \
		'ftn attach 17 iif in1 first' 'ftn attach 13 iif any' 'ftn attach 13 iif absent0'
	check_snmp '1 "web" 0x9c 2 80 90 6 46 1 lerFtnAction.17 2' get @17 \
		mplsFTN{RowStatus,Descr,Mask,AddrType,DestPort{Min,Max},Protocol,Dscp} \
		mplsFTN{ActionType,ActionPointer,StorageType}
	check_snmp "0x 0xc6336400 0xc63364ff $XC" get @13 \
		mplsFTN{SourceAddrMin,DestAddr{Min,Max},ActionPointer}
	check_list 0.0.13 $IN1.0.17 $IN1.17.13 $IN2.0.17
	check_labels '1 core1 150, 1 core1 150' in1 'size=100 count=2'
	check_snmp "0.13=0 $IN1.13=2 $IN1.17=0 $IN2.17=0" walk mplsFTNPerfMatchedPackets
	check lerctl ftn clear
	check_snmp 200 get mplsFTNPerfMatchedOctets.$IN1.13

	# A change to another column must not cut a rule loose from a named path.
	snmp_set mplsFTNDescr.17=changed
	check_json "$(lerctl -j ftn show www)" '.[0] | [.descr, .lsp]' '["changed","gone"]'
}

beyond_the_rfc()
{
	local saved id long

	long=$(printf '2001:db8:aaaa:bbbb::%x-2001:db8:aaaa:cccc::,' {1..64})
	start_over 'prefix-set add s 10.0.0.0/8' 'lsp add f follow 10.0.50.2' \
		'encap add e type gre endpoint 10.0.50.2' \
		'ftn add id 1 from not @s dport 9,80 police 1bit burst 150 set-dscp ef xc 0x02 iif in1' \
		"ftn add id 2 to ${long%,} color 5 fallback drop" 'ftn add id 3 encap e' \
		'ftn add id 4 lsp f' 'ftn add id 5 action drop' 'ftn add id 6 vrf red' \
		'ftn add id 7 endpoint 10.0.50.2' 'ftn add id 8 police 5pps action none'
	check_labels '1 core1 150, 1 core1 150' in1 'src=192.0.2.1 size=100 count=3'
	check_snmp '3 2 200 1 100 3' get mplsFTNPerfMatchedPackets.$IN1.1 @1 \
		lerFtn{Conform,Exceed}{Packets,Octets} lerFtnMatchedPackets
	check_snmp '"from not @s dport 9,80" "police 1bit burst 150" 46' get lerFtnMatchText.1.1 \
		lerFtn{Policer,SetDscp}.1
	check_snmp '1=2 2=6 3=7 4=2 5=4 6=5 7=8 8=1' walk lerFtnAction
	check_snmp '5 0x20 "red" 0x0a003202' get lerFtn{Color.2,Options.2,TargetName.6,Endpoint.7}
	snmp walk lerFtnMatchText.2
	check_eq "$(sed -E 's/^1="|" [0-9]+="|"$//g' <<<"$REPLY")" "to ${long%,}"

	saved=$(lerctl save)
	for id in {1..8}; do
		snmp get mplsFTNAction{Type,Pointer}.$id
		snmp_set "mplsFTNActionType.$id=${REPLY% *}" "mplsFTNActionPointer.$id=${REPLY#* }" \
			mplsFTNRowStatus.$id=notInService
		snmp_set mplsFTNRowStatus.$id=active
	done
	for id in {2..7}; do
		check_snmp inconsistentValue@1 set mplsFTNActionPointer.$id=zeroDotZero
	done
	check_snmp inconsistentValue@1 set mplsFTNActionType.5=redirectTunnel
	check_snmp inconsistentValue@1 set mplsFTNAddrType.2=ipv4
	check_snmp inconsistentValue@1 set mplsFTNMask.1=x:10
	check_eq "$(lerctl save)" "$saved"

	snmp_set mplsFTNStorageType.{1..8}=nonVolatile
	saved=$(lerctl save | grep '^ftn add')
	subagent_stop
	unload_module && load_module
	check lerctl prefix-set add s none
	subagent_start
	wait_for 30 prints "$saved" eval 'lerctl save | grep "^ftn add"'
	snmp_set mplsFTNActionPointer.2=$XC
	check_json "$(lerctl -j ftn show 2)" '.[0] | [.xc, .color, (.to | length)]' "[\"0x02\",null,$((${#long} - 1))]"
}

alternative_names()
{
	check ip link property add dev in2 altname lan altname a-name-that-is-too-long
	start_over 'ftn add id 1 action none iif lan' 'ftn add id 2 action none' 'ftn add id 3 action none' \
		'meter interface lan sample 7'
	wait_for_snmp 1 get $MAP.$IN2.0.1
	snmp_set $MAP.$IN2.1.2=createAndGo
	check_list $IN2.0.1 $IN2.1.2
	check_json "$(lerctl -j ftn show iif lan)" 'map(.id)' '[1,2]'
	check_snmp 7 get flowInterfaceSampleRate.$IN2
	snmp_set flowInterfaceSampleRate.$IN2=9
	check_json "$(lerctl -j meter show)" '.interfaces | map([.name, .sample])' '[["lan",9]]'

	check lerctl ftn attach 3 iif in2
	check_list $IN2.0.3
	check_snmp "$IN2.3=0" walk mplsFTNPerfMatchedPackets
	check ip link property del dev in2 altname lan
}

row_status()
{
	start_over
	check_snmp inconsistentValue@1 set mplsFTNRowStatus.1=createAndGo
	check_snmp inconsistentName@1 set mplsFTNDescr.1=orphan
	check_snmp inconsistentValue@1 set mplsFTNRowStatus.1=active
	snmp_set mplsFTNRowStatus.1=createAndWait @2 "${ANY[@]}"
	check_snmp '1=3 2=1' walk mplsFTNRowStatus
	check_snmp '2=0x00' walk mplsFTNMask
	check_snmp '1=255 2=255' walk mplsFTNProtocol
	check_snmp inconsistentValue@1 set mplsFTNRowStatus.1=active
	check_snmp inconsistentName@1 set $MAP.$IN1.0.1=createAndGo

	snmp_set @1 mplsFTN{Mask=x:40,ActionType=redirectLsp,ActionPointer=$XC,AddrType=ipv4}
	check_snmp 3 get mplsFTNRowStatus.1
	check_snmp inconsistentValue@1 set mplsFTNRowStatus.1=notInService
	snmp_set @1 mplsFTNDestAddr{Min,Max}=ip:198.51.100.1
	check_snmp 2 get mplsFTNRowStatus.1
	snmp_set $MAP.$IN1.0.1=createAndGo
	check_labels '' in1 udp
	snmp_set mplsFTNRowStatus.1=active
	check_labels '1 core1 150' in1 udp
	check_snmp inconsistentValue@1 set mplsFTNRowStatus.1=createAndWait
	snmp_set mplsFTNRowStatus.1=notInService
	check_labels '' in1 udp
	check_list $IN1.0.1
	snmp_set mplsFTNRowStatus.{1,2,99}=destroy
	check_snmp '' walk mplsFTNRowStatus
}

index_next()
{
	local status used=' '

	start_over
	for status in createAndWait createAndGo createAndWait createAndWait createAndGo; do
		snmp get mplsFTNIndexNext.0
		[[ $REPLY == [1-9]* && $used != *" $REPLY "* ]] || fail "$REPLY after$used"
		used+="$REPLY "
		if [ $status = createAndGo ]; then
			snmp_set "@$REPLY" "${ANY[@]}"
		else
			snmp_set "mplsFTNRowStatus.$REPLY=$status"
		fi
	done
	snmp_set @4294967295 "${ANY[@]}"
	snmp get mplsFTNIndexNext.0
	snmp_set "@$REPLY" "${ANY[@]}"
	for status in $used; do
		snmp_set "mplsFTNRowStatus.$status=destroy"
	done
}

bad_last_binding()
{
	local error binding before

	start_over
	snmp_set @1 "${ANY[@]}" mplsFTN{Mask=x:48,AddrType=ipv4} \
		mplsFTNDestAddr{Min=ip:10.0.0.5,Max=ip:10.0.0.9} @$IN1.0.1 $MAP=createAndGo
	snmp dump mplsFTNStdMIB
	before=$REPLY
	while read -r error binding; do
		check_snmp "$error@7" set mplsFTNDescr.1=changed $MAP.$IN2.0.2=createAndGo \
			mplsXCRowStatus.1.9.1.0.1.9=createAndGo "${ANY[@]/=/.2=}" "$binding"
	done <<-EOF
		notWritable mplsFTNIndexNext.0=u:7
		notWritable mplsFTNIndex.1=u:7
		notWritable mplsFTNPerfMatchedPackets.$IN1.1=u:0
		wrongType mplsFTNProtocol.1=u:6
		wrongLength mplsFTNDestAddrMin.1=x:0a0000
		wrongLength mplsFTNMask.1=x:4000
		wrongLength mplsFTNDescr.1=$(printf 'x%.0s' {1..256})
		wrongValue mplsFTNProtocol.1=256
		wrongValue mplsFTNDscp.1=64
		wrongValue mplsFTNSourcePortMax.1=65536
		wrongValue mplsFTNActionType.1=3
		wrongValue mplsFTNAddrType.1=dns
		wrongValue mplsFTNRowStatus.1=notReady
		wrongValue mplsFTNStorageType.1=permanent
		wrongValue mplsFTNActionPointer.1=mplsFTNDescr.1
		wrongValue mplsFTNActionPointer.1=mplsXCLspId.1.2.1.0
		wrongValue $MAP.$IN1.1.2=i:5
		noCreation mplsFTNRowStatus.0=createAndGo
		noCreation mplsFTNRowStatus.3.1=createAndGo
		inconsistentValue mplsFTNDestAddrMin.1=ip:10.0.0.10
		inconsistentValue mplsFTNDestAddrMin.1=ip:2001:db8::1
		inconsistentValue mplsFTNAddrType.1=unknown
		inconsistentValue mplsFTNActionPointer.1=mplsTunnelName.1.0.1.2
		inconsistentValue $MAP.$IN1.0.1=createAndGo
		inconsistentName $MAP.$IN1.1.1=createAndGo
		inconsistentName $MAP.$IN2.2.2=createAndGo
		inconsistentName $MAP.$IN1.1.77=createAndGo
		inconsistentName $MAP.$IN1.77.2=createAndGo
		inconsistentName $MAP.999.0.1=createAndGo
	EOF
	check_snmp "$before" dump mplsFTNStdMIB
	check_snmp noSuchInstance get mplsXCRowStatus.1.9.1.0.1.9
}

linked_list()
{
	start_over
	# Each binding needs one that comes after it.
	snmp_set $MAP.$IN1.{3.5,7.3,0.7}=createAndGo $MAP.{0,$IN2}.0.3=createAndGo \
		@3 "${STEER[@]}" @5 "${ANY[@]}" @7 "${ANY[@]}"
	check_list 0.0.3 $IN1.0.7 $IN1.3.5 $IN1.7.3 $IN2.0.3
	check_snmp "$MAP.$IN1.7.3=1" next $MAP.$IN1.7.0
	check_snmp noSuchInstance get $MAP.$IN1.0.3
	snmp_set $MAP.$IN1.0.3=destroy mplsFTNMapStorageType.$IN1.3.5=volatile
	check_snmp "0.0.3=3 $IN1.0.7=3 $IN1.3.5=2 $IN1.7.3=3 $IN2.0.3=3" walk mplsFTNMapStorageType

	check_labels '' in1 udp
	snmp_set $MAP.$IN1.5.7=createAndGo $MAP.$IN1.0.7=destroy
	check_list 0.0.3 $IN1.0.3 $IN1.3.5 $IN1.5.7 $IN2.0.3
	check_labels '1 core1 150' in1 udp
	check_snmp "3=1 5=0 7=1" walk mplsFTNPerfMatchedPackets.$IN1

	snmp_set mplsFTNRowStatus.3=destroy
	check_list $IN1.0.5 $IN1.5.7
	check_snmp "$IN1.5=0 $IN1.7=1" walk mplsFTNPerfMatchedPackets
}

active_rule()
{
	local v6='src=2001:db8::1 dst=2001:db8:1::1' other=mplsXCLspId.1.8.1.0.1.8

	start_over
	snmp_set @1 "${ANY[@]}" @2 "${STEER[@]}" @ $MAP.$IN1.{0.1,1.2}=createAndGo
	check_labels '' in1 udp
	snmp_set mplsFTNActionPointer.1=$other
	check_labels '' in1 udp
	check_snmp "$other 2" get mplsFTNActionPointer.1 mplsFTNPerfMatchedPackets.$IN1.1
	snmp_set mplsXCRowStatus.1.8.1.0.1.8=createAndGo @1.8 \
		mplsOutSegment{RowStatus=createAndGo,Interface=$CORE2,TopLabel=800} \
		mplsOutSegmentNextHopAddr{Type=ipv4,=ip:10.0.51.2}
	check_labels '1 core2 800' in1 udp

	snmp_set @1 mplsFTN{Mask=x:b4,AddrType=ipv4,SourceAddr{Min,Max}=ip:10.0.1.2,Dscp=46} \
		mplsFTN{SourcePort{Min=10,Max=20},DestPort{Min=30,Max=30}}
	check_labels '2 core1 150, 3 core1 150, 4 core1 150, 1 core2 800' in1 \
		'sport=20 dport=30 dscp=46' 'sport=21 dport=30 dscp=46' 'sport=10 dscp=46' \
		'sport=10 dport=30'
	snmp_set @1 mplsFTN{Mask=x:48,AddrType=ipv6,Protocol=6} \
		mplsFTNDestAddr{Min=ip:2001:db8:1::,Max=ip:2001:db8:1::1}
	check_labels '2 core1 150, 3 core1 150, 1 core2 800' in1 "$v6 tcp" "$v6 udp" tcp
	check_snmp '0x 5' get mplsFTNSourceAddrMin.1 mplsFTNPerfMatchedPackets.$IN1.1
}

# stamps NAME OTHER COMMAND...: the command sets that TimeStamp, and not the other.
stamps()
{
	local other=$2 before after stamp earlier later

	snmp get "$other"
	earlier=$REPLY
	sleep 0.05
	snmp get $SYS_UP_TIME
	before=$REPLY
	"${@:3}"
	snmp get "$1" "$other"
	read -r stamp later <<<"$REPLY"
	snmp get $SYS_UP_TIME
	after=$REPLY
	((before - CLOCK_SLACK <= stamp && stamp <= after)) ||
		fail "${*:3}: $1 is $stamp, not from $before to $after"
	check_eq "$later" "$earlier" "${*:3}: $other"
}

grows()
{
	local before

	snmp get "$1"
	before=$REPLY
	stamps "$@"
	snmp get "$1"
	((REPLY > before)) || fail "${*:3}: $1 went from $before to $REPLY"
}

attach_anew()
{
	snmp_set $MAP.$IN2.0.1=destroy && snmp_set $MAP.$IN2.0.1=createAndGo
}

timestamps()
{
	local rules=mplsFTNTableLastChanged.0 maps=mplsFTNMapTableLastChanged.0

	start_over
	grows $rules $maps snmp_set @1 "${ANY[@]}"
	grows $rules $maps snmp_set mplsFTNRowStatus.2=createAndWait
	grows $rules $maps snmp_set mplsFTNRowStatus.2=destroy
	grows $maps $rules snmp_set $MAP.$IN2.0.1=createAndGo
	grows $rules $maps quietly lerctl ftn set 1 descr other
	grows $rules mplsFTNPerfDiscontinuityTime.$IN2.1 snmp_set mplsFTNDscp.1=1
	grows mplsFTNPerfDiscontinuityTime.$IN2.1 $rules attach_anew
	quietly lerctl ftn attach 1 iif late0
	grows $maps $rules check ip link add late0 index 5 type veth
	check_list 5.0.1 $IN2.0.1
}

churn()
{
	while [ ! -e $SNMP_DIR/enough ]; do
		lerctl apply --replace $SNMP_DIR/odd && lerctl apply --replace $SNMP_DIR/all || return
	done
}

walk_under_churn()
{
	local id column churner

	start_over
	for id in {1..120}; do
		echo "ftn add id $id action none iif in1"
	done >$SNMP_DIR/all
	sed -n '1~2p' $SNMP_DIR/all >$SNMP_DIR/odd
	quietly lerctl apply --replace $SNMP_DIR/all
	spawn churn
	churner=$!
	for column in mplsFTN{RowStatus,PerfMatchedPackets.$IN1,MapStorageType.$IN1}; do
		snmp walk "$column"
		[[ $REPLY =~ ^[0-9.=\ ]+$ ]] || fail "$column: $REPLY"
		# The index of a place changes with its neighbours.
		[[ $column != *Map* ]] || continue
		for id in {1..119..2}; do
			[[ " $REPLY" == *" $id="* ]] || fail "rule $id is missing from $REPLY"
		done
	done
	: >$SNMP_DIR/enough
	wait $churner || fail "lerctl failed"
}

guest()
{
	router_up || return
	snmp_up "$(manual_block createUser)" "$(grep ^view agent/system/snmpd.conf)" || return
	run_case "the tutorial, RFC 3814 section 7 over SNMPv3" tutorial
	run_case "rules made with lerctl, and their counters" rules_of_lerctl
	run_case "what RFC 3814 cannot say is readable, and survives SETs and a reboot" beyond_the_rfc
	run_case "rows under an alternative name" alternative_names
	run_case "RowStatus, and a half-built row hides nothing" row_status
	run_case "IndexNext is always free" index_next
	run_case "a bad last binding has its error and changes nothing" bad_last_binding
	run_case "the map is a linked list, and destroying a rule cascades" linked_list
	run_case "changes to an active rule, and dangling pointers" active_rule
	run_case "LastChanged and discontinuity times" timestamps
	run_case "walks end while rows come and go" walk_under_churn
	subagent_stop
}

suite_main
