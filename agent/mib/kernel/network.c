// SPDX-License-Identifier: GPL-2.0
#include "agent/mib/kernel/network.h"

#include "agent/snmp/agent.h"

struct ler_rtnl network_requests;
static struct ler_rtnl events;
static struct network_listener *listeners;

static int dispatch(const struct nlmsghdr *nlh, void *unused)
{
	for (struct network_listener *l = listeners; l; l = l->next)
		l->event(nlh);
	return 0;
}

static void read_events(void *unused)
{
	if (!ler_rtnl_read_events(&events, dispatch, NULL))
		for (struct network_listener *l = listeners; l; l = l->next)
			l->reset();
	mib_invalidate();
}

int network_listen(struct network_listener *listener)
{
	struct network_listener **link = &listeners;
	struct ler_error err;
	int ret = ler_rtnl_open(&network_requests, &err);

	for (size_t i = 0; !ret && i < ARRAY_SIZE(listener->groups); i++)
		if (listener->groups[i])
			ret = ler_rtnl_join(&events, listener->groups[i], &err);
	if (ret) {
		log_error("cannot follow interfaces and routes: %s", err.text);
		return ret;
	}
	loop_watch(mnl_socket_get_fd(events.socket), read_events, NULL);
	while (*link)
		link = &(*link)->next;
	*link = listener;
	listener->reset();
	return 0;
}

bool network_is_echo(const struct nlmsghdr *nlh)
{
	return nlh->nlmsg_pid == mnl_socket_get_portid(network_requests.socket);
}
