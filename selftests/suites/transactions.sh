#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What goes on while a long transaction runs: reading, and protection. Nothing
# is timed. Each thing must just be over while the transaction is not.

source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/../protected.sh"

# small SEED: rows of every kind, in an order and with values drawn from SEED.
small()
{
	local id

	RANDOM=$1
	for id in 1 2 3 4 5 6; do
		((RANDOM % 4)) || continue
		echo "lsp add s$id push $((RANDOM + 16))/77 via 10.0.3.3 dev bk backup s$((id + 1))"
		echo "tunnel add u$id id $((id + 50)) ingress 10.0.0.1 egress 10.0.0.3 lsp s$id"
		echo "encap add e$id type gre endpoint 10.0.3.3 key $RANDOM"
		echo "subscriber add 10.$id.0.0/16 name n$RANDOM"
		echo "meter interface m$id sample $((RANDOM % 9 + 1))"
	done
	echo "meter set inactivity $((RANDOM % 1000 + 1))"
	for id in {1..60}; do
		((RANDOM % 5)) || continue
		echo "$RANDOM ftn add id $id dport $((id + RANDOM % 2)) lsp s$((id % 6 + 1))" \
			"iif l$((id % 3 + RANDOM % 8 / 7))"
	done | sort -n | cut -d' ' -f2-
}

# bulk_rows RULES PATHS
bulk_rows()
{
	seq "$1" | awk '{ printf "ftn add id %d from 10.%d.%d.0/24 lsp b%d iif l%d\n",
		$1 + 100, $1 / 256 % 256, $1 % 256, $1 % 100 + 1, $1 % 2 }'
	seq "$2" | awk '{ printf "lsp add b%d push %d via 10.0.3.3 dev bk\n", $1, $1 + 16 }'
}

host_before()
{
	local seed=${LER_SEED:-1} rules=30000

	[ "$LER_KERNEL" != debug ] || rules=3000
	small "$seed" >"$LER_OUT/before.conf"
	bulk_rows "$rules" $((rules / 10)) >"$LER_OUT/bulk.conf"
	small $((seed + 1)) | cat - "$LER_OUT/bulk.conf" >"$LER_OUT/after.conf"
	# Only the kernel can refuse this, once all else has run.
	{
		cat "$LER_OUT/after.conf"
		printf 'encap add %s id 7 type gre endpoint 10.0.3.3\n' twin1 twin2
	} >"$LER_OUT/refused.conf"
}

# Starts a writer that runs only while we do not.
start_writer()
{
	spawn nice -n 19 "$@" >"$LER_OUT/writer" 2>&1
	writer=$!
	wait_for 300 in_transaction "$writer"
}

# end_writer STATUS
end_writer()
{
	wait "$writer"
	check_eq $? "$1" "status, after $(tail -n 1 "$LER_OUT/writer")"
}

snapshot()
{
	lerctl save
	cat /proc/net/ler/{ftn,lsp}
}

# Reads for as long as the writer is in the kernel and shows nothing of its work.
read_meanwhile()
{
	local rounds=0

	while in_transaction "$writer"; do
		snapshot >/run/seen
		cmp -s /run/{before,seen} || break
		! in_transaction "$writer" || rounds=$((rounds + 1))
	done
	((rounds >= 2)) || fail "only $rounds reads ended before the transaction did"
}

# sees_nothing_of STATUS OPTION...
sees_nothing_of()
{
	start_writer lerctl apply --replace "${@:2}" || return
	read_meanwhile
	check cmp /run/{before,seen}
	end_writer "$1"
	snapshot >/run/seen
	check cmp /run/{before,seen}
}

sees_all_or_nothing()
{
	local old new now

	old=$(lerctl ftn show 101 2>&1)
	start_writer lerctl apply --replace "$LER_OUT/after.conf" || return
	read_meanwhile
	# Whoever has seen one new row must find the last one too.
	cmp -s /run/{before,seen} || now=$(lerctl lsp show b300 2>&1)
	end_writer 0
	new=$(lerctl lsp show b300)
	check_eq "${now:-$new}" "$new"
	check test "$(lerctl ftn show 101)" != "$old"
	quietly lerctl apply --replace "$LER_OUT/before.conf"
	snapshot >/run/seen
	check cmp /run/{before,seen}
}

arrives()
{
	[ "$(pktsend -i h/eth0 -w z/bk -w z/t0 -m dst=198.51.100.1 -o labels \
		'src=192.0.2.1 dst=198.51.100.1')" = "$1" ]
}

followed_route_fails()
{
	check ip route add 10.0.0.3 encap mpls 100 via 10.0.1.2
	configure a <<-EOF
		lsp add spare push 990 via 10.0.3.3 dev bk
		lsp add ldp follow 10.0.0.3 require-label backup spare
		ftn add id 999999 to 198.51.100.0/24 lsp ldp iif in0
	EOF
	wait_for 20 arrives 101
	start_writer lerctl apply --check "$LER_OUT/bulk.conf" || return
	check ip route replace 10.0.0.3 via 10.0.1.2
	wait_for 20 arrives 990
	check in_transaction "$writer"
	end_writer 0
}

# The writer is starved, and may well be holding the mutex.
bfd_fails_a_path()
{
	local ns

	quietly taskset -p 3 $$
	spawn in_ns z ler-oamd
	spawn ler-oamd
	for ns in a z; do
		configure "$ns" <<<$'meg add 1 interval 300\nme add 1 tunnel t1'
	done
	await a 'oper up bfd up* tx-interval 300 ' me 1
	check lerctl lsp set p1 backup spare
	check lerctl ftn set 999999 lsp p1
	check arrives 101

	starve_transaction || return
	check on t ip -M route del 100
	wait_for 20 arrives 990
	end_starved_transaction
}

guest()
{
	local writer

	check modprobe mpls_iptunnel && protected_up || return
	# On the writer's CPU, so that its stack holds still while we look.
	quietly taskset -p 1 $$
	quietly lerctl apply "$LER_OUT/before.conf"
	snapshot >/run/before
	run_case "readers neither wait for a check nor see it" \
		sees_nothing_of 0 --check "$LER_OUT/after.conf"
	run_case "nor for a transaction that is refused at its end" \
		sees_nothing_of 1 "$LER_OUT/refused.conf"
	run_case "they see one that commits all at once" sees_all_or_nothing

	check lerctl apply --replace /dev/null
	add_tunnels 1
	run_case "a followed route fails over meanwhile" followed_route_fails
	run_case "BFD fails a path over meanwhile" bfd_fails_a_path
}

suite_main
