// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/oam.h"

int oam_show(struct ctl *ctl, struct ler_words *words)
{
	struct oam_state *state = ctl_state(ctl, ctl->object);

	if (!state)
		return -ENOMEM;
	return ctl_connect(ctl) ?:
		       oam_config_load(&state->config, ctl->client, &ctl->err) ?:
		       ctl_table_show(ctl, words);
}

const struct oam_config *oam_rows(struct ctl *ctl)
{
	return &((struct oam_state *)ctl_state(ctl, ctl->object))->config;
}

void oam_release(void *state)
{
	ctl_table_release(state);
	oam_config_free(&((struct oam_state *)state)->config);
}

void oam_print_string(struct ler_printer *out, const char *key,
		      const char *text)
{
	if (*text)
		ler_print_string(out, key, text);
}

void oam_print_uint(struct ler_printer *out, const char *key, uint32_t value)
{
	if (value)
		ler_print_uint(out, key, value);
}

void oam_print_choice(struct ler_printer *out, const char *key,
		      const struct ler_name *names, uint32_t value,
		      uint32_t preset)
{
	if (out->json || value != preset)
		ctl_print_choice(out, key, names, value);
}

void oam_print_faults(struct ler_printer *out, uint8_t faults)
{
	static const char *const names[] = { "meg-down", "me-down", "bfd-down",
					     "path-down" };

	ler_print_string(out, "oper", faults ? "down" : "up");
	ler_print_list(out, "faults");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (faults & 1U << i)
			ler_print_string(out, NULL, names[i]);
	ler_print_list_end(out);
}
