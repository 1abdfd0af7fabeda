// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/prefixes.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "agent/lib/dict.h"
#include "agent/lib/layout.h"

#define MESSAGE_OCTETS 32768

#define MEMBER(...) LER_MEMBER(struct ler_prefix_set_row, __VA_ARGS__)
static const struct ler_member members[] = {
	[LER_A_PREFIX_SET_NAME] = MEMBER(name, NAME, KEY),
	[LER_A_PREFIX_SET_IPV4_COUNT] = MEMBER(ipv4_count, UINT, STATE),
	[LER_A_PREFIX_SET_IPV6_COUNT] = MEMBER(ipv6_count, UINT, STATE),
	[LER_A_PREFIX_SET_USES] = MEMBER(uses, UINT, STATE),
	[LER_A_PREFIX_SET_ORIGIN] = MEMBER(origin, STRING, STATE),
};

const struct ler_row_type ler_prefix_set_type = {
	LAYOUT(struct ler_prefix_set_row, members),
	COMMANDS(PREFIX_SET),
};

static size_t range_size(bool ipv6)
{
	return ipv6 ? 2 * 16 : 2 * 4;
}

/* The kernel's order is that of memcmp(). */
static bool append(struct ler_prefixes *prefixes, bool ipv6,
		   const uint8_t *range)
{
	struct ler_prefix_array *array = &prefixes->family[ipv6];
	size_t size = range_size(ipv6);
	uint8_t *at;

	if (!ler_array_reserve(&array->ends, &array->room, array->count + 1,
			       size))
		return false;
	at = memcpy(array->ends + array->count * size, range, size);
	if (array->count++ && memcmp(at - size, at, size) >= 0)
		array->is_unsorted = true;
	return true;
}

bool ler_prefixes_add(struct ler_prefixes *prefixes, const struct ler_ip *min,
		      const struct ler_ip *max)
{
	uint8_t range[2 * sizeof(min->octets)];

	memcpy(mempcpy(range, min->octets, min->len), max->octets, min->len);
	return append(prefixes, min->len == 16, range);
}

void ler_prefixes_free(struct ler_prefixes *prefixes)
{
	free(prefixes->family[0].ends);
	free(prefixes->family[1].ends);
	*prefixes = (struct ler_prefixes){ 0 };
}

static int compare_ranges(const void *a, const void *b, void *size)
{
	return memcmp(a, b, *(size_t *)size);
}

/* Duplicates go too. */
static void sort(struct ler_prefix_array *array, size_t size)
{
	uint8_t *last = array->ends;

	if (!array->is_unsorted)
		return;
	qsort_r(array->ends, array->count, size, compare_ranges,
		&(size_t){ size });
	for (size_t i = 1; i < array->count; i++)
		if (memcmp(last, array->ends + i * size, size) != 0)
			last = memmove(last + size, array->ends + i * size,
				       size);
	array->count = (last - array->ends) / size + 1;
	array->is_unsorted = false;
}

static void cancel(struct ler_prefix_array *const both[2], size_t size)
{
	size_t next[2] = { 0 }, kept[2] = { 0 };

	while (next[0] < both[0]->count || next[1] < both[1]->count) {
		int order, lower;

		if (next[0] == both[0]->count || next[1] == both[1]->count)
			order = next[0] == both[0]->count ? 1 : -1;
		else
			order = memcmp(both[0]->ends + next[0] * size,
				       both[1]->ends + next[1] * size, size);
		if (!order) {
			next[0]++;
			next[1]++;
			continue;
		}
		lower = order > 0;
		memmove(both[lower]->ends + kept[lower]++ * size,
			both[lower]->ends + next[lower]++ * size, size);
	}
	both[0]->count = kept[0];
	both[1]->count = kept[1];
}

void ler_prefixes_cancel(struct ler_prefixes *a, struct ler_prefixes *b)
{
	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		struct ler_prefix_array *both[] = { &a->family[ipv6],
						    &b->family[ipv6] };

		sort(both[0], range_size(ipv6));
		sort(both[1], range_size(ipv6));
		cancel(both, range_size(ipv6));
	}
}

char *ler_prefixes_format(char *buf, const struct ler_prefixes *prefixes,
			  size_t i)
{
	bool ipv6 = i >= prefixes->family[0].count;
	struct ler_ip min = { range_size(ipv6) / 2 }, max = min;
	const uint8_t *range;

	if (ipv6)
		i -= prefixes->family[0].count;
	range = prefixes->family[ipv6].ends + i * range_size(ipv6);
	memcpy(min.octets, range, min.len);
	memcpy(max.octets, range + min.len, min.len);
	return ler_format_ip_range(buf, &min, &max);
}

static int read_message(const struct nlmsghdr *nlh, void *prefixes)
{
	const struct nlattr *tb[__LER_A_PREFIX_SET_COUNT];

	ler_attrs_index(ler_msg_attrs(nlh), tb, __LER_A_PREFIX_SET_LAST);
	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		const struct nlattr *attr = tb[LER_A_PREFIX_SET_IPV4 + ipv6];
		size_t size = range_size(ipv6);

		for (size_t i = 0;
		     attr && i < mnl_attr_get_payload_len(attr) / size; i++)
			if (!append(prefixes, ipv6,
				    (uint8_t *)mnl_attr_get_payload(attr) +
					    i * size))
				return -ENOMEM;
	}
	return 0;
}

int ler_prefixes_read(struct ler_client *client, const char *name,
		      struct ler_prefixes *prefixes, struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, LER_CMD_PREFIX_GET);
	int ret;

	mnl_attr_put_strz(nlh, LER_A_PREFIX_SET_NAME, name);
	ret = ler_dump(client, nlh, read_message, NULL, prefixes, err);
	return ret == -ENOMEM ? ler_no_memory(err) : ret;
}

int ler_prefixes_queue(struct ler_batch *batch, uint8_t cmd, const char *name,
		       struct ler_prefixes *prefixes, uintptr_t tag,
		       struct ler_error *err)
{
	for (int ipv6 = 0; ipv6 < 2; ipv6++) {
		struct ler_prefix_array *array = &prefixes->family[ipv6];
		size_t len;

		sort(array, range_size(ipv6));
		len = array->count * range_size(ipv6);
		for (size_t at = 0; at < len; at += MESSAGE_OCTETS) {
			struct nlmsghdr *nlh = ler_batch_msg(batch, cmd, tag);

			if (!nlh)
				return ler_no_memory(err);
			ler_put_bytes(nlh, LER_A_PREFIX_SET_NAME, name,
				      strlen(name) + 1);
			ler_put_bytes(nlh, LER_A_PREFIX_SET_IPV4 + ipv6,
				      array->ends + at,
				      MIN(len - at, MESSAGE_OCTETS));
		}
	}
	return 0;
}
