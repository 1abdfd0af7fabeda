/* SPDX-License-Identifier: GPL-2.0 */
/* The spelling of the fields of tunnel headers, in the manner of values.h. */
#ifndef LER_LIB_FIELDS_H
#define LER_LIB_FIELDS_H

#include "agent/lib/values.h"

#define LER_MAC_SIZE 6
#define LER_ENTRY_FORMAT_SIZE sizeof("1048575:7:254")

int ler_words_mac(struct ler_words *words, uint8_t mac[LER_MAC_SIZE]);
char *ler_format_mac(char buf[LER_FORMAT_SIZE],
		     const uint8_t mac[LER_MAC_SIZE]);

/* LABEL[:TC[:TTL]][/...] as whole entries. TC is 0 and TTL 255 by default. */
int ler_words_entries(struct ler_words *words, struct ler_labels *entries);
char *ler_format_entry(char buf[LER_ENTRY_FORMAT_SIZE], uint32_t entry);
/* @buf has LER_ENTRY_FORMAT_SIZE bytes for each entry, and at least one. */
char *ler_format_entries(char *buf, const uint32_t *entries, size_t count);

#endif
