# SPDX-License-Identifier: GPL-2.0
#
# "make lint" checks the whole tree, or only FILES. Every warning is an error.

lint-files := $(sort $(shell find $(or $(FILES),$(filter-out build/,$(wildcard */)) .ci Kbuild Makefile) -type f \
	-not -path '*/corpus/*' -not -name '*.pyc' 2>/dev/null))
lint-c := $(filter %.c %.h,$(lint-files))
lint-kmod := $(filter-out kmod/compat/probes/%,$(filter kmod/%.c,$(lint-c)))
with-shebang = $(if $(lint-files),$(shell awk '/^\#!.*$1/ { print FILENAME } { nextfile }' $(lint-files)))
lint-shell = $(sort $(filter %.sh %.bash,$(lint-files)) $(call with-shebang,sh$$))
lint-python = $(sort $(filter %.py,$(lint-files)) $(call with-shebang,python))
lint-typed = $(filter-out selftests/%,$(lint-python))
lint-rst := $(filter %.rst,$(lint-files))
lint-spdx = $(lint-c) $(lint-shell) $(lint-python) $(lint-rst) \
	$(filter %.mk %.service %.yaml,$(lint-files))

# A source is checked with the flags of the first thing that is built from it.
lint-owners := $(foreach k,lib bin tools unit fuzz,$(addprefix $k/,$($k-names)))
owner-of = $(firstword $(foreach o,$(lint-owners),$(if $(filter $1,$($o.sources)),$o)))
lint-userspace := $(filter-out kmod/%,$(filter $(lint-c),$(sort $(foreach o,$(lint-owners),$($o.sources)))))

.PHONY: format lint-all lint-format lint-shell lint-python lint-types lint-uapi lint-rst lint-spdx \
	lint-layers
lint-all: lint-format lint-shell lint-python lint-types lint-uapi lint-rst lint-spdx lint-layers \
	$(if $(lint-kmod),$(addprefix lint-module-,$(KERNELS))) \
	$(addprefix lint-tidy/,$(lint-userspace))
	$(if $(lint-files),,$(error No such files: $(FILES)))

lint-format:
	$(if $(lint-c),$(Q)clang-format --dry-run -Werror $(lint-c))

format:
	$(if $(lint-c),$(Q)clang-format -i $(lint-c))

lint-shell:
	$(if $(lint-shell),$(Q)shellcheck $(lint-shell))

lint-python:
	$(if $(lint-python),$(Q)/usr/bin/python3 -m flake8 --max-line-length 100 $(lint-python))

lint-types:
	$(if $(lint-typed),$(Q)/usr/bin/python3 -m mypy --strict --scripts-are-modules \
		--no-error-summary --cache-dir build/lint/mypy $(lint-typed))

lint-uapi:
	$(if $(filter uapi/% kmod/core/netlink-gen.%,$(lint-files)),$(Q)uapi/generate.py --check)

lint-rst:
	$(Q)status=0; for page in $(lint-rst); do \
		/usr/bin/rst2pseudoxml --exit-status=2 $$page >/dev/null || status=1; \
	done; exit $$status

lint-layers:
	$(Q)scripts/check-layers

lint-spdx:
	$(Q)! grep -L SPDX-License-Identifier: Makefile $(lint-spdx) | sed 's/$$/: no SPDX line/' | grep .

lint-tidy/%: FORCE
	$(Q)$(plain.cc) $(call cflags-of,$(call owner-of,$*)) $(plain.cflags) -Werror -c -o /dev/null $*
	$(Q)out=$$(clang-tidy --quiet $* -- $(call cflags-of,$(call owner-of,$*)) 2>&1) || \
		{ echo "$$out" | grep -v ' generated\.$$'; exit 1; }

# Neither sparse nor kernel-doc fails on a warning, so any output counts. What
# sparse cannot follow in the kernel's own headers is not ours to mend.
lint-module-%: build/kernel/%/release FORCE
	+$(Q)rm -rf build/lint/$* && mkdir -p build/lint && \
	{ $(call kbuild,build/kernel/$*/headers,build/lint/$*,-s -k W=1 C=1 \
		$(if $(FILES),$(lint-kmod:.c=.o),modules)); } >build/lint/$*.log 2>&1; status=$$?; \
	! sed 's|$(CURDIR)/build/lint/$*/||' build/lint/$*.log | \
		grep -v -e '/linux-headers-[^ ]*: \(warning\|error\|  \)' -e ': note: in included file' | \
		sed 's/^/$*: /' | grep . && exit $$status
