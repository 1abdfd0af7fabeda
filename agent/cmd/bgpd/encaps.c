// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/bgpd/encaps.h"

#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/bgpd/base.h"

#define NAME_FORMAT "bgp-%08x"
#define COMMIT_MAX 1024

#define CONFIG_START offsetof(struct ler_encap_row, type)
#define CONFIG_SIZE (offsetof(struct ler_encap_row, oper) - CONFIG_START)

static struct ler_client *client, *events;
static void *by_config, *by_id; /* Trees of tsearch(). */
static size_t count;
/* Those that the kernel may lack, and those that nobody may hold. */
static struct encap *queue;

static int compare_configs(const void *a, const void *b)
{
	return memcmp((const char *)a + CONFIG_START,
		      (const char *)b + CONFIG_START, CONFIG_SIZE);
}

static int compare_ids(const void *a, const void *b)
{
	const struct ler_encap_row *x = a, *y = b;

	return (x->id > y->id) - (x->id < y->id);
}

bool encap_same_config(const struct ler_encap_row *a,
		       const struct ler_encap_row *b)
{
	return !compare_configs(a, b);
}

static struct encap *find(void **tree, const struct ler_encap_row *row,
			  int (*compare)(const void *, const void *))
{
	struct encap **found = tfind(row, tree, compare);

	return found ? *found : NULL;
}

struct encap *encap_by_id(uint32_t id)
{
	return find(&by_id, &(struct ler_encap_row){ .id = id }, compare_ids);
}

static void enqueue(struct encap *encap)
{
	if (encap->queued)
		return;
	encap->queued = true;
	encap->next_queued = queue;
	queue = encap;
}

static struct encap *create(const struct ler_encap_row *row, uint32_t id)
{
	struct encap *encap = bgpd_alloc(sizeof(*encap));

	memcpy((char *)&encap->row + CONFIG_START,
	       (const char *)row + CONFIG_START, CONFIG_SIZE);
	encap->row.id = id;
	snprintf(encap->row.name, sizeof(encap->row.name), NAME_FORMAT, id);
	bgpd_need(tsearch(encap, &by_id, compare_ids));
	bgpd_need(tsearch(encap, &by_config, compare_configs));
	count++;
	return encap;
}

static void destroy(struct encap *encap)
{
	/* Two rows that were taken over can be alike. */
	if (find(&by_config, &encap->row, compare_configs) == encap)
		tdelete(encap, &by_config, compare_configs);
	tdelete(encap, &by_id, compare_ids);
	count--;
	free(encap->refusal);
	free(encap);
}

struct encap *encap_obtain(const struct ler_encap_row *wanted)
{
	struct encap *encap = find(&by_config, wanted, compare_configs);
	static uint32_t serial;

	if (!encap) {
		while (encap_by_id(LER_ENCAP_ID_LEARNED | ++serial))
			continue;
		encap = create(wanted, LER_ENCAP_ID_LEARNED | serial);
		enqueue(encap);
	}
	if (encap->inherited)
		encap->inherited = false;
	else
		encap->holders++;
	return encap;
}

void encap_assign(struct encap **holder, struct encap *encap)
{
	if (encap)
		encap->holders++;
	if (*holder && !--(*holder)->holders)
		enqueue(*holder);
	*holder = encap;
}

size_t encaps_count(void)
{
	return count;
}

int encaps_open(void)
{
	struct ler_error err;

	if (ler_client_open(&client, &err) || ler_client_open(&events, &err) ||
	    ler_events_join(events, LER_MCGRP_EVENTS, &err))
		log_fatal("%s", err.text);
	return ler_client_fd(events);
}

static int note_event(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *tb[__LER_A_CHANGE_COUNT];
	bool *changed = data;

	if (ler_msg_cmd(nlh) != LER_CMD_CHANGE_NTF)
		return 0;
	ler_attrs_index(ler_msg_attrs(nlh), tb, __LER_A_CHANGE_LAST);
	*changed |= ler_attr_uint(tb[LER_A_CHANGE_TABLES]) &
			    LER_BIT(LER_TABLE_ID_ENCAP) &&
		    ler_attr_uint(tb[LER_A_CHANGE_PORTID]) !=
			    ler_client_portid(client);
	return 0;
}

bool encaps_read_events(void)
{
	struct ler_error err;
	bool changed = false;
	int ret = ler_events_read(events, note_event, &changed, &err);

	if (ret && ret != -ENOBUFS)
		log_fatal("%s", err.text);
	return changed || ret;
}

static void mark_stale(const void *node, VISIT visit, int depth)
{
	struct encap *encap = *(struct encap *const *)node;

	encap->in_kernel = false;
	free(encap->refusal);
	encap->refusal = NULL;
	enqueue(encap);
}

static int confirm(const void *found, void *unused)
{
	const struct ler_encap_row *row = found;
	char name[sizeof(row->name)];
	struct encap *encap;

	snprintf(name, sizeof(name), NAME_FORMAT, row->id);
	if (row->id < LER_ENCAP_ID_LEARNED || strcmp(row->name, name) != 0)
		return 0;
	encap = encap_by_id(row->id);
	if (!encap && !row->learned)
		return 0;
	if (!encap) {
		encap = create(row, row->id);
		encap->inherited = true;
		encap->holders = 1;
	}
	encap->in_kernel = true;
	encap->altered = !encap_same_config(row, &encap->row);
	return 0;
}

void encaps_reread(void)
{
	const struct ler_row_dump dump = { .row = confirm };
	struct ler_error err;
	int ret;

	if (!client)
		return;
	twalk(by_id, mark_stale);
	/* An interrupted dump still has each row whole, and an event follows. */
	ret = ler_row_dump(client, &ler_encap_type, &dump, &err);
	if (ret && ret != -EINTR)
		log_fatal("cannot read the tunnels: %s", err.text);
}

static enum ler_verb verb_for(const struct encap *encap)
{
	if (!encap->holders)
		return LER_VERB_DEL;
	return encap->in_kernel ? LER_VERB_SET : LER_VERB_ADD;
}

/* A refusal fails the whole batch, which is then halved to save the rest. */
static bool commit(struct encap *const encaps[], size_t n)
{
	struct ler_batch batch = { 0 };
	struct ler_error err;
	int ret = 0;

	for (size_t i = 0; client && !ret && i < n; i++)
		ret = ler_row_queue(&batch, &ler_encap_type,
				    verb_for(encaps[i]), &encaps[i]->row, 0,
				    &err);
	if (client && !ret)
		ret = ler_batch_commit(&batch, client, NULL, &err);
	ler_batch_clear(&batch);
	if (ret == -EPERM)
		log_fatal("%s", err.text);
	if (ret && n > 1) {
		bool first_half = commit(encaps, n / 2);

		return commit(encaps + n / 2, n - n / 2) && first_half;
	}
	if (ret) {
		log_error("tunnel %s: %s", encaps[0]->row.name, err.text);
		free(encaps[0]->refusal);
		encaps[0]->refusal = bgpd_need(strdup(err.text));
		return false;
	}
	for (size_t i = 0; i < n; i++) {
		encaps[i]->in_kernel = encaps[i]->holders;
		encaps[i]->altered = false;
	}
	return true;
}

static bool commit_all(bool (*is_due)(const struct encap *))
{
	struct encap *due[COMMIT_MAX];
	bool accepted = true;
	size_t n = 0;

	for (struct encap *encap = queue; encap; encap = encap->next_queued) {
		if (is_due(encap))
			due[n++] = encap;
		if (n == COMMIT_MAX || (n && !encap->next_queued)) {
			accepted &= commit(due, n);
			n = 0;
		}
	}
	return accepted;
}

static bool is_missing(const struct encap *encap)
{
	return encap->holders && !encap->refusal &&
	       (!encap->in_kernel || encap->altered);
}

bool encaps_publish(void)
{
	return commit_all(is_missing);
}

static void inherit(const void *node, VISIT visit, int depth)
{
	struct encap *encap = *(struct encap *const *)node;

	encap->holders += !encap->inherited;
	encap->inherited = true;
}

void encaps_inherit(void)
{
	twalk(by_id, inherit);
}

static void disown(const void *node, VISIT visit, int depth)
{
	struct encap *encap = *(struct encap *const *)node;

	if (!encap->inherited)
		return;
	encap->inherited = false;
	encap_assign(&encap, NULL);
}

void encaps_disown(void)
{
	twalk(by_id, disown);
}

static bool is_surplus(const struct encap *encap)
{
	return !encap->holders && encap->in_kernel;
}

void encaps_collect(void)
{
	commit_all(is_surplus);
	while (queue) {
		struct encap *encap = queue;

		queue = encap->next_queued;
		encap->queued = false;
		if (!encap->holders)
			destroy(encap);
	}
}
