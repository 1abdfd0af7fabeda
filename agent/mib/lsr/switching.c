// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps a route in AF_MPLS for each in-segment that is active and leads
 * somewhere. A SET settles the labels that it touches before it is answered.
 * After anything else, such as lerctl or a link, all are looked at again.
 */
#include <linux/mpls.h>
#include <string.h>

#include "agent/mib/kernel/links.h"
#include "agent/mib/lsr/cache.h"
#include "agent/snmp/agent.h"

#define SETTLE_MS 50
#define RETRY_MS 2000
#define PATH_TABLES                                                \
	(1U << LER_TABLE_ID_LSP | 1U << LER_TABLE_ID_OUT_SEGMENT | \
	 1U << LER_TABLE_ID_LABEL | 1U << LER_TABLE_ID_XC |        \
	 1U << LER_TABLE_ID_RECORD)

static void settle_all(struct loop_timer *timer);
static struct loop_timer timer = { .fire = settle_all };

static uint8_t incoming_oper(const struct in_segment *segment)
{
	const struct link *link;

	if (!segment || segment->status != MIB_ACTIVE)
		return LER_OPER_NOT_PRESENT;
	if (!segment->dev[0])
		return LER_OPER_UP;
	link = link_by_name(segment->dev);
	if (!link)
		return LER_OPER_NOT_PRESENT;
	return link->up && link->mpls_input ? LER_OPER_UP :
					      LER_OPER_LOWER_LAYER_DOWN;
}

uint8_t switching_oper(const struct ler_xc_row *xc)
{
	const struct in_segment *segment;
	const struct route *route;
	uint8_t oper;

	if (xc->oper != LER_OPER_UP || ler_index_is_none(&xc->key.in_segment) ||
	    foreign_is_index(&xc->key.index))
		return xc->oper;
	if (cache_load_in_segments())
		return LER_OPER_UNKNOWN;
	segment = cache_in_segment(&xc->key.in_segment);
	oper = incoming_oper(segment);
	if (oper != LER_OPER_UP)
		return oper;
	route = route_find(segment->label);
	return route && !route_is_foreign(route) ? LER_OPER_UP : LER_OPER_DOWN;
}

/* AF_MPLS passes over a hop whose link is down, and takes it up again itself. */
static bool is_complete(uint8_t oper)
{
	return oper == LER_OPER_UP || oper == LER_OPER_LOWER_LAYER_DOWN;
}

static void push(struct route_hop *hop, uint32_t label)
{
	if (label != MPLS_LABEL_IMPLNULL && hop->label_count < ROUTE_LABELS_MAX)
		hop->labels[hop->label_count++] = label;
}

struct stacking {
	const struct ler_index *stack;
	struct route_hop *hop;
};

static bool push_stacked(const void *row, void *data)
{
	const struct ler_label_row *label = row;
	struct stacking *stacking = data;

	if (lsr_index_compare(&label->stack, stacking->stack))
		return false;
	push(stacking->hop, label->label);
	return true;
}

/* -ENOENT if the cross-connect cannot carry packets. */
static int read_hop(const struct cached_xc *cached_xc, struct route_hop *hop)
{
	struct ler_out_segment_row out = { cached_xc->key.out_segment };
	struct ler_xc_row xc = { cached_xc->key };
	int ret = kernel_get(&ler_xc_type, &xc);

	if (ret || !is_complete(xc.oper))
		return ret ?: -ENOENT;
	memset(hop, 0, sizeof(*hop));
	hop->ifindex = ROUTE_LOOPBACK;
	if (ler_index_is_none(&out.index))
		return 0;

	ret = kernel_get(&ler_out_segment_type, &out);
	if (ret || !out.ifindex)
		return ret ?: -ENOENT;
	hop->ifindex = out.ifindex;
	hop->via = out.via;
	if (!out.no_push)
		push(hop, out.label);
	if (ler_index_is_none(&xc.stack))
		return 0;
	return kernel_scan(&ler_label_type, &(struct ler_label_row){ xc.stack },
			   LER_STACK_DEPTH_MAX, push_stacked,
			   &(struct stacking){ &xc.stack, hop });
}

static int settle_label(uint32_t label, struct ler_error *err)
{
	const struct in_segment *segment = cache_label_owner(label);
	struct route_hop hops[LER_HOPS_MAX + 1];
	const struct cached_xc *cached_xc;
	size_t count = 0;

	if (!is_complete(incoming_oper(segment)))
		return route_write(label, NULL, 0, err);
	for_each_cached_xc(cached_xc, XC_BY_IN, &segment->index) {
		int ret = read_hop(cached_xc, &hops[count]);

		if (ret && ret != -ENOENT)
			return ler_fail(err, ret, "cannot read the module: %s",
					strerror(-ret));
		count += !ret;
		if (count > LER_HOPS_MAX)
			return ler_fail(err, -E2BIG,
					"label %u has more than %d next hops",
					label, LER_HOPS_MAX);
	}
	return route_write(label, hops, count, err);
}

static void report(struct cached_xc *cached_xc)
{
	struct ler_xc_row xc = { cached_xc->key };

	if (ler_index_is_none(&cached_xc->key.in_segment) ||
	    kernel_get(&ler_xc_type, &xc) ||
	    cached_xc->up == (switching_oper(&xc) == LER_OPER_UP))
		return;
	cached_xc->up = !cached_xc->up;
	lsr_notify_xc(&cached_xc->key, cached_xc->up);
}

static int settle_in_segment(const struct ler_index *index,
			     struct ler_error *err)
{
	const struct in_segment *segment = cache_in_segment(index);
	struct cached_xc *cached_xc;
	int ret = 0;

	if (ler_index_is_none(index))
		return 0;
	if (segment && segment->status == MIB_ACTIVE)
		ret = settle_label(segment->label, err);
	for_each_cached_xc(cached_xc, XC_BY_IN, index)
		report(cached_xc);
	return ret;
}

static int settle_users(enum xc_order part, const struct ler_index *index,
			struct ler_error *err)
{
	const struct cached_xc *cached_xc;

	for_each_cached_xc(cached_xc, part, index) {
		int ret = settle_in_segment(&cached_xc->key.in_segment, err);

		if (ret)
			return ret;
	}
	return 0;
}

static int settle_op(const struct kernel_op *op, struct ler_error *err)
{
	struct in_segment segment;

	switch (op->new.table) {
	case LER_TABLE_ID_XC:
		return settle_in_segment(&op->new.as.xc.key.in_segment, err);
	case LER_TABLE_ID_OUT_SEGMENT:
		return settle_users(XC_BY_OUT, &op->new.as.out_segment.index,
				    err);
	case LER_TABLE_ID_LABEL:
		return settle_users(XC_BY_STACK, &op->new.as.label.stack, err);
	case LER_TABLE_ID_RECORD:
		if (!in_segment_parse(&op->old.as.record, &segment))
			return 0;
		return settle_label(segment.label, err) ?:
			       settle_in_segment(&segment.index, err);
	default:
		return 0;
	}
}

static void settle_soon(void)
{
	if (!timer.due || timer.due > ler_now() + SETTLE_MS * 1000000ULL)
		loop_timer_start(&timer, SETTLE_MS);
}

/* The check that came before has loaded the cache if the SET concerns it. */
static int follow(const struct kernel_ops *ops, struct ler_error *err)
{
	int ret = 0;

	for (size_t i = 0; i < ops->count; i++)
		cache_apply(&ops->list[i]);
	for (size_t i = 0; !ret && i < ops->count; i++)
		ret = settle_op(&ops->list[i], err);
	if (ret)
		settle_soon();
	return ret;
}

/* Goes on after an error, and returns the last. */
static int settle_everything(struct ler_error *err)
{
	const struct sorted *segments = cache_in_segments(IN_BY_LABEL);
	const struct sorted *cached_xcs = cache_cached_xcs(XC_BY_IN);
	int ret = cache_load_in_segments();
	const struct route *route;

	/* A router that only steers is spared reading all its paths. */
	if (!ret && (segments->count || cached_xcs->count))
		ret = cache_load();
	if (ret)
		return ler_fail(err, ret, "cannot read the module: %s",
				strerror(-ret));

	for (uint32_t label = 0; (route = route_from(label)); label++) {
		label = route->label;
		if (!cache_label_owner(label))
			ret = route_write(label, NULL, 0, err) ?: ret;
	}
	for (size_t i = 0; i < segments->count; i++) {
		const struct in_segment *segment = segments->items[i];

		if (segment->status == MIB_ACTIVE)
			ret = settle_label(segment->label, err) ?: ret;
	}
	for (size_t i = 0; i < cached_xcs->count; i++)
		report(cached_xcs->items[i]);
	return ret;
}

static void settle_all(struct loop_timer *unused)
{
	static struct ler_error reported;
	struct ler_error err = {};

	loop_timer_stop(&timer);
	/* Without the module there is no telling which routes should stay. */
	if (!kernel_client())
		return;
	if (settle_everything(&err)) {
		if (strcmp(reported.text, err.text) != 0)
			log_error("%s", err.text);
		loop_timer_start(&timer, RETRY_MS);
	}
	reported = err;
	mib_invalidate();
}

static void on_reset(void)
{
	cache_invalidate(PATH_TABLES);
	settle_all(&timer);
}

static void on_changed(uint32_t tables)
{
	cache_invalidate(tables);
	if (tables & PATH_TABLES)
		settle_soon();
}

static void on_link(const struct link *before, const struct link *now)
{
	const struct route *route = before->up == now->up ? NULL :
							    route_from(0);

	for (; route; route = route_from(route->label + 1)) {
		for (uint32_t hop = 1;
		     route_is_foreign(route) && hop <= route->hop_count;
		     hop++) {
			struct ler_xc_key key;

			if (route->hops[hop - 1].ifindex != now->ifindex)
				continue;
			key = foreign_xc(route, hop).key;
			lsr_notify_xc(&key, now->up);
		}
	}
	settle_soon();
}

static void on_route(const struct route *before, const struct route *now)
{
	for (uint32_t hop = 1; route_is_foreign(now) && hop <= now->hop_count;
	     hop++) {
		struct ler_xc_row xc = foreign_xc(now, hop);
		bool up = xc.oper == LER_OPER_UP;
		bool was_up = route_is_foreign(before) &&
			      hop <= before->hop_count &&
			      foreign_xc(before, hop).oper == LER_OPER_UP;

		if (up != was_up)
			lsr_notify_xc(&xc.key, up);
	}
	if (cache_label_owner((now ?: before)->label))
		settle_soon();
}

int switching_start(void)
{
	static const struct kernel_follower follower = { lsr_check_coherence,
							 follow };
	static struct kernel_listener module = { on_reset, on_changed };
	static struct link_listener links = { on_link };
	int ret = routes_start(on_route);

	if (ret)
		return ret;
	kernel_follow(&follower);
	kernel_listen(&module);
	links_listen(&links);
	return 0;
}
