/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A daemon's configuration file. It has the words, quotes and comments of
 * ler.conf, or else it sets OPTIONS to a command line, as for systemd's
 * EnvironmentFile=. All text that comes of it lasts as long as the process.
 */
#ifndef LER_RUNTIME_CONFIG_H
#define LER_RUNTIME_CONFIG_H

#include "agent/lib/dict.h"
#include "agent/lib/words.h"

struct config_reader {
	/* Takes all of one line. */
	int (*take_line)(struct ler_words *words, void *arg);
	/* Gets the words of OPTIONS behind a program's name, with NULL behind them. */
	int (*take_arguments)(struct ler_words *where, int argc, char **argv,
			      void *arg);
	/* Gets the other variables. If NULL, they go into the environment. */
	int (*take_variable)(const char *name, const char *value);
	void *arg;

	struct ler_arena texts;
};

int config_reader_read(struct config_reader *reader, const char *path,
		       struct ler_error *err);
int config_reader_parse(struct config_reader *reader,
			const struct ler_text *text, struct ler_error *err);

/* Of envfile.c. */
bool envfile_detect(const struct ler_text *text);
int envfile_parse(struct config_reader *reader, const struct ler_text *text,
		  struct ler_error *err);

#endif
