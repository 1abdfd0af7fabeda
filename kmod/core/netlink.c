// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family, and the one request that spans all tables. */
#include <linux/module.h>

#include "kmod/core/netlink.h"

static const struct genl_multicast_group groups[] = {
	[LER_NLGRP_EVENTS] = { .name = LER_MCGRP_EVENTS },
};

struct genl_family ler_nl_family __ro_after_init = {
	.name = LER_FAMILY_NAME,
	.version = LER_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = ler_nl_ops,
	.n_ops = ARRAY_SIZE(ler_nl_ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

struct sk_buff *ler_nl_new(struct genl_info *info, u8 cmd, size_t size)
{
	struct sk_buff *skb = genlmsg_new(size, GFP_KERNEL);

	if (skb)
		genlmsg_put(skb, info ? info->snd_portid : 0,
			    info ? info->snd_seq : 0, &ler_nl_family, 0, cmd);
	return skb;
}

int ler_nl_reply(struct sk_buff *skb, struct genl_info *info, int err)
{
	if (!skb)
		return -ENOMEM;
	if (err) {
		nlmsg_free(skb);
		return err < 0 ? err : -EMSGSIZE;
	}
	nlmsg_end(skb, nlmsg_hdr(skb));
	return genlmsg_reply(skb, info);
}

void ler_nl_notify(struct ler_net *ln, struct sk_buff *skb, int err)
{
	if (!skb || err) {
		/* Listeners that cache must learn that they missed something. */
		nlmsg_free(skb);
		genl_set_err(&ler_nl_family, ln->net, 0, LER_NLGRP_EVENTS,
			     -ENOBUFS);
		return;
	}
	nlmsg_end(skb, nlmsg_hdr(skb));
	genlmsg_multicast_netns(&ler_nl_family, ln->net, skb, 0,
				LER_NLGRP_EVENTS, GFP_KERNEL);
}

bool ler_nl_has_listeners(const struct ler_net *ln)
{
	/* A dying namespace loses its socket, and an unloading module its ID. */
	return check_net(ln->net) && module_is_live(THIS_MODULE) &&
	       genl_has_listeners(&ler_nl_family, ln->net, LER_NLGRP_EVENTS);
}

static int put_table(struct sk_buff *skb, struct ler_net *ln, u32 id, u32 rows)
{
	struct nlattr *nest = nla_nest_start(skb, LER_A_INFO_TABLE);

	if (!nest || nla_put_u32(skb, LER_A_TABLE_ID, id) ||
	    nla_put_u32(skb, LER_A_TABLE_ROWS, rows) ||
	    ler_put_u64(skb, LER_A_TABLE_CHANGED, ln->changed[id]))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_info(struct sk_buff *skb, struct ler_net *ln)
{
	if (ler_put_u64(skb, LER_A_INFO_GENERATION, ln->generation) ||
	    ler_put_u64(skb, LER_A_INFO_INSTANCE, ln->instance) ||
	    nla_put_string(skb, LER_A_INFO_VERSION, LER_VERSION))
		return -EMSGSIZE;
	ler_for_each_subsys(sub)
		if (sub->info && sub->info(skb, ln))
			return -EMSGSIZE;

	for (u32 id = 0; id < LER_TABLE_IDS; id++) {
		ler_for_each_subsys(sub) {
			int rows = sub->rows ? sub->rows(ln, id) : -ENOENT;

			if (rows >= 0 && put_table(skb, ln, id, rows))
				return -EMSGSIZE;
		}
	}
	return 0;
}

int ler_nl_info_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct ler_net *ln = ler_net(genl_info_net(info));
	struct sk_buff *reply;
	int err;

	reply = ler_nl_new(info, LER_CMD_INFO_GET, GENLMSG_DEFAULT_SIZE);
	if (!reply)
		return -ENOMEM;
	mutex_lock(&ln->lock);
	err = put_info(reply, ln);
	mutex_unlock(&ln->lock);
	return ler_nl_reply(reply, info, err);
}

int __init ler_netlink_init(void)
{
	return genl_register_family(&ler_nl_family);
}

void ler_netlink_exit(void)
{
	genl_unregister_family(&ler_nl_family);
}
