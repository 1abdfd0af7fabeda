// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/iif.h"

#include "agent/cmd/lerctl/common.h"

static int take_altname(struct ler_words *words, void *name)
{
	return ctl_parse_ifname(words, name);
}

int ctl_parse_dev(struct ler_words *words, char dev[CTL_IIF_SIZE])
{
	const char *s = ler_words_peek(words);

	memset(dev, 0, CTL_IIF_SIZE);
	if (ler_words_accept(words, "any"))
		return 0;
	/* What is too long for a name may still be an alternative one. */
	if (!ler_ifname_is_literal(s) ||
	    strlen(s) <= strlen(LER_IFNAME_LITERAL) + LER_IFNAME_LEN_MAX)
		return ctl_parse_ifname(words, dev);
	if (ler_words_string(words, "an interface name", &s))
		return -EINVAL;
	s += strlen(LER_IFNAME_LITERAL);
	return ler_words_part(words, s, strlen(s), take_altname, dev);
}

static bool is_list_next(const struct ler_words *words)
{
	const char *word = ler_words_peek(words);

	return words->format != 1 && !ler_ifname_is_literal(word) &&
	       strchr(word, ',');
}

int ctl_parse_iif(struct ler_words *words, char iif[CTL_IIF_SIZE])
{
	if (is_list_next(words))
		return ler_words_expected(
			words,
			"one interface; write ./NAME if its name has a comma");
	if (words->format == 1 || !ler_words_accept(words, "local"))
		return ctl_parse_dev(words, iif);
	strncpy(iif, LER_IIF_LOCAL, CTL_IIF_SIZE);
	return 0;
}

static int take_iif(struct ler_words *words, void *data)
{
	struct ctl_iifs *iifs = data;

	if (iifs->count == CTL_IIFS_MAX)
		return ler_words_expected(words,
					  "at most 64 interfaces in a list");
	if (ctl_parse_iif(words, iifs->name[iifs->count]))
		return -EINVAL;
	for (unsigned int i = 0; i < iifs->count; i++)
		if (!strcmp(iifs->name[i], iifs->name[iifs->count]))
			return ler_words_reject(words, "given twice");
	iifs->count++;
	return 0;
}

int ctl_parse_iifs(struct ler_words *words, struct ctl_iifs *iifs)
{
	iifs->count = 0;
	if (!is_list_next(words))
		return take_iif(words, iifs);
	return ler_words_items(words, "IFNAME[,IFNAME...]", take_iif, iifs);
}

static const char *spell(char buf[CTL_NAME_SIZE], const char *name,
			 bool is_literal)
{
	if (!is_literal && strcasecmp(name, "any") != 0)
		return *name ? name : "any";
	snprintf(buf, CTL_NAME_SIZE, LER_IFNAME_LITERAL "%s", name);
	return buf;
}

const char *ctl_spell_iif(char buf[CTL_NAME_SIZE], const char *iif)
{
	return ctl_iif_is_local(iif) ?
		       "local" :
		       spell(buf, iif, ctl_iif_is_new_syntax(iif));
}

void ctl_print_dev(struct ler_printer *out, const char *key, const char *dev)
{
	char buf[CTL_NAME_SIZE];

	ler_print_string(out, key, spell(buf, dev, false));
}

void ctl_print_iif(struct ler_printer *out, const char *key, const char *iif)
{
	char buf[CTL_NAME_SIZE];

	ler_print_string(out, key, ctl_spell_iif(buf, iif));
}
