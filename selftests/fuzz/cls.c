// SPDX-License-Identifier: GPL-2.0
/* The input chooses rules and transactions; the oracle judges the answers. */
#include <stdio.h>
#include <stdlib.h>

#include "selftests/unit/cls_model.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static const u8 *input, *input_end;

static u32 choose(u32 limit)
{
	u32 value = 0;

	for (u32 left = limit - 1; left && input < input_end; left >>= 8)
		value = value << 8 | *input++;
	return value % limit;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct model *model;
	const char *fault;

	input = data;
	input_end = data + size;
	random_seed(size);
	model = model_create(choose);
	while (input < input_end)
		model_transaction(model, choose(2) ? 3 : 100);
	fault = model_destroy(model);
	if (fault) {
		fprintf(stderr, "%s\n", fault);
		abort();
	}
	return 0;
}
