/* SPDX-License-Identifier: GPL-2.0 */
/* Flows as lines of a flow data file (RFC 2123), of CSV or of JSON. */
#ifndef LER_READER_FORMAT_H
#define LER_READER_FORMAT_H

#include <stdio.h>
#include <time.h>

#include "agent/mib/meter/wire.h"
#include "agent/proto/rtfm/program.h"

#define FORMAT_ITEMS_MAX (2 * PACKAGE_VALUES_MAX)

enum format_kind {
	FORMAT_FLOWS,
	FORMAT_CSV,
	FORMAT_JSON
};

struct format {
	enum format_kind kind;
	const char *meter, *ruleset;
	uint32_t interval;

	struct format_item {
		const struct rtfm_attr *attr; /* NULL for a separator */
		const char *separator;
		size_t place; /* of its value in a package */
	} items[FORMAT_ITEMS_MAX];
	size_t item_count;
	/* What a package holds: each attribute once, written or not. */
	const struct rtfm_attr *attrs[PACKAGE_VALUES_MAX];
	size_t attr_count;
};

/* One collection. */
struct data_set {
	time_t time;
	uint32_t from, to; /* the meter's uptimes */
};

/* Has packages hold @attr, and returns its place in them. */
size_t format_select(struct format *format, const struct rtfm_attr *attr);
/* Adds an attribute or else a separator to each line. */
int format_add(struct format *format, const struct rtfm_attr *attr,
	       const char *separator, struct ler_error *err);

void format_header(const struct format *format, time_t time, FILE *file);
void format_begin(const struct format *format, const struct data_set *set,
		  FILE *file);
void format_flow(const struct format *format, const struct data_set *set,
		 const struct package_value *values, FILE *file);

#endif
