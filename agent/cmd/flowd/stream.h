/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The messages of one observation domain in one transport session. Each
 * template, interface name and sampling rate goes out before its first use.
 * After any failure, a stream is only fit to be freed.
 */
#ifndef LER_FLOWD_STREAM_H
#define LER_FLOWD_STREAM_H

#include "agent/cmd/flowd/reports.h"

/* The longest template fits the first. */
#define STREAM_MESSAGE_MIN 484
#define STREAM_MESSAGE_MAX 8972

struct stream_config {
	uint32_t domain, enterprise;
	size_t message_size;
	bool netflow9; /* Then there can be no biflows, and no enterprise. */

	/* Gets each message when it is complete. */
	int (*send)(const void *message, size_t len, void *data);
	void *data;
	struct ler_error *err;
};

struct stream *stream_new(const struct stream_config *config);
void stream_free(struct stream *stream);

/* On return, the record is in the message that is still open. */
int stream_put(struct stream *stream, const struct record_delta *delta);

/* Adds what the stream has carried, and these losses. */
int stream_report(struct stream *stream, const struct report_losses *unmetered,
		  const struct report_losses *unsent);

/* Completes the open message, if there is one. */
int stream_flush(struct stream *stream);

/* Repeats the templates. Even a new stream has one. */
int stream_send_templates(struct stream *stream);

/* Repeats those and the sampling rates; a rate of 1 only if @all. */
int stream_announce(struct stream *stream, bool all);

/* Has interfaces' names read and sent again when they are next needed. */
void stream_forget_names(struct stream *stream);

#endif
