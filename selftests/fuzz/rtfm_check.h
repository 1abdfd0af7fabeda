/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_FUZZ_RTFM_CHECK_H
#define LER_FUZZ_RTFM_CHECK_H

#include "agent/proto/rtfm/program.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Compiles a file called @name, and aborts on what must not come of any. */
void check_source(const char *name, const uint8_t *data, size_t size);

/* Aborts unless the text of @rule, as save writes it, gives @rule back. */
void check_rule(const struct ler_meter_rule_row *rule);

#endif
