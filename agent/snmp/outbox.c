// SPDX-License-Identifier: GPL-2.0
/*
 * Notifications. Each stays here until a master has answered it, and is sent
 * again only if its session ends before that.
 */
#include "agent/snmp/agentx.h"

#define BACKLOG 4096
/* The master passes them on over UDP, so spare the receivers a flood. */
#define BURST 10
#define PAUSE_MS 10

struct notice {
	struct pdu_buffer bindings;
	uint64_t raised;
	uint32_t packet;
};

static struct {
	struct notice ring[BACKLOG];
	size_t first, count;
	size_t sent; /* the first so many await their answers */
	size_t dropped;
	bool is_open;
} outbox;

static struct notice *nth(size_t n)
{
	return &outbox.ring[(outbox.first + n) % BACKLOG];
}

static void remove_first(void)
{
	pdu_buffer_free(&nth(0)->bindings);
	outbox.first = (outbox.first + 1) % BACKLOG;
	outbox.count--;
	if (outbox.sent)
		outbox.sent--;
}

static void send_notice(struct notice *notice)
{
	struct mib_binding uptime = {
		.name = { 9, { 1, 3, 6, 1, 2, 1, 1, 3, 0 } },
		.type = MIB_TYPE_TICKS,
		.value.number = mib_time_to_ticks(notice->raised),
	};
	struct pdu_buffer out = {};

	pdu_put_binding(&out, &uptime);
	pdu_put(&out, notice->bindings.data, notice->bindings.len);
	notice->packet = session_send(PDU_NOTIFY, &out);
}

static void send_burst(struct loop_timer *unused)
{
	while (outbox.sent < outbox.count && outbox.sent < BURST)
		send_notice(nth(outbox.sent++));
}

static struct loop_timer timer = { .fire = send_burst };

static void send_after(unsigned int ms)
{
	if (outbox.is_open && outbox.count && !outbox.sent && !timer.due)
		loop_timer_start(&timer, ms);
}

static void report_dropped(void)
{
	if (outbox.dropped)
		log_warn("%zu notifications were dropped", outbox.dropped);
	outbox.dropped = 0;
}

/* The master answers in order. */
void outbox_answered(uint32_t packet, int error)
{
	size_t n = 0;

	while (n < outbox.sent && nth(n)->packet != packet)
		n++;
	if (n == outbox.sent)
		return;
	if (error)
		log_warn(
			"the master agent refuses a notification, with error %d",
			error);
	do
		remove_first();
	while (n--);
	if (!outbox.count)
		report_dropped();
	send_after(PAUSE_MS);
}

void outbox_open(void)
{
	outbox.is_open = true;
	send_after(0);
}

void outbox_close(void)
{
	outbox.is_open = false;
	outbox.sent = 0;
	loop_timer_stop(&timer);
}

void outbox_discard(void)
{
	for (; outbox.count; outbox.dropped++)
		remove_first();
	report_dropped();
}

/* The latest tell how things stand, so the oldest that is unsent makes room. */
static void drop_oldest(void)
{
	struct notice oldest = *nth(outbox.sent);
	size_t sent = outbox.sent;

	if (!outbox.dropped++)
		log_warn("%d notifications are waiting; dropping the oldest",
			 BACKLOG);
	for (size_t n = sent; n; n--)
		*nth(n) = *nth(n - 1);
	*nth(0) = oldest;
	remove_first();
	outbox.sent = sent;
}

static void enqueue(struct pdu_buffer *bindings)
{
	if (bindings->failed) {
		log_error("no memory for a notification");
		pdu_buffer_free(bindings);
		return;
	}
	if (outbox.count == BACKLOG)
		drop_oldest();
	*nth(outbox.count++) = (struct notice){ *bindings, ler_now() };
	send_after(0);
}

void agent_notify_rows(const struct mib_notification *notification,
		       const void *const rows[])
{
	struct mib_binding binding = {
		/* snmpTrapOID.0 */
		.name = { 11, { 1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0 } },
		.type = MIB_TYPE_OID,
	};
	struct pdu_buffer out = {};

	if (!mib_node_oid(mib_view_of(notification->table)->module,
			  notification->parent, &binding.value.oid))
		return;
	mib_oid_append(&binding.value.oid, &notification->id, 1);
	pdu_put_binding(&out, &binding);

	for (size_t i = 0; notification->columns[i]; i++) {
		const struct mib_table *table = notification->tables[i] ?:
							notification->table;
		uint32_t id = notification->columns[i];

		mib_instance(table, id, rows[i], &binding.name);
		if (mib_column_export(mib_column_find(table, id), rows[i],
				      &binding))
			pdu_put_binding(&out, &binding);
	}
	enqueue(&out);
}

void agent_notify_range(const struct mib_notification *notification,
			const void *first, const void *last)
{
	const void *rows[MIB_NOTIFIED_MAX] = { first };

	for (size_t i = 1; i < MIB_NOTIFIED_MAX; i++)
		rows[i] = last;
	agent_notify_rows(notification, rows);
}

void agent_notify(const struct mib_notification *notification, const void *row)
{
	agent_notify_range(notification, row, row);
}
