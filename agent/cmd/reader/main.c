// SPDX-License-Identifier: GPL-2.0
/* ler-reader: manages and reads an RFC 2720 meter over SNMP. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "agent/cmd/reader/collect.h"
#include "agent/lib/words.h"
#include "agent/runtime/config.h"
#include "agent/runtime/daemon.h"

#define DAY (24 * 60 * 60)
#define TIMEOUT_INTERVALS 4
#define TIMEOUT_MIN 900

static const char usage[] =
	"Usage: ler-reader [SNMP OPTIONS] METER COMMAND\n"
	"       ler-reader --config FILE [--check]\n"
	"\n"
	"  load NAME FILE\n"
	"  unload NAME\n"
	"  start NAME [standby NAME] [high-water PERCENT]\n"
	"  stop NAME\n"
	"  collect NAME [rules FILE] [standby NAME] [standby-rules FILE]\n"
	"          [high-water PERCENT] [interval SECONDS] [count N] [output FILE]\n"
	"          [format {flows|csv|json}] [attributes NAME,...] [deltas FILE]\n"
	"          [reader TEXT] [timeout SECONDS] [keepalive SECONDS] [bulk N]\n"
	"\n"
	"METER and the SNMP options are those of snmpwalk, such as -v 2c -c COMMUNITY\n"
	"or -v 3 -u USER -l authPriv; snmp.conf can hold them. See ler-reader(8).\n"
	"\n";

enum verb {
	LOAD,
	UNLOAD,
	START,
	STOP,
	COLLECT
};

static const char *const verbs[] = {
	[LOAD] = "load", [UNLOAD] = "unload",	[START] = "start",
	[STOP] = "stop", [COLLECT] = "collect", NULL
};

/* start takes the first two. */
enum keyword {
	STANDBY,
	HIGH_WATER,
	RULES,
	STANDBY_RULES,
	INTERVAL,
	COUNT,
	OUTPUT,
	FORMAT,
	ATTRIBUTES,
	DELTAS,
	READER,
	TIMEOUT,
	KEEPALIVE,
	BULK,
};

static const char *const start_options[] = { "standby", "high-water", NULL };
static const char *const collect_options[] = {
	"standby", "high-water", "rules",     "standby-rules", "interval",
	"count",   "output",	 "format",    "attributes",    "deltas",
	"reader",  "timeout",	 "keepalive", "bulk",	       NULL
};

static const struct ler_name formats[] = { { "flows", FORMAT_FLOWS },
					   { "csv", FORMAT_CSV },
					   { "json", FORMAT_JSON },
					   {} };

/* What the arguments or the file ask for. */
struct job {
	struct collector *collector;
	bool has_meter, has_verb;
	enum verb verb;
	uint64_t seen; /* Of the keywords. */
	struct config_reader file;
};

static int parse_name(struct ler_words *words, const char **name)
{
	int ret = ler_words_string(words, "a name", name);
	size_t len = ret ? 0 : strlen(*name);

	if (!ret && (!len || len > LER_METER_TEXT_LEN_MAX ||
		     !ler_utf8_valid(*name, len)))
		return ler_words_reject(words,
					"expected 1 to %d octets of UTF-8",
					LER_METER_TEXT_LEN_MAX);
	return ret;
}

static int parse_file(struct ler_words *words, const char **path)
{
	return ler_words_string(words, "a file", path);
}

static int parse_attributes(struct ler_words *words, struct format *format)
{
	const char *list;
	int ret = ler_words_string(words, "attributes with commas between",
				   &list);

	while (!ret) {
		size_t len = strcspn(list, ",");
		const struct rtfm_attr *attr = rtfm_attr_find(list, len);

		if (!attr || !(attr->flags & RTFM_IN_FLOW))
			return ler_words_reject(words,
						"flows have no attribute %s",
						LER_QUOTE(list, len));
		ret = format_add(format, attr, NULL, words->err);
		if (!list[len])
			break;
		list += len + 1;
	}
	return ret;
}

static int parse_option(struct ler_words *words, enum keyword option,
			struct collector *c)
{
	const char *name = "";
	int ret;

	switch (option) {
	case STANDBY:
		c->source_count = 2;
		return parse_name(words, &c->sources[1].set.name);
	case HIGH_WATER:
		return ler_words_u32(words, 1, 99, &c->high_water);
	case RULES:
		return parse_file(words, &c->sources[0].set.file);
	case STANDBY_RULES:
		return parse_file(words, &c->sources[1].set.file);
	case INTERVAL:
		return ler_words_u32(words, 1, DAY, &c->interval);
	case COUNT:
		return ler_words_u32(words, 1, UINT32_MAX, &c->count);
	case OUTPUT:
		return parse_file(words, &c->output.path);
	case FORMAT:
		ret = ler_words_choice(words, formats);
		c->output.format.kind = ret < 0 ? FORMAT_FLOWS : ret;
		return ret < 0 ? ret : 0;
	case ATTRIBUTES:
		return parse_attributes(words, &c->output.format);
	case DELTAS:
		return parse_file(words, &c->output.ledger_path);
	case READER:
		ret = parse_name(words, &name);
		snprintf(c->name, sizeof(c->name), "%s", name);
		return ret;
	case TIMEOUT:
		return ler_words_u32(words, 0, INT32_MAX, &c->timeout);
	case KEEPALIVE:
		return ler_words_u32(words, 1, DAY, &c->keepalive);
	default:
		return ler_words_u32(words, 1, 1000, &c->manager->session.bulk);
	}
}

static int check_options(struct ler_words *words, const struct job *job)
{
	struct collector *c = job->collector;
	uint64_t seen = job->seen;
	bool manages = job->verb == START || seen & LER_BIT(RULES);
	const struct output *output = &c->output;

	if (seen & LER_BIT(STANDBY_RULES) && !(seen & LER_BIT(STANDBY)))
		return ler_words_fail(words,
				      "standby-rules needs standby NAME");
	if (seen & (LER_BIT(HIGH_WATER) | LER_BIT(STANDBY_RULES)) && !manages)
		return ler_words_fail(
			words, "high-water and standby-rules need rules FILE");
	if (output->ledger_path && output->format.kind == FORMAT_FLOWS)
		return ler_words_fail(
			words,
			"a flow data file holds totals; deltas needs format csv or json");
	if (seen & LER_BIT(TIMEOUT) && c->timeout &&
	    c->timeout <= 2 * c->interval)
		return ler_words_fail(
			words,
			"the timeout must be 0 or more than twice the interval");

	if (manages && seen & LER_BIT(STANDBY) && !c->high_water)
		c->high_water = HIGH_WATER_DEFAULT;
	if (!(seen & LER_BIT(TIMEOUT)))
		c->timeout = TIMEOUT_MIN + TIMEOUT_INTERVALS * c->interval;
	return 0;
}

static int parse_verb(struct ler_words *words, struct job *job)
{
	struct ruleset *set = &job->collector->sources[0].set;
	int ret = ler_words_keyword(words, verbs, NULL);

	if (ret < 0)
		return ret;
	job->verb = ret;
	job->has_verb = true;
	ret = parse_name(words, &set->name);
	return !ret && job->verb == LOAD ? parse_file(words, &set->file) : ret;
}

/* In a file, the command goes on over the lines that follow. */
static int parse_command(struct ler_words *words, struct job *job)
{
	int ret = job->has_verb ? 0 : parse_verb(words, job);

	while (!ret && (job->verb == START || job->verb == COLLECT) &&
	       ler_words_left(words)) {
		ret = ler_words_keyword(words,
					job->verb == START ? start_options :
							     collect_options,
					&job->seen);
		if (ret >= 0)
			ret = parse_option(words, ret, job->collector);
	}
	return ret ?: ler_words_end(words);
}

/* All that can be wrong with a file shows before the meter is touched. */
static int read_rules(struct ruleset *set, struct ler_error *err)
{
	struct rtfm_program trial;
	int ret;

	if (!set->file)
		return 0;
	ret = rtfm_program_read(&set->program, set->file, err);
	if (ret)
		return ret;
	for (size_t i = 0; i < set->program.warning_count; i++)
		log_warn("warning: %s", set->program.warnings[i]);
	ret = rules_for_mib(&set->program, LER_RULESET_ID_MAX, &trial, err);
	rtfm_program_free(&trial);
	return ret;
}

static const char *host_name(void)
{
	static char name[HOST_NAME_MAX + 1];

	if (gethostname(name, sizeof(name) - 1))
		name[0] = '\0';
	return name;
}

/* A later run finds its rows by this name, so each output has its own. */
static int name_reader(struct collector *c, struct ler_error *err)
{
	const char *path = c->output.ledger_path ?: c->output.path;
	char *cwd;
	int len;

	if (c->name[0])
		return 0;
	c->temporary = !path;
	if (!path) {
		snprintf(c->name, sizeof(c->name), "%s:%d", host_name(),
			 getpid());
		return 0;
	}
	cwd = path[0] == '/' ? NULL : getcwd(NULL, 0);
	len = snprintf(c->name, sizeof(c->name), "%s:%s%s%s", host_name(),
		       cwd ?: "", cwd ? "/" : "", path);
	free(cwd);
	if (len >= (int)sizeof(c->name) || !ler_utf8_valid(c->name, len))
		return ler_fail(
			err, -EINVAL,
			"the path of %s is no name for a reader, which has up to %d octets of UTF-8; add reader TEXT",
			LER_QUOTE(path, strlen(path)), LER_METER_TEXT_LEN_MAX);
	return 0;
}

static int run_collect(struct collector *c, struct ler_error *err)
{
	const struct rtfm_program *program = &c->sources[0].set.program;
	struct format *format = &c->output.format;
	bool chosen = format->item_count;
	int ret = name_reader(c, err);

	format->meter = c->manager->session.settings.peername;
	format->ruleset = c->sources[0].set.name;
	format->interval = c->interval;
	for (size_t i = 0; !chosen && !ret && i < program->format_count; i++)
		ret = format_add(format, program->format[i].attr,
				 program->format[i].separator, err);
	return ret ?: collector_run(c, err);
}

static int run(enum verb verb, struct collector *c, struct ler_error *err)
{
	struct ruleset *set = &c->sources[0].set, *standby = &c->sources[1].set;
	struct manager *manager = c->manager;
	int ret = read_rules(set, err) ?: read_rules(standby, err);

	if (ret || daemon_only_checks)
		return ret;
	if (verb == COLLECT)
		return run_collect(c, err);
	ret = manager_survey(manager, err);
	if (ret || verb == LOAD)
		return ret ?: manager_load(manager, set, false, err);
	ret = manager_find(manager, set, err);
	if (!ret && standby->name)
		ret = manager_find(manager, standby, err);
	if (ret)
		return ret;

	if (verb == UNLOAD)
		return manager_unload(manager, set->id, err);
	if (verb == STOP)
		return manager_stop(manager, set->id, err);
	return manager_start(manager, set->id, standby->id, c->high_water, err) ?:
		       manager_leave_standby(
			       manager, manager_task(manager, set->id), err);
}

/* Returns the place of the command among the arguments, or exits. */
static int parse_snmp_options(int argc, char **argv, netsnmp_session *settings)
{
	int first;

	/* Names are numbers here, and nothing is to be written behind our back. */
	setenv("MIBS", "", 1);
	netsnmp_set_mib_directory("");
	setenv("SNMP_PERSISTENT_DIR", "/dev/null", 1);
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID,
			       NETSNMP_DS_LIB_DISABLE_PERSISTENT_LOAD, 1);
	netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID,
			       NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE, 1);
	netsnmp_register_loghandler(NETSNMP_LOGHANDLER_STDERR, LOG_WARNING);

	first = netsnmp_parse_args(argc, argv, settings, NULL, NULL,
				   NETSNMP_PARSE_ARGS_NOLOGGING);
	if (first == NETSNMP_PARSE_ARGS_SUCCESS_EXIT)
		exit(EXIT_SUCCESS);
	if (first < 0) {
		fputs(usage, stderr);
		exit(EXIT_USAGE);
	}
	if (settings->version == SNMP_VERSION_1)
		daemon_bad_usage(
			"SNMPv1 cannot carry 64-bit counters; use -v 2c or -v 3");
	return first;
}

static int take_arguments(struct ler_words *where, int argc, char **argv,
			  void *arg)
{
	struct job *job = arg;
	int first = parse_snmp_options(
		argc, argv, &job->collector->manager->session.settings);
	struct ler_words words;
	int ret = ler_words_from_args(&words, argc - first, argv + first,
				      where->err);

	job->has_meter = true;
	words.file = where->file;
	words.line = where->line;
	ret = ret ?: parse_command(&words, job);
	ler_words_free(&words);
	return ret;
}

/* The line is a command line for net-snmp, with "meter" for the program's name. */
static int take_meter(struct ler_words *words, struct job *job)
{
	char **argv = ler_arena_alloc(&job->file.texts,
				      (words->count + 1) * sizeof(*argv));

	if (!argv)
		return ler_no_memory(words->err);
	if (job->has_meter)
		return ler_words_reject(words, "given twice");
	if (!ler_words_left(words))
		return ler_words_expected(words, "a host");
	job->has_meter = true;
	for (size_t i = 0; i < words->count; i++)
		argv[i] = (char *)words->word[i].text;
	if (parse_snmp_options((int)words->count, argv,
			       &job->collector->manager->session.settings) <
	    words->count)
		return ler_words_fail(
			words, "meter: expected SNMP options and one host");
	words->next = words->count;
	return 0;
}

static int take_line(struct ler_words *words, void *job)
{
	return ler_words_accept(words, "meter") ? take_meter(words, job) :
						  parse_command(words, job);
}

/* net-snmp has all other options, and takes --NAME=VALUE for a line of snmp.conf. */
static bool names_file(int argc, char **argv)
{
	const char *first = argc > 1 ? argv[1] : "";

	return !strcmp(first, "--check") || !strcmp(first, "--config") ||
	       !strncmp(first, "--config=", strlen("--config="));
}

static int configure(struct job *job, int argc, char **argv,
		     struct ler_error *err)
{
	static const char *path;
	static const struct daemon_option options[] = {
		{ "config", .text = &path },
		{ "check", .flag = &daemon_only_checks },
		{},
	};
	static const struct daemon_command command = { "ler-reader", usage,
						       options };
	struct ler_words where = { .err = err };
	int ret;

	daemon_answer_help(&command, argc, argv);
	if (!names_file(argc, argv))
		return take_arguments(&where, argc, argv, job) ?:
			       check_options(&where, job);

	daemon_parse_options(&command, argc, argv);
	if (!path)
		return ler_words_fail(&where, "--check needs --config FILE");
	job->file =
		(struct config_reader){ take_line, take_arguments, .arg = job };
	ret = config_reader_read(&job->file, path, err);
	if (!ret && (!job->has_meter || !job->has_verb))
		return ler_words_fail(&where, "%s: expected a \"%s\" line",
				      path,
				      job->has_meter ? "collect" : "meter");
	return ret ?: check_options(&where, job);
}

int main(int argc, char **argv)
{
	static struct manager manager = { .session.bulk = 50 };
	static struct collector c = {
		.manager = &manager,
		.source_count = 1,
		.interval = 300,
		.keepalive = 30,
	};
	static struct job job = { &c };
	struct ler_error err = {};
	int ret;

	snprintf(manager.owner, sizeof(manager.owner), "ler-reader@%s",
		 host_name());
	ret = configure(&job, argc, argv, &err) ?: run(job.verb, &c, &err);

	for (size_t i = 0; i < c.source_count; i++)
		rtfm_program_free(&c.sources[i].set.program);
	manager_free(&manager);
	return daemon_status(ret, &err);
}
