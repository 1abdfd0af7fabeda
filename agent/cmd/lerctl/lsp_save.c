// SPDX-License-Identifier: GPL-2.0
/*
 * Saves a path as shorthand if that would make exactly the rows that it has, and
 * else row by row, so that indexes and what a manager has set are kept. Shorthand
 * gives the out-segment and the stack of hop n the path's index and the octet n.
 */
#include "agent/cmd/lerctl/lsp.h"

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

int lsp_save(struct ctl *ctl)
{
	static const struct {
		const struct ler_row_type *type;
		int (*fn)(const void *row, void *data);
	} passes[] = {
		{ &ler_lsp_type, note_path },
		{ &ler_xc_type, check_xc },
		{ &ler_out_segment_type, check_segment },
		{ &ler_label_type, check_label },
		{ &ler_lsp_type, save_path },
		{ &ler_out_segment_type, save_segment },
		{ &ler_label_type, save_label },
		{ &ler_xc_type, save_xc },
	};
	struct saving s = { ctl };
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(passes); i++)
		ret = ctl_each_row(ctl, passes[i].type, passes[i].fn, &s);
	ler_dict_free(&s.candidates);
	return ret;
}
