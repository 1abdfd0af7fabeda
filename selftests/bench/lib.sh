# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the sections of "make bench" are written with. A section is an executable
# script here, shaped like a suite (see ../lib.sh), whose cases check that work
# was done right and then call
#
#	figure WHAT VALUE UNIT [PEER PEER_VALUE [TARGET]]
#
# ./run runs the sections and then prints their figures together.

# shellcheck source=selftests/lib.sh
source "${BASH_SOURCE[0]%/*}/../lib.sh"

BENCH_DIR=$LER_ROOT/build/bench
CLASSBENCH=$LER_SHARED/data/classbench
ROUTE_LABEL=100
CGROUP=/sys/fs/cgroup/bench

# The guest's clock counts instructions.
vm_options=(--count --memory 4G --timeout 3600)

# Runs the section, in a directory of its own.
bench_main()
{
	local name=${0##*/}

	if [ "${LER_STAGE:-}" = guest ]; then
		mkdir $CGROUP && echo $$ >$CGROUP/cgroup.procs || exit
	else
		export LER_OUT=$BENCH_DIR/sections/${name%.sh}
		rm -rf "$LER_OUT"
	fi
	suite_main
}

# TARGET bounds VALUE / PEER_VALUE, as in "<=1.5" or ">=1.8". Missing it is
# reported but is no failure, since timings vary.
figure()
{
	local IFS=$'\t'

	[[ $2 =~ ^-?[0-9.]+$ && ${5-1} =~ ^[0-9.]+$ ]] || fail "$1: no figure" || return
	echo "$*" >>"$LER_OUT/figures"
	note "$1: $2 $3${4:+; $4: $5}"
}

# instructions COMMAND...: sets $thousands to how many the section's processes
# ran meanwhile. The clock would not do: it leaps ahead whenever the guest idles.
instructions()
{
	local start end

	read -r _ start <$CGROUP/cpu.stat
	check "$@" >/dev/null || return
	read -r _ end <$CGROUP/cpu.stat
	thousands=$((end - start))
}

# Sets $busy to the nanoseconds that any task has run, kernel threads included.
measure_busy()
{
	{ read -r _ && read -r _ && read -r _ _ _ _ _ _ _ busy _; } </proc/schedstat
}

# A short name for a rule set, fit for a file.
set_name()
{
	local name=${1#6:}

	name=${name##*/}
	name=${name%.xz}
	[[ $1 != 6:* ]] || name+=-ipv6
	echo "${name/:/-}"
}

# Sets $classbench to the rule sets of LER_BENCH_SETS, or else to ClassBench's.
find_classbench()
{
	read -ra classbench <<<"${LER_BENCH_SETS:-}"
	[ ${#classbench[@]} != 0 ] || mapfile -t classbench < <(compgen -G "$CLASSBENCH/*k.xz" | sort)
}

# write_set SET PATHS FRAMES WHAT...: files $LER_OUT/NAME.WHAT, by bench-rules.
write_set()
{
	local what frames

	for what in "${@:4}"; do
		[[ $what == hits || $what == misses ]] && frames=$3 || frames=
		check bench-rules "$what" "$1" "$2" ${frames:+"$frames"} \
			>"$LER_OUT/$(set_name "$1").$what" || return
	done
}

# A fresh router in namespace r, which forwards everything as plain IP:
#
#	bench-send -- gen0 ==== in0 -- router -- out0 (a dummy, or of type $1)
# shellcheck disable=SC2120
router_add()
{
	[ ! -e /run/netns/r ] || ns_del r
	ns_add r || return
	check in_ns r busybox sh -ec 'cd /proc/sys/net
		echo 1 >ipv4/ip_forward
		echo 1 >ipv6/conf/all/forwarding' || return
	check in_ns r ip -batch - <<-EOF
		link add in0 address 02:00:00:00:00:01 type veth peer name gen0
		link add out0 type ${1:-dummy}
		link set gen0 addrgenmode none
		link set in0 addrgenmode none
		link set out0 addrgenmode none
		link set gen0 up
		link set in0 up
		link set out0 arp on up
		address add 198.18.0.1/24 dev in0
		address add 198.18.1.1/24 dev out0
		address add 2001:2::1/64 dev out0
		neighbour add 198.18.1.2 lladdr 02:00:00:00:00:02 dev out0
		neighbour add 2001:2::2 lladdr 02:00:00:00:00:02 dev out0
		route add 0.0.0.0/0 via 198.18.1.2
		route add ::/0 via 2001:2::2
	EOF
}

r()
{
	in_ns r "$@"
}

# Makes the default routes push a label.
router_encap()
{
	check modprobe mpls_iptunnel &&
		check r ip -batch - <<-EOF
			route replace 0.0.0.0/0 encap mpls $ROUTE_LABEL via 198.18.1.2
			route replace ::/0 encap mpls $ROUTE_LABEL via 2001:2::2
		EOF
}

# measure_idle FRAMES: sets $idle to the cost of sending, receiving and freeing a
# frame that the router ignores.
measure_idle()
{
	idle=$(r bench-send idle "$1") || fail "cannot send $1"
}

# measure FRAMES [LABEL]: checks the label that each frame leaves with, and sets
# $cost to the instructions a frame beyond $idle. $sender may wrap bench-send.
sender=()
measure()
{
	check r "${sender[@]}" bench-send check "$@" || return
	cost=$(r "${sender[@]}" bench-send time "$1") || fail "cannot time $1" || return
	cost=$((cost - idle))
}

# Sets $memory to the bytes that the kernel holds outside its caches, once what
# was freed has had time to go. Sleeping takes a counting guest no real time.
measure_memory()
{
	sleep 5
	echo 3 >/proc/sys/vm/drop_caches
	# Large allocations show in no line of their own, so go by what is not free.
	memory=$(awk '/^MemTotal:/ { kb += $2 }
		/^(MemFree|Active|Inactive|SReclaimable):/ { kb -= $2 }
		FILENAME ~ /zoneinfo/ && $1 == "count:" { kb -= 4 * $2 }
		END { print kb }' /proc/meminfo /proc/zoneinfo)
	memory=$((memory * 1024))
}

# In the guest, once samples have been taken.
save_symbols()
{
	grep -i ' t ' /proc/kallsyms >/run/symbols && cp /run/symbols "$LER_OUT"
	cp /sys/module/ler/sections/.text "$LER_OUT/module-text"
}

# print_profile NAME: on the host, from the samples NAME.idle, .encap and .ler.
print_profile()
{
	[ ! -e "$LER_OUT/$1.ler.samples" ] || check selftests/bench/profile.py "$LER_OUT/$1" \
		"build/$(<"build/kernel/$LER_KERNEL/release")/ler.ko"
}

# get_peer NAME: on the host, unpacks it into $BENCH_DIR/peers/NAME.
get_peer()
{
	local kernel=$LER_ROOT/build/kernel/$LER_KERNEL

	check "$LER_ROOT/selftests/bench/get-peers" "$1" "$(peer_dir "$1")" \
		"$(realpath "$kernel/headers")"
}

peer_dir()
{
	[ "$1" = netflow ] && echo "$BENCH_DIR/peers/$1-$LER_KERNEL" || echo "$BENCH_DIR/peers/$1"
}
