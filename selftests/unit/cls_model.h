/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Drives a classifier and a plain array through the same transactions, and
 * compares them. The unit test chooses steps at random, the fuzzer by its input.
 */
#ifndef LER_CLS_MODEL_H
#define LER_CLS_MODEL_H

#include "selftests/bench/ruleset.h"

#define MODEL_MAX_RULES 3000
#define MODEL_VIEWS 4

struct model_list {
	struct ler_cls_entry *entries[MODEL_MAX_RULES];
	u32 count;
};

struct model {
	struct ler_cls *cls;
	struct model_list staged;
	struct model_list committed;
	struct {
		struct ler_cls_view *view;
		struct model_list list;
	} views[MODEL_VIEWS]; /* old ones, which must keep their answers */
	struct ler_cls_fold *fold; /* begun, or NULL */
	bool fold_stale;

	u32 (*choose)(u32 limit);
	u32 style; /* how rules are made; any value will do */
	u32 probes; /* packets for each check of a view */
	const char *fault; /* the first disagreement, or NULL */
};

struct model *model_create(u32 (*choose)(u32 limit));
/* Returns the first fault, a leak included, or NULL. */
const char *model_destroy(struct model *model);

void model_insert(struct model *model);
void model_remove(struct model *model);
/* Returns what ler_cls_prepare() failed with, having aborted, or 0. */
int model_commit(struct model *model);
void model_abort(struct model *model, bool prepare_first);
/* Begins a fold, or compiles and offers the one begun. Returns 0 or an error. */
int model_fold(struct model *model);
void model_check(struct model *model);

/* Stages some changes, ends the transaction one way or another, and checks. */
void model_transaction(struct model *model, u32 max_changes);

#endif
