// SPDX-License-Identifier: GPL-2.0
/*
 * Most changes bear on one destination, and are passed on at once. One that
 * touches the way to a next hop or an endpoint has every choice made again.
 * Such passes, and reading the kernel's table, get a fixed share of the time,
 * so that a burst of changes costs no more than linear time.
 */
#include "agent/cmd/bgpd/fib.h"

#include <string.h>
#include <sys/param.h>

#include "agent/cmd/bgpd/base.h"
#include "agent/cmd/bgpd/choose.h"
#include "agent/cmd/bgpd/devices.h"
#include "agent/cmd/bgpd/underlay.h"
#include "agent/lib/dict.h"

#define REST_FACTOR 3
#define REST_MIN 20
#define RETRY_TIME (10 * SECOND)
#define WIDE_METRIC_MIN 100000
#define WIDE_METRICS 100000

struct fib_status fib;

static bool complete[CONFIG_PEERS_MAX];
static uint64_t restart_end, rest_end, retry_at = NEVER;
static bool reread_routes, reread_encaps;
static bool underlay_is_old; /* But not where any anchor lies. */
static bool starting;
static size_t refusals;
static struct kernel_route *surplus;
static size_t surplus_count, surplus_room;

static uint64_t id_of(const struct way *way)
{
	return ler_encap_route_id(way->encap->row.id, way->embedded,
				  way->value);
}

/*
 * IPv4 looks for an equal next hop among all that have the same interface and
 * metric. Spreading the tunnels over metrics keeps those lists short. Each label
 * makes a next hop of its own, so such routes need more metrics than lie below
 * those of other daemons, and get them wherever there is no route to beat.
 */
static uint32_t metric_for(const struct dest *dest, uint32_t device)
{
	uint32_t range = config.metric_max - config.metric_min + 1;
	uint32_t hash = (id_of(&dest->wanted) * 0x9e3779b97f4a7c15ULL) >> 32;

	if (device || dest->prefix.size != 4)
		return config.metric_min;
	if (dest->wanted.embedded && !config.has_metric &&
	    !underlay_has(&dest->prefix))
		return WIDE_METRIC_MIN + hash % WIDE_METRICS;
	return config.metric_min + hash % range;
}

static void set_installed(struct dest *dest, struct way way, uint32_t device,
			  uint32_t metric)
{
	fib.installed += !!metric - !!dest->metric;
	way_assign(&dest->installed, device ? (struct way){ 0 } : way);
	dest->device = device;
	dest->metric = metric;
}

static void forget_installed(void *dest, void *unused)
{
	set_installed(dest, (struct way){ 0 }, 0, 0);
}

static void note_refusal(void *tag, enum route_change change, int error)
{
	struct dest *dest = tag;

	if (change == ROUTE_DELETE && error == ESRCH)
		return;
	if (!refusals++)
		log_error("the kernel refuses to change the route to %s: %s",
			  BGP_PREFIX(&dest->prefix), strerror(error));
	if (change == ROUTE_DELETE)
		return;
	dest->refusal = error;
	forget_installed(dest, NULL);
}

static void queue(enum route_change change, struct dest *dest, uint32_t metric)
{
	struct kernel_route route = { dest->prefix, ROUTE_OURS, metric };

	if (change != ROUTE_DELETE) {
		route.device = dest->device;
		route.id = id_of(&dest->wanted);
	}
	if (!fib.dry_run)
		rtnl_queue(change, &route, dest);
}

static bool leads_right(const struct dest *dest, uint32_t device)
{
	return dest->wanted.encap && device == dest->device &&
	       (device || way_equal(&dest->wanted, &dest->installed));
}

/* Whether the peers have yet to say what becomes of an inherited route. */
static bool is_awaited(const struct dest *dest, uint32_t device)
{
	if (!dest->inherited || !fib.restarting || leads_right(dest, device))
		return false;
	return !dest->routes || !complete[dest->routes->path->peer];
}

static void install(struct dest *dest)
{
	bool wanted = dest->wanted.encap && dest->wanted.encap->in_kernel;
	uint32_t device = wanted ? device_for(dest) : 0;
	uint32_t metric = wanted ? metric_for(dest, device) : 0;
	uint32_t old = dest->metric;

	dest->inherited = is_awaited(dest, device);
	dest->refusal = 0;
	if (dest->inherited ||
	    (metric == old && (!wanted || leads_right(dest, device))))
		return;
	set_installed(dest, wanted ? dest->wanted : (struct way){ 0 }, device,
		      metric);
	/* The new route comes before the old one goes. */
	if (wanted)
		queue(metric == old ? ROUTE_REPLACE : ROUTE_ADD, dest, metric);
	if (old && old != metric)
		queue(ROUTE_DELETE, dest, old);
}

static void take_route(const struct kernel_route *route)
{
	struct way way = { 0 };
	struct dest *dest;

	if (route->kind != ROUTE_OURS) {
		underlay_add(route);
		return;
	}
	if (fib.dry_run)
		return;
	dest = rib_obtain(&route->prefix);
	/* Of two, which a daemon leaves that dies in a change, the first counts. */
	if (dest->metric) {
		if (dest->metric != route->metric) {
			if (!ler_array_reserve(&surplus, &surplus_room,
					       surplus_count + 1,
					       sizeof(*route)))
				log_fatal("out of memory");
			surplus[surplus_count++] = *route;
		}
		return;
	}
	way.encap = encap_by_id((uint32_t)route->id);
	way.value = route->id >> 32 & LER_VNI_MAX;
	way.embedded = route->id >> 56;
	set_installed(dest, way, route->device, route->metric);
	dest->inherited |= starting;
}

static void reread(void)
{
	if (reread_encaps)
		encaps_reread();
	if (!fib.dry_run)
		trie_walk(&rib.dests, forget_installed, NULL);
	underlay_clear();
	rtnl_dump(take_route);
	devices_reread();
	while (surplus_count) {
		const struct kernel_route *route = &surplus[--surplus_count];

		queue(ROUTE_DELETE, rib_obtain(&route->prefix), route->metric);
	}
	if (!fib.restarting)
		encaps_disown();
	reread_routes = reread_encaps = underlay_is_old = false;
	rib.all_dirty = true;
}

static void note_route(const struct kernel_route *route)
{
	struct dest *dest = route ? trie_get(&rib.dests, &route->prefix) : NULL;

	underlay_is_old = true;
	/* A local address may be the source of a tunnel device. */
	if (!route || route->kind == ROUTE_OURS || route->kind == ROUTE_LOCAL ||
	    trie_has_within(&rib.anchors, &route->prefix) ||
	    (dest && (dest->refusal || dest->metric == route->metric))) {
		reread_routes = true;
		return;
	}
	/* It may have come or gone, but all that matters is that it may compete. */
	underlay_add(route);
	if (dest && dest->metric >= WIDE_METRIC_MIN)
		rib_mark_dirty(dest);
}

static void read_route_events(void *unused)
{
	rtnl_read_events(note_route);
}

static void read_encap_events(void *unused)
{
	if (encaps_read_events())
		reread_routes = reread_encaps = true;
}

void fib_start(bool dry_run)
{
	fib.dry_run = dry_run;
	loop_watch(rtnl_open(note_refusal), read_route_events, NULL);
	if (!dry_run)
		loop_watch(encaps_open(), read_encap_events, NULL);

	fib.restarting = starting = reread_encaps = true;
	reread();
	starting = false;
	fib.restarting = fib.installed || encaps_count();
	restart_end = bgpd_now() + config.restart_time * SECOND;
	if (fib.restarting && config.peer_count)
		log_info(
			"keeping %zu routes and %zu tunnels until the peers have spoken",
			fib.installed, encaps_count());
}

static void inherit(void *value, void *unused)
{
	struct dest *dest = value;

	dest->inherited = dest->metric;
}

void fib_restart(const bool changed[CONFIG_PEERS_MAX], uint32_t seconds)
{
	if (!memchr(changed, true, CONFIG_PEERS_MAX))
		return;
	/* One that was down before is not waited for. */
	for (size_t i = 0; i < CONFIG_PEERS_MAX; i++)
		complete[i] = !changed[i] && (complete[i] || !fib.restarting);
	trie_walk(&rib.dests, inherit, NULL);
	encaps_inherit();
	fib.restarting = reread_routes = true;
	restart_end = bgpd_now() + seconds * SECOND;
}

void fib_peer_is_complete(size_t peer)
{
	complete[peer] = true;
	rib.all_dirty |= fib.restarting;
}

static void end_restart(uint64_t now)
{
	size_t peer = 0;

	while (peer < config.peer_count && complete[peer])
		peer++;
	if (peer < config.peer_count && now < restart_end)
		return;
	if (peer < config.peer_count)
		log_warn(
			"restart-time is over, and peer %s has not sent all its routes",
			BGP_IP(&config.peers[peer].address));
	fib.restarting = false;
	rib.all_dirty = true;
	encaps_disown();
}

static void review(uint64_t start)
{
	uint64_t end;

	if (reread_routes)
		reread();
	choose_all();
	rib.all_dirty = false;
	end = bgpd_now();
	rest_end = end + MAX(REST_MIN, REST_FACTOR * (end - start));
}

static void write_kernel(void)
{
	struct dest *dest;

	refusals = !encaps_publish();
	if (rib.dirty && !fib.dry_run)
		rtnl_find_interface();
	/* What goes must go first, or it could close a loop with what comes. */
	for (dest = rib.dirty; dest; dest = dest->next_dirty)
		if (!dest->wanted.encap)
			install(dest);
	for (dest = rib.dirty; dest; dest = dest->next_dirty)
		if (dest->wanted.encap)
			install(dest);
	rtnl_flush();
	while (rib.dirty)
		rib_settle_first();
	encaps_collect();
	if (refusals && retry_at == NEVER)
		retry_at = bgpd_now() + RETRY_TIME;
}

uint64_t fib_advance(bool at_once)
{
	uint64_t now = bgpd_now();

	if (fib.restarting)
		end_restart(now);
	if (now >= retry_at) {
		retry_at = NEVER;
		reread_routes = reread_encaps = true;
	}
	reread_routes |= underlay_is_old && rib.anchors_added;
	rib.all_dirty |= rib.anchors_added && devices_exist();
	rib.anchors_added = false;

	if (reread_routes || rib.all_dirty) {
		if (now < rest_end && !at_once)
			return rest_end;
		review(now);
	}
	for (struct dest *dest = rib.dirty; dest; dest = dest->next_dirty)
		choose(dest);
	write_kernel();
	return fib.restarting ? MIN(restart_end, retry_at) : retry_at;
}
