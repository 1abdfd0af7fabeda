/* SPDX-License-Identifier: GPL-2.0 */
/* Options records about the meter and the exporter: RFC 7011, section 4. */
#ifndef LER_FLOWD_REPORTS_H
#define LER_FLOWD_REPORTS_H

#include "agent/cmd/flowd/record.h"

/* What a stream has carried. */
struct report_totals {
	uint64_t messages, records, octets;
};

/* The times are in milliseconds since 1970. */
struct report_losses {
	uint64_t flows, packets, octets, first_ms, last_ms;
};

void report_totals(struct record *record, uint32_t domain,
		   const struct report_totals *totals);
/* The meter counts only the packets that it loses. */
void report_unmetered(struct record *record, uint32_t domain,
		      const struct report_losses *losses);
void report_unsent(struct record *record, const struct report_losses *losses);

/* Says what @named, of record_interface(), does, in the form that nfdump reads. */
void report_interface(struct record *record, uint32_t index,
		      const struct record *named);

#endif
