/* SPDX-License-Identifier: GPL-2.0 */
/* The words of a policer: RATE [burst SIZE] [exceed {drop | set-dscp D}]. */
#ifndef LER_LIB_POLICE_H
#define LER_LIB_POLICE_H

#include "agent/lib/print.h"
#include "agent/lib/values.h"

/* "none" stands for no policer. */
int ler_words_police(struct ler_words *words, struct ler_police *police);
/* Prints nothing if there is none. */
void ler_print_police(struct ler_printer *out, const struct ler_police *police);

#endif
