// SPDX-License-Identifier: GPL-2.0
/*
 * The input is read as a state file, and then as the body of one whose checksums
 * are right. Each row that it yields is encoded for the kernel, and its record or
 * userdata is unpacked as the MIBs would.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "agent/mib/kernel/record.h"
#include "agent/mib/kernel/state.h"
#include "agent/mib/lsr/lsr.h"
#include "agent/mib/te/te.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void unpack(const struct ler_userdata *value)
{
	const struct mib_table *const tables[] = { &te_tunnel_table,
						   &te_hop_table,
						   &te_resource_table };

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++) {
		void *row = calloc(1, tables[i]->row_size);

		record_unpack(value, tables[i]->columns, UINT64_MAX, row);
		free(row);
	}
}

static void use(const struct kernel_row *row)
{
	static struct ler_batch batch;
	struct in_segment segment;

	batch.count = 0;
	assert(!ler_row_queue(&batch, kernel_row_type(row->table), LER_VERB_ADD,
			      &row->as, 0, NULL));
	if (row->table == LER_TABLE_ID_TUNNEL)
		unpack(&row->as.tunnel.userdata);
	if (row->table == LER_TABLE_ID_RECORD &&
	    !in_segment_parse(&row->as.record, &segment))
		unpack(&row->as.record.value);
}

static void replay(const char *head, const uint8_t *data, size_t size)
{
	struct journal journal = { "state", state_line_is_valid, .fd = -1 };
	size_t head_len = strlen(head), count = 0;
	char *file = malloc(head_len + size);
	struct kernel_row row;

	memcpy(mempcpy(file, head, head_len), data, size);
	journal_replay(&journal, file, head_len + size, NULL);
	free(file);
	for (struct journal_line *line = journal.first; line;
	     line = line->next, count++) {
		assert(journal_find(&journal, line->text) == line);
		if (row_parse(line->text, &row))
			use(&row);
	}
	assert(count == journal.count);
	journal_close(&journal);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char head[64];
	char *begin = stpcpy(head, "ler-snmpd state 1\n");
	int len = sprintf(begin, "begin %08zx %08lx ", size,
			  crc32(0, data, size));

	sprintf(begin + len, "%08lx\n", crc32(0, (const void *)begin, len));
	replay("", data, size);
	replay(head, data, size);
	return 0;
}
