/* SPDX-License-Identifier: GPL-2.0 */
/* The words after "lerctl hpr show", which lerctl and ler-hprd both parse. */
#ifndef LER_HPR_PARTS_H
#define LER_HPR_PARTS_H

#include "agent/lib/words.h"

enum hpr_part {
	HPR_PART_NODE,
	HPR_PART_STATS,
	HPR_PART_LINKS,
	HPR_PART_LABELS,
	HPR_PART_NCES,
	HPR_PART_CONNECTIONS,
	HPR_PART_SWITCHES,
	HPR_PARTS,
};

static const char *const hpr_part_names[HPR_PARTS + 1] = {
	"node", "stats", "links", "labels", "nces", "connections", "switches",
};

/* Returns the part that is named, or HPR_PARTS for all. */
static inline int hpr_words_part(struct ler_words *words)
{
	int part = HPR_PARTS;

	if (ler_words_left(words))
		part = ler_words_keyword(words, hpr_part_names, NULL);
	return part < 0 ? part : ler_words_end(words) ?: part;
}

#endif
