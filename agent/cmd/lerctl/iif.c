// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/iif.h"

#include "agent/cmd/lerctl/common.h"

#define LITERAL "./"

static bool is_literal_next(const struct ler_words *words)
{
	return !strncmp(ler_words_peek(words), LITERAL, strlen(LITERAL));
}

static int take_ifname(struct ler_words *words, void *name)
{
	return ctl_parse_ifname(words, name);
}

int ctl_parse_dev(struct ler_words *words, char dev[CTL_IIF_SIZE])
{
	const char *s;

	memset(dev, 0, CTL_IIF_SIZE);
	if (ler_words_accept(words, "any"))
		return 0;
	if (!is_literal_next(words))
		return ctl_parse_ifname(words, dev);
	if (ler_words_string(words, "an interface name", &s))
		return -EINVAL;
	s += strlen(LITERAL);
	return ler_words_part(words, s, strlen(s), take_ifname, dev);
}

static bool is_list_next(const struct ler_words *words)
{
	return words->format != 1 && !is_literal_next(words) &&
	       strchr(ler_words_peek(words), ',');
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
	snprintf(buf, CTL_NAME_SIZE, LITERAL "%s", name);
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
