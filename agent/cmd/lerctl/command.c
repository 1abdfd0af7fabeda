// SPDX-License-Identifier: GPL-2.0
/* Finds a command's verb, runs it, commits what it queued, and retries. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "agent/cmd/lerctl/fault.h"
#include "agent/cmd/lerctl/history.h"
#include "agent/cmd/lerctl/progress.h"
#include "agent/cmd/lerctl/source.h"

/* Give up on a busy table only after both. */
#define ATTEMPTS_MIN 10
#define PATIENCE_SECONDS 30
#define BACKOFF_MAX_US 200000
/* Each fault that the kernel finds costs a whole attempt. */
#define FAULTY_ATTEMPTS_MAX 100

const char *ctl_name(char buf[CTL_NAME_SIZE], const char *name)
{
	if (ler_is_bare_word(name, strlen(name)))
		return name;
	return ler_quote(buf, CTL_NAME_SIZE, name, strlen(name));
}

const char *ctl_format(char *buf, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(buf, CTL_TEXT_SIZE, fmt, args);
	va_end(args);
	return buf;
}

int ctl_refuse(struct ctl *ctl, unsigned long line, int code, const char *fmt,
	       ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(ctl->err.text, sizeof(ctl->err.text), fmt, args);
	va_end(args);
	ctl->err.usage = false;
	ctl->err.line = ctl->err.why = ctl->blamed = 0;
	ctl_locate(ctl, &ctl->err, line);
	return code;
}

void ctl_set_subject(struct ctl *ctl, const struct ler_words *words)
{
	size_t size = sizeof(ctl->subject);
	size_t len = snprintf(ctl->subject, size, "%s", ctl->object->name);

	for (size_t i = 2; i < words->next && len < size; i++)
		len += snprintf(ctl->subject + len, size - len, " %s",
				CTL_NAME(words->word[i].text));
}

const char *ctl_find_file(const struct ctl *ctl, const char *path,
			  char buf[PATH_MAX])
{
	const char *slash = ctl->file ? strrchr(ctl->file, '/') : NULL;

	if (slash && *path != '/' &&
	    snprintf(buf, PATH_MAX, "%.*s/%s", (int)(slash - ctl->file),
		     ctl->file, path) < PATH_MAX &&
	    !access(buf, F_OK))
		return buf;
	return path;
}

int ctl_connect(struct ctl *ctl)
{
	return ctl->client ? 0 : ler_client_open(&ctl->client, &ctl->err);
}

int ctl_guard(struct ctl *ctl)
{
	int ret;

	if (ctl->commit.guarded)
		return 0;
	ret = ctl_connect(ctl);
	if (!ret)
		ret = ler_info_get(ctl->client, &ctl->info, &ctl->err);
	ctl->commit.guarded = !ret;
	ctl->commit.generation = ctl->info.generation;
	return ret;
}

int ctl_still_current(struct ctl *ctl)
{
	struct ler_info now;
	int ret;

	if (!ctl->commit.guarded)
		return 0;
	ret = ler_info_get(ctl->client, &now, &ctl->err);
	if (!ret && now.generation != ctl->info.generation)
		return ler_fail(
			&ctl->err, -ESTALE,
			"the configuration changed while it was being read");
	return ret;
}

void *ctl_state(struct ctl *ctl, const struct ctl_object *object)
{
	int i = 0;

	while (ctl_objects[i] != object)
		i++;
	if (!ctl->state[i])
		ctl->state[i] = calloc(1, object->state_size);
	if (!ctl->state[i])
		ler_no_memory(&ctl->err);
	return ctl->state[i];
}

void ctl_reset(struct ctl *ctl)
{
	for (int i = 0; ctl_objects[i]; i++) {
		if (ctl->state[i] && ctl_objects[i]->release)
			ctl_objects[i]->release(ctl->state[i]);
		free(ctl->state[i]);
		ctl->state[i] = NULL;
	}
	ler_batch_clear(&ctl->batch);
	ler_dict_free(&ctl->warnings);
	ler_dict_free(&ctl->references);
	ler_dict_free(&ctl->origins);
	ctl_free_changes(&ctl->changes);
	ctl->commit = (struct ler_commit){ 0 };
	ctl->blamed = 0;
}

void ctl_close(struct ctl *ctl)
{
	ctl_reset(ctl);
	history_close(ctl);
	ctl_free_sources(ctl);
	ler_dict_free(&ctl->faults);
	ler_text_free(&ctl->input);
	ler_client_close(ctl->client);
	ctl->client = NULL;
}

int ctl_find_object(struct ctl *ctl, struct ler_words *words)
{
	const char *names[CTL_OBJECTS_MAX];
	int i;

	for (i = 0; ctl_objects[i]; i++)
		names[i] = ctl_objects[i]->name;
	names[i] = NULL;
	i = ler_words_keyword(words, names, NULL);
	if (i < 0)
		return i;
	ctl->object = ctl_objects[i];
	return 0;
}

const struct ctl_verb *ctl_find_verb(struct ctl *ctl, struct ler_words *words)
{
	const char *names[CTL_VERBS_MAX + 1];
	const struct ctl_verb *verbs;
	int i;

	if (ctl_find_object(ctl, words))
		return NULL;
	verbs = ctl->object->verbs;
	for (i = 0; i < CTL_VERBS_MAX && verbs[i].name; i++)
		names[i] = verbs[i].name;
	names[i] = NULL;
	i = i ? ler_words_keyword(words, names, NULL) : 0;
	return i < 0 ? NULL : &verbs[i];
}

static bool accept_help(struct ler_words *words)
{
	return ler_words_accept(words, "--help") ||
	       ler_words_accept(words, "-h");
}

/* "help [OBJECT]", "OBJECT help" or "OBJECT [VERB] --help": then returns 1. */
static int try_help(struct ctl *ctl, struct ler_words words)
{
	bool asked = ler_words_accept(&words, "help");

	ctl->object = NULL;
	if (ler_words_left(&words) && ctl_find_object(ctl, &words))
		return -EINVAL;
	if (ler_words_accept(&words, "help") || accept_help(&words)) {
		asked = true;
	} else if (ler_words_left(&words)) {
		words.next++;
		asked |= accept_help(&words);
	}
	if (asked)
		ctl_help(ctl->out.file, ctl->object);
	return asked;
}

/* Completes the warnings, while there is still time to refuse for them. */
static int review(struct ctl *ctl)
{
	size_t count;
	int ret = 0;

	if (ctl->batch.count || ctl->references.count) {
		ret = ctl_connect(ctl);
		if (ret)
			return ret;
		ret = ctl_check_deletions(ctl) ?: ctl_check_references(ctl);
	}
	/* After the first it starts over, and the others would fail the commit. */
	if (ret == -EINTR || ret == -ENODEV || ret == -EPERM || ret == -ENXIO)
		return ret;
	if (ret && ctl_warn(ctl, 0, "cannot tell whether all names exist: %s",
			    ctl->err.text))
		return -ENOMEM;

	count = ctl->warnings.count;
	if (!ctl->strict || !count)
		return 0;
	ret = ctl_still_current(ctl);
	if (ret)
		return ret;
	return ctl_refuse(
		ctl, 0, -ECANCELED,
		"%zu warning%s, and --strict allows none; nothing was changed",
		count, count > 1 ? "s" : "");
}

static int commit(struct ctl *ctl)
{
	int ret;

	if (!ctl->batch.count)
		return ctl->file ? ctl_still_current(ctl) : 0;
	ctl_progress(ctl->commit.check ? "checking" : "committing",
		     ctl->batch.count, "changes");
	ret = ler_batch_commit(&ctl->batch, ctl->client, &ctl->commit,
			       &ctl->err);
	if (ret && ctl->commit.change_failed)
		ctl_locate(ctl, &ctl->err, ctl->commit.tag);
	for (int i = 0; ret && !ctl->commit.change_failed && ctl_objects[i];
	     i++)
		if (ctl_objects[i]->explain)
			ctl_objects[i]->explain(ctl, ret);
	return ret;
}

static int commit_file(struct ctl *ctl)
{
	int ret = history_begin(ctl) ?: commit(ctl);

	history_end(ctl, ret);
	return ret;
}

static int attempt(struct ctl *ctl, struct ler_words words)
{
	const struct ctl_verb *verb = ctl_find_verb(ctl, &words);
	int ret = verb ? verb->run(ctl, &words) : -EINVAL;

	if (!ret)
		ret = review(ctl);
	if (!ret)
		ret = ctl->file && !ctl->commit.check ? commit_file(ctl) :
							commit(ctl);
	if (ret && ret != -ENODEV && ret != -EPERM && *ctl->subject &&
	    !ctl->err.usage)
		ler_fail(&ctl->err, ret, "%s: %s", ctl->subject, ctl->err.text);
	return ret;
}

/* Attempts again for as long as that shows new faults. */
static int attempt_all_lines(struct ctl *ctl, const struct ler_words *words)
{
	for (int attempts = 1;; attempts++) {
		size_t faults = ctl->faults.count;
		int ret = attempt(ctl, *words);

		if (ret)
			ctl_note_fault(ctl, ret);
		if (!ret || ctl->faults.count == faults)
			return ret;
		if (attempts == FAULTY_ATTEMPTS_MAX && !ctl->undoing)
			return ctl_refuse(ctl, 0, -E2BIG,
					  "too many errors; there may be more");
		ctl_reset(ctl);
	}
}

static struct timespec now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time;
}

/* A commit fails only because another went through, so writers take turns. */
static int persist(struct ctl *ctl, const struct ler_words *words)
{
	time_t deadline = now().tv_sec + PATIENCE_SECONDS;
	long backoff = 1000;

	for (int attempts = 1;; attempts++) {
		int ret = attempt_all_lines(ctl, words);

		if (!ctl->commit.guarded || (ret != -ESTALE && ret != -EINTR))
			return ret;
		if (attempts >= ATTEMPTS_MIN && now().tv_sec > deadline)
			return ler_fail(
				&ctl->err, ret,
				"other programs kept changing the configuration; gave up after %d attempts and changed nothing",
				attempts);
		ctl_reset(ctl);
		usleep(now().tv_nsec / 1000 % backoff);
		if (backoff < BACKOFF_MAX_US)
			backoff *= 2;
	}
}

int ctl_execute(struct ctl *ctl, struct ler_words *words)
{
	int ret = try_help(ctl, *words);

	if (ret)
		return ret < 0 ? ret : 0;
	ret = persist(ctl, words);
	ctl_progress_stop();
	history_close(ctl);
	if (!ret && ctl->faults.count && !ctl->undoing)
		return ler_fail(&ctl->err, -EINVAL, "%s", "");
	for (int i = 0; !ret && !ctl->commit.check && ctl_objects[i]; i++) {
		ctl->object = ctl_objects[i];
		if (ctl->object->committed)
			ret = ctl->object->committed(ctl);
	}
	if (!ret && ctl->file)
		ctl_print_changes(ctl);
	if (!ret)
		ctl_print_warnings(ctl);
	return ret;
}
