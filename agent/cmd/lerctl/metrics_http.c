// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/metrics_http.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "agent/lib/clock.h"
#include "agent/lib/words.h"

#define REQUEST_SECONDS 5
#define REPLY_SECONDS 30
#define LINGER_SECONDS 1

#define STRING(macro) STRING_OF(macro)
#define STRING_OF(text) #text

struct span {
	const char *at;
	size_t len;
};

static const struct ler_name phrases[] = {
	{ "OK", HTTP_OK },
	{ "Bad Request", HTTP_BAD_REQUEST },
	{ "Not Found", HTTP_NOT_FOUND },
	{ "Method Not Allowed", HTTP_BAD_METHOD },
	{ "Request Timeout", HTTP_TIMEOUT },
	{ "Request Header Fields Too Large", HTTP_TOO_LARGE },
	{ "Service Unavailable", HTTP_UNAVAILABLE },
	{ NULL },
};

static struct http_request refuse(enum http_status status,
				  const char *complaint)
{
	return (struct http_request){ status, .complaint = complaint };
}

static bool is(struct span span, const char *text)
{
	return span.len == strlen(text) && !memcmp(span.at, text, span.len);
}

/* Takes what precedes @separator off @rest, or all if there is none. */
static struct span take(struct span *rest, char separator)
{
	const char *end = memchr(rest->at, separator, rest->len);
	struct span taken = { rest->at, end ? end - rest->at : rest->len };

	rest->at += taken.len + !!end;
	rest->len -= taken.len + !!end;
	return taken;
}

/* False unless a whole line is there. It may end in a bare LF. */
static bool take_line(struct span *rest, struct span *line)
{
	if (!memchr(rest->at, '\n', rest->len))
		return false;
	*line = take(rest, '\n');
	if (line->len && line->at[line->len - 1] == '\r')
		line->len--;
	return true;
}

static struct http_request parse_request_line(struct span line)
{
	struct span method = take(&line, ' ');
	struct span target = take(&line, ' ');
	struct http_request request = { HTTP_OK };

	if (!is(line, "HTTP/1.1") && !is(line, "HTTP/1.0"))
		request = refuse(HTTP_BAD_REQUEST,
				 "expected GET /metrics HTTP/1.1");
	else if (!is(method, "GET") && !is(method, "HEAD"))
		request = refuse(HTTP_BAD_METHOD, "expected GET or HEAD");
	else if (!is(take(&target, '?'), "/metrics"))
		request = refuse(HTTP_NOT_FOUND, "the only page is /metrics");
	request.head_only = is(method, "HEAD");
	return request;
}

/* No header field makes a difference, so they are only waited for. */
struct http_request http_parse(const char *bytes, size_t len)
{
	struct span rest = { bytes,
			     len < HTTP_REQUEST_MAX ? len : HTTP_REQUEST_MAX };
	struct span line;

	if (len && !ler_is_letter(*bytes))
		return refuse(HTTP_BAD_REQUEST,
			      "expected plain HTTP, without TLS");
	if (take_line(&rest, &line)) {
		struct http_request request = parse_request_line(line);

		if (request.status != HTTP_OK)
			return request;
		while (take_line(&rest, &line))
			if (!line.len)
				return request;
	}
	if (len < HTTP_REQUEST_MAX)
		return (struct http_request){ HTTP_INCOMPLETE };
	return refuse(HTTP_TOO_LARGE,
		      "a request may have " STRING(HTTP_REQUEST_MAX) " bytes");
}

/* As read(), but -ETIMEDOUT from @deadline on, even if there is more. */
static ssize_t read_until(int fd, void *buf, size_t size, uint64_t deadline)
{
	struct pollfd readable = { fd, POLLIN };
	uint64_t now = ler_now();

	if (now >= deadline ||
	    !poll(&readable, 1, (int)((deadline - now) / LER_NS_PER_MS)))
		return -ETIMEDOUT;
	return read(fd, buf, size);
}

struct http_request http_receive(int fd)
{
	uint64_t deadline = ler_now() + REQUEST_SECONDS * LER_NS_PER_SECOND;
	struct http_request request = { HTTP_INCOMPLETE };
	char bytes[HTTP_REQUEST_MAX];
	size_t len = 0;

	while (request.status == HTTP_INCOMPLETE) {
		ssize_t got = read_until(fd, bytes + len, sizeof(bytes) - len,
					 deadline);

		if (got == -ETIMEDOUT)
			return refuse(HTTP_TIMEOUT,
				      "a request may take " STRING(
					      REQUEST_SECONDS) " seconds");
		if (got <= 0)
			return refuse(HTTP_BAD_REQUEST,
				      "the request ends before its empty line");
		len += got;
		request = http_parse(bytes, len);
	}
	return request;
}

static void abandon_reply(int signal)
{
	static const char text[] =
		"lerctl: the client did not take its reply within " STRING(
			REPLY_SECONDS) " seconds\n";

	(void)!write(STDERR_FILENO, text, sizeof(text) - 1);
	_exit(EXIT_FAILURE);
}

bool http_begin_reply(FILE *file, const struct http_request *request,
		      size_t size)
{
	bool ok = request->status == HTTP_OK;

	signal(SIGPIPE, SIG_IGN);
	signal(SIGALRM, abandon_reply);
	alarm(REPLY_SECONDS);
	fprintf(file,
		"HTTP/1.1 %d %s\r\n"
		"Content-Type: text/plain; %scharset=utf-8\r\n"
		"Content-Length: %zu\r\n"
		"Allow: GET, HEAD\r\n"
		"Connection: close\r\n\r\n",
		request->status, ler_name_of(phrases, request->status),
		ok ? "version=0.0.4; " : "",
		ok ? size : strlen(request->complaint) + 1);
	if (!ok && !request->head_only)
		fprintf(file, "%s\n", request->complaint);
	return ok && !request->head_only;
}

/* To close a socket with bytes unread resets it, which can destroy the reply. */
void http_end_reply(FILE *file, int request_fd)
{
	char unwanted[BUFSIZ];
	uint64_t deadline;

	fflush(file);
	alarm(0);
	if (shutdown(fileno(file), SHUT_WR))
		return;
	deadline = ler_now() + LINGER_SECONDS * LER_NS_PER_SECOND;
	while (read_until(request_fd, unwanted, sizeof(unwanted), deadline) > 0)
		;
}
