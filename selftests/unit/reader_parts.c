// SPDX-License-Identifier: GPL-2.0
/* Data packages, rules as the MIB carries them, and ler-reader's ledger. */
#include <sys/stat.h>
#include <unistd.h>

#include "agent/cmd/reader/ledger.h"
#include "agent/cmd/reader/manager.h"
#include "agent/mib/meter/wire.h"
#include "selftests/unit/ktap.h"

static const char *hex(const uint8_t *octets, size_t len)
{
	static char text[2 * PACKAGE_LEN_MAX + 1];

	for (size_t i = 0; i < len; i++)
		sprintf(text + 2 * i, "%02x", octets[i]);
	return text;
}

static void numbers_take_the_fewest_octets(void)
{
	static const struct {
		uint64_t number;
		const char *package;
	} cases[] = {
		{ 0, "3003460100" },
		{ 127, "300346017f" },
		{ 128, "300446020080" },
		{ 256, "300446020100" },
		{ INT64_MAX, "300a46087fffffffffffffff" },
		{ UINT64_MAX, "300b460900ffffffffffffffff" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct package_value value = { BER_COUNTER64, cases[i].number };
		uint8_t package[PACKAGE_LEN_MAX];
		size_t len = package_encode(package, &value, 1);

		EXPECT_STR(hex(package, len), cases[i].package);
		EXPECT_EQ(package_decode(package, len, &value, 1, NULL), 0);
		EXPECT(value.number == cases[i].number);
	}
}

static void long_packages_have_long_lengths(void)
{
	struct package_value values[PACKAGE_VALUES_MAX];
	uint8_t package[PACKAGE_LEN_MAX];

	for (size_t i = 0; i < PACKAGE_VALUES_MAX; i++)
		values[i] =
			(struct package_value){ BER_OCTETS, .string.len = 20 };
	EXPECT_EQ(package_encode(package, values, 6), 135);
	EXPECT_STR(hex(package, 5), "3081840414");
	EXPECT_EQ(package_encode(package, values, PACKAGE_VALUES_MAX),
		  PACKAGE_LEN_MAX);
	EXPECT_STR(hex(package, 6), "308205800414");
	EXPECT_EQ(package_decode(package, PACKAGE_LEN_MAX, values,
				 PACKAGE_VALUES_MAX, NULL),
		  0);
}

#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1

static void bad_packages_are_named(void)
{
	static const struct {
		const uint8_t *package;
		size_t len;
		const char *why;
	} cases[] = {
		{ BYTES(""), "not one BER sequence" },
		{ BYTES("\x30\x80\x02\x01\x01\0\0"), "not one BER sequence" },
		{ BYTES("\x30\x04\x02\x01\x01"), "not one BER sequence" },
		{ BYTES("\x30\x03\x02\x01\x01\0"), "not one BER sequence" },
		{ BYTES("\x30\x00"), "value 1 of a data package is missing" },
		{ BYTES("\x30\x02\x02\x00"), "no number" },
		{ BYTES("\x30\x0b\x46\x09\x01zzzzzzzz"), "no number" },
		{ BYTES("\x30\x17\x04\x15zzzzzzzzzzzzzzzzzzzzz"), "too long" },
		{ BYTES("\x30\x02\x30\x00"), "unknown type" },
		{ BYTES("\x30\x04\x04\x00\x04\x00"), "more than 1" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct package_value value;
		struct ler_error err = {};

		EXPECT_EQ(package_decode(cases[i].package, cases[i].len, &value,
					 1, &err),
			  -EPROTO);
		EXPECT_SUBSTR(err.text, cases[i].why);
	}
}

/* The last rule's value as it is sent, or why it cannot be. */
static const char *sent_value(const char *source)
{
	struct rtfm_program program = {}, rules = {};
	static struct ler_error err;
	const char *result = err.text;
	struct ler_text text = {};

	if (!ler_text_decode(&text, "rules", source, strlen(source), &err) &&
	    !rtfm_rules_parse(&program, &text, &err) &&
	    !rules_for_mib(&program, 2, &rules, &err)) {
		const struct ler_operand *value =
			&rules.rules[rules.count - 1].value;

		result = hex(value->octets, value->len);
	}
	rtfm_program_free(&rules);
	rtfm_program_free(&program);
	ler_text_free(&text);
	return result;
}

#define ASSIGN(attribute) "v1 & 0 = " attribute ": AssignAct, Next;"
#define TEST_V1 "v1 & 255 = 10: Count, 0;"

static void one_octet_is_padded_at_the_right_end(void)
{
	EXPECT_STR(sent_value("SourceTransType & 255 = 6: Count, 0;"), "0006");
	EXPECT_STR(sent_value("SourcePeerAddress & 0xff = 0x0a: Count, 0;"),
		   "0a00");
	EXPECT_STR(sent_value(ASSIGN("DestTransType") TEST_V1), "000a");
	EXPECT_STR(sent_value(ASSIGN("DestPeerAddress") TEST_V1), "0a00");
	EXPECT_SUBSTR(sent_value(ASSIGN("DestTransType")
					 ASSIGN("DestPeerAddress") TEST_V1),
		      "rule 3: SNMP needs two octets");
}

static uint64_t book(struct ledger *ledger, uint64_t first_time, uint64_t key,
		     uint64_t count)
{
	struct ledger_flow flow = { 1,	 2,	    first_time,
				    key, { count }, ledger->clock.day };
	int counted = ledger_book(ledger, &flow, NULL);

	EXPECT_EQ(counted, flow.counts[0] != 0);
	return flow.counts[0];
}

static void flows_are_told_from_their_successors(void)
{
	struct ledger ledger = {};

	EXPECT_EQ(book(&ledger, 500, 'a', 10), 10);
	EXPECT_EQ(book(&ledger, 500, 'a', 10), 0);
	EXPECT_EQ(book(&ledger, 499, 'a', 11),
		  1); /* the subagent reconnected */
	EXPECT_EQ(book(&ledger, 510, 'b', 12), 12);
	EXPECT_EQ(book(&ledger, 900, 'b', 13), 13);
	EXPECT_EQ(book(&ledger, 0, 'b', 15), 2); /* the master restarted */
	EXPECT_EQ(book(&ledger, 0, 'c', 16), 16);
	EXPECT_EQ(book(&ledger, 0, 'c', 3), 3);
	ledger_free(&ledger);
}

static void a_reboot_makes_new_flows_however_alike(void)
{
	struct ledger ledger = { .clock = { 1000000, 9900 } };

	EXPECT_EQ(book(&ledger, 9852, 'a', 6), 6);
	ledger.clock = (struct ledger_clock){ 1014000, 10694 };
	EXPECT_EQ(book(&ledger, 9875, 'a', 6), 6);
	ledger.clock = (struct ledger_clock){ 1030000, 9870 };
	EXPECT_EQ(book(&ledger, 9875, 'a', 6), 6);

	/* Older than the master: it restarts, the row times out, all reboots. */
	ledger.clock = (struct ledger_clock){ 1040000, 100 };
	EXPECT_EQ(book(&ledger, 0, 'a', 7), 1);
	ledger.clock = (struct ledger_clock){ 1050000, 10100, true };
	EXPECT_EQ(book(&ledger, 0, 'a', 8), 1);
	ledger.clock = (struct ledger_clock){ 1060000, 100, true };
	EXPECT_EQ(book(&ledger, 0, 'a', 9), 9);

	/* A flow outlives the wrapping of sysUpTime. */
	ledger.clock = (struct ledger_clock){ 2000000, UINT32_MAX - 499 };
	EXPECT_EQ(book(&ledger, UINT32_MAX - 999, 'b', 1), 1);
	ledger.clock = (struct ledger_clock){ 2001000, 500 };
	EXPECT_EQ(book(&ledger, UINT32_MAX - 999, 'b', 3), 2);
	ledger_free(&ledger);
}

/* Dies with 10 packets committed, 30 staged, and so much of the output written. */
static uint64_t increase_after_crash(off_t written)
{
	struct ledger ledger = {};
	struct ledger_mark mark = { .size = 100 };
	FILE *output = fopen("output", "we");
	uint64_t increase;
	struct stat st;

	if (!EXPECT(output))
		return 0;
	EXPECT_EQ(ftruncate(fileno(output), written), 0);
	fstat(fileno(output), &st);
	fclose(output);
	mark.inode = st.st_ino;

	book(&ledger, 500, 'a', 10);
	EXPECT_EQ(ledger_stage(&ledger, "ledger", &mark, NULL), 0);
	EXPECT_EQ(ledger_commit(&ledger, "ledger", NULL), 0);
	book(&ledger, 500, 'a', 30);
	EXPECT_EQ(ledger_stage(&ledger, "ledger", &mark, NULL), 0);
	ledger_free(&ledger);

	EXPECT_EQ(ledger_load(&ledger, "ledger", "output", NULL), 0);
	increase = book(&ledger, 500, 'a', 31);
	ledger_free(&ledger);
	return increase;
}

static void the_ledger_follows_the_output_through_a_crash(void)
{
	char dir[] = "/tmp/ledger.XXXXXX";
	struct ledger ledger = {};
	struct ler_error err = {};

	if (!EXPECT(mkdtemp(dir) && !chdir(dir)))
		return;
	EXPECT_EQ(increase_after_crash(0), 21);
	EXPECT_EQ(increase_after_crash(100), 1);

	EXPECT_EQ(truncate("ledger", 40), 0);
	EXPECT_EQ(ledger_load(&ledger, "ledger", NULL, &err), -EBADMSG);
	EXPECT_SUBSTR(err.text, "cut short");
	EXPECT(!unlink("ledger") && !unlink("output") && !rmdir(dir));
}

int main(void)
{
	KTAP_RUN(numbers_take_the_fewest_octets);
	KTAP_RUN(long_packages_have_long_lengths);
	KTAP_RUN(bad_packages_are_named);
	KTAP_RUN(one_octet_is_padded_at_the_right_end);
	KTAP_RUN(flows_are_told_from_their_successors);
	KTAP_RUN(a_reboot_makes_new_flows_however_alike);
	KTAP_RUN(the_ledger_follows_the_output_through_a_crash);
	return ktap_done();
}
