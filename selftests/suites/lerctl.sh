#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lerctl's commands against the kernel, one at a time.
source "$(dirname "$0")/../edge.sh"

# check_saved <COMMANDS: these are the whole configuration.
check_saved()
{
	local got want

	got=$(lerctl save)
	read -rd '' want
	check_eq "$got" "# ler configuration, format 2${want:+$'\n'}$want"
}

paths()
{
	configure <<<"lsp add b push 200 $hop1"
	check lerctl lsp add a push 100/101 via 10.0.0.2 dev out0 ttl pipe 9 tc 5 entropy backup b on-down drop
	check_show lsp '.[0] | [.name, .ttl, .pipe_ttl, .tc, .entropy, .backup, .on_down, .admin, .oper]' \
		'["a","pipe",9,5,true,"b","drop","up","up"]'
	check_eq "$(lerctl lsp show b)" "b push 200 $hop1 mtu 1496 oper up packets 0 octets 0 errors 0 discards 0"
	check lerctl lsp set a push 300 ttl uniform tc map ef:5,default:1 no-entropy no-backup admin down
	check lerctl lsp set b nexthop push 1000 via fd00::2 dev out0 nexthop push none via 10.0.1.2 dev out1
	check_refused 2 "has 2 next hops" lerctl lsp set b push 5
	check lerctl lsp set b tc dscp
	check_saved <<-EOF
	lsp add a push 300 $hop0 tc map 46:5,default:1 on-down drop admin down
	lsp add b nexthop push 1000 via fd00::2 dev out0 nexthop push none $hop1 tc dscp
	EOF

	check lerctl lsp set a admin up tc none on-down route
	check lerctl lsp set b follow 198.51.100.1 push 7/8
	check_show lsp '.[1] | [.follow, .push, .nexthops[0].via]' '["198.51.100.1",[7,8],"10.0.0.2"]'
	check_saved <<-EOF
	lsp add a push 300 $hop0
	lsp add b follow 198.51.100.1 push 7/8 tc dscp
	EOF
	check lerctl lsp set b push 9 via 10.0.1.2 dev out1
	check lerctl lsp del a
	check_saved <<<"lsp add b push 9 $hop1 tc dscp"
}

tunnels()
{
	configure <<<"lsp add a push 100 $hop0"
	check lerctl tunnel add t id 1 instance 2 ingress 192.0.2.1 egress 3221225986 lsp a
	check_show tunnel '.[] | [.name, .id, .instance, .ingress, .egress, .lsp, .oper]' \
		'["t",1,2,"192.0.2.1","192.0.2.2","a","up"]'
	check_refused 1 "tunnel t: " lerctl tunnel add t id 2 ingress 1 egress 2 lsp a
	check lerctl tunnel set t id 7 descr "to the core" interface
	check ip link set dev t up
	check_saved <<-EOF
	lsp add a push 100 $hop0
	tunnel add t id 7 instance 2 ingress 192.0.2.1 egress 192.0.2.2 lsp a descr "to the core" interface
	EOF
	check lerctl tunnel del t
	check_refused 1 "tunnel t: no such" lerctl tunnel show t
}

rules()
{
	configure <<<"lsp add a push 100 $hop0"
	check_eq "$(lerctl ftn add to 198.51.100.0/24 proto UDP dport domain dscp ef lsp a iif in0)" 1
	check_eq "$(lerctl -j ftn add from 192.0.2.1-192.0.2.9 lsp a iif in0 first)" '{"id":2}'
	check_eq "$(lerctl ftn add id 9 action none iif in0 after 2)" ""
	check lerctl ftn attach 1 iif any
	check lerctl ftn attach 2 iif in0 after 1
	check lerctl ftn set 1 dscp any sport 1-1023
	check lerctl ftn set 9 disabled
	check_json "$(lerctl -j ftn show iif in0)" 'map(.id)' '[9,1,2]'
	check_gives labels 100 "sport=5 dport=53"
	check_json "$(lerctl -j ftn show 1)" '.[] | [.id, .to, .proto, .sport, .packets, .octets, (.interfaces | sort_by(.iif))]' \
		'[1,"198.51.100.0/24",17,"1-1023",1,36,[{"iif":"any","octets":0,"packets":0,"position":1},{"iif":"in0","octets":36,"packets":1,"position":2}]]'
	check lerctl ftn detach 1 iif in0
	check lerctl ftn del 9
	check_saved <<-EOF
	lsp add a push 100 $hop0
	ftn add id 1 to 198.51.100.0/24 proto udp sport 1-1023 dport 53 lsp a
	ftn add id 2 from 192.0.2.1-192.0.2.9 lsp a
	ftn attach 1 iif any
	ftn attach 2 iif in0
	EOF
}

# winner IIF FROM TO
winner()
{
	lerctl -j ftn match iif "$1" from "$2" to "$3" proto tcp sport 1 dport 2
}

rfc_example()
{
	configure <Documentation/examples/rfc3814.conf
	check_json "$(
		winner in0 192.0.2.63 192.0.2.32
		winner in0 192.0.2.64 192.0.2.47
		winner in0 192.0.2.64 192.0.2.48
		winner in1 192.0.2.63 192.0.2.32
		winner in1 192.0.2.63 192.0.2.97
	)" '[., inputs] | map(.id)' '[1,3,2,2,null]'
	check_eq "$(lerctl ftn match iif in0 from ::1 to ::2 proto icmpv6)" "no rule matches"
}

refusals()
{
	local before

	configure <<-EOF
	lsp add a push 100 $hop0
	ftn add id 1 lsp a iif in0
	EOF
	before=$(lerctl save)
	check_refused 1 "lsp a: " lerctl lsp add a push 1 via 10.0.0.2 dev out0
	check_refused 1 "needs an address" lerctl lsp add b push 100 dev out0
	check_refused 1 "lsp b: no such" lerctl lsp set b entropy
	check_refused 1 "ftn 1: " lerctl ftn add id 1 lsp a
	check_refused 1 "ftn 2: " lerctl ftn add id 2 lsp a iif in0 after 7
	check_refused 1 "ftn 7: no such" lerctl ftn del 7
	check_refused 1 "ftn 1 iif in0: " lerctl ftn attach 1 iif in0
	check_refused 1 "ftn 1 iif any: " lerctl ftn detach 1 iif any
	check_refused 1 CAP_NET_ADMIN setpriv --bounding-set -net_admin lerctl ftn del 1
	check_refused 1 "cannot write" bash -c 'lerctl save >/dev/full'
	check_eq "$(lerctl save)" "$before"
}

absent_things()
{
	configure </dev/null
	check_refused 0 "warning: interface late does not exist" lerctl ftn add id 1 action none iif late
	check_refused 0 "protocol 1 has none" lerctl ftn set 1 proto icmp dport 80
	check_refused 0 "tunnel t does not exist" lerctl ftn set 1 tunnel t
	check_refused 0 "warning: <stdin>:2: lsp a does not exist" lerctl apply - <<<$'\nftn add lsp a'
	check_eq "$(lerctl apply - 2>&1 <<<$'ftn add lsp a\n'"lsp add a push 1 $hop0")" ""
}

guards()
{
	steer_all push 100 "$hop0"
	check_refused 2 "expected follow" lerctl lsp set a require-label
	check lerctl lsp set a follow 198.51.100.1 push 30 require-label
	check lerctl lsp set a entropy
	check lerctl ftn set 1 on-missing drop if-routed
	check lerctl ftn set 1 proto udp
	check_contains "$(lerctl ftn show)" "lsp a on-missing drop if-routed oper"
	check_contains "$(lerctl lsp show)" " reason route-has-no-label "
	check_show lsp '.[0] | [.require_label, .reason]' '[true,"route-has-no-label"]'
	check_saved <<-EOF
	lsp add a follow 198.51.100.1 push 30 require-label entropy
	ftn add id 1 proto udp lsp a on-missing drop if-routed
	ftn attach 1 iif in0
	EOF
	check lerctl lsp set a no-require-label
	check_show lsp '.[0] | [.require_label, .oper, .reason]' '[false,"up",null]'
}

# deletes USERS WORD...: the command succeeds, and warns of these users or of nothing.
deletes()
{
	local said

	said=$(lerctl "${@:2}" 2>&1) || fail "${*:2}: $said"
	check_eq "${said#lerctl: warning: deleting * which is in use by }" "$1" "${*:2}"
}

deleting_in_use()
{
	configure <<-EOF
	lsp add many push 100 $hop0
	$(printf 'ftn add id %s lsp many\n' {11..30})
	lsp add idle push 100 $hop0
	lsp add a push 100 $hop0 backup b
	lsp add b push 100 $hop0
	tunnel add t id 1 ingress 1 egress 2 lsp a
	tunnel add u id 2 ingress 1 egress 2 no-lsp
	pw add 9 dev out1 tunnel u in-label 16 out-label 16
	ftn add id 1 tunnel t
	ftn add id 2 tunnel-id 1 ingress 1 egress 2
	out-segment add 0x03 label 100 $hop0
	out-segment add 0x04 label 100 $hop1
	xc add 0x02 out-segment 0x03
	xc add 0x02 out-segment 0x04
	ftn add id 3 xc 0x02 out-segment 0x03
	ftn add id 4 lsp xc-02
	$(printf 'encap add %s type gre endpoint 10.0.0.2 color 7\n' e1 e2 e3)
	ftn add id 5 endpoint 10.0.0.2 color 7
	ftn add id 6 endpoint 10.0.0.2
	ftn add id 7 encap e3
	EOF
	deletes "rules 11, 12, 13, 14, 15, 16, 17, 18 and 12 more" lsp del many
	deletes "" lsp del idle
	deletes "rules 1, 2, and by lsp a as its backup, tunnel t" lsp del b
	deletes "rules 1, 2, and by tunnel t" lsp del a
	check_refused 0 "deleting tunnel t, which is in use by rule 2" lerctl tunnel set t id 5
	deletes "rule 1" tunnel del t
	deletes "pw 9" tunnel del u
	deletes "rule 3" xc del 0x02 out-segment 0x03
	deletes "rules 3, 4" xc del 0x02 out-segment 0x04
	deletes "" encap del e2
	deletes "rule 5" encap del e1
	deletes "rules 5, 7" encap del e3
}

alternative_names()
{
	local long=enx0123456789abcdef

	check ip link property add dev in0 altname lan altname "$long"
	check ip link property add dev out0 altname core altname pci:0
	configure </dev/null
	check lerctl apply --strict - <<-EOF
	lsp add a push 100 via 10.0.0.2 dev core
	lsp add b push 200 via 10.0.0.2 dev pci:0
	ftn add id 1 lsp a iif lan
	ftn add id 2 dport 7 lsp b iif $long
	meter interface $long
	EOF
	check_gives labels 100
	check_gives labels 200 dport=7
	check_show ftn 'map(.interfaces[0].iif)' '["lan","in0"]'
	check_show lsp 'map(.nexthops[0].dev)' '["core","out0"]'
	check_show meter '.interfaces[0].name' in0
	check_refused 1 "ftn 1: " lerctl ftn add id 1 lsp a iif "$long"
	check_refused 2 "or a longer alternative name of an interface that is present" \
		lerctl ftn attach 1 iif "${long}0"
}

namespaces()
{
	configure <<<"ftn add id 1 action none"
	check lerctl -n h ftn add id 2 action none
	check_json "$(lerctl -j -n /run/netns/h ftn show; lerctl -j ftn show)" '[., input] | map(map(.id))' '[[2],[1]]'
	check_refused 1 "namespace nowhere" lerctl -n nowhere ftn show
}

stats()
{
	steer_all push 100 "$hop0"
	check_gives labels 100
	check_json "$(lerctl -j stats)" 'to_entries[] | select(.key == "steered") | .value > 0' true
	check_eq "$(lerctl stats | grep -v ^ip_local)" "$(grep -v ^ip_local /proc/net/ler/stats | tr -s ' ')"
}

monitor()
{
	local log=$LER_OUT/monitor pid

	configure </dev/null
	spawn lerctl -j monitor >"$log" 2>"$log.err"
	pid=$!
	wait_for 30 file_has "$log.err" listening
	check lerctl apply - <<-EOF
	lsp add a push 100 $hop1
	tunnel add t id 1 ingress 1 egress 2 lsp a
	EOF
	check ip -n p link set eth1 down
	wait_for 30 file_has "$log" '"name":"t","admin":"up","oper":"lower-layer-down"'
	check lerctl ftn add id 5 lsp a iif any
	wait_for 30 file_has "$log" '"id":5'
	stop "$pid"
	check_json "$(<"$log")" '[., inputs] | [map(select(.event == "lsp").oper), (.[-1].rows | map([.table, .verb, .id]))]' \
		'[["up","lower-layer-down"],[["ftn","add",5],["map","add",5]]]'
}

completion()
{
	local COMP_LINE COMP_POINT COMPREPLY line

	configure <<-EOF
	lsp add gold push 100 $hop0
	lsp add "g\$(reboot)" push 100 $hop0
	ftn add id 41 lsp gold
	EOF
	# shellcheck source=agent/cmd/lerctl/lerctl.bash
	source agent/cmd/lerctl/lerctl.bash
	for line in "ftn add lsp g=gold" "ftn del 4=41" "ftn attach 41 iif o=out0 out1" \
		"lsp set gold on=on-down" "-n p lsp add x dev e=eth0 eth1" "-n h=h" \
		"ftn attach 41 iif la=lan"; do
		COMP_LINE="lerctl ${line%=*}" COMP_POINT=${#COMP_LINE}
		_lerctl lerctl
		check_eq "${COMPREPLY[*]}" "${line#*=}" "$COMP_LINE"
	done
}

no_module()
{
	local pid status=0

	spawn lerctl monitor 2>"$LER_OUT/unload"
	pid=$!
	wait_for 30 file_has "$LER_OUT/unload" listening
	unload_module
	wait_for 30 file_has "$LER_OUT/unload" "was unloaded" || return
	wait "$pid" || status=$?
	check_eq "$status" 1
	check_refused 1 "modprobe ler" lerctl ftn show
	check_refused 0 "only the syntax" lerctl apply --check Documentation/examples/rfc3814.conf
}

odd_names()
{
	local saved quoted=$'\xe2\x80\x9ca\xe2\x80\x9d'

	configure <<<"lsp add a push 100 $hop0"
	check_refused 2 "no wildcards" lerctl ftn add id 1 lsp a iif 'in*'
	check_refused 0 "taken as it is written: interface names take no wildcards" \
		lerctl ftn add id 1 lsp a iif './in*'
	check ip link add 'in+' type veth peer name 'out+'
	check_refused 0 "typographic quote" lerctl ftn add id 2 descr "$quoted" lsp a iif 'in+'
	check ip link del 'in+'

	saved=$(lerctl save)
	quietly lerctl apply --replace /dev/null
	quietly lerctl rollback
	check_eq "$(lerctl save)" "$saved"
	quietly lerctl apply --replace /dev/null
	quietly lerctl apply - <<<"$saved"
	check_show ftn 'map([.descr // "", .interfaces[0].iif])' "[[\"\",\"in*\"],[\"$quoted\",\"in+\"]]"
	check_refused 1 "1 warning, and --strict" lerctl apply --strict - <<<"ftn set 1 descr $quoted"
}

guest()
{
	edge_create
	run_case "paths" paths
	run_case "tunnels" tunnels
	run_case "rules" rules
	run_case "the example of RFC 3814" rfc_example
	run_case "refusals change nothing" refusals
	run_case "warnings about what is absent" absent_things
	run_case "words that fail closed" guards
	run_case "deleting what is in use names the users" deleting_in_use
	run_case "alternative names" alternative_names
	run_case "names that look like slips" odd_names
	run_case "namespaces" namespaces
	run_case "stats" stats
	run_case "completion of names" completion
	run_case "monitor" monitor
	run_case "without the module" no_module
}

suite_main
