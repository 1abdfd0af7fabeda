// SPDX-License-Identifier: GPL-2.0
#include <linux/skbuff.h>

unsigned long (*probe)(struct sk_buff *) = skb_dstref_steal;
