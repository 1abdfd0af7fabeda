/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The verbs add, set, del and show, and apply and save, for any object that is
 * one of the kernel's tables. Its ctl_object has a ctl_table as its data, and
 * its state starts with a ctl_declared.
 */
#ifndef LER_LERCTL_TABLE_H
#define LER_LERCTL_TABLE_H

#include "agent/cmd/lerctl/grammar.h"

struct ctl_table {
	const struct ler_row_type *type;
	enum ler_table_id id;
	const char *verb; /* That declares a row, if it is not "add". */

	int (*parse_key)(struct ler_words *words, void *row);
	/* Optional: completes a key that was given in another form. */
	int (*resolve)(struct ctl *ctl, void *row);
	const struct ctl_word *words; /* The rest. */
	/* Optional, if that list is not all. It changes only what @words name. */
	int (*parse)(struct ler_words *words, void *row, bool adding);
	void (*print)(struct ctl *ctl, const void *row);

	/* Optional: calls ctl_refer() and ctl_provide() for a row. */
	int (*refer)(struct ctl *ctl, const void *row, unsigned long line);
	/* Optional: clears in the kernel's @row what @wanted says nothing of. */
	void (*mask)(void *row, const void *wanted);
	/* If users pick rows by a name that is not the kernel's key: both. */
	const char *(*name)(const void *row);
	int (*get)(struct ctl *ctl, void *row);
};

enum ctl_intent {
	CTL_WANT_NOTHING,
	CTL_WANT_ROW,
	CTL_WANT_KEPT, /* Named, but not described. */
	CTL_WANT_GONE,
};

enum ctl_found {
	CTL_FOUND_NOTHING,
	CTL_FOUND_SAME,
	CTL_FOUND_OTHER,
};

/* What the file says of one row. Encoded, it takes a tenth of the space. */
struct ctl_entry {
	const void *attrs; /* The key, then the configuration. */
	uint16_t len, key_len;
	uint8_t intent, found;
	bool claims; /* The kernel's row is to get @origin. */
	bool is_renewed; /* An undo wants a path deleted, and then added again. */
	uint32_t line;
	const char *origin; /* What ctl->origin was, unless it only amends. */
};

struct ctl_declared {
	struct ler_dict entries;
	struct ler_arena arena;
};

struct ctl_encoded {
	struct nlmsghdr nlh;
	char attrs[16384]; /* The longest row, with 64 hops or full lists, takes 9 KiB. */
};

enum ctl_row_part {
	CTL_KEY = 1,
	CTL_CONFIG = 2,
};

struct ler_attrs ctl_encode(struct ctl_encoded *buf,
			    const struct ctl_table *table, const void *row,
			    unsigned int parts);
bool ctl_attrs_equal(struct ler_attrs a, struct ler_attrs b);
bool ctl_same_config(const struct ler_row_type *type, const void *a,
		     const void *b);

/* Hooks and verbs for ctl->object. */
int ctl_table_add(struct ctl *ctl, struct ler_words *words);
int ctl_table_set(struct ctl *ctl, struct ler_words *words);
int ctl_table_del(struct ctl *ctl, struct ler_words *words);
int ctl_table_show(struct ctl *ctl, struct ler_words *words);
int ctl_table_declare_add(struct ctl *ctl, struct ler_words *words);
int ctl_table_declare_set(struct ctl *ctl, struct ler_words *words);
int ctl_table_declare_del(struct ctl *ctl, struct ler_words *words);
int ctl_table_plan(struct ctl *ctl);
int ctl_table_save(struct ctl *ctl);
void ctl_table_release(void *state);

#define CTL_TABLE_VERBS(key, add_usage, set_usage)                          \
	{ "add", key " " add_usage, ctl_table_add, ctl_table_declare_add }, \
		{ "set", key " " set_usage, ctl_table_set,                  \
		  ctl_table_declare_set },                                  \
		{ "del", key, ctl_table_del, ctl_table_declare_del },       \
	{                                                                   \
		"show", "[" key "]", ctl_table_show                         \
	}

/* Their parts, for objects that need more. */

/* Resets @row to the defaults first. */
int ctl_table_parse_key(const struct ctl_table *table, struct ler_words *words,
			void *row);
int ctl_table_parse(const struct ctl_table *table, struct ler_words *words,
		    void *row, bool adding);
int ctl_table_get(struct ctl *ctl, const struct ctl_table *table, void *row);

/* Prints a row as "show" does, or saves it as an "add" command. */
void ctl_table_print(struct ctl *ctl, const struct ctl_object *object,
		     const void *row);

/* Records what the file wants for @row. */
int ctl_table_declare(struct ctl *ctl, const struct ctl_object *object,
		      const void *row, enum ctl_intent intent,
		      unsigned long line);

/* What the file says of the row with the key of @row, or NULL. */
struct ctl_entry *ctl_table_entry(struct ctl *ctl,
				  const struct ctl_object *object,
				  const void *row);

int ctl_entry_row(const struct ctl_table *table, const struct ctl_entry *entry,
		  void *row);

/*
 * Sets ->found in the entries, and queues deletions. If @spare is given, every
 * row is read, and it sees those that the file does not name. It returns 1 to
 * save one from being removed.
 */
int ctl_table_compare(struct ctl *ctl, const struct ctl_object *object,
		      int (*spare)(const void *row, void *data), void *data);

/* Then queues the rows that are new or differ. */
int ctl_table_queue(struct ctl *ctl, const struct ctl_object *object);

int ctl_queue_attrs(struct ctl *ctl, uint8_t cmd, struct ler_attrs attrs,
		    unsigned long line);

/* Dumps a whole table, for which -EINTR means that it changed meanwhile. */
int ctl_each_row(struct ctl *ctl, const struct ler_row_type *type,
		 int (*fn)(const void *row, void *data), void *data);

/* Where rows need not be of one moment, makes a warning of -EINTR. */
int ctl_tolerate_change(struct ctl *ctl, int ret);

#endif
