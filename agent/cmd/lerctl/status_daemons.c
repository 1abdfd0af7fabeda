// SPDX-License-Identifier: GPL-2.0
/* Finds the daemons in procfs, since most have no socket to be asked on. */
#include <ctype.h>
#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent/cmd/lerctl/status.h"

const char *const status_daemon_names[] = {
	[STATUS_SNMPD] = "ler-snmpd",	[STATUS_OAMD] = "ler-oamd",
	[STATUS_BGPD] = "ler-bgpd",	[STATUS_FLOWD] = "ler-flowd",
	[STATUS_READER] = "ler-reader", [STATUS_HPRD] = "ler-hprd",
	[STATUS_APPLD] = "ler-appld",
};

/* Each namespace has its own such file, and unlike ns/net anybody may look at it. */
static ino_t namespace_of(const char *pid)
{
	struct stat st;

	return stat(CTL_FORMAT("/proc/%s/net/dev", pid), &st) ? 0 : st.st_ino;
}

/* From "PID (NAME) STATE ...", where NAME may hold anything. */
static const char *read_name(const char *pid, char *buf, size_t size,
			     char *state)
{
	int fd = open(CTL_FORMAT("/proc/%s/stat", pid), O_RDONLY | O_CLOEXEC);
	char *first, *last;
	ssize_t len;

	if (fd < 0)
		return NULL;
	len = read(fd, buf, size - 1);
	close(fd);
	buf[len < 0 ? 0 : len] = '\0';
	first = strchr(buf, '(');
	last = strrchr(buf, ')');
	if (!first || !last || !last[1])
		return NULL;
	*last = '\0';
	*state = last[2];
	return first + 1;
}

static void examine(const char *pid, ino_t own_namespace,
		    enum status_process found[STATUS_DAEMONS])
{
	char buf[128], state;
	const char *name = read_name(pid, buf, sizeof(buf), &state);

	for (int i = 0; name && i < STATUS_DAEMONS; i++) {
		/* Of several instances, one that is stopped is the news. */
		if (strcmp(name, status_daemon_names[i]) ||
		    found[i] == STATUS_STOPPED ||
		    namespace_of(pid) != own_namespace)
			continue;
		found[i] = state == 'T' ? STATUS_STOPPED : STATUS_RUNNING;
	}
}

int status_find_daemons(enum status_process found[STATUS_DAEMONS],
			struct ler_error *err)
{
	ino_t own_namespace = namespace_of("self");
	DIR *proc = own_namespace ? opendir("/proc") : NULL;
	const struct dirent *entry;

	memset(found, 0, STATUS_DAEMONS * sizeof(*found));
	if (!proc)
		return ler_fail(err, -errno,
				"cannot look for the daemons in /proc: %s",
				strerror(errno));
	while ((entry = readdir(proc)))
		if (isdigit((unsigned char)*entry->d_name))
			examine(entry->d_name, own_namespace, found);
	closedir(proc);
	return 0;
}
