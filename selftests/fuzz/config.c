// SPDX-License-Identifier: GPL-2.0
/*
 * Any file is either refused with a message that is safe for a terminal, or gives
 * rows that come back the same after being saved and read again.
 */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "selftests/unit/reprint.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_plain(const char *s, size_t len)
{
	uint32_t code;

	for (size_t at = 0, size; at < len; at += size) {
		size = ler_utf8_next(s + at, len - at, &code);
		assert(size && (code == '\n' || ler_char_is_plain(code)));
	}
}

static void check_warning(const char *text, void *unused)
{
	assert(!strncmp(text, "f:", 2));
	check_plain(text, strlen(text));
}

static void check_round_trip(const struct reprint *first)
{
	struct reprint again, json;
	char *saved;
	int len = asprintf(&saved, "# ler configuration, format 2\n%s",
			   first->text);

	assert(len > 0);
	check_plain(first->text, first->text_len);
	assert(!reprint(&again, saved, len, false));
	assert(again.wire_len == first->wire_len);
	assert(!memcmp(again.wire, first->wire, first->wire_len));
	reprint_free(&again);

	assert(!reprint(&json, saved, len, true));
	check_plain(json.text, json.text_len);
	reprint_free(&json);
	free(saved);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct reprint first;

	ler_words_on_warning(check_warning, NULL);
	if (reprint(&first, data, size, false)) {
		assert(!strncmp(first.err.text, "f:", 2));
		check_plain(first.err.text, strlen(first.err.text));
	} else {
		check_round_trip(&first);
	}
	reprint_free(&first);
	return 0;
}
