/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LER_COMPAT_NET_NF_QUEUE_H
#define LER_COMPAT_NET_NF_QUEUE_H

#include_next <net/netfilter/nf_queue.h>

/* Exported, but declared in a header that is not shipped. */
void nf_queue_nf_hook_drop(struct net *net);

#endif
