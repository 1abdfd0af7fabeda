#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The demo's lab, scraped by prometheus-snmp-exporter with the configuration
# that is installed for it.
source "$(dirname "$0")/../lib.sh"
source "$LER_ROOT/selftests/demo/lab.sh"

metrics=/run/lab/metrics

traffic()
{
	lab_up || return
	lab_configure | sed 's/^\$/#/'
	# One more in the list for all interfaces, and text that needs escaping.
	check lerctl ftn add id 9 to 10.9.0.0/16 descr 'a "b" \c' lsp l150 iif any
	check lerctl meter interface in0
	lab_traffic
}

scrape()
{
	local config=(--config.file=agent/system/snmp-exporter.yml)

	if ! mentions 'version 0.2[0-2].' prometheus-snmp-exporter --version; then
		echo 'auths: { public_v2: { version: 2, community: public } }' >/run/lab/auths.yml
		config=(--config.file={/run/lab/auths.yml,build/snmp-exporter-0.23.yml})
	fi
	spawn prometheus-snmp-exporter "${config[@]}" \
		--web.listen-address=127.0.0.1:9116 --log.level=warn
	wait_for 60 curl -sf -o /dev/null http://127.0.0.1:9116/ || return
	check curl -s --fail-with-body -o "$metrics" 'http://127.0.0.1:9116/snmp?module=ler&target=127.0.0.1' ||
		note "$(<"$metrics")"
	cp "$metrics" "$LER_OUT"
}

no_duplicates()
{
	check test -s "$metrics"
	check_eq "$(grep -v '^#' "$metrics" | sed 's/ [^ ]*$//' | sort | uniq -d)" "" "repeated"
}

every_metric()
{
	check_eq "$(sed -n 's/^# TYPE \(mpls[^ ]*\|flow[^ ]*\) .*/\1/p' "$metrics" | sort)" \
		"$(sed -n 's/^ *- name: //p' agent/system/snmp-exporter.yml | sort)"
}

# value METRIC LABEL...: of the series that have all of the labels.
value()
{
	local series label

	series=$(grep "^$1{" "$metrics")
	for label in "${@:2}"; do
		series=$(grep -F "$label" <<<"$series")
	done
	awk '{ print $NF }' <<<"$series"
}

true_values()
{
	local packets=mplsFTNPerfMatchedPackets tunnelled

	# Rule 2 has three pings from in1, and UDP from in0.
	tunnelled=$(lerctl -j ftn show 2 | json '.[0].packets')
	check test "$tunnelled" -ge 8
	check_eq "$(value "$packets" 'CurrIndex="1"' 'ifName="in0"')" 3
	check_eq "$(value "$packets" 'CurrIndex="2"' 'ifName="in0"')" $((tunnelled - 3))
	check_eq "$(value "$packets" 'CurrIndex="2"' 'ifName="in1"')" 3
	check_eq "$(value "$packets" 'PerfIndex="0"' 'mplsFTNDescr="a \"b\" \\c"')" 0
	check_eq "$(value mplsFTNPerfMatchedOctets 'CurrIndex="1"')" 252
	check_eq "$(value mplsTunnelPerfHCPackets 'mplsTunnelName="t4"')" "$tunnelled"
	check_eq "$(value mplsTunnelOperStatus 'mplsTunnelName="t4"')" 1
	check_eq "$(value mplsOutSegmentPerfPackets 'mplsOutSegmentTopLabel="150"')" 3
}

guest()
{
	run_case "the lab carries TCP, UDP and ICMP of both families" traffic
	run_case "the exporter scrapes it" scrape
	run_case "no series comes twice" no_duplicates
	run_case "every configured metric is there" every_metric
	run_case "values and labels are those of the traffic" true_values
}

suite_main
