/* SPDX-License-Identifier: GPL-2.0 */
/* From a captured frame to the UDP datagram of Enterprise Extender in it. */
#ifndef LER_HPR_FRAME_H
#define LER_HPR_FRAME_H

#include "agent/lib/rows.h"

#define HPR_PORT_FIRST 12000
#define HPR_PORT_LAST 12004
#define HPR_SHIMS_MAX 20 /* VLAN tags and labels, which are four octets each */

enum hpr_verdict {
	HPR_GOOD,
	HPR_FOREIGN, /* some other traffic */
	HPR_TRUNCATED, /* it ends before its headers say */
	HPR_MALFORMED,
};

struct hpr_datagram {
	struct ler_ip src, dst; /* of length 0 if the frame ends before them */
	const uint8_t *payload;
	size_t len;
	size_t whole_len; /* more than len in a first fragment */
	uint32_t ip_id;
	uint32_t point; /* differs between the places where a packet is seen */
};

/* The length of the header of this DLT_ type, or -1 if it is not supported. */
int hpr_link_header_len(int link_type);

enum hpr_verdict hpr_parse_frame(int link_type, const uint8_t *frame,
				 size_t len, struct hpr_datagram *datagram);

#endif
