// SPDX-License-Identifier: GPL-2.0
/*
 * Saves a path as shorthand if that would make exactly the rows that it has, and
 * else row by row, so that indexes and what a manager has set are kept. Shorthand
 * gives the out-segment and the stack of hop n the path's index and the octet n.
 */
#include "agent/cmd/lerctl/lsp.h"
#include "agent/cmd/lerctl/preview.h"

/* A path that may be shorthand. Its key is its index. */
struct candidate {
	bool altered;
	uint8_t admin, hop_count;
	uint8_t depth[]; /* Labels of each hop. */
};

struct saving {
	struct ctl *ctl;
	struct ler_dict candidates;
};

/* The path whose shorthand would use @index, and that hop's depth. */
static struct candidate *owner_of(const struct saving *s,
				  const struct ler_index *index, uint8_t *depth)
{
	struct candidate *path;
	uint8_t number;

	if (index->len < 2)
		return NULL;
	path = ler_dict_find(&s->candidates, index->octets, index->len - 1);
	number = index->octets[index->len - 1];
	if (!path || !number || number > path->hop_count)
		return NULL;
	if (depth)
		*depth = path->depth[number - 1];
	return path;
}

static bool is_shorthand(const struct candidate *path)
{
	return path && !path->altered;
}

static int note_path(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct saving *s = data;
	struct candidate *path;

	if (!lsp->hop_count || ler_lsp_follows(lsp) || lsp_is_nameless(lsp))
		return 0;
	path = index_obtain(&s->candidates, &lsp->index,
			    sizeof(*path) + lsp->hop_count);
	if (!path)
		return ler_no_memory(&s->ctl->err);
	path->admin = lsp->admin;
	path->hop_count = lsp->hop_count;
	for (uint32_t i = 0; i < lsp->hop_count; i++) {
		path->depth[i] = lsp->hop[i].labels.count;
		path->altered |= !*lsp->hop[i].dev;
	}
	return 0;
}

static bool has_derived_id(const struct ler_xc_row *xc)
{
	const struct ler_index *index = &xc->key.index;

	return xc->lsp_id.len == 2 && index->len >= 2 &&
	       !memcmp(xc->lsp_id.octets, index->octets + index->len - 2, 2);
}

static int check_xc(const void *row, void *data)
{
	const struct ler_xc_row *xc = row;
	const struct saving *s = data;
	struct candidate *path = index_find(&s->candidates, &xc->key.index);
	struct candidate *stack_owner = owner_of(s, &xc->stack, NULL);
	bool own_stack = index_equal(&xc->stack, &xc->key.out_segment);
	uint8_t depth = 0;

	if (stack_owner && (stack_owner != path || !own_stack))
		stack_owner->altered = true;
	if (path)
		path->altered |=
			owner_of(s, &xc->key.out_segment, &depth) != path ||
			!(depth > 1 ? own_stack :
				      ler_index_is_none(&xc->stack)) ||
			!ler_index_is_none(&xc->key.in_segment) ||
			!has_derived_id(xc) || xc->admin != path->admin ||
			xc->disabled || xc->storage != LER_STORAGE_VOLATILE ||
			xc->owner != LER_OWNER_OTHER;
	return 0;
}

static int check_segment(const void *row, void *data)
{
	const struct ler_out_segment_row *segment = row;
	struct candidate *path = owner_of(data, &segment->index, NULL);

	if (path)
		path->altered |= (segment->no_push && segment->label) ||
				 segment->disabled ||
				 segment->storage != LER_STORAGE_VOLATILE ||
				 segment->owner != LER_OWNER_OTHER;
	return 0;
}

static int check_label(const void *row, void *data)
{
	const struct ler_label_row *label = row;
	uint8_t depth;
	struct candidate *path = owner_of(data, &label->stack, &depth);

	if (path)
		path->altered |= label->position >= depth || label->disabled ||
				 label->storage != LER_STORAGE_VOLATILE;
	return 0;
}

static int save_path(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	const struct saving *s = data;
	struct ler_lsp_row rows;

	if (ler_lsp_follows(lsp) ||
	    is_shorthand(index_find(&s->candidates, &lsp->index))) {
		ctl_table_print(s->ctl, &ctl_lsp, lsp);
	} else if (!lsp_is_nameless(lsp) || lsp_has_options(lsp) ||
		   !lsp->hop_count) {
		rows = *lsp;
		lsp_make_rows(&rows);
		ctl_table_print(s->ctl, &ctl_lsp, &rows);
	}
	return 0;
}

static int save_segment(const void *row, void *data)
{
	const struct ler_out_segment_row *segment = row;
	const struct saving *s = data;

	if (!is_shorthand(owner_of(s, &segment->index, NULL)))
		ctl_table_print(s->ctl, &ctl_out_segment, row);
	return 0;
}

static int save_label(const void *row, void *data)
{
	const struct ler_label_row *label = row;
	const struct saving *s = data;

	if (!is_shorthand(owner_of(s, &label->stack, NULL)))
		ctl_table_print(s->ctl, &ctl_label, row);
	return 0;
}

static int save_xc(const void *row, void *data)
{
	const struct ler_xc_row *xc = row;
	const struct saving *s = data;

	if (!is_shorthand(index_find(&s->candidates, &xc->key.index)))
		ctl_table_print(s->ctl, &ctl_xc, row);
	return 0;
}

struct pass {
	const struct ler_row_type *type;
	int (*fn)(const void *row, void *data);
};

static int run_passes(struct saving *s, const struct pass *pass)
{
	int ret = 0;

	for (; !ret && pass->type; pass++)
		ret = ctl_each_row(s->ctl, pass->type, pass->fn, s);
	return ret;
}

static const struct pass checks[] = {
	{ &ler_xc_type, check_xc },
	{ &ler_out_segment_type, check_segment },
	{ &ler_label_type, check_label },
	{ 0 },
};

int lsp_save(struct ctl *ctl)
{
	static const struct pass passes[] = {
		{ &ler_lsp_type, save_path },
		{ &ler_out_segment_type, save_segment },
		{ &ler_label_type, save_label },
		{ &ler_xc_type, save_xc },
		{ 0 },
	};
	struct saving s = { ctl };
	int ret = ctl_each_row(ctl, &ler_lsp_type, note_path, &s) ?:
			  run_passes(&s, checks)		  ?:
			  run_passes(&s, passes);

	ler_dict_free(&s.candidates);
	return ret;
}

/*
 * An undo has each path that is touched as shorthand already. Where that would not
 * bring back the same rows, these follow and override it.
 */
struct undoing {
	struct saving saving;
	struct ler_dict
		names; /* Of the touched paths: whether each gets new hops. */
	struct ler_dict paths, segments, stacks; /* By index. */
	bool by_rows; /* The undo has lines for rows, which shorthand would clash with. */
};

static int note_index(struct undoing *u, struct ler_dict *dict,
		      const struct ler_index *index)
{
	return index_obtain(dict, index, 0) ?
		       0 :
		       ler_no_memory(&u->saving.ctl->err);
}

static int note_name(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct undoing *u = data;
	bool *gets_hops = ler_dict_obtain(
		&u->names, lsp->name, strlen(lsp->name), sizeof(*gets_hops));

	if (!gets_hops)
		return ler_no_memory(&u->saving.ctl->err);
	*gets_hops = !lsp_is_rows(lsp);
	return 0;
}

static int note_lost_xc(const void *row, void *data)
{
	struct undoing *u = data;

	return note_index(u, &u->paths,
			  &((const struct ler_xc_row *)row)->key.index);
}

static const bool *gets_hops(const struct undoing *u,
			     const struct ler_lsp_row *lsp)
{
	return ler_dict_find(&u->names, lsp->name, strlen(lsp->name));
}

static int note_touched(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct undoing *u = data;

	if (ler_lsp_follows(lsp) ||
	    (!gets_hops(u, lsp) && !index_find(&u->paths, &lsp->index)))
		return 0;
	return note_index(u, &u->paths, &lsp->index) ?:
		       (u->by_rows ? 0 : note_path(lsp, &u->saving));
}

static bool needs_rows(const struct undoing *u, const struct ler_index *path)
{
	return index_find(&u->paths, path) &&
	       !is_shorthand(index_find(&u->saving.candidates, path));
}

static void restore(struct undoing *u, const struct ctl_object *object,
		    const void *row)
{
	const struct ctl_table *table = object->data;
	struct ctl *ctl = u->saving.ctl;

	ctl_say(ctl, CTL_SAY_RESTORE, ler_row_origin(table->type, row))
		ctl_table_print(ctl, object, row);
}

static int restore_path(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct undoing *u = data;
	struct ler_lsp_row rows;
	struct ctl_encoded buf;

	if (!needs_rows(u, &lsp->index))
		return 0;
	/* The kernel chooses the rows of new hops, so only it can take them away. */
	if (gets_hops(u, lsp) && *gets_hops(u, lsp))
		ctl_say_drop(u->saving.ctl, &ctl_lsp,
			     ctl_encode(&buf, ctl_lsp.data, lsp, CTL_KEY));
	rows = *lsp;
	lsp_make_rows(&rows);
	restore(u, &ctl_lsp, &rows);
	return 0;
}

static int restore_xc(const void *row, void *data)
{
	const struct ler_xc_row *xc = row;
	struct undoing *u = data;

	if (!needs_rows(u, &xc->key.index))
		return 0;
	restore(u, &ctl_xc, xc);
	return note_index(u, &u->segments, &xc->key.out_segment) ?:
		       note_index(u, &u->stacks, &xc->stack);
}

static int restore_segment(const void *row, void *data)
{
	const struct ler_out_segment_row *segment = row;
	struct undoing *u = data;

	if (index_find(&u->segments, &segment->index))
		restore(u, &ctl_out_segment, segment);
	return 0;
}

static int restore_label(const void *row, void *data)
{
	const struct ler_label_row *label = row;
	struct undoing *u = data;

	if (index_find(&u->stacks, &label->stack))
		restore(u, &ctl_label, label);
	return 0;
}

static int say_rows(struct undoing *u)
{
	static const struct pass passes[] = {
		{ &ler_lsp_type, restore_path },
		{ &ler_xc_type, restore_xc },
		{ &ler_out_segment_type, restore_segment },
		{ &ler_label_type, restore_label },
		{ 0 },
	};
	const struct candidate *path = NULL;
	struct saving *s = &u->saving;
	size_t plain = 0;
	int ret = ctl_each_row(s->ctl, &ler_lsp_type, note_touched, u);

	if (!ret && s->candidates.count)
		ret = run_passes(s, checks);
	while ((path = ler_dict_next(&s->candidates, path)))
		plain += is_shorthand(path);
	return ret || plain == u->paths.count ? ret : run_passes(s, passes);
}

int lsp_say_rows(struct ctl *ctl)
{
	struct undoing u = { { ctl } };
	int ret;

	if (!ctl->changes.restores.file)
		return 0;
	u.by_rows = preview_touches(ctl, &ctl_xc) ||
		    preview_touches(ctl, &ctl_out_segment) ||
		    preview_touches(ctl, &ctl_label);
	ret = preview_replaced(ctl, &ctl_lsp, note_name, &u) ?:
		      preview_deleted(ctl, &ctl_xc, note_lost_xc, &u);
	if (!ret && (u.names.count || u.paths.count))
		ret = say_rows(&u);
	ler_dict_free(&u.saving.candidates);
	ler_dict_free(&u.names);
	ler_dict_free(&u.paths);
	ler_dict_free(&u.segments);
	ler_dict_free(&u.stacks);
	return ret;
}
