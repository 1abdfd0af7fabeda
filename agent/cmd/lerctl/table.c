// SPDX-License-Identifier: GPL-2.0
/* Single commands on a table. declare.c has their meaning in a file. */
#include "agent/cmd/lerctl/origin.h"
#include "agent/cmd/lerctl/table.h"

#include <string.h>

int ctl_each_row(struct ctl *ctl, const struct ler_row_type *type,
		 int (*fn)(const void *row, void *data), void *data)
{
	struct ler_row_dump dump = { .row = fn, .data = data };

	return ler_row_dump(ctl->client, type, &dump, &ctl->err);
}

int ctl_tolerate_change(struct ctl *ctl, int ret)
{
	return ret == -EINTR ? ctl_warn(ctl, 0, "%s", ctl->err.text) : ret;
}

int ctl_table_parse_key(const struct ctl_table *table, struct ler_words *words,
			void *row)
{
	ler_row_init(table->type, row);
	return table->parse_key(words, row);
}

int ctl_table_parse(const struct ctl_table *table, struct ler_words *words,
		    void *row, bool adding)
{
	if (table->parse)
		return table->parse(words, row, adding);
	return ctl_parse_row(words, table->type, table->words, row, adding);
}

int ctl_table_get(struct ctl *ctl, const struct ctl_table *table, void *row)
{
	int ret = ctl_connect(ctl);

	if (ret)
		return ret;
	if (table->get)
		return table->get(ctl, row);
	return ler_row_get(ctl->client, table->type, row, &ctl->err);
}

static int take_key(struct ctl *ctl, struct ler_words *words, void *row)
{
	int ret = ctl_table_parse_key(ctl->object->data, words, row);

	ctl_set_subject(ctl, words);
	return ret;
}

static int resolve(struct ctl *ctl, void *row)
{
	const struct ctl_table *table = ctl->object->data;

	return table->resolve ? table->resolve(ctl, row) : 0;
}

static int queue(struct ctl *ctl, enum ler_verb verb, const void *row)
{
	const struct ctl_table *table = ctl->object->data;
	int ret = ler_row_queue(&ctl->batch, table->type, verb, row, 0,
				&ctl->err);

	if (ret || verb == LER_VERB_DEL || !table->refer)
		return ret;
	return table->refer(ctl, row, 0);
}

int ctl_table_add(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_table *table = ctl->object->data;
	union ler_any_row row;

	if (take_key(ctl, words, &row) ||
	    ctl_table_parse(table, words, &row, true))
		return -EINVAL;
	return queue(ctl, LER_VERB_ADD, &row);
}

static bool same_key(const struct ctl_table *table, const void *a,
		     const void *b)
{
	struct ctl_encoded first, second;
	struct ler_attrs key = ctl_encode(&first, table, a, CTL_KEY);

	return ctl_attrs_equal(key, ctl_encode(&second, table, b, CTL_KEY));
}

int ctl_table_set(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_table *table = ctl->object->data;
	union ler_any_row row, old;
	int ret = take_key(ctl, words, &old);

	if (!ret && !ler_words_left(words))
		ret = ler_words_expected(words, "something to change");
	if (!ret)
		ret = ctl_guard(ctl) ?: resolve(ctl, &old);
	if (!ret)
		ret = ctl_table_get(ctl, table, &old);
	if (ret)
		return ret;

	row = old;
	if (ctl_table_parse(table, words, &row, false))
		return -EINVAL;
	if (same_key(table, &row, &old))
		return queue(ctl, LER_VERB_SET, &row);
	ret = queue(ctl, LER_VERB_DEL, &old);
	return ret ? ret : queue(ctl, LER_VERB_ADD, &row);
}

int ctl_table_del(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_table *table = ctl->object->data;
	union ler_any_row row;
	int ret;

	if (take_key(ctl, words, &row) || ler_words_end(words))
		return -EINVAL;
	ret = resolve(ctl, &row);
	if (!ret && table->name) {
		ret = ctl_guard(ctl);
		if (!ret)
			ret = ctl_table_get(ctl, table, &row);
	}
	return ret ? ret : queue(ctl, LER_VERB_DEL, &row);
}

void ctl_table_print(struct ctl *ctl, const struct ctl_object *object,
		     const void *row)
{
	const struct ctl_table *table = object->data;
	const char *origin = ler_row_origin(table->type, row);

	if (ctl_omits(ctl, origin))
		return;
	ler_print_object(&ctl->out, NULL);
	if (ctl->saving) {
		ler_print_words(&ctl->out, object->name);
		ler_print_words(&ctl->out, table->verb ?: "add");
	}
	table->print(ctl, row);
	ctl_print_origin(ctl, origin);
	ler_print_object_end(&ctl->out);
}

static int print_row(const void *row, void *data)
{
	struct ctl *ctl = data;

	ctl_table_print(ctl, ctl->object, row);
	return 0;
}

int ctl_table_save(struct ctl *ctl)
{
	const struct ctl_table *table = ctl->object->data;

	return ctl_each_row(ctl, table->type, print_row, ctl);
}

int ctl_table_show(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_table *table = ctl->object->data;
	bool one = ler_words_left(words);
	union ler_any_row row;
	int ret;

	if (one && (take_key(ctl, words, &row) || ler_words_end(words)))
		return -EINVAL;
	ret = one ? resolve(ctl, &row) ?: ctl_table_get(ctl, table, &row) :
		    ctl_connect(ctl);
	if (ret)
		return ret;

	ler_print_list(&ctl->out, NULL);
	if (one)
		ctl_table_print(ctl, ctl->object, &row);
	else
		ret = ctl_each_row(ctl, table->type, print_row, ctl);
	ler_print_list_end(&ctl->out);
	return ctl_tolerate_change(ctl, ret);
}
