/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What all daemons do alike: their command line, signals, readiness and exit
 * status. Signals are blocked and taken in the loop, so none cuts a job short.
 *
 *	daemon_parse_options(&command, argc, argv);
 *	daemon_start(reload);
 *	...open what it needs...
 *	daemon_ready();
 *	while (daemon_wait(due))
 *		due = ...do what is due...;
 */
#ifndef LER_RUNTIME_DAEMON_H
#define LER_RUNTIME_DAEMON_H

#include "agent/lib/view.h"
#include "agent/runtime/log.h"
#include "agent/runtime/loop.h"

#define EXIT_USAGE 2

/*
 * It has a name, a letter or both, and one of the five that follow them. In a
 * configuration file it is a line that starts with its name.
 */
struct daemon_option {
	const char *name;
	char letter;

	bool *flag;
	const char **text;
	uint32_t *number, min, max;
	/* Takes the value, which is the next word and lasts. It may be repeated. */
	int (*take)(struct ler_words *words);
	bool is_file; /* Of further options, which count as if they stood here. */

	bool may_be_empty;
	bool may_be_missing; /* The file. */
	bool is_operand; /* It also gets the arguments that are no options. */
	bool is_no_setting; /* It is for the command line alone. */
};

extern bool daemon_only_checks;

/* For a daemon whose configuration is its options. */
/* clang-format off */
#define DAEMON_DEFAULTS_OPTION							\
	{ "defaults", .is_file = true, .may_be_missing = true, .is_no_setting = true }
#define DAEMON_FILE_OPTIONS							\
	{ "config", 'c', .is_file = true, .is_no_setting = true },		\
	DAEMON_DEFAULTS_OPTION,							\
	{ "check", .flag = &daemon_only_checks, .is_no_setting = true }
/* clang-format on */
#define DAEMON_FILE_USAGE                                                             \
	"  -c, --config FILE take options from FILE, one a line and without dashes\n" \
	"  --defaults FILE   likewise, if FILE exists\n"                              \
	"  --check           only check the options\n"

struct daemon_command {
	const char *name;
	const char *usage; /* The lines for --help and --version are added. */
	const struct daemon_option *options; /* Ends with {}. */
};

/* Exits after --help, --version, bad usage or a file that cannot be read. */
void daemon_parse_options(const struct daemon_command *command, int argc,
			  char **argv);
/* For a program whose options a library parses: only --help and --version. */
void daemon_answer_help(const struct daemon_command *command, int argc,
			char **argv);
/* Logs the reason, and exits. */
#define daemon_bad_usage(...) (log_error(__VA_ARGS__), exit(EXIT_USAGE))

/* The exit status for @ret. A failure is logged. */
int daemon_status(int ret, const struct ler_error *err);

/*
 * Takes over the signals; call it before starting a thread. SIGHUP calls @reload,
 * which may be NULL. If that fails, it must have changed nothing.
 */
void daemon_start(int (*reload)(struct ler_error *err));
/* Gives a further signal, or SIGHUP, its own meaning. */
void daemon_on_signal(int signal, void (*handle)(void));

/* Tells systemd that the daemon serves. */
void daemon_ready(void);

/* One turn of the loop. False after SIGTERM, SIGINT or daemon_stop(). */
bool daemon_wait(uint64_t until);
void daemon_stop(void);

/* Answers lerctl from the loop, for as long as the process lives. */
int daemon_serve_view(const char *program, ler_view_show *show,
		      struct ler_error *err);

#endif
