// SPDX-License-Identifier: GPL-2.0
/*
 * A rule without if-routed overrides the route, even a "guard": one that drops
 * its packets, or has them encrypted. This finds the guards that a rule covers.
 *
 * To stay quiet on a sound router, a guard counts only if the policies lead the
 * list's packets to it, no better route takes all of the overlap, and no earlier
 * rule does. Nor does a last resort count, such as a VRF's unreachable default:
 * it says only that there is no route, which a rule does not need.
 */
#include <endian.h>
#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/doctor_rules.h"
#include "agent/cmd/lerctl/host_routes.h"

/* Remote-triggered blackholes come by the thousand. */
#define DROPS_NAMED 16

struct guard {
	struct host_route route;
	struct shadow_box box;
	bool in_vrf, said;
};

struct policy {
	struct host_policy is;
	struct shadow_box box;
	bool behind_vrfs, said;
};

struct route_key {
	uint32_t table;
	struct host_prefix dst;
};

/* The start of the lowest and highest destination, for a quick first test. */
struct reach {
	uint64_t low, high;
};

struct survey {
	struct ctl *ctl;
	struct guard *guards;
	struct policy *policies;
	size_t guard_count, guard_room, policy_count, policy_room;
	struct ler_dict routes; /* The lowest metric plus 1, by route_key. */
	bool has_routes;
	size_t drops;

	const struct doctor_list *list;
	struct reach *reaches; /* Of the list's rules. */
	const struct shadow_box **exceptions; /* Room for as many. */
};

/* The rules that cover one guard. */
struct cover {
	const struct doctor_rule *first;
	uint32_t count;
};

static const struct ler_name route_drops[] = {
	{ "blackhole", RTN_BLACKHOLE },
	{ "unreachable", RTN_UNREACHABLE },
	{ "prohibit", RTN_PROHIBIT },
	{ NULL },
};

static const struct ler_name policy_drops[] = {
	{ "blackhole", FR_ACT_BLACKHOLE },
	{ "unreachable", FR_ACT_UNREACHABLE },
	{ "prohibit", FR_ACT_PROHIBIT },
	{ NULL },
};

static void ends_of(const struct host_prefix *prefix, struct ler_ip *min,
		    struct ler_ip *max)
{
	*min = *max = prefix->ip;
	for (unsigned int bit = prefix->len; bit < 8U * prefix->ip.len; bit++) {
		min->octets[bit / 8] &= ~(0x80 >> bit % 8);
		max->octets[bit / 8] |= 0x80 >> bit % 8;
	}
}

static const char *format_prefix(char *buf, const struct host_prefix *prefix)
{
	struct ler_ip min, max;

	ends_of(prefix, &min, &max);
	return ler_format_ip_range(buf, &min, &max);
}

static void box_of(struct shadow_box *box, const struct host_policy *policy)
{
	struct ler_ftn_row rule = {
		.fields = LER_FIELD_DST |
			  (policy->src.len ? LER_FIELD_SRC : 0) |
			  (policy->proto ? LER_FIELD_PROTO : 0) |
			  (policy->sport[1] ? LER_FIELD_SPORT : 0) |
			  (policy->dport[1] ? LER_FIELD_DPORT : 0),
		.proto = policy->proto,
		.sport_min = policy->sport[0],
		.sport_max = policy->sport[1],
		.dport_min = policy->dport[0],
		.dport_max = policy->dport[1],
	};

	ends_of(&policy->src, &rule.src_min, &rule.src_max);
	ends_of(&policy->dst, &rule.dst_min, &rule.dst_max);
	shadow_box_of(box, &rule);
}

static bool is_selective(const struct host_policy *policy)
{
	return policy->src.len || policy->dst.len || policy->proto ||
	       policy->sport[1] || policy->dport[1] || policy->is_vague;
}

static bool note_policy(const struct host_policy *is, void *data)
{
	struct survey *s = data;
	struct policy *policy;

	if (!ler_array_reserve(&s->policies, &s->policy_room,
			       s->policy_count + 1, sizeof(*policy)))
		return false;
	policy = &s->policies[s->policy_count++];
	*policy = (struct policy){ *is };
	box_of(&policy->box, is);
	if (policy > s->policies && policy[-1].is.dst.ip.len == is->dst.ip.len)
		policy->behind_vrfs = policy[-1].behind_vrfs ||
				      policy[-1].is.l3mdev;
	return true;
}

/* Link-local and multicast destinations, which each device has a route for. */
static bool is_never_steered(const struct host_prefix *dst)
{
	const uint8_t *octets = dst->ip.octets;

	if (dst->ip.len == 4)
		return (dst->len >= 4 && octets[0] >> 4 == 0xe) ||
		       (dst->len >= 8 && octets[0] == 127) ||
		       (dst->len >= 16 && octets[0] == 169 && octets[1] == 254);
	return (dst->len >= 8 && octets[0] == 0xff) ||
	       (dst->len >= 10 && octets[0] == 0xfe && octets[1] >> 6 == 2);
}

static bool is_vrf_table(const struct host_links *links, uint32_t table)
{
	const struct host_link *link = NULL;

	while ((link = ler_dict_next(&links->by_index, link)))
		if (link->vrf_table == table)
			return true;
	return false;
}

static bool note_guard(const struct host_route *route, void *data)
{
	struct survey *s = data;
	const struct host_links *links = doctor_links(s->ctl);
	const struct host_link *link = host_link_at(links, route->oif);
	struct guard *guard;

	if (is_never_steered(&route->dst) ||
	    !(ler_name_of(route_drops, route->type) ||
	      (route->type == RTN_UNICAST && link && link->encrypts)))
		return true;
	if (!ler_array_reserve(&s->guards, &s->guard_room, s->guard_count + 1,
			       sizeof(*guard)))
		return false;
	guard = &s->guards[s->guard_count++];
	*guard = (struct guard){ *route,
				 .in_vrf = is_vrf_table(links, route->table) };
	box_of(&guard->box, &(struct host_policy){ .dst = route->dst });
	return true;
}

static struct route_key key_of(uint32_t table, const struct host_prefix *dst)
{
	struct route_key key = { table, *dst };
	struct ler_ip max;

	ends_of(dst, &key.dst.ip, &max);
	return key;
}

static bool note_route(const struct host_route *route, void *data)
{
	struct route_key key = key_of(route->table, &route->dst);
	struct survey *s = data;
	uint64_t *best;

	if (route->type == RTN_THROW)
		return true;
	best = ler_dict_obtain(&s->routes, &key, sizeof(key), sizeof(*best));
	if (best && (!*best || route->metric < *best))
		*best = route->metric + 1ULL;
	return best;
}

/* The longest prefix that holds all destinations of @box. */
static struct host_prefix span_of(const struct shadow_box *box)
{
	const uint8_t *low = box->address[1][0].octets + 1;
	const uint8_t *high = box->address[1][1].octets + 1;
	struct host_prefix span = { .ip.len = box->address[1][0].octets[0] };

	memcpy(span.ip.octets, low, span.ip.len);
	while (span.len < 8 * span.ip.len &&
	       !((low[span.len / 8] ^ high[span.len / 8]) &
		 0x80 >> span.len % 8))
		span.len++;
	return span;
}

/* Whether a route holds @span and is longer than @len, or below @metric there. */
static bool has_route(const struct survey *s, uint32_t table,
		      struct host_prefix span, uint32_t len, uint64_t metric)
{
	for (uint32_t longest = span.len; len <= longest; len++) {
		struct route_key key;
		const uint64_t *best;

		span.len = len;
		key = key_of(table, &span);
		best = ler_dict_find(&s->routes, &key, sizeof(key));
		if (best && *best <= metric)
			return true;
		metric = UINT64_MAX;
	}
	return false;
}

/* Whether the list's packets can come to @policy. */
static bool meets(const struct survey *s, const struct policy *policy)
{
	const struct host_links *links = doctor_links(s->ctl);
	const struct host_link *link = s->list->link, *vrf, *iif;

	if (!link)
		return true;
	vrf = host_vrf_of(links, link);
	if (!*policy->is.iif)
		return vrf ? !policy->behind_vrfs : !policy->is.l3mdev;
	iif = host_link_named(links, policy->is.iif);
	return iif && (iif == link || iif == vrf || iif->master == link->index);
}

static uint32_t table_of(const struct survey *s, const struct policy *policy)
{
	const struct host_link *vrf;

	if (!policy->is.l3mdev || !s->list->link)
		return policy->is.table;
	vrf = host_vrf_of(doctor_links(s->ctl), s->list->link);
	return vrf ? vrf->vrf_table : 0;
}

/* Whether all of @box is routed before it comes to @guard, or to @policy. */
static bool is_preempted(const struct survey *s, const struct policy *policy,
			 const struct guard *guard,
			 const struct shadow_box *box)
{
	struct host_prefix span = span_of(box);

	for (const struct policy *p = s->policies; p < policy; p++)
		if (p->is.action == FR_ACT_TO_TBL && !p->is.is_vague &&
		    (s->list->link || !*p->is.iif) &&
		    shadow_holds(&p->box, box) && meets(s, p) &&
		    has_route(s, table_of(s, p), span, p->is.shortest,
			      UINT64_MAX))
			return true;
	return guard && has_route(s, guard->route.table, span,
				  guard->route.dst.len, guard->route.metric);
}

static bool is_excepted(const struct survey *s, size_t exceptions,
			const struct shadow_box *box)
{
	for (size_t i = 0; i < exceptions; i++)
		if (shadow_holds(s->exceptions[i], box))
			return true;
	return false;
}

static struct reach reach_of(const struct shadow_box *box)
{
	uint64_t low, high;

	memcpy(&low, &box->address[1][0], sizeof(low));
	memcpy(&high, &box->address[1][1], sizeof(high));
	return (struct reach){ be64toh(low), be64toh(high) };
}

static int find_cover(struct survey *s, const struct policy *policy,
		      const struct guard *guard, struct cover *cover)
{
	struct shadow_box guarded = policy->box, overlap;
	size_t exceptions = 0;
	struct reach reach;

	*cover = (struct cover){ 0 };
	if (guard && !shadow_meet(&guarded, &policy->box, &guard->box))
		return 0;
	reach = reach_of(&guarded);
	for (size_t i = 0; i < s->list->count; i++) {
		const struct doctor_rule *rule = s->list->rules[i];

		if (s->reaches[i].low > reach.high ||
		    s->reaches[i].high < reach.low ||
		    !shadow_meet(&overlap, &rule->box, &guarded))
			continue;
		if (!rule->overrides_route) {
			s->exceptions[exceptions++] = &rule->box;
			continue;
		}
		if (is_excepted(s, exceptions, &overlap))
			continue;
		/* The table may be the Internet's, so keep it only if need be. */
		if (!s->has_routes) {
			int ret = host_each_route(note_route, s, &s->ctl->err);

			if (ret)
				return ret;
			s->has_routes = true;
		}
		if (!is_preempted(s, policy, guard, &overlap) &&
		    !cover->count++)
			cover->first = rule;
	}
	return 0;
}

static void report(const struct survey *s, const struct cover *cover,
		   const char *what, const char *fix)
{
	char rules[CTL_TEXT_SIZE];

	ctl_problem(s->ctl, "override",
		    fix	  ?:
			    DOCTOR_FIX("lerctl ftn set %u if-routed",
				       cover->first->id),
		    "without if-routed, %s on %s steer%s packets that %s",
		    doctor_name_rules(rules, cover->first->id, cover->count),
		    *s->list->iif ? CTL_NAME(s->list->iif) : "any",
		    cover->count > 1 ? "" : "s", what);
}

static void report_route(struct survey *s, const struct guard *guard,
			 const struct cover *cover)
{
	const struct host_route *route = &guard->route;
	const char *drop = ler_name_of(route_drops, route->type);
	char prefix[LER_FORMAT_SIZE], name[CTL_TEXT_SIZE];
	const struct host_link *link;
	bool is_wider;

	format_prefix(prefix, &route->dst);
	if (route->table == RT_TABLE_MAIN)
		ctl_format(name, "%s", prefix);
	else
		ctl_format(name, "%s in table %u", prefix, route->table);

	if (!drop) {
		link = host_link_at(doctor_links(s->ctl), route->oif);
		if (doctor_first_time(s->ctl,
				      CTL_FORMAT("clear %u", cover->first->id),
				      link->name))
			report(s, cover,
			       CTL_FORMAT(
				       "the route to %s would have %s device %s encrypt",
				       name, link->kind, CTL_NAME(link->name)),
			       NULL);
		return;
	}
	/* Under an aggregate, if-routed alone would drop all that the rule takes. */
	is_wider = shadow_holds(&guard->box, &cover->first->box) &&
		   span_of(&cover->first->box).len > route->dst.len;
	if (s->drops++ < DROPS_NAMED)
		report(s, cover,
		       CTL_FORMAT("the %s route to %s would drop", drop, name),
		       is_wider ?
			       DOCTOR_FIX(
				       "if they are to pass, give them a route of their own; if not, \"lerctl ftn set %u if-routed\"",
				       cover->first->id) :
			       NULL);
}

static int check_table(struct survey *s, const struct policy *policy)
{
	const struct host_policy *is = &policy->is;
	uint32_t table = table_of(s, policy);

	for (size_t i = 0; i < s->guard_count; i++) {
		struct guard *guard = &s->guards[i];
		const struct host_route *route = &guard->route;
		bool last_resort = route->type != RTN_UNICAST &&
				   !route->dst.len && !is->src.len &&
				   !is->dst.len;
		struct cover cover;
		int ret;

		if (guard->said || last_resort ||
		    route->dst.len < is->shortest ||
		    !(table ? route->table == table : guard->in_vrf))
			continue;
		ret = find_cover(s, policy, guard, &cover);
		if (ret)
			return ret;
		guard->said = cover.count;
		if (cover.count)
			report_route(s, guard, &cover);
	}
	return 0;
}

static int check_policy(struct survey *s, struct policy *policy)
{
	const struct host_policy *is = &policy->is;
	const char *drop = ler_name_of(policy_drops, is->action);
	const struct host_link *iif =
		host_link_named(doctor_links(s->ctl), is->iif);
	char src[LER_FORMAT_SIZE], dst[LER_FORMAT_SIZE];
	struct cover cover;
	int ret;

	if (!meets(s, policy))
		return 0;
	if (is->action == FR_ACT_TO_TBL)
		return check_table(s, policy);
	/* One that takes all that is left, or all of a VRF, is a last resort. */
	if (!drop || policy->said ||
	    !(is_selective(is) || (iif && !iif->vrf_table)))
		return 0;
	ret = find_cover(s, policy, NULL, &cover);
	policy->said = cover.count;
	if (!ret && cover.count && s->drops++ < DROPS_NAMED)
		report(s, &cover,
		       CTL_FORMAT(
			       "the %s ip rule %u, from %s to %s, would drop",
			       drop, is->priority, format_prefix(src, &is->src),
			       format_prefix(dst, &is->dst)),
		       NULL);
	return ret;
}

static bool overrides_routes(const struct doctor_list *list)
{
	/* The list of an absent interface sees no packets. */
	for (size_t i = 0; (list->link || !*list->iif) && i < list->count; i++)
		if (list->rules[i]->overrides_route)
			return true;
	return false;
}

static int check_list(struct survey *s, const struct doctor_list *list)
{
	int ret = 0;

	if (!s->policy_count)
		ret = host_each_policy(note_policy, s, &s->ctl->err) ?:
			      host_each_route(note_guard, s, &s->ctl->err);
	s->list = list;
	s->exceptions = calloc(list->count, sizeof(struct shadow_box *));
	s->reaches = calloc(list->count, sizeof(*s->reaches));
	if (!s->exceptions || !s->reaches) {
		ler_no_memory(&s->ctl->err);
		ret = -ENOMEM;
	}
	for (size_t i = 0; !ret && i < list->count; i++)
		s->reaches[i] = reach_of(&list->rules[i]->box);
	for (size_t i = 0; !ret && i < s->policy_count; i++)
		ret = check_policy(s, &s->policies[i]);
	free(s->exceptions);
	free(s->reaches);
	return ret;
}

int doctor_check_routes(struct ctl *ctl, const struct doctor_list *lists,
			size_t count)
{
	struct survey s = { ctl };
	int ret = 0;

	for (size_t i = 0; !ret && i < count; i++)
		if (overrides_routes(&lists[i]))
			ret = check_list(&s, &lists[i]);
	free(s.guards);
	free(s.policies);
	ler_dict_free(&s.routes);
	if (ret)
		return ctl_warn(ctl, 0,
				"cannot compare the rules with the routes: %s",
				ctl->err.text);
	if (s.drops > DROPS_NAMED)
		return ctl_warn(
			ctl, 0,
			"rules without if-routed override %zu more routes and ip rules that drop",
			s.drops - DROPS_NAMED);
	return 0;
}
