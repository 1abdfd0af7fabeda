// SPDX-License-Identifier: GPL-2.0
/* Which flows are wanted, and in what order. */
#include <netinet/ether.h>
#include <stdlib.h>
#include <string.h>

#include "agent/cmd/lerctl/flow.h"
#include "agent/cmd/lerctl/host.h"

#define INTERVAL_MIN 0.1
#define INTERVAL_MAX 86400

static const struct ler_name keywords[] = {
	{ "flow", RTFM_FLOW_INDEX },
	{ "family", LER_RTFM_SOURCE_PEER_TYPE },
	{ "from", LER_RTFM_SOURCE_PEER_ADDRESS },
	{ "to", LER_RTFM_DEST_PEER_ADDRESS },
	{ "proto", LER_RTFM_SOURCE_TRANS_TYPE },
	{ "sport", LER_RTFM_SOURCE_TRANS_ADDRESS },
	{ "dport", LER_RTFM_DEST_TRANS_ADDRESS },
	{ "iif", LER_RTFM_SOURCE_INTERFACE },
	{ "oif", LER_RTFM_DEST_INTERFACE },
	{ "label", LER_RTFM_TOP_LABEL },
	{ "packets", FLOW_PACKETS },
	{ "octets", FLOW_OCTETS },
	{ NULL },
};

static const struct {
	const char *keyword;
	uint32_t source, dest;
} either_end[] = {
	{ "host", LER_RTFM_SOURCE_PEER_ADDRESS, LER_RTFM_DEST_PEER_ADDRESS },
	{ "port", LER_RTFM_SOURCE_TRANS_ADDRESS, LER_RTFM_DEST_TRANS_ADDRESS },
	{ "subscriber", LER_RTFM_SOURCE_SUBSCRIBER_ID,
	  LER_RTFM_DEST_SUBSCRIBER_ID },
};

enum option {
	SORT,
	ORDER,
	LIMIT,
	INTERVAL,
	COUNT
};

static const char *const options[] = { "sort", "order", "limit", "interval",
				       "count" };

const char *flow_keyword(uint32_t attribute)
{
	return ler_name_of(keywords, attribute);
}

uint32_t flow_lsp_number(const struct ler_lsp_row *lsp)
{
	return rtfm_number(lsp->index.octets, lsp->index.len);
}

static struct flow_value from_number(uint64_t number)
{
	struct flow_value value = { sizeof(number) };

	for (int i = value.len; i--; number >>= 8)
		value.octets[i] = number;
	return value;
}

static struct flow_value from_octets(const uint8_t *octets, size_t len)
{
	struct flow_value value = { len };

	memcpy(value.octets, octets, len);
	return value;
}

static int compare_values(const struct flow_value *a,
			  const struct flow_value *b)
{
	return a->len - b->len ?: memcmp(a->octets, b->octets, a->len);
}

/* False if @attribute is one of the key. */
static bool measure(const struct flow_entry *entry, uint32_t attribute,
		    uint64_t *number)
{
	const struct ler_flow_row *row = &entry->row;
	const uint64_t *counter = entry->counter;

	switch (attribute) {
	case RTFM_FLOW_INDEX:
		*number = row->index;
		return true;
	case RTFM_FLOW_STATUS:
		*number = row->idle ? RTFM_INACTIVE : RTFM_CURRENT;
		return true;
	case RTFM_RULE_SET:
		*number = row->ruleset;
		return true;
	case RTFM_TO_OCTETS ... RTFM_FROM_PDUS:
		*number = counter[attribute - RTFM_TO_OCTETS];
		return true;
	case FLOW_OCTETS:
		*number = counter[0] + counter[2];
		return true;
	case FLOW_PACKETS:
		*number = counter[1] + counter[3];
		return true;
	case RTFM_FIRST_TIME:
		*number = row->total.first_time / LER_NS_PER_CENTISECOND;
		return true;
	case RTFM_LAST_ACTIVE_TIME:
		*number = row->total.last_time / LER_NS_PER_CENTISECOND;
		return true;
	default:
		return false;
	}
}

/* An address stands for its whole prefix. What a flow lacks has no length. */
static void value_of(const struct flow_entry *entry, uint32_t attribute,
		     struct flow_value *min, struct flow_value *max)
{
	const struct rtfm_attr *attr;
	const struct ler_flow_key *key;
	uint64_t number;

	if (measure(entry, attribute, &number)) {
		*min = *max = from_number(number);
		return;
	}
	attr = rtfm_attr(attribute);
	key = ler_flow_key(&entry->row, attribute);
	if (!key)
		*min = (struct flow_value){ 0 };
	else if (rtfm_attr_is_number(attr))
		*min = from_number(rtfm_number(key->value, key->len));
	else
		*min = from_octets(key->value, key->len);
	*max = *min;
	for (size_t i = 0; i < max->len && attr->syntax == RTFM_PEER_ADDRESS;
	     i++)
		max->octets[i] |= ~key->mask[i];
}

static bool overlaps(const struct flow_filter *filter,
		     const struct flow_entry *entry, uint32_t attribute)
{
	struct flow_value min, max;

	value_of(entry, attribute, &min, &max);
	return compare_values(&min, &filter->max) <= 0 &&
	       compare_values(&max, &filter->min) >= 0;
}

bool flow_matches(const struct flow_query *query,
		  const struct flow_entry *entry)
{
	for (unsigned int i = 0; i < query->filter_count; i++) {
		const struct flow_filter *filter = &query->filter[i];

		if (!overlaps(filter, entry, filter->attribute) &&
		    !(filter->other && overlaps(filter, entry, filter->other)))
			return false;
	}
	return true;
}

static int compare_entries(const void *first, const void *second, void *data)
{
	const struct flow_entry *a = *(struct flow_entry *const *)first;
	const struct flow_entry *b = *(struct flow_entry *const *)second;
	const struct flow_query *query = data;
	struct flow_value x, y, unused;
	int order;

	value_of(a, query->sort, &x, &unused);
	value_of(b, query->sort, &y, &unused);
	order = query->descending ? compare_values(&y, &x) :
				    compare_values(&x, &y);
	return order ?:
		       (a->row.index > b->row.index) -
			       (a->row.index < b->row.index);
}

void flow_sort(const struct flow_query *query, struct flow_entry **entries,
	       size_t count)
{
	if (query->sort && count)
		qsort_r(entries, count, sizeof(struct flow_entry *),
			compare_entries, (void *)query);
}

/* 0 unless the next word names something that flows can be told apart by. */
static uint32_t accept_attribute(struct ler_words *words)
{
	const struct ler_word *word = &words->word[words->next];
	const struct rtfm_attr *attr;
	uint32_t number;

	if (!ler_words_left(words))
		return 0;
	if (!ler_name_find(keywords, word->text, word->len, &number)) {
		attr = rtfm_attr_find(word->text, word->len);
		if (!attr || !(attr->flags & RTFM_IN_FLOW) ||
		    attr->flags & RTFM_IS_MASK ||
		    attr->number == RTFM_FLOW_TIME_MARK ||
		    attr->number == RTFM_PDU_SCALE ||
		    attr->number == RTFM_OCTET_SCALE)
			return 0;
		number = attr->number;
	}
	words->keyword = word->text;
	words->next++;
	return number;
}

static const char *parse_u64(const char *s, uint64_t *number)
{
	char *end;

	if (*s < '0' || *s > '9')
		return NULL;
	errno = 0;
	*number = strtoull(s, &end, 10);
	return errno ? NULL : end;
}

/* N, N-M, or N- for no less. */
static bool parse_range(const char *s, uint64_t *min, uint64_t *max)
{
	s = parse_u64(s, min);
	if (!s)
		return false;
	*max = *s ? UINT64_MAX : *min;
	if (*s && *s++ != '-')
		return false;
	if (*s)
		s = parse_u64(s, max);
	return s && !*s;
}

static int parse_numbers(struct ler_words *words, const struct rtfm_attr *attr,
			 struct flow_filter *filter)
{
	static const char what[] = "N, N-M or N-";
	uint64_t min = 0, max = 0;
	const char *word;
	uint32_t constant;

	if (ler_words_string(words, what, &word))
		return -EINVAL;
	if (attr && rtfm_constant_find(attr, word, strlen(word), &constant)) {
		min = max = constant;
	} else if (parse_range(word, &min, &max)) {
		if (min > max)
			return ler_words_reject(
				words,
				"reversed range: expected the lower number first");
		if (attr && attr->bits < 32 && min >> attr->bits)
			return ler_words_reject(
				words, "expected a number from 0 to %u",
				(1U << attr->bits) - 1);
	} else if (filter->attribute == LER_RTFM_LSP ||
		   filter->attribute == LER_RTFM_SOURCE_INTERFACE ||
		   filter->attribute == LER_RTFM_DEST_INTERFACE) {
		filter->name = word;
	} else {
		return ler_words_reject(words, "expected %s%s",
					attr && attr->syntax != RTFM_NUMBER ?
						"a known name, " :
						"",
					what);
	}
	filter->min = from_number(min);
	filter->max = from_number(max);
	return 0;
}

static int parse_string(struct ler_words *words, const struct rtfm_attr *attr,
			struct flow_value *value)
{
	struct ether_addr mac;
	uint16_t len;
	int ret = 0;

	value->len = rtfm_attr_width(attr);
	if (attr->syntax == RTFM_TEXT)
		return ler_words_text(words, value->octets, &len, value->len);
	if (value->len == sizeof(mac) && ler_words_left(words) &&
	    ether_aton_r(words->word[words->next].text, &mac)) {
		memcpy(value->octets, &mac, sizeof(mac));
		words->next++;
	} else if (value->len == sizeof(mac)) {
		ret = ler_words_expected(
			words, "an address such as 02:00:5e:00:53:01");
	} else {
		ret = ler_words_hex(words, value->octets, &len, 1, value->len);
	}
	return ret;
}

static int parse_filter_value(struct ler_words *words,
			      struct flow_filter *filter)
{
	const struct rtfm_attr *attr = rtfm_attr(filter->attribute);
	struct ler_ip min, max;
	uint16_t low, high;
	int ret;

	if (attr && attr->syntax == RTFM_PORT) {
		if (ler_words_port_range(words, &low, &high))
			return -EINVAL;
		filter->min = from_number(low);
		filter->max = from_number(high);
		return 0;
	}
	if (!attr || rtfm_attr_is_number(attr))
		return parse_numbers(words, attr, filter);
	if (attr->syntax == RTFM_PEER_ADDRESS) {
		if (ler_words_ip_range(words, &min, &max))
			return -EINVAL;
		filter->min = from_octets(min.octets, min.len);
		filter->max = from_octets(max.octets, max.len);
		return 0;
	}
	ret = parse_string(words, attr, &filter->min);
	filter->max = filter->min;
	return ret;
}

static bool accept_filter(struct ler_words *words, struct flow_filter *filter)
{
	*filter = (struct flow_filter){ accept_attribute(words) };
	for (size_t i = 0; !filter->attribute && i < ARRAY_SIZE(either_end);
	     i++) {
		if (!ler_words_accept(words, either_end[i].keyword))
			continue;
		words->keyword = either_end[i].keyword;
		filter->attribute = either_end[i].source;
		filter->other = either_end[i].dest;
	}
	return filter->attribute;
}

static int accept_option(struct ler_words *words, bool top)
{
	for (int i = 0; i <= (top ? COUNT : LIMIT); i++) {
		if (ler_words_accept(words, options[i])) {
			words->keyword = options[i];
			return i;
		}
	}
	return -1;
}

static int parse_interval(struct ler_words *words, uint32_t *ms)
{
	static const char what[] = "seconds, from 0.1 to 86400";
	const char *word;
	double seconds;
	char *end;

	if (ler_words_string(words, what, &word))
		return -EINVAL;
	seconds = strtod(word, &end);
	if (*end || !(seconds >= INTERVAL_MIN && seconds <= INTERVAL_MAX))
		return ler_words_reject(words, "expected %s", what);
	*ms = (uint32_t)(seconds * 1000);
	return 0;
}

static int parse_pair(struct ler_words *words, struct flow_query *query,
		      int *order)
{
	static const struct ler_name orders[] = { { "ascending", false },
						  { "descending", true },
						  { NULL } };
	struct flow_filter filter;

	words->keyword = NULL;
	switch (accept_option(words, query->top)) {
	case SORT:
		query->sort = accept_attribute(words);
		return query->sort ?
			       0 :
			       ler_words_expected(
				       words,
				       "packets, octets, from, to or another attribute of flows");
	case ORDER:
		*order = ler_words_choice(words, orders);
		return *order < 0 ? *order : 0;
	case LIMIT:
		return ler_words_u32(words, 1, UINT32_MAX, &query->limit);
	case INTERVAL:
		return parse_interval(words, &query->interval_ms);
	case COUNT:
		return ler_words_u32(words, 1, UINT32_MAX, &query->count);
	}
	if (!accept_filter(words, &filter)) {
		words->next++;
		return ler_words_reject(
			words,
			"unknown keyword, expected from, to, host, proto, sport, dport, port, another attribute of flows, sort, order or limit");
	}
	if (query->filter_count == FLOW_FILTERS_MAX)
		return ler_words_reject(words, "expected at most %d filters",
					FLOW_FILTERS_MAX);
	query->filter[query->filter_count] = filter;
	return parse_filter_value(words, &query->filter[query->filter_count++]);
}

/* The rest comes in pairs, so a rule set can be called what a keyword is. */
static bool starts_with_name(struct ler_words words, bool top)
{
	struct flow_filter filter;

	if ((words.count - words.next) % 2)
		return true;
	return ler_words_left(&words) && accept_option(&words, top) < 0 &&
	       !accept_filter(&words, &filter);
}

int flow_parse_query(struct ler_words *words, struct flow_query *query)
{
	int ret = 0, order = -1;

	if (starts_with_name(*words, query->top))
		ret = meter_parse_name(words, query->ruleset);
	while (!ret && ler_words_left(words))
		ret = parse_pair(words, query, &order);

	if (!query->sort && (query->top || order >= 0))
		query->sort = query->top ? FLOW_OCTETS : RTFM_FLOW_INDEX;
	/* The largest and the latest come first. */
	query->descending = query->sort >= FLOW_PACKETS ||
			    (query->sort >= RTFM_TO_OCTETS &&
			     query->sort <= RTFM_LAST_ACTIVE_TIME);
	if (order >= 0)
		query->descending = order;
	return ret;
}

static int look_up(struct ctl *ctl, const struct flow_filter *filter,
		   uint32_t *number)
{
	struct ler_lsp_row lsp;
	int ret;

	if (filter->attribute != LER_RTFM_LSP) {
		struct host_link link = { 0 };

		ret = host_find_link(filter->name, &link, &ctl->err);
		*number = link.index;
		if (ret == -ENOENT)
			return ctl_refuse(ctl, 0, ret,
					  "there is no interface %s",
					  CTL_NAME(filter->name));
		return ret;
	}
	ler_row_init(&ler_lsp_type, &lsp);
	snprintf(lsp.name, sizeof(lsp.name), "%s", filter->name);
	ret = ler_row_get(ctl->client, &ler_lsp_type, &lsp, &ctl->err);
	*number = flow_lsp_number(&lsp);
	return ret;
}

int flow_resolve_query(struct ctl *ctl, struct flow_query *query)
{
	for (unsigned int i = 0; i < query->filter_count; i++) {
		struct flow_filter *filter = &query->filter[i];
		uint32_t number;
		int ret;

		if (!filter->name)
			continue;
		ret = look_up(ctl, filter, &number);
		if (ret)
			return ret;
		filter->min = filter->max = from_number(number);
	}
	return 0;
}
