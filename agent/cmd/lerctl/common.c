// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/common.h"

#include <string.h>

#include "agent/cmd/lerctl/host.h"
#include "agent/lib/clock.h"

void ctl_path_name(char name[LER_NAME_LEN_MAX + 1],
		   const struct ler_index *index)
{
	char hex[LER_FORMAT_SIZE];

	snprintf(name, LER_NAME_LEN_MAX + 1, LSP_NAMELESS "%.*s",
		 2 * LER_INDEX_LEN_MAX,
		 ler_format_index(hex, index) + strlen("0x"));
}

int ctl_parse_choice(struct ler_words *words, const struct ler_name *names,
		     uint8_t *value)
{
	int choice = ler_words_choice(words, names);

	if (choice < 0)
		return choice;
	*value = choice;
	return 0;
}

void ctl_print_choice(struct ler_printer *out, const char *key,
		      const struct ler_name *names, uint32_t value)
{
	const char *name = ler_name_of(names, value);

	if (name)
		ler_print_string(out, key, name);
	else
		ler_print_uint(out, key, value);
}

void ctl_print_admin(struct ler_printer *out, uint8_t admin)
{
	if (out->json || admin != LER_ADMIN_UP)
		ctl_print_choice(out, "admin", ler_admin_names, admin);
}

void ctl_print_storage(struct ler_printer *out, uint8_t storage)
{
	if (out->json || storage != LER_STORAGE_VOLATILE)
		ctl_print_choice(out, "storage", ler_storage_names, storage);
}

static const struct ler_name fallback_names[] = {
	{ "route", false },
	{ "drop", true },
	{ NULL },
};

int ctl_parse_fallback(struct ler_words *words, bool *drop)
{
	int choice = ler_words_choice(words, fallback_names);

	*drop = choice > 0;
	return choice < 0 ? choice : 0;
}

void ctl_print_fallback(struct ler_printer *out, const char *key, bool drop)
{
	if (out->json || drop)
		ctl_print_choice(out, key, fallback_names, drop);
}

void ctl_print_reason(struct ler_printer *out, uint8_t reason)
{
	if (reason)
		ctl_print_choice(out, "reason", ler_reason_names, reason);
}

int ctl_parse_ifname(struct ler_words *words, char name[LER_IFNAME_LEN_MAX + 1])
{
	const struct ler_word *word;
	struct host_link link;

	if (!ler_words_left(words))
		return ler_words_ifname(words, name);
	word = &words->word[words->next];
	if (!ler_words_ifname(words, name))
		return 0;
	if (strlen(word->text) == word->len &&
	    !host_find_link(word->text, &link, NULL)) {
		memcpy(name, link.name, sizeof(link.name));
		/* The refusal above is void. */
		if (words->err)
			*words->err = (struct ler_error){ 0 };
		return 0;
	}
	if (word->len <= LER_IFNAME_LEN_MAX)
		return -EINVAL;
	return ler_words_reject(
		words,
		"expected an interface name of 1 to %d bytes, or a longer alternative name of an interface that is present",
		LER_IFNAME_LEN_MAX);
}

int ctl_parse_via(struct ler_words *words, struct ler_ip *via)
{
	*via = (struct ler_ip){ 0 };
	return ler_words_accept(words, "none") ? 0 : ler_words_ip(words, via);
}

void ctl_print_ip(struct ler_printer *out, const char *key,
		  const struct ler_ip *ip)
{
	char buf[LER_FORMAT_SIZE];

	if (ip->len)
		ler_print_string(out, key, ler_format_ip(buf, ip));
}

void ctl_print_index(struct ler_printer *out, const char *key,
		     const struct ler_index *index)
{
	if (!ler_index_is_none(index))
		ler_print_hex(out, key, index->octets, index->len);
}

/* Takes @keyword, and has errors in its value name it. */
static bool accept_keyword(struct ler_words *words, const char *keyword)
{
	if (!ler_words_accept(words, keyword))
		return false;
	words->keyword = keyword;
	return true;
}

int ctl_parse_index(struct ler_words *words, struct ler_index *index)
{
	if (ler_words_index(words, index))
		return -EINVAL;
	if (ler_index_is_none(index))
		return ler_words_reject(
			words, "stands for no row, expected another index");
	return 0;
}

int ctl_parse_xc_key(struct ler_words *words, struct ler_xc_key *key)
{
	int ret;

	*key = (struct ler_xc_key){ 0 };
	ret = ctl_parse_index(words, &key->index);
	while (!ret) {
		if (!key->in_segment.len && accept_keyword(words, "in-segment"))
			ret = ler_words_index(words, &key->in_segment);
		else if (!key->out_segment.len &&
			 accept_keyword(words, "out-segment"))
			ret = ler_words_index(words, &key->out_segment);
		else
			break;
	}
	return ret;
}

void ctl_print_xc_key(struct ler_printer *out, const char *name,
		      const struct ler_xc_key *key)
{
	char buf[LER_FORMAT_SIZE];

	ler_print_string(out, name, ler_format_index(buf, &key->index));
	ctl_print_index(out, "in-segment", &key->in_segment);
	ctl_print_index(out, "out-segment", &key->out_segment);
}

void ctl_print_tunnel_key(struct ler_printer *out, const char *name,
			  const struct ler_tunnel_key *key)
{
	char buf[LER_FORMAT_SIZE];

	ler_print_uint(out, name, key->id);
	if (out->json || key->instance)
		ler_print_uint(out, "instance", key->instance);
	ler_print_string(out, "ingress", ler_format_lsr_id(buf, key->ingress));
	ler_print_string(out, "egress", ler_format_lsr_id(buf, key->egress));
}

static int parse_xc_target(struct ler_words *words,
			   struct ler_target_ref *target)
{
	*target = (struct ler_target_ref){ .kind = LER_ACTION_LSP };
	if (ctl_parse_xc_key(words, &target->xc))
		return -EINVAL;

	/* An index alone means the whole path, which the kernel reports by name. */
	target->by_name = ler_index_is_none(&target->xc.in_segment) &&
			  ler_index_is_none(&target->xc.out_segment);
	if (target->by_name)
		ctl_path_name(target->name, &target->xc.index);
	return 0;
}

static int parse_tunnel_target(struct ler_words *words,
			       struct ler_target_ref *target)
{
	struct ler_tunnel_key *key = &target->tunnel;

	*target = (struct ler_target_ref){ .kind = LER_ACTION_TUNNEL };
	if (ler_words_u32(words, 0, UINT16_MAX, &key->id) ||
	    (accept_keyword(words, "instance") &&
	     ler_words_u32(words, 0, UINT32_MAX, &key->instance)) ||
	    ler_words_expect(words, "ingress") ||
	    ler_words_lsr_id(words, &key->ingress) ||
	    ler_words_expect(words, "egress") ||
	    ler_words_lsr_id(words, &key->egress))
		return -EINVAL;
	return 0;
}

static int parse_endpoint_target(struct ler_words *words,
				 struct ler_target_ref *target)
{
	*target = (struct ler_target_ref){ .kind = LER_ACTION_TUNNEL,
					   .is_encap = true };
	if (ler_words_ip(words, &target->endpoint))
		return -EINVAL;
	target->has_color = accept_keyword(words, "color");
	if (!target->has_color)
		return 0;
	return ler_words_u32(words, 0, UINT32_MAX, &target->color);
}

static int parse_color_target(struct ler_words *words,
			      struct ler_target_ref *target)
{
	*target = (struct ler_target_ref){ .kind = LER_ACTION_COLOR,
					   .has_color = true };
	return ler_words_u32(words, 0, UINT32_MAX, &target->color);
}

static int parse_vrf_target(struct ler_words *words,
			    struct ler_target_ref *target)
{
	*target = (struct ler_target_ref){ .kind = LER_ACTION_VRF,
					   .by_name = true };
	return ctl_parse_ifname(words, target->name);
}

int ctl_parse_target(struct ler_words *words, const char *keyword,
		     struct ler_target_ref *target)
{
	if (!strcmp(keyword, "xc"))
		return parse_xc_target(words, target);
	if (!strcmp(keyword, "tunnel-id"))
		return parse_tunnel_target(words, target);
	if (!strcmp(keyword, "endpoint"))
		return parse_endpoint_target(words, target);
	if (!strcmp(keyword, "color"))
		return parse_color_target(words, target);
	if (!strcmp(keyword, "vrf"))
		return parse_vrf_target(words, target);
	*target = (struct ler_target_ref){
		.kind = strcmp(keyword, "lsp") ? LER_ACTION_TUNNEL :
						 LER_ACTION_LSP,
		.is_encap = !strcmp(keyword, "encap"),
		.by_name = true,
	};
	return ler_words_name(words, target->name);
}

const char *ctl_target_object(const struct ler_target_ref *target)
{
	if (target->is_encap)
		return "encap";
	if (target->kind == LER_ACTION_VRF)
		return "vrf";
	return target->kind == LER_ACTION_LSP ? "lsp" : "tunnel";
}

void ctl_print_target(struct ctl *ctl, const struct ler_target_ref *target)
{
	struct ler_printer *out = &ctl->out;

	if (target->kind == LER_ACTION_NONE)
		return;
	if (target->by_name || (*target->name && !ctl->saving))
		ler_print_string(out, ctl_target_object(target), target->name);
	if (target->by_name)
		return;
	if (target->is_encap)
		ctl_print_ip(out, "endpoint", &target->endpoint);
	else if (target->kind == LER_ACTION_LSP)
		ctl_print_xc_key(out, "xc", &target->xc);
	else if (target->kind == LER_ACTION_TUNNEL)
		ctl_print_tunnel_key(out, "tunnel-id", &target->tunnel);
	if (target->has_color)
		ler_print_uint(out, "color", target->color);
}

int ctl_refer_target(struct ctl *ctl, const struct ler_target_ref *target,
		     unsigned long line)
{
	if (!target->kind || !target->by_name)
		return 0;
	if (target->is_encap)
		return ctl_refer(ctl, CTL_ENCAP, target->name, line);
	if (target->kind == LER_ACTION_VRF)
		return ctl_refer(ctl, CTL_INTERFACE, target->name, line);
	return ctl_refer(ctl,
			 target->kind == LER_ACTION_LSP ? CTL_LSP : CTL_TUNNEL,
			 target->name, line);
}

void ctl_print_event(struct ler_printer *out, const char *event)
{
	ler_print_object(out, NULL);
	ler_print_string(out, ler_json_key(out, "event"), event);
}

void ctl_print_event_time(struct ler_printer *out)
{
	uint64_t now = ler_clock_ns(CLOCK_REALTIME);
	time_t seconds = (time_t)(now / LER_NS_PER_SECOND);
	char text[sizeof("2000-01-01T00:00:00")];
	struct tm utc;

	strftime(text, sizeof(text), "%FT%T", gmtime_r(&seconds, &utc));
	ler_print_string(
		out, "time",
		CTL_FORMAT("%s.%03dZ", text,
			   (int)(now % LER_NS_PER_SECOND / LER_NS_PER_MS)));
}

void ctl_print_event_end(struct ler_printer *out)
{
	ctl_print_event_time(out);
	ler_print_object_end(out);
}
