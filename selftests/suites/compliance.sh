#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# All three subagents behind one snmpd, with a row in every table. The manual's
# table of groups must be what a walk of them gives; LER_UPDATE=1 makes it so.
#
# Variables here are parts of OIDs and fixed paths, which quotes would only blur.
# shellcheck disable=SC2086,SC2119
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/snmp/router.sh"
source "$LER_ROOT/selftests/appl/lib.sh"

PAGE=Documentation/compliance.rst
GO=RowStatus=createAndGo
IF_TYPE=.1.3.6.1.2.1.2.2.1.3

# serve CAPABILITIES COMMAND...
serve()
{
	SUBAGENT_CAPS=$1 SUBAGENT=("${@:2}") SNMP_LOG=$SNMP_DIR/$1.log
	subagent_start
}

# check_hops TUNNEL {AR|C} COLUMN WANT: by way of the tunnel's pointer to its list.
check_hops()
{
	snmp get "mplsTunnel$2HopTableIndex.$1"
	wait_for_snmp "$4" walk "mplsTunnel$2Hop$3.$REPLY"
}

hops_follow_the_path()
{
	local t=7.0.1.167772169

	check ip tunnel add p2p mode gre local 10.0.50.1 remote 10.0.50.2
	check ip link set p2p up
	quietly lerctl apply - <<-EOF
		lsp add work push 100 via 10.0.50.2 dev core1 backup spare
		lsp add spare push 200 via fe80::2 dev core2
		lsp add bare push 300 dev p2p
		tunnel add east id 7 ingress 0.0.0.1 egress 10.0.0.9 lsp work interface
		tunnel add near id 7 ingress 0.0.0.1 egress 10.0.50.2 lsp work
		tunnel add none id 8 ingress 0.0.0.1 egress 0.0.0.2 no-lsp
		tunnel add bare id 9 ingress 0.0.0.1 egress 0.0.0.2 lsp bare
	EOF
	check_hops $t AR IpAddr 1=0x0a003202
	check_hops $t C IpAddr '1=0x0a003202 2=0x0a000009'
	check_hops $t C Type '1=1 2=2'
	check_hops 7.0.1.167784962 C IpPrefixLen 1=32
	check_snmp '0 0' get mplsTunnel{AR,C}HopTableIndex.8.0.1.2
	ifindex p2p
	check_hops 9.0.1.2 AR AddrUnnum "$(printf 1=0x%08x "$REPLY")"
	check_hops 9.0.1.2 C AddrType '1=4 2=1'

	check lerctl lsp set work admin down
	check_hops $t AR AddrType 1=2
	check_hops $t AR IpAddr 1=0xfe800000000000000000000000000002
	check_hops $t C IpAddr '1=0x0a003202 2=0x0a000009'
	check lerctl lsp set spare admin down
	check_snmp 0 get mplsTunnelARHopTableIndex.$t
	check_snmp "$((9 << 16 | 1)).1=4" walk mplsTunnelARHopAddrType
	quietly lerctl apply - <<<$'lsp set work admin up\nlsp set spare admin up'
}

# More than a batch, with ids in common and gaps, against the plain list of them.
many_lists()
{
	local n id instance list lists='' hops='' config=''

	for ((n = 0; n < 150; n++)); do
		id=$((100 + n / 50)) instance=$((n % 50))
		config+="tunnel add t$n id $id instance $instance ingress 0.0.0.1 egress 0.0.0.2"
		list=$((n % 7 ? id << 16 | (instance + 1) : 0))
		lists+=" $id.$instance.1.2=$list"
		if [ $list = 0 ]; then
			config+=$' no-lsp\n'
		else
			config+=$' lsp work\n' hops+=" $list.1=1"
		fi
	done
	quietly lerctl apply - <<<"$config"
	snmp walk mplsTunnelARHopTableIndex
	check_eq "${REPLY#* 9.0.1.2=$((9 << 16 | 1))}" "$lists"
	snmp walk mplsTunnelARHopAddrType
	check_eq "${REPLY#*=4}" "$hops"
	quietly lerctl apply - < <(printf 'tunnel del t%s\n' {0..149})
}

# The usual master has no ifTable, since that is slow to start.
type_of_interface()
{
	local tunnel

	ifindex east && tunnel=$REPLY
	printf '%s\n' 'rocommunity public 127.0.0.1' 'interface east 150 0' >/tmp/if.conf
	MIBS='' MIBDIRS='' spawn snmpd -f -Lf /tmp/if.log -C -c /tmp/if.conf \
		-I vacm_conf,interface,ifTable 127.0.0.1:1161
	wait_for 60 file_has /tmp/if.log 'NET-SNMP version'
	# Its first reading of the interfaces comes before that of its configuration.
	MIBS='' wait_for 60 prints $'150\n6' \
		snmpget -v 2c -c public -t 60 -Oqv 127.0.0.1:1161 $IF_TYPE.{$tunnel,$CORE1}
	stop $!
}

fill_mpls()
{
	check modprobe mpls_router
	echo 1000 >/proc/sys/net/mpls/platform_labels
	echo 1 >/proc/sys/net/mpls/conf/in1/input
	quietly lerctl apply - <<-EOF
		lsp add deep push 400/401 via 10.0.50.2 dev core1
		ftn add id 1 dport 1 tunnel east iif in1
		ftn add id 2 dport 2 police 1mbit lsp deep iif in1
		meg add 1 name east
		me add 1 tunnel east
		pw add 1 dev in2 tunnel east in-label 901 out-label 902
	EOF
	snmp_set @1.21 mplsInSegment{$GO,Label=21,Interface=$IN1} @1.21.1.21.1.0 mplsXC$GO \
		@1 mplsTunnelResource$GO @1.1.1 mplsTunnelHop$GO
}

fill_meter()
{
	printf 'save %s;\n' {Source,Dest}{Interface,{Adjacent,Peer,Trans}{Type,Address},SubscriberID} \
		'SessionID = 01-02-03-04-05' >/tmp/all.srl
	printf 'store %s := 1;\n' {Source,Dest,Flow}{Class,Kind} >>/tmp/all.srl
	echo 'count;' >>/tmp/all.srl
	quietly lerctl apply - <<-EOF
		meter interface in1 mode tap
		meter load all /tmp/all.srl
		meter start all
		subscriber add 10.0.1.2/32 name near
		subscriber add 198.51.100.1/32 name far
	EOF
	check_labels '1 core1 100' in1 dport=1
	snmp_set @1 flowReader{Status=4,RuleSet=2}
}

# With a stream that is open and one that is not, each table has a row.
fill_applications()
{
	appld_configure <<-EOF
		service player exe $STAGE/player
		poll 3600
	EOF
	serve lerAppldCapabilities "$APPLD" -c $APPLD_CONF
	player_watched && play files && play sockets && play transactions 0 && play close 11
}

walk_everything()
{
	fill_mpls && fill_meter || return
	serve lerHprdCapabilities ler-hprd --node 192.0.2.1 -r "$LER_OUT/story.pcap"
	fill_applications || return
	$SNMP_BATCH <"$LER_OUT/requests" >"$LER_OUT/walk"
}

host_before()
{
	check selftests/hpr/traffic.py "$LER_OUT" story
	check selftests/snmp/mibcheck.py walks >"$LER_OUT/requests"
}

guest()
{
	router_up && master_start && manager_start || return
	serve lerSnmpdCapabilities "${LER_SNMPD:-ler-snmpd}" --state $SNMP_STATE
	run_case "a tunnel's hops follow its path and its backup" hops_follow_the_path
	run_case "each of many tunnels has its own list" many_lists
	run_case "a line in snmpd.conf gives a tunnel's interface ifType 150" type_of_interface
	[ ! -e /sys/kernel/btf/vmlinux ] || run_case "every module is walked" walk_everything
}

is_current()
{
	if [ ! -e "$LER_OUT/walk" ]; then
		skip "nothing was walked: ler-appld needs a kernel with BTF"
		return
	fi
	check selftests/snmp/mibcheck.py page "$LER_OUT/walk" $PAGE >"$LER_OUT/page" || return
	[ -z "${LER_UPDATE:-}" ] || check cp "$LER_OUT/page" $PAGE
	quietly diff -u $PAGE "$LER_OUT/page" || note "LER_UPDATE=1 rewrites $PAGE"
}

host_after()
{
	run_case "the manual's table is what the walk gives" is_current
}

suite_main
