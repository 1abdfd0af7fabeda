# SPDX-License-Identifier: GPL-2.0
#
# Objects that need further libraries add them to LERCTL_USES, from any
# fragment. All but main() is a library, for the tests to link.
$(call library,lerctl,$(filter-out %/main.c,$(wildcard agent/cmd/lerctl/*.c)),ler)
lib/lerctl.uses = ler $(LERCTL_USES)

$(call program,lerctl,agent/cmd/lerctl/main.c,lerctl)
