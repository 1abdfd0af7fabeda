// SPDX-License-Identifier: GPL-2.0
/*
 * A row is the name of its table, the members of its key, a colon and those of
 * its other members that differ from the default. Numbers are decimal, text has
 * %XX for all but printable ASCII, and other octets are in hex. The members'
 * names and order, which lib/codec.h describes, are part of the file's format.
 * The origin comes last.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/codec.h"
#include "agent/mib/kernel/record.h"
#include "agent/mib/kernel/rowtext.h"

#define MEMBER(member, kind, name) \
	LER_MEMBER(struct ler_target_ref, member, kind, CONFIG, name)
static const struct ler_member target_members[] = {
	MEMBER(kind, UINT, "target"),
	MEMBER(name, STRING, "target-name"),
	MEMBER(xc.index, INDEX, "xc"),
	MEMBER(xc.in_segment, INDEX, "in-segment"),
	MEMBER(xc.out_segment, INDEX, "out-segment"),
	MEMBER(tunnel.id, UINT, "tunnel-id"),
	MEMBER(tunnel.instance, UINT, "instance"),
	MEMBER(tunnel.ingress, UINT, "ingress"),
	MEMBER(tunnel.egress, UINT, "egress"),
	MEMBER(is_encap, FLAG, "encap"),
	MEMBER(endpoint, IP, "endpoint"),
	MEMBER(has_color, FLAG, "has-color"),
	MEMBER(color, UINT, "color"),
};

#define TABLE(id, name, type, ...) \
	[LER_TABLE_ID_##           \
		id] = { name, &(type), LER_A_##id##_STORAGE, __VA_ARGS__ }

static const struct layout {
	const char *name;
	const struct ler_row_type *type;
	/* Attributes, or 0. Only stored rows are written, so storage is not. */
	uint8_t storage, target;
	uint8_t last; /* One that is written after the others. */
	uint8_t implied; /* One that the order of the lines tells. */
} layouts[] = {
	TABLE(FTN, "ftn", ler_ftn_type, LER_A_FTN_TARGET),
	TABLE(MAP, "map", ler_map_type, .implied = LER_A_MAP_BEFORE),
	TABLE(OUT_SEGMENT, "out-segment", ler_out_segment_type),
	TABLE(LABEL, "label", ler_label_type),
	TABLE(XC, "xc", ler_xc_type),
	TABLE(TUNNEL, "tunnel", ler_tunnel_type, LER_A_TUNNEL_TARGET),
	TABLE(MEG, "meg", ler_meg_type, .last = LER_A_MEG_DISABLED),
	TABLE(ME, "me", ler_me_type, LER_A_ME_TARGET, LER_A_ME_DISABLED),
	[LER_TABLE_ID_RECORD] = { "record", &ler_record_type },
};

const enum ler_table_id kernel_tables[KERNEL_TABLES] = {
	LER_TABLE_ID_RECORD, LER_TABLE_ID_OUT_SEGMENT, LER_TABLE_ID_LABEL,
	LER_TABLE_ID_XC,     LER_TABLE_ID_TUNNEL,      LER_TABLE_ID_FTN,
	LER_TABLE_ID_MAP,    LER_TABLE_ID_MEG,	       LER_TABLE_ID_ME,
};

const struct ler_row_type *kernel_row_type(enum ler_table_id table)
{
	return layouts[table].type;
}

void kernel_row_set(struct kernel_row *row, enum ler_table_id table,
		    const void *from)
{
	row->table = table;
	if (from)
		memcpy(&row->as, from, layouts[table].type->size);
	else
		ler_row_init(layouts[table].type, &row->as);
}

/* The member of @row that is attribute @attr, or NULL if that is 0. */
static void *member_of(const struct kernel_row *row, uint8_t attr)
{
	const struct ler_member *members = layouts[row->table].type->members;

	return attr ? ler_member_at(&members[attr], &row->as) : NULL;
}

char *kernel_row_origin(const struct kernel_row *row)
{
	return member_of(row, layouts[row->table].type->origin_attr);
}

int kernel_row_queue(struct ler_batch *batch, const struct kernel_row *row,
		     enum ler_verb verb, uintptr_t tag, struct ler_error *err)
{
	const struct ler_row_type *type = layouts[row->table].type;
	int ret = ler_row_queue(batch, type, verb, &row->as, tag, err);

	if (!ret && verb == LER_VERB_ADD && *kernel_row_origin(row))
		mnl_attr_put_strz(ler_batch_last(batch), type->origin_attr,
				  kernel_row_origin(row));
	return ret;
}

bool kernel_row_is_stored(const struct kernel_row *row)
{
	const uint8_t *storage = member_of(row, layouts[row->table].storage);

	if (!storage)
		return record_is_stored(&row->as.record);
	return *storage == LER_STORAGE_NON_VOLATILE;
}

/* @text is where the line is being written or read. @of holds the member. */
typedef void visit_fn(char **text, const struct ler_member *member, void *of);

/* Visits the members of the key, or else the others, in the line's order. */
static void visit(const struct kernel_row *row, bool key, visit_fn *fn,
		  char **text)
{
	const struct layout *layout = &layouts[row->table];
	const struct ler_member *members = layout->type->members;
	struct ler_member origin = members[layout->type->origin_attr];
	void *of = (void *)&row->as;

	for (unsigned int i = 1; i < layout->type->member_count; i++) {
		if (!members[i].name || i == layout->storage ||
		    i == layout->last || i == layout->implied ||
		    (members[i].role == LER_ROLE_KEY) != key)
			continue;
		if (i != layout->target) {
			fn(text, &members[i], of);
			continue;
		}
		for (size_t k = 0; k < ARRAY_SIZE(target_members); k++)
			fn(text, &target_members[k], member_of(row, i));
	}
	if (key)
		return;
	if (layout->last)
		fn(text, &members[layout->last], of);
	origin.name = "origin";
	fn(text, &origin, of);
}

static char *put_bytes(char *out, bool hex, const uint8_t *bytes, size_t len)
{
	static const char digits[] = "0123456789abcdef";

	for (size_t i = 0; i < len; i++) {
		if (!hex && bytes[i] > ' ' && bytes[i] <= '~' &&
		    bytes[i] != '%') {
			*out++ = (char)bytes[i];
			continue;
		}
		if (!hex)
			*out++ = '%';
		*out++ = digits[bytes[i] >> 4];
		*out++ = digits[bytes[i] & 15];
	}
	*out = '\0';
	return out;
}

static void put_member(char **out, const struct ler_member *member, void *of)
{
	bool is_preset = ler_member_is_preset(member, of);
	const void *at = ler_member_at(member, of);
	const struct ler_octets *octets = at;

	if (is_preset && member->role != LER_ROLE_KEY)
		return;
	*out = stpcpy(stpcpy(stpcpy(*out, " "), member->name), "=");
	switch (member->kind) {
	case LER_AS_ANY_STRING:
		*out = put_bytes(*out, false, at, strlen(at));
		break;
	case LER_AS_ANY_OCTETS:
		*out = put_bytes(*out, member->kind != LER_AS_TEXT,
				 octets->octets, is_preset ? 0 : octets->len);
		break;
	default:
		*out += sprintf(*out, "%" PRIu64, ler_member_load(member, of));
	}
}

void row_key_text(const struct kernel_row *row, char text[ROW_TEXT_MAX])
{
	char *end = stpcpy(text, layouts[row->table].name);

	visit(row, true, put_member, &end);
}

void row_text(const struct kernel_row *row, char text[ROW_TEXT_MAX])
{
	struct ler_target_ref *target;
	struct kernel_row copy;
	char *end;

	/* A reply names the target in both ways. Keep the one that was given. */
	kernel_row_set(&copy, row->table, &row->as);
	target = member_of(&copy, layouts[row->table].target);
	if (target && target->by_name) {
		memset(&target->xc, 0, sizeof(target->xc));
		memset(&target->tunnel, 0, sizeof(target->tunnel));
	} else if (target) {
		target->name[0] = '\0';
	}
	row_key_text(&copy, text);
	end = stpcpy(strchr(text, '\0'), " :");
	visit(&copy, false, put_member, &end);
}

bool row_text_is_of(const char *text, enum ler_table_id table)
{
	size_t len = strlen(layouts[table].name);

	return !strncmp(text, layouts[table].name, len) && text[len] == ' ';
}

/* Stops at what it cannot take, and returns the length. */
static size_t take_bytes(char **text, bool hex, uint8_t *bytes, size_t room)
{
	size_t len;

	for (len = 0; len < room && **text && **text != ' '; len++) {
		char *digits = *text + !hex;

		if (!hex && **text != '%') {
			bytes[len] = *(*text)++;
			continue;
		}
		if (ler_hex_digit(digits[0]) < 0 ||
		    ler_hex_digit(digits[1]) < 0)
			break;
		bytes[len] = ler_hex_digit(digits[0]) * 16 +
			     ler_hex_digit(digits[1]);
		*text = digits + 2;
	}
	return len;
}

/* Takes @before, @word and @after if that is what comes next. */
static bool take_word(char **text, const char *before, const char *word,
		      const char *after)
{
	const char *parts[] = { before, word, after };
	char *at = *text;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (strncmp(at, parts[i], strlen(parts[i])) != 0)
			return false;
		at += strlen(parts[i]);
	}
	*text = at;
	return true;
}

static void take_member(char **text, const struct ler_member *member, void *of)
{
	void *at = ler_member_at(member, of);
	struct ler_octets *octets = at;
	uint64_t number;

	if (!take_word(text, " ", member->name, "="))
		return;
	switch (member->kind) {
	case LER_AS_ANY_STRING:
		((char *)at)[take_bytes(text, false, at, member->size - 1)] =
			'\0';
		break;
	case LER_AS_ANY_OCTETS:
		octets->len = take_bytes(text, member->kind != LER_AS_TEXT,
					 octets->octets,
					 ler_member_room(member));
		break;
	default:
		number = strtoull(*text, text, 10);
		ler_member_store(member, of,
				 member->kind == LER_AS_FLAG ? !!number :
							       number);
	}
}

bool row_parse(const char *text, struct kernel_row *row)
{
	const struct layout *layout = layouts;
	struct ler_target_ref *target;
	char again[ROW_TEXT_MAX];
	char *rest = (char *)text;

	while (!layout->name || !take_word(&rest, "", layout->name, " "))
		if (++layout == layouts + ARRAY_SIZE(layouts))
			return false;
	rest--;
	kernel_row_set(row, layout - layouts, NULL);
	visit(row, true, take_member, &rest);
	take_word(&rest, " ", ":", "");
	visit(row, false, take_member, &rest);

	if (layout->storage)
		*(uint8_t *)member_of(row, layout->storage) =
			LER_STORAGE_NON_VOLATILE;
	target = member_of(row, layout->target);
	if (target)
		target->by_name = target->name[0];
	/* This is what refuses unknown members, overflows and other spellings. */
	row_text(row, again);
	return !strcmp(text, again) && kernel_row_is_stored(row);
}
