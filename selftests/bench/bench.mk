# SPDX-License-Identifier: GPL-2.0

$(call tool,bench-rules,selftests/bench/rules.c selftests/bench/export.c,ruleset)
$(call library,bench-frames,selftests/bench/frames.c selftests/bench/sampler.c)
$(call tool,bench-send,selftests/bench/send.c,bench-frames)
$(call tool,bench-live,selftests/bench/live.c,bench-frames pkg:libbpf)
$(call tool,bench-wait,selftests/bench/wait.c,rawgenl)
$(call tool,bench-break,selftests/bench/break.c,rawgenl)
$(call library,bench-threads,selftests/bench/threads.c,-Iselftests/unit/shim -pthread)
$(call tool,bench-native,selftests/bench/native.c kmod/core/counter.c,cls ruleset bench-threads)

# nftables and iptables, and what the peers that get-peers unpacks need.
BENCH_PACKAGES += nftables iptables libxtables-dev libbsd-dev libfdt1 libnuma1 \
	libbpf1 libcap-ng0 libunbound8 libxdp1
