/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which router a labelled route leads to.
 *
 * A VPN route reaches the kernel without its BGP next hop: it has a neighbour, the
 * transport labels to the egress, and the service labels beneath those. The route to
 * the egress itself has the same neighbour and transport labels. So each endpoint
 * claims the transports of its route, and a packet's route is looked up among them.
 *
 * A wrong answer would take a service label to a router where it means another
 * customer. So there is no answer
 *
 * - unless the endpoint's route still has the transport at that very moment,
 * - while two endpoints claim it,
 * - or for some seconds after another endpoint has lost it, as that one's VPN routes
 *   are rewritten only later.
 *
 * Claims change under ln->lock, and packets read them under RCU.
 */
#ifndef LER_EGRESS_H
#define LER_EGRESS_H

#include <linux/rhashtable-types.h>

struct dst_entry;
struct ler_net;
struct ler_path;

struct ler_egresses {
	struct rhashtable transports;
	/* those that were lost lately, oldest first */
	struct list_head unclaimed;
	u32 depths; /* a bit for each number of labels that a transport has had */
};

/* Labels of a route that lie beneath its transport. */
struct ler_service {
	const u32 *label;
	u8 count;
	bool needs_adjacent; /* there was no transport label */
};

int ler_egresses_init(struct ler_egresses *egresses);
void ler_egresses_exit(struct ler_egresses *egresses);

/* For a path of kind LER_PATH_EGRESS. Brings its claims up to date; may sleep. */
int ler_egress_learn(struct ler_path *egress);
void ler_egress_forget(struct ler_path *egress);

/**
 * ler_egress_is_recognised() - tell whether any route could be found to lead there
 * @egress: a path of kind LER_PATH_EGRESS
 * @adjacent: whether a transport without labels counts
 *
 * Context: Under ln->lock.
 * Return: whether it has a transport to itself.
 */
bool ler_egress_is_recognised(const struct ler_path *egress, bool adjacent);

/* For a route that pushes labels. Fills @service in unless it returns NULL. */
const struct ler_path *ler_egress_find(struct ler_net *ln,
				       const struct dst_entry *route,
				       struct ler_service *service);

#endif
