// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/reader/format.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "agent/lib/print.h"

#define TIME_SIZE 32

#define for_each_item(item, format)                            \
	for (const struct format_item *item = (format)->items; \
	     item < (format)->items + (format)->item_count; item++)

size_t format_select(struct format *format, const struct rtfm_attr *attr)
{
	size_t place = 0;

	/* Flows have fewer attributes than a package has room for. */
	while (place < format->attr_count && format->attrs[place] != attr)
		place++;
	if (place == format->attr_count)
		format->attrs[format->attr_count++] = attr;
	return place;
}

int format_add(struct format *format, const struct rtfm_attr *attr,
	       const char *separator, struct ler_error *err)
{
	/* Only a flow data file has a use for separators and for repeats. */
	if (format->kind != FORMAT_FLOWS) {
		for_each_item(item, format)
			if (item->attr == attr)
				return 0;
		if (!attr)
			return 0;
	}
	if (format->item_count == ARRAY_SIZE(format->items))
		return ler_fail(err, -E2BIG,
				"a line can have at most %zu items",
				ARRAY_SIZE(format->items));
	format->items[format->item_count++] =
		(struct format_item){ attr, separator,
				      attr ? format_select(format, attr) : 0 };
	return 0;
}

static bool is_number(const struct rtfm_attr *attr,
		      const struct package_value *value)
{
	return value->tag != BER_OCTETS ||
	       (rtfm_attr_is_number(attr) && value->string.len);
}

static uint64_t number_of(const struct package_value *value)
{
	if (value->tag != BER_OCTETS)
		return value->number;
	return rtfm_number(value->string.octets, value->string.len);
}

/* Flow data files */

static void put_word(const char *word, FILE *file)
{
	size_t len = strlen(word);

	fputs(ler_is_bare_word(word, len) ? word : LER_QUOTE(word, len), file);
}

static void put_local_time(time_t time, FILE *file)
{
	char text[TIME_SIZE];
	struct tm tm;

	/* The year has two digits in these files, which compilers warn of. */
	strftime(text, sizeof(text), "%H:%M:%S %a %e %b",
		 localtime_r(&time, &tm));
	fprintf(file, "%s %02d", text, tm.tm_year % 100);
}

static void put_attr_name(const struct rtfm_attr *attr, FILE *file)
{
	const char *name = attr->name;

	if (attr->number == RTFM_RULE_SET)
		name = "flowRuleSet";
	else if (attr->number == RTFM_LAST_ACTIVE_TIME)
		name = "lastTime";
	for (; *name; name++)
		putc(tolower((unsigned char)*name), file);
}

static void put_value(const struct rtfm_attr *attr,
		      const struct package_value *value, FILE *file)
{
	char text[RTFM_VALUE_SIZE];

	if (is_number(attr, value))
		fprintf(file, "%" PRIu64, number_of(value));
	else
		fputs(rtfm_value_text(text, attr, value->string.octets,
				      value->string.len),
		      file);
}

/* A separator takes the place of the blank. Without @values, writes the names. */
static void put_record(const struct format *format,
		       const struct package_value *values, FILE *file)
{
	for_each_item(item, format) {
		if (!item->attr) {
			fputs(item->separator, file);
			continue;
		}
		if (item > format->items && item[-1].attr)
			putc(' ', file);
		if (values)
			put_value(item->attr, &values[item->place], file);
		else
			put_attr_name(item->attr, file);
	}
	putc('\n', file);
}

static void put_flows_header(const struct format *format, time_t time,
			     FILE *file)
{
	fprintf(file,
		"##NeTraMet format, by ler-reader v" LER_VERSION ".  -c%u -r ",
		format->interval);
	put_word(format->ruleset, file);
	fputs("  ", file);
	put_word(format->meter, file);
	fputs("  starting at ", file);
	put_local_time(time, file);
	fputs("\n#Format: ", file);
	put_record(format, NULL, file);
}

/* CSV and JSON */

static const char *utc_text(char text[TIME_SIZE], time_t time)
{
	struct tm tm;

	strftime(text, TIME_SIZE, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&time, &tm));
	return text;
}

/* Writes a string as lerctl does, unterminated. Returns its length. */
static size_t string_text(char text[RTFM_VALUE_SIZE],
			  const struct rtfm_attr *attr,
			  const struct ler_operand *string)
{
	size_t len = 0;

	if (attr->syntax == RTFM_TEXT) {
		len = rtfm_text_len(string->octets, string->len);
		memcpy(text, string->octets, len);
	} else if (attr->syntax == RTFM_OCTETS) {
		for (size_t i = 0; i < string->len; i++)
			len += sprintf(text + len, "%s%02x", i ? ":" : "",
				       string->octets[i]);
	} else if (string->len) {
		len = strlen(rtfm_value_text(text, attr, string->octets,
					     string->len));
	}
	return len;
}

/* An apostrophe keeps a spreadsheet from running a name as a formula. */
static void put_csv_text(const char *text, size_t len, FILE *file)
{
	bool formula = len && strchr("=+-@'", text[0]) && text[0];
	bool quoted = memchr(text, ',', len) || memchr(text, '"', len);

	fprintf(file, "%s%s", quoted ? "\"" : "", formula ? "'" : "");
	for (size_t at = 0, size; at < len; at += size) {
		uint32_t code = 0;

		size = ler_utf8_next(text + at, len - at, &code);
		if (!size || !ler_char_is_plain(code) || code == '\\') {
			fprintf(file, "\\x%02x", (unsigned char)text[at]);
			size = 1;
			continue;
		}
		if (code == '"')
			putc('"', file);
		fwrite(text + at, 1, size, file);
	}
	if (quoted)
		putc('"', file);
}

static void put_csv(const struct format *format, const struct data_set *set,
		    const struct package_value *values, FILE *file)
{
	char text[RTFM_VALUE_SIZE];

	fprintf(file, "%s,", utc_text(text, set->time));
	put_csv_text(format->meter, strlen(format->meter), file);
	fprintf(file, ",%u", set->to);
	for_each_item(item, format) {
		const struct package_value *value = &values[item->place];

		putc(',', file);
		if (is_number(item->attr, value))
			fprintf(file, "%" PRIu64, number_of(value));
		else
			put_csv_text(text,
				     string_text(text, item->attr,
						 &value->string),
				     file);
	}
	putc('\n', file);
}

static void put_json(const struct format *format, const struct data_set *set,
		     const struct package_value *values, FILE *file)
{
	struct ler_printer out = { file, true };
	char text[RTFM_VALUE_SIZE];

	ler_print_object(&out, NULL);
	ler_print_string(&out, "time", utc_text(text, set->time));
	ler_print_string(&out, "meter", format->meter);
	ler_print_uint(&out, "uptime", set->to);
	for_each_item(item, format) {
		const struct package_value *value = &values[item->place];

		if (is_number(item->attr, value))
			ler_print_uint(&out, item->attr->name,
				       number_of(value));
		else if (value->string.len)
			ler_print_text(&out, item->attr->name, text,
				       string_text(text, item->attr,
						   &value->string));
	}
	ler_print_object_end(&out);
}

void format_header(const struct format *format, time_t time, FILE *file)
{
	if (format->kind == FORMAT_FLOWS)
		put_flows_header(format, time, file);
	if (format->kind != FORMAT_CSV)
		return;
	fputs("time,meter,uptime", file);
	for_each_item(item, format)
		fprintf(file, ",%s", item->attr->name);
	putc('\n', file);
}

void format_begin(const struct format *format, const struct data_set *set,
		  FILE *file)
{
	if (format->kind != FORMAT_FLOWS)
		return;
	fputs("#Time: ", file);
	put_local_time(set->time, file);
	putc(' ', file);
	put_word(format->meter, file);
	fprintf(file, " Flows from %u to %u\n", set->from, set->to);
}

void format_flow(const struct format *format, const struct data_set *set,
		 const struct package_value *values, FILE *file)
{
	if (format->kind == FORMAT_FLOWS)
		put_record(format, values, file);
	else if (format->kind == FORMAT_CSV)
		put_csv(format, set, values, file);
	else
		put_json(format, set, values, file);
}
