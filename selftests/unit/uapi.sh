#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Programs built against a released uapi/ler.h must keep working. uapi-released.h
# is a copy of that header: replace it at each release, and never edit it.

source "$(dirname "$0")/../lib.sh"

released=selftests/unit/uapi-released.h

# Prints "NAME VALUE" for each constant, as the compiler sees it, and "NAME is
# TYPE" for each attribute. Names that begin with __ mark ends, and may move.
describe()
{
	{
		echo '#include <stdio.h>'
		printf '%s\n' '#define SHOW(x) printf(_Generic(x, char *: "%s %s\n", default: "%s %d\n"), #x, x);'
		echo 'int main(void) {'
		sed -nE 's/^(#define |\t)(LER_[A-Z0-9_]+) .*/SHOW(\2)/p' "$1"
		echo '}'
	} | cc -include "$1" -x c -o "$LER_OUT/describe" - && "$LER_OUT/describe"
	sed -nE 's|^\t(LER_A_[A-Z0-9_]+) = .*/\* (.*) \*/$|\1 is \2|p' "$1"
}

# Prints what the released header says and HEADER does not.
broken_by()
{
	comm -23 <(sort "$LER_OUT/released") <(describe "$1" | sort)
}

compatible()
{
	check_eq "$(broken_by uapi/ler.h)" "" "promises that uapi/ler.h breaks"
}

# notices SED-SCRIPT PROMISE
notices()
{
	sed "$1" "$released" >"$LER_OUT/changed.h"
	check_eq "$(broken_by "$LER_OUT/changed.h")" "$2"
}

changes_are_noticed()
{
	notices 's/LER_CMD_FTN_ADD = 7/LER_CMD_FTN_ADD = 200/' "LER_CMD_FTN_ADD 7"
	notices '/define LER_LABEL_MAX/d' "LER_LABEL_MAX 1048575"
	notices '/LER_A_FTN_ID =/s/u32/u64/' "LER_A_FTN_ID is u32"
	notices 's/^\t__LER_CMD_COUNT/\tLER_CMD_NEW = 250,\n&/' ""
}

host_before()
{
	describe "$released" >"$LER_OUT/released"
	run_case "every released number and type is unchanged" compatible
	run_case "a change would be noticed, and an addition allowed" changes_are_noticed
}

suite_main
