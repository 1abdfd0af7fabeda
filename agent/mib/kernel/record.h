/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Columns that the data path never reads, kept in the kernel as the value of a
 * record or as a tunnel's userdata: the version, the StorageType, and then for
 * each column its number, two octets of length, and the value in network order.
 */
#ifndef LER_MIB_RECORD_H
#define LER_MIB_RECORD_H

#include "agent/lib/rows.h"
#include "agent/snmp/mib.h"

/* Stored: add only at the end. Kinds up to RECORD_KIND_MAX are ler-snmpd's. */
enum record_kind {
	RECORD_IN_SEGMENT = 1,
	RECORD_XC_NOTIFICATIONS,
	RECORD_TUNNEL_RESOURCE,
	RECORD_TUNNEL_HOP,
	RECORD_TUNNEL_NOTIFICATIONS,
	RECORD_TUNNEL_RATE,
	RECORD_KIND_MAX = 255,
};

bool record_is_stored(const struct ler_record_row *record);

void record_begin(struct ler_userdata *value, uint8_t storage);
/* Appends the columns whose bits are in mask. */
void record_pack(struct ler_userdata *value, const struct mib_column *columns,
		 uint64_t mask, const void *row);
/* Sets those of the columns in mask that value has, and returns their bits. */
uint64_t record_unpack(const struct ler_userdata *value,
		       const struct mib_column *columns, uint64_t mask,
		       void *row);

/*
 * fetch and write for a table with numbers for an index, or for scalars, whose
 * writable columns are all in records of one kind. Scalars are always stored.
 */
int record_fetch(const struct mib_table *table, enum record_kind kind,
		 const void *from, struct mib_window *window);
int record_write(const struct mib_change *change, enum record_kind kind);
int record_fetch_scalars(const struct mib_table *table, enum record_kind kind,
			 struct mib_window *window);
/* Reads the scalars, which keep their values if they were never written. */
int record_get_scalars(const struct mib_table *table, enum record_kind kind,
		       void *row);

/* Adds, replaces or, with an empty value, deletes a record. */
int record_change(const struct mib_change *change,
		  const struct ler_record_row *record);

#endif
