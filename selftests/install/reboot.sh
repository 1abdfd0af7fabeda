#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The life of the packages on a fresh Debian: install, use, reboot, reinstall,
# purge. Run by "make test-install".
# shellcheck source=selftests/install/machine.sh
source "$(dirname "$0")/machine.sh"

host_before()
{
	prepare fresh || return
	boot first_boot
	boot second_boot
	discard
}

suite_main
