// SPDX-License-Identifier: GPL-2.0
/* Two BFD sessions on a simulated clock, joined through the real encoding. */
#include <sys/param.h>

#include "agent/proto/oam/session.h"
#include "selftests/unit/ktap.h"

#define MS 1000ULL
#define WAIT_TO_RESTORE (5000 * MS)
#define PATIENCE (13000 * MS)

struct end {
	struct bfd_session session;
	unsigned int loss; /* per cent of what it sends */
	uint64_t last_cc, shortest, longest; /* gaps between its CC packets */
	unsigned int cvs;
};

static struct end a, z;
static uint64_t now;
static unsigned int seed;

static void begin(struct end *end, uint8_t role, uint32_t interval)
{
	const struct mep_id ids[] = { { MEP_LSP, 0, 10, 1, 1 },
				      { MEP_LSP, 0, 20, 1, 1 } };
	struct bfd_config config = { role,	     3,
				     interval,	     WAIT_TO_RESTORE,
				     ids[end == &z], ids[end == &a] };

	*end = (struct end){ 0 };
	bfd_start(&end->session, &config, rand_r(&seed) + 1, LER_HOLD_NONE,
		  now);
}

static void step(struct end *from, struct end *to)
{
	uint8_t data[BFD_MESSAGE_MAX];
	struct bfd_packet pkt;

	while (bfd_advance(&from->session, now, &pkt)) {
		EXPECT((pkt.flags & (BFD_POLL | BFD_FINAL)) !=
		       (BFD_POLL | BFD_FINAL));
		EXPECT(pkt.state == LER_BFD_STATE_UP ||
		       pkt.min_tx >= BFD_SECOND);
		from->cvs += pkt.verifies;
		if (!pkt.verifies) {
			from->shortest =
				MIN(from->shortest, now - from->last_cc);
			from->longest = MAX(from->longest, now - from->last_cc);
			from->last_cc = now;
		}
		if (EXPECT_EQ(bfd_parse(data, bfd_build(&pkt, data), &pkt),
			      0) &&
		    rand_r(&seed) % 100 >= from->loss)
			bfd_receive(&to->session, &pkt, now);
	}
}

/* Wakes only at the sessions' own deadlines, so a missing one shows. */
static void run(uint64_t time)
{
	uint64_t end = now + time, next;

	while ((next = MIN(bfd_deadline(&a.session),
			   bfd_deadline(&z.session))) <= end) {
		now = MAX(now, next);
		step(&a, &z);
		step(&z, &a);
	}
	now = end;
}

static bool is(const struct end *end, uint8_t state, uint8_t diag, uint8_t hold)
{
	return end->session.state == state && end->session.diag == diag &&
	       end->session.hold == hold;
}

static bool both_up(uint8_t hold)
{
	return is(&a, LER_BFD_STATE_UP, 0, hold) &&
	       is(&z, LER_BFD_STATE_UP, 0, hold);
}

static void bring_up(uint32_t interval_a, uint32_t interval_z)
{
	now = BFD_SECOND;
	begin(&a, LER_ME_ROLE_BOTH, interval_a);
	begin(&z, LER_ME_ROLE_BOTH, interval_z);
	run(1000 * MS);
	EXPECT(both_up(LER_HOLD_NONE));
}

static void the_slower_end_sets_the_pace_with_jitter(void)
{
	struct ler_me_report report;

	bring_up(10 * MS, 40 * MS);
	a.shortest = UINT64_MAX;
	a.longest = a.cvs = 0;
	run(60000 * MS);
	EXPECT(both_up(LER_HOLD_NONE));
	EXPECT(a.shortest >= 30 * MS && a.shortest < 31 * MS);
	EXPECT(a.longest > 35 * MS && a.longest <= 40 * MS);
	EXPECT_EQ(a.cvs, 60);
	bfd_report(&z.session, &report);
	EXPECT_EQ(report.detect_time, 120 * MS);
}

static void a_loss_one_way_fails_both_ends_and_restores_late(void)
{
	bring_up(10 * MS, 10 * MS);
	a.loss = 100;
	run(z.session.last_heard + 30 * MS - 1 - now);
	EXPECT(both_up(LER_HOLD_NONE));
	run(1);
	EXPECT(is(&z, LER_BFD_STATE_DOWN, BFD_DIAG_TIMEOUT, LER_HOLD_FAILED));
	EXPECT(is(&a, LER_BFD_STATE_DOWN, BFD_DIAG_NEIGHBOUR_DOWN,
		  LER_HOLD_FAILED));

	run(60000 * MS);
	EXPECT_EQ(a.session.hold, LER_HOLD_FAILED);
	a.loss = 0;
	run(1000 * MS);
	EXPECT(both_up(LER_HOLD_RESTORING));
	run(WAIT_TO_RESTORE - 1001 * MS);
	EXPECT(both_up(LER_HOLD_RESTORING));
	run(1001 * MS);
	EXPECT(both_up(LER_HOLD_NONE));
}

static void a_departing_peer_is_no_defect(void)
{
	bring_up(10 * MS, 10 * MS);
	bfd_stop(&z.session);
	run(60000 * MS);
	EXPECT(is(&a, LER_BFD_STATE_DOWN, BFD_DIAG_NEIGHBOUR_DOWN,
		  LER_HOLD_NONE));
	begin(&z, LER_ME_ROLE_BOTH, 10 * MS);
	run(2000 * MS);
	EXPECT(both_up(LER_HOLD_NONE));

	/* Nor is one that is back within the detection time. */
	begin(&z, LER_ME_ROLE_BOTH, 10 * MS);
	run(2000 * MS);
	EXPECT(both_up(LER_HOLD_NONE));
}

static void expect_failure_after(const struct end *end, uint64_t time)
{
	run(time - 1);
	EXPECT_EQ(end->session.hold, LER_HOLD_NONE);
	run(1);
	EXPECT_EQ(end->session.hold, LER_HOLD_FAILED);
}

static void a_path_that_is_dead_from_the_start_fails(void)
{
	/* In one direction, in the other, and in both. */
	for (int dead = 1; dead <= 3; dead++) {
		begin(&a, LER_ME_ROLE_BOTH, 10 * MS);
		begin(&z, LER_ME_ROLE_BOTH, 10 * MS);
		a.loss = dead & 1 ? 100 : 0;
		z.loss = dead & 2 ? 100 : 0;
		expect_failure_after(&a, PATIENCE);
		EXPECT_EQ(z.session.hold, LER_HOLD_FAILED);
		a.loss = z.loss = 0;
		run(2000 * MS);
		EXPECT(both_up(LER_HOLD_RESTORING));
	}

	begin(&a, LER_ME_ROLE_SOURCE, 5000 * MS);
	begin(&z, LER_ME_ROLE_SINK, 5000 * MS);
	a.loss = 100;
	expect_failure_after(&z, 25000 * MS);
	EXPECT_EQ(a.session.hold, LER_HOLD_NONE);
}

/* The peer comes back and cannot hear us, with and without a goodbye before. */
static void a_handshake_that_stalls_later_fails_too(void)
{
	for (int orderly = 0; orderly <= 1; orderly++) {
		bring_up(10 * MS, 10 * MS);
		if (orderly)
			bfd_stop(&z.session);
		run(60000 * MS);
		a.loss = 100;
		begin(&z, LER_ME_ROLE_BOTH, 10 * MS);
		expect_failure_after(&a, PATIENCE);
	}
}

static void timers_change_without_a_flap(void)
{
	static const uint32_t intervals[] = { 3000 * MS, 3 * MS, 500 * MS,
					      10 * MS };

	bring_up(10 * MS, 10 * MS);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(intervals); i++) {
		struct bfd_session *session = i % 2 ? &z.session : &a.session;
		struct bfd_config config = session->config;

		config.interval = intervals[i / 2];
		bfd_reconfigure(session, &config);
		run(20000 * MS);
		EXPECT(both_up(LER_HOLD_NONE));
		EXPECT(!session->polling);
	}
}

static void a_wrong_source_is_a_misconnection(void)
{
	bring_up(10 * MS, 10 * MS);
	z.session.config.local.number++;
	run(1000 * MS);
	EXPECT(is(&a, LER_BFD_STATE_DOWN, BFD_DIAG_MISCONNECTED,
		  LER_HOLD_FAILED));
	EXPECT_EQ(z.session.remote.diag, BFD_DIAG_MISCONNECTED);
	EXPECT_EQ(z.session.hold, LER_HOLD_FAILED);

	z.session.config.local.number--;
	run(a.session.misconnected_until - 1 - now);
	EXPECT_EQ(now - (z.session.next_cv - 4000 * MS), 3500 * MS - 1);
	EXPECT_EQ(a.session.diag, BFD_DIAG_MISCONNECTED);
	run(2000 * MS);
	EXPECT(both_up(LER_HOLD_RESTORING));
}

static void a_sink_watches_its_source(void)
{
	begin(&a, LER_ME_ROLE_SOURCE, 20 * MS);
	begin(&z, LER_ME_ROLE_SINK, 100 * MS);
	run(1000 * MS);
	EXPECT(both_up(LER_HOLD_NONE));
	EXPECT_EQ(z.last_cc + z.cvs, 0);
	a.loss = 100;
	run(60 * MS);
	EXPECT(is(&z, LER_BFD_STATE_DOWN, BFD_DIAG_TIMEOUT, LER_HOLD_FAILED));
	a.loss = 0;
	run(20 * MS);
	EXPECT(is(&z, LER_BFD_STATE_UP, 0, LER_HOLD_RESTORING));
}

static void any_history_ends_well_on_a_clean_path(void)
{
	for (int round = 0; round < 200; round++) {
		bring_up((3 + rand_r(&seed) % 200) * MS,
			 (3 + rand_r(&seed) % 200) * MS);
		for (int i = 0; i < 10; i++) {
			struct end *end = rand_r(&seed) % 2 ? &a : &z;

			if (rand_r(&seed) % 4 == 0)
				begin(end, LER_ME_ROLE_BOTH,
				      (3 + rand_r(&seed) % 200) * MS);
			end->loss = rand_r(&seed) % 101;
			run(rand_r(&seed) % 3000 * MS);
		}
		a.loss = z.loss = 0;
		run(10000 * MS + WAIT_TO_RESTORE);
		EXPECT_MSG(both_up(LER_HOLD_NONE), "round %d", round);
	}
}

static void bad_packets_are_refused(void)
{
	static const struct {
		size_t at;
		uint8_t value;
		int error;
	} faults[] = {
		{ 0, 0x11, -EBADMSG }, /* channel header version */
		{ 3, 0x07, -ENOMSG }, /* another channel */
		{ 4, 0x00, -EBADMSG }, /* BFD version */
		{ 5, BFD_MULTIPOINT, -EBADMSG },
		{ 6, 0, -EBADMSG }, /* multiplier */
		{ 7, 23, -EBADMSG }, /* length */
		{ 7, 200, -EBADMSG },
		{ 11, 0, -EBADMSG }, /* my discriminator */
		{ 31, 13, -EBADMSG }, /* length of the source */
	};
	const struct bfd_packet good = { .multiplier = 3,
					 .my_discr = 1,
					 .verifies = true };
	uint8_t data[BFD_MESSAGE_MAX];
	size_t len = bfd_build(&good, data);
	struct bfd_packet pkt;

	for (size_t cut = 0; cut < len; cut++)
		EXPECT_EQ(bfd_parse(data, cut, &pkt), -EBADMSG);
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		bfd_build(&good, data);
		data[faults[i].at] = faults[i].value;
		EXPECT_EQ(bfd_parse(data, len, &pkt), faults[i].error);
	}
}

int main(void)
{
	KTAP_RUN(the_slower_end_sets_the_pace_with_jitter);
	KTAP_RUN(a_loss_one_way_fails_both_ends_and_restores_late);
	KTAP_RUN(a_departing_peer_is_no_defect);
	KTAP_RUN(a_path_that_is_dead_from_the_start_fails);
	KTAP_RUN(a_handshake_that_stalls_later_fails_too);
	KTAP_RUN(timers_change_without_a_flap);
	KTAP_RUN(a_wrong_source_is_a_misconnection);
	KTAP_RUN(a_sink_watches_its_source);
	KTAP_RUN(any_history_ends_well_on_a_clean_path);
	KTAP_RUN(bad_packets_are_refused);
	return ktap_done();
}
