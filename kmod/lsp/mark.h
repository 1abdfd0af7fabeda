/* SPDX-License-Identifier: GPL-2.0 */
/* What the hooks behind steering can learn about a steered packet. */
#ifndef LER_MARK_H
#define LER_MARK_H

#include <linux/skbuff.h>

struct ler_mark {
	u32 ftn; /* the rule's number */
	u32 lsp; /* the last four octets of the path's index, as a number */
	u32 top_label; /* U32_MAX if no label will be pushed */
};

/* For the forward and postrouting hooks. False if @skb was not steered. */
bool ler_mark_read(const struct sk_buff *skb, struct ler_mark *mark);

#endif
