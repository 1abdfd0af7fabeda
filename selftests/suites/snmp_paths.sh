#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# MPLS-LSR-STD-MIB and MPLS-TE-STD-MIB through a real snmpd. What the cases leave
# behind is then held to the modules, and to a sorted model.
#
# Variables here are parts of OIDs and fixed paths, which quotes would only blur.
# shellcheck disable=SC2086,SC2119,SC2206
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/lib.sh"
source "$LER_ROOT/selftests/snmp/router.sh"

MODULES=(MPLS-{LSR,TE,FTN}-STD-MIB)
GO=RowStatus=createAndGo

# out_segment INDEX IFINDEX LABEL: leaves the bindings in $row.
out_segment()
{
	row=("@$1" mplsOutSegment{$GO,"Interface=$2","TopLabel=$3"}
		mplsOutSegmentNextHopAddr{Type=ipv4,"=ip:10.0.$2.2"})
}

check_routes()
{
	local got

	got=$(ip -o -M route show proto 166)
	got=${got//[$'\t\\']/}
	check_eq "${got//$' \n'/, }" "${1:+$1 }" "AF_MPLS"
}

path_of_lerctl()
{
	local out xc

	quietly lerctl apply - <<-EOF
		lsp add red push 100/101/102 via 10.0.50.2 dev core1
		tunnel add t7 id 7 ingress 0.0.0.1 egress 0.0.0.2 lsp red
		ftn add id 1 dport 1 tunnel t7 iif in1
	EOF
	snmp walk mplsOutSegmentTopLabel
	out=${REPLY%=100}
	snmp walk mplsXCOwner
	xc=${REPLY%=2}
	check_snmp "$CORE1 1 1 0x0a003202 2 1" get "@$out" \
		mplsOutSegment{Interface,PushTopLabel,NextHopAddr{Type,},Owner,RowStatus}
	check_snmp '1=101 2=102' walk "mplsLabelStackLabel.$out"
	check_snmp "\"t7\" mplsXCLspId.$xc 1" get @7.0.1.2 mplsTunnel{Name,XCPointer,OperStatus}
	check_snmp mplsTunnelName.7.0.1.2 get mplsFTNActionPointer.1

	check_labels '1 core1 100/101/102' in1 'dport=1 size=100'
	check_snmp '1 112 112 0 0' get "@$out" mplsOutSegmentPerf{Packets,Octets,HCOctets,Errors,Discards}
	check_snmp '1 1 100 100 0' get @7.0.1.2 mplsTunnelPerf{{,HC}Packets,{,HC}Bytes,Errors}

	check_snmp inconsistentValue@1 set "mplsOutSegmentTopLabel.$out=110"
	snmp_set "@$out" mplsOutSegment{RowStatus=notInService,TopLabel=110}
	check_snmp 6 get "mplsXCOperStatus.$xc"
	snmp_set "mplsOutSegmentRowStatus.$out=active" "mplsLabelStackRowStatus.$out.1=destroy"
	check_labels '1 core1 110/102, - core1 110/102' in1 'dport=1 size=1500'
	check_json "$(lerctl -j lsp show red)" '.[0].nexthops[0].push' '[110,102]'
	check_snmp "0=1 $CORE1=1" walk mplsInterfacePerfOutFragmentedPkts
}

without_af_mpls()
{
	check_snmp inconsistentValue@2 set @1.1 mplsInSegment{$GO,Label=21}
	check file_has $SNMP_LOG net.mpls.platform_labels
	check_snmp '0 0' get @0 mplsInterfaceLabel{Min,Max}In

	check modprobe mpls_router
	echo 1000 >/proc/sys/net/mpls/platform_labels
	echo 1 >/proc/sys/net/mpls/conf/in1/input
	check_snmp "0=999 $IN1=999 $CORE1=999" walk mplsInterfaceLabelMaxIn
	check_snmp '16 0 1048575 10000000 10000000 0x80' get @$IN1 \
		mplsInterface{Label{MinIn,MinOut,MaxOut},{Total,Available}Bandwidth,LabelParticipationType}
	check_labels '' in1 'labels=21 count=3'
	check_snmp 3 get mplsInterfacePerfInLabelLookupFailures.$IN1
}

# In the order of RFC 3813, section 7.
# As udev does it: the old name stays as an alternative one.
renamed_interface()
{
	check ip link add old index 70 type dummy
	snmp_set @1.70 mplsInSegment{$GO,Label=70,Interface=70}
	check ip -batch - <<<$'link set old name new\nlink property add dev new altname old\nlink set new up'
	snmp_set @1.71 mplsInSegment{$GO,Label=71,Interface=70}
	wait_for_snmp '70 0x46 0x47' get mplsInSegmentInterface.1.70 mplsInSegmentMapIndex.70.{70,71}.2.0.0
	snmp_set mplsInSegmentRowStatus.1.{70,71}=destroy
	check ip link del new
}

swap()
{
	local in=4.0.0.0.21 xc=1.2.4.0.0.0.21.1.1

	snmp_set "@$xc" mplsXC{$GO,LspId=x:0102,LabelStackIndex=x:00}
	check_snmp 6 get mplsXCOperStatus.$xc
	snmp_set "@$in" mplsInSegment{$GO,Label=21,NPop=1,Interface=$IN1,{Label,TrafficParam}Ptr=.0.0}
	check_routes ''
	out_segment 1.1 $CORE1 22
	snmp_set "${row[@]}"
	check_routes '21 as to 22 via inet 10.0.50.2 dev core1'
	check_labels '1 core1 22' in1 labels=21
	check_snmp '1 3 0x02 3 0x02' get mplsXC{OperStatus,Owner}.$xc \
		mplsInSegment{XCIndex,Owner}.$in mplsOutSegmentXCIndex.1.1
	check_snmp "$IN1.21.2.0.0=0x00000015" walk mplsInSegmentMapIndex
	check_snmp '1 noSuchInstance' get mplsInSegmentPerfPackets.$in mplsOutSegmentPerfPackets.1.1

	snmp_set "@$xc" mplsXC{RowStatus=notInService,LabelStackIndex=x:07} \
		@1.7.20 mplsLabelStack{$GO,Label=72} @1.7.10 mplsLabelStack{$GO,Label=71}
	check_labels '' in1 labels=21
	snmp_set mplsXCRowStatus.$xc=active
	check_labels '1 core1 22/71/72' in1 labels=21
	snmp_set mplsXCAdminStatus.$xc=down
	check_snmp 2 get mplsXCOperStatus.$xc
	check_routes ''
	snmp_set mplsXCAdminStatus.$xc=up mplsLabelStackRowStatus.1.7.10=destroy
	check_labels '1 core1 22/72' in1 labels=21
}

pop_and_share()
{
	local got

	check ip route add 198.51.100.0/24 via 10.0.51.2
	out_segment 1.32 $CORE1 0
	snmp_set "${row[@]}" mplsOutSegmentPushTopLabel=false \
		@1.31 mplsInSegment{$GO,Label=31} @1.32 mplsInSegment{$GO,Label=32} \
		@ mplsXCRowStatus.{1.31.1.31.1.0,1.32.1.32.1.32}=createAndGo
	check_labels '2 core1 -, 1 core2 -' in1 labels=31 labels=32
	check ip route del 198.51.100.0/24

	out_segment 1.33 $CORE2 33
	snmp_set "${row[@]}" @ mplsXCRowStatus.1.32.1.32.1.33=createAndGo
	got=$(pktsend -i peer/in1 -w peer/core1 -w peer/core2 -o labels \
		'labels=32 src=10.1.0.1-10.1.0.64 dst=198.51.100.1' | sort -u)
	check_eq "$got" $'-\n33'
	snmp_set mplsInSegmentRowStatus.1.31=destroy mplsXCRowStatus.1.32.1.32.1.3{2,3}=destroy
	check_routes '21 as to 22/72 via inet 10.0.50.2 dev core1'

	# The rows are what counts, whoever changes them or the route.
	check ip -M route del 21
	wait_for 30 not prints '' ip -M route show proto 166
	quietly lerctl out-segment set 0x01 label 23
	wait_for 30 eval '[[ $(ip -M route) == *23/72* ]]'
}

foreign_routes()
{
	local a=6.255.255.0.1.244 b=6.255.255.0.1.245 c=6.255.255.0.1.246

	check ip -M -batch - <<-EOF
		route add 500 as 600/601 via inet 10.0.50.2 dev core1
		route add 501 proto 193 nexthop via inet 10.0.50.2 nexthop as 7 via inet6 fe80::2 dev core2
		route add 502 dev lo
	EOF
	check_snmp '0.1.244.0=2 0.1.245.0=4 0.1.246.0=2' walk mplsInSegmentOwner.6.255.255
	check_snmp "$a.0.$a.1=1" walk mplsXCOperStatus.$a.0
	check_snmp "$b.0.$b.1=4 $b.0.$b.2=4" walk mplsXCOwner.$b.0
	check_snmp "$c.0.1.0=1" walk mplsXCRowStatus.$c.0
	check_snmp '0.1.244.1=600 0.1.245.1=0 0.1.245.2=7' walk mplsOutSegmentTopLabel.6.255.255
	check_snmp "$CORE2 2 0xfe800000000000000000000000000002 2" get \
		mplsOutSegment{Interface,NextHopAddr{Type,}}.$b.2 mplsOutSegmentPushTopLabel.$b.1
	check_snmp '0xffff0001f401 601 0xffff0001f400' get mplsXCLabelStackIndex.$a.0.$a.0.$a.1 \
		mplsLabelStackLabel.$a.1.1 mplsInSegmentMapIndex.0.500.2.0.0
	check_snmp '4 noSuchInstance' get mplsInterfacePerfInLabelsInUse.0 mplsOutSegmentPerfOctets.$a.1

	check_snmp notWritable@1 set mplsInSegmentRowStatus.$a.0=destroy
	check_snmp notWritable@1 set mplsXCAdminStatus.$a.0.$a.0.$a.1=down
	check_snmp inconsistentValue@2 set @1.50 mplsInSegment{$GO,Label=500}
	check ip -M route del 502
	check_snmp noSuchInstance get mplsInSegmentLabel.$c.0
}

in_segment_counters()
{
	local a=6.255.255.0.1.244.0 in=4.0.0.0.21 began

	check_labels '1 core1 600/601, 1 core1 600/601' in1 'labels=500 size=100 count=2' \
		'labels=500:0:1 size=60'
	check_labels '' in2 labels=500
	check_snmp '3 272 272 1 1' get "@$a" mplsInSegmentPerf{Packets,Octets,HCOctets,Errors,Discards}
	check_snmp "$in=0 $a=3 6.255.255.0.1.245.0=0" walk mplsInSegmentPerfPackets
	check_contains "$(lerctl in-segment show 21)" 'protocol snmp packets 0 '

	snmp get mplsInSegmentPerfDiscontinuityTime.$in
	began=$REPLY
	snmp_set mplsInSegmentRowStatus.$in=notInService
	check_snmp noSuchInstance get mplsInSegmentPerfPackets.$in
	snmp_set mplsInSegmentRowStatus.$in=active
	snmp get mplsInSegmentPerfDiscontinuityTime.$in
	check test "$REPLY" -gt "$began"
}

followed_paths()
{
	local xc=4.0.0.0.9 hop=7.255.254.0.0.0.9 labels

	snmp get mplsInterfacePerfOutLabelsInUse.0
	labels=$REPLY
	quietly lerctl apply - <<-EOF
		lsp add xc-00000009 follow label 500 push 77
		lsp add shared follow label 501
		lsp add lost follow label 999
		ftn add id 9 dport 9 lsp xc-00000009 iif in2
	EOF
	check_labels '1 core1 600/601/77' in2 'dport=9 size=100'
	check_snmp "1.0.$hop.1=1" walk mplsXCOperStatus.$xc
	check_snmp "600 $CORE1 0x0a003202 0x00000009 1 112 noSuchInstance" get @$hop.1 \
		mplsOutSegment{TopLabel,Interface,NextHopAddr,XCIndex,Perf{Packets,HCOctets,Errors}}
	check_snmp 0xfffe0000000901 get mplsXCLabelStackIndex.$xc.1.0.$hop.1
	check_snmp '1.1=601 1.2=77' walk mplsLabelStackLabel.$hop
	check_snmp $((labels + 2)) get mplsInterfacePerfOutLabelsInUse.0
	snmp walk mplsOutSegmentInterface.7.255.254
	check_eq "$(grep -o '=[0-9]*' <<<"$REPLY" | xargs)" "=$CORE1 =$CORE1 =$CORE2"

	check_snmp notWritable@1 set mplsOutSegmentRowStatus.$hop.1=destroy
	check_snmp notWritable@1 set mplsXCAdminStatus.$xc.1.0.$hop.1=down
	check_snmp notWritable@1 set mplsLabelStackRowStatus.$hop.1.1=destroy

	quietly lerctl lsp set xc-00000009 follow label 999
	wait_for_snmp noSuchInstance get mplsOutSegmentTopLabel.$hop.1
	check_snmp "1.0.$hop.1=7" walk mplsXCOperStatus.$xc
	quietly lerctl apply - <<<$'ftn del 9\nlsp del xc-00000009'
	wait_for_snmp noSuchInstance get mplsXCOperStatus.$xc.1.0.$hop.1
}

refusals()
{
	local error bindings before

	snmp dump mplsLsrStdMIB
	before=$REPLY
	while read -r error bindings; do
		eval "check_snmp $error set $bindings"
	done <<-'EOF'
		noCreation@1 @1.0 mplsInSegment{$GO,Label=40}
		noCreation@1 @1.0 mplsOutSegment$GO
		noCreation@1 @1.9.1.0.1.0 mplsXC$GO
		noCreation@1 @6.255.255.0.0.40.0 mplsInSegment{$GO,Label=40}
		wrongValue@2 @1.9 mplsInSegment{$GO,Label=15}
		wrongValue@3 @1.9 mplsInSegment{$GO,Label=40,NPop=2}
		wrongValue@3 @1.9 mplsInSegment{$GO,Label=40,LabelPtr=mplsXCLspId}
		inconsistentValue@2 @1.9 mplsInSegment{$GO,Label=1000}
		inconsistentValue@3 @1.9 mplsInSegment{$GO,Label=40,Interface=999}
		inconsistentValue@1 @1.9 mplsInSegment{$GO,Label=21}
		inconsistentValue@3 @1.9 mplsInSegment{$GO,Label=40} @1.10 mplsInSegment{$GO,Label=40}
		inconsistentValue@1 @1.9.4.0.0.0.21.1.0 mplsXC$GO
		inconsistentValue@1 @1.9.1.0.1.1 mplsXC$GO
		inconsistentValue@1 @1.32.1.32.1.32 mplsXC{$GO,LabelStackIndex=x:07}
		inconsistentValue@1 @1.2.4.0.0.0.21.1.1 mplsXCStorageType=nonVolatile
		wrongLength@2 @1.9.1.0.1.9 mplsXC{$GO,LspId=x:010203}
		wrongValue@3 @1.9 mplsOutSegment{$GO,Interface=$CORE1,TopLabel=1048576}
		inconsistentValue@1 @1.9 mplsOutSegment{$GO,Interface=$CORE1}
		inconsistentValue@2 @1.9 mplsOutSegment{$GO,Interface=999}
		inconsistentValue@3 @1.9 mplsOutSegment{$GO,Interface=$CORE1,NextHopAddrType=dns}
		inconsistentValue@3 @1.9 mplsOutSegment{$GO,Interface=$CORE1,NextHopAddr=ip:10.0.50.2}
		wrongValue@2 @9.0.1.2 mplsTunnel{$GO,Role=tail}
		wrongValue@2 @9.0.1.2 mplsTunnel{$GO,SignallingProto=rsvp}
		wrongValue@2 @9.0.1.2 mplsTunnel{$GO,XCPointer=mplsTunnelName.7.0.1.2}
		inconsistentValue@3 @1.9 mplsInSegment{$GO,Label=40} @9.0.1.2 mplsTunnel{$GO,Name=t7}
		inconsistentValue@1 mplsTunnelDescr.7.0.1.2=changed
	EOF
	check_snmp "$before" dump mplsLsrStdMIB
}

free_indexes()
{
	local name index octets

	for name in mpls{InSegment,OutSegment,XC,LabelStack}{,}; do
		snmp get "${name}IndexNext.0"
		octets=${REPLY#0x}
		index=4.$((16#${octets:0:2})).$((16#${octets:2:2})).$((16#${octets:4:2})).$((16#${octets:6}))
		[[ $name != *XC ]] || index+=.1.0.2.200.${index##*.}
		[[ $name != *Stack ]] || index+=.1
		snmp_set "${name}RowStatus.$index=createAndWait"
	done
	for name in mplsTunnel{,Resource,HopList}{,}; do
		snmp get "${name}IndexNext.0"
		[[ $name != *Tunnel ]] || REPLY+=.0.1.2
		[[ $name != *List ]] || REPLY+=.1.1
		snmp_set "${name%List}RowStatus.$REPLY=createAndWait"
	done
}

# After RFC 3812, section 9.
tunnel()
{
	local t=1.0.3232261121.3232261377 xc=mplsXCLspId.1.60.1.0.1.60
	local up total primary created other now

	snmp_set @5 mplsTunnelResource{$GO,MaxRate=1000,MeanRate=0,{Max,Mean,Ex}BurstSize=0,Weight=0} \
		@11.1.1 mplsTunnelHop{$GO,AddrType=ipv4,IpAddr=ip:192.168.100.1,Type=loose} \
		mplsTunnelHopPathOptionName=there
	snmp_set "@$t" mplsTunnel{$GO,Name=first,Descr=there,IsIf=true,XCPointer=$xc,Role=head} \
		mplsTunnel{SignallingProto=none,SetupPrio=1,SessionAttributes=x:20} \
		mplsTunnel{LocalProtectInUse=false,ResourcePointer=mplsTunnelResourceMaxRate.5} \
		mplsTunnel{InstancePriority=1,HopTableIndex=11,IncludeAnyAffinity=4294967295}
	ifindex first
	check_snmp "$REPLY 3 1 0x20 mplsTunnelResourceMaxRate.5 11 4294967295 6 0 0 0" get "@$t" \
		mplsTunnel{IfIndex,Owner,SetupPrio,SessionAttributes,ResourcePointer,HopTableIndex} \
		mplsTunnel{IncludeAnyAffinity,OperStatus,CreationTime,InstanceUpTime,StateTransitions}
	check_snmp '1000 0xc0a86401 "there" 2 1' get mplsTunnelResourceMaxRate.5 \
		mplsTunnelHop{IpAddr,PathOptionName}.11.1.1 mplsTunnel{Configured,Active}.0

	out_segment 1.60 $CORE2 60
	snmp_set "${row[@]}" @1.60.1.0.1.60 mplsXC$GO \
		@1.1.3232261121.3232261377 mplsTunnel{$GO,XCPointer=$xc}
	check_snmp '1 1 3 3' get mplsTunnel{OperStatus,StateTransitions}.$t mplsTunnel{Configured,Active}.0
	snmp_set @1.60 mplsOutSegment{RowStatus=notInService,TopLabel=61}
	snmp_set mplsOutSegmentRowStatus.1.60=active
	sleep 0.1
	snmp_set mplsTunnelAdminStatus.{$t,1.1.${t#1.0.}}=down
	check_snmp '2 4 1 1' get mplsTunnel{OperStatus,StateTransitions,PathChanges}.$t mplsTunnelActive.0

	snmp get mplsTunnel{InstanceUpTime,TotalUpTime,PrimaryUpTime,CreationTime}.$t \
		mplsTunnelInstanceUpTime.1.1.${t#1.0.} $SYS_UP_TIME
	read -r up total primary created other now <<<"$REPLY"
	((up >= 10 && primary == up && total >= up + other && total <= up + other + 1)) ||
		fail "up times: $REPLY"
	((created > 0 && created + up <= now)) || fail "creation time: $REPLY"
	sleep 0.1
	check_snmp "$up" get mplsTunnelInstanceUpTime.$t
}

# Leaves the new notifications in $traps, each as "NAME INSTANCE VALUE...".
read_traps()
{
	local line

	while IFS= read -r -u "$trap_fd" line; do
		[[ $line != *' mpls'* ]] || traps+=("mpls${line#* mpls}")
	done
	((${#traps[@]} >= $1))
}

# check_traps NOTIFICATION...: those since the last check. One that comes too
# many is found by the next.
check_traps()
{
	traps=()
	poll 30 read_traps $#
	check_eq "$(printf '%s\n' "${traps[@]}" | sort)" "$(printf '%s\n' "$@" | sort)"
}

xc_trap()
{
	echo "mplsXC${1^} mplsXCOperStatus.$2 $1 mplsXCOperStatus.${3:-$2} $1"
}

tunnel_trap()
{
	echo "mplsTunnel$1 mplsTunnelAdminStatus.$2 $3 mplsTunnelOperStatus.$2 $4"
}

xc_notifications()
{
	local transit=1.2.4.0.0.0.21.1.1 foreign=6.255.255.0.1.245 xc=1.60.1.0.1.60 state

	foreign=$foreign.0.$foreign.0.$foreign.2
	traps_start && exec {trap_fd}<$SNMP_TRAPS || return
	check_snmp '2 2 0' get mplsXCNotificationsEnable.0 mplsTunnelNotification{Enable,MaxRate}.0
	snmp_set mplsXCAdminStatus.{$xc,$transit}=down mplsTunnelAdminStatus.7.0.1.2=down
	snmp_set mplsXCNotificationsEnable.0=true
	snmp_set mplsXCAdminStatus.{$xc,$transit}=up mplsTunnelAdminStatus.7.0.1.2=up
	check_traps "$(xc_trap up $transit)" "$(xc_trap up $xc)"

	out_segment 1.61 $CORE2 61
	snmp_set "${row[@]}" @1.61.1.0.1.61 mplsXC$GO
	check_traps "$(xc_trap up 1.61.1.0.1.61)"
	for state in down up; do
		check ip link set core2 $state
		check_traps "$(xc_trap $state $xc 1.61.1.0.1.61)" "$(xc_trap $state $foreign)"
	done
	echo 0 >/proc/sys/net/mpls/conf/in1/input
	check_traps "$(xc_trap down $transit)"
	check_snmp 7 get mplsXCOperStatus.$transit
	snmp_set mplsXCNotificationsEnable.0=false
}

tunnel_notifications()
{
	local t=8.0.9.9 id

	snmp_set mplsTunnelNotificationEnable.0=true
	quietly lerctl apply - <<-EOF
		lsp add blue push 200 via 10.0.51.2 dev core2 backup red
		tunnel add t8 id 8 ingress 0.0.0.9 egress 0.0.0.9 lsp blue
	EOF
	check_traps "$(tunnel_trap Up $t up up)"
	check ip link set core2 down
	check_traps "$(tunnel_trap Rerouted $t up up)"
	check_snmp 1 get mplsTunnelLocalProtectInUse.$t
	snmp_set mplsTunnelAdminStatus.7.0.1.2=down
	check_traps "$(tunnel_trap Down 7.0.1.2 down down)"
	check ip link set core1 down
	check_traps "$(tunnel_trap Down $t up lowerLayerDown)"
	check ip link set core1 up
	check_traps "$(tunnel_trap Up $t up up)"

	# The limit looks back a second, so start and end with a quiet one.
	snmp_set mplsTunnelNotificationMaxRate.0=3
	sleep 1.5
	for id in {101..108}; do
		echo "tunnel add t$id id $id ingress 0.0.0.9 egress 0.0.0.9 lsp red"
	done | quietly lerctl apply -
	traps=()
	wait_for 30 read_traps 3
	sleep 1.5
	snmp_set mplsTunnelAdminStatus.$t=down
	wait_for 30 read_traps 4
	check_eq "${traps[*]:3}" "$(tunnel_trap Down $t down down)"
	snmp_set mplsTunnelRowStatus.{101..108}.0.9.9=destroy
	echo 1 >/proc/sys/net/mpls/conf/in1/input
}

# Names around those of every tenth instance: cut short, too long, and extreme.
awkward_names()
{
	tr ' ' '\n' | awk -F= 'BEGIN { srand(1) } NR % 10 == 0 {
		n = split($1, id, ".")
		printf "next .%s.0 .%s.4294967295.7", $1, $1
		for (probe = 0; probe < 3; probe++) {
			name = ""
			for (i = 1; i < n - int(rand() * (n - 11)); i++)
				name = name "." id[i]
			printf " %s %s.%d", name, name, id[i] + 1
			printf " %s.%s", name, probe == 0 ? 0 : probe == 1 ? 256 : "4294967295"
		}
		print ""
	}'
}

read_everything()
{
	check $SNMP_BATCH <"$LER_OUT/requests" >"$LER_OUT/answers"

	grep '=' "$LER_OUT/answers" >"$LER_OUT/tree"
	awkward_names <"$LER_OUT/tree" >"$LER_OUT/names"
	check $SNMP_BATCH -On <"$LER_OUT/names" >"$LER_OUT/successors"

	snmp walk .1.3.6.1.2.1.1.9.1.2
	for name in mpls{Lsr,Te,FTN}StdMIB lerSnmpdCapabilities; do
		check_contains "$REPLY" "=$name"
	done
}

host_before()
{
	selftests/snmp/mibcheck.py requests "${MODULES[@]}" >"$LER_OUT/requests"
}

guest()
{
	router_up && snmp_up || return
	run_case "a path made with lerctl is read and changed" path_of_lerctl
	run_case "interfaces, before and after AF_MPLS is loaded" without_af_mpls
	run_case "an in-segment follows its name to an alternative one" renamed_interface
	run_case "a cross-connect swaps labels" swap
	run_case "cross-connects pop labels and share flows" pop_and_share
	run_case "routes of other programs are rows" foreign_routes
	run_case "in-segments have counters" in_segment_counters
	run_case "the hops of followed paths are rows" followed_paths
	run_case "what cannot be done is refused, and changes nothing" refusals
	run_case "a tunnel's state and times" tunnel
	run_case "notifications of cross-connects" xc_notifications
	run_case "notifications of tunnels, and their rate" tunnel_notifications
	run_case "every IndexNext is free" free_indexes
	run_case "sysORTable has the modules and the capabilities" read_everything
	subagent_stop
	wait_for 10 mentions "not being counted" lerctl in-segment show
}

answers_as_official()
{
	need_shared mibs || return
	quietly selftests/snmp/mibcheck.py answers "$LER_SHARED/mibs" "$LER_OUT/answers" "${MODULES[@]}"
}

host_after()
{
	run_case "every claimed object answers as mibs/ declares it" \
		quietly selftests/snmp/mibcheck.py answers mibs "$LER_OUT/answers" "${MODULES[@]}"
	run_case "every claimed object answers as the official modules declare it" answers_as_official
	run_case "GETNEXT from any name equals a sorted model" \
		quietly selftests/snmp/mibcheck.py successors "$LER_OUT"/{tree,names,successors}
}

suite_main
