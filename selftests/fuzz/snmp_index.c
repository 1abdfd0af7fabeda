// SPDX-License-Identifier: GPL-2.0
/* Any OID may end in what is taken for an index: read it, round it up, set it. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "selftests/unit/snmp_toy.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Most octets stand for themselves; the top ones for numbers near a limit. */
static uint32_t widen(uint8_t octet)
{
	if (octet < 0xf0)
		return octet;
	return octet < 0xf8 ? 252U + (octet & 7) : UINT32_MAX - (octet & 7);
}

static bool round_trips(const struct mib_view *view,
			const struct mib_oid *index)
{
	struct toy_row row = {};
	struct mib_oid again;

	if (!mib_index_decode(view, index, &row))
		return false;
	assert(mib_index_encode(view, &row, &again));
	assert(!mib_oid_compare(index, &again));
	return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct mib_binding binding = { .type = MIB_TYPE_INTEGER };
	struct mib_oid index = {}, next, name;
	const struct mib_view *view;
	bool valid;

	toy_reset();
	view = mib_view_of(&toy_table);
	for (; index.len < size && index.len < view->index_max; index.len++)
		index.id[index.len] = widen(data[index.len]);

	valid = round_trips(view, &index);
	if (mib_index_next(view, &index, &next))
		assert(mib_oid_compare(&index, &next) < 0 &&
		       round_trips(view, &next));

	mib_oid_parse(&name, TOY_ROOT ".2.1.9");
	mib_oid_append(&name, index.id, index.len);
	binding.name = name;
	binding.value.number = MIB_CREATE_AND_WAIT;
	mib_set_begin();
	assert(mib_set_add(1, &binding) == (valid ? MIB_OK : MIB_NO_CREATION));
	if (!valid)
		return 0;
	assert(!mib_set_test() && !mib_set_commit());
	mib_set_end();

	/* From anything shorter, the next name is the row's. */
	binding.name.len -= 1 + size % index.len;
	assert(!mib_get_next(NULL, &binding));
	assert(!mib_oid_compare(&binding.name, &name));
	return 0;
}
