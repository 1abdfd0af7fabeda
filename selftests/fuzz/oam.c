// SPDX-License-Identifier: GPL-2.0
/* The input as a channel packet and as an echo request. What parses is rebuilt. */
#include <assert.h>
#include <string.h>

#include "agent/proto/oam/echo.h"
#include "agent/proto/oam/session.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The input is a series of packets, a millisecond apart. */
static void run_session(const uint8_t *data, size_t size)
{
	const struct bfd_config config = { LER_ME_ROLE_BOTH, 3, 10000,
					   BFD_SECOND };
	struct bfd_packet pkt, again;
	uint8_t built[BFD_MESSAGE_MAX];
	struct bfd_session session;
	uint64_t now = 1;

	bfd_start(&session, &config, 1, LER_HOLD_NONE, now);
	for (size_t at = 0; at < size; at += BFD_MESSAGE_MAX, now += 1000) {
		int sent = 0;

		if (!bfd_parse(data + at, size - at, &pkt))
			bfd_receive(&session, &pkt, now);
		while (bfd_advance(&session, now, &pkt)) {
			sent++;
			assert(sent <= 3);
			assert(!bfd_parse(built, bfd_build(&pkt, built),
					  &again));
			assert(again.state == pkt.state &&
			       again.your_discr == pkt.your_discr);
		}
		assert(bfd_deadline(&session) > now);
	}
}

static void rebuild_echo(const uint8_t *data, size_t size)
{
	static uint8_t packet[ECHO_SIZE_MAX];
	struct echo_route route = { .src.len = size % 2 ? 4 : 16 };
	struct echo echo, again;
	const uint8_t *payload;
	int len;

	if (echo_parse(data, size, &echo) < 0)
		return;
	route.dst = route.src;
	len = echo_unwrap(packet, echo_wrap(&echo, &route, packet), &route,
			  &payload);
	assert(len > 0 && echo_parse(payload, len, &again) >= 0);
	assert(again.sequence == echo.sequence && again.sent == echo.sent);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct echo_route route;
	const uint8_t *payload;
	int len = echo_unwrap(data, size, &route, &payload);

	if (len >= 0)
		rebuild_echo(payload, len);
	rebuild_echo(data, size);
	run_session(data, size);
	return 0;
}
