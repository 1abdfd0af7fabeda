// SPDX-License-Identifier: GPL-2.0
/*
 * A box becomes a point whose coordinates are its low ends, the complements of
 * its high ends and its position in the list. One rule then shadows another
 * exactly if it is nowhere greater. The points go into a k-d tree in which each
 * node has the least of every coordinate below it, so that a search skips the
 * subtrees where even that is too great. Comparing all pairs would take minutes
 * for 100,000 rules.
 */
#include "agent/cmd/lerctl/shadow.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "agent/lib/rule.h"

#define RESIDUAL (2 * SHADOW_FIELDS)
#define POSITION (RESIDUAL + 1)
#define AXES (POSITION + 1)
#define LEAF_SIZE 8
#define SAMPLES 32

/* Beyond the ports, for a packet that has none. */
#define NO_PORT (UINT16_MAX + 1)

struct point {
	uint32_t at[AXES];
};

/* Node n covers a run of the points, and 2n and 2n + 1 its two halves. */
struct tree {
	struct point *points;
	struct point *least;
};

static void address_range(struct shadow_address range[2],
			  const struct ler_ftn_row *rule, uint8_t field,
			  const struct ler_ip *min, const struct ler_ip *max)
{
	const struct ler_ip *other = field == LER_FIELD_SRC ? &rule->dst_min :
							      &rule->src_min;
	size_t len = rule->fields & field ? min->len : other->len;

	memset(range, 0, 2 * sizeof(*range));
	if (!(rule->fields & (LER_FIELD_SRC | LER_FIELD_DST))) {
		range[1].octets[0] = UINT8_MAX;
		return;
	}
	range[0].octets[0] = range[1].octets[0] = len;
	memset(range[1].octets + 1, UINT8_MAX, len);
	if (rule->fields & field) {
		memcpy(range[0].octets + 1, min->octets, len);
		memcpy(range[1].octets + 1, max->octets, len);
	}
}

static void number_range(uint32_t range[2], bool compared, uint32_t min,
			 uint32_t max, uint32_t limit)
{
	range[0] = compared ? min : 0;
	range[1] = compared ? max : limit;
}

void shadow_box_of(struct shadow_box *box, const struct ler_ftn_row *rule)
{
	uint8_t fields = rule->fields;
	uint32_t ports = fields & (LER_FIELD_SPORT | LER_FIELD_DPORT) ?
				 UINT16_MAX :
				 NO_PORT;

	address_range(box->address[0], rule, LER_FIELD_SRC, &rule->src_min,
		      &rule->src_max);
	address_range(box->address[1], rule, LER_FIELD_DST, &rule->dst_min,
		      &rule->dst_max);
	number_range(box->other[0], fields & LER_FIELD_SPORT, rule->sport_min,
		     rule->sport_max, ports);
	number_range(box->other[1], fields & LER_FIELD_DPORT, rule->dport_min,
		     rule->dport_max, ports);
	number_range(box->other[2],
		     fields & LER_FIELD_PROTO && rule->proto != LER_PROTO_ANY,
		     rule->proto, rule->proto, UINT8_MAX);
	number_range(box->other[3], fields & LER_FIELD_DSCP, rule->dscp,
		     rule->dscp, LER_DSCP_COUNT - 1);
	box->has_residual = ler_rule_has_residual(rule);
}

static int compare_addresses(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct shadow_address));
}

bool shadow_holds(const struct shadow_box *outer,
		  const struct shadow_box *inner)
{
	for (int i = 0; i < 2; i++)
		if (compare_addresses(&outer->address[i][0],
				      &inner->address[i][0]) > 0 ||
		    compare_addresses(&outer->address[i][1],
				      &inner->address[i][1]) < 0)
			return false;
	for (int i = 0; i < SHADOW_FIELDS - 2; i++)
		if (outer->other[i][0] > inner->other[i][0] ||
		    outer->other[i][1] < inner->other[i][1])
			return false;
	return !outer->has_residual;
}

bool shadow_meet(struct shadow_box *both, const struct shadow_box *a,
		 const struct shadow_box *b)
{
	/* Destinations first, which differ most often. */
	for (int i = 1; i >= 0; i--) {
		const struct shadow_address *x = a->address[i],
					    *y = b->address[i];

		if (compare_addresses(&x[0], &y[1]) > 0 ||
		    compare_addresses(&y[0], &x[1]) > 0)
			return false;
		both->address[i][0] =
			compare_addresses(&x[0], &y[0]) > 0 ? x[0] : y[0];
		both->address[i][1] =
			compare_addresses(&x[1], &y[1]) < 0 ? x[1] : y[1];
	}
	for (int i = 0; i < SHADOW_FIELDS - 2; i++) {
		both->other[i][0] = MAX(a->other[i][0], b->other[i][0]);
		both->other[i][1] = MIN(a->other[i][1], b->other[i][1]);
		if (both->other[i][0] > both->other[i][1])
			return false;
	}
	both->has_residual = a->has_residual || b->has_residual;
	return true;
}

struct ranked {
	struct shadow_address address;
	uint32_t box;
};

/* Only the order of addresses matters, so their ranks can stand for them. */
static void rank_addresses(struct point *points, struct ranked *ranked,
			   const struct shadow_box *const boxes[], size_t count,
			   int axis)
{
	uint32_t rank = 0;

	for (size_t i = 0; i < count; i++)
		ranked[i] =
			(struct ranked){ boxes[i]->address[axis / 2][axis % 2],
					 i };
	qsort(ranked, count, sizeof(*ranked), compare_addresses);
	for (size_t i = 0; i < count; i++) {
		if (i && compare_addresses(&ranked[i - 1], &ranked[i]))
			rank++;
		points[ranked[i].box].at[axis] = axis % 2 ? ~rank : rank;
	}
}

static int make_points(struct point *points,
		       const struct shadow_box *const boxes[], size_t count)
{
	struct ranked *ranked = calloc(count, sizeof(*ranked));

	if (!ranked)
		return -ENOMEM;
	for (int axis = 0; axis < 4; axis++)
		rank_addresses(points, ranked, boxes, count, axis);
	free(ranked);

	for (size_t i = 0; i < count; i++) {
		for (int field = 0; field < SHADOW_FIELDS - 2; field++) {
			points[i].at[4 + 2 * field] = boxes[i]->other[field][0];
			points[i].at[5 + 2 * field] =
				~boxes[i]->other[field][1];
		}
		points[i].at[RESIDUAL] = boxes[i]->has_residual;
		points[i].at[POSITION] = i;
	}
	return 0;
}

/* An axis on which most of some pairs differ. Near equals take turns. */
static int choose_axis(const struct point *points, size_t count, int last)
{
	int differing[POSITION] = { 0 }, most = 0, axis = last;

	for (size_t i = 0; i < SAMPLES; i++) {
		size_t first = i * count / SAMPLES;
		const struct point *a = &points[first];
		const struct point *b = &points[(first + count / 3) % count];

		for (int k = 0; k < POSITION; k++) {
			differing[k] += a->at[k] != b->at[k];
			if (differing[k] > most)
				most = differing[k];
		}
	}
	if (!most)
		return POSITION;
	do
		axis = (axis + 1) % POSITION;
	while (4 * differing[axis] < 3 * most);
	return axis;
}

static int compare_on_axis(const void *a, const void *b, void *axis)
{
	uint32_t left = ((const struct point *)a)->at[*(int *)axis];
	uint32_t right = ((const struct point *)b)->at[*(int *)axis];

	return (left > right) - (left < right);
}

static void lower(struct point *least, const struct point *point)
{
	for (int k = 0; k < AXES; k++)
		if (point->at[k] < least->at[k])
			least->at[k] = point->at[k];
}

static void build(struct tree *tree, size_t node, struct point *points,
		  size_t count, int axis)
{
	struct point *least = &tree->least[node];
	size_t half = count / 2;

	*least = points[0];
	if (count <= LEAF_SIZE) {
		for (size_t i = 1; i < count; i++)
			lower(least, &points[i]);
		return;
	}
	axis = choose_axis(points, count, axis);
	qsort_r(points, count, sizeof(*points), compare_on_axis, &axis);
	build(tree, 2 * node, points, half, axis);
	build(tree, 2 * node + 1, points + half, count - half, axis);
	lower(least, &tree->least[2 * node]);
	lower(least, &tree->least[2 * node + 1]);
}

static bool shadows(const struct point *a, const struct point *b)
{
	for (int k = 0; k < POSITION; k++)
		if (a->at[k] > b->at[k])
			return false;
	return a->at[POSITION] < b->at[POSITION];
}

/* Lowers the position of @query to that of each rule found to shadow it. */
static void search(const struct tree *tree, size_t node,
		   const struct point *points, size_t count,
		   struct point *query)
{
	size_t half = count / 2;

	if (!shadows(&tree->least[node], query))
		return;
	if (count > LEAF_SIZE) {
		search(tree, 2 * node, points, half, query);
		search(tree, 2 * node + 1, points + half, count - half, query);
		return;
	}
	for (size_t i = 0; i < count; i++)
		if (shadows(&points[i], query))
			query->at[POSITION] = points[i].at[POSITION];
}

int shadow_find(const struct shadow_box *const boxes[], size_t count,
		uint32_t by[])
{
	struct tree tree;
	int ret = -ENOMEM;

	if (!count)
		return 0;
	tree.points = calloc(count, sizeof(struct point));
	tree.least = calloc(4 * count / LEAF_SIZE + 2, sizeof(struct point));
	if (tree.points && tree.least)
		ret = make_points(tree.points, boxes, count);
	if (!ret)
		build(&tree, 1, tree.points, count, 0);

	for (size_t i = 0; !ret && i < count; i++) {
		struct point query = tree.points[i];
		uint32_t position = query.at[POSITION];

		query.at[RESIDUAL] =
			false; /* Only a rule without one hides any. */
		search(&tree, 1, tree.points, count, &query);
		by[position] = query.at[POSITION] < position ?
				       query.at[POSITION] :
				       SHADOW_NONE;
	}
	free(tree.points);
	free(tree.least);
	return ret;
}
