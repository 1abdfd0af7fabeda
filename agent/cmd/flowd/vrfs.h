/* SPDX-License-Identifier: GPL-2.0 */
/* The meter knows a VRF by its table, and collectors want its name. */
#ifndef LER_FLOWD_VRFS_H
#define LER_FLOWD_VRFS_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

/* False if no VRF has that table. */
bool vrf_name(uint32_t table, char name[IF_NAMESIZE]);

#endif
