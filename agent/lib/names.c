// SPDX-License-Identifier: GPL-2.0
/* The names of interfaces and of rows. */
#include <string.h>

#include "agent/lib/lookalike.h"
#include "agent/lib/values.h"

static int take_name(struct ler_words *words, const char *what, char *name,
		     size_t max)
{
	const char *s;
	size_t len;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	len = strlen(s);
	if (!len || len > max)
		return ler_words_reject(words, "expected %s of 1 to %zu bytes",
					what, max);
	strncpy(name, s, max + 1);
	return 0;
}

const char *ler_ifname_doubt(const char *name)
{
	size_t len = strlen(name);

	if (strpbrk(name, "*?[") || (len && name[len - 1] == '+'))
		return "interface names take no wildcards";
	if (strchr(name, ';'))
		return "a semicolon ends nothing here";
	if (strchr(name, '@'))
		return "what \"ip link\" shows from the @ on is no part of the name";
	if (*name == '!')
		return "an interface cannot be negated";
	if (*name == '$')
		return "variables are not expanded";
	if (!strcmp(name, "all"))
		return "the word for all interfaces is any";
	for (size_t at = 0, size; at < len; at += size) {
		uint32_t code;

		size = ler_utf8_next(name + at, len - at, &code);
		if (!size || !ler_char_is_plain(code) ||
		    ler_find_lookalike(name + at, size))
			return "it has a character that cannot be seen, or is not what it looks like";
	}
	return NULL;
}

static int take_ifname(struct ler_words *words, void *name)
{
	if (take_name(words, "an interface name", name, LER_IFNAME_LEN_MAX))
		return -EINVAL;
	if (strpbrk(name, "/: \t\n\v\f\r") || !strcmp(name, ".") ||
	    !strcmp(name, ".."))
		return ler_words_reject(words,
					"no interface can have this name");
	return 0;
}

int ler_words_ifname(struct ler_words *words, char name[LER_IFNAME_LEN_MAX + 1])
{
	const char *s = ler_words_peek(words), *doubt;

	if (ler_ifname_is_literal(s)) {
		if (ler_words_string(words, "an interface name", &s))
			return -EINVAL;
		s += strlen(LER_IFNAME_LITERAL);
		return ler_words_part(words, s, strlen(s), take_ifname, name);
	}
	if (take_ifname(words, name))
		return -EINVAL;
	/* What was saved must load, whatever its names. */
	doubt = words->format ? NULL : ler_ifname_doubt(name);
	if (doubt && ler_words_lenient)
		ler_words_warn(words, "%s: %s", LER_QUOTE(name, strlen(name)),
			       doubt);
	if (!doubt || ler_words_lenient)
		return 0;
	return ler_words_reject(
		words,
		"%s; for an interface that is really called so, write " LER_IFNAME_LITERAL
		"NAME",
		doubt);
}

int ler_words_name(struct ler_words *words, char name[LER_NAME_LEN_MAX + 1])
{
	return take_name(words, "a name", name, LER_NAME_LEN_MAX);
}
