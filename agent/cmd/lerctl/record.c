// SPDX-License-Identifier: GPL-2.0
/* Rows that the kernel keeps for management agents, so that save has them. */
#include "agent/cmd/lerctl/record.h"

#include "agent/cmd/lerctl/table.h"

static int parse_key(struct ler_words *words, void *row)
{
	struct ler_record_row *record = row;

	if (ler_words_u32(words, 0, UINT32_MAX, &record->kind) ||
	    ler_words_expect(words, "key"))
		return -EINVAL;
	return ler_words_hex(words, record->key.octets, &record->key.len, 0,
			     LER_RECORD_KEY_LEN_MAX);
}

static int parse(struct ler_words *words, void *row, bool adding)
{
	struct ler_userdata *value = &((struct ler_record_row *)row)->value;

	if (ler_words_expect(words, "value") ||
	    ler_words_hex(words, value->octets, &value->len, 0,
			  LER_USERDATA_LEN_MAX))
		return -EINVAL;
	return ler_words_end(words);
}

static void print(struct ctl *ctl, const void *row)
{
	const struct ler_record_row *record = row;
	struct ler_printer *out = &ctl->out;

	ler_print_uint(out, ler_json_key(out, "kind"), record->kind);
	ler_print_hex(out, "key", record->key.octets, record->key.len);
	ler_print_hex(out, "value", record->value.octets, record->value.len);
	if (ctl->saving && record->kind == RECORD_METER_SETTINGS)
		ler_print_words(&ctl->out,
				"# which meter settings an origin gives");
}

static int save_row(const void *row, void *ctl)
{
	if (((const struct ler_record_row *)row)->kind != RECORD_METER_SETTINGS)
		ctl_table_print(ctl, &ctl_record, row);
	return 0;
}

static int save(struct ctl *ctl)
{
	return ctl_each_row(ctl, &ler_record_type, save_row, ctl);
}

static const struct ctl_table table = {
	.type = &ler_record_type,
	.id = LER_TABLE_ID_RECORD,
	.parse_key = parse_key,
	.parse = parse,
	.print = print,
};

const struct ctl_object ctl_record = {
	.name = "record",
	.summary = "rows that only the SNMP agent reads",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS("KIND key HEX", "value HEX",
					"value HEX"),
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.plan = ctl_table_plan,
	.save = save,
};
