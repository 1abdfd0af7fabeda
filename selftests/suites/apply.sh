#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# lerctl apply and save against the kernel.
source "$(dirname "$0")/../edge.sh"

LONG=3000

host_before()
{
	awk -v n="$LONG" 'BEGIN {
		for (i = 1; i <= n; i++)
			printf "ftn add to 10.%d.%d.0/24 lsp a iif in0\n", i / 256, i % 256
	}' >"$LER_OUT/long.conf"
}

everything()
{
	cat <<-EOF
	lsp add a nexthop push 100/101 $hop0 nexthop push 102 via fd00:1::2 dev out1 entropy backup f
	lsp add f follow 198.51.100.1 push 300 require-label ttl pipe tc dscp on-down drop
	lsp add xc-02 rows tc 3
	lsp add xc-05 rows
	out-segment add 0x03 label 100 $hop0 storage non-volatile owner snmp
	out-segment add 0x04 label 0 disabled
	label add 0x07 position 10 label 101 storage non-volatile
	xc add 0x02 out-segment 0x03 stack 0x07 lsp-id 0x0102 storage non-volatile owner snmp
	xc add 0x05 in-segment 0x09 admin down
	tunnel add te0 id 2 ingress 192.0.2.254 egress 198.51.100.1 lsp a descr core interface
	tunnel add u id 3 ingress 0.0.0.1 egress 0.0.0.2 xc 0x02 out-segment 0x03 admin down userdata 0x00ff
	ftn add id 1 from 192.0.2.1-192.0.2.77 to 198.51.100.0/24 proto udp sport 1-9 dscp cs0 lsp f
	ftn add id 2 to 2001:db8:2::/64 descr six tunnel te0 on-missing drop if-routed
	ftn add id 3 dport 9 ignore dport xc 0x02 out-segment 0x03 storage non-volatile
	ftn add id 4 from 10.0.0.9- to - sport 9-1 action lsp disabled
	ftn add id 5 family ipv6 mark 0x100/0xff00 tunnel-id 3 ingress 0.0.0.1 egress 0.0.0.2
	ftn attach 3 iif any storage non-volatile
	ftn attach 2 iif in0
	ftn attach 1 iif in0
	record add 1 key 0x01 value 0x02
	EOF
}

saved()
{
	lerctl "$@" save | grep -v '^#'
}

round_trip()
{
	local want

	want=$(everything)
	configure <<<"$want"
	check_eq "$(saved)" "$want"
	check lerctl -n h apply - <<<"$(lerctl save)" 2>/dev/null
	check_eq "$(saved -n h)" "$want"
	check lerctl -n h apply --replace /dev/null
	check_eq "$(saved -n h)" ""
}

# The first release's lerctl wrote this file. Never edit it.
released_file()
{
	local file=selftests/released/format-1.conf

	configure <"$file"
	check_eq "$(saved)" "$(grep -v '^#' "$file")"
}

# settled OPTION... <FILE: applying it again is no transaction.
settled()
{
	local file before after

	file=$(cat)
	check lerctl apply "$@" - <<<"$file"
	generation before
	check lerctl apply "$@" - <<<"$file"
	generation after
	check_eq "$after" $((before + 2)) "generation"
}

# generation VARIABLE: reads it from the events of two transactions that cancel.
generation()
{
	local event number rest

	check lerctl record add 99 key 0x value 0x && check lerctl record del 99 key 0x || return
	while read -r -t 60 -u "$events" event rest; do
		[ "$event" != change ] || read -r _ number _ <<<"$rest"
		[[ "$event $rest" != "record del id 99"* ]] || break
	done
	printf -v "$1" %s "$number"
}

twice()
{
	local events log=$LER_OUT/events pid

	configure </dev/null
	mkfifo /run/events
	exec {events}<>/run/events
	spawn lerctl monitor >/run/events 2>"$log"
	pid=$!
	wait_for 30 test -s "$log"
	settled < <(everything)
	settled --replace < <(everything)
	settled --replace 2>/dev/null <Documentation/examples/rfc3814.conf
	settled <<-EOF
	ftn add proto tcp lsp l150 iif in0
	ftn add proto tcp lsp l150 iif in0
	ftn add proto udp lsp l150 iif in0 first
	ftn set 1 dscp ef
	ftn del 3
	lsp set l150 entropy
	lsp del l300
	tunnel del t3
	EOF
	check_json "$(lerctl -j ftn show iif in0)" 'map(.proto // .id)' '[17,1,2,6,6]'
	stop "$pid"
}

counters()
{
	local rule="ftn add to 198.51.100.0/24 lsp a iif in0"

	configure <<<"lsp add a push 100 $hop0"$'\n'"$rule"
	check_gives labels 100
	check lerctl apply --replace - <<-EOF
	lsp add a push 200 $hop0
	ftn add proto tcp action none iif in0
	$rule
	EOF
	check_gives labels 200
	check_json "$(lerctl -j ftn show iif in0; lerctl -j lsp show)" '[.[], input[]] | map(.packets)' '[0,2,2]'
}

replace()
{
	local before

	configure < <(everything)
	before=$(saved)
	check lerctl apply --check --replace /dev/null
	check lerctl apply /dev/null
	check_eq "$(saved)" "$before"
	check lerctl apply --replace - <<-EOF
	lsp add f push 1000 $hop1
	out-segment add 0x03 label 100 $hop0
	xc add 0x02 out-segment 0x03
	ftn add id 1 lsp f iif any
	EOF
	check_eq "$(saved)" "lsp add f push 1000 $hop1
out-segment add 0x03 label 100 $hop0
xc add 0x02 out-segment 0x03
ftn add id 1 lsp f
ftn attach 1 iif any"
}

daemons_rows()
{
	cat <<-EOF
	lsp add d push 500/501 $hop0
	tunnel add d id 9 ingress 0.0.0.1 egress 0.0.0.2 lsp d
	encap add d type gre endpoint 10.0.0.2
	ftn add id 50 dport 50 lsp d iif in0
	meg add 9
	subscriber add 10.9.0.0/16 name d
	record add 9 key 0x09 value 0x09
	meter ruleset 9 name d
	meter rule "Null & 0 = 0 : Ignore, 0"
	meter start 9 task 9
	meter interface out1
	EOF
}

# How many rows of each of the daemon's tables have its origin.
origins()
{
	local object

	for object in lsp xc out-segment label tunnel encap ftn meg subscriber record meter; do
		lerctl -j "$object" show
	done | json -s 'map([.. | objects | select(.origin == "ler-toyd")] | length)'
}

shared_tables()
{
	local all='[1,1,1,1,1,1,1,1,1,1,3]' mine="lsp add a push 100 $hop0" pid

	configure <<<"$mine"
	daemons_rows >/run/toyd.conf
	spawn asdaemon ler-toyd apply /run/toyd.conf >/run/toyd.out
	pid=$!
	wait_for 30 test -s /run/toyd.out
	check_eq "$(origins)" "$all"
	check lerctl ftn attach 50 iif out0
	check_eq "$(saved)" "$mine"

	check lerctl apply --replace - <<<"ftn add dport 50 lsp d iif in0"
	check_eq "$(origins)" "$all"
	check_json "$(lerctl -j ftn show iif in0)" 'map(.origin)' '["ler-toyd",null]'
	check_json "$(lerctl -j ftn show iif out0)" . '[]'
	check_gives labels 500/501 dport=50
	for mine in "ftn add id 50 action none" "ftn del 50" "lsp set d entropy" "meter stop task 9"; do
		check_refused 1 "belongs to ler-toyd, which is running" lerctl apply - <<<"$mine"
	done
	check lerctl lsp set d entropy
	check_eq "$(origins)" "$all"

	stop "$pid"
	check lerctl apply --replace /dev/null
	check_eq "$(origins)" '[0,0,0,0,0,0,0,0,0,0,0]'
}

# What a manager has changed in a named path survives, with its indexes.
altered_path()
{
	local index want

	configure <<<"lsp add a push 100/101 $hop0 entropy"
	read -r index _ < <(lerctl out-segment show)
	check lerctl out-segment set "$index" storage non-volatile
	check lerctl label set "$index" position 1 disabled
	check lerctl lsp set a tc 1
	want="lsp add a rows tc 1 entropy
out-segment add $index label 100 $hop0 storage non-volatile
label add $index position 1 label 101 disabled
xc add ${index%01} out-segment $index stack $index lsp-id 0x${index:6:4}"
	check_eq "$(saved)" "$want"
	check lerctl apply --replace - <<<"$want"
	check_eq "$(saved)" "$want"
	configure <<<"$want"
	check_eq "$(saved)" "$want"

	# A row that the file names outlives the path that it was part of.
	check lerctl apply --replace - <<<"out-segment add $index label 100 $hop0 storage non-volatile"
	check_eq "$(saved)" "out-segment add $index label 100 $hop0 storage non-volatile"
}

last_line()
{
	local file=/run/long.conf last=$((LONG + 1)) before

	configure <<<"lsp add a push 100 $hop0"
	before=$(lerctl save)
	cat "$LER_OUT/long.conf" - >"$file" <<<"ftn add dport 9-1 lsp a"
	check_refused 2 "$file:$last: dport \"9-1\": reversed range" lerctl apply "$file"
	cat "$LER_OUT/long.conf" - >"$file" <<<"lsp add b push 1 dev out0"
	check_refused 1 "$file:$last: this interface is not point-to-point" lerctl apply "$file"
	check_refused 1 "$file:$last: " lerctl apply --check "$file"
	check_refused 1 "<stdin>:1: after 7: " lerctl apply - <<<"ftn add lsp a iif in0 after 7"
	check_refused 1 "<stdin>:1: no such ftn" lerctl apply - <<<"ftn attach 7 iif in0"
	check_eq "$(lerctl save)" "$before"
	check lerctl apply "$LER_OUT/long.conf"
	check lerctl apply "$LER_OUT/long.conf"
	check_eq "$(lerctl save | grep -c '^ftn add')" "$LONG"
}

guards()
{
	local flags='[(.[0] | .require_label), (input[0] | .on_missing, .if_routed)]'

	configure <<<$'lsp add f follow 198.51.100.1\nftn add id 1 lsp f'
	check_json "$(lerctl -j lsp show; lerctl -j ftn show)" "$flags" '[false,"route",false]'
	check lerctl apply - <<<$'lsp add f follow 198.51.100.1 require-label\nftn add id 1 lsp f on-missing drop if-routed'
	check_json "$(lerctl -j lsp show; lerctl -j ftn show)" "$flags" '[true,"drop",true]'
	check lerctl apply - <<<$'lsp add f follow 198.51.100.1\nftn add id 1 lsp f if-routed'
	check_json "$(lerctl -j lsp show; lerctl -j ftn show)" "$flags" '[false,"route",true]'
	check lerctl apply --strict --replace - <<<"$(sed 's/eth0/in0/; s/eth[12]/out0/' \
		Documentation/examples/fail-closed.conf)"
}

used()
{
	cat <<-EOF
	lsp add a push 100 $hop0 backup b
	lsp add b push 200 $hop1 backup c
	lsp add c push 300 $hop1
	tunnel add t id 1 ingress 1 egress 2 lsp a interface
	ftn add id 1 proto tcp lsp a iif t
	ftn add id 2 proto udp tunnel t iif in0
	EOF
}

# strictly_refused PART OPTION... <FILE
strictly_refused()
{
	local before

	before=$(lerctl save)
	check_refused 1 "$1" lerctl apply --strict "${@:2}" -
	check_eq "$(lerctl save)" "$before"
}

strict()
{
	configure < <(used)
	strictly_refused "<stdin>:2: lsp glod does not exist" <<<$'lsp set a entropy\nftn set 1 lsp glod'
	strictly_refused "1 warning, and --strict allows none" --check <<<"ftn set 1 lsp glod"
	strictly_refused "interface absent does not exist" <<<"ftn attach 1 iif absent"
	strictly_refused "protocol 1 has none" <<<"ftn set 1 proto icmp dport 80"
	strictly_refused "lsp d does not exist" <<<"lsp add d push 1 $hop0"$'\nlsp del d\nftn set 1 lsp d'
	strictly_refused "interface t does not exist" <<<$'tunnel set t no-interface\nftn attach 2 iif t'
	strictly_refused "deleting lsp a, which is in use by rules 1, 2, and by tunnel t" <<<"lsp del a"
	strictly_refused "deleting tunnel t, which is in use by rule 2" --replace < <(used | grep -v ^tunnel)
	strictly_refused "deleting lsp b, which is in use by rules 1, 2, and by lsp a as its backup, tunnel t" \
		--replace --check < <(used | grep -v '^lsp add b')
	check_refused 0 "warning: deleting lsp c, which is in use by lsp b as its backup" \
		lerctl apply --replace - < <(used | grep -v '^lsp add c')

	# What the same file mends or takes along is no cause.
	check_refused 0 "" lerctl apply --strict --replace - < <(used)
	check lerctl apply --strict - <<-EOF
	lsp del a
	tunnel set t id 9 lsp b
	ftn set 1 lsp glod
	ftn set 1 lsp c
	encap add e id 1 type gre endpoint 10.0.0.2
	ftn attach 1 iif ler0
	EOF
	check_show ftn 'map(.lsp // .tunnel)' '["c","t"]'
	check lerctl apply --strict --replace /dev/null
	check_eq "$(saved)" ""
}

hostile_text()
{
	local text=$'a"b\'\\ #\n\e[2J\xff\xc3\xa9\xe2\x80\xae\nftn del 1' before view shown
	local quoted='"a\"b'\''\\ #\n\x1b[2J\xff'$'\xc3\xa9''\xe2\x80\xae\nftn del 1"'

	configure </dev/null
	check lerctl lsp add "$text" push 100 via 10.0.0.2 dev out0
	check lerctl tunnel add "$text" id 1 ingress 1 egress 2 lsp "$text" descr "$text"
	check lerctl ftn add id 1 descr "$text" tunnel "$text" iif in0
	check_gives labels 100
	check_contains "$(lerctl ftn show)" "id 1 descr $quoted tunnel $quoted oper up"
	check_json "$(lerctl -j ftn show)" '.[0] | [.descr == "a\"b\u0027\\ #\n\u001b[2J\ufffd\u00e9\u202e\nftn del 1", .descr_hex]' \
		'[true,"0x612262275c20230a1b5b324affc3a9e280ae0a66746e2064656c2031"]'
	check lerctl meg add 1 name "$text"
	check lerctl me add 1 name "$text" tunnel "$text"
	check lerctl pw add 1 name "$text" descr "$text" dev absent tunnel "$text" in-label 16 out-label 16
	check lerctl meter start owner "$text"
	for view in ftn lsp meter; do
		check_contains "$(<"/proc/net/ler/$view")" 'a"b'\''\x5c\x20#\x0a\x1b[2J\xff\xc3\xa9'
	done
	shown=$(cat /proc/net/ler/*; for view in lsp tunnel meg me pw meter; do lerctl "$view" show; done)
	[[ $shown != *[$'\e\xff']* && $shown != *$'\nftn del'* ]] || fail "raw text in: ${shown@Q}"
	before=$(lerctl save)
	configure <<<"$before"
	check_eq "$(lerctl save)" "$before"
	check_gives labels 100
}

writer()
{
	local i

	for i in 1 2 3 4 5; do
		check lerctl apply - <<<"ftn add sport $1 dport $i action none iif in0"
	done
}

writers()
{
	local i pids=()

	configure </dev/null
	for i in 1 2 3; do
		writer "$i" &
		pids+=($!)
	done
	wait "${pids[@]}"
	check_json "$(lerctl -j ftn show iif in0)" 'map([.sport, .dport]) | [length, (unique | length)]' '[15,15]'
}

guest()
{
	edge_create
	run_case "save gives back every kind of row" round_trip
	run_case "a file of the first release opens whole" released_file
	run_case "applying twice changes nothing" twice
	run_case "what stays keeps its counters" counters
	run_case "--replace and --check" replace
	run_case "a file leaves a running daemon's rows alone" shared_tables
	run_case "a path that was changed row by row" altered_path
	run_case "a bad last line changes nothing" last_line
	run_case "editing a word that fails closed is a change" guards
	run_case "--strict refuses for any warning" strict
	run_case "hostile names and descriptions stay text" hostile_text
	run_case "writers at the same time" writers
}

suite_main
