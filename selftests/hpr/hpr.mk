# SPDX-License-Identifier: GPL-2.0
$(call fuzzer,hpr_packet,,hpr)
$(call fuzzer,hpr_monitor,,hpr)
$(call test-packages,tshark)
TEST_NEEDS += build/asan/ler-hprd
