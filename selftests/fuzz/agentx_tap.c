// SPDX-License-Identifier: GPL-2.0
/* The count of AgentX PDUs does not depend on how their bytes are cut up. */
#include <assert.h>

#include "agent/snmp/tap.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void feed(struct ler_stream *stream, const uint8_t *data, size_t size,
		 size_t piece)
{
	struct tap tap = { .stream = stream };

	for (int way = LER_SENT; way <= LER_RECEIVED; way++)
		for (size_t at = 0; at < size; at += piece)
			tap_feed(&tap, way, data + at,
				 size - at < piece ? size - at : piece);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ler_stream whole = {}, cut = {};

	if (!size)
		return 0;
	feed(&whole, data + 1, size - 1, size);
	feed(&cut, data + 1, size - 1, 1 + data[0]);
	assert(whole.kind_count == cut.kind_count);
	for (uint32_t i = 0; i < whole.kind_count; i++) {
		const struct ler_tally *tally = &whole.kinds[i].tally;

		assert(tally->messages == cut.kinds[i].tally.messages);
		assert(tally->bytes == cut.kinds[i].tally.bytes);
	}
	return 0;
}
