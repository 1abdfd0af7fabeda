// SPDX-License-Identifier: GPL-2.0
/* Whatever a master sends, what it gets back is well formed. */
#include <assert.h>

#include "agent/snmp/agentx.h"
#include "selftests/unit/snmp_toy.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_response(const struct pdu_buffer *response)
{
	struct pdu pdu = { { PDU_RESPONSE, PDU_BIG_ENDIAN },
			   response->data,
			   response->len };
	struct mib_binding binding;

	pdu_take_number(&pdu, 8);
	while (pdu.left)
		pdu_take_binding(&pdu, &binding);
	assert(!pdu.malformed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct pdu pdu;
	long len;

	toy_reset();
	for (; (len = pdu_open(&pdu, data, size)) > 0; size -= len) {
		struct pdu_buffer response = {};

		request_serve(&pdu, &response);
		if (response.len)
			check_response(&response);
		pdu_buffer_free(&response);
		data += len;
	}
	request_forget_all();
	return 0;
}
