# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What suites are written with. A suite sources this file, defines some of
#
#	host_before()	runs on the host: generate bulk input here
#	guest()		runs in a virtual machine, with ler.ko loaded
#	host_after()	runs on the host: analyse captures here
#
# and calls suite_main. Each of the three may call run_case. They start in the
# root of the tree and share files through $LER_OUT. The array vm_options holds
# more options for selftests/vm/run.
#
# Starting a process is slow in a guest, so the helpers here avoid it.

KSFT_FAIL=1
KSFT_SKIP=4

: "${LER_ROOT:=$(realpath "${BASH_SOURCE[0]%/*}/..")}"
: "${LER_SHARED:=$LER_ROOT/../shared}"
export LER_ROOT LER_SHARED LC_ALL=C
PATH=$LER_ROOT/build/bin:$LER_ROOT/build/tools:/usr/sbin:/usr/bin:/sbin:/bin:$PATH
vm_options=()

ktap_suite=$(realpath "$0")
ktap_cases=0 ktap_failed=0 ktap_skipped=0
ktap_case_failed='' ktap_skip_reason='' ktap_started=''
ktap_namespaces=() ktap_children=()

# Results

ktap_start()
{
	[ -n "$ktap_started" ] || echo "KTAP version 1"
	ktap_started=1
}

note()
{
	local text=$*

	ktap_start
	printf '# %s\n' "${text//$'\n'/$'\n'# }"
}

# Fail the current case, which goes on.
fail()
{
	local frame=1

	while [ "${BASH_SOURCE[frame]:-}" = "${BASH_SOURCE[0]}" ]; do
		frame=$((frame + 1))
	done
	note "${BASH_SOURCE[frame]##*/}:${BASH_LINENO[frame - 1]}: $*"
	ktap_case_failed=1
	[ "$BASHPID" = $$ ] || echo >&"$ktap_pipe"
	return 1
}

# A subshell, such as part of a pipeline, cannot set our variables. It reports
# its failures through this pipe.
exec {ktap_pipe}<> <(:)

ktap_collect()
{
	while read -r -t 0 -u "$ktap_pipe"; do
		read -r -u "$ktap_pipe" _
		ktap_case_failed=1
	done
}

# A misspelt helper must not let a case pass.
command_not_found_handle()
{
	fail "$1: command not found" >&2
	return 127
}

# Mark the current case as skipped. The caller returns from it.
skip()
{
	ktap_skip_reason=$*
}

ktap_result()
{
	ktap_start
	ktap_cases=$((ktap_cases + 1))
	if [ -n "$ktap_case_failed" ]; then
		ktap_failed=$((ktap_failed + 1))
		echo "not ok $ktap_cases $1"
	elif [ -n "$ktap_skip_reason" ]; then
		ktap_skipped=$((ktap_skipped + 1))
		echo "ok $ktap_cases $1 # SKIP $ktap_skip_reason"
	else
		echo "ok $ktap_cases $1"
	fi
	ktap_case_failed='' ktap_skip_reason=''
}

# A check that fails between cases gets a result line of its own.
ktap_flush()
{
	ktap_collect
	[ -z "$ktap_case_failed$ktap_skip_reason" ] || ktap_result "$1"
}

# run_case NAME COMMAND...: it fails if a check in it does, or if it returns
# non-zero without having skipped.
run_case()
{
	local ktap_name=$1 ktap_status=0

	shift
	ktap_flush "setting up"
	"$@" || ktap_status=$?
	ktap_collect
	if [ $ktap_status != 0 ] && [ -z "$ktap_case_failed$ktap_skip_reason" ]; then
		fail "$1 returned $ktap_status"
	fi
	ktap_result "$ktap_name"
}

# Print the plan and exit.
ktap_done()
{
	ktap_flush "cleaning up"
	ktap_start
	echo "1..$ktap_cases"
	[ "$ktap_failed" = 0 ] || exit $KSFT_FAIL
	[ "$ktap_skipped" != "$ktap_cases" ] || exit $KSFT_SKIP
	exit 0
}

# Checks. Each returns whether it held.

check()
{
	"$@" || fail "status $? from: $*"
}

# As check, but the command's output is shown only if it fails.
quietly()
{
	local ktap_output

	ktap_output=$("$@" 2>&1) || fail "status $? from: $*: $ktap_output"
}

# check_eq GOT WANT [WHAT]
check_eq()
{
	[ "$1" = "$2" ] || fail "${3:+$3: }got '$1', expected '$2'"
}

# check_contains TEXT PART
check_contains()
{
	[[ $1 == *"$2"* ]] || fail "expected '$2' in: $1"
}

# check_refused STATUS PART COMMAND...: it exits so, with PART in its message.
check_refused()
{
	local ktap_output ktap_status=0

	ktap_output=$("${@:3}" 2>&1) || ktap_status=$?
	[[ $ktap_status == "$1" && $ktap_output == *"$2"* ]] ||
		fail "${*:3}: expected status $1 and '$2', got $ktap_status and '$ktap_output'"
}

# json [OPTION...] FILTER: jq on standard input; strings bare, the rest on one
# line with sorted keys. gojq starts faster than jq and keeps 64-bit counters exact.
json()
{
	GOMAXPROCS=1 gojq -rc "$@"
}

# Prints flags as 1 and 0, which tshark spells out since version 4.2.
tshark()
{
	command tshark "$@" | sed 's/\bTrue\b/1/g; s/\bFalse\b/0/g'
	return "${PIPESTATUS[0]}"
}

# check_json JSON FILTER WANT
check_json()
{
	local ktap_got

	if [ -z "$1" ] || ! ktap_got=$(json "$2" <<<"$1" 2>&1); then
		fail "$2: ${ktap_got:-no JSON}: ${1:0:2000}"
	elif [ "$ktap_got" != "$3" ]; then
		fail "$2: got '$ktap_got', expected '$3'"
	fi
}

# poll SECONDS COMMAND...: repeat it until it succeeds or the time is up.
poll()
{
	local ktap_deadline=$((SECONDS + $1 * ${LER_SLOWDOWN:-1}))

	shift
	until "$@"; do
		[ $SECONDS -le $ktap_deadline ] || return 1
		sleep 0.1
	done
}

# As poll, but running out of time fails the case.
wait_for()
{
	ktap_seen=''
	poll "$@" || fail "not within $1 s: ${*:2}${ktap_seen:+; last seen: ${ktap_seen:0:2000}}"
}

# Conditions, for those two and for check.

# prints TEXT COMMAND...: just that.
prints()
{
	ktap_seen=$("${@:2}")
	[ "$ktap_seen" = "$1" ]
}

# mentions PART COMMAND...: in its output or its errors. PART may have wildcards.
mentions()
{
	ktap_seen=$("${@:2}" 2>&1)
	[[ $ktap_seen == *$1* ]]
}

# prints_json FILTER WANT COMMAND...
prints_json()
{
	ktap_seen=$("${@:3}" 2>&1 | json "$1" 2>&1)
	[ "$ktap_seen" = "$2" ]
}

# file_has FILE PART
file_has()
{
	ktap_seen=''
	[ ! -e "$1" ] || IFS= read -r -d '' ktap_seen <"$1"
	[[ $ktap_seen == *"$2"* ]]
}

not()
{
	! "$@"
}

# need_shared PATH || return: skip unless the outside data has PATH.
need_shared()
{
	[ ! -e "$LER_SHARED/$1" ] || return 0
	skip "no $1 in \$LER_SHARED"
	return 1
}

# slowly COMMAND...: for a case that takes minutes, and is skipped without LER_SLOW.
slowly()
{
	if [ -n "${LER_SLOW:-}" ]; then
		"$@"
	else
		skip "set LER_SLOW=1"
	fi
}

# Processes

# spawn COMMAND...: run it in the background, as $!, until stop or the end.
spawn()
{
	# Without the shell in between, $! is the program itself.
	if [ "$1" = in_ns ]; then
		nsenter "--net=/run/netns/$2" "${@:3}" &
	else
		"$@" &
	fi
	ktap_children[$!]=$!
}

# stop PID [SIGNAL]: end what spawn started and wait for it.
stop()
{
	if [ -n "${ktap_children[$1]:-}" ]; then
		unset "ktap_children[$1]"
	fi
	kill "-${2:-TERM}" "$1" 2>/dev/null
	wait "$1" 2>/dev/null
	return 0
}

# Namespaces. Names need no random suffix: each suite has a machine to itself.

in_ns()
{
	nsenter "--net=/run/netns/$1" "${@:2}"
}

# ns_add NAME...: with loopback up, and addresses usable at once.
ns_add()
{
	local ns

	for ns; do
		check ip netns add "$ns" || return
		ktap_namespaces+=("$ns")
		check in_ns "$ns" busybox sh -ec 'ip link set lo up
			echo 0 >/proc/sys/net/ipv6/conf/all/accept_dad
			echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad' || return
	done
}

ns_del()
{
	local ns

	for ns; do
		check ip netns del "$ns" || return
	done
}

# veth NS IFNAME PEER_NS PEER_IFNAME: join two namespaces, both ends up.
veth()
{
	check in_ns "$1" ip link add name "$2" up type veth peer name "$4" netns "$3" &&
		check in_ns "$3" ip link set dev "$4" up
}

# The kernel patches its text when the first hook of a kind is registered or the
# last one goes, which QEMU may not survive while the other CPU runs that text.
# Call this before hooks come and go under a flood. It keeps one of each kind, in
# a namespace that no packet visits.
hold_netfilter_keys()
{
	local hook chains=''

	for hook in prerouting input forward output postrouting; do
		chains+="chain on_$hook { type filter hook $hook priority 0; }; "
	done
	ns_add keys && check in_ns keys nft "table inet keys { $chains}"
}

# kmemleak frees each object in an RCU callback. With a fair share of a flooded CPU
# those fall behind for good: they fill memory, and synchronize_rcu() waits for them.
favour_rcu_callbacks()
{
	[ "$LER_KERNEL" != debug ] || quietly renice --priority -20 --pid "$(pgrep -x ksoftirqd/0)"
}

# The module

# shellcheck disable=SC2120
load_module()
{
	check insmod "$LER_KO" "$@"
}

unload_module()
{
	[ -d /sys/module/ler ] || return 0
	# The fast path's programs hold it, also while their namespace goes.
	if [ "$(</sys/module/ler/refcnt)" != 0 ]; then
		check ler-fastpath --detach
		wait_for 20 prints 0 cat /sys/module/ler/refcnt
	fi
	check rmmod ler
}

# need_fastpath || return: skip unless this kernel can have it.
need_fastpath()
{
	[ ! -e /sys/kernel/btf/ler ] || return 0
	if [[ $LER_KERNEL == 6.1 || $LER_KERNEL == debug ]]; then
		skip "this kernel has no fast path"
	else
		fail "the module was built without BTF"
	fi
	return 1
}

# in_transaction PID: whether it is in a commit, and not on a CPU this instant.
in_transaction()
{
	[[ $(<"/proc/$1/stack") == *ler_nl_txn_commit_doit* ]] 2>/dev/null
}

# Starts adding rules 1 to 100,000, beside a busy loop that leaves the transaction
# so little of its CPU that it would take minutes.
starve_transaction()
{
	spawn taskset 1 chrt --idle 0 nllimit stop rules 100000
	ktap_writer=$!
	wait_for 120 grep -q '^State:.T' "/proc/$ktap_writer/status"
	spawn taskset 1 sh -c 'while :; do :; done'
	ktap_hog=$!
	kill -CONT "$ktap_writer"
	wait_for 60 in_transaction "$ktap_writer"
}

# Checks that it is still running, and aborts it.
end_starved_transaction()
{
	wait_for 10 in_transaction "$ktap_writer"
	kill -KILL "$ktap_writer"
	stop "$ktap_hog"
	stop "$ktap_writer"
}

# Stages

ktap_clean_up()
{
	local item

	for item in "${ktap_children[@]}"; do
		# One that a case left stopped would never see the first signal.
		kill -CONT "$item" 2>/dev/null
		stop "$item"
	done
	for item in "${ktap_namespaces[@]}"; do
		[ ! -e "/run/netns/$item" ] || ns_del "$item"
	done
	ktap_namespaces=()
}
# A child that is stopped before it has run its command still has this trap.
trap '[ "$BASHPID" != $$ ] || ktap_clean_up' EXIT

ktap_stage()
{
	declare -F "$1" >/dev/null || return 0
	cd "$LER_ROOT" || exit
	"$1"
	ktap_flush "$1"
}

ktap_guest_stage()
{
	load_module && ktap_stage guest
	ktap_clean_up
	unload_module
	ktap_flush "loading and unloading the module"
}

# The counts travel to the guest and back, so that all is one KTAP document.
ktap_save()
{
	echo "$ktap_cases $ktap_failed $ktap_skipped $1" >"$LER_OUT/.ktap"
}

ktap_restore()
{
	read -r ktap_cases ktap_failed ktap_skipped ktap_saved_by <"$LER_OUT/.ktap"
}

ktap_boot_guest()
{
	local status=0 timeout

	# shellcheck source=/dev/null
	source "$LER_ROOT/selftests/settings"
	ktap_save host
	LER_STAGE=guest "$LER_ROOT/selftests/vm/run" --kernel "$LER_KERNEL" \
		--timeout $((timeout * ${LER_SLOWDOWN:-1})) ${LER_BUILT:+--no-build} \
		"${vm_options[@]}" -- "$ktap_suite" 2>&1 || status=$?
	ktap_restore
	if [ $status = 126 ]; then
		fail "see the console log above"
		ktap_result "the kernel reports no bug"
	elif [ $status != 0 ] || [ "$ktap_saved_by" != guest ]; then
		fail "status $status"
		ktap_result "the guest runs to its end"
	fi
}

suite_main()
{
	if [ "${LER_STAGE:-}" = guest ]; then
		ktap_started=1
		ktap_restore
		ktap_guest_stage
		ktap_save guest
		exit 0
	fi

	export LER_KERNEL=${LER_KERNEL:-6.1}
	if [ -z "${LER_OUT:-}" ]; then
		export LER_OUT=$LER_ROOT/build/test/$LER_KERNEL/${ktap_suite##*/}
		LER_OUT=${LER_OUT%.sh}
		rm -rf "$LER_OUT"
	fi
	mkdir -p "$LER_OUT"

	ktap_start
	ktap_stage host_before
	if ! declare -F guest >/dev/null; then
		:
	elif [ -n "${LER_IN_GUEST:-}" ]; then
		ktap_guest_stage
	else
		ktap_boot_guest
	fi
	ktap_stage host_after
	ktap_done
}
