// SPDX-License-Identifier: GPL-2.0
/* The routes that ip or a routing daemon has put into AF_MPLS, as rows. */
#include <linux/rtnetlink.h>

#include "agent/mib/kernel/links.h"
#include "agent/mib/lsr/lsr.h"

#define INDEX_LEN 6

struct ler_index foreign_index(uint32_t label, uint32_t hop)
{
	return (struct ler_index){
		INDEX_LEN, { 0xff, 0xff, label >> 16, label >> 8, label, hop }
	};
}

bool foreign_is_index(const struct ler_index *index)
{
	return index->len == INDEX_LEN && index->octets[0] == 0xff &&
	       index->octets[1] == 0xff;
}

int foreign_guard(const struct mib_change *change,
		  const struct ler_index *index)
{
	int error = change->old ? MIB_NOT_WRITABLE : MIB_NO_CREATION;

	if (followed_has_index(index))
		return mib_refuse(
			change, 0, error,
			"this index is for a path that follows a route");
	if (!foreign_is_index(index))
		return MIB_OK;
	return mib_refuse(
		change, 0, error,
		"this index is for a route that another program keeps in AF_MPLS");
}

uint8_t foreign_owner(const struct route *route)
{
	switch (route->protocol) {
	case RTPROT_UNSPEC:
		return LER_OWNER_UNKNOWN;
	case LER_PROTOCOL_LDP:
		return LER_OWNER_LDP;
	default:
		return LER_OWNER_OTHER;
	}
}

bool foreign_terminates(const struct route *route, uint32_t hop)
{
	return route->hops[hop - 1].ifindex == ROUTE_LOOPBACK &&
	       !route->hops[hop - 1].label_count;
}

struct ler_xc_row foreign_xc(const struct route *route, uint32_t hop)
{
	const struct link *link = link_by_index(route->hops[hop - 1].ifindex);
	struct ler_xc_row xc = {
		.key = { foreign_index(route->label, 0),
			 foreign_index(route->label, 0) },
		.admin = LER_ADMIN_UP,
		.storage = LER_STORAGE_VOLATILE,
		.owner = foreign_owner(route),
		.oper = link && link->up ? LER_OPER_UP :
					   LER_OPER_LOWER_LAYER_DOWN,
	};

	if (foreign_terminates(route, hop))
		lsr_index_fill(&xc.key.out_segment);
	else
		xc.key.out_segment = foreign_index(route->label, hop);
	if (route->hops[hop - 1].label_count > 1)
		xc.stack = xc.key.out_segment;
	return xc;
}

static const struct route *first_foreign(uint32_t label)
{
	const struct route *route;

	while ((route = route_from(label)) && !route_is_foreign(route))
		label = route->label + 1;
	return route;
}

const struct route *foreign_route_from(const struct ler_index *from)
{
	const uint8_t *octets = from->octets;

	if (foreign_is_index(from))
		return first_foreign(octets[2] << 16 | octets[3] << 8 |
				     octets[4]);
	return from->len <= INDEX_LEN ? first_foreign(0) : NULL;
}

void foreign_fetch(const struct ler_index *from, struct mib_window *window,
		   bool (*offer)(const struct route *route, uint32_t hop,
				 struct mib_window *window))
{
	const struct route *route = foreign_route_from(from);
	bool wanted = true;

	for (; wanted && route; route = first_foreign(route->label + 1))
		for (uint32_t hop = 1; hop <= route->hop_count; hop++)
			wanted &= offer(route, hop, window);
}
