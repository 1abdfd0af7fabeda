// SPDX-License-Identifier: GPL-2.0
/* The input chooses a rule set and packets; the naive engine judges the flows. */
#include <stdio.h>
#include <stdlib.h>

#include "selftests/bench/ruleset.h"
#include "selftests/unit/meter_model.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static const u8 *input, *input_end;

/* A fixed series of choices, which the input bends for as long as it lasts. */
static u32 choose(u32 limit)
{
	u32 value = random_u64() >> 33;

	if (input < input_end)
		value += *input++;
	return value % limit;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct meter_model model = { .choose = choose };

	input = data;
	input_end = data + size;
	random_seed(size);
	meter_model_run(&model, 1 + choose(40), 12);
	if (model.fault) {
		fprintf(stderr, "%s\n", model.fault);
		fflush(stdout);
		abort();
	}
	return 0;
}
