// SPDX-License-Identifier: GPL-2.0
/*
 * A VRF as a target. It is a path without labels whose next hop is the VRF's device,
 * which routes what it is sent. That is also how Linux leaks a route.
 */
#include "kmod/path/path.h"

static struct ler_fwd *build(struct ler_txn *txn, struct ler_path *path,
			     struct ler_hop_spec *spec)
{
	struct ler_fwd *fwd = ler_fwd_alloc(path, 1);
	struct ler_hop *hop = ERR_PTR(-ENOMEM);

	if (IS_ERR(fwd))
		return fwd;
	fwd->perf = ler_perf_inherit(NULL, txn->now);
	*spec = (struct ler_hop_spec){ .perf = fwd->perf };
	memcpy(spec->dev, path->key.name, sizeof(spec->dev));
	if (fwd->perf)
		hop = ler_fwd_add_hop(txn, fwd, spec, false);
	if (IS_ERR(hop)) {
		ler_fwd_discard(fwd);
		return ERR_CAST(hop);
	}
	hop->nhlfe.into_vrf = true;
	return fwd;
}

static int put_target(struct sk_buff *skb, const struct ler_path *path)
{
	return nla_put_string(skb, LER_A_TARGET_VRF, path->key.name) ||
	       nla_put_flag(skb, LER_A_TARGET_BY_NAME);
}

const struct ler_path_ops ler_vrf_ops = {
	.build = build,
	.put_target = put_target,
};
