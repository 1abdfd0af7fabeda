/* SPDX-License-Identifier: GPL-2.0 */
/* A packet made to a description, for the code that wants a real one. No lock. */
#ifndef LER_SAMPLE_H
#define LER_SAMPLE_H

#include "kmod/core/packet.h"

/**
 * ler_sample_make() - build a packet
 * @pkt: has its details; a length too small for the headers is made up
 *
 * Context: Process context. May sleep.
 * Return: a linear skb that starts with the IP header and has no device, or an ERR_PTR.
 */
struct sk_buff *ler_sample_make(const struct ler_packet *pkt);

#endif
