/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_NET_IP_H
#define SHIM_NET_IP_H

#include <netinet/in.h>

#include <linux/ip.h>
#include <linux/skbuff.h>
#include <linux/unaligned.h>

#define IP_MF 0x2000
#define IP_OFFSET 0x1fff

#define IPCB(skb) (&(skb)->cb)

#endif
