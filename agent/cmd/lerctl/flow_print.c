// SPDX-License-Identifier: GPL-2.0
/* Flows as JSON objects, or as a table of the attributes that they have. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/flow.h"

#define CELL_SIZE LER_QUOTED_SIZE(LER_METER_TEXT_LEN_MAX)
#define COLUMNS_MAX (LER_FLOW_KEYS_MAX + FLOW_COUNTERS + 2)

struct column {
	uint32_t attribute;
	int width;
};

struct table {
	struct ctl *ctl;
	struct flow_names *names;
	bool rates;
	struct column column[COLUMNS_MAX];
	unsigned int count;
};

static const struct ler_name family_names[] = {
	{ "ipv4", LER_PEER_TYPE_IPV4 },
	{ "ipv6", LER_PEER_TYPE_IPV6 },
	{ "other", LER_PEER_TYPE_IEEE802 },
	{ NULL },
};

/* The columns that come first. The rest follow in order of number. */
static const uint16_t leading[] = {
	LER_RTFM_SOURCE_PEER_TYPE,     LER_RTFM_SOURCE_TRANS_TYPE,
	LER_RTFM_SOURCE_INTERFACE,     LER_RTFM_SOURCE_PEER_ADDRESS,
	LER_RTFM_SOURCE_TRANS_ADDRESS, LER_RTFM_DEST_INTERFACE,
	LER_RTFM_DEST_PEER_ADDRESS,    LER_RTFM_DEST_TRANS_ADDRESS,
};

void flow_names_free(struct flow_names *names)
{
	free(names->sets);
	host_free_links(&names->links);
	ler_dict_free(&names->lsps);
	*names = (struct flow_names){ 0 };
}

static int note_lsp(const void *data, void *arg)
{
	const struct ler_lsp_row *lsp = data;
	uint32_t number = flow_lsp_number(lsp);
	char *name = ler_dict_obtain(arg, &number, sizeof(number),
				     sizeof(lsp->name));

	if (!name)
		return -ENOMEM;
	memcpy(name, lsp->name, sizeof(lsp->name));
	return 0;
}

static bool is_interface(uint32_t attribute)
{
	return attribute == LER_RTFM_SOURCE_INTERFACE ||
	       attribute == LER_RTFM_DEST_INTERFACE;
}

/* Names are read when a flow first needs them. */
static int learn_names(struct ctl *ctl, struct flow_names *names,
		       const struct ler_flow_row *row)
{
	int ret = 0;

	for (unsigned int i = 0; !ret && i < row->key_count; i++) {
		uint16_t attribute = row->keys[i].attribute;

		if (is_interface(attribute) && !names->has_links) {
			names->has_links = true;
			ret = host_read_links(&names->links, &ctl->err);
		} else if (attribute == LER_RTFM_LSP && !names->has_lsps) {
			names->has_lsps = true;
			ret = ctl_each_row(ctl, &ler_lsp_type, note_lsp,
					   &names->lsps);
		}
	}
	return ret == -EINTR ? 0 : ret;
}

/* The interface or path that @key stands for, or NULL. */
static const char *name_of(const struct flow_names *names,
			   const struct ler_flow_key *key)
{
	uint32_t number = rtfm_number(key->value, key->len);
	const struct host_link *link;

	if (key->attribute == LER_RTFM_LSP)
		return ler_dict_find(&names->lsps, &number, sizeof(number));
	link = is_interface(key->attribute) ?
		       host_link_at(&names->links, number) :
		       NULL;
	return link ? link->name : NULL;
}

/* Link addresses are written as ip-link(8) has them. */
static char *string_text(char buf[CELL_SIZE], const struct rtfm_attr *attr,
			 const uint8_t *octets, size_t len)
{
	char *out = buf;

	if (attr->syntax != RTFM_OCTETS)
		return rtfm_value_text(buf, attr, octets, len);
	*buf = '\0';
	for (size_t i = 0; i < len; i++)
		out += sprintf(out, i ? ":%02x" : "%02x", octets[i]);
	return buf;
}

static void print_value(struct ler_printer *out, const struct rtfm_attr *attr,
			const uint8_t *octets, size_t len)
{
	char text[CELL_SIZE];

	if (rtfm_attr_is_number(attr))
		ler_print_uint(out, attr->name, rtfm_number(octets, len));
	else if (attr->syntax == RTFM_TEXT)
		ler_print_text(out, attr->name, octets,
			       rtfm_text_len(octets, len));
	else
		ler_print_string(out, attr->name,
				 string_text(text, attr, octets, len));
}

static void print_key(struct ler_printer *out, const struct flow_names *names,
		      const struct ler_flow_key *key)
{
	const struct rtfm_attr *attr = rtfm_attr(key->attribute);
	const struct rtfm_attr *mask = rtfm_attr(key->attribute + 1);
	const char *name = name_of(names, key);
	char label[64];

	if (!attr)
		return;
	print_value(out, attr, key->value, key->len);
	if (mask && mask->flags & RTFM_IS_MASK)
		print_value(out, mask, key->mask, key->len);
	if (name) {
		snprintf(label, sizeof(label), "%sName", attr->name);
		ler_print_string(out, label, name);
	}
}

static void print_json(struct table *table, const struct flow_entry *entry,
		       int64_t epoch)
{
	static const char *const rate_keys[FLOW_COUNTERS] = {
		"toOctetsPerSecond",
		"toPDUsPerSecond",
		"fromOctetsPerSecond",
		"fromPDUsPerSecond",
	};
	const struct ler_flow_row *row = &entry->row;
	const struct ler_flow_counts *total = &row->total;
	const struct ler_meter_text *name =
		&table->names->sets->row[(uint8_t)row->ruleset].name;
	struct ler_printer *out = &table->ctl->out;

	ler_print_object(out, NULL);
	ler_print_uint(out, "ruleSet", row->ruleset);
	ler_print_text(out, "ruleSetName", name->octets, name->len);
	ler_print_uint(out, "flowIndex", row->index);
	ler_print_uint(out, "flowStatus",
		       row->idle ? RTFM_INACTIVE : RTFM_CURRENT);
	for (unsigned int i = 0; i < row->key_count; i++)
		print_key(out, table->names, &row->keys[i]);
	ler_print_uint(out, "toOctets", total->to_octets);
	ler_print_uint(out, "toPDUs", total->to_packets);
	ler_print_uint(out, "fromOctets", total->from_octets);
	ler_print_uint(out, "fromPDUs", total->from_packets);
	ler_print_uint(out, "firstTime",
		       total->first_time / LER_NS_PER_CENTISECOND);
	ler_print_uint(out, "lastActiveTime",
		       total->last_time / LER_NS_PER_CENTISECOND);
	ler_print_uint(out, "flowStartMilliseconds",
		       (total->first_time + epoch) / LER_NS_PER_MS);
	ler_print_uint(out, "flowEndMilliseconds",
		       (total->last_time + epoch) / LER_NS_PER_MS);
	ler_print_uint(out, "sample", row->sample);
	for (int i = 0; table->rates && i < FLOW_COUNTERS; i++)
		ler_print_uint(out, rate_keys[i], entry->counter[i]);
	ler_print_object_end(out);
}

static const char *word_text(char buf[CELL_SIZE], const void *s, size_t len)
{
	if (!ler_is_bare_word(s, len))
		return ler_quote(buf, CELL_SIZE, s, len);
	snprintf(buf, CELL_SIZE, "%.*s", (int)len, (const char *)s);
	return buf;
}

static const char *address_text(char buf[CELL_SIZE],
				const struct rtfm_attr *attr,
				const struct ler_flow_key *key)
{
	size_t len = strlen(string_text(buf, attr, key->value, key->len));
	int bits = rtfm_prefix_len(key->mask, key->len);
	char mask[CELL_SIZE];

	if (bits < 0)
		snprintf(buf + len, CELL_SIZE - len, "&%.*s", RTFM_VALUE_SIZE,
			 string_text(mask, attr, key->mask, key->len));
	else if (bits < 8 * key->len)
		snprintf(buf + len, CELL_SIZE - len, "/%d", bits);
	return buf;
}

static const char *key_text(char buf[CELL_SIZE], const struct flow_names *names,
			    const struct ler_flow_key *key)
{
	const struct rtfm_attr *attr = rtfm_attr(key->attribute);
	uint64_t number = rtfm_number(key->value, key->len);
	const char *name = name_of(names, key);

	if (attr->syntax == RTFM_PEER_TYPE)
		name = ler_name_of(family_names, number);
	else if (attr->syntax == RTFM_PROTOCOL)
		name = ler_name_of(ler_proto_names, number);
	if (name)
		return word_text(buf, name, strlen(name));
	if (attr->syntax == RTFM_TEXT)
		return word_text(buf, key->value,
				 rtfm_text_len(key->value, key->len));
	if (!rtfm_attr_is_number(attr))
		return address_text(buf, attr, key);
	snprintf(buf, CELL_SIZE, "%" PRIu64, number);
	return buf;
}

static bool is_counter(uint32_t attribute)
{
	return attribute >= RTFM_TO_OCTETS && attribute <= RTFM_FROM_PDUS;
}

static const char *heading(const struct table *table, uint32_t attribute)
{
	static const struct ler_name rates[] = {
		{ "to-bit/s", RTFM_TO_OCTETS },
		{ "to-pkt/s", RTFM_TO_PDUS },
		{ "from-bit/s", RTFM_FROM_OCTETS },
		{ "from-pkt/s", RTFM_FROM_PDUS },
		{ NULL },
	};

	if (table->rates && is_counter(attribute))
		return ler_name_of(rates, attribute);
	return flow_keyword(attribute) ?: rtfm_attr(attribute)->name;
}

/* A NULL @entry is the row of headings. */
static const char *cell(char buf[CELL_SIZE], const struct table *table,
			const struct flow_entry *entry, uint32_t attribute)
{
	const struct ler_meter_text *name;
	const struct ler_flow_key *key;
	uint64_t number;

	if (!entry)
		return heading(table, attribute);
	if (is_counter(attribute)) {
		number = entry->counter[attribute - RTFM_TO_OCTETS];
		if (table->rates && (attribute == RTFM_TO_OCTETS ||
				     attribute == RTFM_FROM_OCTETS))
			number *= 8;
	} else if (attribute == RTFM_FLOW_INDEX) {
		number = entry->row.index;
	} else if (attribute == RTFM_RULE_SET) {
		number = entry->row.ruleset;
		name = &table->names->sets->row[(uint8_t)number].name;
		if (name->len)
			return word_text(buf, name->octets, name->len);
	} else {
		key = ler_flow_key(&entry->row, attribute);
		return key ? key_text(buf, table->names, key) : "-";
	}
	snprintf(buf, CELL_SIZE, "%" PRIu64, number);
	return buf;
}

static void add_column(struct table *table, uint32_t attribute)
{
	for (unsigned int i = 0; i < table->count; i++)
		if (table->column[i].attribute == attribute)
			return;
	if (table->count < COLUMNS_MAX)
		table->column[table->count++] = (struct column){
			attribute, (int)strlen(heading(table, attribute))
		};
}

/* Both ends have the same types, and an address shows its family. */
static bool is_implied(const struct ler_flow_row *row, uint32_t attribute)
{
	if (attribute == LER_RTFM_SOURCE_PEER_TYPE)
		return row->peer_type != LER_PEER_TYPE_IEEE802 &&
		       (ler_flow_key(row, LER_RTFM_SOURCE_PEER_ADDRESS) ||
			ler_flow_key(row, LER_RTFM_DEST_PEER_ADDRESS));
	return attribute == LER_RTFM_DEST_PEER_TYPE ||
	       attribute == LER_RTFM_DEST_TRANS_TYPE;
}

static void add_key_column(struct table *table, uint32_t attribute,
			   struct flow_entry *const *entries, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (ler_flow_key(&entries[i]->row, attribute) &&
		    !is_implied(&entries[i]->row, attribute)) {
			add_column(table, attribute);
			return;
		}
	}
}

static void choose_columns(struct table *table,
			   struct flow_entry *const *entries, size_t count)
{
	char buf[CELL_SIZE];

	add_column(table, RTFM_FLOW_INDEX);
	for (size_t i = 1; i < count; i++)
		if (entries[i]->row.ruleset != entries[0]->row.ruleset)
			add_column(table, RTFM_RULE_SET);
	for (size_t i = 0; i < ARRAY_SIZE(leading); i++)
		add_key_column(table, leading[i], entries, count);
	for (const struct rtfm_attr *attr = rtfm_attrs; attr->name; attr++)
		if (attr->flags & RTFM_IN_RULE)
			add_key_column(table, attr->number, entries, count);
	add_column(table, RTFM_TO_PDUS);
	add_column(table, RTFM_TO_OCTETS);
	add_column(table, RTFM_FROM_PDUS);
	add_column(table, RTFM_FROM_OCTETS);

	for (struct column *c = table->column; c < table->column + table->count;
	     c++) {
		for (size_t i = 0; i < count; i++) {
			int width = (int)strlen(
				cell(buf, table, entries[i], c->attribute));

			if (width > c->width)
				c->width = width;
		}
	}
}

static void print_line(const struct table *table,
		       const struct flow_entry *entry)
{
	FILE *file = table->ctl->out.file;
	char buf[CELL_SIZE];

	for (const struct column *c = table->column;
	     c < table->column + table->count; c++)
		fprintf(file, "%s%*s", c == table->column ? "" : "  ",
			is_counter(c->attribute) ? c->width : -c->width,
			cell(buf, table, entry, c->attribute));
	if (entry && entry->row.sample != 1)
		fprintf(file, "  sample %u", entry->row.sample);
	fputc('\n', file);
}

int flow_print(struct ctl *ctl, struct flow_names *names, bool rates,
	       struct flow_entry *const *entries, size_t count)
{
	struct table table = { ctl, names, rates };
	int64_t epoch = ler_epoch_offset();
	int ret = 0;

	for (size_t i = 0; !ret && i < count; i++)
		ret = learn_names(ctl, names, &entries[i]->row);
	if (ret || !count)
		return ret;
	if (!ctl->out.json) {
		choose_columns(&table, entries, count);
		print_line(&table, NULL);
	}
	for (size_t i = 0; i < count; i++)
		if (ctl->out.json)
			print_json(&table, entries[i], epoch);
		else
			print_line(&table, entries[i]);
	return 0;
}
