// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/bgp/query.h"

int bgp_query_parse(struct ler_words *words, struct bgp_query *query)
{
	static const char *const parts[] = { "summary", "peers", "routes",
					     NULL };
	int part;

	*query = (struct bgp_query){ true, true, true };
	if (!ler_words_left(words))
		return 0;
	part = ler_words_keyword(words, parts, NULL);
	if (part < 0)
		return part;
	*query = (struct bgp_query){ part == 0, part == 1, part == 2 };
	if (query->routes && ler_words_left(words) &&
	    (ler_words_expect(words, "to") ||
	     bgp_words_prefix(words, &query->to)))
		return -EINVAL;
	return ler_words_end(words);
}
