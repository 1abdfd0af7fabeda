// SPDX-License-Identifier: GPL-2.0
/* Keeping the filter of local addresses, for as long as there are rules. */
#include <net/fib_notifier.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>

#include "kmod/ftn/local.h"

#define RETRY (5 * HZ)

static void note_route4(struct ler_local_filter *filter,
			const struct fib_entry_notifier_info *route)
{
	if (route->type != RTN_LOCAL && route->type != RTN_BROADCAST)
		return;
	if (route->dst_len == 32)
		set_bit(ler_local_hash4(htonl(route->dst)), filter->seen);
	/* Nobody asks about 127/8. */
	else if (route->dst_len < 8 || !ipv4_is_loopback(htonl(route->dst)))
		WRITE_ONCE(filter->prefixes[false], true);
}

static void note_route6(struct ler_local_filter *filter,
			const struct fib6_info *route)
{
	/* As the kernel tests it: "ip route add anycast" sets no flag. */
	if (route->fib6_type != RTN_LOCAL && route->fib6_type != RTN_ANYCAST)
		return;
	if (route->fib6_dst.plen == 128)
		set_bit(ler_local_hash6(&route->fib6_dst.addr), filter->seen);
	else
		WRITE_ONCE(filter->prefixes[true], true);
}

static int fib_event(struct notifier_block *nb, unsigned long event, void *data)
{
	struct ler_local_filter *filter =
		container_of(nb, struct ler_local_filter, notifier);
	const struct fib_notifier_info *info = data;

	if (event != FIB_EVENT_ENTRY_REPLACE &&
	    event != FIB_EVENT_ENTRY_APPEND && event != FIB_EVENT_ENTRY_ADD)
		return NOTIFY_DONE;
	if (info->family == AF_INET)
		note_route4(filter,
			    container_of(info, struct fib_entry_notifier_info,
					 info));
	else if (info->family == AF_INET6)
		note_route6(filter,
			    container_of(info, struct fib6_entry_notifier_info,
					 info)
				    ->rt);
	return NOTIFY_DONE;
}

/* Registering replays all routes, and fails if they keep changing meanwhile. */
static bool start(struct ler_locals *locals)
{
	struct ler_local_filter *filter = kzalloc(sizeof(*filter), GFP_KERNEL);

	if (!filter)
		return false;
	filter->notifier.notifier_call = fib_event;
	if (register_fib_notifier(locals->net, &filter->notifier, NULL, NULL)) {
		kfree(filter);
		return false;
	}
	rcu_assign_pointer(locals->filter, filter);
	return true;
}

static void stop(struct ler_locals *locals)
{
	struct ler_local_filter *filter =
		rcu_replace_pointer(locals->filter, NULL, true);

	if (!filter)
		return;
	unregister_fib_notifier(locals->net, &filter->notifier);
	kfree_rcu(filter, rcu);
}

/* A worker, since registering takes the RTNL. */
static void update(struct work_struct *work)
{
	struct ler_locals *locals =
		container_of(work, struct ler_locals, work.work);

	if (!READ_ONCE(locals->wanted))
		stop(locals);
	else if (!rcu_access_pointer(locals->filter) && !start(locals))
		queue_delayed_work(system_dfl_wq, &locals->work, RETRY);
}

void ler_locals_init(struct ler_locals *locals, struct net *net)
{
	locals->net = net;
	INIT_DELAYED_WORK(&locals->work, update);
}

void ler_locals_want(struct ler_locals *locals, bool wanted)
{
	if (locals->wanted == wanted)
		return;
	WRITE_ONCE(locals->wanted, wanted);
	mod_delayed_work(system_dfl_wq, &locals->work, 0);
}

void ler_locals_stop(struct ler_locals *locals)
{
	cancel_delayed_work_sync(&locals->work);
	stop(locals);
}
