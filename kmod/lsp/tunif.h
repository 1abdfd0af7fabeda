/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The network interface of a tunnel. The RTNL guards the device, and packets reach
 * it under RCU.
 */
#ifndef LER_TUNIF_H
#define LER_TUNIF_H

#include "kmod/lsp/lsp.h"

/*
 * Before and after a transaction, under ln->batch_lock alone: make the device
 * that a tunnel-add or tunnel-set asks for, and remove those with no tunnel.
 */
int ler_tunif_reserve(struct ler_net *ln, struct nlattr **tb, bool check_only,
		      struct netlink_ext_ack *extack);
void ler_tunif_sync(struct ler_net *ln);

/* Under ln->lock. */
int ler_tunif_claim(struct ler_txn *txn, struct ler_tunnel *tunnel);
void ler_tunif_put(struct ler_tunif *tunif);
void ler_tunif_update(struct ler_tunif *tunif, const struct ler_fwd *lsp);
int ler_tunif_ifindex(const struct ler_tunif *tunif);

void ler_tunif_net_init(struct ler_lsp_net *pn);
void ler_tunif_net_stop(struct ler_lsp_net *pn);

#endif
