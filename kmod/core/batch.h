/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes from netlink, queued under ln->batches_lock and run as one
 * transaction under ln->batch_lock.
 */
#ifndef LER_BATCH_H
#define LER_BATCH_H

#include "kmod/core/net.h"

void ler_batch_net_init(struct ler_net *ln);
void ler_batch_net_exit(struct ler_net *ln);
int ler_batch_init(void);
void ler_batch_exit(void);

#endif
