// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/lerctl.h"

static void print_usage(FILE *file, const struct ctl_object *object,
			const struct ctl_verb *verb)
{
	fprintf(file, "%s lerctl %s",
		verb == object->verbs ? "Usage:" : "      ", object->name);
	if (verb->name)
		fprintf(file, " %s", verb->name);
	if (verb->usage && *verb->usage)
		fputc(' ', file);
	for (const char *s = verb->usage; s && *s; s++) {
		fputc(*s, file);
		if (*s == '\n')
			fputs("              ", file);
	}
	fputc('\n', file);
}

void ctl_help(FILE *file, const struct ctl_object *object)
{
	if (object) {
		for (const struct ctl_verb *verb = object->verbs; verb->run;
		     verb++)
			print_usage(file, object, verb);
		if (!object->help)
			return;
		fputc('\n', file);
		if (object->print_help)
			object->print_help(file);
		fputs(object->help, file);
		return;
	}

	fputs("Usage: lerctl [-j] [-n NETNS] OBJECT [VERB] ...\n"
	      "       lerctl OBJECT help\n"
	      "\n"
	      "Objects:\n",
	      file);
	for (int i = 0; ctl_objects[i]; i++)
		fprintf(file, "  %-12s %s\n", ctl_objects[i]->name,
			ctl_objects[i]->summary);
	fputs("\n"
	      "Options:\n"
	      "  -j, --json         print JSON\n"
	      "  -n, --netns NETNS  work in a network namespace, given by name or path\n"
	      "  -h, --help         print this\n"
	      "  -V, --version      print the version\n"
	      "\n"
	      "Exit status: 0 on success, 1 when refused, 2 on bad usage. See lerctl(8).\n",
	      file);
}

static void offer(const char *keyword)
{
	puts(keyword);
}

/*
 * The parsers know best what they accept. So run the command with two more words
 * that make it fail, as only a text can hold a NUL, and see what it tries there.
 */
int ctl_complete(struct ctl *ctl, const struct ler_words *words)
{
	size_t typed = words->count - words->next;
	struct ler_word *word = calloc(typed + 2, sizeof(*word));
	struct ler_words trial = { .word = word,
				   .count = typed + 2,
				   .offer = offer,
				   .cursor = typed };
	const struct ctl_verb *verb;

	if (!word)
		return ler_no_memory(&ctl->err);
	memcpy(word, words->word + words->next, typed * sizeof(*word));
	word[typed] = word[typed + 1] = (struct ler_word){ "\0", 1 };
	verb = ctl_find_verb(ctl, &trial);
	if (verb)
		verb->run(ctl, &trial);
	free(word);
	return 0;
}
