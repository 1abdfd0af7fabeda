// SPDX-License-Identifier: GPL-2.0
/* What an exporter makes of the journal that another has left, and of refusals. */
#include <unistd.h>

#include "agent/cmd/flowd/refusal.h"
#include "ktap.h"

#define INSTANCE 77
#define READER 65536
#define RULESET 2

/* As the first release wrote it. */
static struct {
	uint64_t format, instance, exported[256], forgotten[256];
	uint32_t reader, count;
	struct mmsghdr header[64];
	struct {
		uint32_t len, acks_end;
	} message[64];
	struct {
		uint32_t index;
		uint64_t counts[6];
	} ack[8192];
} released;

static char directory[] = "/tmp/ler-journal-XXXXXX";
static struct journal journal;
static uint32_t acked;

/* Every case numbers its flows from 1, in the order of sending. */
static int acknowledge(uint32_t reader, const struct journal_ack *acks,
		       uint32_t count, void *data)
{
	EXPECT_EQ(reader, READER);
	for (uint32_t i = 0; i < count; i++)
		EXPECT_EQ(acks[i].index, ++acked);
	return 0;
}

static void reopen(bool tcp)
{
	journal_close(&journal);
	journal = (struct journal){ .acknowledge = acknowledge, .tcp = tcp };
	if (journal_open(&journal, directory, "test", NULL))
		abort();
}

static void take_over(uint64_t instance)
{
	reopen(false);
	EXPECT_EQ(journal_claim(&journal, instance, NULL), 0);
}

static void start_empty(void)
{
	take_over(INSTANCE + 1);
	take_over(INSTANCE);
	acked = 0;
}

/* Two messages of one flow each, of which @gone have left. */
static void push(uint32_t first_flow, uint32_t gone)
{
	struct journal_batch draft = { .reader = READER,
				       .ruleset = RULESET,
				       .count = 2 };

	for (uint32_t i = 0; i < draft.count; i++) {
		draft.message[i] = (struct journal_message){ 100, i + 1 };
		draft.header[i].msg_len = i < gone ? 100 : 0;
		draft.message[i].head[0] = first_flow + i;
		draft.ack[i].index = first_flow + i;
	}
	EXPECT_EQ(!journal_push(&journal, &draft), false);
}

static void settle_all(void)
{
	while (journal.count && EXPECT_EQ(journal_settle(&journal), 0))
		;
}

static void leave_released(bool tcp)
{
	released.format = 1ULL << 32 | sizeof(released);
	released.instance = INSTANCE;
	released.forgotten[RULESET] = 5;
	released.reader = READER;
	released.count = 3;
	for (uint32_t i = 0; i < 3; i++) {
		released.message[i].len = 1000;
		released.message[i].acks_end = 400 * (i + 1);
		released.header[i].msg_len = i < 2 ? 1000 : 0;
	}
	for (uint32_t i = 0; i < 1200; i++)
		released.ack[i].index = i + 1;
	reopen(tcp);
	EXPECT_EQ(pwrite(journal.fd, &released, sizeof(released), 0),
		  sizeof(released));
	acked = 0;
}

static void released_datagrams_are_acknowledged_once(void)
{
	leave_released(false);
	take_over(INSTANCE);
	take_over(INSTANCE);
	EXPECT_EQ(acked, 800);
	EXPECT_EQ(journal.count, 0);
	EXPECT_EQ(journal.file->head.forgotten[RULESET], 5);
	EXPECT_EQ(journal.file->unsent.packets, 0);
}

static void released_tcp_batch_stays_due(void)
{
	leave_released(true);
	EXPECT_EQ(journal_claim(&journal, INSTANCE, NULL), 0);
	EXPECT_EQ(acked, 0);
}

static void another_load_of_the_module_starts_afresh(void)
{
	leave_released(false);
	take_over(INSTANCE + 1);
	EXPECT_EQ(acked, 0);
	EXPECT_EQ(journal.file->head.forgotten[RULESET], 0);
}

static void what_has_gone_is_inherited_in_order(void)
{
	start_empty();
	push(1, 2);
	push(3, 2);
	journal_settle(&journal);
	push(5, 1); /* In the first place of the file. */
	push(7, 0);
	take_over(INSTANCE);
	EXPECT_EQ(journal.count, 2);
	settle_all();
	EXPECT_EQ(acked, 5);
}

static void a_cut_outlasts_the_process(void)
{
	start_empty();
	for (uint32_t flow = 1; flow < 7; flow += 2)
		push(flow, 2);
	journal_cut(&journal, 1, 1);
	take_over(INSTANCE);
	settle_all();
	EXPECT_EQ(acked, 3);
}

static void a_reader_that_has_gone_is_told_nothing(void)
{
	uint32_t readers[LER_RULESET_ID_MAX + 1] = { [RULESET + 1] = READER };

	start_empty();
	push(1, 2);
	journal_keep_readers(&journal, readers);
	settle_all();
	EXPECT_EQ(acked, 0);
	EXPECT_EQ(!journal.file->head.exported[RULESET], false);
}

/* Flows 1 to 6, in batches that were sent so many milliseconds ago. */
static void send_ago(uint32_t first, uint32_t second, uint32_t third)
{
	const uint32_t ago[] = { first, second, third };

	start_empty();
	for (uint32_t i = 0; i < ARRAY_SIZE(ago); i++) {
		push(2 * i + 1, 2);
		journal_at(&journal, i)->sent =
			ler_now() - ago[i] * LER_NS_PER_MS;
	}
}

/* Returns the flows that count as delivered once that of @flow is refused. */
static uint32_t refuse(uint8_t flow, int code, size_t len)
{
	uint8_t quote[JOURNAL_HEAD_LEN] = { flow };

	EXPECT_EQ(refusal_cut(&journal, code, quote, len,
			      4 * LER_NS_PER_SECOND),
		  flow <= 6);
	settle_all();
	return acked;
}

static void an_error_cuts_from_its_quote(void)
{
	send_ago(3800, 2000, 0);
	EXPECT_EQ(refuse(6, -ECONNREFUSED, JOURNAL_HEAD_LEN), 5);
	send_ago(3800, 2000, 0);
	EXPECT_EQ(refuse(9, -ECONNREFUSED, JOURNAL_HEAD_LEN), 6);
	send_ago(3800, 2000, 0);
	EXPECT_EQ(refuse(6, -ECONNREFUSED, 0), 0);
}

static void a_slow_error_cuts_the_whole_search(void)
{
	send_ago(3800, 2000, 1000);
	EXPECT_EQ(refuse(6, -EHOSTUNREACH, JOURNAL_HEAD_LEN), 2);
	send_ago(3800, 2000, 0);
	EXPECT_EQ(refuse(6, -EHOSTUNREACH, JOURNAL_HEAD_LEN), 5);
}

static uint32_t inherit_and_fail(int code)
{
	send_ago(3000, 2000, 1000);
	journal.file->listened = journal_at(&journal, 2)->sent;
	take_over(INSTANCE);
	refusal_cut_inherited(&journal, code);
	settle_all();
	return acked;
}

static void inherited_datagrams_share_the_first_fault(void)
{
	EXPECT_EQ(inherit_and_fail(-ECONNREFUSED), 4);
	EXPECT_EQ(inherit_and_fail(-EHOSTUNREACH), 0);
}

/* It is unlinked through its descriptor's name, which only the journal knows. */
static void remove_journal(void)
{
	char link[64], path[256] = "";

	snprintf(link, sizeof(link), "/proc/self/fd/%d", journal.fd);
	if (readlink(link, path, sizeof(path) - 1) > 0)
		unlink(path);
	journal_close(&journal);
	rmdir(directory);
}

int main(void)
{
	if (!mkdtemp(directory))
		return EXIT_FAILURE;
	KTAP_RUN(released_datagrams_are_acknowledged_once);
	KTAP_RUN(released_tcp_batch_stays_due);
	KTAP_RUN(another_load_of_the_module_starts_afresh);
	KTAP_RUN(what_has_gone_is_inherited_in_order);
	KTAP_RUN(a_cut_outlasts_the_process);
	KTAP_RUN(a_reader_that_has_gone_is_told_nothing);
	KTAP_RUN(an_error_cuts_from_its_quote);
	KTAP_RUN(a_slow_error_cuts_the_whole_search);
	KTAP_RUN(inherited_datagrams_share_the_first_fault);
	remove_journal();
	return ktap_done();
}
