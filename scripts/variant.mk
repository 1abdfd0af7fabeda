# SPDX-License-Identifier: GPL-2.0
#
# The same sources with another compiler. A variant is a tree of links under
# build/, with a build/ of its own.

CROSS_PACKAGES := gcc-aarch64-linux-gnu qemu-system-arm
# What the programs link with, and what the suites of an arm64 guest run.
ARM64_PACKAGES = $(sort $(filter %-dev,$(BUILD_PACKAGES)) $(DEMO_PACKAGES) bash busybox-static \
	coreutils dash diffutils ethtool findutils gojq grep iproute2 kmod mawk mount nftables \
	procps sed util-linux)

arm64-root := $(CURDIR)/build/arm64-root
arm64-settings := CC="aarch64-linux-gnu-gcc --sysroot=$(arm64-root)" AR=aarch64-linux-gnu-ar \
	PKG_CONFIG="PKG_CONFIG_SYSROOT_DIR=$(arm64-root) \
	PKG_CONFIG_LIBDIR=$(arm64-root)/usr/lib/aarch64-linux-gnu/pkgconfig:$(arm64-root)/usr/share/pkgconfig \
	$(PKG_CONFIG)"

# $1: its name
variant = $(call link-tree,build/$1,$(sources))

.PHONY: arm64 test-unsigned-char
arm64:
	$(call need,$(VM_PACKAGES) $(CROSS_PACKAGES))
	$(Q)scripts/get-arm64-root $(LER_CACHE) $(arm64-root) $(ARM64_PACKAGES)
	$(Q)$(call variant,arm64)
	$(build) -C build/arm64 $(arm64-settings) programs tools

# As arm64 has it. Installing does not depend on it, and would build the module again.
test-unsigned-char:
	$(Q)$(call variant,unsigned-char)
	+$(Q)$(MAKE) -C build/unsigned-char CC="$(CC) -funsigned-char" EXCEPT=install test-native
