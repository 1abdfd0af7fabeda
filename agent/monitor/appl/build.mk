# SPDX-License-Identifier: GPL-2.0
$(call library,app-query,agent/monitor/appl/query.c,ler)
$(call library,appld,$(filter-out %/query.c,$(wildcard agent/monitor/appl/*.c)), \
	app-query snmp pkg:libbpf cmd:$(CLANG))
$(call packages,clang libbpf-dev)
LERCTL_USES += app-query

# tracer.c embeds this. It knows the calls of x86-64, and is empty elsewhere.
appld-bpf := build/obj/bpf/trace.o
$(appld-bpf): $(wildcard agent/monitor/appl/bpf/*)
	$(call say,BPF,$@)
	@mkdir -p $(@D)
	$(Q)case $$($(CC) -dumpmachine) in \
	x86_64-*) $(CLANG) -target bpf -mcpu=v3 -O2 -g -fdebug-prefix-map=$(CURDIR)=. \
		-Wall $(if $(WERROR),-Werror) -I. -idirafter /usr/include/$$($(CC) -print-multiarch) \
		-c -o $@ agent/monitor/appl/bpf/trace.c ;; \
	*) : >$@ ;; \
	esac

$(foreach f,plain asan fuzz,build/obj/$f/lib/appld/agent/monitor/appl/tracer.o) \
	lint-tidy/agent/monitor/appl/tracer.c: $(appld-bpf)
