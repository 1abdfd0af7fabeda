# SPDX-License-Identifier: GPL-2.0
$(call library,transact,agent/transact/ler-transact.c)
