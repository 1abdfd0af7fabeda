/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A generic netlink client for the "ler" family, in the network namespace that
 * it was opened in. Messages are filled with libmnl's mnl_attr_put*(). A client
 * does one thing at a time: a callback must not use the client that called it.
 */
#ifndef LER_LIB_CLIENT_H
#define LER_LIB_CLIENT_H

#include <libmnl/libmnl.h>
#include <stdint.h>

#include "agent/lib/error.h"
#include "uapi/ler.h"

/* Every message that is handed out for filling has this much room. */
#define LER_MSG_ROOM (128 * 1024)

struct ler_client;

/* A run of attributes: the payload of a message or of a nest. */
struct ler_attrs {
	const void *start;
	size_t len;
};

struct ler_attrs ler_msg_attrs(const struct nlmsghdr *nlh);
struct ler_attrs ler_nest_attrs(const struct nlattr *nest);
uint8_t ler_msg_cmd(const struct nlmsghdr *nlh);

/* Takes the first attribute off @attrs. NULL at the end. */
const struct nlattr *ler_attrs_next(struct ler_attrs *attrs);

/* Fills @tb[0..@last] by type. Types from a newer module are passed over. */
void ler_attrs_index(struct ler_attrs attrs, const struct nlattr **tb,
		     unsigned int last);

/* An integer of any width; 0 if @attr is NULL. */
uint64_t ler_attr_uint(const struct nlattr *attr);

/* A terminated string; "" if @attr is NULL or holds none. */
const char *ler_attr_str(const struct nlattr *attr);

/* Returns 0 to go on, or a negative errno that the caller then gets back. */
typedef int ler_msg_fn(const struct nlmsghdr *nlh, void *data);

/*
 * Fails with -ENODEV if the module is not loaded. So does any later call once
 * the module has gone: close the client and open another.
 */
int ler_client_open(struct ler_client **client, struct ler_error *err);
void ler_client_close(struct ler_client *client);
int ler_client_fd(const struct ler_client *client);

/* What change events give as the author of this client's transactions. */
uint32_t ler_client_portid(const struct ler_client *client);

/* Starts a request in the client's own buffer. Cannot fail. */
struct nlmsghdr *ler_msg(struct ler_client *client, uint8_t cmd);

/* Sends @nlh and awaits the acknowledgement. @fn, if any, gets the replies. */
int ler_request(struct ler_client *client, struct nlmsghdr *nlh, ler_msg_fn *fn,
		void *data, struct ler_error *err);

/* For requests with exactly one reply, which lasts until the next call. */
int ler_query(struct ler_client *client, struct nlmsghdr *nlh,
	      struct ler_attrs *reply, struct ler_error *err);

/*
 * Sends @nlh as a dump. If a transaction interrupts it, @restart is called to
 * forget what @fn has seen, and the dump is repeated. With no @restart, or if
 * it is interrupted time and again, it runs to its end and returns -EINTR: each
 * row is then whole and in order, but they are not all of one moment.
 */
int ler_dump(struct ler_client *client, struct nlmsghdr *nlh, ler_msg_fn *fn,
	     void (*restart)(void *data), void *data, struct ler_error *err);

/*
 * Joins a multicast group, such as LER_MCGRP_EVENTS. Use that client for events
 * alone: poll its descriptor, then call ler_events_read().
 */
int ler_events_join(struct ler_client *client, const char *group,
		    struct ler_error *err);

/*
 * Hands waiting events to @fn without blocking. -ENOBUFS says that some were
 * lost, and the client remains usable. -ENODEV says the module was unloaded.
 */
int ler_events_read(struct ler_client *client, ler_msg_fn *fn, void *data,
		    struct ler_error *err);

/*
 * Sends @len bytes of whole messages that ask for no acknowledgement, numbering
 * them from *@first_seq, which is set. If one is refused on arrival, returns
 * its error and sets *@failed_seq. This is what ler_batch_commit() stands on.
 */
int ler_send_many(struct ler_client *client, void *msgs, size_t len,
		  uint32_t *first_seq, uint32_t *failed_seq,
		  struct ler_error *err);

#endif
