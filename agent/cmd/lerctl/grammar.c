// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/grammar.h"

#include <string.h>

static const char *keyword_of(const struct ler_row_type *type,
			      const struct ctl_word *word)
{
	return word->keyword ?: type->members[word->attr].name;
}

void ctl_grammar_init(struct ctl_grammar *grammar,
		      const struct ler_row_type *type)
{
	grammar->type = type;
	grammar->count = 0;
	grammar->seen = 0;
}

void ctl_grammar_add(struct ctl_grammar *grammar, const char *keyword,
		     const struct ctl_word *word)
{
	grammar->word[grammar->count] = word;
	grammar->keywords[grammar->count++] = keyword;
	grammar->keywords[grammar->count] = NULL;
}

void ctl_grammar_add_list(struct ctl_grammar *grammar,
			  const struct ctl_word *list)
{
	for (const struct ctl_word *word = list; word->attr; word++) {
		ctl_grammar_add(grammar, keyword_of(grammar->type, word), word);
		if (word->opposite)
			ctl_grammar_add(grammar, word->opposite, word);
	}
}

static uint8_t group_of(const struct ctl_word *word)
{
	return word->group ?: word->attr;
}

/* Those keywords of @among that belong to @group, a bit for each. */
static uint64_t keywords_of(const struct ctl_grammar *grammar, uint8_t group,
			    uint64_t among)
{
	for (uint64_t left = among; left; left &= left - 1) {
		unsigned int i = __builtin_ctzll(left);

		if (i >= grammar->count || !grammar->word[i] ||
		    group_of(grammar->word[i]) != group)
			among &= ~LER_BIT(i);
	}
	return among;
}

bool ctl_grammar_has_seen(const struct ctl_grammar *grammar, uint8_t attr)
{
	return keywords_of(grammar, attr, grammar->seen);
}

static int check_only_one(const struct ctl_grammar *grammar, uint8_t group,
			  struct ler_words *words)
{
	uint64_t rivals = keywords_of(grammar, group, grammar->seen);
	char names[CTL_TEXT_SIZE], *end = names;

	if (!(rivals & (rivals - 1)))
		return 0;
	rivals = keywords_of(grammar, group, UINT64_MAX);
	while (rivals) {
		int i = __builtin_ctzll(rivals);

		rivals &= rivals - 1;
		if (end != names)
			end = stpcpy(end, rivals ? ", " : " and ");
		end = stpcpy(end, grammar->keywords[i]);
	}
	return ler_words_reject(words, "expected only one of %s", names);
}

static int parse_number(struct ler_words *words,
			const struct ler_member *member, void *row)
{
	uint32_t number, widest = UINT32_MAX >> (32 - 8 * member->size);

	if (ler_words_u32(words, member->min, member->max ?: widest, &number))
		return -EINVAL;
	ler_member_store(member, row, number);
	return 0;
}

static int parse_string(struct ler_words *words, char *text, size_t size)
{
	const char *word;

	if (ler_words_string(words, "some text", &word))
		return -EINVAL;
	if (strlen(word) >= size)
		return ler_words_reject(words, "expected at most %zu bytes",
					size - 1);
	memcpy(text, word, strlen(word) + 1);
	return 0;
}

static int parse_value(struct ler_words *words, const struct ler_member *member,
		       void *row)
{
	void *at = ler_member_at(member, row);
	struct ler_octets *octets = at;

	if (member->names)
		return ctl_parse_choice(words, member->names, at);
	switch (member->kind) {
	case LER_AS_LABEL:
		return ler_words_label(words, at);
	case LER_AS_LSR_ID:
		return ler_words_lsr_id(words, at);
	case LER_AS_STRING:
		return parse_string(words, at, member->size);
	case LER_AS_NAME:
		return ler_words_name(words, at);
	case LER_AS_IFNAME:
		return ctl_parse_ifname(words, at);
	case LER_AS_OCTETS:
		return ler_words_hex(words, octets->octets, &octets->len,
				     member->min, ler_member_room(member));
	case LER_AS_TEXT:
		return ler_words_text(words, octets->octets, &octets->len,
				      ler_member_room(member));
	case LER_AS_IP:
		return ler_words_ip(words, at);
	case LER_AS_INDEX:
		return ler_words_index(words, at);
	case LER_AS_TARGET:
		return ctl_parse_target(words, words->keyword, at);
	case LER_AS_FLAG:
		return ctl_parse_fallback(words, at);
	default:
		return parse_number(words, member, row);
	}
}

int ctl_grammar_parse(struct ctl_grammar *grammar, int at,
		      struct ler_words *words, void *row)
{
	const struct ctl_word *word = grammar->word[at];
	const struct ler_member *members = grammar->type->members;
	const struct ler_member *member = &members[word->attr];

	if (check_only_one(grammar, group_of(word), words))
		return -EINVAL;
	for (unsigned int i = 0; i < grammar->count; i++)
		if (grammar->word[i] &&
		    group_of(grammar->word[i]) == group_of(word))
			ler_member_reset(&members[grammar->word[i]->attr], row);

	if (word->opposite) {
		ler_member_store(member, row,
				 grammar->keywords[at] != word->opposite);
		return 0;
	}
	if (word->none && ler_words_accept(words, word->none))
		return 0;
	if (word->parse)
		return word->parse(words, ler_member_at(member, row));
	return parse_value(words, member, row);
}

int ctl_parse_row(struct ler_words *words, const struct ler_row_type *type,
		  const struct ctl_word *list, void *row, bool adding)
{
	struct ctl_grammar grammar;

	ctl_grammar_init(&grammar, type);
	ctl_grammar_add_list(&grammar, list);
	while (ler_words_left(words)) {
		int at = ler_words_keyword(words, grammar.keywords,
					   &grammar.seen);

		if (at < 0 || ctl_grammar_parse(&grammar, at, words, row))
			return -EINVAL;
	}
	for (const struct ctl_word *word = list; adding && word->attr; word++)
		if (word->required &&
		    !ctl_grammar_has_seen(&grammar, group_of(word)))
			return ler_words_expected(words, word->required);
	return 0;
}

static void print_value(struct ctl *ctl, const char *key,
			const struct ler_member *member, const void *row)
{
	const void *at = ler_member_at(member, row);
	const struct ler_octets *octets = at;
	struct ler_printer *out = &ctl->out;
	char buf[LER_FORMAT_SIZE];

	switch (member->kind) {
	case LER_AS_LSR_ID:
		ler_print_string(out, key,
				 ler_format_lsr_id(buf, *(const uint32_t *)at));
		break;
	case LER_AS_ANY_STRING:
		ler_print_string(out, key, at);
		break;
	case LER_AS_OCTETS:
	case LER_AS_INDEX:
		ler_print_hex(out, key, octets->octets, octets->len);
		break;
	case LER_AS_TEXT:
		ler_print_text(out, key, octets->octets, octets->len);
		break;
	case LER_AS_IP:
		ctl_print_ip(out, key, at);
		break;
	case LER_AS_TARGET:
		ctl_print_target(ctl, at);
		break;
	default:
		ler_print_uint(out, key, ler_member_load(member, row));
	}
}

/* JSON has every flag and choice. Text leaves them out at their defaults. */
static void print_word(struct ctl *ctl, const struct ler_row_type *type,
		       const struct ctl_word *word, const void *row)
{
	const struct ler_member *member = &type->members[word->attr];
	bool is_shown = word->always || !ler_member_is_preset(member, row);
	const char *key = keyword_of(type, word);
	struct ler_printer *out = &ctl->out;

	if (word->print)
		word->print(ctl, ler_member_at(member, row));
	else if (word->opposite)
		ler_print_flag(out, key, is_shown);
	else if (member->kind == LER_AS_FLAG)
		ctl_print_fallback(out, key, is_shown);
	else if (member->names && (is_shown || out->json))
		ctl_print_choice(out, key, member->names,
				 ler_member_load(member, row));
	else if (is_shown)
		print_value(ctl, key, member, row);
}

void ctl_print_row(struct ctl *ctl, const struct ler_row_type *type,
		   const struct ctl_word *list, const void *row)
{
	for (const struct ctl_word *word = list; word->attr; word++)
		if (word == list || word->attr != word[-1].attr)
			print_word(ctl, type, word, row);
}
