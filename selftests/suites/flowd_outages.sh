#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Whatever befalls a collector and its exporter, the collector ends up with the
# packets that were metered. Hosts have Linux's default limits on ICMP to an address.
#
#	                .---------------- closed-near, down-near, unrouted-near
#	gen === router -+
#	                '--- via-HOST --- closed-far, down-far, unrouted-far
#
# Each exporter sends to all six hosts from an address of its own, by which their
# nfcapd tells it from the others. As that has no TCP, a relay stands before it.

# shellcheck source=selftests/lib.sh
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/tapped.sh"

HOSTS=({closed,down,unrouted}-{near,far})
# Transport, active timeout, and the signal that it gets during the outage.
EXPORTERS=({udp,tcp}-{1,3}-{none,TERM,KILL})
SLOW_EXPORTERS=({udp,tcp}-60-{none,TERM,KILL})
[ -z "${LER_SLOW:-}" ] || EXPORTERS+=("${SLOW_EXPORTERS[@]}")

declare -A nfcapd relay
pids=()

# Host N is 10.N.0.2. Its neighbour, near or far, is 10.N.0.1.
add_host()
{
	local n=$1 host=${HOSTS[$1 - 1]}

	ns_add "$host" || return
	if [[ $host == *near ]]; then
		check ip -batch - <<-EOF
			link add to$n up type veth peer name eth0 netns $host
			address add 10.$n.0.1/24 dev to$n
		EOF
	else
		ns_add "via-$host" && check ip -batch - <<-EOF &&
			link add to$n up type veth peer name eth0 netns via-$host
			address add 10.$n.1.1/24 dev to$n
			route add 10.$n.0.0/24 via 10.$n.1.2
		EOF
			check ip -n "via-$host" -batch - <<-EOF &&
				link set eth0 up
				link add to$n up type veth peer name eth0 netns $host
				address add 10.$n.1.2/24 dev eth0
				address add 10.$n.0.1/24 dev to$n
				route add 10.99.0.0/24 via 10.$n.1.1
			EOF
			check in_ns "via-$host" busybox sysctl -qw net.ipv4.ip_forward=1
	fi || return
	check ip -n "$host" -batch - <<-EOF
		address add 10.$n.0.2/24 dev eth0
		link set eth0 up
		route add default via 10.$n.0.1
	EOF
}

# Passes each whole message from 10.99.0.N on as a datagram from 127.99.0.N.
# shellcheck disable=SC2016
RELAY='use Socket;
	socket(my $listener, AF_INET, SOCK_STREAM, 0);
	setsockopt($listener, SOL_SOCKET, SO_REUSEADDR, 1);
	bind($listener, pack_sockaddr_in(4739, INADDR_ANY)) && listen($listener, 64) or die;
	my ($all, %peers) = "";
	vec($all, fileno $listener, 1) = 1;
	while (select(my $ready = $all, undef, undef, undef)) {
		if (vec($ready, fileno $listener, 1)) {
			my (undef, $from) = unpack_sockaddr_in(accept(my $in, $listener));
			socket(my $out, AF_INET, SOCK_DGRAM, 0);
			bind($out, pack_sockaddr_in(0, "\x7f" . substr($from, 1)));
			$peers{fileno $in} = { in => $in, out => $out, text => "" };
			vec($all, fileno $in, 1) = 1;
		}
		for my $fd (grep { vec($ready, $_, 1) } keys %peers) {
			my $text = \$peers{$fd}{text};
			if (!sysread($peers{$fd}{in}, $$text, 65536, length $$text)) {
				vec($all, $fd, 1) = 0;
				delete $peers{$fd};
			}
			while (length $$text >= 4 && length $$text >= (my $len = unpack("x2n", $$text))) {
				send($peers{$fd}{out}, substr($$text, 0, $len, ""), 0,
					pack_sockaddr_in(4739, INADDR_LOOPBACK));
			}
		}
	}'

start_collector()
{
	local directory=$LER_OUT/$1/$SRANDOM

	mkdir -p "$directory"
	spawn in_ns "$1" nfcapd -4 -p 4739 -B 4000000 -w "$directory" &>/dev/null
	nfcapd[$1]=$!
	spawn in_ns "$1" perl -e "$RELAY"
	relay[$1]=$!
}

listens()
{
	file_has "/proc/${nfcapd[$1]}/net/udp" :1283 &&
		file_has "/proc/${relay[$1]}/net/tcp" ':1283 00000000:0000 0A'
}

has_read_all()
{
	awk 'FNR > 1 && $5 !~ /:0+$/ { exit 1 }' "/proc/${nfcapd[$1]}"/net/{tcp,udp,udp6}
}

stop_collector()
{
	wait_for 30 has_read_all "$1"
	stop "${relay[$1]}"
	stop "${nfcapd[$1]}"
}

start_exporter()
{
	local transport timeout signal n options=()

	IFS=- read -r transport timeout signal <<<"${EXPORTERS[$1]}"
	for n in {1..6}; do
		options+=(--collector "$transport://10.$n.0.2")
	done
	[ "$timeout" = 60 ] || options+=(--active-timeout "$timeout" --retry 1)
	# One that is to be killed keeps its batch in flight until then.
	[[ $timeout == 60 || $signal == KILL ]] || options+=(--tcp-timeout 4)
	spawn ler-flowd "${options[@]}" --name "$1" --source "10.99.0.$(($1 + 1))" \
		2>"/run/exporter-$1.log"
	pids[$1]=$!
}

readers_are()
{
	prints "$1" grep -c ler-flowd /proc/net/ler/meter
}

set_up()
{
	local i

	tapped_up "route add local 10.99.0.0/24 dev lo" && check lerctl apply - <<-EOF || return
		meter load export Documentation/examples/export.srl
		meter interface tap0 mode tap
		meter start export
	EOF
	for i in "${!HOSTS[@]}"; do
		add_host $((i + 1)) && start_collector "${HOSTS[i]}" || return
	done
	# The limit for all addresses together is not made for a dozen exporters whose
	# errors fall due at once. Older kernels have one for all namespaces.
	busybox sysctl -qw net.ipv4.icmp_msgs_burst=1000
	in_ns via-down-far busybox sysctl -eqw net.ipv4.icmp_msgs_burst=1000
	for i in "${HOSTS[@]}"; do
		wait_for 30 listens "$i" || return
	done
	for i in "${!EXPORTERS[@]}"; do
		start_exporter "$i"
	done
	wait_for 30 readers_are $((6 * ${#EXPORTERS[@]}))
}

# send FLOWS: a packet each way in so many.
send()
{
	quietly pktsend -i gen/eth0 "src=192.0.2.1 dst=198.51.100.1 sport=1001-$((1000 + $1))" \
		"src=198.51.100.1 dst=192.0.2.1 sport=9 dport=1001-$((1000 + $1))"
}

# The meter frees a flow when every reader has acknowledged all of it.
all_is_delivered()
{
	check lerctl meter set inactivity 0
	wait_for "$PATIENCE" file_has /proc/net/ler/meter 'meter flows 0 ' ||
		note "$(tail /run/exporter-*.log)"
	check lerctl meter set inactivity 600
}

before_the_outage()
{
	send 30 && all_is_delivered
}

outages_begin()
{
	stop_collector closed-near
	stop_collector closed-far
	check ip -n down-near link set eth0 down
	check ip -n down-far link set eth0 down
	check ip -n via-down-far neighbour flush dev to4
	check ip -batch - <<<$'neighbour flush dev to3\nroute del 10.5.0.0/24'
	check ip -n via-unrouted-far route del 10.6.0.0/24
}

outages_end()
{
	start_collector closed-near
	start_collector closed-far
	check ip -n down-near -batch - <<<$'link set eth0 up\nroute add default via 10.3.0.1'
	check ip -n down-far -batch - <<<$'link set eth0 up\nroute add default via 10.4.0.1'
	check ip route add 10.5.0.0/24 dev to5
	check ip -n via-unrouted-far route add 10.6.0.0/24 dev to6
}

has_logged_each_fault()
{
	local n log

	log=$(<"/run/exporter-$1.log") ktap_seen=$log
	for n in {1..6}; do
		[[ $log =~ 10\.$n\.0\.2:4739:\ [^$'\n']*'will try again' ]] || return
	done
}

# Whether a batch is on its way to a host that is down, and unacknowledged.
has_stalled()
{
	mentions 'ESTAB' ss -Htn "src 10.99.0.$(($1 + 1)) dst 10.4.0.2" &&
		[[ $ktap_seen =~ ^ESTAB\ +0\ +[0-9]{4} ]]
}

during_the_outage()
{
	local i

	outages_begin
	send 60
	for i in "${!EXPORTERS[@]}"; do
		[ "${EXPORTERS[i]}" != tcp-1-KILL ] || wait_for 30 has_stalled "$i"
	done
	for i in "${!EXPORTERS[@]}"; do
		[[ ${EXPORTERS[i]} != *TERM ]] || kill "${pids[i]}"
	done
	for i in "${!EXPORTERS[@]}"; do
		[[ ${EXPORTERS[i]} != *KILL ]] || { stop "${pids[i]}" KILL && start_exporter "$i"; }
	done
	for i in "${!EXPORTERS[@]}"; do
		[[ ${EXPORTERS[i]} != *TERM ]] || { stop "${pids[i]}" && start_exporter "$i"; }
	done
	send 90
	for i in "${!EXPORTERS[@]}"; do
		wait_for "$PATIENCE" has_logged_each_fault "$i"
	done
}

after_the_outage()
{
	local i

	outages_end
	all_is_delivered
	lerctl -j meter show >"$LER_OUT/meter.json"
	for i in "${!EXPORTERS[@]}"; do
		check_eq "$(grep -c 'exporting to .* again' "/run/exporter-$i.log")" 6 "${EXPORTERS[i]}"
		stop "${pids[i]}" KILL
	done
	cp /run/exporter-*.log "$LER_OUT"
}

# To closed ports, while all else goes on.
start_knocking()
{
	check nft -f - <<-EOF || return
		table ip knocks {
			counter default { }
			counter eager { }
			chain output {
				type filter hook output priority 0
				tcp dport 1 counter name default
				tcp dport 2 counter name eager
			}
		}
	EOF
	# The flows of this rule set wait for nobody else.
	check lerctl meter load idle Documentation/examples/export.srl
	began=$SECONDS
	spawn ler-flowd --ruleset idle tcp://127.0.0.1:1 2>/dev/null
	knockers=($!)
	spawn ler-flowd --ruleset idle --retry 1 tcp://127.0.0.1:2 2>/dev/null
	knockers+=($!)
}

tcp_backs_off()
{
	local knocks

	stop "${knockers[0]}" KILL
	stop "${knockers[1]}" KILL
	knocks=$(nft -j list counters | json '[.nftables[].counter.packets | values]')
	# The second waits 1 s, 2 s, and then 4 s.
	check_json "$knocks" "$((SECONDS - began + 1)) as \$s |
		[1 <= .[0] and .[0] <= 1 + \$s / 60, 4 <= .[1] and .[1] <= 3 + \$s / 4]" '[true,true]'
}

# The host takes some of a scan's datagrams, refuses one, and drops the others. By
# the time that the error arrives, many more are on their way.
refused_in_mid_scan()
{
	local once=(ler-flowd --once --ruleset export --refusal-time 1 "$2")

	mkdir "$LER_OUT/mid-scan$1"
	spawn in_ns closed-near nfcapd "$1" -p 4740 -B 4000000 -w "$LER_OUT/mid-scan$1" &>/dev/null
	local collector=$!
	wait_for 30 grep -q :1284 "/proc/$collector"/net/udp{,6}
	check in_ns closed-near nft -f - <<-EOF
		table inet faulty {
			chain input {
				type filter hook input priority 0
				udp dport 4740 quota over 20 kbytes jump refuse
			}
			chain refuse {
				limit rate 1/hour burst 1 packets reject
				drop
			}
		}
	EOF
	check_refused 1 "Connection refused, says $3" "${once[@]}"
	check in_ns closed-near nft delete table inet faulty
	quietly "${once[@]}"
	wait_for 30 has_read_all closed-near
	stop "$collector"
}

has_swallowed()
{
	mentions 'packets [1-9]' in_ns down-near nft list table ip dead
}

# The host stops answering, and only later does the router look for it.
host_dies_in_silence()
{
	local id pid

	for id in $(lerctl -j meter show | json '.readers[].id'); do
		check lerctl meter del reader "$id"
	done
	spawn ler-flowd --ruleset export --active-timeout 1 --template-interval 1 --refusal-time 15 \
		--retry 1 --source 10.99.0.99 10.3.0.2 2>/run/silent.log
	pid=$!
	wait_for 30 file_has /proc/net/ler/meter udp://10.3.0.2 && check in_ns down-near nft -f - <<-EOF
		table ip dead {
			chain input {
				type filter hook input priority 0
				udp length > 1000 counter
				drop
			}
		}
	EOF
	send 30
	wait_for 60 has_swallowed
	check ip -n down-near link set eth0 down
	check ip neighbour flush dev to3
	wait_for 30 file_has /run/silent.log 'No route to host'
	check in_ns down-near nft delete table ip dead
	check ip -n down-near -batch - <<<$'link set eth0 up\nroute add default via 10.3.0.1'
	all_is_delivered
	file_has /run/silent.log ':4739 again' || fail "the error came too late: $(</run/silent.log)"
	stop "$pid" KILL
}

set_up_mid_scan()
{
	busybox sysctl -qw net.ipv6.conf.to1.{accept_dad,disable_ipv6}=0
	check ip address add fd00::1/64 dev to1 nodad &&
		check ip -n closed-near address add fd00::2/64 dev eth0 nodad &&
		check tc qdisc add dev to1 root netem delay 30ms && send 500
}

guest()
{
	local host

	# With its defaults, TCP waits for minutes.
	PATIENCE=$((${#EXPORTERS[@]} > 12 ? 400 : 60))
	set_up && start_knocking || return
	run_case "before the outages, all is delivered" before_the_outage
	run_case "each exporter logs each outage" during_the_outage
	run_case "and its end, and delivers all" after_the_outage
	run_case "TCP backs off, by default for a minute" tcp_backs_off
	run_case "a host dies in silence" slowly host_dies_in_silence
	set_up_mid_scan
	run_case "a datagram is refused in mid-scan" refused_in_mid_scan -4 10.1.0.2:4740 10.1.0.2
	run_case "likewise over IPv6" refused_in_mid_scan -6 '[fd00::2]:4740' fd00::2
	for host in "${HOSTS[@]}"; do
		stop_collector "$host"
	done
}

# Prints the last octet of each exporter's address, and its packets.
packets_at()
{
	nfdump -R "$LER_OUT/$1" -q -N -o 'fmt:%ra %pkt' |
		awk '{ sub(/.*[.:]/, "", $1); n[$1] += $2 } END { for (i in n) print i, n[i] }'
}

# host_has_all HOST EXPORTER...
host_has_all()
{
	local i packets got=()

	while read -r i packets; do
		got[i - 1]=$packets
	done < <(packets_at "$1")
	for i in "${!EXPORTERS[@]}"; do
		[[ " ${*:2} " != *" ${EXPORTERS[i]} "* ]] ||
			check_eq "${got[i]:-0}" "$metered" "${EXPORTERS[i]}"
	done
}

defaults_lose_nothing()
{
	local host

	for host in "${HOSTS[@]}"; do
		host_has_all "$host" "${SLOW_EXPORTERS[@]}"
	done
}

host_after()
{
	local host family metered

	metered=$(json .counted <"$LER_OUT/meter.json")
	check_eq "$metered" $((2 * (30 + 60 + 90)))
	for host in "${HOSTS[@]}"; do
		run_case "$host has each exporter's packets once" host_has_all "$host" "${EXPORTERS[@]::12}"
	done
	run_case "also with the default timeouts" slowly defaults_lose_nothing
	run_case "a long refusal time brings back what a dead host swallowed" \
		slowly check_eq "$(packets_at down-near | grep '^99 ')" "99 60"
	for family in -4 -6; do
		run_case "a scan that was cut short goes on from there, over IPv${family#-}" \
			check_eq "$(packets_at "mid-scan$family")" "1 1000"
	done
}

suite_main
