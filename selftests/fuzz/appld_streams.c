// SPDX-License-Identifier: GPL-2.0
/* A program may put anything in the memory that holds its transaction streams. */
#include <assert.h>
#include <string.h>

#include "agent/monitor/appl/streams.h"
#include "agent/lib/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define CHECK_TEXT(array) \
	assert(ler_utf8_valid(array, strnlen(array, sizeof(array))))

/* The input is the count of slots, and then the start of the last that is read. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct stream_match match = { .until = UINT64_MAX };
	static struct ler_streams streams;
	struct ler_stream copy, *slot;

	if (size < sizeof(streams.count))
		return 0;
	memcpy(&streams.count, data, sizeof(streams.count));
	data += sizeof(streams.count);
	size -= sizeof(streams.count);
	slot = streams.slots + LER_STREAMS_MAX - 1;
	if (streams.count && streams.count < LER_STREAMS_MAX)
		slot = streams.slots + streams.count - 1;
	memcpy(slot, data, size < sizeof(*slot) ? size : sizeof(*slot));
	match.fd = slot->fd;

	assert(streams_copy(&streams, &match, &copy) ==
	       (streams.count && slot->opened));
	if (streams.count && slot->opened) {
		CHECK_TEXT(copy.protocol);
		CHECK_TEXT(copy.unit);
		CHECK_TEXT(copy.descr);
		assert(copy.kind_count <= LER_STREAM_KINDS_MAX);
		for (uint32_t i = 0; i < copy.kind_count; i++) {
			const struct ler_kind *kind = &copy.kinds[i];

			CHECK_TEXT(kind->name);
			assert(kind->name[0] && kind->direction < 2 &&
			       kind->response < 2);
		}
	}
	memset(slot, 0, sizeof(*slot));
	return 0;
}
