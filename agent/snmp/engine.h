/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the table engine share. None of it knows AgentX. */
#ifndef LER_SNMP_ENGINE_H
#define LER_SNMP_ENGINE_H

#include "agent/lib/sorted.h"
#include "agent/snmp/mib.h"

#define MIB_INDEX_PARTS_MAX 8
#define MIB_WINDOWS 4 /* walks of one table that do not disturb each other */
#define MIB_DRAFTS_MAX 4096 /* unfinished rows of one table */
#define MIB_DRAFT_SECONDS 300 /* as RFC 2579 suggests */
#define MIB_AGENTS_OID "1.3.6.1.4.1.8072.9999.9999.166.1" /* lerAgents */

#define mib_for_each_column(column, table) \
	for ((column) = (table)->columns; (column)->name; (column)++)

struct mib_index_part {
	const struct mib_column *column;
	uint32_t min, max; /* of the value, or the length */
};

struct mib_slot {
	uint64_t missing; /* required columns that an unfinished row lacks */
	uint32_t *index;
	uint32_t len;
	void *row;
};

/* Consecutive rows, as they were a moment ago. */
struct mib_window {
	struct mib_view *view;
	struct mib_oid after; /* what the request that fetched them named */
	struct mib_oid from; /* the first index that could follow that */
	struct mib_slot *slots;
	void *memory;
	unsigned int count, size, room;
	uint32_t column;
	bool one_column; /* rows that lack column were left out */
	uint64_t fetched, used, epoch;
	uint16_t served[MIB_COLUMN_MAX + 1]; /* rows given out, by column */
};

/* A row that its table cannot hold yet. It hides an inactive one that it has. */
struct mib_draft {
	struct mib_oid index;
	uint64_t missing, given;
	uint64_t touched;
	_Alignas(max_align_t) char row[];
};

/* A table that is being served. */
struct mib_view {
	const struct mib_table *table;
	const struct mib_module *module;
	struct mib_oid entry; /* a column's OID without its last number */
	struct mib_index_part parts[MIB_INDEX_PARTS_MAX];
	unsigned int part_count; /* 0 for scalars */
	unsigned int index_max;
	const struct mib_column *status, *storage;
	uint64_t required;
	struct mib_window windows[MIB_WINDOWS];
	struct mib_window single; /* for exact lookups */
	struct sorted drafts;
	uint64_t drafts_changed;
	struct mib_view *next;
};

struct mib_object {
	struct mib_oid oid;
	struct mib_view *view;
	const struct mib_column *column;
};

/* A variable binding as it travels: BITS are octets, Unsigned32 is Gauge32. */
struct mib_binding {
	struct mib_oid name;
	enum mib_type type;
	struct mib_value value;
};

/* oid.c */
int mib_ids_compare(const uint32_t *a, size_t a_len, const uint32_t *b,
		    size_t b_len);
void mib_oid_set(struct mib_oid *oid, const uint32_t *ids, size_t len);
void mib_oid_append(struct mib_oid *oid, const uint32_t *ids, size_t len);
bool mib_oid_has_prefix(const struct mib_oid *oid,
			const struct mib_oid *prefix);
bool mib_oid_parse(struct mib_oid *oid, const char *dotted);

/* syntax.c */
bool mib_syntax_is(const struct mib_syntax *syntax,
		   const struct mib_syntax *convention);
bool mib_range_has(const char *range, int64_t value);
void mib_syntax_bounds(const struct mib_syntax *syntax, int64_t *min,
		       int64_t *max);
bool mib_syntax_allows(const struct mib_syntax *syntax, int64_t value);

/* column.c */
const struct mib_column *mib_column_find(const struct mib_table *table,
					 uint32_t id);
size_t mib_column_capacity(const struct mib_column *column);
bool mib_column_read(const struct mib_column *column, const void *row,
		     struct mib_value *value);
uint64_t mib_column_number(const struct mib_column *column, const void *row);
int mib_column_write(const struct mib_column *column, void *row,
		     const struct mib_value *value);
bool mib_column_export(const struct mib_column *column, const void *row,
		       struct mib_binding *binding);
int mib_column_import(const struct mib_column *column,
		      const struct mib_binding *binding,
		      struct mib_value *value);

/* index.c */
bool mib_index_init(struct mib_view *view);
bool mib_index_encode(const struct mib_view *view, const void *row,
		      struct mib_oid *index);
bool mib_index_decode(const struct mib_view *view, const struct mib_oid *index,
		      void *row);
bool mib_index_next(const struct mib_view *view, const struct mib_oid *after,
		    struct mib_oid *next);

/* window.c */
int mib_view_next(struct mib_view *view, uint32_t column,
		  const struct mib_oid *after, const struct mib_slot **slot);
int mib_view_first_after(struct mib_view *view, const struct mib_oid *after,
			 const struct mib_slot **slot);
int mib_view_get_stored(struct mib_view *view, const struct mib_oid *index,
			void *row);
struct mib_draft *mib_view_draft(struct mib_view *view,
				 const struct mib_oid *index,
				 const void *stored);
int mib_view_get(struct mib_view *view, const struct mib_oid *index, void *row,
		 uint64_t *missing);
void mib_view_init_rows(struct mib_view *view);
void mib_view_free_rows(struct mib_view *view);

/* tree.c. Requests return an enum mib_error. */
bool mib_node_oid(const struct mib_module *module, const char *name,
		  struct mib_oid *oid);
bool mib_register(const struct mib_module *module);
void mib_unregister_all(void);
struct mib_view *mib_view_of(const struct mib_table *table);
const struct mib_object *mib_object_of(const struct mib_oid *name,
				       struct mib_oid *index);
int mib_get(struct mib_binding *binding);
/* Finds only names before end, unless that is NULL. */
int mib_get_next(const struct mib_oid *end, struct mib_binding *binding);

/*
 * set.c: begin, add for each binding, test, commit, perhaps undo, and end.
 * Bindings are numbered from 1, and mib_set_error_index() tells which one failed.
 */
void mib_set_begin(void);
int mib_set_add(int position, const struct mib_binding *binding);
int mib_set_test(void);
int mib_set_commit(void);
int mib_set_undo(void);
void mib_set_end(void);
int mib_set_error_index(void);

/* clock.c */
void mib_clock_sync(uint64_t uptime_ticks);
/* Sets the time from which mib_is_late() holds, or 0 for never. */
void mib_limit_search(uint64_t until);

#endif
