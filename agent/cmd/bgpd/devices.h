/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The router's own GRE and IP-in-IP devices. A route goes straight to one that
 * writes the signalled header. We make none, because each also decapsulates:
 * whoever can set the attribute could open a way into the router.
 */
#ifndef LER_BGPD_DEVICES_H
#define LER_BGPD_DEVICES_H

#include "agent/cmd/bgpd/rib.h"

/* The underlay must have been read. */
void devices_reread(void);
bool devices_exist(void);

/* The index of one that can stand in for the wanted way of @dest, or 0. */
uint32_t device_for(const struct dest *dest);

#endif
