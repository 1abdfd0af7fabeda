// SPDX-License-Identifier: GPL-2.0
/*
 * Following a pointer to a next hop. Packets and status reports share this
 * code, so what is reported is what happens.
 */
#include "kmod/lsp/path.h"

static enum ler_oper port_oper(const struct ler_port *port,
			       const struct ler_via *via)
{
	const struct net_device *dev = port ? ler_port_dev(port) : NULL;

	if (likely(ler_dev_usable(dev, via)))
		return LER_OPER_UP;
	return dev ? LER_OPER_LOWER_LAYER_DOWN : LER_OPER_NOT_PRESENT;
}

/* Of an LSP by itself, without its backup. */
static enum ler_oper fwd_oper(const struct ler_fwd *fwd)
{
	enum ler_oper oper = LER_OPER_NOT_PRESENT;

	if (unlikely(!fwd))
		return oper;
	if (unlikely(fwd->blocked))
		return fwd->blocked;
	if (unlikely(READ_ONCE(fwd->hold) == LER_HOLD_FAILED))
		return LER_OPER_DOWN;

	for (int i = 0; i < fwd->hop_count; i++) {
		const struct ler_hop *hop = &fwd->hops[i];
		enum ler_oper own = port_oper(hop->port, &hop->encap.via);

		if (likely(own == LER_OPER_UP))
			return own;
		if (own == LER_OPER_LOWER_LAYER_DOWN)
			oper = own;
	}
	return oper;
}

enum ler_oper ler_port_oper(const struct ler_port *port,
			    const struct ler_via *via)
{
	enum ler_oper oper;

	rcu_read_lock();
	oper = port_oper(port, via);
	rcu_read_unlock();
	return oper;
}

enum ler_oper ler_fwd_oper(const struct ler_fwd *fwd)
{
	enum ler_oper oper;

	rcu_read_lock();
	oper = fwd_oper(fwd);
	rcu_read_unlock();
	return oper;
}

/* At most three steps, as each leads to a later kind of path. */
static struct ler_fwd *walk(const struct ler_path *path, u64 generation,
			    struct ler_perf **tunnel, u8 *blocked)
{
	struct ler_fwd *fwd = ler_path_read(path, generation);

	while (fwd) {
		if (fwd->tunnel) {
			*tunnel = fwd->tunnel;
			*blocked = fwd->blocked;
		}
		if (!fwd->next)
			break;
		fwd = ler_path_read(fwd->next, generation);
	}
	return fwd;
}

void ler_route_resolve(const struct ler_path *path, u64 generation,
		       struct ler_route *route)
{
	struct ler_fwd *fwd;
	u8 blocked = 0;

	*route = (struct ler_route){};
	fwd = walk(path, generation, &route->tunnel, &blocked);
	route->oper = blocked ?: fwd_oper(fwd);
	if (likely(route->oper == LER_OPER_UP)) {
		route->lsp = fwd;
		/* One that is waiting to be restored yields to its backup. */
		if (likely(!READ_ONCE(fwd->hold)))
			return;
	} else {
		route->missing = !blocked &&
				 (!fwd || !(fwd->hop_count || fwd->blocked));
		route->drop_on_down = fwd && fwd->drop_on_down;
	}

	if (blocked || !fwd || !fwd->backup)
		return;
	fwd = walk(fwd->backup, generation, &route->tunnel, &blocked);
	if (fwd_oper(fwd) == LER_OPER_UP) {
		route->lsp = fwd;
		route->oper = LER_OPER_UP;
		route->on_backup = true;
	}
}

/* Where probes go: neither a hold nor a backup counts. NULL if it has no hop. */
struct ler_fwd *ler_route_own_lsp(const struct ler_path *path, u64 generation)
{
	struct ler_perf *tunnel;
	u8 blocked = 0;
	struct ler_fwd *fwd = walk(path, generation, &tunnel, &blocked);

	return fwd && !blocked && !fwd->blocked && fwd->hop_count ? fwd : NULL;
}

/*
 * A flow keeps its hop for as long as that is up. The flows of a hop that is
 * down spread over the others, by bits of the hash that did not choose it.
 */
struct ler_hop *ler_fwd_choose(struct ler_fwd *fwd, u32 hash)
{
	u8 first = reciprocal_scale(hash, fwd->hop_count);
	u8 usable[LER_HOPS_MAX], count = 0;

	if (likely(ler_hop_usable_dev(&fwd->hops[first])))
		return &fwd->hops[first];

	for (int i = 0; i < fwd->hop_count; i++)
		if (ler_hop_usable_dev(&fwd->hops[i]))
			usable[count++] = i;
	if (!count)
		return &fwd->hops[first];
	return &fwd->hops[usable[reciprocal_scale(hash << 16, count)]];
}
