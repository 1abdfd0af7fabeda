// SPDX-License-Identifier: GPL-2.0
/* How rules are printed, and the commands that pick some to print. */
#include <net/if.h>
#include <stdlib.h>

#include "agent/cmd/lerctl/ftn.h"
#include "agent/cmd/lerctl/host.h"

/* The kernel knows only a rule's neighbours, so a list is read when it first shows. */
struct ftn_positions {
	struct ler_client *client; /* The other is busy with the rules. */
	struct ler_dict lists; /* Of dictionaries of positions by rule. */
};

static int note_position(const void *row, void *data)
{
	const struct ler_map_row *place = row;
	struct ler_dict *list = data;
	uint32_t *position = ler_dict_obtain(
		list, &place->ftn, sizeof(place->ftn), sizeof(*position));

	if (!position)
		return -ENOMEM;
	*position = list->count;
	return 0;
}

static void forget_positions(void *list)
{
	ler_dict_free(list);
}

/* From 1. NULL if it cannot be told, as for a place that has just been made. */
static const uint32_t *position_of(struct ftn_positions *all,
				   const struct ler_map_row *place)
{
	size_t known = all->lists.count;
	struct ler_map_row from = { 0 };
	struct ler_row_dump dump = { .from = &from,
				     .in_order = true,
				     .row = note_position,
				     .restart = forget_positions };

	dump.data = ler_dict_obtain(&all->lists, place->iif, strlen(place->iif),
				    sizeof(struct ler_dict));
	if (!dump.data)
		return NULL;
	memcpy(from.iif, place->iif, sizeof(from.iif));
	if (all->lists.count > known &&
	    ler_row_dump(all->client, &ler_map_type, &dump, NULL))
		forget_positions(dump.data);
	return ler_dict_find(dump.data, &place->ftn, sizeof(place->ftn));
}

static void print_position(struct ctl *ctl, const struct ler_map_row *place)
{
	const struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	const uint32_t *position = NULL;

	if (state && state->positions)
		position = position_of(state->positions, place);
	if (position)
		ler_print_uint(&ctl->out, "position", *position);
}

static void print_places(struct ctl *ctl, const struct ler_ftn_row *rule)
{
	struct ler_map_row places[LER_FTN_PLACES_MAX];
	int count = ler_ftn_places(rule, places);
	struct ler_printer *out = &ctl->out;

	ler_print_list(out, "interfaces");
	for (int i = 0; i < count; i++) {
		if (count > 1)
			ler_print_break(out);
		ler_print_object(out, NULL);
		ctl_print_iif(out, "iif", places[i].iif);
		print_position(ctl, &places[i]);
		if (count > 1 || out->json) {
			CTL_PRINT_COUNTER(out, "packets", &places[i], packets);
			CTL_PRINT_COUNTER(out, "octets", &places[i], octets);
		}
		ler_print_object_end(out);
	}
	ler_print_list_end(out);
	if (rule->map_count > count) {
		ler_print_break(out);
		ler_print_uint(out, "more-interfaces", rule->map_count - count);
	}
}

void ftn_print(struct ctl *ctl, const void *row)
{
	const struct ler_ftn_row *rule = row;
	struct ler_printer *out = &ctl->out;
	uint8_t oper = rule->target.oper;

	ler_print_uint(out, "id", rule->id);
	if (*rule->name)
		ler_print_string(out, "name", rule->name);
	ler_match_print(out, rule);
	ctl_print_row(ctl, &ler_ftn_type, ftn_words, row);
	if (ctl->saving)
		return;

	if (oper == LER_OPER_UP && rule->disabled)
		oper = LER_OPER_DOWN;
	if (oper)
		ctl_print_choice(out, "oper", ler_oper_names, oper);
	CTL_PRINT_COUNTER(out, "packets", rule, packets);
	CTL_PRINT_COUNTER(out, "octets", rule, octets);
	if (rule->police.rate) {
		CTL_PRINT_COUNTER(out, "conform-packets", rule,
				  conform_packets);
		CTL_PRINT_COUNTER(out, "conform-octets", rule, conform_octets);
		CTL_PRINT_COUNTER(out, "exceed-packets", rule, exceed_packets);
		CTL_PRINT_COUNTER(out, "exceed-octets", rule, exceed_octets);
	}
	print_places(ctl, rule);
}

static int show_rules(struct ctl *ctl, const uint32_t *ids, size_t count)
{
	struct ler_ftn_row rule;
	int ret = 0;

	ler_print_list(&ctl->out, NULL);
	for (size_t i = 0; !ret && i < count; i++) {
		rule.id = ids[i];
		ret = ctl_table_get(ctl, &ftn_table, &rule);
		if (!ret)
			ctl_table_print(ctl, &ctl_ftn, &rule);
		else if (ret == -ENOENT)
			ret = 0; /* It has just been deleted. */
	}
	ler_print_list_end(&ctl->out);
	return ret;
}

static bool is_interface(const char *iif)
{
	return *iif && !ctl_iif_is_local(iif);
}

static int point_to_vrf(struct ctl *ctl, const char *iif)
{
	struct ler_list_row list = { 0 };
	struct host_link link;

	if (!is_interface(iif) || host_find_link(iif, &link, NULL) ||
	    !link.master || !if_indextoname(link.master, list.iif) ||
	    host_find_link(list.iif, &link, NULL) || !link.vrf_table ||
	    ler_row_get(ctl->client, &ler_list_type, &list, NULL))
		return 0;
	return ctl_warn(
		ctl, 0,
		"%s is in a VRF, whose rules its packets meet next: lerctl ftn show iif %s",
		CTL_IIF(iif), CTL_IIF(list.iif));
}

static int show_list(struct ctl *ctl, const char *iif)
{
	uint32_t *ids;
	size_t count;
	int ret = ctl_tolerate_change(ctl,
				      ftn_read_order(ctl, iif, &ids, &count));

	if (!ret)
		ret = show_rules(ctl, ids, count) ?: point_to_vrf(ctl, iif);
	free(ids);
	return ret;
}

struct path_filter {
	struct ctl *ctl;
	const char *name;
};

static int print_if_on_path(const void *row, void *data)
{
	const struct ler_ftn_row *rule = row;
	const struct path_filter *filter = data;

	if (rule->target.kind == LER_ACTION_LSP &&
	    !strcmp(rule->target.name, filter->name))
		ctl_table_print(filter->ctl, &ctl_ftn, rule);
	return 0;
}

static int show_path(struct ctl *ctl, struct ler_lsp_row *lsp)
{
	struct path_filter filter = { ctl, lsp->name };
	int ret;

	ler_print_list(&ctl->out, NULL);
	ret = ctl_each_row(ctl, &ler_ftn_type, print_if_on_path, &filter);
	ler_print_list_end(&ctl->out);
	if (!ret &&
	    ler_row_get(ctl->client, &ler_lsp_type, lsp, NULL) == -ENOENT)
		return ctl_warn(ctl, 0, "lsp %s does not exist",
				CTL_NAME(lsp->name));
	return ctl_tolerate_change(ctl, ret);
}

static int connect_both(struct ctl *ctl, struct ftn_positions *positions)
{
	return ctl_connect(ctl) ?:
				  ler_client_open(&positions->client, &ctl->err);
}

static int show(struct ctl *ctl, struct ler_words *words,
		struct ftn_positions *positions)
{
	struct ler_words ahead = *words;
	union ler_any_row row;

	if (ler_words_accept(words, "iif")) {
		words->keyword = "iif";
		return ctl_parse_iif(words, row.list.iif)   ?:
			       ler_words_end(words)	    ?:
			       connect_both(ctl, positions) ?:
			       show_list(ctl, row.list.iif);
	}
	if (ler_words_accept(words, "lsp")) {
		words->keyword = "lsp";
		return ler_words_name(words, row.lsp.name)  ?:
			       ler_words_end(words)	    ?:
			       connect_both(ctl, positions) ?:
			       show_path(ctl, &row.lsp);
	}
	if (ler_words_left(&ahead) &&
	    (ctl_table_parse_key(&ftn_table, &ahead, &row) ||
	     ler_words_end(&ahead)))
		return -EINVAL;
	return connect_both(ctl, positions) ?: ctl_table_show(ctl, words);
}

int ftn_show(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_state *state = ctl_state(ctl, &ctl_ftn);
	struct ftn_positions positions = { 0 };
	struct ler_dict *list = NULL;
	int ret;

	if (!state)
		return -ENOMEM;
	state->positions = &positions;
	ret = show(ctl, words, &positions);
	state->positions = NULL;

	while ((list = ler_dict_next(&positions.lists, list)))
		ler_dict_free(list);
	ler_dict_free(&positions.lists);
	ler_client_close(positions.client);
	return ret;
}

int ftn_match(struct ctl *ctl, struct ler_words *words)
{
	struct ler_ftn_row rule;
	struct host_link link;
	struct ler_probe probe;
	int ret = ftn_parse_probe(words, &probe);

	if (!ret)
		ret = ctl_connect(ctl);
	if (!ret)
		ret = ler_ftn_match(ctl->client, &probe, &rule, &ctl->err);
	if (ret < 0)
		return ret;

	if (ret)
		ctl_table_print(ctl, &ctl_ftn, &rule);
	else if (ctl->out.json)
		ler_print_null(&ctl->out, NULL);
	else
		fputs("no rule matches\n", ctl->out.file);
	if (is_interface(probe.iif) &&
	    host_find_link(probe.iif, &link, NULL) == -ENOENT)
		return ctl_warn(
			ctl, 0,
			"interface %s does not exist, so no packet arrives there",
			CTL_IIF(probe.iif));
	return 0;
}
