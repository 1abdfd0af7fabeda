// SPDX-License-Identifier: GPL-2.0
/* A meter may send anything as a data package: decode it, and write it out. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/text.h"
#include "agent/cmd/reader/format.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const struct package_value *values, size_t count)
{
	struct package_value again[PACKAGE_VALUES_MAX];
	uint8_t package[PACKAGE_LEN_MAX];
	size_t len = package_encode(package, values, count);

	assert(!package_decode(package, len, again, count, NULL));
	for (size_t i = 0; i < count; i++)
		assert(again[i].tag == values[i].tag &&
		       again[i].number == values[i].number &&
		       !memcmp(&again[i].string, &values[i].string,
			       sizeof(again[i].string)));
}

/* Whatever the values, a flow is one line of UTF-8. */
static void check_line(const struct format *format,
		       const struct package_value *values)
{
	char *line = NULL;
	size_t len = 0;
	FILE *file = open_memstream(&line, &len);

	assert(file);
	format_flow(format, &(struct data_set){}, values, file);
	fclose(file);
	assert(strchr(line, '\n') == line + len - 1 &&
	       ler_utf8_valid(line, len));
	free(line);
}

/* The input is a selector, a 0, and the package. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct package_value values[PACKAGE_VALUES_MAX];
	struct format format = { .meter = "meter" };
	const uint8_t *end = memchr(data, 0, size);

	if (!end)
		return 0;
	for (const uint8_t *number = data; number < end; number++) {
		const struct rtfm_attr *attr = rtfm_attr(*number);

		if (attr && attr->flags & RTFM_IN_FLOW)
			format_add(&format, attr, NULL, NULL);
	}
	if (package_decode(end + 1, data + size - end - 1, values,
			   format.attr_count, NULL))
		return 0;
	check_round_trip(values, format.attr_count);
	for (int kind = FORMAT_FLOWS; kind <= FORMAT_JSON; kind++) {
		format.kind = kind;
		check_line(&format, values);
	}
	return 0;
}
