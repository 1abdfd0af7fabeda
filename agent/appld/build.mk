# SPDX-License-Identifier: GPL-2.0
$(call library,app-query,agent/appld/query.c,ler)
$(call library,appld,$(filter-out %/main.c %/query.c,$(wildcard agent/appld/*.c)), \
	app-query snmp pkg:libbpf cmd:$(CLANG))
$(call program,ler-appld,agent/appld/main.c,mib-appl)
$(call packages,clang libbpf-dev)
LERCTL_USES += app-query

# tracer.c embeds this. It knows the calls of x86-64, and is empty elsewhere.
appld-bpf := build/obj/bpf/trace.o
$(appld-bpf): $(wildcard agent/appld/bpf/*)
	$(call say,BPF,$@)
	@mkdir -p $(@D)
	$(Q)case $$($(CC) -dumpmachine) in \
	x86_64-*) $(CLANG) -target bpf -mcpu=v3 -O2 -g -fdebug-prefix-map=$(CURDIR)=. \
		-Wall $(if $(WERROR),-Werror) -I. -idirafter /usr/include/$$($(CC) -print-multiarch) \
		-c -o $@ agent/appld/bpf/trace.c ;; \
	*) : >$@ ;; \
	esac

$(foreach f,plain asan fuzz,build/obj/$f/lib/appld/agent/appld/tracer.o) \
	lint-tidy/agent/appld/tracer.c: $(appld-bpf)
