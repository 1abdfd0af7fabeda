/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An address of either family. Zero-padded, so that it can be part of a key. It
 * needs no lock.
 */
#ifndef LER_VIA_H
#define LER_VIA_H

#include <linux/in6.h>

struct ler_txn;
struct nlattr;
struct seq_file;
struct sk_buff;

struct ler_via {
	u8 family; /* AF_UNSPEC on a point-to-point device */
	union {
		__be32 v4;
		struct in6_addr v6;
	};
};

/**
 * ler_via_get() - read a unicast address
 * @txn: gets the reason for a refusal
 * @attr: of 4 or 16 octets, or NULL for no address
 * @via: is filled in either way
 *
 * Context: a transaction.
 * Return: 0, or a negative errno.
 */
int ler_via_get(struct ler_txn *txn, const struct nlattr *attr,
		struct ler_via *via);

/**
 * ler_endpoint_get() - as ler_via_get(), but refuse a link-local address
 * @txn: the transaction
 * @attr: the attribute, or NULL
 * @address: an end of a tunnel; is filled in
 *
 * Context: A transaction, under ln->lock. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_endpoint_get(struct ler_txn *txn, const struct nlattr *attr,
		     struct ler_via *address);

/**
 * ler_via_put() - report an address, if there is one
 * @skb: the message
 * @type: the attribute's type
 * @via: the address
 *
 * Context: Any.
 * Return: 0, or -EMSGSIZE.
 */
int ler_via_put(struct sk_buff *skb, int type, const struct ler_via *via);

/**
 * ler_via_print() - print an address, if there is one
 * @seq: the file
 * @keyword: goes before it
 * @via: the address
 *
 * Context: Any.
 */
void ler_via_print(struct seq_file *seq, const char *keyword,
		   const struct ler_via *via);

#endif
