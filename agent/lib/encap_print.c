// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <string.h>

#include "agent/lib/encap.h"
#include "agent/lib/fields.h"

void ler_print_entries(struct ler_printer *out, const uint32_t *entries,
		       size_t count)
{
	char buf[LER_PRINTED_ENTRIES_MAX * LER_ENTRY_FORMAT_SIZE];

	if (!out->json) {
		if (count)
			ler_print_string(out, "push",
					 ler_format_entries(buf, entries,
							    count));
		return;
	}
	ler_print_list(out, "push");
	for (size_t i = 0; i < count; i++) {
		ler_print_object(out, NULL);
		ler_print_uint(out, "label", entries[i] >> 12);
		ler_print_uint(out, "tc", entries[i] >> 9 & 7);
		ler_print_uint(out, "ttl", entries[i] & UINT8_MAX);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

static void print_colors(struct ler_printer *out,
			 const struct ler_labels *colors)
{
	char text[LER_ENCAP_COLORS_MAX * sizeof(",4294967295")], *end = text;

	if (!out->json) {
		for (uint32_t i = 0; i < colors->count; i++)
			end += sprintf(end, ",%u", colors->label[i]);
		if (colors->count)
			ler_print_string(out, "color", text + 1);
		return;
	}
	ler_print_list(out, "color");
	for (uint32_t i = 0; i < colors->count; i++)
		ler_print_uint(out, NULL, colors->label[i]);
	ler_print_list_end(out);
}

static void print_mac(struct ler_printer *out, const char *key,
		      const struct ler_mac *mac)
{
	char buf[LER_FORMAT_SIZE];

	if (mac->len)
		ler_print_string(out, key, ler_format_mac(buf, mac->octets));
}

void ler_encap_print_headers(struct ler_printer *out,
			     const struct ler_encap_row *encap)
{
	bool has_vni = encap->type == LER_ENCAP_TYPE_VXLAN ||
		       encap->type == LER_ENCAP_TYPE_VXLAN_GPE ||
		       encap->type == LER_ENCAP_TYPE_NVGRE;
	uint32_t key;

	memcpy(&key, encap->key.octets, sizeof(key));
	ler_print_entries(out, encap->labels.label, encap->labels.count);
	if (encap->key.len)
		ler_print_uint(out, "key", ntohl(key));
	if (has_vni)
		ler_print_uint(out, "vni", encap->vni);
	print_mac(out, "mac", &encap->mac);
	print_mac(out, "source-mac", &encap->source_mac);
	if (encap->session)
		ler_print_uint(out, "session", encap->session);
	if (encap->cookie.len)
		ler_print_hex(out, "cookie", encap->cookie.octets,
			      encap->cookie.len);
	if (encap->port)
		ler_print_uint(out, "port", encap->port);
	if (encap->ds != LER_DS_INHERIT)
		ler_print_uint(out, "ds", encap->ds);
	if (encap->ttl != LER_ENCAP_TTL)
		ler_print_uint(out, "ttl", encap->ttl);
}

static void print_choice(struct ler_printer *out, const char *key,
			 const struct ler_name *names, uint32_t value)
{
	ler_print_string(out, key, ler_name_of(names, value) ?: "unknown");
}

void ler_encap_print(struct ler_printer *out, const struct ler_encap_row *encap)
{
	char buf[LER_FORMAT_SIZE];

	print_choice(out, "type", ler_encap_type_names, encap->type);
	ler_print_string(out, "endpoint", ler_format_ip(buf, &encap->endpoint));
	if (encap->source.len)
		ler_print_string(out, "source",
				 ler_format_ip(buf, &encap->source));
	ler_encap_print_headers(out, encap);
	print_colors(out, &encap->colors);
	if (out->json || encap->payload)
		print_choice(out, "payload", ler_payload_names, encap->payload);
}
