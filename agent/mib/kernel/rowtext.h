/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's rows that SNMP can make, and each as a line of the state file. */
#ifndef LER_MIB_ROWTEXT_H
#define LER_MIB_ROWTEXT_H

#include "agent/lib/oam.h"

#define ROW_TEXT_MAX 24576

struct kernel_row {
	enum ler_table_id table;
	union {
		struct ler_ftn_row ftn;
		struct ler_map_row map;
		struct ler_out_segment_row out_segment;
		struct ler_label_row label;
		struct ler_xc_row xc;
		struct ler_tunnel_row tunnel;
		struct ler_record_row record;
		struct ler_meg_row meg;
		struct ler_me_row me;
	} as;
};

/* A row may name those of the tables before its own. */
#define KERNEL_TABLES 9
extern const enum ler_table_id kernel_tables[KERNEL_TABLES];

const struct ler_row_type *kernel_row_type(enum ler_table_id table);
/* With from NULL, gives the defaults. */
void kernel_row_set(struct kernel_row *row, enum ler_table_id table,
		    const void *from);
bool kernel_row_is_stored(const struct kernel_row *row);
char *kernel_row_origin(const struct kernel_row *row);
/* As ler_row_queue(), but a row that is put back gets its origin back. */
int kernel_row_queue(struct ler_batch *batch, const struct kernel_row *row,
		     enum ler_verb verb, uintptr_t tag, struct ler_error *err);

/* "map iif=eth0 ftn=3" and "map iif=eth0 ftn=3 : after=1". */
void row_key_text(const struct kernel_row *row, char text[ROW_TEXT_MAX]);
void row_text(const struct kernel_row *row, char text[ROW_TEXT_MAX]);
bool row_text_is_of(const char *text, enum ler_table_id table);
/* Takes only what row_text() gives. The row is a stored one. */
bool row_parse(const char *text, struct kernel_row *row);

#endif
