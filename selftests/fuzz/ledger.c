// SPDX-License-Identifier: GPL-2.0
/* ler-reader's ledger may be any bytes. One that is read is written back alike. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/reader/ledger.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Returns NULL if the bytes are refused. */
static char *rewrite(const void *bytes, size_t *len)
{
	FILE *file = fmemopen((void *)bytes, *len, "r");
	struct ledger ledger = {};
	struct ledger_mark mark;
	char *written = NULL;
	int ret;

	if (!file)
		return NULL;
	ret = ledger_read(&ledger, &mark, file);
	fclose(file);
	if (ret) {
		assert(!ledger.flows.count);
		return NULL;
	}
	file = open_memstream(&written, len);
	assert(file);
	ledger_write(&ledger, &mark, file);
	fclose(file);
	ledger_free(&ledger);
	return written;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *first = rewrite(data, &size), *second;
	size_t len = size;

	if (!first)
		return 0;
	second = rewrite(first, &len);
	assert(second && len == size && !memcmp(first, second, len));
	free(first);
	free(second);
	return 0;
}
