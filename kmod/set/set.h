/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Prefix sets: named ranges of addresses that rules share. A rule points at the set
 * and not at its content, so changing that recompiles no rule. Sets change under
 * ln->lock, and packets read their slots under RCU.
 */
#ifndef LER_SET_H
#define LER_SET_H

#include "kmod/core/packet.h"
#include "kmod/core/txn.h"
#include "kmod/set/spans.h"

struct ler_set {
	struct rb_node node;
	char name[LER_NAME_LEN_MAX + 1];
	struct ler_slot slots[2]; /* for IPv4 and IPv6 */
	u32 uses;

	/* What the running transaction has done to it. */
	struct list_head touched;
	struct ler_spans edits[2];
	u32 edit_room[2];
	bool emptied;
	struct rcu_head rcu;
};

extern const struct ler_subsys ler_set_subsys;

/**
 * ler_set_find() - find the set that an attribute names
 * @txn: the transaction
 * @name: the attribute
 *
 * Context: A transaction, under ln->lock.
 * Return: the set, or an ERR_PTR.
 */
struct ler_set *ler_set_find(struct ler_txn *txn, const struct nlattr *name);

/**
 * ler_set_use() - count a rule's use of a set, which keeps it from being deleted
 * @txn: the transaction
 * @set: the set
 * @change: 1, or -1 when the use ends
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or -ENOMEM.
 */
int ler_set_use(struct ler_txn *txn, struct ler_set *set, int change);

/**
 * ler_set_holds() - look one of a packet's addresses up
 * @set: the set
 * @pkt: gives the family, and the version of the configuration
 * @address: the address
 *
 * Context: RCU.
 * Return: whether any of the set's ranges holds it.
 */
bool ler_set_holds(const struct ler_set *set, const struct ler_packet *pkt,
		   const struct ler_addr *address);

#endif
