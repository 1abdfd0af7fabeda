// SPDX-License-Identifier: GPL-2.0
/*
 * Compiling encapsulations into paths.
 *
 * The route to an endpoint may lead into a further encapsulation. An outer IP
 * packet takes that route by itself, and we follow the chain only to find its
 * real interface, or its loop. A labelled packet has no address to be routed
 * by, so type mpls takes on the labels and headers of what carries it.
 */
#include <linux/mpls.h>
#include <net/xfrm.h>

#include "kmod/encap/encap.h"
#include "kmod/path/color.h"
#include "kmod/path/fib.h"

/* What the chain comes to. */
struct way {
	struct ler_wrap *wrap;
	u32 vni;
	char dev[IFNAMSIZ];
	bool nested;
	u32 depth;
	u32 entries[LER_STACK_DEPTH_MAX]; /* bottom first */
};

static int push_entry(struct way *way, u32 entry)
{
	if (entry >> MPLS_LS_LABEL_SHIFT == MPLS_LABEL_IMPLNULL)
		return 0;
	if (way->depth == ARRAY_SIZE(way->entries))
		return -E2BIG;
	if (!(entry & MPLS_LS_TTL_MASK))
		entry |= LER_LABEL_TTL;
	way->entries[way->depth++] = entry & ~MPLS_LS_S_MASK;
	return 0;
}

static int push_all(struct way *way, const struct ler_labels *labels, int shift)
{
	for (int i = labels->count; i--;)
		if (push_entry(way, labels->label[i] << shift))
			return -E2BIG;
	return 0;
}

/* Takes on the headers of @row, as a route with @id would have them. */
static int enter(struct way *way, const struct ler_encap_row *row,
		 struct ler_route_id id)
{
	int err = push_all(way, &row->entries, 0);

	way->wrap = row->wrap;
	way->vni = id.kind == LER_EMBEDDED_VNI ? id.value : row->vni;
	if (!err && id.kind == LER_EMBEDDED_LABEL)
		err = push_entry(way, (u32)id.value << MPLS_LS_LABEL_SHIFT);
	return err;
}

/* Returns 1 and sets @id if the route leads into another encapsulation. */
static int look_up(const struct ler_encap_row *row, struct way *way,
		   struct ler_route_id *id)
{
	struct dst_entry *route;
	struct ler_via source;
	int ret;

	rcu_read_lock();
	local_bh_disable();
	route = ler_wrap_route(row->wrap, LER_INNER_IPV4, &source);
	local_bh_enable();
	ret = PTR_ERR_OR_ZERO(route);
	if (!ret) {
		/* A rename may tear the name, but it also sends us here again. */
		strscpy_pad(way->dev, route->dev->name, sizeof(way->dev));
		*id = ler_route_id(xfrm_dst_path(route));
		ret = ler_is_encap_dev(row->wrap->ln, route->dev);
		dst_release(route);
	}
	rcu_read_unlock();
	return ret;
}

static bool carries(const struct ler_encap_row *outer,
		    const struct ler_wrap *inner, struct ler_route_id id)
{
	if (!ler_route_id_fits(id, ler_wrap_has_vni(outer->wrap)))
		return false;
	if (!ler_wrap_has_ip(inner))
		return outer->payload == LER_PAYLOAD_ANY;
	return ler_payload_fits(outer->payload,
				inner->endpoint.family == AF_INET6);
}

static int follow_chain(struct ler_net *ln, const struct ler_encap_row *row,
			struct way *way)
{
	for (int i = 0; i < LER_ENCAP_NESTING_MAX; i++) {
		const struct ler_encap_row *outer;
		struct ler_route_id id;
		int ret = look_up(row, way, &id);

		if (ret <= 0)
			return ret ? -ENETUNREACH : 0;
		way->nested = true;
		outer = ler_encap_find_id(ln, id.encap);
		if (!outer || !carries(outer, row->wrap, id))
			return -ENETUNREACH;
		if (!ler_wrap_has_ip(way->wrap) && enter(way, outer, id))
			return -E2BIG;
		row = outer;
	}
	return -ELOOP;
}

/* Returns the number of hops, whose labels are those of their routes alone. */
static int read_hops(struct ler_net *ln, const struct way *way,
		     struct ler_hop_spec *hops)
{
	const struct ler_followed route = { .to = way->wrap->endpoint };

	if (!ler_wrap_has_ip(way->wrap))
		return ler_fib_read_hops(ln, &route, hops);
	memset(hops, 0, sizeof(*hops));
	memcpy(hops->dev, way->dev, sizeof(hops->dev));
	memcpy(&hops->via, &way->wrap->endpoint, sizeof(hops->via));
	return 1;
}

/* @way is a copy, since each hop has its own labels on top. */
static int add_hop(struct ler_txn *txn, struct ler_fwd *fwd,
		   const struct ler_encap_row *row, struct way way,
		   u32 own_depth, struct ler_hop_spec *spec)
{
	struct ler_nhlfe *nhlfe;
	struct ler_hop *hop;

	if (push_all(&way, &spec->labels, MPLS_LS_LABEL_SHIFT))
		return 0;
	spec->perf = row->perf;
	hop = ler_fwd_add_hop(txn, fwd, spec, !ler_wrap_has_ip(way.wrap));
	if (IS_ERR(hop))
		return PTR_ERR(hop);

	nhlfe = &hop->nhlfe;
	memcpy(&nhlfe->via, &spec->via, sizeof(nhlfe->via));
	nhlfe->wrap = ler_wrap_hold(way.wrap);
	nhlfe->labelled = !ler_wrap_has_ip(way.wrap);
	nhlfe->vni = way.vni;
	nhlfe->takes_vni = ler_wrap_has_vni(row->wrap);
	nhlfe->payload = row->payload;
	nhlfe->embed_at = way.depth - own_depth;
	while (way.depth)
		nhlfe->labels[nhlfe->depth++] = htonl(way.entries[--way.depth]);
	return 0;
}

static struct ler_fwd *build_hops(struct ler_txn *txn, struct ler_path *path,
				  const struct ler_encap_row *row,
				  struct ler_hop_spec *hops)
{
	struct way way = {};
	struct ler_fwd *fwd;
	u32 own_depth;
	int count, err;

	enter(&way, row, (struct ler_route_id){});
	own_depth = way.depth;
	count = follow_chain(txn->ln, row, &way) ?:
						   read_hops(txn->ln, &way, hops);

	fwd = ler_fwd_alloc(path, max(count, 0));
	if (IS_ERR(fwd))
		return fwd;
	err = ler_follow_attach(txn, fwd, &row->wrap->endpoint, way.nested);
	for (int i = 0; i < count && !err; i++)
		err = add_hop(txn, fwd, row, way, own_depth, &hops[i]);
	if (err) {
		ler_fwd_discard(fwd);
		return ERR_PTR(err);
	}
	fwd->perf = ler_perf_hold(row->perf);
	fwd->drop_on_down = row->drop_on_down;
	/* For the source port and the flow label, too. */
	fwd->needs_hash = count > 1 || way.wrap->port ||
			  way.wrap->endpoint.family == AF_INET6;
	if (!fwd->hop_count)
		fwd->blocked = count == -ELOOP ? LER_OPER_DOWN :
						 LER_OPER_LOWER_LAYER_DOWN;
	return fwd;
}

static void choose_by_endpoint(struct ler_net *ln, struct ler_fwd *fwd,
			       const struct ler_endpoint_key *key)
{
	struct ler_path *ipv4 = NULL, *ipv6 = NULL;
	struct rb_node *node;

	ler_table_for_each_of(node, &ln->encap->by_endpoint, key,
			      sizeof(*key)) {
		const struct ler_encap_row *row = ler_encap_find(
			ln, rb_entry(node, struct ler_listing, node)->name);

		if (!ipv4 && ler_payload_fits(row->payload, false))
			ipv4 = row->path;
		if (!ipv6 && ler_payload_fits(row->payload, true))
			ipv6 = row->path;
		if (ipv4 && ipv6)
			break;
	}
	ler_fwd_lead_to(fwd, &fwd->next, ipv4 ?: ipv6);
	fwd->next6 = ler_path_hold(ipv6);
	fwd->fits4 = ipv4;
}

/* For any of our three kinds of path. @hops is scratch space. */
struct ler_fwd *ler_encap_build(struct ler_txn *txn, struct ler_path *path,
				struct ler_hop_spec *hops)
{
	const struct ler_path_key *key = &path->key;
	struct ler_net *ln = txn->ln;
	const struct ler_encap_row *row = NULL;
	struct ler_fwd *fwd;
	int err = 0;

	if (key->kind == LER_PATH_ENCAP) {
		row = ler_encap_find(ln, key->name);
		if (row)
			return build_hops(txn, path, row, hops);
	} else if (key->kind == LER_PATH_ENCAP_ID) {
		row = ler_encap_find_id(ln, key->id);
		if (row && ler_table_next_of(&ln->encap->by_id, &row->by_id,
					     sizeof(row->id)))
			return ERR_PTR(ler_refuse(
				txn, NULL, -EEXIST,
				"two encapsulations have the same id"));
	}

	fwd = ler_fwd_alloc(path, 0);
	if (IS_ERR(fwd))
		return fwd;
	if (key->kind == LER_PATH_ENDPOINT)
		choose_by_endpoint(ln, fwd, &key->endpoint);
	else if (row)
		ler_fwd_lead_to(fwd, &fwd->next, row->path);
	if (key->kind == LER_PATH_ENDPOINT && key->endpoint.has_color)
		err = ler_fwd_add_candidates(txn, fwd, &key->endpoint.address);
	if (!err)
		return fwd;
	ler_fwd_discard(fwd);
	return ERR_PTR(err);
}
