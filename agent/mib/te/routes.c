// SPDX-License-Identifier: GPL-2.0
/*
 * The recorded and the computed hops of tunnels. Nothing is signalled, so they
 * are what the head knows: its next hop, and where the tunnel ends.
 *
 * The number of a list leads back to its tunnel, so nothing is stored. The upper
 * half is the tunnel's id, and the lower its rank, from 1, among the tunnels with
 * that id.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/octets.h"
#include "agent/mib/te/te.h"

#define RANK_BITS 16
#define RANK_MAX ((1U << RANK_BITS) - 1)
#define BATCH 64
#define UNNUMBERED 4

struct hop {
	uint32_t list, index;
	uint8_t address_type, type;
	struct ler_ip address;
	uint32_t prefix_len;
	uint8_t unnumbered[4], no_as_number[4], no_lsp_id[2];
};

static bool may_have_hops(const struct ler_tunnel_row *tunnel, bool in_use)
{
	return tunnel->target.name[0] &&
	       (in_use ? tunnel->oper == LER_OPER_UP :
			 tunnel->oper != LER_OPER_NOT_PRESENT);
}

static int get_path(const char name[LER_NAME_LEN_MAX + 1],
		    struct ler_lsp_row *path)
{
	memmove(path->name, name, sizeof(path->name));
	return kernel_get(&ler_lsp_type, path);
}

static struct hop hop_to(const struct ler_ip *address, enum te_hop_type type)
{
	return (struct hop){
		.address_type = address->len == 4 ? INET_IPV4 : INET_IPV6,
		.type = type,
		.address = *address,
		.prefix_len = 8 * address->len,
	};
}

static struct hop hop_to_router(uint32_t id, enum te_hop_type type)
{
	struct ler_ip address = { .len = 4 };

	put32(address.octets, id);
	return hop_to(&address, type);
}

/* The one that packets take now, or else the first. -ENOENT if there is none. */
static int find_next_hop(const struct ler_tunnel_row *tunnel, bool in_use,
			 struct hop *hop)
{
	const struct ler_hop_row *next;
	struct ler_lsp_row path = {};
	int ret;

	if (!may_have_hops(tunnel, in_use))
		return -ENOENT;
	ret = get_path(tunnel->target.name, &path);
	if (!ret && in_use && tunnel->on_backup)
		ret = get_path(path.backup, &path);
	if (ret)
		return ret;

	for (next = path.hop; next < path.hop + path.hop_count; next++) {
		if (in_use && next->oper != LER_OPER_UP)
			continue;
		if (next->via.len) {
			*hop = hop_to(&next->via, TE_STRICT);
			return 0;
		}
		if (next->ifindex) {
			*hop = hop_to_router(tunnel->key.ingress, TE_STRICT);
			hop->address_type = UNNUMBERED;
			put32(hop->unnumbered, next->ifindex);
			return 0;
		}
	}
	return -ENOENT;
}

struct ranking {
	struct ler_tunnel_key key;
	uint32_t rank;
};

static bool count_up_to(const void *row, void *data)
{
	const struct ler_tunnel_row *tunnel = row;
	struct ranking *ranking = data;

	ranking->rank++;
	return tunnel->key.id == ranking->key.id &&
	       memcmp(&tunnel->key, &ranking->key, sizeof(tunnel->key)) != 0;
}

bool te_get_hop_list(const void *row, const struct mib_column *column,
		     struct mib_value *value)
{
	const struct ler_tunnel_row *tunnel = row;
	struct ler_tunnel_row first = { .key.id = tunnel->key.id };
	struct ranking ranking = { tunnel->key };
	struct hop hop;
	int ret = find_next_hop(tunnel, column->id == TE_RECORDED_LIST, &hop);

	ret = ret   ?:
		      kernel_scan(&ler_tunnel_type, &first, 2, count_up_to,
				  &ranking);
	if (!ret && ranking.rank <= RANK_MAX)
		value->number = tunnel->key.id << RANK_BITS | ranking.rank;
	return !ret || ret == -ENOENT;
}

/* A scan cannot ask the kernel for paths, so tunnels are set aside in batches. */
struct batch {
	bool in_use;
	uint32_t from, size;
	uint32_t id, rank; /* of the last tunnel that was passed */
	struct ler_tunnel_row resume; /* the first that was not */
	bool has_more;
	size_t count;
	uint32_t lists[BATCH];
	struct ler_tunnel_row tunnels[BATCH];
};

static bool set_aside(const void *row, void *data)
{
	const struct ler_tunnel_row *tunnel = row;
	struct batch *batch = data;
	uint32_t list;

	batch->has_more = batch->count == batch->size;
	if (batch->has_more) {
		batch->resume.key = tunnel->key;
		return false;
	}
	batch->rank = tunnel->key.id == batch->id ? batch->rank + 1 : 1;
	batch->id = tunnel->key.id;
	list = batch->id << RANK_BITS | batch->rank;
	if (batch->rank <= RANK_MAX && list >= batch->from &&
	    may_have_hops(tunnel, batch->in_use)) {
		batch->lists[batch->count] = list;
		batch->tunnels[batch->count++] = *tunnel;
	}
	return true;
}

/* Returns 1 once the window is full. */
static int offer_list(struct mib_window *window, uint32_t list,
		      const struct ler_tunnel_row *tunnel, bool in_use)
{
	struct hop hops[2] = { [1] = hop_to_router(tunnel->key.egress,
						   TE_LOOSE) };
	int ret = find_next_hop(tunnel, in_use, &hops[0]);
	uint32_t count = 1;

	if (ret)
		return ret == -ENOENT ? 0 : ret;
	if (!in_use && tunnel->key.egress &&
	    memcmp(&hops[0].address, &hops[1].address, sizeof(struct ler_ip)))
		count++;
	for (uint32_t i = 0; i < count; i++) {
		hops[i].list = list;
		hops[i].index = i + 1;
		if (!mib_window_add(window, &hops[i]))
			return 1;
	}
	return 0;
}

static int fetch(const struct hop *from, struct mib_window *window, bool in_use)
{
	struct batch *batch = calloc(1, sizeof(*batch));
	int ret;

	if (!batch)
		return -ENOMEM;
	batch->in_use = in_use;
	batch->from = from->list;
	batch->size = mib_window_size(window) < BATCH ?
			      mib_window_size(window) :
			      BATCH;
	batch->resume.key.id = from->list >> RANK_BITS;
	do {
		batch->count = 0;
		batch->has_more = false;
		ret = kernel_scan(&ler_tunnel_type, &batch->resume,
				  batch->size + 1, set_aside, batch);
		for (size_t i = 0; !ret && i < batch->count; i++)
			ret = offer_list(window, batch->lists[i],
					 &batch->tunnels[i], in_use);
	} while (!ret && batch->has_more);
	free(batch);
	return ret < 0 ? ret : 0;
}

static int fetch_recorded(const void *from, struct mib_window *window)
{
	return fetch(from, window, true);
}

static int fetch_computed(const void *from, struct mib_window *window)
{
	return fetch(from, window, false);
}

#define FIELD(member) MIB_FIELD(struct hop, member)
#define LIST_DESCR                                                             \
	"The list, as its tunnel names it. It may change when another tunnel " \
	"with the same number comes or goes."
#define TYPE_DESCR "ipv4 or ipv6, or unnum for a next hop with no address."
#define ADDRESS_DESCR "The hop, or with unnum the tunnel's ingress."
#define LINK_DESCR "With unnum, the ifIndex that packets leave by."
#define PATH_DESCR "Always 0: no hop is named by a path."
#define WHILE_UP "It has instances only while a tunnel is up. "
#define ZEROS                                                                \
	"Where it does not apply it is four zeros, since its syntax allows " \
	"no empty string."

static const struct mib_column recorded_columns[] = {
	{ 1, "mplsTunnelARHopListIndex", &te_path_index, MIB_INDEX, FIELD(list),
	  .descr = LIST_DESCR },
	{ 2, "mplsTunnelARHopIndex", &te_path_index, MIB_INDEX, FIELD(index),
	  .descr = "Always 1." },
	{ 3, "mplsTunnelARHopAddrType", &te_hop_address_type, MIB_READ,
	  FIELD(address_type), .defval = "ipv4", .descr = TYPE_DESCR,
	  .variation = WHILE_UP
	  "With no signalling to record a route, a list has only the next hop." },
	{ 4, "mplsTunnelARHopIpAddr", &te_hop_address, MIB_READ,
	  MIB_LER_OCTETS(struct hop, address), .defval = TE_ANY_IPV4,
	  .descr = ADDRESS_DESCR, .variation = WHILE_UP },
	{ 5, "mplsTunnelARHopAddrUnnum", &te_hop_unnumbered, MIB_READ,
	  FIELD(unnumbered), .descr = LINK_DESCR, .variation = WHILE_UP ZEROS },
	{ 6, "mplsTunnelARHopLspId", &mpls_lsp_id, MIB_READ, FIELD(no_lsp_id),
	  .descr = PATH_DESCR, .variation = WHILE_UP },
	{}
};

const struct mib_table te_recorded_hop_table = {
	.name = "mplsTunnelARHop",
	.parent = "mplsTeObjects",
	.id = 7,
	.columns = recorded_columns,
	.row_size = sizeof(struct hop),
	.fetch = fetch_recorded,
	.groups = MIB_BIT(TE_TUNNEL_GROUP),
	.descr = "For each tunnel that is up, the next hop that its packets "
		 "take now, be it the backup's. Of several, the first that is "
		 "up.",
};

static const struct mib_column computed_columns[] = {
	{ 1, "mplsTunnelCHopListIndex", &te_path_index, MIB_INDEX, FIELD(list),
	  .descr = LIST_DESCR },
	{ 2, "mplsTunnelCHopIndex", &te_path_index, MIB_INDEX, FIELD(index),
	  .descr = "The hop's place in the list." },
	{ 3, "mplsTunnelCHopAddrType", &te_hop_address_type, MIB_READ,
	  FIELD(address_type), .defval = "ipv4", .descr = TYPE_DESCR,
	  .variation =
		  "No constraints are applied: a list has the configured or followed next hop, and then the egress." },
	{ 4, "mplsTunnelCHopIpAddr", &te_hop_address, MIB_READ,
	  MIB_LER_OCTETS(struct hop, address), .defval = TE_ANY_IPV4,
	  .descr = ADDRESS_DESCR },
	{ 5, "mplsTunnelCHopIpPrefixLen", &te_prefix_length, MIB_READ,
	  FIELD(prefix_len), .defval = "32",
	  .descr = "All of the address counts." },
	{ 6, "mplsTunnelCHopAsNumber", &te_hop_as_number, MIB_READ,
	  FIELD(no_as_number),
	  .descr = "Always 0: no hop is an autonomous system.",
	  .variation = ZEROS },
	{ 7, "mplsTunnelCHopAddrUnnum", &te_hop_unnumbered, MIB_READ,
	  FIELD(unnumbered), .descr = LINK_DESCR, .variation = ZEROS },
	{ 8, "mplsTunnelCHopLspId", &mpls_lsp_id, MIB_READ, FIELD(no_lsp_id),
	  .descr = PATH_DESCR },
	{ 9, "mplsTunnelCHopType", TE_HOP_TYPE, MIB_READ, FIELD(type),
	  .descr = "strict for the next hop, and loose for the egress." },
	{}
};

const struct mib_table te_computed_hop_table = {
	.name = "mplsTunnelCHop",
	.parent = "mplsTeObjects",
	.id = 8,
	.columns = computed_columns,
	.row_size = sizeof(struct hop),
	.fetch = fetch_computed,
	.groups = MIB_BIT(TE_TUNNEL_GROUP),
	.descr = "For each tunnel, the first next hop of its own path, whether "
		 "or not that is up, and then its egress if that is another.",
};
