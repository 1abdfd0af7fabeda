#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The kernel's own netlink tools take uapi/ler.yaml, and drive the module by it.

source "$(dirname "$0")/../lib.sh"

tools=${LER_CACHE:-build/cache}/ynl

# cli SPECIFICATION ARGUMENT...
cli()
{
	/usr/bin/python3 "$tools/tools/net/ynl/cli.py" --spec "$@"
}

valid()
{
	local schema=(--schema "$tools/Documentation/netlink/genetlink-legacy.yaml")

	check scripts/get-ynl "$tools" || return
	sed 's/name: origin, type: string/name: origin, type: text/' uapi/ler.yaml >"$LER_OUT/bad.yaml"
	check_refused 1 ValidationError cli "$LER_OUT/bad.yaml" "${schema[@]}"
	# It checks the specification first, and then looks for the module.
	check_refused 1 "Family 'ler' not supported by the kernel" cli uapi/ler.yaml "${schema[@]}"
}

adds()
{
	quietly cli uapi/ler.yaml --no-schema --do ftn-add --json '{
		"id": 7, "fields": ["dport", "proto"], "proto": 17, "dport-min": 53, "dport-max": 54,
		"mark": 3, "target": {"lsp": "a"}, "iif": "lo"}'
	check_contains "$(lerctl ftn show 7)" "id 7 proto udp dport 53-54 mark 0x3 lsp a"
}

dumps()
{
	check lerctl ftn add id 8 sport 1-9 action none
	check_json "$(cli uapi/ler.yaml --no-schema --dump ftn-get --output-json)" \
		'map([.id, (.fields | sort), ."sport-max", .target.lsp])' \
		'[[7,["dport","proto"],65535,"a"],[8,["sport"],9,null]]'
}

host_before()
{
	run_case "the specification fits the kernel's schema" valid
}

guest()
{
	run_case "cli.py adds a rule" adds
	run_case "cli.py dumps the rules" dumps
}

suite_main
