# SPDX-License-Identifier: GPL-2.0

ler-probes := $(sort $(wildcard $(src)/kmod/compat/probes/*.c))
ler-sources := $(filter-out $(ler-probes),$(sort $(shell find $(src)/kmod -name '*.c')))

obj-m := ler.o
ler-y := $(patsubst $(src)/%.c,%.o,$(ler-sources))
ler-objects := $(addprefix $(obj)/,$(ler-y))

ccflags-y := -I$(src) -DLER_VERSION='"$(shell cat $(src)/VERSION)"'

# BTF is made of debugging information, and the fast path needs it for this file.
CFLAGS_kmod/xdp/kfunc.o := -g

# Vendors backport, so a version number says little about an API. Instead,
# kmod/compat/probes/NAME.c defines LER_HAVE_NAME if it compiles. Probes see the
# kernel as it is, without the shims.
ler-probe-flags := $(NOSTDINC_FLAGS) $(LINUXINCLUDE) $(KBUILD_CPPFLAGS) \
	-include $(srctree)/include/linux/compiler_types.h \
	$(filter-out -Werror,$(KBUILD_CFLAGS)) -Werror=int-conversion -DMODULE \
	-DKBUILD_MODNAME='"ler"' -DKBUILD_BASENAME='"probe"' -fsyntax-only
ler-probe-results := $(patsubst $(src)/%.c,$(obj)/%.result,$(ler-probes))

quiet_cmd_ler_probe = PROBE   $(basename $(@F))
      cmd_ler_probe = \
	macro=LER_HAVE_$$(echo $(basename $(@F)) | tr a-z- A-Z_); \
	if $(CC) $(ler-probe-flags) $< 2>$(@:.result=.log); \
	then echo "$(pound)define $$macro 1"; \
	else echo "/* $$macro is not set */"; fi >$@

$(ler-probe-results): $(obj)/%.result: $(src)/%.c FORCE
	$(call if_changed,ler_probe)

filechk_ler_probes = cat /dev/null $(ler-probe-results)

$(obj)/probes.h: $(ler-probe-results) FORCE
	$(call filechk,ler_probes)

$(ler-objects): $(obj)/probes.h

targets += $(patsubst $(obj)/%,%,$(ler-probe-results))
clean-files += probes.h

# Each shim is named after the kernel header that it extends, so it goes first.
NOSTDINC_FLAGS += -I$(src)/kmod/compat/include -include $(obj)/probes.h

# Parsing the kernel's headers is most of the work, so GCC does it once. Plugins
# keep state that a precompiled header would lose, and a build with C=1 is to
# notice a missing #include.
ifeq ($(CONFIG_CC_IS_GCC)$(CONFIG_GCC_PLUGINS)$(filter-out 0,$(KBUILD_CHECKSRC)),y)
ler-precompiled := $(obj)/kmod/precompiled.h.gch

quiet_cmd_ler_precompile = PCH     $@
      cmd_ler_precompile = $(CC) $(c_flags) -x c-header -c -o $@ $<

# GCC uses it only with the flags that it was made with, and only if it is first.
$(ler-precompiled): private part-of-module := y
$(ler-precompiled): private modname := ler
$(ler-precompiled) $(ler-objects): private basename_flags := -DKBUILD_BASENAME='"ler"'
$(ler-objects): private NOSTDINC_FLAGS := -include kmod/precompiled.h $(NOSTDINC_FLAGS)

$(ler-precompiled): $(src)/kmod/precompiled.h $(obj)/probes.h FORCE
	$(call if_changed_dep,ler_precompile)

$(ler-objects): $(ler-precompiled)

targets += kmod/precompiled.h.gch
endif
