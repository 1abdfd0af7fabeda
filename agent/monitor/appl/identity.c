// SPDX-License-Identifier: GPL-2.0
/* Which service a process belongs to, by what it runs and where. */
#include <string.h>

#include "agent/monitor/appl/appld.h"

static bool any_unit(void)
{
	const struct service *service;

	for_each_from(service, &services, 0)
		if (service->config.by_unit)
			return true;
	return false;
}

static bool matches(const struct service_config *config,
		    const struct identity *identity)
{
	if (config->by_unit)
		return proc_cgroup_in_unit(identity->cgroup, config->match);
	/* In a container, the same path is another program. */
	return !strcmp(identity->exe, config->match) &&
	       (identity->dir < 0 ? !identity->contained :
				    proc_in_our_pid_namespace(identity->dir));
}

bool identity_read(struct identity *identity, int dir)
{
	identity->dir = dir;
	if (!proc_read_link(dir, "exe", identity->exe))
		return false;
	if (!any_unit() || !proc_read_cgroup(dir, identity->cgroup))
		identity->cgroup[0] = 0;
	return true;
}

bool identity_from_event(struct identity *identity,
			 const struct trace_event *event)
{
	if (event->len + 2 > PATH_MAX)
		return false;
	identity->dir = -1;
	identity->contained = event->contained;
	format_path(identity->exe, event->path, event->exe_len);
	format_path(identity->cgroup, event->path + event->exe_len,
		    event->len - event->exe_len);
	return true;
}

struct service *identity_service(const struct identity *identity)
{
	struct service *service, *first = NULL;

	for_each_from(service, &services, 0)
		if ((!first || service->rank < first->rank) &&
		    matches(&service->config, identity))
			first = service;
	return first;
}
