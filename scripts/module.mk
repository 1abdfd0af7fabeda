# SPDX-License-Identifier: GPL-2.0
#
# ler.ko, for the running kernel or for one unpacked under build/kernel/.

running := $(shell uname -r)
stock := $(firstword $(KERNELS))

ifeq ($(KVER)$(KDIR),)
ifneq ($(wildcard /lib/modules/$(running)/build/Makefile),)
KVER := $(running)
endif
endif
KDIR ?= $(if $(KVER),$(wildcard /lib/modules/$(KVER)/build))

# Only the fast path needs BTF. Kbuild is to go by our pahole, not by the kernel's.
pahole-version = $(or $(shell pahole --version 2>/dev/null | tr -dc 0-9),0)
btf = PAHOLE_VERSION=$(pahole-version) CONFIG_PAHOLE_VERSION=$(pahole-version) \
	$(if $(and $(filter-out 0,$(pahole-version)),$(wildcard $1/vmlinux)),,CONFIG_DEBUG_INFO_BTF_MODULES=)

# Before 6.13, kbuild puts objects beside their sources: give it a tree of links.
# $1: the kernel's build directory, $2: the output directory, $3: arguments
kbuild = $(call link-tree,$2,Kbuild VERSION kmod uapi) && \
	$(MAKE) -C $1/ M=$(CURDIR)/$2 $(btf) $(or $3,modules)

.PRECIOUS: build/kernel/%/release
build/kernel/%/release:
	$(Q)scripts/get-kernel $* $(LER_CACHE) $(@D)

module-%: build/kernel/%/release FORCE
	+$(Q)release=$$(cat $<) && $(call kbuild,build/kernel/$*/headers,build/$$release)

.PHONY: module modules
modules: $(addprefix module-,$(KERNELS))

ifneq ($(KDIR),)
KVER ?= $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' $(KDIR)/include/generated/utsrelease.h)
module-release = $(KVER)
module:
	+$(Q)$(call kbuild,$(KDIR),build/$(KVER))
else ifneq ($(KVER),)
module-release = $(file <build/kernel/$(KVER)/release)
module: module-$(KVER)
else
module-release = $(file <build/kernel/$(stock)/release)
module: module-$(stock)
	@echo "No headers for the running kernel, $(running):" \
	      "built build/$(module-release)/ler.ko for Debian's stock kernel."
endif
