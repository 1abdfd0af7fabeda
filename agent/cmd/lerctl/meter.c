// SPDX-License-Identifier: GPL-2.0
/* The words of the meter's commands. */
#include "agent/cmd/lerctl/meter.h"
#include "agent/cmd/lerctl/source.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PERCENT_MAX 100

const struct ler_name meter_mode_names[] = {
	{ "routed", LER_METER_MODE_ROUTED },
	{ "tap", LER_METER_MODE_TAP },
	{ NULL },
};

const struct ler_name meter_unlisted_names[] = {
	{ "auto", LER_UNLISTED_AUTO },
	{ "metered", LER_UNLISTED_METERED },
	{ "ignored", LER_UNLISTED_IGNORED },
	{ NULL },
};

const struct ler_name meter_switch_names[] = {
	{ "off", false },
	{ "on", true },
	{ NULL },
};

static const struct ler_name disabled_names[] = {
	{ "up", false },
	{ "down", true },
	{ NULL },
};

int meter_parse_name(struct ler_words *words, char name[METER_NAME_SIZE])
{
	static const char what[] = "the name or number of a rule set";
	const char *word;

	if (ler_words_string(words, what, &word))
		return -EINVAL;
	if (!*word || strlen(word) >= METER_NAME_SIZE)
		return ler_words_reject(words, "expected %s, of 1 to %d bytes",
					what, METER_NAME_SIZE - 1);
	memcpy(name, word, strlen(word) + 1);
	return 0;
}

static int parse_flag(struct ler_words *words, const struct ler_name *names,
		      bool *flag)
{
	int choice = ler_words_choice(words, names);

	*flag = choice > 0;
	return choice < 0 ? choice : 0;
}

static int parse_percent(struct ler_words *words, uint8_t *percent)
{
	uint32_t value = 0;
	int ret = ler_words_u32(words, 0, PERCENT_MAX, &value);

	*percent = value;
	return ret;
}

static int parse_text(struct ler_words *words, struct ler_meter_text *text)
{
	return ler_words_text(words, text->octets, &text->len,
			      sizeof(text->octets));
}

static struct meter_order *add_order(struct ctl *ctl, struct ler_words *words,
				     enum meter_verb verb)
{
	struct meter_state *state = ctl_state(ctl, &ctl_meter);
	struct meter_order *order = state ? calloc(1, sizeof(*order)) : NULL;

	if (!order) {
		ler_no_memory(&ctl->err);
		return NULL;
	}
	order->verb = verb;
	order->line = ctl->line;
	order->origin = ctl->origin;
	snprintf(order->name, sizeof(order->name), "%d", LER_RULESET_BUILTIN);
	*(state->last ? &state->last->next : &state->first) = order;
	state->last = order;
	return order;
}

static void release(void *data)
{
	struct meter_state *state = data;
	struct meter_order *next;

	for (struct meter_order *order = state->first; order; order = next) {
		next = order->next;
		rtfm_program_free(&order->program);
		free(order);
	}
	ctl_table_release(&state->interfaces);
}

/* A line of a file leaves the planning until all have been read. */
static int finish(struct ctl *ctl, struct ler_words *words)
{
	int ret = ler_words_end(words);

	if (ret || ctl->file)
		return ret;
	return ctl_guard(ctl) ?: meter_plan(ctl, ctl_state(ctl, &ctl_meter));
}

static int read_named(struct ctl *ctl, struct ler_words *words,
		      const char *path, struct rtfm_program *program)
{
	char beside[PATH_MAX];
	int ret;

	if (!strcmp(path, "-"))
		return ler_words_fail(
			words, "a file cannot load rules from standard input");
	ret = rtfm_program_read(program, ctl_find_file(ctl, path, beside),
				&ctl->err);
	if (ret)
		ctl_locate(ctl, &ctl->err, ctl->line);
	return ret;
}

static int parse_program(struct ctl *ctl, struct ler_words *words,
			 struct rtfm_program *program)
{
	const char *path;
	int ret = 0;

	if (ler_words_string(words,
			     "a rule file, or an SRL program in FILE.srl",
			     &path) ||
	    ler_words_end(words))
		return -EINVAL;
	if (ctl->file) {
		ret = read_named(ctl, words, path, program);
	} else {
		if (!ctl->input.data)
			ret = ler_text_read(&ctl->input, path, &ctl->err);
		ret = ret   ?:
			      rtfm_program_compile(program, &ctl->input,
						   &ctl->err);
	}
	for (size_t i = 0; !ret && i < program->warning_count; i++)
		ret = ctl_warn(ctl, 0, "%s", program->warnings[i]);
	return ret;
}

static int do_load(struct ctl *ctl, struct ler_words *words)
{
	struct meter_order *order = add_order(ctl, words, METER_LOAD);

	if (!order)
		return -ENOMEM;
	return meter_parse_name(words, order->name)		  ?:
		       parse_program(ctl, words, &order->program) ?:
		       finish(ctl, words);
}

static int do_check(struct ctl *ctl, struct ler_words *words)
{
	struct rtfm_program program = { 0 };
	int ret = parse_program(ctl, words, &program);

	if (!ret) {
		rtfm_program_bind(&program, program.set);
		meter_print_program(ctl, &program);
	}
	rtfm_program_free(&program);
	return ret;
}

static int do_unload(struct ctl *ctl, struct ler_words *words)
{
	struct meter_order *order = add_order(ctl, words, METER_UNLOAD);

	if (!order)
		return -ENOMEM;
	return meter_parse_name(words, order->name) ?: finish(ctl, words);
}

static int only_in_files(struct ctl *ctl, struct ler_words *words)
{
	return ler_words_reject(
		words,
		"is for files, as \"lerctl save\" writes them; use \"meter load\"");
}

static int declare_ruleset(struct ctl *ctl, struct ler_words *words)
{
	static const char *const keywords[] = { "name", "owner", "admin",
						"userdata", NULL };
	struct meter_order *order = add_order(ctl, words, METER_LOAD);
	struct ler_ruleset_row *row;
	uint64_t seen = 0;
	int ret;

	if (!order)
		return -ENOMEM;
	((struct meter_state *)ctl_state(ctl, &ctl_meter))->open = order;
	row = &order->ruleset;
	ret = ler_words_u32(words, LER_RULESET_BUILTIN + 1, LER_RULESET_ID_MAX,
			    &row->id);
	snprintf(order->name, sizeof(order->name), "%u", row->id);
	while (!ret && ler_words_left(words)) {
		switch (ler_words_keyword(words, keywords, &seen)) {
		case 0:
			ret = parse_text(words, &row->name);
			break;
		case 1:
			ret = parse_text(words, &row->owner);
			break;
		case 2:
			ret = parse_flag(words, disabled_names, &row->disabled);
			break;
		case 3:
			ret = ler_words_hex(words, row->userdata.octets,
					    &row->userdata.len, 0,
					    LER_USERDATA_LEN_MAX);
			break;
		default:
			ret = -EINVAL;
		}
	}
	return ret;
}

static int declare_rule(struct ctl *ctl, struct ler_words *words)
{
	struct meter_state *state = ctl_state(ctl, &ctl_meter);
	struct rtfm_program *program;
	struct ler_meter_rule_row rule;
	struct ler_error why;
	const char *text;

	if (!state)
		return -ENOMEM;
	if (!state->open)
		return ler_words_reject(words,
					"expected a \"meter ruleset\" above");
	if (ler_words_string(words, "a rule in quotes", &text) ||
	    ler_words_end(words))
		return -EINVAL;
	if (rtfm_rule_parse(&rule, text, &why))
		return ler_words_fail(words, "%s", why.text);

	program = &state->open->program;
	if (program->count == LER_RULESET_SIZE_MAX)
		return ler_words_fail(words, "a rule set has at most %d rules",
				      LER_RULESET_SIZE_MAX);
	if (!ler_array_reserve(&program->rules, &program->rules_room,
			       program->count + 1, sizeof(rule)))
		return ler_no_memory(&ctl->err);
	rule.index = program->count + 1;
	program->rules[program->count++] = rule;
	return 0;
}

static const char *const task_keywords[] = {
	[METER_STANDBY] = "standby",
	[METER_HIGH_WATER] = "high-water",
	[METER_TASK] = "task",
	[METER_OWNER] = "owner",
	[METER_SCALE] = "scale",
	[METER_ADMIN] = "admin",
	NULL,
};

/* The rest comes in pairs, so a rule set can be called what a keyword is. */
static int parse_optional_name(struct ler_words *words,
			       struct meter_order *order)
{
	struct ler_words ahead = *words;

	ahead.err = NULL;
	if (!ler_words_left(words) ||
	    ((words->count - words->next) % 2 == 0 &&
	     ler_words_keyword(&ahead, task_keywords, NULL) >= 0))
		return 0;
	return meter_parse_name(words, order->name);
}

static int parse_task_option(struct ler_words *words, struct meter_order *order)
{
	struct ler_task_row *task = &order->task;

	switch (ler_words_keyword(words, task_keywords, &order->given)) {
	case METER_STANDBY:
		return meter_parse_name(words, order->standby);
	case METER_HIGH_WATER:
		return parse_percent(words, &task->high_water);
	case METER_TASK:
		return ler_words_u32(words, 1, LER_METER_ID_MAX, &task->id);
	case METER_OWNER:
		return parse_text(words, &task->owner);
	case METER_SCALE:
		return parse_flag(words, meter_switch_names, &task->scale);
	case METER_ADMIN:
		return parse_flag(words, disabled_names, &task->disabled);
	default:
		return -EINVAL;
	}
}

static int do_start(struct ctl *ctl, struct ler_words *words)
{
	struct meter_order *order = add_order(ctl, words, METER_START);
	int ret = order ? parse_optional_name(words, order) : -ENOMEM;

	while (!ret && ler_words_left(words))
		ret = parse_task_option(words, order);
	return ret ?: finish(ctl, words);
}

static int do_stop(struct ctl *ctl, struct ler_words *words)
{
	struct meter_order *order = add_order(ctl, words, METER_STOP);
	int ret = 0;

	if (!order)
		return -ENOMEM;
	if (words->count - words->next > 1 && ler_words_accept(words, "task")) {
		words->keyword = "task";
		ret = ler_words_u32(words, 1, LER_METER_ID_MAX,
				    &order->task.id);
	} else if (ler_words_left(words)) {
		ret = meter_parse_name(words, order->name);
	}
	return ret ?: finish(ctl, words);
}

static int parse_setting(struct ler_words *words, struct ler_meter_row *row,
			 uint64_t *seen)
{
	static const char *const keywords[] = {
		[METER_MAX_FLOWS] = "max-flows",
		[METER_FLOOD_MARK] = "flood-mark",
		[METER_INACTIVITY] = "inactivity",
		[METER_UNLISTED] = "unlisted",
		[METER_FLOOD_MODE] = "flood-mode",
		NULL,
	};

	switch (ler_words_keyword(words, keywords, seen)) {
	case METER_MAX_FLOWS:
		return ler_words_u32(words, 1, LER_FLOW_COUNT_MAX,
				     &row->max_flows);
	case METER_FLOOD_MARK:
		return parse_percent(words, &row->flood_mark);
	case METER_INACTIVITY:
		return ler_words_u32(words, 0, UINT32_MAX, &row->inactivity);
	case METER_UNLISTED:
		return ctl_parse_choice(words, meter_unlisted_names,
					&row->unlisted);
	case METER_FLOOD_MODE:
		return ctl_parse_choice(words, meter_switch_names,
					&row->flood_mode);
	default:
		return -EINVAL;
	}
}

static int do_set(struct ctl *ctl, struct ler_words *words)
{
	struct meter_state *state = ctl_state(ctl, &ctl_meter);
	uint64_t seen = 0;
	int ret;

	if (!state)
		return -ENOMEM;
	do
		ret = parse_setting(words, &state->settings, &seen);
	while (!ret && ler_words_left(words));
	state->given |= seen;
	state->settings_line = ctl->line;
	return ret ?: finish(ctl, words);
}

static int parse_interface_key(struct ler_words *words, void *row)
{
	return ctl_parse_ifname(words, ((struct ler_meter_if_row *)row)->name);
}

static int parse_interface(struct ler_words *words, void *data, bool adding)
{
	static const char *const keywords[] = { "mode", "sample", NULL };
	struct ler_meter_if_row *row = data;
	uint64_t seen = 0;
	int ret = 0;

	while (!ret && ler_words_left(words)) {
		ret = ler_words_keyword(words, keywords, &seen);
		if (ret == 0)
			ret = ctl_parse_choice(words, meter_mode_names,
					       &row->mode);
		else if (ret == 1)
			ret = ler_words_u32(words, 0, LER_SAMPLE_MAX,
					    &row->sample);
	}
	return ret;
}

static int refer_interface(struct ctl *ctl, const void *row, unsigned long line)
{
	return ctl_refer(ctl, CTL_INTERFACE,
			 ((const struct ler_meter_if_row *)row)->name, line);
}

static const struct ctl_table interfaces = {
	.type = &ler_meter_if_type,
	.id = LER_TABLE_ID_METER_IF,
	.verb = "interface",
	.parse_key = parse_interface_key,
	.parse = parse_interface,
	.print = meter_print_interface,
	.refer = refer_interface,
};

static int run_interface(struct ctl *ctl, struct ler_words *words)
{
	struct ler_meter_if_row row, scratch;
	struct ler_words options;
	bool exists;
	int ret;

	if (ctl_table_parse_key(&interfaces, words, &row))
		return -EINVAL;
	options = *words;
	ret = parse_interface(&options, &scratch, true) ?: ctl_guard(ctl);
	if (ret)
		return ret;
	ret = ctl_table_get(ctl, &interfaces, &row);
	if (ret && ret != -ENOENT)
		return ret;
	exists = !ret;
	return parse_interface(words, &row, !exists) ?:
		       refer_interface(ctl, &row, 0) ?:
		       ler_row_queue(&ctl->batch, &ler_meter_if_type,
				     exists ? LER_VERB_SET : LER_VERB_ADD, &row,
				     0, &ctl->err);
}

/* An interface's first line declares it, and later ones amend that. */
static int declare_interface(struct ctl *ctl, struct ler_words *words)
{
	const struct ctl_entry *entry;
	struct ler_words ahead = *words;
	struct ler_meter_if_row row;

	if (ctl_table_parse_key(&interfaces, &ahead, &row))
		return -EINVAL;
	entry = ctl_table_entry(ctl, &ctl_meter, &row);
	if (!entry || entry->intent != CTL_WANT_ROW)
		return ctl_table_declare_add(ctl, words);
	return ler_words_left(&ahead) ? ctl_table_declare_set(ctl, words) : 0;
}

static int do_del(struct ctl *ctl, struct ler_words *words)
{
	static const char *const keywords[] = { "interface", "reader", NULL };
	struct ler_reader_row reader = { 0 };
	int ret = ler_words_keyword(words, keywords, NULL);

	if (ret == 0)
		return ctl->file ? ctl_table_declare_del(ctl, words) :
				   ctl_table_del(ctl, words);
	if (ret < 0)
		return ret;
	if (ctl->file)
		return ler_words_reject(
			words,
			"readers register themselves, and have no place in a file");
	if (ler_words_u32(words, 1, LER_METER_ID_MAX, &reader.id) ||
	    ler_words_end(words))
		return -EINVAL;
	return ler_row_queue(&ctl->batch, &ler_reader_type, LER_VERB_DEL,
			     &reader, 0, &ctl->err);
}

static int plan(struct ctl *ctl)
{
	const struct meter_state *state = ctl_state(ctl, &ctl_meter);

	if (!state)
		return -ENOMEM;
	return ctl_table_plan(ctl) ?: meter_plan(ctl, state);
}

const struct ctl_object ctl_meter = {
	.name = "meter",
	.summary = "load and run rule sets that count packets into flows",
	.help = "FILE holds RTFM rules, or SRL if its name ends in .srl. NAME can also be a\n"
		"rule set's number; without it, start and stop mean the built-in rule set 1.\n"
		"All interfaces are metered until one is named. \"sample 0\" leaves one out.\n"
		"\"ruleset\" and \"rule\" are how save writes a rule set into a file.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "load", "NAME FILE", do_load, do_load },
			{ "unload", "NAME", do_unload, do_unload },
			{ "check", "FILE", do_check },
			{ "start",
			  "[NAME] [standby NAME] [high-water PERCENT]\n[task N] [owner TEXT] [scale {on|off}] [admin {up|down}]",
			  do_start, do_start },
			{ "stop", "[NAME | task N]", do_stop, do_stop },
			{ "interface", "IFNAME [mode {routed|tap}] [sample N]",
			  run_interface, declare_interface },
			{ "set",
			  "[max-flows N] [flood-mark PERCENT] [inactivity SECONDS]\n[unlisted {auto|metered|ignored}] [flood-mode {on|off}]",
			  do_set, do_set },
			{ "del", "{interface IFNAME | reader N}", do_del,
			  do_del },
			{ "show", "[NAME]", meter_show },
			{ "ruleset",
			  "N [name TEXT] [owner TEXT] [admin {up|down}]\n[userdata HEX]",
			  only_in_files, declare_ruleset },
			{ "rule", "RULE", only_in_files, declare_rule },
			{ 0 },
		},
	.data = &interfaces,
	.state_size = sizeof(struct meter_state),
	.release = release,
	.plan = plan,
	.save = meter_save,
	.doctor = meter_doctor,
	.event = meter_event,
};
