/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The meter's commands. meter.c parses them into orders, meter_plan.c carries
 * those out on a picture of the kernel's rule sets and tasks and queues the
 * difference, and meter_show.c prints. One command is a file of one line.
 */
#ifndef LER_LERCTL_METER_H
#define LER_LERCTL_METER_H

#include "agent/cmd/lerctl/table.h"
#include "agent/proto/rtfm/program.h"

/* A rule set's name, or its number in digits. */
#define METER_NAME_SIZE (LER_METER_TEXT_LEN_MAX + 1)

enum meter_verb {
	METER_LOAD,
	METER_UNLOAD,
	METER_START,
	METER_STOP,
};

enum meter_task_keyword {
	METER_STANDBY,
	METER_HIGH_WATER,
	METER_TASK,
	METER_OWNER,
	METER_SCALE,
	METER_ADMIN,
};

enum meter_setting {
	METER_MAX_FLOWS,
	METER_FLOOD_MARK,
	METER_INACTIVITY,
	METER_UNLISTED,
	METER_FLOOD_MODE,
};

struct meter_order {
	struct meter_order *next;
	enum meter_verb verb;
	unsigned long line;
	const char *origin; /* For what it makes, or NULL. */
	char name[METER_NAME_SIZE];

	struct rtfm_program program;
	struct ler_ruleset_row ruleset; /* All of it, if its id is set. */

	struct ler_task_row task;
	char standby[METER_NAME_SIZE];
	uint64_t given; /* By enum meter_task_keyword. */
};

struct meter_state {
	struct ctl_declared interfaces;
	struct meter_order *first, *last;
	struct meter_order *open; /* What "meter rule" adds to. */

	struct ler_meter_row settings;
	uint64_t given; /* By enum meter_setting. */
	unsigned long settings_line;
};

/* By number. Those that do not exist have an id of 0. */
struct meter_rulesets {
	struct ler_ruleset_row row[LER_RULESET_ID_MAX + 1];
};

extern const struct ler_name meter_mode_names[], meter_unlisted_names[],
	meter_switch_names[];

/* Takes a name of at most METER_NAME_SIZE - 1 bytes. */
int meter_parse_name(struct ler_words *words, char name[METER_NAME_SIZE]);

/* Queues what the orders and settings call for. */
int meter_plan(struct ctl *ctl, const struct meter_state *state);

/* meter_settings.c: the part of that which is about "meter set". */
int meter_plan_settings(struct ctl *ctl, const struct meter_state *state);

/* Connects. The caller frees the result. NULL sets ctl->err and *@ret. */
struct meter_rulesets *meter_read_rulesets(struct ctl *ctl, int *ret);

/* Hands each rule of @ruleset to @fn. */
int meter_each_rule(struct ctl *ctl, const struct ler_ruleset_row *ruleset,
		    int (*fn)(const void *row, void *data), void *data);

/* Text has the name if that picks this rule set. JSON always has the number. */
void meter_print_reference(struct ler_printer *out, const char *key,
			   const struct meter_rulesets *sets, uint32_t id);
/* When saving, with the rules of @program, or of the kernel if that is NULL. */
int meter_print_ruleset(struct ctl *ctl, const struct ler_ruleset_row *row,
			const struct rtfm_program *program);
void meter_print_task(struct ctl *ctl, const struct meter_rulesets *sets,
		      const struct ler_task_row *row);
void meter_save_settings(struct ctl *ctl, const struct ler_meter_row *row);
void meter_print_interface(struct ctl *ctl, const void *row);
void meter_print_program(struct ctl *ctl, const struct rtfm_program *program);

int meter_show(struct ctl *ctl, struct ler_words *words);
int meter_save(struct ctl *ctl);
int meter_doctor(struct ctl *ctl);
int meter_event(struct ctl *ctl, const struct nlmsghdr *nlh);

#endif
