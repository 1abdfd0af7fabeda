// SPDX-License-Identifier: GPL-2.0
/* A daemon's command line and its file, from its table of options. */
#include <getopt.h>
#include <signal.h>
#include <string.h>

#include "agent/runtime/config.h"
#include "agent/runtime/daemon.h"

#define OPTIONS_MAX 32
#define FIRST_LONG 0x100 /* getopt's code for an option with no letter */
#define OPERAND 1 /* and for what is no option */

bool daemon_only_checks;

/* Of the file that is being read. */
static uint64_t seen;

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

static void log_warning(const char *text, void *unused)
{
	log_warn("warning: %s", text);
}

void daemon_answer_help(const struct daemon_command *command, int argc,
			char **argv)
{
	const char *word = argc == 2 ? argv[1] : "";

	ler_words_on_warning(log_warning, NULL);
	if (!strcmp(word, "--help") || !strcmp(word, "-h"))
		exit_with_usage(command, EXIT_SUCCESS);
	if (!strcmp(word, "--version") || !strcmp(word, "-V"))
		exit_with_version(command);
}

static int take_value(const struct daemon_option *option,
		      struct ler_words *words)
{
	if (option->flag) {
		*option->flag = true;
		return 0;
	}
	if (!ler_words_left(words))
		return ler_words_expected(words, "a value");
	if (!*ler_words_peek(words) && !option->may_be_empty)
		return ler_words_fail(words, "the value of %s cannot be empty",
				      words->keyword);
	if (option->text)
		return ler_words_string(words, "a text", option->text);
	if (option->take)
		return option->take(words);
	return ler_words_u32(words, option->min, option->max, option->number);
}

static bool is_end(const struct daemon_option *option)
{
	return !option->name && !option->letter;
}

static int take_line(struct ler_words *words, void *arg)
{
	const struct daemon_option *option, *settings[OPTIONS_MAX];
	const struct daemon_command *command = arg;
	const char *keywords[OPTIONS_MAX + 1] = { 0 };
	int count = 0, i;

	for (option = command->options; !is_end(option); option++) {
		if (option->is_no_setting)
			continue;
		settings[count] = option;
		keywords[count++] = option->name;
	}
	i = ler_words_keyword(words, keywords, &seen);
	if (i < 0)
		return i;
	/* Those with a parser of their own know whether they repeat. */
	if (settings[i]->take)
		seen &= ~LER_BIT(i);
	return take_value(settings[i], words);
}

static int code_of(const struct daemon_command *command, int index)
{
	return command->options[index].letter ?: FIRST_LONG + index;
}

/* Appends to both in getopt's terms. */
static void describe(const struct daemon_command *command, struct option *names,
		     char *letters)
{
	for (int i = 0; !is_end(&command->options[i]); i++) {
		const struct daemon_option *option = &command->options[i];

		if (option->name)
			*names++ = (struct option){ option->name, !option->flag,
						    NULL, code_of(command, i) };
		if (option->letter)
			*letters++ = option->letter;
		if (option->letter && !option->flag)
			*letters++ = ':';
	}
}

static const struct daemon_option *
find_option(const struct daemon_command *command, int code)
{
	for (int i = 0; !is_end(&command->options[i]); i++)
		if (code == OPERAND ? command->options[i].is_operand :
				      code_of(command, i) == code)
			return &command->options[i];
	return NULL;
}

struct argument {
	int code;
	const char *value;
};

/* getopt cannot be nested, so it ends before any file is read. Returns the count. */
static int split_arguments(const struct daemon_command *command, int argc,
			   char **argv, struct argument **arguments)
{
	struct option names[OPTIONS_MAX + 3] = {
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
	};
	char letters[2 * OPTIONS_MAX + 3] = "hV";
	size_t room = 0;
	int count = 0;

	describe(command, names + 2, letters + 2);
	optind = 0;
	for (bool has_options = true; has_options || optind < argc;) {
		struct argument next = { OPERAND };

		if (has_options)
			next.code =
				getopt_long(argc, argv, letters, names, NULL);
		next.value = has_options ? optarg : argv[optind++];
		if (next.code == -1) {
			has_options = false;
			continue;
		}
		if (!ler_array_reserve(arguments, &room, count + 1,
				       sizeof(next)))
			log_fatal("out of memory");
		(*arguments)[count++] = next;
	}
	return count;
}

static int take_arguments(struct ler_words *where, int argc, char **argv,
			  void *arg);

static int take_file(const struct daemon_command *command,
		     const struct daemon_option *option,
		     struct ler_words *words)
{
	static struct config_reader reader = { take_line, take_arguments };
	const char *path = ler_words_peek(words);

	if (words->file)
		return ler_words_expected(words, "no further file in a file");
	if (option->may_be_missing && access(path, F_OK) && errno == ENOENT)
		return 0;
	seen = 0;
	reader.arg = (void *)command;
	return config_reader_read(&reader, path, words->err);
}

static int take_argument(const struct daemon_command *command,
			 const struct argument *argument,
			 const struct ler_words *where)
{
	const struct daemon_option *option =
		find_option(command, argument->code);
	struct ler_word word = { argument->value ?: "" };
	struct ler_words words = *where;
	char keyword[32];

	word.len = strlen(word.text);
	words.word = &word;
	words.count = 1;
	if (argument->code == '?' && where->file)
		return ler_words_fail(&words,
				      "OPTIONS has a wrong option; see --help");
	if (argument->code == 'h' || argument->code == '?')
		exit_with_usage(command,
				argument->code == '?' ? EXIT_USAGE : 0);
	if (argument->code == 'V')
		exit_with_version(command);
	if (!option)
		return ler_words_fail(&words,
				      "unexpected argument %s; see --help",
				      LER_QUOTE(word.text, word.len));

	if (!option->name)
		snprintf(keyword, sizeof(keyword), "-%c", option->letter);
	else
		snprintf(keyword, sizeof(keyword), "%s%s",
			 argument->code == OPERAND ? "" : "--", option->name);
	words.keyword = keyword;
	return option->is_file ? take_file(command, option, &words) :
				 take_value(option, &words);
}

static int take_arguments(struct ler_words *where, int argc, char **argv,
			  void *command)
{
	struct argument *arguments = NULL;
	int count = split_arguments(command, argc, argv, &arguments), ret = 0;

	for (int i = 0; !ret && i < count; i++)
		ret = take_argument(command, &arguments[i], where);
	free(arguments);
	return ret;
}

void daemon_parse_options(const struct daemon_command *command, int argc,
			  char **argv)
{
	struct ler_error err = {};
	struct ler_words where = { .err = &err };
	sigset_t hangup;
	int ret;

	/* It waits for the loop, however long starting takes. */
	sigemptyset(&hangup);
	sigaddset(&hangup, SIGHUP);
	sigprocmask(SIG_BLOCK, &hangup, NULL);

	ler_words_on_warning(log_warning, NULL);
	ret = take_arguments(&where, argc, argv, (void *)command);
	if (ret)
		exit(daemon_status(ret, &err));
}
