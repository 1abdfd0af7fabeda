/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_NET_DST_H
#define LER_COMPAT_NET_DST_H

#include_next <net/dst.h>

#ifndef LER_HAVE_DST_ALLOC_ONE_REF
#define dst_alloc(ops, dev, obsolete, flags) \
	dst_alloc(ops, dev, 1, obsolete, flags)
#endif

#ifndef LER_HAVE_SKB_DSTREF_STEAL
static inline unsigned long skb_dstref_steal(struct sk_buff *skb)
{
	unsigned long refdst = skb->_skb_refdst;

	skb->_skb_refdst = 0;
	return refdst;
}

static inline void skb_dstref_restore(struct sk_buff *skb, unsigned long refdst)
{
	skb->_skb_refdst = refdst;
}
#endif

#endif
