// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/show.h"

#include <net/if.h>
#include <string.h>

#include "agent/cmd/bgpd/base.h"
#include "agent/cmd/bgpd/choose.h"
#include "agent/cmd/bgpd/fib.h"
#include "agent/cmd/bgpd/peer.h"
#include "agent/proto/bgp/explain.h"
#include "agent/proto/bgp/origins.h"
#include "agent/proto/bgp/query.h"

struct listing {
	struct ler_printer *out;
	const struct dest *dest;
	bool chosen_seen;
};

static void print_summary(struct ler_printer *out)
{
	char id[LER_FORMAT_SIZE];

	ler_print_uint(out, "as", config.as);
	ler_print_string(out, "router-id",
			 ler_format_lsr_id(id, config.router_id));
	ler_print_uint(out, "prefixes", rib.dest_count);
	ler_print_uint(out, "installed", fib.installed);
	ler_print_uint(out, "encaps", encaps_count());
	ler_print_flag(out, "restarting", fib.restarting);
	ler_print_flag(out, "dry-run", fib.dry_run);
}

static void print_remark(struct ler_printer *out, const char *key,
			 const char *text)
{
	if (!*text)
		return;
	bgp_print_line(out, 1);
	ler_print_string(out, key, text);
}

static void print_peer(struct ler_printer *out, const struct peer *peer)
{
	static const char *const states[] = {
		[PEER_IDLE] = "idle",
		[PEER_ACTIVE] = "active",
		[PEER_CONNECT] = "connect",
		[PEER_OPEN_SENT] = "open-sent",
		[PEER_OPEN_CONFIRM] = "open-confirm",
		[PEER_ESTABLISHED] = "established",
	};
	char id[LER_FORMAT_SIZE];

	ler_print_object(out, NULL);
	bgp_print_line(out, 0);
	ler_print_string(out, "peer", BGP_IP(&peer->config->address));
	ler_print_uint(out, "as", peer->config->as);
	ler_print_string(out, "state", states[peer->state]);
	ler_print_uint(out, "seconds", (bgpd_now() - peer->since) / SECOND);
	ler_print_uint(out, "prefixes", rib.route_count[peer - peers]);
	ler_print_uint(out, "sessions", peer->sessions);
	ler_print_uint(out, "updates", peer->updates);
	ler_print_uint(out, "malformed", peer->malformed);
	ler_print_flag(out, "tunnels-ignored", peer->config->no_tunnels);
	if (peer->state == PEER_ESTABLISHED) {
		bgp_print_line(out, 1);
		ler_print_string(out, "router-id",
				 ler_format_lsr_id(id, peer->id));
		ler_print_uint(out, "hold-time", peer->hold_time);
		bgp_print_families(out, peer->families);
		ler_print_flag(out, "end-of-rib", !peer->incomplete);
	}
	print_remark(out, "last-error", peer->last_error);
	print_remark(out, "last-malformed", peer->last_malformed);
	ler_print_object_end(out);
}

static void print_color(struct ler_printer *out, uint32_t color)
{
	ler_print_uint(out, out->json ? NULL : "color", color);
}

/* What a packet gets, with the route's own label or VNI in its place. */
static void print_header(struct ler_printer *out, const struct header *header)
{
	struct ler_encap_row row = header->row;
	uint32_t *entries = row.labels.label;

	if (header->embedded == LER_EMBEDDED_VNI)
		row.vni = header->value;
	/* There is room: the label has counted towards the depth. */
	if (header->embedded == LER_EMBEDDED_LABEL) {
		memmove(entries + 1, entries,
			row.labels.count++ * sizeof(*entries));
		*entries = ler_stack_entry(header->value, 0, UINT8_MAX);
	}
	ler_encap_print_headers(out, &row);
}

static bool is_wanted(const struct way *way, const struct header *header)
{
	return way->encap && way->embedded == header->embedded &&
	       way->value == header->value &&
	       encap_same_config(&way->encap->row, &header->row);
}

static void print_candidate(const struct candidate *candidate, void *arg)
{
	const struct bgp_tunnel *tunnel = candidate->tunnel;
	struct listing *listing = arg;
	struct ler_printer *out = listing->out;
	struct bgp_span subs = tunnel->subs;
	bool chosen = !candidate->why_not && !listing->chosen_seen &&
		      is_wanted(&listing->dest->wanted, candidate->header);
	uint32_t color;

	listing->chosen_seen |= chosen;
	ler_print_object(out, NULL);
	bgp_print_line(out, 2);
	bgp_print_tunnel_type(out, "tunnel", tunnel->type);
	if (bgp_tunnel_has(tunnel, BGP_SUB_ENDPOINT))
		ler_print_string(
			out, "endpoint",
			BGP_IP(path_endpoint(candidate->path, tunnel)));
	ler_print_list(out, "colors");
	while (bgp_tunnel_next_color(&subs, &color))
		print_color(out, color);
	ler_print_list_end(out);
	if (candidate->via)
		ler_print_string(out, "from",
				 BGP_PREFIX(&candidate->via->prefix));
	if (!candidate->why_not)
		print_header(out, candidate->header);
	ler_print_flag(out, "chosen", chosen);
	if (!chosen)
		ler_print_string(out, "why-not",
				 candidate->why_not ?:
					 "another tunnel is preferred");
	ler_print_object_end(out);
}

static void print_route(struct listing *listing, const struct route *route)
{
	const struct path *path = route->path;
	struct bgp_span rest = path->communities;
	struct ler_printer *out = listing->out;
	const uint8_t *color;

	ler_print_object(out, NULL);
	bgp_print_line(out, 1);
	ler_print_string(out, "peer",
			 BGP_IP(&config.peers[path->peer].address));
	ler_print_string(out, "family",
			 ler_name_of(bgp_family_names, path->family));
	ler_print_string(out, "next-hop", BGP_IP(&path->next_hop));
	bgp_print_labels(out, route->label, route->label_count);
	ler_print_list(out, "colors");
	while ((color = bgp_community_next(&rest, BGP_COMMUNITY_COLOR)))
		print_color(out, get32(color + 4));
	ler_print_list_end(out);
	ler_print_list(out, "tunnels");
	choose_explain(listing->dest, route, print_candidate, listing);
	ler_print_list_end(out);
	ler_print_object_end(out);
}

static const char *state_of(const struct dest *dest)
{
	if (dest->inherited)
		return "stale";
	if (dest->metric)
		return "installed";
	return dest->wanted.encap ? "refused" : "no-tunnel";
}

static void print_dest(void *value, void *arg)
{
	struct listing listing = { arg, value };
	const struct dest *dest = value;
	struct ler_printer *out = arg;
	char device[IF_NAMESIZE];

	ler_print_object(out, NULL);
	bgp_print_line(out, 0);
	ler_print_string(out, "prefix", BGP_PREFIX(&dest->prefix));
	ler_print_string(out, "state", state_of(dest));
	if (dest->installed.encap)
		ler_print_string(out, "encap", dest->installed.encap->row.name);
	if (dest->device && if_indextoname(dest->device, device))
		ler_print_string(out, "device", device);
	if (dest->refusal)
		ler_print_string(
			out, "error",
			dest->refusal == EEXIST ?
				"another route has this prefix and metric" :
				strerror(dest->refusal));
	else if (dest->wanted.encap && dest->wanted.encap->refusal)
		ler_print_string(out, "error", dest->wanted.encap->refusal);
	ler_print_list(out, "paths");
	for (const struct route *route = dest->routes; route;
	     route = route->next)
		print_route(&listing, route);
	ler_print_list_end(out);
	ler_print_object_end(out);
}

static void print_dests(struct ler_printer *out, const struct bgp_prefix *to)
{
	void *found[TRIE_DEPTH_MAX];

	ler_print_list(out, "routes");
	if (to->size)
		for (size_t n = trie_covering(&rib.dests, to, found); n; n--)
			print_dest(found[n - 1], out);
	else
		trie_walk(&rib.dests, print_dest, out);
	ler_print_list_end(out);
}

int show_view(struct ler_printer *out, struct ler_words *words, void *arg)
{
	struct bgp_query query;
	int ret = bgp_query_parse(words, &query);

	if (ret)
		return ret;
	/* Only choices that are up to date can be explained. */
	if (query.routes)
		fib_advance(true);
	ler_print_object(out, NULL);
	if (query.summary)
		print_summary(out);
	if (query.peers) {
		ler_print_list(out, "peers");
		for (size_t i = 0; i < config.peer_count; i++)
			print_peer(out, &peers[i]);
		ler_print_list_end(out);
	}
	if (query.routes)
		print_dests(out, &query.to);
	ler_print_object_end(out);
	return 0;
}

static void write_origin(void *value, void *file)
{
	const struct dest *dest = value;

	if (dest->routes)
		bgp_origin_write(file, &dest->prefix, dest->routes->origin_as);
}

int show_origins(struct ler_printer *out, struct ler_words *words, void *arg)
{
	int ret = ler_words_end(words);

	if (!ret)
		trie_walk(&rib.dests, write_origin, out->file);
	return ret;
}
