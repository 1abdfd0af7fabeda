/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of "apply" that "rollback" shares. */
#ifndef LER_LERCTL_APPLY_H
#define LER_LERCTL_APPLY_H

#include "agent/cmd/lerctl/source.h"

/* Takes --check, --diff or --strict if that is next. */
bool ctl_accept_review_option(struct ctl *ctl, struct ler_words *words);

/* One line of a file. Most need no module. */
int ctl_declare_command(struct ctl *ctl, struct ler_words *words);

/* Has @declare take each line of ctl->input, and queues what differs from the kernel. */
int ctl_plan_input(struct ctl *ctl, ctl_command_fn *declare);

#endif
