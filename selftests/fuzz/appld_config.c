// SPDX-License-Identifier: GPL-2.0
/* appld.conf, and the words of "lerctl app show", may be any bytes. */
#include <assert.h>
#include <string.h>

#include "agent/monitor/appl/config.h"
#include "agent/monitor/appl/query.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_config(const struct config *config)
{
	assert(config->count && config->poll_seconds);
	assert(config->history_rows <= HISTORY_ROWS_MAX);
	for (size_t i = 0; i < config->count; i++) {
		const struct service_config *service = &config->services[i];

		assert(*service->name && !app_query_is_keyword(service->name));
		assert(ler_utf8_valid(service->name, strlen(service->name)));
		assert(service->by_unit == (*service->match != '/'));
		for (size_t j = 0; j < i; j++)
			assert(!config_same_match(service,
						  &config->services[j]));
	}
}

static void parse_queries(const struct ler_text *text)
{
	struct ler_error err = {};
	struct app_query query;
	struct ler_words words;

	ler_words_from_text(&words, text, &err);
	while (ler_words_read(&words) > 0)
		if (!app_query_parse(&query, &words))
			assert(query.pid <= INT32_MAX &&
			       !ler_words_left(&words));
	ler_words_free(&words);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ler_error err = {};
	struct config config;
	struct ler_text text;

	if (ler_text_decode(&text, "f", data, size, &err))
		return 0;
	if (config_parse(&config, &text, "/bin", &err))
		assert(!strncmp(err.text, "f:", 2));
	else
		check_config(&config);
	config_free(&config);
	parse_queries(&text);
	ler_text_free(&text);
	return 0;
}
