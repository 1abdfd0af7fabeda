// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/config.h"

#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/dict.h"
#include "agent/lib/fields.h"
#include "agent/proto/bgp/encode.h"

#define HOLD_TIME_MIN 3

struct config config;

static int too_many(struct ler_words *words, const char *what, int max)
{
	return ler_words_fail(words, "expected at most %d %s", max, what);
}

/* FNV-1a. A reload tells by it what has changed. */
static uint64_t digest_words(uint64_t digest, const struct ler_words *words)
{
	for (size_t i = 0; i < words->count; i++)
		for (size_t k = 0; k <= words->word[i].len; k++)
			digest = (digest ^ (uint8_t)words->word[i].text[k]) *
				 0x100000001b3ULL;
	return digest;
}

static int parse_as(struct ler_words *words)
{
	return ler_words_u32(words, 1, UINT32_MAX, &config.as);
}

static int parse_router_id(struct ler_words *words)
{
	if (ler_words_lsr_id(words, &config.router_id))
		return -EINVAL;
	return config.router_id ? 0 : ler_words_reject(words, "must not be 0");
}

static int parse_listen(struct ler_words *words)
{
	struct listener_config listener = { .port = BGP_PORT };

	if (config.listener_count == CONFIG_LISTENERS_MAX)
		return too_many(words, "listen lines", CONFIG_LISTENERS_MAX);
	if (ler_words_ip(words, &listener.address) ||
	    (ler_words_accept(words, "port") &&
	     ler_words_u32(words, 1, UINT16_MAX, &listener.port)))
		return -EINVAL;
	config.listeners[config.listener_count++] = listener;
	return 0;
}

/* No message may quote it. */
static int parse_password(struct ler_words *words, struct peer_config *peer)
{
	if (ler_words_left(words) &&
	    (!words->word[words->next].len ||
	     words->word[words->next].len > CONFIG_PASSWORD_MAX))
		return ler_words_fail(words, "password: expected 1 to %d bytes",
				      CONFIG_PASSWORD_MAX);
	return ler_words_text(words, peer->password.octets, &peer->password.len,
			      CONFIG_PASSWORD_MAX);
}

static int parse_hold_time(struct ler_words *words, uint32_t *seconds)
{
	if (ler_words_u32(words, 0, UINT16_MAX, seconds))
		return -EINVAL;
	if (*seconds && *seconds < HOLD_TIME_MIN)
		return ler_words_reject(words, "expected 0, or at least %d",
					HOLD_TIME_MIN);
	return 0;
}

static int parse_peer_option(struct ler_words *words, struct peer_config *peer,
			     uint64_t *seen)
{
	enum {
		PORT,
		SOURCE,
		PASSIVE,
		PASSWORD,
		HOLD_TIME,
		CONNECT_RETRY,
		MAX_PREFIXES,
		TUNNELS,
		MULTIPLE_LABELS,
		FAMILY,
	};
	static const char *const keywords[] = {
		"port",		"source",    "passive",
		"password",	"hold-time", "connect-retry",
		"max-prefixes", "tunnels",   "multiple-labels",
		"family",	NULL,
	};
	static const struct ler_name filters[] = {
		{ "accept", false },
		{ "ignore", true },
		{},
	};
	int ret = ler_words_keyword(words, keywords, seen);

	*seen &= ~LER_BIT(FAMILY);
	switch (ret) {
	case PORT:
		return ler_words_u32(words, 1, UINT16_MAX, &peer->port);
	case SOURCE:
		ret = ler_words_ip(words, &peer->source);
		if (!ret && peer->source.len != peer->address.len)
			return ler_words_reject(
				words, "expected the family of the peer");
		return ret;
	case PASSIVE:
		peer->passive = true;
		return 0;
	case MULTIPLE_LABELS:
		peer->multiple_labels = true;
		return 0;
	case PASSWORD:
		return parse_password(words, peer);
	case HOLD_TIME:
		return parse_hold_time(words, &peer->hold_time);
	case CONNECT_RETRY:
		return ler_words_u32(words, 1, UINT16_MAX,
				     &peer->connect_retry);
	case MAX_PREFIXES:
		return ler_words_u32(words, 1, UINT32_MAX, &peer->max_prefixes);
	case TUNNELS:
		ret = ler_words_choice(words, filters);
		peer->no_tunnels = ret;
		return ret < 0 ? ret : 0;
	case FAMILY:
		ret = ler_words_choice(words, bgp_family_names);
		if (ret < 0)
			return ret;
		peer->families |= LER_BIT(ret);
		return 0;
	default:
		return ret;
	}
}

static int parse_peer_address(struct ler_words *words, struct ler_ip *address)
{
	struct in6_addr v6;

	if (ler_words_ip(words, address))
		return -EINVAL;
	memcpy(&v6, address->octets, sizeof(v6));
	if (address->len == sizeof(v6) &&
	    (IN6_IS_ADDR_LINKLOCAL(&v6) || IN6_IS_ADDR_V4MAPPED(&v6)))
		return ler_words_reject(
			words,
			"expected neither a link-local nor a mapped address");
	for (size_t i = 0; i < config.peer_count; i++)
		if (!memcmp(&config.peers[i].address, address,
			    sizeof(*address)))
			return ler_words_reject(words, "line %lu has this peer",
						config.peers[i].line);
	return 0;
}

static int parse_peer(struct ler_words *words)
{
	struct peer_config peer = {
		.hold_time = 90,
		.connect_retry = 5,
		.max_prefixes = 1000000,
		.line = words->line,
		.digest = digest_words(0, words),
	};
	uint64_t seen = 0;

	if (config.peer_count == CONFIG_PEERS_MAX)
		return too_many(words, "peers", CONFIG_PEERS_MAX);
	if (!config.as)
		return ler_words_fail(
			words, "expected an \"as\" line before the peers");
	if (parse_peer_address(words, &peer.address) ||
	    ler_words_expect(words, "as") ||
	    ler_words_u32(words, 1, UINT32_MAX, &peer.as))
		return -EINVAL;
	/* RFC 9012, section 11: not from another AS, unless asked for. */
	peer.no_tunnels = peer.as != config.as;
	while (ler_words_left(words))
		if (parse_peer_option(words, &peer, &seen))
			return -EINVAL;
	if (peer.passive && (peer.port || peer.source.len))
		return ler_words_fail(
			words,
			"a passive peer has no port or source: use a listen line");
	peer.port = peer.port ?: BGP_PORT;
	peer.families = peer.families ?: BGP_ALL_FAMILIES;
	config.peers[config.peer_count++] = peer;
	return 0;
}

static int parse_endpoint(struct ler_words *words)
{
	static const char *const actions[] = { "deny", "allow", NULL };
	int action = ler_words_keyword(words, actions, NULL);
	struct endpoint_rule rule = { .allow = action };

	if (action < 0 || bgp_words_prefix(words, &rule.prefix))
		return -EINVAL;
	if (!ler_array_reserve(&config.rules, &config.rule_room,
			       config.rule_count + 1, sizeof(rule)))
		return ler_no_memory(words->err);
	config.rules[config.rule_count++] = rule;
	config.deny_by_default |= rule.allow;
	return 0;
}

static int append(struct ler_words *words, struct number_list *list,
		  uint32_t number)
{
	if (config_find(list, number) >= 0)
		return ler_words_reject(words, "given twice");
	if (list->count == CONFIG_LIST_MAX)
		return too_many(words, "of them", CONFIG_LIST_MAX);
	list->item[list->count++] = number;
	return 0;
}

static int parse_tunnel_types(struct ler_words *words)
{
	do {
		int type = ler_words_choice(words, bgp_tunnel_names);

		if (type < 0 || append(words, &config.types, type))
			return -EINVAL;
	} while (ler_words_left(words));
	return 0;
}

static int parse_validate_origin(struct ler_words *words)
{
	uint32_t as;

	config.validate_origin = true;
	while (ler_words_left(words))
		if (ler_words_u32(words, 1, UINT32_MAX, &as) ||
		    append(words, &config.trusted_as, as))
			return -EINVAL;
	return 0;
}

static int parse_source(struct ler_words *words)
{
	struct bgp_prefix host;
	struct ler_ip source;

	if (ler_words_ip(words, &source))
		return -EINVAL;
	host = bgp_host(&source);
	if (bgp_prefix_kind(&host) == BGP_ADDRESS_MARTIAN)
		return ler_words_reject(words, "a martian address");
	if (config.source[source.len == 16].len)
		return ler_words_reject(words, "this family has one already");
	config.source[source.len == 16] = source;
	return 0;
}

static int parse_devices(struct ler_words *words)
{
	static const char *const choices[] = { "use", "ignore", NULL };
	int choice = ler_words_keyword(words, choices, NULL);

	config.no_devices = choice > 0;
	return choice < 0 ? choice : 0;
}

static int parse_vni(struct ler_words *words)
{
	config.has_vni = true;
	return ler_words_u32(words, 0, LER_VNI_MAX, &config.vni);
}

static int parse_mac(struct ler_words *words)
{
	config.has_mac = true;
	return ler_words_mac(words, config.mac);
}

static int parse_srgb(struct ler_words *words)
{
	uint8_t *range = config.srgb + config.srgb_len;

	if (config.srgb_len == sizeof(config.srgb))
		return too_many(words, "ranges", CONFIG_LIST_MAX);
	config.srgb_len += BGP_SRGB_RANGE_SIZE;
	return bgp_words_srgb_range(words, range);
}

static int parse_metric(struct ler_words *words)
{
	if (ler_words_u32(words, 1, INT32_MAX, &config.metric_min))
		return -EINVAL;
	config.has_metric = true;
	config.metric_max = config.metric_min;
	if (!ler_words_accept(words, "to"))
		return 0;
	return ler_words_u32(words, config.metric_min, INT32_MAX,
			     &config.metric_max);
}

static int parse_restart_time(struct ler_words *words)
{
	return ler_words_u32(words, 0, UINT16_MAX, &config.restart_time);
}

static const struct statement {
	const char *keyword;
	int (*parse)(struct ler_words *words);
	bool repeats;
	bool spares_sessions; /* A change resets no other peer. */
} statements[] = {
	{ "as", parse_as },
	{ "router-id", parse_router_id },
	{ "peer", parse_peer, true, true },
	{ "listen", parse_listen, true, true },
	{ "endpoint", parse_endpoint, true },
	{ "tunnel-types", parse_tunnel_types },
	{ "validate-origin", parse_validate_origin },
	{ "tunnel-source", parse_source, true },
	{ "tunnel-devices", parse_devices },
	{ "default-vni", parse_vni },
	{ "default-mac", parse_mac },
	{ "srgb", parse_srgb, true },
	{ "metric", parse_metric },
	{ "restart-time", parse_restart_time, false, true },
};

static int parse_statement(struct ler_words *words, uint64_t *seen)
{
	const char *keywords[ARRAY_SIZE(statements) + 1] = { 0 };
	int i;

	for (i = 0; i < ARRAY_SIZE(statements); i++)
		keywords[i] = statements[i].keyword;
	i = ler_words_keyword(words, keywords, seen);
	if (i < 0)
		return i;
	if (statements[i].repeats)
		*seen &= ~LER_BIT(i);
	if (!statements[i].spares_sessions)
		config.digest = digest_words(config.digest, words);
	return statements[i].parse(words) ?: ler_words_end(words);
}

/* With no listen line, passive peers may come to any address. */
static int place_passive_peers(struct ler_words *words)
{
	bool by_default = !config.listener_count;

	for (size_t i = 0; i < config.peer_count; i++) {
		const struct peer_config *peer = &config.peers[i];
		bool served = !peer->passive;

		for (size_t k = 0; k < config.listener_count; k++)
			served |= config.listeners[k].address.len ==
				  peer->address.len;
		words->line = peer->line;
		if (!served && !by_default)
			return ler_words_fail(
				words,
				"no listen line has the family of this passive peer");
		if (!served)
			config.listeners[config.listener_count++] =
				(struct listener_config){ { peer->address.len },
							  BGP_PORT };
	}
	return 0;
}

int config_parse(const struct ler_text *text, struct ler_error *err)
{
	struct ler_words words;
	uint64_t seen = 0;
	int ret;

	/* Below 20, which is the metric of FRR's routes. */
	config = (struct config){ .metric_min = 1,
				  .metric_max = 19,
				  .restart_time = 120 };
	if (!text)
		return 0;
	ler_words_from_text(&words, text, err);
	while ((ret = ler_words_read(&words)) > 0) {
		ret = parse_statement(&words, &seen);
		if (ret)
			break;
	}
	if (!ret && (!config.peer_count || !config.router_id)) {
		ret = ler_fail(err, -EINVAL, "%s: expected a \"%s\" line",
			       text->name,
			       config.peer_count ? "router-id" : "peer");
		err->usage = true;
	}
	if (!ret)
		ret = place_passive_peers(&words);
	ler_words_free(&words);
	return ret;
}

int config_read(struct config *into, const char *path, struct ler_error *err)
{
	struct config in_force = config, parsed;
	struct ler_text text = { 0 };
	int ret;

	config = (struct config){ 0 };
	ret = ler_text_read(&text, path, err) ?: config_parse(&text, err);
	ler_text_free(&text);
	parsed = config;
	config = in_force;
	*into = parsed;
	return ret;
}

void config_free(struct config *unwanted)
{
	free(unwanted->rules);
	*unwanted = (struct config){ 0 };
}

bool config_same_peer(const struct config *a, const struct config *b,
		      size_t peer)
{
	if (peer >= a->peer_count || peer >= b->peer_count)
		return peer >= a->peer_count && peer >= b->peer_count;
	return a->digest == b->digest &&
	       a->peers[peer].digest == b->peers[peer].digest;
}

int config_find(const struct number_list *list, uint32_t number)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->item[i] == number)
			return (int)i;
	return -1;
}

const char *config_refuses_endpoint(const struct ler_ip *endpoint)
{
	static const char martian[] = "the endpoint is a martian address";
	static const char denied[] = "the endpoint filter denies it";
	struct bgp_prefix host = bgp_host(endpoint);
	enum bgp_address_kind kind = bgp_prefix_kind(&host);

	if (kind == BGP_ADDRESS_MARTIAN)
		return martian;
	for (size_t i = 0; i < config.rule_count; i++) {
		const struct endpoint_rule *rule = &config.rules[i];

		if (!bgp_prefix_covers(&rule->prefix, &host))
			continue;
		if (!rule->allow)
			return denied;
		/* Only a rule that names their block admits documentation. */
		if (!kind || bgp_prefix_kind(&rule->prefix) == kind)
			return NULL;
	}
	if (kind)
		return martian;
	return config.deny_by_default ? denied : NULL;
}
