/* SPDX-License-Identifier: GPL-2.0 */
/* What the changes on ctl->batch will make of a table, before their commit. */
#ifndef LER_LERCTL_PREVIEW_H
#define LER_LERCTL_PREVIEW_H

#include "agent/cmd/lerctl/table.h"

typedef int preview_fn(const void *row, void *data);

/*
 * These read only the batch. A written row is one that is added or set, and a
 * replaced one is set or deleted.
 */
bool preview_touches(const struct ctl *ctl, const struct ctl_object *object);
int preview_replaced(struct ctl *ctl, const struct ctl_object *object,
		     preview_fn *fn, void *data);
bool preview_deletes(const struct ctl *ctl, const struct ctl_object *object);
int preview_written(struct ctl *ctl, const struct ctl_object *object,
		    preview_fn *fn, void *data);

/* The kernel's rows, in order. @goes says whether the batch deletes that key. */
int preview_present(struct ctl *ctl, const struct ctl_object *object,
		    int (*fn)(const void *row, bool goes, void *data),
		    void *data);

/* The rows that there will be: those left alone, and then the written ones. */
int preview_future(struct ctl *ctl, const struct ctl_object *object,
		   preview_fn *fn, void *data);

/* The keys that the batch deletes, as rows. */
int preview_deleted(struct ctl *ctl, const struct ctl_object *object,
		    preview_fn *fn, void *data);

#endif
