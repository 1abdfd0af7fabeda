// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/preview.h"

#include "agent/lib/codec.h"

#define VERB(verb) (1U << LER_VERB_##verb)

struct overlay {
	struct ctl *ctl;
	const struct ctl_table *table;
	struct ler_dict keys; /* Of the rows that the batch names. */
	int (*present)(const void *row, bool goes, void *data);
	preview_fn *untouched;
	void *data;
};

static const struct nlmsghdr *next_change(const struct ctl *ctl,
					  const struct ctl_table *table,
					  unsigned int verbs,
					  const struct nlmsghdr *nlh)
{
	const uint8_t *cmds = table->type->change_cmd;

	while ((nlh = ler_batch_next(&ctl->batch, nlh)))
		for (int verb = LER_VERB_ADD; verb <= LER_VERB_DEL; verb++)
			if (verbs & 1U << verb &&
			    ler_msg_cmd(nlh) == cmds[verb])
				return nlh;
	return NULL;
}

static int each_change(struct ctl *ctl, const struct ctl_table *table,
		       unsigned int verbs, preview_fn *fn, void *data)
{
	const struct nlmsghdr *nlh = NULL;
	union ler_any_row row;
	int ret = 0;

	while (!ret && (nlh = next_change(ctl, table, verbs, nlh))) {
		ret = ler_row_parse_reply(table->type, ler_msg_attrs(nlh), &row,
					  &ctl->err);
		if (!ret)
			ret = fn(&row, data);
	}
	return ret;
}

bool preview_deletes(const struct ctl *ctl, const struct ctl_object *object)
{
	return next_change(ctl, object->data, VERB(DEL), NULL);
}

bool preview_touches(const struct ctl *ctl, const struct ctl_object *object)
{
	return next_change(ctl, object->data, VERB(ADD) | VERB(SET) | VERB(DEL),
			   NULL);
}

int preview_replaced(struct ctl *ctl, const struct ctl_object *object,
		     preview_fn *fn, void *data)
{
	return each_change(ctl, object->data, VERB(SET) | VERB(DEL), fn, data);
}

int preview_deleted(struct ctl *ctl, const struct ctl_object *object,
		    preview_fn *fn, void *data)
{
	return each_change(ctl, object->data, VERB(DEL), fn, data);
}

int preview_written(struct ctl *ctl, const struct ctl_object *object,
		    preview_fn *fn, void *data)
{
	return each_change(ctl, object->data, VERB(ADD) | VERB(SET), fn, data);
}

static int note_key(const void *row, void *data)
{
	struct overlay *overlay = data;
	struct ctl_encoded buf;
	struct ler_attrs key = ctl_encode(&buf, overlay->table, row, CTL_KEY);

	if (!ler_dict_obtain(&overlay->keys, key.start, key.len, 0))
		return ler_no_memory(&overlay->ctl->err);
	return 0;
}

static int offer_row(const void *row, void *data)
{
	const struct overlay *overlay = data;
	struct ctl_encoded buf;
	struct ler_attrs key = ctl_encode(&buf, overlay->table, row, CTL_KEY);
	bool named = ler_dict_find(&overlay->keys, key.start, key.len);

	if (overlay->present)
		return overlay->present(row, named, overlay->data);
	return named ? 0 : overlay->untouched(row, overlay->data);
}

static int lay_over(struct overlay *overlay, unsigned int verbs)
{
	const struct ctl_table *table = overlay->table;
	struct ctl *ctl = overlay->ctl;
	int ret = each_change(ctl, table, verbs, note_key, overlay);
	/* Where --replace leaves no row alone, there is nothing to read. */
	bool all_named = overlay->untouched && ctl->commit.guarded &&
			 overlay->keys.count == ctl->info.table[table->id].rows;

	if (!ret && !all_named)
		ret = ctl_each_row(ctl, table->type, offer_row, overlay);
	ler_dict_free(&overlay->keys);
	/* A single command does not wait for other writers to pause. */
	return ret == -EINTR && !ctl->commit.guarded ? 0 : ret;
}

int preview_present(struct ctl *ctl, const struct ctl_object *object,
		    int (*fn)(const void *row, bool goes, void *data),
		    void *data)
{
	struct overlay overlay = { ctl, object->data, .present = fn,
				   .data = data };

	return lay_over(&overlay, VERB(DEL));
}

int preview_future(struct ctl *ctl, const struct ctl_object *object,
		   preview_fn *fn, void *data)
{
	struct overlay overlay = { ctl, object->data, .untouched = fn,
				   .data = data };
	int ret = lay_over(&overlay, VERB(SET) | VERB(DEL));

	return ret ? ret : preview_written(ctl, object, fn, data);
}
