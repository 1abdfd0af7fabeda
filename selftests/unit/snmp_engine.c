// SPDX-License-Identifier: GPL-2.0
/* The table engine against a sorted list of names and RFC 2579's state table. */
#include <signal.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "agent/lib/error.h"
#include "agent/snmp/agent.h"
#include "selftests/unit/ktap.h"
#include "selftests/unit/snmp_toy.h"

#define COLUMN(n) TOY_ROOT ".2.1." #n
#define ROW ".1.97.7.0.0.0" /* name "a", number 7 */
#define OTHER ".1.97.8.0.0.0"
#define LOW COLUMN(5)
#define HIGH COLUMN(6)
#define TEXT COLUMN(7)
#define FLAGS COLUMN(8)
#define STATUS COLUMN(9)
#define STORAGE COLUMN(10)
#define LOCK TOY_ROOT ".1.0"

static struct mib_oid model[6 * TOY_ROWS_MAX + 2];
static size_t model_count;
static unsigned int seed = 1;

static uint32_t pick(uint32_t n)
{
	return rand_r(&seed) % n;
}

/* Few values, at the edges, so that indexes share prefixes and carries occur. */
static uint32_t edge(void)
{
	static const uint32_t values[] = {
		0, 0, 1, 1, 2, 3, 4, 254, 255, 256, UINT32_MAX - 1, UINT32_MAX
	};

	return values[pick(ARRAY_SIZE(values))];
}

static void name_of(const struct toy_row *row, uint32_t column,
		    struct mib_oid *oid)
{
	mib_oid_parse(oid, TOY_ROOT ".2.1");
	oid->id[oid->len++] = column;
	oid->id[oid->len++] = row->name_len;
	for (int i = 0; i < row->name_len; i++)
		oid->id[oid->len++] = row->name[i];
	oid->id[oid->len++] = row->number;
	oid->id[oid->len++] = row->tag[0];
	oid->id[oid->len++] = row->tag[1];
	oid->id[oid->len++] = row->path.len;
	for (uint32_t i = 0; i < row->path.len; i++)
		oid->id[oid->len++] = row->path.id[i];
}

static void add_random_row(void)
{
	struct toy_row *row = &toy.rows[toy.count++];

	*row = (struct toy_row){
		.name = { edge(), edge(), edge() },
		.name_len = pick(4),
		.number = edge() ?: 1,
		.tag = { edge(), edge() },
		.path = { pick(3), { edge(), edge() } },
		.status = MIB_ACTIVE,
		.storage = MIB_VOLATILE,
	};
	if (!pick(20))
		row->text[0] = 'x';
	/* Some have the longest name that there can be. */
	if (!pick(50))
		row->path.len = MIB_OID_MAX - 14 - row->name_len;
}

static int compare(const void *a, const void *b)
{
	return mib_oid_compare(a, b);
}

static void build_model(unsigned int rows)
{
	toy_reset();
	model_count = 0;
	mib_oid_parse(&model[model_count++], LOCK);
	mib_oid_parse(&model[model_count++], TOY_ROOT ".3.0");
	while (toy.count < rows) {
		size_t start = model_count;

		add_random_row();
		for (uint32_t id = TOY_LOW; id <= TOY_STORAGE; id++)
			if (id != TOY_TEXT || toy.rows[toy.count - 1].text[0])
				name_of(&toy.rows[toy.count - 1], id,
					&model[model_count++]);
		for (size_t i = 0; i < start; i++) {
			if (!mib_oid_compare(&model[i], &model[start])) {
				model_count = start;
				toy.count--;
				break;
			}
		}
	}
	qsort(model, model_count, sizeof(*model), compare);
}

static void walk_equals_model(void)
{
	struct mib_binding binding;
	size_t n = 0;

	build_model(1000);
	toy.fetches = 0;
	mib_oid_parse(&binding.name, TOY_ROOT);
	while (!mib_get_next(NULL, &binding))
		if (!EXPECT(n < model_count &&
			    !compare(&binding.name, &model[n++])))
			return;
	EXPECT_EQ(n, model_count);
	/* Windows grow; a slow machine may let some of them go stale. */
	EXPECT_MSG(toy.fetches < 200, "%u fetches", toy.fetches);
}

static void mangle(struct mib_oid *oid)
{
	switch (pick(5)) {
	case 0:
		oid->len = 5 + pick(oid->len - 4);
		break;
	case 1:
		for (uint32_t n = pick(8) ? pick(3) : MIB_OID_MAX;
		     n && oid->len < MIB_OID_MAX; n--)
			oid->id[oid->len++] = edge();
		break;
	case 2:
		for (uint32_t i = 5 + pick(oid->len - 4); i < oid->len; i++)
			oid->id[i] = UINT32_MAX;
		break;
	case 3:
		oid->id[4 + pick(oid->len - 4)] = edge();
	}
}

static void any_name_equals_model(void)
{
	build_model(100);
	for (int round = 0; round < 20000; round++) {
		struct mib_binding get, next;
		size_t at = 0;
		bool exists;

		get.name = model[pick(model_count)];
		mangle(&get.name);
		mangle(&get.name);
		while (at < model_count && compare(&model[at], &get.name) <= 0)
			at++;
		exists = at && !compare(&model[at - 1], &get.name);

		next.name = get.name;
		EXPECT_EQ(mib_get(&get) == MIB_OK, exists);
		if (EXPECT_EQ(mib_get_next(NULL, &next),
			      at < model_count ? MIB_OK : MIB_END_OF_VIEW) &&
		    at < model_count)
			EXPECT(!compare(&next.name, &model[at]));
	}
}

static void walk_ends_under_churn(void)
{
	struct mib_binding binding;
	struct mib_oid last, kept;
	bool seen = false;

	build_model(200);
	name_of(&toy.rows[0], TOY_STATUS, &kept);
	mib_oid_parse(&binding.name, TOY_ROOT);
	for (last = binding.name; !mib_get_next(NULL, &binding);
	     last = binding.name) {
		if (!EXPECT(compare(&last, &binding.name) < 0))
			return;
		seen |= !compare(&binding.name, &kept);
		toy.rows[1 + pick(199)] = toy.rows[199];
		toy.count--;
		add_random_row();
		if (pick(2))
			mib_invalidate();
	}
	EXPECT(seen);
}

struct assignment {
	const char *name;
	int64_t number;
	const char *text;
};

static int prepare(const struct assignment *list)
{
	int error = MIB_OK;

	mib_set_begin();
	for (int i = 0; !error && list[i].name; i++) {
		struct mib_binding binding = {
			.type = list[i].text ? MIB_TYPE_OCTETS :
					       MIB_TYPE_INTEGER,
			.value.number = list[i].number,
		};

		mib_oid_parse(&binding.name, list[i].name);
		if (list[i].text)
			mib_value_set_octets(&binding.value, list[i].text,
					     list[i].number ?:
						     strlen(list[i].text));
		error = mib_set_add(i + 1, &binding);
	}
	return error ?: mib_set_test();
}

static int error_index;

static int set(const struct assignment *list)
{
	int error = prepare(list) ?: mib_set_commit();

	error_index = mib_set_error_index();
	mib_set_end();
	return error;
}

#define LIST(...) ((struct assignment[]){ __VA_ARGS__, {} })
#define SET(...) set(LIST(__VA_ARGS__))

static struct mib_binding got;

/* The value, or the exception. */
static int64_t get(const char *name)
{
	mib_oid_parse(&got.name, name);
	return mib_get(&got) ?: (int64_t)got.value.number;
}

#define GONE MIB_NO_SUCH_INSTANCE
#define REFUSED (-1)

static void row_status_table(void)
{
	static const int states[] = { GONE, MIB_NOT_READY, MIB_NOT_IN_SERVICE,
				      MIB_ACTIVE };
	static const struct {
		int action;
		bool with_required;
		int next[4];
	} table[] = {
		{ MIB_CREATE_AND_GO,
		  false,
		  { REFUSED, REFUSED, REFUSED, REFUSED } },
		{ MIB_CREATE_AND_GO, true, { 1, REFUSED, REFUSED, REFUSED } },
		{ MIB_CREATE_AND_WAIT, false, { 3, REFUSED, REFUSED, REFUSED } },
		{ MIB_CREATE_AND_WAIT, true, { 2, REFUSED, REFUSED, REFUSED } },
		{ MIB_ACTIVE, false, { REFUSED, REFUSED, 1, 1 } },
		{ MIB_ACTIVE, true, { REFUSED, 1, 1, REFUSED } },
		{ MIB_NOT_IN_SERVICE, false, { REFUSED, REFUSED, 2, 2 } },
		{ MIB_NOT_IN_SERVICE, true, { REFUSED, 2, 2, 2 } },
		{ MIB_DESTROY, false, { GONE, GONE, GONE, GONE } },
	};

	for (size_t i = 0; i < 4 * ARRAY_SIZE(table); i++) {
		int state = states[i % 4], next = table[i / 4].next[i % 4];

		toy_reset();
		if (state != GONE)
			SET({ STATUS ROW, MIB_CREATE_AND_WAIT });
		if (state <= MIB_NOT_IN_SERVICE)
			SET({ LOW ROW, 1 });
		if (state == MIB_ACTIVE)
			SET({ STATUS ROW, MIB_ACTIVE });
		EXPECT_EQ(get(STATUS ROW), state);

		EXPECT_EQ(
			SET({ STATUS ROW, table[i / 4].action },
			    { table[i / 4].with_required ? LOW ROW : NULL, 2 }),
			next == REFUSED ? MIB_INCONSISTENT_VALUE : MIB_OK);
		EXPECT_EQ(get(STATUS ROW), next == REFUSED ? state : next);
		EXPECT_EQ(toy.count, get(STATUS ROW) <= MIB_NOT_IN_SERVICE);
	}
}

static void error_codes(void)
{
	static const struct {
		struct assignment bad;
		int error;
	} table[] = {
		{ { TOY_ROOT ".3.0", 1 }, MIB_NOT_WRITABLE },
		{ { TOY_ROOT ".9.0", 1 }, MIB_NOT_WRITABLE },
		{ { COLUMN(2) ROW, 1 }, MIB_NOT_WRITABLE },
		{ { HIGH ROW, 0, "1" }, MIB_WRONG_TYPE },
		{ { TEXT ROW, 0, "too long a text" }, MIB_WRONG_LENGTH },
		{ { FLAGS ROW, 0, "abc" }, MIB_WRONG_LENGTH },
		{ { TEXT ROW, 3, "a\0b" }, MIB_WRONG_VALUE },
		{ { LOW ROW, -6 }, MIB_WRONG_VALUE },
		{ { LOW ROW, 101 }, MIB_WRONG_VALUE },
		{ { STATUS OTHER, MIB_NOT_READY }, MIB_WRONG_VALUE },
		{ { STATUS OTHER, 7 }, MIB_WRONG_VALUE },
		{ { STORAGE ROW, MIB_PERMANENT }, MIB_WRONG_VALUE },
		{ { STATUS ".1.97.0.0.0.0", 4 }, MIB_NO_CREATION },
		{ { STATUS ".1.256.1.0.0.0", 4 }, MIB_NO_CREATION },
		{ { STATUS ROW ".1", 4 }, MIB_NO_CREATION },
		{ { TOY_ROOT ".1.1", 0 }, MIB_NO_CREATION },
		{ { HIGH OTHER, 1 }, MIB_INCONSISTENT_NAME },
		{ { LOW ROW, 11 }, MIB_INCONSISTENT_VALUE },
		{ { LOCK, 5 }, MIB_INCONSISTENT_VALUE },
	};

	toy_reset();
	for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
		EXPECT_EQ(SET({ STATUS ROW, MIB_CREATE_AND_GO },
			      { LOW ROW, -5 },
			      { STATUS ".0.1.0.0.0", MIB_CREATE_AND_WAIT },
			      table[i].bad),
			  table[i].error);
		EXPECT_EQ(error_index, 4);
		EXPECT_EQ(toy.count, 0);
		EXPECT_EQ(get(STATUS ".0.1.0.0.0"), GONE);
	}
}

static void unfinished_row_hides_nothing(void)
{
	struct mib_oid other;

	toy_reset();
	EXPECT_EQ(SET({ STATUS ROW, MIB_CREATE_AND_WAIT },
		      { STATUS OTHER, MIB_CREATE_AND_GO }, { LOW OTHER, -3 }),
		  MIB_OK);
	EXPECT_EQ(get(LOW ROW), GONE);
	EXPECT_EQ(get(HIGH ROW), 10);
	mib_oid_parse(&other, LOW OTHER);
	mib_oid_parse(&got.name, LOW);
	EXPECT_EQ(mib_get_next(NULL, &got), MIB_OK);
	EXPECT(!compare(&got.name, &other));
	EXPECT_EQ(got.value.number, -3);
}

static void unfinished_rows_are_limited_and_expire(void)
{
	struct sorted *drafts;
	char name[64];

	toy_reset();
	for (int i = 1; i <= MIB_DRAFTS_MAX + 1; i++) {
		snprintf(name, sizeof(name), STATUS ".0.%d.0.0.0", i);
		EXPECT_EQ(SET({ name, MIB_CREATE_AND_WAIT }),
			  i <= MIB_DRAFTS_MAX ? MIB_OK :
						MIB_RESOURCE_UNAVAILABLE);
	}
	drafts = &mib_view_of(&toy_table)->drafts;
	((struct mib_draft *)drafts->items[0])->touched -=
		MIB_DRAFT_SECONDS * 1000000001ULL;
	EXPECT_EQ(get(STATUS ".0.1.0.0.0"), GONE);
	EXPECT_EQ(get(STATUS ".0.2.0.0.0"), MIB_NOT_READY);
}

static void inactive_row_may_contradict_itself(void)
{
	toy_reset();
	SET({ STATUS ROW, MIB_CREATE_AND_WAIT }, { LOW ROW, 1 });
	EXPECT_EQ(SET({ LOW ROW, 50 }), MIB_OK);
	EXPECT_EQ(get(STATUS ROW), MIB_NOT_IN_SERVICE);
	EXPECT_EQ(get(LOW ROW), 50);
	EXPECT_EQ(toy.rows[0].low, 1);
	EXPECT_EQ(SET({ STATUS ROW, MIB_ACTIVE }), MIB_INCONSISTENT_VALUE);
	EXPECT_EQ(SET({ HIGH ROW, 60 }), MIB_OK);
	EXPECT_EQ(toy.rows[0].low, 50);
	EXPECT_EQ(SET({ STATUS ROW, MIB_ACTIVE }), MIB_OK);
	EXPECT_EQ(SET({ HIGH ROW, 70 }), MIB_OK);
	EXPECT_EQ(SET({ HIGH ROW, 49 }), MIB_INCONSISTENT_VALUE);
	EXPECT_EQ(toy.rows[0].high, 70);
}

static void storage_types_protect_rows(void)
{
	toy_reset();
	SET({ STATUS ROW, MIB_CREATE_AND_GO }, { LOW ROW, 1 });
	toy.rows[0].storage = MIB_PERMANENT;
	EXPECT_EQ(SET({ HIGH ROW, 20 }), MIB_OK);
	EXPECT_EQ(SET({ STORAGE ROW, MIB_VOLATILE }), MIB_WRONG_VALUE);
	EXPECT_EQ(SET({ STATUS ROW, MIB_DESTROY }), MIB_INCONSISTENT_VALUE);
	toy.rows[0].storage = MIB_READ_ONLY;
	EXPECT_EQ(SET({ HIGH ROW, 30 }), MIB_NOT_WRITABLE);
}

static void late_failure_is_undone(void)
{
	toy_reset();
	toy.lock = INT32_MAX;
	EXPECT_EQ(SET({ LOCK, INT32_MAX }, { STATUS ROW, MIB_CREATE_AND_GO },
		      { LOW ROW, 1 }),
		  MIB_OK);
	EXPECT_EQ(toy.lock, 0);

	toy.fail_commit = true;
	EXPECT_EQ(SET({ LOCK, 0 }, { HIGH ROW, 20 }), MIB_COMMIT_FAILED);
	EXPECT_EQ(toy.lock, 0);
	toy.fail_commit = false;

	/* As when another subagent fails its part. */
	EXPECT_EQ(prepare(LIST({ STATUS ROW, MIB_DESTROY },
			       { STATUS OTHER, MIB_CREATE_AND_WAIT })),
		  MIB_OK);
	EXPECT_EQ(mib_set_commit(), MIB_OK);
	EXPECT_EQ(toy.count, 0);
	EXPECT_EQ(mib_set_undo(), MIB_OK);
	mib_set_end();
	EXPECT_EQ(get(LOW ROW), 1);
	EXPECT_EQ(get(STATUS OTHER), GONE);
}

static void bits_are_numbered_from_the_top(void)
{
	toy_reset();
	SET({ STATUS ROW, MIB_CREATE_AND_GO }, { LOW ROW, 1 },
	    { FLAGS ROW, 0, "\x80\x41" });
	EXPECT_EQ(toy.rows[0].flags, 1 | 1 << 9);
	get(FLAGS ROW);
	EXPECT(got.value.len == 2 && !memcmp(got.value.octets, "\x80\x40", 2));
}

static void polling_sees_fresh_values(void)
{
	toy_reset();
	SET({ STATUS ROW, 4 }, { LOW ROW, 1 }, { STATUS OTHER, 4 },
	    { LOW OTHER, 1 });
	for (int high = 20; high < 23; high++) {
		toy.rows[1].high = high;
		mib_oid_parse(&got.name, HIGH ROW);
		mib_get_next(NULL, &got);
		EXPECT_EQ(got.value.number, high);
	}
}

static void timestamps_follow_the_master(void)
{
	uint64_t now = ler_now(), start;

	mib_clock_sync(500);
	start = mib_ticks_to_time(100) - 100 * MIB_NS_PER_TICK;
	EXPECT(start + 500 * MIB_NS_PER_TICK >= now);
	EXPECT_EQ(mib_time_to_ticks(start + 123 * MIB_NS_PER_TICK), 123);
	EXPECT_EQ(mib_time_to_ticks(start - 1), 0);
	EXPECT_EQ(mib_time_to_ticks(0), 0);
}

static void busy_loop_can_be_stopped(void)
{
	int fd = eventfd(1, EFD_CLOEXEC);

	daemon_start(NULL);
	loop_watch(fd, NULL, NULL);
	EXPECT(daemon_wait(LOOP_NEVER));
	raise(SIGTERM);
	EXPECT(!daemon_wait(LOOP_NEVER));
	loop_unwatch(fd);
	close(fd);
}

int main(void)
{
	/* Every refusal is logged. */
	stderr = fopen("/dev/null", "we") ?: stderr;
	KTAP_RUN(walk_equals_model);
	KTAP_RUN(any_name_equals_model);
	KTAP_RUN(walk_ends_under_churn);
	KTAP_RUN(row_status_table);
	KTAP_RUN(error_codes);
	KTAP_RUN(unfinished_row_hides_nothing);
	KTAP_RUN(unfinished_rows_are_limited_and_expire);
	KTAP_RUN(inactive_row_may_contradict_itself);
	KTAP_RUN(storage_types_protect_rows);
	KTAP_RUN(late_failure_is_undone);
	KTAP_RUN(bits_are_numbered_from_the_top);
	KTAP_RUN(polling_sees_fresh_values);
	KTAP_RUN(timestamps_follow_the_master);
	KTAP_RUN(busy_loop_can_be_stopped);
	mib_unregister_all();
	return ktap_done();
}
