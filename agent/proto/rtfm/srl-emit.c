// SPDX-License-Identifier: GPL-2.0
/* Tidies the steps of an SRL program and numbers them as rules. */
#include <stdlib.h>

#include "agent/proto/rtfm/srl.h"

static bool jumps(const struct srl_step *step)
{
	return rtfm_opcode_jumps(step->rule.action);
}

static bool is_plain(const struct srl_step *step, uint8_t action)
{
	return step->rule.selector == LER_RTFM_NULL &&
	       step->rule.action == action;
}

/* Its test would fail, so it must be reached by an action that skips it. */
static bool is_forced(const struct srl_step *step)
{
	return !step->test && step->rule.selector != LER_RTFM_NULL;
}

/* Has @step do itself what it would jump to have done. */
static void absorb(struct srl_step *step, const struct srl_step *target)
{
	uint8_t *action = &step->rule.action;

	if (is_plain(target, LER_OPCODE_IGNORE) ||
	    is_plain(target, LER_OPCODE_NO_MATCH))
		*action = target->rule.action;
	else if (!is_plain(target, LER_OPCODE_COUNT))
		return;
	else if (*action == LER_OPCODE_PUSH_PKT_TO)
		*action = LER_OPCODE_COUNT_PKT;
	else if (*action == LER_OPCODE_PUSH_RULE_TO || !step->test)
		*action = LER_OPCODE_COUNT;
}

/* Backwards, so that whatever is jumped to has been shortened already. */
static void shorten_jumps(struct srl *srl)
{
	for (size_t i = srl->step_count; i--;) {
		struct srl_step *step = &srl->steps[i];

		if (!jumps(step))
			continue;
		step->target = srl->labels[step->target];
		if (is_plain(&srl->steps[step->target], LER_OPCODE_GOTO))
			step->target = srl->steps[step->target].target;
		absorb(step, &srl->steps[step->target]);
	}
}

static void mark_reached(struct srl *srl)
{
	srl->steps[0].reached = true;
	for (size_t i = 0; i < srl->step_count; i++) {
		const struct srl_step *step = &srl->steps[i];

		if (step->reached && step->test)
			srl->steps[i + 1].reached = true;
		if (step->reached && jumps(step))
			srl->steps[step->target].reached = true;
	}
}

/* Nothing jumps to a plain Goto any more, so one can go if it skips nothing. */
static void drop_idle_jumps(struct srl *srl)
{
	size_t next = srl->step_count;

	for (size_t i = srl->step_count; i--;) {
		struct srl_step *step = &srl->steps[i];

		if (is_plain(step, LER_OPCODE_GOTO) && step->target == next &&
		    !is_forced(&srl->steps[next]))
			step->reached = false;
		if (step->reached)
			next = i;
	}
}

int srl_emit(struct srl *srl)
{
	uint32_t count = 0;
	int ret = 0;

	shorten_jumps(srl);
	mark_reached(srl);
	drop_idle_jumps(srl);
	for (size_t i = 0; i < srl->step_count; i++)
		if (srl->steps[i].reached)
			srl->steps[i].number = ++count;

	for (size_t i = 0; !ret && i < srl->step_count; i++) {
		struct srl_step *step = &srl->steps[i];

		if (!step->reached)
			continue;
		if (jumps(step)) {
			step->rule.action +=
				is_forced(&srl->steps[step->target]);
			step->rule.parameter = srl->steps[step->target].number;
		}
		ret = rtfm_program_add(&srl->scanner, step->token, &step->rule);
	}
	return ret;
}

int rtfm_srl_compile(struct rtfm_program *program, const struct ler_text *text,
		     struct ler_error *err)
{
	struct srl srl = { .scanner = { text, program, err, .srl = true } };
	int ret;

	*program = (struct rtfm_program){ 0 };
	ret = srl_parse(&srl) ?: srl_lower(&srl) ?: srl_emit(&srl);
	rtfm_scan_end(&srl.scanner);
	ler_arena_free(&srl.arena);
	ler_dict_free(&srl.subs);
	free(srl.steps);
	free(srl.labels);
	if (ret)
		rtfm_program_free(program);
	return ret;
}
