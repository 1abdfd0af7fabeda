/* SPDX-License-Identifier: GPL-2.0 */
/* BFD control packets (RFC 5880) in the associated channel (RFC 6428). */
#ifndef LER_OAM_BFD_H
#define LER_OAM_BFD_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "uapi/ler.h"

#define BFD_MESSAGE_MAX 48

enum bfd_diag {
	BFD_DIAG_NONE = 0,
	BFD_DIAG_TIMEOUT = 1,
	BFD_DIAG_NEIGHBOUR_DOWN = 3,
	BFD_DIAG_PATH_DOWN = 5,
	BFD_DIAG_ADMIN_DOWN = 7,
	BFD_DIAG_MISCONNECTED = 9,
};

enum bfd_flag {
	BFD_MULTIPOINT = 1 << 0,
	BFD_DEMAND = 1 << 1,
	BFD_AUTHENTICATED = 1 << 2,
	BFD_FINAL = 1 << 4,
	BFD_POLL = 1 << 5,
};

enum mep_type {
	MEP_SECTION,
	MEP_LSP,
	MEP_PW,
	MEP_FOREIGN, /* well formed, but not one that we could have */
};

/* RFC 6370. Without padding, so that two compare as bytes. */
struct mep_id {
	uint32_t type;
	uint32_t global, node;
	uint32_t number; /* of the interface, tunnel or attachment circuit */
	uint32_t lsp;
};

struct bfd_packet {
	uint8_t diag, state, flags, multiplier;
	uint32_t my_discr, your_discr;
	uint32_t min_tx, min_rx, min_echo_rx; /* microseconds */

	bool verifies; /* a CV packet, which names its source */
	struct mep_id source;
};

/* A bare control packet. Returns its length, or -EBADMSG. */
int bfd_parse_control(const uint8_t *data, size_t len, struct bfd_packet *pkt);

/* From the channel header on. 0, -EBADMSG, or -ENOMSG for another channel. */
int bfd_parse(const uint8_t *data, size_t len, struct bfd_packet *pkt);
size_t bfd_build(const struct bfd_packet *pkt, uint8_t data[BFD_MESSAGE_MAX]);

#endif
