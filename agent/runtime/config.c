// SPDX-License-Identifier: GPL-2.0
#include "agent/runtime/config.h"

#include <string.h>

/* The next line would overwrite the words. */
static int keep_words(struct ler_arena *texts, struct ler_words *words)
{
	for (size_t i = 0; i < words->count; i++) {
		struct ler_word *word = &words->word[i];
		char *copy = ler_arena_alloc(texts, word->len + 1);

		if (!copy)
			return ler_no_memory(words->err);
		word->text = memcpy(copy, word->text, word->len);
	}
	return 0;
}

int config_reader_parse(struct config_reader *reader,
			const struct ler_text *text, struct ler_error *err)
{
	struct ler_words words;
	int ret = 0;

	if (envfile_detect(text))
		return envfile_parse(reader, text, err);
	ler_words_from_text(&words, text, err);
	while (!ret && (ret = ler_words_read(&words)) > 0)
		ret = keep_words(&reader->texts, &words)	     ?:
			      reader->take_line(&words, reader->arg) ?:
			      ler_words_end(&words);
	ler_words_free(&words);
	return ret;
}

int config_reader_read(struct config_reader *reader, const char *path,
		       struct ler_error *err)
{
	struct ler_text text;
	int ret = ler_text_read(&text, path, err) ?:
			  config_reader_parse(reader, &text, err);

	ler_text_free(&text);
	return ret;
}
