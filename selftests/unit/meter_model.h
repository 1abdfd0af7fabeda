/* SPDX-License-Identifier: GPL-2.0 */
/* Gives the same rules and packets to the meter's core and to the naive one. */
#ifndef LER_METER_MODEL_H
#define LER_METER_MODEL_H

#include "selftests/unit/meter_naive.h"

struct meter_model {
	u32 (*choose)(u32 limit); /* a number below it */
	const char *fault; /* the first disagreement */

	/* What came up, to show that the comparison is not idle. */
	u64 verdicts[LER_VERDICT_RUNAWAY + 1];
	u64 refused, replies, tuples, recovered, grown, lost;
};

/* Makes up a rule set of at most @size rules, and meters @packets with it. */
void meter_model_run(struct meter_model *model, u32 size, u32 packets);

#endif
