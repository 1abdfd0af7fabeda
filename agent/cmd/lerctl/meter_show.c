// SPDX-License-Identifier: GPL-2.0
/* The meter in show, save, doctor and monitor. */
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/meter.h"
#include "agent/cmd/lerctl/origin.h"

#define RULE_COLUMNS 72 /* Before a rule's number. */

struct listing {
	struct ctl *ctl;
	const struct meter_rulesets *sets;
	unsigned int count;
};

static int note_ruleset(const void *data, void *arg)
{
	const struct ler_ruleset_row *row = data;
	struct meter_rulesets *sets = arg;

	if (row->id < ARRAY_SIZE(sets->row))
		sets->row[row->id] = *row;
	return 0;
}

static void forget_rulesets(void *sets)
{
	memset(sets, 0, sizeof(struct meter_rulesets));
}

struct meter_rulesets *meter_read_rulesets(struct ctl *ctl, int *ret)
{
	struct meter_rulesets *sets = calloc(1, sizeof(*sets));
	struct ler_row_dump dump = { .row = note_ruleset,
				     .restart = forget_rulesets,
				     .data = sets };

	*ret = sets ? ctl_connect(ctl) : ler_no_memory(&ctl->err);
	if (!*ret)
		*ret = ler_row_dump(ctl->client, &ler_ruleset_type, &dump,
				    &ctl->err);
	if (!*ret)
		return sets;
	free(sets);
	return NULL;
}

int meter_each_rule(struct ctl *ctl, const struct ler_ruleset_row *ruleset,
		    int (*fn)(const void *row, void *data), void *data)
{
	struct ler_meter_rule_row first = { .ruleset = ruleset->id,
					    .index = 1 };
	struct ler_row_dump dump = {
		.from = &first, .limit = ruleset->size, .row = fn, .data = data
	};

	if (!ruleset->size)
		return 0;
	return ler_row_dump(ctl->client, &ler_meter_rule_type, &dump,
			    &ctl->err);
}

void meter_print_reference(struct ler_printer *out, const char *key,
			   const struct meter_rulesets *sets, uint32_t id)
{
	const struct ler_ruleset_row *row =
		&sets->row[id % ARRAY_SIZE(sets->row)];
	char name[METER_NAME_SIZE] = "";
	unsigned int matches = 0;

	memcpy(name, row->name.octets, row->name.len);
	for (size_t i = 1; !out->json && i < ARRAY_SIZE(sets->row); i++)
		matches += sets->row[i].id &&
			   ler_ruleset_is(&sets->row[i], name);
	if (matches == 1 && ler_ruleset_is(row, name))
		ler_print_string(out, key, name);
	else
		ler_print_uint(out, key, id);
}

/* Opens a row: an element in JSON, and a line that starts with @word in text. */
static void begin_row(struct ctl *ctl, const char *word)
{
	ler_print_object(&ctl->out, NULL);
	if (ctl->saving)
		ler_print_words(&ctl->out, "meter");
	ler_print_words(&ctl->out, word);
}

static void print_text(struct ler_printer *out, const char *key,
		       const struct ler_meter_text *text)
{
	if (text->len || out->json)
		ler_print_text(out, key, text->octets, text->len);
}

static void print_disabled(struct ler_printer *out, bool disabled)
{
	ctl_print_admin(out, disabled ? LER_ADMIN_DOWN : LER_ADMIN_UP);
}

static void print_fates(struct ler_printer *out, const uint64_t packets[5])
{
	static const char *const keys[] = { "seen", "counted", "ignored",
					    "skipped", "lost" };

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		ler_print_uint(out, keys[i], packets[i]);
}

#define FATES(row)                                                        \
	((const uint64_t[]){ (row)->seen, (row)->counted, (row)->ignored, \
			     (row)->skipped, (row)->lost })

static void print_settings(struct ler_printer *out,
			   const struct ler_meter_row *row)
{
	ler_print_uint(out, "max-flows", row->max_flows);
	ler_print_uint(out, "flood-mark", row->flood_mark);
	ler_print_uint(out, "inactivity", row->inactivity);
	ctl_print_choice(out, "unlisted", meter_unlisted_names, row->unlisted);
}

static void print_meter(struct ler_printer *out,
			const struct ler_meter_row *row)
{
	ler_print_words(out, "meter");
	ler_print_uint(out, "flows", row->flows);
	print_settings(out, row);
	if (out->json) {
		ler_print_flag(out, "unlisted-metered", row->unlisted_metered);
		ler_print_flag(out, "flood-mode", row->flood_mode);
	} else if (row->flood_mode) {
		ler_print_string(out, "flood-mode", "on");
	}
	ler_print_break(out);
	print_fates(out, FATES(row));
}

static void print_ruleset(struct ctl *ctl, const struct ler_ruleset_row *row)
{
	struct ler_printer *out = &ctl->out;

	ler_print_uint(out, ler_json_key(out, "id"), row->id);
	print_text(out, "name", &row->name);
	print_text(out, "owner", &row->owner);
	print_disabled(out, row->disabled);
	if (ctl->saving) {
		if (row->userdata.len)
			ler_print_hex(out, "userdata", row->userdata.octets,
				      row->userdata.len);
		return;
	}
	ler_print_uint(out, "size", row->size);
	ler_print_uint(out, "flows", row->flows);
	ler_print_flag(out, "running", row->running);
	ctl_print_origin(ctl, row->origin);
}

static int print_task(const void *data, void *arg)
{
	const struct ler_task_row *row = data;
	const struct listing *list = arg;
	struct ctl *ctl = list->ctl;
	struct ler_printer *out = &ctl->out;

	if (ctl_omits(ctl, row->origin))
		return 0;
	begin_row(ctl, ctl->saving ? "start" : "task");
	if (ctl->saving) {
		meter_print_reference(out, NULL, list->sets, row->current);
		ler_print_uint(out, "task", row->id);
	} else {
		ler_print_uint(out, ler_json_key(out, "id"), row->id);
		meter_print_reference(out, "current", list->sets, row->current);
	}
	if (row->standby || out->json)
		meter_print_reference(out, "standby", list->sets, row->standby);
	if (row->high_water || out->json)
		ler_print_uint(out, "high-water", row->high_water);
	print_text(out, "owner", &row->owner);
	if (out->json)
		ler_print_flag(out, "scale", row->scale);
	else if (row->scale)
		ler_print_string(out, "scale", "on");
	print_disabled(out, row->disabled);
	if (!ctl->saving)
		ler_print_flag(out, "on-standby", row->on_standby);
	ctl_print_origin(ctl, row->origin);
	ler_print_object_end(out);
	return 0;
}

void meter_print_interface(struct ctl *ctl, const void *data)
{
	const struct ler_meter_if_row *row = data;
	struct ler_printer *out = &ctl->out;

	ler_print_string(out, ler_json_key(out, "name"), row->name);
	ctl_print_choice(out, "mode", meter_mode_names, row->mode);
	ler_print_uint(out, "sample", row->sample);
	if (ctl->saving)
		return;
	ler_print_flag(out, "absent", !row->ifindex);
	print_fates(out, FATES(row));
}

static int print_interface(const void *row, void *arg)
{
	struct ctl *ctl = ((struct listing *)arg)->ctl;
	const char *origin = ler_row_origin(&ler_meter_if_type, row);

	if (ctl_omits(ctl, origin))
		return 0;
	begin_row(ctl, "interface");
	meter_print_interface(ctl, row);
	ctl_print_origin(ctl, origin);
	ler_print_object_end(&ctl->out);
	return 0;
}

static int print_reader(const void *data, void *arg)
{
	const struct ler_reader_row *row = data;
	const struct listing *list = arg;
	struct ler_printer *out = &list->ctl->out;

	begin_row(list->ctl, "reader");
	ler_print_uint(out, ler_json_key(out, "id"), row->id);
	meter_print_reference(out, "ruleset", list->sets, row->ruleset);
	print_text(out, "owner", &row->owner);
	ler_print_uint(out, "timeout", row->timeout);
	print_disabled(out, row->disabled);
	if (row->last_time)
		ler_print_uint(out, "seconds-since-collection",
			       (ler_now() - row->last_time) /
				       LER_NS_PER_SECOND);
	ler_print_object_end(out);
	return 0;
}

static int print_table(struct listing *list, const char *key,
		       const struct ler_row_type *type,
		       int (*print)(const void *row, void *arg))
{
	int ret;

	ler_print_list(&list->ctl->out, key);
	ret = ctl_each_row(list->ctl, type, print, list);
	ler_print_list_end(&list->ctl->out);
	return list->ctl->saving ? ret : ctl_tolerate_change(list->ctl, ret);
}

/* The text is a rule file that loads to the same rules. */
static int print_rule(const void *data, void *arg)
{
	const struct ler_meter_rule_row *rule = data;
	const struct rtfm_attr *attr = rtfm_attr(rule->selector);
	const char *action = rtfm_opcode_name(rule->action);
	struct ctl *ctl = arg;
	struct ler_printer *out = &ctl->out;
	char text[RTFM_RULE_SIZE];
	int len = (int)strlen(rtfm_rule_text(text, rule));

	if (ctl->saving) {
		begin_row(ctl, "rule");
		ler_print_string(out, NULL, text);
	} else if (out->json) {
		ler_print_object(out, NULL);
		ler_print_uint(out, "index", rule->index);
		ler_print_string(out, "text", text);
		ler_print_string(out, "selector", attr ? attr->name : "");
		ler_print_hex(out, "mask", rule->mask.octets, rule->mask.len);
		ler_print_hex(out, "value", rule->value.octets,
			      rule->value.len);
		ler_print_string(out, "action", action ?: "");
		ler_print_uint(out, "parameter", rule->parameter);
	} else {
		fprintf(out->file, "%s;%*s # %u\n", text,
			len < RULE_COLUMNS ? RULE_COLUMNS - 1 - len : 0, "",
			rule->index);
		return 0;
	}
	ler_print_object_end(out);
	return 0;
}

void meter_print_program(struct ctl *ctl, const struct rtfm_program *program)
{
	ler_print_list(&ctl->out, NULL);
	for (size_t i = 0; i < program->count; i++)
		print_rule(&program->rules[i], ctl);
	ler_print_list_end(&ctl->out);
}

static int show_rules(struct ctl *ctl, const char *name)
{
	struct ler_ruleset_row row;
	int ret = ctl_connect(ctl) ?:
			  ler_ruleset_find(ctl->client, name, &row, &ctl->err);

	if (ret)
		return ret;
	ler_print_list(&ctl->out, NULL);
	ret = meter_each_rule(ctl, &row, print_rule, ctl);
	ler_print_list_end(&ctl->out);
	return ctl_tolerate_change(ctl, ret);
}

int meter_print_ruleset(struct ctl *ctl, const struct ler_ruleset_row *row,
			const struct rtfm_program *program)
{
	begin_row(ctl, "ruleset");
	print_ruleset(ctl, row);
	ler_print_object_end(&ctl->out);
	if (!ctl->saving)
		return 0;
	if (!program)
		return meter_each_rule(ctl, row, print_rule, ctl);
	meter_print_program(ctl, program);
	return 0;
}

void meter_print_task(struct ctl *ctl, const struct meter_rulesets *sets,
		      const struct ler_task_row *row)
{
	print_task(row, &(struct listing){ ctl, sets });
}

void meter_save_settings(struct ctl *ctl, const struct ler_meter_row *row)
{
	begin_row(ctl, "set");
	print_settings(&ctl->out, row);
	ler_print_object_end(&ctl->out);
}

static int print_rulesets(struct listing *list)
{
	struct ctl *ctl = list->ctl;
	int ret = 0;

	ler_print_list(&ctl->out, "rulesets");
	for (uint32_t id = 1; !ret && id <= LER_RULESET_ID_MAX; id++) {
		const struct ler_ruleset_row *row = &list->sets->row[id];

		if (!row->id || (ctl->saving && id == LER_RULESET_BUILTIN) ||
		    ctl_omits(ctl, row->origin))
			continue;
		ret = meter_print_ruleset(ctl, row, NULL);
	}
	ler_print_list_end(&ctl->out);
	return ret;
}

/* Calls @fn with the settings and rule sets in hand. */
static int with_meter(struct ctl *ctl,
		      int (*fn)(struct listing *list,
				const struct ler_meter_row *meter))
{
	struct ler_meter_row meter = { 0 };
	struct listing list = { ctl };
	int ret;
	struct meter_rulesets *sets = meter_read_rulesets(ctl, &ret);

	if (!sets)
		return ret;
	list.sets = sets;
	ret = ler_row_get(ctl->client, &ler_meter_type, &meter, &ctl->err) ?:
		      fn(&list, &meter);
	free(sets);
	return ret;
}

static int print_configuration(struct listing *list)
{
	return print_rulesets(list) ?:
		       print_table(list, "interfaces", &ler_meter_if_type, print_interface) ?:
		       print_table(list, "tasks", &ler_task_type, print_task);
}

/* One object in JSON, and a line for each row in text. */
static int show_all(struct listing *list, const struct ler_meter_row *meter)
{
	struct ler_printer *out = &list->ctl->out;
	int ret;

	ler_print_object(out, NULL);
	print_meter(out, meter);
	if (!out->json)
		ler_print_object_end(out);
	ret = print_configuration(list) ?:
		      print_table(list, "readers", &ler_reader_type,
				  print_reader);
	if (out->json)
		ler_print_object_end(out);
	return ret;
}

int meter_show(struct ctl *ctl, struct ler_words *words)
{
	char name[METER_NAME_SIZE];

	if (!ler_words_left(words))
		return with_meter(ctl, show_all);
	return meter_parse_name(words, name) ?:
		       ler_words_end(words)  ?:
					       show_rules(ctl, name);
}

static int save_all(struct listing *list, const struct ler_meter_row *meter)
{
	if (meter->max_flows != LER_FLOW_COUNT_DEFAULT ||
	    meter->flood_mark != LER_FLOOD_MARK_DEFAULT ||
	    meter->inactivity != LER_INACTIVITY_DEFAULT ||
	    meter->unlisted != LER_UNLISTED_AUTO)
		meter_save_settings(list->ctl, meter);
	return print_configuration(list);
}

int meter_save(struct ctl *ctl)
{
	return with_meter(ctl, save_all);
}

static int examine_task(const void *data, void *arg)
{
	const struct ler_task_row *task = data;
	struct listing *list = arg;

	list->count += !task->disabled;
	if (task->on_standby && !task->disabled)
		ctl_problem(
			list->ctl, "meter-standby",
			"raise max-flows with \"lerctl meter set\", then start the rule set again",
			"meter task %u passed its high-water mark and left rule set %u",
			task->id, task->current);
	return 0;
}

static int examine_interface(const void *data, void *arg)
{
	const struct ler_meter_if_row *row = data;
	const struct listing *list = arg;

	if (!row->ifindex && row->sample && list->count)
		ctl_problem(
			list->ctl, "meter-interface",
			"create it, or remove it with \"lerctl meter del interface\"",
			"the metered interface %s does not exist",
			CTL_NAME(row->name));
	return 0;
}

static int examine(struct listing *list, const struct ler_meter_row *meter)
{
	if (meter->flood_mode)
		ctl_problem(
			list->ctl, "meter-flood",
			"lerctl meter set max-flows N flood-mode off",
			"the flow table reached its flood mark, %u%% of %u flows",
			meter->flood_mark, meter->max_flows);
	return ctl_each_row(list->ctl, &ler_task_type, examine_task, list) ?:
		       ctl_each_row(list->ctl, &ler_meter_if_type,
				    examine_interface, list);
}

int meter_doctor(struct ctl *ctl)
{
	return with_meter(ctl, examine);
}

int meter_event(struct ctl *ctl, const struct nlmsghdr *nlh)
{
	const struct nlattr *tb[__LER_A_METER_STATE_COUNT], *task;

	if (ler_msg_cmd(nlh) != LER_CMD_METER_STATE_NTF)
		return 0;
	ler_attrs_index(ler_msg_attrs(nlh), tb, __LER_A_METER_STATE_LAST);
	task = tb[LER_A_METER_STATE_TASK];
	ctl_print_event(&ctl->out, task ? "meter-standby" : "meter-flood");
	if (task)
		ler_print_uint(&ctl->out, "task", ler_attr_uint(task));
	ler_print_uint(&ctl->out, "flows",
		       ler_attr_uint(tb[LER_A_METER_STATE_FLOWS]));
	ctl_print_event_end(&ctl->out);
	return 0;
}
