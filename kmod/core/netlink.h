/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The generic netlink family, and helpers for its handlers. Handlers run in
 * parallel, and take the locks of their namespace.
 */
#ifndef LER_NETLINK_H
#define LER_NETLINK_H

#include "kmod/core/counter.h"
#include "kmod/core/net.h"
#include "kmod/core/netlink-gen.h"

extern struct genl_family ler_nl_family;

/* Every attribute set that holds a 64-bit number starts with its padding. */
#define LER_A_PAD 1

static inline int ler_put_u64(struct sk_buff *skb, int type, u64 value)
{
	return nla_put_u64_64bit(skb, type, value, LER_A_PAD);
}

/* Where a counter stood when it was cleared. */
static inline int ler_put_cleared(struct sk_buff *skb, int type, u64 value)
{
	return value ? ler_put_u64(skb, type, value) : 0;
}

/* The attribute for the octets follows that for the packets. */
static inline int ler_put_cleared_count(struct sk_buff *skb, int type,
					const struct ler_count *count)
{
	return ler_put_cleared(skb, type, count->packets) ?:
		       ler_put_cleared(skb, type + 1, count->octets);
}

static inline int ler_put_flag(struct sk_buff *skb, int type, bool set)
{
	return set ? nla_put_flag(skb, type) : 0;
}

static inline u8 ler_get_u8(const struct nlattr *attr, u8 otherwise)
{
	return attr ? nla_get_u8(attr) : otherwise;
}

static inline u16 ler_get_u16(const struct nlattr *attr, u16 otherwise)
{
	return attr ? nla_get_u16(attr) : otherwise;
}

static inline u32 ler_get_u32(const struct nlattr *attr, u32 otherwise)
{
	return attr ? nla_get_u32(attr) : otherwise;
}

/* Fills a zeroed buffer; the policy has bounded the length. */
static inline void ler_get_string(const struct nlattr *attr, char *to,
				  size_t size)
{
	if (attr)
		memcpy(to, nla_data(attr), strnlen(nla_data(attr), size - 1));
}

/**
 * ler_nl_new() - start a message of one command
 * @info: the request that it answers, or NULL for an event
 * @cmd: the command
 * @size: of its attributes
 *
 * Context: Process context. May sleep.
 * Return: the message, or NULL.
 */
struct sk_buff *ler_nl_new(struct genl_info *info, u8 cmd, size_t size);

/**
 * ler_nl_reply() - send a message to the asker
 * @skb: is consumed
 * @info: the request
 * @err: if not 0, nothing is sent
 *
 * Context: Process context. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_nl_reply(struct sk_buff *skb, struct genl_info *info, int err);

/**
 * ler_nl_notify() - send a message to the listeners
 * @ln: the namespace
 * @skb: is consumed
 * @err: if not 0, nothing is sent
 *
 * Context: Process context. May sleep.
 */
void ler_nl_notify(struct ler_net *ln, struct sk_buff *skb, int err);

/**
 * ler_nl_has_listeners() - ask whether an event is worth making
 * @ln: the namespace
 *
 * Context: Any.
 * Return: true if anyone listens.
 */
bool ler_nl_has_listeners(const struct ler_net *ln);

/* Enough for an event about one row. */
#define LER_NL_EVENT_SIZE 256

/* The add, set and del handlers of an object, from its file's change(). */
#define LER_NL_CHANGE_HANDLER(object, name, verb)                             \
	int ler_nl_##object##_##name(struct ler_txn *txn, struct nlattr **tb) \
	{                                                                     \
		return change(txn, tb, verb);                                 \
	}

#define LER_NL_CHANGE_HANDLERS(object)                   \
	LER_NL_CHANGE_HANDLER(object, add, LER_VERB_ADD) \
	LER_NL_CHANGE_HANDLER(object, set, LER_VERB_SET) \
	LER_NL_CHANGE_HANDLER(object, del, LER_VERB_DEL)

/* Its get handlers, from the way that leads from struct ler_net to its table. */
#define LER_NL_DUMP_HANDLER(object, table)                                    \
	int ler_nl_##object##_get_dumpit(struct sk_buff *skb,                 \
					 struct netlink_callback *cb)         \
	{                                                                     \
		return ler_table_dump(&ler_net(sock_net(cb->skb->sk))->table, \
				      skb, cb);                               \
	}

#define LER_NL_GET_HANDLERS(object, table)                                 \
	LER_NL_DUMP_HANDLER(object, table)                                 \
	int ler_nl_##object##_get_doit(struct sk_buff *skb,                \
				       struct genl_info *info)             \
	{                                                                  \
		return ler_table_get(&ler_net(genl_info_net(info))->table, \
				     info);                                \
	}

int ler_netlink_init(void);
void ler_netlink_exit(void);

#endif
