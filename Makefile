# SPDX-License-Identifier: GPL-2.0
#
# Everything is built under build/. Programs and tests are declared in the
# fragments included below, in the terms of scripts/rules.mk.

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

ifneq ($(words $(CURDIR)),1)
$(error The kernel's build system cannot work in a path with spaces: $(CURDIR))
endif

# Private settings, for all checkouts in a directory and for this one.
-include ../ler.local.mk ler.local.mk

VERSION := $(file <VERSION)
# The first is Debian's stock kernel: that of Debian 12 there, and else of Debian 13.
KERNELS ?= $(if $(filter 12.%,$(file </etc/debian_version)),6.1 6.12,6.12 6.1)
LER_CACHE ?= build/cache
LER_SHARED ?= $(abspath ../shared)
export LER_SHARED

CLANG ?= clang
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g -D_FORTIFY_SOURCE=2 -fstack-protector-strong
LER_CFLAGS := -std=gnu11 -I. -D_GNU_SOURCE -DLER_VERSION='"$(VERSION)"' \
	-Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers \
	-Wno-sign-compare -Wmissing-prototypes -Wstrict-prototypes -Wundef -Wvla \
	-Wformat-security $(if $(WERROR),-Werror)

ifeq ($(V),1)
Q :=
say :=
else
Q := @
say = @printf '  %-7s %s\n' '$1' '$2'
endif

sources = $(filter-out build ler.local.mk,$(wildcard *))

# Fills directory $1 with links to $2. They are made anew each time, as the
# checkout may have been moved or copied.
link-tree = mkdir -p $1 && cp -rsf $(addprefix $(CURDIR)/,$2) $1 && \
	find $1 -path $1/build -prune -o -xtype l -exec rm {} +

include scripts/rules.mk
include $(sort $(wildcard agent/*/build.mk agent/*/*/build.mk selftests/*/*.mk))
$(strip $(emit-rules))

include scripts/present.mk scripts/module.mk scripts/test.mk scripts/variant.mk scripts/install.mk
ifneq ($(filter format lint-%,$(MAKECMDGOALS)),)
include scripts/lint.mk
endif

.PHONY: all programs tools units fuzzers clean FORCE
all:
	$(call need)
	$(build) programs module

programs: $(addprefix build/bin/,$(bin-names))
tools: $(addprefix build/tools/,$(tools-names))
units: $(addprefix build/unit/,$(unit-names))
fuzzers: $(addprefix build/fuzz/,$(fuzz-names))

# Downloaded kernels stay; remove build/ to be rid of them too.
clean:
	rm -rf $(filter-out build/cache,$(wildcard build/*))
