// SPDX-License-Identifier: GPL-2.0
/* "apply" and "save": the whole configuration as a file of commands. */
#include "agent/cmd/lerctl/apply.h"

#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/origin.h"
#include "agent/cmd/lerctl/progress.h"

#define CONFIRM_SECONDS_MAX 86400

struct apply_state {
	bool needs_module;
};

int ctl_declare_command(struct ctl *ctl, struct ler_words *words)
{
	struct apply_state *state = ctl_state(ctl, &ctl_apply);
	const struct ctl_verb *verb = ctl_find_verb(ctl, words);

	if (!state)
		return -ENOMEM;
	if (!verb)
		return -EINVAL;
	if (!verb->declare)
		return ler_words_reject(
			words,
			"cannot be used in a file, expected a command that changes the configuration");
	state->needs_module |= !ctl->object->standalone;
	return verb->declare(ctl, words);
}

static int plan_objects(struct ctl *ctl, bool with_module)
{
	int ret = 0;

	ctl_progress("comparing with the kernel", 0, NULL);
	for (int i = 0; !ret && ctl_objects[i]; i++) {
		ctl->object = ctl_objects[i];
		if (ctl->object->plan &&
		    (with_module || ctl->object->standalone))
			ret = ctl->object->plan(ctl);
	}
	for (int i = 0; !ret && with_module && ctl_objects[i]; i++) {
		ctl->object = ctl_objects[i];
		if (ctl->object->plan_last)
			ret = ctl->object->plan_last(ctl);
	}
	return ret;
}

static int plan(struct ctl *ctl, const struct apply_state *state)
{
	bool needs_module = state->needs_module || ctl->replace_all ||
			    ctl->undoing || ctl->confirm_seconds;
	int ret = needs_module || ctl->owner ? ctl_guard(ctl) : 0;

	/* With no module, an origin has no rows to remove. */
	if (ret == -ENODEV && !needs_module)
		ret = 0;
	if (ret == -ENODEV && ctl->commit.check && !ctl->wants_diff) {
		ctl->changes.is_unknown = true;
		ler_dict_free(&ctl->references);
		return ctl_warn(
			ctl, 0,
			"the ler module is not loaded, so only the syntax was checked");
	}
	return ret					      ?:
		       ctl_open_changes(ctl)		      ?:
		       plan_objects(ctl, ctl->commit.guarded) ?:
		       ctl_finish_changes(ctl);
}

int ctl_plan_input(struct ctl *ctl, ctl_command_fn *declare)
{
	const struct apply_state *state = ctl_state(ctl, &ctl_apply);
	size_t faults = ctl->faults.count;
	int ret;

	if (!state)
		return -ENOMEM;
	ctl_progress("reading", 0, "commands");
	ctl_progress_start();
	ret = ctl_read_commands(ctl, declare);
	/* A line that failed may have left a part of itself behind. */
	if (!ret && ctl->faults.count > faults)
		return -EAGAIN;
	return ret ?: plan(ctl, state);
}

bool ctl_accept_review_option(struct ctl *ctl, struct ler_words *words)
{
	if (ler_words_accept(words, "--check"))
		ctl->commit.check = true;
	else if (ler_words_accept(words, "--diff"))
		ctl->commit.check = ctl->wants_diff = true;
	else if (ler_words_accept(words, "--strict"))
		ctl->strict = true;
	else
		return false;
	return true;
}

static int parse_origin(struct ctl *ctl, struct ler_words *words)
{
	static const char plain[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
	const char *name;

	words->keyword = "--origin";
	if (ler_words_string(words, "a name", &name))
		return -EINVAL;
	if (!*name || *name == '-' || name[strspn(name, plain)] ||
	    strlen(name) > LER_ORIGIN_LEN_MAX)
		return ler_words_reject(
			words,
			"expected a name of up to %d letters, digits, dots, hyphens and underscores",
			LER_ORIGIN_LEN_MAX);
	if (ctl_origin_is_daemon(ctl, name))
		return ler_words_reject(
			words,
			"this name is a daemon's, as are all that start with ler-");
	ctl->owner = name;
	return 0;
}

static int parse_apply(struct ctl *ctl, struct ler_words *words,
		       const char **path)
{
	static const char usage[] =
		"--replace, --origin, --confirm, --check, --diff, --strict, --lenient, a file or -";
	int ret = 0;

	while (!ret && (!*path || ler_words_left(words))) {
		words->keyword = NULL;
		if (ler_words_accept(words, "--replace")) {
			ctl->replace_all = true;
		} else if (ler_words_accept(words, "--origin")) {
			ret = parse_origin(ctl, words);
		} else if (ler_words_accept(words, "--confirm")) {
			words->keyword = "--confirm";
			ret = ler_words_u32(words, 1, CONFIRM_SECONDS_MAX,
					    &ctl->confirm_seconds);
		} else if (ler_words_accept(words, "--lenient")) {
			ler_words_lenient = true;
		} else if (ctl_accept_review_option(ctl, words)) {
			continue;
		} else if (*path) {
			ret = ler_words_end(words);
		} else if (ler_words_string(words, usage, path)) {
			ret = -EINVAL;
		} else if (**path == '-' && (*path)[1]) {
			ret = ler_words_reject(words, "expected %s", usage);
		}
	}
	return ret;
}

/* After an upgrade, the old module stays loaded. It refuses what it does not know. */
static int check_module(struct ctl *ctl)
{
	struct ler_ftn_row rule = { .name = "-" };

	if (!ctl->owner || ctl_connect(ctl) ||
	    ler_ftn_get_by_name(ctl->client, &rule, NULL) != -EINVAL)
		return 0;
	ctl->owner = NULL;
	return ctl_warn(
		ctl, 0,
		"the loaded ler module is too old for --origin, so rows that the file no longer names stay; reboot to load the new one");
}

static int run_apply(struct ctl *ctl, struct ler_words *words)
{
	const char *path = NULL;
	int ret = parse_apply(ctl, words, &path) ?: check_module(ctl);

	if (!ret && !ctl->input.data)
		ret = ler_text_read(&ctl->input, path, &ctl->err);
	if (ret)
		return ret;
	ctl->origin = ctl->owner;
	ctl->commit.origin = ctl->owner;
	ctl->replace = ctl->replace_all || ctl->owner;
	ctl->goes_on = ctl->commit.check;
	return ctl_plan_input(ctl, ctl_declare_command);
}

static int save_objects(struct ctl *ctl)
{
	int ret = 0;

	ctl->saving = true;
	fprintf(ctl->out.file, CTL_FORMAT_COMMENT "%d\n", CTL_FORMAT_NEWEST);
	for (int i = 0; !ret && ctl_objects[i]; i++) {
		ctl->object = ctl_objects[i];
		if (ctl->object->save)
			ret = ctl->object->save(ctl);
	}
	if (!ret)
		ret = ler_print_flush(&ctl->out, &ctl->err);
	return ret ? ret : ctl_still_current(ctl);
}

/* Nothing is printed until all has been read, and is of one moment. */
static int run_save(struct ctl *ctl, struct ler_words *words)
{
	struct ler_printer out = ctl->out;
	char *saved = NULL;
	size_t len = 0;
	int ret;

	if (ler_words_end(words))
		return -EINVAL;
	if (ctl->out.json)
		return ler_words_fail(
			words,
			"save prints commands, which have no JSON form; leave out -j");
	ret = ctl_guard(ctl);
	if (ret)
		return ret;

	ctl->out.file = open_memstream(&saved, &len);
	ret = ctl->out.file ? save_objects(ctl) : ler_no_memory(&ctl->err);
	if (ctl->out.file)
		fclose(ctl->out.file);
	ctl->out = out;
	if (!ret && fwrite(saved, 1, len, out.file) < len)
		ret = ler_fail(&ctl->err, -EIO, "cannot write the output: %s",
			       strerror(errno));
	free(saved);
	return ret;
}

const struct ctl_object ctl_apply = {
	.name = "apply",
	.summary =
		"bring about what a file of commands declares, all or nothing",
	.help = "The file has one command a line; see ler.conf(5). What is already as\n"
		"declared is left alone and keeps its counters.\n"
		"\n"
		"  --replace          also remove what the file does not name\n"
		"  --origin NAME      own what it makes, and remove what it made earlier\n"
		"                     and no longer names\n"
		"  --confirm SECONDS  undo it unless \"lerctl confirm\" comes in time\n"
		"  --check            report all errors, and change nothing\n"
		"  --diff             likewise, and print what would change\n"
		"  --strict           refuse the file if there is any warning\n"
		"  --lenient          only warn of slips that earlier releases let pass\n",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL,
			  "[--replace] [--origin NAME] [--confirm SECONDS]\n[--check] [--diff] [--strict] [--lenient] {FILE | -}",
			  run_apply },
			{ 0 },
		},
	.state_size = sizeof(struct apply_state),
};

const struct ctl_object ctl_save = {
	.name = "save",
	.summary = "print the configuration as a file for apply",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "", run_save },
			{ 0 },
		},
};
