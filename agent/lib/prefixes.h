/* SPDX-License-Identifier: GPL-2.0 */
/* Prefix sets, and what they hold. */
#ifndef LER_LIB_PREFIXES_H
#define LER_LIB_PREFIXES_H

#include "agent/lib/rows.h"

struct ler_prefix_set_row {
	char name[LER_NAME_LEN_MAX + 1];

	uint32_t ipv4_count, ipv6_count, uses;
	char origin[LER_ORIGIN_LEN_MAX + 1];
};

extern const struct ler_row_type ler_prefix_set_type;

/* Ranges of addresses, as netlink has them. Zero it to start. */
struct ler_prefixes {
	struct ler_prefix_array {
		uint8_t *ends;
		size_t count, room;
		bool is_unsorted;
	} family[2]; /* IPv4, then IPv6. */
};

static inline size_t ler_prefixes_count(const struct ler_prefixes *prefixes)
{
	return prefixes->family[0].count + prefixes->family[1].count;
}

/* False if out of memory. */
bool ler_prefixes_add(struct ler_prefixes *prefixes, const struct ler_ip *min,
		      const struct ler_ip *max);
/* Leaves it empty and usable. */
void ler_prefixes_free(struct ler_prefixes *prefixes);

/* Takes the ranges that both have out of both. */
void ler_prefixes_cancel(struct ler_prefixes *a, struct ler_prefixes *b);

/* Spells range @i, below ler_prefixes_count(), in LER_FORMAT_SIZE bytes. */
char *ler_prefixes_format(char *buf, const struct ler_prefixes *prefixes,
			  size_t i);

/* Adds what the kernel's set holds. -EINTR if a transaction got in between. */
int ler_prefixes_read(struct ler_client *client, const char *name,
		      struct ler_prefixes *prefixes, struct ler_error *err);

/* Queues as many LER_CMD_PREFIX_ADD or LER_CMD_PREFIX_DEL as it takes. */
int ler_prefixes_queue(struct ler_batch *batch, uint8_t cmd, const char *name,
		       struct ler_prefixes *prefixes, uintptr_t tag,
		       struct ler_error *err);

#endif
