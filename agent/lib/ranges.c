// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/ranges.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

/* Numbers are kept like IPv4 addresses, so that both compare alike. */
struct ranges {
	const struct ler_numbers *of;
	struct ler_ip ends[LER_LIST_RANGES_MAX][2];
	size_t count;
};

static struct ler_ip as_address(uint32_t number)
{
	struct ler_ip ip = { sizeof(number) };

	number = htonl(number);
	memcpy(ip.octets, &number, sizeof(number));
	return ip;
}

static int compare(const struct ler_ip *a, const struct ler_ip *b)
{
	return memcmp(a->octets, b->octets, a->len);
}

static int append(struct ler_words *item, struct ranges *ranges,
		  const struct ler_ip ends[2])
{
	if (ranges->count == LER_LIST_RANGES_MAX)
		return ler_words_reject(
			item, "expected at most %d items in a list%s",
			LER_LIST_RANGES_MAX,
			ranges->of ? "" : "; a prefix-set holds more");
	if (ranges->count && ends->len != ranges->ends[0]->len)
		return ler_words_reject(
			item,
			"mixed families: expected all of a list to be IPv4 or all IPv6; a prefix-set holds both");
	memcpy(ranges->ends[ranges->count++], ends, sizeof(ranges->ends[0]));
	return 0;
}

static int take_addresses(struct ler_words *item, void *ranges)
{
	struct ler_ip ends[2];

	return ler_words_ip_range(item, &ends[0], &ends[1]) ?:
		       append(item, ranges, ends);
}

bool ler_words_has_range(const struct ler_words *words)
{
	const char *s = ler_words_peek(words);

	return *s >= '0' && *s <= '9' && strchr(s, '-');
}

static int parse_range(struct ler_words *item, const struct ler_numbers *of,
		       uint32_t ends[2])
{
	uint32_t max = of->max;
	const char *s, *dash, *last;

	if (ler_words_string(item, "N or N-M", &s))
		return -EINVAL;
	dash = s + strcspn(s, of->takes_colon ? "-:" : "-");
	last = *dash ? dash + 1 : s;
	if (!ler_parse_u32(s, dash - s, max, &ends[0]) ||
	    !ler_parse_u32(last, strlen(last), max, &ends[1]))
		return ler_words_reject(item, "expected N or N-M, from 0 to %u",
					max);
	if (ends[0] > ends[1])
		return ler_words_reject(
			item,
			"reversed range: expected the lower number first");
	return 0;
}

static int take_numbers(struct ler_words *item, void *data)
{
	struct ranges *ranges = data;
	const struct ler_numbers *of = ranges->of;
	uint32_t ends[2] = { 0 };
	int ret = of->parse_name && !(of->names && ler_words_has_range(item)) ?
			  of->parse_name(item, ends) :
			  parse_range(item, of, ends);

	return ret   ?:
		       append(item, ranges,
			      (struct ler_ip[]){ as_address(ends[0]),
						 as_address(ends[1]) });
}

static bool holds_all(const struct ranges *ranges, const struct ler_ip *last)
{
	struct ler_ip next = { last->len };

	for (size_t i = 0; i < ranges->count;) {
		const struct ler_ip *ends = ranges->ends[i++];

		if (compare(&ends[0], &next) > 0 ||
		    compare(&ends[1], &next) < 0)
			continue;
		if (!compare(&ends[1], last))
			return true;
		next = ends[1];
		for (int at = next.len - 1; !++next.octets[at]; at--)
			;
		i = 0;
	}
	return false;
}

static int check_negation(struct ler_words *words, const struct ranges *ranges,
			  struct ler_ip last)
{
	if (!holds_all(ranges, &last))
		return 0;
	return ler_words_reject(words,
				"holds every value, so not would never match");
}

int ler_words_address_list(struct ler_words *words, bool negated,
			   struct ler_octets *list, uint8_t *family)
{
	struct ranges ranges = { NULL };
	struct ler_ip last;

	if (ler_words_items(words, "ADDRS[,ADDRS...]", take_addresses, &ranges))
		return -EINVAL;
	last.len = ranges.ends[0]->len;
	memset(last.octets, UINT8_MAX, sizeof(last.octets));
	*family = last.len == 4 ? AF_INET : AF_INET6;
	for (size_t i = 0; i < 2 * ranges.count; i++)
		memcpy(list->octets + i * last.len,
		       ranges.ends[i / 2][i % 2].octets, last.len);
	list->len = 2 * ranges.count * last.len;
	return negated ? check_negation(words, &ranges, last) : 0;
}

int ler_words_number_list(struct ler_words *words, bool negated,
			  const struct ler_numbers *of, struct ler_octets *list)
{
	struct ranges ranges = { of };
	uint32_t end;

	if (ler_words_items(words, "values with commas between them",
			    take_numbers, &ranges))
		return -EINVAL;
	for (size_t i = 0; i < 2 * ranges.count; i++) {
		memcpy(&end, ranges.ends[i / 2][i % 2].octets, sizeof(end));
		end = ntohl(end);
		memcpy(list->octets + i * sizeof(end), &end, sizeof(end));
	}
	list->len = 2 * ranges.count * sizeof(end);
	return negated ? check_negation(words, &ranges, as_address(of->max)) :
			 0;
}

char *ler_format_address_list(char *buf, const struct ler_octets *list,
			      uint8_t family)
{
	struct ler_ip min = { family == AF_INET ? 4 : 16 }, max = min;
	size_t size = 2 * (size_t)min.len;
	char item[LER_FORMAT_SIZE], *end = buf;

	*end = '\0';
	for (size_t i = 0; i < list->len / size && i < LER_LIST_RANGES_MAX;
	     i++) {
		memcpy(min.octets, list->octets + i * size, min.len);
		memcpy(max.octets, list->octets + i * size + min.len, min.len);
		end = stpcpy(stpcpy(end, i ? "," : ""),
			     ler_format_ip_range(item, &min, &max));
	}
	return buf;
}

char *ler_format_number_list(char *buf, const struct ler_octets *list,
			     const struct ler_name *names)
{
	char *end = buf;
	uint32_t ends[2];

	*end = '\0';
	for (size_t i = 0; i < list->len / sizeof(ends); i++) {
		memcpy(ends, list->octets + i * sizeof(ends), sizeof(ends));
		end = stpcpy(end, i ? "," : "");
		if (ends[0] != ends[1])
			end += sprintf(end, "%u-%u", ends[0], ends[1]);
		else if (names && ler_name_of(names, *ends))
			end = stpcpy(end, ler_name_of(names, *ends));
		else
			end += sprintf(end, "%u", *ends);
	}
	return buf;
}

bool ler_list_is_one_number(const struct ler_octets *list, uint32_t *value)
{
	uint32_t ends[2];

	if (list->len != sizeof(ends))
		return false;
	memcpy(ends, list->octets, sizeof(ends));
	*value = *ends;
	return ends[0] == ends[1];
}
