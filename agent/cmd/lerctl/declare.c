// SPDX-License-Identifier: GPL-2.0
/*
 * In a file, commands only edit a picture of the wanted rows. That is then
 * compared with the kernel's, and the difference is all that is sent.
 */
#include <string.h>

#include "agent/cmd/lerctl/origin.h"
#include "agent/cmd/lerctl/table.h"
#include "agent/cmd/lerctl/source.h"

/* Asking for one row costs about as much as dumping this many. */
#define ROWS_PER_GET 8

struct ler_attrs ctl_encode(struct ctl_encoded *buf,
			    const struct ctl_table *table, const void *row,
			    unsigned int parts)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(buf);

	if (parts & CTL_KEY)
		ler_row_put_key(nlh, table->type, row);
	if (parts & CTL_CONFIG)
		ler_row_put_config(nlh, table->type, row);
	return (struct ler_attrs){ buf->attrs, mnl_nlmsg_get_payload_len(nlh) };
}

bool ctl_attrs_equal(struct ler_attrs a, struct ler_attrs b)
{
	return a.len == b.len && !memcmp(a.start, b.start, a.len);
}

bool ctl_same_config(const struct ler_row_type *type, const void *a,
		     const void *b)
{
	const struct ctl_table table = { .type = type };
	struct ctl_encoded first, second;

	return ctl_attrs_equal(ctl_encode(&first, &table, a, CTL_CONFIG),
			       ctl_encode(&second, &table, b, CTL_CONFIG));
}

/* What tells one row from another in a file. */
static struct ler_attrs identify(struct ctl_encoded *buf,
				 const struct ctl_table *table, const void *row)
{
	if (table->name)
		return (struct ler_attrs){ table->name(row),
					   strlen(table->name(row)) };
	return ctl_encode(buf, table, row, CTL_KEY);
}

struct ctl_entry *ctl_table_entry(struct ctl *ctl,
				  const struct ctl_object *object,
				  const void *row)
{
	const struct ctl_declared *declared = ctl_state(ctl, object);
	struct ctl_encoded buf;
	struct ler_attrs id;

	if (!declared || !declared->entries.count)
		return NULL;
	id = identify(&buf, object->data, row);
	return ler_dict_find(&declared->entries, id.start, id.len);
}

static int describe(struct ctl *ctl, struct ctl_declared *declared,
		    const struct ctl_table *table, struct ctl_entry *entry,
		    const void *row)
{
	struct ctl_encoded buf;
	void *copy;

	entry->key_len = ctl_encode(&buf, table, row, CTL_KEY).len;
	ler_row_put_config(&buf.nlh, table->type, row);
	entry->len = mnl_nlmsg_get_payload_len(&buf.nlh);
	copy = ler_arena_alloc(&declared->arena, entry->len);
	if (!copy)
		return ler_no_memory(&ctl->err);
	entry->attrs = memcpy(copy, buf.attrs, entry->len);
	return 0;
}

static struct ctl_entry *
obtain(struct ctl *ctl, const struct ctl_object *object, const void *row)
{
	struct ctl_declared *declared = ctl_state(ctl, object);
	struct ctl_entry *entry = NULL;
	struct ctl_encoded buf;
	struct ler_attrs id = identify(&buf, object->data, row);

	if (declared)
		entry = ler_dict_obtain(&declared->entries, id.start, id.len,
					sizeof(*entry));
	if (!entry)
		ler_no_memory(&ctl->err);
	return entry;
}

/* What an earlier line said of a row no longer needs or provides any name. */
static int retract(struct ctl *ctl, const struct ctl_table *table,
		   const struct ctl_entry *entry)
{
	union ler_any_row row;
	int ret;

	if (entry->intent != CTL_WANT_ROW || !table->refer)
		return 0;
	ctl->retracting = true;
	ret = ctl_entry_row(table, entry, &row) ?:
		      table->refer(ctl, &row, entry->line);
	ctl->retracting = false;
	return ret;
}

static int want(struct ctl *ctl, const struct ctl_object *object,
		struct ctl_entry *entry, const void *row,
		enum ctl_intent intent, unsigned long line)
{
	const struct ctl_table *table = object->data;
	int ret = retract(ctl, table, entry) ?:
			  describe(ctl, ctl_state(ctl, object), table, entry,
				   row);

	entry->intent = intent;
	entry->line = line;
	if (!ret && intent == CTL_WANT_ROW && table->refer)
		ret = table->refer(ctl, row, line);
	return ret;
}

static int deleted_above(struct ctl *ctl, const struct ctl_object *object,
			 const struct ctl_entry *entry, unsigned long line)
{
	return ctl_refuse(ctl, line, -ENOENT, "this %s was deleted on %s",
			  object->name, CTL_LINE(ctl, entry->line, line));
}

int ctl_table_declare(struct ctl *ctl, const struct ctl_object *object,
		      const void *row, enum ctl_intent intent,
		      unsigned long line)
{
	struct ctl_entry *entry = obtain(ctl, object, row);

	if (!entry)
		return -ENOMEM;
	if (intent == CTL_WANT_ROW && entry->intent == CTL_WANT_ROW &&
	    !ctl->undoing)
		return ctl_refuse(
			ctl, line, -EEXIST,
			"this %s is already declared on %s; use set to change it",
			object->name, CTL_LINE(ctl, entry->line, line));
	if (intent == CTL_WANT_KEPT && entry->intent == CTL_WANT_GONE)
		return deleted_above(ctl, object, entry, line);
	if (intent == CTL_WANT_KEPT && entry->intent)
		return 0;
	if (ctl->undoing && object == &ctl_lsp)
		entry->is_renewed =
			intent == CTL_WANT_ROW &&
			(entry->is_renewed || entry->intent == CTL_WANT_GONE);
	entry->origin = intent == CTL_WANT_ROW ? ctl->origin : NULL;
	return want(ctl, object, entry, row, intent, line);
}

int ctl_table_declare_add(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_table *table = ctl->object->data;
	union ler_any_row row;

	if (ctl_table_parse_key(table, words, &row) ||
	    ctl_table_parse(table, words, &row, true))
		return -EINVAL;
	return ctl_table_declare(ctl, ctl->object, &row, CTL_WANT_ROW,
				 ctl->line);
}

int ctl_table_declare_del(struct ctl *ctl, struct ler_words *words)
{
	union ler_any_row row;

	if (ctl_table_parse_key(ctl->object->data, words, &row) ||
	    ler_words_end(words))
		return -EINVAL;
	return ctl_table_declare(ctl, ctl->object, &row, CTL_WANT_GONE,
				 ctl->line);
}

int ctl_entry_row(const struct ctl_table *table, const struct ctl_entry *entry,
		  void *row)
{
	return ler_row_parse(table->type,
			     (struct ler_attrs){ entry->attrs, entry->len },
			     row);
}

/* The row as the lines so far leave it. */
static int current_row(struct ctl *ctl, const struct ctl_entry *entry,
		       void *row, unsigned long line)
{
	const struct ctl_table *table = ctl->object->data;
	int ret;

	if (entry->intent == CTL_WANT_GONE)
		return deleted_above(ctl, ctl->object, entry, line);
	if (entry->intent == CTL_WANT_ROW)
		return ctl_entry_row(table, entry, row);
	ret = ctl_guard(ctl);
	if (!ret)
		ret = ctl_table_get(ctl, table, row);
	if (ret)
		ctl_locate(ctl, &ctl->err, line);
	return ret   ?:
		       ctl_check_declared(ctl, ler_row_origin(table->type, row),
					  ctl->object->name, line);
}

int ctl_table_declare_set(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_table *table = ctl->object->data;
	struct ctl_entry *entry;
	union ler_any_row row;
	int ret;

	if (ctl_table_parse_key(table, words, &row))
		return -EINVAL;
	if (!ler_words_left(words))
		return ler_words_expected(words, "something to change");
	ret = table->resolve ? table->resolve(ctl, &row) : 0;
	if (ret)
		return ret;
	entry = obtain(ctl, ctl->object, &row);
	ret = entry ? current_row(ctl, entry, &row, ctl->line) : -ENOMEM;
	if (!ret)
		ret = ctl_table_parse(table, words, &row, false);
	if (!ret && ctl->undoing)
		entry->origin = ctl->origin;
	return ret ? ret :
		     want(ctl, ctl->object, entry, &row, CTL_WANT_ROW,
			  ctl->line);
}

struct comparison {
	struct ctl *ctl;
	const struct ctl_object *object;
	int (*spare)(const void *row, void *data);
	void *data;
};

/* Whether the kernel's @row can stay, be it with another configuration. */
static bool can_stay(const struct ctl_table *table,
		     const struct ctl_entry *entry, const void *row)
{
	struct ler_attrs key = { entry->attrs, entry->key_len };
	struct ctl_encoded buf;

	if (entry->intent == CTL_WANT_GONE || entry->is_renewed)
		return false;
	return entry->intent == CTL_WANT_KEPT || !table->name ||
	       ctl_attrs_equal(key, ctl_encode(&buf, table, row, CTL_KEY));
}

static int compare_config(struct ctl *ctl, const struct ctl_object *object,
			  struct ctl_entry *entry, const void *row)
{
	struct ler_attrs wanted = { entry->attrs, entry->len };
	const struct ctl_table *table = object->data;
	const char *origin = ler_row_origin(table->type, row);
	union ler_any_row masked, wanted_row;
	struct ctl_encoded buf;
	bool differs;

	entry->found = CTL_FOUND_SAME;
	if (entry->intent == CTL_WANT_KEPT)
		return ctl_check_declared(ctl, origin, object->name,
					  entry->line);

	if (table->mask && !ctl_entry_row(table, entry, &wanted_row)) {
		row = memcpy(&masked, row, table->type->size);
		table->mask(&masked, &wanted_row);
	}
	differs = !ctl_attrs_equal(wanted, ctl_encode(&buf, table, row,
						      CTL_KEY | CTL_CONFIG));
	entry->claims = ctl_claim(ctl, entry->origin, origin);
	if (!differs && !entry->claims)
		return 0;
	entry->found = CTL_FOUND_OTHER;
	ctl_note_change(ctl, object, row, wanted, differs);
	return ctl_check_origin(ctl, origin, object->name, entry->line);
}

static int compare_row(const void *row, void *data)
{
	const struct comparison *cmp = data;
	const struct ctl_table *table = cmp->object->data;
	struct ctl *ctl = cmp->ctl;
	struct ctl_entry *entry = ctl_table_entry(ctl, cmp->object, row);
	const char *origin = ler_row_origin(table->type, row);
	int spared;

	if (!entry) {
		spared = cmp->spare ? cmp->spare(row, cmp->data) : 0;
		if (spared || !ctl_removes(ctl, origin))
			return spared < 0 ? spared : 0;
	} else if (can_stay(table, entry, row)) {
		return compare_config(ctl, cmp->object, entry, row);
	} else if (ctl_check_origin(ctl, origin, cmp->object->name,
				    entry->line)) {
		return -EBUSY;
	}
	ctl_note_removal(ctl, cmp->object, row);
	return ler_row_queue(&ctl->batch, table->type, LER_VERB_DEL, row,
			     entry ? entry->line : 0, &ctl->err);
}

int ctl_table_compare(struct ctl *ctl, const struct ctl_object *object,
		      int (*spare)(const void *row, void *data), void *data)
{
	const struct ctl_declared *declared = ctl_state(ctl, object);
	struct comparison cmp = { ctl, object, spare, data };
	const struct ctl_table *table = object->data;
	uint32_t rows = ctl->info.table[table->id].rows;
	const struct ctl_entry *entry = NULL;
	int ret = 0;

	if (!declared)
		return -ENOMEM;
	if (!rows)
		return 0;
	if (spare || ctl->replace ||
	    declared->entries.count > rows / ROWS_PER_GET)
		return ctl_each_row(ctl, table->type, compare_row, &cmp);

	while (!ret && (entry = ler_dict_next(&declared->entries, entry))) {
		union ler_any_row row;

		ret = ctl_entry_row(table, entry, &row);
		if (!ret)
			ret = ctl_table_get(ctl, table, &row);
		if (!ret)
			ret = compare_row(&row, &cmp);
		else if (ret == -ENOENT)
			ret = 0;
	}
	return ret;
}

int ctl_queue_attrs(struct ctl *ctl, uint8_t cmd, struct ler_attrs attrs,
		    unsigned long line)
{
	struct nlmsghdr *nlh = ler_batch_msg(&ctl->batch, cmd, line);

	if (!nlh)
		return ler_no_memory(&ctl->err);
	memcpy((char *)nlh + nlh->nlmsg_len, attrs.start, attrs.len);
	nlh->nlmsg_len += attrs.len;
	return 0;
}

static int queue_entry(struct ctl *ctl, const struct ctl_object *object,
		       const struct ctl_entry *entry)
{
	enum ler_verb verb = entry->found ? LER_VERB_SET : LER_VERB_ADD;
	struct ler_attrs attrs = { entry->attrs, entry->len };
	const struct ctl_table *table = object->data;

	if (ctl_queue_attrs(ctl, table->type->change_cmd[verb], attrs,
			    entry->line))
		return -ENOMEM;
	if (entry->found) {
		ctl_put_origin(ctl, table->type,
			       entry->claims ? entry->origin : NULL);
		return 0;
	}
	ctl_put_origin(ctl, table->type, ctl_claim(ctl, entry->origin, NULL));
	ctl_note_addition(ctl, object, attrs, entry->key_len);
	return 0;
}

int ctl_table_queue(struct ctl *ctl, const struct ctl_object *object)
{
	const struct ctl_declared *declared = ctl_state(ctl, object);
	const struct ctl_entry *entry = NULL;
	int ret = declared ? 0 : -ENOMEM;

	while (!ret && (entry = ler_dict_next(&declared->entries, entry))) {
		if (entry->intent == CTL_WANT_ROW &&
		    entry->found != CTL_FOUND_SAME)
			ret = queue_entry(ctl, object, entry);
		else if (entry->intent == CTL_WANT_KEPT && !entry->found &&
			 !ctl->undoing)
			ret = ctl_refuse(ctl, entry->line, -ENOENT,
					 "no such %s, here or in the kernel",
					 object->name);
	}
	return ret;
}

int ctl_table_plan(struct ctl *ctl)
{
	int ret = ctl_table_compare(ctl, ctl->object, NULL, NULL);

	return ret ? ret : ctl_table_queue(ctl, ctl->object);
}

void ctl_table_release(void *state)
{
	struct ctl_declared *declared = state;

	ler_dict_free(&declared->entries);
	ler_arena_free(&declared->arena);
}
