// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/origins.h"

#include <pthread.h>
#include <semaphore.h>
#include <string.h>

#include "agent/lib/view.h"
#include "agent/proto/bgp/origins.h"
#include "agent/runtime/log.h"

#define BGP_SOURCE_AS_NUMBER 16
#define BGP_DESTINATION_AS_NUMBER 17

/* A large table is copied less often: a million prefixes about once a minute. */
#define PAUSE_SECONDS 2
#define PREFIXES_A_SECOND 20000

static pthread_rwlock_t lock =
	PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
static struct bgp_origins origins;
static sem_t asked;

static int fetch(struct bgp_origins *table, struct ler_error *err)
{
	struct ler_words no_words = { .err = err };
	struct ler_printer out = {};
	char *answer = NULL;
	size_t len = 0;
	int ret;

	out.file = open_memstream(&answer, &len);
	if (!out.file)
		return ler_no_memory(err);
	ret = ler_view_ask(BGP_ORIGINS_VIEW, &no_words, &out);
	if (ferror(out.file) && !ret)
		ret = ler_no_memory(err);
	if (fclose(out.file) && !ret)
		ret = ler_no_memory(err);
	ret = ret ?: bgp_origins_parse(table, (uint8_t *)answer, len, err);
	free(answer);
	return ret;
}

static void replace(struct bgp_origins table)
{
	struct bgp_origins old = origins;

	pthread_rwlock_wrlock(&lock);
	origins = table;
	pthread_rwlock_unlock(&lock);
	bgp_origins_free(&old);
}

static void *follow(void *unused)
{
	for (int last = 0;;) {
		struct bgp_origins table = {};
		struct ler_error err = {};
		int ret = fetch(&table, &err);

		/* A daemon that is slow still has its routes. */
		if (!ret || ret == -ECONNREFUSED)
			replace(table);
		else if (ret != last)
			log_warn("cannot update the AS numbers: %s", err.text);
		last = ret;
		sem_post(&asked);
		ler_sleep_until(
			ler_now() +
			(PAUSE_SECONDS + origins.count / PREFIXES_A_SECOND) *
				LER_NS_PER_SECOND);
	}
	return NULL;
}

void origins_start(void)
{
	struct timespec deadline;
	pthread_t thread;
	int code;

	sem_init(&asked, 0, 0);
	code = pthread_create(&thread, NULL, follow, NULL);
	if (code)
		log_fatal("cannot start a thread: %s", strerror(code));
	pthread_detach(thread);
	clock_gettime(CLOCK_MONOTONIC, &deadline);
	deadline.tv_sec++;
	sem_clockwait(&asked, CLOCK_MONOTONIC, &deadline);
}

/* An address that was saved under a mask has an AS if one route covers it all. */
static void add_origin(struct record *record, uint16_t id,
		       const struct ler_flow_key *key)
{
	struct bgp_prefix prefix;
	uint32_t as = 0;
	int bits;

	if (!key || (key->len != 4 && key->len != 16))
		return;
	bits = rtfm_prefix_len(key->mask, key->len);
	if (bits >= 0) {
		prefix = bgp_prefix(key->len, key->value, bits);
		as = bgp_origin_of(&origins, &prefix);
	}
	record_add_number(record, id, sizeof(as), as);
}

void origins_add(struct record *record, const struct record_delta *delta)
{
	static const uint16_t ends[] = { LER_RTFM_SOURCE_PEER_ADDRESS,
					 LER_RTFM_DEST_PEER_ADDRESS };
	bool reverse = delta->way == RECORD_REVERSE;

	if (delta->flow->peer_type == LER_PEER_TYPE_IEEE802)
		return;
	pthread_rwlock_rdlock(&lock);
	if (origins.count) {
		add_origin(record, BGP_SOURCE_AS_NUMBER,
			   ler_flow_key(delta->flow, ends[reverse]));
		add_origin(record, BGP_DESTINATION_AS_NUMBER,
			   ler_flow_key(delta->flow, ends[!reverse]));
	}
	pthread_rwlock_unlock(&lock);
}
