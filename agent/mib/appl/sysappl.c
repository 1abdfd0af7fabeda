// SPDX-License-Identifier: GPL-2.0
/*
 * SYSAPPL-MIB, as far as APPLICATION-MIB leads into it. A service stands for a
 * package, its executables for the package's elements, and the time from its
 * first process to its last for a run.
 */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/mib/appl/appl.h"
#include "agent/monitor/appl/clock.h"

enum {
	INSTALLED_GROUP = 1,
	RUN_GROUP,
	MAP_GROUP,
};

enum run_state {
	RUNNING = 1,
	RUNNABLE,
	WAITING,
	EXITING,
	OTHER,
};

enum {
	STATE = 6,
	NAME,
	PARAMETERS,
	CPU,
	MEMORY,
	FILES,
	USER,
};

#define APPLICATION 5 /* of sysApplInstallElmtType */

static const struct mib_syntax text_syntax = {
	.type = MIB_TYPE_OCTETS,
	.range = "0..255",
	.name = "Utf8String",
	.hint = "255a",
	.descr = "Text in UTF-8.",
};

static const struct mib_syntax state_syntax = {
	.type = MIB_TYPE_INTEGER,
	.names = "running(1), runnable(2), waiting(3), exiting(4), other(5)",
	.name = "RunState",
	.descr = "Of the states in /proc, R is running, D is runnable, S is "
		 "waiting and Z is exiting. A stopped process is other.",
};

/* clang-format off */
#define ABSENT(id, name, syntax, ...) \
	{ id, name, syntax, MIB_READ | MIB_ABSENT, .descr = "Not served.", __VA_ARGS__ }
#define ABSENT_LIMIT(id, name, ...) \
	{ id, name, APPL_ID_OR_ZERO, MIB_WRITE | MIB_ABSENT, .descr = "Not served.", __VA_ARGS__ }
#define ABSENT_INDEX(id, name, syntax) \
	{ id, name, syntax, MIB_INDEX, .descr = "Not served." }
#define PACKAGE_INDEX(id, type) \
	{ id, "sysApplInstallPkgIndex", APPL_ID, MIB_INDEX, MIB_FIELD(type, service), \
	  .descr = "The applSrvIndex of the service." }
/* clang-format on */

struct service_row {
	uint32_t service, run;
	uint64_t started;
	char name[SERVICE_NAME_MAX + 1];
};

static void offer_services(struct mib_window *window, bool only_running)
{
	const struct service *service;

	watch_refresh();
	for_each_from(service, &services, 0) {
		struct service_row row = { service->index, service->run,
					   service->run_started };

		memcpy(row.name, service->config.name, sizeof(row.name));
		if (only_running ? service->process_count : service->has_run)
			mib_window_add(window, &row);
	}
}

static int fetch_packages(const void *from, struct mib_window *window)
{
	offer_services(window, false);
	return 0;
}

static const struct mib_column package_columns[] = {
	PACKAGE_INDEX(1, struct service_row),
	ABSENT(2, "sysApplInstallPkgManufacturer", &text_syntax),
	{ 3, "sysApplInstallPkgProductName", &text_syntax, MIB_READ,
	  MIB_STRING(struct service_row, name),
	  .descr = "The name of the service." },
	ABSENT(4, "sysApplInstallPkgVersion", &text_syntax),
	ABSENT(5, "sysApplInstallPkgSerialNumber", &text_syntax),
	ABSENT(6, "sysApplInstallPkgDate", &mib_date_and_time),
	ABSENT(7, "sysApplInstallPkgLocation", &appl_long_text),
	{}
};

static const struct mib_table package_table = {
	.name = "sysApplInstallPkg",
	.parent = "sysApplInstalled",
	.id = 1,
	.columns = package_columns,
	.row_size = sizeof(struct service_row),
	.fetch = fetch_packages,
	.groups = MIB_BIT(INSTALLED_GROUP),
	.descr = "A row for each service that ler-appld has seen running.",
};

struct program_row {
	uint32_t service, index;
	char name[TEXT_SIZE], dir[LONG_TEXT_SIZE];
	bool present;
	uint64_t modified, size;
};

static bool offer_program(struct mib_window *window, uint32_t service,
			  const struct program *program)
{
	struct program_row row = { service, program->index };
	const char *name = basename(program->path);
	size_t dir_len = name - program->path;
	struct stat file;

	format_text(row.name, sizeof(row.name), name, strlen(name));
	format_text(row.dir, sizeof(row.dir), program->path,
		    dir_len > 1 ? dir_len - 1 : dir_len);
	row.present = !stat(program->path, &file);
	if (row.present) {
		row.modified = file.st_mtime * LER_NS_PER_SECOND +
			       file.st_mtim.tv_nsec;
		row.size = file.st_size;
	}
	return mib_window_add(window, &row);
}

static int fetch_programs(const void *from, struct mib_window *window)
{
	const struct service *service;

	for_each_from(service, &services,
		      ((const struct program_row *)from)->service)
		for (size_t i = 0; i < service->programs.count; i++)
			if (!offer_program(window, service->index,
					   service->programs.items[i]))
				return 0;
	return 0;
}

static bool get_of_file(const void *row, const struct mib_column *column,
			struct mib_value *value)
{
	const struct program_row *program = row;

	if (column->syntax == &mib_date_and_time)
		appl_put_date(value, program->modified);
	else
		value->number = (uint32_t)(program->size >> column->constant);
	return program->present;
}

static const struct mib_column program_columns[] = {
	PACKAGE_INDEX(0, struct program_row),
	{ 1, "sysApplInstallElmtIndex", APPL_ID, MIB_INDEX,
	  MIB_FIELD(struct program_row, index),
	  .descr = "Counts from 1 over all services." },
	{ 2, "sysApplInstallElmtName", &text_syntax, MIB_READ,
	  MIB_STRING(struct program_row, name), .descr = "The file's name." },
	{ 3, "sysApplInstallElmtType",
	  MIB_ENUM("unknown(1), nonexecutable(2), operatingSystem(3), "
		   "deviceDriver(4), application(5)"),
	  MIB_READ, .constant = APPLICATION,
	  .descr = "application, since a process has run it." },
	ABSENT(4, "sysApplInstallElmtDate", &mib_date_and_time),
	{ 5, "sysApplInstallElmtPath", &appl_long_text, MIB_READ,
	  MIB_STRING(struct program_row, dir), .descr = "Its directory." },
	ABSENT(6, "sysApplInstallElmtSizeHigh", &mib_uint32),
	ABSENT(7, "sysApplInstallElmtSizeLow", &mib_uint32),
	{ 8, "sysApplInstallElmtRole",
	  MIB_BITS("executable(0), exclusive(1), primary(2), required(3), "
		   "dependent(4), unknown(5)"),
	  MIB_WRITE | MIB_ABSENT, .defval = "{ unknown }",
	  .descr = "Not served." },
	{ 9, "sysApplInstallElmtModifyDate", &mib_date_and_time, MIB_READ,
	  .get = get_of_file, .descr = "When the file last changed." },
	{ 10, "sysApplInstallElmtCurSizeHigh", &mib_uint32, MIB_READ,
	  .get = get_of_file, .constant = 32,
	  .descr = "The upper half of its size." },
	{ 11, "sysApplInstallElmtCurSizeLow", &mib_uint32, MIB_READ,
	  .get = get_of_file, .descr = "The lower half." },
	{}
};

static const struct mib_table program_table = {
	.name = "sysApplInstallElmt",
	.parent = "sysApplInstalled",
	.id = 2,
	.columns = program_columns,
	.row_size = sizeof(struct program_row),
	.fetch = fetch_programs,
	.groups = MIB_BIT(INSTALLED_GROUP),
	.descr = "The first 256 executables that each service was seen to run.",
};

/* 0 if it has gone. */
static enum run_state state_of(const struct process *process)
{
	struct proc_stat stat;

	if (!proc_read_stat(process->dir, &stat))
		return 0;
	switch (stat.state) {
	case 'R':
		return RUNNING;
	case 'D':
		return RUNNABLE;
	case 'S':
		return WAITING;
	case 'Z':
	case 'X':
		return EXITING;
	default:
		return OTHER;
	}
}

static int fetch_runs(const void *from, struct mib_window *window)
{
	offer_services(window, true);
	return 0;
}

static bool get_run_state(const void *row, const struct mib_column *column,
			  struct mib_value *value)
{
	const struct process *process;

	for_each_from(process, &processes, 0) {
		enum run_state state;

		if (process->service->index !=
		    ((const struct service_row *)row)->service)
			continue;
		state = state_of(process);
		if (state && (!value->number || state < value->number))
			value->number = state;
	}
	return value->number;
}

static const struct mib_column run_columns[] = {
	PACKAGE_INDEX(0, struct service_row),
	{ 1, "sysApplRunIndex", APPL_ID, MIB_INDEX,
	  MIB_FIELD(struct service_row, run),
	  .descr = "Counts the starts of all services, from 1." },
	{ 2, "sysApplRunStarted", &mib_date_and_time, MIB_READ,
	  MIB_FIELD(struct service_row, started), .get = appl_get_time,
	  .descr = "When its first process started." },
	{ 3, "sysApplRunCurrentState", &state_syntax, MIB_READ,
	  .get = get_run_state, .descr = "That of its busiest process." },
	{}
};

static const struct mib_table run_table = {
	.name = "sysApplRun",
	.parent = "sysApplRun",
	.id = 1,
	.columns = run_columns,
	.row_size = sizeof(struct service_row),
	.fetch = fetch_runs,
	.groups = MIB_BIT(RUN_GROUP),
	.descr = "The services that have a process.",
};

static const struct mib_column past_run_columns[] = {
	ABSENT_INDEX(0, "sysApplInstallPkgIndex", APPL_ID),
	ABSENT_INDEX(1, "sysApplPastRunIndex", APPL_ID),
	ABSENT(2, "sysApplPastRunStarted", &mib_date_and_time),
	ABSENT(3, "sysApplPastRunExitState",
	       MIB_ENUM("complete(1), failed(2), other(3)")),
	ABSENT(4, "sysApplPastRunTimeEnded", &mib_date_and_time),
	{}
};

static const struct mib_table past_run_table = {
	.name = "sysApplPastRun",
	.parent = "sysApplRun",
	.id = 2,
	.columns = past_run_columns,
	.groups = MIB_BIT(RUN_GROUP),
	.descr = "Runs that have ended. ler keeps none.",
};

static bool get_of_process(const void *row, const struct mib_column *column,
			   struct mib_value *value)
{
	const struct process *process = appl_process_of(row);
	struct channel_counts counts = {};
	struct proc_status status = {};
	struct proc_stat stat = {};
	char text[TEXT_SIZE];
	bool known;

	if (!process)
		return false;
	switch (column->id) {
	case STATE:
		value->number = state_of(process);
		return value->number;
	case NAME:
		return appl_put_text(value, process->exe);
	case PARAMETERS:
		return proc_read_parameters(process->dir, text) &&
		       appl_put_text(value, text);
	case CPU:
		known = proc_read_stat(process->dir, &stat);
		value->number = stat.cpu * 100 / sysconf(_SC_CLK_TCK);
		return known;
	case MEMORY:
		known = proc_read_status(process->dir, &status);
		value->number = status.resident_kb;
		return known;
	case FILES:
		known = channels_count(process, &counts);
		value->number = counts.regular_files;
		return known;
	default:
		return proc_read_user(process->dir, text) &&
		       appl_put_text(value, text);
	}
}

#define FIELD(member) MIB_FIELD(struct appl_process, member)

static const struct mib_column process_columns[] = {
	{ 1, "sysApplElmtRunInstallPkg", APPL_ID_OR_ZERO, MIB_INDEX,
	  FIELD(service), .descr = "The index of its service." },
	{ 2, "sysApplElmtRunInvocID", APPL_ID_OR_ZERO, MIB_INDEX, FIELD(run),
	  .descr = "The sysApplRunIndex of that service." },
	{ 3, "sysApplElmtRunIndex", APPL_ID_OR_ZERO, MIB_INDEX, FIELD(pid),
	  .descr = "The process ID." },
	{ 4, "sysApplElmtRunInstallID", APPL_ID_OR_ZERO, MIB_READ,
	  FIELD(program),
	  .descr = "The sysApplInstallElmtIndex of its executable, or 0." },
	{ 5, "sysApplElmtRunTimeStarted", &mib_date_and_time, MIB_READ,
	  FIELD(started), .get = appl_get_time,
	  .descr = "When it was forked." },
	{ STATE, "sysApplElmtRunState", &state_syntax, MIB_READ,
	  .get = get_of_process, .descr = "That of its first thread." },
	{ NAME, "sysApplElmtRunName", &appl_long_text, MIB_READ,
	  .get = get_of_process, .descr = "The path of its executable.",
	  .variation = "The table has the watched processes alone." },
	{ PARAMETERS, "sysApplElmtRunParameters", &text_syntax, MIB_READ,
	  .get = get_of_process,
	  .descr = "Its arguments, with spaces between." },
	{ CPU, "sysApplElmtRunCPU", &mib_ticks, MIB_READ, .get = get_of_process,
	  .descr = "The user and system time of all its threads." },
	{ MEMORY, "sysApplElmtRunMemory", &mib_gauge32, MIB_READ,
	  .get = get_of_process, .units = "Kbytes",
	  .descr = "Its resident set." },
	{ FILES, "sysApplElmtRunNumFiles", &mib_gauge32, MIB_READ,
	  .get = get_of_process, .descr = "Its descriptors of regular files." },
	{ USER, "sysApplElmtRunUser", &text_syntax, MIB_READ,
	  .get = get_of_process,
	  .descr = "Its real user, as a number if that has no name." },
	{}
};

static const struct mib_table process_table = {
	.name = "sysApplElmtRun",
	.parent = "sysApplRun",
	.id = 3,
	.columns = process_columns,
	.row_size = sizeof(struct appl_process),
	.fetch = appl_fetch_by_service,
	.groups = MIB_BIT(RUN_GROUP),
	.descr = "The watched processes.",
};

static const struct mib_column past_process_columns[] = {
	ABSENT_INDEX(0, "sysApplInstallPkgIndex", APPL_ID),
	ABSENT_INDEX(1, "sysApplElmtPastRunInvocID", APPL_ID),
	ABSENT_INDEX(2, "sysApplElmtPastRunIndex", APPL_ID_OR_ZERO),
	ABSENT(3, "sysApplElmtPastRunInstallID", APPL_ID),
	ABSENT(4, "sysApplElmtPastRunTimeStarted", &mib_date_and_time),
	ABSENT(5, "sysApplElmtPastRunTimeEnded", &mib_date_and_time),
	ABSENT(6, "sysApplElmtPastRunName", &appl_long_text),
	ABSENT(7, "sysApplElmtPastRunParameters", &text_syntax),
	ABSENT(8, "sysApplElmtPastRunCPU", &mib_ticks),
	ABSENT(9, "sysApplElmtPastRunMemory", APPL_ID_OR_ZERO,
	       .units = "Kbytes"),
	ABSENT(10, "sysApplElmtPastRunNumFiles", APPL_ID_OR_ZERO),
	ABSENT(11, "sysApplElmtPastRunUser", &text_syntax),
	{}
};

static const struct mib_table past_process_table = {
	.name = "sysApplElmtPastRun",
	.parent = "sysApplRun",
	.id = 4,
	.columns = past_process_columns,
	.groups = MIB_BIT(RUN_GROUP),
	.descr = "Processes that have ended. ler keeps none.",
};

static int fetch_scalars(const void *from, struct mib_window *window)
{
	mib_window_add(window, &watch_config.poll_seconds);
	return 0;
}

static const struct mib_column scalar_columns[] = {
	ABSENT_LIMIT(5, "sysApplPastRunMaxRows", .defval = "500"),
	ABSENT(6, "sysApplPastRunTableRemItems", &mib_counter32),
	ABSENT_LIMIT(7, "sysApplPastRunTblTimeLimit", .units = "seconds",
		     .defval = "7200"),
	ABSENT_LIMIT(8, "sysApplElemPastRunMaxRows", .defval = "500"),
	ABSENT(9, "sysApplElemPastRunTableRemItems", &mib_counter32),
	ABSENT_LIMIT(10, "sysApplElemPastRunTblTimeLimit", .units = "seconds",
		     .defval = "7200"),
	{ 11, "sysApplAgentPollInterval", APPL_ID_OR_ZERO, MIB_WRITE,
	  .field.size = sizeof(uint32_t), .units = "seconds", .defval = "60",
	  .descr =
		  "How often /proc is searched for what the tracer cannot tell.",
	  .variation = "It is read-only, and 1 unless it is configured." },
	{}
};

static const struct mib_table scalars = {
	.parent = "sysApplRun",
	.columns = scalar_columns,
	.row_size = sizeof(uint32_t),
	.fetch = fetch_scalars,
	.groups = MIB_BIT(RUN_GROUP),
};

static const struct mib_column map_columns[] = {
	APPL_PID_INDEX,
	{ 0, "sysApplElmtRunInvocID", APPL_ID_OR_ZERO, MIB_INDEX, FIELD(run) },
	{ 1, "sysApplMapInstallElmtIndex", APPL_ID_OR_ZERO, MIB_INDEX,
	  FIELD(program), .descr = "As sysApplElmtRunInstallID." },
	{ 2, "sysApplMapInstallPkgIndex", APPL_ID_OR_ZERO, MIB_READ,
	  FIELD(service), .descr = "The index of its service." },
	{}
};

static const struct mib_table map_table = {
	.name = "sysApplMap",
	.parent = "sysApplMap",
	.id = 1,
	.columns = map_columns,
	.row_size = sizeof(struct appl_process),
	.fetch = appl_fetch_processes,
	.groups = MIB_BIT(MAP_GROUP),
	.descr = "Leads from a process ID to the rest of its index.",
};

static const struct mib_node nodes[] = {
	{ "sysApplOBJ", "sysApplMIB", 1 },
	{ "sysApplInstalled", "sysApplOBJ", 1 },
	{ "sysApplRun", "sysApplOBJ", 2 },
	{ "sysApplMap", "sysApplOBJ", 3 },
	{ "sysApplNotifications", "sysApplMIB", 2 },
	{ "sysApplConformance", "sysApplMIB", 3 },
	{ "sysApplMIBGroups", "sysApplConformance", 2 },
	{}
};

static const struct mib_table *const tables[] = {
	&package_table,	 &program_table, &run_table,
	&past_run_table, &process_table, &past_process_table,
	&scalars,	 &map_table,	 NULL,
};

static const struct mib_group groups[] = {
	{ "sysApplInstalledGroup", "sysApplMIBGroups", INSTALLED_GROUP,
	  .descr = "Services and their executables." },
	{ "sysApplRunGroup", "sysApplMIBGroups", RUN_GROUP,
	  .descr = "Their runs and processes." },
	{ "sysApplMapGroup", "sysApplMIBGroups", MAP_GROUP,
	  .descr = "The way back from a process." },
	{}
};

const struct mib_module sysappl_mib = {
	.name = "SYSAPPL-MIB",
	.identity = "sysApplMIB",
	.oid = "1.3.6.1.2.1.54",
	.parent = "mib-2",
	.parent_module = "SNMPv2-SMI",
	.title = "SYSAPPL-MIB: the runs and processes of the watched services",
	.descr = "The objects of RFC 2287, described as ler implements them: "
		 "the processes that APPLICATION-MIB speaks of.",
	.nodes = nodes,
	.tables = tables,
	.groups = groups,
};
