// SPDX-License-Identifier: GPL-2.0
/*
 * A row is the name of its table, the members of its key, a colon and those of
 * its other members that differ from the default. Numbers are decimal, text has
 * %XX for all but printable ASCII, and other octets are in hex. The names are
 * part of the state file's format.
 */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agent/lib/codec.h"
#include "agent/mib/kernel/record.h"
#include "agent/mib/kernel/rowtext.h"

enum form {
	NUMBER,
	FLAG,
	STRING, /* char[] */
	TEXT, /* LER_OCTETS() */
	HEX, /* LER_OCTETS() */
};

struct member {
	const char *name;
	enum form form;
	uint16_t offset, size;
	bool key;
};

/* What every LER_OCTETS() starts with. */
struct octets {
	uint16_t len;
	uint8_t octets[];
};

#define AT(m) offsetof(struct kernel_row, as.m)
#define SIZE(m) sizeof(((struct kernel_row *)0)->as.m)
#define VALUE(m) AT(m), SIZE(m)
#define OCTETS(m) AT(m), SIZE(m.octets)

static const struct member ftn_members[] = {
	{ "id", NUMBER, VALUE(ftn.id), true },
	{ "descr", TEXT, OCTETS(ftn.descr) },
	{ "fields", NUMBER, VALUE(ftn.fields) },
	{ "family", NUMBER, VALUE(ftn.family) },
	{ "src-min", HEX, OCTETS(ftn.src_min) },
	{ "src-max", HEX, OCTETS(ftn.src_max) },
	{ "dst-min", HEX, OCTETS(ftn.dst_min) },
	{ "dst-max", HEX, OCTETS(ftn.dst_max) },
	{ "sport-min", NUMBER, VALUE(ftn.sport_min) },
	{ "sport-max", NUMBER, VALUE(ftn.sport_max) },
	{ "dport-min", NUMBER, VALUE(ftn.dport_min) },
	{ "dport-max", NUMBER, VALUE(ftn.dport_max) },
	{ "proto", NUMBER, VALUE(ftn.proto) },
	{ "dscp", NUMBER, VALUE(ftn.dscp) },
	{ "action", NUMBER, VALUE(ftn.action) },
	{ "target", NUMBER, VALUE(ftn.target.kind) },
	{ "target-name", STRING, VALUE(ftn.target.name) },
	{ "xc", HEX, OCTETS(ftn.target.xc.index) },
	{ "in-segment", HEX, OCTETS(ftn.target.xc.in_segment) },
	{ "out-segment", HEX, OCTETS(ftn.target.xc.out_segment) },
	{ "tunnel-id", NUMBER, VALUE(ftn.target.tunnel.id) },
	{ "instance", NUMBER, VALUE(ftn.target.tunnel.instance) },
	{ "ingress", NUMBER, VALUE(ftn.target.tunnel.ingress) },
	{ "egress", NUMBER, VALUE(ftn.target.tunnel.egress) },
	{ "encap", FLAG, VALUE(ftn.target.is_encap) },
	{ "endpoint", HEX, OCTETS(ftn.target.endpoint) },
	{ "has-color", FLAG, VALUE(ftn.target.has_color) },
	{ "color", NUMBER, VALUE(ftn.target.color) },
	{ "disabled", FLAG, VALUE(ftn.disabled) },
	{ "drop-on-missing", FLAG, VALUE(ftn.drop_on_missing) },
	{ "if-routed", FLAG, VALUE(ftn.if_routed) },
	{}
};

static const struct member map_members[] = {
	{ "iif", STRING, VALUE(map.iif), true },
	{ "ftn", NUMBER, VALUE(map.ftn), true },
	{ "after", NUMBER, VALUE(map.after) },
	{}
};

static const struct member out_segment_members[] = {
	{ "index", HEX, OCTETS(out_segment.index), true },
	{ "dev", STRING, VALUE(out_segment.dev) },
	{ "label", NUMBER, VALUE(out_segment.label) },
	{ "no-push", FLAG, VALUE(out_segment.no_push) },
	{ "via", HEX, OCTETS(out_segment.via) },
	{ "disabled", FLAG, VALUE(out_segment.disabled) },
	{ "owner", NUMBER, VALUE(out_segment.owner) },
	{}
};

static const struct member label_members[] = {
	{ "stack", HEX, OCTETS(label.stack), true },
	{ "position", NUMBER, VALUE(label.position), true },
	{ "label", NUMBER, VALUE(label.label) },
	{ "disabled", FLAG, VALUE(label.disabled) },
	{}
};

static const struct member xc_members[] = {
	{ "index", HEX, OCTETS(xc.key.index), true },
	{ "in-segment", HEX, OCTETS(xc.key.in_segment), true },
	{ "out-segment", HEX, OCTETS(xc.key.out_segment), true },
	{ "lsp-id", HEX, OCTETS(xc.lsp_id) },
	{ "stack", HEX, OCTETS(xc.stack) },
	{ "admin", NUMBER, VALUE(xc.admin) },
	{ "disabled", FLAG, VALUE(xc.disabled) },
	{ "owner", NUMBER, VALUE(xc.owner) },
	{}
};

static const struct member tunnel_members[] = {
	{ "id", NUMBER, VALUE(tunnel.key.id), true },
	{ "instance", NUMBER, VALUE(tunnel.key.instance), true },
	{ "ingress", NUMBER, VALUE(tunnel.key.ingress), true },
	{ "egress", NUMBER, VALUE(tunnel.key.egress), true },
	{ "name", STRING, VALUE(tunnel.name) },
	{ "descr", TEXT, OCTETS(tunnel.descr) },
	{ "target", NUMBER, VALUE(tunnel.target.kind) },
	{ "target-name", STRING, VALUE(tunnel.target.name) },
	{ "xc", HEX, OCTETS(tunnel.target.xc.index) },
	{ "in-segment", HEX, OCTETS(tunnel.target.xc.in_segment) },
	{ "out-segment", HEX, OCTETS(tunnel.target.xc.out_segment) },
	{ "interface", FLAG, VALUE(tunnel.interface) },
	{ "admin", NUMBER, VALUE(tunnel.admin) },
	{ "disabled", FLAG, VALUE(tunnel.disabled) },
	{ "owner", NUMBER, VALUE(tunnel.owner) },
	{ "userdata", HEX, OCTETS(tunnel.userdata) },
	{}
};

static const struct member record_members[] = {
	{ "kind", NUMBER, VALUE(record.kind), true },
	{ "key", HEX, OCTETS(record.key), true },
	{ "value", HEX, OCTETS(record.value) },
	{}
};

static const struct member meg_members[] = {
	{ "id", NUMBER, VALUE(meg.id), true },
	{ "name", STRING, VALUE(meg.name) },
	{ "operator", NUMBER, VALUE(meg.operator_type) },
	{ "cc", STRING, VALUE(meg.cc) },
	{ "icc", STRING, VALUE(meg.icc) },
	{ "umc", STRING, VALUE(meg.umc) },
	{ "service", NUMBER, VALUE(meg.service) },
	{ "location", NUMBER, VALUE(meg.location) },
	{ "flow", NUMBER, VALUE(meg.flow) },
	{ "interval", NUMBER, VALUE(meg.interval) },
	{ "multiplier", NUMBER, VALUE(meg.multiplier) },
	{ "wait-to-restore", NUMBER, VALUE(meg.wait_to_restore) },
	{ "global-id", NUMBER, VALUE(meg.global_id) },
	{ "peer-global-id", NUMBER, VALUE(meg.peer_global_id) },
	{ "disabled", FLAG, VALUE(meg.disabled) },
	{}
};

static const struct member me_members[] = {
	{ "meg", NUMBER, VALUE(me.key.meg), true },
	{ "id", NUMBER, VALUE(me.key.id), true },
	{ "mp", NUMBER, VALUE(me.key.mp), true },
	{ "name", STRING, VALUE(me.name) },
	{ "dev", STRING, VALUE(me.dev) },
	{ "source-mep", NUMBER, VALUE(me.source_mep) },
	{ "sink-mep", NUMBER, VALUE(me.sink_mep) },
	{ "kind", NUMBER, VALUE(me.kind) },
	{ "direction", NUMBER, VALUE(me.direction) },
	{ "target", NUMBER, VALUE(me.target.kind) },
	{ "target-name", STRING, VALUE(me.target.name) },
	{ "tunnel-id", NUMBER, VALUE(me.target.tunnel.id) },
	{ "instance", NUMBER, VALUE(me.target.tunnel.instance) },
	{ "ingress", NUMBER, VALUE(me.target.tunnel.ingress) },
	{ "egress", NUMBER, VALUE(me.target.tunnel.egress) },
	{ "pw", NUMBER, VALUE(me.pw) },
	{ "in-label", NUMBER, VALUE(me.in_label) },
	{ "peer-tunnel", NUMBER, VALUE(me.peer_tunnel) },
	{ "peer-instance", NUMBER, VALUE(me.peer_instance) },
	{ "disabled", FLAG, VALUE(me.disabled) },
	{}
};

static const struct layout {
	const char *name;
	const struct ler_row_type *type;
	const struct member *members;
	uint16_t storage, target; /* offsets, or 0 */
} layouts[] = {
	[LER_TABLE_ID_FTN] = { "ftn", &ler_ftn_type, ftn_members,
			       AT(ftn.storage), AT(ftn.target) },
	[LER_TABLE_ID_MAP] = { "map", &ler_map_type, map_members,
			       AT(map.storage) },
	[LER_TABLE_ID_OUT_SEGMENT] = { "out-segment", &ler_out_segment_type,
				       out_segment_members,
				       AT(out_segment.storage) },
	[LER_TABLE_ID_LABEL] = { "label", &ler_label_type, label_members,
				 AT(label.storage) },
	[LER_TABLE_ID_XC] = { "xc", &ler_xc_type, xc_members, AT(xc.storage) },
	[LER_TABLE_ID_TUNNEL] = { "tunnel", &ler_tunnel_type, tunnel_members,
				  AT(tunnel.storage), AT(tunnel.target) },
	[LER_TABLE_ID_RECORD] = { "record", &ler_record_type, record_members },
	[LER_TABLE_ID_MEG] = { "meg", &ler_meg_type, meg_members,
			       AT(meg.storage) },
	[LER_TABLE_ID_ME] = { "me", &ler_me_type, me_members, AT(me.storage),
			      AT(me.target) },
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

bool kernel_row_is_stored(const struct kernel_row *row)
{
	if (row->table == LER_TABLE_ID_RECORD)
		return record_is_stored(&row->as.record);
	return ((const uint8_t *)row)[layouts[row->table].storage] ==
	       LER_STORAGE_NON_VOLATILE;
}

static uint32_t number_at(const struct member *member, const void *row)
{
	const void *at = (const char *)row + member->offset;

	if (member->size == 1)
		return *(const uint8_t *)at;
	return member->size == 2 ? *(const uint16_t *)at :
				   *(const uint32_t *)at;
}

static char *put_bytes(char *out, const struct member *member,
		       const uint8_t *bytes, size_t len)
{
	static const char digits[] = "0123456789abcdef";

	/* An index of the single octet 0 means none, as an empty one does. */
	if (member->size == LER_INDEX_LEN_MAX && len == 1 && !bytes[0])
		return out;
	for (size_t i = 0; i < len; i++) {
		if (member->form != HEX && bytes[i] > ' ' && bytes[i] <= '~' &&
		    bytes[i] != '%') {
			*out++ = (char)bytes[i];
			continue;
		}
		if (member->form != HEX)
			*out++ = '%';
		*out++ = digits[bytes[i] >> 4];
		*out++ = digits[bytes[i] & 15];
	}
	return out;
}

static char *put_member(char *out, const struct member *member,
			const struct kernel_row *row,
			const struct kernel_row *defaults)
{
	const void *at = (const char *)row + member->offset;
	const struct octets *octets = at;
	char *value = stpcpy(stpcpy(stpcpy(out, " "), member->name), "=");
	char *end = value;

	if (member->form == STRING)
		end = put_bytes(value, member, at, strlen(at));
	else if (member->form == TEXT || member->form == HEX)
		end = put_bytes(value, member, octets->octets, octets->len);
	else if (member->key ||
		 number_at(member, row) != number_at(member, defaults))
		end += sprintf(value, "%" PRIu32, number_at(member, row));
	return end > value || member->key ? end : out;
}

static char *put_members(char *out, const struct kernel_row *row, bool key)
{
	const struct member *member = layouts[row->table].members;
	struct kernel_row defaults;

	kernel_row_set(&defaults, row->table, NULL);
	for (; member->name; member++)
		if (member->key == key)
			out = put_member(out, member, row, &defaults);
	*out = '\0';
	return out;
}

void row_key_text(const struct kernel_row *row, char text[ROW_TEXT_MAX])
{
	put_members(stpcpy(text, layouts[row->table].name), row, true);
}

static struct ler_target_ref *target_of(struct kernel_row *row)
{
	size_t offset = layouts[row->table].target;

	return offset ? (void *)((char *)row + offset) : NULL;
}

void row_text(const struct kernel_row *row, char text[ROW_TEXT_MAX])
{
	struct ler_target_ref *target;
	struct kernel_row copy;

	/* A reply names the target in both ways. Keep the one that was given. */
	kernel_row_set(&copy, row->table, &row->as);
	target = target_of(&copy);
	if (target && target->by_name) {
		memset(&target->xc, 0, sizeof(target->xc));
		memset(&target->tunnel, 0, sizeof(target->tunnel));
	} else if (target) {
		target->name[0] = '\0';
	}
	row_key_text(&copy, text);
	put_members(stpcpy(strchr(text, '\0'), " :"), &copy, false);
}

static int hex_octet(const char *text)
{
	if (!isxdigit((unsigned char)text[0]) ||
	    !isxdigit((unsigned char)text[1]))
		return -1;
	return (int)strtol((char[]){ text[0], text[1], '\0' }, NULL, 16);
}

/* Returns the length, or -1. */
static int take_bytes(const char **text, bool hex, uint8_t *bytes, int room)
{
	int len;

	for (len = 0; **text && **text != ' '; len++) {
		int octet = (unsigned char)**text;

		if (hex || octet == '%') {
			*text += !hex;
			octet = hex_octet((*text)++);
		}
		if (octet < 0 || len == room)
			return -1;
		bytes[len] = octet;
		++*text;
	}
	return len;
}

static bool take_value(const char **text, const struct member *member, void *at)
{
	struct octets *octets = at;
	unsigned long number;
	char *end;
	int len;

	if (member->form == STRING)
		return take_bytes(text, false, at, member->size - 1) >= 0;
	if (member->form == TEXT || member->form == HEX) {
		len = take_bytes(text, member->form == HEX, octets->octets,
				 member->size);
		octets->len = len;
		return len >= 0;
	}

	number = strtoul(*text, &end, 10);
	*text = end;
	if (member->size == 1)
		*(uint8_t *)at = member->form == FLAG ? !!number : number;
	else if (member->size == 2)
		*(uint16_t *)at = number;
	else
		*(uint32_t *)at = number;
	return true;
}

static bool take_word(const char **text, const char *word, char follows)
{
	size_t len = strlen(word);

	if (strncmp(*text, word, len) != 0 || (*text)[len] != follows)
		return false;
	*text += len;
	return true;
}

static bool take_members(const char *text, struct kernel_row *row)
{
	const struct member *member = layouts[row->table].members;

	for (; member->name && *text == ' '; member++) {
		const char *at = text + (text[1] == ':' && text[2] ? 3 : 1);

		if (!take_word(&at, member->name, '='))
			continue;
		text = at + 1;
		if (!take_value(&text, member, (char *)row + member->offset))
			return false;
	}
	return true;
}

bool row_parse(const char *text, struct kernel_row *row)
{
	const struct layout *layout = layouts;
	struct ler_target_ref *target;
	const char *members = text;
	char again[ROW_TEXT_MAX];

	while (!layout->name || !take_word(&members, layout->name, ' '))
		if (++layout == layouts + ARRAY_SIZE(layouts))
			return false;
	kernel_row_set(row, layout - layouts, NULL);
	if (!take_members(members, row))
		return false;

	if (layout->storage)
		((uint8_t *)row)[layout->storage] = LER_STORAGE_NON_VOLATILE;
	target = target_of(row);
	if (target)
		target->by_name = target->name[0];
	/* This is what refuses unknown members, overflows and other spellings. */
	row_text(row, again);
	return !strcmp(text, again) && kernel_row_is_stored(row);
}
