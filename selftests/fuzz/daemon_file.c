// SPDX-License-Identifier: GPL-2.0
/*
 * A daemon's file, of either syntax, is refused by line or is read. The arguments
 * in its OPTIONS come back the same after being quoted and read again.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/runtime/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_warning(const char *text, void *unused)
{
	assert(!strncmp(text, "f:", 2));
}

static int take_line(struct ler_words *words, void *unused)
{
	for (; ler_words_left(words); words->next++)
		assert(!words->word[words->next]
				.text[words->word[words->next].len]);
	return 0;
}

/* Once for the file's quotes, and once for the splitting. */
static int quote_arguments(struct ler_words *where, int argc, char **argv,
			   void *file)
{
	assert(!argv[argc]);
	fputs("OPTIONS=\"", file);
	for (int i = 1; i < argc; i++) {
		fputs(" '", file);
		for (const char *s = argv[i]; *s; s++)
			fprintf(file, "%s%c",
				strchr("\\\"", *s) ? "\\\\\\" :
				*s == '\''	   ? "\\\\" :
						     "",
				*s);
		fputc('\'', file);
	}
	fputs("\"\n", file);
	return 0;
}

static int take_variable(const char *name, const char *value)
{
	assert(*name && !strchr(name, '='));
	return 0;
}

static char *requote(const struct ler_text *text)
{
	struct config_reader reader = { take_line, quote_arguments,
					take_variable };
	struct ler_error err = {};
	char *quoted;
	size_t len;

	reader.arg = open_memstream(&quoted, &len);
	if (config_reader_parse(&reader, text, &err))
		assert(!strncmp(err.text, "f:", 2));
	fclose(reader.arg);
	ler_arena_free(&reader.texts);
	return quoted;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ler_text text;
	char *first, *again;

	ler_words_on_warning(check_warning, NULL);
	if (ler_text_decode(&text, "f", data, size, NULL))
		return 0;
	first = requote(&text);
	again = requote(&(struct ler_text){ "f", first, strlen(first) });
	assert(!strcmp(first, again));
	free(first);
	free(again);
	ler_text_free(&text);
	return 0;
}
