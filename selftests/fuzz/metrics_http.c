// SPDX-License-Identifier: GPL-2.0
/*
 * A verdict comes within the size limit, does not depend on how the request is
 * cut up, and is "yes" only to a request for the page.
 */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/metrics_http.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void judge(const char *bytes, size_t len, size_t cut)
{
	struct http_request whole = http_parse(bytes, len);
	struct http_request part = http_parse(bytes, cut);
	const char *start = whole.head_only ? "HEAD /metrics" : "GET /metrics";

	assert(whole.status || len < HTTP_REQUEST_MAX);
	assert(!part.status || (part.status == whole.status &&
				part.head_only == whole.head_only));
	if (whole.status != HTTP_OK) {
		assert(!whole.status || *whole.complaint);
		return;
	}
	assert(!memcmp(bytes, start, strlen(start)));
	assert(memmem(bytes, len, "\n\r\n", 3) ||
	       memmem(bytes, len, "\n\n", 2));
}

/* Inputs are short, so each is also tried with its middle drawn out to the limit. */
static void judge_padded(const uint8_t *data, size_t size)
{
	size_t len = HTTP_REQUEST_MAX - 2 + data[0] % 5, half = size / 2;
	char *padded = malloc(len);

	memset(padded, 'a', len);
	memcpy(padded, data, half);
	memcpy(padded + len - (size - half), data + half, size - half);
	judge(padded, len, len - 1);
	free(padded);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!size)
		return 0;
	judge((const char *)data, size, size - 1);
	judge((const char *)data, size, data[size / 2] % size);
	if (size < HTTP_REQUEST_MAX / 2)
		judge_padded(data, size);
	return 0;
}
