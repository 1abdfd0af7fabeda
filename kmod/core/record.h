/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rows that management agents store and the kernel never reads. Under ln->lock.
 */
#ifndef LER_RECORD_H
#define LER_RECORD_H

#include "kmod/core/net.h"

extern const struct ler_subsys ler_record_subsys;

#endif
