/* SPDX-License-Identifier: GPL-2.0 */
/* From words to the values of attributes. lerctl-bgp(8) has the grammar. */
#ifndef LER_BGP_ENCODE_H
#define LER_BGP_ENCODE_H

#include "agent/proto/bgp/tunnel.h"

struct bgp_value {
	size_t len;
	uint8_t octets[UINT16_MAX];
};

/* Both take all the words. */
int bgp_encode_tunnels(struct ler_words *words, struct bgp_value *value);
int bgp_encode_communities(struct ler_words *words, struct bgp_value *value);

/* "FIRST size N", into a range of an SRGB. */
int bgp_words_srgb_range(struct ler_words *words,
			 uint8_t range[BGP_SRGB_RANGE_SIZE]);

#endif
