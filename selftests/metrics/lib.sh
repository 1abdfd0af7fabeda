# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For tests of "lerctl metrics". Source it after lib.sh.

SOCKET_UNIT=$LER_ROOT/agent/system/ler-metrics.socket
SERVICE_UNIT=$LER_ROOT/agent/system/ler-metrics@.service
METRICS_ADDRESS=$(sed -n 's/^ListenStream=//p' "$SOCKET_UNIT")
pages=0

# scrape [WORD...]: into the file $page, which is kept for promtool.
# shellcheck disable=SC2120
scrape()
{
	page=$LER_OUT/page-$((++pages)).prom
	check timeout $((30 * ${LER_SLOWDOWN:-1})) lerctl metrics "$@" >"$page"
}

# check_series <LINES: $page has each.
check_series()
{
	local line text

	text=$'\n'$(<"$page")$'\n'
	while read -r line; do
		[[ $text == *$'\n'"$line"$'\n'* ]] ||
			fail "no '$line' among:"$'\n'"$(grep "^${line%%[ \{]*}" "$page" | head -n 30)"
	done
}

# check_no_series PATTERN
check_no_series()
{
	check_eq "$(grep -E "^$1" "$page" | head -n 5)" "" "series like $1"
}

# has_series LINE: a condition.
has_series()
{
	[[ $'\n'$(lerctl metrics)$'\n' == *$'\n'"$1"$'\n'* ]]
}

# serve_metrics: listens where the units say, and runs what they say.
serve_metrics()
{
	local command

	command=$(sed -n 's|^ExecStart=@BINDIR@/\(.*\) \$OPTIONS$|\1|p' "$SERVICE_UNIT")
	# shellcheck disable=SC2086
	spawn systemd-socket-activate --listen "$METRICS_ADDRESS" --accept --inetd \
		"$LER_ROOT"/build/bin/$command 2>"$LER_OUT/server.log"
	wait_for 60 file_has "$LER_OUT/server.log" "Listening on"
}

# On the host. promtool lets a series come twice, which Prometheus does not.
pages_pass_promtool()
{
	local page

	for page in "$LER_OUT"/page-*.prom; do
		check test -s "$page" && quietly promtool check metrics <"$page"
		check_eq "$(sed '/^#/d; s/ [0-9]*$//' "$page" | sort | uniq -d)" "" "twice in $page"
	done
}
