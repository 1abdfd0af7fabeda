// SPDX-License-Identifier: GPL-2.0
/* The input as a rule file, and as the lone rule of a saved configuration. */
#include <stdlib.h>
#include <string.h>

#include "selftests/fuzz/rtfm_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *line = strndup(size ? (const char *)data : "", size);
	struct ler_meter_rule_row rule;
	struct ler_error err;

	check_source("fuzz.rules", data, size);
	if (line && !rtfm_rule_parse(&rule, line, &err))
		check_rule(&rule);
	free(line);
	return 0;
}
