// SPDX-License-Identifier: GPL-2.0
/*
 * Applies paths and their rows together, since a file can speak of the same row
 * in two ways. The kernel writes and removes the rows of a path that the file
 * gives in shorthand or does away with: such a path "governs" them, and
 * --replace leaves them to it. If the file names one of them all the same, its
 * cross-connect is deleted first, which sets that row free.
 */
#include "agent/cmd/lerctl/lsp.h"
#include "agent/cmd/lerctl/origin.h"
#include "agent/cmd/lerctl/source.h"

/* Its key is the path's index. */
struct governor {
	struct ctl_entry *entry; /* NULL if the path goes for not being named. */
	bool goes, follows;
	bool lost_xc; /* Of a cross-connect, so it must be written again. */
};

/* Dictionaries by index. */
struct plan {
	struct ctl *ctl;
	struct ler_dict governors, governed_segments, governed_stacks;
	struct ler_dict named_paths, named_stacks; /* On xc and label lines. */
	struct ler_dict
		renewed_stacks; /* Of the paths that an undo makes anew. */
};

static struct ctl_entry *next_entry(struct ctl *ctl,
				    const struct ctl_object *object,
				    const struct ctl_entry *entry, void *row)
{
	const struct ctl_declared *declared = ctl_state(ctl, object);
	struct ctl_entry *next = ler_dict_next(&declared->entries, entry);

	if (next)
		ctl_entry_row(object->data, next, row);
	return next;
}

static int note_index(struct plan *plan, struct ler_dict *dict,
		      const struct ler_index *index)
{
	if (ler_index_is_none(index) || index_obtain(dict, index, 0))
		return 0;
	return ler_no_memory(&plan->ctl->err);
}

static int note_named(struct plan *plan)
{
	const struct ctl_entry *entry = NULL;
	struct ler_label_row label;
	struct ler_xc_row xc;

	while ((entry = next_entry(plan->ctl, &ctl_label, entry, &label)))
		if (note_index(plan, &plan->named_stacks, &label.stack))
			return -ENOMEM;
	while ((entry = next_entry(plan->ctl, &ctl_xc, entry, &xc)))
		if (entry->intent == CTL_WANT_ROW &&
		    note_index(plan, &plan->named_paths, &xc.key.index))
			return -ENOMEM;
	return 0;
}

/* An xc line is enough to keep a path that has no name of its own. */
static bool is_implied(const struct plan *plan, const struct ler_lsp_row *lsp)
{
	return lsp_is_nameless(lsp) && !ler_lsp_follows(lsp) &&
	       index_find(&plan->named_paths, &lsp->index);
}

static int note_governor(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	struct plan *plan = data;
	struct governor *slot,
		governor = { ctl_table_entry(plan->ctl, &ctl_lsp, lsp) };
	struct ler_lsp_row wanted;

	if (!governor.entry) {
		if (!ctl_removes(plan->ctl, lsp->origin) ||
		    is_implied(plan, lsp))
			return 0;
		governor.goes = true;
	} else if (governor.entry->intent == CTL_WANT_GONE ||
		   governor.entry->is_renewed) {
		governor.goes = true;
	} else {
		ctl_entry_row(ctl_lsp.data, governor.entry, &wanted);
		if (lsp_is_rows(&wanted))
			return 0;
		governor.follows = ler_lsp_follows(&wanted);
	}
	slot = index_obtain(&plan->governors, &lsp->index, sizeof(*slot));
	if (!slot)
		return ler_no_memory(&plan->ctl->err);
	*slot = governor;
	return 0;
}

/* Shorthand leaves a cross-connect with an in-segment alone. */
static struct governor *governor_of(const struct plan *plan,
				    const struct ler_xc_row *xc)
{
	struct governor *governor =
		index_find(&plan->governors, &xc->key.index);

	if (governor && !governor->goes && !governor->follows &&
	    !ler_index_is_none(&xc->key.in_segment))
		return NULL;
	return governor;
}

static int delete_xc(struct ctl *ctl, const struct ler_xc_row *xc)
{
	return ler_row_queue(&ctl->batch, &ler_xc_type, LER_VERB_DEL, xc, 0,
			     &ctl->err);
}

static int spare_xc(const void *row, void *data)
{
	const struct ler_xc_row *xc = row;
	struct plan *plan = data;
	struct governor *governor = governor_of(plan, xc);
	struct ler_out_segment_row segment = { xc->key.out_segment };

	if (!governor)
		return 0;
	if (ctl_table_entry(plan->ctl, &ctl_out_segment, &segment) ||
	    index_find(&plan->named_stacks, &xc->stack)) {
		governor->lost_xc = true;
		return delete_xc(plan->ctl, xc) ? -ENOMEM : 1;
	}
	if (note_index(plan, &plan->governed_segments, &xc->key.out_segment) ||
	    note_index(plan, &plan->governed_stacks, &xc->stack))
		return -ENOMEM;
	return 1;
}

static int settle_named_xcs(struct plan *plan)
{
	struct ctl_entry *entry = NULL;
	struct ctl *ctl = plan->ctl;
	struct ler_xc_row xc;

	while ((entry = next_entry(ctl, &ctl_xc, entry, &xc))) {
		struct governor *governor = governor_of(plan, &xc);

		if (!governor)
			continue;
		governor->lost_xc = true;
		if (entry->intent != CTL_WANT_ROW)
			continue;
		if (!governor->goes)
			return ctl_refuse(
				ctl, entry->line, -EBUSY,
				"this xc is part of the lsp on %s, which gives the next hops itself; expected rows there",
				CTL_LINE(ctl, governor->entry->line,
					 entry->line));
		if (entry->found && delete_xc(ctl, &xc))
			return -ENOMEM;
		entry->found = CTL_FOUND_NOTHING;
	}
	return 0;
}

static int spare_segment(const void *row, void *data)
{
	const struct ler_out_segment_row *segment = row;
	const struct plan *plan = data;

	return !!index_find(&plan->governed_segments, &segment->index);
}

static int spare_label(const void *row, void *data)
{
	const struct ler_label_row *label = row;
	const struct plan *plan = data;
	struct ctl *ctl = plan->ctl;

	if (index_find(&plan->governed_stacks, &label->stack))
		return 1;
	if (!index_find(&plan->renewed_stacks, &label->stack))
		return 0;
	ctl_note_removal(ctl, &ctl_label, label);
	return ler_row_queue(&ctl->batch, &ler_label_type, LER_VERB_DEL, label, 0, &ctl->err) ?:
		       1;
}

static int note_renewed(const void *row, void *data)
{
	const struct ler_xc_row *xc = row;
	struct plan *plan = data;
	const struct governor *governor = governor_of(plan, xc);

	if (!governor || !governor->entry || !governor->entry->is_renewed)
		return 0;
	return note_index(plan, &plan->renewed_stacks, &xc->stack);
}

static int spare_path(const void *row, void *data)
{
	const struct ler_lsp_row *lsp = row;
	const struct plan *plan = data;
	struct ctl *ctl = plan->ctl;
	struct ctl_encoded buf;
	struct ler_lsp_row bare;

	if (!ctl->replace || !is_implied(plan, lsp))
		return 0;
	if (!lsp_has_options(lsp) || !ctl_removes(ctl, lsp->origin))
		return 1;
	ler_row_init(&ler_lsp_type, &bare);
	memcpy(bare.name, lsp->name, sizeof(bare.name));
	ctl_note_change(ctl, &ctl_lsp, lsp,
			ctl_encode(&buf, ctl_lsp.data, &bare, CTL_KEY), true);
	return ler_row_queue(&ctl->batch, &ler_lsp_type, LER_VERB_SET, &bare, 0, &ctl->err) ?:
		       1;
}

static int compare(struct plan *plan)
{
	const struct governor *governor = NULL;
	struct ctl *ctl = plan->ctl;
	int ret = note_named(plan) ?:
			  ctl_each_row(ctl, &ler_lsp_type, note_governor, plan);

	if (!ret && ctl->undoing)
		ret = ctl_each_row(ctl, &ler_xc_type, note_renewed, plan);
	if (!ret)
		ret = ctl_table_compare(ctl, &ctl_xc, spare_xc, plan) ?:
			      settle_named_xcs(plan)		      ?:
			      ctl_table_compare(ctl, &ctl_out_segment, spare_segment, plan) ?:
			      ctl_table_compare(ctl, &ctl_label, spare_label, plan) ?:
			      ctl_table_compare(ctl, &ctl_lsp, spare_path,
						plan);

	while ((governor = ler_dict_next(&plan->governors, governor)))
		if (governor->lost_xc && !governor->goes)
			governor->entry->found = CTL_FOUND_OTHER;
	return ret;
}

int lsp_plan(struct ctl *ctl)
{
	static const struct ctl_object *const parts[] = { &ctl_out_segment,
							  &ctl_label, &ctl_lsp,
							  &ctl_xc };
	struct plan plan = { ctl };
	bool with_rows = ctl->replace;
	int ret;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		const struct ctl_declared *declared = ctl_state(ctl, parts[i]);

		if (!declared)
			return -ENOMEM;
		with_rows |= parts[i] != &ctl_lsp && declared->entries.count;
	}
	if (!with_rows)
		return ctl_table_plan(ctl) ?: lsp_say_rows(ctl);

	ret = compare(&plan);
	for (size_t i = 0; !ret && i < ARRAY_SIZE(parts); i++)
		ret = ctl_table_queue(ctl, parts[i]);
	ler_dict_free(&plan.governors);
	ler_dict_free(&plan.governed_segments);
	ler_dict_free(&plan.governed_stacks);
	ler_dict_free(&plan.named_paths);
	ler_dict_free(&plan.named_stacks);
	ler_dict_free(&plan.renewed_stacks);
	return ret ?: lsp_say_rows(ctl);
}
