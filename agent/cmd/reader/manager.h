/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The manager of RFC 2722: it keeps rule sets and tasks on a meter. Each call
 * does only what is missing, so it can be repeated after any failure.
 */
#ifndef LER_READER_MANAGER_H
#define LER_READER_MANAGER_H

#include "agent/cmd/reader/session.h"
#include "agent/proto/rtfm/program.h"
#include "agent/runtime/log.h"

#define HIGH_WATER_DEFAULT 80

struct manager {
	struct session session;
	char owner[LER_METER_TEXT_LEN_MAX + 1];
	struct table rulesets, tasks; /* as of manager_survey() */
};

struct ruleset {
	const char *name; /* or number */
	const char *file; /* NULL if it is somebody else's to load */
	struct rtfm_program program; /* read from that */

	uint32_t id;
	int64_t verified; /* its time stamp when it last had those rules, plus 1 */
};

void manager_free(struct manager *manager);
int manager_survey(struct manager *manager, struct ler_error *err);

/* These two set @set->id. With @preempt, our own tasks make way for new rules. */
int manager_find(struct manager *manager, struct ruleset *set,
		 struct ler_error *err);
int manager_load(struct manager *manager, struct ruleset *set, bool preempt,
		 struct ler_error *err);
int manager_unload(struct manager *manager, uint32_t id, struct ler_error *err);

/* The task whose usual rule set this is, or NULL. */
const struct row *manager_task(const struct manager *manager, uint32_t id);
/* With neither a standby nor a mark, an existing task keeps its own. */
int manager_start(struct manager *manager, uint32_t id, uint32_t standby,
		  uint32_t high_water, struct ler_error *err);
int manager_stop(struct manager *manager, uint32_t id, struct ler_error *err);
int manager_leave_standby(struct manager *manager, const struct row *task,
			  struct ler_error *err);

/* rules.c */

/* Makes the rules those of set @id, with what the MIB's syntaxes demand. */
int rules_for_mib(const struct rtfm_program *source, uint32_t id,
		  struct rtfm_program *rules, struct ler_error *err);
int rules_write(struct session *session, const struct rtfm_program *rules,
		struct ler_error *err);
int rules_read(struct session *session, uint32_t id, struct rtfm_program *rules,
	       struct ler_error *err);
bool rules_equal(const struct rtfm_program *a, const struct rtfm_program *b);
/* Whether the flows of these rules can differ in @attr. */
bool rules_save(const struct rtfm_program *rules, const struct rtfm_attr *attr);

#endif
