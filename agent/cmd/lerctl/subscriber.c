// SPDX-License-Identifier: GPL-2.0
/* The prefixes that give addresses their subscriber IDs. */
#include <string.h>

#include "agent/cmd/lerctl/table.h"
#include "agent/proto/rtfm/attr.h"

static int parse_key(struct ler_words *words, void *data)
{
	struct ler_subscriber_row *row = data;
	struct ler_ip *first = &row->address, last;
	uint8_t mask[sizeof(last.octets)];
	bool aligned = true;
	int len;

	if (ler_words_ip_range(words, first, &last))
		return -EINVAL;
	for (size_t i = 0; i < last.len; i++) {
		mask[i] = ~(first->octets[i] ^ last.octets[i]);
		aligned &= !(first->octets[i] & ~mask[i]);
	}
	len = rtfm_prefix_len(mask, last.len);
	if (len < 0 || !aligned)
		return ler_words_reject(words,
					"expected a prefix, as ADDRESS/LENGTH");
	row->prefix_len = len;
	return 0;
}

static int parse(struct ler_words *words, void *row, bool adding)
{
	struct ler_operand *name = &((struct ler_subscriber_row *)row)->name;

	if (ler_words_expect(words, "name") ||
	    ler_words_text(words, name->octets, &name->len,
			   sizeof(name->octets)))
		return -EINVAL;
	if (!name->len)
		return ler_words_reject(words,
					"expected a name of 1 to %zu bytes",
					sizeof(name->octets));
	return ler_words_end(words);
}

static void print(struct ctl *ctl, const void *data)
{
	const struct ler_subscriber_row *row = data;
	char prefix[LER_FORMAT_SIZE];
	size_t len = strlen(ler_format_ip(prefix, &row->address));

	snprintf(prefix + len, sizeof(prefix) - len, "/%u", row->prefix_len);
	ler_print_string(&ctl->out, ler_json_key(&ctl->out, "prefix"), prefix);
	ler_print_text(&ctl->out, "name", row->name.octets, row->name.len);
}

static const struct ctl_table table = {
	.type = &ler_subscriber_type,
	.id = LER_TABLE_ID_SUBSCRIBER,
	.parse_key = parse_key,
	.parse = parse,
	.print = print,
};

const struct ctl_object ctl_subscriber = {
	.name = "subscriber",
	.summary = "name the customers behind prefixes, for the meter",
	.help = "The longest prefix that holds an address gives its SourceSubscriberID or\n"
		"DestSubscriberID. Many prefixes can have one name, of up to 20 bytes.\n",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS("PREFIX", "name TEXT", "name TEXT"),
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.plan = ctl_table_plan,
	.save = ctl_table_save,
};
