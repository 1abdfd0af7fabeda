/* SPDX-License-Identifier: GPL-2.0 */
/* Metering frames that never reach IP. Under RCU, with bottom halves off. */
#ifndef LER_METER_SWITCHED_H
#define LER_METER_SWITCHED_H

#include "kmod/meter/meter.h"

/* A labelled packet that AF_MPLS is about to send on. */
void ler_meter_switched(struct ler_meter_net *meter, const struct sk_buff *skb);

/* tap.c: any frame. @point is NULL for an interface that is not listed. */
void ler_meter_frame(struct ler_meter_net *meter,
		     const struct ler_meter_view *view,
		     const struct ler_meter_point *point, u64 commit_seq,
		     const struct sk_buff *skb);

#endif
