// SPDX-License-Identifier: GPL-2.0
/* Any file of addresses is refused by line, or gives entries that read back alike. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/prefix_set.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static int parse(const void *data, size_t size, struct ler_prefixes *prefixes)
{
	struct ler_error err = {};
	struct ler_text text;
	int ret = ler_text_decode(&text, "f", data, size, &err) ?:
			  prefix_set_parse_text(&text, prefixes, &err);

	assert(!ret || !strncmp(err.text, "f:", 2));
	ler_text_free(&text);
	return ret;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ler_prefixes first = {}, again = {};
	char range[LER_FORMAT_SIZE];

	if (!parse(data, size, &first)) {
		for (size_t i = ler_prefixes_count(&first); i--;) {
			ler_prefixes_format(range, &first, i);
			assert(!parse(range, strlen(range), &again));
		}
		ler_prefixes_cancel(&first, &again);
		assert(!ler_prefixes_count(&first) &&
		       !ler_prefixes_count(&again));
	}
	ler_prefixes_free(&first);
	ler_prefixes_free(&again);
	return 0;
}
