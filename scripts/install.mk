# SPDX-License-Identifier: GPL-2.0
#
# Installing, uninstalling and packaging. Besides the programs, these are found
# by their place, and need no line here:
#
#   Documentation/man/NAME.N.rst   a manual page, for rst2man
#   Documentation/                 the rest of the manual, and its examples
#   agent/cmd/*/NAME.service       a unit; @BINDIR@ and @SYSCONFDIR@ are filled in
#   agent/cmd/*/PROGRAM.bash       bash completion
#   mibs/                          MIB modules

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
DATADIR ?= $(PREFIX)/share
DOCDIR ?= $(DATADIR)/doc/ler
UNITDIR ?= $(PREFIX)/lib/systemd/system
system-lib = $(abspath $(UNITDIR)/../..)
# The kernel and snmpd look in one place only. A private prefix stays private.
system-root = $(if $(filter /usr /usr/local,$(PREFIX:/=)),,$(PREFIX))
SYSCONFDIR ?= $(system-root)/etc
MODDIR ?= $(system-root)/lib/modules/$(module-release)/updates

MAN_PACKAGES := python3-docutils
TEST_PACKAGES += $(MAN_PACKAGES)
DEB_PACKAGES := $(MAN_PACKAGES) build-essential debhelper dh-dkms fakeroot lintian
ROOT_PACKAGES := mmdebstrap uidmap

man-pages := $(if $(no-manual),, \
	$(patsubst Documentation/%.rst,build/%,$(wildcard Documentation/man/*.[1-8].rst)))
units := $(filter-out $(foreach p,$(left-out),%/$p.service %/$p@.service), \
	$(wildcard agent/system/*.service agent/system/*.socket agent/cmd/*/*.service))
mibs := $(filter-out %.mk %.rst %.md,$(wildcard mibs/*))
manual = $(shell find Documentation -type f -not -path 'Documentation/man/*')
module-sources = Kbuild VERSION $(shell find kmod uapi -name '*.[ch]')

build/man/%: Documentation/man/%.rst
	$(call say,MAN,$@)
	@mkdir -p $(@D)
	$(Q)$(RST2MAN) $< $@

# From version 0.23 on, the exporter has its modules apart from the credentials.
build/snmp-exporter-0.23.yml: agent/system/snmp-exporter.yml
	@mkdir -p $(@D)
	$(Q)sed -e '/^#/ { s/ Set auth .*//; b }' -e '/^  version:/,/^    community:/d' \
		-e 's/^./  &/' -e 's/^  ler:/modules:\n&/' $< >$@
tools: build/snmp-exporter-0.23.yml

# Each list is written once, and $1 is what to do with an entry: MODE FROM TO.
define tools-files
$(foreach f,$(bin-names),$(call $1,755,build/bin/$f,$(BINDIR)/$f))
$(foreach f,$(man-pages),$(call $1,644,$f,$(DATADIR)/man/man$(subst .,,$(suffix $f))/$(notdir $f)))
$(foreach f,$(wildcard agent/cmd/*/*.bash), \
	$(call $1,644,$f,$(DATADIR)/bash-completion/completions/$(basename $(notdir $f))))
$(foreach f,$(mibs),$(call $1,644,$f,$(DATADIR)/ler/$f))
$(foreach f,$(wildcard agent/system/*.yml) build/snmp-exporter-0.23.yml, \
	$(call $1,644,$f,$(DATADIR)/ler/$(notdir $f)))
$(foreach f,$(manual),$(call $1,644,$f,$(DOCDIR)/$(f:Documentation/%=%)))
endef

define unit-files
$(foreach f,$(units),$(call $1,644,$f,$(UNITDIR)/$(notdir $f)))
$(call $1,644,agent/system/udev.rules,$(system-lib)/udev/rules.d/85-ler.rules)
$(call $1,644,agent/system/modprobe.conf,$(system-lib)/modprobe.d/ler.conf)
endef

define config-files
$(call $1,644,agent/system/ler.conf,$(SYSCONFDIR)/ler/ler.conf)
$(call $1,644,agent/system/snmpd.conf,$(SYSCONFDIR)/snmp/snmpd.conf.d/ler.conf)
endef

define end


endef
put = $(Q)install -D -m $1 $2 "$(DESTDIR)$3"$(end)
put-filled = $(put)$(Q)sed -i 's|@BINDIR@|$(BINDIR)|; s|@SYSCONFDIR@|$(SYSCONFDIR)|' \
	"$(DESTDIR)$3"$(end)
put-if-absent = $(Q)[ -e "$(DESTDIR)$3" ] || install -D -m $1 $2 "$(DESTDIR)$3"$(end)
remove = $(Q)rm -f "$(DESTDIR)$3"$(end)
remove-if-unchanged = $(Q)if cmp -s $2 "$(DESTDIR)$3"; then rm "$(DESTDIR)$3"; \
	elif [ -e "$(DESTDIR)$3" ]; then echo "Keeping $(DESTDIR)$3, which was changed."; fi$(end)
depmod = $(if $(DESTDIR)$(system-root),, \
	$(Q)[ ! -e /lib/modules/$(module-release)/modules.dep ] || /sbin/depmod $(module-release))

.PHONY: man install install-tools install-module install-source uninstall deb \
	test-install test-hosts

man: $(man-pages)

install:
	$(call need,$(MAN_PACKAGES))
	$(build) install-tools install-module
	@echo "Installed under $(DESTDIR)$(PREFIX). To start: systemctl enable --now ler ler-snmpd"

install-tools: programs man build/snmp-exporter-0.23.yml
	$(call tools-files,put)
	$(call unit-files,put-filled)
	$(call config-files,put-if-absent)

install-module: module
	$(call put,644,build/$(module-release)/ler.ko,$(MODDIR)/ler.ko)
	$(depmod)

install-source:
	$(foreach f,$(module-sources),$(call put,644,$f,/usr/src/ler-$(VERSION)/$f))

uninstall:
	$(call tools-files,remove)
	$(call unit-files,remove)
	$(call config-files,remove-if-unchanged)
	$(Q)rm -f "$(DESTDIR)$(MODDIR)/ler.ko" "$(DESTDIR)$(system-root)"/lib/modules/*/updates/ler.ko
	$(depmod)
	$(Q)for dir in $(foreach d,$(DATADIR)/ler $(DOCDIR) $(SYSCONFDIR)/ler,"$(DESTDIR)$d"); do \
		[ ! -d "$$dir" ] || find "$$dir" -type d -empty -delete; done

# Debian's tools write in and above the source tree, so they get a copy of it.
deb-tree := build/deb/ler-$(VERSION)
deb:
	$(call need,$(DEB_PACKAGES))
	$(Q)rm -rf build/deb && mkdir -p $(deb-tree)
	$(Q)cp -a $(sources) $(deb-tree)
	$(Q)cd $(deb-tree) && MAKEFLAGS= dpkg-buildpackage -b -us -uc -J$(JOBS) >../log 2>&1 || \
		{ tail -n 20 ../log; exit 1; }
	$(Q)lintian --allow-root --fail-on error,warning build/deb/*.changes
	@ls build/deb/*.deb

# For another Debian, as deb-trixie, or architecture, as deb-trixie-arm64.
deb-%: FORCE
	$(call need,$(ROOT_PACKAGES))
	$(Q)tar -c $(sources) | scripts/build-packages $* build/$@

DEBIANS ?= bookworm trixie
HOST_USERS ?= root user
FIRST_RELEASE := b8580f315db4f6a320c9a90a8798637a09038ade

$(LER_CACHE)/first-release/log:
	$(call need,$(ROOT_PACKAGES))
	$(Q)git archive $(FIRST_RELEASE) | scripts/build-packages bookworm $(@D)

# The first release ran on Debian 12 alone.
install-tests = $(call chosen,$(addsuffix :selftests/install/reboot.sh,$(DEBIANS)) \
	$(if $(filter bookworm,$(DEBIANS)),bookworm:selftests/install/upgrade.sh))

test-install: $(addprefix deb-,$(DEBIANS)) \
	$(if $(filter %/upgrade.sh,$(install-tests)),$(LER_CACHE)/first-release/log)
	$(call need,$(VM_PACKAGES) genext2fs e2fsprogs)
	$(Q)LER_CACHE=$(abspath $(LER_CACHE)) LER_SLOWDOWN=4 selftests/run -j $(GUESTS) $(install-tests)

test-hosts:
	$(call need,$(ROOT_PACKAGES))
	$(Q)$(if $(filter 0,$(shell id -u)),,sudo) env LER_SHARED=$(LER_SHARED) LER_SLOWDOWN=4 \
		selftests/run -j 1 $(foreach d,$(DEBIANS),$(HOST_USERS:%=$d-%:selftests/install/hosts.sh))
