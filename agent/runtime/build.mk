# SPDX-License-Identifier: GPL-2.0
$(call library,runtime,$(wildcard agent/runtime/*.c),ler pkg:libevent_core)
$(call packages,libevent-dev)
