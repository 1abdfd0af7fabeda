# SPDX-License-Identifier: GPL-2.0

comma := ,

# A file under test must reach neither the kernel nor other files.
$(call library,reprint,selftests/unit/reprint.c,lerctl \
	-Wl$(comma)--wrap=ler_client_open -Wl$(comma)--wrap=ler_text_read \
	-Wl$(comma)--wrap=host_find_link -Wl$(comma)--wrap=glob)

$(call unit,config,,reprint)
$(call unit,order,,lerctl)
$(call unit,shadow,,lerctl)
$(call fuzzer,config,,reprint)
$(call fuzzer,prefix_file,,lerctl)
$(call unit,view,,ler)

$(call tool,asdaemon,selftests/tools/asdaemon.c,lerctl -Wl$(comma)--wrap=ler_batch_commit)
