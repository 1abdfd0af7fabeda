/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A transaction changes the tables in place under ln->lock and logs how to take
 * each step back. Packets see none of that: they read versions (version.h),
 * which are built once every change has run, and published by a step that
 * cannot fail. Log a step first and take it afterwards, as logging can fail.
 *
 * A transaction may take seconds, so it pauses every few milliseconds, and for
 * all of a compilation. It then shows its tables and saved bytes as they were
 * committed, and lets go of ln->lock. Readers and the data plane's workers never
 * notice it; other transactions wait for ln->batch_lock.
 */
#ifndef LER_TXN_H
#define LER_TXN_H

#include <net/netlink.h>

#include "kmod/core/net.h"
#include "kmod/core/version.h"
#include "uapi/ler.h"

struct ler_txn {
	struct ler_net *ln;
	struct netlink_ext_ack *extack;
	/* The attributes of the running change, for those that repeat. */
	const struct nlattr *attrs;
	int attrs_len;
	const char *origin; /* of the rows that it inserts, or NULL */
	const char *author; /* the origin of the whole, or "" */
	u64 now;
	u32 portid;
	u32 chosen_ftn;
	bool claims; /* the running change names that origin itself */
	bool check_only;
	bool from_user;
	bool may_pause; /* it has ln->batch_lock */

	unsigned long next_pause;
	struct list_head changed_tables;
	struct list_head saved; /* newest first */
	u32 saved_count;
	struct list_head log;
	struct list_head publications;
	struct sk_buff *event;
	struct sk_buff *requests; /* for the event, if they fit in the end */
	u32 tables;
	u32 rows;
};

/* Refuse the transaction: "return ler_refuse(txn, attr, -EINVAL, "why");" */
#define ler_refuse(txn, attr, err, why)                        \
	({                                                     \
		NL_SET_ERR_MSG_ATTR((txn)->extack, attr, why); \
		(err);                                         \
	})

typedef void ler_step_fn(void *first, void *second);

/**
 * ler_txn_defer() - have one of two functions called when the transaction ends
 * @txn: the transaction
 * @commit: runs in order, after the new versions are visible; or NULL
 * @abort: runs in reverse order; or NULL
 * @first: for either
 * @second: likewise
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_txn_defer(struct ler_txn *txn, ler_step_fn *commit, ler_step_fn *abort,
		  void *first, void *second);

/**
 * ler_txn_save() - note bytes that are about to change
 * @txn: the transaction
 * @where: the bytes, which others go on seeing as they are
 * @len: how many bytes
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_txn_save(struct ler_txn *txn, void *where, size_t len);

/**
 * ler_txn_publish() - give a slot new content at the commit
 * @txn: the transaction
 * @slot: only once in a transaction
 * @version: has its release function set, and is consumed even on failure
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_txn_publish(struct ler_txn *txn, struct ler_slot *slot,
		    struct ler_version *version);

/**
 * ler_txn_note() - tell listeners of a changed row
 * @txn: the transaction
 * @table_id: its table
 * @verb: the kind of change
 * @id: its number, or 0
 * @name: its name, or NULL
 *
 * Context: A transaction, under ln->lock. May sleep.
 */
void ler_txn_note(struct ler_txn *txn, u32 table_id, enum ler_verb verb, u32 id,
		  const char *name);

/* For batch.c, after the running change, and for the commit. */
void ler_txn_note_request(struct ler_txn *txn, u8 cmd, u32 first_row);
void ler_txn_announce(struct ler_txn *txn);

/**
 * ler_txn_pause() - show the committed tables, and let go of ln->lock
 * @txn: the transaction
 *
 * Until it resumes, touch nothing but what only transactions change, and no table.
 *
 * Context: A transaction, under ln->lock. May sleep.
 */
void ler_txn_pause(struct ler_txn *txn);

/**
 * ler_txn_resume() - go on after a pause
 * @txn: the transaction
 *
 * Context: A paused transaction. Takes ln->lock, and may sleep.
 */
void ler_txn_resume(struct ler_txn *txn);

/**
 * ler_txn_yield() - pause for a moment in a long loop, if that is due
 * @txn: the transaction
 *
 * Context: A transaction, under ln->lock. May sleep.
 */
void ler_txn_yield(struct ler_txn *txn);

/*
 * Both need ln->batch_lock. Starting takes ln->lock, and the caller releases it
 * after the end. That commits unless @err is set or preparing fails, and returns
 * the outcome. @extack may be NULL.
 */
void ler_txn_start(struct ler_txn *txn, struct ler_net *ln,
		   struct netlink_ext_ack *extack);
int ler_txn_end(struct ler_txn *txn, int err);

/**
 * ler_txn_background() - run a whole transaction for a worker
 * @ln: the namespace
 * @change: makes the changes
 * @data: for the function
 *
 * It is charged to the last writer's cgroup.
 *
 * Context: Process context. Takes ln->batch_lock and ln->lock.
 * Return: 0, or a negative errno.
 */
int ler_txn_background(struct ler_net *ln,
		       int (*change)(struct ler_txn *txn, void *data),
		       void *data);

/**
 * ler_txn_republish() - run a brief transaction that changes no row
 * @ln: the namespace
 * @build: builds new versions, and publishes them itself
 * @data: for the function
 *
 * Context: Under ln->lock, so it may run while another has paused. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_txn_republish(struct ler_net *ln,
		      int (*build)(struct ler_txn *txn, void *data),
		      void *data);

#endif
