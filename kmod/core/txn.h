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
	u64 now;
	u32 portid;
	u32 chosen_ftn;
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

/*
 * Have one of two functions called, either of which may be NULL. Commits run in
 * order after the new versions are visible; aborts run in reverse.
 */
int ler_txn_defer(struct ler_txn *txn, ler_step_fn *commit, ler_step_fn *abort,
		  void *first, void *second);

/* The @len bytes at @where are about to change. Others see them as they are. */
int ler_txn_save(struct ler_txn *txn, void *where, size_t len);

/*
 * Make @version, with its release function set, the content of @slot at the
 * commit. It is consumed even on failure. Once per slot and transaction.
 */
int ler_txn_publish(struct ler_txn *txn, struct ler_slot *slot,
		    struct ler_version *version);

/* Tell listeners of a changed row. @id may be 0 and @name NULL. */
void ler_txn_note(struct ler_txn *txn, u32 table_id, enum ler_verb verb, u32 id,
		  const char *name);

/* In between, touch nothing but what only transactions change, and no table. */
void ler_txn_pause(struct ler_txn *txn);
void ler_txn_resume(struct ler_txn *txn);
/* For long loops: pause for a moment if that is due. */
void ler_txn_yield(struct ler_txn *txn);

/*
 * Both need ln->batch_lock. Starting takes ln->lock, and the caller releases it
 * after the end. That commits unless @err is set or preparing fails, and returns
 * the outcome. @extack may be NULL.
 */
void ler_txn_start(struct ler_txn *txn, struct ler_net *ln,
		   struct netlink_ext_ack *extack);
int ler_txn_end(struct ler_txn *txn, int err);

/* A whole transaction for a worker, charged to the last writer's cgroup. */
int ler_txn_background(struct ler_net *ln,
		       int (*change)(struct ler_txn *txn, void *data),
		       void *data);

/*
 * The same for a brief one that changes no row and publishes what it builds by
 * itself. It needs only ln->lock, and so may run while another has paused.
 */
int ler_txn_republish(struct ler_net *ln,
		      int (*build)(struct ler_txn *txn, void *data),
		      void *data);

#endif
