/* SPDX-License-Identifier: GPL-2.0 */
/* What routing would have checked, for a packet that gets no route. */
#ifndef LER_ADMIT_H
#define LER_ADMIT_H

#include "kmod/ftn/local.h"
#include "kmod/packet.h"
#include "kmod/stats.h"

/*
 * Both return LER_STAT_STEERED if the packet may be forwarded, LER_STAT_IP_LOCAL
 * if it is meant for this router or its link, or another reason why not.
 */
enum ler_stat ler_admit4(const struct ler_locals *locals, struct sk_buff *skb);
enum ler_stat ler_admit6(const struct ler_locals *locals, struct sk_buff *skb,
			 const struct ler_packet *pkt);

#endif
