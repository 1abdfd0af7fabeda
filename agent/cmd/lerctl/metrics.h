/* SPDX-License-Identifier: GPL-2.0 */
/* What the files about metrics share. lerctl-metrics(8) lists every series. */
#ifndef LER_LERCTL_METRICS_H
#define LER_LERCTL_METRICS_H

#include "agent/cmd/lerctl/metrics_page.h"
#include "agent/cmd/lerctl/status.h"

/* Each adds its series to the page. */
int metrics_of_module(struct ctl *ctl, struct metrics_page *page);
int metrics_of_paths(struct ctl *ctl, struct metrics_page *page);
int metrics_of_daemons(struct ctl *ctl, struct metrics_page *page);
int metrics_of_rules(struct ctl *ctl, struct metrics_page *page);

/* For a value that the kernel gives as a number. */
static inline const char *metrics_word(const struct ler_name *names,
				       uint32_t value)
{
	return ler_name_of(names, value) ?: "other";
}

static inline void metrics_label_ip(struct metrics_page *page, const char *key,
				    const struct ler_ip *ip)
{
	char buf[LER_FORMAT_SIZE];

	if (ip->len)
		metrics_label(page, key, ler_format_ip(buf, ip));
}

#endif
