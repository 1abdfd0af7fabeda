// SPDX-License-Identifier: GPL-2.0
#include "agent/proto/bgp/explain.h"

void bgp_print_labels(struct ler_printer *out, const uint32_t *labels,
		      size_t count)
{
	struct ler_labels stack = { .count = count };
	char text[LER_FORMAT_SIZE];

	ler_print_list(out, "labels");
	for (size_t i = 0; i < count; i++) {
		stack.label[i] = labels[i];
		if (out->json)
			ler_print_uint(out, NULL, labels[i]);
	}
	if (count && !out->json)
		ler_print_string(out, "label", ler_format_labels(text, &stack));
	ler_print_list_end(out);
}

void bgp_print_families(struct ler_printer *out, uint8_t families)
{
	ler_print_list(out, "families");
	for (const struct ler_name *family = bgp_family_names; family->name;
	     family++)
		if (families & LER_BIT(family->value))
			ler_print_string(out, out->json ? NULL : "family",
					 family->name);
	ler_print_list_end(out);
}

static void print_routes(struct ler_printer *out, struct bgp_routes routes,
			 struct bgp_span communities)
{
	const char *family = ler_name_of(bgp_family_names, routes.family);
	struct bgp_nlri nlri;

	ler_print_object(out, NULL);
	bgp_print_line(out, 0);
	ler_print_string(out, ler_json_key(out, "action"),
			 routes.withdrawn ? "withdraw" : "announce");
	if (family)
		ler_print_string(out, "family", family);
	if (!family || out->json) {
		ler_print_uint(out, "afi", routes.afi);
		ler_print_uint(out, "safi", routes.safi);
	}
	if (routes.next_hop.len)
		ler_print_string(out, "next-hop", BGP_IP(&routes.next_hop));
	ler_print_list(out, "prefixes");
	while (bgp_nlri_next(&routes, &nlri)) {
		ler_print_object(out, NULL);
		bgp_print_line(out, 1);
		ler_print_string(out, "prefix", BGP_PREFIX(&nlri.prefix));
		bgp_print_labels(out, nlri.label, nlri.label_count);
		ler_print_object_end(out);
	}
	bgp_print_foreign_routes(out, &routes, communities);
	ler_print_list_end(out);
	if (routes.nlri.len) {
		bgp_print_line(out, 1);
		ler_print_hex(out, "nlri", routes.nlri.at, routes.nlri.len);
	}
	ler_print_object_end(out);
}

static void print_as_path(struct ler_printer *out, struct bgp_span path,
			  size_t as_size)
{
	static const char *const names[] = {
		[BGP_AS_SET] = "set",
		[BGP_AS_SEQUENCE] = "sequence",
		[BGP_AS_CONFED_SEQUENCE] = "confed-sequence",
		[BGP_AS_CONFED_SET] = "confed-set",
	};
	struct bgp_tlv segment;
	struct bgp_span as;

	ler_print_list(out, "segments");
	while (bgp_segment_next(&path, as_size, &segment)) {
		ler_print_object(out, NULL);
		ler_print_string(out, ler_json_key(out, "type"),
				 names[segment.type]);
		ler_print_list(out, "as");
		while (bgp_take(&segment.value, as_size, &as))
			ler_print_uint(out, NULL,
				       as.len == 4 ? get32(as.at) :
						     get16(as.at));
		ler_print_list_end(out);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

static void print_plain_communities(struct ler_printer *out,
				    struct bgp_span rest)
{
	static const struct ler_name names[] = {
		{ "no-export", 0xffffff01 },
		{ "no-advertise", 0xffffff02 },
		{ "no-export-subconfed", 0xffffff03 },
		{},
	};
	char text[sizeof("65535:65535")];
	struct bgp_span item;

	ler_print_list(out, "communities");
	while (bgp_take(&rest, 4, &item)) {
		sprintf(text, "%u:%u", get16(item.at), get16(item.at + 2));
		ler_print_string(out, NULL,
				 ler_name_of(names, get32(item.at)) ?: text);
	}
	ler_print_list_end(out);
}

/* Returns whether text has no need of the octets. */
static bool print_meaning(struct ler_printer *out,
			  const struct bgp_update *update,
			  const struct bgp_tlv *attribute)
{
	static const char *const origins[] = { "igp", "egp", "incomplete" };
	struct bgp_span value = attribute->value;
	char text[LER_FORMAT_SIZE];

	switch (attribute->type) {
	case BGP_ATTR_ORIGIN:
		if (value.len != 1 || *value.at >= ARRAY_SIZE(origins))
			return false;
		ler_print_string(out, ler_json_key(out, "origin"),
				 origins[*value.at]);
		return true;
	case BGP_ATTR_AS_PATH:
		if (value.at != update->as_path.at)
			return false;
		print_as_path(out, value, update->as_size);
		return true;
	case BGP_ATTR_NEXT_HOP:
	case BGP_ATTR_ORIGINATOR_ID:
		if (value.len != 4)
			return false;
		ler_print_string(out, ler_json_key(out, "address"),
				 ler_format_lsr_id(text, get32(value.at)));
		return true;
	case BGP_ATTR_COMMUNITIES:
		if (value.len % 4)
			return false;
		print_plain_communities(out, value);
		return true;
	case BGP_ATTR_MED:
	case BGP_ATTR_LOCAL_PREF:
		if (value.len != 4)
			return false;
		ler_print_uint(out, ler_json_key(out, "number"),
			       get32(value.at));
		return true;
	default:
		return value.at == update->tunnels.at ||
		       value.at == update->communities.at ||
		       (update->verdict != BGP_RESET &&
			(attribute->type == BGP_ATTR_MP_REACH ||
			 attribute->type == BGP_ATTR_MP_UNREACH));
	}
}

static void print_attributes(struct ler_printer *out,
			     const struct bgp_update *update)
{
	struct bgp_span rest = update->attributes;
	struct bgp_tlv attribute;
	uint8_t flags;

	ler_print_list(out, "attributes");
	while (bgp_attribute_next(&rest, &flags, &attribute)) {
		const char *name = bgp_attribute_name(attribute.type);

		ler_print_object(out, NULL);
		bgp_print_line(out, 0);
		ler_print_uint(out, out->json ? "type" : "attribute",
			       attribute.type);
		if (name)
			ler_print_string(out, ler_json_key(out, "name"), name);
		if (out->json) {
			ler_print_uint(out, "flags", flags);
			ler_print_uint(out, "length", attribute.value.len);
		}
		if (!print_meaning(out, update, &attribute) || out->json)
			ler_print_hex(out, ler_json_key(out, "value"),
				      attribute.value.at, attribute.value.len);
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
}

static enum bgp_verdict print_update(struct ler_printer *out,
				     struct bgp_span body)
{
	static const struct bgp_dialect unknown = { .guess = true };
	struct bgp_update update;

	bgp_update_parse(body, &unknown, &update);
	ler_print_flag(out, "end-of-rib", update.end_of_rib);
	ler_print_list(out, "routes");
	for (int i = 0; i < BGP_LISTS; i++)
		if (update.lists[i].nlri.at)
			print_routes(out, update.lists[i], update.communities);
	ler_print_list_end(out);
	print_attributes(out, &update);
	bgp_print_communities(out, update.communities);
	bgp_print_tunnels(out, update.tunnels, bgp_update_scope(&update));
	bgp_print_verdict(out, update.verdict, update.why);
	return update.verdict;
}

static void print_capabilities(struct ler_printer *out, struct bgp_open open)
{
	struct bgp_tlv parameter, cap;

	ler_print_list(out, "capabilities");
	while (bgp_take_tlv(&open.parameters, 1, open.len_size, &parameter)) {
		while (bgp_take_tlv(&parameter.value, 1, 1, &cap)) {
			ler_print_object(out, NULL);
			bgp_print_line(out, 1);
			ler_print_uint(out, out->json ? "type" : "capability",
				       cap.type);
			if (cap.value.len)
				ler_print_hex(out, ler_json_key(out, "value"),
					      cap.value.at, cap.value.len);
			ler_print_object_end(out);
		}
	}
	ler_print_list_end(out);
}

static enum bgp_verdict print_open(struct ler_printer *out,
				   struct bgp_span body)
{
	char id[LER_FORMAT_SIZE];
	struct bgp_open open;
	int error = bgp_open_parse(body, &open);

	ler_print_uint(out, "version", open.version);
	ler_print_uint(out, "as", open.as);
	ler_print_uint(out, "hold-time", open.hold_time);
	ler_print_string(out, "router-id", ler_format_lsr_id(id, open.id));
	bgp_print_families(out, open.families);
	if (!error) {
		print_capabilities(out, open);
		return BGP_ACCEPT;
	}
	bgp_print_verdict(out, BGP_RESET, bgp_error_name(error));
	return BGP_RESET;
}

static enum bgp_verdict print_message(struct ler_printer *out,
				      const struct bgp_tlv *message)
{
	struct bgp_span body = message->value;

	ler_print_string(out, "message",
			 ler_name_of(bgp_message_names, message->type));
	ler_print_uint(out, "length", BGP_HEADER_SIZE + body.len);
	switch (message->type) {
	case BGP_OPEN:
		return print_open(out, body);
	case BGP_UPDATE:
		return print_update(out, body);
	case BGP_NOTIFICATION:
		ler_print_uint(out, "code", body.at[0]);
		ler_print_uint(out, "subcode", body.at[1]);
		ler_print_string(out, "error", bgp_error_name(get16(body.at)));
		if (body.len > 2)
			ler_print_hex(out, "data", body.at + 2, body.len - 2);
		break;
	}
	return BGP_ACCEPT;
}

enum bgp_verdict bgp_explain_messages(struct ler_printer *out,
				      struct bgp_span stream)
{
	enum bgp_verdict worst = BGP_ACCEPT;
	int ret = 1;

	while (ret > 0 && stream.len) {
		enum bgp_verdict verdict = BGP_RESET;
		struct bgp_tlv message;

		ler_print_object(out, NULL);
		ret = bgp_message_next(&stream, &message);
		if (ret > 0)
			verdict = print_message(out, &message);
		else
			bgp_print_verdict(out, verdict,
					  ret ? bgp_error_name(-ret) :
						"the message is truncated");
		ler_print_object_end(out);
		if (verdict > worst)
			worst = verdict;
	}
	return worst;
}
