// SPDX-License-Identifier: GPL-2.0
/* What a prefix set is given: a list in one word, or a file. */
#include <arpa/inet.h>
#include <string.h>

#include "agent/cmd/lerctl/prefix_set.h"
#include "agent/cmd/lerctl/source.h"
#include "agent/lib/lookalike.h"

#define COMMENTS "#;"

static int take_range(struct ler_words *words, void *prefixes)
{
	struct ler_ip min, max;

	if (ler_words_ip_range(words, &min, &max))
		return -EINVAL;
	return ler_prefixes_add(prefixes, &min, &max) ?
		       0 :
		       ler_no_memory(words->err);
}

/* No host has such an address, but routers' listings have one behind each. */
static bool is_mask(const char *s)
{
	uint32_t mask;

	if (inet_pton(AF_INET, s, &mask) != 1)
		return false;
	mask = ntohl(mask);
	if (mask >> 24 == UINT8_MAX)
		mask = ~mask;
	return mask && !(mask >> 24) && !(mask & (mask + 1));
}

static int take_later_range(struct ler_words *words, void *prefixes)
{
	const char *s = ler_words_peek(words);

	if (is_mask(s))
		ler_words_warn(
			words,
			"%s is taken for an address; if it is a mask, write ADDRESS/LENGTH",
			s);
	return take_range(words, prefixes);
}

static size_t entry_len(const char *s)
{
	size_t len = strcspn(s, " \t\f\v,\n" COMMENTS);
	const char *pasted = ler_find_pasted(s, len);

	return pasted ? pasted - s : len;
}

int prefix_set_parse_text(const struct ler_text *text,
			  struct ler_prefixes *prefixes, struct ler_error *err)
{
	struct ler_words words = { .file = text->name, .line = 1, .err = err };
	bool is_first = true;
	int ret = 0;

	for (const char *s = text->data; !ret && *(s = ler_skip_blanks(s));) {
		size_t len = entry_len(s);

		if (len) {
			ret = ler_words_part(&words, s, len,
					     is_first ? take_range :
							take_later_range,
					     prefixes);
			is_first = false;
			s += len;
		} else if (strchr(COMMENTS, *s)) {
			s = strchrnul(s, '\n');
		} else if (*s++ == '\n') {
			words.line++;
			is_first = true;
		}
	}
	return ret;
}

static int parse_file(struct ctl *ctl, struct ler_words *words,
		      struct ler_prefixes *prefixes)
{
	/* A command keeps its input, as a pipe cannot be read again. */
	struct ler_text own = { 0 }, *text = ctl->file ? &own : &ctl->input;
	size_t count = ler_prefixes_count(prefixes);
	char beside[PATH_MAX];
	const char *path;
	int ret = 0;

	if (ler_words_string(words, "a file of addresses", &path) ||
	    ler_words_end(words))
		return -EINVAL;
	if (ctl->file && !strcmp(path, "-"))
		return ler_words_fail(
			words, "a file cannot load a set from standard input");
	if (!text->data)
		ret = ler_text_read(text, ctl_find_file(ctl, path, beside),
				    &ctl->err);
	if (!ret)
		ret = prefix_set_parse_text(text, prefixes, &ctl->err);
	ler_text_free(&own);
	if (ret)
		ctl_locate(ctl, &ctl->err, ctl->line);
	else if (ler_prefixes_count(prefixes) == count)
		ret = ctl_warn(ctl, ctl->line, "%s holds no address",
			       LER_QUOTE(path, strlen(path)));
	return ret;
}

int prefix_set_parse(struct ctl *ctl, struct ler_words *words,
		     struct ler_prefixes *prefixes)
{
	words->keyword = NULL;
	if (ler_words_accept(words, "file"))
		return parse_file(ctl, words, prefixes);
	if (ler_words_accept(words, "none"))
		return ler_words_end(words);
	return ler_words_items(words, "ADDRS[,ADDRS...], file FILE or none", take_range, prefixes) ?:
		       ler_words_end(words);
}
