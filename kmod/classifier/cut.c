// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses how to cut a set of rules: in which field, where, and which rules are
 * so wide that they had better stay out of it.
 *
 * The ends of the rules divide a field into slices, and each rule lies over a
 * run of slices, its piece. For a few limits on the width of a piece, the slices
 * are grouped into cells and the cost of a search is estimated. The cheapest
 * field and limit win.
 *
 * A rule that has no residual and fills the region in all other fields is solid:
 * no later rule can win in its slices. Later solid rules keep only the pieces that
 * still show, and so any number of nested ranges in one field costs a single cut.
 */
#include <linux/bitops.h>
#include <linux/math64.h>

#include "kmod/classifier/build.h"

/* Slices are merged while the cell has no more rules than this. */
#define CELL_RULES 3
/* Cells up to this size are likely to become leaves. */
#define SCANNED_MAX 6
/* Larger sets choose their field by a sample. */
#define SAMPLE_MIN 128

/* Estimated instructions. */
#define COST_LEAF 10
#define COST_RULE 12
#define COST_CUT 25
#define COST_BISECT 3
#define COST_SIEVE 200
#define RULES_SIFTED 8 /* in one instruction */
/* A penalty for memory: what a cut costs if it stores each rule once more. */
#define COST_COPIES 12

/* Bytes of tree. */
#define SIZE_CELL 24
#define SIZE_COPY 8
#define SIZE_SIFTED_COPY 22
/* With this copy budget, rules that hardly overlap still get cells of their own. */
#define COPY_BUDGET_NARROW 3

/* A piece's class is the bit length of its width, or this if it is as the region. */
#define CLASS_FULL 32

/* A rule's state: the fields in which it fails to fill the region, and: */
#define TRIMMED BIT(CLS_FIELDS) /* an earlier solid rule lies over some of it */
#define HAS_RESIDUAL BIT(CLS_FIELDS + 1)

struct piece {
	u32 id;
	u32 first;
	u32 last;
};

struct slice {
	u32 start;
	u32 opened; /* pieces that begin here */
	u32 closed; /* pieces that end here */
	union {
		u32 showing; /* this or a later slice, if under a solid rule */
		u32 cell;
	};
};

struct choice {
	enum cls_field field;
	u32 widest; /* the class of the widest pieces that go into cells */
	u32 cost;
	u32 cells;
	u32 copies;
	u32 in_cell; /* the rules that the mean packet finds in its cell */
};

struct cls_planner {
	struct cls_table *table;
	u32 *sample;
	u8 *state;
	u64 *ends; /* two for each rule, and as many to sort them with */
	u32 *end_slice;
	struct slice *slices;
	struct piece *pieces;

	u32 slice_count;
	u32 piece_count;
	u32 copy_budget; /* copies of rules allowed per 16 ends of pieces */
	struct choice choice;
	struct {
		u32 pieces;
		u64 slices;
	} classes[CLASS_FULL + 1];
};

struct cls_planner *ler_cls_planner_create(struct cls_table *table)
{
	struct cls_planner *p = kzalloc(sizeof(*p), LER_GFP);
	size_t count = table->count + 1;

	if (!p)
		return NULL;
	p->table = table;
	p->sample = ler_alloc(count * sizeof(*p->sample));
	p->state = ler_alloc(count * sizeof(*p->state));
	p->ends = ler_alloc(4 * count * sizeof(*p->ends));
	p->end_slice = ler_alloc(2 * count * sizeof(u32));
	p->slices = ler_alloc(2 * count * sizeof(*p->slices));
	p->pieces = ler_alloc(3 * count * sizeof(*p->pieces));
	if (p->sample && p->state && p->ends && p->end_slice && p->slices &&
	    p->pieces)
		return p;
	ler_cls_planner_destroy(p);
	return NULL;
}

void ler_cls_planner_destroy(struct cls_planner *p)
{
	if (!p)
		return;
	kvfree(p->pieces);
	kvfree(p->slices);
	kvfree(p->end_slice);
	kvfree(p->ends);
	kvfree(p->state);
	kvfree(p->sample);
	kfree(p);
}

/* Returns the fields in which some rule does not fill the region. */
static u32 set_states(struct cls_planner *p, const struct cls_set *set)
{
	const struct cls_range *region = set->region.range;
	u32 any = 0;

	for (u32 i = 0; i < set->count; i++) {
		const struct cls_rule *rule = cls_rule(p->table, set->ids[i]);
		const struct cls_range *range = rule->box.range;
		u32 state = rule->has_residual ? HAS_RESIDUAL : 0;

		for (int f = 0; f < CLS_FIELDS; f++)
			if (range[f].lo > region[f].lo ||
			    cls_range_hi(&range[f]) < cls_range_hi(&region[f]))
				state |= BIT(f);
		p->state[i] = state;
		any |= state;
		ler_resched_at(i);
	}
	return any;
}

/* Rule i gets the slices from end_slice[2i] to before end_slice[2i + 1]. */
static void make_slices(struct cls_planner *p, const struct cls_set *set,
			enum cls_field field)
{
	u32 hi = cls_range_hi(&set->region.range[field]);
	u32 lo = set->region.range[field].lo;
	u32 count = 0, slice = 0;
	const u64 *ends;

	for (u32 i = 0; i < set->count; i++) {
		const struct cls_range *range =
			&cls_rule(p->table, set->ids[i])->box.range[field];

		p->end_slice[2 * i] = 0;
		p->end_slice[2 * i + 1] = U32_MAX;
		if (range->lo > lo)
			p->ends[count++] = (u64)range->lo << 32 | 2 * i;
		if (cls_range_hi(range) < hi)
			p->ends[count++] = (cls_range_hi(range) + 1ULL) << 32 |
					   (2 * i + 1);
		ler_resched_at(i);
	}

	ends = ler_cls_sort(p->ends, p->ends + count, count);
	p->slices[0].start = lo;
	for (u32 i = 0; i < count; i++) {
		if (ends[i] >> 32 != p->slices[slice].start)
			p->slices[++slice].start = ends[i] >> 32;
		p->end_slice[(u32)ends[i]] = slice;
		ler_resched_at(i);
	}
	p->slice_count = slice + 1;
}

/* The first slice from @at on that no solid rule lies over. */
static u32 next_showing(struct slice *slices, u32 at)
{
	for (u32 steps = 0; slices[at].showing != at; steps++) {
		slices[at].showing = slices[slices[at].showing].showing;
		at = slices[at].showing;
		ler_resched_at(steps);
	}
	return at;
}

static u32 class_of(const struct cls_planner *p, const struct piece *piece)
{
	u32 width = piece->last - piece->first;

	return width + 1 == p->slice_count ? CLASS_FULL : fls(width);
}

static void add_piece(struct cls_planner *p, u32 id, u32 first, u32 end)
{
	struct piece *piece = &p->pieces[p->piece_count++];
	u32 class;

	*piece = (struct piece){ .id = id, .first = first, .last = end - 1 };
	class = class_of(p, piece);
	p->classes[class].pieces++;
	p->classes[class].slices += end - first;
}

static bool is_solid(u8 state, enum cls_field field)
{
	return !(state & ~(BIT(field) | TRIMMED));
}

static void make_pieces(struct cls_planner *p, const struct cls_set *set,
			enum cls_field field)
{
	struct slice *slices = p->slices;
	u32 steps = 0;

	make_slices(p, set, field);
	for (u32 i = 0; i <= p->slice_count; i++) {
		slices[i].showing = i;
		ler_resched_at(i);
	}
	memset(p->classes, 0, sizeof(p->classes));
	p->piece_count = 0;

	for (u32 i = 0; i < set->count; i++) {
		u32 end = min(p->end_slice[2 * i + 1], p->slice_count);
		u32 at = next_showing(slices, p->end_slice[2 * i]);
		bool trimmed = at != p->end_slice[2 * i];

		if (!is_solid(p->state[i], field) && at < end) {
			add_piece(p, set->ids[i], at, end);
			at = end;
		}
		while (at < end) {
			u32 first = at;

			for (; at < end && slices[at].showing == at; at++) {
				slices[at].showing = at + 1;
				ler_resched_at(steps++);
			}
			add_piece(p, set->ids[i], first, at);
			trimmed |= at < end;
			at = next_showing(slices, at);
		}
		p->state[i] = (p->state[i] & ~TRIMMED) |
			      (trimmed ? TRIMMED : 0);
		ler_resched_at(steps++);
	}
}

static u32 scan_cost(u32 rules)
{
	return rules ? COST_LEAF + rules * COST_RULE : 0;
}

/*
 * The cost of a subtree not yet built: about the square root of its size. That
 * is too high for most, but steers away from leaving large ones.
 */
static u32 subtree_cost(u32 rules)
{
	u32 half_bits = fls(rules) / 2;

	if (rules <= SCANNED_MAX)
		return scan_cost(rules);
	return (17 << half_bits) + (17 * rules >> half_bits);
}

static u32 sieve_cost(u32 rules)
{
	return min(scan_cost(rules), COST_SIEVE + rules / RULES_SIFTED);
}

/* A cut must spare a search much of the rules, and more than a sieve would. */
static bool is_worthwhile(enum cls_field field, u32 rules, u32 in_cell,
			  u32 in_rest)
{
	if ((in_cell + in_rest) * 16ULL > rules * 15ULL + 15)
		return false;
	if (field >= CLS_SIEVE_FIELDS || rules <= CLS_UNSIFTED_MAX ||
	    in_cell <= SCANNED_MAX || in_cell + in_rest < rules / 8)
		return true;
	return COST_CUT + sieve_cost(in_cell) + sieve_cost(in_rest) <
	       sieve_cost(rules);
}

/* Returns the number of pieces that are too wide, and so left to the rest. */
static u32 count_ends(struct cls_planner *p, u32 widest)
{
	u32 rest = 0;

	for (u32 i = 0; i < p->slice_count; i++) {
		p->slices[i].opened = 0;
		p->slices[i].closed = 0;
		ler_resched_at(i);
	}
	for (u32 i = 0; i < p->piece_count; i++) {
		const struct piece *piece = &p->pieces[i];

		ler_resched_at(i);
		if (class_of(p, piece) > widest) {
			rest++;
			continue;
		}
		p->slices[piece->first].opened++;
		p->slices[piece->last].closed++;
	}
	return rest;
}

/*
 * Group the slices into cells, and fill in the rest of @choice. A piece that
 * crosses into a new cell is copied, so a cell must first have earned that by
 * the ends of pieces it holds. Traffic is taken to go where the rules are.
 */
static void make_cells(struct cls_planner *p, struct choice *choice)
{
	u32 rest = count_ends(p, choice->widest);
	u32 crossing = 0, size = 0, ends = 0;
	u64 cost = 0, sizes = 0, copies = 0;
	u32 cell = 0;

	for (u32 i = 0; i < p->slice_count; i++) {
		struct slice *slice = &p->slices[i];
		u32 new_ends = ends + slice->opened;

		if (i && new_ends && size + slice->opened > CELL_RULES &&
		    crossing * 16ULL <= (u64)new_ends * p->copy_budget) {
			cost += (u64)size * subtree_cost(size);
			sizes += (u64)size * size;
			copies += size;
			size = crossing;
			ends = 0;
			cell++;
		}
		slice->cell = cell;
		size += slice->opened;
		ends += slice->opened + slice->closed;
		crossing += slice->opened - slice->closed;
		ler_resched_at(i);
	}
	cost += (u64)size * subtree_cost(size);
	sizes += (u64)size * size;
	copies += size;

	choice->cells = cell + 1;
	choice->copies = copies + rest;
	choice->in_cell = div64_u64(sizes, copies ?: 1);
	choice->cost = U32_MAX;
	if (!copies || !is_worthwhile(choice->field, p->piece_count,
				      choice->in_cell, rest))
		return;
	choice->cost = COST_CUT + COST_BISECT * fls(cell) +
		       div64_u64(cost, copies) + subtree_cost(rest) +
		       div_u64((copies + rest) * COST_COPIES, p->piece_count);
}

/* The widest class that keeps the mean pile of pieces on a slice to @depth. */
static u32 widest_within(const struct cls_planner *p, u32 depth)
{
	u64 allowed = (u64)depth * p->slice_count, slices = 0;
	u32 classes = fls(p->slice_count);
	u32 widest = 0;

	for (u32 class = 0; class <= classes; class ++) {
		slices += p->classes[class].slices;
		if (slices > allowed)
			break;
		if (p->classes[class].pieces)
			widest = class;
	}
	return widest;
}

/* Large cells must be able to afford sieves. */
static u64 size_of(const struct choice *choice)
{
	return (u64)choice->cells * SIZE_CELL +
	       (u64)choice->copies * (choice->in_cell > CLS_UNSIFTED_MAX ?
					      SIZE_SIFTED_COPY :
					      SIZE_COPY);
}

/* Replaces @best if a cut in @field is cheaper. */
static void try_field(struct cls_planner *p, const struct cls_set *set,
		      enum cls_field field, u32 room, struct choice *best)
{
	static const u32 depths[] = { 2, 8, 64, 1024, U32_MAX };
	u32 tried = U32_MAX;

	/* The loops over a small set are too short to yield, but add up. */
	cond_resched();
	make_pieces(p, set, field);
	for (u32 i = 0; i <= ARRAY_SIZE(depths); i++) {
		struct choice choice = { .field = field, .widest = CLASS_FULL };

		if (i < ARRAY_SIZE(depths))
			choice.widest = widest_within(p, depths[i]);
		else if (!p->classes[CLASS_FULL].pieces)
			break;
		if (choice.widest == tried)
			continue;
		tried = choice.widest;

		make_cells(p, &choice);
		if (choice.cost < best->cost && size_of(&choice) <= room)
			*best = choice;
	}
}

static void try_fields(struct cls_planner *p, const struct cls_set *set,
		       u32 room, struct choice *best)
{
	u32 fields = set_states(p, set);

	for (int field = 0; field < CLS_FIELDS; field++)
		if (fields & BIT(field))
			try_field(p, set, field, room, best);
}

/* One rule from each stretch, at a varying place lest the rules have a period. */
static void take_sample(struct cls_planner *p, const struct cls_set *set,
			struct cls_set *sample)
{
	u32 stretch = min(set->count / SAMPLE_MIN, 16U);

	sample->ids = p->sample;
	sample->count = set->count / stretch;
	sample->region = set->region;
	for (u32 i = 0; i < sample->count; i++) {
		p->sample[i] = set->ids[i * stretch +
					(i * 0x9e3779b1U >> 16) % stretch];
		ler_resched_at(i);
	}
}

/* Leaves the pieces of the best field, if there is one. */
static bool choose(struct cls_planner *p, const struct cls_set *set, u32 room)
{
	const struct choice none = { .cost = scan_cost(set->count) };
	struct choice *best = &p->choice;

	if (set->count >= 2 * SAMPLE_MIN) {
		struct choice hint = none;
		struct cls_set sample;

		take_sample(p, set, &sample);
		try_fields(p, &sample, U32_MAX, &hint);
		*best = none;
		set_states(p, set);
		try_field(p, set, hint.field, room, best);
		if (best->cost < none.cost)
			return true;
	}

	*best = none;
	try_fields(p, set, room, best);
	if (best->cost == none.cost)
		return false;
	make_pieces(p, set, best->field);
	return true;
}

/* The copy budget that @room bytes allow, or -1 if no cut fits. */
static int copy_budget_within(u32 room, u32 rules, u32 copy_size)
{
	u32 quarters = div_u64(room / copy_size * 4ULL, rules);

	return quarters <= 4 ? -1 : (int)min((quarters - 4) / 2, 16U);
}

bool ler_cls_plan_cut(struct cls_planner *p, const struct cls_set *set,
		      u32 room, struct cls_plan *plan)
{
	int copy_budget = copy_budget_within(room, set->count, SIZE_COPY);
	u32 first = 0, last, *starts = p->end_slice;
	const struct cls_range *region;

	if (copy_budget < 0)
		return false;
	/* Leave room for sieves, but keep enough budget to separate narrow rules. */
	if (set->count > CLS_UNSIFTED_MAX && copy_budget > COPY_BUDGET_NARROW)
		copy_budget = max(copy_budget_within(room, set->count,
						     SIZE_SIFTED_COPY),
				  COPY_BUDGET_NARROW);
	p->copy_budget = copy_budget;
	if (!choose(p, set, room))
		return false;
	make_cells(p, &p->choice);

	/* Outside the outermost pieces, a search goes straight to the rest. */
	last = p->slice_count - 1;
	while (!p->slices[first].opened)
		ler_resched_at(first++);
	while (!p->slices[last].closed)
		ler_resched_at(last--);
	region = &set->region.range[p->choice.field];
	plan->range = cls_range_between(p->slices[first].start,
					last + 1 < p->slice_count ?
						p->slices[last + 1].start - 1 :
						cls_range_hi(region));

	plan->cells = 0;
	for (u32 i = first, cell = U32_MAX; i <= last; i++) {
		if (p->slices[i].cell != cell)
			starts[plan->cells++] = p->slices[i].start;
		cell = p->slices[i].cell;
		p->slices[i].cell = plan->cells;
		ler_resched_at(i);
	}
	p->choice.cells = plan->cells;
	plan->field = p->choice.field;
	plan->copies = p->choice.copies;
	plan->starts = starts;
	return true;
}

/* cls.c must bring hidden rules back when one that hides them is removed. */
static void mark_hidden(struct cls_planner *p, const struct cls_set *set)
{
	bool any_later = false;

	for (u32 i = set->count; i--;) {
		struct cls_rule *rule = cls_rule(p->table, set->ids[i]);

		if (any_later && is_solid(p->state[i], p->choice.field))
			rule->hides = true;
		if (p->state[i] & TRIMMED) {
			rule->hidden = true;
			any_later = true;
		}
		ler_resched_at(i);
	}
}

/* Advances each part's cursor for each of its rules, storing them if @ids. */
static void distribute_pieces(struct cls_planner *p, u32 *cursors, u32 *ids)
{
	u32 *latest = (u32 *)p->ends;
	u32 steps = 0;

	ler_fill_long(latest, 0xff, (p->choice.cells + 1) * sizeof(*latest));
	for (u32 i = 0; i < p->piece_count; i++) {
		const struct piece *piece = &p->pieces[i];
		u32 part = 0, last = 0;

		if (class_of(p, piece) <= p->choice.widest) {
			part = p->slices[piece->first].cell;
			last = p->slices[piece->last].cell;
		}
		for (; part <= last; part++) {
			ler_resched_at(steps++);
			/* Two pieces of a rule may land in one part. */
			if (latest[part] == piece->id)
				continue;
			latest[part] = piece->id;
			if (ids)
				ids[cursors[part]] = piece->id;
			cursors[part]++;
		}
	}
}

void ler_cls_partition(struct cls_planner *p, const struct cls_set *set,
		       u32 *ids, u32 *bounds)
{
	u32 parts = p->choice.cells + 1;
	u32 total = 0;

	mark_hidden(p, set);

	/* bounds[i + 1] is in turn part i's size, its start and its end. */
	ler_fill_long(bounds, 0, (parts + 1) * sizeof(*bounds));
	distribute_pieces(p, bounds + 1, NULL);
	for (u32 i = 1; i <= parts; i++) {
		u32 size = bounds[i];

		bounds[i] = total;
		total += size;
		ler_resched_at(i);
	}
	distribute_pieces(p, bounds + 1, ids);
}
