# SPDX-License-Identifier: GPL-2.0
#
# Each target here installs the packages that it needs, then builds in parallel.

BUILD_PACKAGES += gcc gcc-12 libc6-dev pkgconf kmod libelf1 xz-utils
VM_PACKAGES := qemu-system-x86 mount zstd iproute2 procps gojq
TEST_PACKAGES += $(VM_PACKAGES) $(DEMO_PACKAGES) jq
FUZZ_PACKAGES := clang libclang-rt-dev
LINT_PACKAGES := clang-format clang-tidy sparse shellcheck flake8 mypy python3-typeshed \
	python3-yaml python3-docutils
DEBUG_PACKAGES := bc bison flex libelf-dev

JOBS ?= $(shell nproc)
GUESTS ?= 2
FUZZ_SECONDS ?= 600
DEBUG_SERIES ?= 6.1

need = $(Q)scripts/deps $(sort $(BUILD_PACKAGES) $1)
build = +$(Q)$(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

# SUITE=NAME narrows a run to the suites, native tests or fuzzers of that name.
chosen = $(if $(SUITE),$(foreach t,$1,$(if $(filter $(SUITE),$(basename $(notdir $t))),$t)),$1)
native-tests = $(call chosen,$(addprefix build/unit/,$(unit-names)) $(wildcard selftests/unit/*.sh))
suites = $(strip $(call chosen,$(sort $(wildcard selftests/suites/*.sh))))
fuzzers = $(strip $(call chosen,$(addprefix build/fuzz/,$(fuzz-names))))
kernels-for = $(if $(filter $(ONCE),$(basename $(notdir $1))),$(firstword $2),$2)
on-kernels = $(foreach s,$(suites),$(addsuffix :$s,$(call kernels-for,$s,$1)))
run-tests = $(if $(strip $1),$(Q)selftests/run -j $(GUESTS) $1,$(error No test is named $(SUITE)))

.PHONY: deps test test-debug fuzz bench

deps:
	$(call need,$(TEST_PACKAGES) $(FUZZ_PACKAGES) $(LINT_PACKAGES))

test:
	$(call need,$(TEST_PACKAGES))
	$(build) -s programs tools $(filter build/%,$(native-tests)) $(TEST_NEEDS) \
		$(if $(suites),modules)
	$(call run-tests,$(addprefix native:,$(native-tests)) $(call on-kernels,$(KERNELS)))

build/kernel/debug/release: selftests/config selftests/vm/debug.config
	$(Q)scripts/build-debug-kernel $(DEBUG_SERIES) $(LER_CACHE) $(@D)
	@touch $@

test-debug:
	$(call need,$(TEST_PACKAGES) $(DEBUG_PACKAGES))
	$(build) -s programs tools $(TEST_NEEDS) module-debug
	$(call run-tests,$(call on-kernels,debug))

fuzz:
	$(call need,$(FUZZ_PACKAGES))
	$(if $(fuzzers),,$(error No fuzzer is named $(SUITE)))
	$(build) -s $(fuzzers)
	$(Q)printf '%s\n' $(fuzzers) | \
		xargs -P $(JOBS) -n 1 scripts/fuzz $(FUZZ_SECONDS) $(or $(FUZZ_SEED),0)

bench:
	$(call need,$(TEST_PACKAGES) $(BENCH_PACKAGES))
	$(build) -s programs tools module-$(stock)
	$(Q)selftests/bench/run $(SUITE)

.PHONY: lint
lint:
	$(call need,$(LINT_PACKAGES))
	$(build) -k lint-all

.PHONY: lab demo shell
lab:
	$(call need,$(VM_PACKAGES) $(DEMO_PACKAGES))
	@echo "Building, then booting Debian's $(stock) kernel in a virtual machine."
	$(build) -s programs build/tools/bulk module-$(stock)

demo: lab
	$(Q)selftests/vm/run --no-build --kernel $(stock) selftests/demo/demo

shell: lab
	$(Q)selftests/vm/run --no-build --kernel $(stock) --interactive --timeout 0 selftests/demo/shell
