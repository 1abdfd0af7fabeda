#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What of metrics, status and top needs no module: usage, bad requests, the units
# and the alerts.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/metrics/lib.sh"

ALERTS=agent/system/prometheus-alerts.yml

bad_usage()
{
	check_refused 2 '"rules": unknown keyword, expected serve or no-rules' lerctl metrics rules
	check_refused 2 "Prometheus's format alone" lerctl -j metrics
	check_refused 2 'expected the end of the command' lerctl status all
	check_refused 2 'interval "0": expected a number from 1 to 3600' lerctl top interval 0
	check_refused 2 'sort "name": expected bits or packets' lerctl top sort name
}

# answers STATUS PART <REQUEST
answers()
{
	local reply

	reply=$(timeout $((30 * ${LER_SLOWDOWN:-1})) lerctl metrics serve) || fail "status $?"
	check_eq "${reply:0:12}" "HTTP/1.1 $1"
	check_contains "$reply" "$2"
}

bad_requests()
{
	answers 404 "the only page is /metrics" <<<$'GET /metrics/../etc HTTP/1.1\r\n\r'
	answers 405 "Allow: GET, HEAD" <<<$'POST /metrics HTTP/1.1\r\n\r'
	answers 400 "expected GET /metrics HTTP/1.1" <<<$'PRI * HTTP/2.0\r\n\r'
	answers 400 "expected GET /metrics HTTP/1.1" <<<'GET /metrics'
	answers 400 "ends before its empty line" <<<$'GET /metrics HTTP/1.1\r'
	answers 400 "ends before its empty line" </dev/null
	answers 400 "without TLS" <<<$'\x16\x03\x01'
	answers 431 "may have 8192 bytes" < <(echo "GET /metrics HTTP/1.1" && yes "A: b")
}

# The limit is on the whole request, so that bytes now and then do not renew it.
slow_request()
{
	answers 408 "may take 5 seconds" < <(while printf G; do sleep 0.5; done 2>/dev/null)
}

# A real client gets to read the refusal of what it is still sending.
refusal_arrives()
{
	local dir

	dir=$(mktemp -d)
	METRICS_ADDRESS=$dir/socket serve_metrics
	printf 'A: %060000d\n' 0 >"$dir/header"
	check_eq "$(curl -sS --max-time 60 --unix-socket "$dir/socket" -H "@$dir/header" \
		-w '%{http_code}' http://localhost/metrics 2>&1)" $'a request may have 8192 bytes\n431'
	rm -r "$dir"
}

# systemd rates exposure from 0 to 100; a service with no sandbox gets 96.
units()
{
	local stage=$LER_OUT/stage units=$LER_OUT/stage/lib/systemd/system

	MAKEFLAGS='' quietly make -s PREFIX="$stage" no-manual=1 install-tools || return
	check cmp "$ALERTS" "$stage/share/ler/${ALERTS##*/}"
	check_eq "$(systemd-analyze verify --man=no "$units"/ler-metrics* 2>&1 | grep ler-metrics)" ""
	quietly systemd-analyze security --offline=yes --threshold=30 "$units/ler-metrics@.service"
	check_eq "${METRICS_ADDRESS%:*}" 127.0.0.1
	check_eq "$(grep -rE '^(Wants|Requires|Also|Sockets)=.*ler-metrics' "$units")" "" \
		"units that would start it"
}

alerts()
{
	local cases=selftests/metrics/alerts.yml

	quietly promtool check rules "$ALERTS"
	quietly promtool test rules "$cases"
	check_eq "$(sed -n 's/.*alertname: //p' "$cases" | sort -u)" \
		"$(sed -n 's/.*- alert: //p' "$ALERTS" | sort)" "alerts that have a test"
}

host_before()
{
	run_case "bad usage" bad_usage
	run_case "bad requests are refused with the reason" bad_requests
	run_case "a slow request is cut off" slow_request
	run_case "a refusal reaches the client" refusal_arrives
	run_case "the units are installed, valid, confined and off" units
	run_case "each alert fires when it should, and only then" alerts
}

suite_main
