/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers in network order, at any alignment. Writers return the end. */
#ifndef LER_LIB_OCTETS_H
#define LER_LIB_OCTETS_H

#include <stdint.h>

static inline uint16_t get16(const uint8_t *at)
{
	return at[0] << 8 | at[1];
}

static inline uint32_t get32(const uint8_t *at)
{
	return (uint32_t)get16(at) << 16 | get16(at + 2);
}

static inline uint8_t *put16(uint8_t *at, uint16_t value)
{
	at[0] = value >> 8;
	at[1] = value;
	return at + 2;
}

static inline uint8_t *put32(uint8_t *at, uint32_t value)
{
	return put16(put16(at, value >> 16), value);
}

static inline uint32_t get24(const uint8_t *at)
{
	return at[0] << 16 | get16(at + 1);
}

static inline uint8_t *put24(uint8_t *at, uint32_t value)
{
	*at = value >> 16;
	return put16(at + 1, value);
}

#endif
