#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# meter_routed.sh again: the fast path must give the same flows and the same counters.
LER_FASTPATH=1 exec "$(dirname "$0")/meter_routed.sh"
