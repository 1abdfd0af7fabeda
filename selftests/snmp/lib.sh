# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# A real snmpd with ler-snmpd behind it, for a suite's guest. Source it after
# selftests/lib.sh, and call snmp_up. Requests are spelt as snmpbatch.c says.
# LER_SNMPD=$PWD/build/asan/ler-snmpd runs the daemon under the sanitizers.
#
# For another daemon, set SUBAGENT to its command without -x, and SUBAGENT_CAPS
# to the name of its capabilities. To run on the host, call snmp_isolate first.

SNMP_DIR=/run/snmp
SNMP_STATE=$SNMP_DIR/state/snmp.state
SNMP_LOG=$SNMP_DIR/subagent.log
SNMP_TRAPS=$SNMP_DIR/traps.log
SNMP_BATCH="snmpbatch -v 2c -c private -t 60 -r 0 -Osb 127.0.0.1"
SYS_UP_TIME=.1.3.6.1.2.1.1.3.0
# Ticks by which a TimeStamp may lag: the delay of the master's first answer.
CLOCK_SLACK=$((100 * ${LER_SLOWDOWN:-1}))
SUBAGENT=("${LER_SNMPD:-ler-snmpd}" --state "$SNMP_STATE")
SUBAGENT_CAPS=lerSnmpdCapabilities

export MIBDIRS=$LER_ROOT/mibs MIBS=ALL
export SNMPCONFPATH=$SNMP_DIR SNMP_PERSISTENT_DIR=$SNMP_DIR/var

# Starts the test anew with a network and a /run of its own. Call it before
# suite_main. A user other than root becomes root of a user namespace.
snmp_isolate()
{
	local options=(--net --mount)

	if [ -n "${LER_ISOLATED:-}" ]; then
		mount -t tmpfs tmpfs /run && ip link set lo up || exit
		return
	fi
	[ $EUID = 0 ] || options+=(--map-root-user)
	unshare "${options[@]}" true 2>/dev/null || {
		echo "1..0 # SKIP cannot make namespaces"
		exit "$KSFT_SKIP"
	}
	LER_ISOLATED=1 exec unshare "${options[@]}" "$0"
}

# master_start [LINE...]: with the shipped configuration and these lines. It
# listens for subagents at $SNMP_AGENTX, if that is set.
master_start()
{
	mkdir -p $SNMP_DIR/var/cert_indexes
	printf '%s\n' 'agentaddress 127.0.0.1' "agentXSocket ${SNMP_AGENTX:-$SNMP_DIR/agentx}" \
		'rwcommunity private 127.0.0.1' 'trap2sink 127.0.0.1 public' \
		'dontLogTCPWrappersConnects yes' \
		"$@" >$SNMP_DIR/master.conf
	: >$SNMP_DIR/snmpd.log
	# Few modules start fast. The last gives snmpd a row of its own in sysORTable,
	# without which it keeps those of a subagent that has gone, and later crashes.
	MIBS='' MIBDIRS='' spawn snmpd -f -Lf $SNMP_DIR/snmpd.log \
		-C -c "$LER_ROOT/agent/system/snmpd.conf,$SNMP_DIR/master.conf" \
		-I system_mib,sysORTable,vacm_conf,usmConf,snmpMPDStats,pass
	master_pid=$!
	wait_for 60 file_has $SNMP_DIR/snmpd.log 'NET-SNMP version'
}

master_stop()
{
	stop "$master_pid" "$@"
}

subagent_spawn()
{
	mkdir -p $SNMP_DIR
	: >$SNMP_LOG
	spawn "${SUBAGENT[@]}" -x "${SNMP_AGENTX:-$SNMP_DIR/agentx}" 2>>$SNMP_LOG
	subagent_pid=$!
}

# The capabilities are the last thing that it registers.
subagent_registered()
{
	snmp walk .1.3.6.1.2.1.1.9.1.2
	[[ $REPLY == *"$SUBAGENT_CAPS"* ]]
}

subagent_start()
{
	subagent_spawn
	{ wait_for 60 file_has $SNMP_LOG 'connected to the master' &&
		wait_for 60 subagent_registered; } ||
		note "$(<$SNMP_LOG)"
}

# subagent_stop [KILL]
# shellcheck disable=SC2120
subagent_stop()
{
	local status=0

	if [ $# = 0 ]; then
		kill "$subagent_pid"
		wait "$subagent_pid" || status=$?
		check_eq $status 0 "the status of ${SUBAGENT[0]}" || note "$(<$SNMP_LOG)"
	fi
	stop "$subagent_pid" KILL
}

manager_start()
{
	mkfifo $SNMP_DIR/requests $SNMP_DIR/answers
	spawn sh -c "exec $SNMP_BATCH <$SNMP_DIR/requests >$SNMP_DIR/answers"
	exec {snmp_requests}<>$SNMP_DIR/requests {snmp_answers}<$SNMP_DIR/answers
}

# Notifications go to $SNMP_TRAPS, as lines of NAME VALUE.
traps_start()
{
	echo 'disableAuthorization yes' >$SNMP_DIR/trapd.conf
	spawn snmptrapd -f -n -X -C -c $SNMP_DIR/trapd.conf -Lf $SNMP_TRAPS -Osbq -F '%V %v\n' 127.0.0.1
	wait_for 60 file_has $SNMP_TRAPS 'NET-SNMP version'
}

# snmp_up [LINE...]: as master_start.
# shellcheck disable=SC2120
snmp_up()
{
	master_start "$@" && manager_start && subagent_start
}

# snmp REQUEST...: leaves the answer in REPLY.
snmp()
{
	echo "$*" >&"$snmp_requests"
	IFS= read -r -u "$snmp_answers"
}

# snmp_gives WANT REQUEST...: for poll and wait_for.
snmp_gives()
{
	snmp "${@:2}" && [ "$REPLY" = "$1" ]
}

# check_snmp WANT REQUEST...
check_snmp()
{
	local log

	snmp_gives "$@" && return
	mapfile -t log <$SNMP_LOG
	fail "${*:2}: got '$REPLY', expected '$1' (${log[-1]:-})"
}

# wait_for_snmp WANT REQUEST...
wait_for_snmp()
{
	poll 30 snmp_gives "$@" || check_snmp "$@"
}

snmp_set()
{
	check_snmp ok set "$@"
}

# ifindex NAME: leaves the number in REPLY.
ifindex()
{
	read -r <"/sys/class/net/$1/ifindex"
}
