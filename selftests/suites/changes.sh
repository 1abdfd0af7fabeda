#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Changing a live router: previews, origins, confirmation and the history, included
# files, and rules by name.
source "$(dirname "$0")/../edge.sh"

MANY=3000

host_before()
{
	awk -v n="$MANY" 'BEGIN {
		for (i = 1; i <= n; i++)
			printf "ftn add to 10.%d.%d.0/24 action none iif in0\n", i / 256, i % 256
	}' >"$LER_OUT/many.conf"
}

saved()
{
	lerctl save | grep -v '^#'
}

# summary "CHANGED ADDED MODIFIED REMOVED" WORD...
summary()
{
	local want

	# shellcheck disable=SC2086
	printf -v want '{"changed":%s,"added":%s,"modified":%s,"removed":%s}' $1
	check_eq "$(lerctl -j "${@:2}")" "$want" "${*:2}"
}

order_is()
{
	check_json "$(lerctl -j ftn show iif "${2:-in0}")" 'map(.name // .id) | join(" ")' "$1"
}

before()
{
	cat <<-EOF
	lsp add a push 100 $hop0
	lsp add b push 200 $hop1
	prefix-set add s 10.1.0.0/16,10.2.0.0/16
	ftn add id 10 dport 10 lsp a iif in0
	ftn add id 20 dport 20 lsp a iif in0
	ftn add id 30 from @s lsp a iif in0
	ftn add id 40 dport 40 lsp b iif in0
	EOF
}

after()
{
	cat <<-EOF
	lsp add a push 150 $hop0 descr "to the west"
	prefix-set add s 10.1.0.0/16,10.3.0.0/16
	ftn add id 30 from @s lsp a iif in0
	ftn add id 10 dport 10 lsp a iif in0
	ftn add id 20 dport 20 lsp a iif in0
	ftn add dport 50 lsp a iif out0
	EOF
}

previews()
{
	local was

	configure < <(before)
	was=$(saved)
	after >/run/new.conf
	check_eq "$(lerctl apply --diff --replace /run/new.conf)" "- lsp add a push 100 $hop0
+ lsp add a push 150 $hop0 descr \"to the west\"
- lsp add b push 200 $hop1
- prefix-set insert s 10.2.0.0/16
+ prefix-set insert s 10.3.0.0/16
- ftn add id 40 dport 40 lsp b
+ ftn add id 41 dport 50 lsp a
- ftn attach 30 iif in0 after 20
+ ftn attach 30 iif in0 first
- ftn attach 40 iif in0 after 30
+ ftn attach 41 iif out0 first"
	summary "true 1 3 2" apply --diff --replace /run/new.conf
	summary "true 1 3 0" apply --check /run/new.conf
	check_eq "$(saved)" "$was"
	summary "true 1 3 2" apply --replace /run/new.conf
	summary "false 0 0 0" apply --replace /run/new.conf
	check_eq "$(lerctl apply --diff --replace /run/new.conf)" ""
}

all_errors()
{
	local errors

	configure </dev/null
	cat >/run/bad.conf <<-EOF
	lsp add a push 1 dev out0
	ftn add id 1 dport 70000 lsp a iif in0
	ftn add id 2 descr "open lsp a
	ftn add id 3 lsp a iif in0
	ftn add id 3 lsp a iif in0
	ftn attach 9 iif in0
	include absent.conf
	ftn add id 4 from @nowhere lsp a
	lsp add b push 2 dev out1
	ftn add id 5 lsp a iif in0 before 8
	EOF
	errors=$(lerctl -j apply --check /run/bad.conf 2>&1 >/dev/null)
	check_eq $? 2 status
	check_json "$errors" '[.errors[].line]' '[1,2,3,5,6,7,8,9,10]'
	check_json "$errors" '.errors[0] | [.file, (.message | startswith("this interface is not"))]' '["/run/bad.conf",true]'
	check_json "$errors" '.error | startswith("/run/bad.conf:2: dport")' true
	check_eq "$(lerctl apply --check /run/bad.conf 2>&1 | grep -c '^lerctl: /run/bad.conf:[0-9]*: ')" 9
	check_json "$(lerctl -j ftn del 7 2>&1)" . '{"error":"ftn del 7: no such rule","errors":[{"message":"ftn del 7: no such rule"}]}'
	check_json "$(lerctl -j apply --strict - 2>&1 <<<"ftn add lsp glod")" '.warnings[0] | contains("lsp glod")' true
	check_eq "$(saved)" ""
}

includes()
{
	local dir='/run/e[t]c'

	configure </dev/null
	mkdir -p "$dir"/{conf.d,paths}
	printf '%s\n' "include paths/*.conf" "include none/*.conf" "ftn add id 3 lsp a iif in0" \
		"include conf.d/20.conf" >"$dir/ler.conf"
	echo "lsp add a push 100 $hop0" >"$dir/paths/a.conf"
	echo "ftn add id 2 lsp a iif in0" >"$dir/conf.d/20.conf"
	printf '%s\n' "ftn add id 1 lsp a iif in0" "ftn del 4" "ftn add id 4 lsp a iif in0" >"$dir/conf.d/10.conf"
	echo nonsense >"$dir/conf.d/10.conf.dpkg-old"
	check lerctl apply --origin t "$dir/ler.conf"
	order_is "3 2 1 4"
	rm "$dir/conf.d/10.conf"
	check lerctl apply --origin t "$dir/ler.conf"
	order_is "3 2"

	printf '\n%s\n' "lsp add a push 200 $hop0" >"$dir/conf.d/"$'\e.conf'
	check_refused 1 "conf.d/\\x1b.conf\":2: this lsp is already declared on line 1 of $dir/paths/a.conf" \
		lerctl apply "$dir/ler.conf"
	echo "include ../ler.conf" >"$dir/paths/b.conf"
	check_refused 1 "$dir/paths/b.conf:1: a loop of includes" lerctl apply "$dir/ler.conf"
	check_refused 1 '<stdin>:2: cannot read "/run/absent"' lerctl apply - <<<$'ftn del 3\ninclude /run/absent'
	order_is "3 2"
}

# One of each kind of row.
whole_router()
{
	cat <<-EOF
	lsp add a nexthop push 100/101 $hop0 nexthop push 102 $hop1
	lsp add f follow 198.51.100.1
	out-segment add 0x03 label 100 $hop0 owner snmp
	label add 0x07 position 10 label 101
	xc add 0x02 out-segment 0x03 stack 0x07
	tunnel add t id 2 ingress 1 egress 2 lsp a
	encap add e type gre endpoint 10.0.0.2
	prefix-set add s 10.1.0.0/16
	ftn add id 1 name one from @s tunnel t iif in0,out0
	ftn add dport 2 lsp a iif in0
	meter set max-flows 5000
	meter load five $PWD/Documentation/examples/five-tuple.rules
	meter start five
	meter interface out1 sample 5
	subscriber add 10.9.0.0/16 name d
	meg add 9 name g
	me add 9 name m tunnel t
	pw add 1 dev out1 tunnel t in-label 16 out-label 16
	record add 9 key 0x09 value 0x09
	EOF
}

reload_is_reboot()
{
	local others

	configure <<<$'ftn add id 90 action none iif in0\nmeter set inactivity 77'
	check lerctl apply --origin other - <<<"lsp add o push 900 $hop0"$'\nftn add id 91 lsp o iif in0'
	others=$(saved)
	check lerctl apply --origin t - < <(whole_router)
	summary "false 0 0 0" apply --origin t - < <(whole_router)
	summary "false 0 0 0" apply - < <(whole_router)
	check_contains "$(saved)" "ftn add id 1 name one"
	check_show ftn 'map(.origin)' '["t",null,"other","t"]'

	check lerctl apply --origin t - < <(whole_router | sed 's/iif in0,out0/iif out1/; s/dport 2/dport 3/')
	check_show ftn 'map([.dport, .interfaces[].iif] | map(values) | join(" "))' '["out1","in0","in0","3 in0"]'
	check_refused 1 "<stdin>:1: this lsp belongs to the origin other" lerctl apply --origin t - <<<"lsp del o"
	check_refused 1 "<stdin>:1: no line adds this ftn" lerctl apply --origin t - <<<"ftn attach 1 iif in0"
	check_refused 1 "<stdin>:1: no line adds this lsp" lerctl apply --origin t - <<<"lsp set a entropy"
	check_refused 2 "is a daemon's" lerctl apply --origin ler-bgpd /dev/null
	check lerctl apply --origin t - <<<"ftn set 90 dscp ef"
	check lerctl apply --origin t /dev/null
	check lerctl ftn set 90 dscp any
	check_eq "$(saved)" "$others"
}

# The kernel keeps the first 16 in another way than the rest.
many_origins()
{
	local i both='map([.id, .origin] | join(":")) | [.[0], .[-1]] | join(" ")'

	ns_add many
	for ((i = 1; i <= 18; i++)); do
		check lerctl -n many apply --origin "o$i" - <<<"ftn add id $i action drop iif any"
	done
	check_json "$(lerctl -n many -j ftn show)" "$both" "1:o1 18:o18"
	printf 'ftn add id %s action drop iif any\n' 1 18 >/run/two.conf
	for i in 2 17; do
		check lerctl -n many apply --check --replace --origin "o$i" /run/two.conf
		check_json "$(lerctl -n many -j ftn show)" "$both" "1:o1 18:o18"
		check lerctl -n many apply --replace --origin "o$i" /run/two.conf
		check_json "$(lerctl -n many -j ftn show)" "$both" "1:o$i 18:o$i"
		check lerctl -n many rollback
	done
	check lerctl -n many apply --origin o18 - <<<"ftn add id 18 action drop"
	check_json "$(lerctl -n many -j ftn show iif any)" length 17
}

# The unit's own command, on rows from before it had an origin.
taking_over()
{
	local reload

	read -ra reload < <(sed -n 's|^ExecReload=@BINDIR@/\(lerctl.*\)@SYSCONFDIR@/ler|\1/run|p' \
		agent/system/ler.service)
	configure < <(whole_router)
	send dport=2 >/dev/null
	whole_router >/run/ler.conf
	check_eq "$("${reload[@]}" --diff | grep -v '^~ ' | cut -c-12)" "+ record add"
	check "${reload[@]}"
	check_show ftn 'map([.origin, .packets > 0])' '[["ler.conf",false],["ler.conf",true]]'
	: >/run/ler.conf
	check "${reload[@]}"
	check_eq "$(saved)" ""
}

# goes_back OPTION... <FILE
goes_back()
{
	local was

	was=$(saved)
	quietly lerctl apply "$@" -
	[ "$(saved)" != "$was" ] || fail "the file changes nothing"
	check_refused 0 "" lerctl rollback --strict
	check_eq "$(saved)" "$was"
}

rollback_of_each_row()
{
	configure </dev/null
	goes_back < <(whole_router)
	check lerctl apply --origin t - < <(whole_router)
	goes_back --replace </dev/null
	goes_back --origin t < <(whole_router | sed 's/10\.1\.0/10.2.0/; s/id 2 in/id 3 in/; s/sample 5/sample 6/
		s/five-tuple.rules/per-port.srl/; s/5000/6000/; s/start five/& high-water 50/; s/name one/name two/')
	goes_back <<-EOF
	lsp add xc-02 nexthop push 1/2/3 $hop0 nexthop push 4/5 $hop1
	lsp add a follow 198.51.100.1
	lsp add f push 7/8 $hop0
	EOF
	goes_back <<<"xc del 0x02 out-segment 0x03"
	# The origins are back too.
	summary "false 0 0 0" apply --origin t - < <(whole_router)
}

histories()
{
	local first second

	ns_add fresh
	check_json "$(lerctl -n fresh -j history)" . '[]'
	check_refused 1 "the history is empty" lerctl -n fresh rollback
	configure < <(before)
	first=$(saved)
	after >/run/new.conf
	SUDO_UID=65534 check lerctl apply --replace --origin t /run/new.conf
	second=$(saved)
	check lerctl apply - <<<$'ftn attach 10 iif in0 first\nftn del 20\nftn add id 40 lsp a iif in0 after 10'
	check_refused 1 "not point-to-point" lerctl apply - <<<"lsp add c push 1 dev out0"
	check_json "$(lerctl -j history)" '.[1] | del(.time)' \
		'{"added":1,"command":"apply","file":"/run/new.conf","modified":5,"number":1,"origin":"t","removed":2,"user":"nobody"}'
	check_contains "$(lerctl history)" "0 $(date +%Y-%m)"
	check_contains "$(lerctl rollback --diff)" "+ ftn attach 20 iif in0 after 10"
	check lerctl rollback --strict 2
	check_eq "$(saved)" "$first"
	check lerctl rollback --strict 2
	check_eq "$(saved)" "$second"
	check_refused 1 "the history goes back to" lerctl rollback 99
	check_json "$(lerctl -n fresh -j history)" . '[]'
}

# Killed while its commit waits for another.
interruption()
{
	local was pid

	configure </dev/null
	was=$(lerctl history)
	before >/run/new.conf
	starve_transaction
	spawn lerctl apply --confirm 600 /run/new.conf
	pid=$!
	wait_for 60 in_transaction "$pid"
	stop "$pid" KILL
	end_starved_transaction
	wait_for 20 has_no_timer
	check_eq "$(lerctl history)" "$was"
}

has_no_timer()
{
	! grep -qsx ler-undo /proc/[0-9]*/comm
}

confirmation()
{
	configure < <(before)
	check lerctl apply --confirm 600 --replace - < <(after)
	check_json "$(lerctl -j history)" '.[0].confirm_within | . > 500 and . <= 600' true
	check_refused 1 "awaits confirmation" lerctl apply - <<<"ftn del 10"
	check_refused 1 "no apply awaits" lerctl -n h confirm
	check lerctl confirm
	wait_for 20 has_no_timer
	order_is "30 10 20"
	check_refused 1 "no apply awaits" lerctl confirm

	check lerctl apply --confirm 600 - <<<"ftn del 10"
	check lerctl rollback
	wait_for 20 has_no_timer
	order_is "30 10 20"
	LER_HISTORY=/dev/null/x check_refused 1 "cannot open the history" lerctl apply --confirm 5 - <<<"ftn del 10"
	order_is "30 10 20"
}

# The operator's whole session is killed, while others go on changing the router.
no_confirmation()
{
	local group=/sys/fs/cgroup/session

	mountpoint -q /sys/fs/cgroup || check mount -t cgroup2 none /sys/fs/cgroup
	mkdir "$group"
	configure < <(before)
	{ after; echo "prefix-set add new 10.7.0.0/16"; } >/run/new.conf
	printf '%s\n' "ftn add id 70 from @new lsp a iif in0 first" "ftn del 20" >/run/meanwhile.conf
	# The lock keeps the undo waiting until the others are through.
	setsid bash -c "echo 0 >$group/cgroup.procs && lerctl apply --confirm 3 --replace /run/new.conf &&
		exec flock /run/ler-history/net$(stat -Lc %i /proc/self/ns/net) bash -c \
		'xargs -L1 lerctl </run/meanwhile.conf; echo >/run/applied; sleep infinity'" &
	disown
	wait_for 60 test -s /run/applied
	order_is "70 30 10"
	echo 1 >"$group/cgroup.kill"
	wait_for 60 has_no_timer
	order_is "70 10 30 40"
	check_gives labels 100 dport=10
	check_show prefix-set 'map(.name)' '["new","s"]'
	check_json "$(lerctl -j history)" '.[0].command' timeout
	check_refused 1 "too late" lerctl confirm
}

names()
{
	configure <<<"lsp add a push 100 $hop0"$'\n'"lsp add b push 200 $hop0"
	check lerctl ftn add id 10 name web dport 80 lsp a iif in0
	check lerctl ftn add id 20 name bulk lsp b iif in0
	check lerctl ftn add id 30 name voice dscp ef lsp a iif in0 before bulk
	check_show ftn 'map(.interfaces[0].position)' '[1,3,2]'
	check_eq "$(lerctl ftn show voice)" "id 30 name voice dscp ef lsp a oper up packets 0 octets 0 iif in0 position 2"
	check_json "$(lerctl -j ftn show lsp a)" 'map(.id)' '[10,30]'
	check_refused 0 "lsp c does not exist" lerctl ftn show lsp c
	check lerctl ftn attach bulk iif in0 before web
	check lerctl ftn set web name www disabled
	check_json "$(lerctl -j ftn show www)" '.[0].oper' down
	order_is "bulk www voice"
	check lerctl ftn detach www iif in0
	check lerctl ftn del bulk
	check_refused 1 "another rule has this name" lerctl ftn add name voice lsp a
	check_refused 1 "no rule is called web" lerctl ftn del web
	check_refused 1 "cannot go before itself" lerctl ftn attach voice iif in0 before 30
	check_refused 1 "to go before is not on" lerctl ftn attach voice iif in0 before www
	check_contains "$(</proc/net/ler/ftn)" "id 30 name voice"
}

names_in_files()
{
	local file=$'ftn add name b dport 2 lsp a iif in0\nftn add name a dport 1 lsp a iif in0 before b'

	configure <<<"lsp add a push 100 $hop0"$'\n'"$file"$'\nftn add id 1 dport 9 lsp a iif in0\nftn del none'
	order_is "a b 1"
	check_gives labels 100 dport=2
	summary "true 0 1 0" apply - <<<"${file/dport 2/dport 3}"
	check_show ftn 'map([.id, .name, .packets])' '[[1,null,0],[2,"b",1],[3,"a",0]]'
	summary "true 0 2 0" apply - <<<$'ftn set 2 name a\nftn set 3 name b'
	# A number that a line gives outweighs the one that a name had.
	check lerctl apply --replace - <<<"lsp add a push 100 $hop0"$'\n'"$file"$'\nftn add id 2 action drop'
	check_show ftn 'map([.id, .name, .dport])' '[[2,null,null],[3,"b","2"],[4,"a","1"]]'
	order_is "a b"
}

pointers()
{
	configure <<<"ftn add id 1 action none iif red"
	ip_batch r <<<$'link add red type vrf table 7\nlink add member master red type veth'
	check_refused 0 "lerctl ftn show iif red" lerctl ftn show iif member
	check_eq "$(lerctl ftn show iif in0 2>&1)" ""
	check_refused 0 "interface nosuch does not exist" lerctl ftn match iif nosuch from ::1 to ::2 proto 6
}

# Without the one that neighbour discovery moves.
totals()
{
	lerctl metrics | cat - /proc/net/ler/{ftn,lsp,stats} | grep -v local
}

clearing()
{
	local was counts='[(.[], input[]) | .packets, .conform_packets, .interfaces[]?.packets, .nexthops[]?.packets | values]'

	configure <<-EOF
	lsp add a push 100 $hop0
	lsp add f follow 198.51.100.1 push 200
	ftn add id 1 name one dport 1 police 1gbit lsp a iif in0
	ftn add id 2 lsp f iif in0
	EOF
	send dport=1 dport=1 dport=2 >/dev/null
	was=$(totals)
	check_contains "$was" 'ler_lsp_packets_total{lsp="a"} 2'
	check lerctl ftn clear one
	check lerctl lsp clear f
	check_json "$(lerctl -j ftn show; lerctl -j lsp show)" "$counts" '[0,0,0,1,1,2,2,0,0]'
	check lerctl ftn clear
	check lerctl lsp clear
	check lerctl stats clear
	check_eq "$(totals)" "$was"
	check lerctl apply - <<<$'ftn set 1 descr x\nlsp set a descr y'
	send dport=1 >/dev/null
	check_json "$(lerctl -j ftn show; lerctl -j lsp show)" "$counts" '[1,1,1,0,0,1,1,0,0]'
	check_json "$(lerctl -j stats)" .steered 1
	check_show lsp '.[0].descr' y
	check_refused 1 "no such rule" lerctl ftn clear 9
	check_refused 1 "no such path" lerctl lsp clear x
}

# The included file comes only when the progress has shown.
progress()
{
	local pid

	configure </dev/null
	mkfifo /run/late.conf
	echo "include late.conf" >/run/main.conf
	mountpoint -q /dev/pts || { mkdir -p /dev/pts && check mount -t devpts none /dev/pts; }
	script -qefc "lerctl apply /run/main.conf" /dev/null >/run/terminal </dev/null &
	pid=$!
	wait_for 60 file_has /run/terminal "lerctl: reading 1 commands, 1 s"
	cat "$LER_OUT/many.conf" >/run/late.conf
	check wait "$pid"
	[[ $(</run/terminal) == *$'\r\e[K' ]] || fail "the line is not erased"
	check_eq "$(lerctl rollback 2>&1)" ""
	check_eq "$(saved)" ""
}

example()
{
	configure </dev/null
	sed 's/eth0/in0/; s/eth[12]/out0/' Documentation/examples/named.conf >/run/named.conf
	check lerctl apply --strict --origin site /run/named.conf
	order_is "monitor voice west"
}

guest()
{
	edge_create
	run_case "--diff and the summary say what an apply does" previews
	run_case "--check finds every error, and -j gives them as JSON" all_errors
	run_case "included files and drop-ins" includes
	run_case "an origin removes its own rows, and no others" reload_is_reboot
	run_case "many origins, and rows that change hands" many_origins
	run_case "ler.service takes over rows that have no origin" taking_over
	run_case "rollback brings back every kind of row" rollback_of_each_row
	run_case "the history, and going back several applies" histories
	run_case "an apply that never took effect is not listed" interruption
	run_case "a confirmed apply stays" confirmation
	run_case "one that is not is undone, and only that" no_confirmation
	run_case "rules by name, before, and positions" names
	run_case "names in a file" names_in_files
	run_case "show and match point to what is elsewhere or absent" pointers
	run_case "clearing leaves the totals alone" clearing
	run_case "a slow apply shows progress on a terminal" progress
	run_case "the example applies" example
}

suite_main
