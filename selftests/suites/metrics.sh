#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# metrics, status and top against real traffic, BFD and BGP, and a Prometheus that
# has the shipped files. The network is that of protected.sh, and each case builds
# on those before it.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/protected.sh"
source "$LER_ROOT/selftests/bgp.sh"
source "$LER_ROOT/selftests/metrics/lib.sh"
source "$LER_ROOT/selftests/metrics/screens.sh"

TIMERS="interval $((250 * ${LER_SLOWDOWN:-1})) multiplier 12"

# send PACKET...: of 100 octets, from h.
send()
{
	quietly pktsend -i h/eth0 -d 'src=192.0.2.1 dst=198.51.100.1 size=100' "$@"
}

check_status()
{
	check_json "$(lerctl -j status)" "$@"
}

# It takes a while to start and to scrape, which the other cases fill.
start_prometheus()
{
	check install -D -t /usr/share/ler agent/system/prometheus-alerts.yml
	spawn prometheus --config.file Documentation/examples/prometheus.yml \
		--storage.tsdb.path /run/prometheus --web.listen-address 127.0.0.1:9090 \
		2>"$LER_OUT/prometheus.log"
	prometheus=$!
}

# Asks for more than a pipe holds, and takes none of it. This too takes a while.
start_slow_reader()
{
	ns_add many && check mkfifo /run/unread || return
	printf 'ftn add id %d action drop iif any\n' {1..1000} >/run/rules
	quietly lerctl -n many apply /run/rules
	spawn ask_and_never_read
	slow_reader=$!
}

ask_and_never_read()
{
	exec lerctl -n many metrics serve <<<$'GET /metrics HTTP/1.1\r\n\r' 1<>/run/unread \
		2>/run/unread.log
}

empty_router()
{
	scrape
	check_series <<-EOF
		ler_module_info{version="$(<VERSION)"} 1
		ler_rules 0
		ler_steered_packets_total 0
		ler_bgp_up 0
		ler_daemon_running{daemon="ler-oamd"} 0
	EOF
	check_no_series 'ler_(ftn|lsp|nexthop|tunnel|encap|fastpath|bfd|bgp_peer)'
	check_status '[.lsps.up, .rules.total, .troubles, .drops, .daemons.running, .bgp]' \
		'[0,0,[],[],[],{"state":"not-running"}]'
	check_json "$(lerctl -j top count 1)" '[.rules, .paths]' '[[],[]]'
}

configure_router()
{
	# Its router solicitations would be metered.
	check on h busybox sysctl -qw net.ipv6.conf.all.disable_ipv6=1
	add_tunnels 1 9
	check ip -batch - <<-EOF
		route add 10.0.0.3/32 encap mpls 300 via 10.0.1.2
		route add 203.0.113.0/24 encap mpls 300/400 via 10.0.1.2
		route add 198.51.100.0/24 via 10.0.3.3
	EOF
	configure a <<-EOF
		lsp add spare push 990 via 10.0.3.3 dev bk
		lsp add gold push 700/701 via 10.0.1.2 dev t0 backup spare
		lsp add ldp follow 10.0.0.3 descr west
		lsp add fast push 500 via 10.0.3.3 dev bk endpoint 10.0.0.3 color 5
		lsp add wide nexthop push 16 via 10.0.3.3 dev bk nexthop push 17 via 10.9.9.9 dev gone
		encap add far type gre endpoint 10.0.3.3
		ftn add id 10 dport 10 descr voice lsp gold iif in0,any
		ftn add id 11 dport 11 lsp ldp iif in0
		ftn add id 12 name web dport 12 tunnel t1 iif in0
		ftn add id 13 dport 13 encap far iif in0
		ftn add id 14 dport 14 color 5 iif in0
		ftn add id 15 dport 15 lsp wide iif in0
		ftn add id 16 dport 16 action drop iif any
		ftn add id 17 dport 17 police 1pps burst 2 lsp spare iif in0
		ftn add id 18 dport 18 lsp missing iif in0
	EOF
	wait_for 30 has_series 'ler_lsp_up{lsp="ldp"} 1'
	quietly busybox ping -c 1 10.0.1.2
	quietly busybox ping -c 1 10.0.3.3
}

traffic_is_counted()
{
	configure_router
	send 'dport=10 count=10' 'dport=11 count=11' 'dport=12 count=12' 'dport=13 count=13' \
		'dport=14 count=14 dst=203.0.113.1' 'dport=15 count=15' 'dport=16 count=16' \
		'dport=18 count=18' 'dport=11 ttl=1'
	scrape
	check_series <<-EOF
		ler_rules 9
		ler_ftn_packets_total{id="10",iif="in0"} 10
		ler_ftn_bytes_total{id="10",iif="in0"} 1000
		ler_ftn_packets_total{id="10",iif="any"} 0
		ler_ftn_packets_total{id="16",iif="any"} 16
		ler_ftn_info{id="10",lsp="gold",descr="voice"} 1
		ler_ftn_packets_total{id="12",name="web",iif="in0"} 12
		ler_ftn_info{id="12",name="web",tunnel="t1"} 1
		ler_ftn_info{id="13",encap="far"} 1
		ler_ftn_info{id="14",color="5"} 1
		ler_ftn_info{id="16",action="drop"} 1
		ler_lsp_packets_total{lsp="gold"} 10
		ler_lsp_bytes_total{lsp="gold"} 1080
		ler_lsp_info{lsp="gold",backup="spare"} 1
		ler_nexthop_packets_total{lsp="gold",dev="t0",via="10.0.1.2",push="700/701"} 10
		ler_lsp_packets_total{lsp="ldp"} 11
		ler_lsp_info{lsp="ldp",follow="10.0.0.3",descr="west"} 1
		ler_nexthop_bytes_total{lsp="ldp",dev="t0",via="10.0.1.2",push="300"} 1144
		ler_tunnel_packets_total{tunnel="t1"} 12
		ler_tunnel_bytes_total{tunnel="t1"} 1200
		ler_tunnel_info{tunnel="t1",lsp="p1",egress="10.0.0.3"} 1
		ler_encap_packets_total{encap="far"} 13
		ler_encap_bytes_total{encap="far"} 1612
		ler_encap_info{encap="far",type="gre",endpoint="10.0.3.3",dev="bk"} 1
		ler_lsp_packets_total{lsp="fast"} 14
		ler_lsp_info{lsp="fast",endpoint="10.0.0.3",color="5"} 1
		ler_nexthop_packets_total{lsp="wide",dev="bk",via="10.0.3.3",push="16"} 15
		ler_nexthop_up{lsp="wide",dev="bk",via="10.0.3.3",push="16"} 1
		ler_nexthop_up{lsp="wide",dev="gone",via="10.9.9.9",push="17"} 0
		ler_steered_packets_total 75
		ler_dropped_packets_total{reason="action"} 16
		ler_dropped_packets_total{reason="ttl"} 1
		ler_routed_packets_total{reason="path_missing"} 18
	EOF
	check_status '[.lsps.up, .tunnels.up, .encaps.up, .rules.total, .rules.lists]' '[7,2,1,9,2]'
	check_status '[.packets.steered, .packets.dropped, (.drops[] | .reason, .packets)]' \
		'[75,17,"drop_action",16,"drop_ttl",1]'
}

every_counter_has_a_series()
{
	local families

	families=$(sed -n '/^# HELP ler_steered_/,/^# HELP ler_meter_flows /p' "$page")
	check_eq "$(grep -c '^ler_' <<<"$families")" "$(lerctl stats | wc -l)"
}

policer()
{
	local conform exceed

	send 'dport=17 count=50'
	read -r conform exceed < <(lerctl -j ftn show 17 |
		json '.[0] | "\(.conform_packets) \(.exceed_packets)"')
	check test "$conform" -ge 2 -a "$exceed" -gt "$conform" -a $((conform + exceed)) = 50
	scrape
	check_series <<-EOF
		ler_policer_packets_total{id="17",result="conform"} $conform
		ler_policer_bytes_total{id="17",result="exceed"} ${exceed}00
		ler_dropped_packets_total{reason="policed"} $exceed
	EOF
	check_no_series 'ler_policer.*id="10"'
	scrape no-rules
	check_no_series 'ler_(ftn|policer)'
	check_series <<<'ler_lsp_packets_total{lsp="gold"} 10'
}

failure()
{
	local spare

	check lerctl lsp set fast admin down
	spare=$(lerctl -j lsp show spare | json '.[0].packets')
	check on t ip link set a0 down
	wait_for 30 has_series 'ler_lsp_on_backup{lsp="gold"} 1'
	wait_for 30 prints_json '[.lsps.down, .tunnels.down]' '[3,2]' lerctl -j status
	send 'dport=10 count=7'
	scrape
	check_series <<-EOF
		ler_lsp_up{lsp="gold"} 0
		ler_lsp_enabled{lsp="gold"} 1
		ler_lsp_enabled{lsp="fast"} 0
		ler_lsp_packets_total{lsp="gold"} 10
		ler_lsp_packets_total{lsp="spare"} $((spare + 7))
		ler_backup_packets_total 7
		ler_tunnel_up{tunnel="t1"} 0
	EOF
	check_status '[.lsps, .tunnels.down, .packets.on_backup]' \
		'[{"disabled":1,"down":3,"on_backup":1,"up":2},2,7]'
	# Six are in trouble, and the one that still has a way is left out.
	check_status '[.troubles[] | "\(.kind) \(.name) \(.state)"] | sort | join(",")' \
		'lsp ldp down,lsp p1 down,lsp p9 down,tunnel t1 down,tunnel t9 down'
	check_contains "$(lerctl status)" $'tunnel t1 down\n         and 1 more\n'

	check lerctl lsp set p1 backup spare
	scrape
	check_series <<-EOF
		ler_tunnel_up{tunnel="t1"} 1
		ler_tunnel_on_backup{tunnel="t1"} 1
	EOF
	check on t ip link set a0 up
	wait_for 30 prints_json .troubles '[]' lerctl -j status
}

meter_losses()
{
	configure a <<-EOF
		meter set max-flows 4 flood-mark 0
		meter load five $LER_ROOT/Documentation/examples/five-tuple.rules
		meter interface in0
		meter start five
	EOF
	send 'dport=10 sport=1-10'
	scrape
	check_series <<-EOF
		ler_meter_flows 4
		ler_meter_max_flows 4
		ler_meter_lost_packets_total{reason="full"} 6
		ler_meter_interface_packets_total{dev="in0",fate="lost"} 6
		ler_meter_ruleset_flows{id="2",ruleset="five"} 4
	EOF
	check_status .flows '{"flood_mode":false,"lost_packets":6,"max":4,"total":4}'
	check lerctl meter stop five
}

pseudowire()
{
	local ns

	ns_add ca cz
	for ns in ca cz; do
		check on "$ns" busybox sysctl -qw net.ipv6.conf.default.disable_ipv6=1
	done
	check ip link add ac up type veth peer name eth0 netns ca
	check on ca ip link set eth0 up
	veth z ac cz eth0
	configure a <<<'pw add 9 name shop dev ac tunnel t9 in-label 2001 out-label 2002'
	configure z <<<'pw add 9 dev ac tunnel t9 in-label 2002 out-label 2001'
	# The transit router lost these with its link.
	check on t ip -M -batch - <<-EOF
		route replace 150 as 151 via inet 10.0.1.1 dev a0
		route replace 950 as 951 via inet 10.0.1.1 dev a0
	EOF
	wait_for 30 has_series 'ler_pw_up{pw="shop",id="9"} 1'
	await z 'oper up' pw 9
	quietly pktsend -i ca/eth0 -w cz/eth0 -c 3 'src=172.16.0.1 dst=172.16.0.2 size=100 count=3'
	quietly pktsend -i cz/eth0 -w ca/eth0 -c 2 'src=172.16.0.2 dst=172.16.0.1 size=100 count=2'
	scrape
	check_series <<-EOF
		ler_pw_packets_total{pw="shop",id="9",direction="out"} 3
		ler_pw_bytes_total{pw="shop",id="9",direction="out"} 342
		ler_pw_packets_total{pw="shop",id="9",direction="in"} 2
		ler_pw_info{pw="shop",id="9",dev="ac",tunnel="t9"} 1
	EOF
}

bfd()
{
	local session='{me="1.1.1",name="west",tunnel="t1"}' near far ns

	for ns in a z; do
		configure "$ns" <<<"meg add 1 $TIMERS"$'\n'"me add 1 name west tunnel t1"
	done
	spawn in_ns z ler-oamd 2>/dev/null
	far=$!
	await z 'bfd down' me 1
	scrape
	check_series <<-EOF
		ler_bfd_state$session 0
		ler_daemon_running{daemon="ler-oamd"} 0
	EOF

	spawn ler-oamd 2>/dev/null
	near=$!
	wait_for 60 has_series "ler_bfd_up$session 1"
	check_status '[.bfd, .daemons.running]' '[{"down":0,"up":1},["ler-oamd"]]'
	kill -STOP "$far"
	wait_for 60 has_series "ler_bfd_state$session 1"
	scrape
	check_series <<-EOF
		ler_bfd_up$session 0
		ler_daemon_running{daemon="ler-oamd"} 1
	EOF
	check_json "$(lerctl -n z -j status)" .daemons '{"running":[],"stopped":["ler-oamd"]}'
	check not mentions ler_bfd_ lerctl -n z metrics
	stop "$far" KILL
	stop "$near"
}

bgp()
{
	local peer='{peer="127.0.0.1",as="65000"}'

	bgpd_start <<-EOF
		peer 127.0.0.1 as 65000 passive
		peer fd00:3::3 as 65001 passive
	EOF
	speaker_up
	tell "$(announcement 172.20.0.0/24 10.0.3.3 "$(tunnels tunnel gre endpoint 10.0.3.3)")" \
		"$(announcement 172.21.0.0/24 10.0.3.3 "")"
	wait_for 30 has_series 'ler_bgp_installed_prefixes 1'
	scrape
	check_series <<-EOF
		ler_bgp_up 1
		ler_bgp_prefixes 2
		ler_bgp_peer_up$peer 1
		ler_bgp_peer_prefixes$peer 2
		ler_bgp_peer_updates_total$peer 2
		ler_bgp_peer_sessions_total$peer 1
		ler_bgp_peer_up{peer="fd00:3::3",as="65001"} 0
	EOF
	check_status .bgp '{"down":1,"installed":1,"prefixes":2,"state":"running","up":1}'
}

bgp_is_missing()
{
	scrape
	check_series <<-EOF
		ler_bgp_up 0
		ler_daemon_running{daemon="ler-bgpd"} 0
		ler_lsp_packets_total{lsp="ldp"} 11
	EOF
	check_no_series 'ler_bgp_(peer|prefixes|installed)'
	check_status .bgp.state "$1"
}

bgp_does_not_answer()
{
	kill -STOP "$bgpd"
	bgp_is_missing not-answering
	# After some scrapes its queue is full, and even connecting waits.
	# shellcheck disable=SC2016
	check perl -MSocket=:all -e 'for (1 .. 40) {
		socket(my $socket, AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0) or die;
		connect($socket, pack_sockaddr_un("\0ler/ler-bgpd") =~ s/\0+$//r) or exit !$!{EAGAIN};
	} exit 1'
	scrape
	check_series <<<'ler_bgp_up 0'
	kill -CONT "$bgpd"
	wait_for 30 has_series 'ler_bgp_up 1'
}

unprivileged()
{
	local copy=/run/lerctl-for-all nobody=(setpriv --reuid 65534 --clear-groups)

	check install build/bin/lerctl "$copy"
	check_refused 1 "cannot read the encapsulations: not permitted" "${nobody[@]}" "$copy" metrics
	check_refused 0 "BGP is left out" "${nobody[@]}" --{inh,ambient}-caps=+net_admin "$copy" metrics
	check_json "$(in_ns z "${nobody[@]}" "$copy" -j status)" .pws.up 1
	bgpd_stop
	bgp_is_missing not-running
}

odd_rows()
{
	local lists

	lists=$(echo v{1..64})
	configure a <<-EOF
		lsp add twice nexthop push 16 via 10.0.3.3 dev bk nexthop push 16 via 10.0.3.3 dev bk
		ftn add id 20 name all dport 20 lsp twice iif ${lists// /,}
		ftn attach 20 iif in0,zz,local
	EOF
	send 'dport=20 sport=1-40'
	scrape
	check_eq "$(grep -c '^ler_ftn_packets_total{id="20"' "$page")" 67
	check_series <<-EOF
		ler_ftn_packets_total{id="20",name="all",iif="in0"} 40
		ler_ftn_packets_total{id="20",name="all",iif="local"} 0
		ler_nexthop_packets_total{lsp="twice",dev="bk",via="10.0.3.3",push="16"} 40
	EOF
	check_status '.rules | [.lists, .lists_waiting]' '[68,65]'
}

hop_leaves()
{
	local total='ler_lsp_packets_total{lsp="twice"} 40'

	check lerctl apply --check - <<<'lsp add twice follow 10.0.0.3'
	check has_series "$total"
	check lerctl lsp set twice nexthop push 16 via 10.0.3.3 dev bk
	check has_series "$total"
	configure a <<<'lsp add twice follow 10.0.0.3'
	check has_series "$total"
}

users_text()
{
	configure a <<-'EOF'
		lsp add "a\"} 1\\" push 16 via 10.0.3.3 dev "./é\xff"
		ftn add id 21 name calls dport 21 descr "Zürich \"x\"\n\\ \xfe\x00\x1b[2J" lsp gold iif in0
	EOF
	scrape
	check_series <<-'EOF'
		ler_nexthop_up{lsp="a\"} 1\\",dev="é\\xff",via="10.0.3.3",push="16"} 0
		ler_ftn_info{id="21",name="calls",lsp="gold",descr="Zürich \"x\"\n\\ \\xfe\\x00\\x1b[2J"} 1
	EOF
	check_contains "$(lerctl status)" 'lsp "a\"} 1\\" down'
}

# query EXPRESSION
query()
{
	curl -sS --max-time 60 127.0.0.1:9090/api/v1/query --data-urlencode "query=$1"
}

prometheus_scrapes()
{
	local value='.data.result[0].value[1]' packets

	packets=$(lerctl metrics | sed -n 's/^ler_lsp_packets_total{lsp="gold"} //p')
	check test "$packets" -gt 10
	wait_for 120 prints_json "$value" "$packets" query 'ler_lsp_packets_total{lsp="gold"}' ||
		note "$(tail "$LER_OUT"/{prometheus,server}.log)"
	check_json "$(query 'ler_ftn_info{id="21"}')" '.data.result[0].metric.descr' \
		$'Zürich "x"\n\\ \\xfe\\x00\\x1b[2J'
	check_json "$(query 'up{job="ler"}')" "$value" 1
	check_json "$(query 'count({__name__=~"ler_.*"}) - scalar(scrape_samples_scraped)')" "$value" 0
	check_json "$(curl -sS --max-time 60 127.0.0.1:9090/api/v1/rules)" \
		'[.data.groups[].rules[] | select(.health != "err")] | length' \
		"$(grep -c alert: agent/system/prometheus-alerts.yml)"
	stop "$prometheus" KILL
}

head_request()
{
	local reply

	reply=$(lerctl metrics serve <<<$'HEAD /metrics HTTP/1.1\r\n\r')
	check_contains "$reply" "HTTP/1.1 200 OK"
	check_eq "${reply#*$'\r\n\r'}" "" "the body"
}

slow_reader_is_dropped()
{
	wait_for 60 file_has /run/unread.log "did not take its reply within 30 seconds" || return
	wait "$slow_reader"
	check_eq $? 1 "its status"
}

without_module()
{
	unload_module
	check_refused 1 "module is not loaded" lerctl metrics
	check_contains "$(curl -sS --max-time 60 -w '%{http_code}' "$METRICS_ADDRESS/metrics")" \
		$'module is not loaded; run "modprobe ler"\n503'
}

guest()
{
	check modprobe mpls_iptunnel && protected_up && serve_metrics || return
	start_prometheus
	start_slow_reader
	run_case "an empty router" empty_router
	run_case "rules, and paths and next hops of each kind" traffic_is_counted
	run_case "each counter of stats has a series" every_counter_has_a_series
	run_case "a policer, and no-rules" policer
	run_case "a failure, and a backup" failure
	run_case "the meter's losses" meter_losses
	run_case "a pseudowire" pseudowire
	run_case "BFD" bfd
	run_case "BGP" bgp
	run_case "a stopped ler-bgpd holds nothing up" bgp_does_not_answer
	run_case "without privileges, and without ler-bgpd" unprivileged
	run_case "a rule on 67 lists, and next hops that are alike" odd_rows
	run_case "a path keeps the counts of a next hop that it loses" hop_leaves
	run_case "users' text" users_text
	run_case "status keeps to one screen" one_screen
	run_case "clearing restarts status, and no series" clearing
	run_case "top counts each packet once" top_counts_each_packet_once
	run_case "top ranks, in a pipe and on a terminal" top_ranks
	run_case "Prometheus scrapes it" prometheus_scrapes
	run_case "HEAD gets no page" head_request
	run_case "a client that does not read is dropped" slow_reader_is_dropped
	run_case "without the module, a scrape fails and says why" without_module
}

# The fast path's have a suite of their own.
names_in()
{
	grep -ohE '\bler_[a-z_]+\b' "$@" | grep -v ^ler_fastpath | sort -u
}

names_agree()
{
	local real

	real=$(sed -n 's/^# TYPE //p' "$LER_OUT"/page-*.prom | names_in -)
	check_eq "$(comm -3 <(echo "$real") <(names_in Documentation/man/lerctl-metrics.8.rst))" "" \
		"only printed, or only in the manual"
	check_eq "$(comm -13 <(echo "$real") <(names_in agent/system/prometheus-alerts.yml \
		<(grep -v ler:ler_ Documentation/monitoring.rst)))" "" "never printed"
}

host_after()
{
	run_case "each page passes promtool" pages_pass_promtool
	run_case "the manual and the alerts name the series that are printed" names_agree
}

suite_main
