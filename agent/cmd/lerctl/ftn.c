// SPDX-License-Identifier: GPL-2.0
/* The commands on rules and their lists. */
#include "agent/cmd/lerctl/ftn.h"

#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/doctor.h"
#include "agent/cmd/lerctl/origin.h"

#define HELP_WIDTH 79

struct collection {
	struct ctl *ctl;
	void *items;
	size_t count, room;
};

static int collect(struct collection *all, const void *item, size_t size)
{
	if (!ler_array_reserve(&all->items, &all->room, all->count + 1, size))
		return ler_no_memory(&all->ctl->err);
	memcpy((char *)all->items + all->count++ * size, item, size);
	return 0;
}

static int collect_list(const void *row, void *data)
{
	return collect(data, row, sizeof(struct ler_list_row));
}

static int collect_id(const void *row, void *data)
{
	const struct ler_map_row *place = row;

	return collect(data, &place->ftn, sizeof(place->ftn));
}

int ftn_read_lists(struct ctl *ctl, struct ler_list_row **lists, size_t *count)
{
	struct collection all = { ctl };
	int ret = ctl_each_row(ctl, &ler_list_type, collect_list, &all);

	*lists = all.items;
	*count = all.count;
	return ret;
}

int ftn_each_place(struct ctl *ctl, const char *iif,
		   int (*fn)(const void *place, void *data), void *data)
{
	struct ler_map_row list = { 0 };
	struct ler_row_dump dump = {
		.from = &list, .in_order = true, .row = fn, .data = data
	};

	snprintf(list.iif, sizeof(list.iif), "%s", iif);
	return ler_row_dump(ctl->client, &ler_map_type, &dump, &ctl->err);
}

int ftn_read_order(struct ctl *ctl, const char *iif, uint32_t **ids,
		   size_t *count)
{
	struct collection all = { ctl };
	int ret = ftn_each_place(ctl, iif, collect_id, &all);

	*ids = all.items;
	*count = all.count;
	return ret;
}

static int run_add(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;
	struct ler_ftn_row rule;
	struct nlmsghdr *nlh;
	int ret = ftn_parse_add(words, &rule, &places) ?:
			  ftn_resolve_places(ctl, &places);

	if (ret)
		return ret;
	if (rule.id)
		snprintf(ctl->subject, sizeof(ctl->subject), "ftn %u", rule.id);
	nlh = ler_batch_msg(&ctl->batch, LER_CMD_FTN_ADD, 0);
	if (!nlh)
		return ler_no_memory(&ctl->err);
	ler_row_put_key(nlh, &ler_ftn_type, &rule);
	ler_row_put_config(nlh, &ler_ftn_type, &rule);
	if (places.place.has_after)
		mnl_attr_put_u32(nlh, LER_A_FTN_AFTER, places.place.after);
	if (places.place.has_before)
		mnl_attr_put_u32(nlh, LER_A_FTN_BEFORE, places.place.before);
	for (unsigned int i = 0; i < places.iifs.count; i++) {
		mnl_attr_put_strz(nlh, LER_A_FTN_IIF, places.iifs.name[i]);
		if (ctl_refer_iif(ctl, places.iifs.name[i], 0))
			return -ENOMEM;
	}
	return ftn_table.refer(ctl, &rule, 0);
}

/* Tells which number the kernel chose, alone so that a script can take it. */
static int committed(struct ctl *ctl)
{
	if (!ctl->commit.ftn)
		return 0;
	ler_print_object(&ctl->out, NULL);
	ler_print_uint(&ctl->out, ler_json_key(&ctl->out, "id"),
		       ctl->commit.ftn);
	ler_print_object_end(&ctl->out);
	return 0;
}

static void name_places(struct ctl *ctl, const struct ftn_places *places)
{
	size_t size = sizeof(ctl->subject);
	size_t len =
		snprintf(ctl->subject, size, "ftn %u iif", places->place.ftn);

	for (unsigned int i = 0; i < places->iifs.count && len < size; i++)
		len += snprintf(ctl->subject + len, size - len, "%c%s",
				i ? ',' : ' ', CTL_IIF(places->iifs.name[i]));
}

static int attach(struct ctl *ctl, struct ler_map_row place)
{
	enum ler_verb verb = LER_VERB_ADD;
	struct ler_map_row old = place;
	int ret;

	if (ftn_has_position(&place) || place.storage) {
		ret = ctl_guard(ctl);
		if (ret)
			return ret;
		ret = ler_row_get(ctl->client, &ler_map_type, &old, &ctl->err);
		if (!ret)
			verb = LER_VERB_SET;
		else if (ret != -ENOENT)
			return ret;
		if (!place.storage)
			place.storage = old.storage;
	}
	return ler_row_queue(&ctl->batch, &ler_map_type, verb, &place, 0, &ctl->err) ?:
		       ctl_refer_iif(ctl, place.iif, 0);
}

static int run_attach(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;
	int ret = ftn_parse_attach(words, &places) ?:
			  ftn_resolve_places(ctl, &places);

	if (ret)
		return ret;
	name_places(ctl, &places);
	for (unsigned int i = 0; !ret && i < places.iifs.count; i++)
		ret = attach(ctl, *ftn_place(&places, i));
	return ret;
}

static int run_detach(struct ctl *ctl, struct ler_words *words)
{
	struct ftn_places places;
	int ret = ftn_parse_detach(words, &places) ?:
			  ftn_resolve_places(ctl, &places);

	if (ret)
		return ret;
	name_places(ctl, &places);
	for (unsigned int i = 0; !ret && i < places.iifs.count; i++)
		ret = ler_row_queue(&ctl->batch, &ler_map_type, LER_VERB_DEL,
				    ftn_place(&places, i), 0, &ctl->err);
	return ret;
}

static int run_clear(struct ctl *ctl, struct ler_words *words)
{
	struct ler_ftn_row rule;
	struct nlmsghdr *nlh;
	int ret;

	ler_row_init(&ler_ftn_type, &rule);
	if ((ler_words_left(words) && ftn_table.parse_key(words, &rule)) ||
	    ler_words_end(words))
		return -EINVAL;
	ctl_set_subject(ctl, words);
	ret = ctl_connect(ctl) ?: ftn_resolve(ctl, &rule);
	if (ret)
		return ret;
	nlh = ler_msg(ctl->client, LER_CMD_FTN_CLEAR);
	ler_row_put_key(nlh, &ler_ftn_type, &rule);
	return ler_request(ctl->client, nlh, NULL, NULL, &ctl->err);
}

struct saving {
	struct ctl *ctl;
	struct ler_dict omitted; /* The numbers of daemons' rules. */
};

static int save_rule(const void *row, void *data)
{
	const struct ler_ftn_row *rule = row;
	struct saving *s = data;

	if (!ctl_omits(s->ctl, rule->origin))
		ctl_table_print(s->ctl, &ctl_ftn, rule);
	else if (!ler_dict_obtain(&s->omitted, &rule->id, sizeof(rule->id), 0))
		return ler_no_memory(&s->ctl->err);
	return 0;
}

void ftn_print_place(struct ler_printer *out, const char *verb,
		     const struct ler_map_row *place)
{
	ler_print_object(out, NULL);
	ler_print_words(out, "ftn");
	ler_print_uint(out, verb, place->ftn);
	ctl_print_iif(out, "iif", place->iif);
	if (place->has_after && place->after)
		ler_print_uint(out, "after", place->after);
	else if (place->has_after)
		ler_print_words(out, "first");
	if (place->storage)
		ctl_print_storage(out, place->storage);
	ler_print_object_end(out);
}

static int save_place(const void *row, void *data)
{
	struct ler_map_row place = *(const struct ler_map_row *)row;
	const struct saving *s = data;

	place.has_after = false;
	if (!ctl_omits(s->ctl, place.origin) &&
	    !ler_dict_find(&s->omitted, &place.ftn, sizeof(place.ftn)))
		ftn_print_place(&s->ctl->out, "attach", &place);
	return 0;
}

static int save(struct ctl *ctl)
{
	struct ler_list_row *lists = NULL;
	struct saving s = { ctl };
	int ret = ctl_each_row(ctl, &ler_ftn_type, save_rule, &s);
	size_t count = 0;

	if (!ret)
		ret = ftn_read_lists(ctl, &lists, &count);
	for (size_t i = 0; !ret && i < count; i++)
		ret = ftn_each_place(ctl, lists[i].iif, save_place, &s);
	ler_dict_free(&s.omitted);
	free(lists);
	return ret;
}

static void print_fields(FILE *file, const char *name, bool of_probe)
{
	int indent = fprintf(file, "%-6s :=", name), column = indent;
	char usage[CTL_TEXT_SIZE];

	ler_for_each_match_field(field) {
		ctl_format(usage,
			   of_probe && field->in_every_probe ? " %s %s" :
							       " [%s %s]",
			   field->keyword,
			   of_probe ? field->kind->probe_usage :
				      field->kind->usage);
		if (column + strlen(usage) > HELP_WIDTH)
			column = fprintf(file, "\n%*s", indent, "") - 1;
		column += fprintf(file, "%s", usage);
	}
	fputc('\n', file);
}

void ftn_print_probe_help(FILE *file)
{
	print_fields(file, "PACKET", true);
}

static void print_help(FILE *file)
{
	print_fields(file, "MATCH", false);
	ftn_print_probe_help(file);
}

const struct ctl_object ctl_ftn = {
	.name = "ftn",
	.summary = "rules that steer packets into paths and tunnels",
	.print_help = print_help,
	.help = "ACTS   := [police {RATE [burst SIZE] [exceed {drop | set-dscp D}] | none}]\n"
		"          [set-dscp {D | none}] [log | no-log]\n"
		"TARGET := lsp NAME | tunnel NAME | encap NAME | endpoint ADDRESS [color N] |\n"
		"          color N [fallback {route | drop}] | vrf NAME | action {none | drop}\n"
		"GUARDS := [on-missing {route | drop}] [if-routed | no-if-routed]\n"
		"PLACE  := iif LIST[,LIST...] [first | after RULE | before RULE]\n"
		"RULE   := N | NAME\n"
		"LIST   := IFNAME | any | local\n"
		"ADDRS  := ADDRESS | ADDRESS/LENGTH | ADDRESS-ADDRESS\n"
		"PORTS  := PORT | PORT-PORT\n"
		"FLAGS  := names with commas between them, as in syn/syn,ack\n"
		"RATE   := as for tc, such as 10mbit, or Npps\n"
		"\n"
		"The first match wins: in the interface's own list, then in that of \"any\".\n"
		"\"local\" is for the router's own packets. A rule goes last unless it is given\n"
		"a position. In set, the value \"any\" takes a field out of the rule, and so does\n"
		"\"fragment ignore\". \"color\" keeps a route's service labels, and puts them on the\n"
		"path of that color to the route's egress. \"on-missing\" says what becomes of\n"
		"packets while the target does not exist. \"if-routed\" steers only what the\n"
		"kernel's route would forward in the clear.\n",
	.verbs =
		(const struct ctl_verb[]){
			{ "add",
			  "[id N] [name NAME] MATCH [descr TEXT] ACTS TARGET\nGUARDS [disabled] [PLACE]",
			  run_add, ftn_declare_add },
			{ "set",
			  "RULE [name {NAME | none}] MATCH [descr TEXT] ACTS\n[TARGET] GUARDS [disabled | enabled]",
			  ctl_table_set, ctl_table_declare_set },
			{ "del", "RULE", ctl_table_del, ftn_declare_del },
			{ "attach", "RULE PLACE", run_attach,
			  ftn_declare_attach },
			{ "detach", "RULE iif LIST[,LIST...]", run_detach,
			  ftn_declare_detach },
			{ "show", "[RULE | iif LIST | lsp NAME]", ftn_show },
			{ "match", "iif LIST PACKET", ftn_match },
			{ "clear", "[RULE]", run_clear },
			{ 0 },
		},
	.data = &ftn_table,
	.state_size = sizeof(struct ftn_state),
	.release = ftn_release,
	.plan = ftn_plan,
	.committed = committed,
	.save = save,
	.doctor = doctor_rules,
};
