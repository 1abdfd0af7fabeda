// SPDX-License-Identifier: GPL-2.0
/*
 * The input as ler-bgpd's configuration, and each line as the words of "lerctl bgp
 * encode" and "show". What is encoded must be framed as the parser expects.
 */
#include <assert.h>
#include <string.h>

#include "agent/proto/bgp/encode.h"
#include "agent/proto/bgp/query.h"
#include "agent/cmd/bgpd/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void try_line(const struct ler_words *line)
{
	struct ler_words words = *line;
	static struct bgp_value value;
	struct bgp_query query;

	if (!bgp_encode_tunnels(&words, &value)) {
		const char *why = bgp_attribute_check(
			(struct bgp_span){ value.octets, value.len }, 0);

		/* A raw sub-TLV can be an endpoint that spoils its tunnel. */
		assert(!why || strstr(why, "no valid TLV"));
	}
	words = *line;
	if (!bgp_encode_communities(&words, &value))
		assert(value.len && !(value.len % BGP_COMMUNITY_SIZE));
	words = *line;
	bgp_query_parse(&words, &query);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ler_text text = { 0 };
	struct ler_error err = { 0 };
	struct ler_words words;

	if (!ler_text_decode(&text, "f", data, size, &err)) {
		if (config_parse(&text, &err))
			assert(!strncmp(err.text, "f:", 2));
		else
			assert(config.as && config.router_id &&
			       config.peer_count);
		config_free(&config);

		ler_words_from_text(&words, &text, &err);
		while (ler_words_read(&words) > 0)
			try_line(&words);
		ler_words_free(&words);
	}
	ler_text_free(&text);
	return 0;
}
