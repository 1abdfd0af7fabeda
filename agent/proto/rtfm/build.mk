# SPDX-License-Identifier: GPL-2.0
$(call library,rtfm,$(wildcard agent/proto/rtfm/*.c),ler)
LERCTL_USES += rtfm
