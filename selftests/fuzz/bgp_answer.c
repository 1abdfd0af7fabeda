// SPDX-License-Identifier: GPL-2.0
/* What status and metrics make of an answer of ler-bgpd's. */
#include <assert.h>

#include "agent/cmd/lerctl/status.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct status_bgp bgp;
	struct ler_text text;

	if (ler_text_decode(&text, "answer", data, size, NULL))
		return 0;
	if (!status_parse_bgp(&bgp, &text))
		assert(bgp.peer_count <= STATUS_BGP_PEERS_MAX);
	ler_text_free(&text);
	return 0;
}
