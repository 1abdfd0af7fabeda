# SPDX-License-Identifier: GPL-2.0
#
# Where there is no apt, nothing is installed for the user. We build what the
# machine has the means for, and name what it lacks.

RST2MAN ?= $(firstword $(wildcard /usr/bin/rst2man) rst2man)

ifeq ($(shell command -v apt-get)$(filter uninstall clean,$(MAKECMDGOALS)),)
requirements-of = $(addprefix cmd:,$(firstword $(CC)) $(firstword $(AR)) $(PKG_CONFIG)) \
	$(filter pkg:% cmd:%,$(patsubst -lnetsnmp,pkg:netsnmp,$(call uses-of,bin/$1)))
probe = $(patsubst cmd:%,command -v %,$(patsubst pkg:%,$(PKG_CONFIG) --exists %,$1))
describe = $(patsubst cmd:%,the command %,$(patsubst pkg:%,the library % with its headers,$1))
users-of = $(strip $(foreach p,$(bin-names),$(if $(filter $1,$(call requirements-of,$p)),$p)))

absent := $(foreach r,$(sort $(foreach p,$(bin-names),$(call requirements-of,$p)) cmd:$(RST2MAN)), \
	$(shell $(call probe,$r) >/dev/null 2>&1 || echo $r))
left-out := $(sort $(foreach r,$(absent),$(call users-of,$r)))
no-manual := $(filter cmd:$(RST2MAN),$(absent))

ifeq ($(MAKELEVEL),0)
$(foreach r,$(absent),$(info This machine lacks $(call describe,$r), \
	which is needed for $(or $(call users-of,$r),the manual pages).))
$(if $(filter lerctl,$(left-out)),$(error Nothing can be done without lerctl))
$(if $(left-out),$(info Going on without $(left-out).))
endif
bin-names := $(filter-out $(left-out),$(bin-names))
endif
