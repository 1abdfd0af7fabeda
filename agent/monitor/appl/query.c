// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/appl/query.h"

#include <strings.h>

enum {
	PID,
	HISTORY
};

static const char *const keywords[] = { "pid", "history", NULL };

bool app_query_is_keyword(const char *word)
{
	for (size_t i = 0; keywords[i]; i++)
		if (!strcasecmp(word, keywords[i]))
			return true;
	return false;
}

int app_query_parse(struct app_query *query, struct ler_words *words)
{
	uint64_t seen = 0;
	int ret = 0;

	*query = (struct app_query){};
	/* A word of a NUL, as completion gives, is to hear of the keywords. */
	if (ler_words_left(words) && *words->word[words->next].text &&
	    !app_query_is_keyword(words->word[words->next].text))
		ret = ler_words_string(words, "a service", &query->service);
	while (ret >= 0 && ler_words_left(words)) {
		ret = ler_words_keyword(words, keywords, &seen);
		if (ret == PID)
			ret = ler_words_u32(words, 1, INT32_MAX, &query->pid);
	}
	query->history = seen & LER_BIT(HISTORY);
	return ret < 0 ? ret : 0;
}
