// SPDX-License-Identifier: GPL-2.0
/* The input in each form that "lerctl bgp decode" takes, and as a bare UPDATE. */
#include <assert.h>
#include <stdlib.h>

#include "agent/proto/bgp/explain.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void explain(struct bgp_span input, bool json)
{
	char *text;
	size_t len;
	struct ler_printer out = { open_memstream(&text, &len), json };

	bgp_explain_messages(&out, input);
	bgp_explain_attribute(&out, input, BGP_FLAG_TRANSITIVE, BGP_SCOPE_ALL);
	bgp_explain_communities(&out, input);
	fclose(out.file);
	for (size_t i = 0; i < len; i++)
		assert(text[i] == '\n' || (text[i] >= ' ' && text[i] <= '~'));
	free(text);
}

/* Unless the session ends, every route of a message can be withdrawn. */
static void check_routes(struct bgp_span body,
			 const struct bgp_dialect *dialect)
{
	struct bgp_update update;
	struct bgp_nlri nlri;

	bgp_update_parse(body, dialect, &update);
	assert(!update.verdict == !*update.why);
	for (int i = 0; update.verdict != BGP_RESET && i < BGP_LISTS; i++) {
		struct bgp_routes routes = update.lists[i];

		while (bgp_nlri_next(&routes, &nlri))
			assert(nlri.prefix.bits <= 8 * nlri.prefix.size);
		assert(!routes.nlri.len || routes.family == BGP_FAMILY_OTHER);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bgp_span input = { data, size };
	struct bgp_open open;

	explain(input, false);
	explain(input, true);
	check_routes(input, &(struct bgp_dialect){ .external = true });
	check_routes(input, &(struct bgp_dialect){ .as4 = true,
						   .multiple_labels =
							   BGP_ALL_FAMILIES });
	bgp_open_parse(input, &open);
	return 0;
}
