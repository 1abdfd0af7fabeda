// SPDX-License-Identifier: GPL-2.0
#include <linux/err.h>
#include <linux/slab.h>

#include "selftests/unit/cls_model.h"

static long entries_alive;

static void release(struct ler_cls_entry *entry)
{
	entries_alive--;
	free(entry);
}

static const struct ler_cls_ops ops = { listed_describe, release, listed_test };

static void expect(struct model *model, bool holds, const char *fault)
{
	if (!holds && !model->fault)
		model->fault = fault;
}

struct model *model_create(u32 (*choose)(u32 limit))
{
	struct model *model = calloc(1, sizeof(*model));

	if (!model)
		abort();
	model->cls = ler_cls_create(&ops);
	if (!model->cls)
		abort();
	model->choose = choose;
	model->style = choose(256);
	model->probes = 40;
	return model;
}

const char *model_destroy(struct model *model)
{
	const char *fault;

	ler_cls_destroy(model->cls);
	model->cls = NULL;
	model_check(model);
	for (int i = 0; i < MODEL_VIEWS; i++)
		ler_cls_view_put(model->views[i].view);
	if (model->fold) {
		model->cls = ler_cls_create(&ops);
		model->fold_stale = true;
		expect(model, !model_fold(model), "a fold failed");
		ler_cls_destroy(model->cls);
	}
	expect(model, !entries_alive, "an entry was never released");
	expect(model, !shim_heap.blocks, "memory was never freed");
	fault = model->fault;
	free(model);
	return fault;
}

/*
 * Values come from a small grid, so that rules overlap, touch and repeat. The
 * grid lies at the bottom of the field, at its top, across its middle or all
 * over it.
 */
static void choose_range(struct model *model, int bits, u128 *lo, u128 *hi)
{
	u32 grid = 4U << (model->style & 3) * 2;
	u128 top = ~(u128)0 >> (128 - bits);
	u32 first = model->choose(grid);
	u32 last = first + model->choose(model->choose(4) ? 2 : grid);
	u128 origin = 0, step = 1;

	last = min(last, grid - 1);
	switch (model->choose(model->style & 4 ? 4 : 1) +
		(model->style >> 3) % 4) {
	case 1:
		origin = top - (grid - 1);
		break;
	case 2:
		origin = ((u128)1 << bits / 2) - grid / 2;
		break;
	case 3:
		step = top / grid + 1;
		break;
	default:
		break;
	}
	*lo = origin + first * step;
	*hi = origin + last * step + step - 1;
}

static void choose_rule(struct model *model, struct ler_match *rule)
{
	static const u8 protos[] = { 0, 6, 6, 6, 17, 17, 1, 255 };
	static const u8 in_use[] = { 0x3f, 0x3f, 0x3f, 0x02,
				     0x03, 0x0c, 0x1a, 0x0f };
	u8 family = model->choose(3) ? AF_INET : AF_INET6;
	int bits = family == AF_INET ? 32 : 128;
	u128 lo, hi;

	rule->fields = model->choose(64);
	rule->fields |= model->choose(64);
	rule->fields &= in_use[model->style >> 5 & 7];
	/* A rule that matches everything would leave little to test. */
	if (!rule->fields && model->choose(64))
		rule->fields = in_use[model->style >> 5 & 7];
	rule->disabled = model->choose(50) == 49;
	rule->has_residual = model->style % 3 == 1 && model->choose(2);
	if (rule->fields & (LER_MATCH_SRC | LER_MATCH_DST))
		rule->family = family;

	choose_range(model, bits, &lo, &hi);
	rule->src_min = addr_from(lo);
	rule->src_max = addr_from(hi);
	choose_range(model, bits, &lo, &hi);
	rule->dst_min = addr_from(lo);
	rule->dst_max = addr_from(hi);
	choose_range(model, 16, &lo, &hi);
	rule->sport_min = lo;
	rule->sport_max = hi;
	choose_range(model, 16, &lo, &hi);
	rule->dport_min = lo;
	rule->dport_max = hi;
	rule->proto = protos[model->choose(ARRAY_SIZE(protos))];
	rule->dscp = model->choose(4) * 21;
}

void model_insert(struct model *model)
{
	struct model_list *list = &model->staged;
	u32 at = model->choose(list->count + 1);
	struct ler_cls_entry *entry;
	struct listed_rule *rule;

	if (list->count == MODEL_MAX_RULES)
		return;
	rule = calloc(1, sizeof(*rule));
	if (!rule)
		abort();
	entry = &rule->entry;
	entries_alive++;
	choose_rule(model, &listed(entry)->match);
	expect(model,
	       !ler_cls_insert(model->cls, entry,
			       at ? list->entries[at - 1] : NULL),
	       "an insertion failed");
	for (u32 i = list->count++; i > at; i--)
		list->entries[i] = list->entries[i - 1];
	list->entries[at] = entry;
}

void model_remove(struct model *model)
{
	struct model_list *list = &model->staged;
	u32 at;

	if (!list->count)
		return;
	/* Early rules are the ones that hide others. */
	at = model->choose(model->choose(list->count) + 1);
	expect(model, !ler_cls_remove(model->cls, list->entries[at]),
	       "a removal failed");
	for (list->count--; at < list->count; at++)
		list->entries[at] = list->entries[at + 1];
}

void model_abort(struct model *model, bool prepare_first)
{
	struct ler_cls_view *view = NULL;

	if (prepare_first)
		view = ler_cls_prepare(model->cls);
	ler_cls_abort(model->cls);
	if (!IS_ERR(view))
		ler_cls_view_put(view);
	model->staged = model->committed;
}

int model_commit(struct model *model)
{
	struct ler_cls_view *view = ler_cls_prepare(model->cls);
	u32 slot = model->choose(MODEL_VIEWS);

	if (IS_ERR(view)) {
		model_abort(model, false);
		return (int)PTR_ERR(view);
	}
	ler_cls_commit(model->cls);
	model->committed = model->staged;
	model->fold_stale = true;
	ler_cls_view_put(model->views[slot].view);
	model->views[slot].view = view;
	model->views[slot].list = model->staged;
	return 0;
}

int model_fold(struct model *model)
{
	int err;

	if (!model->fold) {
		model->fold = ler_cls_fold_begin(model->cls);
		model->fold_stale = false;
		return model->fold ? 0 : -ENOMEM;
	}
	err = ler_cls_fold_compile(model->fold);
	expect(model,
	       ler_cls_fold_adopt(model->cls, model->fold) ==
		       (!err && !model->fold_stale),
	       "a stale fold was adopted, or a good one was not");
	ler_cls_fold_free(model->fold);
	model->fold = NULL;
	return err;
}

static void check_order(struct model *model)
{
	const struct model_list *list = &model->staged;
	const struct ler_cls_entry *before = NULL;

	for (u32 i = 0; i <= list->count; i++) {
		const struct ler_cls_entry *entry =
			i < list->count ? list->entries[i] : NULL;

		expect(model,
		       ler_cls_next(model->cls, before) == entry &&
			       ler_cls_prev(model->cls, entry) == before,
		       "the order is wrong");
		before = entry;
	}
}

static void check_view(struct model *model, const struct ler_cls_view *view,
		       const struct model_list *list)
{
	static const struct ler_match anything;

	for (u32 probe = 0; probe < model->probes; probe++) {
		const struct ler_cls_entry *want = NULL;
		const struct ler_match *near = &anything;
		struct ler_packet pkt;

		if (list->count)
			near = &listed(list->entries[random_below(list->count)])
					->match;
		packet_near(near,
			    near->family      ?:
				    probe % 2 ? AF_INET :
						AF_INET6,
			    &pkt);
		for (u32 i = 0; !want && i < list->count; i++)
			if (oracle_matches(&listed(list->entries[i])->match,
					   &pkt))
				want = list->entries[i];
		expect(model, ler_cls_lookup(view, &pkt) == want,
		       "a lookup disagrees with the oracle");
	}
}

void model_check(struct model *model)
{
	if (model->cls)
		check_order(model);
	for (int i = 0; i < MODEL_VIEWS; i++)
		if (model->views[i].view)
			check_view(model, model->views[i].view,
				   &model->views[i].list);
}

void model_transaction(struct model *model, u32 max_changes)
{
	u32 changes = model->choose(max_changes + 1);
	u32 removals = model->choose(4);
	u32 ending = model->choose(8);

	for (u32 steps = model->choose(3); steps; steps--)
		expect(model, !model_fold(model), "a fold failed");
	while (changes--) {
		if (model->choose(4) < removals)
			model_remove(model);
		else
			model_insert(model);
	}
	check_order(model);
	if (ending >= 6)
		model_abort(model, ending == 7);
	else
		expect(model, !model_commit(model), "a commit failed");
	model_check(model);
}
