// SPDX-License-Identifier: GPL-2.0
/* Losses on interfaces that have no row. Each gets a counter at its first. */
#include <linux/sched/mm.h>

#include "kmod/meter/meter.h"

struct losses {
	u64 __percpu *packets;
	struct rcu_head rcu;
};

static void losses_free(struct rcu_head *rcu)
{
	struct losses *losses = container_of(rcu, struct losses, rcu);

	free_percpu(losses->packets);
	kfree(losses);
}

static struct losses *losses_add(struct ler_meter_net *meter, int ifindex)
{
	struct losses *losses = kmalloc(sizeof(*losses), LER_GFP_PACKET);

	if (!losses)
		return NULL;
	losses->packets = alloc_percpu_gfp(u64, LER_GFP_PACKET);
	if (!losses->packets ||
	    xa_insert(&meter->unlisted_losses, ifindex, losses, LER_GFP_PACKET))
		losses_free(&losses->rcu);
	/* Another CPU may have been first. */
	return xa_load(&meter->unlisted_losses, ifindex);
}

/*
 * Xarrays that one file initializes are one class to lockdep, and only this one
 * is locked in softirq context.
 */
void ler_unlisted_init(struct ler_meter_net *meter)
{
	xa_init_flags(&meter->unlisted_losses, XA_FLAGS_LOCK_BH);
}

/* Under ler_meter_lock_cpu(). */
void ler_unlisted_lose(struct ler_meter_net *meter, int ifindex, u32 packets)
{
	struct losses *losses = xa_load(&meter->unlisted_losses, ifindex);
	struct mem_cgroup *memcg;

	if (!losses) {
		memcg = set_active_memcg(rcu_dereference(meter->memcg));
		losses = losses_add(meter, ifindex);
		set_active_memcg(memcg);
	}
	if (losses)
		__this_cpu_add(*losses->packets, packets);
}

u64 ler_unlisted_lost(struct ler_meter_net *meter, u32 ifindex)
{
	const struct losses *losses = xa_load(&meter->unlisted_losses, ifindex);
	u64 packets = 0;
	int cpu;

	lockdep_assert_held(&meter->ln->lock);
	if (losses)
		for_each_possible_cpu(cpu)
			packets +=
				READ_ONCE(*per_cpu_ptr(losses->packets, cpu));
	return packets;
}

/* Forget the devices that have gone, or all once the meter has stopped. */
void ler_unlisted_prune(struct ler_meter_net *meter)
{
	unsigned long ifindex;
	struct losses *losses;
	bool present;

	lockdep_assert_held(&meter->ln->lock);
	xa_for_each(&meter->unlisted_losses, ifindex, losses) {
		rcu_read_lock();
		present = !meter->stopped &&
			  dev_get_by_index_rcu(meter->ln->net, ifindex);
		rcu_read_unlock();
		if (!present) {
			xa_erase_bh(&meter->unlisted_losses, ifindex);
			call_rcu(&losses->rcu, losses_free);
		}
		cond_resched();
	}
}
