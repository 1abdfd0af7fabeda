// SPDX-License-Identifier: GPL-2.0
/* "lerctl hpr show". What is not known is left out, as it is from the MIB. */
#include <endian.h>
#include <time.h>

#include "agent/lib/values.h"
#include "agent/monitor/hpr/monitor.h"
#include "agent/monitor/hpr/parts.h"

static const char *const side_names[] = { "local", "remote" };

static void print_known(struct ler_printer *out, const char *key,
			const char *text)
{
	if (*text)
		ler_print_string(out, key, text);
}

static void print_ip(struct ler_printer *out, const char *key,
		     const struct ler_ip *ip)
{
	char text[LER_FORMAT_SIZE];

	if (ip->len)
		ler_print_string(out, key, ler_format_ip(text, ip));
}

static void print_id(struct ler_printer *out, const char *key,
		     const struct hpr_id *id)
{
	if (id->len)
		ler_print_hex(out, key, id->octets, id->len);
}

static void print_tcid(struct ler_printer *out, const char *key, uint64_t tcid)
{
	tcid = htobe64(tcid);
	ler_print_hex(out, key, &tcid, sizeof(tcid));
}

static void print_date(struct ler_printer *out, const char *key, uint64_t ns)
{
	time_t seconds = (time_t)(ns / HPR_SECOND);
	char text[64];
	struct tm tm;
	size_t len =
		strftime(text, sizeof(text), "%FT%T", gmtime_r(&seconds, &tm));

	snprintf(text + len, sizeof(text) - len, ".%03uZ",
		 (unsigned int)(ns % HPR_SECOND / HPR_MS));
	ler_print_string(out, key, text);
}

static void print_tg(struct ler_printer *out, const struct hpr_tg *tg)
{
	print_known(out, "cp-name", tg->name);
	if (tg->number)
		ler_print_uint(out, "tg", tg->number);
}

/* An inner object, which in text starts a line with its name. */
static void open_part(struct ler_printer *out, const char *name)
{
	ler_print_break(out);
	ler_print_words(out, name);
	ler_print_object(out, name);
}

static void print_path(struct ler_printer *out, const struct hpr_path *path)
{
	print_ip(out, "peer", &path->peer);
	if (path->len)
		ler_print_hex(out, "labels", path->labels, path->len);
}

/* As NAME:TG/NAME:TG. */
static void print_route(struct ler_printer *out, const char *key,
			const struct hpr_route *route)
{
	char text[HPR_HOPS_MAX * (HPR_NAME_SIZE + sizeof(":255"))] = "";
	size_t len = 0;

	for (int i = 0; i < route->count; i++)
		len += snprintf(text + len, sizeof(text) - len, "%s%s:%u",
				i ? "/" : "", route->hops[i].name,
				route->hops[i].number);
	print_known(out, key, text);
}

static void print_node(struct ler_printer *out,
		       const struct hpr_monitor *monitor, const void *item)
{
	ler_print_words(out, "node");
	print_ip(out, ler_json_key(out, "address"), &monitor->settings.node);
	print_known(out, "cp-name", monitor->name);
	ler_print_uint(out, "setups", monitor->setups);
	ler_print_uint(out, "connections", monitor->connections.count);
	ler_print_uint(out, "max-connections",
		       monitor->settings.connections_max);
	ler_print_flag(out, "anr-counting", monitor->anr_counting.on);
	ler_print_flag(out, "rtp-counting", monitor->rtp_counting.on);
}

static void print_stats(struct ler_printer *out,
			const struct hpr_monitor *monitor, const void *item)
{
	static const char *const names[HPR_STATS] = {
		[HPR_STAT_PACKETS] = "packets",
		[HPR_STAT_TRUNCATED] = "truncated",
		[HPR_STAT_MALFORMED] = "malformed",
		[HPR_STAT_COPIES] = "copies",
		[HPR_STAT_TRANSIT] = "transit",
		[HPR_STAT_UNKNOWN_LABEL] = "unknown-label",
		[HPR_STAT_OVER_LIMIT] = "over-limit",
		[HPR_STAT_ROWS_REFUSED] = "rows-refused",
		[HPR_STAT_CAPTURE_DROPS] = "capture-drops",
	};

	ler_print_words(out, "stats");
	for (int i = 0; i < HPR_STATS; i++)
		ler_print_uint(out, names[i], monitor->stats[i]);
}

static void print_link(struct ler_printer *out,
		       const struct hpr_monitor *monitor, const void *item)
{
	const struct hpr_link *link = item;

	ler_print_words(out, "link");
	print_ip(out, ler_json_key(out, "peer"), &link->row.peer);
	print_tg(out, &link->tg);
}

static void print_label(struct ler_printer *out,
			const struct hpr_monitor *monitor, const void *item)
{
	static const char *const types[] = { "", "nce", "tg" };
	const struct hpr_label *label = item;
	struct hpr_tg tg = hpr_label_tg(monitor, label);

	print_id(out, "label", &label->row.id);
	print_known(out, "type", types[label->type]);
	if (label->type == HPR_LABEL_TG) {
		print_ip(out, "peer", &label->next_hop);
		print_tg(out, &tg);
	}
	ler_print_uint(out, "packets", label->packets);
}

static void print_nce(struct ler_printer *out,
		      const struct hpr_monitor *monitor, const void *item)
{
	const struct hpr_nce *nce = item;

	print_id(out, "nce", &nce->row.id);
	if (nce->told_by)
		ler_print_hex(out, "instance", nce->instance, HPR_INSTANCE_LEN);
	ler_print_flag(out, "control-point",
		       nce->types & HPR_NCE_CONTROL_POINT);
	ler_print_flag(out, "route-setup", nce->types & HPR_NCE_ROUTE_SETUP);
}

static void print_end(struct ler_printer *out, const struct hpr_end *end)
{
	print_known(out, "cp-name", end->party.name);
	print_id(out, "nce", &end->party.nce);
	if (end->has_tcid)
		print_tcid(out, "tcid", end->tcid);
	print_path(out, &end->path);
	print_route(out, "return-route", &end->switching.back);
}

/* As the MIB has it, a duplicate counts as sent, but not as received. */
static void print_counts(struct ler_printer *out,
			 const struct hpr_counts *counts, bool received)
{
	open_part(out, received ? "received" : "sent");
	ler_print_uint(out, "packets",
		       counts->packets - (received ? counts->duplicates : 0));
	ler_print_uint(out, "bytes",
		       counts->bytes -
			       (received ? counts->duplicate_bytes : 0));
	ler_print_uint(out, "retransmissions", counts->retransmissions);
	ler_print_uint(out, "duplicates", counts->duplicates);
	ler_print_uint(out, "gaps", counts->gaps);
	ler_print_uint(out, "rate-requests", counts->rate_requests);
	if (received)
		ler_print_uint(out, "discards", counts->discards);
	ler_print_object_end(out);
}

static void print_timing(struct ler_printer *out,
			 const struct hpr_monitor *monitor,
			 const struct hpr_connection *connection)
{
	const struct hpr_stream *sent = &connection->ends[HPR_LOCAL].sent;
	const struct hpr_switching *timers = hpr_timers(connection);
	struct hpr_rate rate = hpr_send_rate(monitor, connection);

	ler_print_break(out);
	ler_print_uint(out, "path-switches", connection->switches.successful);
	ler_print_uint(out, "failed-path-switches",
		       connection->switches.failed);
	print_route(out, "route", &connection->route);
	ler_print_break(out);
	ler_print_uint(out, "short-request-timeouts",
		       sent->counts.request_timeouts);
	if (sent->patience)
		ler_print_uint(out, "short-request-timer-ms",
			       sent->patience / HPR_MS);
	if (timers) {
		ler_print_break(out);
		ler_print_uint(out, "liveness-timeouts",
			       sent->counts.liveness_timeouts);
		ler_print_uint(out, "liveness-timer-ms",
			       timers->alive_seconds * 1000ULL);
		ler_print_uint(out, "path-switch-timer-ms", timers->switch_ms);
	}
	if (rate.known) {
		ler_print_break(out);
		ler_print_uint(out, "send-rate", rate.current);
		ler_print_uint(out, "min-send-rate", rate.min);
		ler_print_uint(out, "max-send-rate", rate.max);
	}
	if (sent->has_delay)
		ler_print_uint(out, "round-trip-us", sent->delay / 1000);
}

static void print_connection(struct ler_printer *out,
			     const struct hpr_monitor *monitor,
			     const void *item)
{
	static const char *const states[] = {
		[HPR_LISTENING] = "listening",
		[HPR_CALLING] = "calling",
		[HPR_CONNECTED] = "connected",
		[HPR_SWITCHING] = "path-switching",
		[HPR_DISCONNECTING] = "disconnecting",
	};
	static const char *const priorities[] = { "low", "medium", "high",
						  "network" };
	const struct hpr_connection *connection = item;
	uint64_t age = hpr_monitor_now(monitor) - connection->first_seen;
	uint32_t sense = htobe32(connection->sense);

	ler_print_words(out, "connection");
	ler_print_string(out, "state", states[connection->state]);
	print_known(out, "topic", connection->topic);
	ler_print_string(out, "priority", priorities[connection->priority]);
	if (connection->saw_setup)
		ler_print_uint(out, "up-time-ms", age / HPR_MS);
	if (connection->has_fault)
		ler_print_hex(out, "sense", &sense, sizeof(sense));
	ler_print_flag(out, "mid-stream", !connection->saw_setup);
	ler_print_flag(out, "guessed", connection->guessed);
	for (int side = 0; side < HPR_SIDES; side++) {
		open_part(out, side_names[side]);
		print_end(out, &connection->ends[side]);
		ler_print_object_end(out);
	}
	for (int side = 0; side < HPR_SIDES; side++)
		print_counts(out, &connection->ends[side].sent.counts, side);
	print_timing(out, monitor, connection);
}

static void print_switch(struct ler_printer *out,
			 const struct hpr_monitor *monitor, const void *item)
{
	static const char *const causes[] = {
		[HPR_CAUSE_UNKNOWN] = "",
		[HPR_CAUSE_CONNECTION] = "no-answer",
		[HPR_CAUSE_LINK] = "link-down",
		[HPR_CAUSE_ON_DEMAND] = "on-demand",
	};
	const struct hpr_switch *record = item;

	ler_print_words(out, "switch");
	ler_print_uint(out, ler_json_key(out, "index"), record->index);
	print_id(out, "nce", &record->nce);
	print_tcid(out, "tcid", record->tcid);
	ler_print_string(out, "by", side_names[record->by]);
	ler_print_string(out, "result",
			 record->successful ? "successful" : "failed");
	print_known(out, "cause", causes[record->cause]);
	ler_print_break(out);
	print_date(out, "began", record->began);
	print_date(out, "ended", record->ended);
	open_part(out, "remote");
	print_end(out,
		  &(struct hpr_end){ record->remote, record->has_remote_tcid,
				     record->remote_tcid });
	ler_print_object_end(out);
	open_part(out, "old");
	print_path(out, &record->old);
	print_route(out, "route", &record->old_route);
	ler_print_object_end(out);
	open_part(out, "new");
	print_path(out, &record->new);
	print_route(out, "route", &record->new_route);
	ler_print_object_end(out);
}

static void print_part(const struct hpr_monitor *monitor,
		       struct ler_printer *out, int part, const char *key)
{
	const struct {
		void (*print)(struct ler_printer *out,
			      const struct hpr_monitor *monitor,
			      const void *item);
		const struct sorted *items; /* NULL for a single object */
	} parts[HPR_PARTS] = {
		[HPR_PART_NODE] = { print_node },
		[HPR_PART_STATS] = { print_stats },
		[HPR_PART_LINKS] = { print_link, &monitor->links },
		[HPR_PART_LABELS] = { print_label, &monitor->labels },
		[HPR_PART_NCES] = { print_nce, &monitor->nces },
		[HPR_PART_CONNECTIONS] = { print_connection,
					   &monitor->connections },
		[HPR_PART_SWITCHES] = { print_switch, &monitor->history },
	};
	const struct sorted *items = parts[part].items;

	if (items)
		ler_print_list(out, key);
	for (size_t i = 0; i < (items ? items->count : 1); i++) {
		ler_print_object(out, items ? NULL : key);
		parts[part].print(out, monitor, items ? items->items[i] : NULL);
		ler_print_object_end(out);
	}
	if (items)
		ler_print_list_end(out);
}

int hpr_show(const struct hpr_monitor *monitor, struct ler_printer *out,
	     struct ler_words *words)
{
	int part = hpr_words_part(words);

	if (part < 0)
		return part;
	if (part < HPR_PARTS) {
		print_part(monitor, out, part, NULL);
		return 0;
	}
	if (out->json)
		ler_print_object(out, NULL);
	for (part = 0; part < HPR_PARTS; part++)
		print_part(monitor, out, part, hpr_part_names[part]);
	if (out->json)
		ler_print_object_end(out);
	return 0;
}
