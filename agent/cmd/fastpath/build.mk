# SPDX-License-Identifier: GPL-2.0
$(call program,ler-fastpath,$(wildcard agent/cmd/fastpath/*.c),ler runtime pkg:libbpf)
$(call packages,libbpf-dev pahole)
