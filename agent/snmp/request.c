// SPDX-License-Identifier: GPL-2.0
/* Puts the master's requests to the table engine: RFC 2741 section 7.2. */
#include <string.h>

#include "agent/snmp/agentx.h"

#define REMEMBERED 1024
#define BULK_LEN_MAX 65536 /* no more fits into a manager's datagram */

/* The latest requests, by the low bits of their packet IDs. */
static struct pdu_header seen[REMEMBERED];

static struct {
	enum {
		NO_SET,
		REFUSED,
		TESTED,
		COMMITTED
	} phase;
	bool just_committed; /* by the last request */
	uint32_t transaction;
} set;

/* snmpd repeats a request for every second that it has to wait. */
static bool is_repeated(const struct pdu_header *header)
{
	struct pdu_header *last = &seen[header->packet % REMEMBERED];
	bool same = last->type == header->type &&
		    last->packet == header->packet &&
		    last->transaction == header->transaction;

	*last = *header;
	return same;
}

static int find_next(struct mib_binding *binding, bool include,
		     const struct mib_oid *end)
{
	int error = include ? mib_get(binding) : MIB_NO_SUCH_OBJECT;

	if (error >= MIB_NO_SUCH_OBJECT)
		error = mib_get_next(end->len ? end : NULL, binding);
	return error;
}

/*
 * Answers one search range, and returns an enum mib_error. The range that would
 * carry the search on goes to @onward, if there is one.
 */
static int search(struct pdu *ranges, struct pdu_buffer *out,
		  struct pdu_buffer *onward)
{
	struct mib_binding binding;
	struct mib_oid end;
	bool include = pdu_take_oid(ranges, &binding.name);
	int error;

	pdu_take_oid(ranges, &end);
	if (ranges->malformed)
		return PDU_PARSE_ERROR;
	error = ranges->header.type == PDU_GET ?
			mib_get(&binding) :
			find_next(&binding, include, &end);
	if (!error)
		pdu_put_binding(out, &binding);
	else if (error >= MIB_NO_SUCH_OBJECT)
		pdu_put_exception(out, &binding.name, error);
	else
		return error;
	if (onward) {
		pdu_put_oid(onward, &binding.name);
		pdu_put_oid(onward, &end);
	}
	return MIB_OK;
}

/* These count the ranges or bindings in @index, up to the one that fails. */
static int search_all(struct pdu *ranges, struct pdu_buffer *out,
		      struct pdu_buffer *onward, int *index)
{
	int error = MIB_OK;

	while (!error && ranges->left) {
		++*index;
		error = search(ranges, out, onward);
		if (out->len > PDU_PAYLOAD_MAX)
			error = MIB_GEN_ERR;
	}
	return error;
}

static int get_bulk(struct pdu *request, struct pdu_buffer *out, int *index)
{
	int singles = (int)pdu_take_number(request, 2);
	int rounds = (int)pdu_take_number(request, 2);
	int error = request->malformed ? PDU_PARSE_ERROR : MIB_OK;
	struct pdu_buffer earlier = {};
	struct pdu ranges;

	for (; !error && request->left && *index < singles; ++*index)
		error = search(request, out, NULL);
	for (ranges = *request; !error && ranges.left && rounds--;) {
		struct pdu_buffer onward = {};
		bool at_end;

		*index = singles;
		error = search_all(&ranges, out, &onward, index);
		at_end = onward.failed ||
			 (onward.len && onward.len == earlier.len &&
			  !memcmp(onward.data, earlier.data, onward.len));
		pdu_buffer_free(&earlier);
		earlier = onward;
		if (at_end || out->len > BULK_LEN_MAX || mib_is_late())
			break;
		ranges = (struct pdu){ { PDU_GET_NEXT, PDU_BIG_ENDIAN },
				       earlier.data,
				       earlier.len };
	}
	pdu_buffer_free(&earlier);
	return error;
}

static void end_set(void)
{
	mib_set_end();
	set.phase = NO_SET;
}

static int test_set(struct pdu *request, int *index)
{
	struct mib_binding binding;
	int error = MIB_OK;

	mib_set_begin();
	set.transaction = request->header.transaction;
	set.phase = REFUSED;
	while (!error && request->left) {
		pdu_take_binding(request, &binding);
		if (request->malformed)
			return PDU_PARSE_ERROR;
		error = mib_set_add(++*index, &binding);
	}
	error = error ?: mib_set_test();
	if (!error)
		set.phase = TESTED;
	*index = mib_set_error_index();
	return error;
}

static bool is_of_set(const struct pdu *request)
{
	return set.phase != NO_SET &&
	       set.transaction == request->header.transaction;
}

static int commit_set(const struct pdu *request, int *index)
{
	int error = MIB_COMMIT_FAILED;

	if (is_of_set(request) && set.phase == TESTED) {
		error = mib_set_commit();
		set.phase = error ? REFUSED : COMMITTED;
	}
	*index = mib_set_error_index();
	return error;
}

/* No CleanupSet follows it. */
static int undo_set(const struct pdu *request, int *index)
{
	int error;

	if (!is_of_set(request))
		return MIB_UNDO_FAILED;
	error = mib_set_undo();
	*index = mib_set_error_index();
	end_set();
	return error;
}

static int dispatch(struct pdu *request, struct pdu_buffer *out, int *index)
{
	if (request->header.flags & PDU_HAS_CONTEXT &&
	    request->header.type <= PDU_TEST_SET)
		return PDU_UNSUPPORTED_CONTEXT;

	switch (request->header.type) {
	case PDU_GET:
	case PDU_GET_NEXT:
		return search_all(request, out, NULL, index);
	case PDU_GET_BULK:
		return get_bulk(request, out, index);
	case PDU_TEST_SET:
		return test_set(request, index);
	case PDU_COMMIT_SET:
		return commit_set(request, index);
	case PDU_UNDO_SET:
		return undo_set(request, index);
	default:
		return PDU_PARSE_ERROR;
	}
}

static void put_status(struct pdu_buffer *response, int error, int index)
{
	response->len = 0;
	pdu_put_number(response, 0, 4); /* sysUpTime, which is the master's */
	pdu_put_number(response, error, 2);
	pdu_put_number(response, index, 2);
}

void request_serve(struct pdu *request, struct pdu_buffer *response)
{
	int error, index = 0;

	if (is_repeated(&request->header))
		return;
	/* What has begun to take effect must not be given up half way. */
	if (request->header.type > PDU_TEST_SET)
		mib_limit_search(0);
	if (request->header.type == PDU_CLEANUP_SET) {
		if (is_of_set(request))
			end_set();
		return;
	}
	put_status(response, MIB_OK, 0);
	error = dispatch(request, response, &index);
	if (error)
		put_status(response, error, index);
	set.just_committed = !error && request->header.type == PDU_COMMIT_SET;
}

/* The manager has been told of a failure, or of nothing. */
void request_unheard(void)
{
	if (!set.just_committed)
		return;
	log_warn("undoing a SET that the master agent did not wait for");
	mib_set_undo();
	end_set();
}

void request_forget_all(void)
{
	end_set();
	memset(seen, 0, sizeof(seen));
}
