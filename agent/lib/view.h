/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How lerctl asks a running daemon what it sees. The daemon listens on the
 * abstract socket "ler/PROGRAM", of which each network namespace has its own.
 * It prints the answer into a file in memory and hands over the descriptor, so
 * it never waits for a reader. Only root and the user who started it may ask.
 * A view named "PROGRAM.TOPIC" is for other daemons, so any service may ask that.
 */
#ifndef LER_LIB_VIEW_H
#define LER_LIB_VIEW_H

#include "agent/lib/print.h"
#include "agent/lib/words.h"

struct ler_view;

/*
 * Parses all of @words, which followed the verb, and prints on @out. If it
 * fails, the client gets words->err and none of the output.
 */
typedef int ler_view_show(struct ler_printer *out, struct ler_words *words,
			  void *arg);

/* Call it before changing user. -EADDRINUSE if the namespace has @program. */
int ler_view_open(struct ler_view **view, const char *program,
		  ler_view_show *show, void *arg, struct ler_error *err);
void ler_view_close(struct ler_view *view);

/* Call ler_view_serve(), which does not block, while this is readable. */
int ler_view_fd(const struct ler_view *view);
void ler_view_serve(struct ler_view *view);

/* Whether the socket's holder could be @program: any user can bind the name. */
bool ler_view_is_served(const char *program);

/* Sends the words that are left to @program, and copies its answer to @out. */
int ler_view_ask(const char *program, struct ler_words *words,
		 struct ler_printer *out);

#endif
