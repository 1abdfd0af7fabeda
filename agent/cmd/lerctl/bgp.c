// SPDX-License-Identifier: GPL-2.0
/* None of these verbs needs the module. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "agent/cmd/lerctl/lerctl.h"
#include "agent/lib/view.h"
#include "agent/proto/bgp/encode.h"
#include "agent/proto/bgp/explain.h"
#include "agent/proto/bgp/query.h"

#define SEPARATORS " \t\n:,"

struct input {
	uint8_t *octets;
	size_t len, room;
};

/* Takes octets as tshark, tcpdump and the speakers' logs write them. */
static int add_hex(struct ler_words *words, const char *s, struct input *input)
{
	if (!ler_array_reserve(&input->octets, &input->room,
			       input->len + strlen(s) / 2 + 1, 1))
		return ler_no_memory(words->err);
	while (*(s += strspn(s, SEPARATORS))) {
		const char *group = s, *end = s + strcspn(s, SEPARATORS);

		if (!strncasecmp(s, "0x", 2))
			s += 2;
		for (; s < end; s += 2) {
			if (ler_hex_digit(s[0]) < 0 || ler_hex_digit(s[1]) < 0)
				return ler_words_fail(
					words,
					"%s: expected two hexadecimal digits for octet %zu",
					LER_QUOTE(group, end - group),
					input->len + 1);
			input->octets[input->len++] =
				ler_hex_digit(s[0]) * 16 + ler_hex_digit(s[1]);
		}
	}
	return 0;
}

static int read_input(struct ctl *ctl, struct ler_words *words,
		      struct input *input)
{
	const char *s;
	int ret;

	if (ler_words_accept(words, "-")) {
		ret = ler_words_end(words) ?:
			      ler_text_read(&ctl->input, "-", &ctl->err);
		return ret ?: add_hex(words, ctl->input.data, input);
	}
	do
		ret = ler_words_string(words, "octets in hexadecimal, or -", &s) ?:
			      add_hex(words, s, input);
	while (!ret && ler_words_left(words));
	return ret;
}

/* No tunnel type is assigned that looks like a marker or like flags and 23. */
static enum bgp_verdict explain(struct ler_printer *out, struct bgp_span input,
				uint8_t scope)
{
	uint8_t flags = BGP_FLAG_TRANSITIVE;
	struct bgp_span rest = input;
	struct bgp_tlv attribute;

	if (input.len >= 4 && get32(input.at) == UINT32_MAX)
		return bgp_explain_messages(out, input);
	if (bgp_attribute_next(&rest, &flags, &attribute) && !rest.len &&
	    attribute.type == BGP_ATTR_TUNNEL && flags & BGP_FLAG_OPTIONAL)
		return bgp_explain_attribute(out, attribute.value, flags,
					     scope);
	return bgp_explain_attribute(out, input, BGP_FLAG_TRANSITIVE, scope);
}

static int run_decode(struct ctl *ctl, struct ler_words *words)
{
	bool communities = ler_words_accept(words, "community");
	uint8_t scope = BGP_SCOPE_ALL;
	struct input input = { 0 };
	int ret;

	if (!communities && ler_words_accept(words, "family")) {
		ret = ler_words_choice(words, bgp_family_names);
		if (ret < 0)
			return ret;
		if (!bgp_family_is_labelled(ret))
			scope = BGP_SCOPE_ENDPOINT;
	}
	ret = read_input(ctl, words, &input);
	if (!ret) {
		struct bgp_span span = { input.octets, input.len };

		if (communities ? bgp_explain_communities(&ctl->out, span) :
				  explain(&ctl->out, span, scope))
			ctl->status = EXIT_FAILURE;
	}
	free(input.octets);
	return ret;
}

static int run_encode(struct ctl *ctl, struct ler_words *words)
{
	bool communities = ler_words_accept(words, "community");
	struct ler_printer *out = &ctl->out;
	static struct bgp_value value;
	int ret = communities ? bgp_encode_communities(words, &value) :
				bgp_encode_tunnels(words, &value);

	if (ret)
		return ret;
	ler_print_object(out, NULL);
	if (out->json) {
		ler_print_uint(out, "type",
			       communities ? BGP_ATTR_EXTENDED_COMMUNITIES :
					     BGP_ATTR_TUNNEL);
		ler_print_uint(out, "flags",
			       BGP_FLAG_OPTIONAL | BGP_FLAG_TRANSITIVE);
	}
	ler_print_hex(out, ler_json_key(out, "value"), value.octets, value.len);
	ler_print_object_end(out);
	return 0;
}

static int run_show(struct ctl *ctl, struct ler_words *words)
{
	struct ler_words copy = *words;
	struct bgp_query query;

	return bgp_query_parse(&copy, &query) ?:
		       ler_view_ask("ler-bgpd", words, &ctl->out);
}

const struct ctl_object ctl_bgp = {
	.name = "bgp",
	.summary = "tunnels that BGP signals, and their attribute",
	.help = "TUNNEL := tunnel TYPE [endpoint {ADDRESS [as N] | next-hop}]\n"
		"          [vni N] [mac MAC] [key N] [session N [cookie HEX]]\n"
		"          [ds N | dscp D] [port N] [protocol P]... [color N]...\n"
		"          [embedded-label {payload|vni}] [push LABEL[:TC[:TTL]][/...]]\n"
		"          [label-index N [srgb FIRST size N]...] [sub-tlv N HEX]...\n"
		"TYPE := mpls | mpls-in-gre | mpls-in-udp | gre | ip-in-ip | vxlan |\n"
		"        vxlan-gpe | nvgre | l2tpv3 | NUMBER\n"
		"COMMUNITY := encapsulation TYPE | color N | router-mac MAC\n"
		"\n"
		"decode takes the value of a Tunnel Encapsulation attribute, or whole\n"
		"messages. See lerctl-bgp(8).\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "show", "[summary | peers | routes [to PREFIX]]",
			  run_show },
			{ "decode", "[family FAMILY | community] {HEX... | -}",
			  run_decode },
			{ "encode", "{TUNNEL... | community COMMUNITY...}",
			  run_encode },
			{ 0 },
		},
};
