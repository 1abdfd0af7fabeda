# SPDX-License-Identifier: GPL-2.0
$(call program,ler-appld,agent/cmd/appld/main.c,mib-appl)
