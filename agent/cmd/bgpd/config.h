/* SPDX-License-Identifier: GPL-2.0 */
/* The configuration file. ler-bgpd(8) describes it. */
#ifndef LER_BGPD_CONFIG_H
#define LER_BGPD_CONFIG_H

#include "agent/proto/bgp/update.h"

#define CONFIG_PEERS_MAX 64
#define CONFIG_LISTENERS_MAX 8
#define CONFIG_LIST_MAX 16
#define CONFIG_PASSWORD_MAX 80

struct peer_config {
	struct ler_ip address, source;
	uint32_t as, port, hold_time, connect_retry, max_prefixes;
	uint8_t families;
	bool passive, no_tunnels, multiple_labels;
	struct LER_OCTETS(CONFIG_PASSWORD_MAX) password;
	unsigned long line;
	uint64_t digest; /* Of its words. */
};

struct listener_config {
	struct ler_ip address;
	uint32_t port;
};

struct endpoint_rule {
	struct bgp_prefix prefix;
	bool allow;
};

struct number_list {
	size_t count;
	uint32_t item[CONFIG_LIST_MAX];
};

struct config {
	uint32_t as, router_id;
	struct peer_config peers[CONFIG_PEERS_MAX]; /* The best first. */
	size_t peer_count;
	struct listener_config listeners[CONFIG_LISTENERS_MAX];
	size_t listener_count;

	struct endpoint_rule *rules;
	size_t rule_count, rule_room;
	bool deny_by_default;
	struct number_list types; /* The best first. Empty for all alike. */
	bool validate_origin, no_devices;
	struct number_list trusted_as;

	struct ler_ip source[2]; /* For IPv4 and for IPv6. */
	bool has_vni, has_mac;
	uint32_t vni;
	uint8_t mac[ETH_ALEN];
	uint8_t srgb[CONFIG_LIST_MAX * BGP_SRGB_RANGE_SIZE];
	size_t srgb_len;

	bool has_metric;
	uint32_t metric_min, metric_max, restart_time;

	uint64_t digest; /* Of the statements that bear on every session. */
};

extern struct config config;

/* With no @text, sets the defaults. Call config_free() even after a failure. */
int config_parse(const struct ler_text *text, struct ler_error *err);
/* The same from a file, and into any structure. */
int config_read(struct config *into, const char *path, struct ler_error *err);
void config_free(struct config *unwanted);

/* Whether the session in this place, or the lack of one, is the same in both. */
bool config_same_peer(const struct config *a, const struct config *b,
		      size_t peer);

/* The place of @number in @list, or -1. */
int config_find(const struct number_list *list, uint32_t number);

/* Why no tunnel may end at @endpoint, or NULL. */
const char *config_refuses_endpoint(const struct ler_ip *endpoint);

#endif
