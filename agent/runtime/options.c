// SPDX-License-Identifier: GPL-2.0
/* A daemon's command line, from its table of options. */
#include <getopt.h>
#include <signal.h>
#include <string.h>

#include "agent/runtime/daemon.h"

#define OPTIONS_MAX 32
#define FIRST_LONG 0x100 /* getopt's code for an option with no letter */

static _Noreturn void exit_with_usage(const struct daemon_command *command,
				      int status)
{
	fprintf(status ? stderr : stdout, "%s  -h, --help\n  -V, --version\n",
		command->usage);
	exit(status);
}

static _Noreturn void exit_with_version(const struct daemon_command *command)
{
	printf("%s " LER_VERSION "\n", command->name);
	exit(EXIT_SUCCESS);
}

void daemon_answer_help(const struct daemon_command *command, int argc,
			char **argv)
{
	const char *word = argc == 2 ? argv[1] : "";

	if (!strcmp(word, "--help") || !strcmp(word, "-h"))
		exit_with_usage(command, EXIT_SUCCESS);
	if (!strcmp(word, "--version") || !strcmp(word, "-V"))
		exit_with_version(command);
}

static void take_value(const struct daemon_option *option, const char *value)
{
	struct ler_word word = { value, strlen(value) };
	char keyword[32] = { '-', option->letter };
	struct ler_error err = {};
	struct ler_words words = {
		.err = &err, .word = &word, .count = 1, .keyword = keyword
	};

	if (option->name)
		snprintf(keyword, sizeof(keyword), "--%s", option->name);
	if (!*value && !option->may_be_empty)
		daemon_bad_usage("the value of %s cannot be empty", keyword);
	if (option->text)
		*option->text = value;
	else if (option->take ? option->take(&words) :
				ler_words_u32(&words, option->min, option->max,
					      option->number))
		daemon_bad_usage("%s", err.text);
}

static int code_of(const struct daemon_command *command, int index)
{
	return command->options[index].letter ?: FIRST_LONG + index;
}

/* Appends to both in getopt's terms. */
static void describe(const struct daemon_command *command, struct option *names,
		     char *letters)
{
	for (int i = 0; i < OPTIONS_MAX; i++) {
		const struct daemon_option *option = &command->options[i];

		if (!option->name && !option->letter)
			return;
		if (option->name)
			*names++ = (struct option){ option->name, !option->flag,
						    NULL, code_of(command, i) };
		if (option->letter)
			*letters++ = option->letter;
		if (option->letter && !option->flag)
			*letters++ = ':';
	}
}

int daemon_parse_options(const struct daemon_command *command, int argc,
			 char **argv)
{
	struct option names[OPTIONS_MAX + 3] = {
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
	};
	char letters[2 * OPTIONS_MAX + 3] = "hV";
	sigset_t hangup;
	int code;

	/* It waits for the loop, however long starting takes. */
	sigemptyset(&hangup);
	sigaddset(&hangup, SIGHUP);
	sigprocmask(SIG_BLOCK, &hangup, NULL);

	describe(command, names + 2, letters + 2);
	while ((code = getopt_long(argc, argv, letters, names, NULL)) != -1) {
		int i = 0;

		if (code == 'h' || code == '?')
			exit_with_usage(command, code == '?' ? EXIT_USAGE : 0);
		if (code == 'V')
			exit_with_version(command);
		while (code_of(command, i) != code)
			i++;
		if (command->options[i].flag)
			*command->options[i].flag = true;
		else
			take_value(&command->options[i], optarg);
	}
	if (optind < argc && !command->has_operands)
		daemon_bad_usage("unexpected argument %s; see --help",
				 LER_QUOTE(argv[optind], strlen(argv[optind])));
	return optind;
}
