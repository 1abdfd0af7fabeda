#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Encapsulations: their headers as tshark reads them, stock Linux as their far
# end, their MTU and offloads, and the rules and routes that lead into them.

source "$(dirname "$0")/../edge.sh"
source "$LER_ROOT/selftests/far-end.sh"

ETHER="mac $MAC source-mac 02:00:00:00:00:77"
declare -A endpoint=([4]=10.0.0.2 [6]=fd00::2)

# WORDS | OCTETS that they add besides the outer IP header | what tshark finds.
# P stands for the protocol in the outer IP header.
KINDS=(
	"mpls push 100:5:9/200|8|mpls.label=100,200 mpls.exp=5,0 mpls.ttl=9,255 mpls.bottom=0,1"
	"mpls-gre key 7 push 100/200|16|P=47 gre.proto=0x8847 gre.key=0x00000007 mpls.label=100,200"
	"mpls-udp push 100|12|P=17 udp.dstport=6635,9 mpls.label=100 mpls.bottom=1"
	"gre key 0xfedcba98|8|P=47 gre.key=0xfedcba98 mpls.label="
	"gre|4|P=47 gre.key="
	"ipip|0|gre.proto= mpls.label="
	"ipip push 100|4|P=137 mpls.label=100"
	"vxlan vni 5000 $ETHER|30|udp.dstport=4789,9 vxlan.flags=0x0800 vxlan.vni=5000 eth.dst=*,$MAC eth.src=*,02:00:00:00:00:77"
	"vxlan vni 16777215 port 8472 $ETHER push 100|34|udp.dstport=8472,9 vxlan.vni=16777215 mpls.label=100"
	"vxlan-gpe vni 77|16|udp.dstport=4790,9 vxlan.flags=0x0c vxlan.vni=77"
	"vxlan-gpe vni 77 push 100|20|vxlan.next_proto=5 mpls.label=100"
	"nvgre vni 0x123456 $ETHER|22|P=47 gre.proto=0x6558 gre.key=0x12345600 eth.dst=*,$MAC"
	"l2tpv3 session 9 cookie 0x0102030405060708|12|P=115 l2tp.sid=0x00000009 l2tp.cookie=0102030405060708"
)
FIELDS=(ip.proto ipv6.nxt ip.dsfield ipv6.tclass ip.ttl ipv6.hlim ip.src ipv6.src ip.dst ipv6.dst
	mpls.{label,exp,ttl,bottom} gre.{proto,key} udp.{srcport,dstport,checksum.status}
	vxlan.{flags,vni,next_proto} eth.{dst,src} l2tp.{sid,cookie} _ws.malformed)

# Prints a rule for each kind over IPv$1, by source port from 1 on.
every_kind()
{
	local i words outer

	for i in "${!KINDS[@]}"; do
		words=${KINDS[i]%%|*} outer=" ds 0xb8 ttl 33"
		[[ $words != "mpls "* ]] || outer=
		echo "encap add e$i type $words endpoint ${endpoint[$1]}$outer"
		echo "ftn add id $((i + 1)) proto udp sport $((i + 1)) encap e$i iif in0"
	done
}

# Captures each kind with each family inside, then finds its limit.
headers_and_sizes()
{
	local over=$v i size mtu table error mtus=()

	configure < <(every_kind "$over")
	for v in 4 6; do
		family "$v"
		send -W "$LER_OUT/$over-$v.pcap" "sport=1-${#KINDS[@]}" >/dev/null
		table='' mtus=()
		for i in "${!KINDS[@]}"; do
			IFS='|' read -r _ size _ <<<"${KINDS[i]}"
			mtu=$((1500 - size - (i == 0 ? 0 : over == 4 ? 20 : 40)))
			error=$((v == 4 ? 590 : 1294))
			table+="sport=$((i + 1)) size=$mtu => 1514 -"$'\n'
			table+="sport=$((i + 1)) size=$((mtu + 1)) => $error $mtu"$'\n'
			mtus+=("$mtu")
		done
		# Devices are read one after the other, so the errors come last.
		expect frame,mtu -d df < <(grep '1514 -$' <<<"$table" && grep -v '1514 -$' <<<"${table%$'\n'}")
	done
	check_show encap 'sort_by(.name[1:] | tonumber) | map(.mtu | tostring) | join(" ")' "${mtus[*]}"
	check_show encap 'map([.oper, .dev, .packets, .errors]) | unique' '[["up","out0",4,2]]'
}

tshark_agrees()
{
	local over i f want outer values
	local -A seen

	check mergecap -aF pcap -w "$LER_OUT/all.pcap" "$LER_OUT"/{4,6}-{4,6}.pcap || return
	tshark -nr "$LER_OUT/all.pcap" -T fields -E 'separator=|' -o udp.check_checksum:TRUE \
		-d udp.port==8472,vxlan -o 'l2tp.cookie_size:8 Byte Cookie' -o l2tp.l2_specific:None \
		-d l2tp.pw_type==0,ip "${FIELDS[@]/#/-e}" >"$LER_OUT/fields" 2>"$LER_OUT/tshark.log"
	check_eq "$(wc -l <"$LER_OUT/fields")" $((4 * ${#KINDS[@]})) "frames; $(<"$LER_OUT/tshark.log")" || return
	for over in 4 6; do
		for v in 4 6; do
			family "$v"
			for i in "${!KINDS[@]}"; do
				IFS='|' read -ra values
				for f in "${!FIELDS[@]}"; do
					seen[${FIELDS[f]}]=${values[f]:-}
				done
				want=${KINDS[i]##*|}
				if [ "$over" = 4 ]; then
					outer="ip.dsfield=0xb8* ip.ttl=33* ip.src=10.0.0.1* ip.dst=10.0.0.2*"
					[[ $want != P=* ]] || want=${want/P=/ip.proto=} want=${want/ /* }
				else
					outer="ipv6.tclass=0x000000b8* ipv6.hlim=33* ipv6.src=fd00::1* ipv6.dst=fd00::2*"
					[[ $want != P=* ]] || want=${want/P=/ipv6.nxt=} want=${want/ /* }
				fi
				[ "$i" != 0 ] || outer=
				# It gets through to the datagram, whose checksum is right.
				check_fields "${KINDS[i]%%|*}, IPv$v over IPv$over" \
					"$want $outer ${nft_ip/6/v6}.dst=*$dst udp.srcport=*$((i + 1))
					udp.checksum.status=*1 _ws.malformed="
			done
		done
	done <"$LER_OUT/fields"
}

# A verified TCP transfer through each type, with each family inside.
decapsulated()
{
	local over=$v port=5000 words config=''
	local kinds=("mpls push 100" "mpls-gre key 7 push 100" "gre key 7" ipip "nvgre vni 5000 mac $MAC")

	if [ -n "$far_end_whole" ]; then
		kinds+=("mpls-udp push 100" "vxlan vni 5000 mac $MAC" "vxlan-gpe vni 5000"
			"l2tpv3 session $((v == 4 ? 10 : 20)) cookie 01020304 mac $MAC")
	else
		skip "this kernel cannot end the types in UDP and L2TPv3"
	fi
	for words in "${kinds[@]}"; do
		port=$((port + 1))
		config+="encap add e$port type $words endpoint ${endpoint[$over]}"$'\n'
		config+="ftn add id $port proto tcp dport $port encap e$port iif in0"$'\n'
	done
	configure <<<"$config"
	for v in 4 6; do
		family "$v"
		for ((port = 5001; port <= 5000 + ${#kinds[@]}; port++)); do
			[[ $(bulk -t 20 -n 60000 -p "$port" h p "$server" 2>&1) == octets=60000* ]] ||
				fail "${kinds[port - 5001]}: no transfer of IPv$v"
		done
	done
	check_show encap 'map(select(.octets < 120000 or .discards > 0) | .name)' '[]'
}

# The router cuts aggregates up and finishes checksums, as a plain card needs.
decapsulated_without_offloads()
{
	check ethtool -K out0 tx off >/dev/null
	decapsulated
	check ethtool -K out0 tx on >/dev/null
}

aggregates_stay_whole()
{
	configure <<-EOF
	encap add a type vxlan vni 5000 mac $MAC endpoint $via0
	encap add b type mpls-udp push 100 endpoint $via0
	ftn add id 1 proto tcp sport 1 encap a iif in0
	ftn add id 2 proto tcp sport 2 encap b iif in0
	EOF
	expect frame -d "tcp df gso=1000 size=$((header + 3020))" <<-EOF
	sport=1 => $((2 * header + 3064))
	sport=2 => $((2 * header + 1046)); $((2 * header + 1046)); $((2 * header + 1046))
	EOF
	check_stats steered=6 sent=6
}

# The kernel could not cut an aggregate that has labels outside a tunnel.
labelled_underlay()
{
	local over=$v

	into type nvgre vni 5000 mac "$MAC" endpoint "$via0" source "$outside"
	check ip route add "$via0" encap mpls 100 via "$via1"
	check ethtool -K out1 tx off >/dev/null
	wait_for 20 gives dev,labels "p/eth1 100"
	for v in 4 6; do
		family "$v"
		check_contains "$(bulk -t 20 -n 200000 h p "$server")" octets=200000
	done
	check_show encap 'map([.dev, .mtu, .discards])' "[[\"out1\",$((over == 4 ? 1454 : 1434)),0]]"
	check_gives labels $'100\n100\n100' "tcp df gso=1000 size=3060"
	check ethtool -K out1 tx on >/dev/null
	check ip route del "${endpoint[$over]}"
}

# into WORD...: all from in0 goes into "a", and routes can lead there by id 1.
into()
{
	configure <<-EOF
	encap add a id 1 $*
	ftn add id 1 encap a iif in0
	EOF
}

outer_ds_and_df()
{
	into type gre endpoint 10.0.0.2
	expect dscp,ecn,df,ttl <<-EOF
	dscp=10 ecn=1 df => 10 1 1 64
	dscp=46 ecn=3 => 46 2 0 64
	EOF
	check lerctl encap set a dscp af41 push 100
	check_gives dscp,ecn,df "34 0 1" "dscp=10 ecn=1"
	check lerctl encap set a type mpls-udp ds none push none
	check_eq "$(send -o sport "sport=1-40" | sort -u | awk '$1 >= 49152 { n++ } END { print (n > 30) }')" 1
	check_eq "$(send -o sport "count=5" | sort -u | wc -l)" 1 "source ports of one flow"
}

fragments()
{
	into type gre key 7 endpoint 10.0.0.2
	check_gives len,offset $'1496 -\n80 -' size=1500
	check_stats steered=1 sent=2 fragmented=1
	# IPv6 must get 1280 octets through, so here the outer packet is divided.
	family 6
	check ip link set out0 mtu 1280
	expect len,offset,mtu <<-EOF
	size=1280 => 1276 0 -; 52 1256 -
	size=1281 => 1280 - 1280
	EOF
	check ip link set out0 mtu 1500
	family 4
}

# p forwards to the endpoint over a narrower route, and says so.
path_mtu()
{
	local far=$stranger

	into type vxlan vni 1 mac "$MAC" endpoint "$far"
	check ip route add "$far" via "$via0"
	check ip -n p route add "$far" via "${via1%2}9" dev eth1 mtu lock 1400
	check in_ns p busybox sysctl -qw net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1
	wait_for 20 mentions "oper up " lerctl encap show a
	wait_for 20 gives mtu $((1370 - header)) "df size=1420"
	check_show encap '.[0].mtu' $((1370 - header))
	check ip route del "$far"
	check ip -n p route del "$far"
}

# route_to PREFIX ID
route_to()
{
	check ip route replace "$1" encap ip id "$2" dev ler0 metric 1
}

LABEL=$((1 << 56)) VNI=$((2 << 56))

routes()
{
	configure <<-EOF
	encap add a id 1 type mpls endpoint 10.0.0.2 push 300/400
	encap add b id 2 type gre key 7 endpoint $via0
	encap add c id 3 type mpls-gre key 7 endpoint $via0
	EOF
	route_to "$net" $((LABEL | 200 << 32 | 1))
	route_to "${dst%9}8" 2
	expect labels,proto,mtu -d df <<-EOF
	size=1488 => 200/300/400 17 -
	dst=${dst%9}8 => - 47 -
	size=1489 => - $((v == 4 ? 1 : 58)) 1488
	EOF
	# The router's own traffic, and fragments that all need the route's label.
	route_to "$server" $((LABEL | 101 << 32 | 3))
	check_contains "$(bulk -n 60000 -S "$outside" r p "$server")" octets=60000
	check ip "-$v" route flush cache
	check_contains "$(bulk -u -l 5000 -n 10000 -S "$outside" r p "$server")" octets=10000
	stats_mark
	route_to "$net" 4
	check_gives frame ""
	route_to "$net" $((VNI | 5 << 32 | 2))
	check_gives frame ""
	check_stats drop_path_down=2
}

route_gives_vni()
{
	configure <<<"encap add a id 1 type nvgre vni 1 mac $MAC endpoint 10.0.0.2"
	route_to "$server" $((VNI | 5000 << 32 | 1))
	check_contains "$(bulk -n 60000 h p "$server")" octets=60000
	check lerctl encap set a id none
	check_refused 1 "does not exist" ip link show ler0
}

# The labels of the endpoint's route come first, and that route is followed.
transport_labels()
{
	configure <<<"encap add a id 1 type mpls endpoint 203.0.113.7 push 300"
	route_to "$net" $((LABEL | 200 << 32 | 1))
	check_show encap '.[0].oper' lower-layer-down
	check_contains "$(doctor_says encap)" "cannot be reached"
	check ip route add 203.0.113.7 encap mpls 100 via 10.0.1.2
	wait_for 20 gives dev,labels,s "p/eth1 100/200/300 0/0/1"
	check ip route del 203.0.113.7
	wait_for 20 mentions "oper lower-layer-down " lerctl encap show a
}

on_down()
{
	into type gre endpoint 203.0.113.7
	check_gives proto 17
	check lerctl encap set a on-down drop
	check_gives proto ""
	check lerctl encap set a endpoint 10.0.0.1
	check_gives proto ""
	check lerctl encap del a
	check_gives proto 17
	check_stats ip_path_missing=1 ip_path_down=1 drop_path_down=2
}

stacked()
{
	configure <<-EOF
	encap add a id 1 type gre key 7 endpoint 198.51.100.1 source 10.0.0.1
	encap add b id 2 type vxlan vni 5000 mac $MAC endpoint fd00::2
	ftn add id 1 encap a iif in0
	EOF
	route_to 198.51.100.1 2
	expect frame,mtu -d df <<-EOF
	size=1402 => 1514 -
	size=1403 => 590 1402
	EOF
	# Labels go straight into the outer tunnel, where p pops them.
	check lerctl encap set b type gre key 7 vni none mac none
	check lerctl encap set a type mpls key none source none push 100
	check_show encap 'map(.mtu)' '[1448,1452]'
	check_contains "$(bulk -n 60000 h p "$server")" octets=60000
}

loops()
{
	configure <<-EOF
	encap add a id 1 type gre endpoint 203.0.113.1
	encap add b id 2 type mpls endpoint 203.0.113.2
	EOF
	route_to "$net" 1
	route_to 203.0.113.1 2
	route_to 203.0.113.2 1
	wait_for 20 mentions "oper down looped " lerctl encap show a
	wait_for 20 mentions "oper down looped " lerctl encap show b
	check_contains "$(doctor_says encap)" "loops"
	check_gives frame ""
	check ip route replace 203.0.113.2 via 10.0.0.2 metric 1
	wait_for 20 gives dst,proto "203.0.113.1 47"
	check ip route del 203.0.113.2
}

# Tunnel N leads to 203.0.113.N, which is routed into the next.
nesting()
{
	local n

	configure < <(for n in 1 2 3 4; do echo "encap add e$n id $n type ipip endpoint 203.0.113.$n"; done)
	check lerctl encap add e5 id 5 type ipip endpoint 10.0.0.2
	for n in 1 2 3 4; do
		route_to "203.0.113.$n" $((n + 1))
	done
	route_to "$net" 2
	wait_for 20 mentions "oper down looped " lerctl encap show e1
	wait_for 20 mentions "oper up " lerctl encap show e2
	expect frame,mtu -d df <<-EOF
	size=1420 => 1514 -
	size=1421 => 590 1420
	EOF
	route_to "$net" 1
	check_gives frame ""
}

# The inner packet is forwarded, and the outer one is the router's own.
firewall()
{
	into type gre endpoint "$via0"
	route_to "${dst%9}8" 1
	check lerctl ftn set 1 to "$dst"
	check nft "table inet t {
		chain forward { type filter hook forward priority 0
			udp dport 1 drop; udp dport 2 queue num 0
			oifname out0 counter; oifname ler0 counter; }
		chain output { type filter hook output priority 0
			meta length $((2 * header + 104)) drop; meta l4proto gre counter; }
	}"
	expect proto <<-EOF
	dport=1 =>
	size=$((header + 100)) =>
	dport=3 => 47
	dport=3 dst=${dst%9}8 => 47
	EOF
	check_stats steered=3 sent=2 drop_firewall=2
	check_eq "$(nfqrun pktsend -i h/eth0 -w p/eth0 -c 1 -o proto "src=$src dst=$dst dport=2")" 47
	check_json "$(nft -j list ruleset)" '[.. | .counter? | objects | .packets]' '[2,1,3]'
	check nft flush ruleset
}

ipsec()
{
	local ends=(src "$outside" dst "$via0" proto esp)

	into type gre endpoint "$via0"
	check_gives proto 47
	check ip xfrm state add "${ends[@]}" spi 1 enc 'cbc(aes)' 0x000102030405060708090a0b0c0d0e0f
	check ip xfrm policy add dst "$via0" proto gre dir out tmpl "${ends[@]}"
	# ESP takes 24 octets, and pads its payload and 2 more to a multiple of 16.
	expect proto,mtu -d df <<-EOF
	size=$((v == 4 ? 1450 : 1418)) => 50 -
	size=$((v == 4 ? 1451 : 1419)) => $((v == 4 ? 1 : 58)) $((v == 4 ? 1450 : 1418))
	EOF
	check_gives proto $'50\n50\n50' "tcp df gso=1000 size=$((header + 3020))"
	check ip xfrm policy flush
	check ip xfrm state flush
}

by_endpoint()
{
	configure <<-EOF
	encap add a type mpls push 101 endpoint 10.0.0.2 color 1,2 payload ipv4 learned
	encap add b type mpls push 102 endpoint 10.0.0.2 color 2 payload ipv6
	encap add c type mpls push 103 endpoint 10.0.0.2 routes-only
	encap add d type mpls push 104 endpoint 10.0.0.2
	ftn add id 1 proto udp sport 1 endpoint 10.0.0.2 color 1 iif in0
	ftn add id 2 proto udp sport 2 endpoint 10.0.0.2 color 2 iif in0
	ftn add id 3 proto udp sport 3 endpoint 10.0.0.2 color 3 iif in0
	ftn add id 4 proto udp sport 4 endpoint 10.0.0.2 iif in0
	EOF
	check_gives labels $'101\n101\n-\n104' sport=1-4
	check_gives labels $'-\n102\n-\n104' "src=2001:db8:1::1 dst=2001:db8:2::9 sport=1-4"
	check_show ftn 'map([.encap, .endpoint, .color])[1:3]' '[["a","10.0.0.2",2],[null,"10.0.0.2",3]]'
	check_contains "$(doctor_says target)" "endpoint 10.0.0.2 and color 3"
	check_contains "$(</proc/net/ler/ftn)" "endpoint 10.0.0.2 color 3"
	check lerctl encap set a color 3
	check_gives labels $'-\n-\n101\n104' sport=1-4

	check_eq "$(lerctl save | grep -c '^encap add')" 3 "saved, without the learned one"
	check lerctl apply --replace /dev/null
	check_show encap 'map(.name)' '["a"]'
	check lerctl encap del a
}

saved_and_applied()
{
	local saved

	configure < <(every_kind 6 && cat Documentation/examples/encap.conf)
	saved=$(lerctl save)
	check_gives frame 58 sport=1
	quietly lerctl apply --replace - <<<"$saved"
	check_show encap '.[] | select(.name == "e0") | [.packets, .octets, .push[0]]' \
		'[1,44,{"label":100,"tc":5,"ttl":9}]'
	configure <<<"$saved"
	check_eq "$(lerctl save)" "$saved"
}

odd_names()
{
	local name=$'a "b"\n\e[2J\xff' saved

	configure </dev/null
	check lerctl encap add "$name" type ipip endpoint 10.0.0.2
	check lerctl ftn add id 1 encap "$name" iif in0
	saved=$(lerctl save)
	configure <<<"$saved"
	check_gives proto 4
	[[ $saved$(lerctl encap show && cat /proc/net/ler/{ftn,lsp}) != *[$'\e\xff']* ]] || fail "raw text"
	check_contains "$(</proc/net/ler/lsp)" 'encap a\x20"b"\x0a\x1b[2J\xff endpoint 10.0.0.2'
}

refusals()
{
	local words why to="endpoint 10.0.0.2"

	configure <<-EOF
	encap add a id 1 type gre $to
	encap add b id 2 type gre $to
	EOF
	while IFS='|' read -r words why; do
		# shellcheck disable=SC2086
		check_refused 1 "$why" lerctl encap add c $words
	done <<-EOF
	type vxlan $to|need the MAC address
	type ipip key 1 $to|only gre and mpls-gre have a key
	type l2tpv3 $to|needs a session
	type gre endpoint fe80::1|not link-local
	type gre $to source fd00::1|of one family
	type gre $to id 1|the same id
	EOF
	quietly lerctl apply - <<<$'encap set a id 2\nencap set b id 1'
	check_show encap 'map(.id)' '[2,1]'
}

namespace_ends()
{
	ns_add gone
	veth gone eth0 p spare
	check ip -n gone address add fd00:9::1/64 dev eth0
	check lerctl -n gone encap add a id 1 type ipip endpoint fd00:9::2
	ns_del gone
}

guest()
{
	edge_create
	edge_pop_at_peer
	# Or p would answer what it cannot decapsulate.
	check in_ns p nft 'table inet quiet { chain in { type filter hook input priority 0
		meta l4proto != { icmp, ipv6-icmp } drop; }; }'
	check ethtool -K out0 tx off >/dev/null
	both "every type has the MTU that its headers leave" headers_and_sizes
	check ethtool -K out0 tx on >/dev/null
	run_case "the outer header has the right DS, DF and source port" outer_ds_and_df
	run_case "packets that may be are fragmented" fragments
	both "aggregates stay whole where the kernel can cut them" aggregates_stay_whole
	run_case "a rule finds a tunnel by endpoint and colour" by_endpoint
	run_case "an unreachable endpoint is routed round, or dropped" on_down
	run_case "MPLS follows the route to its endpoint" transport_labels
	run_case "a loop is down until it is undone" loops
	run_case "tunnels nest four deep, and no deeper" nesting
	both "the firewall sees the inner packet and the outer" firewall
	both "IPsec can protect the outer packet" ipsec
	both "the path MTU to the endpoint is learned" path_mtu
	run_case "save prints what apply accepts" saved_and_applied
	run_case "a name stays text" odd_names
	run_case "fields that do not fit the type are refused" refusals

	check in_ns p nft flush ruleset
	far_end_create
	both "Linux decapsulates every type" decapsulated
	both "and does so without offloads" decapsulated_without_offloads
	both "routes lead into tunnels, with labels of their own" routes
	run_case "a route gives its own VNI" route_gives_vni
	run_case "tunnels stack" stacked
	both "the route to the endpoint may have labels" labelled_underlay
	run_case "a namespace ends with its tunnels" namespace_ends
}

host_after()
{
	run_case "tshark reads the configured values in every type" tshark_agrees
}

suite_main
