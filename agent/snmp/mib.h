/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The table engine: a MIB is constant descriptors and a few callbacks.
 *
 * A row is a plain C struct without pointers. Each column, index columns too,
 * names the member that holds it, so callbacks never see an OID:
 *
 *	static int fetch_ports(const void *from, struct mib_window *window)
 *	{
 *		for (each port whose number is not below from's)
 *			if (!mib_window_add(window, &port))
 *				break;
 *		return 0;
 *	}
 *
 *	static const struct mib_column port_columns[] = {
 *		{ 1, "portIndex", MIB_INT32("1..64"), MIB_INDEX,
 *		  MIB_FIELD(struct port, number), .descr = "..." },
 *		{ 2, "portName", &mib_admin_string, MIB_READ,
 *		  MIB_BYTES(struct port, name, name_len), .descr = "..." },
 *		{}
 *	};
 *
 *	static const struct mib_table port_table = {
 *		.name = "port", .parent = "exampleObjects", .id = 1,
 *		.columns = port_columns, .row_size = sizeof(struct port),
 *		.fetch = fetch_ports, .descr = "...",
 *	};
 *
 * The same descriptors are written out as the modules in mibs/.
 */
#ifndef LER_SNMP_MIB_H
#define LER_SNMP_MIB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "agent/lib/clock.h"

#define MIB_OID_MAX 128
#define MIB_OCTETS_MAX 2048
#define MIB_COLUMN_MAX 63
#define MIB_NOTIFIED_MAX 8
#define MIB_NS_PER_TICK 10000000ULL

/* RFC 3416. */
enum mib_error {
	MIB_OK = 0,
	MIB_GEN_ERR = 5,
	MIB_WRONG_TYPE = 7,
	MIB_WRONG_LENGTH = 8,
	MIB_WRONG_VALUE = 10,
	MIB_NO_CREATION = 11,
	MIB_INCONSISTENT_VALUE = 12,
	MIB_RESOURCE_UNAVAILABLE = 13,
	MIB_COMMIT_FAILED = 14,
	MIB_UNDO_FAILED = 15,
	MIB_NOT_WRITABLE = 17,
	MIB_INCONSISTENT_NAME = 18,
	MIB_NO_SUCH_OBJECT = 128,
	MIB_NO_SUCH_INSTANCE = 129,
	MIB_END_OF_VIEW = 130,
	MIB_INCOMPLETE = 256, /* from check: notReady, or inconsistentValue */
};

/* RFC 2579. A row holds only the first three. */
enum mib_row_status {
	MIB_ACTIVE = 1,
	MIB_NOT_IN_SERVICE,
	MIB_NOT_READY,
	MIB_CREATE_AND_GO,
	MIB_CREATE_AND_WAIT,
	MIB_DESTROY,
};

enum mib_storage_type {
	MIB_VOLATILE = 2,
	MIB_NON_VOLATILE,
	MIB_PERMANENT,
	MIB_READ_ONLY,
};

/* As a RowPointer, length 0 stands for zeroDotZero. */
struct mib_oid {
	uint32_t len;
	uint32_t id[MIB_OID_MAX];
};

/* Which member counts follows from the column's syntax. */
struct mib_value {
	uint64_t number; /* sign-extended; for BITS, bit N is 1 << N */
	size_t len; /* of octets */
	union {
		uint8_t octets[MIB_OCTETS_MAX];
		struct mib_oid oid;
	};
};

enum mib_type {
	MIB_TYPE_OTHER,
	MIB_TYPE_INTEGER,
	MIB_TYPE_UNSIGNED,
	MIB_TYPE_GAUGE,
	MIB_TYPE_COUNTER32, /* the low half of a wider member */
	MIB_TYPE_COUNTER64,
	MIB_TYPE_TICKS,
	MIB_TYPE_OCTETS,
	MIB_TYPE_BITS,
	MIB_TYPE_OID,
};

/* Ranges and names are written as in SMIv2. */
struct mib_syntax {
	enum mib_type type;
	const char *range; /* of the value or length: "0..63", "2 | 6" */
	const char *names; /* of values or bits: "up(1), down(2)" */

	/* For a textual convention. */
	const char *name;
	const char *module;
	bool refined; /* this range or these names narrow the convention's */
	/* Only for one that a served module defines itself. */
	const char *hint;
	const char *descr;
};

#define MIB_SYNTAX(...) (&(const struct mib_syntax){ __VA_ARGS__ })
#define MIB_INT32(r) MIB_SYNTAX(MIB_TYPE_INTEGER, .range = (r))
#define MIB_UINT32(r) MIB_SYNTAX(MIB_TYPE_UNSIGNED, .range = (r))
#define MIB_OCTETS(r) MIB_SYNTAX(MIB_TYPE_OCTETS, .range = (r))
#define MIB_ENUM(n) MIB_SYNTAX(MIB_TYPE_INTEGER, .names = (n))
#define MIB_BITS(n) MIB_SYNTAX(MIB_TYPE_BITS, .names = (n))

extern const struct mib_syntax mib_int32, mib_uint32, mib_gauge32;
extern const struct mib_syntax mib_counter32, mib_counter64, mib_ticks;
extern const struct mib_syntax mib_octets, mib_object_id, mib_row_pointer;
extern const struct mib_syntax mib_admin_string, mib_display_string;
extern const struct mib_syntax mib_ifindex, mib_ifindex_or_zero;
extern const struct mib_syntax mib_inet_type, mib_inet_address, mib_inet_port;
/* The engine gives these their meaning. */
extern const struct mib_syntax mib_truth_value; /* its member may be a bool */
extern const struct mib_syntax mib_timestamp; /* holds CLOCK_MONOTONIC in ns */
extern const struct mib_syntax mib_date_and_time; /* ns since the epoch */
extern const struct mib_syntax mib_row_status, mib_storage_type;
extern const struct mib_syntax mib_test_and_incr;

/* Where a row holds a column. */
struct mib_field {
	uint16_t offset, size;
	uint16_t len_offset;
	uint8_t len_size;
	bool is_bool;
	bool is_string;
};

#define MIB_MEMBER(type, member) (((type *)0)->member)
#define MIB_PLACE(type, member)           \
	.offset = offsetof(type, member), \
	.size = sizeof(MIB_MEMBER(type, member))
/* An integer, a bool, a struct mib_oid or an array of fixed length. */
#define MIB_FIELD(type, member)                             \
	.field = { MIB_PLACE(type, member),                 \
		   .is_bool = __builtin_types_compatible_p( \
			   __typeof__(MIB_MEMBER(type, member)), bool) }
/* An array, and the integer that says how much of it is used. */
#define MIB_BYTES(type, member, length)                  \
	.field = { MIB_PLACE(type, member),              \
		   .len_offset = offsetof(type, length), \
		   .len_size = sizeof(MIB_MEMBER(type, length)) }
/* A char array that ends in NUL. */
#define MIB_STRING(type, member) \
	.field = { MIB_PLACE(type, member), .is_string = true }

enum mib_column_flags {
	MIB_READ = 1 << 0,
	MIB_WRITABLE = 1 << 1,
	/* read-create in a table with a RowStatus, otherwise read-write */
	MIB_WRITE = MIB_READ | MIB_WRITABLE,
	/* Part of the index, in the order of the list. Readable with MIB_READ. */
	MIB_INDEX = 1 << 2,
	MIB_REQUIRED = 1 << 3, /* a new row is notReady without it */
	MIB_LIVE = 1 << 4, /* may change while the row is active */
	MIB_ABSENT = 1 << 5, /* named in mibs/, and not implemented */
	MIB_DEPRECATED = 1 << 6,
};

#define MIB_BIT(n) (1ULL << (n))

struct mib_column {
	uint32_t id; /* 0 for an index that another table defines */
	const char *name;
	const struct mib_syntax *syntax;
	unsigned int flags;

	/*
	 * The value comes from get if there is one, else from field. With
	 * neither it is always constant, empty or zeroDotZero. get returns
	 * false if this row lacks the column; set returns an enum mib_error.
	 */
	struct mib_field field;
	bool (*get)(const void *row, const struct mib_column *column,
		    struct mib_value *value);
	int (*set)(void *row, const struct mib_column *column,
		   const struct mib_value *value);
	int64_t constant; /* with get or set, theirs to use */
	const char *accepts; /* the range for writing, if not the syntax's */

	/* For mibs/ alone. */
	const char *descr;
	const char *units;
	const char *defval;
	const char *variation; /* how it departs from the standard */
	const char *module; /* that defines an index with id 0, if another */
	uint64_t groups; /* MIB_BIT() of group ids, if not the table's */
};

/* What one SET does to one row. */
struct mib_change {
	const struct mib_table *table;
	const void *old; /* NULL if the row is new */
	const void *row; /* NULL if it is destroyed */
	uint64_t given; /* MIB_BIT() of each column written */
	bool undoing; /* old and row have changed places */
};

/*
 * Makes the changes to its tables one transaction. The engine calls begin, the
 * tables' write for each change, and commit: once as a trial, which must have
 * no effect, and once in earnest. If a write fails there is no commit.
 * All return an enum mib_error.
 */
struct mib_store {
	int (*begin)(void);
	int (*commit)(bool trial);
	/* Optional. Otherwise the reverse changes are written and committed. */
	int (*undo)(void);
	void (*end)(void); /* optional: the SET is over, however it went */
};

struct mib_window;

/* A table, or without a name, scalars: one row whose columns are under parent. */
struct mib_table {
	const char *name; /* without "Table" or "Entry" */
	const char *parent; /* a node of the module */
	uint32_t id;
	const struct mib_column *columns; /* ends with {} */
	const struct mib_table *augments; /* gives the index; same row struct */
	size_t row_size;

	/*
	 * Offers rows to mib_window_add(), starting at the index of from, whose
	 * other members are 0. Returns 0 or a negative errno, of which -ENODEV
	 * means no rows for now and any other genErr. NULL for no rows ever.
	 */
	int (*fetch)(const void *from, struct mib_window *window);
	/* Optional: fills in the row with this index, or returns -ENOENT. */
	int (*get)(void *row);

	const void *defaults; /* a new row; all 0 if NULL */
	/*
	 * Optional: do the columns of change->row agree with each other? If not,
	 * a row that is not active waits in the engine for more SETs, and any
	 * other is refused. Returns an enum mib_error, as write does.
	 */
	int (*check)(const struct mib_change *change);
	/*
	 * Without a store, it is called once and takes effect at once. NULL makes
	 * the table read-only, whatever its columns are declared to be.
	 */
	int (*write)(const struct mib_change *change);
	const struct mib_store *store;

	/* For mibs/ alone. */
	const char *descr;
	const char *entry; /* the name of the row, if not name + "Entry" */
	uint64_t groups;
};

struct mib_node {
	const char *name;
	const char *parent;
	uint32_t id;
};

struct mib_notification {
	const char *name;
	const char *parent;
	uint32_t id;
	const struct mib_table *table;
	uint32_t columns[MIB_NOTIFIED_MAX]; /* ends with 0 */
	/* For a column that is in another table. */
	const struct mib_table *tables[MIB_NOTIFIED_MAX];
	const char *descr;
	const char *variation;
	bool absent;
	uint64_t groups;
};

struct mib_group {
	const char *name;
	const char *parent;
	uint32_t id; /* at most 63 */
	const char *descr;
	bool unclaimed; /* left out of the capabilities statement */
	bool deprecated;
};

/* Lists of structs end with {}, and lists of pointers with NULL. */
struct mib_module {
	const char *name; /* "MPLS-FTN-STD-MIB" */
	const char *identity; /* "mplsFTNStdMIB" */
	const char *oid; /* of the identity, dotted */
	const char *parent, *parent_module; /* "mib-2", "SNMPv2-SMI" */
	const char *title; /* one line, for sysORDescr */
	const char *descr;
	const struct mib_node *nodes;
	const struct mib_table *const *tables;
	const struct mib_notification *const *notifications;
	const struct mib_group *groups;

	/* Optional: runs before the first request. Non-zero ends the daemon. */
	int (*start)(void);
	void (*stop)(void);
};

/*
 * For fetch. Rows may come in any order and from several sources; those before
 * the start are ignored. Returns false once no later row is wanted, at which a
 * sorted source stops.
 */
bool mib_window_add(struct mib_window *window, const void *row);
/* How many rows are wanted. Fewer are taken as the end of the table. */
unsigned int mib_window_size(const struct mib_window *window);
/* The column being read, or 0 for all: rows that lack it may be left out. */
uint32_t mib_window_column(struct mib_window *window);
/*
 * A walk is served from rows fetched up to a second ago, though never the same
 * value twice. Call this when rows have changed; a SET does so itself.
 */
void mib_invalidate(void);
/*
 * Whether the request being served has had its time. A search whose length
 * depends on the number of rows asks now and then, and fails with -ETIMEDOUT:
 * that costs one request, where a master that gives up drops the session.
 */
bool mib_is_late(void);

/*
 * Fills in the row with this index, be it unfinished. During a SET, gives the
 * row as that would leave it. Returns 0 or a negative errno such as -ENOENT.
 */
int mib_lookup(const struct mib_table *table, void *row);
/* Replaces row with the one behind it, or returns a negative errno. */
int mib_successor(const struct mib_table *table, void *row);

/*
 * For IndexNext objects: a number up to max that no row's index starts with,
 * be the row unfinished, or 0 if there is none. hint is tried first. An index
 * that is a string stands for the number in its four octets.
 */
uint32_t mib_free_number(const struct mib_table *table, uint32_t hint,
			 uint32_t max);
/* When an unfinished row last came, changed or went. */
uint64_t mib_drafts_changed(const struct mib_table *table);

/*
 * For check, write and commit: logs why, blames this column of the change (or
 * the row if 0, or the whole SET if change is NULL), and returns error.
 */
int mib_refuse(const struct mib_change *change, uint32_t column, int error,
	       const char *fmt, ...) __attribute__((format(printf, 4, 5)));

/* The name of a row's column, and back: false if oid is no such name. */
void mib_instance(const struct mib_table *table, uint32_t column,
		  const void *row, struct mib_oid *oid);
bool mib_parse_instance(const struct mib_table *table, uint32_t column,
			const struct mib_oid *oid, void *row);

int mib_oid_compare(const struct mib_oid *a, const struct mib_oid *b);
void mib_value_set_octets(struct mib_value *value, const void *data,
			  size_t len);

/* The master's sysUpTime at that moment, or 0 if it came before the master. */
uint32_t mib_time_to_ticks(uint64_t ns);
/* The last moment when sysUpTime became this. 0 stays 0. */
uint64_t mib_ticks_to_time(uint32_t ticks);

#endif
