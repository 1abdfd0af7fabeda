// SPDX-License-Identifier: GPL-2.0
/* AgentX requests that RFC 2741 allows a master, and that snmpd never sends. */
#include "agent/snmp/agentx.h"
#include "selftests/unit/ktap.h"
#include "selftests/unit/snmp_toy.h"

#define LOCK TOY_ROOT ".1.0"
#define COUNT TOY_ROOT ".3.0"
#define NO_RESPONSE (-1)

static struct pdu_buffer payload, response;
static struct pdu answer;
static uint32_t packet;

static void put_oid(const char *dotted)
{
	struct mib_oid oid = {};

	if (dotted)
		mib_oid_parse(&oid, dotted);
	pdu_put_oid(&payload, &oid);
}

static void put_range(const char *start, const char *end)
{
	put_oid(start);
	put_oid(end);
}

/* Returns the error, and leaves the bindings in answer. */
static int serve(const uint8_t *bytes, size_t len)
{
	struct pdu request;

	response.len = 0;
	if (!EXPECT_EQ(pdu_open(&request, bytes, len), (long)len))
		return NO_RESPONSE;
	request_serve(&request, &response);
	answer = (struct pdu){ { PDU_RESPONSE, PDU_BIG_ENDIAN },
			       response.data,
			       response.len };
	if (!response.len)
		return NO_RESPONSE;
	return (uint16_t)(pdu_take_number(&answer, 8) >> 16);
}

static int ask(enum pdu_type type, uint32_t transaction)
{
	struct pdu_header header = { type, 0, 1, transaction, ++packet };
	struct pdu_buffer whole = {};
	int error;

	pdu_put_header(&whole, &header, payload.len);
	pdu_put(&whole, payload.data, payload.len);
	error = serve(whole.data, whole.len);
	pdu_buffer_free(&whole);
	pdu_buffer_free(&payload);
	return error;
}

/* An exception is of MIB_TYPE_OTHER. */
static void expect_binding(const char *dotted, bool has_value)
{
	struct mib_binding binding;
	struct mib_oid name;

	mib_oid_parse(&name, dotted);
	pdu_take_binding(&answer, &binding);
	EXPECT_EQ(mib_oid_compare(&binding.name, &name), 0);
	EXPECT_EQ(binding.type != MIB_TYPE_OTHER, has_value);
}

static void little_endian_with_prefix(void)
{
	/* clang-format off */
	static const uint8_t get[] = {
		1, PDU_GET, 0, 0,  1, 0, 0, 0,  9, 0, 0, 0,  0, 1, 0, 0,  20, 0, 0, 0,
		3, 3, 0, 0,  99, 0, 0, 0,  3, 0, 0, 0,  0, 0, 0, 0,
		0, 0, 0, 0,
	};
	/* clang-format on */
	struct pdu pdu;

	EXPECT_EQ(pdu_open(&pdu, get, sizeof(get) - 1), 0);
	EXPECT_EQ(serve(get, sizeof(get)), MIB_OK);
	expect_binding(COUNT, true);
	EXPECT_EQ(serve(get, sizeof(get)), NO_RESPONSE);
}

static void ranges_end(void)
{
	put_range(LOCK, NULL);
	put_range(LOCK, COUNT);
	EXPECT_EQ(ask(PDU_GET_NEXT, 1), MIB_OK);
	expect_binding(COUNT, true);
	expect_binding(LOCK, false);
}

static void bulk(void)
{
	pdu_put_number(&payload, 1, 2);
	pdu_put_number(&payload, 1000, 2);
	put_range(LOCK, NULL);
	put_range(TOY_ROOT, NULL);
	EXPECT_EQ(ask(PDU_GET_BULK, 2), MIB_OK);
	expect_binding(COUNT, true);
	expect_binding(LOCK, true);
	expect_binding(COUNT, true);
	expect_binding(COUNT, false);
	EXPECT_EQ(answer.left, 0);
}

static void phases_out_of_turn(void)
{
	struct mib_binding binding = { .type = MIB_TYPE_INTEGER };

	EXPECT_EQ(ask(PDU_COMMIT_SET, 3), MIB_COMMIT_FAILED);
	mib_oid_parse(&binding.name, LOCK);
	pdu_put_binding(&payload, &binding);
	EXPECT_EQ(ask(PDU_TEST_SET, 4), MIB_OK);
	EXPECT_EQ(ask(PDU_COMMIT_SET, 3), MIB_COMMIT_FAILED);
	EXPECT_EQ(ask(PDU_CLEANUP_SET, 3), NO_RESPONSE);
	EXPECT_EQ(toy.lock, 0);
	EXPECT_EQ(ask(PDU_COMMIT_SET, 4), MIB_OK);
	EXPECT_EQ(toy.lock, 1);
	EXPECT_EQ(ask(PDU_UNDO_SET, 4), MIB_OK);
	EXPECT_EQ(toy.lock, 0);
}

static void cut_short(void)
{
	put_oid(LOCK);
	EXPECT_EQ(ask(PDU_GET, 5), PDU_PARSE_ERROR);
	EXPECT_EQ(answer.left, 0);
}

int main(void)
{
	toy_reset();
	KTAP_RUN(little_endian_with_prefix);
	KTAP_RUN(ranges_end);
	KTAP_RUN(bulk);
	KTAP_RUN(phases_out_of_turn);
	KTAP_RUN(cut_short);
	mib_unregister_all();
	pdu_buffer_free(&response);
	return ktap_done();
}
