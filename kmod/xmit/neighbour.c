// SPDX-License-Identifier: GPL-2.0
/*
 * A labelled packet must not wait in the kernel's own queue: ARP and neighbour
 * discovery take it for IP, and ask from whatever address they read out of it.
 * So it waits here, where its loss can also be counted.
 */
#include <linux/rhashtable.h>
#include <net/netevent.h>

#include "kmod/xmit/neighbour.h"

#include "kmod/xmit/dst.h"

/* The kernel asks a few times and gives up. This is when we have it start anew. */
#define PROBE_INTERVAL (HZ / 4)

static struct rhashtable neighbours;

static const struct rhashtable_params params = {
	.key_len = sizeof(struct ler_neighbour_key),
	.key_offset = offsetof(struct ler_neighbour, key),
	.head_offset = offsetof(struct ler_neighbour, node),
	.automatic_shrinking = true,
};

static void make_key(struct ler_neighbour_key *key, const struct ler_port *port,
		     const struct ler_via *via)
{
	memset(key, 0, sizeof(*key));
	key->port = (struct ler_port *)port;
	memcpy(&key->via, via, sizeof(*via));
}

struct ler_neighbour *ler_neighbour_find(const struct ler_port *port,
					 const struct ler_via *via)
{
	struct ler_neighbour_key key;

	make_key(&key, port, via);
	return rhashtable_lookup_fast(&neighbours, &key, params);
}

/* OAM's own packets have no route, and no path counts them. */
static void count_loss(struct ler_dst *dst, enum ler_stat reason, u32 packets)
{
	if (!dst)
		return;
	atomic64_add(packets, &dst->perf->errors);
	ler_stat_add(dst->ln, reason, packets);
}

static void drop_all(struct sk_buff_head *packets)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(packets))) {
		count_loss(ler_skb_dst(skb), LER_STAT_DROP_NO_NEIGHBOUR,
			   ler_skb_packets(skb));
		ler_discard(skb, LER_STAT_DROP_NO_NEIGHBOUR);
	}
}

enum ler_stat ler_transmit_to(struct sk_buff *skb, const void *link_address)
{
	if (dev_hard_header(skb, skb->dev, ntohs(skb->protocol), link_address,
			    NULL, skb->len) >= 0)
		return ler_queue_at_device(skb);
	return ler_discard(skb, LER_STAT_DROP_TRANSMIT);
}

static enum ler_stat send(struct neighbour *neigh, struct sk_buff *skb)
{
	char address[MAX_ADDR_LEN];

	skb->dev = neigh->dev;
	neigh_ha_snapshot(address, neigh, neigh->dev);
	return ler_transmit_to(skb, address);
}

static void send_all(struct neighbour *neigh, struct sk_buff_head *packets)
{
	struct sk_buff *skb;

	while ((skb = __skb_dequeue(packets))) {
		struct ler_dst *dst = ler_skb_dst(skb);
		u32 count = ler_skb_packets(skb);
		enum ler_stat outcome = send(neigh, skb);

		/* The packet has let go of @dst, but RCU keeps that for us. */
		if (outcome != LER_STAT_SENT)
			count_loss(dst, outcome, count);
	}
}

/* Resolution has succeeded or failed. Moves the waiting packets to @packets. */
static void stop_waiting(struct ler_neighbour *neighbour, bool failed,
			 struct sk_buff_head *packets)
{
	__skb_queue_head_init(packets);
	spin_lock_bh(&neighbour->waiting.lock);
	skb_queue_splice_init(&neighbour->waiting, packets);
	neighbour->waiting_bytes = 0;
	if (!neighbour->dead && neighbour->failed != failed) {
		WRITE_ONCE(neighbour->failed, failed);
		if (failed)
			mod_timer(&neighbour->probe, jiffies + PROBE_INTERVAL);
		ler_port_touch(neighbour->key.port);
	}
	spin_unlock_bh(&neighbour->waiting.lock);
}

/*
 * Bring @neighbour into line with the kernel's entry. Deleting an entry also
 * makes it NUD_FAILED, so only if it @timed_out is the neighbour to blame.
 */
static void update(struct ler_neighbour *neighbour, struct neighbour *neigh,
		   bool timed_out)
{
	u8 state = READ_ONCE(neigh->dead) ? NUD_NONE :
					    READ_ONCE(neigh->nud_state);
	struct sk_buff_head packets;

	if (state & NUD_VALID) {
		stop_waiting(neighbour, false, &packets);
		send_all(neigh, &packets);
	} else if (state != NUD_INCOMPLETE) {
		stop_waiting(neighbour,
			     READ_ONCE(neighbour->failed) ||
				     (timed_out && state == NUD_FAILED),
			     &packets);
		drop_all(&packets);
	}
}

/* No packet goes to a silent neighbour while there is another way. */
static void probe(struct timer_list *timer)
{
	struct ler_neighbour *neighbour =
		container_of(timer, struct ler_neighbour, probe);
	struct neighbour *neigh = ERR_PTR(-ENETDOWN);
	struct net_device *dev;

	rcu_read_lock();
	dev = ler_port_dev(neighbour->key.port);
	if (ler_dev_usable(dev, &neighbour->key.via))
		neigh = ler_neigh_lookup(&neighbour->key.via, dev);
	if (!IS_ERR(neigh) && !neigh_event_send(neigh, NULL))
		update(neighbour, neigh, false);
	rcu_read_unlock();

	spin_lock(&neighbour->waiting.lock);
	if (neighbour->failed && !neighbour->dead)
		mod_timer(timer, jiffies + PROBE_INTERVAL);
	spin_unlock(&neighbour->waiting.lock);
}

/* As in the kernel's queue, the oldest packets make room. */
static bool enqueue(struct ler_neighbour *neighbour, struct sk_buff *skb,
		    unsigned int bytes_max)
{
	struct sk_buff_head overflow;
	struct sk_buff *oldest;
	bool alive;

	/* The device may go first. */
	skb->dev = NULL;
	__skb_queue_head_init(&overflow);
	spin_lock(&neighbour->waiting.lock);
	alive = !neighbour->dead;
	if (alive) {
		neighbour->waiting_bytes += skb->truesize;
		while (neighbour->waiting_bytes > bytes_max &&
		       (oldest = __skb_dequeue(&neighbour->waiting))) {
			neighbour->waiting_bytes -= oldest->truesize;
			__skb_queue_tail(&overflow, oldest);
		}
		__skb_queue_tail(&neighbour->waiting, skb);
	}
	spin_unlock(&neighbour->waiting.lock);
	drop_all(&overflow);
	return alive;
}

enum ler_stat ler_neigh_output(struct neighbour *neigh,
			       const struct ler_via *via, struct sk_buff *skb)
{
	struct ler_net *ln = ler_net(dev_net(neigh->dev));
	struct ler_neighbour *neighbour = NULL;
	const struct ler_port *port;

	/* On a virtual link, the answer may have come by the time it returns. */
	if (!neigh_event_send(neigh, NULL))
		return send(neigh, skb);

	ler_for_each_port_of(port, ln, neigh->dev->ifindex)
		neighbour = neighbour ?: ler_neighbour_find(port, via);
	if (!neighbour || (skb_dst(skb) && !skb_dst_force(skb)) ||
	    !enqueue(neighbour, skb, NEIGH_VAR(neigh->parms, QUEUE_LEN_BYTES)))
		return ler_discard(skb, LER_STAT_DROP_NO_NEIGHBOUR);
	/* The entry may have been resolved just before the packet was queued. */
	update(neighbour, neigh, true);
	return LER_STAT_SENT;
}

static int neigh_event(struct notifier_block *nb, unsigned long event,
		       void *data)
{
	struct neighbour *neigh = data;
	const struct ler_port *port;
	struct ler_via via;
	bool timed_out;

	if (event != NETEVENT_NEIGH_UPDATE ||
	    (neigh->tbl != &arp_tbl && neigh->tbl != &nd_tbl))
		return NOTIFY_DONE;
	memset(&via, 0, sizeof(via));
	via.family = neigh->tbl->family;
	memcpy(&via.v6, neigh->primary_key, neigh->tbl->key_len);
	/* A timer gives up on an entry, and a process deletes it. */
	timed_out = in_serving_softirq();

	local_bh_disable();
	ler_for_each_port_of(port, ler_net(dev_net(neigh->dev)),
			     neigh->dev->ifindex) {
		struct ler_neighbour *neighbour =
			ler_neighbour_find(port, &via);

		if (neighbour)
			update(neighbour, neigh, timed_out);
	}
	local_bh_enable();
	return NOTIFY_DONE;
}

static struct notifier_block neigh_notifier = {
	.notifier_call = neigh_event,
};

struct ler_neighbour *ler_neighbour_get(struct ler_port *port,
					const struct ler_via *via)
{
	struct ler_neighbour *neighbour = ler_neighbour_find(port, via);

	if (!neighbour) {
		neighbour = kzalloc(sizeof(*neighbour), LER_GFP);
		if (!neighbour)
			return NULL;
		make_key(&neighbour->key, port, via);
		skb_queue_head_init(&neighbour->waiting);
		timer_setup(&neighbour->probe, probe, 0);
		if (rhashtable_insert_fast(&neighbours, &neighbour->node,
					   params)) {
			kfree(neighbour);
			return NULL;
		}
	}
	neighbour->users++;
	return neighbour;
}

void ler_neighbour_forget(struct ler_neighbour *neighbour)
{
	struct sk_buff_head packets;

	if (!neighbour)
		return;
	stop_waiting(neighbour, false, &packets);
	drop_all(&packets);
}

void ler_neighbour_put(struct ler_neighbour *neighbour)
{
	if (!neighbour || --neighbour->users)
		return;
	spin_lock_bh(&neighbour->waiting.lock);
	neighbour->dead = true;
	spin_unlock_bh(&neighbour->waiting.lock);

	timer_delete_sync(&neighbour->probe);
	ler_neighbour_forget(neighbour);
	rhashtable_remove_fast(&neighbours, &neighbour->node, params);
	kfree_rcu(neighbour, rcu);
}

int __init ler_neighbour_init(void)
{
	int err = rhashtable_init(&neighbours, &params);

	if (err)
		return err;
	err = register_netevent_notifier(&neigh_notifier);
	if (err)
		rhashtable_destroy(&neighbours);
	return err;
}

/* Before the namespaces lose their state. Their neighbours go with that. */
void ler_neighbour_stop(void)
{
	unregister_netevent_notifier(&neigh_notifier);
}

void ler_neighbour_exit(void)
{
	rhashtable_destroy(&neighbours);
}
