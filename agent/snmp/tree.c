// SPDX-License-Identifier: GPL-2.0
/* Every column and scalar that is served, in OID order: GET and GETNEXT. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "agent/runtime/log.h"
#include "agent/snmp/engine.h"

static int compare_objects(const void *a, const void *b)
{
	/* The OID comes first, so that a bare one serves as the key. */
	return mib_oid_compare(a, b);
}

static struct sorted objects = { .compare = compare_objects };
static struct mib_view *views;

bool mib_node_oid(const struct mib_module *module, const char *name,
		  struct mib_oid *oid)
{
	uint32_t path[MIB_OID_MAX];
	size_t start = MIB_OID_MAX;

	while (strcmp(name, module->identity) != 0) {
		const struct mib_node *node = module->nodes;

		while (node && node->name && strcmp(node->name, name) != 0)
			node++;
		if (!node || !node->name || !start)
			return false;
		path[--start] = node->id;
		name = node->parent;
	}
	if (!mib_oid_parse(oid, module->oid))
		return false;
	mib_oid_append(oid, path + start, MIB_OID_MAX - start);
	return true;
}

static bool add_column(struct mib_view *view, const struct mib_column *column)
{
	struct mib_object *object;

	if (!(column->flags & MIB_READ) || column->flags & MIB_ABSENT ||
	    !column->id)
		return true;
	if (column->id > MIB_COLUMN_MAX)
		return false;
	if (mib_syntax_is(column->syntax, &mib_row_status))
		view->status = column;
	if (column->syntax == &mib_storage_type)
		view->storage = column;
	if (column->flags & MIB_REQUIRED)
		view->required |= MIB_BIT(column->id);

	object = malloc(sizeof(*object));
	if (!object)
		return false;
	*object = (struct mib_object){ view->entry, view, column };
	mib_oid_append(&object->oid, &column->id, 1);
	if (!sorted_find(&objects, object) && sorted_insert(&objects, object))
		return true;
	free(object);
	return false;
}

static bool add_table(const struct mib_module *module,
		      const struct mib_table *table)
{
	struct mib_view *view = calloc(1, sizeof(*view));
	const struct mib_column *column;

	if (!view)
		return false;
	view->table = table;
	view->module = module;
	view->next = views;
	views = view;
	mib_view_init_rows(view);

	if (!mib_node_oid(module, table->parent, &view->entry))
		return false;
	if (table->name)
		mib_oid_append(&view->entry, (uint32_t[]){ table->id, 1 }, 2);
	mib_for_each_column(column, table)
		if (!add_column(view, column))
			return false;
	return mib_index_init(view);
}

bool mib_register(const struct mib_module *module)
{
	for (size_t i = 0; module->tables[i]; i++) {
		if (!add_table(module, module->tables[i])) {
			log_error("%s: cannot register the table of %s",
				  module->name,
				  module->tables[i]->columns->name);
			return false;
		}
	}
	return true;
}

void mib_unregister_all(void)
{
	mib_set_end();
	sorted_clear(&objects, free);
	while (views) {
		struct mib_view *view = views;

		views = view->next;
		mib_view_free_rows(view);
		free(view);
	}
}

/* The table must be one of a registered module. */
struct mib_view *mib_view_of(const struct mib_table *table)
{
	for (struct mib_view *view = views; view; view = view->next)
		if (view->table == table)
			return view;
	abort();
}

/* The position of the object that name is under, or else of the next one. */
static size_t seek(const struct mib_oid *name)
{
	size_t at = sorted_seek(&objects, name);

	if (at && mib_oid_has_prefix(name, objects.items[at - 1]))
		at--;
	return at;
}

static bool split(const struct mib_object *object, const struct mib_oid *name,
		  struct mib_oid *index)
{
	index->len = 0;
	if (!mib_oid_has_prefix(name, &object->oid))
		return false;
	mib_oid_set(index, name->id + object->oid.len,
		    name->len - object->oid.len);
	return true;
}

const struct mib_object *mib_object_of(const struct mib_oid *name,
				       struct mib_oid *index)
{
	size_t at = seek(name);

	if (at == objects.count || !split(objects.items[at], name, index))
		return NULL;
	return objects.items[at];
}

static int read_failed(const struct mib_object *object, int err)
{
	log_error("cannot read %s: %s", object->column->name, strerror(-err));
	return MIB_GEN_ERR;
}

static bool export(const struct mib_object *object, const void *row,
		   uint64_t missing, struct mib_binding *binding)
{
	return !(missing & MIB_BIT(object->column->id)) &&
	       mib_column_export(object->column, row, binding);
}

int mib_get(struct mib_binding *binding)
{
	const struct mib_object *object;
	struct mib_oid index;
	uint64_t missing;
	void *row;
	int err;

	object = mib_object_of(&binding->name, &index);
	if (!object)
		return MIB_NO_SUCH_OBJECT;
	row = malloc(object->view->table->row_size ?: 1);
	if (!row)
		return read_failed(object, -ENOMEM);
	err = mib_view_get(object->view, &index, row, &missing);
	if (!err && !export(object, row, missing, binding))
		err = -ENOENT;
	free(row);
	if (err == -ENOENT)
		return MIB_NO_SUCH_INSTANCE;
	return err ? read_failed(object, err) : MIB_OK;
}

/* Leaves the binding's name alone, and the index of what it found in @index. */
static int next_instance(const struct mib_object *object, struct mib_oid *index,
			 struct mib_binding *binding)
{
	const struct mib_slot *slot;

	do {
		int err = mib_view_next(object->view, object->column->id, index,
					&slot);

		if (err)
			return err;
		mib_oid_set(index, slot->index, slot->len);
		if (export(object, slot->row, slot->missing, binding))
			return 0;
	} while (!mib_is_late());
	return -ETIMEDOUT;
}

static bool is_before(const struct mib_oid *name, const struct mib_oid *end)
{
	return !end || mib_oid_compare(name, end) < 0;
}

int mib_get_next(const struct mib_oid *end, struct mib_binding *binding)
{
	bool is_first = true;

	for (size_t at = seek(&binding->name); at < objects.count; at++) {
		const struct mib_object *object = objects.items[at];
		struct mib_oid index, name;
		int err;

		if (!is_before(&object->oid, end))
			break;
		if (!is_first && mib_is_late())
			return read_failed(object, -ETIMEDOUT);
		is_first = false;
		split(object, &binding->name, &index);
		err = next_instance(object, &index, binding);
		if (err == -ENOENT)
			continue;
		if (err)
			return read_failed(object, err);

		mib_oid_set(&name, object->oid.id, object->oid.len);
		mib_oid_append(&name, index.id, index.len);
		if (!is_before(&name, end))
			break;
		mib_oid_set(&binding->name, name.id, name.len);
		return MIB_OK;
	}
	return MIB_END_OF_VIEW;
}

void mib_instance(const struct mib_table *table, uint32_t column,
		  const void *row, struct mib_oid *oid)
{
	const struct mib_view *view = mib_view_of(table);
	struct mib_oid index;

	mib_index_encode(view, row, &index);
	*oid = view->entry;
	mib_oid_append(oid, &column, 1);
	mib_oid_append(oid, index.id, index.len);
}

bool mib_parse_instance(const struct mib_table *table, uint32_t column,
			const struct mib_oid *oid, void *row)
{
	const struct mib_object *object;
	struct mib_oid index;

	object = mib_object_of(oid, &index);
	return object && object->view->table == table &&
	       object->column->id == column &&
	       mib_index_decode(object->view, &index, row);
}
