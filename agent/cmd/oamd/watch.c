// SPDX-License-Identifier: GPL-2.0
/* The thread that may wait: it reads the configuration, and runs the responder. */
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "agent/cmd/oamd/oamd.h"

/* Rules and the meter have no bearing on a session. */
#define TABLES                                               \
	(1U << LER_TABLE_ID_MEG | 1U << LER_TABLE_ID_ME |    \
	 1U << LER_TABLE_ID_PW | 1U << LER_TABLE_ID_TUNNEL | \
	 1U << LER_TABLE_ID_LSP | 1U << LER_TABLE_ID_XC |    \
	 1U << LER_TABLE_ID_OUT_SEGMENT)

static struct ler_client *client, *events;
static struct channel *echoes;
static int handover[2];
static bool has_sections;

static void load(void)
{
	struct oam_config *config = calloc(1, sizeof(*config));
	const struct ler_meg_row *megs;
	struct ler_error err;
	void *pointer = config;

	if (!config)
		log_fatal("out of memory");
	if (oam_config_load(config, client, &err))
		log_fatal("%s", err.text);
	megs = config->megs.rows;
	has_sections = false;
	for (size_t i = 0; i < config->megs.count; i++)
		has_sections |= megs[i].service == LER_MEG_SERVICE_SECTION;
	if (write(handover[1], &pointer, sizeof(pointer)) != sizeof(pointer))
		log_fatal("cannot pass the configuration on: %s",
			  strerror(errno));
}

static int note_event(const struct nlmsghdr *nlh, void *data)
{
	const struct nlattr *tb[__LER_A_CHANGE_COUNT];
	bool *stale = data;

	/* A section's interface may have come, with a new index. */
	if (ler_msg_cmd(nlh) == LER_CMD_XC_STATE_NTF && has_sections)
		*stale = true;
	if (ler_msg_cmd(nlh) != LER_CMD_CHANGE_NTF)
		return 0;
	ler_attrs_index(ler_msg_attrs(nlh), tb, __LER_A_CHANGE_LAST);
	if (ler_attr_uint(tb[LER_A_CHANGE_TABLES]) & TABLES)
		*stale = true;
	return 0;
}

static void *watch(void *unused)
{
	struct pollfd fds[] = {
		{ ler_client_fd(events), POLLIN },
		{ echoes ? channel_fd(echoes) : -1, POLLIN },
	};
	struct ler_error err;
	bool stale = true;
	int ret;

	for (;;) {
		if (stale)
			load();
		stale = false;
		poll(fds, ARRAY_SIZE(fds), -1);
		ret = ler_events_read(events, note_event, &stale, &err);
		if (ret == -ENOBUFS)
			stale = true;
		else if (ret)
			log_fatal("%s", err.text);
		if (fds[1].revents) {
			channel_read(echoes, responder_answer);
			channel_flush(echoes);
		}
	}
	return NULL;
}

int watch_start(bool respond)
{
	struct ler_error err;
	pthread_t thread;
	int ret;

	if (ler_client_open(&client, &err) || ler_client_open(&events, &err) ||
	    ler_events_join(events, LER_MCGRP_EVENTS, &err))
		log_fatal("%s", err.text);
	if (respond) {
		responder_start();
		echoes = channel_open(true);
	}
	ret = pipe2(handover, O_CLOEXEC) ?
		      errno :
		      pthread_create(&thread, NULL, watch, NULL);
	if (ret)
		log_fatal("cannot start a thread: %s", strerror(ret));
	return handover[0];
}
