/* SPDX-License-Identifier: GPL-2.0 */
/* Collections, appended whole to a file that may be renamed at any time. */
#ifndef LER_READER_OUTPUT_H
#define LER_READER_OUTPUT_H

#include "agent/cmd/reader/format.h"
#include "agent/cmd/reader/ledger.h"

struct output {
	const char *path; /* NULL for standard output */
	const char *ledger_path; /* NULL to write totals */
	struct format format;

	struct ledger ledger;
	struct data_set set;
	FILE *spool; /* the collection under way */
	bool started; /* this run has written its header */
};

/* Fails now for files that could not be written later. */
int output_open(struct output *output, struct ler_error *err);
void output_close(struct output *output);

/* Call it once the format is complete. */
void output_select(struct output *output);

void output_begin(struct output *output, uint32_t from, uint32_t to);
int output_flow(struct output *output, uint32_t ruleset, uint32_t index,
		const uint8_t *package, size_t len, struct ler_error *err);
/* On success the flows are on the disk. After a failure, exit. */
int output_commit(struct output *output, struct ler_error *err);

#endif
