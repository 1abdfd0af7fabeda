// SPDX-License-Identifier: GPL-2.0
#include "selftests/fuzz/rtfm_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	check_source("fuzz.srl", data, size);
	return 0;
}
