// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/flowd/reports.h"

#include <unistd.h>

enum element {
	INGRESS_INTERFACE = 10,
	EXPORTED_OCTET_TOTAL_COUNT = 40,
	EXPORTED_MESSAGE_TOTAL_COUNT = 41,
	EXPORTED_FLOW_RECORD_TOTAL_COUNT = 42,
	INTERFACE_DESCRIPTION = 83,
	EXPORTING_PROCESS_ID = 144,
	OBSERVATION_DOMAIN_ID = 149,
	IGNORED_PACKET_TOTAL_COUNT = 164,
	NOT_SENT_FLOW_TOTAL_COUNT = 166,
	NOT_SENT_PACKET_TOTAL_COUNT = 167,
	NOT_SENT_OCTET_TOTAL_COUNT = 168,
	OBSERVATION_TIME_MILLISECONDS = 323,
};

static void begin(struct record *record, uint16_t scope, uint32_t value)
{
	*record = (struct record){ .scopes = 1 };
	record_add_number(record, scope, sizeof(value), value);
}

static void add(struct record *record, uint16_t id, uint64_t value)
{
	record_add_number(record, id, sizeof(value), value);
}

static void add_times(struct record *record, const struct report_losses *losses)
{
	add(record, OBSERVATION_TIME_MILLISECONDS,
	    losses->packets ? losses->first_ms : 0);
	add(record, OBSERVATION_TIME_MILLISECONDS,
	    losses->packets ? losses->last_ms : 0);
}

void report_totals(struct record *record, uint32_t domain,
		   const struct report_totals *totals)
{
	begin(record, OBSERVATION_DOMAIN_ID, domain);
	add(record, EXPORTED_MESSAGE_TOTAL_COUNT, totals->messages);
	add(record, EXPORTED_FLOW_RECORD_TOTAL_COUNT, totals->records);
	add(record, EXPORTED_OCTET_TOTAL_COUNT, totals->octets);
}

void report_unmetered(struct record *record, uint32_t domain,
		      const struct report_losses *losses)
{
	begin(record, OBSERVATION_DOMAIN_ID, domain);
	add(record, IGNORED_PACKET_TOTAL_COUNT, losses->packets);
	add_times(record, losses);
}

void report_unsent(struct record *record, const struct report_losses *losses)
{
	begin(record, EXPORTING_PROCESS_ID, getpid());
	add(record, NOT_SENT_FLOW_TOTAL_COUNT, losses->flows);
	add(record, NOT_SENT_PACKET_TOTAL_COUNT, losses->packets);
	add(record, NOT_SENT_OCTET_TOTAL_COUNT, losses->octets);
	add_times(record, losses);
}

void report_interface(struct record *record, uint32_t index,
		      const struct record *named)
{
	uint16_t len = named->element[named->count - 1].len;

	/* nfdump 1.7 skips the scope. */
	begin(record, INGRESS_INTERFACE, index);
	record_add_number(record, INGRESS_INTERFACE, sizeof(index), index);
	record_add_octets(record, INTERFACE_DESCRIPTION, len,
			  named->data + named->len - len);
}
