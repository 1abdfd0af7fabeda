// SPDX-License-Identifier: GPL-2.0
/* "apply" and "save": the whole configuration as a file of commands. */
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/lerctl.h"

#define FORMAT_COMMENT "# ler configuration, format "
#define FORMAT 2

struct apply_state {
	bool needs_module;
};

static int check_format(struct ctl *ctl, const struct ler_text *text)
{
	const char *number;

	if (strncmp(text->data, FORMAT_COMMENT, strlen(FORMAT_COMMENT)) != 0)
		return 0;
	number = text->data + strlen(FORMAT_COMMENT);
	if (ler_parse_u32(number, strspn(number, "0123456789"), FORMAT,
			  &ctl->format))
		return 0;
	return ctl_refuse(
		ctl, 1, -EPROTONOSUPPORT,
		"the file has format %s, and this lerctl reads up to format %d; it needs a newer lerctl",
		LER_QUOTE(number, strcspn(number, "\n")), FORMAT);
}

static int declare_command(struct ctl *ctl, struct apply_state *state,
			   struct ler_words *words)
{
	const struct ctl_verb *verb;

	/* So that lines can be pasted from a shell. */
	ler_words_accept(words, "lerctl");
	verb = ctl_find_verb(ctl, words);
	if (!verb)
		return -EINVAL;
	if (!verb->declare)
		return ler_words_reject(
			words,
			"cannot be used in a file, expected a command that changes the configuration");
	state->needs_module |= !ctl->object->standalone;
	return verb->declare(ctl, words);
}

int ctl_declare_text(struct ctl *ctl, const struct ler_text *text)
{
	struct apply_state *state = ctl_state(ctl, &ctl_apply);
	struct ler_words words;
	int ret;

	if (!state)
		return -ENOMEM;
	ctl->file = text->name;
	ler_words_from_text(&words, text, &ctl->err);
	ret = check_format(ctl, text);
	words.format = ctl->format;
	while (!ret && (ret = ler_words_read(&words)) > 0)
		ret = declare_command(ctl, state, &words);
	ler_words_free(&words);
	return ret;
}

static int plan(struct ctl *ctl)
{
	const struct apply_state *state = ctl_state(ctl, &ctl_apply);
	bool with_module = state->needs_module || ctl->replace;
	int ret = with_module ? ctl_guard(ctl) : 0;

	if (ret == -ENODEV && ctl->commit.check) {
		ler_dict_free(&ctl->references);
		return ctl_warn(
			ctl, 0,
			"the ler module is not loaded, so only the syntax was checked");
	}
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

static int run_apply(struct ctl *ctl, struct ler_words *words)
{
	static const char usage[] = "--replace, --check, --strict, a file or -";
	const char *path = NULL;
	int ret = 0;

	words->keyword = NULL;
	while (!ret && (!path || ler_words_left(words))) {
		if (ler_words_accept(words, "--replace"))
			ctl->replace = true;
		else if (ler_words_accept(words, "--check"))
			ctl->commit.check = true;
		else if (ler_words_accept(words, "--strict"))
			ctl->strict = true;
		else if (path)
			ret = ler_words_end(words);
		else if (ler_words_string(words, usage, &path))
			ret = -EINVAL;
		else if (path[0] == '-' && path[1])
			ret = ler_words_reject(words, "expected %s", usage);
	}
	if (!ret && !ctl->input.data)
		ret = ler_text_read(&ctl->input, path, &ctl->err);
	if (!ret)
		ret = ctl_declare_text(ctl, &ctl->input);
	return ret ? ret : plan(ctl);
}

static int save_objects(struct ctl *ctl)
{
	int ret = 0;

	ctl->saving = true;
	fprintf(ctl->out.file, FORMAT_COMMENT "%d\n", FORMAT);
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
		"  --replace  also remove what the file does not name\n"
		"  --check    validate, and change nothing\n"
		"  --strict   refuse the file if there is any warning\n",
	.verbs =
		(const struct ctl_verb[]){
			{ NULL, "[--replace] [--check] [--strict] {FILE | -}",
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
