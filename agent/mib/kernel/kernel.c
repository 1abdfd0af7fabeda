// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <unistd.h>

#include "agent/lib/codec.h"
#include "agent/mib/kernel/kernel.h"
#include "agent/snmp/agent.h"

#define RETRY_MS 500
#define PAGE_MAX 4096

static struct ler_client *client, *events;
static struct kernel_listener *listeners;

static void retry(struct loop_timer *timer);
static struct loop_timer retry_timer = { .fire = retry };

void kernel_reset(void)
{
	mib_invalidate();
	for (struct kernel_listener *l = listeners; l; l = l->next)
		if (l->reset)
			l->reset();
}

static void disconnect(void)
{
	if (events) {
		loop_unwatch(ler_client_fd(events));
		ler_client_close(events);
	}
	if (client)
		ler_client_close(client);
	client = NULL;
	events = NULL;
	loop_timer_start(&retry_timer, RETRY_MS);
}

uint32_t kernel_changed_by_others(const struct nlmsghdr *nlh)
{
	const struct nlattr *tb[__LER_A_CHANGE_COUNT];

	if (ler_msg_cmd(nlh) != LER_CMD_CHANGE_NTF)
		return 0;
	ler_attrs_index(ler_msg_attrs(nlh), tb, __LER_A_CHANGE_LAST);
	if (ler_attr_uint(tb[LER_A_CHANGE_PORTID]) == ler_client_portid(client))
		return 0;
	return ler_attr_uint(tb[LER_A_CHANGE_TABLES]);
}

static int on_event(const struct nlmsghdr *nlh, void *data)
{
	uint32_t tables = kernel_changed_by_others(nlh);

	mib_invalidate();
	for (struct kernel_listener *l = listeners; l; l = l->next) {
		if (tables && l->changed)
			l->changed(tables);
		if (l->event)
			l->event(nlh);
	}
	return 0;
}

static void read_events(void *arg)
{
	struct ler_error err;
	int ret = ler_events_read(events, on_event, NULL, &err);

	if (ret >= 0)
		return;
	if (ret != -ENOBUFS) {
		log_error("lost the module: %s", err.text);
		disconnect();
	}
	kernel_reset();
}

static int open_clients(struct ler_error *err)
{
	int ret = ler_client_open(&client, err);

	if (!ret)
		ret = ler_client_open(&events, err);
	if (!ret)
		ret = ler_events_join(events, LER_MCGRP_EVENTS, err);
	if (ret)
		disconnect();
	else
		loop_watch(ler_client_fd(events), read_events, NULL);
	return ret;
}

static void retry(struct loop_timer *timer)
{
	/* Asking for the family would load a module that was just removed. */
	if (access("/proc/net/ler", F_OK)) {
		loop_timer_start(timer, RETRY_MS);
	} else if (!open_clients(NULL)) {
		log_info("connected to the module");
		kernel_reset();
	}
}

struct ler_client *kernel_client(void)
{
	static bool started;
	struct ler_error err;

	if (!started) {
		started = true;
		if (open_clients(&err))
			log_warn("waiting for the module: %s", err.text);
	}
	return client;
}

void kernel_listen(struct kernel_listener *listener)
{
	struct kernel_listener **link = &listeners;

	while (*link)
		link = &(*link)->next;
	*link = listener;
	kernel_client();
	if (listener->reset)
		listener->reset();
}

int kernel_get(const struct ler_row_type *type, void *row)
{
	return kernel_client() ? ler_row_get(client, type, row, NULL) : -ENODEV;
}

int kernel_info(struct ler_info *info)
{
	return kernel_client() ? ler_info_get(client, info, NULL) : -ENODEV;
}

struct scan {
	const struct ler_row_type *type;
	bool (*fn)(const void *row, void *data);
	void *data;
	bool wanted;
	uint32_t left; /* in this page */
	union ler_any_row last; /* where the next page starts */
};

static int scan_row(const void *row, void *data)
{
	struct scan *scan = data;

	if (!--scan->left)
		memcpy(&scan->last, row, scan->type->size);
	else if (scan->wanted)
		scan->wanted = scan->fn(row, scan->data);
	return 0;
}

static int scan_pages(struct scan *scan, const void *from, unsigned int hint,
		      bool in_order)
{
	struct ler_row_dump dump = {
		.from = from,
		.limit = (hint ?: PAGE_MAX) + 1,
		.in_order = in_order,
		.row = scan_row,
		.data = scan,
	};

	if (!kernel_client())
		return -ENODEV;
	for (;;) {
		int ret;

		scan->left = dump.limit;
		ret = ler_row_dump(client, scan->type, &dump, NULL);
		/* A walk is of no one moment anyway. */
		if (ret < 0 && ret != -EINTR)
			return ret;
		if (scan->left || !scan->wanted)
			return 0;
		if (dump.limit >= PAGE_MAX && mib_is_late())
			return -ETIMEDOUT;
		dump.from = &scan->last;
		if (dump.limit < PAGE_MAX)
			dump.limit *= 2;
	}
}

int kernel_scan(const struct ler_row_type *type, const void *from,
		unsigned int hint, bool (*fn)(const void *row, void *data),
		void *data)
{
	return scan_pages(&(struct scan){ type, fn, data, true }, from, hint,
			  false);
}

int kernel_scan_list(const struct ler_map_row *from, unsigned int hint,
		     bool (*fn)(const void *row, void *data), void *data)
{
	return scan_pages(&(struct scan){ &ler_map_type, fn, data, true }, from,
			  hint, true);
}
