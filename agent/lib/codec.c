// SPDX-License-Identifier: GPL-2.0
/* Encodes and decodes any struct that a ler_row_type describes. */
#include "agent/lib/codec.h"

#include <stdlib.h>
#include <string.h>

/* As mnl_attr_put(), which before 1.0.5 leaves the padding as it finds it. */
void ler_put_bytes(struct nlmsghdr *nlh, uint16_t type, const void *bytes,
		   size_t len)
{
	struct nlattr *attr = (struct nlattr *)((char *)nlh + nlh->nlmsg_len);
	size_t size = MNL_ATTR_HDRLEN + MNL_ALIGN(len);

	memset((char *)attr + size - MNL_ALIGNTO, 0, MNL_ALIGNTO);
	attr->nla_type = type;
	attr->nla_len = MNL_ATTR_HDRLEN + len;
	memcpy(attr + 1, bytes, len);
	nlh->nlmsg_len += size;
}

uint64_t ler_member_load(const struct ler_member *member, const void *row)
{
	const void *at = ler_member_at(member, row);

	switch (member->size) {
	case sizeof(uint8_t):
		return *(const uint8_t *)at;
	case sizeof(uint16_t):
		return *(const uint16_t *)at;
	case sizeof(uint32_t):
		return *(const uint32_t *)at;
	default:
		return *(const uint64_t *)at;
	}
}

void ler_member_store(const struct ler_member *member, void *row,
		      uint64_t value)
{
	void *at = ler_member_at(member, row);

	switch (member->size) {
	case sizeof(uint8_t):
		*(uint8_t *)at = value;
		break;
	case sizeof(uint16_t):
		*(uint16_t *)at = value;
		break;
	case sizeof(uint32_t):
		*(uint32_t *)at = value;
		break;
	default:
		*(uint64_t *)at = value;
	}
}

inline bool ler_member_is_preset(const struct ler_member *member,
				 const void *row)
{
	const void *at = ler_member_at(member, row);

	switch (member->kind) {
	case LER_AS_ANY_STRING:
		return !*(const char *)at;
	case LER_AS_OCTETS ... LER_AS_IP:
		return !((const struct ler_octets *)at)->len;
	case LER_AS_INDEX:
		return ler_index_is_none(at);
	case LER_AS_LABELS:
		return !((const struct ler_labels *)at)->count;
	case LER_AS_TARGET:
		return !((const struct ler_target_ref *)at)->kind;
	default:
		return ler_member_load(member, row) == member->preset;
	}
}

void ler_member_reset(const struct ler_member *member, void *row)
{
	memset(ler_member_at(member, row), 0, member->size);
	if (member->preset)
		ler_member_store(member, row, member->preset);
}

static void put_member(struct nlmsghdr *nlh, uint16_t type,
		       const struct ler_member *member, const void *row)
{
	const void *at = ler_member_at(member, row);
	const struct ler_labels *labels = at;
	const struct ler_octets *octets = at;

	switch (member->kind) {
	case LER_AS_ANY_UINT:
		if (!member->enumerated || ler_member_load(member, row))
			ler_put_bytes(nlh, type, at, member->size);
		break;
	case LER_AS_FLAG:
		ler_put_bytes(nlh, type, "", 0);
		break;
	case LER_AS_ANY_STRING:
		ler_put_bytes(nlh, type, at, strlen(at) + 1);
		break;
	case LER_AS_ANY_OCTETS:
		if (octets->len)
			ler_put_bytes(nlh, type, octets->octets, octets->len);
		else if (member->kind == LER_AS_INDEX)
			ler_put_bytes(nlh, type, "", 1);
		break;
	case LER_AS_LABELS:
		ler_put_bytes(nlh, type, labels->label,
			      labels->count * sizeof(uint32_t));
		break;
	case LER_AS_TARGET:
		ler_target_put(nlh, type, at);
		break;
	}
}

static int parse_member(const struct nlattr *attr,
			const struct ler_member *member, void *at)
{
	const void *payload = mnl_attr_get_payload(attr);
	size_t len = mnl_attr_get_payload_len(attr);
	struct ler_labels *labels;
	struct ler_octets *octets;

	switch (member->kind) {
	case LER_AS_ANY_UINT:
		if (len != member->size)
			return -EPROTO;
		memcpy(at, payload, len);
		break;
	case LER_AS_FLAG:
		*(bool *)at = true;
		break;
	case LER_AS_ANY_STRING:
		len = strnlen(payload, len);
		if (len >= member->size)
			return -EPROTO;
		memcpy(at, payload, len);
		((char *)at)[len] = '\0';
		break;
	case LER_AS_ANY_OCTETS:
		if (len > ler_member_room(member))
			return -EPROTO;
		octets = at;
		octets->len = len;
		memcpy(octets->octets, payload, len);
		break;
	case LER_AS_LABELS:
		if (len > sizeof(labels->label))
			return -EPROTO;
		labels = at;
		labels->count = len / sizeof(uint32_t);
		memcpy(labels->label, payload, len);
		break;
	case LER_AS_TARGET:
		return ler_target_parse(attr, at);
	}
	return 0;
}

static void put_members(struct nlmsghdr *nlh, const struct ler_row_type *type,
			const void *row, enum ler_member_role role)
{
	for (unsigned int i = 0; i < type->member_count; i++) {
		const struct ler_member *member = &type->members[i];

		if (member->role == role && member->size &&
		    (role == LER_ROLE_KEY ||
		     !ler_member_is_preset(member, row)))
			put_member(nlh, i, member, row);
	}
}

static size_t cleared(const struct ler_row_type *type)
{
	return type->clear_size ?: type->size;
}

void ler_row_init(const struct ler_row_type *type, void *row)
{
	memset(row, 0, cleared(type));
	if (type->clear_rest)
		type->clear_rest(row);
	for (unsigned int i = 0; i < type->member_count; i++) {
		const struct ler_member *member = &type->members[i];

		if (member->preset)
			ler_member_store(member, row, member->preset);
	}
}

const char *ler_row_origin(const struct ler_row_type *type, const void *row)
{
	if (!type->origin_attr)
		return "";
	return ler_member_at(&type->members[type->origin_attr], row);
}

void ler_row_put_key(struct nlmsghdr *nlh, const struct ler_row_type *type,
		     const void *row)
{
	put_members(nlh, type, row, LER_ROLE_KEY);
	if (type->put_key)
		type->put_key(nlh, row);
}

void ler_row_put_config(struct nlmsghdr *nlh, const struct ler_row_type *type,
			const void *row)
{
	put_members(nlh, type, row, LER_ROLE_CONFIG);
	if (type->put_config)
		type->put_config(nlh, row);
}

static int parse_members(const struct ler_row_type *type,
			 struct ler_attrs attrs, void *row)
{
	struct ler_attrs rest = attrs;
	const struct nlattr *attr;

	while ((attr = ler_attrs_next(&rest))) {
		uint16_t i = mnl_attr_get_type(attr);
		const struct ler_member *member;

		if (i >= type->member_count || !type->members[i].size)
			continue;
		member = &type->members[i];
		if (parse_member(attr, member, ler_member_at(member, row)))
			return -EPROTO;
	}
	return type->parse ? type->parse(attrs, row) : 0;
}

int ler_row_parse(const struct ler_row_type *type, struct ler_attrs attrs,
		  void *row)
{
	ler_row_init(type, row);
	return parse_members(type, attrs, row);
}

static int unreadable(struct ler_error *err)
{
	return ler_fail(
		err, -EPROTO,
		"the ler module sent a row that this program cannot read");
}

int ler_row_parse_reply(const struct ler_row_type *type, struct ler_attrs attrs,
			void *row, struct ler_error *err)
{
	return ler_row_parse(type, attrs, row) ? unreadable(err) : 0;
}

int ler_row_queue(struct ler_batch *batch, const struct ler_row_type *type,
		  enum ler_verb verb, const void *row, uintptr_t tag,
		  struct ler_error *err)
{
	struct nlmsghdr *nlh =
		ler_batch_msg(batch, type->change_cmd[verb], tag);

	if (!nlh)
		return ler_no_memory(err);
	ler_row_put_key(nlh, type, row);
	if (verb != LER_VERB_DEL)
		ler_row_put_config(nlh, type, row);
	return 0;
}

int ler_row_get(struct ler_client *client, const struct ler_row_type *type,
		void *row, struct ler_error *err)
{
	struct nlmsghdr *nlh = ler_msg(client, type->get_cmd);
	struct ler_attrs reply;
	int ret;

	ler_row_put_key(nlh, type, row);
	ret = ler_query(client, nlh, &reply, err);
	return ret ? ret : ler_row_parse_reply(type, reply, row, err);
}

struct dumping {
	const struct ler_row_type *type;
	const struct ler_row_dump *dump;
	struct ler_error *err;
	void *row, *defaults; /* Copying those is quicker than finding them. */
};

static int dump_row(const struct nlmsghdr *nlh, void *data)
{
	struct dumping *d = data;

	memcpy(d->row, d->defaults, cleared(d->type));
	if (d->type->clear_rest)
		d->type->clear_rest(d->row);
	if (parse_members(d->type, ler_msg_attrs(nlh), d->row))
		return unreadable(d->err);
	return d->dump->row(d->row, d->dump->data);
}

static void dump_restart(void *data)
{
	struct dumping *d = data;

	d->dump->restart(d->dump->data);
}

int ler_row_dump(struct ler_client *client, const struct ler_row_type *type,
		 const struct ler_row_dump *dump, struct ler_error *err)
{
	struct dumping d = { type, dump, err, malloc(2 * type->size) };
	struct nlmsghdr *nlh = ler_msg(client, type->get_cmd);
	int ret;

	if (!d.row)
		return ler_no_memory(err);
	d.defaults = (char *)d.row + type->size;
	ler_row_init(type, d.defaults);
	if (dump->from)
		ler_row_put_key(nlh, type, dump->from);
	if (dump->limit)
		mnl_attr_put_u32(nlh, type->limit_attr, dump->limit);
	if (dump->in_order)
		ler_put_bytes(nlh, LER_A_MAP_IN_ORDER, "", 0);
	ret = ler_dump(client, nlh, dump_row,
		       dump->restart ? dump_restart : NULL, &d, err);
	free(d.row);
	/* After an upgrade the old module runs on. A table that it lacks is empty. */
	return ret == -EOPNOTSUPP ? 0 : ret;
}
