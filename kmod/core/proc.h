/* SPDX-License-Identifier: GPL-2.0 */
/* /proc/net/ler, for boxes without lerctl. Rows are printed under ln->lock. */
#ifndef LER_PROC_H
#define LER_PROC_H

#include <linux/seq_file.h>

#include "kmod/core/net.h"

/* A file that prints the rows of some tables in turn, under ln->lock. */
struct ler_proc_view {
	/* NULL past the last part. */
	struct ler_table *(*table)(struct ler_net *ln, int part);
	void (*show)(struct seq_file *seq, struct ler_net *ln, int part,
		     struct rb_node *row);
};

/**
 * ler_proc_add() - make a file in /proc/net/ler
 * @ln: the namespace
 * @name: of the file
 * @view: what it shows
 *
 * Context: Process context. May sleep.
 * Return: 0, or a negative errno.
 */
int ler_proc_add(struct ler_net *ln, const char *name,
		 const struct ler_proc_view *view);

/**
 * ler_proc_text() - print users' text as one word that is safe on a terminal
 * @seq: the file
 * @text: any bytes
 * @len: how many bytes
 *
 * Context: Any.
 */
void ler_proc_text(struct seq_file *seq, const void *text, size_t len);

static inline void ler_proc_word(struct seq_file *seq, const char *keyword,
				 const char *text)
{
	seq_puts(seq, keyword);
	ler_proc_text(seq, text, strlen(text));
}

int ler_proc_net_init(struct ler_net *ln);
void ler_proc_net_exit(struct ler_net *ln);

#endif
