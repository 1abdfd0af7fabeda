// SPDX-License-Identifier: GPL-2.0
#include "agent/monitor/appl/proc.h"

#include <elf.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/monitor/appl/clock.h"

#define FILE_SIZE 16384
#define DELETED " (deleted)"

/* Fields of "stat", as proc(5) numbers them. */
enum {
	STATE = 3,
	USER_TIME = 14,
	SYSTEM_TIME,
	START_TIME = 22,
};

/* Returns the length, or -1. The text gets a NUL. */
static ssize_t read_file(int dir, const char *name, char *text, size_t size)
{
	int fd = openat(dir, name, O_RDONLY | O_CLOEXEC);
	ssize_t len;

	if (fd < 0)
		return -1;
	len = read(fd, text, size - 1);
	close(fd);
	if (len >= 0)
		text[len] = 0;
	return len;
}

bool proc_parse_stat(const char *text, struct proc_stat *stat)
{
	/* The command's name may hold anything, parentheses too. */
	const char *next = strrchr(text, ')');

	*stat = (struct proc_stat){};
	for (int field = STATE; field <= START_TIME; field++) {
		next = next ? strchr(next, ' ') : NULL;
		if (!next)
			return false;
		next++;
		if (field == STATE)
			stat->state = *next;
		else if (field == USER_TIME || field == SYSTEM_TIME)
			stat->cpu += strtoull(next, NULL, 10);
		else if (field == START_TIME)
			stat->started = strtoull(next, NULL, 10);
	}
	return true;
}

static bool add_field(const char *text, const char *label, int base,
		      uint64_t *value)
{
	const char *line = strstr(text, label);

	if (line)
		*value |= strtoull(line + strlen(label), NULL, base);
	return line;
}

bool proc_parse_status(const char *text, struct proc_status *status)
{
	uint64_t uid = 0;
	bool whole;

	*status = (struct proc_status){};
	whole = add_field(text, "\nUid:", 10, &uid) &&
		add_field(text, "\nVmRSS:", 10, &status->resident_kb) &&
		add_field(text, "\nVmData:", 10, &status->data_kb) &&
		add_field(text, "\nSigBlk:", 16, &status->handled) &&
		add_field(text, "\nSigIgn:", 16, &status->handled) &&
		add_field(text, "\nSigCgt:", 16, &status->handled);
	status->uid = uid;
	return whole;
}

bool proc_parse_cgroup(const char *text, char path[PATH_MAX])
{
	static const char named[] = ":name=systemd:", unified[] = "0::";

	while (*text) {
		const char *end = strchrnul(text, '\n'), *start = NULL;
		const char *label = text + strspn(text, "0123456789");

		if (!strncmp(text, unified, strlen(unified)))
			start = text + strlen(unified);
		else if (!strncmp(label, named, strlen(named)))
			start = label + strlen(named);
		if (start)
			return snprintf(path, PATH_MAX, "%.*s",
					(int)(end - start), start) < PATH_MAX;
		text = *end ? end + 1 : end;
	}
	return false;
}

/* Below the first name that is no slice, users can make up their own. */
bool proc_cgroup_in_unit(const char *path, const char *unit)
{
	static const char slice[] = ".slice";

	while (*path++ == '/') {
		size_t len = strcspn(path, "/");

		if (len == strlen(unit) && !memcmp(path, unit, len))
			return true;
		if (len < strlen(slice) ||
		    memcmp(path + len - strlen(slice), slice, strlen(slice)))
			break;
		path += len;
	}
	return false;
}

bool proc_read_stat(int dir, struct proc_stat *stat)
{
	char text[FILE_SIZE];

	return read_file(dir, "stat", text, sizeof(text)) > 0 &&
	       proc_parse_stat(text, stat);
}

bool proc_read_status(int dir, struct proc_status *status)
{
	char text[FILE_SIZE];

	return read_file(dir, "status", text, sizeof(text)) > 0 &&
	       proc_parse_status(text, status);
}

bool proc_read_cgroup(int dir, char path[PATH_MAX])
{
	char text[FILE_SIZE];

	return read_file(dir, "cgroup", text, sizeof(text)) > 0 &&
	       proc_parse_cgroup(text, path);
}

bool proc_read_link(int dir, const char *name, char path[PATH_MAX])
{
	ssize_t len = readlinkat(dir, name, path, PATH_MAX - 1);
	ssize_t stem = len - (ssize_t)strlen(DELETED);

	if (len < 0)
		return false;
	path[len] = 0;
	if (stem > 0 && !strcmp(path + stem, DELETED) && access(path, F_OK))
		path[stem] = 0;
	return true;
}

bool proc_read_parameters(int dir, char text[TEXT_SIZE])
{
	char line[PATH_MAX + TEXT_SIZE];
	ssize_t len = read_file(dir, "cmdline", line, sizeof(line)), first;

	if (len < 0)
		return false;
	while (len && !line[len - 1])
		len--;
	first = (ssize_t)strlen(line);
	first += first < len;
	for (ssize_t i = first; i < len; i++)
		if (!line[i])
			line[i] = ' ';
	format_text(text, TEXT_SIZE, line + first, len - first);
	return true;
}

bool proc_read_user(int dir, char name[TEXT_SIZE])
{
	struct proc_status status;
	const struct passwd *user;

	if (!proc_read_status(dir, &status))
		return false;
	user = getpwuid(status.uid);
	if (user)
		format_text(name, TEXT_SIZE, user->pw_name,
			    strlen(user->pw_name));
	else
		snprintf(name, TEXT_SIZE, "%u", status.uid);
	return true;
}

static bool is_frozen(int dir)
{
	char cgroup[PATH_MAX], path[PATH_MAX + 32], events[256];

	if (!proc_read_cgroup(dir, cgroup))
		return false;
	snprintf(path, sizeof(path), "/sys/fs/cgroup%s/cgroup.events", cgroup);
	return read_file(AT_FDCWD, path, events, sizeof(events)) > 0 &&
	       strstr(events, "frozen 1");
}

bool proc_read_suspended(int dir, bool *suspended)
{
	struct proc_stat stat;

	if (!proc_read_stat(dir, &stat))
		return false;
	*suspended = stat.state == 'T' || stat.state == 't' || is_frozen(dir);
	return true;
}

uint64_t proc_start_time(uint64_t ticks)
{
	uint64_t slept = ler_clock_ns(CLOCK_BOOTTIME) - ler_now();

	return ticks * (LER_NS_PER_SECOND / sysconf(_SC_CLK_TCK)) - slept;
}

bool proc_is_32_bit(int dir)
{
	char ident[EI_NIDENT];

	return read_file(dir, "exe", ident, sizeof(ident)) > EI_CLASS &&
	       ident[EI_CLASS] == ELFCLASS32;
}

bool proc_in_our_pid_namespace(int dir)
{
	struct stat ours, theirs;

	if (stat("/proc/self/ns/pid", &ours))
		return true;
	return !fstatat(dir, "ns/pid", &theirs, 0) &&
	       ours.st_ino == theirs.st_ino;
}
