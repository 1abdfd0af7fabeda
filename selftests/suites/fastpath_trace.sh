#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# trace.sh again: the fast path must do what the traces say.
LER_FASTPATH=1 exec "$(dirname "$0")/trace.sh"
