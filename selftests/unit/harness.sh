#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The harness itself: no way of going wrong may be counted as a pass.
source "$(dirname "$0")/../lib.sh"
# shellcheck source=selftests/vm/lib.sh
source "$(dirname "$0")/../vm/lib.sh"

# totals BODY WANT: the runner's last line for a suite with that host stage.
totals()
{
	local suite=$LER_OUT/harness-sample.sh output status=0 want=0

	printf '#!/bin/bash\nsource %q\nhost_before() { %s; }\nsuite_main\n' \
		"$LER_ROOT/selftests/lib.sh" "$1" >"$suite"
	chmod +x "$suite"
	output=$(selftests/run "native:$suite") || status=$?
	check_eq "${output##*$'\n'}" "$2"
	[[ $2 == *" 0 failed"* ]] || want=1
	check_eq "$status" "$want" "exit status"
}

console()
{
	echo "[    9.1] ler: module verification failed" >"$LER_OUT/console"
	check vm_check_console "$LER_OUT/console"
	echo "[    9.2] WARNING: CPU: 0 PID: 1 at kmod/main.c:1" >>"$LER_OUT/console"
	check_refused 1 "kmod/main.c" vm_check_console "$LER_OUT/console"
}

rcu_report()
{
	printf '[    9.3] %s\n' "WARNING: suspicious RCU usage" 6.1.0 ---- \
		"$1:96 RCU-list traversed in non-reader section!!"
}

false_reports()
{
	rcu_report net/netfilter/nft_set_bitmap.c >"$LER_OUT/console"
	check vm_check_console "$LER_OUT/console"
	rcu_report kmod/port.c >>"$LER_OUT/console"
	check_refused 1 "kmod/port.c" vm_check_console "$LER_OUT/console"
}

# breakpoint BYTE WANT: a suite that dies once, with BYTE where the int3 should be.
breakpoint()
{
	local suite=$LER_OUT/harness-int3.sh

	cat >"$suite" <<-EOF
	#!/bin/sh
	mkdir "$LER_OUT/died-$1" 2>/dev/null || exec printf 'ok 1 a\\n1..1\\n'
	echo '[   35.7] Oops: int3: 0000 [#1] PREEMPT SMP NOPTI'
	echo '[   35.8] Code: 48 89 c3 $1 <1f> 44 00 00'
	EOF
	chmod +x "$suite"
	check_eq "$(selftests/run -j 1 "native:$suite" native:/bin/true | grep -o '^.*ok 1 native')" \
		"$2 1 native"
}

host_before()
{
	local one_failure="0 passed, 1 failed, 0 skipped"

	run_case "a skip is not a pass" totals 'run_case a true; run_case b skip why' \
		"1 passed, 0 failed, 1 skipped"
	run_case "a failed check outlasts later ones" totals \
		'f() { check_eq 1 2; check true; }; run_case a f' "$one_failure"
	run_case "a check fails from a pipeline" totals \
		'f() { check false | cat; true; }; run_case a f' "$one_failure"
	run_case "a misspelt helper fails" totals \
		'f() { chekc true; true; }; run_case a f' "$one_failure"
	run_case "missing JSON fails" totals 'run_case a check_json "" . ""' "$one_failure"
	run_case "a deadline fails" totals 'run_case a wait_for 0 false' "$one_failure"
	run_case "a suite without cases fails" totals true "$one_failure"
	run_case "an early exit fails" totals 'run_case a true; exit 0' \
		"1 passed, 1 failed, 0 skipped"
	run_case "a kernel warning fails" console
	run_case "only nf_tables is excused its RCU reports" false_reports
	run_case "a breakpoint that is not in the code gets a second run" breakpoint 0f ok
	run_case "one that is does not" breakpoint cc "not ok"
}

suite_main
