#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A router is configured under the first release's packages, upgraded while it
# forwards, and rebooted. Run by "make test-install".
# shellcheck source=selftests/install/machine.sh
source "$(dirname "$0")/machine.sh"

host_before()
{
	prepare first-release "$cache"/first-release/ler-{dkms,tools}_*.deb || return
	boot upgrading_boot
	boot upgraded_boot
	discard
}

suite_main
