/* SPDX-License-Identifier: GPL-2.0 */
/* A rule's lists of addresses and of numbers, read and printed. */
#ifndef LER_LIB_RANGES_H
#define LER_LIB_RANGES_H

#include "agent/lib/codec.h"

/* Holds the longest list. */
#define LER_RANGES_TEXT_SIZE       \
	(LER_LIST_RANGES_MAX * 2 * \
	 sizeof("0000:0000:0000:0000:0000:ffff:255.255.255.255"))

/* What a list of numbers is of. */
struct ler_numbers {
	uint32_t max;
	/* For those that go by name too. Any item may be N-M. */
	int (*parse_name)(struct ler_words *words, uint32_t ends[2]);
	const struct ler_name *names;
	bool takes_colon; /* For N-M. After an ICMP type it would mean a code. */
};

/* Sets @family to that of the addresses. A @negated list must leave something. */
int ler_words_address_list(struct ler_words *words, bool negated,
			   struct ler_octets *list, uint8_t *family);
int ler_words_number_list(struct ler_words *words, bool negated,
			  const struct ler_numbers *of,
			  struct ler_octets *list);

/* Whether the next word starts like N-M. */
bool ler_words_has_range(const struct ler_words *words);

char *ler_format_address_list(char *buf, const struct ler_octets *list,
			      uint8_t family);
/* @names may be NULL. */
char *ler_format_number_list(char *buf, const struct ler_octets *list,
			     const struct ler_name *names);

/* Sets @value, and returns true, if that is all that the list holds. */
bool ler_list_is_one_number(const struct ler_octets *list, uint32_t *value);

#endif
