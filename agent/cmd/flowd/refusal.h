/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which of the datagrams in flight an error stands for. They are cut from the
 * journal. In doubt, it is better to send one twice than never.
 */
#ifndef LER_FLOWD_REFUSAL_H
#define LER_FLOWD_REFUSAL_H

#include "agent/cmd/flowd/journal.h"

/* How long an ICMP error takes that waits for no ARP or neighbour discovery. */
#define REFUSAL_PROMPT ((uint64_t)50 * LER_NS_PER_MS)

/* False, with nothing cut, if @quote is of a datagram that is not in flight. */
bool refusal_cut(struct journal *journal, int code, const void *quote,
		 size_t len, uint64_t refusal_time);

/* Ends the doubt about what was inherited, as our first attempt has failed. */
void refusal_cut_inherited(struct journal *journal, int code);

#endif
