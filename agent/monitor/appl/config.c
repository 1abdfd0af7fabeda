// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/appl/config.h"

#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "agent/lib/dict.h"
#include "agent/lib/words.h"
#include "agent/monitor/appl/query.h"

#define UNIT_LEN_MAX 255
#define UNIT_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:-_.\\@"
#define POLL_SECONDS_MAX 3600

static const char *const own_daemons[] = {
	"ler-appld", "ler-bgpd",   "ler-flowd", "ler-hprd",
	"ler-oamd",  "ler-reader", "ler-snmpd",
};

bool config_same_match(const struct service_config *a,
		       const struct service_config *b)
{
	return a->by_unit == b->by_unit && !strcmp(a->match, b->match);
}

static bool is_listed(const struct config *config,
		      const struct service_config *service)
{
	for (size_t i = 0; i < config->count; i++)
		if (config_same_match(&config->services[i], service))
			return true;
	return false;
}

static int append(struct config *config, const struct service_config *service,
		  struct ler_error *err)
{
	if (!ler_array_reserve(&config->services, &config->room,
			       config->count + 1, sizeof(*service)))
		return ler_no_memory(err);
	config->services[config->count++] = *service;
	return 0;
}

static int take_name(struct ler_words *words, struct service_config *service)
{
	const char *name;
	int ret;

	ret = ler_words_string(words, "the name of a service", &name);
	if (ret)
		return ret;
	format_text(service->name, sizeof(service->name), name, strlen(name));
	if (!*name || strcmp(name, service->name) != 0)
		return ler_words_reject(
			words, "expected 1 to %d bytes of printable UTF-8",
			SERVICE_NAME_MAX);
	if (app_query_is_keyword(name))
		return ler_words_reject(
			words, "that is a keyword of \"lerctl app show\"");
	return 0;
}

static bool ends_with(const char *text, const char *end)
{
	return strlen(text) > strlen(end) &&
	       !strcmp(text + strlen(text) - strlen(end), end);
}

static int take_unit(struct ler_words *words, struct service_config *service)
{
	const char *unit;
	bool whole;
	int ret;

	ret = ler_words_string(words, "a systemd unit", &unit);
	if (ret)
		return ret;
	whole = ends_with(unit, ".service") || ends_with(unit, ".scope") ||
		ends_with(unit, ".slice");
	if (!*unit || unit[strspn(unit, UNIT_CHARACTERS)] ||
	    snprintf(service->match, sizeof(service->match), "%s%s", unit,
		     whole ? "" : ".service") > UNIT_LEN_MAX)
		return ler_words_reject(words,
					"expected a unit such as frr.service");
	if (ends_with(service->match, "@.service"))
		return ler_words_reject(
			words, "expected an instance, and not its template");
	service->by_unit = true;
	return 0;
}

/* /proc has real paths. A program that is not there may be installed later. */
static int take_exe(struct ler_words *words, struct service_config *service)
{
	char real[PATH_MAX];
	const char *path;
	int ret;

	ret = ler_words_string(words, "the path of an executable", &path);
	if (ret)
		return ret;
	if (*path != '/' || path[strlen(path) - 1] == '/')
		return ler_words_reject(words,
					"expected the absolute path of a file");
	if (snprintf(service->match, sizeof(service->match), "%s",
		     realpath(path, real) ?: path) >= sizeof(service->match))
		return ler_words_reject(words, "expected at most %zu bytes",
					sizeof(service->match) - 1);
	return 0;
}

static int take_service(struct ler_words *words, struct config *config)
{
	static const char *const ways[] = { "unit", "exe", NULL };
	struct service_config service = {};
	int ret;

	ret = take_name(words, &service);
	if (!ret)
		ret = ler_words_keyword(words, ways, NULL);
	if (ret >= 0)
		ret = (ret ? take_exe : take_unit)(words, &service);
	if (ret)
		return ret;
	if (is_listed(config, &service))
		return ler_words_reject(words, "an earlier service has that");
	if (config->count == SERVICES_MAX)
		return ler_words_fail(words, "there can be %d services",
				      SERVICES_MAX);
	service.control = ler_words_accept(words, "control");
	if (!service.control && ler_words_left(words))
		return ler_words_expected(words, "control");
	return append(config, &service, words->err);
}

static int take_history(struct ler_words *words, struct config *config)
{
	static const char *const limits[] = { "rows", "seconds", NULL };
	uint64_t seen = 0;
	int ret;

	do {
		ret = ler_words_keyword(words, limits, &seen);
		if (ret == 0)
			ret = ler_words_u32(words, 0, HISTORY_ROWS_MAX,
					    &config->history_rows);
		else if (ret > 0)
			ret = ler_words_u32(words, 0, UINT32_MAX,
					    &config->history_seconds);
	} while (!ret && ler_words_left(words));
	return ret;
}

static int take_agentx(struct ler_words *words, struct config *config)
{
	const char *socket;

	if (ler_words_string(words, "the socket of snmpd", &socket))
		return -EINVAL;
	if (!*socket || snprintf(config->agentx, sizeof(config->agentx), "%s",
				 socket) >= sizeof(config->agentx))
		return ler_words_reject(words, "expected 1 to %zu bytes",
					sizeof(config->agentx) - 1);
	return 0;
}

enum statement {
	SERVICE,
	DEFAULTS,
	TRACE,
	POLL,
	HISTORY,
	AGENTX,
};

static int take_statement(struct ler_words *words, struct config *config,
			  uint64_t *seen)
{
	static const char *const statements[] = {
		"service", "defaults", "trace", "poll",
		"history", "agentx",   NULL,
	};
	static const struct ler_name switches[] = { { "on", 1 },
						    { "off" },
						    {} };
	int ret;

	*seen &= ~LER_BIT(SERVICE);
	ret = ler_words_keyword(words, statements, seen);
	switch (ret) {
	case SERVICE:
		ret = take_service(words, config);
		break;
	case TRACE:
		ret = ler_words_choice(words, switches);
		config->trace = ret > 0;
		break;
	case POLL:
		ret = ler_words_u32(words, 1, POLL_SECONDS_MAX,
				    &config->poll_seconds);
		break;
	case HISTORY:
		ret = take_history(words, config);
		break;
	case AGENTX:
		ret = take_agentx(words, config);
		break;
	}
	return ret < 0 ? ret : ler_words_end(words);
}

static int add_own_daemons(struct config *config, const char *dir,
			   struct ler_error *err)
{
	int ret = 0;

	for (size_t i = 0; !ret && i < ARRAY_SIZE(own_daemons); i++) {
		struct service_config service = {};

		snprintf(service.name, sizeof(service.name), "%s",
			 own_daemons[i]);
		snprintf(service.match, sizeof(service.match), "%s/%s", dir,
			 own_daemons[i]);
		if (!is_listed(config, &service))
			ret = append(config, &service, err);
	}
	return ret;
}

int config_parse(struct config *config, const struct ler_text *text,
		 const char *own_dir, struct ler_error *err)
{
	struct ler_words words;
	uint64_t seen = 0;
	int ret;

	/* The limits of history are RFC 2564's defaults. */
	*config = (struct config){
		.trace = true,
		.poll_seconds = 1,
		.history_rows = 500,
		.history_seconds = 7200,
	};
	ler_words_from_text(&words, text, err);
	while ((ret = ler_words_read(&words)) > 0) {
		ret = take_statement(&words, config, &seen);
		if (ret)
			break;
	}
	ler_words_free(&words);
	if (!ret && (!config->count || seen & LER_BIT(DEFAULTS)))
		ret = add_own_daemons(config, own_dir, err);
	return ret;
}

int config_read(struct config *config, const char *path, struct ler_error *err)
{
	char self[PATH_MAX] = "";
	struct ler_text text;
	int ret;

	*config = (struct config){};
	if (readlink("/proc/self/exe", self, sizeof(self) - 1) < 0)
		return ler_fail(err, -errno, "cannot read /proc/self/exe: %m");
	if (!path && access(CONFIG_PATH, F_OK) && errno == ENOENT)
		ret = ler_text_decode(&text, CONFIG_PATH, "", 0, err);
	else
		ret = ler_text_read(&text, path ?: CONFIG_PATH, err);
	if (ret)
		return ret;
	ret = config_parse(config, &text, dirname(self), err);
	ler_text_free(&text);
	return ret;
}

void config_free(struct config *config)
{
	free(config->services);
	*config = (struct config){};
}
