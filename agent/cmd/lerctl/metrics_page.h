/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A page in Prometheus's text format. That wants all series of one name
 * together, while a row of the kernel has one of each of several names. So each
 * name gathers its lines by itself, and the page is written when it is whole.
 *
 *	metrics_subject(page, "lsp", lsp->name);
 *	metrics_add(page, "ler_lsp_packets_total", lsp->packets, "Packets sent.");
 */
#ifndef LER_LERCTL_METRICS_PAGE_H
#define LER_LERCTL_METRICS_PAGE_H

#include <stdio.h>

#include "agent/lib/dict.h"

struct metrics_text {
	char *data;
	size_t len, room;
};

/* Zero it to start. */
struct metrics_page {
	struct ler_dict families; /* A struct metrics_text for each name. */
	struct metrics_text labels; /* Of the series that are added next. */
	bool incomplete; /* Memory ran out. */
};

/* Replaces the labels by this one, or by none. */
void metrics_subject(struct metrics_page *page, const char *key,
		     const char *value);
void metrics_no_subject(struct metrics_page *page);

/* Each adds a label. Any bytes will do; an empty value is left out. */
void metrics_label(struct metrics_page *page, const char *key,
		   const char *value);
void metrics_label_text(struct metrics_page *page, const char *key,
			const void *value, size_t len);
void metrics_label_uint(struct metrics_page *page, const char *key,
			uint64_t value);

/* Adds a series: a counter if @name ends in _total, and else a gauge. */
void metrics_add(struct metrics_page *page, const char *name, uint64_t value,
		 const char *help);
/* The same, with a label that only this series has. */
void metrics_add_by(struct metrics_page *page, const char *name,
		    const char *key, const char *label, uint64_t value,
		    const char *help);

size_t metrics_page_size(const struct metrics_page *page);
void metrics_page_write(const struct metrics_page *page, FILE *file);
void metrics_page_free(struct metrics_page *page);

#endif
