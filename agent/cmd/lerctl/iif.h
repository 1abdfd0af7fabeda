/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The names of lists of rules: an interface, "any", which is the empty name, or
 * "local". An interface that is really called so, or has a comma in its name, is
 * written with ./ before it. No name has a slash, so that is free.
 */
#ifndef LER_LERCTL_IIF_H
#define LER_LERCTL_IIF_H

#include <string.h>

#include "agent/cmd/lerctl/lerctl.h"

#define CTL_IIFS_MAX 64
#define CTL_IIF_SIZE (LER_IFNAME_LEN_MAX + 1)

struct ctl_iifs {
	unsigned int count;
	char name[CTL_IIFS_MAX][CTL_IIF_SIZE];
};

/* An interface or "any", where there is no "local". */
int ctl_parse_dev(struct ler_words *words, char dev[CTL_IIF_SIZE]);
void ctl_print_dev(struct ler_printer *out, const char *key, const char *dev);

int ctl_parse_iif(struct ler_words *words, char iif[CTL_IIF_SIZE]);
/* One or more, with commas between them. */
int ctl_parse_iifs(struct ler_words *words, struct ctl_iifs *iifs);
void ctl_print_iif(struct ler_printer *out, const char *key, const char *iif);

/* For a message, like CTL_NAME(). */
#define CTL_IIF(iif) CTL_NAME(ctl_spell_iif((char[CTL_NAME_SIZE]){ 0 }, iif))
const char *ctl_spell_iif(char buf[CTL_NAME_SIZE], const char *iif);

static inline bool ctl_iif_is_local(const char *iif)
{
	return !strcmp(iif, LER_IIF_LOCAL);
}

/* Whether @word is more than the interface's name that it was in format 1. */
static inline bool ctl_iif_is_new_syntax(const char *word)
{
	return !strcasecmp(word, "local") || strchr(word, ',');
}

static inline int ctl_refer_iif(struct ctl *ctl, const char *iif,
				unsigned long line)
{
	return ctl_iif_is_local(iif) ? 0 :
				       ctl_refer(ctl, CTL_INTERFACE, iif, line);
}

#endif
