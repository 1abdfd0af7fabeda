/* SPDX-License-Identifier: GPL-2.0 */
/* ler-snmpd's connection to ler.ko, which may come and go while it runs. */
#ifndef LER_MIB_KERNEL_H
#define LER_MIB_KERNEL_H

#include "agent/lib/rows.h"
#include "agent/snmp/mib.h"

/* Each callback is optional. */
struct kernel_listener {
	/* The module has come or gone, or events were lost: read all anew. */
	void (*reset)(void);
	/* Another program changed these tables, a bit for each ler_table_id. */
	void (*changed)(uint32_t tables);
	void (*event)(const struct nlmsghdr *nlh);

	struct kernel_listener *next;
};

/* Listeners are called in the order in which they came, reset at once too. */
void kernel_listen(struct kernel_listener *listener);
/* For an event: the tables that it gives to changed, or 0. */
uint32_t kernel_changed_by_others(const struct nlmsghdr *nlh);
/* Calls every listener's reset. */
void kernel_reset(void);

/* NULL while the module is not loaded. */
struct ler_client *kernel_client(void);

/* These return 0 or a negative errno, which is -ENODEV without the module. */
int kernel_get(const struct ler_row_type *type, void *row);
int kernel_info(struct ler_info *info);

/*
 * Offers rows to fn, from the key in from on, until it returns false. hint is
 * how many it is likely to take, or 0 for all. fn must not call the kernel.
 * Thousands of rows into a request that is late, it fails with -ETIMEDOUT.
 */
int kernel_scan(const struct ler_row_type *type, const void *from,
		unsigned int hint, bool (*fn)(const void *row, void *data),
		void *data);
/* The same for the list of from, in the order of matching. */
int kernel_scan_list(const struct ler_map_row *from, unsigned int hint,
		     bool (*fn)(const void *row, void *data), void *data);

#endif
