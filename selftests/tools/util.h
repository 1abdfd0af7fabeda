/* SPDX-License-Identifier: GPL-2.0 */
/* What all test tools share: numbers, time, namespaces and checksums. */
#ifndef LER_TOOLS_UTIL_H
#define LER_TOOLS_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define EXIT_USAGE 2

/* Starts the payload of a generated packet, and is followed by its tag. */
#define TAG_MAGIC 0x6c657221
#define TAG_LEN 8

static inline unsigned int get16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

static inline uint32_t get32(const uint8_t *p)
{
	return (uint32_t)get16(p) << 16 | get16(p + 2);
}

static inline void put16(uint8_t *p, unsigned int value)
{
	p[0] = value >> 8;
	p[1] = value;
}

static inline void put32(uint8_t *p, uint32_t value)
{
	put16(p, value >> 16);
	put16(p + 2, value);
}

/* Exits unless all of @text is a number up to @max. */
uint64_t parse_number(const char *text, uint64_t max);
uint64_t now_ms(void);

/* Enters a namespace of ip-netns(8), or with NULL the one we started in. */
void netns_enter(const char *name);
int netns_socket(const char *name, int domain, int type, int protocol);

/* Catches SIGTERM and SIGINT, which then interrupt calls and set this. */
extern volatile bool stop_requested;
void catch_stop(void);

uint32_t csum_add(uint32_t sum, const uint8_t *data, size_t len);
uint16_t csum_fold(uint32_t sum);
/* @addrs is the source, then the destination, of @addr_len octets each. */
uint32_t csum_pseudo(const uint8_t *addrs, size_t addr_len, unsigned int proto,
		     size_t len);

#endif
