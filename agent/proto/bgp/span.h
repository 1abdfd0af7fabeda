/* SPDX-License-Identifier: GPL-2.0 */
/* Parsers copy nothing: they cut the input into spans, which it must outlive. */
#ifndef LER_BGP_SPAN_H
#define LER_BGP_SPAN_H

#include <stdbool.h>
#include <stddef.h>

#include "agent/lib/octets.h"

struct bgp_span {
	const uint8_t *at; /* NULL for what is absent, as opposed to empty. */
	size_t len;
};

struct bgp_tlv {
	uint16_t type;
	struct bgp_span value;
};

/* Moves the first @len octets of @rest to @part, if it has so many. */
static inline bool bgp_take(struct bgp_span *rest, size_t len,
			    struct bgp_span *part)
{
	if (!rest->at || rest->len < len)
		return false;
	*part = (struct bgp_span){ rest->at, len };
	rest->at += len;
	rest->len -= len;
	return true;
}

/* Takes a length of @size octets, 1 or 2, and then that many octets. */
static inline bool bgp_take_counted(struct bgp_span *rest, size_t size,
				    struct bgp_span *part)
{
	struct bgp_span from = *rest, len;

	if (!bgp_take(&from, size, &len) ||
	    !bgp_take(&from, size == 1 ? *len.at : get16(len.at), part))
		return false;
	*rest = from;
	return true;
}

/* False at the end, and where a TLV is cut short: then @rest is not empty. */
static inline bool bgp_take_tlv(struct bgp_span *rest, size_t type_size,
				size_t len_size, struct bgp_tlv *tlv)
{
	struct bgp_span from = *rest, type;

	if (!bgp_take(&from, type_size, &type) ||
	    !bgp_take_counted(&from, len_size, &tlv->value))
		return false;
	tlv->type = type_size == 1 ? *type.at : get16(type.at);
	*rest = from;
	return true;
}

#endif
