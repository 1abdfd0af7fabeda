// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/fields.h"

#include <stdio.h>
#include <string.h>

#include "agent/lib/encap.h"

#define TC_MAX 7

int ler_words_mac(struct ler_words *words, uint8_t mac[LER_MAC_SIZE])
{
	static const char what[] = "a MAC address, such as 02:00:00:00:00:01";
	const char *s;

	if (ler_words_string(words, what, &s))
		return -EINVAL;
	for (int i = 0; i < LER_MAC_SIZE; i++, s += 3) {
		if (ler_hex_digit(s[0]) < 0 || ler_hex_digit(s[1]) < 0 ||
		    s[2] != (i < LER_MAC_SIZE - 1 ? ':' : '\0'))
			return ler_words_reject(words, "expected %s", what);
		mac[i] = ler_hex_digit(s[0]) * 16 + ler_hex_digit(s[1]);
	}
	return 0;
}

char *ler_format_mac(char buf[LER_FORMAT_SIZE], const uint8_t mac[LER_MAC_SIZE])
{
	sprintf(buf, "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1], mac[2],
		mac[3], mac[4], mac[5]);
	return buf;
}

/* Returns the end of the entry at @s, or NULL. */
static const char *parse_entry(const char *s, uint32_t *entry)
{
	static const uint32_t max[] = { LER_LABEL_MAX, TC_MAX, UINT8_MAX };
	uint32_t field[] = { 0, 0, UINT8_MAX };

	for (size_t i = 0; i < ARRAY_SIZE(field); i++) {
		size_t len = strcspn(s, ":/");

		if (!ler_parse_u32(s, len, max[i], &field[i]))
			break;
		if (s[len] != ':') {
			*entry = ler_stack_entry(field[0], field[1], field[2]);
			return s + len;
		}
		s += len + 1;
	}
	return NULL;
}

int ler_words_entries(struct ler_words *words, struct ler_labels *entries)
{
	const char *s;

	if (ler_words_string(words, "LABEL[:TC[:TTL]][/...]", &s))
		return -EINVAL;
	entries->count = 0;
	do {
		if (entries->count == LER_STACK_DEPTH_MAX)
			return ler_words_reject(words,
						"expected at most %d labels",
						LER_STACK_DEPTH_MAX);
		s = parse_entry(s, &entries->label[entries->count++]);
		if (!s)
			return ler_words_reject(
				words,
				"expected LABEL[:TC[:TTL]][/...], with numbers up to 1048575, 7 and 255");
	} while (*s++);
	return 0;
}

char *ler_format_entry(char buf[LER_ENTRY_FORMAT_SIZE], uint32_t entry)
{
	unsigned int tc = entry >> 9 & TC_MAX, ttl = entry & UINT8_MAX;
	char *end = buf + sprintf(buf, "%u", entry >> 12);

	if (tc || ttl != UINT8_MAX)
		end += sprintf(end, ":%u", tc);
	if (ttl != UINT8_MAX)
		sprintf(end, ":%u", ttl);
	return buf;
}

char *ler_format_entries(char *buf, const uint32_t *entries, size_t count)
{
	char *end = buf;

	*end = '\0';
	for (size_t i = 0; i < count; i++) {
		if (i)
			*end++ = '/';
		end += strlen(ler_format_entry(end, entries[i]));
	}
	return buf;
}
