// SPDX-License-Identifier: GPL-2.0
/* Where a switched packet leaves is not known, so its incoming interface decides. */
#include "kmod/meter/switched.h"

#include <net/l3mdev.h>

#include "kmod/meter/count.h"

static const struct ler_meter_point *point_at(struct ler_net *ln, int ifindex,
					      u64 commit_seq)
{
	return ler_meter_point(ler_metered_port(ln, ifindex, commit_seq),
			       commit_seq);
}

void ler_meter_switched(struct ler_meter_net *meter, const struct sk_buff *skb)
{
	u64 commit_seq = ler_commit_seq(meter->ln);
	const struct ler_meter_view *view = ler_meter_view(meter, commit_seq);
	const struct net_device *dev = skb->dev;
	const struct ler_meter_point *point;

	if (!view)
		return;
	point = point_at(meter->ln, dev->ifindex, commit_seq);
	/* A VRF's row stands for its members. */
	if (!point && netif_is_l3_slave(dev))
		point = point_at(meter->ln, l3mdev_master_ifindex_rcu(dev),
				 commit_seq);
	/* A tap has had it already. */
	if (point ? point->sample && !point->tap : view->unlisted)
		ler_meter_frame(meter, view, point, commit_seq, skb);
}
