// SPDX-License-Identifier: GPL-2.0
/*
 * Registers the modules. The master refuses a subtree that another subagent has,
 * as our own predecessor may for a moment, so a refused one is asked for again.
 */
#include <string.h>

#include "agent/snmp/agentx.h"

#define RETRY_MS 1000
#define DEFAULT_PRIORITY 127

struct claim {
	const struct mib_module *module;
	uint32_t packet; /* that awaits its answer */
	bool was_refused, is_granted;
};

static const struct agent *unannounced;
static struct claim *claims;
static size_t claim_count;

static void ask(struct loop_timer *unused)
{
	for (size_t i = 0; i < claim_count; i++) {
		struct pdu_buffer out = {};
		struct mib_oid root;

		if (claims[i].is_granted || claims[i].packet)
			continue;
		mib_oid_parse(&root, claims[i].module->oid);
		pdu_put(&out,
			(uint8_t[4]){ AGENTX_TIMEOUT_SECONDS,
				      DEFAULT_PRIORITY },
			4);
		pdu_put_oid(&out, &root);
		claims[i].packet = session_send(PDU_REGISTER, &out);
	}
}

static struct loop_timer retry_timer = { .fire = ask };

static void announce(const struct mib_oid *id, const char *descr)
{
	struct pdu_buffer out = {};

	pdu_put_oid(&out, id);
	pdu_put_octets(&out, descr, strlen(descr));
	session_send(PDU_ADD_AGENT_CAPS, &out);
}

static void announce_capabilities(const struct agent *agent)
{
	struct mib_oid id;
	char descr[128];

	mib_oid_parse(&id, MIB_AGENTS_OID);
	mib_oid_append(&id, (uint32_t[]){ agent->caps_id, 1 }, 2);
	snprintf(descr, sizeof(descr), "The capabilities of %s " LER_VERSION,
		 agent->command.name);
	announce(&id, descr);
}

static void granted(struct claim *claim)
{
	struct mib_oid root;

	claim->is_granted = true;
	if (claim->was_refused)
		log_info("%s is registered now", claim->module->name);
	mib_oid_parse(&root, claim->module->oid);
	announce(&root, claim->module->title);
}

static void refused(struct claim *claim, int error)
{
	if (!claim->was_refused)
		log_warn("cannot register %s: %s (error %d); trying again",
			 claim->module->name,
			 error == PDU_DUPLICATE_REGISTRATION ?
				 "another subagent serves it" :
				 "the master agent refuses",
			 error);
	claim->was_refused = true;
	loop_timer_start(&retry_timer, RETRY_MS);
}

void registry_answered(uint32_t packet, int error)
{
	bool all_answered = true, any_granted = false;

	for (size_t i = 0; i < claim_count; i++) {
		struct claim *claim = &claims[i];

		if (claim->packet == packet) {
			claim->packet = 0;
			if (error)
				refused(claim, error);
			else
				granted(claim);
		}
		all_answered &= !claim->packet;
		any_granted |= claim->is_granted;
	}
	/* Last, so that a manager who sees the statement finds the objects. */
	if (unannounced && all_answered && any_granted) {
		announce_capabilities(unannounced);
		unannounced = NULL;
	}
}

void registry_open(const struct agent *agent)
{
	while (agent->modules[claim_count])
		claim_count++;
	claims = calloc(claim_count + 1, sizeof(*claims));
	if (!claims)
		log_fatal("out of memory");
	for (size_t i = 0; i < claim_count; i++)
		claims[i].module = agent->modules[i];
	unannounced = agent;
	ask(NULL);
}

void registry_close(void)
{
	loop_timer_stop(&retry_timer);
	free(claims);
	claims = NULL;
	claim_count = 0;
}
