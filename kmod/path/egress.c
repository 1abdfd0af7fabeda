// SPDX-License-Identifier: GPL-2.0
#include "kmod/path/egress.h"

#include <linux/hash.h>
#include <linux/rhashtable.h>
#include <net/ip6_fib.h>
#include <net/route.h>

#include "kmod/path/fib.h"

/* For a routing daemon to rewrite the routes over a transport that has changed. */
#define HOLD_DOWN (3 * HZ)

struct transport_key {
	int ifindex;
	u32 depth;
	/* IPv4 is mapped; none on a point-to-point link */
	struct in6_addr neighbour;
	const u32 *labels;
};

struct transport {
	struct rhash_head node;
	struct transport_key key;
	struct claim __rcu *owner; /* NULL unless there is just one claim */
	u64 held_until; /* in jiffies: the last loss, and the hold-down */
	/* no address if by several, within the hold-down */
	struct ler_via lost_by;
	struct list_head claims;
	struct list_head unclaimed;
	struct rcu_head rcu;
	u32 labels[];
};

struct claim {
	struct ler_path *egress;
	struct transport *transport;
	u64 good_from; /* in jiffies */
	u32 confirmed; /* the routes' generation when it was last found to hold */
	bool is_current;
	struct list_head of_transport;
	struct list_head of_egress;
	struct rcu_head rcu;
};

/* Keys come from the routes to configured endpoints, so a cheap hash will do. */
static __always_inline u32 hash_key(const void *data, u32 len, u32 seed)
{
	const struct transport_key *key = data;
	u64 hash = (u64)ipv6_addr_hash(&key->neighbour) << 32 |
		   (key->ifindex ^ seed);

	for (u32 i = 0; i < key->depth; i++)
		hash = hash * GOLDEN_RATIO_64 + key->labels[i];
	return hash_64(hash ^ hash >> 32, 32);
}

static __always_inline bool same_key(const struct transport_key *a,
				     const struct transport_key *b)
{
	if (a->ifindex != b->ifindex || a->depth != b->depth ||
	    !ipv6_addr_equal(&a->neighbour, &b->neighbour))
		return false;
	for (u32 i = 0; i < a->depth; i++)
		if (a->labels[i] != b->labels[i])
			return false;
	return true;
}

static __always_inline int compare_key(struct rhashtable_compare_arg *arg,
				       const void *object)
{
	return !same_key(arg->key, &((const struct transport *)object)->key);
}

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct transport, node),
	.key_offset = offsetof(struct transport, key),
	.key_len = sizeof(struct transport_key),
	.hashfn = hash_key,
	.obj_cmpfn = compare_key,
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

static void set_neighbour(struct transport_key *key,
			  const struct net_device *dev, u8 family,
			  const void *address)
{
	key->ifindex = dev->ifindex;
	if (!family || dev->flags & IFF_POINTOPOINT)
		key->neighbour = (struct in6_addr){};
	else if (family == AF_INET)
		ipv6_addr_set_v4mapped(*(const __be32 *)address,
				       &key->neighbour);
	else
		key->neighbour = *(const struct in6_addr *)address;
}

/* False if a next hop of the route to @egress says nothing of who is reached. */
static bool key_of_hop(struct transport_key *key, const struct ler_fib_hop *hop,
		       const struct ler_path *egress)
{
	const struct fib_nh_common *nhc = hop->nhc;
	const struct mpls_iptunnel_encap *encap =
		ler_lwt_labels(nhc->nhc_lwtstate);
	const struct ler_via *address = &egress->key.address;

	if (nhc->nhc_gw_family)
		set_neighbour(key, nhc->nhc_dev, nhc->nhc_gw_family,
			      &nhc->nhc_gw);
	else
		set_neighbour(key, nhc->nhc_dev, address->family, &address->v6);
	key->depth = encap ? encap->labels : 0;
	key->labels = encap ? encap->label : NULL;
	return ler_fib_hop_is_exact(hop) && (encap || !nhc->nhc_lwtstate) &&
	       key->depth <= LER_STACK_DEPTH_MAX;
}

/* It moves whenever a route of either family is added, or its next hop replaced. */
static u32 route_generation(const struct net *net)
{
	return rt_genid_ipv4(net) + rt_genid_ipv6(net);
}

struct search {
	const struct claim *claim;
	bool found;
};

static void compare_hop(void *ctx, const struct ler_fib_hop *hop)
{
	struct search *search = ctx;
	struct transport_key key;

	search->found |= key_of_hop(&key, hop, search->claim->egress) &&
			 same_key(&key, &search->claim->transport->key);
}

/*
 * Claims lag behind the routes by some milliseconds, in which a label may have passed
 * to another egress. A route over that is then newer than our last look.
 */
static bool still_holds(struct net *net, struct claim *claim)
{
	struct search search = { claim };
	u32 generation;

	/* After the packet's route, and before the endpoint's. */
	smp_rmb();
	generation = route_generation(net);
	if (likely(READ_ONCE(claim->confirmed) == generation))
		return true;
	/* As above. */
	smp_rmb();
	ler_fib_walk(net, &claim->egress->key.address, NULL, compare_hop,
		     &search);
	if (search.found)
		WRITE_ONCE(claim->confirmed, generation);
	return search.found;
}

static void key_of_route(struct transport_key *key,
			 const struct dst_entry *route)
{
	const struct rt6_info *rt6 = container_of(route, struct rt6_info, dst);
	const struct rtable *rt4 = container_of(route, struct rtable, dst);

	if (route->ops->family == AF_INET)
		set_neighbour(key, route->dev, rt4->rt_gw_family, &rt4->rt_gw6);
	else
		set_neighbour(key, route->dev, AF_INET6, &rt6->rt6i_gateway);
}

/* The longest that begins the route's labels. */
static struct transport *find_transport(struct ler_egresses *egresses,
					const struct dst_entry *route,
					const struct mpls_iptunnel_encap *encap)
{
	u32 depths = READ_ONCE(egresses->depths) &
		     GENMASK(min_t(u32, encap->labels, LER_STACK_DEPTH_MAX), 0);
	struct transport_key key = { .labels = encap->label };
	struct transport *transport = NULL;

	/* Through an adjacent router, a longer stack leads on to somewhere else. */
	if (encap->labels > 1)
		depths &= ~BIT(0);
	key_of_route(&key, route);
	for (; depths && !transport; depths &= ~BIT(key.depth)) {
		key.depth = __fls(depths);
		transport =
			rhashtable_lookup(&egresses->transports, &key, params);
		if (transport && list_empty(&transport->claims) &&
		    get_jiffies_64() >= READ_ONCE(transport->held_until))
			transport = NULL;
	}
	return transport;
}

const struct ler_path *ler_egress_find(struct ler_net *ln,
				       const struct dst_entry *route,
				       struct ler_service *service)
{
	const struct mpls_iptunnel_encap *encap =
		ler_lwt_labels(route->lwtstate);
	struct transport *transport =
		find_transport(&ln->paths->egresses, route, encap);
	struct claim *claim = transport ? rcu_dereference(transport->owner) :
					  NULL;

	if (!claim || get_jiffies_64() < READ_ONCE(claim->good_from) ||
	    !still_holds(ln->net, claim))
		return NULL;
	service->label = encap->label + transport->key.depth;
	service->count = encap->labels - transport->key.depth;
	service->needs_adjacent = !transport->key.depth;
	return claim->egress;
}

static struct ler_egresses *egresses_of(const struct ler_path *egress)
{
	return &egress->ln->paths->egresses;
}

static bool was_lost_by(const struct transport *transport,
			const struct ler_path *egress)
{
	return !memcmp(&transport->lost_by, &egress->key.address,
		       sizeof(transport->lost_by));
}

static void choose_owner(struct transport *transport)
{
	struct claim *owner = NULL;

	if (list_is_singular(&transport->claims))
		owner = list_first_entry(&transport->claims, struct claim,
					 of_transport);
	if (owner && !was_lost_by(transport, owner->egress))
		WRITE_ONCE(owner->good_from, transport->held_until);
	rcu_assign_pointer(transport->owner, owner);
}

static void hold_down(struct transport *transport, const struct ler_path *loser)
{
	u64 now = get_jiffies_64();

	if (now < transport->held_until && !was_lost_by(transport, loser))
		memset(&transport->lost_by, 0, sizeof(transport->lost_by));
	else
		memcpy(&transport->lost_by, &loser->key.address,
		       sizeof(transport->lost_by));
	WRITE_ONCE(transport->held_until, now + HOLD_DOWN);
}

static void drop_claim(struct claim *claim)
{
	struct transport *transport = claim->transport;

	list_del(&claim->of_egress);
	list_del(&claim->of_transport);
	choose_owner(transport);
	if (list_empty(&transport->claims))
		list_add_tail(&transport->unclaimed,
			      &egresses_of(claim->egress)->unclaimed);
	kfree_rcu(claim, rcu);
}

static void reap(struct ler_egresses *egresses, u64 now)
{
	struct transport *transport, *next;

	list_for_each_entry_safe(transport, next, &egresses->unclaimed,
				 unclaimed) {
		if (now < transport->held_until)
			break;
		list_del(&transport->unclaimed);
		rhashtable_remove_fast(&egresses->transports, &transport->node,
				       params);
		kfree_rcu(transport, rcu);
		cond_resched();
	}
}

static struct transport *get_transport(struct ler_egresses *egresses,
				       const struct transport_key *key)
{
	struct transport *transport =
		rhashtable_lookup_fast(&egresses->transports, key, params);

	if (transport)
		return transport;
	transport =
		kzalloc(struct_size(transport, labels, key->depth), LER_GFP);
	if (!transport)
		return NULL;
	transport->key = *key;
	transport->key.labels =
		memcpy(transport->labels, key->labels,
		       flex_array_size(transport, labels, key->depth));
	INIT_LIST_HEAD(&transport->claims);
	if (rhashtable_insert_fast(&egresses->transports, &transport->node,
				   params)) {
		kfree(transport);
		return NULL;
	}
	list_add(&transport->unclaimed, &egresses->unclaimed);
	WRITE_ONCE(egresses->depths, egresses->depths | BIT(key->depth));
	return transport;
}

static int make_claim(struct ler_path *egress, const struct transport_key *key)
{
	struct transport *transport = get_transport(egresses_of(egress), key);
	struct claim *claim;

	if (!transport)
		return -ENOMEM;
	list_for_each_entry(claim, &egress->claims, of_egress) {
		if (claim->transport == transport) {
			claim->is_current = true;
			return 0;
		}
	}
	claim = kzalloc(sizeof(*claim), LER_GFP);
	if (!claim)
		return -ENOMEM;
	claim->egress = egress;
	claim->transport = transport;
	claim->confirmed = route_generation(egress->ln->net) - 1;
	claim->is_current = true;
	list_del_init(&transport->unclaimed);
	list_add(&claim->of_transport, &transport->claims);
	list_add(&claim->of_egress, &egress->claims);
	choose_owner(transport);
	return 0;
}

/* Copied out of the route, as claiming them may sleep. */
struct found {
	const struct ler_path *egress;
	int count;
	struct transport_key keys[LER_HOPS_MAX];
	u32 labels[LER_HOPS_MAX][LER_STACK_DEPTH_MAX];
};

static void copy_hop(void *ctx, const struct ler_fib_hop *hop)
{
	struct found *found = ctx;
	struct transport_key *key = &found->keys[found->count];

	if (found->count == LER_HOPS_MAX ||
	    !key_of_hop(key, hop, found->egress))
		return;
	for (u32 i = 0; i < key->depth; i++)
		found->labels[found->count][i] = key->labels[i];
	key->labels = found->labels[found->count++];
}

int ler_egress_learn(struct ler_path *egress)
{
	struct found *found = ler_alloc(sizeof(*found));
	struct claim *claim, *next;
	int err = 0;

	if (!found)
		return -ENOMEM;
	found->egress = egress;
	rcu_read_lock();
	ler_fib_walk(egress->ln->net, &egress->key.address, NULL, copy_hop,
		     found);
	rcu_read_unlock();

	list_for_each_entry(claim, &egress->claims, of_egress)
		claim->is_current = false;
	for (int i = 0; i < found->count && !err; i++)
		err = make_claim(egress, &found->keys[i]);
	kvfree(found);

	list_for_each_entry_safe(claim, next, &egress->claims, of_egress) {
		if (claim->is_current || err)
			continue;
		hold_down(claim->transport, egress);
		drop_claim(claim);
	}
	reap(egresses_of(egress), get_jiffies_64());
	return err;
}

void ler_egress_forget(struct ler_path *egress)
{
	struct claim *claim, *next;

	list_for_each_entry_safe(claim, next, &egress->claims, of_egress)
		drop_claim(claim);
	reap(egresses_of(egress), get_jiffies_64());
}

bool ler_egress_is_recognised(const struct ler_path *egress, bool adjacent)
{
	const struct claim *claim;

	list_for_each_entry(claim, &egress->claims, of_egress)
		if (rcu_access_pointer(claim->transport->owner) == claim &&
		    (adjacent || claim->transport->key.depth))
			return true;
	return false;
}

int ler_egresses_init(struct ler_egresses *egresses)
{
	INIT_LIST_HEAD(&egresses->unclaimed);
	return rhashtable_init(&egresses->transports, &params);
}

void ler_egresses_exit(struct ler_egresses *egresses)
{
	reap(egresses, U64_MAX);
	rhashtable_destroy(&egresses->transports);
}
