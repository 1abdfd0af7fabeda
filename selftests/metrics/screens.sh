# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# What status and top put on a screen. These are cases of suites/metrics.sh, and
# find its router in place.

one_screen()
{
	local text

	printf 'lsp add dark%d push 16 via 10.9.9.9 dev gone\n' {1..30} | configure a
	send 'dport=10 src=127.0.0.1' 'dport=10 size=1500 df' 'dport=10 options=07020000'
	check_status '.drops | length > 4' true
	text=$(lerctl status)
	note "$text"
	check_eq "$(awk 'NR > 23 || length > 80' <<<"$text")" "" "beyond the screen"
}

clearing()
{
	local before object

	scrape
	before=$(grep '^ler_[a-z_]*_total' "$page")
	for object in ftn lsp stats; do
		check lerctl "$object" clear
	done
	check_status '[.packets.steered, .drops, .flows.lost_packets]' '[0,[],0]'
	scrape
	check_eq "$(grep '^ler_[a-z_]*_total' "$page")" "$before"
}

top_counts_each_packet_once()
{
	local top sums='[(map(.rules[]), map(.paths[])) | group_by(.id // .name)[] |
		"\(.[0] | .id // .name) \(map(.packets) | add) \(map(.octets) | add)"] | join(",")'

	spawn lerctl -j top >/run/top
	top=$!
	wait_for 30 file_has /run/top '"rules":[]'
	send 'dport=10 count=30' 'dport=13 count=5 size=1000'
	wait_for 30 prints "10 30 3000,13 5 5000,far 5 5120,gold 30 3240" json -s "$sums" /run/top

	# A rule that is made anew starts at 0, which is no burst of 2 ** 64 packets.
	check lerctl ftn del 13
	check lerctl ftn add id 13 dport 13 encap far iif in0
	wait_for 30 prints true json -s "length > $(wc -l </run/top) + 1" /run/top
	stop $top
	check_eq "$(json -s "$sums" /run/top)" "10 30 3000,13 5 5000,far 5 5120,gold 30 3240"
	# shellcheck disable=SC2016
	check_eq "$(json -s 'all(.[] | .milliseconds as $ms | .rules[] |
		(.bits_per_second * $ms / 8000 / .octets - 1 | fabs) < 0.01; .)' /run/top)" true
}

keep_sending()
{
	while [ -e /run/sending ]; do
		send 'dport=21 count=30' 'dport=11 count=10 size=1400' 'dport=16'
	done
}

# shellcheck disable=SC2016
top_ranks()
{
	local sender screen top=(lerctl top count 1 interval 2)

	touch /run/sending
	spawn keep_sending
	sender=$!
	wait_for 60 prints_json '[.rules[].id, .paths[].name]' '[11,21,16,"ldp","gold"]' \
		lerctl -j top count 1
	wait_for 60 prints_json '[.active_rules, .rules[].id, .paths[].name]' '[3,21,"gold"]' \
		lerctl -j top count 1 sort packets limit 1
	wait_for 60 mentions ' 21 name calls lsp gold descr "Zürich *x1b?2J"' "${top[@]}"
	note "$ktap_seen"
	check not grep -q $'\e' <<<"$ktap_seen"

	# Ten lines have room for two rules and two paths.
	wait_for 60 mentions 'traffic on 3 of' env TERM=vt100 \
		script -qec "stty rows 10; ${top[*]}" /dev/null
	screen=$ktap_seen
	check_contains "$screen" $'\e[H\e[J'
	check_eq "$(grep -c . <<<"${screen%$'\n'*}")" 9 "lines on a terminal"
	rm /run/sending
	wait $sender
	check timeout $((30 * ${LER_SLOWDOWN:-1})) sh -c 'lerctl top | head -n 1' >/dev/null
}
