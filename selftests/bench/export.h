/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One rule set in the language of each contestant, on standard output. Rule i
 * pushes the label FIRST_LABEL + i % paths onto packets from in0 to out0.
 */
#ifndef LER_BENCH_EXPORT_H
#define LER_BENCH_EXPORT_H

#include "selftests/bench/ruleset.h"

void export_ler(const struct ruleset *set, u32 paths);

/* The peers get IPv4 only. nftables sets the mark to the label. */
void export_nft(const struct ruleset *set, u32 paths);
void export_nft_maps(const struct ruleset *set, u32 paths);
void export_flower(const struct ruleset *set, u32 paths);
void export_ovs(const struct ruleset *set, u32 paths);

#endif
