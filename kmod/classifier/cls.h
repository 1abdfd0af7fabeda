/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An ordered list of rules, searched in sublinear time. A rule is a box in six
 * fields, which a tree indexes, and may have a residual: a further test, which
 * its owner runs on the packets that fall into the box.
 *
 * One writer at a time stages insertions and removals, prepares a view of the
 * result, and then commits or aborts. A view never changes its answers, so
 * packets search it under RCU while the writer moves on.
 */
#ifndef LER_CLS_H
#define LER_CLS_H

#include <linux/list.h>

#include "kmod/core/packet.h"

enum ler_match_fields {
	LER_MATCH_SRC = 1 << 0,
	LER_MATCH_DST = 1 << 1,
	LER_MATCH_SPORT = 1 << 2,
	LER_MATCH_DPORT = 1 << 3,
	LER_MATCH_PROTO = 1 << 4,
	LER_MATCH_DSCP = 1 << 5,
};

/* Ranges are inclusive. A field outside @fields is ignored, whatever it holds. */
struct ler_match {
	struct ler_addr src_min, src_max;
	struct ler_addr dst_min, dst_max;
	u16 sport_min, sport_max;
	u16 dport_min, dport_max;
	u8 fields;
	u8 family; /* AF_UNSPEC, matching both, unless an address is in @fields */
	u8 proto;
	u8 dscp;
	bool has_residual;
	bool disabled; /* keeps its place, but matches nothing */
};

/* Embedded by the caller, who leaves it alone. */
struct ler_cls_entry {
	struct list_head order;
	struct ler_cls_entry *older; /* in the chain of recent entries */
	u32 rank;
	bool recent;
	bool removed;
};

struct ler_cls;
struct ler_cls_fold;
struct ler_cls_view;

struct ler_cls_ops {
	/*
	 * Asked only by ler_cls_prepare() and ler_cls_fold_begin(), about entries
	 * that are in the list. The answer for an entry must never change.
	 */
	void (*describe)(const struct ler_cls_entry *entry,
			 struct ler_match *match);
	/*
	 * Gets each entry back once the list and all its views are done with it.
	 * May be called by a worker that holds no lock, and after ler_cls_destroy().
	 */
	void (*release)(struct ler_cls_entry *entry);
	/* Runs the residual of an entry that has one, inside ler_cls_lookup(). */
	bool (*test)(const struct ler_cls_entry *entry, struct ler_packet *pkt);
};

/**
 * ler_cls_create() - make an empty list
 * @ops: what the owner does for it
 *
 * Context: Process context. May sleep.
 * Return: the list, or NULL.
 */
struct ler_cls *ler_cls_create(const struct ler_cls_ops *ops);

/**
 * ler_cls_destroy() - free a list; its views live on
 * @cls: the list
 *
 * Context: The list's writer. May sleep.
 */
void ler_cls_destroy(struct ler_cls *cls);

/**
 * ler_cls_next() - step through the list as the writer sees it
 * @cls: the list
 * @entry: NULL stands for the end
 *
 * Staged changes are included.
 *
 * Context: The list's writer.
 * Return: the next entry, or NULL at the end.
 */
struct ler_cls_entry *ler_cls_next(const struct ler_cls *cls,
				   const struct ler_cls_entry *entry);

/**
 * ler_cls_prev() - step the other way
 * @cls: the list
 * @entry: NULL stands for the end
 *
 * Context: The list's writer.
 * Return: the entry before, or NULL.
 */
struct ler_cls_entry *ler_cls_prev(const struct ler_cls *cls,
				   const struct ler_cls_entry *entry);

/**
 * ler_cls_insert() - stage an addition
 * @cls: the list
 * @entry: belongs to the list on success
 * @after: NULL for the head
 *
 * Context: The list's writer. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_cls_insert(struct ler_cls *cls, struct ler_cls_entry *entry,
		   struct ler_cls_entry *after);

/**
 * ler_cls_remove() - stage a removal
 * @cls: the list
 * @entry: the entry
 *
 * Context: The list's writer.
 * Return: 0, or a negative errno.
 */
int ler_cls_remove(struct ler_cls *cls, struct ler_cls_entry *entry);

/*
 * Returns a view for ler_cls_view_put(), or an ERR_PTR. May sleep. Unless the
 * next call is ler_cls_commit(), the view is only good for putting.
 */
struct ler_cls_view *ler_cls_prepare(struct ler_cls *cls);

/**
 * ler_cls_commit() - keep the staged changes, whose view is prepared
 * @cls: the list
 *
 * Context: The list's writer. May sleep.
 */
void ler_cls_commit(struct ler_cls *cls);

/**
 * ler_cls_abort() - forget the staged changes
 * @cls: the list
 *
 * Context: The list's writer. May sleep.
 */
void ler_cls_abort(struct ler_cls *cls);

/**
 * ler_cls_wants_folding() - whether small changes have piled up
 * @cls: the list
 *
 * Context: The list's writer.
 * Return: true if a fold would give a faster view.
 */
bool ler_cls_wants_folding(const struct ler_cls *cls);

/**
 * ler_cls_fold_begin() - start to compile the whole list anew
 * @cls: the list
 *
 * The writer need not wait for the compilation.
 *
 * Context: The list's writer, with nothing staged. May sleep.
 * Return: a fold, which must be freed whether or not it is adopted.
 */
struct ler_cls_fold *ler_cls_fold_begin(struct ler_cls *cls);

/**
 * ler_cls_fold_compile() - do the work of a fold
 * @fold: the fold
 *
 * It touches neither the list nor its entries, and the list may be changed or
 * destroyed meanwhile.
 *
 * Context: Process context, with no lock. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_cls_fold_compile(struct ler_cls_fold *fold);

/**
 * ler_cls_fold_adopt() - hand a fold's result to its list
 * @cls: the list
 * @fold: the fold
 *
 * The next ler_cls_prepare() then has nothing to compile, unless changes are staged
 * or aborted first.
 *
 * Context: The list's writer. May sleep.
 * Return: true if it was compiled, and the list has had no commit since it began.
 */
bool ler_cls_fold_adopt(struct ler_cls *cls, struct ler_cls_fold *fold);

/**
 * ler_cls_fold_free() - free a fold
 * @fold: the fold
 *
 * Context: Process context. May sleep.
 */
void ler_cls_fold_free(struct ler_cls_fold *fold);

/**
 * ler_cls_view_put() - let go of a view
 * @view: no packet uses it any more
 *
 * Context: Any. It is called from an RCU callback.
 */
void ler_cls_view_put(struct ler_cls_view *view);

/* Waits for the last entries to be released, once every view has been put. */
void ler_cls_exit(void);

/**
 * ler_cls_lookup() - find the first rule that matches
 * @view: of the list
 * @pkt: the packet, to which residuals may add what they read of it
 *
 * Rules whose boxes all hold the packet have their residuals run one by one.
 *
 * Context: any in which @view cannot be put, such as RCU.
 * Return: the rule's entry, or NULL.
 */
struct ler_cls_entry *ler_cls_lookup(const struct ler_cls_view *view,
				     struct ler_packet *pkt);

#endif
