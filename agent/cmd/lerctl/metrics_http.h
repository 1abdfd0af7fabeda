/* SPDX-License-Identifier: GPL-2.0 */
/* As much of HTTP/1.1 as one scrape needs. Anybody may have sent the request. */
#ifndef LER_LERCTL_METRICS_HTTP_H
#define LER_LERCTL_METRICS_HTTP_H

#include <stdbool.h>
#include <stdio.h>

#define HTTP_REQUEST_MAX 8192

enum http_status {
	HTTP_INCOMPLETE = 0,
	HTTP_OK = 200,
	HTTP_BAD_REQUEST = 400,
	HTTP_NOT_FOUND = 404,
	HTTP_BAD_METHOD = 405,
	HTTP_TIMEOUT = 408,
	HTTP_TOO_LARGE = 431,
	HTTP_UNAVAILABLE = 503,
};

/* Nothing that the client sent gets into this, or into the reply. */
struct http_request {
	enum http_status status;
	bool head_only;
	const char *complaint; /* Unless the status is HTTP_OK. */
};

/* Judges what has arrived so far. */
struct http_request http_parse(const char *bytes, size_t len);

/* Reads until there is a verdict, which running out of time is too. */
struct http_request http_receive(int fd);

/*
 * Writes the header, and returns whether a page of @size bytes is to follow. A
 * client that does not take it all in time ends the process.
 */
bool http_begin_reply(FILE *file, const struct http_request *request,
		      size_t size);
void http_end_reply(FILE *file, int request_fd);

#endif
