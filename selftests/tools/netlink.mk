# SPDX-License-Identifier: GPL-2.0
$(call library,rawgenl,$(addprefix selftests/tools/,genl.c tape.c util.c) agent/lib/extack.c, \
	pkg:libmnl)
$(call tool,nlplay,selftests/tools/nlplay.c,rawgenl)
$(call tool,nlfuzz,selftests/tools/nlfuzz.c,rawgenl)
$(call tool,nllimit,selftests/tools/nllimit.c,rawgenl)
$(call library,nfqueue,selftests/tools/nfqueue.c,pkg:libmnl)
$(call tool,nfqrun,selftests/tools/nfqrun.c,nfqueue rawgenl)

tools: build/tools/nltape.so
build/tools/nltape.so: selftests/tools/nltape.c
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CC) $(LER_CFLAGS) $(CPPFLAGS) $(CFLAGS) -shared -fPIC -o $@ $<
