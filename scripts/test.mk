# SPDX-License-Identifier: GPL-2.0
#
# Each target here installs the packages that it needs, then builds in parallel.

BUILD_PACKAGES += gcc libc6-dev pkgconf kmod libelf1 xz-utils
VM_PACKAGES := qemu-system-x86 cpio mount zstd iproute2 procps gojq
TEST_PACKAGES += $(VM_PACKAGES) $(DEMO_PACKAGES) jq python3-jsonschema python3-yaml
FUZZ_PACKAGES := clang libclang-rt-dev
LINT_PACKAGES := clang-format clang-tidy sparse shellcheck flake8 mypy python3-typeshed \
	python3-yaml python3-docutils
DEBUG_PACKAGES := bc bison flex libelf-dev

JOBS ?= $(shell nproc)
GUESTS ?= 2
FUZZ_SECONDS ?= 600
DEBUG_SERIES ?= 6.1

need = $(Q)scripts/deps $(sort $(BUILD_PACKAGES) $1)
jobs = $(if $(filter-out -j1,$(filter -j%,$(MAKEFLAGS))),,-j$(JOBS))
build = +$(Q)$(MAKE) $(jobs)

# "make test" runs these, which between them touch every feature.
QUICK_SUITES := appld_trace apply bgp color encap flowd follow lab meter_routed oam policy reader \
	rtfm snmp_ftn snmp_hpr snmp_paths steering
# These lean on the kernel's insides, so they run on each x86 kernel.
PACKET_SUITES := closed color encap fastpath forwarding ingress ipv4-only meter_routed meter_tap \
	policy steering transit
ARM64_SUITES := steering color policy forwarding meter_routed meter_table meter_tap rtfm
X86_KERNELS := $(KERNELS) $(filter-out $(KERNELS),7 7-rt)
ARM64_KERNEL := 6.12-arm64

# SUITE=NAME narrows a run to the suites, native tests or fuzzers of that name,
# and EXCEPT=NAME leaves them out.
name-of = $(basename $(notdir $1))
chosen = $(strip $(foreach t,$1, \
	$(if $(filter-out $(EXCEPT),$(filter $(or $(SUITE),%),$(call name-of,$t))),$t)))
native-tests = $(call chosen,$(wildcard selftests/unit/*.sh) $(addprefix build/unit/,$(unit-names)))
all-suites := $(call name-of,$(sort $(wildcard selftests/suites/*.sh)))
# $1: kernels, $2: names of suites
on-kernels = $(foreach k,$1,$(addprefix $k:,$(call chosen,$(2:%=selftests/suites/%.sh))))
fuzzers = $(call chosen,$(addprefix build/fuzz/,$(fuzz-names)))

# Builds what the tests $1 need, and runs them. Each is GROUP:PATH.
groups-of = $(sort $(foreach t,$1,$(firstword $(subst :, ,$t))))
define run-tests
$(if $(strip $1),,$(error No test is named $(SUITE)))
$(call need,$(TEST_PACKAGES) $(if $(filter debug:%,$1),$(DEBUG_PACKAGES)))
@echo "Building for $(words $1) tests."
+$(Q)$(MAKE) $(jobs) -s programs tools $(TEST_NEEDS) $(filter build/%,$(1:native:%=%)) \
	$(addprefix module-,$(filter-out native,$(call groups-of,$1)))
$(Q)LER_KERNEL=$(stock) selftests/run -j $(GUESTS) $1
endef

native = $(addprefix native:,$(native-tests))
ifeq ($(origin KERNELS),command line)
X86_KERNELS := $(KERNELS)
quick-kernels := $(KERNELS)
endif
quick = $(call on-kernels,$(or $(quick-kernels),$(stock)),$(if $(SUITE),$(all-suites),$(QUICK_SUITES)))
# 6.1 has no fast path, and only Linux 7 preempts the tracer.
rest = $(call on-kernels,$(stock),$(filter-out $(QUICK_SUITES) fastpath_%,$(all-suites))) \
	$(call on-kernels,$(filter 6.12,$(X86_KERNELS)),$(filter fastpath_%,$(all-suites))) \
	$(call on-kernels,$(filter 7,$(X86_KERNELS)),appld_trace) \
	$(call on-kernels,$(filter-out $(stock),$(X86_KERNELS)),$(PACKET_SUITES))

.PHONY: deps test test-native test-rest test-x86 test-arm64 test-all test-debug fuzz bench

deps:
	$(call need,$(TEST_PACKAGES) $(FUZZ_PACKAGES) $(LINT_PACKAGES))

test:
	$(call run-tests,$(quick) $(native))

test-native:
	$(call run-tests,$(native))

test-rest:
	$(call run-tests,$(rest))

test-x86:
	$(call run-tests,$(call on-kernels,$(X86_KERNELS),$(all-suites)))

test-arm64: arm64
	$(call run-tests,$(call on-kernels,$(ARM64_KERNEL),$(ARM64_SUITES)))
	$(Q)selftests/vm/run --no-build --kernel $(ARM64_KERNEL) selftests/demo/demo

# One at a time, and all of them even if one fails.
test-all:
	+$(Q)$(MAKE) -j1 -k test-native test-unsigned-char test-x86 test-arm64

build/kernel/debug/release: selftests/config $(wildcard selftests/vm/debug*.config)
	$(Q)scripts/build-debug-kernel $(DEBUG_SERIES) $(LER_CACHE) $(@D)
	@touch $@

test-debug:
	$(call run-tests,$(call on-kernels,debug,$(all-suites)))

fuzz:
	$(call need,$(FUZZ_PACKAGES))
	$(if $(fuzzers),,$(error No fuzzer is named $(SUITE)))
	$(build) -s $(fuzzers)
	$(Q)printf '%s\n' $(fuzzers) | \
		xargs -P $(JOBS) -n 1 scripts/fuzz $(FUZZ_SECONDS) $(or $(FUZZ_SEED),0)

bench:
	$(call need,$(TEST_PACKAGES) $(BENCH_PACKAGES))
	$(build) -s programs tools $(sort module-$(stock) module-6.12)
	$(Q)selftests/bench/run $(SUITE)

.PHONY: lint
lint:
	$(call need,$(LINT_PACKAGES))
	$(build) -k lint-all

.PHONY: lab demo shell
lab:
	$(call need,$(VM_PACKAGES) $(DEMO_PACKAGES))
	@echo "Building, then booting Debian's $(stock) kernel in a virtual machine."
	$(build) -s programs build/tools/bulk build/tools/pktsend module-$(stock)

demo: lab
	$(Q)selftests/vm/run --no-build --kernel $(stock) selftests/demo/demo

shell: lab
	$(Q)selftests/vm/run --no-build --kernel $(stock) --interactive --timeout 0 selftests/demo/shell
