#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# differential.sh again: the fast path must give the same frames and the same counters.
LER_FASTPATH=1 exec "$(dirname "$0")/differential.sh"
