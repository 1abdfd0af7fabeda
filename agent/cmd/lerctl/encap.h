/* SPDX-License-Identifier: GPL-2.0 */
/* The words of an encapsulation, read and printed. */
#ifndef LER_LERCTL_ENCAP_H
#define LER_LERCTL_ENCAP_H

#include "agent/cmd/lerctl/table.h"
#include "agent/lib/encap.h"

int encap_parse(struct ler_words *words, void *row, bool adding);
void encap_print(struct ctl *ctl, const void *row);

#endif
