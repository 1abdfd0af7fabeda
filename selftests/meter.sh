# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the meter's suites share. They source this file instead of lib.sh, and
# meter in the namespace that they run in. With LER_FASTPATH, what use_fastpath
# names stays in force throughout.

# Not the first namespace, where a stray init_net would go unnoticed.
if [ "${LER_STAGE:-}" = guest ] && [ -z "${METER_UNSHARED:-}" ]; then
	METER_UNSHARED=1 exec unshare --net --mount "$0"
fi

# shellcheck source=selftests/lib.sh
source "${BASH_SOURCE[0]%/*}/lib.sh"

FIVE_TUPLE=$LER_ROOT/Documentation/examples/five-tuple.rules
declare -A fates fates_before
lasting=

# saving FILE ATTRIBUTE...: an SRL program that saves these and counts.
saving()
{
	{
		printf 'save %s;\n' "${@:2}"
		echo 'count;'
	} >"$1"
}

# Sets fates[seen], fates[lost_flood] and so on to their rise since configure.
read_fates()
{
	local name value

	while read -r name value; do
		[[ $name == meter_* ]] || continue
		name=${name#meter_}
		fates[$name]=$((value - ${fates_before[$name]:-0}))
	done </proc/net/ler/stats
}

# configure [COMMAND...]: replace all of the configuration, and with it all flows.
configure()
{
	local name lines

	check lerctl apply --replace - <<<"$lasting" || return
	read_fates
	for name in "${!fates[@]}"; do
		fates_before[$name]=$((${fates_before[$name]:-0} + fates[$name]))
	done
	printf -v lines '%s\n' "$@"
	[ $# = 0 ] || quietly lerctl apply - <<<"$lines"
}

# add_exit NAME [ARP]: a device that discards what is sent, also from XDP if need be.
add_exit()
{
	if [ -z "${LER_FASTPATH:-}" ]; then
		check ip link add "$1" up arp "${2:-off}" type dummy
		return
	fi
	need_fastpath && check ip link add "$1" up type veth peer name "sink-$1" netns h &&
		check in_ns h ip -batch - <<<"link set sink-$1 addrgenmode none"$'\n'"link set sink-$1 up" &&
		check in_ns h ethtool -K "sink-$1" gro on
}

# use_fastpath <COMMANDS
use_fastpath()
{
	[ -z "${LER_FASTPATH:-}" ] || lasting=$(cat)
}

# check_fastpath FILTER: after the cases, which would pass as well if it did nothing.
check_fastpath()
{
	[ -z "${LER_FASTPATH:-}" ] || run_case "the fast path has taken part" fastpath_shows "$1"
}

fastpath_shows()
{
	note "$(lerctl fastpath show)"
	check_json "$(lerctl -j fastpath show)" "$1" true
}

# check_fates FATE=PACKETS...: and no packet has had any other fate.
check_fates()
{
	local fate seen=0 lost=0

	read_fates
	for fate; do
		check_eq "${fates[${fate%=*}]}" "${fate#*=}" "${fate%=*}"
		seen=$((seen + ${fate#*=}))
		[[ $fate != lost_* ]] || lost=$((lost + ${fate#*=}))
	done
	check_eq "${fates[seen]} ${fates[lost]}" "$seen $lost" "seen and lost"
}

# check_flows FILTER WANT [WORD...]: FILTER on each flow that "flow show" gives.
check_flows()
{
	check_json "$(lerctl -j flow show "${@:3}")" "map($1) | sort" "$2"
}

check_proc()
{
	check_contains "$(</proc/net/ler/meter)" "$1"
}

without_ipv6()
{
	echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6
}

# Lets /sys/class/net show this namespace.
mount_sys()
{
	mkdir -p /run/sys && check mount -t sysfs sysfs /run/sys
}
