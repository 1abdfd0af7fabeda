// SPDX-License-Identifier: GPL-2.0
/* /proc/net/ler, and reading a table there in time linear in its size. */
#include <linux/ctype.h>
#include <linux/proc_fs.h>
#include <linux/seq_file_net.h>

#include "kmod/core/proc.h"

/* Where the next read goes on, since rows come and go between reads. */
struct position {
	struct seq_net_private net;
	int part;
	u8 key[LER_KEY_MAX];
};

static const struct ler_proc_view *view_of(struct seq_file *seq)
{
	return pde_data(file_inode(seq->file));
}

/* Remember @row or, if that is NULL, the first row of a later part. */
static struct rb_node *settle(struct seq_file *seq, struct rb_node *row)
{
	const struct ler_proc_view *view = view_of(seq);
	struct ler_net *ln = ler_net(seq_file_net(seq));
	struct position *at = seq->private;
	struct ler_table *table = view->table(ln, at->part);

	while (table && !row) {
		table = view->table(ln, ++at->part);
		row = table ? ler_table_first(table) : NULL;
	}
	if (row)
		memcpy(at->key, ler_row_key(row), table->type->key_len);
	return row;
}

static void *start(struct seq_file *seq, loff_t *pos)
{
	struct ler_net *ln = ler_net(seq_file_net(seq));
	struct position *at = seq->private;
	struct ler_table *table;

	if (!*pos) {
		at->part = 0;
		memset(at->key, 0, sizeof(at->key));
	}
	mutex_lock(&ln->lock);
	table = view_of(seq)->table(ln, at->part);
	return table ? settle(seq, ler_table_from(table, at->key)) : NULL;
}

static void *next(struct seq_file *seq, void *row, loff_t *pos)
{
	struct ler_net *ln = ler_net(seq_file_net(seq));
	struct position *at = seq->private;

	++*pos;
	cond_resched();
	return settle(seq,
		      ler_table_next(view_of(seq)->table(ln, at->part), row));
}

static void stop(struct seq_file *seq, void *row)
{
	mutex_unlock(&ler_net(seq_file_net(seq))->lock);
}

static int show(struct seq_file *seq, void *row)
{
	struct position *at = seq->private;

	view_of(seq)->show(seq, ler_net(seq_file_net(seq)), at->part, row);
	return 0;
}

static const struct seq_operations table_ops = {
	.start = start,
	.next = next,
	.stop = stop,
	.show = show,
};

int ler_proc_add(struct ler_net *ln, const char *name,
		 const struct ler_proc_view *view)
{
	if (!proc_create_net_data(name, 0444, ln->proc, &table_ops,
				  sizeof(struct position), (void *)view))
		return -ENOMEM;
	return 0;
}

void ler_proc_text(struct seq_file *seq, const void *text, size_t len)
{
	for (const u8 *c = text; len--; c++) {
		if (isascii(*c) && isgraph(*c) && *c != '\\')
			seq_putc(seq, *c);
		else
			seq_printf(seq, "\\x%02x", *c);
	}
}

int ler_proc_net_init(struct ler_net *ln)
{
	ln->proc = proc_net_mkdir(ln->net, LER_FAMILY_NAME, ln->net->proc_net);
	return ln->proc ? 0 : -ENOMEM;
}

void ler_proc_net_exit(struct ler_net *ln)
{
	proc_remove(ln->proc);
}
