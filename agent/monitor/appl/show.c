// SPDX-License-Identifier: GPL-2.0
/* The answer to "lerctl app show". What is not measured is left out. */
#include <string.h>
#include <unistd.h>

#include "agent/monitor/appl/appld.h"
#include "agent/monitor/appl/clock.h"
#include "agent/monitor/appl/query.h"

static const char *const directions[] = { "sent", "received" };
static const char *const types[] = { "request", "response" };

static void print_time(struct ler_printer *out, const char *key, uint64_t time)
{
	char text[64];
	time_t seconds;
	struct tm utc;
	size_t len;

	if (!time) {
		ler_print_null(out, key);
		return;
	}
	time = clock_to_real(time);
	seconds = (time_t)(time / LER_NS_PER_SECOND);
	len = strftime(text, sizeof(text), "%FT%T", gmtime_r(&seconds, &utc));
	snprintf(text + len, sizeof(text) - len, ".%03uZ",
		 (unsigned int)(time / LER_NS_PER_MS % 1000));
	ler_print_string(out, key, text);
}

static void print_array(struct ler_printer *out, const char *key,
			const char *text, size_t size)
{
	if (*text)
		ler_print_text(out, key, text, strnlen(text, size));
}

static void print_known(struct ler_printer *out, const char *key,
			const char *text)
{
	if (*text)
		ler_print_string(out, key, text);
}

/* Starts an object, on a line of its own at this depth. */
static void start_line(struct ler_printer *out, const char *key, int depth)
{
	ler_print_object(out, key);
	ler_print_break(out);
	if (!out->json)
		fprintf(out->file, "%*s", 2 * depth, "");
}

static void print_tally(struct ler_printer *out, const char *kind,
			int direction, int response,
			const struct ler_tally *tally)
{
	if (!tally->messages && !out->json)
		return;
	start_line(out, NULL, 3);
	if (kind)
		print_array(out, "kind", kind, LER_KIND_LEN_MAX);
	ler_print_string(out, ler_json_key(out, "direction"),
			 directions[direction]);
	ler_print_string(out, ler_json_key(out, "type"), types[response]);
	ler_print_uint(out, "messages", tally->messages);
	ler_print_uint(out, "bytes", tally->bytes);
	print_time(out, "last", tally->last);
	ler_print_object_end(out);
}

static void print_stream(struct ler_printer *out,
			 const struct ler_stream *stream)
{
	static const char *const keys[][3] = {
		{ "invokes", "invoke-ms", "invoke-response-ms" },
		{ "performs", "perform-ms", "perform-response-ms" },
	};

	start_line(out, "stream", 2);
	ler_print_words(out, "stream");
	print_array(out, "descr", stream->descr, sizeof(stream->descr));
	print_array(out, "unit", stream->unit, sizeof(stream->unit));
	for (int way = LER_SENT; way <= LER_RECEIVED; way++) {
		ler_print_uint(out, keys[way][0],
			       stream->flows[way][0].messages);
		ler_print_uint(out, keys[way][1],
			       stream->waited[way] / LER_NS_PER_MS);
		ler_print_uint(out, keys[way][2],
			       stream->responding[way] / LER_NS_PER_MS);
	}
	ler_print_list(out, "flows");
	for (int i = 0; i < 4; i++)
		print_tally(out, NULL, i / 2, i % 2,
			    &stream->flows[i / 2][i % 2]);
	ler_print_list_end(out);
	ler_print_list(out, "kinds");
	for (const struct ler_kind *kind = stream->kinds;
	     kind < stream->kinds + stream->kind_count; kind++)
		print_tally(out, kind->name, (int)kind->direction,
			    (int)kind->response, &kind->tally);
	ler_print_list_end(out);
	ler_print_object_end(out);
}

static void print_file(struct ler_printer *out, const struct channel *channel)
{
	static const char *const modes[] = { "", "read", "write",
					     "read-write" };

	print_known(out, "file", channel->name ?: "");
	print_known(out, "mode", modes[channel->mode]);
	ler_print_uint(out, "size", channel->size);
}

static void print_socket(struct ler_printer *out, const struct channel *channel)
{
	const struct trace_socket *socket = &channel->socket;
	const char *transport = format_transport(socket);
	char text[TEXT_SIZE];

	ler_print_string(out, "transport", *transport ? transport : "other");
	format_end(text, socket, &socket->near);
	print_known(out, "near", text);
	format_end(text, socket, &socket->far);
	print_known(out, "far", text);
	print_known(out, "application", channel_application(channel, text));
}

static void print_counts(struct ler_printer *out, const struct channel *channel)
{
	static const char *const keys[][4] = {
		{ "reads", "read-failures", "read-bytes", "last-read" },
		{ "writes", "write-failures", "write-bytes", "last-write" },
	};

	for (int way = TRACE_READ; way <= TRACE_WRITE; way++) {
		const struct trace_io *io = &channel->io[way];

		ler_print_uint(out, keys[way][0], io->requests);
		if (!io->requests && !out->json)
			continue;
		ler_print_uint(out, keys[way][1], io->failures);
		ler_print_uint(out, keys[way][2], io->bytes);
		print_time(out, keys[way][3], io->last);
	}
}

static bool print_channel(const struct channel *channel, uint32_t index,
			  void *arg)
{
	struct ler_printer *out = arg;

	start_line(out, NULL, 1);
	if (channel->closed)
		ler_print_uint(out, "index", index);
	ler_print_uint(out, "fd", channel->fd);
	if (channel->kind == CHANNEL_FILE)
		print_file(out, channel);
	else if (channel->kind == CHANNEL_SOCKET)
		print_socket(out, channel);
	print_time(out, "opened", channel->opened);
	if (channel->closed)
		print_time(out, "closed", channel->closed);
	if (channel->counted)
		print_counts(out, channel);
	if (channel->stream)
		print_stream(out, channel->stream);
	ler_print_object_end(out);
	return true;
}

static void print_history(struct ler_printer *out,
			  const struct history *history)
{
	static const char *const modes[] = {
		[HISTORY_ENABLED] = "enabled",
		[HISTORY_FROZEN] = "frozen",
		[HISTORY_DISABLED] = "disabled",
	};

	start_line(out, "history", 0);
	ler_print_string(out, out->json ? "collect" : "history",
			 modes[history->limits.mode]);
	ler_print_uint(out, "rows", history->limits.rows);
	ler_print_uint(out, "seconds", history->limits.seconds);
	ler_print_uint(out, "displaced", history->displaced);
	ler_print_list(out, "channels");
	history_visit(history, 0, print_channel, out);
	ler_print_list_end(out);
	ler_print_object_end(out);
}

static void print_status(struct ler_printer *out, const struct process *process)
{
	struct channel_counts counts;
	struct proc_status status;
	struct proc_stat stat;
	char text[TEXT_SIZE];
	bool suspended;
	uint64_t time;

	if (proc_read_parameters(process->dir, text))
		print_known(out, "parameters", text);
	if (proc_read_user(process->dir, text))
		print_known(out, "user", text);
	print_time(out, "started", process->started);
	if (proc_read_suspended(process->dir, &suspended))
		ler_print_flag(out, "suspended", suspended);
	ler_print_flag(out, "terminating", process->terminating);
	ler_print_flag(out, "traced", process->traced);
	if (proc_read_stat(process->dir, &stat))
		ler_print_uint(out, "cpu-ms",
			       stat.cpu * 1000 / sysconf(_SC_CLK_TCK));
	if (proc_read_status(process->dir, &status)) {
		ler_print_uint(out, "memory", status.resident_kb * 1024);
		ler_print_uint(out, "heap", status.data_kb * 1024);
	}
	if (channels_count(process, &counts)) {
		ler_print_uint(out, "files", counts.files);
		ler_print_uint(out, "connections", counts.sockets);
	}
	if (process_last_error(process, text, &time) && time) {
		ler_print_string(out, "last-error", text);
		print_time(out, "last-error-time", time);
	}
}

static void print_process(struct ler_printer *out, struct process *process,
			  const struct app_query *query)
{
	start_line(out, NULL, 0);
	ler_print_uint(out, "pid", process->pid);
	ler_print_string(out, "exe", process->exe);
	print_status(out, process);
	ler_print_list(out, "channels");
	channels_visit(process, 0, WANT_ALL, print_channel, out);
	ler_print_list_end(out);
	if (query->history)
		print_history(out, &process->history);
	ler_print_object_end(out);
}

static void print_service(struct ler_printer *out,
			  const struct service *service,
			  const struct app_query *query)
{
	const struct service_config *config = &service->config;
	struct process *process;

	ler_print_object(out, NULL);
	ler_print_string(out, out->json ? "name" : "service", config->name);
	ler_print_uint(out, "index", service->index);
	ler_print_string(out, config->by_unit ? "unit" : "exe", config->match);
	ler_print_flag(out, "control", config->control);
	ler_print_flag(out, "running", service->process_count);
	if (query->history && !query->pid)
		print_history(out, &service->history);
	ler_print_list(out, "processes");
	for_each_from(process, &processes, 0)
		if (process->service == service &&
		    (!query->pid || process->pid == query->pid))
			print_process(out, process, query);
	ler_print_list_end(out);
	ler_print_object_end(out);
}

int show_services(struct ler_printer *out, struct ler_words *words, void *arg)
{
	const struct process *process;
	const struct service *service;
	struct app_query query;
	bool found = false;
	int ret;

	ret = app_query_parse(&query, words);
	if (ret)
		return ret;
	watch_refresh();
	process = sorted_find(&processes, &query.pid);
	if (query.pid && !process)
		return ler_fail(words->err, -ENOENT,
				"process %u is not watched", query.pid);

	ler_print_list(out, NULL);
	for_each_from(service, &services, 0) {
		if ((process && process->service != service) ||
		    (query.service &&
		     strcmp(query.service, service->config.name) != 0))
			continue;
		print_service(out, service, &query);
		found = true;
	}
	ler_print_list_end(out);
	if (!found && query.service)
		return ler_fail(words->err, -ENOENT, "there is no service %s%s",
				LER_QUOTE(query.service, strlen(query.service)),
				process ? " with that process" : "");
	return 0;
}
